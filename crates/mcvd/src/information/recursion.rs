//! The reduced-state forward recursion.
//!
//! A path remembers its last bits, up to a window, and paths that agree on those merge. An older
//! bit counts for all paths alike, by its probability when it left the window. A path of weight w
//! is kept with the probability min(1, √(w · breadth)), by systematic sampling.

use fearless_simd::{Level, dispatch};

use super::law::{Law, Observation};
use super::source::Source;
use crate::random::Random;

/// Older bits than these count by the input's density.
const FOLLOWED_TAPS: usize = 2048;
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
    /// After a 0, and after a 1.
    children: [Vec<Path>; 2],
    /// For each state, the last merged path in it.
    places: Vec<u32>,
    /// The probability of each bit that has left the window.
    older: Vec<f32>,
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
            children: Default::default(),
            places: vec![0; source.states.len()],
            older: (response.window..response.window + response.far.len())
                .rev()
                .map(past)
                .collect(),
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
        let Self { source, law, response, .. } = *self;
        let far = response.constant + self.far_mean(random.level());
        let newest = [0.0, response.near[0][0x80]];
        let (mut sums, mut likelihood, mut sent_child) = ([0.0; 2], 1.0, 0);
        self.children.iter_mut().for_each(Vec::clear);
        for (place, path) in self.paths.iter().enumerate() {
            let bytes = response.near.iter().zip(path.history.to_be_bytes());
            let mean = bytes.fold(far, |mean, (means, byte)| mean + means[usize::from(byte)]);
            let state = &source.states[path.state as usize];
            let (one, next) =
                if is_active { (state.one, state.next) } else { (0.0, [path.state; 2]) };
            sums[0] += path.weight;
            for (bit, prior) in [(0, 1.0 - one), (1, one)] {
                if prior == 0.0 {
                    continue;
                }
                let history = path.history | (bit as u64) << 63;
                let is_on = history & response.strongest != 0;
                let f = seen.map_or(1.0, |seen| law.at(seen, is_on, mean + newest[bit]));
                if place == self.sent && sent == Some(bit == 1) {
                    (likelihood, sent_child) = (f, self.children[bit].len());
                }
                let weight = path.weight * prior * f;
                sums[1] += weight;
                self.children[bit].push(Path { history, weight, state: next[bit] });
            }
        }
        self.merge(sums[1], sent.map(|bit| (usize::from(bit), sent_child)));
        self.prune(sent.is_some(), random);
        Step { sums, likelihood }
    }

    fn far_mean(&self, level: Level) -> f64 {
        let far = &self.response.far;
        let bits = &self.older[self.older.len() - far.len()..];
        let mut sums = [0.0f32; LANES];
        if !far.is_empty() {
            dispatch!(level, _simd => {
                for (means, bits) in far.as_chunks::<LANES>().0.iter().zip(bits.as_chunks::<LANES>().0) {
                    sums = std::array::from_fn(|lane| sums[lane] + means[lane] * bits[lane]);
                }
            });
        }
        sums.into_iter().sum::<f32>().into()
    }

    /// Makes the children, whose weights sum to `total`, the paths, without their oldest bit.
    fn merge(&mut self, total: f64, sent: Option<(usize, usize)>) {
        let (oldest, scale, mut ones) = (1 << (64 - self.response.window), 1.0 / total, 0.0);
        self.paths.clear();
        for (bit, children) in self.children.iter().enumerate() {
            for (index, child) in children.iter().enumerate() {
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
        let breadth = self.response.breadth;
        let probability = |path: &Path| (path.weight * breadth).sqrt().min(1.0);
        let (mut tooth, sent) = (1.0 - random.uniform(), keeps_sent.then_some(self.sent));
        if let Some(sent) = sent {
            // Given that it is kept, a tooth lies anywhere on the sent path.
            let before: f64 = self.paths[..sent].iter().map(probability).sum();
            tooth = (before + tooth * probability(&self.paths[sent])).fract();
        }
        let (mut end, mut kept) = (0.0, 0);
        for place in 0..self.paths.len() {
            let path = self.paths[place];
            let probability = probability(&path);
            end += probability;
            let is_sent = sent == Some(place);
            if is_sent {
                self.sent = kept;
            }
            let is_kept = end > tooth || is_sent;
            self.paths[kept] = Path { weight: path.weight / probability, ..path };
            tooth += f64::from(u8::from(is_kept));
            kept += usize::from(is_kept);
        }
        self.paths.truncate(kept);
    }
}
