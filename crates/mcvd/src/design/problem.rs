//! What is searched, and one point of that space.

use super::quick_link::QuickLink;
use super::rules::Rules;
use super::word::LONGEST;
use crate::error::{Result, refuse};
use crate::estimate::applicable::tuning_system;
use crate::estimate::exact;
use crate::link::Link;
use crate::receiver::{Receiver, Threshold};

/// Which thresholds the search may choose.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Levels {
    Common,
    PerSlot,
    Given,
}

#[derive(Clone)]
pub(super) struct Problem {
    pub rules: Rules,
    /// The worst of these counts.
    pub quick_links: Vec<QuickLink>,
    pub levels: Levels,
    given_levels: [f64; LONGEST],
    /// Whether only the order of the positions is searched.
    pub permutes: bool,
    /// The decoding table of a permuted code, if it stays.
    pub kept_decoder: Option<Vec<u16>>,
}

#[derive(Clone, Debug)]
pub(super) struct Candidate {
    /// By packed message.
    pub words: Vec<u16>,
    /// Where each position of a permuted code came from.
    pub order: Vec<usize>,
    /// Each slot's threshold over the molecules for a 1, which a budget ties to the words.
    pub shares: [f64; LONGEST],
}

impl Problem {
    /// The links carry some code of the right size.
    pub fn new(
        rules: Rules,
        links: &[Link],
        threshold: &Threshold,
        permutes: bool,
        kept_decoder: Option<Vec<u16>>,
    ) -> Result<Self> {
        let quick_link = |link: &Link| {
            let system = tuning_system(link)?;
            if let Some(obstacle) = exact::obstacle(&system) {
                refuse!("a design's decoder is built by the exact method, and {obstacle}");
            }
            Ok(QuickLink::new(link, &system))
        };
        let given = threshold.levels();
        let levels = match links[0].receiver() {
            _ if !given.is_empty() => Levels::Given,
            Receiver::PerSlot => Levels::PerSlot,
            _ => Levels::Common,
        };
        let given_levels =
            std::array::from_fn(|slot| given.iter().copied().cycle().nth(slot).unwrap_or(0.0));
        let quick_links = links.iter().map(quick_link).collect::<Result<_>>()?;
        Ok(Self { rules, quick_links, levels, given_levels, permutes, kept_decoder })
    }

    /// The same links, for codes that need not meet the rules.
    pub fn unbound(&self) -> Self {
        Self { rules: Rules { min_distance: 1, ..self.rules }, kept_decoder: None, ..self.clone() }
    }

    /// One threshold, or one for each slot.
    pub fn set_levels(&self, candidate: &mut Candidate, levels: &[f64]) {
        let molecules = self.quick_links[0].molecules(&candidate.words);
        candidate.shares = std::array::from_fn(|slot| levels[slot % levels.len()] / molecules);
    }

    pub fn levels(&self, candidate: &Candidate) -> [f64; LONGEST] {
        if self.levels == Levels::Given {
            return self.given_levels;
        }
        let molecules = self.quick_links[0].molecules(&candidate.words);
        candidate.shares.map(|share| share * molecules)
    }
}
