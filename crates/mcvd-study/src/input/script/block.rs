//! A matrix in a script, and the ways to build one from others.

#[derive(Default)]
pub(super) struct Block {
    pub rows: Vec<Vec<f64>>,
    /// Python's number has 0 and its flat list 1. Everything in MATLAB has 2.
    pub dimensions: usize,
}

impl Block {
    pub fn filled(height: usize, width: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let row = |row| (0..width).map(|column| value(row, column)).collect();
        Self { rows: (0..height).map(row).collect(), dimensions: 2 }
    }

    pub fn width(&self) -> usize {
        self.rows.first().map_or(0, Vec::len)
    }

    pub fn count(&self) -> usize {
        self.rows.len() * self.width()
    }

    pub fn scalar(&self) -> Option<f64> {
        (self.count() == 1).then(|| self.rows[0][0])
    }

    pub fn transposed(self) -> Self {
        match self.dimensions {
            2 => Self::filled(self.width(), self.rows.len(), |row, column| self.rows[column][row]),
            _ => self,
        }
    }

    /// `None` if their heights differ. Empty ones do not count.
    pub fn beside(blocks: Vec<Self>) -> Option<Self> {
        let mut blocks = blocks.into_iter().filter(|block| block.count() > 0);
        let first = blocks.next().unwrap_or_default();
        blocks.try_fold(first, |mut all, next| {
            let fits = all.rows.len() == next.rows.len();
            all.rows.iter_mut().zip(next.rows).for_each(|(row, more)| row.extend(more));
            fits.then_some(all)
        })
    }

    /// `None` if their widths differ.
    pub fn stacked(blocks: Vec<Self>) -> Option<Self> {
        let filled = blocks.into_iter().filter(|block| block.count() > 0);
        let rows: Vec<_> = filled.flat_map(|block| block.rows).collect();
        rows.iter().all(|row| row.len() == rows[0].len()).then_some(Self { rows, dimensions: 2 })
    }

    /// Python's list: of numbers, or of flat lists.
    pub fn listed(blocks: Vec<Self>) -> Option<Self> {
        let all_have = |dimensions| blocks.iter().all(|block| block.dimensions == dimensions);
        match (all_have(0), all_have(1)) {
            (true, _) => Some(Self { dimensions: 1, ..Self::beside(blocks)? }),
            (_, true) => Self::stacked(blocks),
            _ => None,
        }
    }

    /// As one line of MATLAB. Any number but 0 and 1 keeps its point, so 101 is not three bits.
    pub fn text(&self) -> String {
        let mut text = String::from("[");
        for row in &self.rows {
            for value in row {
                match value {
                    0.0 => text += "0 ",
                    1.0 => text += "1 ",
                    _ => text += &format!("{value:?} "),
                }
            }
            text.push(';');
        }
        text + "]"
    }
}
