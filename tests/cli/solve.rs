//! `--target-ber` with `--solve`.

use serde_json::Value;

use crate::desk::Desk;
use crate::run::{assert_fails, mcvd, number, rows, text};

fn solved(link: &str, unknown: &str, target: f64) -> Value {
    rows(&format!("ber {link} --solve {unknown} --target-ber {target} --max-seconds 600")).remove(0)
}

#[test]
fn the_molecules_are_the_first_of_a_plain_scan() {
    for (link, target) in [
        ("uncoded --memory 2 --slot 2", 1e-3),
        ("repetition:3 --memory 3 --slot 1 --budget energy", 2e-3),
        ("ckm:2,3 --memory 3 --slot 0.6 --counts poisson --threshold 9", 3e-3),
        ("hamming:7,4 --memory 2 --slot 1 --counts gaussian --noise-variance 3", 1e-3),
    ] {
        let row = solved(link, "molecules", target);
        let scan = rows(&format!("ber {link} --molecules 2:{}:1", row["molecules"]));
        let first = scan.iter().find(|row| number(row, "ber") <= target).unwrap();
        assert_eq!(
            (&row["molecules"], &row["ber"]),
            (&first["molecules"], &first["ber"]),
            "{link}"
        );
        let ends = ["solved_low", "molecules", "solved_high"].map(|field| number(&row, field));
        assert!(ends.is_sorted(), "{row}");
    }
}

#[test]
fn the_slot_and_the_distance_lie_between_a_miss_and_a_pass() {
    let link = "ckm:2,3 --memory 4 --radius 4 --budget energy-time";
    for (unknown, ends) in
        [("slot", ["solved_low", "solved_high"]), ("distance", ["solved_high", "solved_low"])]
    {
        let row = solved(link, unknown, 1e-4);
        let [miss, pass] =
            ends.map(|end| rows(&format!("ber {link} --{unknown} {}", row[end])).remove(0));
        assert!(number(&miss, "ber_low") > 1e-4 && number(&pass, "ber_high") <= 1e-4, "{row}");
        assert!((0.95e-4..=1e-4).contains(&number(&row, "ber")), "{row}");
        assert!(number(&row, "solved_high") < 1.01 * number(&row, "solved_low"), "{row}");
    }
}

#[test]
fn sampling_covers_the_exact_answer_on_any_number_of_threads() {
    let link = "uncoded --memory 3 --counts gaussian --threshold 40";
    let exact = number(&solved(link, "molecules", 0.05), "molecules");
    let [mut one, mut two] = [1, 2].map(|count| {
        solved(&format!("{link} --method sample --threads {count}"), "molecules", 0.05)
    });
    assert!(number(&one, "solved_low") <= exact && exact <= number(&one, "solved_high"), "{one}");
    for row in [&mut one, &mut two] {
        (row["seconds"], row["threads"]) = (Value::Null, Value::Null);
    }
    assert_eq!(one, two);
}

#[test]
fn each_code_and_each_sweep_gets_a_row() {
    let line = "ber uncoded repetition:3 --memory 2 --noise-variance 0,9 --counts gaussian \
                --solve molecules --target-ber 1e-3";
    let needs: Vec<_> = rows(line).iter().map(|row| number(row, "molecules")).collect();
    assert!(needs.len() == 4 && needs[0] < needs[1] && needs[2] < needs[3], "{needs:?}");
    let header =
        |line: &str| text(&format!("{line} --format csv")).lines().next().unwrap().to_owned();
    assert_eq!(
        header(line),
        header("ber uncoded --memory 2") + ",solve,target_ber,solved_low,solved_high"
    );
    assert!(text(line).lines().all(|line| line.chars().count() <= 80));
}

#[test]
fn a_target_that_is_not_reached_gives_no_value() {
    for (link, cause) in [
        ("uncoded --memory 5 --slot 0.05 --counts gaussian", "cannot be reached"),
        ("uncoded --memory 3 --threshold 9 --counts gaussian", "cannot be reached"),
        ("uncoded --memory 2 --words 1000", "not resolved"),
        ("uncoded --memory 2 --method sample --max-seconds 0.2", "time ran out"),
    ] {
        let row = rows(&format!("ber {link} --solve molecules --target-ber 1e-12")).remove(0);
        assert!(row["warning"].as_str().unwrap().contains(cause), "{row}");
        let fields = ["molecules", "molecules_sent", "solved_low", "solved_high"];
        assert!(fields.iter().all(|field| row[field].is_null()), "{row}");
    }
}

#[test]
fn plot_leaves_out_a_row_that_is_not_solved() {
    let desk = Desk::with_study("");
    let line = "ber uncoded --memory 2 --molecules 9,99,200 --solve slot --target-ber 1e-6";
    desk.write("rows.csv", desk.run(&format!("{line} --counts gaussian --format csv")).0);
    let (_, told) = desk.run("plot rows.csv");
    assert!(told.contains("left out line 2") && !told.contains("line 3"), "{told}");
}

#[test]
fn a_question_without_an_answer_is_refused() {
    let taps = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/inputs/taps/taps-right.csv");
    for (flags, cause) in [
        ("--solve slot", "go together"),
        ("--target-ber 1e-3", "go together"),
        ("--solve radius --target-ber 1e-3", "choose molecules, slot or distance"),
        ("--solve slot --target-ber 0.5", "guessing"),
        ("--solve slot --target-ber -1", "between 0 and 1"),
        ("--solve slot --target-ber 1e-3 --slot 1,2", "cannot sweep"),
        ("--solve slot --target-ber 1e-3 --taps", "one slot length"),
        ("--solve distance --target-ber 1e-3 --taps", "no distance"),
    ] {
        let mut command = mcvd(&format!("ber uncoded {flags}"));
        assert_fails(command.args(flags.ends_with("taps").then_some(taps)), 2, cause);
    }
}
