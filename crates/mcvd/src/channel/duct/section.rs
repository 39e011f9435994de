//! Diffusion across a pipe, and the characteristic function of a path's mean depth.
//!
//! The depth 1 − ρ² of a molecule is uniform at the release. As a share ζ of a layer of depth H at
//! the wall, it diffuses by the operator A = (4τ / H²) ∂ζ (1 − Hζ) ∂ζ over the time τ = Dt / r², and
//! is reflected at both ends. By the Feynman–Kac formula, the mean of ζ over a path has
//!
//! ```text
//! E exp(iω ζ̄) = ⟨1| exp(A + iωζ) |1⟩.
//! ```
//!
//! A is taken on the polynomials through Gauss–Legendre nodes, where ζ is diagonal, and the
//! exponential by Strang's splitting. The product is symmetric, so half of the steps are enough.

use num_complex::Complex64;

use super::quadrature::gauss_legendre;

/// The splitting errs by (step · 14.7)² / 12 in Taylor's dispersion, where 14.7 is the slowest
/// rate across the pipe. That is 7e-5.
const LONGEST_STEP: f64 = 0.002;
const FEWEST_STEPS: u64 = 128;

pub(super) struct Section {
    nodes: Vec<(f64, f64)>,
    /// A power of two.
    steps: u64,
    /// exp(A / steps), between the roots of the weights, so that it is symmetric.
    diffusion: Vec<f64>,
}

impl Section {
    /// The layer is `depth` deep, and `time` is τ / H².
    pub fn new(depth: f64, time: f64, size: usize) -> Self {
        let nodes = gauss_legendre(size);
        let steps = ((time / LONGEST_STEP) as u64).next_power_of_two().max(FEWEST_STEPS);
        let slopes = slopes(&nodes);
        let entry = |row: usize, column: usize| {
            let at_node = |((node, weight), slopes): (&(f64, f64), &[f64])| {
                weight * (1.0 - depth * node) * slopes[row] * slopes[column]
            };
            let energy: f64 = nodes.iter().zip(slopes.chunks(size)).map(at_node).sum();
            -4.0 * time / steps as f64 * energy / (nodes[row].1 * nodes[column].1).sqrt()
        };
        let generator: Vec<_> = (0..size * size).map(|at| entry(at / size, at % size)).collect();
        Self { diffusion: exponential(&generator, size), nodes, steps }
    }

    pub fn characteristic(&self, frequency: f64) -> Complex64 {
        let size = self.nodes.len();
        let turn = |&(node, _): &(f64, f64)| phase(frequency * node / (2 * self.steps) as f64);
        let turns: Vec<_> = self.nodes.iter().map(turn).collect();
        let entry = |(at, share): (usize, &f64)| turns[at / size] * share * turns[at % size];
        let mut step: Vec<_> = self.diffusion.iter().enumerate().map(entry).collect();
        let mut steps = self.steps / 2;
        // A square costs as much as `size` steps.
        while steps > 2 * size as u64 {
            (step, steps) = (product(&step, &step, size), steps / 2);
        }
        let start: Vec<_> = self.nodes.iter().map(|(_, weight)| weight.sqrt().into()).collect();
        let half_way = (0..steps).fold(start, |state, _| product(&state, &step, size));
        half_way.iter().map(|part| part * part).sum()
    }
}

pub(super) fn phase(angle: f64) -> Complex64 {
    let (sine, cosine) = libm::sincos(angle);
    Complex64::new(cosine, sine)
}

/// For each node, the slope there of each node's Lagrange polynomial, by the barycentric formula.
fn slopes(nodes: &[(f64, f64)]) -> Vec<f64> {
    let barycentric = |index: usize| {
        let (node, weight) = nodes[index];
        (node * (1.0 - node) * weight).sqrt() * [1.0, -1.0][index % 2]
    };
    let row = |at: usize| {
        let slope = |of: usize| match of == at {
            true => 0.0,
            false => barycentric(of) / barycentric(at) / (nodes[at].0 - nodes[of].0),
        };
        let mut row: Vec<_> = (0..nodes.len()).map(slope).collect();
        row[at] = -row.iter().sum::<f64>();
        row
    };
    (0..nodes.len()).flat_map(row).collect()
}

/// By scaling, Taylor's series and squaring.
fn exponential(matrix: &[f64], size: usize) -> Vec<f64> {
    let sums = matrix.chunks(size).map(|row| row.iter().map(|entry| entry.abs()).sum());
    let scale = ((8.0 * sums.fold(0.0, f64::max)) as u64 + 1).next_power_of_two();
    let unit = |at: usize| f64::from(u8::from(at / size == at % size));
    let identity: Vec<_> = (0..size * size).map(unit).collect();
    let small = (1..=10).rev().fold(identity.clone(), |sum, order| {
        let terms = product(&sum, matrix, size).into_iter().zip(&identity);
        terms.map(|(term, one)| one + term / (order * scale) as f64).collect()
    });
    (0..scale.ilog2()).fold(small, |power, _| product(&power, &power, size))
}

/// Both have rows of `size` entries.
fn product<T: num_traits::NumAssign + Copy>(left: &[T], right: &[T], size: usize) -> Vec<T> {
    let mut result = vec![T::zero(); left.len()];
    for (sums, factors) in result.chunks_mut(size).zip(left.chunks(size)) {
        for (&factor, row) in factors.iter().zip(right.chunks(size)) {
            sums.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += factor * entry);
        }
    }
    result
}
