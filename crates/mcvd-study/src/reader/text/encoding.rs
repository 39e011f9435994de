//! From bytes to text whose lines end in `\n`.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{CoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::reader::fault::{Fault, MOST_CELLS, MOST_TEXT_BYTES, Reading};

/// Enough to tell an encoding by.
const SAMPLE_BYTES: usize = 1 << 16;

pub(in crate::reader) fn decode(bytes: Vec<u8>) -> Reading<String> {
    if bytes.len() > MOST_TEXT_BYTES {
        return Err(too_long());
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let mut text = match marked.or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) if encoding != UTF_8 && bytes.len() % 2 == 1 => {
            return Err(Fault::damaged("its UTF-16 ends in half a character"));
        }
        Some(encoding) => transcode(bytes, encoding)?,
        None => String::from_utf8(bytes).or_else(|error| {
            // Digits are the same in every code page, so a wrong guess can spoil only a heading.
            let rest = &error.as_bytes()[error.utf8_error().valid_up_to()..];
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(&rest[..rest.len().min(SAMPLE_BYTES)], false);
            transcode(error.into_bytes(), detector.guess(None, Utf8Detection::Deny))
        })?,
    };
    if text.contains('\0') {
        return Err(Fault::new(
            "it has zero bytes, so it is no text, and it is no .xlsx, .npy or .mat; save it as one \
             of these",
        ));
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if text.contains('\r') || !text.is_ascii() {
        text = with_plain_line_ends(text);
    }
    // Empty lines take no room, but each pass over the text would spend time on them.
    if text.len() > MOST_CELLS && text.bytes().filter(|&byte| byte == b'\n').count() > MOST_CELLS {
        return Err(Fault::new(format!("the file is past the limit of {MOST_CELLS} lines")));
    }
    Ok(text)
}

fn too_long() -> Fault {
    Fault::new("the file is past the limit of 512 MiB for a text; keep a part of it")
}

/// In pieces, since room for the worst case would be three times the file.
fn transcode(bytes: Vec<u8>, encoding: &'static Encoding) -> Reading<String> {
    let mut decoder = encoding.new_decoder();
    let (mut text, mut piece) = (String::new(), String::with_capacity(SAMPLE_BYTES));
    let mut rest = &bytes[..];
    loop {
        piece.clear();
        let (result, read, _) = decoder.decode_to_string(rest, &mut piece, true);
        rest = &rest[read..];
        if text.len() + piece.len() > MOST_TEXT_BYTES {
            return Err(too_long());
        }
        text.reserve_exact((text.len() + piece.len()).next_power_of_two() - text.len());
        text.push_str(&piece);
        if result == CoderResult::InputEmpty {
            return Ok(text);
        }
    }
}

/// In place, to spare the memory of a copy.
fn with_plain_line_ends(text: String) -> String {
    let mut bytes = text.into_bytes();
    let (mut read, mut written) = (0, 0);
    while read < bytes.len() {
        let (byte, length) = match bytes[read..] {
            // The last two are U+2028 and U+2029, and U+0085 is below.
            [b'\r', b'\r', b'\n', ..] | [0xe2, 0x80, 0xa8 | 0xa9, ..] => (b'\n', 3),
            [b'\r', b'\n', ..] | [0xc2, 0x85, ..] => (b'\n', 2),
            [b'\r', ..] => (b'\n', 1),
            _ => (bytes[read], 1),
        };
        bytes[written] = byte;
        (read, written) = (read + length, written + 1);
    }
    bytes.truncate(written);
    String::from_utf8(bytes).expect("whole characters were replaced")
}

/// A serial line gives a few zero bytes as a board starts, and a card that lost power ends in them.
/// They become a character that spoils its line, and no other.
pub(super) fn mark_line_noise(bytes: &mut Vec<u8>) {
    if Encoding::for_bom(bytes).is_some() || unmarked_utf16(bytes).is_some() || !bytes.contains(&0)
    {
        return;
    }
    let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    if 100 * bytes[..length].iter().filter(|&&byte| byte < b'\t').count() < length {
        bytes.truncate(length);
        bytes.iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b'?');
    }
}

/// In UTF-16, every other byte of a digit is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>().0;
    let mostly_zero = |side: usize| {
        2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly_zero(side)).map(|it| it.1)
}
