use crate::run::{bytes, mcvd, text};

#[test]
fn the_papers_example_is_encoded_and_an_error_in_it_corrected() {
    assert_eq!(text("encode ckm:3,4 011"), "01010010\n");
    assert_eq!(text("decode ckm:3,4 01010011"), "011\n");
    assert_eq!(text("decode ckm:3,4 11010010 --decoder nearest"), "011\n");
}

#[test]
fn standard_input_may_hold_any_white_space() {
    let words = bytes(mcvd("encode repetition:3").write_stdin(" 1\r\n0\t1\n"));
    assert_eq!(words, b"111\n000\n111\n");
}

#[test]
fn any_file_makes_the_round_trip() {
    let every_byte: Vec<u8> = (0..=255).cycle().take(20_000).collect();
    let files = [&[][..], &[0], &[0x80, 0, 0], &[0xff; 5], &every_byte];
    let codes = ["uncoded", "ckm:3,4", "ckm:8,9", "ckm:100,101"];
    for code in codes.into_iter().chain(["socc:2,1,6", "isi-free:4,2,1"]) {
        for file in files {
            let words = bytes(mcvd(&format!("encode {code} --bytes")).write_stdin(file));
            let back = bytes(mcvd(&format!("decode {code} --bytes")).write_stdin(words));
            assert!(back == file, "{code}, {} bytes", file.len());
        }
    }
}
