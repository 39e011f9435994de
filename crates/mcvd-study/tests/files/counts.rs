//! A receiver's counts, in the forms that people save.

use std::fs;

use mcvd_study::{OneLink, Settings};

use crate::heard::heard;

pub fn counts(name: &str) -> mcvd_study::Result<Vec<f64>> {
    let link = OneLink::new(None, Settings::default())?;
    Ok(link.read_counts(Some(name))?.collect::<Result<Vec<_>, _>>()?.concat())
}

/// The counts or the refusal, and the remarks.
fn read(bytes: impl AsRef<[u8]>) -> (Result<Vec<f64>, String>, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    heard(|| counts(file.path().to_str().unwrap()).map_err(|why| why.to_string()))
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn one_column_or_one_row_is_read_as_it_was_saved() {
    for text in [
        "0\n57\n12.5\n",
        "0\r\n57\r\n12.5",
        "\u{feff}Received molecules\n0\n57\n12.5\n\n",
        "# seed 4\n0.000000000000000000e+00\n5.700000000000000000e+01\n1.250000000000000000e+01\n",
        "   0.0000000e+00\n   5.7000000e+01\n   1.2500000e+01\n",
        ",0\n0,0\n1,57\n2,12.5\n",
        "\"\",\"x\"\n\"1\",0\n\"2\",57\n\"3\",12.5\n",
        "Bit;Count\n0;0\n1;57\n0;12,5\n",
        "0,57,12.5\n",
        "rx = [0; 57; 12.5];",
        "[0, 57, 12.5]",
    ] {
        assert_eq!(read(text), (Ok(vec![0.0, 57.0, 12.5]), String::new()), "{text}");
        assert_eq!(read(utf16(text.trim_start_matches('\u{feff}'))).0, read(text).0, "{text}");
    }
}

#[test]
fn other_columns_are_named() {
    for (text, left_out) in [
        ("time (s),absorbed\n0.3,7\n0.6,57\n", "column 1 \"time (s)\""),
        ("count,lost\n7,3\n57,9\n", "column 2 \"lost\""),
    ] {
        let (counts, remarks) = read(text);
        assert_eq!(counts, Ok(vec![7.0, 57.0]));
        assert!(remarks.contains(left_out), "{remarks}");
    }
}

#[test]
fn what_is_unclear_or_missing_is_refused() {
    for (text, cause) in [
        ("7,3,5\n57,9,2\n", "unclear which column"),
        ("bit\n0\n1\n", "unclear which column"),
        ("0,3\n1,57\n0,12\n", "may be a bit and a count"),
        ("bit,count\n0,\n1,\n", "count is empty"),
        ("bit,count\n0,3\n1,\n0,4\n", "line 3"),
        ("3\nNaN\n4\n", "line 2"),
        ("3\nlost\n4\n", "line 2"),
        ("3,,4\n", "is empty"),
    ] {
        let refusal = read(text).0.expect_err(text);
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
}

/// Some megabytes, so that it is read in pieces. `@` is the count.
pub fn long_text(opening: &str, row: &str, closing: &str) -> (String, Vec<f64>) {
    let counts: Vec<_> =
        (0..2_500_000 / (row.len() + 12)).map(|at| (at * 37 % 101) as f64).collect();
    let rows = counts.iter().map(|count| row.replace('@', &format!("{count:.10}")));
    ([opening, &rows.collect::<String>(), closing].concat(), counts)
}

#[test]
fn a_long_text_loses_no_count_between_its_pieces() {
    for (opening, row, closing) in [
        ("", "@\n", ""),
        ("My run\n\nbit\tcount\r\n", "1\t@\r\n", "\r\n"),
        ("name;count\n", "\"left\";@\n# a comment\n\n", "The end\n"),
        ("rx = [\n", "@\n", "];\n"),
        ("[\n", "{\"count\": @},\n", ""),
    ] {
        let (mut text, counts) = long_text(opening, row, closing);
        if let Some(rows) = text.strip_suffix(",\n") {
            text = format!("{rows}\n]\n");
        }
        assert!(read(&text) == (Ok(counts.clone()), String::new()), "{row}");
        assert!(read(utf16(&text)).0 == Ok(counts), "{row}");
    }
}

#[test]
fn a_fault_far_into_a_text_is_named_by_its_line() {
    let (text, counts) = long_text("bit,count\n", "1,@\n", "");
    for fault in ["1,\n", "1,nan\n", "lost\n"] {
        let refusal = read([&text, fault, "0,3\n"].concat()).0.expect_err(fault);
        assert!(refusal.contains(&format!("line {}:", counts.len() + 2)), "{refusal}");
    }
    let (unclosed, _) = long_text("[\n", "{\"count\": @},\n", "");
    assert!(read(unclosed).0.unwrap_err().contains("cut short"));
}
