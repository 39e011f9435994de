//! What earlier runs have learnt about the message bits nearest the focus.
//!
//! In a long code a handful of words can cause most deep errors, and no small step leads to them.
//! The guide remembers the largest risk seen for each value of these bits, and proposes the risky
//! values more often. Runs divide by its odds, so a poor guide costs time and nothing else.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::tails::rough_exp;
use crate::bits::Bits;
use crate::random::Random;

const MOST_BITS: usize = 16;
/// The share of proposals that ignore what was learnt.
const PLAIN_SHARE: f64 = 0.3;
/// Below 1, because the largest risk seen overstates how much values differ.
const TRUST: f64 = 0.8;

/// Log risks are remembered in halves, down to this.
const LEAST_LOG_RISK: f64 = -4000.0;

/// A value of the guided bits, and a log risk that was seen with it.
pub(super) type SeenRisk = (u16, f64);

/// For each value of the guided bits, the largest risk seen: 0 for none.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct LargestRisks(Vec<u16>);

impl LargestRisks {
    pub fn add(&mut self, seen_risks: &[SeenRisk]) {
        for &seen_risk in seen_risks {
            self.takes_in(seen_risk);
        }
    }

    /// Whether it changed anything.
    pub fn takes_in(&mut self, (value, log_risk): SeenRisk) -> bool {
        let (value, risk) = (usize::from(value), (2.0 * (log_risk - LEAST_LOG_RISK)) as u16);
        let is_news = self.0.get(value).is_none_or(|&largest| risk > largest);
        if is_news {
            self.0.resize(self.0.len().max(value + 1), 0);
            self.0[value] = risk;
        }
        is_news
    }
}

pub(super) struct Guide {
    bits: Range<usize>,
    /// The running sum of the values' odds against a plain draw. Empty while nothing is learnt.
    running_odds: Vec<f64>,
}

impl Guide {
    /// Guides the last of the `relevant` message bits, but from no later than `focus` on.
    pub fn new(relevant: Range<usize>, focus: usize) -> Self {
        let start = relevant.end.saturating_sub(MOST_BITS).clamp(relevant.start, focus);
        let bits = start..relevant.end.min(start + MOST_BITS);
        Self { bits, running_odds: Vec::new() }
    }

    pub fn value(&self, messages: &Bits) -> u16 {
        messages.get(self.bits.start, self.bits.len()) as u16
    }

    pub fn learn(&mut self, LargestRisks(risks): &LargestRisks) {
        let Some(&top) = risks.iter().max() else { return };
        let risks = risks.iter().chain(std::iter::repeat(&0)).take(1 << self.bits.len());
        let weights: Vec<_> =
            risks.map(|risk| rough_exp(-0.5 * TRUST * f64::from(top - risk))).collect();
        let scale = (1.0 - PLAIN_SHARE) * weights.len() as f64 / weights.iter().sum::<f64>();
        let mut sum = 0.0;
        let running = weights.iter().map(|weight| {
            sum += PLAIN_SHARE + scale * weight;
            sum
        });
        self.running_odds = running.collect();
    }

    /// Draws the guided bits anew.
    pub fn redraw(&self, messages: &mut Bits, random: &mut Random) {
        let value = match self.running_odds.last() {
            Some(total) => {
                let target = random.uniform() * total;
                self.running_odds.partition_point(|&sum| sum < target) as u64
            }
            None => random.word() >> (64 - self.bits.len()),
        };
        messages.xor(self.bits.start, value ^ u64::from(self.value(messages)));
    }

    /// ln of how much likelier the guide draws these messages than a plain draw does.
    pub fn log_odds(&self, messages: &Bits) -> f64 {
        let value = usize::from(self.value(messages));
        let before =
            |value: usize| value.checked_sub(1).map_or(0.0, |before| self.running_odds[before]);
        self.running_odds.get(value).map_or(0.0, |sum| libm::log(sum - before(value)))
    }
}
