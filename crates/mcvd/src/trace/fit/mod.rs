//! Response, noise and drift, fitted together to bits that are known or decided.
//!
//! A reading is baseline + gain · (the sum of pulses, bent) + noise. Each round is a step of Gauss
//! and Newton in which the baseline is integrated out, so that it cannot pass for a part of the
//! response.

mod regression;

use std::sync::Arc;

use super::drift::{Agility, BASELINE, GAIN, LENGTH, State, TIME};
use super::linear::{descend, deviation, mean};
use super::noise::{Noise, ORDER, Residual, STEADY_SLOTS, distrust, local_size};
use super::prior::Prior;
use super::readings::{Reading, Readings};
use super::response::{Level, Phase, Response};
use super::search::Candidate;
use super::smoother::{Departure, Smoother};

/// Silent slots that are put before the first, to show the baseline.
pub(super) const LEAD: usize = 8;
/// No model is trusted to less than this share of the signal.
const LEAST_NOISE: f64 = 2e-3;
/// About how many weights of the response the readings set.
const FITTED_WEIGHTS: f64 = 15.0;

#[derive(Clone)]
pub(super) struct Fit<'a> {
    pub readings: &'a Readings,
    /// With the [`LEAD`].
    pub bits: Vec<u8>,
    pub jumps: Vec<bool>,
    /// A state for each slot, and one for the end.
    pub path: Vec<State>,
    pub response: Arc<Response>,
    pub noise: Noise,
    /// The factor on the noise's shape in the first slots.
    pub noise_size: f64,
    pub agility: Agility,
    prior: Prior,
    complexity: f64,
}

/// A reading, and what the fit says of it.
pub(super) struct Placed {
    pub reading: Reading,
    pub slot: usize,
    pub sum: Level,
    pub shown: Level,
    pub fitted: f64,
}

impl<'a> Fit<'a> {
    /// A fit with no response yet. `None` if too few readings lie there.
    pub fn new(readings: &'a Readings, pilot: &[u8], at: Candidate) -> Option<Self> {
        let bits = [&[0; LEAD], pilot].concat();
        let time = |slot: usize| at.start + (slot as f64 - LEAD as f64) * at.slot;
        let inside = readings.between(time(0), time(bits.len()));
        let values = inside.iter().map(|reading| reading.value);
        let (baseline, amplitude) = (mean(values.clone()), deviation(values));
        let state = |slot| [baseline, 1.0, time(slot), 0.0, 0.0, at.slot];
        (inside.len() >= 4 && amplitude > 1e-9).then(|| Self {
            readings,
            jumps: Vec::new(),
            path: (0..=bits.len()).map(state).collect(),
            bits,
            response: Arc::new(Response::none()),
            noise: Noise::white(),
            noise_size: 1.0,
            agility: Agility { levels: Agility::USUAL, amplitude },
            prior: Prior::START,
            complexity: 0.0,
        })
    }

    /// Slots after the lead.
    pub fn slots(&self) -> usize {
        self.bits.len() - LEAD
    }

    pub fn least_variance(&self) -> f64 {
        (LEAST_NOISE * self.agility.amplitude).powi(2)
    }

    /// Chooses how fast the drift may be.
    pub fn learn_agility(&mut self) {
        let placed = self.place();
        let departures = self.weigh(&placed).0;
        let cost = |levels: [i32; 3]| {
            let agility = Agility { levels, ..self.agility };
            let oddness = levels.iter().zip(Agility::USUAL).map(|(a, b)| (a - b).pow(2));
            Smoother { agility, ..self.smoother() }.cost(&departures)
                + f64::from(oddness.sum::<i32>())
        };
        self.agility.levels = descend(self.agility.levels, Agility::BOUNDS, cost).0;
    }

    /// The log of how much likelier the readings are with these bits than as noise and drift alone.
    pub fn evidence(&self) -> f64 {
        let at = Candidate { start: 0.0, slot: 1.0 };
        let inside = self.inside().iter().map(|reading| reading.value);
        let (baseline, amplitude) = (mean(inside.clone()), deviation(inside).max(1e-9));
        let mut blank = Self {
            path: self.path.iter().map(|it| [baseline, 1.0, it[TIME], 0.0, 0.0, at.slot]).collect(),
            response: Arc::new(Response::none()),
            agility: Agility { amplitude, ..self.agility },
            complexity: 0.0,
            ..self.clone()
        };
        let undrifted = blank.cost();
        blank.follow_drift();
        blank.cost().min(undrifted) - self.clone().cost()
    }

    fn cost(&mut self) -> f64 {
        let placed = self.learn_noise().0;
        let colour = 1.5 * self.noise.weights(ORDER).len() as f64;
        self.smoother().cost(&self.weigh(&placed).0) + self.complexity + colour
    }

    pub fn follow_drift(&mut self) {
        let departures = self.robustly(self.weigh(&self.place()).0);
        self.path = self.smoother().smooth(&departures);
    }

    fn smoother(&self) -> Smoother<'_> {
        Smoother { path: &self.path, jumps: &self.jumps, agility: self.agility }
    }

    fn inside(&self) -> &'a [Reading] {
        self.readings.between(self.path[0][TIME], self.path[self.bits.len()][TIME])
    }

    /// The slot, phase and history of each reading, were the slots to start `shift` later.
    fn positions(&self, shift: f64) -> impl Iterator<Item = (usize, Phase, u64)> {
        let (mut slot, mut history) = (0, 0u64);
        let start = move |slot: usize| {
            let known = slot.min(self.bits.len());
            self.path[known][TIME] + (slot - known) as f64 * self.path[known][LENGTH] + shift
        };
        self.inside().iter().map(move |reading| {
            while reading.time >= start(slot + 1) {
                slot += 1;
                history = history << 1 | u64::from(self.bits.get(slot) == Some(&1));
            }
            let share = (reading.time - start(slot)) / (start(slot + 1) - start(slot));
            (slot, Phase::new(share), history)
        })
    }

    pub fn place(&self) -> Vec<Placed> {
        let place = |(index, (reading, (slot, phase, history))): (usize, (&Reading, _))| {
            let sum = self.response.sum(phase, history);
            let (shown, state): (_, State) = (self.response.bend.shown(sum), self.path[slot]);
            let reading = Reading { run: reading.run.min(index), ..*reading };
            Placed {
                reading,
                slot,
                sum,
                shown,
                fitted: state[BASELINE] + state[GAIN] * shown.value,
            }
        };
        self.inside().iter().zip(self.positions(0.0)).enumerate().map(place).collect()
    }

    fn steady_readings(&self) -> usize {
        (STEADY_SLOTS / self.readings.spacing) as usize
    }

    fn learn_noise(&mut self) -> (Vec<Placed>, Vec<Departure>) {
        let placed = self.place();
        // As in the detector, the state of a reading's slot also stands for the readings before it.
        let residual = |(index, it): (usize, &Placed)| {
            let state = self.path[it.slot];
            let values = std::array::from_fn(|lag| {
                let earlier = &placed[index.saturating_sub(lag)];
                earlier.reading.value - state[BASELINE] - state[GAIN] * earlier.shown.value
            });
            Residual { values, signal: it.shown, run: it.reading.run }
        };
        let residuals: Vec<_> = placed.iter().enumerate().map(residual).collect();
        self.noise.learn(&residuals, self.slots(), self.steady_readings(), self.least_variance());
        let (departures, first_size) = self.weigh(&placed);
        self.noise_size = first_size;
        (placed, self.robustly(departures))
    }

    /// The whitened readings with their variances, and the noise's size at the first.
    pub fn weigh(&self, placed: &[Placed]) -> (Vec<Departure>, f64) {
        let departure = |(index, it): (usize, &Placed)| {
            let white = |value: &dyn Fn(&Placed) -> f64| {
                self.noise.whiten(index, it.reading.run, |at| value(&placed[at]))
            };
            let (state, level) = (self.path[it.slot], white(&|it| it.shown.value));
            let (constant, slope) = (white(&|_| 1.0), white(&|it| it.shown.slope));
            Departure {
                slot: it.slot,
                value: white(&|it| it.reading.value)
                    - state[BASELINE] * constant
                    - state[GAIN] * level,
                sensitivity: [constant, level, -state[GAIN] * slope],
                variance: self.noise.shape(it.reading.run, it.shown) * it.reading.noisiness,
            }
        };
        let mut departures: Vec<_> = placed.iter().enumerate().map(departure).collect();
        let (floor, count) = (self.least_variance(), placed.len() as f64);
        let overfit = count / (count - FITTED_WEIGHTS).max(count / 2.0);
        let square = |it: &Departure| (overfit * it.value * it.value + floor) / it.variance;
        let squares: Vec<_> = departures.iter().map(square).collect();
        let sizes = local_size(&squares, self.steady_readings());
        departures.iter_mut().zip(&sizes).for_each(|(it, size)| it.variance *= size);
        (departures, sizes.first().copied().unwrap_or(floor))
    }

    /// Gives outliers less weight.
    fn robustly(&self, mut departures: Vec<Departure>) -> Vec<Departure> {
        let updates = self.smoother().filter(&departures);
        departures
            .iter_mut()
            .zip(updates)
            .for_each(|(it, by)| it.variance *= distrust(by.square()));
        departures
    }
}
