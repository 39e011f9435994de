//! Random small changes to a candidate, all within the rules.

use super::problem::{Candidate, Levels, Problem};
use super::word::{ones, reordered};
use crate::random::Random;

pub(super) enum Move {
    /// A message takes another word.
    Word { message: usize, word: u16 },
    /// Two messages trade their words.
    Trade(usize, usize),
    /// A change to every word, or to the thresholds.
    Whole(Candidate),
}

/// `None` where the drawn change would break a rule or change nothing.
pub(super) fn draw(problem: &Problem, candidate: &Candidate, random: &mut Random) -> Option<Move> {
    let size = problem.rules.size();
    if problem.permutes {
        let changed = match random.below(4) {
            0 => shifted_levels(problem, candidate, random),
            _ => moved_position(problem, candidate, random),
        };
        return changed.map(Move::Whole);
    }
    // A change to every word costs as much as many to one, the more so in a large codebook.
    let level_draws = if problem.levels == Levels::PerSlot { 12 } else { 3 };
    let wide = match random.below(12 * size.max(4)) {
        0 => moved_position(problem, candidate, random),
        1 => turned_position(problem, candidate, random),
        draw if draw < 2 + level_draws => shifted_levels(problem, candidate, random),
        // A trade needs no new reading, so a large codebook can afford many.
        _ if !problem.rules.systematic && random.below(size + 96) < size => {
            let first = random.below(size);
            return Some(Move::Trade(first, first ^ (1 + random.below(size - 1))));
        }
        _ => return other_word(problem, &candidate.words, random),
    };
    wide.filter(|changed| problem.rules.are_met(&changed.words)).map(Move::Whole)
}

fn other_word(problem: &Problem, words: &[u16], random: &mut Random) -> Option<Move> {
    let (rules, message) = (&problem.rules, random.below(words.len()));
    let old = words[message];
    let flip = |random: &mut Random| 1u16 << random.below(rules.length);
    let own_one = |random: &mut Random| {
        ones(old)
            .nth(random.below(old.count_ones().max(1) as usize))
            .map_or(0, |position| 1u16 << position)
    };
    let word = match random.below(10) {
        0 | 1 => old ^ flip(random),
        2 => old ^ flip(random) ^ flip(random),
        3 => old ^ flip(random) ^ flip(random) ^ flip(random),
        4 | 5 => old ^ own_one(random) ^ flip(random),
        6 => {
            let one = own_one(random);
            old ^ one ^ [one >> 1, one << 1][random.below(2)]
        }
        7 => [old >> 1, old << 1][random.below(2)],
        _ => {
            let weight = words[random.below(words.len())].count_ones();
            rules.random_word(
                message,
                (f64::from(weight) + 0.25) / (rules.length as f64 + 0.5),
                random,
            )
        }
    };
    let fits = u32::from(word) >> rules.length == 0;
    (fits && word != old && rules.admits(words, message, word))
        .then_some(Move::Word { message, word })
}

/// One position moves elsewhere, or trades places with another.
fn moved_position(
    problem: &Problem,
    candidate: &Candidate,
    random: &mut Random,
) -> Option<Candidate> {
    let length = problem.rules.length;
    let (first, second) = (random.below(length), random.below(length));
    let mut order: Vec<_> = (0..length).collect();
    let stretch = &mut order[first.min(second)..=first.max(second)];
    match random.below(4) {
        0 => stretch.rotate_left(1),
        1 => stretch.rotate_right(1),
        _ => order.swap(first, second),
    }
    (first != second).then(|| Candidate {
        words: candidate.words.iter().map(|&word| reordered(word, &order)).collect(),
        order: order.iter().map(|&from| candidate.order[from]).collect(),
        shares: candidate.shares,
    })
}

/// Inverting a position keeps every distance, so it gets about where tight rules bar other moves.
fn turned_position(
    problem: &Problem,
    candidate: &Candidate,
    random: &mut Random,
) -> Option<Candidate> {
    let bit = 1 << random.below(problem.rules.length);
    let words: Vec<_> = candidate.words.iter().map(|word| word ^ bit).collect();
    let had_ones = candidate.words.iter().filter(|&word| word & bit != 0).count();
    (3 * had_ones >= words.len()).then(|| Candidate { words, ..candidate.clone() })
}

fn shifted_levels(
    problem: &Problem,
    candidate: &Candidate,
    random: &mut Random,
) -> Option<Candidate> {
    let slots = match problem.levels {
        Levels::Given => return None,
        Levels::PerSlot if random.below(4) > 0 => {
            let slot = random.below(problem.rules.length);
            slot..slot + 1
        }
        _ => 0..problem.rules.length,
    };
    let quick_link = &problem.quick_links[0];
    let molecules = quick_link.molecules(&candidate.words);
    let spread =
        ((candidate.shares[slots.start] * molecules).max(1.0) + quick_link.noise_variance).sqrt();
    let shift = spread * random.normal() * [0.04, 0.12, 0.4][random.below(3)] / molecules;
    let mut changed = candidate.clone();
    changed.shares[slots].iter_mut().for_each(|share| *share = (*share + shift).abs());
    Some(changed)
}
