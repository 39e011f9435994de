//! The errors of a decoder as a decision diagram over the flips of one sent word.
//!
//! Given the sent bits the flips are independent, so one pass over the diagram sums over every
//! received word. All terms are positive, which keeps the relative accuracy at any depth.

use std::collections::HashMap;

/// Wrong bits, wrong words, and received words that the diagram does not follow.
pub(super) type Losses = [f64; 3];

/// What is known of the chance q(h) that one slot flips, over a set of histories h.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flip {
    /// A value near the mean of q.
    pub chance: f64,
    /// Bounds the distance of `chance` from that mean.
    pub bias: f64,
    /// Bounds the root mean square of q − `chance`.
    pub spread: f64,
    pub least: f64,
    pub most: f64,
}

/// Expected losses over a set of histories.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounded {
    /// With every flip at its `chance`.
    pub value: Losses,
    /// Bounds the distance of `value` from the true mean. It is of second order in the spreads.
    pub error: Losses,
    /// Bounds the root mean square distance of one history's losses from `value`.
    spread: Losses,
    /// No history loses more.
    pub most: Losses,
}

struct Node {
    slot: usize,
    /// Where to go on without a flip and with one.
    next: [u32; 2],
}

/// Its first entries are leaves, by wrong bits, and then the leaf for words not followed.
pub(super) struct Diagram {
    leaves: Vec<Losses>,
    /// Each comes after those that it leads to.
    nodes: Vec<Node>,
    root: usize,
}

struct Builder<F> {
    length: usize,
    wrong_bits: F,
    diagram: Diagram,
    known: HashMap<(usize, [u32; 2]), u32>,
}

impl<F: FnMut(u64) -> u32> Builder<F> {
    fn build(&mut self, slot: usize, flips: u64, allowed: usize) -> u32 {
        if slot == self.length {
            return (self.wrong_bits)(flips);
        }
        let leaves = self.diagram.leaves.len() as u32;
        let kept = self.build(slot + 1, flips, allowed);
        let flipped = match allowed {
            0 => leaves - 1,
            _ => self.build(slot + 1, flips | 1 << slot, allowed - 1),
        };
        if kept == flipped {
            return kept;
        }
        *self.known.entry((slot, [kept, flipped])).or_insert_with(|| {
            self.diagram.nodes.push(Node { slot, next: [kept, flipped] });
            leaves + self.diagram.nodes.len() as u32 - 1
        })
    }
}

impl Diagram {
    /// Follows the patterns of up to `most_flips` flips, whose wrong bits `wrong_bits` gives.
    pub fn new(
        length: usize,
        message_bits: usize,
        most_flips: usize,
        wrong_bits: impl FnMut(u64) -> u32,
    ) -> Self {
        let decoded = (0..=message_bits).map(|wrong| [wrong as f64, wrong.min(1) as f64, 0.0]);
        let leaves = decoded.chain([[0.0, 0.0, 1.0]]).collect();
        let diagram = Self { leaves, nodes: Vec::new(), root: 0 };
        let mut builder = Builder { length, wrong_bits, diagram, known: HashMap::new() };
        let root = builder.build(0, 0, most_flips) as usize;
        Self { root, ..builder.diagram }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The expected wrong bits, given each slot's chance to flip.
    pub fn wrong_bits(&self, chances: &[f64], values: &mut Vec<f64>) -> f64 {
        values.clear();
        values.extend(self.leaves.iter().map(|losses| losses[0]));
        for &Node { slot, next: [kept, flipped] } in &self.nodes {
            let chance = chances[slot];
            values.push((1.0 - chance) * values[kept as usize] + chance * values[flipped as usize]);
        }
        values[self.root]
    }

    /// A node's losses are V = (1 − q) V₀ + q V₁. Write q = chance + δ and V = value + Δ. Then
    /// Δ = (1 − chance) Δ₀ + chance Δ₁ + δ (value₁ − value₀) + δ (Δ₁ − Δ₀), whose mean and root
    /// mean square are bounded term by term, the last term by the Cauchy–Schwarz inequality.
    pub fn bound(&self, flips: &[Flip], values: &mut Vec<Bounded>) -> Bounded {
        values.clear();
        values.extend(self.leaves.iter().map(|&value| Bounded {
            value,
            most: value,
            ..Bounded::default()
        }));
        for &Node { slot, next } in &self.nodes {
            let Flip { chance, bias, spread, least, most } = flips[slot];
            let (kept, flipped) = (&values[next[0] as usize], &values[next[1] as usize]);
            let mut node = Bounded::default();
            for loss in 0..3 {
                let mix = |chance: f64, kept: &Losses, flipped: &Losses| {
                    (1.0 - chance) * kept[loss] + chance * flipped[loss]
                };
                let gap = (flipped.value[loss] - kept.value[loss]).abs();
                let spreads = [kept.spread[loss], flipped.spread[loss]];
                node.value[loss] = mix(chance, &kept.value, &flipped.value);
                node.error[loss] = mix(chance, &kept.error, &flipped.error)
                    + bias * gap
                    + spread * (spreads[0] + spreads[1]);
                node.spread[loss] = (1.0 - least) * spreads[0] + most * spreads[1] + spread * gap;
                let worst = if flipped.most[loss] > kept.most[loss] { most } else { least };
                node.most[loss] = mix(worst, &kept.most, &flipped.most);
            }
            values.push(node);
        }
        values[self.root]
    }
}
