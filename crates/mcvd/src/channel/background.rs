//! Molecules that reach a slot whatever was sent.

use super::alias::{AliasTables, CUTOFF};
use super::tap_law::TapLaw;
use crate::names::named_enum;
use crate::random::Random;

named_enum! {
    /// What becomes of the molecules that arrive after the last tap.
    ///
    /// ```
    /// let link = mcvd::Link::builder("ckm:4,5".parse()?);
    /// let ber = |tail| mcvd::Estimator::default().estimate(&link.clone().tail(tail).build()?);
    /// assert!(ber(mcvd::Tail::Steady)?.ber_low() > ber(mcvd::Tail::Cut)?.ber_high());
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    #[derive(Default)]
    Tail, "tail" {
        /// They are dropped.
        #[default]
        Cut = "cut",
        /// Their mean joins the background: the molecules for a 1, times the code's mean density,
        /// times the sum of all later taps.
        Steady = "steady",
    }
}

/// A larger mean would need too wide a table.
const TABLED_MEAN: f64 = 1e6;

/// Draws a Poisson background.
pub(super) enum Background {
    None,
    Tabled(AliasTables),
    Large(TapLaw),
}

impl Background {
    pub fn new(mean: f64) -> Self {
        let (law, mut tables) = (TapLaw::Poisson { mean }, AliasTables::default());
        if mean == 0.0 {
            Self::None
        } else if mean <= TABLED_MEAN {
            tables.push(&law.pmf(CUTOFF));
            Self::Tabled(tables)
        } else {
            Self::Large(law)
        }
    }

    #[inline(always)]
    pub fn draw(&self, random: &mut Random) -> u64 {
        match self {
            Self::None => 0,
            Self::Tabled(tables) => tables.draw(0, random.word()),
            Self::Large(law) => law.draw(random),
        }
    }
}
