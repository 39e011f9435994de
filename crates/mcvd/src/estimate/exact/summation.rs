//! The histories of one system, and the three things that are computed from them.

use std::sync::OnceLock;

use super::best::Evidence;
use super::histories::{Histories, Sets};
use super::law::Law;
use super::refine::{self, Refiner};
use crate::estimate::diagram::Diagram;
use crate::execution::control::Control;
use crate::link::system::System;
use crate::outcome::{Rate, Stop};

/// Sets of far pasts behind a guess and behind the best decoder.
const GUESSING_SETS: usize = 16;
const DECODING_SETS: usize = 64;
/// Prefixes that meet a single set between two looks at the clock.
const UNWATCHED_PREFIXES: usize = 16;

/// A decoder in the form that the method sums over: a diagram for each packed message.
pub(crate) struct Decoding(pub(super) Vec<Diagram>);

/// The method for one count model and one cutoff. What gives `None` was halted.
pub(super) trait Depth: Send + Sync {
    fn floor(&self) -> f64;
    fn guess(
        &self,
        levels: &[f64],
        decoding: &Decoding,
        fine: bool,
        control: &Control,
    ) -> Option<f64>;
    fn evidence(&self, levels: &[f64], fine: bool, control: &Control) -> Option<Evidence>;
    fn bound(
        &self,
        levels: &[f64],
        decoding: &Decoding,
        precision: f64,
        work: f64,
        control: &Control,
    ) -> ([Rate; 2], Stop);
}

pub(super) struct Summation<L: Law> {
    histories: Histories<L>,
    message_bits: usize,
    /// Partitions of 1, [`GUESSING_SETS`] and [`DECODING_SETS`] sets.
    partitions: [OnceLock<Option<Sets<L>>>; 3],
}

impl<L: Law + Send + 'static> Summation<L> {
    pub fn boxed(
        law: L,
        system: &System,
        words: Vec<u64>,
        control: &Control,
    ) -> Option<Box<dyn Depth>> {
        let histories = Histories::new(law, system, words, control)?;
        Some(Box::new(Self {
            histories,
            message_bits: system.layout.message_bits,
            partitions: Default::default(),
        }))
    }

    /// A halted run makes do with a coarser partition.
    fn partition(&self, fineness: usize, control: &Control) -> Option<&Sets<L>> {
        let size = [1, GUESSING_SETS, DECODING_SETS][fineness];
        let sets =
            self.partitions[fineness].get_or_init(|| self.histories.partition(size, control));
        sets.as_ref().or_else(|| if fineness > 0 { self.partition(0, control) } else { None })
    }
}

impl<L: Law + Send + 'static> Depth for Summation<L> {
    fn floor(&self) -> f64 {
        refine::floor(&self.histories.law)
    }

    /// A fine guess visits again, with more sets, the prefixes that cause most of the errors.
    fn guess(
        &self,
        levels: &[f64],
        decoding: &Decoding,
        fine: bool,
        control: &Control,
    ) -> Option<f64> {
        let (prefixes, mut values) = (&self.histories.prefixes, Vec::new());
        let mut wrong_bits = |index: usize, fineness: usize| {
            if index.is_multiple_of(UNWATCHED_PREFIXES) || fineness > 0 {
                control.go_on()?;
            }
            let (prefix, mut sum) = (&prefixes[index], 0.0);
            self.histories.probabilities(
                prefix,
                levels,
                self.partition(fineness, control)?,
                |share, probabilities| {
                    sum += share * decoding.0[prefix.message].losses(probabilities, &mut values)[0];
                },
            );
            Some(sum)
        };
        let parts = (0..prefixes.len()).map(|index| Some((wrong_bits(index, 0)?, index)));
        let mut parts = parts.collect::<Option<Vec<_>>>()?;
        let mut total: f64 = parts.iter().map(|(part, _)| part).sum();
        if fine {
            parts.sort_by(|first, second| second.0.total_cmp(&first.0));
            let mut left = 0.9 * total;
            for (part, index) in parts {
                total += wrong_bits(index, 1)? - part;
                left -= part;
                if left <= 0.0 {
                    break;
                }
            }
        }
        Some(total / (prefixes.len() * self.message_bits) as f64)
    }

    fn evidence(&self, levels: &[f64], fine: bool, control: &Control) -> Option<Evidence> {
        // The cost grows with the received words, so long codes take fewer sets.
        let fineness = match self.histories.prefixes.len() << self.histories.prefixes[0].slots.len()
        {
            _ if !fine => 0,
            ..=0x40_0000 => 2,
            _ => 1,
        };
        Evidence::new(&self.histories, self.partition(fineness, control)?, levels, control)
    }

    fn bound(
        &self,
        levels: &[f64],
        decoding: &Decoding,
        precision: f64,
        work: f64,
        control: &Control,
    ) -> ([Rate; 2], Stop) {
        let (histories, message_bits) = (&self.histories, self.message_bits);
        Refiner { histories, diagrams: &decoding.0, levels, message_bits }
            .run(precision, work, control)
    }
}
