//! The proposal for short block codes: draw a failure from the decoder's decision diagram.
//!
//! The paths to a wrong word are disjoint and cover every failure, so nothing has to be searched
//! for, however oddly the decoder treats its flips.

use super::proposal::Proposal;
use super::tails::{rough_exp, rough_log, slot_log_tail};
use super::window::{PushedChannel, Window};

use crate::code::decoder::WordDecoder;
use crate::estimate::diagram::Diagram;
use crate::random::Random;
use crate::receiver::{Layout, Transmission};

/// The diagrams together cover at most 2 to this power received words.
const MOST_BITS: usize = 24;
/// An outcome likelier than this is left to happen by itself.
const LIKELY: f64 = -0.1;
/// Stands for −∞, and keeps differences finite.
const IMPOSSIBLE: f64 = -1e300;

pub(super) struct Paths<'a> {
    channel: &'a PushedChannel<'a>,
    layout: Layout,
    levels: Vec<f64>,
    /// By packed message.
    diagrams: Vec<Diagram>,
}

#[derive(Default)]
pub(super) struct Scratch {
    /// For each slot, rough log chances of no flip and of a flip.
    logs: Vec<[f64; 2]>,
    /// For each node, the rough log chance to fail from there on.
    risks: Vec<f64>,
}

impl<'a> Paths<'a> {
    /// `None` unless the decoder is a table of a small code.
    pub fn new(
        channel: &'a PushedChannel,
        layout: Layout,
        levels: &[f64],
        decoder: &WordDecoder,
    ) -> Option<Self> {
        let Layout { length, message_bits, .. } = layout;
        let table = decoder.table().filter(|_| length + message_bits <= MOST_BITS)?;
        let diagram = |(message, word): (u64, u64)| {
            Diagram::new(length, 1, length, |flips| {
                let received = word ^ flips;
                // What becomes of an empty word depends on the counts, so it may be spoilt.
                let empty =
                    decoder.fills_empty_words_from.is_some_and(|from| received >> from == 0);
                u32::from(empty || u64::from(table[received as usize]) != message)
            })
        };
        let levels = levels.iter().copied().cycle().take(length).collect();
        Some(Self {
            channel,
            layout,
            levels,
            diagrams: (0..).zip(decoder.scheme().packed_words()).map(diagram).collect(),
        })
    }

    /// Fills the scratch, and returns the word's diagram and its log risk.
    fn survey(
        &self,
        truth: &Transmission,
        focus: usize,
        Scratch { logs, risks }: &mut Scratch,
    ) -> (&Diagram, f64) {
        logs.clear();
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
            if high == truth.sent.bit(slot) { [stays, crosses] } else { [crosses, stays] }
        }));
        let message_bits = self.layout.message_bits;
        let diagram =
            &self.diagrams[truth.messages.get(focus * message_bits, message_bits) as usize];
        risks.clear();
        risks.extend(
            diagram.leaves().iter().map(|losses| if losses[1] > 0.0 { 0.0 } else { IMPOSSIBLE }),
        );
        let log_risk = diagram.evaluate(risks, |slot, kept, flipped| {
            let (kept, flipped) = (kept + logs[slot][0], flipped + logs[slot][1]);
            (if kept > flipped { kept } else { flipped }) + 0.7 * rough_exp(-(kept - flipped).abs())
        });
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

    fn log_chance_of((): &()) -> f64 {
        0.0
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        (): &(),
        end: usize,
        window: &mut Window,
        random: &mut Random,
    ) -> f64 {
        let (sent, first, mut scratch) = (&truth.sent, self.layout.slot(focus), Scratch::default());
        let (mut log_chance, mut path, mut forced) = (0.0, Vec::new(), Vec::new());
        self.survey(truth, focus, &mut scratch).0.walk(|position, next| {
            let logs = scratch.logs[position];
            let [kept, flipped] = [0, 1].map(|flip| scratch.risks[next[flip]] + logs[flip]);
            let chance_to_flip = 1.0 / (1.0 + libm::exp(kept - flipped));
            let flips = random.uniform() <= chance_to_flip;
            log_chance += libm::log(if flips { chance_to_flip } else { 1.0 - chance_to_flip });
            let (slot, level) = (first + position, self.levels[position]);
            let reads = sent.bit(slot) != flips;
            path.push((slot, level, reads));
            if logs[usize::from(flips)] < LIKELY {
                forced.push(self.channel.reading(sent, slot, level, reads));
            }
            flips
        });
        let log_weight = self.channel.force(window, sent, end, &forced, random);
        let followed =
            path.iter().all(|&(slot, level, reads)| (window.count(slot) >= level) == reads);
        if followed { log_weight - log_chance } else { f64::NEG_INFINITY }
    }
}
