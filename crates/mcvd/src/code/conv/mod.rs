//! `conv:G1,G2,…`: feedforward convolutional codes of rate 1/n. The generators are in octal, as
//! for MATLAB's `poly2trellis`: the longest gives the constraint length, and its highest bit takes
//! the newest input. A word is one bit of each generator, and no tail is sent.

mod map;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::Level;

use self::map::MapDecoder;
use super::scheme::{DecoderMemory, Scheme};
use super::soft::SoftDecoder;
use super::spec::Spec;
use crate::bits::{Bits, mask};
use crate::error::{Result, refuse, require};
use crate::limits::CONSTRAINT_LENGTH;

const MOST_GENERATORS: usize = 8;
/// A survivor holds its latest inputs in this many bits, the newest lowest, and above them its
/// Hamming distance from what was received. So the lesser of two numbers is the better path.
const PATH_BITS: usize = 56;
/// The decoder lags by this many constraint lengths, after which the survivors have all but merged.
const TRACEBACK_LENGTHS: usize = 8;
/// The distance at which the states start that a stream does not open in. It is more than any
/// state can fall behind, the generators times the memory, and with that added it fits 8 bits.
const HANDICAP: u64 = 128;

struct Convolutional {
    length: usize,
    memory: usize,
    /// The packed word of each content of the register, whose newest input is highest.
    words: Vec<u8>,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let generators = spec.octal_numbers()?;
    require!(
        (2..=MOST_GENERATORS).contains(&generators.len()) && !generators.contains(&0),
        "{spec} must have from 2 to {MOST_GENERATORS} generators, none of them 0; the form is {}",
        spec.usage
    );
    let memory = generators.iter().max().map_or(0, |largest| largest.ilog2() as usize);
    require!(
        memory < CONSTRAINT_LENGTH,
        "{spec} has the constraint length {}; the limit is {CONSTRAINT_LENGTH}, as in conv:753,561",
        memory + 1
    );
    require!(memory > 0, "{spec} has no memory; that code is repetition:{}", generators.len());
    let factor = generators.iter().copied().fold(0, common_factor);
    if !factor.is_power_of_two() {
        refuse!(
            "{spec} is catastrophic: its generators share the factor {factor:o}, so a few flips can \
             spoil every later bit; give the generators alone, in octal, such as conv:7,5 or \
             conv:171,133"
        );
    }
    let word = |register: u64| {
        let bit = |generator: &u64| (register & generator).count_ones() as u8 % 2;
        generators.iter().rev().map(bit).fold(0, |word, bit| word << 1 | bit)
    };
    let words = (0..2 << memory).map(word).collect();
    Ok(Box::new(Convolutional { length: generators.len(), memory, words }))
}

/// Euclid's algorithm on polynomials over GF(2).
fn common_factor(mut one: u64, mut other: u64) -> u64 {
    while other != 0 {
        while one != 0 && one.ilog2() >= other.ilog2() {
            one ^= other << (one.ilog2() - other.ilog2());
        }
        (one, other) = (other, one);
    }
    one
}

impl Scheme for Convolutional {
    fn length(&self) -> usize {
        self.length
    }

    fn message_bits(&self) -> usize {
        1
    }

    /// The lightest path that leaves the zero state and comes back, by Dijkstra's algorithm.
    fn distance(&self) -> usize {
        let branch = |weight: u32, register: usize| {
            Reverse((weight + self.words[register].count_ones(), register >> 1))
        };
        let mut open = BinaryHeap::from([branch(0, 1 << self.memory)]);
        let mut is_done = vec![false; 1 << self.memory];
        loop {
            let Reverse((weight, state)) = open.pop().expect("zeros lead back to the zero state");
            if state == 0 {
                return weight as usize;
            }
            if !std::mem::replace(&mut is_done[state], true) {
                open.extend([0, 1].map(|input| branch(weight, input << self.memory | state)));
            }
        }
    }

    fn densities(&self) -> Vec<f64> {
        vec![0.5; self.length]
    }

    fn state_bits(&self) -> usize {
        self.memory
    }

    fn delay(&self) -> usize {
        (TRACEBACK_LENGTHS * (self.memory + 1)).min(PATH_BITS - 1)
    }

    fn decodes_flips(&self) -> bool {
        false
    }

    fn rare_obstacle(&self) -> Option<&'static str> {
        Some("it cannot find the long patterns of flips that mislead the Viterbi decoder")
    }

    fn encode(&self, state: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let register = messages.get(at, 1) << self.memory | state;
        sent.push(self.words[register as usize].into(), self.length);
        register >> 1
    }

    /// A step of Viterbi's algorithm. The best survivor gives the oldest input.
    fn decode(&self, memory: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let (states, received) = (1 << self.memory, received.get(at, self.length) as u8);
        if memory.survivors.is_empty() {
            memory.survivors.resize(3 * states, HANDICAP << PATH_BITS);
            memory.survivors[0] = 0;
        }
        let (survivors, branches) = memory.survivors.split_at_mut(states);
        let halves = branches.chunks_exact_mut(states).zip(self.words.chunks_exact(states));
        for (input, (branches, words)) in (0..).zip(halves) {
            for ((branch, survivor), word) in branches.iter_mut().zip(&*survivors).zip(words) {
                let distance = (survivor >> PATH_BITS) + u64::from((word ^ received).count_ones());
                *branch = distance << PATH_BITS | (survivor << 1 | input) & mask(PATH_BITS);
            }
        }
        let mut best = u64::MAX;
        for (survivor, [one, other]) in survivors.iter_mut().zip(branches.as_chunks().0) {
            *survivor = *one.min(other);
            best = best.min(*survivor);
        }
        survivors.iter_mut().for_each(|survivor| *survivor -= best & !mask(PATH_BITS));
        memory.registers[0] = best;
        messages.push(best >> self.delay(), 1);
    }

    fn flush(&self, memory: &mut DecoderMemory, messages: &mut Bits) {
        memory.registers[0] <<= 1;
        messages.push(memory.registers[0] >> self.delay(), 1);
    }

    fn soft_decoder(&self, level: Level) -> Option<Box<dyn SoftDecoder + '_>> {
        Some(Box::new(MapDecoder::new(self, level)))
    }

    fn has_soft_decoder(&self) -> bool {
        true
    }
}
