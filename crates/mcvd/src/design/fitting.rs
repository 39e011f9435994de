//! One receiver for a codebook on several links: the thresholds and the decoding table that give
//! the least worst-case BER, by the sums of the exact method.

use super::problem::Levels;
use super::rules::Rules;
use crate::code::Decoder;
use crate::error::Result;
use crate::estimate::applicable::tuning_system;
use crate::estimate::exact::{Evidence, Exact};
use crate::execution::control::Control;
use crate::link::Link;
use crate::receiver::Threshold;
use crate::tune::{Domain, Valley};

/// Rounds in which the links' weights move toward those that are served worst.
const BALANCING_ROUNDS: usize = 12;
const PER_SLOT_SWEEPS: usize = 2;

/// Which decoders may be chosen.
#[derive(Clone, Copy)]
pub(super) enum Tables<'a> {
    Any,
    /// Those that correct what the rules promise, and leave clean words as they are.
    Honouring(&'a Rules),
    Only(&'a [u16]),
}

#[derive(Clone)]
pub(super) struct FittedReceiver {
    /// One threshold, or one for each slot.
    pub levels: Vec<f64>,
    /// The packed message of each packed word.
    pub table: Vec<u16>,
    /// On the worst link, without bounds. Infinite where time ran out before it was known.
    pub ber: f64,
}

impl FittedReceiver {
    pub fn threshold(&self) -> Threshold {
        Threshold::of_levels(&self.levels)
    }
}

/// The links share a code. `start` holds a threshold for each slot, and is judged even if the run
/// is halted, up to its deadline. After that the nearest word stands in for the best decoder.
pub(super) fn fit(
    links: &[Link],
    start: &[f64],
    levels: Levels,
    tables: Tables,
    control: &Control,
) -> Result<FittedReceiver> {
    let systems = links.iter().map(tuning_system).collect::<Result<Vec<_>>>()?;
    let exacts: Vec<_> = systems.iter().map(Exact::new).collect();
    let (code, arrivals) = (links[0].code(), &systems[0].arrivals);
    let nearest = code.word_decoder(Decoder::Nearest)?.tabulated();
    let (fallback, words) = (nearest.table().expect("a short code"), code.scheme().packed_words());
    let judge = |levels: Vec<f64>| {
        let evidence = exacts.iter().map(|exact| exact.evidence(&levels, control));
        let evidence: Vec<_> = evidence.collect::<Option<_>>()?;
        let (table, ber) = match tables {
            Tables::Only(table) => (table.to_vec(), worst(&evidence, table).0),
            Tables::Any => balanced(&evidence, |mixed| mixed.best_table(fallback)),
            Tables::Honouring(rules) => {
                balanced(&evidence, |mixed| honoured(mixed.best_table(fallback), &words, rules))
            }
        };
        Some(FittedReceiver { levels, table, ber })
    };

    let widest = systems.iter().map(|system| Domain::of_thresholds(&system.arrivals));
    let domain = widest.reduce(Domain::joined).expect("there is a link");
    // A whole count reaches a threshold just when it reaches the next whole number.
    let snap = |level: f64| {
        domain.snap(if domain.per_unit == 1.0 { (level - 1e-9).ceil() } else { level })
    };
    let start = match levels {
        Levels::Given => start.to_vec(),
        Levels::Common => vec![snap(start[0])],
        Levels::PerSlot => start.iter().copied().map(snap).collect(),
    };
    let Some(mut best) = judge(start.clone()) else {
        let table = match tables {
            Tables::Only(table) => table.to_vec(),
            Tables::Any | Tables::Honouring(_) => fallback.to_vec(),
        };
        return Ok(FittedReceiver { levels: start, table, ber: f64::INFINITY });
    };
    let sweeps = match levels {
        Levels::Given => 0,
        Levels::Common => 1,
        Levels::PerSlot => PER_SLOT_SWEEPS,
    };
    for slot in (0..best.levels.len()).cycle().take(sweeps * best.levels.len()) {
        let from = best.levels[slot];
        let cost = |level: f64| {
            if level == best.levels[slot] {
                return Some(libm::log(best.ber.max(1e-300)));
            }
            control.proceed()?;
            let mut levels = best.levels.clone();
            levels[slot] = level;
            let trial = judge(levels)?;
            let cost = libm::log(trial.ber.max(1e-300));
            if trial.ber < best.ber {
                best = trial;
            }
            Some(cost)
        };
        Valley::new(domain, cost).descend(&[from], 0.08 * arrivals.spread_near(from), false);
    }
    Ok(best)
}

/// The largest BER, and that of each link.
fn worst(evidence: &[Evidence], table: &[u16]) -> (f64, Vec<f64>) {
    let bers: Vec<_> = evidence.iter().map(|link| link.ber(table)).collect();
    (bers.iter().copied().fold(0.0, f64::max), bers)
}

/// The decoder of least worst-case BER is the best one for some mixture of the links.
fn balanced(evidence: &[Evidence], decide: impl Fn(&Evidence) -> Vec<u16>) -> (Vec<u16>, f64) {
    let (mut weights, mut best) = (vec![1.0; evidence.len()], (Vec::new(), f64::INFINITY));
    for _ in 0..if evidence.len() > 1 { BALANCING_ROUNDS } else { 1 } {
        let table = decide(&Evidence::mixed(evidence, &weights));
        let (largest, bers) = worst(evidence, &table);
        for (weight, ber) in weights.iter_mut().zip(bers) {
            *weight *= (ber / largest).max(0.1).sqrt();
        }
        if largest < best.1 {
            best = (table, largest);
        }
    }
    best
}

fn honoured(mut table: Vec<u16>, words: &[u64], rules: &Rules) -> Vec<u16> {
    for flips in rules.corrected_flips() {
        for (message, &word) in (0..).zip(words) {
            table[word as usize ^ usize::from(flips)] = message;
        }
    }
    table
}
