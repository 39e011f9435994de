//! `constant-weight:N,W`: of the N-bit words of weight W, the first 2^K by rising value, with K as
//! large as fits. Words are ranked by counting, so there is no list.
//!
//! A word is given by the rising positions of its ones. The later they are, the lower its value.

use super::packed;
use super::scheme::{DecoderMemory, LargestCounts, Scheme, Structure};
use super::spec::Spec;
use crate::bits::{Bits, WIDE};
use crate::error::{Result, refuse};

struct ConstantWeight {
    length: usize,
    message_bits: usize,
    /// By zeros and ones, the ways to arrange them.
    ways: Vec<Vec<u128>>,
    /// The ones of the last word that is kept.
    last: Vec<usize>,
}

/// The first weight, up to half the length, that has too many words to number.
fn too_heavy(length: usize) -> Option<usize> {
    let mut words = 1u128;
    (1..=length / 2).find(|&weight| {
        words = words * (length + 1 - weight) as u128 / weight as u128;
        words.ilog2() as usize > WIDE
    })
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [length, weight] = spec.numbers()?;
    spec.check_length(length)?;
    if !(1..length).contains(&weight) {
        let length = length.max(2);
        refuse!(
            "{spec} names no code: W is from 1 to N − 1; the nearest is constant-weight:{length},{}",
            weight.clamp(1, length - 1)
        );
    }
    if let Some(heavy) = too_heavy(length).filter(|&heavy| weight.min(length - weight) >= heavy) {
        refuse!(
            "{spec} has more message bits than the limit of {WIDE}; the nearest codes are \
             constant-weight:{length},{} and constant-weight:{length},{}",
            heavy - 1,
            length + 1 - heavy
        );
    }
    let mut ways = vec![vec![1u128; weight + 1]; length - weight + 1];
    for zeros in 1..ways.len() {
        for ones in 1..=weight {
            ways[zeros][ones] = ways[zeros - 1][ones] + ways[zeros][ones - 1];
        }
    }
    let message_bits = ways[length - weight][weight].ilog2() as usize;
    let mut code = ConstantWeight { length, message_bits, ways, last: vec![0; weight] };
    code.last = code.ones_of((1 << message_bits) - 1).collect();
    Ok(Box::new(code))
}

impl ConstantWeight {
    /// The ways to place the ones from the `index`-th on after this position.
    fn ways_after(&self, position: usize, index: usize) -> u128 {
        let ones = self.last.len() - index;
        (self.length - 1 - position).checked_sub(ones).map_or(0, |zeros| self.ways[zeros][ones])
    }

    fn ones_of(&self, mut rank: u128) -> impl Iterator<Item = usize> {
        let mut position = 0;
        (0..self.last.len()).map(move |index| {
            while rank < self.ways_after(position, index) {
                position += 1;
            }
            rank -= self.ways_after(position, index);
            position += 1;
            position - 1
        })
    }
}

impl Scheme for ConstantWeight {
    fn length(&self) -> usize {
        self.length
    }

    fn message_bits(&self) -> usize {
        self.message_bits
    }

    fn distance(&self) -> usize {
        2
    }

    /// Every word but the last opens as the last does, and has a 0 in place of one of its ones.
    fn densities(&self) -> Vec<f64> {
        let mut counts = vec![0.0; self.length];
        for (index, &position) in self.last.iter().enumerate() {
            let (words, later) =
                (self.ways_after(position, index) as f64, self.length - 1 - position);
            let each = words * (self.last.len() - index) as f64 / later as f64;
            self.last[..index].iter().for_each(|&one| counts[one] += words);
            counts[position] += 1.0;
            counts[position + 1..].iter_mut().for_each(|count| *count += each);
        }
        counts.iter().map(|count| libm::scalbn(*count, -(self.message_bits as i32))).collect()
    }

    fn structure(&self) -> Structure {
        Structure::Automaton
    }

    /// A node holds the ones so far, and below them whether the path has left the last word.
    fn branches(&self, node: u64, position: usize) -> [Option<u64>; 2] {
        let (ones, has_left) = (node as usize / 2, node % 2 == 1);
        let (owed, later) = (self.last.len() - ones, self.length - 1 - position);
        let last_has_one = self.last.get(ones) == Some(&position);
        let reach = |node: u64| if later == 0 { 0 } else { node };
        [
            (owed <= later).then(|| reach(node | u64::from(last_has_one))),
            (owed > 0 && (has_left || last_has_one)).then(|| reach(node + 2)),
        ]
    }

    fn largest_counts(&self) -> Option<&dyn LargestCounts> {
        Some(self)
    }

    fn decodes_to_nearest(&self) -> bool {
        true
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let first = sent.len();
        sent.resize(first + self.length);
        let ones = self.ones_of(messages.value(at, self.message_bits));
        ones.for_each(|position| sent.flip_if(first + position, true));
        0
    }

    /// Bits are taken as counts of 0 and 1.
    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let word: Vec<_> = packed::read(received, at, self.length).collect();
        let mut ones: Vec<_> = packed::ones(&word).collect();
        if ones.len() != self.last.len() || ones < self.last {
            let count = |position| f64::from(u8::from(packed::bit(&word, position)));
            self.choose(&Vec::from_iter((0..self.length).map(count)), &mut ones);
        }
        let rank = ones.iter().enumerate().map(|(index, &one)| self.ways_after(one, index)).sum();
        messages.push_value(rank, self.message_bits);
    }
}

impl LargestCounts for ConstantWeight {
    fn choose(&self, counts: &[f64], ones: &mut Vec<usize>) {
        let weight = self.last.len();
        // Adding zero makes −0 equal to 0.
        let larger_first = |&one: &usize, &other: &usize| {
            (counts[other] + 0.0).total_cmp(&(counts[one] + 0.0)).then(other.cmp(&one))
        };
        ones.clear();
        ones.extend(0..self.length);
        ones.select_nth_unstable_by(weight - 1, larger_first);
        ones[..weight].sort_unstable();
        if ones[..weight] >= self.last[..] {
            return ones.truncate(weight);
        }
        // By where a word leaves the last one, which is in rising value: the best that does so.
        ones.sort_unstable_by(larger_first);
        let leaving = |index: usize| {
            let later = ones.iter().filter(move |&&position| position > self.last[index]);
            self.last[..index].iter().chain(later.take(weight - index)).copied()
        };
        let (mut best, mut most) = (weight, f64::NEG_INFINITY);
        for index in 0..=weight {
            if index == weight || self.ways_after(self.last[index], index) > 0 {
                let sum = leaving(index).map(|position| counts[position]).sum();
                if sum > most {
                    (best, most) = (index, sum);
                }
            }
        }
        *ones = leaving(best).collect();
        ones.sort_unstable();
    }
}
