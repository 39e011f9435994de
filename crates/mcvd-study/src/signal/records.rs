//! Rows as records of one size, which is how NumPy's `.npy` holds them (`numpy.lib.format`).

use std::io::{self, Write};

use super::words::{Shape, Words};

/// NumPy stores text as UTF-32.
pub(super) const LETTER_BYTES: usize = 4;

/// A number in a record.
pub(super) struct Field {
    pub name: &'static str,
    numpy_type: &'static str,
    pub size: usize,
}

/// The message follows these. Integers are signed, so that 2·bit − 1 does not wrap.
const FIELDS: [Field; 4] = [
    Field { name: "bit", numpy_type: "|i1", size: 1 },
    Field { name: "count", numpy_type: "<f8", size: 8 },
    Field { name: "word", numpy_type: "<i8", size: 8 },
    Field { name: "position", numpy_type: "<i4", size: 4 },
];

impl Field {
    /// The number that `bytes` open with.
    pub fn read(&self, bytes: &[u8]) -> f64 {
        let mut padded = [0; 8];
        padded[..self.size].copy_from_slice(&bytes[..self.size]);
        match self.numpy_type {
            "<f8" => f64::from_le_bytes(padded),
            _ => u64::from_le_bytes(padded) as f64,
        }
    }
}

impl Shape {
    pub fn fields(self) -> &'static [Field] {
        &FIELDS[..if self.is_coded { 4 } else { 2 }]
    }

    /// Of the message in a record.
    pub fn letters(self) -> usize {
        if self.is_coded { self.message_bits } else { 0 }
    }

    pub fn record_bytes(self) -> usize {
        self.fields().iter().map(|field| field.size).sum::<usize>() + LETTER_BYTES * self.letters()
    }
}

pub(super) fn write(words: &Words, shape: Shape, out: &mut impl Write) -> io::Result<()> {
    let (mut record, size) = (Vec::new(), shape.record_bytes());
    words.each_row(shape, |row| {
        record.clear();
        record.push(row.bit);
        record.extend_from_slice(&row.count.to_le_bytes());
        if shape.is_coded {
            record.extend_from_slice(&row.word.to_le_bytes());
            record.extend_from_slice(&(row.position as u32).to_le_bytes());
            for digit in row.message.bytes() {
                record.extend_from_slice(&u32::from(digit).to_le_bytes());
            }
        }
        record.resize(size, 0);
        out.write_all(&record)
    })
}

pub(super) fn npy_header(shape: Shape, rows: u64) -> Vec<u8> {
    const OPENING: &[u8] = b"\x93NUMPY\x01\x00";
    let numbers = shape.fields().iter().map(|it| format!("('{}', '{}')", it.name, it.numpy_type));
    let message = shape.is_coded.then(|| format!("('message', '<U{}')", shape.letters()));
    let fields = numbers.chain(message).collect::<Vec<_>>().join(", ");
    let text = format!("{{'descr': [{fields}], 'fortran_order': False, 'shape': ({rows},), }}");
    // With its length and its line end, the header fills a multiple of 64 bytes.
    let width = (OPENING.len() + 3 + text.len()).next_multiple_of(64) - OPENING.len() - 3;
    [OPENING, &(width as u16 + 1).to_le_bytes(), format!("{text:width$}\n").as_bytes()].concat()
}
