//! `file:PATH` and `--taps FILE` in each command.

use std::fs;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

use crate::run::{assert_fails, bytes, mcvd, number, rows, text};

/// A working folder with one file, named `mine`.
struct Folder(TempDir);

impl Folder {
    fn with(contents: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("mine"), contents).unwrap();
        Self(folder)
    }

    fn mcvd(&self, arguments: &str) -> Command {
        let mut command = mcvd(arguments);
        command.current_dir(self.0.path());
        command
    }

    fn rows(&self, arguments: &str) -> Vec<Value> {
        let output = bytes(&mut self.mcvd(&format!("{arguments} --format json")));
        serde_json::from_slice(&output).unwrap()
    }
}

fn column(rows: &[Value], field: &str) -> Vec<f64> {
    rows.iter().map(|row| number(row, field)).collect()
}

#[test]
fn listed_words_come_back_as_a_codebook() {
    for (spec, messages) in [("ckm:2,3", "00011011"), ("repetition:3", "01")] {
        let words = &rows(&format!("code {spec} --words"))[0]["words"];
        let formats =
            ["table", "csv", "json"].map(|it| format!("code {spec} --words --format {it}"));
        for command in formats.iter().chain([&format!("encode {spec} {messages}")]) {
            let read = Folder::with(&text(command)).rows("code file:mine --words");
            assert_eq!(&read[0]["words"], words, "{command}");
            assert_eq!(read[0]["code"], "file:mine");
        }
    }
}

#[test]
fn a_codebook_works_in_every_command() {
    let folder = Folder::with("000\n111\n");
    assert_eq!(bytes(&mut folder.mcvd("encode file:mine 10")), b"111\n000\n");
    assert_eq!(bytes(&mut folder.mcvd("decode file:mine 101001")), b"1\n0\n");
    let isi = column(&folder.rows("isi file:mine"), "isi_stream");
    assert_eq!(isi, column(&rows("isi repetition:3"), "isi_stream"));
    let both = folder.rows("ber file:mine repetition:3 --molecules 40 --memory 4 --method exact");
    let rates = column(&both, "ber");
    assert!((rates[0] / rates[1] - 1.0).abs() < 1e-9, "{rates:?}");
}

#[test]
fn listed_taps_come_back_as_a_channel() {
    for memory in [1, 2, 40] {
        let command = format!("channel --slot 0.4 --memory {memory}");
        let taps = column(&rows(&command), "tap");
        for (format, tolerance) in [("table", 1e-7), ("csv", 0.0), ("json", 0.0)] {
            let folder = Folder::with(&text(&format!("{command} --format {format}")));
            let read = column(&folder.rows("channel --taps mine --slot 400ms"), "tap");
            assert_eq!(read.len(), memory);
            assert!(
                read.iter().zip(&taps).all(|(read, tap)| (read / tap - 1.0).abs() <= tolerance)
            );
            assert_fails(&mut folder.mcvd("channel --taps mine --slot 0.3"), 2, "slot of 0.4 s");
        }
    }
}

#[test]
fn a_row_names_its_taps_and_no_geometry() {
    let folder = Folder::with(&text("channel --distance 9 --format csv"));
    let point = "ber uncoded --molecules 40 --memory 5 --method exact";
    let row = &folder.rows(&format!("{point} --taps mine"))[0];
    assert_eq!(row["ber"], rows(&format!("{point} --distance 9"))[0]["ber"]);
    assert_eq!((&row["taps"], &row["memory"]), (&"mine".into(), &5.into()));
    for field in ["diffusion", "radius", "distance", "slot", "slot_used"] {
        assert!(row[field].is_null(), "{field}");
    }
    assert_eq!(folder.rows(&format!("{point} --taps mine --slot 0.3"))[0]["slot"], 0.3);
    let table =
        String::from_utf8(bytes(&mut folder.mcvd(&format!("{point} --taps mine")))).unwrap();
    assert!(table.contains("5 taps of mine") && !table.contains("distance"), "{table}");
}

#[test]
fn what_given_taps_cannot_do_is_refused() {
    let folder = Folder::with("0.2\n0.1\n");
    for (arguments, cause) in [
        ("channel --taps mine --distance 12", "--distance would have no effect"),
        ("isi uncoded --taps mine --radius 4", "--radius would have no effect"),
        ("channel --taps mine --slot 0.3,0.4", "cannot sweep"),
        ("channel --taps mine --memory 3", "mine has 2 taps"),
        ("ber ckm:4,5 --taps mine --budget energy-time", "energy-time"),
        ("ber uncoded --taps absent", "absent: cannot read the file"),
        ("ber file:absent", "absent: cannot read the file"),
        ("code file:mine", "mine, line 1: "),
    ] {
        assert_fails(&mut folder.mcvd(arguments), 2, cause);
    }
    let sweep = Folder::with(&text("channel --distance 9,10"));
    assert_fails(&mut sweep.mcvd("channel --taps mine"), 2, "mine, line 42: ");
}
