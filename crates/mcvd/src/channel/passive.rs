//! The response of a transparent sphere: the share of a Gaussian cloud that lies inside it.
//!
//! In standard deviations of the cloud, let a be the sphere's radius and b the distance between
//! the centres. The share is the noncentral chi-square law with 3 degrees of freedom,
//!
//! ```text
//! P = Φ(a − b) − Φ(−a − b) − φ(b − a) (1 − exp(−2ab)) / b.
//! ```
//!
//! Its terms cancel where the sphere is small. There the law is summed as a Poisson mixture of
//! gamma laws, in which no term is negative. With x = a² / 2 and y = b² / 2,
//!
//! ```text
//! P = exp(−x − y) Σₙ xⁿ⁺³ᐟ² / Γ(n + 5/2) · Σ_{j ≤ n} yʲ / j!.
//! ```

use std::f64::consts::{PI, SQRT_2, TAU};

use super::curve::{Curve, peak_time};
use super::geometry::Geometry;
use super::observed::Observed;

/// φ underflows before this.
const OUT_OF_REACH: f64 = 40.0;
/// Past either, the closed form's terms differ by 2% or more.
const LARGEST_RADIUS_TO_SUM: f64 = 5.0;
const LARGEST_PRODUCT_TO_SUM: f64 = 30.0;

pub(super) fn curve(geometry: &Geometry) -> impl Curve + use<> {
    let (Geometry { distance, drift: [x, y, z], decay, .. }, speed) = (*geometry, geometry.speed());
    let present = move |time: f64| {
        let offset = libm::hypot(distance - x * time, libm::hypot(y, z) * time);
        share_inside(1.0 / time.sqrt(), offset / time.sqrt())
    };
    let peak = peak_time(1.5, distance * distance / 2.0, speed * speed / 2.0 + decay);
    Observed::new(geometry, peak, present, move |time| time.sqrt() / speed)
}

fn share_inside(radius: f64, offset: f64) -> f64 {
    let (gap, product) = (offset - radius, radius * offset);
    if gap > OUT_OF_REACH {
        return 0.0;
    }
    if radius <= LARGEST_RADIUS_TO_SUM && product <= LARGEST_PRODUCT_TO_SUM {
        return mixture(radius * radius / 2.0, offset * offset / 2.0);
    }
    let slab = (libm::erfc(gap / SQRT_2) - libm::erfc((offset + radius) / SQRT_2)) / 2.0;
    let corners = if offset > 0.0 { -libm::expm1(-2.0 * product) / offset } else { 2.0 * radius };
    slab - libm::exp(-gap * gap / 2.0) / TAU.sqrt() * corners
}

fn mixture(x: f64, y: f64) -> f64 {
    // Γ(5/2) is 3√π / 4.
    let mut gamma_term = x * x.sqrt() / (0.75 * PI.sqrt());
    let (mut poisson_term, mut poisson_sum, mut sum, mut index) = (1.0, 1.0, gamma_term, 0.0);
    while gamma_term * poisson_sum > f64::EPSILON * sum {
        index += 1.0;
        gamma_term *= x / (index + 1.5);
        poisson_term *= y / index;
        poisson_sum += poisson_term;
        sum += gamma_term * poisson_sum;
    }
    libm::exp(libm::log(sum) - x - y)
}
