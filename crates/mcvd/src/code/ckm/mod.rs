//! `ckm:K,M`: the code C_{k,m} of Nath, Benerjee and Banerjee (arXiv 2502.19943).
//!
//! List the M-bit words by rising weight, and within a weight by falling value. Message u takes
//! entry 2^K − 1 − u as its parity p. The word is u, p, and a 1 if p has even weight.
//! Post-encoding then swaps every other bit of the second half of u with one of p.

mod classes;
mod limbs;
mod long;
mod short;

use self::classes::Classes;
use super::scheme::{DecoderMemory, Scheme, Structure};
use super::spec::Spec;
use crate::bits::{Bits, WIDE, mask, pieces};
use crate::error::{Result, require};
use crate::limits::CODE_LENGTH;

/// Ranks and unranks parity words.
trait ParityList: Send + Sync {
    /// Appends the parity of the message at `at`, and returns its weight.
    fn parity(&self, messages: &Bits, at: usize, sent: &mut Bits) -> usize;

    /// Appends the message whose parity, of the given weight, stands at `at`, if there is one.
    fn message(&self, word: &Bits, at: usize, weight: usize, messages: &mut Bits) -> bool;
}

struct Ckm {
    classes: Classes,
    order: Box<dyn ParityList>,
    post_encoded: bool,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let (numbers, plain) = spec.without("plain");
    let [message_bits, parity_bits] = numbers.numbers()?;
    require!(message_bits >= 1, "{spec} has no message bits; it needs at least one (try ckm:4,5)");
    require!(
        parity_bits > message_bits,
        "{spec} has {parity_bits} parity bits for {message_bits} message bits; \
         it needs more parity than message bits (try ckm:{message_bits},{})",
        message_bits.saturating_add(1)
    );
    spec.check_length(message_bits.saturating_add(parity_bits).saturating_add(1))?;
    let classes = Classes::new(message_bits, parity_bits);
    let order: Box<dyn ParityList> = if message_bits <= WIDE {
        Box::new(short::Short::new(&classes))
    } else {
        Box::new(long::Long::new(&classes))
    };
    Ok(Box::new(Ckm { classes, order, post_encoded: !plain }))
}

/// The specs of the members whose rate is `numerator / denominator`, shortest first.
pub(super) fn specs_with_rate(numerator: u64, denominator: u64) -> Result<Vec<String>> {
    let (top, bottom) = (u128::from(numerator), u128::from(denominator));
    require!(
        top > 0 && 2 * top < bottom,
        "no ckm code has rate {numerator}/{denominator}; its rates lie between 0 and 1/2 (try 1/5)"
    );
    let specs: Vec<_> = (1..=CODE_LENGTH as u128)
        .filter(|length| length * top % bottom == 0)
        .map(|length| (length * top / bottom, length - length * top / bottom - 1))
        .filter(|(message_bits, parity_bits)| parity_bits > message_bits)
        .map(|(message_bits, parity_bits)| format!("ckm:{message_bits},{parity_bits}"))
        .collect();
    require!(
        !specs.is_empty(),
        "no ckm code has rate {numerator}/{denominator} within the length limit of {CODE_LENGTH}"
    );
    Ok(specs)
}

impl Ckm {
    /// Post-encoding swaps every other bit from this position on with the bit `gap` later.
    fn swaps(&self) -> (usize, usize) {
        let gap = if self.post_encoded { self.message_bits() / 2 } else { 0 };
        (self.message_bits().div_ceil(2), gap)
    }

    /// Post-encodes the word at `at`, or undoes that.
    fn swap(&self, word: &mut Bits, at: usize) {
        let (first, gap) = self.swaps();
        for (offset, width) in pieces(gap) {
            let here = at + first + offset;
            let differing = word.get(here, width) ^ word.get(here + gap, width);
            let flips = differing & 0x5555_5555_5555_5555 & mask(width);
            word.xor(here, flips);
            word.xor(here + gap, flips);
        }
    }
}

impl Scheme for Ckm {
    fn length(&self) -> usize {
        self.classes.message_bits + self.classes.parity_bits + 1
    }

    fn message_bits(&self) -> usize {
        self.classes.message_bits
    }

    /// The paper proves at least 3, and the two highest messages are exactly 3 apart.
    fn distance(&self) -> usize {
        3
    }

    fn densities(&self) -> Vec<f64> {
        let mut densities = vec![0.5; self.message_bits()];
        densities.extend(self.classes.parity_densities());
        densities.push(self.classes.even_share());
        let (first, gap) = self.swaps();
        (first..first + gap)
            .step_by(2)
            .for_each(|position| densities.swap(position, position + gap));
        densities
    }

    fn largest_parity_weight(&self) -> Option<usize> {
        Some(self.classes.largest_weight())
    }

    fn structure(&self) -> Structure {
        Structure::Systematic
    }

    fn message_positions(&self) -> Option<Vec<usize>> {
        let (first, gap) = self.swaps();
        let is_swapped =
            |bit: usize| (first..first + gap).contains(&bit) && (bit - first).is_multiple_of(2);
        Some(
            (0..self.message_bits())
                .map(|bit| if is_swapped(bit) { bit + gap } else { bit })
                .collect(),
        )
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let start = sent.len();
        sent.append(messages, at, self.message_bits());
        let weight = self.order.parity(messages, at, sent);
        sent.push(u64::from(weight.is_multiple_of(2)), 1);
        self.swap(sent, start);
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let mut word = Bits::zeros(self.length());
        word.resize(0);
        word.append(received, at, self.length());
        self.swap(&mut word, 0);
        let weight = word.weight(self.message_bits(), self.classes.parity_bits);
        let plausible = word.bit(self.length() - 1) == weight.is_multiple_of(2)
            && weight <= self.classes.largest_weight();
        if !(plausible && self.order.message(&word, self.message_bits(), weight, messages)) {
            messages.append(&word, 0, self.message_bits());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn long_and_short_ranking_agree() {
        let mut random = Random::for_test(3);
        for (message_bits, parity_bits) in [(1, 2), (7, 27), (64, 65), (112, 113), (100, 900)] {
            let classes = Classes::new(message_bits, parity_bits);
            let orders: [&dyn ParityList; 2] =
                [&short::Short::new(&classes), &long::Long::new(&classes)];
            for _ in 0..50 {
                let mut message = Bits::default();
                random.fill_bits(&mut message, message_bits);
                let [short, long] = orders.map(|order| {
                    let (mut parity, mut back) = (Bits::default(), Bits::default());
                    let weight = order.parity(&message, 0, &mut parity);
                    assert!(order.message(&parity, 0, weight, &mut back));
                    assert!(back.digits().eq(message.digits()));
                    parity
                });
                assert!(short.digits().eq(long.digits()));
            }
        }
    }
}
