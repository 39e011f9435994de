//! Decoders that take and give soft values.
//!
//! A soft value is the odds of a 1, P(1) / P(0): the exponential of a log-likelihood ratio. Odds
//! multiply where those add, and need no logarithm in belief propagation or on a trellis.

use crate::bits::Bits;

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
