//! What the response leaves unexplained: coloured, heavy-tailed, and larger where the signal is.

use libm::log;

use super::linear::{Triangle, descend, dot, mean, moving_mean};
use super::response::Level;

/// The most earlier readings that predict the noise of one.
pub(super) const ORDER: usize = 8;
/// Each order beyond two needs this many slots, or the noise could mimic a short pilot.
const SLOTS_PER_ORDER: usize = 80;
/// Of Student's law, so that an outlier costs little.
pub(super) const FREEDOM: f64 = 7.0;
/// A square this many times the variance is an outlier.
const RARE_SQUARE: f64 = 20.0;
/// Slots over which the noise's size is taken as steady.
pub(super) const STEADY_SLOTS: f64 = 24.0;

/// The factor on a reading's variance that its squared standard score calls for.
pub(super) fn distrust(square: f64) -> f64 {
    (FREEDOM + square) / (FREEDOM + 1.0)
}

/// Minus the log of the density, but for a constant.
pub(super) fn surprise(variance: f64, square: f64) -> f64 {
    0.5 * log(variance * (1.0 + square / FREEDOM).powi(FREEDOM as i32 + 1))
}

/// One reading's part of the noise.
pub(super) struct Residual {
    /// Its own residual, then those of the readings before it, latest first.
    pub values: [f64; ORDER + 1],
    pub signal: Level,
    /// How many residuals come just before it with no gap.
    pub run: usize,
}

#[derive(Clone)]
pub(super) struct Noise {
    /// For each order, the weights of earlier readings, latest first, and the variance that is left
    /// over that of the highest order.
    predictors: Vec<(Vec<f64>, f64)>,
    /// The variance goes as 1 + a · |signal| + b · slope².
    growth: [f64; 2],
    most_order: usize,
}

impl Noise {
    pub fn white() -> Self {
        Self { predictors: vec![(Vec::new(), 1.0)], growth: [0.0; 2], most_order: 0 }
    }

    /// A step towards the noise of these residuals, which span `slots` slots. `reach` is
    /// [`STEADY_SLOTS`] in readings, and no variance is taken as less than `floor`.
    pub fn learn(&mut self, residuals: &[Residual], slots: usize, reach: usize, floor: f64) {
        self.most_order = (2 + slots / SLOTS_PER_ORDER).min(ORDER);
        self.growth = [0.0; 2];
        for _ in 0..2 {
            let squares = self.squares(residuals, floor);
            let sizes = local_size(&squares, reach);
            let trust = |(square, size): (&f64, &f64)| 1.0 / (size * distrust(square / size));
            self.learn_colour(residuals, squares.iter().zip(&sizes).map(trust), floor);
        }
        self.learn_growth(residuals, reach, floor);
    }

    pub fn weights(&self, run: usize) -> &[f64] {
        &self.predictors[run.min(self.predictors.len() - 1)].0
    }

    /// The variance of what [`Self::weights`] leave, but for the noise's size.
    pub fn shape(&self, run: usize, signal: Level) -> f64 {
        let left = self.predictors[run.min(self.predictors.len() - 1)].1;
        left * (1.0 + self.growth[0] * signal.value.abs() + self.growth[1] * signal.slope.powi(2))
    }

    /// What the values before `index` do not predict of the one there.
    pub fn whiten(&self, index: usize, run: usize, value: impl Fn(usize) -> f64) -> f64 {
        let earlier = self.weights(run).iter().zip((0..index).rev());
        value(index) - earlier.map(|(weight, at)| weight * value(at)).sum::<f64>()
    }

    /// Each whitened residual's square, over its shape.
    pub fn squares(&self, residuals: &[Residual], floor: f64) -> Vec<f64> {
        let square = |residual: &Residual| {
            let white = residual.values[0] - dot(self.weights(residual.run), &residual.values[1..]);
            (white * white + floor) / self.shape(residual.run, residual.signal)
        };
        residuals.iter().map(square).collect()
    }

    fn learn_colour(&mut self, all: &[Residual], trusts: impl Iterator<Item = f64>, floor: f64) {
        let usable = |order: usize| all.iter().filter(|residual| residual.run >= order).count();
        let enough = |&order: &usize| usable(order) >= (8 * order).max(all.len() / 3);
        let most = (0..=self.most_order).rfind(enough).unwrap_or(0);
        let mut gram = Triangle::zero(most + 1);
        let mut total_trust = 0.0;
        for (residual, trust) in all.iter().zip(trusts).filter(|(it, _)| it.run >= most) {
            let mut row = residual.values;
            row[..=most].rotate_left(1);
            gram.add_outer(0, &row[..=most], trust);
            total_trust += trust;
        }
        (0..=most).for_each(|lag| gram.add_outer(lag, &[1.0], floor * total_trust));
        let (factor, count) = (gram.factor(), usable(most) as f64);
        let information =
            |order: usize| count * log(factor.unexplained(order)) + order as f64 * log(count);
        let order = (0..=most).min_by(|&a, &b| information(a).total_cmp(&information(b)));
        let order = order.unwrap_or(0);
        let predictor =
            |lower| (factor.weights(lower), factor.unexplained(lower) / factor.unexplained(order));
        self.predictors = (0..=order).map(predictor).collect();
    }

    fn learn_growth(&mut self, residuals: &[Residual], reach: usize, floor: f64) {
        let features = |it: &Residual| [it.signal.value.abs(), it.signal.slope.powi(2)];
        let usual = [0, 1].map(|at| mean(residuals.iter().map(|it| features(it)[at])));
        if usual.contains(&0.0) {
            return;
        }
        let growth = |levels: [i32; 2]| {
            [0, 1].map(|at| [0.0, 0.3, 1.0, 3.0, 9.0][levels[at] as usize] / usual[at])
        };
        let squares = self.squares(residuals, floor);
        let cost = |levels: [i32; 2]| {
            let growth = growth(levels);
            let shapes: Vec<_> =
                residuals.iter().map(|it| 1.0 + dot(&growth, &features(it))).collect();
            let scaled: Vec<_> = squares.iter().zip(&shapes).map(|(a, b)| a / b).collect();
            let terms = local_size(&scaled, reach).into_iter().zip(shapes).zip(&scaled);
            let fit = terms.map(|((size, shape), square)| surprise(size * shape, square / size));
            fit.sum::<f64>() + f64::from(levels[0] + levels[1])
        };
        self.growth = growth(descend([0, 0], [(0, 4), (0, 3)], cost).0);
    }
}

/// The variance around each of these squares. Only rare outliers are cut down: a scale that is
/// robust to common ones would take the very edges of the pulses for outliers.
pub(super) fn local_size(squares: &[f64], reach: usize) -> Vec<f64> {
    let mut sizes = moving_mean(squares, reach);
    for _ in 0..2 {
        let cut = |(square, size): (&f64, &f64)| square.min(RARE_SQUARE * size);
        sizes = moving_mean(&squares.iter().zip(&sizes).map(cut).collect::<Vec<_>>(), reach);
    }
    sizes.into_iter().map(|size| size.max(1e-30)).collect()
}
