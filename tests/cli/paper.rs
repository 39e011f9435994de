use std::fs;

use crate::run::{assert_fails, bytes, csv_rows, mcvd, text};

/// Few words and few taps: enough to settle wide gaps, and too little for narrow ones.
const QUICK: &str = "paper --method sample --words 3000 --memory 12 --molecules 40,60 \
                     --noise-variance 100,120 --threshold 11";

#[test]
fn a_report_is_whole_and_its_verdicts_follow_the_evidence() {
    let folder = tempfile::tempdir().unwrap();
    let verdicts = bytes(mcvd(QUICK).arg("--format=csv").current_dir(&folder));
    let read = |name: &str| fs::read(folder.path().join("mcvd-paper").join(name)).unwrap();
    let read_text = |name: &str| String::from_utf8(read(name)).unwrap();

    let page = read_text("report.html");
    for figure in ["isi", "ber-400ms", "ber-300ms", "ber-noise", "receivers"] {
        assert!(page.contains(&read_text(&format!("{figure}.svg"))));
        assert!(read(&format!("{figure}.pdf")).starts_with(b"%PDF"));
        assert!(read(&format!("{figure}.png")).starts_with(b"\x89PNG"));
    }
    assert!(page.contains("1.125e-5") && page.contains("12 taps, gaussian counts"));
    assert!(!page.contains("src=") && !page.contains("href=\"http"));

    let results = csv_rows(&read_text("results.csv"));
    assert!(results.iter().all(|row| row["memory"] == "12"));
    assert!(results.iter().any(|row| row["receiver"] == "sequence"));

    assert!(read_text("table.tex").contains("ISI-mtg (4,4)"));
    assert!(read_text("ber-noise.dat").starts_with("noise_variance C_4_5_ber"));
    let redraw = "plot mcvd-paper/results.csv --figure ber-noise --out mcvd-paper/again.svg";
    mcvd(redraw).current_dir(&folder).assert().success();
    assert_eq!(read("again.svg"), read("ber-noise.svg"));

    let verdicts = csv_rows(std::str::from_utf8(&verdicts).unwrap());
    let verdict = |claim: &str, refresh: &str| {
        let wanted = [claim, "peak", refresh];
        let mut rows = verdicts.iter();
        let row = rows.find(|row| [&row["claim"], &row["budget"], &row["refresh"]] == wanted);
        row.unwrap()["verdict"].as_str()
    };
    assert_eq!(verdict("less ISI than Hamming and SOCC", "false"), "holds");
    assert_eq!(verdict("less ISI than Hamming and SOCC", "true"), "does not hold");
    assert_eq!(verdict("lowest BER at 0.3 s", "false"), "does not hold");
    assert_eq!(verdict("post-encoding lowers the BER", "false"), "not resolved");
    assert_eq!(verdict("lowest BER to noise variance 60", "false"), "not resolved");
}

#[test]
fn a_blocked_folder_is_refused_before_the_computing() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("report.html")).unwrap();
    let mut endless = mcvd("paper --method sample --words 1e15 --out");
    assert_fails(endless.arg(folder.path()), 1, "report.html");
}

#[test]
fn the_comparison_is_a_study_that_run_takes() {
    let listing = |command: &str| text(&format!("{command} --dry-run --format csv"));
    let (paper, study) =
        (listing("paper"), listing("run crates/mcvd-study/src/paper/comparison.toml"));
    let (_, points) = study.split_once('\n').unwrap();
    assert!(points.lines().count() == 9 * 9 && paper.contains(points));
}
