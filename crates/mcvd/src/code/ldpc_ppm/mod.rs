//! `ldpc-ppm:N,K,Q[,plain]`: an outer LDPC code of N bits, an interleaver, and one pulse for each
//! log₂Q bits, at the one of Q positions that has them as its Gray code.
//!
//! In plain PPM, pulse i has Q slots to itself. Here it has every second slot of 2Q − 1, from slot
//! iP on, for the odd P next to 5Q/4. So even and odd pulses interlace and never meet. Diffusion
//! blurs a pulse's time by a fixed amount, so one that ranges over more than its share of the time
//! tells more. With a P nearer to Q, three pulses would often crowd together, and a detector of
//! pairs would lose more than that gains.

mod demapper;

use std::sync::OnceLock;

use fearless_simd::Level;

use self::demapper::Demapper;
use super::ldpc;
use super::linear::Linear;
use super::scheme::{DecoderMemory, Scheme};
use super::soft::{Pulses, SoftDecoder};
use super::spec::Spec;
use crate::bits::Bits;
use crate::error::{Result, require};
use crate::key::Key;
use crate::limits::LONG_CODE_LENGTH;
use crate::random::Random;

const MOST_POSITIONS: usize = 128;
/// For bits alone: the odds of a slot that reads 1, against one that reads 0, and the passes.
const HARD_ODDS: f32 = 1000.0;
const HARD_PASSES: usize = 50;
/// They miss a label that a pulse can have with probability 2⁻⁵⁷ at most.
const PROBING_WORDS: usize = 64;

struct LdpcPpm {
    outer: Linear,
    pulses: Pulses,
    label_bits: usize,
    /// For each pulse, and each bit of its label from the lowest: the position in the outer word.
    interleaver: Vec<u32>,
    densities: OnceLock<Vec<f64>>,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let (sizes, is_plain) = spec.without("plain");
    let asked: [usize; 3] = sizes.numbers()?;
    let positions = asked[2].clamp(2, MOST_POSITIONS).next_power_of_two();
    let label_bits = positions.ilog2() as usize;
    let (spacing, period) = if is_plain { (1, positions) } else { (2, (5 * positions / 4) | 1) };
    let fewest = (ldpc::FEWEST_CHECKS + 1).div_ceil(label_bits);
    let count = (asked[0] / label_bits).clamp(fewest, LONG_CODE_LENGTH / period + 1 - spacing);
    let (pulses, outer_length) = (Pulses { count, positions, spacing, period }, count * label_bits);
    let message_bits = asked[1].clamp(1, outer_length - ldpc::FEWEST_CHECKS);
    require!(
        asked == [outer_length, message_bits, positions],
        "{spec} names no code: Q is a power of two from 2 to {MOST_POSITIONS}, N a multiple of its \
         bits, K from 1 to N − {}, and the limit on length {LONG_CODE_LENGTH}; the nearest is \
         ldpc-ppm:{outer_length},{message_bits},{positions}{}",
        ldpc::FEWEST_CHECKS,
        if is_plain { ",plain" } else { "" }
    );
    let outer = ldpc::code(&spec.to_string(), outer_length, message_bits)?;
    let interleaver = interleaver(outer_length, label_bits);
    Ok(Box::new(LdpcPpm { outer, pulses, label_bits, interleaver, densities: OnceLock::new() }))
}

/// The outer word fills the labels' highest bits first, each level in a random order. Those tell a
/// pulse's time most coarsely, and so most surely, and the word's first bits have the most checks.
fn interleaver(length: usize, label_bits: usize) -> Vec<u32> {
    let (count, mut random) =
        (length / label_bits, Random::new(Key::new(length as u64), Level::new()));
    let mut order: Vec<_> = (0..length as u32).rev().collect();
    for level in order.chunks_mut(count) {
        (1..count).rev().for_each(|last| level.swap(last, random.below(last + 1)));
    }
    (0..length).map(|at| order[at % label_bits * count + at / label_bits]).collect()
}

fn gray(position: usize) -> usize {
    position ^ position >> 1
}

impl LdpcPpm {
    /// The position of each pulse.
    fn positions(&self, messages: &Bits, at: usize) -> impl Iterator<Item = usize> {
        let mut word = Bits::default();
        self.outer.encode(0, messages, at, &mut word);
        self.interleaver.chunks(self.label_bits).map(move |label| {
            let bits = label.iter().rev().map(|&at| usize::from(word.bit(at as usize)));
            bits.fold(0, |position, bit| position << 1 | (position ^ bit) & 1)
        })
    }

    /// A pulse's position is linear in the message, so it is uniform over a subspace. In a very
    /// short code that may not be all positions.
    fn find_densities(&self) -> Vec<f64> {
        let mut bases = vec![Vec::new(); self.pulses.count];
        let (mut random, mut message) = (Random::new(Key::new(0), Level::new()), Bits::default());
        for _ in 0..PROBING_WORDS {
            random.fill_bits(&mut message, self.message_bits());
            for (basis, position) in bases.iter_mut().zip(self.positions(&message, 0)) {
                let left = basis.iter().fold(position, |left: usize, other| left.min(left ^ other));
                basis.extend((left != 0).then_some(left));
            }
        }
        let mut densities = vec![0.0; self.length()];
        for (pulse, basis) in bases.iter().enumerate() {
            let sums = |sums: Vec<usize>, &vector| {
                sums.iter().flat_map(|&sum| [sum, sum ^ vector]).collect()
            };
            let reached = basis.iter().fold(vec![0], sums);
            reached.iter().for_each(|&at| {
                densities[self.pulses.slot(pulse, at)] = 1.0 / reached.len() as f64
            });
        }
        densities
    }
}

impl Scheme for LdpcPpm {
    fn length(&self) -> usize {
        self.pulses.periods() * self.pulses.period
    }

    fn message_bits(&self) -> usize {
        self.outer.message_bits()
    }

    fn distance_is_lower_bound(&self) -> bool {
        true
    }

    /// A pulse that moves changes two slots.
    fn distance(&self) -> usize {
        2 * self.outer.distance().div_ceil(self.label_bits)
    }

    fn corrects(&self) -> usize {
        0
    }

    fn densities(&self) -> Vec<f64> {
        self.densities.get_or_init(|| self.find_densities()).clone()
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let start = sent.len();
        sent.resize(start + self.length());
        for (pulse, position) in self.positions(messages, at).enumerate() {
            sent.flip_if(start + self.pulses.slot(pulse, position), true);
        }
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let odds = |slot| if received.bit(slot) { HARD_ODDS } else { 1.0 };
        let mut decoder = Demapper::new(self, crate::simd::level_or_widest());
        decoder.decode(&(at..at + self.length()).map(odds).collect::<Vec<_>>(), HARD_PASSES, None);
        decoder.read(messages);
    }

    fn search_work(&self) -> f64 {
        4.0 * self.outer.search_work() + 10.0 * self.length() as f64
    }

    fn rare_obstacle(&self) -> Option<&'static str> {
        self.outer.rare_obstacle()
    }

    fn has_soft_decoder(&self) -> bool {
        true
    }

    fn soft_decoder(&self, level: Level) -> Option<Box<dyn SoftDecoder + '_>> {
        Some(Box::new(Demapper::new(self, level)))
    }

    fn pulses(&self) -> Option<Pulses> {
        Some(self.pulses)
    }
}
