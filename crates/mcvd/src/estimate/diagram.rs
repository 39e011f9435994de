//! The errors of a decoder as a decision diagram over the flips of one sent word.
//!
//! Given the sent bits the flips are independent, so one pass over the diagram sums over every
//! received word. All terms are positive, which keeps the relative accuracy at any depth.

use std::collections::HashMap;

/// Wrong bits, and wrong words.
pub(crate) type Losses = [f64; 2];

/// What is known of the probability q(h) that one slot flips, over a set of histories h.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flip {
    /// A value near the mean of q.
    pub probability: f64,
    /// Bounds the distance of `probability` from that mean.
    pub bias: f64,
    /// Bounds the root mean square of q − `probability`.
    pub spread: f64,
    pub least: f64,
    pub most: f64,
    /// Guesses at the mean of q − `probability`, and at the part of its standard deviation that all
    /// slots share: negative where more interference makes a flip rarer. The bounds do not rest on
    /// them.
    pub drift: f64,
    pub swing: f64,
}

/// Expected losses over a set of histories.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounded {
    /// With every flip at its `probability`.
    pub value: Losses,
    /// Bounds the distance of `value` from the true mean. It is of second order in the spreads.
    pub error: Losses,
    /// Bounds the root mean square distance of one history's losses from `value`.
    spread: Losses,
    /// No history loses more.
    pub most: Losses,
    /// A guess at the true mean less `value`, from the drifts and the swings.
    pub drift: Losses,
    swing: Losses,
}

struct Node {
    slot: usize,
    /// Where to go on without a flip and with one.
    next: [u32; 2],
}

/// Its first entries are leaves, by wrong bits, and then the leaf for words not followed.
pub(crate) struct Diagram {
    leaves: Vec<Losses>,
    /// Each comes after those that it leads to.
    nodes: Vec<Node>,
    root: usize,
    /// Whether every received word is followed.
    whole: bool,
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
        let decoded = (0..=message_bits).map(|wrong| [wrong as f64, wrong.min(1) as f64]);
        let leaves = decoded.chain([[0.0; 2]]).collect();
        let diagram = Self { leaves, nodes: Vec::new(), root: 0, whole: most_flips >= length };
        let mut builder = Builder { length, wrong_bits, diagram, known: HashMap::new() };
        let root = builder.build(0, 0, most_flips) as usize;
        Self { root, ..builder.diagram }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The expected losses in the words followed, given each slot's probability to flip.
    pub fn losses(&self, probabilities: &[f64], values: &mut Vec<Losses>) -> Losses {
        values.clone_from(&self.leaves);
        self.evaluate(values, |slot, kept, flipped| mix(probabilities[slot], kept, flipped))
    }

    /// Bounds the probability of a word that is not followed, over a set of histories.
    pub fn unfollowed(&self, flips: &[Flip]) -> f64 {
        if self.whole {
            return 0.0;
        }
        let mut values = vec![0.0; self.leaves.len()];
        values[self.leaves.len() - 1] = 1.0;

        self.evaluate(&mut values, |slot, kept, flipped| {
            kept + flips[slot].most * (flipped - kept).max(0.0)
        })
    }

    /// A node's losses are V = (1 − q) V₀ + q V₁. Write q = probability + δ and V = value + Δ. Then
    /// Δ = (1 − probability) Δ₀ + probability Δ₁ + δ (value₁ − value₀) + δ (Δ₁ − Δ₀), whose mean
    /// and root mean square are bounded term by term, the last term by the Cauchy–Schwarz
    /// inequality.
    pub fn bound(&self, flips: &[Flip], values: &mut Vec<Bounded>) -> Bounded {
        values.clear();
        values.extend(self.leaves.iter().map(|&value| Bounded {
            value,
            most: value,
            ..Bounded::default()
        }));
        self.evaluate(values, |slot, kept, flipped| {
            let Flip { probability, bias, spread, least, most, drift, swing } = flips[slot];
            let gap = each(|loss| flipped.value[loss] - kept.value[loss]);
            let (errors, drifts) = (
                mix(probability, &kept.error, &flipped.error),
                mix(probability, &kept.drift, &flipped.drift),
            );
            let swings = mix(probability, &kept.swing, &flipped.swing);
            let ends = [least, most].map(|probability| mix(probability, &kept.most, &flipped.most));
            Bounded {
                value: mix(probability, &kept.value, &flipped.value),
                error: each(|loss| {
                    errors[loss]
                        + bias * gap[loss].abs()
                        + spread * (kept.spread[loss] + flipped.spread[loss])
                }),
                spread: each(|loss| {
                    (1.0 - least) * kept.spread[loss]
                        + most * flipped.spread[loss]
                        + spread * gap[loss].abs()
                }),
                most: each(|loss| {
                    if ends[0][loss] > ends[1][loss] { ends[0][loss] } else { ends[1][loss] }
                }),
                drift: each(|loss| {
                    drifts[loss]
                        + drift * gap[loss]
                        + swing * (flipped.swing[loss] - kept.swing[loss])
                }),
                swing: each(|loss| swings[loss] + swing * gap[loss]),
            }
        })
    }

    pub fn leaves(&self) -> &[Losses] {
        &self.leaves
    }

    /// Goes from the root to a leaf. `flips` gets each slot on the way, with the indices that
    /// [`Self::evaluate`] gives to where it leads without a flip and with one.
    pub fn walk(&self, mut flips: impl FnMut(usize, [usize; 2]) -> bool) {
        let mut at = self.root;
        while let Some(index) = at.checked_sub(self.leaves.len()) {
            let next = self.nodes[index].next.map(|next| next as usize);
            at = next[usize::from(flips(self.nodes[index].slot, next))];
        }
    }

    /// `values` starts with one for each leaf.
    #[inline(always)]
    pub fn evaluate<T: Copy>(&self, values: &mut Vec<T>, node: impl Fn(usize, &T, &T) -> T) -> T {
        values.reserve(self.nodes.len());
        for &Node { slot, next: [kept, flipped] } in &self.nodes {
            values.push(node(slot, &values[kept as usize], &values[flipped as usize]));
        }
        values[self.root]
    }
}

#[inline(always)]
fn each(loss: impl Fn(usize) -> f64) -> Losses {
    [loss(0), loss(1)]
}

#[inline(always)]
fn mix(probability: f64, kept: &Losses, flipped: &Losses) -> Losses {
    each(|loss| (1.0 - probability) * kept[loss] + probability * flipped[loss])
}
