//! The best decoder of a link: for each received word, the message of fewest expected bit errors.

use super::histories::{Histories, Sets};
use super::law::Law;

/// The packed message for each packed received word.
///
/// Each bit takes the value that is likelier given the received word. A word that cannot be
/// received, or too rarely to tell, keeps its entry in `fallback`.
pub(super) fn table<L: Law>(
    histories: &Histories<L>,
    sets: &Sets<L>,
    levels: &[f64],
    fallback: &[u16],
) -> Vec<u16> {
    let message_bits = histories.words.len().ilog2() as usize;
    let mut evidence = vec![vec![[0.0; 2]; fallback.len()]; message_bits];
    let (mut by_flips, mut low, mut high) = (vec![0.0; fallback.len()], Vec::new(), Vec::new());
    for prefixes in histories.prefixes.chunk_by(|first, second| first.message == second.message) {
        by_flips.fill(0.0);
        for prefix in prefixes {
            histories.chances(prefix, levels, sets, |share, chances| {
                let (early, late) = chances.split_at(chances.len().div_ceil(2));
                patterns(share, early, &mut low);
                patterns(1.0, late, &mut high);
                for (sums, late) in by_flips.chunks_mut(low.len()).zip(&high) {
                    sums.iter_mut().zip(&low).for_each(|(sum, early)| *sum += early * late);
                }
            });
        }
        let message = prefixes[0].message;
        for (bit, evidence) in evidence.iter_mut().enumerate() {
            for (flips, chance) in by_flips.iter().enumerate() {
                evidence[flips ^ histories.words[message] as usize][message >> bit & 1] += chance;
            }
        }
    }
    let decide = |(received, &fallback): (usize, &u16)| {
        let bit = |bit: usize| match evidence[bit][received] {
            [zero, one] if zero == one => fallback & 1 << bit,
            [zero, one] => u16::from(one > zero) << bit,
        };
        (0..message_bits).map(bit).sum()
    };
    fallback.iter().enumerate().map(decide).collect()
}

/// `scale` times the chance of each packed pattern of independent flips.
fn patterns(scale: f64, chances: &[f64], patterns: &mut Vec<f64>) {
    patterns.clear();
    patterns.push(scale);
    for chance in chances {
        for pattern in 0..patterns.len() {
            patterns.push(patterns[pattern] * chance);
            patterns[pattern] *= 1.0 - chance;
        }
    }
}
