//! Rows as MATLAB's `.mat` of version 5 (MathWorks' "MAT-File Format"): a variable for each field.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use super::records::LETTER_BYTES;
use super::words::Shape;

/// MATLAB loads no variable of 2 GiB from this format.
const MOST_DATA_BYTES: u64 = (1 << 31) - 256;

const INT8: u32 = 1;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const DOUBLE: u32 = 9;
const MATRIX: u32 = 14;
const UTF8: u32 = 16;
const CHAR_CLASS: u32 = 4;
const DOUBLE_CLASS: u32 = 6;

pub(super) fn most_rows(shape: Shape) -> u64 {
    MOST_DATA_BYTES / shape.letters().max(size_of::<f64>()) as u64
}

/// A file with room for all rows. It stores them column by column.
pub(super) struct Columns {
    shape: Shape,
    rows: u64,
    written: u64,
    /// Where each variable's data starts.
    starts: Vec<u64>,
}

impl Columns {
    pub fn lay_out(file: &mut File, shape: Shape, rows: u64) -> io::Result<Self> {
        let title = format!("MATLAB 5.0 MAT-file, written by mcvd {}", mcvd::VERSION);
        file.write_all(&[format!("{title:116}").as_bytes(), &[0; 8], b"\x00\x01IM"].concat())?;
        let numbers = shape.fields().iter().map(|field| (field.name, DOUBLE_CLASS, DOUBLE, 1, 8));
        let text = shape.is_coded.then_some(("message", CHAR_CLASS, UTF8, shape.letters(), 1));
        let mut starts = Vec::new();
        for (name, class, data_type, columns, size) in numbers.chain(text) {
            let (rows, columns) = (rows as u32, columns as u32);
            let bytes = rows * columns * size;
            let heading = [
                words(&[UINT32, 8, class, 0, INT32, 8, rows, columns, INT8, name.len() as u32]),
                format!("{name:\0<8}").into_bytes(),
                words(&[data_type, bytes]),
            ]
            .concat();
            let padded = bytes.next_multiple_of(8);
            file.write_all(&[words(&[MATRIX, heading.len() as u32 + padded]), heading].concat())?;
            starts.push(file.stream_position()?);
            file.seek(SeekFrom::Current(padded.into()))?;
        }
        let end = file.stream_position()?;
        file.set_len(end)?;
        Ok(Self { shape, rows, written: 0, starts })
    }

    /// Puts the next records in their places.
    pub fn write(&mut self, file: &mut File, records: &[u8]) -> io::Result<()> {
        let records = records.chunks_exact(self.shape.record_bytes());
        let mut put = |at: u64, bytes: &[u8]| {
            file.seek(SeekFrom::Start(at))?;
            file.write_all(bytes)
        };
        let mut offset = 0;
        for (field, start) in self.shape.fields().iter().zip(&self.starts) {
            let numbers = records.clone().map(|record| field.read(&record[offset..]).to_le_bytes());
            put(start + 8 * self.written, numbers.collect::<Vec<_>>().as_flattened())?;
            offset += field.size;
        }
        for letter in 0..self.shape.letters() {
            let start = self.starts[self.starts.len() - 1] + letter as u64 * self.rows;
            let digits = records.clone().map(|it| it[offset + LETTER_BYTES * letter].max(b' '));
            put(start + self.written, &digits.collect::<Vec<_>>())?;
        }
        self.written += records.len() as u64;
        Ok(())
    }
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}
