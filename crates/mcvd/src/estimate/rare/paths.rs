//! The proposal for short block codes: draw a failure from the decoder's decision diagram.
//!
//! The paths to a wrong word are disjoint and cover every failure, so nothing has to be searched
//! for, however oddly the decoder treats its flips.

use super::proposal::Proposal;
use super::tails::{Crossing, log_coupling, rough_exp, rough_log, slot_log_tail};
use super::window::{TiltedChannel, Window};
use crate::code::decoder::WordDecoder;
use crate::estimate::diagram::Diagram;
use crate::halt::Proceed;
use crate::random::Random;
use crate::receiver::{Layout, Transmission};

/// The diagrams together cover at most 2 to this power received words.
const MOST_BITS: usize = 24;
/// An outcome likelier than this is left to happen by itself.
const LIKELY: f64 = -0.1;
/// Stands for −∞, and keeps differences finite.
const IMPOSSIBLE: f64 = -1e300;

pub(super) struct Paths<'a> {
    channel: &'a TiltedChannel<'a>,
    layout: Layout,
    levels: Vec<f64>,
    /// By packed message.
    diagrams: Vec<Diagram>,
}

#[derive(Default)]
pub(super) struct Scratch {
    /// For each slot, rough log probabilities of no flip and of a flip.
    logs: Vec<[f64; 2]>,
    /// For each slot, what a flip of the slot before adds to the log probability of its own.
    couplings: Vec<f64>,
    risks: Vec<Risk>,
}

/// For one node, the rough log probability to fail from there on.
#[derive(Clone, Copy)]
struct Risk {
    slot: usize,
    /// If the slot before its own was kept, and if it flipped.
    after: [f64; 2],
}

impl Risk {
    /// When the node is reached from a slot that was kept or that flipped.
    fn from(&self, slot: usize, flipped: bool) -> f64 {
        self.after[usize::from(flipped && self.slot == slot + 1)]
    }
}

impl<'a> Paths<'a> {
    /// `None` unless the decoder is a table of a small code, or if halted.
    pub fn new(
        channel: &'a TiltedChannel,
        layout: Layout,
        levels: &[f64],
        decoder: &WordDecoder,
        proceed: Proceed,
    ) -> Option<Self> {
        let Layout { length, message_bits, .. } = layout;
        let table = decoder.table().filter(|_| length + message_bits <= MOST_BITS)?;
        let diagram = |(message, word): (u64, u64)| {
            proceed()?;
            Some(Diagram::new(length, 1, length, |flips| {
                let received = word ^ flips;
                // What becomes of an empty word depends on the counts, so it may be spoilt.
                let empty =
                    decoder.fills_empty_words_from.is_some_and(|from| received >> from == 0);
                u32::from(empty || u64::from(table[received as usize]) != message)
            }))
        };
        let levels = levels.iter().copied().cycle().take(length).collect();
        Some(Self {
            channel,
            layout,
            levels,
            diagrams: (0..)
                .zip(decoder.scheme().packed_words())
                .map(diagram)
                .collect::<Option<_>>()?,
        })
    }

    /// Fills the scratch, and returns the word's diagram and its log risk.
    fn survey(
        &self,
        truth: &Transmission,
        focus: usize,
        Scratch { logs, couplings, risks }: &mut Scratch,
    ) -> (&Diagram, f64) {
        logs.clear();
        couplings.clear();
        let mut before = None;
        logs.extend((self.layout.slot(focus)..).zip(&self.levels).map(|(slot, &level)| {
            let moments = self.channel.moments(&truth.sent, slot);
            let high = moments[0] >= level;
            let crosses = slot_log_tail(
                self.channel,
                &truth.sent,
                slot,
                moments,
                self.channel.edge(level, high),
                !high,
            )
            .max(IMPOSSIBLE);
            let stays = rough_log((1.0 - rough_exp(crosses)).max(0.1));
            let bit = truth.sent.bit(slot);
            let logs = if high == bit { [stays, crosses] } else { [crosses, stays] };
            let own =
                Crossing { slot, variance: moments[1], log_probability: logs[1], upwards: !bit };
            let pair = before.replace(own).filter(|_| self.channel.is_coupled());
            couplings.push(
                pair.map_or(0.0, |before| log_coupling(self.channel, &truth.sent, [before, own])),
            );
            logs
        }));
        let message_bits = self.layout.message_bits;
        let diagram =
            &self.diagrams[truth.messages.get(focus * message_bits, message_bits) as usize];
        risks.clear();
        let leaf = |losses: &[f64; 2]| if losses[1] > 0.0 { 0.0 } else { IMPOSSIBLE };
        risks.extend(
            diagram.leaves().iter().map(|losses| Risk { slot: 0, after: [leaf(losses); 2] }),
        );
        let root = diagram.evaluate(risks, |slot, kept, flipped| {
            let kept = kept.from(slot, false) + logs[slot][0];
            let flipped = flipped.from(slot, true) + logs[slot][1];
            // ln(eᵃ + eᵇ) = max + ln(1 + e^−|a − b|), and ln(1 + x) is about 0.7 x up to 1.
            let either = |flipped: f64| {
                (if kept > flipped { kept } else { flipped })
                    + 0.7 * rough_exp(-(kept - flipped).abs())
            };
            let alone = either(flipped);
            let coupled =
                if couplings[slot] == 0.0 { alone } else { either(flipped + couplings[slot]) };
            Risk { slot, after: [alone, coupled] }
        });
        let log_risk = root.after[0];
        (diagram, if log_risk > IMPOSSIBLE { log_risk } else { f64::NEG_INFINITY })
    }
}

impl Proposal for Paths<'_> {
    type Plan = ();
    type Scratch = Scratch;

    fn horizon(&self) -> usize {
        0
    }

    fn work(&self) -> f64 {
        let nodes = self.diagrams.iter().map(Diagram::size).sum::<usize>() / self.diagrams.len();
        (150 * self.layout.length + 20 * nodes) as f64
    }

    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        _: Option<&()>,
        _: &mut Random,
        (): &mut (),
        scratch: &mut Scratch,
    ) -> f64 {
        self.survey(truth, focus, scratch).1
    }

    fn log_probability_of((): &()) -> f64 {
        0.0
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        (): &(),
        window: &mut Window,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64> {
        let (sent, first, mut scratch) = (&truth.sent, self.layout.slot(focus), Scratch::default());
        let (mut log_probability, mut path, mut forced) = (0.0, Vec::new(), Vec::new());
        let mut last_flip = None;
        self.survey(truth, focus, &mut scratch).0.walk(|position, next| {
            let logs = scratch.logs[position];
            let [kept, mut flipped] =
                [0, 1].map(|flip| scratch.risks[next[flip]].from(position, flip == 1) + logs[flip]);
            if last_flip.is_some_and(|last| last + 1 == position) {
                flipped += scratch.couplings[position];
            }
            let probability_to_flip = 1.0 / (1.0 + libm::exp(kept - flipped));
            let flips = random.uniform() <= probability_to_flip;
            log_probability +=
                libm::log(if flips { probability_to_flip } else { 1.0 - probability_to_flip });
            last_flip = flips.then_some(position);
            let (slot, level) = (first + position, self.levels[position]);
            let reads = sent.bit(slot) != flips;
            path.push((slot, level, reads));
            if logs[usize::from(flips)] < LIKELY {
                forced.push(self.channel.reading(sent, slot, level, reads));
            }
            flips
        });
        let log_weight = self.channel.force(window, sent, &forced, random, proceed)?;
        let followed =
            path.iter().all(|&(slot, level, reads)| (window.count(slot) >= level) == reads);
        Some(if followed { log_weight - log_probability } else { f64::NEG_INFINITY })
    }
}
