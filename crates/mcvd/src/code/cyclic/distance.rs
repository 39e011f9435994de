//! The minimum distance in bits, of which the designed distance δ is a lower bound.

use rand::RngExt;

use super::Cyclic;
use crate::bits::Bits;
use crate::code::packed;
use crate::code::scheme::Scheme;
use crate::key::Key;

/// The pieces of all words together, for a code whose words are each weighed.
const WEIGHED_PIECES: u64 = 1 << 24;
/// Slots that are decoded in the search for a word of weight δ.
const SEARCHED_SLOTS: usize = 1 << 22;
/// About one word in t! lies within t errors of a codeword, so past this t a search is hopeless.
const SEARCHED_ERRORS: usize = 7;

/// `None` where it is not known.
pub(super) fn least(code: &Cyclic) -> Option<usize> {
    let is_met = || has_evenly_spaced_word(code) || finds_lightest_word(code);
    by_weighing(code).or_else(|| is_met().then_some(code.designed_distance))
}

fn by_weighing(code: &Cyclic) -> Option<usize> {
    let (length, message_bits) = (code.length(), code.message_bits());
    let (mut word, zeros) = (packed::zeros(length), packed::zeros(length));
    if message_bits > 24 || (word.len() as u64) << message_bits > WEIGHED_PIECES {
        return None;
    }
    let row = |bit: usize| {
        let mut row = Bits::default();
        code.encode(0, &Bits::from_piece(1 << bit, message_bits), 0, &mut row);
        packed::read(&row, 0, length).collect()
    };
    let rows: Vec<Vec<_>> = (0..message_bits).map(row).collect();
    // In Gray's order each word is the last one plus a row.
    let weight = |count: u32| {
        packed::add(&mut word, &rows[count.trailing_zeros() as usize]);
        packed::distance(&word, &zeros)
    };
    (1..1 << message_bits).map(weight).min()
}

/// If δ·s = 2^m − 1, then 1 + xˢ + … + x^((δ−1)s) has the roots α to α^(δ−1).
fn has_evenly_spaced_word(code: &Cyclic) -> bool {
    let (order, designed) = (code.field.order(), code.designed_distance);
    order % designed == 0 && order - order / designed < code.symbols
}

/// If δ − t flips are miscorrected by t more, they together are a word of weight δ.
fn finds_lightest_word(code: &Cyclic) -> bool {
    let (length, corrects) = (code.length(), code.corrects());
    let (mut random, mut word) = (Key::new(0).seeder(), Bits::default());
    let mut finds = || {
        word.reset(length);
        while word.weight(0, length) + corrects < code.designed_distance {
            word.flip_if(random.random_range(0..length as u32) as usize, true);
        }
        let errors = code.errors(&word, 0);
        errors.is_some_and(|errors| errors.iter().all(|(_, value)| value.count_ones() == 1))
    };
    corrects <= SEARCHED_ERRORS && (0..SEARCHED_SLOTS / length.max(256)).any(|_| finds())
}
