//! Codebooks that meet the rules, from the sparsest to the densest.

use crate::design::rules::Rules;
use crate::design::start;
use crate::design::word::{self, distance};
use crate::random::Random;

const DENSITIES: [f64; 6] = [0.1, 0.15, 0.2, 0.27, 0.36, 0.5];
/// Each word is the loneliest of a few draws that meet the rules, out of so many at most.
const CHOICES: usize = 4;
const DRAWS: usize = 200;
/// Words that the search for the lightest ones may look at.
const LIGHT_WORDS: usize = 1 << 20;

pub(super) fn codebooks(rules: &Rules, random: &mut Random) -> Vec<Vec<u32>> {
    let mut found: Vec<_> = DENSITIES.iter().filter_map(|&it| spread(rules, it, random)).collect();
    found.extend(lightest(rules));
    if found.is_empty() {
        found.extend(start::linear(rules).filter(|words| rules.are_met(words)));
    }
    if found.is_empty() && word::is_tabled(rules.length, rules.message_bits) {
        let words = start::any(rules, random);
        found.extend(words.map(|words| words.into_iter().map(u32::from).collect()));
    }
    found
}

fn spread(rules: &Rules, density: f64, random: &mut Random) -> Option<Vec<u32>> {
    let mut words = Vec::new();
    for message in 0..rules.size() {
        let draws = (0..DRAWS).map(|_| {
            let mut word = if rules.systematic { message as u32 } else { 0 };
            let free = if rules.systematic { rules.message_bits } else { 0 }..rules.length;
            let first = random.below(free.len().max(1));
            for position in free.clone().cycle().skip(first).take(free.len()) {
                let has_room = distance(word, 0) < rules.max_weight;
                word |= u32::from(has_room && random.uniform() < density) << position;
            }
            word
        });
        let room = |word: u32| words.iter().map(|&other| distance(word, other)).min();
        let admitted = draws.filter(|&word| rules.admits(&words, message, word));
        let word = admitted.take(CHOICES).max_by_key(|&word| room(word))?;
        words.push(word);
    }
    Some(words)
}

/// Takes each word that fits, by rising weight.
fn lightest(rules: &Rules) -> Option<Vec<u32>> {
    // The next larger number with as many ones (Gosper).
    let next = |&word: &u64| {
        let carried = word + (word & word.wrapping_neg());
        (word != 0).then(|| carried | (word ^ carried) >> 2 >> word.trailing_zeros())
    };
    let of_weight = |weight: usize| {
        let words = std::iter::successors(Some((1 << weight) - 1), next);
        words.map_while(|word| (word >> rules.length == 0).then_some(word as u32))
    };
    let (mut words, mut is_taken) = (Vec::new(), vec![false; rules.size()]);
    let message = |word: u32| word as usize % rules.size();
    for word in (0..=rules.max_weight.min(rules.length)).flat_map(of_weight).take(LIGHT_WORDS) {
        let is_apart = |&other: &u32| distance(word, other) >= rules.min_distance;
        // The latest words are the likeliest to lie near.
        if !(rules.systematic && is_taken[message(word)]) && words.iter().rev().all(is_apart) {
            is_taken[message(word)] = true;
            words.push(word);
        }
        if words.len() == rules.size() {
            if rules.systematic {
                words.sort_by_key(|&word| message(word));
            }
            return Some(words);
        }
    }
    None
}
