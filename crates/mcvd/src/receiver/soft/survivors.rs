//! The paths that a search keeps, each with its own past and so its own interference.

use fearless_simd::prelude::*;

use super::expected::{RECENT, recent_before};
use super::interference::{Far, Interference, UNIT};
use crate::bits::Bits;
use crate::code::trellis::Node;
use crate::lanes::LANES;

/// Enough for the full search on 12 taps.
pub(super) const MOST_SURVIVORS: usize = 2048;
/// A proof may need every word of a code at once. Their children take 25 MB.
const MOST_RIVALS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub(super) struct Survivor {
    pub node: Node,
    pub recent: u64,
    pub metric: f32,
    pub past: u32,
}

/// Older bits, which most survivors share.
#[derive(Clone)]
pub(super) struct Past {
    sent: Bits,
    pub far: Far,
}

/// How far behind a path may be, and stay.
#[derive(Clone)]
pub(super) struct Reduction {
    /// Behind the best.
    pub margin: f32,
    /// Behind another at its node, by the number of their newest bits that agree.
    pub margins_at_a_node: [f32; RECENT + 1],
}

#[derive(Default)]
pub(super) struct Survivors {
    pub paths: Vec<Survivor>,
    pub pasts: Vec<Past>,
    /// The recent bits that are not yet in the pasts.
    pub pending: usize,
    /// Whether they are all rivals of a word that is to be proved the likeliest.
    pub are_rivals: bool,
}

impl Survivors {
    /// Starts anew, with one path that has the `decided` bits.
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        simd: S,
        interference: &Interference,
        mut decided: Bits,
        node: Node,
    ) {
        let recent = recent_before(&decided, decided.len());
        decided.resize(decided.len() - UNIT);
        self.paths.clear();
        self.paths.push(Survivor { node, recent, metric: 0.0, past: 0 });
        self.pasts.clear();
        self.pasts.push(Past { far: interference.far(simd, &decided), sent: decided });
        self.pending = UNIT;
    }

    /// Ends the search, with the bits and the node of the best path.
    #[inline(always)]
    pub fn finish(&mut self) -> (Bits, Node) {
        let best = self.best();
        let mut sent = self.pasts.swap_remove(best.past as usize).sent;
        let bits = best.recent >> (RECENT - self.pending);
        sent.push(bits, LANES);
        sent.push(bits >> LANES, self.pending - LANES);
        (sent, best.node)
    }

    #[inline(always)]
    pub fn best(&self) -> Survivor {
        let better =
            |best: Survivor, path: &Survivor| if path.metric < best.metric { *path } else { best };
        self.paths[1..].iter().fold(self.paths[0], better)
    }

    /// Makes room among the recent bits for one more section, by moving the oldest to the pasts.
    #[inline(always)]
    pub fn make_room<S: Simd>(&mut self, simd: S, interference: &Interference) {
        if self.pending + LANES <= RECENT {
            return;
        }
        let unused = RECENT - self.pending;
        let origin = |path: &Survivor| (path.past, (path.recent >> unused) as u32);
        let first = origin(&self.paths[0]);
        if self.pasts.len() == 1 && self.paths.iter().all(|path| origin(path) == first) {
            self.pasts[0].sent.push(first.1.into(), UNIT);
        } else {
            self.part(origin);
        }
        if interference.reaches_far() {
            for past in &mut self.pasts {
                past.far = interference.far(simd, &past.sent);
            }
        }
        self.pending -= UNIT;
    }

    /// Gives each different `origin`, an old past and the bits that follow it, a past of its own.
    fn part(&mut self, origin: impl Fn(&Survivor) -> (u32, u32)) {
        let mut origins: Vec<_> = self.paths.iter().map(&origin).collect();
        origins.sort_unstable();
        origins.dedup();
        for path in &mut self.paths {
            path.past = origins.partition_point(|&other| other < origin(path)) as u32;
        }
        let mut origins = origins.into_iter().peekable();
        for (place, past) in (0..).zip(std::mem::take(&mut self.pasts)) {
            let mut past = Some(past);
            while let Some((_, bits)) = origins.next_if(|origin| origin.0 == place) {
                let is_last_heir = origins.peek().is_none_or(|next| next.0 != place);
                let mut heir =
                    if is_last_heir { past.take() } else { past.clone() }.expect("a past");
                heir.sent.push(bits.into(), UNIT);
                self.pasts.push(heir);
            }
        }
    }

    /// Keeps, of the `children`, those within the `margin` of the `least`, with that taken off.
    #[inline(always)]
    pub fn keep(
        &mut self,
        children: &mut [Survivor],
        least: f32,
        margin: f32,
        reduction: Option<&Reduction>,
    ) {
        let mut count = 0;
        for index in 0..children.len() {
            children[count] =
                Survivor { metric: children[index].metric - least, ..children[index] };
            count += usize::from(children[count].metric <= margin);
        }
        let children = &mut children[..count];
        self.paths.clear();
        match reduction {
            Some(reduction) if count > 1 => self.merge(children, reduction),
            _ => self.paths.extend_from_slice(children),
        }
        let most = if self.are_rivals { MOST_RIVALS } else { MOST_SURVIVORS };
        if self.paths.len() > most {
            self.keep_the_best(most);
        }
    }

    /// In order of node and then of the newest bits, paths that agree for long are neighbours.
    fn merge(&mut self, children: &mut [Survivor], reduction: &Reduction) {
        if children.len() > LANES * LANES {
            by_newest_bits(children);
        }
        children.sort_by_key(|child| u128::from(child.node) << 64 | u128::from(child.recent));
        'children: for &child in children.iter() {
            while let Some(last) = self.paths.last().filter(|last| last.node == child.node) {
                let agreed = (last.recent ^ child.recent).leading_zeros() as usize;
                let lead = child.metric - last.metric;
                if lead.abs() < reduction.margins_at_a_node[agreed] {
                    break;
                }
                if lead >= 0.0 {
                    continue 'children;
                }
                self.paths.pop();
            }
            self.paths.push(child);
        }
    }

    #[cold]
    fn keep_the_best(&mut self, most: usize) {
        // The bits of a metric, which is not negative, sort as it does. Places break ties.
        let rank = |(place, path): (usize, &Survivor)| (path.metric.to_bits(), place);
        let mut ranks: Vec<_> = self.paths.iter().enumerate().map(rank).collect();
        let (_, &mut first_dropped, _) = ranks.select_nth_unstable(most);
        let mut places = 0..;
        self.paths.retain(|path| rank((places.next().unwrap_or(0), path)) < first_dropped);
    }
}

/// The children of paths that were in order are then so too, or in a few runs that merge quickly.
fn by_newest_bits(children: &mut [Survivor]) {
    let newest = |child: &Survivor| (child.recent >> (RECENT as u32 - LANES.ilog2())) as usize;
    let mut places = [0; LANES + 1];
    children.iter().for_each(|child| places[newest(child) + 1] += 1);
    (1..LANES).for_each(|bits| places[bits] += places[bits - 1]);
    for child in Vec::from(&*children) {
        children[places[newest(&child)]] = child;
        places[newest(&child)] += 1;
    }
}
