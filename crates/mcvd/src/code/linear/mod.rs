//! A linear block code that is given by its generator matrix or by its parity checks.

mod cosets;
pub(super) mod echelon;
mod matrix;
mod nearest;
mod walsh;

use self::echelon::Echelon;
use self::matrix::Matrix;
use self::nearest::Nearest;
use super::codebook::Codebook;
use super::packed;
use super::scheme::{DecoderMemory, Scheme, Structure};
use crate::bits::{Bits, PIECE};
use crate::error::{Result, refuse, require};
use crate::key::Digest;
use crate::limits::LINEAR_BITS;

const MOST_ROWS_NAMED: usize = 8;

pub(super) struct Linear {
    length: usize,
    message_bits: usize,
    generator: Matrix,
    decoder: Nearest,
    distance: usize,
}

impl Linear {
    pub fn from_generator(name: &str, rows: &[Vec<u8>]) -> Result<Self> {
        let length = packed::common_length(name, "row", rows)?;
        require!(
            rows.len() <= length,
            "{name} has {} rows of {length} bits, so it lacks full rank; a generator has a row for \
             each message bit, so transpose it if its columns are those, or give a list of words as file:",
            rows.len()
        );
        let rows: Vec<_> = rows.iter().map(|row| packed::pack(row).collect()).collect();
        Self::new(name, &rows, length)
    }

    /// The positions that are no pivot can carry a message, and with each pivot taken as far right
    /// as it can be, they are the leftmost that can.
    pub fn from_checks(name: &str, rows: &[Vec<u8>]) -> Result<Self> {
        let length = packed::common_length(name, "row", rows)?;
        let last_one = |row: &[u64]| {
            let index = row.iter().rposition(|&piece| piece != 0)?;
            Some(index * PIECE + row[index].ilog2() as usize)
        };
        let mut checks = Echelon::default();
        for row in rows {
            checks.insert(packed::pack(row).collect(), last_one);
        }
        require!(
            checks.rank() < length,
            "{name} has {length} independent checks on {length} bits, which leaves no message bit; \
             give one check a row, and transpose the matrix if its columns are the checks"
        );
        let word = |position: usize| {
            let mut word = packed::zeros(length);
            let failing = checks.rows.iter().filter(|(_, check)| packed::bit(check, position));
            failing.for_each(|(pivot, _)| packed::flip(&mut word, *pivot));
            packed::flip(&mut word, position);
            word
        };
        let rows: Vec<_> = checks.free_positions(length).into_iter().map(word).collect();
        Self::new(name, &rows, length)
    }

    fn new(name: &str, rows: &[Vec<u64>], length: usize) -> Result<Self> {
        let message_bits = rows.len();
        let reduced = reduce(name, rows)?;
        require!(
            Nearest::reaches(length, message_bits),
            "{name} has {message_bits} message bits and {} checks; it is decoded to the nearest word, \
             so one of the two must be within the limit of {LINEAR_BITS}",
            length - message_bits
        );
        let decoder = Nearest::new(rows, &reduced, length);
        let (generator, distance) = (Matrix::new(rows), decoder.distance());
        Ok(Self { length, message_bits, generator, decoder, distance })
    }

    /// Depends on the generator alone.
    pub fn digest(&self) -> Digest {
        let start = Digest::new().with_text("linear:").with(self.length as u64);
        self.generator.rows().flatten().copied().fold(start, Digest::with)
    }
}

/// [G | I] in reduced form, with I from a new piece on. A row that G's part loses shows in I's
/// part which rows sum to zero.
fn reduce(name: &str, generator: &[Vec<u64>]) -> Result<Echelon> {
    let (width, mut reduced) = (generator[0].len(), Echelon::default());
    for (index, row) in generator.iter().enumerate() {
        let mut unit = packed::zeros(generator.len());
        packed::flip(&mut unit, index);
        let first_one = |row: &[u64]| packed::ones(&row[..width]).next();
        let Some(lost) = reduced.insert([&row[..], &unit].concat(), first_one) else { continue };
        let others = packed::ones(&lost[width..]).filter(|&other| other != index);
        let others: Vec<_> = others.map(|other| (other + 1).to_string()).collect();
        let is = match &others[..] {
            [] => "all zeros".to_owned(),
            [other] => format!("the same as row {other}"),
            many if many.len() > MOST_ROWS_NAMED => format!("the sum of {} rows", many.len()),
            few => format!("the sum of rows {}", few.join(", ")),
        };
        refuse!(
            "{name} lacks full rank: row {} is {is}, so two messages would share a word; leave that \
             row out, or give parity checks as checks: and a list of words as file:",
            index + 1
        );
    }
    Ok(reduced)
}

impl Scheme for Linear {
    fn length(&self) -> usize {
        self.length
    }

    fn message_bits(&self) -> usize {
        self.message_bits
    }

    fn distance(&self) -> usize {
        self.distance
    }

    /// A sum of one or more random bits is 1 half of the time.
    fn densities(&self) -> Vec<f64> {
        let mut used = packed::zeros(self.length);
        for row in self.generator.rows() {
            used.iter_mut().zip(row).for_each(|(used, piece)| *used |= piece);
        }
        (0..self.length).map(|at| if packed::bit(&used, at) { 0.5 } else { 0.0 }).collect()
    }

    fn structure(&self) -> Structure {
        Structure::Linear
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        if self.length <= PIECE {
            sent.push(self.generator.first_piece(messages, at), self.length);
        } else {
            packed::append(&self.generator.product(messages, at), self.length, sent);
        }
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        self.decoder.decode(received, at, messages);
    }

    fn decodes_to_nearest(&self) -> bool {
        self.decoder.prefers_low_messages()
    }

    fn generator(&self) -> Option<Vec<Vec<u8>>> {
        let bits = |row| (0..self.length).map(|at| u8::from(packed::bit(row, at))).collect();
        Some(self.generator.rows().map(bits).collect())
    }

    fn search_work(&self) -> f64 {
        self.decoder.work()
    }

    fn decoding_table(&self) -> Option<Vec<u16>> {
        Codebook::of(self, None).decoding_table()
    }
}
