//! The files of `tests/inputs` that hold codes, taps and bits, and such files in each command.

use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;

use crate::desk::Desk;
use crate::run::{assert_fails, bytes, mcvd, number, rows};

fn input(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs").join(name)).unwrap()
}

fn among(folder: &str, arguments: &str) -> Command {
    let mut command = mcvd(arguments);
    command.current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs").join(folder));
    command
}

/// The rows, and standard error.
fn run(folder: &str, arguments: &str) -> (Vec<Value>, String) {
    let mut command = among(folder, &format!("{arguments} --format json"));
    let output = command.assert().success().get_output().clone();
    (serde_json::from_slice(&output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn assert_near(value: f64, right: f64, tolerance: f64) {
    assert!((value / right - 1.0).abs() < tolerance, "{value} against {right}");
}

#[test]
fn a_matrix_gives_its_code_and_is_not_taken_for_a_codebook_in_silence() {
    for (prefix, file, size) in [
        ("linear:", "generator.m", [7.0, 4.0, 3.0]),
        ("checks:", "parity-check.txt", [8.0, 4.0, 4.0]),
        ("checks:", "parity-check.alist", [8.0, 4.0, 4.0]),
    ] {
        let (sheet, remarks) = run("codes", &format!("code {prefix}{file}"));
        assert_eq!(["length", "message_bits", "distance"].map(|it| number(&sheet[0], it)), size);
        assert_eq!(remarks, "");
        let output = among("codes", &format!("code file:{file}")).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        let opening = if file.ends_with("alist") { "error: " } else { "warning: " };
        assert!(said.starts_with(opening) && said.contains(prefix), "{said}");
    }
    let words = |spec| run("codes", &format!("code {spec} --words")).0[0]["words"].clone();
    assert_eq!(words("checks:parity-check.alist"), words("checks:parity-check.txt"));
    assert_eq!(words("file:code-gray.csv"), words("file:code-sorted.csv"));
}

#[test]
fn a_matrix_works_in_every_command() {
    let both = |arguments: &str| {
        ["linear:generator.m", "hamming:7,4"]
            .map(|spec| among("codes", &arguments.replace("SPEC", spec)))
    };
    for arguments in ["encode SPEC 01101111", "decode SPEC 01100001111101 --decoder nearest"] {
        let [matrix, known] = both(arguments).map(|mut command| bytes(&mut command));
        assert_eq!(matrix, known);
    }
    for (arguments, field) in [
        ("isi SPEC", "isi_stream"),
        ("ber SPEC --memory 4 --method exact --molecules 100", "ber"),
        ("design --permute SPEC --memory 3 --molecules 60 --steps 200", "length"),
    ] {
        let [matrix, known] = ["linear:generator.m", "hamming:7,4"]
            .map(|spec| number(&run("codes", &arguments.replace("SPEC", spec)).0[0], field));
        assert_near(matrix, known, 1e-9);
    }
    let header = bytes(&mut among("codes", "logic checks:parity-check.alist --format c"));
    assert!(String::from_utf8(header).unwrap().contains("mcvd_checks_parity_check"));
    let overwriting = "design --permute linear:generator.m --out generator.m --length 7";
    let desk = Desk::with_study("");
    desk.write("generator.m", input("codes/generator.m"));
    assert_fails(&mut desk.mcvd(overwriting), 2, "would overwrite");
}

#[test]
fn a_study_finds_its_matrix_and_response_beside_it_and_sees_them_change() {
    let desk = Desk::with_study("");
    let study =
        "codes = [\"linear:g\"]\ntaps = \"h\"\nslot = \"0.2,0.3\"\nmemory = 3\nmolecules = 50\n";
    desk.write("in/study.toml", study);
    desk.write("in/g", "1 1 1");
    desk.write("in/h", input("taps/fine-steps.csv"));
    let run = "run in/study.toml --out out";
    let states = || {
        let listing = desk.run(&format!("{run} --dry-run --format csv")).0;
        crate::run::csv_rows(&listing).iter().map(|row| row["state"].clone()).collect::<Vec<_>>()
    };
    let new = states();
    desk.run(run);
    assert!(new.len() == 2 && states().iter().all(|state| !new.contains(state)));
    desk.write("in/g", "1 1 0");
    assert_eq!(states(), new);
    desk.write("in/g", "1 1 1");
    desk.write("in/h", "time,tap\n0.1,0.2\n0.2,0.1\n0.3,0.1\n0.4,0.1\n0.5,0\n0.6,0\n0.7,0\n");
    assert_eq!(states(), new);
}

#[test]
fn taps_are_right_or_refused_at_the_row_that_is_none() {
    let ber = |arguments: &str| number(&run("taps", &format!("ber {arguments}")).0[0], "ber");
    assert_near(ber("ckm:4,5 --taps taps-right.csv"), 8.09e-3, 2e-3);
    for file in ["fine-steps.csv", "from-time-zero.csv"] {
        assert_near(ber(&format!("uncoded --taps {file} --slot 0.3")), 4.59e-3, 2e-2);
        let taps = run("taps", &format!("channel --taps {file} --slot 0.3")).0;
        assert_eq!(taps.len(), 40);
        assert_near(number(&taps[0], "tap"), 0.234407, 1e-5);
        assert_near(number(&taps[1], "tap"), 0.069836, 1e-5);
    }
    for (file, cause) in [
        ("taps-footer.csv", "line 6: the label \"Sum of taps\""),
        ("taps-named-footer.csv", "line 6: the label \"Total ISI\""),
        ("taps-slot-from-2.csv", "line 2: the index starts at 2"),
        ("taps-unsorted.csv", "line 3: 10 follows 1"),
        ("pulses.json", "a JSON object with the lists \"near.long\", \"near.short\""),
    ] {
        assert_fails(&mut among("taps", &format!("ber ckm:4,5 --taps {file}")), 2, cause);
    }
    let chosen = run("taps", "channel --taps pulses.json#near.short").0;
    assert_eq!(
        chosen.iter().map(|row| number(row, "tap")).collect::<Vec<_>>(),
        [0.2, 0.1, 0.05, 0.025]
    );
}

#[test]
fn a_fine_response_takes_sweeps_and_budgets_as_the_formula_does() {
    for (arguments, field) in [
        ("channel --slot 0.2:0.4:0.05 --memory 9", "tap"),
        ("isi ckm:2,3 --slot 0.125,0.3 --memory 20", "isi_stream"),
        ("ber ckm:4,5 --slot 0.3,0.45 --budget energy-time --memory 4 --method exact", "ber"),
    ] {
        let (given, formula) =
            (run("taps", &format!("{arguments} --taps fine-steps.csv")).0, rows(arguments));
        assert_eq!(given.len(), formula.len());
        for (given, formula) in given.iter().zip(&formula) {
            assert_eq!(given["slot"], formula["slot"]);
            assert_near(number(given, field), number(formula, field), 2e-3);
        }
    }
    let whole = "ber ckm:4,5 --taps fine-steps.csv --slot 0.3 --budget energy-time --words 10 --threshold 30";
    assert_eq!(run("taps", whole).0[0]["memory"], 100);
}

#[test]
fn bits_may_be_saved_as_windows_saves_them() {
    let units = || "0110\r\n".encode_utf16();
    for text in [
        input("other/bits-bom.txt"),
        input("other/bits-utf16.txt"),
        units().flat_map(u16::to_le_bytes).collect(),
        units().flat_map(u16::to_be_bytes).collect(),
        [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
    ] {
        assert_eq!(bytes(mcvd("encode ckm:4,5").write_stdin(text)), b"0110100011\n");
    }
    for (text, cause) in [
        (&b"\xff\xfe0\x001\x002\x00"[..], "'2' at position 3"),
        (b"\xff\xfe0\x000\x01", "position 2"),
        (b"011\x000", "position 4"),
        ("１".as_bytes(), "'１' at position 1"),
    ] {
        assert_fails(mcvd("encode uncoded").write_stdin(text), 2, cause);
    }
}

#[test]
fn a_doubt_about_a_codes_file_stays_with_its_rows() {
    let (rows, said) = run("codes", "ber file:generator.m linear:generator.m --molecules 50,60");
    let is_doubted = |row: &Value| row["warning"].as_str().is_some_and(|it| it.contains("linear:"));
    assert_eq!(rows.iter().map(is_doubted).collect::<Vec<_>>(), [true, true, false, false]);
    assert_eq!(said.matches("looks like the matrix").count(), 1, "{said}");
}
