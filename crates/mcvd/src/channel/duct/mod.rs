//! The response of a transparent slice of a pipe with laminar flow, at any Péclet number.
//!
//! At radius ρ the flow has speed 2v (1 − ρ²). Let y be the mean of ρ² over a molecule's path. In
//! the units of a [`Geometry`] it has then been carried to x = 2vt (1 − y), and diffusion along the
//! pipe adds a normal step of variance t. For a slice of length L at d,
//!
//! ```text
//! P(t) = ∫ g(y) [Φ((d + L/2 − x) / √t) − Φ((d − L/2 − x) / √t)] dy.
//! ```
//!
//! The density g depends on the time alone, and [`dispersion`] gives it.

mod dispersion;
mod quadrature;
mod section;

use std::f64::consts::SQRT_2;

use self::dispersion::Density;
use self::quadrature::gauss_legendre;
use super::curve::{Curve, peak_time};
use super::geometry::Geometry;
use super::observed::Observed;

const NODES_IN_A_PANEL: usize = 6;
/// Panels end this many standard deviations from each end of the slice.
const PANEL_ENDS: [f64; 9] = [-8.0, -5.0, -3.0, -1.5, 0.0, 1.5, 3.0, 5.0, 8.0];

pub(super) fn curve(geometry: &Geometry) -> impl Curve + use<> {
    let Geometry { distance, receiver_length, drift: [speed, ..], decay, .. } = *geometry;
    let ends = [distance - receiver_length / 2.0, distance + receiver_length / 2.0];
    let rule = gauss_legendre(NODES_IN_A_PANEL);
    let present = move |time: f64| share_between(ends, speed, time, &rule);
    let passage = move |time: f64| {
        // The front is as sharp as diffusion leaves it. Behind it the cloud has the variance of a
        // uniform law, or in the end Taylor's, (v · r)² t / 24D.
        let (carried, has_passed) = (speed * time, speed * time > ends[1]);
        let sheared = (carried * carried / 3.0).min(speed * speed * time / 12.0);
        (time + if has_passed { sheared / 16.0 } else { 0.0 }).sqrt() / (2.0 * speed.abs())
    };
    let peak = peak_time(0.5, distance * distance / 2.0, speed * speed / 2.0 + decay);
    Observed::new(geometry, peak, present, passage)
}

fn share_between(ends: [f64; 2], speed: f64, time: f64, rule: &[(f64, f64)]) -> f64 {
    let (front, spread) = (2.0 * speed * time, time.sqrt());
    let inside = |place: f64| normal_between(ends.map(|end| (end - place) / spread));
    if speed == 0.0 {
        return inside(0.0);
    }
    let density = Density::at(time / 2.0);
    let mut cuts = density.cuts();
    let support = cuts[0]..cuts[cuts.len() - 1];
    let places = ends.into_iter().flat_map(|end| PANEL_ENDS.map(|steps| end + steps * spread));
    cuts.extend(places.map(|place| 1.0 - place / front).filter(|cut| support.contains(cut)));
    cuts.sort_by(f64::total_cmp);
    let panel = |cuts: &[f64]| {
        let width = cuts[1] - cuts[0];
        let term = |&(node, weight): &(f64, f64)| {
            let mean_square = cuts[0] + node * width;
            let share = inside(front * (1.0 - mean_square));
            if share == 0.0 { 0.0 } else { weight * share * density.of(mean_square) }
        };
        width * rule.iter().map(term).sum::<f64>()
    };
    cuts.windows(2).map(panel).sum()
}

/// Φ(high) − Φ(low), from the nearer tail.
fn normal_between([low, high]: [f64; 2]) -> f64 {
    let (near, far) = if low + high > 0.0 { (low, high) } else { (-high, -low) };
    match far - near {
        // So thin a slice would lose its digits in the difference.
        width if width < 1e-6 => {
            width * libm::exp(-near * far / 2.0) / std::f64::consts::TAU.sqrt()
        }
        _ => (libm::erfc(near / SQRT_2) - libm::erfc(far / SQRT_2)) / 2.0,
    }
}
