//! The density g of y, the mean of ρ² over the path of a molecule in a pipe, at the time τ = Dt / r².
//!
//! **Early**, g is 1 but for two layers. That on the axis knows no wall, and Mehler's formula gives
//! E exp(−βy) = z / (β sinh z), with z = 2√(βτ). Its inverse is Kolmogorov's law,
//!
//! ```text
//! axis(y) = 1 + 2 Σ (−1)ⁿ exp(−n²π² y / 4τ).
//! ```
//!
//! The wall takes a deficit from that, which is smooth in √τ at each (1 − y) / √τ.
//!
//! **Late**, g tends to Taylor's normal law, of mean 1/2 and variance 1 / 96τ. In units of its own
//! width it is smooth in asinh(1 / √τ).
//!
//! Both are therefore interpolated between a few times, at which g is the Fourier series of a
//! [`Section`]. They serve every duct, and are computed once. No Péclet number enters, and so none
//! costs more than another.

use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;

use num_complex::Complex64;

use super::quadrature::lagrange;
use super::section::{Section, phase};

/// Early rows are this far apart in √τ, and late ones in asinh(1 / √τ).
const EARLY_SPACING: f64 = 0.03;
const LATE_SPACING: f64 = 0.12;
const EARLY_ROWS: usize = 14;
const LATE_ROWS: usize = 17;
/// Both sets of rows reach past this time.
const EARLY_UNTIL: f64 = 0.12;
const POINTS_IN_A_ROW: usize = 400;
/// The wall's layer is this many √τ deep: five standard deviations of a path's mean depth.
const WALL_LAYER: f64 = 8.0;
/// The wall's slowest mode falls as exp(−0.81 (ω²τ)^⅓), which is 2e-5 at this ω√τ.
const HIGHEST_FREQUENCY: f64 = 50.0;
const NEGLIGIBLE_COEFFICIENT: f64 = 1e-8;
const EARLY_NODES: usize = 40;
const LATE_NODES: usize = 20;

type Row = [f64; POINTS_IN_A_ROW];

pub(super) struct Density {
    time: f64,
    /// The y of the row's first and last points.
    span: [f64; 2],
    /// Early the deficit, and late g times the span.
    row: Row,
}

impl Density {
    pub fn at(time: f64) -> Self {
        static EARLY: [OnceLock<Row>; EARLY_ROWS] = [const { OnceLock::new() }; EARLY_ROWS];
        static LATE: [OnceLock<Row>; LATE_ROWS] = [const { OnceLock::new() }; LATE_ROWS];
        let root = time.sqrt();
        let (span, row) = if time <= EARLY_UNTIL {
            ([1.0, 1.0 - WALL_LAYER * root], between(&EARLY, root / EARLY_SPACING, early_row))
        } else {
            let half = late_width(1.0 / time) / root / 2.0;
            let at = libm::asinh(1.0 / root) / LATE_SPACING;
            ([0.5 + half, 0.5 - half], between(&LATE, at, late_row))
        };
        Self { time, span, row }
    }

    pub fn of(&self, y: f64) -> f64 {
        let width = self.span[0] - self.span[1];
        let at = (self.span[0] - y) / width * (POINTS_IN_A_ROW - 1) as f64;
        let value = match at < POINTS_IN_A_ROW as f64 {
            true => {
                lagrange::<4>(at, POINTS_IN_A_ROW).map(|(at, by)| by * self.row[at]).iter().sum()
            }
            false => 0.0,
        };
        if self.time <= EARLY_UNTIL { axis(y / self.time) - value } else { value / width }.max(0.0)
    }

    /// Rising values of y, from one end of the support to the other, between which g is smooth.
    pub fn cuts(&self) -> Vec<f64> {
        let [high, low] = self.span;
        if self.time > EARLY_UNTIL {
            return (0..=16).map(|cut| low + (high - low) * f64::from(cut) / 16.0).collect();
        }
        let axis = [0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4].map(|times| times * self.time);
        let wall = [0.2, 0.4, 0.8, 1.6, 3.2, 6.4].map(|times| 1.0 - times * self.time.sqrt());
        let inner = axis.into_iter().chain(wall).filter(|cut| (0.0..1.0).contains(cut));
        let mut cuts: Vec<_> = inner.chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        cuts
    }
}

fn between(rows: &[OnceLock<Row>], at: f64, compute: fn(f64) -> Row) -> Row {
    let mut sum = [0.0; POINTS_IN_A_ROW];
    for (index, weight) in lagrange::<6>(at, rows.len()) {
        let row = rows[index].get_or_init(|| compute(index as f64));
        sum.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
    }
    sum
}

/// The layer on the axis at y / τ. Jacobi's transformation gives the series for small values.
fn axis(scaled: f64) -> f64 {
    if scaled < 1.0 {
        let term = |odd: f64| libm::exp(-odd * odd / scaled);
        return 4.0 / (PI * scaled).sqrt() * (term(1.0) + term(3.0));
    }
    let first = libm::exp(-PI * PI * scaled / 4.0);
    let fourth = (first * first) * (first * first);
    1.0 - 2.0 * (first - fourth + fourth * fourth * first)
}

/// That layer's ∫ axis(y) exp(−iωy) dy.
fn axis_transform(frequency: f64, time: f64) -> Complex64 {
    let part = (2.0 * frequency * time).sqrt();
    let (z, falling) = (Complex64::new(part, part), phase(-part) * libm::exp(-part));
    2.0 * z * falling / (1.0 - falling * falling) / Complex64::new(0.0, frequency)
}

fn early_row(index: f64) -> Row {
    let root = index * EARLY_SPACING;
    let (time, layer) = (root * root, WALL_LAYER * root);
    let count = |period: f64| (HIGHEST_FREQUENCY * period / TAU) as u32;
    if 2.0 * layer <= 0.5 {
        // The axis is out of reach, so twice the layer is enough, and its far half is not used.
        let period = 2.0 * WALL_LAYER;
        let section = Section::new(2.0 * layer, 1.0 / (period * period), EARLY_NODES);
        let series = Series::new(count(period), |frequency| section.characteristic(frequency));
        return row(|share| -series.at(share / 2.0));
    }
    // As a Fourier series on [0, 1], the axis layer's transform gives axis(y) − y + 2τ/3 − 1/2.
    let section = Section::new(1.0, time, EARLY_NODES);
    let series = Series::new(count(1.0 / root), |frequency| {
        section.characteristic(frequency) - axis_transform(frequency, time)
    });
    let deficit = |depth: f64| 0.5 - depth - 2.0 * time / 3.0 - series.at(depth);
    row(|share| if share * layer < 1.0 { deficit(share * layer) } else { 0.0 })
}

/// The width in y of a late row, times √τ. That is all of y at first, and 17 standard deviations in
/// the end.
fn late_width(inverse_time: f64) -> f64 {
    1.0 / (inverse_time * inverse_time + 1.0 / 9.0).sqrt().sqrt()
}

fn late_row(index: f64) -> Row {
    let inverse_root = libm::sinh(index * LATE_SPACING);
    let inverse_time = inverse_root * inverse_root;
    let width = late_width(inverse_time);
    let section = (index > 0.0).then(|| Section::new(1.0, 1.0 / inverse_time, LATE_NODES));
    let series = Series::new(POINTS_IN_A_ROW as u32 / 4, |turns| match &section {
        Some(section) => {
            let frequency = turns / (width * inverse_root);
            section.characteristic(frequency) * phase(-frequency / 2.0)
        }
        None => libm::exp(-turns * turns / (192.0 * width * width)).into(),
    });
    row(|share| 1.0 + series.at(share - 0.5))
}

fn row(at_share: impl Fn(f64) -> f64) -> Row {
    std::array::from_fn(|point| at_share(point as f64 / (POINTS_IN_A_ROW - 1) as f64))
}

/// A real Fourier series of period 1, without its constant term.
struct Series(Vec<Complex64>);

impl Series {
    fn new(most_terms: u32, transform: impl Fn(f64) -> Complex64) -> Self {
        let all = (1..=most_terms).map(|index| transform(TAU * f64::from(index)));
        Self(all.take_while(|term| term.l1_norm() > NEGLIGIBLE_COEFFICIENT).collect())
    }

    fn at(&self, place: f64) -> f64 {
        let turn = phase(-TAU * place);
        2.0 * self.0.iter().rev().fold(Complex64::ZERO, |sum, term| (sum + term) * turn).re
    }
}
