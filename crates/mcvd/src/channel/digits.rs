//! Draws from a law that is additive in a whole number n, as Binomial(n, p) and Poisson(n λ) are:
//! one table for each digit of n.

use super::alias::{AliasTable, CUTOFF, Passes, row_bits};
use super::tap_law::TapLaw;
use crate::random::Random;

pub(super) struct DigitTables {
    /// Each with the lowest bit of its digit.
    tables: Vec<(u32, AliasTable)>,
}

impl DigitTables {
    /// For n = `least` + a key of `bits` bits. `None` if the law is too wide for a table.
    pub fn new(least: u64, bits: u32, law: impl Fn(u64) -> TapLaw) -> Option<Self> {
        let (mut tables, mut least, mut bits) = (Vec::new(), least, bits);
        while tables.is_empty() || bits > 0 {
            let width = row_bits(law(least + (1 << bits) - 1).variance())?.min(8).min(bits);
            bits -= width;
            let pmfs = (0..1 << width).map(|digit| law(least + (digit << bits)).pmf(CUTOFF));
            tables.push((bits, AliasTable::new(pmfs.collect())));
            least = 0;
        }
        Some(Self { tables })
    }

    #[inline(always)]
    pub fn draw(&self, key: u16, random: &mut Random) -> u32 {
        self.tables.iter().map(|(shift, table)| table.draw((key >> shift).into(), random)).sum()
    }

    /// As [`AliasTable::add_draws`].
    pub fn add_draws(
        &self,
        keys: &[u16],
        sums: &mut [u32],
        random: &mut Random,
        passes: &mut Passes,
    ) {
        for (shift, table) in &self.tables {
            table.add_draws((keys, *shift), sums, random, passes);
        }
    }
}
