//! Bits as text, and bytes as bits.
//!
//! A file becomes its bits, highest first, then a 1, then as many 0s as fill the last
//! message. The last 1 thus marks the end, whatever the file and the message length.

use crate::failure::{Failure, Result};

const UTF8_MARK: &[u8] = &[0xef, 0xbb, 0xbf];
const UTF16_MARKS: [&[u8]; 2] = [&[0xff, 0xfe], &[0xfe, 0xff]];

/// Reads 0s and 1s and skips white space, keeping count for its error message.
///
/// The text comes in pieces of any size. It may open with a byte-order mark, and it may be UTF-16,
/// as Windows PowerShell writes it: every other byte is then zero.
#[derive(Default)]
pub struct BitReader {
    bytes_read: u64,
    /// The bytes so far, while they are a mark or the start of one.
    mark: Vec<u8>,
    /// In UTF-16, the parity of the offsets that hold the zeros.
    zeros_at: Option<u64>,
}

impl BitReader {
    pub fn read(&mut self, text: &[u8]) -> Result<Vec<u8>> {
        let mut bits = Vec::with_capacity(text.len());
        for (index, &byte) in text.iter().enumerate() {
            let offset = self.bytes_read;
            self.bytes_read += 1;
            if offset < 3 && self.is_of_the_encoding(offset, byte, text.get(index + 1)) {
                continue;
            }
            match (byte, self.zeros_at == Some(offset % 2)) {
                (0, true) => {}
                (b'0' | b'1', false) => bits.push(byte - b'0'),
                (_, false) if byte.is_ascii_whitespace() => {}
                _ => return Err(self.refusal(offset, &text[index..])),
            }
        }
        Ok(bits)
    }

    /// Whether one of the first bytes belongs to a mark, or shows UTF-16 without one.
    fn is_of_the_encoding(&mut self, offset: u64, byte: u8, next: Option<&u8>) -> bool {
        let so_far = [&self.mark[..], &[byte]].concat();
        // A letter such as a full-width digit opens as the mark of UTF-8 does.
        let ahead = [&so_far[..], next.map_or(&[], std::slice::from_ref)].concat();
        let fits = |mark: &[u8]| mark == so_far || mark.starts_with(&ahead);
        if self.mark.len() as u64 == offset
            && (fits(UTF8_MARK) || UTF16_MARKS.into_iter().any(fits))
        {
            self.zeros_at =
                UTF16_MARKS.iter().position(|&mark| mark == so_far).map(|big| 1 - big as u64);
            self.mark = so_far;
            return true;
        }
        if byte == 0 && offset < 2 && self.mark.is_empty() {
            self.zeros_at.get_or_insert(offset);
        }
        false
    }

    fn refusal(&self, offset: u64, rest: &[u8]) -> Failure {
        let width = if self.zeros_at.is_some() { 2 } else { 1 };
        let place = (offset - self.mark.len() as u64) / width + 1;
        let letter = match String::from_utf8_lossy(rest).chars().next() {
            Some(letter)
                if width == 1 || (letter.is_ascii() && self.zeros_at != Some(offset % 2)) =>
            {
                format!("{letter:?}")
            }
            _ => "the character".to_owned(),
        };
        Failure::Input(format!(
            "{letter} at position {place} is not a bit; write only 0, 1 and white space"
        ))
    }
}

/// Takes the whole lines of `width` bits out of `bits`, as text.
pub fn take_lines(bits: &mut Vec<u8>, width: usize) -> Vec<u8> {
    let mut text = Vec::new();
    for line in bits.chunks_exact(width) {
        text.extend(line.iter().map(|bit| b'0' + bit));
        text.push(b'\n');
    }
    bits.drain(..bits.len() - bits.len() % width);
    text
}

pub fn bits_of(bytes: &[u8]) -> Vec<u8> {
    let bits = |&byte: &u8| (0..8).rev().map(move |place| byte >> place & 1);
    bytes.iter().flat_map(bits).collect()
}

/// What follows a file of `bits_sent` bits.
pub fn end_mark(bits_sent: u64, message_bits: usize) -> Vec<u8> {
    let mut mark = vec![0; message_bits - (bits_sent % message_bits as u64) as usize];
    mark[0] = 1;
    mark
}

/// Takes the whole bytes out of `bits`, but leaves the last message: it may hold the end mark.
pub fn take_bytes(bits: &mut Vec<u8>, message_bits: usize) -> Vec<u8> {
    let length = bits.len().saturating_sub(message_bits) / 8 * 8;
    let bytes = bytes_of(&bits[..length]);
    bits.drain(..length);
    bytes
}

/// The bytes before the end mark.
pub fn last_bytes(bits: &[u8], message_bits: usize) -> Result<Vec<u8>> {
    match bits.iter().rposition(|&bit| bit == 1) {
        Some(end) if end % 8 == 0 && bits.len() - end <= message_bits => Ok(bytes_of(&bits[..end])),
        _ => Err(Failure::Input(
            "the last word holds no end mark after a whole byte; the input is cut short or \
             damaged, or did not come from encode --bytes with this code"
                .to_owned(),
        )),
    }
}

fn bytes_of(bits: &[u8]) -> Vec<u8> {
    let byte = |bits: &[u8]| bits.iter().fold(0, |byte, bit| byte << 1 | bit);
    bits.chunks_exact(8).map(byte).collect()
}
