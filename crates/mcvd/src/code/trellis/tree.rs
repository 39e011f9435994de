//! The words of a code as a binary tree for each state of its encoder, a slot to a level.

use super::Node;
use crate::bits::Bits;
use crate::code::Code;
use crate::halt::Proceed;

const NO_CHILD: u32 = u32::MAX;

/// Node s is the root for state s.
pub(super) struct Tree {
    /// By position, whether any node has two children there.
    pub forks: Vec<bool>,
    /// For a 0 and a 1. In a word's last slot a child is the word's index: its state, then its
    /// packed message.
    children: Vec<[u32; 2]>,
    /// By the index of a word.
    next_states: Vec<u32>,
}

impl Tree {
    pub fn new(code: &Code, proceed: Proceed) -> Option<Self> {
        let (scheme, length, message_bits) = (code.scheme(), code.length(), code.message_bits());
        let (mut children, mut forks) =
            (vec![[NO_CHILD; 2]; 1 << scheme.state_bits()], vec![false; length]);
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
            for (position, forks) in forks.iter_mut().enumerate() {
                let bit = usize::from(word.bit(position));
                if children[node][bit] == NO_CHILD {
                    *forks |= children[node][1 - bit] != NO_CHILD;
                    let is_last = position + 1 == length;
                    children[node][bit] = if is_last { index } else { children.len() as u32 };
                    children.extend((!is_last).then_some([NO_CHILD; 2]));
                }
                node = children[node][bit] as usize;
            }
        }
        Some(Self { forks, children, next_states })
    }

    #[inline(always)]
    pub fn branches(&self, node: Node, position: usize) -> [Option<Node>; 2] {
        self.children[node as usize].map(|child| match child {
            NO_CHILD => None,
            index if position + 1 == self.forks.len() => {
                Some(self.next_states[index as usize].into())
            }
            node => Some(node.into()),
        })
    }

    /// The index of the word at `at`, sent from this state, and the state after it.
    pub fn word(&self, state: Node, sent: &Bits, at: usize) -> (u32, Node) {
        let child = |node: u32, slot| self.children[node as usize][usize::from(sent.bit(slot))];
        let index = (at..at + self.forks.len()).fold(state as u32, child);
        (index, self.next_states[index as usize].into())
    }
}
