//! What a person reads fits 80 columns, and has lost nothing.

use crate::desk::{Desk, RUN};
use crate::run::csv_rows;

const LABEL: &str = "C(4,5) with a threshold for each slot of the word, and the nearest decoder";
const QUICK: &str = "--memory 3 --words 200 --counts gaussian";
const PHYSICS: &str = "--drift 10.25,5.25,1.25 --half-life 2.5 --transmitter-radius 1.5 --memory 3";

fn desk() -> Desk {
    Desk::with_study(format!(
        "codes = ['hamming:7,4']\nmolecules = '100,200'\nslot = '0.3,0.4'\nmemory = 3\nwords = 200\n\
         budget = 'energy-time'\n[[curve]]\ncode = 'ckm:4,5'\nreceiver = 'per-slot'\nlabel = '{LABEL}'"
    ))
}

#[test]
fn every_command_fits() {
    let desk = desk();
    let recordings = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs/recordings");
    for name in ["unpadded-ms.csv", "pilot.txt"] {
        desk.write(name, std::fs::read(format!("{recordings}/{name}")).unwrap());
    }
    let sweeps = "--molecules 50,99 --slot 0.2,0.3 --noise-variance 0,5 --distance 9,10";
    for arguments in [
        format!("ber ckm:4,5 {QUICK}"),
        format!("ber ckm:4,5 uncoded {QUICK} {sweeps} --budget energy-time"),
        format!("ber ckm:16,17 hamming:7,4 {QUICK} --receiver per-slot"),
        RUN.to_owned(),
        format!("{RUN} --dry-run"),
        "paper --dry-run".to_owned(),
        "paper --memory 2 --words 20 --threshold 9 --molecules 20,30 --noise-variance 0,9".into(),
        "design --length 6 --message-bits 2 --steps 100 --memory 3 --out mine.csv".to_owned(),
        "code".to_owned(),
        "code ckm:16,17".to_owned(),
        "code ckm:4,5 --words".to_owned(),
        "code --rate 2/5 --slot 0.3,0.4".to_owned(),
        format!("channel {PHYSICS} --particles 100 --slot 0.3,0.4"),
        format!("isi ckm:2,3 uncoded {PHYSICS} --particles 100"),
        format!("particles {PHYSICS} --molecules 100"),
        "trace unpadded-ms.csv --slot 2 --slots 200 --pilot pilot.txt --summary".to_owned(),
        "logic ckm:2,3".to_owned(),
    ] {
        let (text, _) = desk.run(&arguments);
        assert!(text.lines().count() > 2, "{arguments}");
        assert!(text.lines().all(|line| line.chars().count() <= 80), "{arguments}\n{text}");
    }
}

#[test]
fn a_fitted_table_keeps_every_value() {
    let desk = desk();
    let (table, _) = desk.run(&format!("{RUN} --dry-run"));
    let words: Vec<_> = table.split([' ', '\n', ';']).map(|it| it.trim_end_matches('.')).collect();
    for row in csv_rows(&desk.run(&format!("{RUN} --dry-run --format csv")).0) {
        for (name, value) in row.iter().filter(|(name, _)| *name != "slot_used") {
            let mut wanted = value.split(' ').chain([name.as_str()]);
            assert!(wanted.all(|word| words.contains(&word)), "{name} {value}\n{table}");
        }
    }
}

#[test]
fn fitted_taps_and_words_read_back() {
    let desk = desk();
    let column = |arguments: &str, name: &str| -> Vec<_> {
        let rows = csv_rows(&desk.run(&format!("{arguments} --format csv")).0);
        rows.iter().map(|row| row[name].clone()).collect()
    };
    for source in ["channel --particles 1000", "particles --molecules 1000"] {
        let source = format!("{source} {PHYSICS}");
        desk.write("taps", desk.run(&source).0);
        assert_eq!(column("channel --taps taps", "tap"), column(&source, "tap"));
    }
    // Its densities take several lines.
    desk.write("words", desk.run("code ckm:5,19 --words").0);
    assert_eq!(
        column("code file:words --words", "words"),
        column("code ckm:5,19 --words", "words")
    );
}

#[test]
fn a_report_lists_each_of_its_sections() {
    let desk = desk();
    desk.run(RUN);
    let page = desk.read("out/report.html");
    assert_eq!(page.matches("<li><a href=\"#").count(), page.matches("<h2").count());
    assert!(page.contains("<a href=\"#ranking\">Ranking</a>") && page.contains("id=\"ranking\""));
}
