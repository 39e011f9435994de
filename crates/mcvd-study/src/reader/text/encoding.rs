//! From bytes to text whose lines end in `\n`.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::reader::fault::{Fault, Reading};

/// Enough to tell an encoding by.
const SAMPLE_BYTES: usize = 1 << 16;

pub(in crate::reader) fn decode(bytes: Vec<u8>) -> Reading<String> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let mut text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 && bytes.len() % 2 == 1 => {
            return Err(Fault::damaged("its UTF-16 ends in half a character"));
        }
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            // Digits are the same in every code page, so a wrong guess can spoil only a heading.
            let rest = &error.as_bytes()[error.utf8_error().valid_up_to()..];
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(&rest[..rest.len().min(SAMPLE_BYTES)], false);
            detector.guess(None, Utf8Detection::Deny).decode(error.as_bytes()).0.into_owned()
        }),
    };
    if text.contains('\0') {
        return Err(Fault::new(
            "it has zero bytes, so it is no text, and it is no .xlsx, .npy or .mat of version 5 \
             to 7; save it as one of these",
        ));
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        text = text.replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n");
    }
    Ok(text)
}

/// In UTF-16, every other byte of a digit is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>().0;
    let mostly_zero = |side: usize| {
        2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly_zero(side)).map(|it| it.1)
}
