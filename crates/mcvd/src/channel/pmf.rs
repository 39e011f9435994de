//! Distributions over whole counts.

/// The chances of the counts from `start` on.
#[derive(Clone, Debug)]
pub(crate) struct Pmf {
    pub start: u64,
    pub chances: Vec<f64>,
}

impl Pmf {
    pub fn zero() -> Self {
        Self { start: 0, chances: vec![1.0] }
    }

    /// Builds outwards from the mode, given `ratio(x)` = P(x + 1) / P(x). Unlike factorials, this
    /// loses no digits at large counts.
    pub fn from_ratios(mode: u64, cutoff: f64, ratio: impl Fn(u64) -> f64) -> Self {
        let run = |counts: &mut dyn Iterator<Item = u64>, step: &dyn Fn(u64) -> f64| -> Vec<f64> {
            let walk = counts.scan(1.0, |chance, count| {
                *chance *= step(count);
                Some(*chance)
            });
            walk.take_while(|&chance| chance > cutoff).collect()
        };
        let mut chances = run(&mut (0..mode).rev(), &|count| 1.0 / ratio(count));
        let start = mode - chances.len() as u64;
        chances.reverse();
        chances.push(1.0);
        chances.extend(run(&mut (mode..), &ratio));
        let total: f64 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= total);
        Self { start, chances }
    }

    /// The distribution of the sum, without the ends whose chances are below `cutoff`.
    pub fn plus(&self, other: &Self, cutoff: f64) -> Self {
        let (short, long) = match self.chances.len() < other.chances.len() {
            true => (&self.chances, &other.chances),
            false => (&other.chances, &self.chances),
        };
        let mut chances = vec![0.0; short.len() + long.len() - 1];
        for (shift, &factor) in short.iter().enumerate() {
            for (sum, &chance) in chances[shift..].iter_mut().zip(long) {
                *sum += factor * chance;
            }
        }
        let kept = |chance: &f64| *chance >= cutoff;
        chances.truncate(chances.iter().rposition(kept).map_or(1, |last| last + 1));
        let first = chances.iter().position(kept).unwrap_or(0);
        chances.drain(..first);
        Self { start: self.start + other.start + first as u64, chances }
    }
}
