//! What the stages of a design share.

use super::fitting::{FittedReceiver, Tables, fit};
use super::problem::{Levels, Problem};
use super::range::Range;
use super::specification::Specification;
use super::worst::Survey;
use crate::code::Code;
use crate::error::Result;
use crate::execution::control::Control;

/// The shortcut does not misjudge one codebook against another by more than this.
pub(super) const CONTENDING: f64 = 1.6;

pub(super) struct Context<'a> {
    pub specification: &'a Specification,
    pub range: Range<'a>,
    pub problem: Problem,
    /// Ends with the time limit of the whole design.
    pub control: Control<'a>,
}

impl Context<'_> {
    /// The code's receiver for the followed links, with thresholds near those of `start`.
    pub fn fit(
        &self,
        range: &Range,
        code: &Code,
        start: &[f64],
        tables: Tables,
        control: &Control,
    ) -> Result<FittedReceiver> {
        let start: Vec<_> = match self.problem.levels {
            Levels::Given => range.first().threshold().levels().to_vec(),
            _ => start.iter().copied().cycle().take(code.length()).collect(),
        };
        fit(&range.followed(code)?, &start, self.problem.levels, tables, control)
    }

    /// One that takes about this share of the time limit, and gives up on an interrupt.
    pub fn survey<'a>(&'a self, range: &'a Range, share: f64) -> Survey<'a> {
        let (estimator, Control { max_seconds, monitor, .. }) =
            (&self.specification.estimator, self.control);
        Survey { range, estimator, seconds: share * max_seconds, monitor, insists: false }
    }
}
