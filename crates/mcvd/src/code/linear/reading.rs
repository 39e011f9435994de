//! From a word of a linear code back to its message.

use super::checks::Checks;
use super::echelon::Echelon;
use super::matrix::Matrix;
use crate::bits::{Bits, PIECE};
use crate::code::packed;
use crate::error::{Result, refuse};

const MOST_ROWS_NAMED: usize = 8;

pub(super) struct Reading {
    /// An information set: a word's bits there tell all others.
    pub positions: Vec<usize>,
    /// From those bits to the message, unless they are the message.
    inverse: Option<Matrix>,
}

impl Reading {
    pub fn systematic(positions: Vec<usize>) -> Self {
        Self { positions, inverse: None }
    }

    /// `reduced` is [G | I] in reduced form: [R | T], with R = T·G. A codeword is the sum of the
    /// rows of R at whose pivots it has a 1. So its message is the sum of those rows of T, and each
    /// other position gives a check.
    pub fn of_generator(reduced: &Echelon, length: usize) -> (Self, Checks) {
        let (free, width) = (reduced.free_positions(length), length.div_ceil(PIECE));
        let mut rows = vec![Vec::new(); length];
        for (pivot, row) in &reduced.rows {
            packed::ones(&row[..width]).for_each(|at| rows[at].push(*pivot as u32));
        }
        let check = |position: usize| {
            let mut row = std::mem::take(&mut rows[position]);
            row.push(position as u32);
            row.sort_unstable();
            row
        };
        let checks = Checks { length, rows: free.into_iter().map(check).collect() };
        let (positions, inverse): (_, Vec<_>) =
            reduced.rows.iter().map(|(pivot, row)| (*pivot, row[width..].to_vec())).unzip();
        let is_unit = |(index, row): (usize, &Vec<u64>)| packed::ones(row).eq([index]);
        let is_systematic = inverse.iter().enumerate().all(is_unit);
        (Self { positions, inverse: (!is_systematic).then(|| Matrix::new(&inverse)) }, checks)
    }

    /// Appends the message of the word that has these bits.
    #[inline]
    pub fn read(&self, bit: impl Fn(usize) -> bool, messages: &mut Bits) {
        let gather = |bits: &mut Bits| {
            for positions in self.positions.chunks(PIECE) {
                let piece =
                    positions.iter().rev().fold(0, |sum, &at| sum << 1 | u64::from(bit(at)));
                bits.push(piece, positions.len());
            }
        };
        let Some(inverse) = &self.inverse else { return gather(messages) };
        let mut chosen = Bits::default();
        gather(&mut chosen);
        inverse.with_product(&chosen, 0, |sum| packed::append(sum, self.positions.len(), messages));
    }
}

/// [G | I] in reduced form, with I from a new piece on. A row that G's part loses shows in I's
/// part which rows sum to zero.
pub(super) fn reduce(name: &str, generator: &[Vec<u64>]) -> Result<Echelon> {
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
