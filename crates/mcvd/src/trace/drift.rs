//! The Kalman filter that follows baseline, gain and clock from slot to slot.

use std::array::from_fn;

use super::linear::dot;
use super::readings::SLOT_TOLERANCE;

pub(super) const BASELINE: usize = 0;
pub(super) const GAIN: usize = 1;
/// When the slot starts.
pub(super) const TIME: usize = 2;
/// The slot's length: the trend of [`TIME`].
pub(super) const LENGTH: usize = 5;

/// Baseline, gain and time, and then the change of each in a slot.
pub(super) type State = [f64; 6];
/// What a reading gains from a unit of baseline, gain and time.
pub(super) type Sensitivity = [f64; 3];

/// The share of each trend that lasts into the next slot.
const PERSISTENCE: [f64; 3] = [0.99, 0.99, 1.0];
/// A trend's random step, over that of its level.
const TREND_STEP: [f64; 3] = [0.05, 0.05, 0.03];
/// The deviations of the first state, and below of a jump, in the units of [`Agility::scales`].
const AT_FIRST: State = [3.0, 0.1, 0.05, 0.01, 0.005, 0.005];
/// The clock never jumps: a slip of one slot would spoil every later bit.
const JUMP: [f64; 3] = [1.5, 0.5, 0.0];
const LEAST_GAIN: f64 = 1e-3;

/// How fast the state may wander.
#[derive(Clone, Copy)]
pub(super) struct Agility {
    /// The random step of baseline, gain and time in a slot is 0.001 · 3^level.
    pub levels: [i32; 3],
    /// The signal's deviation at a gain of 1.
    pub amplitude: f64,
}

impl Agility {
    pub const USUAL: [i32; 3] = [2, 2, 1];
    pub const BOUNDS: [(i32, i32); 3] = [(0, 5), (0, 4), (0, 3)];

    /// The baseline goes on drifting where the signal fades.
    fn scales(&self, gain: f64) -> [f64; 3] {
        [self.amplitude * gain.max(0.5), gain, 1.0]
    }

    pub fn first_variances(&self, gain: f64) -> State {
        let scales = self.scales(gain);
        from_fn(|index| (AT_FIRST[index] * scales[index % 3]).powi(2))
    }

    pub fn step_variances(&self, gain: f64, jumps: bool) -> State {
        let (scales, mut variances) = (self.scales(gain), [0.0; 6]);
        for index in 0..3 {
            let step = 0.001 * f64::from(3i32.pow(self.levels[index] as u32));
            variances[index] =
                (scales[index] * if jumps { JUMP[index].max(step) } else { step }).powi(2);
            variances[index + 3] = (scales[index] * step * TREND_STEP[index]).powi(2);
        }
        variances
    }
}

/// The state that is expected one slot later.
pub(super) fn advanced(state: State) -> State {
    from_fn(|at| if at < 3 { state[at] + state[at + 3] } else { state[at] * PERSISTENCE[at - 3] })
}

/// The transpose of [`advanced`], for smoothing.
pub(super) fn carried_back(pull: State) -> State {
    from_fn(|at| if at < 3 { pull[at] } else { pull[at - 3] + pull[at] * PERSISTENCE[at - 3] })
}

/// Keeps the gain positive, and the slot near the nominal one.
pub(super) fn plausible(mut state: State) -> State {
    state[GAIN] = state[GAIN].max(LEAST_GAIN);
    state[LENGTH] = state[LENGTH].clamp(1.0 - 1.5 * SLOT_TOLERANCE, 1.0 + 1.5 * SLOT_TOLERANCE);
    state
}

pub(super) fn moved(state: State, direction: &State, distance: f64) -> State {
    from_fn(|index| state[index] + direction[index] * distance)
}

/// The uncertainty of a state.
#[derive(Clone, Copy)]
pub(super) struct Covariance([State; 6]);

impl Covariance {
    pub fn new(variances: State) -> Self {
        Self(from_fn(|row| from_fn(|column| if row == column { variances[row] } else { 0.0 })))
    }

    pub fn advance(&mut self, step_variances: State) {
        let rows = self.0.map(advanced);
        self.0 = from_fn(|column| advanced(from_fn(|row| rows[row][column])));
        (0..6).for_each(|index| self.0[index][index] += step_variances[index]);
    }

    /// The covariance of the state with a reading, and the variance that the state gives it.
    pub fn with_reading(&self, sensitivity: &Sensitivity) -> (State, f64) {
        let shared: State = from_fn(|index| dot(sensitivity, &self.0[index]));
        (shared, dot(sensitivity, &shared).max(0.0))
    }

    /// Takes in a reading of this whole variance.
    pub fn observe(&mut self, shared: &State, variance: f64) {
        let inverse = 1.0 / variance;
        for (row, factor) in self.0.iter_mut().zip(shared) {
            *row = from_fn(|column| row[column] - factor * shared[column] * inverse);
        }
    }
}
