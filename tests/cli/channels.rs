//! The channels, the delay and a memory in seconds, as flags.

use crate::desk::Desk;
use crate::run::{assert_fails, mcvd, number, rows, text};

#[test]
fn a_flag_of_another_channel_is_refused() {
    for (flags, cause) in [
        ("--channel line --radius 3", "--channel is line, so --radius"),
        ("--receiver-length 3", "--channel is absorbing, so --receiver-length"),
        ("--channel passive --reaction-rate 3", "--reaction-rate would have no effect"),
        ("--channel passive --transmitter-radius 3", "--transmitter-radius would have no effect"),
        ("--channel duct --drift-y 3", "--drift-y would have no effect"),
        ("--channel duct --drift 1,2,3 --quiet", "no drift across"),
        ("--memory 40,12s", "mixes taps and times"),
        ("--delay auto,0", "or auto alone"),
    ] {
        for command in ["ber uncoded", "channel", "isi uncoded", "particles", "transmit 01"] {
            assert_fails(&mut mcvd(&format!("{command} {flags}")), 2, cause);
        }
    }
}

#[test]
fn a_memory_in_seconds_gives_a_shorter_slot_more_taps() {
    let found = rows("ber uncoded repetition:3 --budget energy-time --memory 3s --words 10");
    let memories = found.iter().map(|row| [number(row, "memory"), number(row, "memory_seconds")]);
    assert_eq!(memories.collect::<Vec<_>>(), [[10.0, 3.0], [30.0, 3.0]]);
}

#[test]
fn a_curve_replaces_the_memory_of_its_study_in_either_form() {
    for (top, own, taps) in [("'3s'", "4", 4.0), ("4", "'3s'", 10.0)] {
        let study =
            format!("memory = {top}\nwords = 10\n[[curve]]\ncode = 'uncoded'\nmemory = {own}");
        let desk = Desk::with_study("");
        desk.write("own.toml", study);
        let [study, out] = ["own.toml", "out"].map(|name| desk.path(name));
        let found = rows(&format!("run {} --out {}", study.display(), out.display()));
        assert_eq!(number(&found[0], "memory"), taps);
    }
}

#[test]
fn precursors_are_listed_and_are_interference() {
    let flags = "--channel line --distance 100 --drift 100 --delay 0.83 --memory 3";
    let taps = rows(&format!("channel {flags}"));
    let indices: Vec<_> = taps.iter().map(|row| row["index"].as_i64().unwrap()).collect();
    assert_eq!(indices, [-2, -1, 0, 1, 2, 3]);
    let tap = |index: usize| number(&taps[index], "tap");
    let others = number(&taps[5], "cumulative") - tap(3);
    let isi = rows(&format!("isi repetition:3 {flags}"));
    assert!((number(&isi[0], "isi_stream") - others / 2.0).abs() < 1e-12);
    assert!((number(&isi[0], "isi_word") - (tap(2) + tap(1)) / 2.0).abs() < 1e-12);
}

#[test]
fn the_listed_taps_of_an_observer_give_its_error_rate() {
    let desk = Desk::with_study("");
    let flags =
        "--channel duct --receiver-length 150 --distance 200 --drift 300 --slot 0.2 --memory 5";
    desk.write("taps.csv", text(&format!("channel {flags} --format csv")));
    let taps = desk.path("taps.csv");
    let given = format!("--taps {} --slot 0.2", taps.display());
    let [modelled, listed] = [flags.to_owned(), format!("{given} --channel passive")]
        .map(|flags| number(&rows(&format!("ber uncoded --molecules 20 {flags}"))[0], "ber"));
    assert_eq!(modelled, listed);
    let refused = mcvd(&format!("ber uncoded {given}")).assert().code(2);
    assert!(String::from_utf8_lossy(&refused.get_output().stderr).contains("add --channel duct"));
}

#[test]
fn an_observers_fine_steps_are_sampled_and_not_summed() {
    let desk = Desk::with_study("");
    desk.write("seen.csv", "time (ms),tap\n100,0.25\n200,0.75\n300,0.5\n400,0.25\n500,0.125\n");
    let path = desk.path("seen.csv");
    let taps = rows(&format!("channel --channel passive --slot 0.2 --taps {}", path.display()));
    let found = taps.iter().map(|row| [number(row, "tap"), number(row, "delay")]);
    assert_eq!(found.collect::<Vec<_>>(), [[0.75, 0.2], [0.25, 0.2]]);
}

#[test]
fn a_ducts_radius_is_one_sweep_and_saved_answers_are_drawn_again() {
    let desk = Desk::with_study("");
    for sweep in [
        "--channel duct --drift 100 --radius 3:45:1 --memory 4",
        "--target-ber 1e-2 --solve molecules --background 0,5,10 --memory 4",
    ] {
        let (rows, _) = desk.run(&format!("ber uncoded {sweep} --format csv --plot first.svg"));
        desk.write("rows.csv", rows);
        desk.run("plot rows.csv --out again.svg");
        assert!(desk.read("first.svg") == desk.read("again.svg"), "{sweep}");
    }
}
