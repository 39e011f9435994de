//! Taps from Brownian motion in three dimensions. Nothing here knows a formula for them.

mod molecule;
mod observer;
mod pilot;
mod surface;
mod transmitter;
mod vector;
mod walk;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use self::observer::Observer;
use self::walk::Walk;
use super::geometry::Geometry;
use crate::error::Result;
use crate::key::Digest;
use crate::random::Random;
use crate::simd;

/// Goes up whenever the same geometry and seed would give other hits.
const REVISION: u64 = 1;
/// A chunk is short, so that an interrupt is heard soon.
const MOLECULES_IN_A_CHUNK: u64 = 8192;
const REFLECTED_MOLECULES_IN_A_CHUNK: u64 = 128;
const FIXED_STEPS_IN_A_CHUNK: f64 = 4e6;

/// How a long computation is run and watched.
#[derive(Clone, Copy)]
pub(crate) struct Pace<'a> {
    /// `None` is one for each core.
    pub threads: Option<usize>,
    /// Hears the share that is done, and says whether to go on.
    pub proceed: &'a (dyn Fn(f64) -> bool + Sync),
}

impl Pace<'_> {
    pub const UNWATCHED: Self = Self { threads: None, proceed: &|_| true };
}

/// Everything that decides a simulation's result.
#[derive(Clone, Copy)]
pub(crate) struct Release {
    pub geometry: Geometry,
    pub molecules: u64,
    pub seed: u64,
    /// The step of the plain walk, in the geometry's time.
    pub step: Option<f64>,
    /// The distance for which a pilot finds the delay, in place of the geometry's.
    pub timed_for: Option<f64>,
    /// Whether molecules are followed past the last slot.
    pub follows_tail: bool,
}

/// The molecules counted in each slot, of those that were followed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hits {
    pub molecules: u64,
    /// From the earliest precursor on.
    pub by_slot: Vec<u64>,
    pub precursors: usize,
    /// The delay, in slots.
    pub shift: f64,
    /// Those absorbed after the last slot, if they were followed.
    pub late: u64,
}

impl Hits {
    pub fn shares(&self) -> Vec<f64> {
        self.by_slot.iter().map(|&hits| hits as f64 / self.molecules as f64).collect()
    }
}

impl Release {
    pub fn new(geometry: Geometry, molecules: u64, seed: u64) -> Self {
        Self { geometry, molecules, seed, step: None, timed_for: None, follows_tail: false }
    }

    pub fn digest(&self) -> Digest {
        let digest = self.geometry.digest().with(self.molecules).with(self.seed).with(REVISION);
        self.timed_for.map_or(digest, |distance| digest.with_numbers(&[distance]))
    }

    /// Follows the molecules in numbered chunks, each with its own random stream, so threads change
    /// no result. A run that is stopped holds whole chunks, and at least one. The flag says
    /// whether nothing was cut short.
    pub fn simulate(&self, pace: Pace) -> Result<(Hits, bool)> {
        if let Some(distance) = self.timed_for {
            let (shift, is_whole) =
                pilot::best_shift(Geometry { distance, ..self.geometry }, pace)?;
            let geometry = Geometry { shift, ..self.geometry };
            let (hits, has_all) = Self { geometry, timed_for: None, ..*self }.simulate(pace)?;
            return Ok((hits, is_whole && has_all));
        }
        let (level, key) = (simd::level()?, self.geometry.digest().with(self.seed).key());
        let (walk, size) = (Walk::new(&self.geometry), self.chunk_size());
        let chunks = self.molecules.div_ceil(size);
        let next = AtomicU64::new(0);
        let (precursors, shift) = (self.geometry.precursors(), self.geometry.shift);
        let by_slot = vec![0; precursors + self.geometry.memory];
        let total = Mutex::new(Hits { molecules: 0, by_slot, precursors, shift, late: 0 });
        let work = || {
            let mut slots = Vec::new();
            loop {
                let chunk = next.fetch_add(1, Relaxed);
                if chunk >= chunks {
                    break;
                }
                let molecules = size.min(self.molecules - chunk * size);
                // The tail has a stream of its own, so that following it changes no tap.
                let keys = [key.with(chunk), key.with(chunk).with(0)];
                let mut streams = keys.map(|key| Random::new(key, level));
                let late = self.follow(&walk, molecules, &mut streams, &mut slots);
                let mut total = total.lock().expect("no worker panics");
                slots.drain(..).for_each(|slot| total.by_slot[slot] += 1);
                total.molecules += molecules;
                total.late += late;
                let done = total.molecules as f64 / self.molecules as f64;
                drop(total);
                if !(pace.proceed)(done) {
                    next.store(chunks, Relaxed);
                }
            }
        };
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| {
            for _ in 1..chunks.min(pace.threads.unwrap_or_else(cores) as u64) {
                // If the system has no thread to give, the work goes on with those it gave.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        let hits = total.into_inner().expect("no worker panics");
        let is_whole = hits.molecules == self.molecules;
        Ok((hits, is_whole))
    }

    fn chunk_size(&self) -> u64 {
        let Geometry { transmitter_radius, reaction, .. } = self.geometry;
        let molecules = match (self.step, Observer::of(&self.geometry)) {
            (Some(step), _) => (FIXED_STEPS_IN_A_CHUNK * step / self.geometry.duration()) as u64,
            (None, Some(observer)) => (FIXED_STEPS_IN_A_CHUNK / observer.steps()) as u64,
            _ if transmitter_radius > 0.0 || reaction.is_some() => REFLECTED_MOLECULES_IN_A_CHUNK,
            _ => MOLECULES_IN_A_CHUNK,
        };
        molecules.clamp(1, MOLECULES_IN_A_CHUNK)
    }

    /// Adds the slot of each hit to `slots`, and returns how many came later.
    fn follow(
        &self,
        walk: &Walk,
        molecules: u64,
        [random, tail_random]: &mut [Random; 2],
        slots: &mut Vec<usize>,
    ) -> u64 {
        if let Some(observer) = Observer::of(&self.geometry) {
            (0..molecules).for_each(|_| observer.follow(random, slots));
            return 0;
        }
        let Geometry { slot, memory, shift, .. } = self.geometry;
        let precursors = self.geometry.precursors();
        let lead = precursors as f64 - shift;
        let slot_of = |age: f64| ((age / slot + lead) as usize).min(precursors + memory - 1);
        let mut late = 0;
        for _ in 0..molecules {
            let mut molecule = walk.released(random);
            let age = match self.step {
                None => walk.follow(&mut molecule, random),
                Some(step) => walk.follow_plainly(molecule, step, random),
            };
            slots.extend(age.map(slot_of));
            if self.follows_tail && age.is_none() {
                late += u64::from(walk.arrives_late(molecule, tail_random));
            }
        }
        late
    }
}
