use mcvd::limits::{CODE_LENGTH, LISTED_WORDS};

use crate::read::{WORDS, assert_lines_refused, assert_refused, saved, words};

/// The words, each written by `row` from its index and its bits joined by `separator`.
fn rows(separator: &str, row: impl Fn(usize, &str) -> String) -> String {
    let join = |word: &str| word.chars().map(String::from).collect::<Vec<_>>().join(separator);
    WORDS.iter().enumerate().map(|(index, word)| row(index, &join(word))).collect()
}

fn lines(separator: &str) -> String {
    rows(separator, |_, bits| format!("{bits}\n"))
}

fn assert_same(text: impl AsRef<[u8]>) {
    let shown = String::from_utf8_lossy(text.as_ref()).into_owned();
    assert_eq!(saved(words, text), Ok(WORDS.map(String::from).to_vec()), "{shown:?}");
}

#[test]
fn any_separator_line_end_and_surroundings_give_the_same_words() {
    for separator in ["", ",", ", ", ";", "\t", " ", "   ", " | "] {
        for line_end in ["\n", "\r\n", "\r", "\n\n"] {
            let table = lines(separator);
            let titled = format!("My code, version 2\n\n% by hand\n{table}# done\n4 words\nEND");
            assert_same(table.replace('\n', line_end));
            assert_same(titled.replace('\n', line_end));
        }
    }
}

#[test]
fn spellings_of_bits_give_the_same_words() {
    let spelt = |separator, zero: &str, one: &str| {
        lines(separator).replace('0', "Z").replace('1', one).replace('Z', zero)
    };
    assert_same(spelt(" ", "0.000000000000000000e+00", "1.000000000000000000e+00"));
    assert_same(spelt(";", "0,0", "1,0"));
    assert_same(spelt(" ", "0,000", "1,000"));
    assert_same(spelt(",", "FALSE", "TRUE"));
    assert_same(spelt(",", "\"0\"", "\"1\""));
    for (before, after) in
        [("\"", "\""), ("'", ""), ("=\"", "\""), ("0b", ""), ("", ",,"), ("", " # ok")]
    {
        assert_same(rows("", |_, bits| format!("{before}{bits}{after}\n")));
    }
    assert_same(WORDS.join(" "));
}

#[test]
fn an_index_the_messages_and_labels_are_no_part_of_the_words() {
    assert_same(rows(",", |index, bits| format!("{},{bits}\n", index + 1)));
    assert_same(rows(",", |index, bits| format!("w{index},{bits}\n")));
    assert_same(format!("n=5 k=2\nMy new code, number 1\n{}", lines(" ")));
    assert_same(format!("0,1,2,3,4\n{}", lines(",")));
    assert_same(format!("d1,d2,p1,p2,p3\n{}", lines(",")));
    assert_same(format!(",0,1,2,3,4\n{}", rows(",", |index, bits| format!("{index},{bits}\n"))));
    let table = rows("", |index, bits| format!("{index:02b},{bits},7\n"));
    assert_same(format!("Message,Code word,weight\n{table}"));
}

#[test]
fn pasted_matrices_give_the_same_words() {
    let list = |separator, open: &str, close: &str, between: &str| {
        let text = rows(separator, |_, bits| format!("{open}{bits}{close}{between}"));
        text.strip_suffix(between).unwrap().to_owned()
    };
    assert_same(format!("C = [{}];", list(" ", "", "", "; ")));
    assert_same(format!("C = [ ... \n{}\n]; % mine", list(", ", "", "", "; ...\n")));
    assert_same(format!("C = logical([\n{}]);\n", list(" ", "  ", " % a word", "\n") + "\n"));
    assert_same(format!("C =\n\n{}", lines("     ")));
    assert_same(rows(" ", |_, bits| format!("{bits};\n")));
    assert_same(format!("[{}]", list(" ", "[", "]", "\n ")));
    assert_same(format!("[{}]", list(",\n", "[\n", "\n]", ",\n")));
    assert_same(list(", ", "[", "]", "\n"));
    assert_same(format!("[{}]", list(", ", "(", ")", ", ")));
    assert_same(format!("words = [{}]", list("", "'", "'", ", ")));
    let nested = list(", ", "[", "]", ",\n    ");
    assert_same(format!("import numpy as np\nC = np.array([{nested}], dtype=np.uint8)\n"));
}

#[test]
fn any_encoding_gives_the_same_words() {
    let text = format!("Größe µ\r\n{}", lines("\t"));
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{text}");
        assert_same(&text);
        assert_same(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_same(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_same(format!("\u{feff}{}", lines("")));
    assert_same(encoding_rs::WINDOWS_1252.encode(&text).0);
    assert_same(encoding_rs::SHIFT_JIS.encode(&format!("符号表\n{}", lines(","))).0);
}

#[test]
fn what_is_wrong_or_unclear_is_refused_with_its_line() {
    assert_lines_refused(
        words,
        &[
            ("title\n\n0,0,1\n0,1\n1,0,0\n1,1,1\n", 4, "ragged"),
            ("0 0 1\r0 1 0\r1 0 0 1\r1 1 1\r", 3, "ragged"),
            ("001\n010\n0100\n111\n", 3, "ragged"),
            ("C = [0 0 1\n0 1];", 2, "ragged"),
            ("# mine\n001\n010\n001\n111\n", 4, "repeats the word of line 2"),
            ("001\n010\n100\n", 3, "power of two"),
            ("0,0,1,1\n0,1,0,1\n1,1,1,0\n", 3, "transpose"),
            ("0101\n", 1, "power of two"),
            ("0\n111\n1001\n11010\n", 1, "leading zeros"),
            ("1.01E+11\n1.11E+11\n", 1, "became a number"),
            ("0,0\n0,1\n1,2\n1,1\n", 3, "not a bit"),
            ("0 0.5\n1 1\n", 1, "not a bit"),
            ("O01\n010\n011\n100\n101\n", 1, "\"O01\""),
            ("00\n01\nsecond code\n10\n11\n", 3, "among the rows"),
            ("b1,b2,b3\n0,1,\n1,0,\n", 2, "b3 is empty"),
            ("0,,1\n1,,0\n", 1, "empty column"),
            ("00,001\n01,010\n10,100\n11,111\n", 1, "several bits"),
            ("index,word\n0,001\n2,010\n1,100\n3,111\n", 3, "out of order"),
            ("[[0 0]\n ...\n [1 1]]", 2, "left out"),
            ("C = [0 0; 0 1]';", 1, "may change it"),
            ("A = [0 0; 0 1];\nB = [1 0; 1 1];", 2, "one matrix"),
            ("C = [0 0;\n0 1", 1, "never closes"),
        ],
    );
    assert_refused(saved(words, "b1,b10,b2\n0,0,1\n1,1,0\n"), "mine: ", "b10 follows b1");
    let with_messages = "m1,c1,c2\n0,0,1\n1,1,0\n";
    assert_refused(saved(words, with_messages), "mine: ", "message bits and code bits");
    assert_refused(saved(words, "word\n"), "mine: ", "no numbers");
    assert_refused(saved(words, ""), "mine: ", "no numbers");
}

#[test]
fn the_limits_on_length_and_size_are_named() {
    let two_words = |length| format!("{}\n{}\n", "0".repeat(length), "1".repeat(length));
    assert_eq!(saved(words, two_words(CODE_LENGTH)).unwrap()[1].len(), CODE_LENGTH);
    assert_refused(saved(words, two_words(CODE_LENGTH + 1)), "mine, line 1: ", "4096");
    assert_refused(saved(words, "1\n".repeat(2 * LISTED_WORDS)), "mine: ", "1048576 words");
}
