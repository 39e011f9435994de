//! Reads a file as a codebook or as taps, and gives the result or the message.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use mcvd_study::{Error, Format, Settings, describe, read_code};

pub const WORDS: [&str; 4] = ["00000", "00111", "01001", "11010"];
pub const TAPS: [f64; 4] = [0.25, 0.125, 0.0, 0.03125];

pub type Reader<T> = fn(&str, &Path) -> Result<Vec<T>, String>;

pub fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/samples")
}

pub fn words(name: &str, folder: &Path) -> Result<Vec<String>, String> {
    let code = read_code(&format!("file:{name}"), folder).map_err(message)?;
    let text = |word: Vec<u8>| word.iter().map(u8::to_string).collect();
    Ok(code.words().unwrap().map(text).collect())
}

pub fn taps(name: &str, folder: &Path) -> Result<Vec<f64>, String> {
    let mut settings = Settings::default().in_folder(folder);
    settings.set("taps", name).unwrap();
    let mut json = Vec::new();
    describe::taps(&settings, &())
        .map_err(message)?
        .table()
        .write(Format::Json, &mut json)
        .unwrap();
    let rows: Vec<serde_json::Value> = serde_json::from_slice(&json).unwrap();
    Ok(rows.iter().map(|row| row["tap"].as_f64().unwrap()).collect())
}

fn message(error: Error) -> String {
    assert!(error.is_bad_input(), "{error}");
    error.to_string()
}

/// Reads `contents` from a file named `mine`.
pub fn saved<T>(read: Reader<T>, contents: impl AsRef<[u8]>) -> Result<Vec<T>, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine"), contents).unwrap();
    read("mine", folder.path())
}

#[track_caller]
pub fn assert_refused<T: Debug>(reading: Result<T, String>, opening: &str, cause: &str) {
    let message = reading.expect_err(cause);
    assert!(message.starts_with(opening) && message.contains(cause), "{cause}: {message}");
}

/// Each case is a file's text, the line at fault, and part of the cause.
pub fn assert_lines_refused<T: Debug>(read: Reader<T>, cases: &[(&str, usize, &str)]) {
    for (text, line, cause) in cases {
        let message = saved(read, text).expect_err(text);
        let names_line = message.starts_with(&format!("mine, line {line}: "));
        assert!(names_line && message.contains(cause), "{text:?}: {message}");
    }
}
