//! What the stages of a design share.

use super::fitting::{Fit, Tables, fit};
use super::order::Order;
use super::problem::{Levels, Problem};
use super::range::Range;
use crate::code::Code;
use crate::error::Result;
use crate::estimate::{Control, Estimator};

/// The shortcut does not misjudge one codebook against another by more than this.
pub(super) const CONTENDING: f64 = 1.6;
/// Seconds that any printed rate may take, however short the time limit.
const LEAST_SECONDS: f64 = 0.25;

pub(super) struct Workshop<'a> {
    pub order: &'a Order,
    pub range: Range<'a>,
    pub problem: Problem,
    /// Ends with the time limit of the whole design.
    pub control: Control<'a>,
}

impl Workshop<'_> {
    /// The code's receiver for the followed links, with thresholds near those of `start`.
    pub fn fit(
        &self,
        range: &Range,
        code: &Code,
        start: &[f64],
        tables: Tables,
        control: &Control,
    ) -> Result<Fit> {
        let start: Vec<_> = match self.problem.levels {
            Levels::Given => range.first().threshold().levels().to_vec(),
            _ => start.iter().copied().cycle().take(code.length()).collect(),
        };
        fit(&range.followed(code)?, &start, self.problem.levels, tables, control)
    }

    /// Gives the links together this share of the time limit.
    pub fn estimator(&self, share: f64) -> Estimator {
        let seconds = share * self.control.max_seconds / self.range.size() as f64;
        let seconds = seconds.clamp(LEAST_SECONDS, Estimator::DEFAULT_MAX_SECONDS);
        self.order.estimator.clone().max_seconds(seconds)
    }
}
