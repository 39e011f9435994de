//! The exact taps of a point transmitter and an absorbing sphere, with flow, decay or a reaction.
//!
//! In the units of a [`Geometry`], with flow v and release at x, the Laplace transform of the time
//! of absorption is
//!
//! ```text
//! G(q) = exp(−v·x) Σ (2n + 1) iₙ(|v|) Pₙ(cos ψ) kₙ(q |x|) / kₙ(q),
//! ```
//!
//! where ψ is the angle between v and x, iₙ and kₙ are modified spherical Bessel functions, and q is
//! that of [`laplace`]. Without flow only n = 0 is left, G(q) = exp(−q (|x| − 1)) / |x|. A reacting
//! surface has G′ = κ (G − 1) in place of G = 1, which multiplies that by κ / (κ + 1 + q). With flow
//! as well it couples the terms, and particles give the taps.

use num_complex::Complex64;

use super::curve::Curve;
use super::geometry::Geometry;
use super::laplace;

/// The terms cancel by a factor of up to exp(speed · radius / diffusion), so that must stay small.
const LARGEST_PECLET: f64 = 20.0;
const NEGLIGIBLE_TERM: f64 = 1e-17;

pub(super) fn applies_to(geometry: &Geometry) -> bool {
    let largest_peclet = if geometry.reaction.is_some() { 0.0 } else { LARGEST_PECLET };
    geometry.transmitter_radius == 0.0 && 2.0 * geometry.speed() <= largest_peclet
}

pub(super) fn curve(geometry: &Geometry) -> impl Curve + use<> {
    let (weights, Geometry { distance, reaction, .. }) = (weights(geometry), *geometry);
    laplace::curve(geometry, distance, move |q| match reaction {
        Some(reaction) => reaction / (q + reaction + 1.0),
        None => sum(&weights, distance, q),
    })
}

/// (2n + 1) iₙ(|v|) Pₙ(cos ψ)
fn weights(geometry: &Geometry) -> Vec<f64> {
    let speed = geometry.speed();
    let cosine = if speed > 0.0 { -geometry.drift[0] / speed } else { 1.0 };
    let (mut weights, mut legendre, mut leading) = (Vec::new(), [0.0, 1.0], 1.0);
    for order in (0..).map(f64::from) {
        let size = (2.0 * order + 1.0) * leading * bessel_sum(order, speed);
        if size < NEGLIGIBLE_TERM {
            break;
        }
        weights.push(size * legendre[1]);
        let next = (2.0 * order + 1.0) * cosine * legendre[1] - order * legendre[0];
        legendre = [legendre[1], next / (order + 1.0)];
        leading *= speed / (2.0 * order + 3.0);
    }
    weights
}

/// The series over k₀(q |x|) / k₀(q).
fn sum(weights: &[f64], distance: f64, q: Complex64) -> Complex64 {
    let inverse = q.inv();
    let one = Complex64::ONE;
    // kₙ / kₙ₋₁ at the release and at the surface, and kₙ at the one over kₙ at the other.
    let (mut far, mut near_inverse, mut ratio) = (one, one, one);
    let mut sum = Complex64::from(weights[0]);
    for (odd, weight) in (1..).step_by(2).map(f64::from).zip(&weights[1..]) {
        far = inverse * (odd / distance) + far.inv();
        near_inverse = (inverse * odd + near_inverse).inv();
        ratio *= far * near_inverse;
        sum += ratio * weight;
    }
    sum
}

/// iₙ(z) over its leading term, zⁿ / (2n + 1)!!. No term of this power series is negative.
fn bessel_sum(order: f64, z: f64) -> f64 {
    let (mut sum, mut term, mut index) = (1.0, 1.0, 0.0);
    while term > NEGLIGIBLE_TERM * sum {
        index += 1.0;
        term *= z * z / (2.0 * index * (2.0 * (order + index) + 1.0));
        sum += term;
    }
    sum
}
