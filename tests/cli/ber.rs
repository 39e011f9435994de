use crate::run::{CsvRow, assert_fails, bytes, csv_rows, mcvd, number, rows, text};

const SAMPLED: &str = "--method sample --words 20000";

#[test]
fn a_sweep_has_a_row_for_each_code_and_value() {
    let rows = rows(&format!(
        "ber ckm:4,5 uncoded --molecules 50:100:50 --slot 0.3,400ms --threshold 15 {SAMPLED}"
    ));
    assert_eq!(rows.len(), 8);
    let last = &rows[7];
    assert_eq!(last["code"], "uncoded");
    assert_eq!((&last["molecules"], &last["slot"]), (&100.into(), &0.4.into()));
    for row in &rows {
        assert_eq!(row["words"], 20_000);
        assert!(number(row, "ber_low") < number(row, "ber"));
        assert!(number(row, "ber") < number(row, "ber_high"));
    }
}

#[test]
fn a_rate_agrees_with_one_computed_apart() {
    let row = &rows("ber ckm:3,4 --molecules 100 --noise-variance 20 --threshold 21")[0];
    assert!((number(row, "ber") / 2.255_778e-2 - 1.0).abs() < 0.1, "{row}");
}

#[test]
fn a_row_states_what_the_budget_did() {
    let row = &rows(&format!(
        "ber repetition:3 --budget energy-time --molecules 300 --threshold 9 {SAMPLED}"
    ))[0];
    assert_eq!((&row["molecules"], &row["slot"]), (&300.into(), &0.3.into()));
    assert_eq!(row["molecules_sent"], 100);
    assert!((number(row, "slot_used") - 0.1).abs() < 1e-15);
}

#[test]
fn a_point_with_no_errors_shows_an_upper_bound() {
    let arguments = format!("ber repetition:3 --molecules 1e4 --threshold 2300 {SAMPLED}");
    let row = &rows(&arguments)[0];
    assert!(row["ber"].is_null() && row["bit_errors"] == 0);
    assert!(number(row, "ber_high") > 0.0);
    let csv = csv_rows(&text(&format!("{arguments} --format csv")));
    assert_eq!(csv[0]["ber"], "");
    let table = text(&arguments);
    assert!(table.contains("< ") && !table.contains("0.00e0"), "{table}");
}

#[test]
fn the_seed_and_not_the_threads_sets_the_counts() {
    let errors = |flags: &str| {
        let row = &rows(&format!("ber ckm:4,5 --molecules 40 {SAMPLED} {flags}"))[0];
        number(row, "bit_errors")
    };
    assert_eq!(errors("--threads 1"), errors("--threads 3"));
    assert_ne!(errors("--seed 1"), errors("--seed 2"));
}

fn run_again(row: &CsvRow) -> CsvRow {
    let flags = "molecules noise_variance slot distance memory diffusion radius counts refresh \
                 budget receiver threshold decoder assume_distance method words precision seed";
    let mut arguments = format!("ber {} --format csv", row["code"]);
    for name in flags.split(' ').filter(|&name| !row[name].is_empty()) {
        arguments += &format!(" --{}={}", name.replace('_', "-"), row[name]);
    }
    csv_rows(&text(&arguments)).remove(0)
}

#[test]
fn a_row_alone_runs_its_point_again() {
    for receiver in ["threshold", "adaptive", "per-slot", "feedback"] {
        let rows = csv_rows(&text(&format!(
            "ber ckm:3,4 --molecules 20,30 --slot 333ms --memory 9 --counts gaussian --refresh \
             --noise-variance 2 --budget power --seed 7 --receiver {receiver} {SAMPLED} --format csv"
        )));
        let again = run_again(&rows[1]);
        for field in ["ber", "ber_high", "bit_errors", "threshold"] {
            assert_eq!(again[field], rows[1][field], "{receiver}: {field}");
        }
    }
}

#[test]
fn the_vector_width_changes_no_count() {
    let links = [
        "ckm:4,5 --counts gaussian",
        "socc:2,1,6 --noise-variance 9 --memory 300",
        "ckm:3,4 --receiver per-slot --refresh",
        "ckm:4,5 --counts multinomial",
        "ckm:4,5 --receiver sequence",
    ];
    for link in links {
        let errors = |width: &str| {
            let mut command = mcvd(&format!("ber {link} --molecules 25 {SAMPLED} --format csv"));
            let output = String::from_utf8(bytes(command.env("MCVD_SIMD", width))).unwrap();
            csv_rows(&output)[0]["bit_errors"].parse::<u64>().unwrap()
        };
        let [portable, avx2, avx512] = ["portable", "avx2", "avx512"].map(errors);
        assert!(portable > 0);
        assert_eq!((portable, portable), (avx2, avx512), "{link}");
    }
    assert_fails(mcvd("ber uncoded").env("MCVD_SIMD", "mmx"), 2, "MCVD_SIMD");
}
