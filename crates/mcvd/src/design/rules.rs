//! What a designed code must be like.

use super::word::{
    self, LONGEST, LONGEST_SOFT, MOST_MESSAGE_BITS, MOST_SOFT_MESSAGE_BITS, Word, distance,
    every_word,
};
use crate::error::{Result, require};
use crate::random::Random;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    pub length: usize,
    pub message_bits: usize,
    pub min_distance: usize,
    pub max_weight: usize,
    /// Whether each word opens with its message.
    pub systematic: bool,
}

fn choose(of: usize, taken: usize) -> usize {
    (0..taken).fold(1, |ways, step| ways * of.saturating_sub(step) / (step + 1))
}

impl Rules {
    pub fn size(&self) -> usize {
        1 << self.message_bits
    }

    /// The flips that the decoder must correct.
    pub fn corrects(&self) -> usize {
        (self.min_distance - 1) / 2
    }

    /// The patterns of those flips, with the empty one.
    pub fn corrected_flips(&self) -> Vec<u16> {
        every_word(self.length).filter(|&flips| distance(flips, 0) <= self.corrects()).collect()
    }

    /// Refuses rules that no code can meet, where counting shows it.
    pub fn check(&self) -> Result<()> {
        let Self { length, message_bits, min_distance, max_weight, systematic } = *self;
        require!(
            (1..=LONGEST_SOFT).contains(&length),
            "the length is {length}; a designed code has from 1 to a limit of {LONGEST} slots, or \
             {LONGEST_SOFT} for the feedback and sequence receivers"
        );
        require!(
            (1..=MOST_SOFT_MESSAGE_BITS).contains(&message_bits),
            "message-bits is {message_bits}; a designed code has from 1 to a limit of \
             {MOST_MESSAGE_BITS}, or {MOST_SOFT_MESSAGE_BITS} for the feedback and sequence receivers"
        );
        require!(
            message_bits <= length,
            "{message_bits} message bits do not fit into {length} slots; raise the length"
        );
        require!(
            (1..=length).contains(&min_distance),
            "min-distance is {min_distance}; it must be from 1 to the length, {length}"
        );
        let size = self.size();
        let light: usize = (0..=max_weight.min(length)).map(|weight| choose(length, weight)).sum();
        require!(
            light >= size,
            "the code needs {size} words, and only {light} of length {length} have a weight of at \
             most {max_weight}; raise max-weight or the length"
        );
        require!(
            !systematic || max_weight >= message_bits,
            "a systematic code has a word that opens with {message_bits} ones, and max-weight is \
             {max_weight}; raise it"
        );
        // An even distance is an odd one plus a parity bit.
        let punctured = length - (min_distance + 1) % 2;
        let sphere: usize = (0..=self.corrects()).map(|flips| choose(punctured, flips)).sum();
        let packs = size * sphere <= 1 << punctured;
        // Each position parts at most a quarter of all ordered pairs.
        let spreads = 2 * min_distance * (size - 1) <= length * size;
        require!(
            packs && spreads,
            "no code of length {length} has {size} words at a distance of {min_distance} (the {} \
             bound); raise the length or lower min-distance",
            if packs { "Plotkin" } else { "Hamming" }
        );
        Ok(())
    }

    /// Refuses a size that is too large for a threshold receiver.
    pub fn check_is_tabled(&self) -> Result<()> {
        let Self { length, message_bits, .. } = *self;
        require!(
            word::is_tabled(length, message_bits),
            "the length is {length} and message-bits is {message_bits}; a code for a threshold has a \
             limit of {LONGEST} slots and a limit of {MOST_MESSAGE_BITS} message bits, since its decoder is a table; \
             the feedback and sequence receivers allow {LONGEST_SOFT} and {MOST_SOFT_MESSAGE_BITS}"
        );
        Ok(())
    }

    /// Whether `word` may stand for `message` beside the other words.
    pub fn admits<W: Word>(&self, words: &[W], message: usize, word: W) -> bool {
        let apart = |(other, &its): (usize, &W)| {
            other == message || distance(word, its) >= self.min_distance
        };
        self.suits(message, word) && words.iter().enumerate().all(apart)
    }

    pub fn are_met(&self, words: &[impl Word]) -> bool {
        words.iter().enumerate().all(|(message, &word)| self.admits(words, message, word))
    }

    pub fn suits(&self, message: usize, word: impl Word) -> bool {
        let word: u32 = word.into();
        let opens_well = !self.systematic || word as usize % self.size() == message;
        distance(word, 0) <= self.max_weight && opens_well
    }

    fn opened(&self, message: usize, word: u16) -> u16 {
        if self.systematic { word & !(self.size() as u16 - 1) | message as u16 } else { word }
    }

    /// A word whose bits are 1 with about the probability `density`.
    pub fn random_word(&self, message: usize, density: f64, random: &mut Random) -> u16 {
        let bits =
            (0..self.length).map(|position| u16::from(random.uniform() < density) << position);
        self.opened(message, bits.sum())
    }
}
