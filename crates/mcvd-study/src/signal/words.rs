//! Words as they were sent, and the rows that they make.

use mcvd::Code;

/// Stands for each bit of the message of a word that is not of the code.
pub(super) const UNKNOWN: u8 = 2;

/// Whole words, with the count in each of their slots.
#[derive(Default)]
pub struct Words {
    /// The sent bits.
    pub bits: Vec<u8>,
    /// One for each bit.
    pub counts: Vec<f64>,
    /// The bits of each word's message.
    pub messages: Vec<u8>,
    /// How many words came before.
    pub(super) earlier: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub length: usize,
    pub message_bits: usize,
    /// Whether a code was named, so that a row has a word, a position and a message.
    pub is_coded: bool,
}

impl Shape {
    pub fn of(code: &Code, is_coded: bool) -> Self {
        Self { length: code.length(), message_bits: code.message_bits(), is_coded }
    }
}

/// One slot. Words and positions count from 1.
pub(super) struct Row<'a> {
    pub bit: u8,
    pub count: f64,
    pub word: u64,
    pub position: usize,
    /// As digits. It is empty if the word is not of the code.
    pub message: &'a str,
}

impl Words {
    pub(super) fn each_row<E>(
        &self,
        Shape { length, message_bits, .. }: Shape,
        mut take: impl FnMut(Row) -> Result<(), E>,
    ) -> Result<(), E> {
        let words = self.bits.chunks(length).zip(self.counts.chunks(length));
        let mut message = String::new();
        for (word, ((bits, counts), digits)) in
            (self.earlier + 1..).zip(words.zip(self.messages.chunks(message_bits)))
        {
            message.clear();
            let known = digits.iter().filter(|&&bit| bit != UNKNOWN);
            message.extend(known.map(|bit| char::from(b'0' + bit)));
            for (position, (&bit, &count)) in (1..).zip(bits.iter().zip(counts)) {
                take(Row { bit, count, word, position, message: &message })?;
            }
        }
        Ok(())
    }
}
