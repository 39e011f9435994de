//! What a figure keeps of a transmission of any length: its first slots, and two histograms.

use std::collections::BTreeMap;

use mcvd::{Monitor, Receiver, Threshold};

use super::link::OneLink;
use super::messages::RandomMessages;
use super::sender::Sender;
use super::words::Words;
use crate::error::Result;
use crate::figure::{CountChart, Figure, extent};

const SHOWN_SLOTS: usize = 100;
const MOST_BINS: i64 = 128;
const FINEST_BIN: f64 = 1.0 / 1024.0;

/// What `transmit --words` draws.
pub(crate) fn figure_of_random_words(
    link: &OneLink,
    words: u64,
    monitor: &dyn Monitor,
) -> Result<Figure> {
    let mut survey = Survey::new(link, link.threshold(monitor)?);
    let mut sender = Sender::of_messages(link);
    for bits in RandomMessages::of(link, words) {
        survey.add(&sender.send(&bits)?);
    }
    survey.add(&sender.finish()?);
    Ok(survey.figure())
}

pub(super) struct Survey {
    slot: f64,
    length: usize,
    threshold: Option<Threshold>,
    is_adaptive: bool,
    /// Whole words.
    opening: Vec<(u8, f64)>,
    /// Bin i starts at `start + i · width`, and holds the slots of each bit.
    bins: BTreeMap<i64, [u64; 2]>,
    start: f64,
    width: f64,
}

impl Survey {
    pub fn new(link: &OneLink, threshold: Option<Threshold>) -> Self {
        let (start, width) = if link.has_whole_counts() { (-0.5, 1.0) } else { (0.0, FINEST_BIN) };
        Self {
            slot: link.link().slot_used(),
            length: link.shape().length,
            threshold,
            is_adaptive: link.link().receiver() == Receiver::Adaptive,
            opening: Vec::new(),
            bins: BTreeMap::new(),
            start,
            width,
        }
    }

    pub fn add(&mut self, words: &Words) {
        let slots = words.bits.iter().copied().zip(words.counts.iter().copied());
        let room = SHOWN_SLOTS.next_multiple_of(self.length) - self.opening.len();
        self.opening.extend(slots.clone().take(room));
        let Some((least, most)) = extent(words.counts.iter().copied()) else { return };
        while (most - least).max(most.abs() * f64::EPSILON) > MOST_BINS as f64 * self.width {
            self.widen();
        }
        for (bit, count) in slots {
            let bin = ((count - self.start) / self.width).floor() as i64;
            self.bins.entry(bin).or_default()[usize::from(bit)] += 1;
        }
        self.widen_to(MOST_BINS);
    }

    fn widen_to(&mut self, most_bins: i64) {
        let span = |bins: &BTreeMap<i64, _>| Some(bins.keys().last()? - bins.keys().next()?);
        while span(&self.bins).is_some_and(|span| span >= most_bins) {
            self.widen();
        }
    }

    fn widen(&mut self) {
        self.width *= 2.0;
        for (bin, [zeros, ones]) in std::mem::take(&mut self.bins) {
            let wider = self.bins.entry(bin.div_euclid(2)).or_default();
            *wider = [wider[0] + zeros, wider[1] + ones];
        }
    }

    /// The threshold in each of the first slots.
    fn levels(&self) -> Vec<f64> {
        let of_word = |word: &[(u8, f64)]| match &self.threshold {
            Some(Threshold::PerSlot(levels)) => levels.clone(),
            &Some(Threshold::Fixed(share)) if self.is_adaptive => {
                let (least, most) = extent(word.iter().map(|slot| slot.1)).unwrap_or_default();
                vec![least + share * (most - least); word.len()]
            }
            &Some(Threshold::Fixed(level)) => vec![level; word.len()],
            _ => Vec::new(),
        };
        self.opening.chunks(self.length).flat_map(of_word).take(SHOWN_SLOTS).collect()
    }

    pub fn figure(mut self) -> Figure {
        let slots: u64 = self.bins.values().flatten().sum();
        // Few slots in many bins would show no shape.
        self.widen_to((2 * slots.isqrt() as i64).max(16));
        let edge = |bin: i64| self.start + bin as f64 * self.width;
        let bins = self.bins.iter().map(|(&bin, &slots)| (edge(bin)..edge(bin + 1), slots));
        let chart = CountChart {
            slot: self.slot,
            opening: &self.opening[..self.opening.len().min(SHOWN_SLOTS)],
            levels: self.levels(),
            threshold: match self.threshold {
                Some(Threshold::Fixed(level)) if !self.is_adaptive => Some(level),
                _ => None,
            },
            bins: bins.collect(),
        };
        chart.draw()
    }
}
