//! Pipes and signals.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

fn start(arguments: &str) -> Child {
    Command::new(env!("CARGO_BIN_EXE_mcvd"))
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for format in ["table", "csv", "json"] {
        let mut child = start(&format!("code ckm:16,17 --words --format {format}"));
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn a_word_comes_out_before_the_input_ends() {
    let mut child = start("encode repetition:3");
    child.stdin.as_ref().unwrap().write_all(b"1\n").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "111");
    assert!(child.wait().unwrap().success());
}

/// Waits until the child has computed for a while, however busy the machine is.
#[cfg(target_os = "linux")]
fn wait_for_work(child: &Child) {
    const USER_TIME_FIELD: usize = 13;
    const CLOCK_TICKS: u64 = 50;
    loop {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        let fields: Vec<_> = status.split(' ').collect();
        let has_ended = fields[2] == "Z";
        if has_ended || fields[USER_TIME_FIELD].parse::<u64>().unwrap() >= CLOCK_TICKS {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

/// The rows that a command prints when Ctrl-C stops it.
#[cfg(target_os = "linux")]
fn interrupted(arguments: &str) -> serde_json::Value {
    let child = start(&format!("{arguments} --format json"));
    wait_for_work(&child);
    let interrupt = format!("kill -INT {}", child.id());
    let sent = Command::new("sh").args(["-c", &interrupt]).status();
    assert!(sent.unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_taps_so_far_and_stops_those_of_a_link() {
    let first = &interrupted("particles --molecules 1e9")[0];
    let number = |field: &str| first[field].as_f64().unwrap();
    assert!(number("molecules") < 1e9);
    assert!((number("tap") - number("formula")).abs() < 6.0 * number("standard_error"));
    let rows = interrupted("ber uncoded --transmitter-radius 5 --particles 1e9");
    assert_eq!(rows, serde_json::json!([]));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_what_was_counted() {
    let rows = interrupted("ber uncoded --threshold 60 --method sample --words 1e15");
    assert_eq!(rows[0]["stop"], "interrupted");
    assert!(rows[0]["bit_errors"].as_u64().unwrap() > 0);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_keeps_the_best_code_so_far() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.csv").display().to_string();
    let rows =
        interrupted(&format!("design --length 12 --message-bits 5 --steps 1e15 --out {file}"));
    assert_eq!(rows[0]["search_stop"], "interrupted");
    assert_eq!(crate::run::rows(&format!("code file:{file}"))[0]["message_bits"], 5);
}
