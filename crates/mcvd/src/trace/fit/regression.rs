//! The response, by least squares on whitened readings.

use std::sync::Arc;

use super::{Fit, Placed};
use crate::trace::drift::{BASELINE, GAIN, TIME, advanced, moved};
use crate::trace::linear::{Triangle, mean};
use crate::trace::noise::ORDER;
use crate::trace::prior::{COLUMNS, Solution};
use crate::trace::response::{Bend, Response, TERMS};
use crate::trace::smoother::Departure;

impl Fit<'_> {
    /// A first response, for white noise. Coloured noise would explain much of the signal itself.
    pub fn sketch(&mut self) {
        let placed = self.place();
        let solution = self.solve(&placed, &self.weigh(&placed).0, 0.0);
        self.adopt(&solution, &placed);
        self.follow_drift();
    }

    /// One round of fitting.
    pub fn improve(&mut self) {
        let (placed, departures) = self.learn_noise();
        let solution = self.solve(&placed, &departures, 0.0);
        self.adopt(&solution, &placed);
        self.follow_drift();
    }

    /// Moves the onset of the response to its likeliest place, in steps from `stride` slots down.
    pub fn find_onset(&mut self, mut stride: f64) {
        let (placed, departures) = self.learn_noise();
        let mut best = (0.0, self.solve(&placed, &departures, 0.0));
        while stride > 0.2 {
            for step in [-stride, stride] {
                let from = best.0;
                for shift in (1..=3).map(|steps| from + f64::from(steps) * step) {
                    let solution = self.solve(&placed, &departures, shift);
                    if solution.cost >= best.1.cost {
                        break;
                    }
                    best = (shift, solution);
                }
                if best.0 != from {
                    break;
                }
            }
            stride /= 2.0;
        }
        self.path.iter_mut().for_each(|state| state[TIME] += best.0);
        self.adopt(&best.1, &placed);
        self.follow_drift();
    }

    /// The response, were its onset `shift` slots later.
    ///
    /// Gain and clock are held. Set free they would stand in for the response's size and onset.
    fn solve(&self, placed: &[Placed], departures: &[Departure], shift: f64) -> Solution {
        let held = |it: &Departure| Departure { sensitivity: [it.sensitivity[0], 0.0, 0.0], ..*it };
        let departures: Vec<_> = departures.iter().map(held).collect();
        let updates = self.smoother().filter(&departures);
        let (bend, usual_gain) = (self.response.bend, self.usual_gain());
        let next_bend = Bend::over(placed.iter().map(|it| it.sum.value * usual_gain));
        let mut gram = Triangle::zero(COLUMNS);
        let mut recent = [[0.0; COLUMNS]; ORDER + 1];
        // The filter runs over each column as it ran over the readings.
        let (mut slot, mut baselines) = (0, [[0.0; 6]; COLUMNS]);
        for (index, (_, phase, history)) in self.positions(shift).enumerate() {
            let (it, update) = (&placed[index], &updates[index]);
            let (gain, sum) = (self.path[it.slot][GAIN] / usual_gain, it.sum.value * usual_gain);
            let steepness = bend.steepness(it.sum.value);
            let mut row = [0.0; COLUMNS];
            let terms = row.iter_mut().zip(phase.terms(history));
            terms.for_each(|(cell, term)| *cell = steepness * term);
            row[TERMS] = next_bend.shape(sum);
            row[TERMS + 1] = steepness * sum + bend.size * row[TERMS];
            recent[index % (ORDER + 1)] = row;
            for (lag, weight) in (1..).zip(self.noise.weights(it.reading.run)) {
                let earlier = row.iter_mut().zip(&recent[(index - lag) % (ORDER + 1)]);
                earlier.for_each(|(cell, earlier)| *cell -= weight * earlier);
            }
            while slot < it.slot {
                (slot, baselines) = (slot + 1, baselines.map(advanced));
            }
            for (cell, baseline) in row.iter_mut().zip(&mut baselines) {
                *cell = gain * *cell - departures[index].sensitivity[0] * baseline[BASELINE];
                *baseline = moved(*baseline, &update.gain, *cell);
            }
            row[TERMS + 1] += update.innovation;
            gram.add_outer(0, &row, 1.0 / update.variance);
        }
        self.prior.solve(&gram, self.agility.amplitude)
    }

    fn usual_gain(&self) -> f64 {
        mean(self.path.iter().map(|state| state[GAIN]))
    }

    /// The new response is for gains whose mean is 1.
    fn adopt(&mut self, solution: &Solution, placed: &[Placed]) {
        let usual_gain = self.usual_gain();
        let mut bend = Bend::over(placed.iter().map(|it| it.sum.value * usual_gain));
        bend.size = solution.weights[TERMS].clamp(-0.7, 0.7);
        self.response = Arc::new(Response::new(&solution.weights, bend));
        (self.prior, self.complexity) = (solution.prior, solution.complexity);
        for state in &mut self.path {
            (state[GAIN], state[GAIN + 3]) =
                (state[GAIN] / usual_gain, state[GAIN + 3] / usual_gain);
        }
        // The baseline must make up for a change of the mean signal before the noise is judged.
        let lift = mean(self.place().iter().map(|it| it.reading.value - it.fitted));
        self.path.iter_mut().for_each(|state| state[BASELINE] += lift);
    }
}
