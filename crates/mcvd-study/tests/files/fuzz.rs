//! Every reader meets damaged copies of the files that it is for. It may read or refuse them, but
//! never panic or hang.
//!
//! `MCVD_FUZZ=FIRST..LAST` gives other rounds than the first few. Run many under `ulimit -v`, so
//! that an unbounded allocation ends the run. A file that fails is kept, and its path is printed.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use mcvd_study::{
    OneLink, Plot, Recorder, Recording, SavedStudy, Sender, SentBits, Settings, Store, Study,
    Tracing, read_code,
};

use crate::counts::{counts, long_text};
use crate::mutation::{Random, mutated};
use crate::read::{samples, taps};

const QUICK_ROUNDS: Range<u64> = 0..8;

/// Thousands of times what a sound reading takes.
const HANG: Duration = Duration::from_secs(120);

/// Reads the file, or the part of it, that the text names, and says whether that succeeded.
type Reader = fn(&str) -> bool;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The files of a folder whose names hold `mark`.
fn files(folder: PathBuf, mark: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let has_mark = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().contains(mark);
    let mut paths: Vec<_> = paths.filter(|path| path.is_file() && has_mark(path)).collect();
    paths.sort();
    paths
}

/// Each of the `seeds` is read whole, and by each of `parts`.
fn fuzz(seeds: &[PathBuf], parts: &'static [&str], read: Reader) {
    let rounds = std::env::var("MCVD_FUZZ").map_or(QUICK_ROUNDS, |range| {
        let (first, last) = range.split_once("..").expect("MCVD_FUZZ is FIRST..LAST");
        first.parse().unwrap()..last.parse().unwrap()
    });
    let (paths, inbox) = mpsc::channel::<String>();
    let (outbox, outcomes) = mpsc::channel();
    std::thread::spawn(move || {
        for path in inbox {
            let by_part = parts.iter().filter(|part| read(&format!("{path}#{part}"))).count();
            let _ = outbox.send(read(&path) || by_part > 0);
        }
    });
    let folder = tempfile::tempdir().unwrap();
    let (mut tried, mut accepted) = (0, 0);
    for seed in seeds {
        let (bytes, path) =
            (fs::read(seed).unwrap(), folder.path().join(seed.file_name().unwrap()));
        for round in rounds.clone() {
            let mut random = Random(u64::from(crc32fast::hash(&bytes)) << 32 | round);
            fs::write(&path, mutated(&bytes, &mut random)).unwrap();
            paths.send(path.display().to_string()).unwrap();
            let Ok(is_read) = outcomes.recv_timeout(HANG) else {
                let _ = folder.keep();
                panic!("round {round} panicked or hung on {}", path.display());
            };
            (tried, accepted) = (tried + 1, accepted + usize::from(is_read));
        }
    }
    println!("{accepted} of {tried} were read");
    assert!(0 < accepted && accepted < tried, "the damage must be neither fatal nor harmless");
}

fn as_taps(name: &str) -> bool {
    taps(name, Path::new("")).is_ok()
}

fn as_counts(name: &str) -> bool {
    counts(name).is_ok()
}

fn as_code(name: &str) -> bool {
    let read = |family: &&str| read_code(&format!("{family}:{name}"), Path::new("")).is_ok();
    ["file", "linear", "checks"].into_iter().filter(read).count() > 0
}

fn as_codebook(name: &str) -> bool {
    read_code(&format!("file:{name}"), Path::new("")).is_ok()
}

#[test]
fn arrays_and_workbooks() {
    let mut seeds = files(samples(), ".");
    seeds.retain(|seed| !seed.ends_with("make.py"));
    fuzz(&seeds, &[], |name| as_counts(name) | (as_codebook(name) || as_taps(name)));
}

#[test]
fn parts_of_workspaces() {
    let seeds = [files(samples(), "workspace"), files(samples(), "v4"), files(samples(), ".h5")];
    let parts = &["H", "texts", "rows", "sheet", "each.p,s(2).x", "link.C", "records.tap"];
    fuzz(&seeds.concat(), parts, |name| as_counts(name) | (as_codebook(name) || as_taps(name)));
}

#[test]
fn codebooks_matrices_and_designed_codes() {
    let designed = ["tests/stored/designed-1.csv", "tests/stored/release-1/designed.csv"];
    fuzz(
        &[files(in_project("tests/inputs/codes"), "."), designed.map(in_project).into()].concat(),
        &[],
        as_code,
    );
}

#[test]
fn taps_with_and_without_a_slot() {
    let mut seeds = files(in_project("tests/inputs/taps"), ".");
    seeds.push(in_project("tests/stored/release-1/testbed.csv"));
    fuzz(&seeds, &[], |name| {
        let mut settings = Settings::default();
        settings.set("taps", name).unwrap();
        settings.set("slot", "0.3").unwrap();
        Study::new(&["uncoded".to_owned()], settings).points().is_ok() | as_taps(name)
    });
}

#[test]
fn recordings() {
    fuzz(&files(in_project("tests/inputs/recordings"), "."), &[], |name| {
        is_traced(name, Recording::File(name.to_owned()), SentBits::Bits(vec![0, 1]), None)
    });
}

#[test]
fn study_files() {
    let mut seeds = files(in_project("examples"), ".toml");
    seeds.extend(files(in_project("tests/inputs/other"), ".toml"));
    fuzz(&seeds, &[], |name| SavedStudy::read(Path::new(name), &Settings::default()).is_ok());
}

#[test]
fn results() {
    let mut seeds = files(in_project("tests/inputs/curves"), "results");
    seeds.push(in_project("tests/stored/release-1/results.csv"));
    fuzz(&seeds, &[], |name| {
        Plot::read(Path::new(name), None, None, None).map(|plot| plot.figure(None)).is_ok()
    });
}

#[test]
fn overlays() {
    fuzz(&files(in_project("tests/inputs/curves"), "."), &[], |name| {
        let mut plot =
            Plot::read(&in_project("tests/inputs/curves/results.csv"), None, None, None).unwrap();
        plot.overlay(name, None).map(|_| plot.figure(None)).is_ok()
    });
}

#[test]
fn stores() {
    fuzz(&[in_project("tests/stored/release-1/store.log")], &[], |name| {
        Store::open(Path::new(name).parent().unwrap()).is_ok_and(|store| store.warning().is_none())
    });
}

/// Short files, in which the damage often meets the header. `#` counts the rows, and `@` varies.
fn fuzz_texts(shapes: &[(&str, &str)], read: Reader) {
    let folder = tempfile::tempdir().unwrap();
    let write = |(index, (header, row)): (usize, &(&str, &str))| {
        let row = |at: u32| {
            row.replace('#', &at.to_string()).replace('@', &(at * at % 11 % 2).to_string())
        };
        let path = folder.path().join(format!("text-{index}"));
        fs::write(&path, header.to_string() + &(10..34).map(row).collect::<String>()).unwrap();
        path
    };
    fuzz(&shapes.iter().enumerate().map(write).collect::<Vec<_>>(), &[], read);
}

/// Whether the file got past its reader, to the refusal of a pilot that is longer than the slots.
fn is_traced(name: &str, recording: Recording, pilot: SentBits, column: Option<&str>) -> bool {
    let mut tracing = Tracing::default();
    tracing.set("slot", 2).unwrap();
    tracing.set("slots", 1).unwrap();
    column.into_iter().for_each(|column| tracing.set("column", column).unwrap());
    !tracing.run(recording, pilot, None, &()).err().unwrap().to_string().starts_with(name)
}

#[test]
fn logs_and_the_headers_of_instruments() {
    let shapes = [
        ("Interval (ms): 250\n9:15:0.1 -> ms,gas\n", "09:15:#.25@ -> #0,1@\n"),
        ("", "[2026-01-05 09:15:#,250] Gas 2: 1@ µS/cm | T=2@.5 °C\r\n"),
        ("", "09:15:#:@7 -> gas: 7,0@\n09:15:#:@7 -> Flow (ml/min): nan\nok\n"),
        ("X,gas,Start,Increment,\nSequence,Volt,0,2.5e-01\n", "#,-4.@e-03,\n"),
        ("Samples\t24\nDelta_X\t0,25\n***\nX_Value\tgas\tComment\n", "\t0,0@\n"),
        ("# rate = 4 kHz\nRecord Length,24,,0,1\n", ",,,#.5,@,\n"),
        ("time;name;value;unit\n", "15:#.2;gas;1@;mS\n15:#.2;\"light\";3@;uS\n"),
        ("Hour Minute Second n Time gas\n", "12 59 # # 46027.4# @\n"),
        ("t,", "#,"),
    ];
    fuzz_texts(&shapes, |name| {
        let read = |column: &Option<&str>| {
            is_traced(name, Recording::File(name.to_owned()), SentBits::Bits(vec![0, 1]), *column)
        };
        [None, Some("gas")].iter().filter(|column| read(column)).count() > 0
    });
}

#[test]
fn pilots_and_pasted_tables() {
    let shapes = [
        ("", "@"),
        ("bit,time\n", "@,#\n"),
        ("Run 1\n\"index\";\"bit\"\n", "#;\"@,0\"\r\n"),
        ("%{\n%}\n% bits\n", "@ 1\t0 // #\n"),
        ("p = np.array([[0, 1],\n [1, 0]], dtype=int)\n", ""),
        ("C = logical([0 1 ...\n 1; '1' 0 0]); % mine\n", ""),
        ("[{\"bit\": 1, \"words\": [\"01\", \"10\"]},\n{\"bit\": 0, \"words\": null}]", ""),
    ];
    fuzz_texts(&shapes, |name| {
        let recording = Recording::Samples { times: None, values: vec![0.0, 1.0] };
        is_traced(name, recording, SentBits::File(name.to_owned()), None)
            | as_codebook(name)
            | as_taps(name)
            | as_counts(name)
    });
}

#[test]
fn transmissions_and_long_columns_of_counts() {
    let folder = tempfile::tempdir().unwrap();
    let link = OneLink::new(Some("ckm:3,4".parse().unwrap()), Settings::default()).unwrap();
    let mut seeds = ["a.csv", "a.json", "a.npy", "a.mat"].map(|it| folder.path().join(it)).to_vec();
    for path in &seeds {
        let mut recorder = Recorder::new(&link, Some(path), None, 0, &()).unwrap().unwrap();
        let mut sender = Sender::of_messages(&link);
        recorder.record(&sender.send(&[0, 1, 1, 1, 0, 0]).unwrap()).unwrap();
        recorder.record(&sender.finish().unwrap()).unwrap();
        recorder.save(&()).unwrap();
    }
    let shapes = [("bit,count\n", "1,@\n", ""), ("[", "{\"count\": @},\n", "{\"count\": 1}]")];
    for (opening, row, closing) in shapes {
        seeds.push(folder.path().join(format!("long-{}", seeds.len())));
        fs::write(&seeds[seeds.len() - 1], long_text(opening, row, closing).0).unwrap();
    }
    fuzz(&seeds, &["count"], as_counts);
}
