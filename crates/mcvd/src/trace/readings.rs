//! From a recording's samples to a few readings a slot, without spikes and free of units.

use super::linear::{mean, quantile};
use crate::error::{Result, require};

/// How far the true slot may lie from the nominal one.
pub(super) const SLOT_TOLERANCE: f64 = 0.06;
/// Samples are averaged in groups, down to between this and twice as many a slot.
const READINGS_PER_SLOT: f64 = 4.0;
/// A step of this many usual ones is a gap.
const GAP_STEPS: f64 = 2.5;
/// Samples whose usual departure from their neighbours is measured together.
const SPIKE_BLOCK: usize = 128;
/// A spike departs from its neighbours this many times as far as most samples step.
const SPIKE_FACTOR: f64 = 4.0;
/// The most that dropouts may take of a transmission's samples.
const DROPOUT_SHARE: f64 = 0.03;
/// The search covers gaps too, so they must not outweigh the samples without bound.
const MOST_EMPTY_SLOTS: f64 = 1e6;

/// The search for the pilot takes about 300 bytes for each.
const MOST_RECORDED_SLOTS: f64 = 2.5e6;

#[derive(Clone, Copy)]
pub(super) struct Reading {
    /// In nominal slots from the first sample.
    pub time: f64,
    pub value: f64,
    /// Its variance over that of a full group.
    pub noisiness: f64,
    /// How many readings come just before it with no gap.
    pub run: usize,
}

pub(super) struct Readings {
    pub all: Vec<Reading>,
    /// The usual time between two, in nominal slots.
    pub spacing: f64,
    /// The time of the first sample, and the nominal slot, in seconds.
    pub origin: f64,
    pub slot: f64,
    /// A sample is `offset + unit · value`.
    pub offset: f64,
    pub unit: f64,
}

impl Readings {
    pub fn new(times: &[f64], values: &[f64], slot: f64, slots: usize) -> Result<Self> {
        let (mut times, values) = present(times, values)?;
        let origin = times[0];
        times.iter_mut().for_each(|time| *time = (*time - origin) / slot);
        spread_ties(&mut times);
        let step = usual_step(&times);
        require!(
            step <= 1.25,
            "the samples are {:.4} s apart, and a slot of {slot} s needs at least one; check the \
             slot and the unit of time",
            step * slot
        );
        require!(
            times[times.len() - 1] <= MOST_EMPTY_SLOTS + 2.0 * times.len() as f64,
            "the recording's gaps add up to more than {MOST_EMPTY_SLOTS} slots; check its times"
        );
        require!(
            times[times.len() - 1] <= MOST_RECORDED_SLOTS,
            "the recording lasts {:.0} slots, past the limit of {MOST_RECORDED_SLOTS}; keep the part \
             with the transmission, or check the slot and the unit of time",
            times[times.len() - 1]
        );
        let mut values = without_spikes(&times, values, step);
        drop_dropouts(&mut times, &mut values, slots);
        let offset = quantile(&mut values.clone(), 0.5);
        let unit = mean(values.iter().map(|value| (value - offset).abs()));
        require!(unit > 0.0, "the recording is constant, so it holds no signal; check the column");
        require!(unit.is_finite(), "the recording's values are too large to add; scale them down");
        values.iter_mut().for_each(|value| *value = (*value - offset) / unit);
        let group = (1.0 / (step * READINGS_PER_SLOT) + 0.01).floor().max(1.0);
        let all = grouped(&times, &values, step, group);
        Ok(Self { all, spacing: group * step, origin, slot, offset, unit })
    }

    /// The time of the last.
    pub fn end(&self) -> f64 {
        self.all[self.all.len() - 1].time
    }

    /// How many come before `time`.
    pub fn before(&self, time: f64) -> usize {
        self.all.partition_point(|reading| reading.time < time)
    }

    pub fn between(&self, from: f64, to: f64) -> &[Reading] {
        &self.all[self.before(from)..self.before(to.max(from))]
    }

    pub fn seconds(&self, time: f64) -> f64 {
        self.origin + time * self.slot
    }
}

fn present(times: &[f64], values: &[f64]) -> Result<(Vec<f64>, Vec<f64>)> {
    require!(
        times.len() == values.len(),
        "the recording has {} times for {} values; give each value its time",
        times.len(),
        values.len()
    );
    let (mut kept_times, mut kept_values) =
        (Vec::with_capacity(times.len()), Vec::with_capacity(times.len()));
    for (number, (&time, &value)) in (1u64..).zip(times.iter().zip(values)) {
        if time.is_nan() || value.is_nan() {
            continue;
        }
        require!(
            time.is_finite() && value.is_finite(),
            "sample {number} is infinite; a missing value is NaN"
        );
        let last = kept_times.last().copied().unwrap_or(time);
        require!(time >= last, "time runs backwards at sample {number}, from {last} to {time}");
        kept_times.push(time);
        kept_values.push(value);
    }
    require!(
        kept_times.first() < kept_times.last(),
        "the recording needs samples at two times at least"
    );
    Ok((kept_times, kept_values))
}

fn rising_steps(times: &[f64]) -> Vec<f64> {
    times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0).collect()
}

/// A coarse clock gives several samples one time. They are spread up to its next tick.
fn spread_ties(times: &mut [f64]) {
    let mut steps = rising_steps(times);
    let tick = if steps.is_empty() { 0.0 } else { quantile(&mut steps, 0.5) };
    let mut next = f64::INFINITY;
    for tied in times.chunk_by_mut(|one, other| one == other).rev() {
        let step = tick.min(next - tied[0]) / tied.len() as f64;
        next = tied[0];
        (0..).zip(tied).for_each(|(index, time)| *time += f64::from(index) * step);
    }
}

/// The mean step apart from gaps. A median would be too short for a logger that stamps in bursts.
fn usual_step(times: &[f64]) -> f64 {
    let mut steps = rising_steps(times);
    if steps.is_empty() {
        return f64::INFINITY;
    }
    let longest = (GAP_STEPS * quantile(&mut steps, 0.5)).max(0.5);
    mean(steps.into_iter().filter(|&step| step <= longest))
}

/// Replaces each spike of one or two samples by the median of the five around it.
fn without_spikes(times: &[f64], mut values: Vec<f64>, step: f64) -> Vec<f64> {
    let median = |index: usize| {
        let first = index.saturating_sub(2).min(values.len().saturating_sub(5));
        let window = &values[first..values.len().min(first + 5)];
        let mut copy = [0.0; 5];
        copy[..window.len()].copy_from_slice(window);
        quantile(&mut copy[..window.len()], 0.5)
    };
    let medians: Vec<_> = (0..values.len()).map(median).collect();
    // On a smooth signal most samples are their own median, so steps give the scale.
    let mut steps: Vec<_> = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let usual: Vec<_> = steps.chunks_mut(SPIKE_BLOCK).map(|block| quantile(block, 0.85)).collect();
    let limit = |index: usize| {
        let block = index / SPIKE_BLOCK;
        let near = &usual[block.saturating_sub(1)..usual.len().min(block + 2)];
        SPIKE_FACTOR * near.iter().copied().fold(0.0, f64::max)
    };
    // Brief pulses look like spikes, but their edges keep time. A spike must then dwarf them.
    let pulse_height = |sign: f64| {
        let leap = |index: usize| sign * (values[index] - values[index - 1]);
        let edges = (1..values.len()).filter(|&index| leap(index) > limit(index) / 2.0);
        let (times, mut leaps): (Vec<_>, Vec<_>) = edges.map(|at| (times[at], leap(at))).unzip();
        if keep_time(&times, step) { quantile(&mut leaps, 0.8) } else { 0.0 }
    };
    let least = SPIKE_FACTOR * pulse_height(1.0).max(pulse_height(-1.0));
    for (index, (value, median)) in values.iter_mut().zip(medians).enumerate() {
        if limit(index) > 0.0 && (*value - median).abs() > limit(index).max(least) {
            *value = median;
        }
    }
    values
}

/// Whether these times mostly lie a few whole slots apart.
fn keep_time(times: &[f64], step: f64) -> bool {
    let pauses = || times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&pause| pause > 0.5);
    let is_whole = |pause: &f64| (pause - pause.round()).abs() <= SLOT_TOLERANCE * pause + step;
    let short = || pauses().filter(|&pause| pause < 2.5);
    let whole = short().filter(is_whole).count();
    whole >= 8 && 4 * whole >= 3 * short().count() && 4 * whole >= pauses().count()
}

/// Leaves out a few stretches that lie far outside the signal's range, such as a logger's −9999.
fn drop_dropouts(times: &mut Vec<f64>, values: &mut Vec<f64>, slots: usize) {
    let share = DROPOUT_SHARE * (slots as f64 / times[times.len() - 1]).min(1.0);
    let mut copy = values.clone();
    let (low, high) = (quantile(&mut copy, share), quantile(&mut copy, 1.0 - share));
    let room = SPIKE_FACTOR * (high - low);
    let is_sound = |value: &f64| (low - room..=high + room).contains(value);
    let stretches = values.split(is_sound).filter(|stretch| !stretch.is_empty()).count();
    // Many are sparse pulses.
    if room > 0.0 && stretches <= 2 + slots / 40 {
        let mut sound = values.iter().map(is_sound);
        times.retain(|_| sound.next() == Some(true));
        values.retain(is_sound);
    }
}

fn grouped(times: &[f64], values: &[f64], step: f64, group: f64) -> Vec<Reading> {
    let mut readings: Vec<Reading> = Vec::new();
    let mut first = 0;
    while first < times.len() {
        let width = (group - 0.5) * step;
        let count = times[first..].iter().take_while(|&time| time - times[first] <= width).count();
        let members = first..first + count;
        let time = mean(times[members.clone()].iter().copied());
        let previous = readings.last().filter(|last| time - last.time < GAP_STEPS * group * step);
        readings.push(Reading {
            time,
            value: mean(values[members].iter().copied()),
            noisiness: (group / count as f64).max(1.0),
            run: previous.map_or(0, |last| last.run + 1),
        });
        first += count;
    }
    readings.shrink_to_fit();
    readings
}
