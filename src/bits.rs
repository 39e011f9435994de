//! Bits as text, and bytes as bits.
//!
//! A file becomes its bits, highest first, then a 1, then as many 0s as fill the last
//! message. The last 1 thus marks the end, whatever the file and the message length.

use crate::failure::{Failure, Result};

/// Reads 0s and 1s and skips white space, keeping count for its error message.
#[derive(Default)]
pub struct BitReader {
    bytes_read: u64,
}

impl BitReader {
    pub fn read(&mut self, text: &[u8]) -> Result<Vec<u8>> {
        let mut bits = Vec::with_capacity(text.len());
        for (index, &byte) in text.iter().enumerate() {
            self.bytes_read += 1;
            match byte {
                b'0' | b'1' => bits.push(byte - b'0'),
                _ if byte.is_ascii_whitespace() => {}
                _ => {
                    let rest = String::from_utf8_lossy(&text[index..]);
                    return Err(Failure::Input(format!(
                        "{:?} at position {} is not a bit; write only 0, 1 and white space",
                        rest.chars().next().unwrap_or_default(),
                        self.bytes_read
                    )));
                }
            }
        }
        Ok(bits)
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
