//! `rlim:I,N,K`: the run-length-limited code of Şahin and Akan (arXiv 2411.15955), and
//! `isi-mtg:N,S`, which is read as `rlim:1,N,log₂S` without the decoder's use of counts.
//!
//! Take the nonzero N-bit words that open with I zeros and have at least I zeros between two 1s.
//! Keep the 2^K lightest, smaller values first among equals. Messages take them in rising value.
//! Words are ranked by counting, so there is no list.

use super::scheme::{DecoderMemory, Scheme, Structure};
use super::spec::Spec;
use crate::bits::{Bits, WIDE, pieces};
use crate::error::{Result, refuse, require};

struct Rlim {
    gap: usize,
    length: usize,
    message_bits: usize,
    uses_counts: bool,
    /// By room and weight: the ways to place that many spaced ones in that many slots. Counts that
    /// overflow saturate, which leaves them above every rank.
    exactly: Vec<Vec<u128>>,
    /// The same, for all smaller weights together.
    fewer: Vec<Vec<u128>>,
    /// The heaviest words kept: their weight, and how many they are.
    heaviest: usize,
    heavy_words: u128,
    last_heavy_word: Vec<bool>,
}

/// The words, the zero word among them, that agree with the bits written so far.
struct Branch {
    /// Slots that are still free.
    room: usize,
    /// Ones that its heaviest words have still to place, and how many of those words are kept.
    ones: usize,
    heavy_words: u128,
}

pub(super) fn build(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [gap, length, message_bits] = spec.numbers()?;
    require!(
        gap >= 1,
        "{spec} asks for no zeros between ones; I must be at least 1 (try rlim:1,6,3)"
    );
    require!(
        (1..=WIDE).contains(&message_bits),
        "{spec} has {message_bits} message bits; an rlim code has from 1 to a limit of {WIDE}"
    );
    Rlim::boxed(spec, gap, length, message_bits, true)
}

pub(super) fn build_isi_mtg(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [length, size] = spec.numbers()?;
    require!(
        size >= 2 && size.is_power_of_two(),
        "{spec} has {size} words; the size must be a power of two from 2 up (try isi-mtg:4,4)"
    );
    Rlim::boxed(spec, 1, length, size.ilog2() as usize, false)
}

impl Rlim {
    fn boxed(
        spec: &Spec,
        gap: usize,
        length: usize,
        message_bits: usize,
        uses_counts: bool,
    ) -> Result<Box<dyn Scheme>> {
        spec.check_length(length)?;
        let room = length.saturating_sub(gap);
        let (mut exactly, mut fewer) = (vec![vec![1u128]; room + 1], vec![vec![0u128]; room + 1]);
        // With the zero word, which is not kept.
        let wanted = (1 << message_bits) + 1;
        let mut heaviest = 0;
        while fewer[room][heaviest].saturating_add(exactly[room][heaviest]) < wanted {
            if exactly[room][heaviest] == 0 {
                let words = fewer[room][heaviest] - 1;
                refuse!(
                    "{spec} needs 2^{message_bits} words, but length {length} allows only {words}; make it longer"
                );
            }
            for slots in 0..=room {
                let with_one = |rest: usize| exactly[rest.saturating_sub(gap)][heaviest];
                let ways = slots
                    .checked_sub(1)
                    .map_or(0, |rest| exactly[rest][heaviest + 1].saturating_add(with_one(rest)));
                let lighter = fewer[slots][heaviest] + exactly[slots][heaviest];
                exactly[slots].push(ways);
                fewer[slots].push(lighter);
            }
            heaviest += 1;
        }
        let heavy_words = wanted - fewer[room][heaviest];
        let last_heavy_word = vec![false; length];
        let mut code = Self {
            gap,
            length,
            message_bits,
            uses_counts,
            exactly,
            fewer,
            heaviest,
            heavy_words,
            last_heavy_word,
        };
        let mut branch = code.root();
        while branch.ones > 0 {
            let one = code.with_zero(&branch).0 < branch.heavy_words;
            code.last_heavy_word[length - branch.room] = one;
            branch = code.after(&branch, one);
        }
        Ok(Box::new(code))
    }

    fn root(&self) -> Branch {
        Branch { room: self.length - self.gap, ones: self.heaviest, heavy_words: self.heavy_words }
    }

    /// Of a branch's words, those with a 0 next: the heaviest ones, and all.
    #[inline(always)]
    fn with_zero(&self, branch: &Branch) -> (u128, u128) {
        let heavy = branch.heavy_words.min(self.exactly[branch.room - 1][branch.ones]);
        (heavy, heavy + self.fewer[branch.room - 1][branch.ones])
    }

    #[inline(always)]
    fn after(&self, branch: &Branch, one: bool) -> Branch {
        let (heavy, _) = self.with_zero(branch);
        match one {
            false => Branch { room: branch.room - 1, ones: branch.ones, heavy_words: heavy },
            true => Branch {
                room: (branch.room - 1).saturating_sub(self.gap),
                ones: branch.ones - 1,
                heavy_words: branch.heavy_words - heavy,
            },
        }
    }

    /// A branch whose room was cut, with the heavy words that still fit.
    #[inline(always)]
    fn within_room(&self, branch: Branch) -> Branch {
        Branch {
            heavy_words: branch.heavy_words.min(self.exactly[branch.room][branch.ones]),
            ..branch
        }
    }

    /// Adds, for each of the last `room` positions, the words with a 1 there. `later` counts the
    /// ways to place the ones after it.
    fn add_ones(&self, counts: &mut [f64], room: usize, ones: usize, later: &[Vec<u128>]) {
        for (before, count) in counts[self.length - room..].iter_mut().enumerate() {
            let (left, right) =
                (before.saturating_sub(self.gap), (room - before - 1).saturating_sub(self.gap));
            let ways = |earlier: usize| {
                self.exactly[left][earlier] as f64 * later[right][ones - 1 - earlier] as f64
            };
            *count += (0..ones).map(ways).sum::<f64>();
        }
    }
}

impl Scheme for Rlim {
    fn length(&self) -> usize {
        self.length
    }

    fn message_bits(&self) -> usize {
        self.message_bits
    }

    /// A heavier word is one flip from a lighter one; words of one 1 are two flips apart.
    fn distance(&self) -> usize {
        if self.heaviest == 1 { 2 } else { 1 }
    }

    /// The lighter words are all there. The heaviest are followed along the last of them: wherever
    /// that has a 1, all with a 0 there are kept.
    fn densities(&self) -> Vec<f64> {
        let (mut counts, mut branch) = (vec![0.0; self.length], self.root());
        self.add_ones(&mut counts, branch.room, self.heaviest, &self.fewer);
        while branch.ones > 0 {
            let one = self.last_heavy_word[self.length - branch.room];
            let next = self.after(&branch, one);
            if one {
                self.add_ones(&mut counts, branch.room - 1, branch.ones, &self.exactly);
                counts[self.length - branch.room] += next.heavy_words as f64;
            }
            branch = next;
        }
        counts.iter().map(|count| libm::scalbn(*count, -(self.message_bits as i32))).collect()
    }

    fn fills_empty_words_from(&self) -> Option<usize> {
        self.uses_counts.then_some(self.gap)
    }

    fn cleared_slots(&self) -> usize {
        self.gap
    }

    fn structure(&self) -> Structure {
        Structure::Automaton
    }

    /// A word may have the heaviest weight only if it is no larger than the last such word. A node
    /// holds the ones that count against that weight, the zeros still owed, and whether the path
    /// has left that word.
    fn branches(&self, node: u64, position: usize) -> [Option<u64>; 2] {
        let (ones, owed, has_left) =
            (node as u16 as usize, (node >> 16) as u16 as usize, node >> 32 == 1);
        let (last, later) = (self.last_heavy_word[position], self.length - position - 1);
        let reach = |ones: usize, owed: usize, has_left: bool| {
            // Ones that there is no room for tell no paths apart.
            let room = later.saturating_sub(owed).div_ceil(self.gap + 1);
            let ones = if ones > 0 { ones.max(self.heaviest.saturating_sub(room)) } else { 0 };
            let node = ones as u64 | (owed as u64) << 16 | u64::from(has_left) << 32;
            if later == 0 { 0 } else { node }
        };
        let with_one = ones + 1 + usize::from(!has_left && !last);
        [
            (ones > 0 || later > 0).then(|| reach(ones, owed.saturating_sub(1), has_left || last)),
            (position >= self.gap && owed == 0 && with_one <= self.heaviest)
                .then(|| reach(with_one, self.gap, has_left || !last)),
        ]
    }

    fn encode(&self, _: u64, messages: &Bits, at: usize, sent: &mut Bits) -> u64 {
        let (mut rank, mut branch) = (messages.value(at, self.message_bits) + 1, self.root());
        sent.resize(sent.len() + self.length);
        while rank > 0 {
            // Zeros change nothing but the room, since the counts only fall with it.
            while rank < self.with_zero(&branch).1 {
                branch.room -= 1;
            }
            sent.flip_if(sent.len() - branch.room, true);
            rank -= self.with_zero(&branch).1;
            branch = self.after(&self.within_room(branch), true);
        }
        0
    }

    /// Ones that come too soon are skipped, and so are the last ones until a codeword is left.
    fn decode(&self, _: &mut DecoderMemory, received: &Bits, at: usize, messages: &mut Bits) {
        let (mut rank, mut branch) = (0, self.root());
        while branch.ones > 0 {
            let from = at + self.length - branch.room;
            let mut rest = pieces(branch.room)
                .map(|(offset, width)| (offset, received.get(from + offset, width)));
            let Some((offset, piece)) = rest.find(|&(_, piece)| piece != 0) else { break };
            branch.room -= offset + piece.trailing_zeros() as usize;
            branch = self.within_room(branch);
            let next = self.after(&branch, true);
            if next.ones > 0 || next.heavy_words > 0 {
                rank += self.with_zero(&branch).1;
            }
            branch = next;
        }
        messages.push_value(rank.saturating_sub(1), self.message_bits);
    }
}
