//! The exact taps of a point transmitter in a uniform flow, with decay.
//!
//! In the units of a [`Geometry`], with flow v, decay λ and release at x, the Laplace transform of
//! the time of absorption is
//!
//! ```text
//! G(q) = exp(−v·x) Σ (2n + 1) iₙ(|v|) Pₙ(cos ψ) kₙ(q |x|) / kₙ(q),    q² = 2s + |v|² + 2λ,
//! ```
//!
//! where ψ is the angle between v and x, and iₙ and kₙ are modified spherical Bessel functions.
//! It is inverted along a vertical line in q. Near the saddle point the integrand there is a
//! Gaussian times a slow function, so the trapezoid rule converges to rounding error.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::curve::{Curve, Gathered, Share};
use super::geometry::Geometry;

/// The terms cancel by a factor of up to exp(speed · radius / diffusion), so that must stay small.
const LARGEST_PECLET: f64 = 20.0;
const NEGLIGIBLE_TERM: f64 = 1e-17;
/// These are in units of the Gaussian's width. The rule's error is exp(−2π · margin / spacing).
const NODES: usize = 64;
const SPACING: f64 = 0.1;
const MARGIN_TO_POLES: f64 = 0.6;

pub(super) fn applies_to(geometry: &Geometry) -> bool {
    geometry.transmitter_radius == 0.0 && 2.0 * geometry.speed() <= LARGEST_PECLET
}

pub(super) fn curve(geometry: &Geometry) -> impl Curve + use<> {
    let (series, slot) = (BesselSum::new(geometry), geometry.slot);
    let ever = series.ever_absorbed();
    Gathered::new(move |slots| series.share_at(slots * slot), ever, geometry.peak())
}

struct BesselSum {
    distance: f64,
    /// −v·x
    carried: f64,
    /// The q at which s is 0.
    pole: f64,
    /// (2n + 1) iₙ(|v|) Pₙ(cos ψ)
    weights: Vec<f64>,
}

impl BesselSum {
    fn new(geometry: &Geometry) -> Self {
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
        Self {
            distance: geometry.distance,
            carried: geometry.drift[0] * geometry.distance,
            pole: (speed * speed + 2.0 * geometry.decay).sqrt(),
            weights,
        }
    }

    /// G(q) · exp(exponent), in one exponential so that neither factor overflows.
    fn transform(&self, q: Complex64, exponent: Complex64) -> Complex64 {
        let inverse = q.inv();
        let one = Complex64::ONE;
        // kₙ / kₙ₋₁ at the release and at the surface, and kₙ at the one over kₙ at the other.
        let (mut far, mut near_inverse, mut ratio) = (one, one, one);
        let mut sum = Complex64::from(self.weights[0]);
        for (odd, weight) in (1..).step_by(2).map(f64::from).zip(&self.weights[1..]) {
            far = inverse * (odd / self.distance) + far.inv();
            near_inverse = (inverse * odd + near_inverse).inv();
            ratio *= far * near_inverse;
            sum += ratio * weight;
        }
        let exponent = exponent + self.carried - q * (self.distance - 1.0);
        let (sine, cosine) = libm::sincos(exponent.im);
        sum * Complex64::new(cosine, sine) * (libm::exp(exponent.re) / self.distance)
    }

    fn ever_absorbed(&self) -> f64 {
        // A pole this near to 0 changes nothing, and the recurrence must not divide by 0.
        self.transform(self.pole.max(1e-100).into(), Complex64::ZERO).re
    }

    fn share_at(&self, time: f64) -> Share {
        // So early, the Gaussian has underflowed, and its width could too.
        if time < 1e-60 {
            return Share::Absorbed(0.0);
        }
        // In x = q · scale, the Gaussian is exp(x²).
        let scale = (time / 2.0).sqrt();
        let (saddle, pole) = ((self.distance - 1.0) / (2.0 * scale), self.pole * scale);
        let passes_pole = saddle < pole && pole >= 2.0 * MARGIN_TO_POLES;
        let line = match passes_pole {
            true => saddle.max(MARGIN_TO_POLES).min(pole - MARGIN_TO_POLES),
            false => saddle.max(pole + MARGIN_TO_POLES),
        };
        // The nodes below the axis mirror these.
        let term = |node: usize| {
            let x = Complex64::new(line, (node as f64 + 0.5) * SPACING);
            let exponent = (x - pole) * (x + pole);
            (self.transform(x / scale, exponent) * x / exponent).re
        };
        let integral = (0..NODES).map(term).sum::<f64>() * 2.0 * SPACING / PI;
        if passes_pole { Share::ToCome(-integral) } else { Share::Absorbed(integral) }
    }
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
