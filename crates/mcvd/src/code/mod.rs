//! Codes: their definitions, encoders and hard-decision decoders.

mod ckm;
mod codebook;
mod constant_weight;
mod conv;
mod cyclic;
pub(crate) mod decoder;
mod distance;
pub(crate) mod encoder;
mod family;
mod hamming;
mod isi;
mod isi_free;
mod ldpc;
mod ldpc_ppm;
mod linear;
mod matrices;
mod packed;
mod ppm;
pub(crate) mod recipe;
mod repetition;
mod rlim;
pub(crate) mod scheme;
mod socc;
pub(crate) mod soft;
mod spec;
pub(crate) mod stream;
pub(crate) mod trellis;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use self::codebook::Codebook;
pub use self::decoder::Decoder;
use self::decoder::WordDecoder;
pub use self::family::Family;
pub use self::isi::Isi;
use self::scheme::Scheme;
pub use self::stream::{StreamDecoder, StreamEncoder};
use crate::bits::{Bits, reverse};
use crate::error::{Error, Result, refuse, require};
use crate::key::Digest;
use crate::limits::LISTED_WORDS;

/// The most bits that a built-in code may take when it is listed to be searched.
const SEARCHED_BITS: u64 = 1 << 28;

/// A channel code, named by a spec such as `ckm:4,5`. Cloning one is cheap.
///
/// Bits are the values 0 and 1, first-sent first. A message's value reads its first bit as the
/// highest.
///
/// ```
/// let code: mcvd::Code = "ckm:3,4".parse()?;
/// let mut word = code.encode(&[0, 1, 1])?;
/// assert_eq!(word, [0, 1, 0, 1, 0, 0, 1, 0]);
/// word[5] ^= 1;
/// assert_eq!(code.decode(&word)?, [0, 1, 1]);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone)]
pub struct Code {
    spec: Arc<str>,
    scheme: Arc<dyn Scheme>,
    /// Stands for the words and the decoder, whatever the code is called.
    digest: Digest,
    /// Whether its own decoder is the nearest one.
    listed: bool,
}

impl Code {
    /// The built-in families.
    pub fn families() -> &'static [Family] {
        family::FAMILIES
    }

    /// The `ckm` codes of rate `numerator / denominator`, shortest first, up to the length limit.
    pub fn ckm_with_rate(numerator: u64, denominator: u64) -> Result<Vec<Self>> {
        ckm::specs_with_rate(numerator, denominator)?.iter().map(|spec| spec.parse()).collect()
    }

    /// The block code whose word for the message of value u is `words[u]`. It decodes to the
    /// nearest word. Results depend on the words, not on the name.
    ///
    /// ```
    /// let code = mcvd::Code::from_words("mine", &[vec![0, 0, 0], vec![1, 0, 1]])?;
    /// assert_eq!((code.distance(), code.encode(&[1])?), (2, vec![1, 0, 1]));
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn from_words(name: &str, words: &[Vec<u8>]) -> Result<Self> {
        let codebook = Codebook::new(name, words)?;
        Ok(Self {
            spec: name.into(),
            digest: codebook.digest(),
            scheme: Arc::new(codebook),
            listed: true,
        })
    }

    /// The same block code with a decoder of your own, which takes a received word and returns a
    /// message's value; only its lowest bits count. For a code of more than 16 slots the name must
    /// change when the decoder does, or saved results will be taken for its own.
    ///
    /// ```
    /// let plain: mcvd::Code = "repetition:3".parse()?;
    /// let code = plain.with_decoder("last bit", |word| word[2].into())?;
    /// assert_eq!(code.decode(&[1, 1, 0])?, [0]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn with_decoder(
        &self,
        name: &str,
        decode: impl Fn(&[u8]) -> usize + Send + Sync + 'static,
    ) -> Result<Self> {
        self.check_searchable()?;
        for (value, word) in self.words()?.enumerate() {
            let decoded = decode(&word);
            require!(
                decoded == value,
                "{name} decodes the word of message {value} as {decoded}; a clean word must come back"
            );
        }
        let scheme = Arc::new(Codebook::of(self.scheme(), Some(Arc::new(decode))));
        let code =
            Self { spec: name.into(), digest: self.digest.with_text(name), scheme, listed: false };
        let decoder = code.word_decoder(Decoder::Native)?.tabulated();
        Ok(decoder.table().map_or(code, |table| self.with_table(name, table.to_vec())))
    }

    /// The same short block code, decoded by looking up the packed message of each packed word.
    /// Results depend on the words and the table, not on the name.
    pub(crate) fn with_table(&self, name: &str, table: Vec<u16>) -> Self {
        let message_bits = self.message_bits();
        let entries = table.iter().fold(Digest::new(), |digest, &entry| digest.with(entry.into()));
        let decode = move |word: &[u8]| {
            let packed = word.iter().rev().fold(0, |packed, &bit| packed << 1 | usize::from(bit));
            reverse(table[packed].into(), message_bits) as usize
        };
        let codebook = Codebook::of(self.scheme(), Some(Arc::new(decode)));
        let digest = codebook.digest().with_digest(entries);
        Self { spec: name.into(), digest, scheme: Arc::new(codebook), listed: false }
    }

    /// Slots in a word.
    pub fn length(&self) -> usize {
        self.scheme.length()
    }

    /// Bits in a message.
    pub fn message_bits(&self) -> usize {
        self.scheme.message_bits()
    }

    /// Message bits for each slot.
    pub fn rate(&self) -> f64 {
        self.message_bits() as f64 / self.length() as f64
    }

    /// The minimum Hamming distance; for a code with state, the free distance.
    pub fn distance(&self) -> usize {
        self.scheme.distance()
    }

    /// Whether [`Self::distance`] is only a bound, which the true distance may exceed.
    pub fn distance_is_lower_bound(&self) -> bool {
        self.scheme.distance_is_lower_bound()
    }

    /// Whether its words and its name are all that [`Self::from_words`] needs to make it again.
    #[doc(hidden)]
    pub fn is_listed(&self) -> bool {
        self.listed
    }

    /// Whether a word depends on earlier messages too.
    pub fn has_state(&self) -> bool {
        self.scheme.state_bits() > 0
    }

    /// The share of ones at each position, in a steady stream of random messages.
    pub fn densities(&self) -> Vec<f64> {
        self.scheme.densities()
    }

    /// The mean number of ones in a word.
    pub fn mean_weight(&self) -> f64 {
        self.densities().iter().sum()
    }

    /// The share of ones among the sent bits.
    pub fn mean_density(&self) -> f64 {
        self.mean_weight() / self.length() as f64
    }

    /// The paper's τ: the weight of the heaviest parity word of a `ckm` code.
    pub fn largest_parity_weight(&self) -> Option<usize> {
        self.scheme.largest_parity_weight()
    }

    /// The expected interference at each position of a word, on a channel with these taps.
    pub fn expected_isi(&self, taps: &[f64]) -> Vec<Isi> {
        self.expected_isi_with(taps, &[])
    }

    /// The same where later bits interfere too, through [`crate::Channel::precursors`].
    pub fn expected_isi_with(&self, taps: &[f64], precursors: &[f64]) -> Vec<Isi> {
        isi::expected(&self.densities(), taps, precursors)
    }

    /// The words in order of message value; for a code with state, those that open a stream.
    pub fn words(&self) -> Result<impl Iterator<Item = Vec<u8>>> {
        let message_bits = self.message_bits();
        require!(
            message_bits <= LISTED_WORDS.ilog2() as usize,
            "{self} has 2^{message_bits} words, and the limit for a list is 2^{} = {LISTED_WORDS}; \
             encode the messages that you need",
            LISTED_WORDS.ilog2()
        );
        Ok((0..1 << message_bits).map(move |value| {
            let message = Bits::from_piece(reverse(value, message_bits), message_bits);
            let mut word = Bits::default();
            self.scheme.encode(0, &message, 0, &mut word);
            word.digits().collect()
        }))
    }

    /// Encodes a whole stream of messages.
    pub fn encode(&self, messages: &[u8]) -> Result<Vec<u8>> {
        let (mut encoder, mut words) = (self.encoder(), Vec::new());
        encoder.push(messages, &mut words)?;
        encoder.finish(&mut words)?;
        Ok(words)
    }

    /// Decodes a whole stream of received words with the code's own decoder.
    pub fn decode(&self, words: &[u8]) -> Result<Vec<u8>> {
        let (mut decoder, mut messages) = (self.decoder(Decoder::Native)?, Vec::new());
        decoder.push(words, &mut messages)?;
        decoder.finish(&mut messages)?;
        Ok(messages)
    }

    /// An encoder for a stream that arrives in pieces.
    pub fn encoder(&self) -> StreamEncoder {
        StreamEncoder::new(self.scheme.clone(), self.spec.clone())
    }

    /// A decoder for a stream that arrives in pieces. [`Decoder::Best`] is refused: it needs a
    /// link.
    pub fn decoder(&self, decoder: Decoder) -> Result<StreamDecoder> {
        Ok(StreamDecoder::new(self.word_decoder(decoder)?, self.spec.clone()))
    }

    pub(crate) fn word_decoder(&self, decoder: Decoder) -> Result<WordDecoder> {
        Ok(WordDecoder::new(match decoder {
            Decoder::Best => {
                refuse!("the best decoder depends on a channel; bits alone take native or nearest")
            }
            Decoder::Nearest if !self.listed && !self.scheme.decodes_to_nearest() => {
                self.check_searchable()?;
                Arc::new(Codebook::of(self.scheme(), None))
            }
            _ => self.scheme.clone(),
        }))
    }

    /// Whether the code is, or can be made, a list of words.
    pub(crate) fn check_searchable(&self) -> Result<()> {
        require!(
            !self.has_state(),
            "{self} has state, so no one codebook to search; use its native decoder"
        );
        let (message_bits, most_bits) = (self.message_bits(), LISTED_WORDS.ilog2() as usize);
        require!(
            self.listed
                || (message_bits <= most_bits
                    && (self.length() as u64) << message_bits <= SEARCHED_BITS),
            "{self} has 2^{message_bits} words of {} bits, and a codebook that is searched has at most \
             2^{most_bits} words and 2^{} bits; use its native decoder",
            self.length(),
            SEARCHED_BITS.ilog2()
        );
        Ok(())
    }

    pub(crate) fn digest(&self) -> Digest {
        self.digest
    }

    pub(crate) fn scheme(&self) -> &dyn Scheme {
        self.scheme.as_ref()
    }
}

impl FromStr for Code {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (spec, scheme) = family::build(text)?;
        Ok(Self {
            digest: Digest::new().with_text(&spec),
            spec: spec.into(),
            scheme: scheme.into(),
            listed: false,
        })
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.spec)
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Code").field(&self.spec).finish()
    }
}
