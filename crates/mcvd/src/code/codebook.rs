//! A block code given as a list of words. It decodes to the nearest word, a tie going to the
//! lowest message value, unless it is given a decoder of its own.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use super::scheme::{DecoderMemory, Scheme};
use super::{distance, packed};
use crate::bits::{Bits, PIECE, mask, pieces, reverse};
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
    /// In order of message value, each in whole pieces.
    words: Vec<u64>,
    distance: OnceLock<usize>,
    densities: OnceLock<Vec<f64>>,
    own_decoder: Option<OwnDecoder>,
}

impl Codebook {
    pub fn new(name: &str, rows: &[Vec<u8>]) -> Result<Self> {
        let size = rows.len();
        require!(
            size >= 2 && size.is_power_of_two(),
            "{name} has {size} words; a codebook has 2, 4, 8 or another power of two (a generator \
             matrix is given as linear:PATH, and a parity-check matrix as checks:PATH)"
        );
        require!(size <= LISTED_WORDS, "{name} has {size} words; the limit is {LISTED_WORDS}");
        let length = packed::common_length(name, "word", rows, CODE_LENGTH)?;
        let words: Vec<_> = rows.iter().flat_map(|row| packed::pack(row)).collect();
        let mut seen = HashMap::with_capacity(size);
        for (message, word) in words.chunks_exact(length.div_ceil(PIECE)).enumerate() {
            if let Some(earlier) = seen.insert(word, message) {
                refuse!(
                    "{name}: words {earlier} and {message} are the same; each message needs a word of its own"
                );
            }
        }
        let (distance, densities, own_decoder) = Default::default();
        let message_bits = size.ilog2() as usize;
        Ok(Self { length, message_bits, words, distance, densities, own_decoder })
    }

    /// The words of a block code with at most [`LISTED_WORDS`] of them.
    pub fn of(scheme: &dyn Scheme, own_decoder: Option<OwnDecoder>) -> Self {
        let (length, message_bits) = (scheme.length(), scheme.message_bits());
        let (mut words, mut word) = (Vec::new(), Bits::default());
        for value in 0..1 << message_bits {
            let message = Bits::from_piece(reverse(value, message_bits), message_bits);
            word.reset(0);
            scheme.encode(0, &message, 0, &mut word);
            words.extend(packed::read(&word, 0, length));
        }
        let distance = if 1 << message_bits > QUICKLY_COMPARED {
            OnceLock::new()
        } else {
            scheme.distance().into()
        };
        Self { length, message_bits, words, distance, densities: OnceLock::new(), own_decoder }
    }

    /// Depends on the words alone. Stored results are found by it, so it stays that of the words
    /// written end to end and cut into pieces.
    pub fn digest(&self) -> Digest {
        let mut digest = Digest::new().with(self.length as u64).with(self.message_bits as u64);
        let (mut pending, mut filled) = (0u128, 0);
        for word in self.words() {
            for ((_, width), &piece) in pieces(self.length).zip(word) {
                pending |= u128::from(piece) << filled;
                filled += width;
                if filled >= PIECE {
                    digest = digest.with(pending as u64 & mask(PIECE));
                    (pending, filled) = (pending >> PIECE, filled - PIECE);
                }
            }
        }
        if filled > 0 { digest.with(pending as u64) } else { digest }
    }

    fn size(&self) -> usize {
        1 << self.message_bits
    }

    /// Pieces in a word.
    fn width(&self) -> usize {
        self.length.div_ceil(PIECE)
    }

    fn words(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.width())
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
        *self.distance.get_or_init(|| distance::least(&self.words, self.length))
    }

    fn corrects(&self) -> usize {
        if self.own_decoder.is_some() || self.size() > QUICKLY_COMPARED {
            0
        } else {
            (self.distance() - 1) / 2
        }
    }

    fn densities(&self) -> Vec<f64> {
        let count = || {
            let mut ones = vec![0; self.length];
            self.words().flat_map(packed::ones).for_each(|position| ones[position] += 1u32);
            ones.into_iter().map(|ones| f64::from(ones) / self.size() as f64).collect()
        };
        self.densities.get_or_init(count).clone()
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let value = messages.value(at, self.message_bits) as usize;
        packed::append(&self.words[value * self.width()..], self.length, sent);
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let value = match &self.own_decoder {
            Some(decode) => decode(
                &(at..at + self.length).map(|at| u8::from(received.bit(at))).collect::<Vec<_>>(),
            ),
            None => {
                let word: Vec<_> = packed::read(received, at, self.length).collect();
                distance::nearest(&self.words, &word).1
            }
        };
        messages.push_value((value % self.size()) as u128, self.message_bits);
    }

    fn has_given_decoder(&self) -> bool {
        self.own_decoder.is_some()
    }

    fn search_work(&self) -> f64 {
        if self.own_decoder.is_some() { 0.0 } else { 8.0 * self.words.len() as f64 }
    }

    /// A distance transform: each pass lets the nearest word so far cross one more position.
    fn decoding_table(&self) -> Option<Vec<u16>> {
        self.own_decoder.is_none().then(|| {
            let mut nearest = vec![(u16::MAX / 2, 0); 1 << self.length];
            for (value, &word) in self.words.iter().enumerate() {
                nearest[word as usize] = (0, value as u16);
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
