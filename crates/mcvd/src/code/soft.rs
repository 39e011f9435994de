//! Decoders that take and give soft values.
//!
//! A soft value is the odds of a 1, P(1) / P(0): the exponential of a log-likelihood ratio. Odds
//! multiply where those add, and need no logarithm in belief propagation or on a trellis.

use crate::bits::Bits;
use crate::lanes::{LANES, Line, Real};

/// Odds lie between this and its inverse.
pub(crate) const LEAST_ODDS: f32 = 1e-30;
pub(crate) const MOST_ODDS: f32 = 1e30;

/// Decodes one word of a block code, or a run of words of a code with state.
pub(crate) trait SoftDecoder {
    /// Forgets the last word. A run that is `from_rest` opens the stream.
    fn restart(&mut self, from_rest: bool);

    /// Takes the channel's odds for each slot, and makes up to so many passes over the code. Sets
    /// the odds that the code and all other slots give each slot, if they are wanted. Returns
    /// whether it has settled on a valid word.
    fn decode(&mut self, channel: &[f32], passes: usize, extrinsic: Option<&mut [f32]>) -> bool;

    /// Appends the likeliest value of each message bit.
    fn read(&self, messages: &mut Bits);
}

/// The layout of a word that is a train of pulses, each in one of several slots. Among the slots of
/// one pulse, only the ratios of the odds count.
#[derive(Clone, Copy)]
pub(crate) struct Pulses {
    pub count: usize,
    pub positions: usize,
    /// Slots from one position to the next, which are 1 or 2, and from one pulse's first to the
    /// next pulse's.
    pub spacing: usize,
    pub period: usize,
}

impl Pulses {
    #[inline(always)]
    pub fn slot(&self, pulse: usize, position: usize) -> usize {
        pulse * self.period + position * self.spacing
    }

    /// The periods in a word.
    pub fn periods(&self) -> usize {
        self.count + self.spacing - 1
    }

    /// The vectors that hold a pulse's positions.
    #[inline(always)]
    pub fn lines(&self) -> usize {
        self.positions.div_ceil(LANES)
    }

    /// The odds of a pulse's positions as shares of the largest, none below `least`. Other lanes
    /// stay as they are.
    #[inline(always)]
    pub fn gather(&self, pulse: usize, odds: &[f32], least: f32, lines: &mut [Line]) {
        let odds = odds[self.slot(pulse, 0)..].iter().step_by(self.spacing).take(self.positions);
        let scale = 1.0 / odds.clone().fold(LEAST_ODDS, |largest, &odds| largest.greater(odds));
        for (position, odds) in odds.enumerate() {
            lines[position / LANES].0[position % LANES] = (odds * scale).greater(least);
        }
    }

    #[inline(always)]
    pub fn scatter(&self, pulse: usize, lines: &[Line], odds: &mut [f32]) {
        let odds =
            odds[self.slot(pulse, 0)..].iter_mut().step_by(self.spacing).take(self.positions);
        odds.enumerate()
            .for_each(|(position, odds)| *odds = lines[position / LANES].0[position % LANES]);
    }
}
