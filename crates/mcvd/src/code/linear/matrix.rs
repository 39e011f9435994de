//! A matrix over GF(2) that multiplies a row vector four bits at a time, by table.

use crate::bits::{Bits, PIECE};
use crate::code::packed;

/// Rows whose sums make one table. It divides [`PIECE`].
const GROUP: usize = 4;
const SUMS: usize = 1 << GROUP;

/// A product of more pieces is made on the heap.
const STACKED_PIECES: usize = 32;

pub(super) struct Matrix {
    height: usize,
    /// Pieces in a row.
    width: usize,
    /// By group of rows, then by the choice among them: their sum.
    sums: Vec<u64>,
}

impl Matrix {
    /// At least one row, each of the same number of pieces, from 1 up.
    pub fn new(rows: &[Vec<u64>]) -> Self {
        let (height, width) = (rows.len(), rows[0].len());
        let mut sums = vec![0; height.div_ceil(GROUP) * SUMS * width];
        for (group, table) in rows.chunks(GROUP).zip(sums.chunks_exact_mut(SUMS * width)) {
            for (choice, sum) in table.chunks_exact_mut(width).enumerate() {
                let chosen = group.iter().enumerate().filter(|(place, _)| choice >> place & 1 == 1);
                chosen.for_each(|(_, row)| packed::add(sum, row));
            }
        }
        Self { height, width, sums }
    }

    pub fn row(&self, index: usize) -> &[u64] {
        &self.sums[(index / GROUP * SUMS + (1 << (index % GROUP))) * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[u64]> {
        (0..self.height).map(|index| self.row(index))
    }

    /// Hands `take` the offset in `sums` of each term of the product with the vector at `at`.
    #[inline(always)]
    fn terms(&self, vector: &Bits, at: usize, mut take: impl FnMut(usize)) {
        let (mut group, groups) = (0, self.height.div_ceil(GROUP));
        for mut piece in packed::read(vector, at, self.height) {
            for _ in 0..(groups - group).min(PIECE / GROUP) {
                take((group * SUMS + piece as usize % SUMS) * self.width);
                (group, piece) = (group + 1, piece >> GROUP);
            }
        }
    }

    /// The first piece of the product with the vector at `at`.
    #[inline]
    pub fn first_piece(&self, vector: &Bits, at: usize) -> u64 {
        let mut product = 0;
        self.terms(vector, at, |offset| product ^= self.sums[offset]);
        product
    }

    /// Hands `take` the product with the vector at `at`.
    #[inline]
    pub fn with_product(&self, vector: &Bits, at: usize, take: impl FnOnce(&mut [u64])) {
        if self.width == 1 {
            return take(&mut [self.first_piece(vector, at)]);
        }
        let (mut short, mut long) = ([0; STACKED_PIECES], Vec::new());
        let sum = short.get_mut(..self.width).unwrap_or_else(|| {
            long.resize(self.width, 0);
            &mut long
        });
        self.terms(vector, at, |offset| packed::add(sum, &self.sums[offset..]));
        take(sum);
    }
}
