use std::fs;

use tempfile::{TempDir, tempdir};

use super::*;
use crate::error::Error;
use crate::measurement::Rate;

fn task(precision: f64, max_seconds: f64) -> Task {
    let (identity, method) = ("a".repeat(32), "auto".to_owned());
    Task {
        identity,
        method,
        precision,
        words: None,
        max_seconds: Some(max_seconds),
        earlier: Vec::new(),
    }
}

fn measurement(stop: &str) -> Measurement {
    let ber = Rate { value: Some(0.1 + 0.2), low: 1e-300, high: 1.0 / 3.0 };
    Measurement {
        ber,
        wer: ber,
        method: "sample".to_owned(),
        stop: stop.to_owned(),
        words: Some(u64::MAX),
        bit_errors: Some(2),
        word_errors: Some(1),
        seconds: 0.5,
        threshold: None,
        warning: Some("two\nlines".to_owned()),
        version: mcvd::VERSION.to_owned(),
    }
}

fn folder_with(bytes: &[u8]) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(FILE_NAME), bytes).unwrap();
    folder
}

/// The file of a store with results at precisions 0.1 and 0.2.
fn two_results() -> Vec<u8> {
    let folder = tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    for precision in [0.1, 0.2] {
        store.save_result(&task(precision, 1.0), measurement("precision")).unwrap();
    }
    fs::read(folder.path().join(FILE_NAME)).unwrap()
}

#[test]
fn a_file_torn_at_any_byte_keeps_its_whole_lines_and_takes_more() {
    let bytes = two_results();
    let folder = tempdir().unwrap();
    for length in 0..=bytes.len() {
        fs::write(folder.path().join(FILE_NAME), &bytes[..length]).unwrap();
        let store = Store::open(folder.path()).unwrap();
        store.save_result(&task(0.3, 1.0), measurement("precision")).unwrap();
        drop(store);
        let store = Store::open(folder.path()).unwrap();
        let lines = bytes[..length].iter().filter(|&&byte| byte == b'\n').count();
        let found = [0.1, 0.2, 0.3].map(|precision| store.result(&task(precision, 1.0)));
        let kept = [lines > 1, lines > 2, true];
        assert_eq!(found, kept.map(|is_kept| is_kept.then(|| measurement("precision"))));
        assert_eq!(store.warning(), None);
    }
}

#[test]
fn a_changed_digit_is_never_served() {
    let text = String::from_utf8(two_results()).unwrap();
    let folder = folder_with(text.replacen("\"bit_errors\":2", "\"bit_errors\":3", 1).as_bytes());
    let store = Store::open(folder.path()).unwrap();
    assert!(store.result(&task(0.1, 1.0)).is_none() && store.result(&task(0.2, 1.0)).is_some());
    assert!(store.warning().unwrap().contains("damaged"));
    store.settle().unwrap();
    drop(store);
    assert_eq!(Store::open(folder.path()).unwrap().warning(), None);
}

#[test]
fn a_time_limit_matters_only_to_a_result_that_met_it() {
    let folder = tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    store.save_result(&task(0.1, 1.0), measurement("precision")).unwrap();
    store.save_result(&task(0.01, 1.0), measurement("max-seconds")).unwrap();
    assert!(store.result(&task(0.1, 2.0)).is_some() && store.result(&task(0.01, 1.0)).is_some());
    assert!(store.result(&task(0.01, 2.0)).is_none() && store.result(&task(0.05, 1.0)).is_none());
    store.save_result(&task(0.2, 1.0), measurement("degenerate")).unwrap();
    assert!(store.result(&task(0.2, 1.0)).is_some() && store.result(&task(0.2, 2.0)).is_none());
}

#[test]
fn a_task_starts_from_the_nearest_checkpoint_that_is_not_past_it() {
    let folder = tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    for (precision, text) in [(0.1, "early"), (0.1, "late"), (0.01, "tight"), (0.3, "loose")] {
        store.save_checkpoint(&task(precision, 1.0), text.to_owned()).unwrap();
    }
    let start = |precision| store.checkpoint(&task(precision, 9.0)).unwrap_or_default();
    assert_eq!([0.5, 0.2, 0.1, 0.05, 0.01].map(start), ["", "loose", "late", "late", "tight"]);
}

#[test]
fn checkpoints_do_not_pile_up() {
    let folder = tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    let checkpoint = |round: usize| format!("{round}{}", "x".repeat(100_000));
    for round in 0..40 {
        store.save_checkpoint(&task(0.1, 1.0), checkpoint(round)).unwrap();
    }
    assert!(fs::metadata(folder.path().join(FILE_NAME)).unwrap().len() < 1_500_000);
    let ledger = Store::peek(folder.path()).unwrap();
    assert!(ledger.checkpoint(&task(0.1, 1.0)) == Some(&checkpoint(39)));
}

#[test]
fn a_folder_takes_one_run_at_a_time() {
    let folder = tempdir().unwrap();
    let first = Store::open(folder.path()).unwrap();
    assert!(matches!(Store::open(folder.path()), Err(Error::Busy(_))));
    drop(first);
    assert!(Store::open(folder.path()).is_ok());
}

#[test]
fn a_newer_or_foreign_file_is_refused_and_left_alone() {
    for (text, cause) in [("mcvd store, format 2\nx", "format 2"), ("notes", "not a store")] {
        let folder = folder_with(text.as_bytes());
        let message = Store::open(folder.path()).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
        assert_eq!(fs::read_to_string(folder.path().join(FILE_NAME)).unwrap(), text);
    }
}

/// The file was written by the first version with a store. It must never be changed.
#[test]
fn a_store_of_format_1_stays_readable() {
    let folder = folder_with(include_bytes!("format-1.log"));
    let store = Store::open(folder.path()).unwrap();
    assert_eq!(store.warning(), None);
    let stored = |identity: &str| Task {
        identity: identity.to_owned(),
        words: Some(2000),
        max_seconds: None,
        ..task(0.05, 0.0)
    };
    let counted = stored("33fdc65d10b72cd59c0d76cb4db96428");
    let result = store.result(&counted).unwrap();
    assert_eq!((result.ber.value, result.bit_errors), (Some(0.0055), Some(11)));
    assert_eq!(result.threshold.as_deref(), Some("10"));
    assert!(store.checkpoint(&counted).unwrap().starts_with("2216988cc50d4af8"));
    let bound = store.result(&stored("04c3227fa1e944e415d5ca29f9d15544")).unwrap().ber;
    assert_eq!(bound, Rate { value: None, low: 0.0, high: 0.0018444397270569635 });
}
