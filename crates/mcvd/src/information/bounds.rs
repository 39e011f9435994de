//! The bounds from independent blocks, with as much effort as brings them together.
//!
//! A bound is estimated as H · Σ bound / Σ surprisal, for the input's entropy H. That takes out the
//! noise that comes from how many ones a block happens to have.

use std::ops::ControlFlow::{Break, Continue};

use super::law::LEAST_WINDOW;
use super::recursion::Effort;
use super::trial::{Sums, Trial};
use crate::estimate::tally::{Tally, Z};
use crate::execution::control::Control;
use crate::key::Key;
use crate::outcome::Stop;

const FIRST_EFFORT: Effort = Effort { window: LEAST_WINDOW, breadth: 8.0 };
const MOST_EFFORT: Effort = Effort { window: 64, breadth: 512.0 };
/// That of a search, whose errors cost only a slightly worse input.
pub(super) const SEARCH_EFFORT: Effort = Effort { window: 48, breadth: 8.0 };
/// Blocks that give an interval at all, and those that it takes to end by it.
const LEAST_BLOCKS: [usize; 2] = [4, 16];
/// The lower bound loses about a nat at the end of a block. That is a tenth of the width wanted.
const BLOCK_NATS: f64 = 10.0;
const BLOCK_SLOTS: [f64; 2] = [2048.0, 131_072.0];
/// What events too rare to be seen may add to a sum: three of them, each of 7 nats.
const UNSEEN_NATS: f64 = 21.0;
const MOST_SEARCH_BLOCKS: u64 = 256;

/// In nats a slot.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub value: f64,
    pub low: f64,
    pub high: f64,
    pub slots: u64,
    pub stop: Stop,
}

struct Blocks {
    entropy: f64,
    all: Vec<Sums>,
}

impl Blocks {
    fn slots(&self) -> u64 {
        self.all.iter().map(|block| block.slots).sum()
    }

    /// A sum's mean for a slot, and half its 95% interval.
    fn mean(&self, of: impl Fn(&Sums) -> f64) -> [f64; 2] {
        let surprisal: f64 = self.all.iter().map(|block| block.surprisal).sum();
        let ratio = self.all.iter().map(&of).sum::<f64>() / surprisal;
        let mut tally = Tally { blocks: self.all.len() as u64, ..Tally::default() };
        self.all.iter().for_each(|block| tally.record(of(block) - ratio * block.surprisal));
        [ratio, Z * tally.variance().sqrt() / surprisal].map(|share| share * self.entropy)
    }

    /// The estimates of the lower and the upper bound, and the ends of their intervals.
    fn ends(&self) -> [[f64; 2]; 2] {
        let [lower, below] = self.mean(|block| block.lower);
        let [upper, above] = self.mean(|block| block.lower + block.pruning + block.mismatch);
        let unseen = UNSEEN_NATS / self.slots() as f64;
        let margin = |seen: f64| (seen * seen + unseen * unseen).sqrt();
        // Sampling can make the estimates cross, and then each interval must hold both.
        let ends = [lower.min(upper) - margin(below), upper.max(lower) + margin(above)];
        [[lower, upper], ends].map(|pair| pair.map(|rate| rate.clamp(0.0, self.entropy)))
    }

    fn bounds(&self, width: f64, has_upper_bound: bool, stop: Stop) -> Bounds {
        let (slots, high) = (self.slots(), self.entropy);
        if self.all.len() < LEAST_BLOCKS[0] {
            return Bounds { value: 0.0, low: 0.0, high, slots: 0, stop };
        }
        match (self.ends(), has_upper_bound) {
            ([[lower, upper], [low, high]], true) => {
                Bounds { value: lower + 0.5 * (upper - lower).min(width), low, high, slots, stop }
            }
            ([[value, _], [low, _]], false) => Bounds { value, low, high, slots, stop },
        }
    }

    /// More effort, if the gap takes too much of the `width` and that may narrow it.
    fn greater(&self, effort: Effort, taps: usize, width: f64) -> Option<Effort> {
        let [gap, doubt] = self.mean(|block| block.pruning + block.rough_mismatch);
        let gap = gap.min(self.entropy - self.mean(|block| block.lower)[0]);
        let is_settled = self.all.len() >= LEAST_BLOCKS[1];
        (gap - if is_settled { 0.0 } else { doubt } > 0.5 * width).then_some(())?;
        let [pruning, _] = self.mean(|block| block.pruning);
        let [mismatch, _] = self.mean(|block| block.rough_mismatch);
        let longer = (effort.window < MOST_EFFORT.window.min(taps) && mismatch > 0.1 * width)
            .then_some(Effort { window: 2 * effort.window, ..effort });
        let broader = (effort.breadth < MOST_EFFORT.breadth && pruning > 0.1 * width.max(mismatch))
            .then_some(Effort { breadth: 4.0 * effort.breadth, ..effort });
        if mismatch > pruning { longer.or(broader) } else { broader.or(longer) }
    }
}

fn block_slots(width: f64) -> usize {
    (BLOCK_NATS / width).clamp(BLOCK_SLOTS[0], BLOCK_SLOTS[1]) as usize
}

/// Bounds at most `width` apart, if the effort and the time allow.
pub(super) fn find(trial: &Trial, width: f64, control: &Control) -> Bounds {
    let (slots, entropy) = (block_slots(width), trial.source.entropy);
    let (mut effort, mut earlier) = (FIRST_EFFORT, None::<Bounds>);
    let quick = trial.response(SEARCH_EFFORT);
    for round in 0.. {
        // The quick blocks take about as long as the one that they go with.
        let more = 2 * (effort.breadth / SEARCH_EFFORT.breadth).sqrt() as u64 - 2;
        let (response, key) = (trial.response(effort), trial.key.with(round));
        let (mut blocks, mut greater) = (Blocks { entropy, all: Vec::new() }, None);
        let work = |index, (): &mut ()| {
            trial.both(&response, (&quick, more), slots, key.with(index), &|| control.go_on())
        };
        let stop = control.in_order(u64::MAX, work, |sums| {
            let Some(sums) = sums else { return Break(control.reason()) };
            blocks.all.push(sums);
            let count = blocks.all.len();
            // Each look costs a pass over the blocks.
            if count < LEAST_BLOCKS[0] || count % (1 + count / 64).next_power_of_two() != 0 {
                return Continue(());
            }
            let [[lower, upper], [low, high]] = blocks.ends();
            let is_settled = count >= LEAST_BLOCKS[1];
            if is_settled && high - low <= width {
                return Break(Stop::Precision);
            }
            greater = blocks.greater(effort, trial.taps(), width);
            let (gap, error) = (upper - lower, high - low - (upper - lower));
            control.progress((width - gap).max(0.3 * width).powi(2) / (error * error));
            match greater.is_some() || is_settled && error <= 0.3 * width.max(gap) {
                true => Break(Stop::Limit),
                false => Continue(()),
            }
        });
        let found = blocks.bounds(width, trial.has_upper_bound(), stop.unwrap_or(Stop::Limit));
        let is_cut = matches!(found.stop, Stop::MaxSeconds | Stop::Interrupted);
        let best = match earlier {
            Some(earlier)
                if (is_cut || greater.is_some())
                    && earlier.high - earlier.low < found.high - found.low =>
            {
                Bounds { stop: found.stop, ..earlier }
            }
            _ => found,
        };
        match greater {
            Some(greater) => (effort, earlier) = (greater, Some(best)),
            None => return best,
        }
    }
    unreachable!("the effort has a limit")
}

/// The lower bound for a search, to within about `tolerance` of its own value. `None` if halted.
pub(super) fn rough(
    trial: &Trial,
    tolerance: impl Fn(f64) -> f64 + Sync,
    key: Key,
    control: &Control,
) -> Option<f64> {
    let (response, entropy) = (trial.response(SEARCH_EFFORT), trial.source.entropy);
    let (slots, mut blocks) = (block_slots(0.02 * entropy), Blocks { entropy, all: Vec::new() });
    let work = |index, (): &mut ()| {
        trial.lower(&response, slots, key.with(index), &|| control.go_on(), |_| ())
    };
    let stop =
        control.in_order(MOST_SEARCH_BLOCKS.min(1 + (1 << 20) / slots as u64), work, |sums| {
            let Some(sums) = sums else { return Break(control.reason()) };
            blocks.all.push(sums);
            let [rate, error] = blocks.mean(|block| block.lower);
            match blocks.all.len() >= 2 * LEAST_BLOCKS[0] && error <= tolerance(rate) {
                true => Break(Stop::Precision),
                false => Continue(()),
            }
        });
    matches!(stop, None | Some(Stop::Precision)).then(|| blocks.mean(|block| block.lower)[0])
}
