//! Distributions over whole counts.

/// The probabilities of the counts from `start` on.
#[derive(Clone, Debug)]
pub(crate) struct Pmf {
    pub start: u64,
    pub probabilities: Vec<f64>,
}

impl Pmf {
    pub fn zero() -> Self {
        Self { start: 0, probabilities: vec![1.0] }
    }

    /// Builds outwards from the mode, given `ratio(x)` = P(x + 1) / P(x). Unlike factorials, this
    /// loses no digits at large counts.
    pub fn from_ratios(mode: u64, cutoff: f64, ratio: impl Fn(u64) -> f64) -> Self {
        let run = |counts: &mut dyn Iterator<Item = u64>, step: &dyn Fn(u64) -> f64| -> Vec<f64> {
            let walk = counts.scan(1.0, |probability, count| {
                *probability *= step(count);
                Some(*probability)
            });
            walk.take_while(|&probability| probability > cutoff).collect()
        };
        let mut probabilities = run(&mut (0..mode).rev(), &|count| 1.0 / ratio(count));
        let start = mode - probabilities.len() as u64;
        probabilities.reverse();
        probabilities.push(1.0);
        probabilities.extend(run(&mut (mode..), &ratio));
        let total: f64 = probabilities.iter().sum();
        probabilities.iter_mut().for_each(|probability| *probability /= total);
        Self { start, probabilities }
    }

    /// The distribution of the sum, without the ends whose probabilities are below `cutoff`.
    pub fn plus(&self, other: &Self, cutoff: f64) -> Self {
        let (short, long) = match self.probabilities.len() < other.probabilities.len() {
            true => (&self.probabilities, &other.probabilities),
            false => (&other.probabilities, &self.probabilities),
        };
        let mut probabilities = vec![0.0; short.len() + long.len() - 1];
        for (shift, &factor) in short.iter().enumerate() {
            for (sum, &probability) in probabilities[shift..].iter_mut().zip(long) {
                *sum += factor * probability;
            }
        }
        let kept = |probability: &f64| *probability >= cutoff;
        probabilities.truncate(probabilities.iter().rposition(kept).map_or(1, |last| last + 1));
        let first = probabilities.iter().position(kept).unwrap_or(0);
        probabilities.drain(..first);
        Self { start: self.start + other.start + first as u64, probabilities }
    }
}
