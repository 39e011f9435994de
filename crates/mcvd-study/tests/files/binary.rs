//! Workbooks and arrays. `samples/make.py` writes the samples.

use std::fs;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use crate::read::{TAPS, WORDS, assert_refused, samples, saved, taps, words};

const CODEBOOKS: [&str; 13] = [
    "sparse.mat",
    "words-csr.npz",
    "words-bool.npy",
    "words-fortran.npy",
    "words-int.npy",
    "words-text.npy",
    "words-double.mat",
    "words-logical.mat",
    "words-int32.mat",
    "words-char.mat",
    "words-big-endian.mat",
    "words-text.xlsx",
    "words-padded.xlsx",
];

fn sample(name: &str) -> Vec<u8> {
    fs::read(samples().join(name)).unwrap()
}

#[test]
fn every_format_gives_the_same_words_and_taps() {
    for name in CODEBOOKS.iter().chain(&["both.mat#C", "both.xlsx#code"]) {
        assert_eq!(words(name, &samples()).expect(name), WORDS, "{name}");
    }
    for name in ["taps.npy", "both.mat#p", "both.xlsx#taps"] {
        assert_eq!(taps(name, &samples()).expect(name), TAPS, "{name}");
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_the_way_out() {
    for (name, cause) in [
        ("both.mat", "several variables: \"C\" (4×5), \"p\" (1×4)"),
        ("both.xlsx", "#NAME"),
        ("both.xlsx#Sheet1", "the file has \"code\", \"taps\""),
        ("taps.npy#p", "leave out the #"),
        ("cube.npy", "3 dimensions"),
        ("complex.npy", "complex"),
        ("eaten.xlsx", "row 1: \"0\" has length 1"),
        ("eaten-evenly.xlsx", "leading zeros"),
        ("formula.xlsx", "row 3: a formula"),
        ("absent.csv", "cannot read"),
    ] {
        assert_refused(words(name, &samples()), name, cause);
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    // The uncompressed workspace is whole again wherever one of its variables ends.
    for name in CODEBOOKS.into_iter().filter(|&name| name != "words-double.mat") {
        let bytes = sample(name);
        for length in (0..bytes.len() - 8).step_by(bytes.len() / 100) {
            assert!(saved(words, &bytes[..length]).is_err(), "{name} cut at {length}");
        }
    }
}

#[test]
fn a_damaged_byte_never_panics_and_never_passes_a_checksum() {
    for name in CODEBOOKS {
        let bytes = sample(name);
        let has_checksum =
            name.ends_with("xlsx") || name.ends_with("npz") || name == "words-logical.mat";
        for at in (0..bytes.len()).step_by(1 + bytes.len() / 300) {
            let mut damaged = bytes.clone();
            damaged[at] ^= [0xff, 0x01, 0x40][at % 3];
            if let Ok(read) = saved(words, damaged) {
                assert!(!has_checksum || read == WORDS, "{name} damaged at {at}");
            }
        }
    }
}

#[test]
fn more_than_a_gibibyte_is_refused_packed_or_not() {
    const TOO_MANY: u32 = (1 << 30) + 1;
    let folder = tempfile::tempdir().unwrap();
    fs::File::create(folder.path().join("huge")).unwrap().set_len(TOO_MANY.into()).unwrap();
    assert_refused(words("huge", folder.path()), "huge: ", "1 GiB");

    let tag = |data_type: u32, size: u32| [data_type.to_le_bytes(), size.to_le_bytes()].concat();
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    let [flags, sizes] = [tag(6, 0), tag(1 << 14, 1 << 13)];
    let heading = [tag(6, 8), flags, tag(5, 8), sizes, tag(1 << 16 | 1, b'C'.into())].concat();
    packer.write_all(&[tag(14, TOO_MANY), heading, tag(9, 1 << 30)].concat()).unwrap();
    let packed = packer.finish().unwrap();
    let mat = [&sample("both.mat")[..128], &tag(15, packed.len() as u32), &packed].concat();
    assert_refused(saved(words, mat), "mine: ", "past the limit of 67108864 cells");

    let heading = "{'descr': '<U256', 'fortran_order': False, 'shape': (1048576,), }";
    let long_words = folder.path().join("long");
    fs::write(
        &long_words,
        [b"\x93NUMPY\x01\0\x76\0", format!("{heading:117}\n").as_bytes()].concat(),
    )
    .unwrap();
    fs::File::options().write(true).open(long_words).unwrap().set_len(128 + (1 << 30)).unwrap();
    assert_refused(words("long", folder.path()), "long: ", "512 MiB");

    let mut workbook = sample("both.xlsx");
    let entry = workbook.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    workbook[entry + 24..entry + 28].copy_from_slice(&TOO_MANY.to_le_bytes());
    assert_refused(saved(words, workbook), "mine: ", "1 GiB");
}
