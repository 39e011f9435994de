//! The words of a code as a binary tree for each state of its encoder, a slot to a level.

use crate::bits::Bits;
use crate::code::Code;
use crate::error::{Result, require};
use crate::halt::Proceed;

/// log₂ of the slots in all words of all states together: 32 MB of nodes at most.
const LISTED_SLOT_BITS: usize = 22;
const NO_CHILD: u32 = u32::MAX;

pub(in crate::receiver) fn check(code: &Code, receiver: &str) -> Result<()> {
    let index_bits = code.scheme().state_bits() + code.message_bits();
    require!(
        index_bits <= LISTED_SLOT_BITS && code.length() <= 1 << (LISTED_SLOT_BITS - index_bits),
        "the {receiver} receiver lists every word, and {code} has 2^{index_bits} words of {} slots; \
         the limit is 2^{LISTED_SLOT_BITS} slots in all, so use the threshold or per-slot receiver",
        code.length()
    );
    Ok(())
}

/// Node s is the root for state s.
pub(super) struct CodeTree {
    length: usize,
    message_bits: usize,
    /// For a 0 and a 1. In a word's last slot a child is the word's index: its state, then its
    /// packed message.
    children: Vec<[u32; 2]>,
    /// By the index of a word.
    next_states: Vec<u32>,
}

/// Where a bit leads.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub node: u32,
    /// The packed message, once a word is whole.
    pub message: Option<u32>,
}

impl CodeTree {
    pub fn new(code: &Code, proceed: Proceed) -> Option<Self> {
        let (scheme, length, message_bits) = (code.scheme(), code.length(), code.message_bits());
        let mut children = vec![[NO_CHILD; 2]; 1 << scheme.state_bits()];
        let (mut next_states, mut message, mut word) =
            (Vec::new(), Bits::default(), Bits::default());
        for index in 0..1u32 << (scheme.state_bits() + message_bits) {
            if index % 64 == 0 {
                proceed()?;
            }
            let state = index >> message_bits;
            message.reset(0);
            message.push(index.into(), message_bits);
            word.reset(0);
            next_states.push(scheme.encode(state.into(), &message, 0, &mut word) as u32);
            let mut node = state as usize;
            for bit in (0..length - 1).map(|position| usize::from(word.bit(position))) {
                if children[node][bit] == NO_CHILD {
                    children[node][bit] = children.len() as u32;
                    children.push([NO_CHILD; 2]);
                }
                node = children[node][bit] as usize;
            }
            children[node][usize::from(word.bit(length - 1))] = index;
        }
        Some(Self { length, message_bits, children, next_states })
    }

    /// `None` if no word goes on so. Past the end of a word, the slots of its frame are silent.
    #[inline(always)]
    pub fn branch(&self, node: u32, position: usize, bit: bool) -> Option<Branch> {
        if position >= self.length {
            return (!bit).then_some(Branch { node, message: None });
        }
        match self.children[node as usize][usize::from(bit)] {
            NO_CHILD => None,
            index if position + 1 == self.length => Some(Branch {
                node: self.next_states[index as usize],
                message: Some(index & ((1 << self.message_bits) - 1)),
            }),
            node => Some(Branch { node, message: None }),
        }
    }

    /// The state after a packed message.
    pub fn after(&self, state: u32, message: u32) -> u32 {
        self.next_states[(state << self.message_bits | message) as usize]
    }

    /// The packed message of the word at `at`, which must be one that this state can send.
    pub fn read(&self, state: u32, sent: &Bits, at: usize) -> u32 {
        let child = |node: u32, slot| self.children[node as usize][usize::from(sent.bit(slot))];
        (at..at + self.length).fold(state, child) & ((1 << self.message_bits) - 1)
    }
}
