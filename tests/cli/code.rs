use serde_json::json;

use crate::run::{csv_rows, number, rows, text};

/// Table I of the paper, from message 000 up.
const TABLE_ONE: [&str; 8] = [
    "00010011", "00110101", "01011001", "01100010", "10000100", "10101000", "11010000", "11100001",
];

#[test]
fn words_come_in_message_order_in_every_format() {
    let arguments = "code ckm:3,4,plain --words";
    assert_eq!(rows(arguments)[0]["words"], json!(TABLE_ONE));
    let csv = csv_rows(&text(&format!("{arguments} --format csv")));
    assert_eq!(csv[0]["words"], TABLE_ONE.join(" "));
    assert!(text(arguments).ends_with("110      11010000\n111      11100001\n"));
}

#[test]
fn a_code_too_big_to_list_has_its_parameters() {
    let code = &rows("code ckm:1000,1001")[0];
    assert_eq!(code["length"], 2002);
    assert_eq!(code["message_bits"], 1000);
    assert_eq!(code["distance"], 3);
    assert_eq!(code["largest_parity_weight"], 500);
    assert_eq!(code["densities"].as_array().unwrap().len(), 2002);
}

#[test]
fn every_family_has_an_example_that_works() {
    let families = rows("code");
    assert!(families.len() >= 6);
    for family in families {
        let code = &rows(&format!("code {}", family["example"].as_str().unwrap()))[0];
        assert!(number(code, "length") >= number(code, "message_bits"));
    }
}

#[test]
fn a_rate_lists_its_codes() {
    let codes = rows("code --rate 1/5");
    let has = |length: u64, bits: u64| {
        let mut codes = codes.iter();
        codes.any(|code| code["length"] == length && code["message_bits"] == bits)
    };
    assert!(has(30, 6) && has(35, 7));
    for code in &codes {
        assert_eq!(number(code, "length"), 5.0 * number(code, "message_bits"));
        assert!(number(code, "isi_word") <= number(code, "isi_stream"));
    }
    assert_eq!(rows("code --rate 0.02"), rows("code --rate 1/50"));
}
