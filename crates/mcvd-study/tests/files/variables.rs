//! Choosing among a file's variables and sheets, and hearing of what was left out.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use mcvd_study::{Remark, with_remarks};

use crate::read::{TAPS, WORDS, assert_refused, samples, saved, taps, words};

const WORKSPACES: [&str; 3] = ["workspace-v6.mat", "workspace-v7.mat", "workspace-v73.mat"];

fn inputs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/inputs/taps")
}

/// What is said while the sample `name` gives the usual taps.
fn remarks(name: &str) -> String {
    let heard = Rc::new(RefCell::new(String::new()));
    let lines = heard.clone();
    let hear = move |remark: &Remark| {
        *lines.borrow_mut() += &match remark {
            Remark::Note(text) => format!("note: {text}\n"),
            Remark::Warning(text) => format!("warning: {text}\n"),
        };
    };
    assert_eq!(with_remarks(hear, || taps(name, &samples())).expect(name), TAPS, "{name}");
    heard.take()
}

#[test]
fn a_part_is_named_as_in_matlab_in_every_version() {
    for file in WORKSPACES {
        for part in ["run.link.C", "H", "texts", "rows"] {
            let name = format!("{file}#{part}");
            assert_eq!(words(&name, &samples()).expect(&name), WORDS, "{name}");
        }
        let parts = ["run.link.p", "c{2}", "c{1,2}", "c{end}", "s(2).x", "each.p", "sheet"];
        for part in parts.into_iter().chain(["index,run.link.p", "index, c{1,2}"]) {
            let name = format!("{file}#{part}");
            assert_eq!(taps(&name, &samples()).expect(&name), TAPS, "{name}");
        }
    }
}

#[test]
fn other_formats_are_chosen_from_in_the_same_way() {
    for name in ["v4.mat#H", "v4.mat#texts", "stored.npz#C", "plain.h5#/link/C", "plain.h5#texts"] {
        assert_eq!(words(name, &samples()).expect(name), WORDS, "{name}");
    }
    for name in [
        "v4.mat#p",
        "stored.npz#p, 0.3 s",
        "records.npy#tap",
        "records.npy#index,tap",
        "plain.h5#link.p",
        "plain.h5#records.tap",
    ] {
        assert_eq!(taps(name, &samples()).expect(name), TAPS, "{name}");
    }
    for name in ["taps-v73.mat", "taps-cell.mat#responses{1}"] {
        assert_eq!(taps(name, &inputs()).expect(name), [0.2, 0.1, 0.05, 0.025], "{name}");
    }
}

#[test]
fn a_refusal_lists_what_can_be_chosen() {
    for file in WORKSPACES {
        for (part, cause) in [
            ("", "\"s(2).x\" (1×4)"),
            ("#c", "\"c{1}\" (1×4), \"c{2}\" (1×4); choose one"),
            ("#c{3}", "\"c\" has no part \"{3}\"; it has \"c{1}\""),
            ("#c{0}", "has no part"),
            ("#run.level", "\"run.fs\" = 100"),
            ("#absent", "\"run.link.C\" (4×5)"),
            ("#index(2)", "is read whole"),
            ("#index,run.fs", "differ in length"),
        ] {
            assert_refused(taps(&format!("{file}{part}"), &samples()), file, cause);
        }
    }
    assert_refused(taps("objects-v73.mat#T.p", &samples()), "objects", "table2struct");
}

#[test]
fn what_is_left_out_unasked_is_named() {
    for (name, said) in [
        (
            "objects-v73.mat",
            "read \"p\" (1×4); left out \"T\" (a MATLAB table object), \"fs\" = 100",
        ),
        ("objects-v73.mat", "warning: objects-v73.mat: \"T\" is a MATLAB table object"),
        ("packed.npz", "\"slot\" = 0.3, \"settings\" (an array of Python objects)"),
        ("workspace-v7.mat#s(2)", "left out \"s(2).id\" = \"b\""),
        ("plain.h5#link/p", "\"scale\" = 2"),
        ("hidden.xlsx", "left out \"old\" (hidden)"),
        ("hidden.xlsx", "warning: hidden.xlsx: row 2 is hidden"),
    ] {
        let heard = remarks(name);
        assert!(heard.contains(said), "{name}: {heard}");
    }
    assert!(!remarks("objects-v73.mat#p").contains("\"T\""));
    assert_eq!(remarks("both.xlsx#taps"), "");
}

#[test]
fn a_cell_that_hides_its_number_is_refused_by_name() {
    for (name, cause) in [
        ("taps-xlsxwriter-formulas.xlsx", "in cell A2, was never calculated"),
        ("taps-time-format.xlsx", "cell A1 is formatted as a date or time"),
        ("taps-date-first.xlsx", "cell A1 is formatted as a date or time"),
    ] {
        assert_refused(taps(name, &inputs()), name, cause);
    }
    assert_refused(taps("spill.xlsx", &samples()), "spill.xlsx, row 5", "#SPILL!");
}

#[test]
fn only_what_is_chosen_is_read_from_a_huge_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut bytes = fs::read(samples().join("v4.mat")).unwrap();
    // The header of 2^14 × 2^14 doubles named X.
    bytes.extend([0u32, 1 << 14, 1 << 14, 0, 2].into_iter().flat_map(u32::to_le_bytes));
    bytes.extend(b"X\0");
    let path = folder.path().join("huge");
    fs::write(&path, &bytes).unwrap();
    let file = fs::OpenOptions::new().write(true).open(path).unwrap();
    file.set_len(bytes.len() as u64 + (1 << 31)).unwrap();
    assert_eq!(taps("huge#p", folder.path()).unwrap(), TAPS);
    assert_refused(
        words("huge#X", folder.path()),
        "huge#X: ",
        "16384×16384 values are past the limit",
    );
}

#[test]
fn endless_nesting_and_false_counts_are_refused() {
    let element = |data_type: u32, data: &[u8]| {
        [&data_type.to_le_bytes()[..], &(data.len() as u32).to_le_bytes(), data].concat()
    };
    let pair = |first: u32, second: u32| [first.to_le_bytes(), second.to_le_bytes()].concat();
    let cells = |count: u32, inner: &[u8]| {
        let heading =
            [element(6, &pair(1, 0)), element(5, &pair(1, count)), element(1, b"contents")];
        element(14, &[&heading.concat(), inner].concat())
    };
    let header = &fs::read(samples().join("both.mat")).unwrap()[..128];
    let nested = (0..3000).fold(element(14, &[]), |inner, _| cells(1, &inner));
    for (variable, cause) in
        [(nested, "nested too deeply"), (cells(1 << 30, &[]), "cells and fields")]
    {
        assert_refused(saved(taps, [header, &variable].concat()), "mine: ", cause);
    }
}
