//! A text of any length, cut at the ends of lines.

use std::io::{Cursor, Read};

use crate::reader::fault::{Fault, MOST_TEXT_BYTES, Reading};
use crate::reader::file::unreadable;
use crate::reader::text::encoding::decode;

/// Even, so that no character of UTF-16 is halved.
const PIECE_BYTES: usize = 1 << 20;

pub(super) struct Pieces {
    input: Box<dyn Read>,
    /// Read, and not yet handed out.
    held: Vec<u8>,
    has_ended: bool,
    is_utf16: bool,
}

impl Pieces {
    pub fn new(input: Box<dyn Read>) -> Reading<Self> {
        let mut pieces = Self { input, held: Vec::new(), has_ended: false, is_utf16: false };
        pieces.fill()?;
        pieces.is_utf16 = pieces.held.contains(&0);
        Ok(pieces)
    }

    /// The first bytes, until a piece is taken.
    pub fn opening(&self) -> &[u8] {
        &self.held
    }

    pub fn into_reader(self) -> impl Read {
        Cursor::new(self.held).chain(self.input)
    }

    pub fn are_used_up(&self) -> bool {
        self.has_ended && self.held.is_empty()
    }

    /// Whole lines, each of which ends in `\n` unless it is the text's last.
    pub fn next_text(&mut self) -> Reading<String> {
        let mut searched = 0;
        let end = loop {
            if self.has_ended {
                break self.held.len();
            }
            if let Some(end) = b"\n\r".iter().find_map(|&mark| self.after_last(mark, searched)) {
                break end;
            }
            searched = self.held.len();
            self.fill()?;
        };
        let rest = self.held.split_off(end);
        let piece = std::mem::replace(&mut self.held, rest);
        self.fill()?;
        decode(piece)
    }

    /// `text` with all that follows it.
    pub fn joined_to(mut self, mut text: String) -> Reading<String> {
        while !self.are_used_up() {
            text += &self.next_text()?;
            if text.len() > MOST_TEXT_BYTES {
                return Err(too_long());
            }
        }
        Ok(text)
    }

    fn after_last(&self, mark: u8, from: usize) -> Option<usize> {
        let bytes = &self.held[from..];
        let end = if self.is_utf16 {
            let is_mark = |pair: &[u8; 2]| [[mark, 0], [0, mark]].contains(pair);
            2 * (bytes.as_chunks().0.iter().rposition(is_mark)? + 1)
        } else {
            bytes.iter().rposition(|&byte| byte == mark)? + 1
        };
        Some(from + end)
    }

    fn fill(&mut self) -> Reading<()> {
        if self.held.len() > MOST_TEXT_BYTES {
            return Err(too_long());
        }
        if !self.has_ended {
            let mut piece = self.input.by_ref().take(PIECE_BYTES as u64);
            self.has_ended = piece.read_to_end(&mut self.held).map_err(unreadable)? < PIECE_BYTES;
        }
        Ok(())
    }
}

fn too_long() -> Fault {
    Fault::new("it is past the limit of 512 MiB for text that is read whole; write a count a line")
}
