//! A parity-check matrix, as the positions of the ones in each row.

use crate::key::Digest;

#[derive(Clone)]
pub(crate) struct Checks {
    pub length: usize,
    /// Each rising.
    pub rows: Vec<Vec<u32>>,
}

impl Checks {
    pub fn ones(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// For each position, the rows that check it, rising.
    pub fn columns(&self) -> Vec<Vec<u32>> {
        let mut columns = vec![Vec::new(); self.length];
        for (number, row) in (0..).zip(&self.rows) {
            row.iter().for_each(|&position| columns[position as usize].push(number));
        }
        columns
    }

    pub fn digest(&self) -> Digest {
        let start = Digest::new().with_text("checks:").with(self.length as u64);
        self.rows.iter().fold(start, |digest, row| {
            row.iter().map(|&at| at.into()).fold(digest.with(row.len() as u64), Digest::with)
        })
    }

    /// A lower bound on the minimum distance. A word's columns sum to zero, so a word of weight 1
    /// needs an empty column, and one of weight 2 needs two equal ones. If no two columns share two
    /// rows, each check of a 1 needs another 1 of its own.
    pub fn least_distance(&self) -> usize {
        let mut columns = self.columns();
        let lightest = columns.iter().map(Vec::len).min().unwrap_or(0);
        if lightest == 0
            || (lightest > 2 && !self.is_dense_with(&columns) && !self.has_four_cycle(&columns))
        {
            return lightest + 1;
        }
        columns.sort_unstable();
        if columns.windows(2).any(|pair| pair[0] == pair[1]) { 2 } else { 3 }
    }

    fn has_four_cycle(&self, columns: &[Vec<u32>]) -> bool {
        let mut last_met = vec![usize::MAX; self.rows.len()];
        self.rows.iter().enumerate().any(|(number, row)| {
            let met = row.iter().flat_map(|&position| &columns[position as usize]);
            let mut others = met.map(|&other| other as usize).filter(|&other| other != number);
            others.any(|other| std::mem::replace(&mut last_met[other], number) == number)
        })
    }

    /// Whether the rows hold more pairs of positions than there are, or the columns of rows. Cycles
    /// of four then abound, and belief propagation does poorly.
    pub fn is_dense(&self) -> bool {
        self.is_dense_with(&self.columns())
    }

    fn is_dense_with(&self, columns: &[Vec<u32>]) -> bool {
        let is_crowded = |lists: &[Vec<u32>], size: usize| {
            let pairs = |count: usize| (count * count.saturating_sub(1)) as f64;
            lists.iter().map(|list| pairs(list.len())).sum::<f64>() > pairs(size)
        };
        is_crowded(&self.rows, self.length) || is_crowded(columns, self.rows.len())
    }
}
