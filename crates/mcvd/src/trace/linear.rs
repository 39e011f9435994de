//! Least squares, and a few statistics.

/// The lower triangle of a symmetric matrix, or of its Cholesky factor.
#[derive(Clone)]
pub(super) struct Triangle {
    size: usize,
    cells: Vec<f64>,
}

impl Triangle {
    pub fn zero(size: usize) -> Self {
        Self { size, cells: vec![0.0; size * size] }
    }

    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.cells[row * self.size + column]
    }

    /// Adds `weight · v vᵀ`, where v is `vector` from place `first` on and zero elsewhere.
    pub fn add_outer(&mut self, first: usize, vector: &[f64], weight: f64) {
        for (row, &value) in vector.iter().enumerate() {
            let cells = &mut self.cells[(first + row) * self.size + first..][..=row];
            let factor = weight * value;
            cells.iter_mut().zip(vector).for_each(|(cell, other)| *cell += factor * other);
        }
    }

    /// The Cholesky factor. A column that the earlier ones explain gets a tiny pivot.
    pub fn factor(mut self) -> Self {
        let size = self.size;
        for row in 0..size {
            let (above, rest) = self.cells.split_at_mut(row * size);
            for column in 0..row {
                let other = &above[column * size..];
                rest[column] = (rest[column] - dot(&rest[..column], other)) / other[column];
            }
            let pivot = rest[row] - dot(&rest[..row], rest);
            rest[row] = pivot.max(1e-12 * rest[row]).max(1e-200).sqrt();
        }
        self
    }

    /// Of a factored Gram matrix: the weights of the first `count` columns that best give the last.
    pub fn weights(&self, count: usize) -> Vec<f64> {
        let mut weights = self.cells[(self.size - 1) * self.size..][..count].to_vec();
        for row in (0..count).rev() {
            weights[row] /= self.at(row, row);
            for column in 0..row {
                weights[column] -= self.at(row, column) * weights[row];
            }
        }
        weights
    }

    /// The sum of squares that those weights leave.
    pub fn unexplained(&self, count: usize) -> f64 {
        let rest = &self.cells[(self.size - 1) * self.size + count..];
        dot(rest, rest)
    }
}

pub(super) fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// Zero if there are no values.
pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0usize), |(sum, count), value| (sum + value, count + 1));
    sum / count.max(1) as f64
}

pub(super) fn deviation(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let centre = mean(values.clone());
    mean(values.map(|value| (value - centre) * (value - centre))).sqrt()
}

/// The value that this share of the values lies below. Reorders them.
pub(super) fn quantile(values: &mut [f64], share: f64) -> f64 {
    let index = ((values.len() - 1) as f64 * share).round() as usize;
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}

/// For each value, the mean of the finite ones within `reach` places of it, or zero.
pub(super) fn moving_mean(values: &[f64], reach: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0)];
    for (index, &value) in values.iter().enumerate() {
        let (sum, count) = sums[index];
        sums.push(if value.is_finite() { (sum + value, count + 1.0) } else { (sum, count) });
    }
    let around = |index: usize| {
        let low = sums[index.saturating_sub(reach)];
        let high = sums[values.len().min(index + reach + 1)];
        (high.0 - low.0) / f64::max(high.1 - low.1, 1.0)
    };
    (0..values.len()).map(around).collect()
}

/// Walks from `start`, one level of one setting at a time, while the cost falls.
pub(super) fn descend<const N: usize>(
    start: [i32; N],
    bounds: [(i32, i32); N],
    mut cost: impl FnMut([i32; N]) -> f64,
) -> ([i32; N], f64) {
    let mut best = (start, cost(start));
    let mut tried = vec![start];
    loop {
        let before = best.0;
        for (setting, (low, high)) in bounds.into_iter().enumerate() {
            for step in [1, -1] {
                loop {
                    let mut next = best.0;
                    next[setting] += step;
                    if !(low..=high).contains(&next[setting]) || tried.contains(&next) {
                        break;
                    }
                    tried.push(next);
                    match cost(next) {
                        lower if lower < best.1 => best = (next, lower),
                        _ => break,
                    }
                }
            }
        }
        if best.0 == before {
            return best;
        }
    }
}
