//! Every family through every command that takes a code.

use crate::desk::Desk;
use crate::run::{bytes, mcvd, number, rows};

const SPECS: [&str; 7] = [
    "bch:15,7",
    "rs:7,3",
    "conv:171,133",
    "ldpc:48,24",
    "ldpc-ppm:24,12,4",
    "ppm:8",
    "constant-weight:8,2",
];

#[test]
fn a_file_comes_back_through_each_code_and_through_the_link() {
    let file: Vec<u8> = (0..=255).collect();
    for spec in SPECS {
        let words = bytes(mcvd(&format!("encode {spec} --bytes")).write_stdin(file.clone()));
        let back = bytes(mcvd(&format!("decode {spec} --bytes")).write_stdin(words.clone()));
        assert_eq!(back, file, "{spec}");

        let messages = bytes(mcvd(&format!("decode {spec}")).write_stdin(words.clone()));
        let counts = bytes(mcvd("transmit --molecules 5000").write_stdin(words));
        let is_iterated = spec.starts_with("ldpc") || spec.starts_with("conv");
        let receiver = if is_iterated { "iterative" } else { "sequence" };
        let receive = format!("receive {spec} --molecules 5000 --receiver {receiver}");
        assert_eq!(bytes(mcvd(&receive).write_stdin(counts)), messages, "{spec}");
    }
}

#[test]
fn each_code_has_a_sheet_its_interference_and_a_rate() {
    for spec in SPECS {
        let length = number(&rows(&format!("code {spec}"))[0], "length");
        assert_eq!(rows(&format!("isi {spec}")).len() as f64, length, "{spec}");
        let row = &rows(&format!("ber {spec} --molecules 10 --words 200 --max-seconds 600"))[0];
        assert!(number(row, "bit_errors") > 0.0 && row["iterations"].is_null(), "{row}");
    }
}

#[test]
fn iterations_sweep_and_more_of_them_help() {
    let link = "ldpc:240,120 --receiver iterative --molecules 19 --words 100";
    let swept = rows(&format!("ber {link} --iterations 1,10"));
    assert!(number(&swept[0], "bit_errors") > 1.5 * number(&swept[1], "bit_errors"));
    assert_eq!(rows(&format!("ber {link}"))[0]["iterations"], 50);
}

#[test]
fn gaussian_counts_of_few_molecules_bring_a_warning_to_a_rate_and_a_limit() {
    for command in ["information --precision 0.05", "ber repetition:3 --limit --words 10"] {
        for (counts, is_warned) in [("gaussian", true), ("poisson", false)] {
            let arguments = format!("{command} --memory 2 --molecules 5 --counts {counts}");
            let output = mcvd(&arguments).assert().success().get_output().stderr.clone();
            assert_eq!(String::from_utf8_lossy(&output).contains("tell more than real"), is_warned);
        }
    }
}

#[test]
fn curves_that_share_no_point_stand_by_their_molecules_each_with_its_limit() {
    let desk = Desk::with_study(
        "limit = true\nmemory = 1\ntarget_ber = 0.05\n\
         curve = [{ code = 'repetition:2', molecules = [7, 20] }, { code = 'repetition:3', molecules = [5, 19] }]",
    );
    let (table, _) = desk.run("run study.toml --out out");
    assert!(table.find("repetition:3").unwrap() < table.find("repetition:2").unwrap(), "{table}");
    assert_eq!(table.matches("dB)").count(), 2, "{table}");
}
