//! What a kind of receiver tells the rare-event method.

use super::window::Window;
use crate::bits::Bits;
use crate::halt::Proceed;
use crate::random::Random;
use crate::receiver::Transmission;

/// A way to make a word fail.
pub(super) trait Proposal: Sync {
    /// What a pattern remembers of its assessment.
    type Plan: Clone + Default;
    type Scratch: Default;

    /// Words after the focus that the risk depends on.
    fn horizon(&self) -> usize;

    /// Processor cycles for one assessment.
    fn work(&self) -> f64;

    /// How many times the usual length its chains have.
    fn effort(&self) -> usize {
        1
    }

    /// Whether a few message bits tell enough of the risk for the guide to learn.
    fn is_guided(&self) -> bool {
        true
    }

    /// Makes a move of its own, if it has any, that is as likely as the one that undoes it. The
    /// move may depend on a plan that is kept.
    fn mutate(
        &self,
        _messages: &mut Bits,
        _focus: usize,
        _like: Option<&Self::Plan>,
        _: &mut Random,
    ) -> bool {
        false
    }

    /// Draws a plan, or repeats the choices of the one it should be `like`. Returns roughly ln of
    /// the probability that a burst starts at word `focus`: −∞ only if none can, or if the choices
    /// cannot be repeated.
    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        like: Option<&Self::Plan>,
        random: &mut Random,
        plan: &mut Self::Plan,
        scratch: &mut Self::Scratch,
    ) -> f64;

    /// ln of the probability that an assessment draws this plan.
    fn log_probability_of(plan: &Self::Plan) -> f64;

    /// Fills the window with tilted counts, and returns ln of their weight. `None` if halted.
    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        plan: &Self::Plan,
        window: &mut Window,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64>;
}
