//! Truth tables, and those of a code's encoder and decoder.

use crate::error::Result;

/// One output at every value of the inputs.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct TruthTable {
    inputs: usize,
    words: Vec<u64>,
}

impl TruthTable {
    pub fn with_ones(inputs: usize, ones: impl IntoIterator<Item = u32>) -> Self {
        let mut table = Self { inputs, words: vec![0; (1usize << inputs).div_ceil(64)] };
        ones.into_iter().for_each(|minterm| table.set(minterm));
        table
    }

    /// A table for each output of `map`, which appends the output bits of some input bits.
    pub fn of_each_output(
        inputs: usize,
        outputs: usize,
        mut map: impl FnMut(&[u8], &mut Vec<u8>) -> Result<()>,
    ) -> Result<Vec<Self>> {
        let mut tables = vec![Self::with_ones(inputs, []); outputs];
        let (mut given, mut found) = (Vec::new(), Vec::new());
        for minterm in 0..1 << inputs {
            given.clear();
            given.extend((0..inputs).rev().map(|bit| (minterm >> bit & 1) as u8));
            found.clear();
            map(&given, &mut found)?;
            assert_eq!(found.len(), outputs, "a block code answers each block at once");
            for (table, _) in tables.iter_mut().zip(&found).filter(|&(_, &bit)| bit == 1) {
                table.set(minterm);
            }
        }
        Ok(tables)
    }

    fn set(&mut self, minterm: u32) {
        self.words[minterm as usize / 64] |= 1 << (minterm % 64);
    }

    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// Minterm m is bit m % 64 of word m / 64.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn ones(&self) -> impl Iterator<Item = u32> {
        (0..1 << self.inputs).filter(|&at| self.words[at as usize / 64] >> (at % 64) & 1 == 1)
    }
}
