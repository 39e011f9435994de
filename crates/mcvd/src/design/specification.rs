//! What is asked for.

use super::rivals::Rivals;
use super::rules::Rules;
use super::{start, word};
use crate::code::{Code, Decoder};
use crate::error::{Error, Result};
use crate::estimator::Estimator;
use crate::random::Random;

#[derive(Clone, Debug)]
pub(super) struct Specification {
    pub name: String,
    pub rules: Rules,
    pub permuted: Option<Code>,
    pub decoder: Decoder,
    pub steps: Option<u64>,
    pub seed: u64,
    pub estimator: Estimator,
}

impl Specification {
    pub fn code(&self, words: &[u16]) -> Result<Code> {
        word::to_code(&self.name, words, self.rules.length)
    }

    pub fn rivals(&self) -> Rivals {
        match &self.permuted {
            Some(code) => Rivals::of_permuted(code),
            None => Rivals::of_size(self.rules.length, self.rules.message_bits),
        }
    }

    /// Codebooks that meet the rules: the code to permute, or one that is built and the rivals that
    /// do.
    pub fn known_codebooks(&self, rivals: &Rivals, random: &mut Random) -> Result<Vec<Vec<u16>>> {
        let rules = &self.rules;
        if let Some(code) = &self.permuted {
            return Ok(vec![word::of_code(code)]);
        }
        let built = start::scattered(rules, 0.3, random).or_else(|| start::any(rules, random));
        let rivals = rivals.shown.iter().chain(&rivals.competing).map(word::of_code);
        let known: Vec<_> =
            built.into_iter().chain(rivals.filter(|words| rules.are_met(words))).collect();
        if known.is_empty() { Err(self.unmet()) } else { Ok(known) }
    }

    /// The refusal where no codebook is known.
    pub fn unmet(&self) -> Error {
        let rules = &self.rules;
        Error::new(format!(
            "found no {}code of length {} with {} words at a distance of {} and a weight of at most {}, \
             and there may be none; raise the length or loosen a constraint",
            if rules.systematic { "systematic " } else { "" },
            rules.length,
            rules.size(),
            rules.min_distance,
            rules.max_weight.min(rules.length)
        ))
    }
}
