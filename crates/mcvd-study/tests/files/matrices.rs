//! Generator and parity-check matrices, and codebooks that look like them or state their messages.

use mcvd::Code;
use mcvd_study::{code_of_words, read_code};

use crate::heard::heard;
use crate::read::{WORDS, assert_refused};

pub const G: [&str; 4] = ["1000101", "0100111", "0010110", "0001011"];
pub const H: [&str; 3] = ["1110100", "0111010", "1101001"];

pub fn bits(rows: &[&str]) -> Vec<Vec<u8>> {
    rows.iter().map(|row| row.bytes().map(|digit| digit - b'0').collect()).collect()
}

pub fn written(rows: &[&str], between_bits: &str, between_rows: &str) -> String {
    let row = |row: &&str| row.chars().map(String::from).collect::<Vec<_>>().join(between_bits);
    rows.iter().map(row).collect::<Vec<_>>().join(between_rows)
}

/// The words that `spec` gives for a file named `mine`, and the remarks.
pub fn read(spec: &str, text: &str) -> (Result<Vec<Vec<u8>>, String>, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine"), text).unwrap();
    let (code, remarks) = heard(|| read_code(spec, folder.path()));
    (code.map(|code| code.words().unwrap().collect()).map_err(|error| error.to_string()), remarks)
}

#[track_caller]
pub fn assert_hamming(spec: &str, text: &str, remark: &str) {
    let (words, remarks) = read(spec, text);
    let hamming = "hamming:7,4".parse::<Code>().unwrap().words().unwrap().collect();
    assert_eq!(words, Ok(hamming), "{text}");
    assert!(
        remarks.contains(remark) && remarks.is_empty() == remark.is_empty(),
        "{text}: {remarks}"
    );
}

fn alist(rows: &[Vec<u8>], is_padded: bool) -> String {
    let ones = |bits: Vec<u8>| (1..=bits.len()).filter(|at| bits[at - 1] == 1).collect::<Vec<_>>();
    let column = |at| ones(rows.iter().map(|row| row[at]).collect());
    let lists: [Vec<_>; 2] =
        [(0..rows[0].len()).map(column).collect(), rows.iter().cloned().map(ones).collect()];
    let weights = lists.each_ref().map(|lists| lists.iter().map(Vec::len).collect::<Vec<_>>());
    let largest = weights.each_ref().map(|weights| *weights.iter().max().unwrap());
    let mut lines = vec![vec![rows[0].len(), rows.len()], largest.to_vec()];
    lines.extend(weights);
    for (lists, largest) in lists.into_iter().zip(largest) {
        for mut list in lists {
            list.resize(if is_padded { largest } else { list.len() }, 0);
            lines.push(list);
        }
    }
    lines
        .iter()
        .map(|line| line.iter().map(|it| format!("{it} ")).collect::<String>() + "\n")
        .collect()
}

#[test]
fn a_matrix_in_any_layout_gives_one_code() {
    for (spec, rows, name) in [("linear:mine", &G[..], "G"), ("Checks:mine", &H, "H")] {
        for text in [
            written(rows, ",", "\r\n"),
            written(rows, "", "\n"),
            format!("function {name} = mine()\n{name} = gf([{}]);\nend", written(rows, ",", ";")),
            rows.iter().map(|row| written(&[&row[..4], &row[4..]], " ", " | ") + "\n").collect(),
            format!("{} 7\n{}", rows.len(), written(rows, " ", "\n")),
            format!("# n k\n7 4\n{}\n", written(rows, "", "\n")),
            format!(
                "% Hamming\nn = 7; k = 4;\n{name} = [{}]; % G or H\n",
                written(rows, " ", ";\n")
            ),
            format!("{name} =\n\n   {}\n\n", written(rows, "   ", "\n   ")),
            format!(
                "import numpy as np\n{name} = np.array([[{}]], dtype=int)",
                written(rows, ", ", "],\n [")
            ),
            format!("[[{}]]", written(rows, " ", "]\n [")),
        ] {
            assert_hamming(spec, &text, "");
        }
    }
    assert_hamming(
        "checks:mine",
        &written(&[H[0], "1001110", H[1], H[2], "0000000"], " ", "\n"),
        "",
    );
}

#[test]
fn an_alist_is_read_in_each_form_and_only_as_checks() {
    for is_padded in [false, true] {
        let plain = alist(&bits(&H), is_padded);
        for text in [
            plain.clone(),
            plain.replace(' ', "\t").replace('\n', "\r\n"),
            format!("# N M\n{}", plain.replace('\n', "\n\n# next\n")),
            format!("Hamming code\n{}", plain.replacen('\n', " % sizes\n", 1)),
        ] {
            assert_hamming("checks:mine", &text, "");
            assert_refused(read("file:mine", &text).0, "mine: ", "checks:mine");
            assert_refused(read("linear:mine", &text).0, "mine: ", "checks:mine");
        }
    }
    let transposed: Vec<Vec<_>> =
        (0..7).map(|at| bits(&H).iter().map(|row| row[at]).collect()).collect();
    assert_hamming("checks:mine", &alist(&transposed, true), "3 checks on 7 bits");
}

#[test]
fn no_damage_to_an_alist_passes() {
    let whole = alist(&bits(&H), false);
    let places = whole.match_indices(char::is_numeric).map(|(at, _)| at);
    // A larger bound on the weights, in the second line, does no harm.
    for at in places.filter(|&at| whole[..at].matches('\n').count() > 1) {
        let (before, after) = (&whole[..at], &whole[at + 1..]);
        assert_refused(read("checks:mine", before).0, "mine, line ", "cut short");
        for other in ["", "0", "1", "3", "9", "x"].into_iter().filter(|&it| it != &whole[at..=at]) {
            let damaged = read("checks:mine", &format!("{before}{other}{after}")).0;
            assert_refused(damaged, "mine, line ", "the alist is damaged");
        }
    }
    assert_refused(read("checks:mine", &format!("{whole}5")).0, "mine", "follows the last list");
    assert_refused(read("checks:mine", "70000 35000\n8 7\n8 8").0, "mine: ", "limits are 65536");
    assert_refused(read("checks:mine", "16 8 64\n2 4\n2 2").0, "mine: ", "GF(q)");
}

fn is_suspected(words: &[Vec<u8>]) -> bool {
    let (code, remarks) = heard(|| code_of_words("mine", words));
    code.is_ok() && remarks.contains("linear:") && remarks.contains("checks:")
}

#[test]
fn a_matrix_as_a_codebook_gets_a_warning() {
    for rows in [
        &G[..],
        &["1101000", "0110100", "0011010", "0001101"],
        &["1110000", "1001100", "0101010", "1101001"],
        &["11111111", "00001111", "00110011", "01010101"],
        &["101010101010", "011001100110", "000111100001", "000000011111"],
        &["10110", "01011"],
    ] {
        assert!(is_suspected(&bits(rows)), "{rows:?}");
    }
    let check =
        |at: usize| (0..64).map(|bit| u8::from([bit / 8, 8 + bit % 8].contains(&at))).collect();
    assert!(is_suspected(&(0..16).map(check).collect::<Vec<_>>()));
    assert!(read("file:mine", "G = [1 1 1 0; 0 1 1 1];").1.contains("named like one"));
    let refusal = read("file:mine", &written(&H, " ", "\n")).0.unwrap_err();
    assert!(refusal.contains("linear:") && refusal.contains("checks:"));
}

#[test]
fn real_codebooks_get_none() {
    for rows in [
        &["1000", "0100", "0010", "0001"][..],
        &["100000", "010000", "001000", "000100"],
        &["11000000", "00110000", "00001100", "00000011"],
        &["11000", "01100", "00110", "00011"],
        &["0011", "1100"],
        &WORDS,
    ] {
        assert!(!is_suspected(&bits(rows)), "{rows:?}");
    }
    for spec in
        ["ckm:2,3", "ckm:2,9", "ckm:3,7", "ckm:3,20", "rlim:1,6,2", "rlim:1,9,3", "rlim:2,20,4"]
    {
        let words: Vec<_> = spec.parse::<Code>().unwrap().words().unwrap().collect();
        assert!(!is_suspected(&words), "{spec}");
    }
    let mut state = 1u64;
    let mut bit = |_| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 63) as u8
    };
    let mut random = |case: usize| -> Vec<Vec<u8>> {
        (0..4 << (case % 2)).map(|_| (0..9 + case % 15).map(&mut bit).collect()).collect()
    };
    let suspected = (0..600).filter(|&case| is_suspected(&random(case))).count();
    assert!(suspected <= 9, "{suspected} of 600 random codebooks");
}

#[test]
fn a_column_of_messages_orders_the_words() {
    let table = |heading: &str, messages: [&str; 4]| {
        let rows = messages
            .iter()
            .zip([0, 1, 3, 2])
            .map(|(message, at)| format!("{message},{}\n", WORDS[at]));
        format!("{heading},codeword\n{}", rows.collect::<String>())
    };
    for text in [
        table("message", ["00", "01", "11", "10"]),
        table("Data bits", ["0", "1", "11", "10"]),
        table("msg", ["0", "1", "3", "2"]),
        table("input", ["1", "2", "4", "3"]),
        table("Nachricht", ["00", "01", "11", "10"]),
        table("index,Gray", ["0,00", "1,01", "2,11", "3,10"]),
        table("m1,m2", ["0,0", "0,1", "1,1", "1,0"]),
    ] {
        let (words, remarks) = read("file:mine", &text);
        assert_eq!(words, Ok(bits(&WORDS)), "{text}");
        assert!(remarks.contains("not in order of message") && !remarks.contains("left out"));
    }
    assert!(read("file:mine", &table("weight", ["0", "3", "3", "2"])).1.contains("\"weight\""));
    let repeated = read("file:mine", &table("message", ["00", "01", "11", "01"])).0;
    assert_refused(repeated, "mine, line 5: ", "repeated");
    assert_refused(
        read("file:mine", &table("index", ["0", "1", "3", "2"])).0,
        "mine, line 4",
        "order",
    );
}
