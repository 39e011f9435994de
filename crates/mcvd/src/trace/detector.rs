//! The sequence detector: a beam search in which each survivor follows the drift for itself.

use libm::log;

use super::drift::{BASELINE, Covariance, GAIN, LENGTH, State, TIME, advanced, moved, plausible};
use super::fit::{Fit, LEAD};
use super::linear::dot;
use super::noise::{FREEDOM, ORDER, STEADY_SLOTS, distrust};
use super::readings::Reading;
use super::response::{Level, Phase};
use super::words::{Cursor, Grammar};

const SURVIVORS: usize = 160;
/// A survivor that is less likely than the best by this many nats is dropped.
const MARGIN: f64 = 24.0;
/// Survivors that agree in these latest bits are taken as one.
const MERGED: u128 = (1 << 16) - 1;
/// Slots after which a decision is final.
const DEPTH: usize = 100;
/// Slots that are searched beyond the last one asked for, as its pulse lies in them.
const LOOKAHEAD: usize = 12;
/// The cost, in nats, of a sudden change of baseline or gain.
const JUMP_COST: f64 = 14.0;
/// The gain stays above its mean over so many slots, over this factor. Near zero, any bits would
/// fit.
const GAIN_RANGE: f64 = 4.0;
const GAIN_SLOTS: f64 = 50.0;
/// A run of equal bits that is this long likely goes on: the sender rests, or repeats itself. The
/// costs are beside those of a fair coin.
const RUN: u128 = (1 << 10) - 1;
const RUN_GOES_ON: f64 = -0.6;
const RUN_ENDS: f64 = 1.7;
/// No bits explain a reading that is off by this many deviations of the signal, so it favours none.
const WILD: f64 = 4.0;

#[derive(Clone, Copy)]
struct Survivor {
    cost: f64,
    /// The latest slot is the lowest bit.
    bits: u128,
    jumps: u128,
    cursor: Cursor,
    state: State,
    covariance: Covariance,
    noise_size: f64,
    /// The value, the signal and its slope at the last readings, latest first.
    recent: [[f64; ORDER]; 3],
}

/// A reading of the current slot, with the sum of pulses there for one history.
struct Sample {
    reading: Reading,
    phase: Phase,
    reference: (u64, Level),
}

/// The fit with the likeliest bits of its first `slots` slots, and a rough path. `proceed` hears of
/// each slot, and may end the search.
pub(super) fn detect<'a>(
    fit: &Fit<'a>,
    grammar: &mut Grammar,
    slots: usize,
    proceed: &dyn Fn(usize) -> bool,
) -> Option<Fit<'a>> {
    let mut beam = Beam::new(fit);
    let mut found = fit.clone();
    (found.bits, found.jumps, found.path) = Default::default();
    let searched = LEAD + slots + LOOKAHEAD;
    for slot in 0..searched {
        if !proceed(slot) {
            return None;
        }
        found.path.push(beam.step(slot, grammar));
        if slot >= DEPTH {
            beam.settle(DEPTH, &mut found);
        }
    }
    (0..DEPTH.min(searched)).rev().for_each(|lag| beam.settle(lag, &mut found));
    found.bits.truncate(LEAD + slots);
    found.path.truncate(LEAD + slots + 1);
    Some(found)
}

struct Beam<'a> {
    fit: &'a Fit<'a>,
    /// The best comes first.
    survivors: Vec<Survivor>,
    children: Vec<Survivor>,
    /// The start of the current slot. All survivors share it, and hold their departures from it.
    clock: f64,
    usual_gain: f64,
    /// The readings that are used up, and those before the first slot.
    used: usize,
    skipped: usize,
}

impl<'a> Beam<'a> {
    fn new(fit: &'a Fit<'a>) -> Self {
        let state = fit.path[0];
        let first = Survivor {
            cost: 0.0,
            bits: 0,
            jumps: 0,
            cursor: Cursor::default(),
            state,
            covariance: Covariance::new(fit.agility.first_variances(state[GAIN])),
            noise_size: fit.noise_size,
            recent: [[0.0; ORDER]; 3],
        };
        let skipped = fit.readings.before(state[TIME]);
        let (survivors, children) = (vec![first], Vec::new());
        Self {
            fit,
            survivors,
            children,
            clock: state[TIME],
            usual_gain: state[GAIN],
            used: skipped,
            skipped,
        }
    }

    /// Takes in one slot, and gives the best survivor's state in it.
    fn step(&mut self, slot: usize, grammar: &mut Grammar) -> State {
        let length = self.survivors[0].state[LENGTH];
        let samples = self.take_samples(length);
        self.children.clear();
        let steady = self.survivors.iter().map(|parent| (parent, false));
        let jumping = self.survivors.iter().take(2).filter(|_| slot > 0).map(|it| (it, true));
        let mut bound = f64::INFINITY;
        for (parent, jumps) in steady.chain(jumping) {
            for bits in [parent.bits << 1, parent.bits << 1 | 1] {
                let allowed = match slot.checked_sub(LEAD) {
                    Some(slot) => grammar.next(parent.cursor, slot, bits),
                    None => (bits == 0).then_some((parent.cursor, 0.0)),
                };
                let Some((cursor, cost)) = allowed else { continue };
                let cost =
                    parent.cost + cost + run_cost(bits, slot) + if jumps { JUMP_COST } else { 0.0 };
                let all_jumps = parent.jumps << 1 | u128::from(jumps);
                let mut child = Survivor { cost, bits, jumps: all_jumps, cursor, ..*parent };
                if slot > 0 {
                    let variances = self.fit.agility.step_variances(child.state[GAIN], jumps);
                    child.covariance.advance(variances);
                }
                child.observe(self.fit, &samples, self.clock, self.usual_gain);
                bound = bound.min(child.cost + MARGIN);
                if child.cost <= bound || self.children.is_empty() {
                    self.children.push(child);
                }
            }
        }
        self.select(bound);
        let mut state = self.survivors[0].state;
        state[TIME] = self.clock;
        self.advance(length);
        state
    }

    fn take_samples(&mut self, length: f64) -> Vec<Sample> {
        let history = (self.survivors[0].bits << 1) as u64;
        let ahead = self.fit.readings.all.iter().enumerate().skip(self.used);
        let inside = ahead.take_while(|(_, reading)| reading.time < self.clock + length);
        let sample = |(index, reading): (usize, &Reading)| {
            let phase = Phase::new((reading.time - self.clock) / length);
            let reading = Reading { run: reading.run.min(index - self.skipped), ..*reading };
            Sample { reading, phase, reference: (history, self.fit.response.sum(phase, history)) }
        };
        let samples: Vec<_> = inside.map(sample).collect();
        self.used += samples.len();
        samples
    }

    /// A stable sort keeps the latest bits varied through a gap, where all costs tie.
    fn select(&mut self, bound: f64) {
        let mut order: Vec<_> = self.children.iter().collect();
        order.sort_by(|one, other| one.cost.total_cmp(&other.cost));
        let mut kept = Vec::with_capacity(SURVIVORS);
        self.survivors.clear();
        for child in order {
            if kept.len() == SURVIVORS || (child.cost > bound && !kept.is_empty()) {
                break;
            }
            let key = ((child.bits & MERGED) as u32, child.jumps & MERGED != 0, child.cursor);
            if !kept.contains(&key) {
                kept.push(key);
                self.survivors.push(*child);
            }
        }
    }

    fn advance(&mut self, length: f64) {
        let expected = self.clock + length;
        let correction = (advanced(self.survivors[0].state)[TIME] - expected).clamp(-0.3, 0.3);
        self.clock = expected + correction;
        self.usual_gain += (self.survivors[0].state[GAIN] - self.usual_gain) / GAIN_SLOTS;
        for survivor in &mut self.survivors {
            survivor.state = plausible(advanced(survivor.state));
            // The last readings were placed by the old clock.
            let [values, _, slopes] = &mut survivor.recent;
            let change = correction * survivor.state[GAIN];
            values.iter_mut().zip(slopes).for_each(|(value, slope)| *value += change * *slope);
        }
    }

    /// Makes the best survivor's decision of `lag` slots ago final.
    fn settle(&mut self, lag: usize, found: &mut Fit) {
        let bit = |survivor: &Survivor| (survivor.bits >> lag & 1) as u8;
        let best = bit(&self.survivors[0]);
        found.bits.push(best);
        found.jumps.push(self.survivors[0].jumps >> lag & 1 == 1);
        self.survivors.retain(|survivor| bit(survivor) == best);
    }
}

fn run_cost(bits: u128, slot: usize) -> f64 {
    let is_run = |bits: u128| bits & RUN == 0 || bits & RUN == RUN;
    match (slot >= LEAD + RUN.count_ones() as usize && is_run(bits >> 1), is_run(bits)) {
        (false, _) => 0.0,
        (true, true) => RUN_GOES_ON,
        (true, false) => RUN_ENDS,
    }
}

impl Survivor {
    fn observe(&mut self, fit: &Fit, samples: &[Sample], clock: f64, usual_gain: f64) {
        let (mut variances, mut tails) = (1.0, 1.0);
        let forgetting = fit.readings.spacing / STEADY_SLOTS;
        for Sample { reading, phase, reference } in samples {
            let sum = fit.response.sum_from(*phase, self.bits as u64, *reference);
            let shown = fit.response.bend.shown(sum);
            let weights = fit.noise.weights(reading.run);
            let mut white = [reading.value, shown.value, shown.slope];
            for (value, recent) in white.iter_mut().zip(&mut self.recent) {
                let predicted = dot(weights, recent);
                recent.copy_within(..ORDER - 1, 1);
                recent[0] = *value;
                *value -= predicted;
            }
            let state = self.state;
            let sensitivity =
                [1.0 - weights.iter().sum::<f64>(), white[1], -state[GAIN] * white[2]];
            let expected = dot(&sensitivity, &[state[BASELINE], state[GAIN], state[TIME] - clock]);
            let innovation = white[0] - expected;
            let noise = self.noise_size.max(fit.least_variance())
                * fit.noise.shape(reading.run, shown)
                * reading.noisiness;
            let (shared, uncertainty) = self.covariance.with_reading(&sensitivity);
            let square = innovation * innovation / (noise + uncertainty);
            variances *= noise + uncertainty;
            let wild = (WILD * fit.agility.amplitude * usual_gain.max(1.0)).powi(2) + uncertainty;
            tails *= 1.0 + square.min(wild / (noise + uncertainty) + WILD * WILD) / FREEDOM;
            let variance = (noise + uncertainty) * distrust(square).max(1.0);
            self.state = moved(state, &shared, innovation / variance);
            self.state[GAIN] = self.state[GAIN].max(usual_gain / GAIN_RANGE);
            self.covariance.observe(&shared, variance);
            self.noise_size *= 1.0 + forgetting * (square / distrust(square) - 1.0);
        }
        self.cost += 0.5 * log(variances) + 0.5 * (FREEDOM + 1.0) * log(tails);
    }
}
