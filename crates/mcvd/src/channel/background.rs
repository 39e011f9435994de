//! Molecules that reach a slot whatever was sent.

use fearless_simd::dispatch;

use super::alias::{AliasTable, CUTOFF, NO_KEYS, Passes};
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
    Tabled(AliasTable),
    Large(TapLaw),
}

impl Background {
    pub fn new(mean: f64) -> Self {
        let law = TapLaw::Poisson { mean };
        if mean == 0.0 {
            Self::None
        } else if mean <= TABLED_MEAN {
            Self::Tabled(AliasTable::new(vec![law.pmf(CUTOFF)]))
        } else {
            Self::Large(law)
        }
    }

    #[inline(always)]
    pub fn draw_one(&self, random: &mut Random) -> u64 {
        match self {
            Self::None => 0,
            Self::Tabled(table) => table.draw(0, random).into(),
            Self::Large(law) => law.draw(random),
        }
    }

    /// Appends the first `length` of a tile of `sums` to `counts`, each with its background, and
    /// gives what it appended. `sums` are as for [`AliasTable::add_draws`], and below 2^31.
    pub fn append<'a>(
        &self,
        sums: &mut [u32],
        length: usize,
        random: &mut Random,
        passes: &mut Passes,
        counts: &'a mut Vec<f64>,
    ) -> &'a mut [f64] {
        if let Self::Tabled(table) = self {
            table.add_draws((&NO_KEYS, 0), sums, random, passes);
        }
        let first = counts.len();
        counts.resize(first + length, 0.0);
        let appended = &mut counts[first..];
        dispatch!(random.level(), _simd => {
            for (count, &sum) in appended.iter_mut().zip(&*sums) {
                *count = f64::from(sum as i32);
            }
        });
        if let Self::Large(law) = self {
            appended.iter_mut().for_each(|count| *count += law.draw(random) as f64);
        }
        appended
    }
}
