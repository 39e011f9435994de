//! The reduced-state forward recursion.
//!
//! A path remembers its last bits, up to a window, and paths that agree on those merge. An older
//! bit counts for all paths alike, by its probability when it left the window. A path of weight w
//! is kept with the probability min(1, √(w · breadth)), by systematic sampling.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::law::{Law, Observation};
use super::source::Source;
use crate::random::Random;

/// Older bits than these count by the input's density.
const FOLLOWED_TAPS: usize = 2048;
/// Probabilities are whole multiples of one part in this, so that the sampling has no rounding.
const CERTAIN: u32 = 1 << 30;
/// Only a branch that the source rules out has no weight, so the sent path cannot underflow.
const LEAST_WEIGHT: f64 = 1e-200;
const LANES: usize = 16;
/// Smaller factors are dropped, as a product that underflows is slow.
const FAINT: f64 = 1e-15;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The bits that a path remembers, up to 64.
    pub window: usize,
    /// At most twice as many paths are kept.
    pub breadth: f64,
}

/// The mean count of a path, but for the law's strongest tap and the background.
pub(super) struct Response {
    window: usize,
    breadth: f64,
    /// For each byte of a history, from the newest, what its bits add.
    near: Vec<[f64; 256]>,
    /// The taps past the window, oldest first.
    far: Vec<f32>,
    constant: f64,
    /// The bit of a history that is at the strongest tap.
    strongest: u64,
}

impl Response {
    /// `means` are by lag, and `constant` is what other taps add.
    pub fn new(means: &[f64], constant: f64, density: f64, law: &Law, effort: Effort) -> Self {
        let window = effort.window.min(means.len());
        let mean = |lag: usize| means.get(lag).copied().filter(|_| Some(lag) != law.strongest);
        let byte = |first: usize| {
            std::array::from_fn(|bits: usize| {
                let lags = (0..8).filter(|bit| bits << bit & 0x80 != 0).map(|bit| first + bit);
                lags.filter_map(mean).fold(0.0, |sum, mean| sum + mean)
            })
        };
        let (followed, rest) = means.split_at(means.len().min(FOLLOWED_TAPS));
        let mut far: Vec<_> = followed[window..].iter().map(|&mean| firm(mean)).collect();
        far.resize(far.len().next_multiple_of(LANES), 0.0);
        far.reverse();
        Self {
            window,
            breadth: effort.breadth,
            near: (0..window).step_by(8).map(byte).collect(),
            far,
            constant: constant + density * rest.iter().sum::<f64>(),
            strongest: law.strongest.map_or(0, |lag| 1 << (63 - lag)),
        }
    }
}

#[inline(always)]
fn products<S: Simd>(simd: S, means: &[f32], bits: &[f32]) -> [f32; LANES] {
    let mut sums = f32x16::splat(simd, 0.0);
    for (means, bits) in means.chunks_exact(LANES).zip(bits.chunks_exact(LANES)) {
        sums += f32x16::from_slice(simd, means) * f32x16::from_slice(simd, bits);
    }
    sums.to_array()
}

fn firm(factor: f64) -> f32 {
    if factor < FAINT { 0.0 } else { factor as f32 }
}

#[derive(Clone, Copy)]
struct Path {
    /// The bit of lag k is bit 63 − k. Paths are kept in its order, so that alike ones adjoin.
    history: u64,
    weight: f64,
    state: u32,
}

/// What one slot gave.
pub(super) struct Step {
    /// The sum of the weights before and after it. The first differs from 1 only by the sampling.
    pub sums: [f64; 2],
    /// f on the sent path, if that is followed.
    pub likelihood: f64,
}

pub(super) struct Recursion<'a> {
    source: &'a Source,
    law: &'a Law,
    response: &'a Response,
    paths: Vec<Path>,
    /// For each path: its mean count, and what it is after a 0 and after a 1.
    means: Vec<f64>,
    children: [Vec<Path>; 2],
    /// For each state, the last merged path in it.
    places: Vec<u32>,
    /// The probability of each bit that has left the window.
    older: Vec<f32>,
    /// For each path, the probability that it is kept, in units of 1 / [`CERTAIN`].
    shares: Vec<u32>,
    /// The place of the sent path.
    sent: usize,
}

impl<'a> Recursion<'a> {
    /// Starts in `state`, believing that the bit of each earlier lag, from 1, is `past`.
    pub fn new(
        (source, law, response): (&'a Source, &'a Law, &'a Response),
        state: u32,
        past: impl Fn(usize) -> f32,
    ) -> Self {
        let ones = (1..response.window).filter(|&lag| past(lag) == 1.0);
        let history = ones.fold(0, |history, lag| history | 1 << (63 - lag));
        Self {
            source,
            law,
            response,
            paths: vec![Path { history, weight: 1.0, state }],
            means: Vec::new(),
            children: Default::default(),
            places: vec![0; source.states.len()],
            older: (response.window..response.window + response.far.len())
                .rev()
                .map(past)
                .collect(),
            shares: Vec::new(),
            sent: 0,
        }
    }

    /// Takes one slot, whose count may be unseen. Nothing is sent unless it `is_active`. Given the
    /// `sent` bit, the sent path is always kept.
    pub fn step(
        &mut self,
        seen: Option<&Observation>,
        is_active: bool,
        sent: Option<bool>,
        random: &mut Random,
    ) -> Step {
        let (law, far) = (self.law, self.response.constant + self.far_mean(random.level()));
        let step = match seen.map(|seen| (seen, law.column(seen))) {
            Some((_, Some(column))) => self.branch(far, is_active, sent, column),
            Some((seen, None)) => {
                self.branch(far, is_active, sent, |on, mean| law.at(seen, on, mean))
            }
            None => self.branch(far, is_active, sent, |_, _| 1.0),
        };
        self.merge(step.sums[1], sent.map(|bit| (usize::from(bit), self.sent)));
        self.prune(sent.is_some(), random);
        step
    }

    /// Makes the children under the law `f`.
    #[inline(never)]
    fn branch(
        &mut self,
        far: f64,
        is_active: bool,
        sent: Option<bool>,
        f: impl Fn(bool, f64) -> f64,
    ) -> Step {
        let (states, Response { near, strongest, .. }) = (&self.source.states[..], self.response);
        self.means.clear();
        self.means.resize(self.paths.len(), far);
        for (means, shift) in near.iter().zip([56, 48, 40, 32, 24, 16, 8, 0]) {
            for (mean, path) in self.means.iter_mut().zip(&self.paths) {
                *mean += means[usize::from((path.history >> (shift & 63)) as u8)];
            }
        }
        let before = self.paths.iter().map(|path| path.weight).sum();
        let (mut after, mut likelihood) = (0.0, 1.0);
        for (bit, children) in [false, true].into_iter().zip(&mut self.children) {
            let (newest, own) = if bit { (1 << 63, near[0][0x80]) } else { (0, 0.0) };
            let f =
                |path: &Path, mean: f64| f((path.history | newest) & strongest != 0, mean + own);
            children.clear();
            children.extend(self.paths.iter().zip(&self.means).map(|(path, &mean)| {
                let state = &states[path.state as usize];
                let (prior, state) = match is_active {
                    true => (state.probability(bit), state.next[usize::from(bit)]),
                    false => (f64::from(u8::from(!bit)), path.state),
                };
                let weight = if prior > 0.0 {
                    (path.weight * prior * f(path, mean)).max(LEAST_WEIGHT)
                } else {
                    0.0
                };
                after += weight;
                Path { history: path.history | newest, weight, state }
            }));
            if sent == Some(bit) {
                likelihood = f(&self.paths[self.sent], self.means[self.sent]);
            }
        }
        Step { sums: [before, after], likelihood }
    }

    fn far_mean(&self, level: Level) -> f64 {
        let far = &self.response.far;
        let bits = &self.older[self.older.len() - far.len()..];
        let sums = dispatch!(level, simd => products(simd, far, bits));
        sums.into_iter().sum::<f32>().into()
    }

    /// Makes the children, whose weights sum to `total`, the paths, without their oldest bit.
    fn merge(&mut self, total: f64, sent: Option<(usize, usize)>) {
        let (oldest, scale, mut ones) = (1 << (64 - self.response.window), 1.0 / total, 0.0);
        self.paths.clear();
        for (bit, children) in self.children.iter().enumerate() {
            for (index, child) in children.iter().enumerate().filter(|it| it.1.weight > 0.0) {
                let (history, weight) = ((child.history & !oldest) >> 1, child.weight * scale);
                ones += if child.history & oldest != 0 { weight } else { 0.0 };
                let place = &mut self.places[child.state as usize];
                match self.paths.get_mut(*place as usize) {
                    Some(path) if (path.history, path.state) == (history, child.state) => {
                        path.weight += weight;
                    }
                    _ => {
                        *place = self.paths.len() as u32;
                        self.paths.push(Path { history, weight, state: child.state });
                    }
                }
                if sent == Some((bit, index)) {
                    self.sent = *place as usize;
                }
            }
        }
        self.older.push(firm(ones));
    }

    /// Lays the paths' probabilities end to end, and keeps those under a comb of teeth 1 apart.
    fn prune(&mut self, keeps_sent: bool, random: &mut Random) {
        let (breadth, certain) = (self.response.breadth, f64::from(CERTAIN));
        let share = |path: &Path| ((path.weight * breadth).sqrt() * certain) as u32;
        self.shares.clear();
        self.shares.extend(self.paths.iter().map(|path| share(path).clamp(1, CERTAIN)));
        // How far the paths so far reach past the last tooth.
        let mut past = random.below(CERTAIN as usize) as u32;
        let sent = if keeps_sent { self.sent } else { usize::MAX };
        if keeps_sent {
            // Given that it is kept, a tooth lies anywhere on the sent path.
            let inside = random.below(self.shares[sent] as usize) as u32;
            past =
                self.shares[..=sent].iter().fold(inside, |past, &share| past.wrapping_sub(share));
        }
        let (paths, mut kept) = (&mut self.paths[..], 0);
        for (place, &share) in self.shares.iter().enumerate() {
            let path = paths[place];
            if place == sent {
                self.sent = kept;
            }
            past = past % CERTAIN + share;
            paths[kept] = Path { weight: path.weight * certain / f64::from(share), ..path };
            kept += (past / CERTAIN) as usize;
        }
        self.paths.truncate(kept);
    }
}
