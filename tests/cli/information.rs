//! `information`, and `--limit` wherever a BER is drawn.

use crate::desk::{Desk, RUN};
use crate::run::{assert_fails, csv_rows, mcvd, number, rows, text};

const QUICK: &str = "information --memory 2 --precision 0.03 --threads 1";
const LIMITED: &str = "ber hamming:7,4 --memory 1 --words 2000 --threads 1";

/// The lines of a figure that span its whole height in the first curve's colour.
fn limit_lines(svg: &str) -> usize {
    let is_limit =
        |line: &&str| line.contains(" 7.00L") && line.contains(" 187.00\" stroke=\"#0072b2\"");
    svg.lines().filter(is_limit).count()
}

#[test]
fn each_input_and_value_has_a_row_that_runs_again() {
    let inputs = "--input independent --input hamming:7,4";
    let found = rows(&format!(
        "{QUICK} {inputs} --molecules 10 --density 0.1,0.25 --budget power --slot 0.2"
    ));
    let sent: Vec<_> =
        found.iter().map(|row| ["density", "molecules_sent"].map(|it| number(row, it))).collect();
    assert_eq!(sent, [[0.1, 50.0], [0.25, 20.0], [0.5, 10.0]]);
    for row in &found {
        let rate = number(row, "bits_per_slot");
        assert!(
            number(row, "bits_per_slot_low") < rate && rate < number(row, "bits_per_slot_high")
        );
        assert!((number(row, "bits_per_second") * 0.2 - rate).abs() < 1e-12);
        assert!((number(row, "bits_per_molecule") * 5.0 - rate).abs() < 1e-12);
    }
    let again = rows(&format!("{QUICK} --molecules 20 --density 0.25 --slot 0.2"));
    assert_eq!(again[0]["bits_per_slot"], found[1]["bits_per_slot"]);
    assert!(text(QUICK).contains("not the capacity"));
}

#[test]
fn a_bad_input_is_refused_by_name() {
    for (flags, cause) in [
        ("--input markov", "try markov:2"),
        ("--input markov:9", "the limit is 8"),
        ("--input random", "independent or markov:N"),
        ("--input ckm:30,31", "too large"),
        ("--input ckm:4,5 --density 0.2", "a density of its own"),
        ("--density 1", "between 0 and 1"),
        ("--density most", "or auto alone"),
        ("--x ber", "cannot run along x"),
    ] {
        assert_fails(&mut mcvd(&format!("information {flags}")), 2, cause);
    }
}

#[test]
fn a_limit_is_a_field_and_a_line_wherever_x_can_place_it() {
    let desk = Desk::with_study("");
    let sweep = format!("{LIMITED} --molecules 20,40 --format csv");
    let (with, _) = desk.run(&format!("{sweep} --limit --plot with.svg"));
    let (without, _) = desk.run(&format!("{sweep} --plot without.svg"));
    let limits = |text: &str| {
        csv_rows(text).iter().map(|row| row["limit_molecules"].clone()).collect::<Vec<_>>()
    };
    assert!(limits(&with)[0] == limits(&with)[1] && limits(&without) == ["", ""]);
    assert_eq!(
        [desk.read("with.svg"), desk.read("without.svg")].map(|it| limit_lines(&it)),
        [1, 0]
    );
    for rows in [&with, &without] {
        desk.write("rows.csv", rows);
        desk.run("plot rows.csv --limit --out again.svg");
        assert_eq!(desk.read("again.svg"), desk.read("with.svg"));
    }
    for (flags, lines) in [
        ("--molecules 20,40 --background 1 --x snr_db", 1),
        ("--molecules 10 --distance 8,14", 1),
        ("--molecules 100 --distance 8,9", 0),
    ] {
        let (_, notes) = desk.run(&format!("{LIMITED} {flags} --limit --plot other.svg"));
        assert_eq!(limit_lines(&desk.read("other.svg")), lines, "{flags}");
        assert_eq!(notes.contains("meets its limit at no distance"), lines == 0, "{notes}");
    }
    let solved = rows("ber hamming:7,4 --memory 1 --solve molecules --target-ber 1e-3 --limit");
    assert_eq!(number(&solved[0], "limit_molecules"), limits(&with)[0].parse::<f64>().unwrap());
}

#[test]
fn a_report_gives_distances_from_the_limits_and_information_rates() {
    let desk = Desk::with_study(
        "codes = ['hamming:7,4', 'uncoded']\nmemory = 1\nmolecules = '8:32:8'\nlimit = true\n\
         target_ber = 0.01\nreceiver = 'per-slot'\nthreads = 1\n\
         [[curve]]\ninput = 'independent'\ndensity = 0.3\nprecision = 0.03",
    );
    let (ranking, notes) = desk.run(RUN);
    assert!(notes.contains("uncoded has no limit"), "{notes}");
    let limit: f64 = csv_rows(&desk.read("out/results.csv"))[0]["limit_molecules"].parse().unwrap();
    let line = ranking.lines().find(|line| line.contains("(7,4)")).unwrap();
    let needed: f64 =
        line.rsplit_once(" (").unwrap().0.rsplit(' ').next().unwrap().parse().unwrap();
    let distance = format!("times ({:.1} dB)", 10.0 * (needed / limit).log10());
    for text in [ranking.clone(), desk.read("out/report.html"), desk.read("out/table.tex")] {
        assert!(text.contains(&distance), "no {distance} in {text}");
    }
    let rates = csv_rows(&desk.read("out/information.csv"));
    assert!(rates.len() == 4 && rates.iter().all(|row| row["density"] == "0.3"));
    assert!(desk.read("out/report.html").contains("Achievable rate"));
}

#[test]
fn a_study_may_hold_information_rates_alone() {
    let study = "input = 'independent'\nmemory = 2\nprecision = 0.03\nmolecules = 10\n";
    let (printed, _) = Desk::with_study(study).run(&format!("{RUN} --format csv"));
    let own = text(&format!("{QUICK} --molecules 10 --format csv"));
    assert_eq!(csv_rows(&printed)[0]["bits_per_slot"], csv_rows(&own)[0]["bits_per_slot"]);
    for (text, cause) in [
        (format!("{study}receiver = 'feedback'"), "line 5: receiver: it has no effect"),
        ("code = 'uncoded'\ndensity = 0.2".to_owned(), "line 2: density"),
    ] {
        assert_fails(&mut Desk::with_study(text).mcvd(RUN), 2, cause);
    }
}
