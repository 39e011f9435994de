//! Notes, warnings and a code's size, in every output.

use crate::desk::{Desk, RUN};

const QUICK: &str = "words = 100\nthreshold = 9\nmemory = 4\n";

#[test]
fn a_note_reaches_the_terminal_and_the_report() {
    let desk = Desk::with_study(format!("{QUICK}codes = ['uncoded']\nmolecules = '50:50:500'"));
    let (_, told) = desk.run(RUN);
    assert_eq!(told.matches("note: 50:50:500 is read as MATLAB's").count(), 1, "{told}");
    assert_eq!(desk.run(&format!("{RUN} --quiet")).1, "");
    assert_eq!(desk.read("out/results.csv").lines().count(), 1 + 10);
    for file in ["out/report.html", "out/table.tex"] {
        assert!(desk.read(file).contains("10 values from 50 to 500"), "{file}");
    }
}

#[test]
fn every_result_shows_its_size_and_new_columns_come_last() {
    let desk = Desk::with_study(format!("{QUICK}codes = ['hamming:7,4']"));
    assert!(desk.run(RUN).0.contains(" (7,4) "));
    let rows = desk.read("out/results.csv");
    assert!(rows.contains(",version,figure,length,message_bits") && rows.contains(",ber,7,4"));
    let ber = "ber hamming:7,4 --words 100 --threshold 9";
    assert!(desk.run(ber).0.contains(" (7,4) "));
    assert!(desk.run(&format!("{ber} --format csv")).0.contains(",version,length,message_bits"));
}

#[test]
fn simulated_taps_are_named_in_every_output_and_still_ranked() {
    let link = "transmitter_radius = 5\nparticles = 2000\nmolecules = 50\nwords = 5000\nmemory = 4";
    let curves = "[[curve]]\nthreshold = 9\n[[curve]]\nthreshold = 900";
    let desk = Desk::with_study(format!("codes = ['uncoded']\n{link}\n{curves}"));
    let (ranking, told) = desk.run(RUN);
    assert!(ranking.lines().nth(1).unwrap().starts_with("1 "), "{ranking}");
    let files = ["report.html", "results.csv", "table.tex"];
    for text in files.map(|name| desk.read(&format!("out/{name}"))).into_iter().chain([told]) {
        assert!(text.contains("come from 2000 particles"), "{text}");
    }
}
