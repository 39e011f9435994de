//! The law f that the recursion gives a count. The upper bound needs it to sum to at most 1, and
//! the nearer it is to the true law, the closer the bounds.
//!
//! It depends on the bit at the strongest tap, and on the mean that all other taps add. Those have
//! the variance of a binomial count whose share is their weighted mean, Σp² / Σp.

use std::f64::consts::PI;

use super::exact::{LEAST_VARIANCE, normal_density, wholes_near};
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::channel::pmf::Pmf;
use crate::channel::tap_law::TapLaw;

/// The share of a broad law in f, which bounds the loss on a count that no path expects.
const BROAD_SHARE: f64 = 1e-6;
/// The strongest tap is set apart only among these, which every path remembers.
pub(super) const LEAST_WINDOW: usize = 16;
/// From these on, a count is near enough to normal: its skew costs under 0.001 nat.
const NORMAL_NOISE: f64 = 16.0;
const NORMAL_BACKGROUND: f64 = 300.0;
const LARGEST_TABLED_MEAN: f64 = 1500.0;
/// Rows of the table for each unit of the mean's square root, and in all, at least.
const ROWS: [f64; 2] = [12.0, 200.0];
const CUTOFF: f64 = 1e-12;

pub(super) struct Law {
    /// The lag of the strongest tap, where its smaller spread matters.
    pub strongest: Option<usize>,
    /// The mean and variance of a count without the other taps, by the bit at the strongest.
    bases: [[f64; 2]; 2],
    /// The variance that the other taps add, for each molecule of their mean.
    spread: f64,
    noise_variance: f64,
    is_gaussian: bool,
    /// The width of the broad law.
    scale: f64,
    table: Option<Table>,
}

/// Laws of the whole count, at even steps of the square root of the other taps' mean.
struct Table {
    rows_per_root: f64,
    last_row: f64,
    /// The rows, twice over where the strongest tap is set apart: without it, and then with it.
    lines: usize,
    width: usize,
    /// For each count below `width`, its probability in each line.
    cells: Vec<f32>,
}

/// What f needs of one count.
#[derive(Default)]
pub(super) struct Observation {
    count: f64,
    broad: f64,
    /// The noise's density about each whole count, from `first` on.
    kernel: Vec<f64>,
    first: usize,
    /// What a normal law is multiplied by.
    factor: f64,
}

impl Law {
    /// `taps` are those of `arrivals` that the recursion follows.
    pub fn new(arrivals: &Arrivals, taps: &[f64], density: f64) -> Self {
        let Arrivals { counts, background, noise_variance, .. } = *arrivals;
        let (molecules, is_poisson) = (arrivals.molecules as f64, counts == Counts::Poisson);
        let peak = taps.iter().copied().fold(0.0, f64::max);
        let strongest = taps.iter().position(|&tap| tap == peak);
        let strongest = strongest.filter(|&lag| lag < LEAST_WINDOW && peak > 0.05 && !is_poisson);
        let others = taps.iter().enumerate().filter(|&(lag, _)| Some(lag) != strongest);
        let [sum, squares] =
            others.fold([0.0; 2], |[sum, squares], (_, tap)| [sum + tap, squares + tap * tap]);
        let share = if is_poisson || sum == 0.0 { 0.0 } else { squares / sum };
        let likely = density * sum + 8.0 * (density * squares).sqrt() + 3.0 * peak;
        let top = (molecules * likely.min(sum)).max(1e-6);
        let own = if strongest.is_some() { molecules * peak } else { 0.0 };
        let is_tabled = counts != Counts::Gaussian
            && noise_variance < NORMAL_NOISE
            && background < NORMAL_BACKGROUND
            && top + own < LARGEST_TABLED_MEAN;
        let own_law =
            strongest.map(|_| TapLaw::Binomial { molecules: arrivals.molecules, share: peak });
        Self {
            strongest,
            bases: [[background; 2], [background + own, background + own * (1.0 - peak)]],
            spread: 1.0 - share,
            noise_variance,
            is_gaussian: counts == Counts::Gaussian,
            scale: 1.0 + top + own + background + noise_variance.sqrt(),
            table: is_tabled.then(|| Table::new(own_law, top, share, background)),
        }
    }

    pub fn observe(&self, count: f64, seen: &mut Observation) {
        let (scale, noise) = (self.scale, self.noise_variance);
        seen.count = count;
        seen.broad = BROAD_SHARE
            * match self.is_gaussian || noise > 0.0 {
                true => scale / (PI * (scale * scale + count * count)),
                false => scale / ((count + scale) * (count + scale + 1.0)),
            };
        let Some(table) = &self.table else {
            // Under a little noise, counts gather about the whole numbers.
            let is_combed = !self.is_gaussian && noise < 1.0;
            let comb = || wholes_near(count, noise).map(|whole| whole.1).sum();
            seen.factor = (1.0 - BROAD_SHARE) * if is_combed { comb() } else { 1.0 };
            return;
        };
        seen.kernel.clear();
        seen.first = 0;
        for (whole, density) in wholes_near(count, noise) {
            if (0.0..table.width as f64).contains(&whole) {
                seen.first = whole as usize - seen.kernel.len();
                seen.kernel.push((1.0 - BROAD_SHARE) * density);
            }
        }
    }

    /// The same as [`Self::at`] but quicker, where the count is one whole number of the table.
    #[inline(always)]
    pub fn column<'a>(&'a self, seen: &Observation) -> Option<impl Fn(bool, f64) -> f64 + 'a> {
        let (table, &[weight]) = (self.table.as_ref()?, &seen.kernel[..]) else { return None };
        let (cells, broad) = (&table.cells[seen.first * table.lines..][..table.lines], seen.broad);
        Some(move |is_on: bool, mean: f64| {
            let (line, share) = table.place(is_on, mean);
            let [below, above] = [cells[line], cells[line + 1]].map(f64::from);
            broad + weight * (below + share * (above - below))
        })
    }

    /// f, given the bit at the strongest tap and the mean of the others.
    #[inline(always)]
    pub fn at(&self, seen: &Observation, is_on: bool, mean: f64) -> f64 {
        let Some(table) = &self.table else {
            let [base, variance] = self.bases[usize::from(is_on)];
            // Over the whole numbers, a normal density of variance 1 or more sums to 1 ± 6e-9.
            let least = if self.is_gaussian { LEAST_VARIANCE } else { 1.0 };
            let variance = (variance + self.spread * mean + self.noise_variance).max(least);
            return seen.broad + seen.factor * normal_density(seen.count - base - mean, variance);
        };
        let (line, share) = table.place(is_on, mean);
        let columns = table.cells[seen.first * table.lines..].chunks_exact(table.lines);
        let mut sums = [0.0; 2];
        for (weight, cells) in seen.kernel.iter().zip(columns) {
            sums[0] += weight * f64::from(cells[line]);
            sums[1] += weight * f64::from(cells[line + 1]);
        }
        seen.broad + sums[0] + share * (sums[1] - sums[0])
    }
}

impl Table {
    /// The line below a mean, and the share of the next in the mixture of the two.
    #[inline(always)]
    fn place(&self, is_on: bool, mean: f64) -> (usize, f64) {
        let place = mean.sqrt() * self.rows_per_root;
        let place = if place < self.last_row { place } else { self.last_row };
        let row = place as i32;
        (row as u32 as usize + if is_on { self.lines / 2 } else { 0 }, place - f64::from(row))
    }

    fn new(own: Option<TapLaw>, top: f64, share: f64, background: f64) -> Self {
        let rows_per_root = ROWS[0].max(ROWS[1] / top.sqrt());
        let rows = (top.sqrt() * rows_per_root) as usize + 3;
        let others = (0..rows).map(|row| {
            let mean = (row as f64 / rows_per_root) * (row as f64 / rows_per_root);
            binomial_like(mean + background, share * mean)
        });
        let mut laws: Vec<_> = others.collect();
        if let Some(own) = own.map(|law| law.pmf(CUTOFF)) {
            laws.extend(laws.iter().map(|law| law.plus(&own, CUTOFF)).collect::<Vec<_>>());
        }
        let end = |law: &Pmf| law.start as usize + law.probabilities.len();
        let width = laws.iter().map(end).max().unwrap_or(1);
        let mut cells = vec![0.0; laws.len() * width];
        for (line, law) in laws.iter().enumerate() {
            let cells =
                cells[law.start as usize * laws.len() + line..].iter_mut().step_by(laws.len());
            cells.zip(&law.probabilities).for_each(|(cell, &value)| *cell = value as f32);
        }
        Self { rows_per_root, last_row: (rows - 2) as f64, lines: laws.len(), width, cells }
    }
}

/// A binomial law, of any real number of trials, whose variance is its mean less `deficit`.
fn binomial_like(mean: f64, deficit: f64) -> Pmf {
    if mean == 0.0 {
        return Pmf::zero();
    }
    let share = (deficit / mean).min(0.999);
    Pmf::from_ratios(mean as u64, CUTOFF, |count| {
        (mean - count as f64 * share).max(0.0) / ((count + 1) as f64 * (1.0 - share))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_form_sums_past_one() {
        let cases =
            [(3, 0.0), (40, 0.0), (40, 0.02), (40, 5.0), (40, 50.0), (9000, 0.0), (9000, 0.1)];
        for (&counts, (molecules, noise_variance)) in
            Counts::ALL.iter().flat_map(|counts| cases.map(|case| (counts, case)))
        {
            let taps = vec![0.1, 0.6, 0.3, 0.01];
            let link =
                Arrivals { counts, molecules, taps, lead: 0, background: 0.2, noise_variance };
            let (law, mut seen) = (Law::new(&link, &link.taps, 0.5), Observation::default());
            let (step, from) = if link.is_whole() { (1.0, 0.0) } else { (0.1, -60.0) };
            for share in [0.0, 0.0377, 0.41] {
                let counts = (0..).map(|index| from + f64::from(index) * step);
                let masses = counts.take_while(|&count| count < 1.2 * molecules as f64 + 80.0).map(
                    |count| {
                        law.observe(count, &mut seen);
                        step * law.at(&seen, law.strongest.is_some(), share * molecules as f64)
                    },
                );
                let mass: f64 = masses.sum();
                // A normal law about an empty slot loses what it gives to negative counts.
                let least = if share == 0.0 { 0.7 } else { 1.0 - 2e-6 };
                assert!((least..1.0 + 2e-6).contains(&mass), "{link:?} {share}: {mass}");
            }
        }
    }
}
