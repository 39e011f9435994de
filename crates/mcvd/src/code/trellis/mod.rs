//! The words of a code as paths, a slot to a step, for receivers that search them.

mod candidates;
mod linear;
mod tree;

use std::ops::Range;

pub(crate) use self::candidates::Candidates;
use self::candidates::Completion;
use self::linear::Syndromes;
use self::tree::Tree;
use super::Code;
use super::scheme::{DecoderMemory, Structure};
use crate::bits::Bits;
use crate::error::{Result, refuse, require};
use crate::halt::Proceed;

/// log₂ of the slots in all words of all states of a tree: 32 MB of nodes at most.
const LISTED_SLOT_BITS: usize = 22;
/// A systematic code of so few words is quicker to search as a tree, whose paths have no dead ends.
const FEW_WORD_BITS: usize = 11;
/// In a longer word of an algebraic code, a search drops the sent path before the parity comes.
const SHORT_WORD: usize = 64;

/// Paths at one position and node have the same continuations. Between words, a node is the
/// encoder's state.
pub(crate) type Node = u64;

pub(crate) struct Trellis {
    code: Code,
    length: usize,
    form: Form,
    /// By position, whether any node has two branches there.
    forks: Vec<bool>,
    message_positions: Option<Vec<usize>>,
}

enum Form {
    Tree(Tree),
    Automaton,
    Syndromes(Syndromes),
    Completion(Completion),
}

fn can_be_listed(code: &Code, word_bits: usize) -> bool {
    let index_bits = code.scheme().state_bits() + code.message_bits();
    index_bits <= word_bits && code.length() <= 1 << (LISTED_SLOT_BITS - index_bits)
}

impl Trellis {
    pub fn check(code: &Code, receiver: &str) -> Result<()> {
        let free_bits = code.message_bits().min(code.length() - code.message_bits());
        require!(
            code.scheme().bounded_distance().is_none()
                || code.length() <= SHORT_WORD
                || free_bits <= FEW_WORD_BITS,
            "the {receiver} receiver searches a bch or rs code of up to {SHORT_WORD} slots, or of up \
             to {FEW_WORD_BITS} message or parity bits, and {code} has {} slots and {} message bits; \
             use the threshold or per-slot receiver",
            code.length(),
            code.message_bits()
        );
        if code.scheme().structure() != Structure::List || can_be_listed(code, LISTED_SLOT_BITS) {
            return Ok(());
        }
        require!(
            !code.scheme().has_soft_decoder(),
            "{code} is too large for the {receiver} receiver to search; use the iterative receiver"
        );
        refuse!(
            "the {receiver} receiver lists every word of a codebook, and {code} has 2^{} words of {} \
             slots; the limit is 2^{LISTED_SLOT_BITS} slots in all, so use the threshold or per-slot \
             receiver, or give a linear code by its matrix",
            code.message_bits(),
            code.length()
        )
    }

    /// `None` if halted.
    pub fn new(code: &Code, proceed: Proceed) -> Option<Self> {
        let (scheme, length) = (code.scheme(), code.length());
        let message_positions = scheme.message_positions();
        let completing =
            |completion: Completion| (completion.forks(), Form::Completion(completion));
        let (forks, form) = match scheme.structure() {
            Structure::Automaton => {
                let forks = |at| message_positions.as_ref().is_none_or(|own| own.contains(&at));
                ((0..length).map(forks).collect(), Form::Automaton)
            }
            Structure::Systematic if !can_be_listed(code, FEW_WORD_BITS) => {
                completing(Completion::systematic(message_positions.as_ref()?, length))
            }
            Structure::Linear => {
                let rows = linear::rows(scheme, proceed)?;
                match Syndromes::new(&rows) {
                    Some(syndromes) => {
                        (rows.iter().map(Option::is_some).collect(), Form::Syndromes(syndromes))
                    }
                    None => completing(Completion::linear(rows)),
                }
            }
            _ => {
                let tree = Tree::new(code, proceed)?;
                (tree.forks.clone(), Form::Tree(tree))
            }
        };
        Some(Self { code: code.clone(), length, form, forks, message_positions })
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    pub fn forks_at(&self, position: usize) -> bool {
        self.forks.get(position) == Some(&true)
    }

    /// Whether a node means the same in every search. If not, it is a place in its [`Candidates`].
    pub fn has_fixed_nodes(&self) -> bool {
        !matches!(self.form, Form::Completion(_))
    }

    /// Whether a step from this position encodes a word, and so should be taken by few paths.
    pub fn encodes_at(&self, position: usize) -> bool {
        matches!(&self.form, Form::Completion(completion) if completion.encodes_at == Some(position))
    }

    /// The nodes after a 0 and after a 1, where a word goes on so. Past the end of a word, the
    /// slots of its frame are silent.
    #[inline(always)]
    pub fn branches(
        &self,
        node: Node,
        position: usize,
        candidates: &mut Candidates,
    ) -> [Option<Node>; 2] {
        match &self.form {
            _ if position >= self.length => [Some(node), None],
            Form::Tree(tree) => tree.branches(node, position),
            Form::Automaton => self.code.scheme().branches(node, position),
            Form::Syndromes(syndromes) => syndromes.branches(node, position),
            Form::Completion(completion) => {
                completion.branches(self.code.scheme(), node, position, candidates)
            }
        }
    }

    /// Whether the paths from any node are its first path plus those from node 0.
    pub fn is_affine(&self) -> bool {
        match self.form {
            Form::Tree(_) => false,
            // The parity bits of a systematic automaton are sums of its data bits.
            Form::Automaton => self.message_positions.is_some(),
            Form::Syndromes(_) | Form::Completion(_) => true,
        }
    }

    /// The path with a 0 at every fork, and where it leads: its node, or the candidate word that it
    /// follows. `None` at a dead end.
    #[inline(always)]
    pub fn first_path(
        &self,
        node: Node,
        mut positions: impl Iterator<Item = usize>,
        candidates: &mut Candidates,
    ) -> Option<(Node, u32)> {
        if let Form::Completion(completion) = &self.form {
            let first = positions.next()?;
            return completion.first_path(
                self.code.scheme(),
                node,
                first..first + 1 + positions.count(),
                candidates,
            );
        }
        positions.enumerate().try_fold((node, 0), |(node, bits), (slot, position)| {
            let [zero, one] = self.branches(node, position, candidates);
            Some((zero.or(one)?, bits | u32::from(zero.is_none()) << slot))
        })
    }

    /// The node of the path that has these bits in place of those of a candidate word. A node that
    /// is fixed stays.
    #[inline(always)]
    pub fn with_bits(
        &self,
        node: Node,
        positions: Range<usize>,
        bits: u32,
        candidates: &mut Candidates,
    ) -> Node {
        match &self.form {
            Form::Completion(completion) => completion.with_bits(node, positions, bits, candidates),
            Form::Tree(_) | Form::Automaton | Form::Syndromes(_) => node,
        }
    }

    /// Frees the candidate words that none of the `live` nodes follows.
    #[inline(always)]
    pub fn keep_only<'a>(
        &self,
        live: impl ExactSizeIterator<Item = &'a mut Node>,
        candidates: &mut Candidates,
    ) {
        candidates.keep_only(live, self.length);
    }

    /// Whether [`Self::read`] needs the state, so that a word may be right and its message wrong.
    pub fn reads_by_state(&self) -> bool {
        self.code.has_state() && matches!(self.form, Form::Tree(_))
    }

    /// Appends the message of the word at `at`. Where that needs the state, it moves it on.
    pub fn read(&self, state: &mut Node, sent: &Bits, at: usize, messages: &mut Bits) {
        match (&self.message_positions, &self.form) {
            (Some(positions), _) if !self.reads_by_state() => {
                positions
                    .iter()
                    .for_each(|position| messages.push(sent.bit(at + position).into(), 1));
            }
            // A decoder that was designed need not take a word for its own message.
            (_, Form::Tree(tree)) => {
                let index;
                (index, *state) = tree.word(*state, sent, at);
                messages.push(index.into(), self.code.message_bits());
            }
            _ => self.code.scheme().decode(&mut DecoderMemory::default(), sent, at, messages),
        }
    }

    /// The encoder's state after the first `words` messages.
    pub fn state_after(&self, state: Node, messages: &Bits, words: usize) -> Node {
        if !self.code.has_state() {
            return 0;
        }
        let (scheme, bits, mut sent) =
            (self.code.scheme(), self.code.message_bits(), Bits::default());
        (0..words).fold(state, |state, word| scheme.encode(state, messages, word * bits, &mut sent))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::halt::to_the_end;

    /// Every word that the paths from `state` spell, with the node that it ends at.
    fn paths(trellis: &Trellis, state: Node) -> BTreeSet<(Vec<u8>, Node)> {
        let (mut paths, mut candidates) = (vec![(Vec::new(), state)], Candidates::default());
        for position in 0..trellis.length {
            let grow = |(word, node): (Vec<u8>, Node)| {
                let branches = trellis.branches(node, position, &mut candidates);
                assert!(trellis.forks_at(position) || branches.contains(&None));
                (0..)
                    .zip(branches)
                    .filter_map(move |(bit, node)| Some(([&word[..], &[bit]].concat(), node?)))
            };
            paths = paths.into_iter().flat_map(grow).collect();
        }
        paths.into_iter().collect()
    }

    #[test]
    fn the_paths_are_the_words_and_read_as_their_messages() {
        let specs = "uncoded repetition:5 isi-free:4,2,1 hamming:7,4 ckm:4,5 ckm:12,13 ckm:13,20,plain \
                     rlim:1,6,3 rlim:2,9,2 rlim:1,16,10 rlim:3,26,10 rlim:2,24,12 isi-mtg:4,4 socc:2,1,6 socc:3,2,13 \
                     conv:7,5 conv:5,13,17 ppm:2 ppm:64 constant-weight:9,4 constant-weight:7,6 bch:15,7 bch:63,10 rs:7,3";
        let linear = [30, 130].map(|length| {
            let is_one = |at: usize, bit: usize| {
                bit == 2 * at || bit > 2 * at && (bit * bit + 7 * at * bit) % 11 < 4
            };
            let row = |at| (0..length).map(|bit| u8::from(is_one(at, bit))).collect();
            Code::from_generator("mine", &(0..12).rev().map(row).collect::<Vec<_>>()).unwrap()
        });
        for code in specs.split_whitespace().map(|spec| spec.parse().unwrap()).chain(linear) {
            let (trellis, bits) = (to_the_end(|go| Trellis::new(&code, go)), code.message_bits());
            let state = 0x2b5_93c7 & ((1 << code.scheme().state_bits()) - 1);
            let word = |message| {
                let (message, mut word, mut read) =
                    (Bits::from_piece(message, bits), Bits::default(), Bits::default());
                let next = code.scheme().encode(state, &message, 0, &mut word);
                trellis.read(&mut state.clone(), &word, 0, &mut read);
                assert!(read.digits().eq(message.digits()), "{code}");
                (word.digits().collect(), next)
            };
            assert_eq!(paths(&trellis, state), (0..1 << bits).map(word).collect(), "{code}");
        }
    }
}
