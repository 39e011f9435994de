//! The search for a code that `feedback` or `sequence` receives.
//!
//! A word x adds s(t) to the mean of count t, whose deviation is σ₀(t) without it and σₓ(t) with
//! it. Its profile is the point with the coordinates s / (σ₀ + σₓ). For Poisson counts that is the
//! root of the mean less a constant, so half the squared distance d² of two profiles is their
//! Bhattacharyya distance, and the receiver takes one word for the other with a probability near
//! Q(d). The search lowers the union bound
//!
//! ```text
//! B = Σᵤ Σᵥ Q(d(xᵤ, xᵥ)) · (bits in which the messages u and v differ) / (k 2ᵏ).
//! ```
//!
//! The other words of the stream, and the budget, act through the density of ones at each position.
//! A round holds those fixed, gives a 1 at each position its price in ln B, and anneals over a pool
//! of words whose near pairs are listed. B only guides the search, and is never reported.

// Each module uses only those above it.
mod points;
mod profile;

mod bound;
mod start;

mod pool;

mod anneal;

mod search;

mod stages;

pub(super) use self::stages::design;
