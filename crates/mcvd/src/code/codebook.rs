//! A block code given as a list of words. It decodes to the nearest word, a tie going to the
//! lowest message value, unless it is given a decoder of its own.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::scheme::{DecoderMemory, Scheme};
use crate::bits::{Bits, PIECE, pieces, reverse};
use crate::error::{Result, refuse, require};
use crate::key::Digest;
use crate::limits::{CODE_LENGTH, LISTED_WORDS};

/// Past this many words, the distance is found only when it is asked for.
const QUICKLY_COMPARED: usize = 1 << 12;

/// From a received word to the value of a message.
pub(super) type OwnDecoder = Arc<dyn Fn(&[u8]) -> usize + Send + Sync>;

pub(super) struct Codebook {
    length: usize,
    message_bits: usize,
    /// In order of message value.
    words: Bits,
    distance: OnceLock<usize>,
    own_decoder: Option<OwnDecoder>,
}

impl Codebook {
    pub fn new(name: &str, rows: &[Vec<u8>]) -> Result<Self> {
        let (size, length) = (rows.len(), rows.first().map_or(0, Vec::len));
        require!(
            size >= 2 && size.is_power_of_two(),
            "{name} has {size} words; a codebook has 2, 4, 8 or another power of two"
        );
        require!(size <= LISTED_WORDS, "{name} has {size} words; the limit is {LISTED_WORDS}");
        require!(
            (1..=CODE_LENGTH).contains(&length),
            "{name} has words of {length} bits; they must have from 1 to a limit of {CODE_LENGTH}"
        );
        let (mut words, mut seen) = (Bits::default(), HashMap::new());
        for (message, row) in rows.iter().enumerate() {
            require!(
                row.len() == length,
                "{name}: word {message} has {} bits, and word 0 has {length}",
                row.len()
            );
            if let Some(value) = row.iter().find(|&&bit| bit > 1) {
                refuse!("{name}: word {message} holds the value {value}; bits are 0 and 1");
            }
            if let Some(earlier) = seen.insert(row, message) {
                refuse!(
                    "{name}: words {earlier} and {message} are the same; each message needs a word of its own"
                );
            }
            row.iter().for_each(|&bit| words.push(bit.into(), 1));
        }
        Ok(Self {
            length,
            message_bits: size.ilog2() as usize,
            words,
            distance: OnceLock::new(),
            own_decoder: None,
        })
    }

    /// The words of a block code with at most [`LISTED_WORDS`] of them.
    pub fn of(scheme: &dyn Scheme, own_decoder: Option<OwnDecoder>) -> Self {
        let (message_bits, mut words) = (scheme.message_bits(), Bits::default());
        for value in 0..1 << message_bits {
            scheme.encode(
                0,
                &Bits::from_piece(reverse(value, message_bits), message_bits),
                0,
                &mut words,
            );
        }
        let distance = if 1 << message_bits > QUICKLY_COMPARED {
            OnceLock::new()
        } else {
            scheme.distance().into()
        };
        Self { length: scheme.length(), message_bits, words, distance, own_decoder }
    }

    /// Depends on the words alone.
    pub fn digest(&self) -> Digest {
        let start = Digest::new().with(self.length as u64).with(self.message_bits as u64);
        pieces(self.words.len())
            .fold(start, |digest, (at, width)| digest.with(self.words.get(at, width)))
    }

    fn size(&self) -> usize {
        1 << self.message_bits
    }

    fn between(&self, first: usize, second: usize) -> usize {
        self.words.distance(first * self.length, &self.words, second * self.length, self.length)
    }

    /// Two words closer than d agree on one of any d parts of their positions. So only words that
    /// agree on a part are compared.
    fn least_distance(&self) -> usize {
        let near_the_start =
            (1..self.size()).flat_map(|word| (0..word.min(16)).map(move |other| (word, other)));
        let mut least =
            near_the_start.map(|(word, other)| self.between(word, other)).min().unwrap_or(1);
        let parts = least;
        for part in 0..parts {
            // Every part is one position in `parts`, so that stretches of zeros are shared out.
            let key = |word: usize| {
                let positions = (part..self.length).step_by(parts).take(PIECE);
                positions.fold(0, |key, position| {
                    key << 1 | u64::from(self.words.bit(word * self.length + position))
                })
            };
            let mut keyed: Vec<_> = (0..self.size()).map(|word| (key(word), word)).collect();
            keyed.sort_unstable();
            for alike in keyed.chunk_by(|first, second| first.0 == second.0) {
                for (index, &(_, word)) in alike.iter().enumerate() {
                    // A pair that has escaped so far differs in every earlier part.
                    if least <= part.max(1) {
                        return least;
                    }
                    least = alike[..index]
                        .iter()
                        .map(|&(_, other)| self.between(word, other))
                        .fold(least, usize::min);
                }
            }
        }
        least
    }
}

impl Scheme for Codebook {
    fn length(&self) -> usize {
        self.length
    }

    fn message_bits(&self) -> usize {
        self.message_bits
    }

    fn distance(&self) -> usize {
        *self.distance.get_or_init(|| self.least_distance())
    }

    fn corrects(&self) -> usize {
        if self.own_decoder.is_some() || self.size() > QUICKLY_COMPARED {
            0
        } else {
            (self.distance() - 1) / 2
        }
    }

    fn densities(&self) -> Vec<f64> {
        let mut ones = vec![0; self.length];
        self.words
            .digits()
            .zip((0..self.length).cycle())
            .for_each(|(bit, position)| ones[position] += u32::from(bit));
        ones.into_iter().map(|ones| f64::from(ones) / self.size() as f64).collect()
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        sent.append(
            &self.words,
            messages.value(at, self.message_bits) as usize * self.length,
            self.length,
        );
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let value = match &self.own_decoder {
            Some(decode) => decode(
                &(at..at + self.length).map(|at| u8::from(received.bit(at))).collect::<Vec<_>>(),
            ),
            None => {
                let distance = |&value: &usize| {
                    received.distance(at, &self.words, value * self.length, self.length)
                };
                (0..self.size()).min_by_key(distance).unwrap_or(0)
            }
        };
        messages.push_value((value % self.size()) as u128, self.message_bits);
    }

    fn has_given_decoder(&self) -> bool {
        self.own_decoder.is_some()
    }

    fn search_work(&self) -> f64 {
        if self.own_decoder.is_some() {
            0.0
        } else {
            (8 * self.size() * self.length.div_ceil(PIECE)) as f64
        }
    }

    /// A distance transform: each pass lets the nearest word so far cross one more position.
    fn decoding_table(&self) -> Option<Vec<u16>> {
        self.own_decoder.is_none().then(|| {
            let mut nearest = vec![(u16::MAX / 2, 0); 1 << self.length];
            for value in 0..self.size() {
                nearest[self.words.get(value * self.length, self.length) as usize] =
                    (0, value as u16);
            }
            for position in 0..self.length {
                for word in 0..nearest.len() {
                    let (distance, value) = nearest[word ^ 1 << position];
                    nearest[word] = nearest[word].min((distance + 1, value));
                }
            }
            nearest
                .into_iter()
                .map(|(_, value)| reverse(value.into(), self.message_bits) as u16)
                .collect()
        })
    }
}
