//! Taps from Brownian motion in three dimensions. Nothing here knows a formula for a sphere's taps.

mod molecule;
mod transmitter;
mod vector;
mod walk;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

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
}

/// The molecules absorbed in each slot, of those that were followed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hits {
    pub molecules: u64,
    pub by_slot: Vec<u64>,
}

impl Hits {
    pub fn shares(&self) -> Vec<f64> {
        self.by_slot.iter().map(|&hits| hits as f64 / self.molecules as f64).collect()
    }
}

impl Release {
    pub fn digest(&self) -> Digest {
        self.geometry.digest().with(self.molecules).with(self.seed).with(REVISION)
    }

    /// Follows the molecules in numbered chunks, each with its own random stream, so threads change
    /// no result. A run that is stopped holds whole chunks, and at least one.
    pub fn simulate(&self, pace: Pace) -> Result<Hits> {
        let (level, key) = (simd::level()?, self.geometry.digest().with(self.seed).key());
        let (walk, size) = (Walk::new(&self.geometry), self.chunk_size());
        let chunks = self.molecules.div_ceil(size);
        let next = AtomicU64::new(0);
        let total = Mutex::new(Hits { molecules: 0, by_slot: vec![0; self.geometry.memory] });
        let work = || {
            let mut slots = Vec::new();
            loop {
                let chunk = next.fetch_add(1, Relaxed);
                if chunk >= chunks {
                    break;
                }
                let molecules = size.min(self.molecules - chunk * size);
                self.follow(&walk, molecules, &mut Random::new(key.with(chunk), level), &mut slots);
                let mut total = total.lock().expect("no worker panics");
                slots.drain(..).for_each(|slot| total.by_slot[slot] += 1);
                total.molecules += molecules;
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
        Ok(total.into_inner().expect("no worker panics"))
    }

    fn chunk_size(&self) -> u64 {
        match self.step {
            Some(step) => ((FIXED_STEPS_IN_A_CHUNK * step / self.geometry.duration()) as u64)
                .clamp(1, MOLECULES_IN_A_CHUNK),
            None if self.geometry.transmitter_radius > 0.0 => REFLECTED_MOLECULES_IN_A_CHUNK,
            None => MOLECULES_IN_A_CHUNK,
        }
    }

    /// Adds the slot of each hit to `slots`.
    fn follow(&self, walk: &Walk, molecules: u64, random: &mut Random, slots: &mut Vec<usize>) {
        let slot_of =
            |age: f64| ((age / self.geometry.slot) as usize).min(self.geometry.memory - 1);
        for _ in 0..molecules {
            let age = match self.step {
                None => walk.follow(random),
                Some(step) => walk.follow_plainly(step, random),
            };
            slots.extend(age.map(slot_of));
        }
    }
}
