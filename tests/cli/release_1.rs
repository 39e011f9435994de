//! What the first release stored opens whole: a study with its store, a designed code and a
//! testbed's taps.

use std::fs;
use std::path::Path;

use crate::desk::Desk;
use crate::run::{CsvRow, csv_rows};

fn stored(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/release-1");
    fs::read_to_string(folder.join(name)).unwrap()
}

fn desk() -> Desk {
    let desk = Desk::with_study(stored("study.toml"));
    for name in ["designed.csv", "testbed.csv"] {
        desk.write(name, stored(name));
    }
    desk
}

fn was_wrong(row: &CsvRow) -> bool {
    row["receiver"] == "feedback"
}

#[test]
fn its_results_stand_but_for_those_that_were_wrong() {
    let (desk, then) = (desk(), csv_rows(&stored("results.csv")));
    desk.write("out/store.log", stored("store.log"));
    let states: Vec<_> =
        then.iter().map(|row| if was_wrong(row) { "new" } else { "stored" }).collect();
    assert_eq!(desk.states(""), states);

    let (_, notes) = desk.run("run study.toml --out out --threads 1");
    assert!(notes.contains("results of mcvd 0.1.0 are computed again: feedback"), "{notes}");
    let now = csv_rows(&desk.read("out/results.csv"));
    assert_eq!(now.len(), then.len());
    for (now, then) in now.iter().zip(&then) {
        if was_wrong(then) {
            assert_ne!(now["version"], then["version"]);
            assert_ne!(now["ber"], then["ber"]);
        } else {
            then.iter().for_each(|(field, value)| assert_eq!(&now[field], value, "{field}"));
        }
    }
    assert_eq!(desk.states(""), vec!["stored"; then.len()]);

    // Nothing is dropped, not even the results that were computed again.
    let kept = desk.read("out/store.log");
    let original = stored("store.log");
    let identities = original.lines().filter_map(|line| line.split('"').nth(5));
    identities.for_each(|identity| assert!(kept.contains(identity), "{identity}"));
}

#[test]
fn its_designed_code_and_its_taps_give_the_same_rates_afresh() {
    let then = csv_rows(&stored("results.csv"));
    let summed =
        desk().results("").into_iter().zip(&then).filter(|(_, then)| then["method"] == "exact");
    let mut labels = Vec::new();
    for (now, then) in summed {
        for field in ["ber", "ber_low", "ber_high", "threshold", "noise_variance", "memory"] {
            assert_eq!(now[field], then[field], "{field} of {}", then["label"]);
        }
        labels.push(then["label"].as_str());
    }
    assert!(labels.contains(&"file:designed.csv") && labels.contains(&"on the testbed"));
}

#[test]
fn its_rows_are_drawn_again() {
    let desk = desk();
    desk.write("results.csv", stored("results.csv"));
    desk.run("plot results.csv --out again.svg");
    assert!(desk.read("again.svg").contains("on the testbed"));
}
