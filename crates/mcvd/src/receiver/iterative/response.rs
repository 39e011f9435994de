//! The taps that the iterative receiver follows, and those that it takes at their mean.

use crate::channel::arrivals::Arrivals;
use crate::receiver::soft::Likelihood;

/// The last taps are taken at their mean while the bits sent through them would add less than this
/// share to the variance of a quiet count.
const STEADY_SHARE: f64 = 1e-3;
/// Stands for the variance of a count that has none.
const LEAST_VARIANCE: f64 = 0.01;

#[derive(Clone)]
pub(super) struct Response {
    /// By lag, the mean and the variance that a release adds. There is at least one.
    pub taps: Vec<[f32; 2]>,
    pub lead: usize,
    /// The mean count of the background and of the first so many taps after those.
    steady: Vec<f32>,
    /// The share of ones among the sent bits.
    pub density: f32,
    pub likelihood: Likelihood,
}

impl Response {
    /// Where words are set apart by silence, no tap has a steady mean.
    pub fn new(arrivals: &Arrivals, density: f64, has_gaps: bool) -> Self {
        let mut taps: Vec<_> = arrivals.moments().collect();
        let strongest = taps.iter().map(|[_, variance]| *variance).fold(0.0, f64::max);
        let others = taps.iter().map(|[_, variance]| variance).sum::<f64>() - strongest;
        let quiet = arrivals.background + arrivals.noise_variance + density * others;
        let mut left = if has_gaps { 0.0 } else { STEADY_SHARE * (quiet + LEAST_VARIANCE) };
        let energy = taps.iter().map(|[mean, _]| mean * mean).sum::<f64>();
        // Noise may drown every tap, and the strong ones must be followed all the same.
        left = left.min(STEADY_SHARE * density * energy);
        let is_followed = |[mean, _]: &[f64; 2]| {
            left -= density * (1.0 - density) * mean * mean;
            left < 0.0
        };
        let later = taps.split_off(taps.iter().rposition(is_followed).map_or(1, |last| last + 1));
        let sums = later.iter().scan(arrivals.background, |sum, [mean, _]| {
            *sum += density * mean;
            Some(*sum)
        });
        Self {
            steady: [arrivals.background].into_iter().chain(sums).map(|it| it as f32).collect(),
            taps: taps.iter().map(|tap| tap.map(flushed)).collect(),
            lead: arrivals.lead,
            density: density as f32,
            likelihood: Likelihood::new(arrivals),
        }
    }

    /// For the count so many slots after the stream's first.
    pub fn steady(&self, age: usize) -> f32 {
        self.steady[age.saturating_sub(self.taps.len() - 1).min(self.steady.len() - 1)]
    }

    /// The first lag of the `width` taps in a row that hold the most energy, and that energy.
    pub fn strongest(&self, width: usize) -> (usize, f64) {
        let energy = |first: usize| {
            let taps = self.taps[first..].iter().take(width);
            (first, taps.map(|[mean, _]| f64::from(*mean).powi(2)).sum::<f64>())
        };
        let larger =
            |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
        (0..self.taps.len()).map(energy).fold((0, 0.0), larger)
    }
}

/// Numbers near the end of the range of `f32` are slow to multiply.
fn flushed(moment: f64) -> f32 {
    if moment < 1e-12 { 0.0 } else { moment as f32 }
}
