//! Ways to run the command and read its output.

use assert_cmd::Command;
use serde_json::Value;

/// The command with these arguments, none of which holds a space.
pub fn mcvd(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mcvd"));
    command.args(arguments.split_whitespace());
    command
}

pub fn bytes(command: &mut Command) -> Vec<u8> {
    command.assert().success().get_output().stdout.clone()
}

pub fn text(arguments: &str) -> String {
    String::from_utf8(bytes(&mut mcvd(arguments))).unwrap()
}

pub fn rows(arguments: &str) -> Vec<Value> {
    serde_json::from_str(&text(&format!("{arguments} --format json"))).unwrap()
}

pub type CsvRow = std::collections::HashMap<String, String>;

pub fn csv_rows(text: &str) -> Vec<CsvRow> {
    let reader = csv::Reader::from_reader(text.as_bytes());
    reader.into_deserialize().map(Result::unwrap).collect()
}

pub fn number(row: &Value, field: &str) -> f64 {
    let value = row[field].as_f64();
    value.unwrap_or_else(|| panic!("no number {field} in {row}"))
}

/// Expects `status`, nothing on standard output, and a message that holds `cause`.
pub fn assert_fails(command: &mut Command, status: i32, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{command:?}: {message}");
    assert!(output.stdout.is_empty(), "{command:?}");
    assert!(message.starts_with("error: "), "{command:?}: {message}");
    assert!(message.contains(cause), "{command:?}: {message}");
}
