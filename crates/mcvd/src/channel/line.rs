//! The response of an absorbing point on a line.
//!
//! Without decay, F(t) = Φ((vt − d) / √(2Dt)) + exp(vd / D) Φ(−(vt + d) / √(2Dt)). In the units of
//! a [`Geometry`] its density has the transform exp((v − q) d), which takes decay too, and has no
//! factor that overflows in a strong flow.

use num_complex::Complex64;

use super::curve::Curve;
use super::geometry::Geometry;
use super::laplace;

pub(super) fn curve(geometry: &Geometry) -> impl Curve + use<> {
    laplace::curve(geometry, 1.0, |_| Complex64::ONE)
}
