//! Responses with a column of times, against the formula that they were sampled from.

use mcvd::Channel;
use mcvd_study::{Settings, Study};

use crate::heard::heard;
use crate::read::{TAPS, assert_refused, samples};

/// The taps of a file named `mine` at `slot`, unless that is empty, and the remarks.
fn read(text: impl AsRef<[u8]>, slot: &str) -> (Result<Vec<f64>, String>, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine"), text).unwrap();
    let mut settings = Settings::default().in_folder(folder.path());
    settings.set("taps", "mine").unwrap();
    if !slot.is_empty() {
        settings.set("slot", slot).unwrap();
    }
    let (points, remarks) = heard(|| Study::new(&["uncoded".to_owned()], settings).points());
    let taps = points.map(|points| points[0].link().channel().taps().unwrap());
    (taps.map_err(|error| error.to_string()), remarks)
}

fn formula(slot: f64, memory: usize) -> Vec<f64> {
    Channel::default().with_slot(slot).with_memory(memory).taps().unwrap()
}

/// 1.2 s in steps of 20 ms. `row` gets the step's number from 1, its share, and the sum so far.
fn file(header: &str, row: impl Fn(usize, f64, f64) -> String) -> String {
    let shares = formula(0.02, 60);
    let line = |at: usize| row(at + 1, shares[at], shares[..=at].iter().sum()) + "\n";
    header.to_owned() + &(0..60).map(line).collect::<String>()
}

#[test]
fn every_layout_of_a_response_gives_the_taps_of_the_formula() {
    let ends = |header| file(header, |at, share, _| format!("{:.2},{share}", at as f64 * 0.02));
    let in_ms = |header| file(header, |at, share, _| format!("{},{share}", 20 * at));
    let starts =
        |header| file(header, |at, share, _| format!("{},{share}", (at - 1) as f64 * 0.02));
    for text in [
        ends("time,fraction\n"),
        ends("Time [s],Hitting probability\n"),
        ends("Zeit (s),Anteil\n"),
        ends("t,h(t)\n0,0\n"),
        ends("time_s,absorbed\n-0.02,0\n0,0\n"),
        ends("slot,tap\n"),
        ends(""),
        ends("tau,h\n"),
        file("", |at, share, sum| format!("{} {share} {sum}", at as f64 * 0.02)),
        file("time,cum_frac\n", |at, _, sum| format!("{},{sum}", at as f64 * 0.02)),
        ends("# D = 79.4 um2/s\n# time share\n").replace(',', " "),
        ends("time;share\n").replace(',', ";").replace('.', ","),
        ends("time,share\n") + "Total,0.3586\n",
        in_ms("time (ms),tap\n"),
        in_ms("t_ms,p\n"),
        in_ms("timeMs,p\n"),
        in_ms("t/ms,response\n"),
        in_ms("delay [ms],gain\n"),
        in_ms("time,share\nms,-\n"),
        in_ms("% Time in ms and the fraction absorbed\n").replace(',', "\t"),
        in_ms("Time (ms) Fraction absorbed\n").replace(',', " "),
        in_ms("time (ms),share\n").replace(',', "\t"),
        ends("time_step,share\n"),
        ends("time,share\n-,\n"),
        ends("time,share\ns,\n"),
        starts("time,share\n"),
        starts("t_start,share\n"),
        file("time (µs),share\n", |at, share, _| format!("{},{share}", 20_000 * at - 10_000)),
        file("time,share\n", |at, share, _| format!("{},{share}", f64::from(at as f32 * 0.02))),
        file("time,cumulative\n0,0\n", |at, _, sum| format!("{},{sum}", at as f64 * 0.02)),
        file("time,CDF,absorbed\n", |at, share, sum| format!("{},{sum},{share}", at as f64 * 0.02)),
        file("step,time (ms),hits,fraction\n", |at, share, _| {
            format!("{at},{},{:.0},{share}", 20 * at, share * 1e5)
        }),
        file("start (ms),end (ms),share\n", |at, share, _| {
            format!("{},{},{share}", 20 * at - 20, 20 * at)
        }),
    ] {
        let (taps, remarks) = read(&text, "0.3");
        let opening = &text[..80];
        let taps = taps.unwrap_or_else(|error| panic!("{opening}: {error}"));
        let is_near = |(tap, right): (&f64, f64)| (tap / right - 1.0).abs() < 1e-6;
        assert!(
            taps.len() == 4 && taps.iter().zip(formula(0.3, 4)).all(is_near),
            "{opening}: {taps:?}"
        );
        assert!(
            remarks.contains("0.02 s apart") && !remarks.contains("warning"),
            "{opening}: {remarks}"
        );
    }
}

#[test]
fn what_the_times_leave_open_is_said() {
    let taps = vec![0.25, 0.125, 0.0625];
    for (text, slot, remark) in [
        (
            "time,p\n0,0\n0.3,0.25\n0.6,0.125\n0.9,0.0625",
            "0.3",
            "note: mine: the row at time 0 is empty",
        ),
        ("time,p\n0,0.25\n0.3,0.125\n0.6,0.0625", "0.3", "start of its step"),
        ("time,p\n2,0.25\n4,0.125\n6,0.0625", "", "note: mine: the rows are 2 s apart"),
        ("time,p\n300,0.25\n600,0.125\n900,0.0625", "0.3", "warning: mine: the times have no unit"),
        ("t,p\n1,0.25\n2,0.125\n3,0.0625", "0.3", "warning: mine: the times have no unit"),
        ("time,p\n0.333,0.25\n0.667,0.125\n1,0.0625", "0.3333", ""),
        ("t,p\n1,0.25\n2,0.125\n3,0.0625", "2", "warning: mine: the times have no unit"),
        ("t,p\n0,0.25\n1,0.125\n2,0.0625", "2", "warning: mine: the times have no unit"),
        ("1 0.25\n2 0.125\n3 0.0625", "2", ""),
        ("timestep,p\n1,0.25\n2,0.125\n3,0.0625", "2", "warning: mine: each value is taken"),
        ("time,p\n1 ms,0.25\n2 ms,0.125\n3 ms,0.0625", "2", "warning: mine: each row is taken"),
        ("time slot,p\n1,0.25\n2,0.125\n3,0.0625", "5", ""),
        ("# dt = 300 ms\n0.25\n0.125\n0.0625", "0.3", ""),
        ("cumulative\n0.25\n0.375\n0.4375", "", "differences"),
        ("hits,tap\n250,0.25\n125,0.125\n62,0.0625", "", "left out column 1 \"hits\""),
        ("name,tap\nsignal,0.25\nISI 1,0.125\nISI 2,0.0625", "", "warning"),
    ] {
        let (read, remarks) = read(text, slot);
        assert_eq!(read.as_ref(), Ok(&taps), "{text}");
        assert!(
            remarks.contains(remark) && remarks.is_empty() == remark.is_empty(),
            "{text}: {remarks}"
        );
    }
    let fine = file("time,share\n", |at, share, _| format!("{},{share}", at as f64 * 0.02));
    for (text, slot, warning) in [
        (fine.as_str(), "", "give --slot"),
        (&fine, "0.05", "interpolated"),
        ("# dt = 10 ms\n0.2\n0.1", "0.3", "add a column of times"),
        ("0.25\n0.125\n0.0625\n0.4375", "", "the sum of the others"),
        ("0.01\n0.02\n0.025\n0.027", "", "running sums"),
    ] {
        let remarks = read(text, slot).1;
        assert!(
            remarks.lines().any(|it| it.starts_with("warning") && it.contains(warning)),
            "{warning}"
        );
    }
}

#[test]
fn what_cannot_be_summed_is_refused_for_its_cause() {
    for (text, cause) in [
        ("time,p\n0.5,0.2\n1,0.1\n1.5,0.05", "0.5 s apart, and cannot be divided"),
        ("time,p\n10,0.2\n20,0.1\n30,0.05", "time (ms)"),
        ("time,p\n0.1,0.2\n0.2,0.1\n0.4,0.05\n0.5,0.01", "0.4 follows 0.2"),
        ("time,p\n0.6,0.2\n0.9,0.1", "times start at 0.6"),
        ("time,p\n-0.1,0.01\n0,0\n0.1,0.2", "before time 0"),
        ("time (10 ms),p\n1,0.2\n2,0.1", "unit"),
        ("time,hitting rate (1/s)\n0.1,0.2\n0.2,0.1", "a rate"),
        ("time,f\n0.1,1.4\n0.2,0.6\n0.3,0.3", "multiply them by the time step"),
        ("time,absorbed\n0.1,1400\n0.2,600", "divide them by the molecules"),
        ("time,F(t)\n0.1,0.2\n0.2,0.3\n0.3,0.35\n0.4,0.37", "head them \"cumulative\""),
        ("time,cumulative\n0.1,0.2\n0.2,0.1", "they fall"),
        ("0.1 0.2 0.3 0.4\n0.2 0.1 0.05 0.02", "transpose"),
        ("Symbol,tap\n1,0.2\n2,0.1\n4,0.05", "4 follows 2"),
        ("name,tap\np1,0.2\np10,0.01\np2,0.1", "10 follows 1"),
        ("tap,remark\n0.2,\n0.1,\n0.3,total so far", "total so far"),
        (",tap\n,0.2\n,0.1\nSIR,0.5", "\"SIR\""),
        ("p1,p2,Sum\n0.2,0.1,0.3", "\"Sum\""),
        ("slot (ms),tap\n400,0.2\n400,0.1", "slot of 0.4 s"),
    ] {
        assert_refused(read(text, "0.3").0, "mine", cause);
    }
}

#[test]
fn fine_steps_are_never_taken_for_slots_in_silence() {
    let shares = formula(0.001, 1200);
    let rows = |header: &str, row: fn(usize, f64) -> String| {
        let lines = (1..).zip(&shares).map(|(at, &share)| row(at, share) + "\n");
        header.to_owned() + &lines.collect::<String>()
    };
    let numbered = |header| rows(header, |at, share| format!("{at},{share:e}"));
    let alone = |header| rows(header, |_, share| format!("{share:e}"));
    let few = |header| file(header, |at, share, _| format!("{at},{share}"));
    for text in [numbered(""), numbered("time_step,p\n"), alone(""), few(""), few("time_step,p\n")]
    {
        let remarks = read(&text, "0.3").1;
        assert!(
            remarks.contains("warning") && remarks.contains("time (ms)"),
            "{text:.60}{remarks}"
        );
    }
    assert_eq!(read(few("slot,p\n"), "0.3").1, "");
    assert_refused(read("time,p\n100 ms,0.25\n200 ms,0.125", "0.2").0, "mine", "are text");
    let in_ms = file("", |at, share, _| format!("{},{share}", 20 * at));
    assert_refused(read(in_ms, "0.3").0, "mine", "time (ms)");

    let stepped = std::fs::read(samples().join("stepped.mat")).unwrap();
    assert!(read(&stepped, "0.2").1.contains("warning: mine: each value is taken for one slot"));
    let (taps, remarks) = read(&stepped, "0.1");
    assert!(taps.unwrap() == TAPS && !remarks.contains("warning"), "{remarks}");
    let timed = std::fs::read(samples().join("timed.mat")).unwrap();
    assert_refused(read(timed, "0.2").0, "mine", "\"tau\"");
}

#[test]
fn thousands_between_tabs_are_no_decimals() {
    let row = |at: usize| format!("{}\t{}\n", 100 * at, [0.0625, 0.03125][at / 7]);
    let rows = (1..=12).map(row).collect::<String>().replace("\n1", "\n1,");
    let (taps, remarks) = read(format!("time (ms)\tshare\n{rows}"), "0.6");
    assert_eq!(taps, Ok(vec![0.375, 0.1875]), "{remarks}");
}
