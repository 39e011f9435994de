//! The best decoder of a link: for each received word, the message of fewest expected bit errors.

use super::histories::{Histories, Sets};
use super::law::Law;
use crate::execution::control::Control;

/// For each message bit and each packed received word: the probability of that word together with a
/// 0, and together with a 1, times `scale`.
pub(crate) struct Evidence {
    bits: Vec<Vec<[f64; 2]>>,
    scale: f64,
}

impl Evidence {
    /// `None` if halted.
    pub(super) fn new<L: Law>(
        histories: &Histories<L>,
        sets: &Sets<L>,
        levels: &[f64],
        control: &Control,
    ) -> Option<Self> {
        let message_bits = histories.words.len().ilog2() as usize;
        let received_words = 1 << histories.prefixes[0].slots.len();
        let mut bits = vec![vec![[0.0; 2]; received_words]; message_bits];
        let (mut by_flips, mut low, mut high) = (vec![0.0; received_words], Vec::new(), Vec::new());
        for prefixes in histories.prefixes.chunk_by(|first, second| first.message == second.message)
        {
            by_flips.fill(0.0);
            for prefix in prefixes {
                control.go_on()?;
                histories.probabilities(prefix, levels, sets, |share, probabilities| {
                    let (early, late) = probabilities.split_at(probabilities.len().div_ceil(2));
                    patterns(share, early, &mut low);
                    patterns(1.0, late, &mut high);
                    for (sums, late) in by_flips.chunks_mut(low.len()).zip(&high) {
                        sums.iter_mut().zip(&low).for_each(|(sum, early)| *sum += early * late);
                    }
                });
            }
            let message = prefixes[0].message;
            for (bit, evidence) in bits.iter_mut().enumerate() {
                for (flips, probability) in by_flips.iter().enumerate() {
                    evidence[flips ^ histories.words[message] as usize][message >> bit & 1] +=
                        probability;
                }
            }
        }
        Some(Self { bits, scale: histories.prefixes.len() as f64 })
    }

    /// That of a link which is each of several, with probabilities in proportion to the weights.
    pub fn mixed(links: &[Self], weights: &[f64]) -> Self {
        let mut bits = vec![vec![[0.0; 2]; links[0].bits[0].len()]; links[0].bits.len()];
        for (link, weight) in links.iter().zip(weights) {
            let factor = weight / link.scale;
            for (sums, terms) in bits.iter_mut().zip(&link.bits) {
                let pairs = sums.as_flattened_mut().iter_mut().zip(terms.as_flattened());
                pairs.for_each(|(sum, term)| *sum += factor * term);
            }
        }
        Self { bits, scale: weights.iter().sum() }
    }

    /// The packed message for each packed received word.
    ///
    /// Each bit takes the value that is likelier given the received word. A word that cannot be
    /// received, or too rarely to tell, keeps its entry in `fallback`.
    pub fn best_table(&self, fallback: &[u16]) -> Vec<u16> {
        let decide = |(received, &fallback): (usize, &u16)| {
            let bit = |bit: usize| match self.bits[bit][received] {
                [zero, one] if zero == one => fallback & 1 << bit,
                [zero, one] => u16::from(one > zero) << bit,
            };
            (0..self.bits.len()).map(bit).sum()
        };
        fallback.iter().enumerate().map(decide).collect()
    }

    /// The BER of a decoding table, without bounds.
    pub fn ber(&self, table: &[u16]) -> f64 {
        self.mean(|bit, received, sides| sides[usize::from(table[received] >> bit & 1 == 0)])
    }

    /// The same for the best table.
    pub(super) fn least_ber(&self) -> f64 {
        self.mean(|_, _, [zero, one]| zero.min(one))
    }

    fn mean(&self, wrong: impl Fn(usize, usize, [f64; 2]) -> f64) -> f64 {
        let of_bit = |(bit, words): (usize, &Vec<[f64; 2]>)| -> f64 {
            words.iter().enumerate().map(|(received, &sides)| wrong(bit, received, sides)).sum()
        };
        self.bits.iter().enumerate().map(of_bit).sum::<f64>()
            / (self.scale * self.bits.len() as f64)
    }
}

/// `scale` times the probability of each packed pattern of independent flips.
fn patterns(scale: f64, probabilities: &[f64], patterns: &mut Vec<f64>) {
    patterns.clear();
    patterns.push(scale);
    for probability in probabilities {
        for pattern in 0..patterns.len() {
            patterns.push(patterns[pattern] * probability);
            patterns[pattern] *= 1.0 - probability;
        }
    }
}
