//! Every number sweeps, and figures take any field along x.

use mcvd_study::{Group, Scope, Setting};
use serde_json::Value;

use crate::desk::Desk;
use crate::run::{assert_fails, mcvd, number, rows, text};

const QUICK: &str = "ber ckm:3,4 --words 2000 --threads 1";

/// The flags that a sweep of the setting needs, and two of its values.
fn two_values(setting: &Setting) -> (String, [String; 2]) {
    let quick = [("memory", "6"), ("molecules", "30")].into_iter();
    let quick = quick.filter(|it| setting.group != Group::Channel || it.0 == "memory");
    let others = quick.chain(setting.example_needs.iter().copied());
    let others = others.filter(|it| it.0.replace('_', "-") != setting.flag());
    let flags = others.map(|(name, value)| format!("--{} {value} ", name.replace('_', "-")));
    let (digits, unit) = setting
        .example
        .split_at(setting.example.find(char::is_alphabetic).unwrap_or(setting.example.len()));
    let second = format!("{}{unit}", digits.parse::<f64>().unwrap() - 1.0);
    (
        format!("{}--{}", flags.collect::<String>(), setting.flag()),
        [setting.example.to_owned(), second],
    )
}

fn timeless(mut rows: Vec<Value>) -> Vec<Value> {
    rows.iter_mut().for_each(|row| drop(row["seconds"].take()));
    rows
}

#[test]
fn a_sweep_gives_the_rows_of_its_values_and_plot_finds_it() {
    let desk = Desk::with_study("");
    for setting in Setting::all().filter(|it| it.sweeps() && it.group != Group::Input) {
        let (flags, [one, other]) = two_values(setting);
        let code = if flags.contains("iterative") { "ldpc:24,16" } else { "ckm:3,4" };
        let quick = QUICK.replace("ckm:3,4", code);
        let of = |values: &str| timeless(rows(&format!("{quick} {flags} {values}")));
        assert_eq!(of(&format!("{one},{other}")), [of(&one), of(&other)].concat(), "{flags}");

        let sweep = format!("{quick} {flags} {one},{other} --format csv");
        desk.write(
            "rows.csv",
            text(&format!("{sweep} --plot {}", desk.path("first.svg").display())),
        );
        desk.run(&format!("plot rows.csv --x {} --out named.svg", setting.name));
        desk.run("plot rows.csv --out found.svg");
        let first = desk.read("first.svg");
        assert!(first == desk.read("named.svg") && first == desk.read("found.svg"), "{flags}");
    }
}

#[test]
fn rows_of_the_channel_name_what_varies() {
    for setting in Scope::Channel.settings().filter(|setting| setting.sweeps()) {
        let (flags, [one, other]) = two_values(setting);
        for command in ["channel", "isi ckm:3,4"] {
            let rows = rows(&format!("{command} {flags} {one},{other}"));
            let ends = [&rows[0], &rows[rows.len() - 1]].map(|row| number(row, setting.name));
            assert!(ends[0] > ends[1], "{command} {flags}");
        }
    }
    // A row keeps its columns where the value is that of no flow.
    let csv = text("channel --memory 1 --drift-x -5:5:5 --format csv");
    let ends: Vec<_> = csv.lines().map(|line| line.splitn(6, ',').last().unwrap()).collect();
    assert_eq!(ends, ["drift_x,drift_y,drift_z", "-5,0,0", "0,0,0", "5,0,0"]);
}

#[test]
fn the_four_first_sweeps_keep_their_order() {
    let flags = "--molecules 10,20 --noise-variance 1,2 --slot 1,2 --distance 10,20 --memory 2";
    for (index, row) in rows(&format!("{QUICK} {flags} --threshold 3")).iter().enumerate() {
        let firsts = [("molecules", 10), ("noise_variance", 1), ("slot", 1), ("distance", 10)];
        for (digit, (name, first)) in firsts.into_iter().enumerate() {
            assert_eq!(number(row, name), (first << (index >> digit & 1)) as f64, "{index} {name}");
        }
    }
}

#[test]
fn a_drift_is_one_vector_and_per_slot_thresholds_one_list() {
    let output = mcvd("channel --memory 1 --drift 0,5,10 --format csv").output().unwrap();
    let note = String::from_utf8(output.stderr).unwrap();
    assert!(note.contains("one vector") && note.contains("--drift-x"), "{note}");
    assert_eq!(
        rows("channel --memory 1 --drift 9,5,10 --drift-x 0"),
        rows("channel --memory 1 --drift-y 5 --drift-z 10")
    );
    assert_fails(&mut mcvd("channel --drift 0:10:5"), 2, "--drift-x");
    let rows = rows("ber repetition:3 --receiver per-slot --threshold 5,6,7 --words 10");
    assert_eq!((rows.len(), rows[0]["threshold"].as_str()), (1, Some("5,6,7")));
    assert_fails(&mut mcvd("paper --dry-run --diffusion 50,60"), 2, "take one diffusion");
}

#[test]
fn a_row_states_its_snr_its_speed_and_its_cost() {
    let flags = "--molecules 200 --noise-variance 30 --budget energy-time --words 10";
    let [coded, uncoded] = &rows(&format!("ber repetition:3 uncoded {flags}"))[..] else {
        panic!()
    };
    // The first tap of the default channel is 0.23440719, and its slot 0.3 s.
    let signal: f64 = 200.0 * 0.234_407_19;
    let snr_db = 10.0 * (signal * signal / (signal + 30.0)).log10();
    for (row, molecules) in [(coded, 67.0 * 1.5), (uncoded, 100.0)] {
        assert!((number(row, "snr_db") - snr_db).abs() < 1e-6);
        assert!((number(row, "bits_per_second") - 1.0 / 0.3).abs() < 1e-12);
        assert_eq!(number(row, "molecules_per_bit"), molecules);
    }
}

#[test]
fn the_snr_of_simulated_taps_is_of_those_taps_and_keeps_the_time_limit() {
    let channel = "--transmitter-radius 5 --memory 3 --particles";
    let tap = number(&rows(&format!("channel {channel} 2000"))[0], "tap");
    let row = &rows(&format!("{QUICK} {channel} 2000"))[0];
    assert!((number(row, "snr_db") - 10.0 * (275.0 * tap).log10()).abs() < 1e-9);
    assert!(rows(&format!("{QUICK} {channel} 1e9 --max-seconds 0.1"))[0]["snr_db"].is_null());
}

#[test]
fn any_field_runs_along_x_in_a_run_a_study_and_a_plot() {
    let desk = Desk::with_study(
        "codes = ['ckm:3,4']\nmolecules = [2, 20]\nthreshold = [1, 2, 3]\nmemory = 4\nwords = 2000\n\
         budget = 'energy'\nx = 'snr_db'",
    );
    desk.run("run study.toml --out out");
    let svg = desk.read("out/ber.svg");
    assert!(svg.contains("SNR (dB), at equal molecules per bit") && svg.contains("threshold 3"));
    // Two molecules give an SNR below 0 dB.
    assert!(desk.read("out/ber.dat").lines().nth(1).unwrap().starts_with("-3."));
    let flags = "--molecules 2,20 --threshold 1:3:1 --memory 4 --budget energy --x snr_db";
    desk.run(&format!("{QUICK} {flags} --plot ber.svg"));
    desk.run("plot out/results.csv --x snr-db --out plot.svg");
    assert!(svg == desk.read("ber.svg") && svg == desk.read("plot.svg"));
    for (x, cause) in [("counts", "no numeric field"), ("half_life", "no point has a half_life")] {
        assert_fails(&mut desk.mcvd(&format!("{QUICK} --x {x} --plot no.svg")), 2, cause);
    }
}

#[test]
fn plot_tells_sweeps_from_outcomes_in_rows_of_the_first_release() {
    let desk = Desk::with_study("");
    let drawn = |names: &str, rows: &[&str]| {
        let lines =
            rows.iter().zip(1..).map(|(row, rate)| format!("a,.{rate},.{rate},.{rate},{row}\n"));
        desk.write(
            "rows.csv",
            format!("code,ber,ber_low,ber_high,{names}\n{}", lines.collect::<String>()),
        );
        desk.run("plot rows.csv");
        desk.read("rows-plot.svg")
    };
    for (names, rows, title) in [
        (
            "molecules,diffusion,threshold",
            &["9,50,3", "9,60,4", "9,70,4"][..],
            "Diffusion coefficient",
        ),
        ("molecules,drift,particles", &["9,,", "9,-5,", "9,500,1000000"], "Drift towards"),
        ("molecules,drift", &["9,\"1,200,100\"", "9,\"1,300,100\""], "Drift across"),
        ("molecules,transmitter_radius,particles", &["9,,", "9,2,500"], "Transmitter radius"),
        ("molecules,slot,memory,taps", &["9,1,8,f", "9,2,4,f"], "Slot (s)"),
        ("molecules,threshold", &["9,3", "9,4"], "Threshold"),
    ] {
        let svg = drawn(names, rows);
        assert!(svg.contains(title) && svg.contains(">a<") && !svg.contains(">a, "), "{names}");
    }
    assert!(drawn("molecules,threshold,seed", &["9,3,1", "9,4,2"]).contains("a, run 2"));
    let svg = drawn("molecules,half_life", &["8,", "9,", "8,1", "9,1", "8,2", "9,2"]);
    assert!(
        svg.contains("Molecules, M") && svg.contains(">a<") && svg.contains("a, half-life 2 s")
    );
}
