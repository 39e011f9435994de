//! The drift under known bits: the filter of [`super::drift`], forwards and back.

use std::array::from_fn;

use super::drift::{
    Agility, Covariance, GAIN, Sensitivity, State, TIME, advanced, carried_back, moved, plausible,
};
use super::linear::dot;
use super::noise::surprise;

/// A whitened reading, as its departure from a guessed path.
#[derive(Clone, Copy)]
pub(super) struct Departure {
    pub slot: usize,
    pub value: f64,
    pub sensitivity: Sensitivity,
    pub variance: f64,
}

/// What the filter made of one departure.
pub(super) struct Update {
    pub innovation: f64,
    pub variance: f64,
    /// The change of the state for a unit of innovation.
    pub gain: State,
}

impl Update {
    pub fn square(&self) -> f64 {
        self.innovation * self.innovation / self.variance
    }
}

pub(super) struct Smoother<'a> {
    /// The guess: a state for each slot, and one for the end.
    pub path: &'a [State],
    /// The slots that open with a jump.
    pub jumps: &'a [bool],
    pub agility: Agility,
}

impl Smoother<'_> {
    fn step_variances(&self, slot: usize) -> State {
        self.agility.step_variances(self.path[slot - 1][GAIN], self.jumps.get(slot) == Some(&true))
    }

    pub fn filter(&self, departures: &[Departure]) -> Vec<Update> {
        let (mut slot, mut state) = (0, self.path[0]);
        let mut covariance = Covariance::new(self.agility.first_variances(state[GAIN]));
        let update = |departure: &Departure| {
            while slot < departure.slot {
                slot += 1;
                state = advanced(state);
                covariance.advance(self.step_variances(slot));
            }
            let expected = dot(&departure.sensitivity, &moved(state, &self.path[slot], -1.0));
            let (shared, uncertainty) = covariance.with_reading(&departure.sensitivity);
            let (innovation, variance) =
                (departure.value - expected, departure.variance + uncertainty);
            let gain = shared.map(|value| value / variance);
            state = moved(state, &gain, innovation);
            covariance.observe(&shared, variance);
            Update { innovation, variance, gain }
        };
        departures.iter().map(update).collect()
    }

    /// Minus the log likelihood, with the drift integrated out.
    pub fn cost(&self, departures: &[Departure]) -> f64 {
        self.filter(departures).iter().map(|it| surprise(it.variance, it.square())).sum()
    }

    /// The likeliest path, by Durbin and Koopman's recursion, which inverts no matrix.
    pub fn smooth(&self, departures: &[Departure]) -> Vec<State> {
        let mut updates = departures.iter().zip(self.filter(departures)).rev().peekable();
        let mut pulls = vec![[0.0; 6]; self.path.len()];
        let mut pull = [0.0; 6];
        for slot in (0..self.path.len()).rev() {
            while let Some((departure, update)) = updates.next_if(|(it, _)| it.slot == slot) {
                let force = update.innovation / update.variance - dot(&update.gain, &pull);
                (0..3).for_each(|index| pull[index] += departure.sensitivity[index] * force);
            }
            pulls[slot] = pull;
            pull = carried_back(pull);
        }
        let mut state = self.path[0];
        let mut earliest = f64::NEG_INFINITY;
        let next = |(slot, pull): (usize, State)| {
            let (expected, variances) = match slot {
                0 => (state, self.agility.first_variances(state[GAIN])),
                _ => (advanced(state), self.step_variances(slot)),
            };
            state = from_fn(|index| expected[index] + variances[index] * pull[index]);
            // The model is linear only near the guess.
            let (mut kept, guess) = (state, self.path[slot]);
            kept[GAIN] = kept[GAIN].max(0.5 * guess[GAIN]);
            kept[TIME] = kept[TIME].max(guess[TIME] - 0.5).min(guess[TIME] + 0.5).max(earliest);
            earliest = kept[TIME] + 0.5;
            plausible(kept)
        };
        pulls.into_iter().enumerate().map(next).collect()
    }
}
