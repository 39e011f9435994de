//! Codebooks that meet the rules, for the search to start from.

use super::rules::Rules;
use super::word::{distance, every_word};
use crate::random::Random;

/// Words that the search for a tightly packed codebook may look at.
const PACKING_WORK: usize = 200_000_000;
/// Draws for each word of a random codebook.
const DRAWS: usize = 200;
/// Parities that a row of a linear code tries in rising order, and then as many scattered ones.
const PARITIES: u64 = 1 << 20;

/// Random words of about this density. `None` where the rules leave too little room.
pub(super) fn scattered(rules: &Rules, density: f64, random: &mut Random) -> Option<Vec<u16>> {
    let mut words = Vec::new();
    for message in 0..rules.size() {
        let mut draws = (0..DRAWS).map(|_| rules.random_word(message, density, random));
        let word = draws.find(|&word| rules.admits(&words, message, word))?;
        words.push(word);
    }
    Some(words)
}

/// Some codebook that meets the rules, however tight they are, if one is found.
pub(super) fn any(rules: &Rules, random: &mut Random) -> Option<Vec<u16>> {
    let light_coset = |linear: Vec<u32>| {
        let coset = |shift: u16| linear.iter().map(move |&word| word as u16 ^ shift);
        let suits = |&shift: &u16| {
            coset(shift).enumerate().all(|(message, word)| rules.suits(message, word))
        };
        every_word(rules.length).find(suits).map(|shift| coset(shift).collect())
    };
    linear(rules).and_then(light_coset).or_else(|| packed(rules, random))
}

/// A systematic linear code: each message bit in turn takes the first parity that keeps the
/// distance.
pub(super) fn linear(rules: &Rules) -> Option<Vec<u32>> {
    let mut words = vec![0];
    for bit in 0..rules.message_bits {
        let all = 1u64 << (rules.length - rules.message_bits);
        let scattered = (PARITIES..all.min(2 * PARITIES)).map(|turn| turn * 0x9e37_79b9 % all);
        let parities = (0..all.min(PARITIES)).chain(scattered);
        let mut rows = parities.map(|parity| (parity << rules.message_bits | 1 << bit) as u32);
        let row =
            rows.find(|&row| words.iter().all(|&word| distance(word, row) >= rules.min_distance))?;
        words.extend(words.clone().into_iter().map(|word| word ^ row));
    }
    Some(words)
}

/// Puts in one missing word after another, each the one that drives out the fewest.
fn packed(rules: &Rules, random: &mut Random) -> Option<Vec<u16>> {
    let light: Vec<_> =
        every_word(rules.length).filter(|&word| distance(word, 0) <= rules.max_weight).collect();
    let near = |first: u16, second: u16| distance(first, second) < rules.min_distance;
    // For each light word: the placed words that are too near, and the turn before which it is
    // barred.
    let mut standing = vec![(0usize, 0usize); light.len()];
    let mut words = vec![None; rules.size()];
    for turn in 1..=PACKING_WORK / (4 * light.len() + words.len()) {
        let Some(message) = words.iter().position(Option::is_none) else { break };
        let open = (0..light.len())
            .filter(|&at| standing[at].1 <= turn && rules.suits(message, light[at]));
        let Some(chosen) = open.min_by_key(|&at| (standing[at].0, random.word() as u16)) else {
            continue;
        };
        let word = light[chosen];
        for driven_out in
            words.iter_mut().filter_map(|other| other.take_if(|other| near(*other, word)))
        {
            for (&other, (crowd, barred)) in light.iter().zip(&mut standing) {
                *crowd -= usize::from(near(other, driven_out));
                *barred = if other == driven_out { turn + 2 + random.below(10) } else { *barred };
            }
        }
        words[message] = Some(word);
        standing[chosen].1 = usize::MAX;
        light
            .iter()
            .zip(&mut standing)
            .for_each(|(&other, (crowd, _))| *crowd += usize::from(near(other, word)));
    }
    words.into_iter().collect()
}
