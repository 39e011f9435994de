//! Gauss–Legendre rules and Lagrange interpolation.

use std::f64::consts::PI;

/// The nodes, rising, and the weights on [0, 1]. Newton's method finds the roots of Pₙ.
pub(super) fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let order = count as f64;
    let legendre_and_slope = |x: f64| {
        let [before, last] = (1..count).map(|n| n as f64).fold([1.0, x], |[before, last], n| {
            [last, ((2.0 * n + 1.0) * x * last - n * before) / (n + 1.0)]
        });
        (last, order * (x * last - before) / (x * x - 1.0))
    };
    let node = |index: usize| {
        let mut x = -libm::cos(PI * (index as f64 + 0.75) / (order + 0.5));
        for _ in 0..5 {
            let (value, slope) = legendre_and_slope(x);
            x -= value / slope;
        }
        let (_, slope) = legendre_and_slope(x);
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..count).map(node).collect()
}

/// The `N` of the points 0 to `count` − 1 that are nearest to `at`, each with its weight in the
/// polynomial through them.
pub(super) fn lagrange<const N: usize>(at: f64, count: usize) -> [(usize, f64); N] {
    let first = (at as usize).saturating_sub(N / 2 - 1).min(count - N);
    let at = at - first as f64;
    std::array::from_fn(|own| {
        let others = (0..N).filter(|&other| other != own).map(|other| other as f64);
        let [above, below] = others.fold([1.0, 1.0], |[above, below], other| {
            [above * (at - other), below * (own as f64 - other)]
        });
        (first + own, above / below)
    })
}
