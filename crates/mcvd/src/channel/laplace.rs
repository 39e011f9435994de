//! The response of an absorbing receiver, from the Laplace transform of the time of absorption.
//!
//! In the units of a [`Geometry`], with flow v and decay λ, every such transform here is
//!
//! ```text
//! G(q) = exp(carried − q · gap) · factor(q) / dilution,    q² = 2s + |v|² + 2λ,
//! ```
//!
//! with a factor that varies slowly and has no pole where Re q > 0. F(t) is the inverse of G / s,
//! taken along a vertical line in q. Near the saddle point the integrand there is a Gaussian times
//! a slow function, so the trapezoid rule converges to rounding error. A line to the left of the
//! pole at s = 0 gives F(t) − F(∞) instead.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::curve::{Curve, Gathered, Share};
use super::geometry::Geometry;

/// These are in units of the Gaussian's width. The rule's error is exp(−2π · margin / spacing).
const NODES: usize = 64;
const SPACING: f64 = 0.1;
const MARGIN_TO_POLES: f64 = 0.6;

pub(super) fn curve<F: Fn(Complex64) -> Complex64>(
    geometry: &Geometry,
    dilution: f64,
    factor: F,
) -> impl Curve + use<F> {
    let (speed, slot) = (geometry.speed(), geometry.slot);
    let transform = Transform {
        factor,
        dilution,
        gap: geometry.gap(),
        carried: geometry.drift[0] * geometry.distance,
        pole: (speed * speed + 2.0 * geometry.decay).sqrt(),
    };
    let ever = transform.ever_absorbed();
    Gathered::new(move |slots| transform.share_at(slots * slot), ever, geometry.peak())
}

struct Transform<F> {
    factor: F,
    dilution: f64,
    gap: f64,
    /// The flow towards the receiver, times the distance.
    carried: f64,
    /// The q at which s is 0.
    pole: f64,
}

impl<F: Fn(Complex64) -> Complex64> Transform<F> {
    /// G(q) · exp(exponent), in one exponential so that neither factor overflows.
    fn at(&self, q: Complex64, exponent: Complex64) -> Complex64 {
        let exponent = exponent + self.carried - q * self.gap;
        let (sine, cosine) = libm::sincos(exponent.im);
        (self.factor)(q) * Complex64::new(cosine, sine) * (libm::exp(exponent.re) / self.dilution)
    }

    fn ever_absorbed(&self) -> f64 {
        // A pole this near to 0 changes nothing, and a factor must not divide by 0.
        self.at(self.pole.max(1e-100).into(), Complex64::ZERO).re
    }

    fn share_at(&self, time: f64) -> Share {
        // So early, the Gaussian has underflowed, and its width could too.
        if time < 1e-60 {
            return Share::Absorbed(0.0);
        }
        // In x = q · scale, the Gaussian is exp(x²).
        let scale = (time / 2.0).sqrt();
        let (saddle, pole) = (self.gap / (2.0 * scale), self.pole * scale);
        let passes_pole = saddle < pole && pole >= 2.0 * MARGIN_TO_POLES;
        let line = match passes_pole {
            true => saddle.max(MARGIN_TO_POLES).min(pole - MARGIN_TO_POLES),
            false => saddle.max(pole + MARGIN_TO_POLES),
        };
        // The nodes below the axis mirror these.
        let term = |node: usize| {
            let x = Complex64::new(line, (node as f64 + 0.5) * SPACING);
            let exponent = (x - pole) * (x + pole);
            (self.at(x / scale, exponent) * x / exponent).re
        };
        let integral = (0..NODES).map(term).sum::<f64>() * 2.0 * SPACING / PI;
        if passes_pole { Share::ToCome(-integral) } else { Share::Absorbed(integral) }
    }
}
