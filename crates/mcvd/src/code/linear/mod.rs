//! A linear block code that is given by its generator matrix or by its parity checks. It decodes
//! to a nearest word, or by belief propagation where that is out of reach.

pub(super) mod beliefs;
pub(super) mod checks;
mod cosets;
pub(super) mod echelon;
mod matrix;
mod nearest;
mod propagation;
mod reading;
mod substitution;
mod walsh;

use std::sync::OnceLock;

use fearless_simd::Level;

use self::beliefs::{Beliefs, HARD_PASSES};
use self::checks::Checks;
use self::matrix::Matrix;
use self::nearest::Nearest;
use self::propagation::{Graph, Propagation};
use self::reading::{Reading, reduce};
use self::substitution::Substitution;
use super::codebook::Codebook;
use super::packed;
use super::scheme::{DecoderMemory, Scheme, Structure};
use super::soft::SoftDecoder;
use crate::bits::{Bits, PIECE};
use crate::error::{Result, require};
use crate::key::Digest;
use crate::limits::{CHECK_ONES, LONG_CODE_LENGTH};

/// Processor cycles for an edge of the graph in one pass, and the share of the passes that a word
/// of bits usually takes.
const EDGE_WORK: f64 = 4.0;
const USUAL_PASSES: f64 = 0.1;

enum Encoder {
    Generator(Matrix),
    Checks(Substitution),
}

pub(super) struct Linear {
    encoder: Encoder,
    reading: Reading,
    checks: Checks,
    /// Whether they were given, and not derived from the generator.
    has_own_checks: bool,
    graph: OnceLock<Graph>,
    /// With the minimum distance.
    nearest: Option<(Nearest, usize)>,
}

impl Linear {
    pub fn from_generator(name: &str, rows: &[Vec<u8>]) -> Result<Self> {
        let length = packed::common_length(name, "row", rows, LONG_CODE_LENGTH)?;
        require!(
            rows.len() <= length,
            "{name} has {} rows of {length} bits, so it lacks full rank; a generator has a row for \
             each message bit, so transpose it if its columns are those, or give a list of words as file:",
            rows.len()
        );
        let rows: Vec<_> = rows.iter().map(|row| packed::pack(row).collect()).collect();
        let code = Self::of_rows(name, &rows, length)?;
        check_size(name, &code.checks)?;
        Ok(code)
    }

    fn of_rows(name: &str, rows: &[Vec<u64>], length: usize) -> Result<Self> {
        let reduced = reduce(name, rows)?;
        let (reading, checks) = Reading::of_generator(&reduced, length);
        let nearest = Nearest::reaches(length, rows.len()).then(|| {
            let nearest = Nearest::new(rows, &reduced, length);
            let distance = nearest.distance();
            (nearest, distance)
        });
        let (encoder, graph) = (Encoder::Generator(Matrix::new(rows)), OnceLock::new());
        Ok(Self { encoder, reading, checks, has_own_checks: false, graph, nearest })
    }

    pub fn from_checks(name: &str, checks: Checks) -> Result<Self> {
        let code = Self::propagating(name, checks)?;
        let (length, message_bits) = (code.length(), code.message_bits());
        if !Nearest::reaches(length, message_bits) {
            return Ok(code);
        }
        let rows: Vec<_> = (0..message_bits).map(|bit| code.row(bit)).collect();
        Ok(Self {
            checks: code.checks,
            has_own_checks: true,
            ..Self::of_rows(name, &rows, length)?
        })
    }

    /// One that decodes by belief propagation, however small it is.
    pub fn propagating(name: &str, checks: Checks) -> Result<Self> {
        check_size(name, &checks)?;
        let (substitution, length) = (Substitution::new(&checks), checks.length);
        require!(
            !substitution.message_positions.is_empty(),
            "{name} has {length} independent checks on {length} bits, which leaves no message bit; \
             give one check a row, and transpose the matrix if its columns are the checks"
        );
        Ok(Self {
            reading: Reading::systematic(substitution.message_positions.clone()),
            encoder: Encoder::Checks(substitution),
            checks,
            has_own_checks: true,
            graph: OnceLock::new(),
            nearest: None,
        })
    }

    /// The word of one message bit.
    fn row(&self, bit: usize) -> Vec<u64> {
        let (mut message, mut word) = (Bits::zeros(self.message_bits()), Bits::default());
        message.flip_if(bit, true);
        self.encode(0, &message, 0, &mut word);
        packed::read(&word, 0, word.len()).collect()
    }

    /// Depends on the matrix that the native decoder works from.
    pub fn digest(&self) -> Digest {
        let Encoder::Generator(generator) = &self.encoder else { return self.checks.digest() };
        let start = Digest::new().with_text("linear:").with(self.length() as u64);
        generator.rows().flatten().copied().fold(start, Digest::with)
    }

    pub fn beliefs(&self, level: Level) -> Beliefs<'_> {
        let graph = self.graph.get_or_init(|| Graph::new(&self.checks));
        Beliefs { code: self, propagation: Propagation::new(graph, level) }
    }
}

fn check_size(name: &str, checks: &Checks) -> Result<()> {
    require!(
        checks.ones() <= CHECK_ONES,
        "the parity checks of {name} hold {} ones; the limit is {CHECK_ONES}, so give sparse ones as checks:",
        checks.ones()
    );
    Ok(())
}

impl Scheme for Linear {
    fn length(&self) -> usize {
        self.checks.length
    }

    fn message_bits(&self) -> usize {
        self.reading.positions.len()
    }

    fn distance(&self) -> usize {
        self.nearest.as_ref().map_or_else(|| self.checks.least_distance(), |nearest| nearest.1)
    }

    fn distance_is_lower_bound(&self) -> bool {
        self.nearest.is_none()
    }

    fn corrects(&self) -> usize {
        self.nearest.as_ref().map_or(0, |(_, distance)| (distance - 1) / 2)
    }

    /// A sum of one or more random bits is 1 half of the time.
    fn densities(&self) -> Vec<f64> {
        let mut used = packed::zeros(self.length());
        let mut mark = |word: &[u64]| used.iter_mut().zip(word).for_each(|(used, it)| *used |= it);
        match &self.encoder {
            Encoder::Generator(generator) => generator.rows().for_each(mark),
            Encoder::Checks(substitution) => mark(substitution.used()),
        }
        (0..self.length()).map(|at| if packed::bit(&used, at) { 0.5 } else { 0.0 }).collect()
    }

    fn structure(&self) -> Structure {
        if self.nearest.is_some() { Structure::Linear } else { Structure::List }
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let length = self.length();
        match &self.encoder {
            Encoder::Generator(generator) if length <= PIECE => {
                sent.push(generator.first_piece(messages, at), length);
            }
            Encoder::Generator(generator) => {
                generator.with_product(messages, at, |word| packed::append(word, length, sent));
            }
            Encoder::Checks(checks) => packed::append(&checks.word(messages, at), length, sent),
        }
        0
    }

    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        if let Some((nearest, _)) = &self.nearest {
            return nearest.decode(received, at, messages);
        }
        let mut beliefs = self.beliefs(crate::simd::level_or_widest());
        beliefs.decode_bits(received, at);
        beliefs.read(messages);
    }

    fn soft_decoder(&self, level: Level) -> Option<Box<dyn SoftDecoder + '_>> {
        Some(Box::new(self.beliefs(level)))
    }

    fn has_soft_decoder(&self) -> bool {
        true
    }

    fn checks(&self) -> Option<(&Checks, bool)> {
        Some((&self.checks, self.has_own_checks))
    }

    fn rare_obstacle(&self) -> Option<&'static str> {
        let obstacle = "it cannot find the patterns of flips on which belief propagation fails";
        self.nearest.is_none().then_some(obstacle)
    }

    fn decodes_to_nearest(&self) -> bool {
        self.nearest.as_ref().is_some_and(|(nearest, _)| nearest.prefers_low_messages())
    }

    fn generator(&self) -> Option<Vec<Vec<u8>>> {
        let Encoder::Generator(generator) = &self.encoder else { return None };
        let bits = |row| (0..self.length()).map(|at| u8::from(packed::bit(row, at))).collect();
        Some(generator.rows().map(bits).collect())
    }

    fn search_work(&self) -> f64 {
        let propagation = EDGE_WORK * USUAL_PASSES * (HARD_PASSES * self.checks.ones()) as f64;
        self.nearest.as_ref().map_or(propagation, |(nearest, _)| nearest.work())
    }

    fn decoding_table(&self) -> Option<Vec<u16>> {
        self.nearest.as_ref().and_then(|_| Codebook::of(self, None).decoding_table())
    }
}
