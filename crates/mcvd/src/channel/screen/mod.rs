//! Draws threshold decisions without drawing counts.
//!
//! Given the sent bits, slots are independent, and each falls on the far side of the threshold
//! from its mean with some probability q. That happens when a uniform number u is below q. The
//! vector kernel finds each slot's mean roughly, looks up a bound on q, and compares it with the
//! first byte of u. Only the few slots that pass get the rest of u and an exact test, so the
//! decisions have exactly the model's distribution. The suspects of a word are tested only
//! while they could add up to more flips than the decoder corrects.

mod crossing;
mod far_mean;
mod kernel;
mod strongest;
mod suspects;

use std::ops::Range;

use fearless_simd::dispatch;

use self::crossing::{CrossingTest, Suspect};
use self::far_mean::FarMean;
use self::kernel::{BLOCK, Kernel, LEVELS, TILE, Tile};
use self::suspects::Suspects;
use super::arrivals::Arrivals;
use super::staircase::RunningOnes;
use crate::bits::Bits;
use crate::random::Random;

/// The width of a level, in standard deviations of a count near the threshold.
const LEVEL_WIDTH: f64 = 0.3;
/// Thresholds and levels each get half the range of a 16-bit lane.
const LANE_RANGE: f64 = 16_000.0;

pub(crate) struct Screen {
    kernel: Kernel,
    far: FarMean,
    test: CrossingTest,
    /// One for each slot of a frame, or one for all.
    thresholds: Vec<f64>,
    origin: usize,
    taps: usize,
    /// The slots of a frame, and the flips in it that do no harm.
    stride: usize,
    harmless: usize,
    /// If tiles end where frames do, the slots of those in each.
    whole_frames: Option<usize>,
    /// For means below and above the threshold, by level: −ln of the bound on q, and of the
    /// largest u whose first byte passes.
    bounds: [[(f64, f64); LEVELS]; 2],
}

impl Screen {
    /// Not for multinomial counts, whose slots depend on each other.
    ///
    /// A frame of `stride` slots that has at most `harmless` flips may be given fewer.
    pub fn new(
        arrivals: &Arrivals,
        mut thresholds: Vec<f64>,
        stride: usize,
        harmless: usize,
    ) -> Self {
        if arrivals.is_whole() {
            thresholds.iter_mut().for_each(|threshold| *threshold = threshold.ceil());
        }
        let typical = thresholds.iter().map(|level| level / thresholds.len() as f64).sum();
        let width = LEVEL_WIDTH * arrivals.spread_near(typical);
        // The kernel sums the releases alone.
        let rises: Vec<_> = thresholds.iter().map(|level| level - arrivals.background).collect();
        let largest = rises.iter().fold(1.0f64, |largest, level| largest.max(level.abs()));
        let finest = LANE_RANGE / largest.max(LEVELS as f64 * width);
        let shift = ((width * finest) as u32).max(1).ilog2();
        let scale = finest.min(f64::from(1 << shift) / width);
        let step = f64::from(1 << shift) / scale;

        let means: Vec<_> = arrivals.moments().map(|[mean, _]| mean).collect();
        let far = FarMean::new(&means, arrivals.spread_near(typical), scale);
        let (test, summed) = (CrossingTest::new(arrivals, typical, far.near), &means[..far.near]);
        // Each table that reaches a slot, and the threshold, is rounded by half a unit at most, and
        // the far taps are rounded down.
        let below = 0.5 * (summed.len().div_ceil(8) + 3) as f64 / scale;
        let above = below + far.gap + if far.has_steps() { 1.0 / scale } else { 0.0 };
        let mut distinct = thresholds.clone();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let bounds = [false, true].map(|high| {
            std::array::from_fn(|level| {
                let near = level as f64 * step;
                let far = if level + 1 == LEVELS { f64::INFINITY } else { near + step };
                let (from, to) = if high { (near, far) } else { (-far, -near) };
                let bound = |&at: &f64| test.bound(at + from - below..at + to + above, at, high);
                distinct.iter().map(bound).fold(0.0, f64::max)
            })
        });
        let cap = |bound: f64| (bound * 256.0) as u8;
        let kernel = Kernel::new(summed, &rises, scale, shift, bounds.map(|side| side.map(cap)));
        let depths =
            |bound: f64| (-libm::log(bound), -libm::log((f64::from(cap(bound)) + 1.0) / 256.0));
        let bounds = bounds.map(|side| side.map(depths));
        Self {
            kernel,
            far,
            test,
            thresholds,
            origin: arrivals.origin() + arrivals.lead,
            taps: means.len(),
            stride,
            harmless,
            whole_frames: None,
            bounds,
        }
    }

    /// Every suspect of a frame that a tile cuts is tested, which is costly where frames are long.
    /// This fits the tiles to the frames, if one holds any, and holds the whole of u against the
    /// bound before suspects are counted. The slots drawn must be whole frames.
    pub fn in_whole_frames(self) -> Self {
        let slots = (TILE - BLOCK) / self.stride * self.stride;
        Self { whole_frames: (slots > 0).then_some(slots), ..self }
    }

    /// Makes `received` a copy of `own` with the flips of the given slots, and of a few around.
    /// `own` is `sent` delayed by the precursors, so that each slot holds the bit that it decides.
    /// Returns how many slots were tested.
    pub fn draw(
        &self,
        [sent, own]: [&Bits; 2],
        slots: Range<usize>,
        random: &mut Random,
        received: &mut Bits,
    ) -> usize {
        received.copy_from(own);
        let (mut tile, mut suspects) = (Tile::new(), Suspects::new(self.stride, self.harmless));
        let (mut ones, mut far_sums) = (RunningOnes::default(), Vec::new());
        let (has_steps, mut tested) = (self.far.has_steps(), 0);
        let (first, step) = match self.whole_frames {
            Some(step) => (slots.start, step),
            None => (slots.start / BLOCK * BLOCK, TILE),
        };
        // Of the u that pass by their first byte, the share that lies below the bound too.
        let share = |(needed, at_least): (f64, f64)| libm::exp(at_least - needed);
        let shares = self.whole_frames.map(|_| self.bounds.map(|side| side.map(share)));
        for from in (first..slots.end).step_by(step) {
            let (start, to) = (from / BLOCK * BLOCK, slots.end.min(from + step));
            let blocks = (to - start).div_ceil(BLOCK);
            let slots = start..start + blocks * BLOCK;
            if has_steps || self.test.draws_far_taps() {
                ones.cover(random.level(), sent, slots.clone(), self.taps);
            }
            if has_steps {
                self.far.fill(random.level(), &ones, slots.clone(), &mut far_sums);
            }
            // A block may start before the first word does.
            let phase = (start + BLOCK * self.stride - self.origin) % self.stride;
            dispatch!(random.level(), simd => {
                let (mut lanes, bits) = (random.lanes(simd), [sent.bytes(), own.bytes()]);
                let (bytes, far) = (start / 8..slots.end / 8, (&far_sums[..], self.far.exponent));
                self.kernel.run(&mut lanes, bits, bytes, phase % self.thresholds.len(), far, &mut tile);
                random.put_back(lanes);
                if self.whole_frames.is_some() {
                    tile.suspects[0] &= u64::MAX << (from - start);
                    tile.suspects[blocks - 1] &= u64::MAX >> (slots.end - to);
                }
                suspects.list(&tile.suspects[..blocks]);
                if let Some(shares) = &shares {
                    suspects.retain(#[inline(always)] |offset| {
                        let (high, level) = tile.place(offset);
                        tile.thin(offset, random.uniform() <= shares[usize::from(high)][level]);
                        tile.passed(offset) | (high != own.bit(start + offset))
                    });
                }
                suspects.place(slots.len(), phase);
            });
            suspects.test(self.whole_frames.is_none(), |offset| {
                let (slot, (high, level)) = (start + offset, tile.place(offset));
                // Having passed, u is uniform below the cap. Its depth is −ln u.
                let (needed, at_least) = self.bounds[usize::from(high)][level];
                let depth = if shares.is_some() { needed } else { at_least } + random.exponential();
                let crossed = tile.passed(offset) & (depth >= needed) && {
                    let threshold = match self.thresholds.as_slice() {
                        [one] => *one,
                        each => each[(phase + offset) % each.len()],
                    };
                    let far_mean = self.far.bounds(far_sums.get(offset).copied().unwrap_or(0));
                    let is_unscreened = needed <= 0.0;
                    let suspect = Suspect { slot, threshold, high, far_mean, depth, is_unscreened };
                    self.test.crosses((sent, &ones), suspect, random)
                };
                let flipped = high ^ crossed ^ own.bit(slot);
                received.flip_if(slot, flipped);
                tested += 1;
                flipped
            });
        }
        received.clear_overrun();
        tested
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::alias::CUTOFF;
    use crate::channel::arrivals::normal_sides;
    use crate::channel::pmf::Pmf;
    use crate::channel::tap_law::TapLaw;
    use crate::channel::{Channel, Counts};

    /// The probability that a slot reaches the threshold, summed over every tap.
    fn plain(arrivals: &Arrivals, sent: &Bits, slot: usize, threshold: f64) -> f64 {
        let noise = arrivals.noise_variance;
        let on = arrivals.laws().enumerate().filter(|(lag, _)| sent.bit(slot - lag));
        let laws = on.map(|(_, law)| law).chain([TapLaw::Poisson { mean: arrivals.background }]);
        if arrivals.counts == Counts::Gaussian {
            let [mean, variance] =
                laws.fold([0.0; 2], |sum, law| [sum[0] + law.mean(), sum[1] + law.variance()]);
            return normal_sides(mean, variance + noise, threshold)[1];
        }
        let pmf = laws.fold(Pmf::zero(), |sum, law| sum.plus(&law.pmf(CUTOFF), CUTOFF));
        let reaching =
            |(count, share): (u64, f64)| share * normal_sides(count as f64, noise, threshold)[1];
        (pmf.start..).zip(pmf.probabilities).map(reaching).sum()
    }

    /// With far taps, a late peak, noise, and taps too heavy for a table. Each of seven slots has a
    /// threshold of its own, from next to its mean to far off on either side.
    #[test]
    fn slots_cross_as_often_as_they_should() {
        let (mut sent, mut received, mut random) =
            (Bits::default(), Bits::default(), Random::for_test(6));
        (0..200_000).for_each(|_| sent.push(0b0011010, 7));
        let diffusion = |channel: Channel, memory| channel.with_memory(memory).taps().unwrap();
        let echoes = (0..200).map(|lag| [0.2, 0.0, 0.006, 0.001][(lag % 3 + 1) * lag.min(1)]);
        let cases = [
            (diffusion(Channel::default(), 43), 275, 0.0),
            (diffusion(Channel::default(), 700), 275, 0.0),
            (diffusion(Channel::default(), 700), 20, 2.5),
            (diffusion(Channel::default().with_distance(30.0), 150), 9000, 40.0),
            (echoes.collect(), 400, 0.0),
            (vec![0.3, 0.0001], 2_000_000, 0.0),
        ];
        for counts in [Counts::Binomial, Counts::Poisson, Counts::Gaussian] {
            for (taps, molecules, noise_variance) in cases.clone() {
                let arrivals =
                    Arrivals { counts, molecules, taps, lead: 0, background: 0.5, noise_variance };
                let (slots, moments) = (arrivals.origin()..sent.len(), arrivals.moment_sums());
                let own = |(slot, deviations): (usize, f64)| {
                    let [mean, variance] = moments.at(&sent, slot);
                    mean + deviations * (variance + noise_variance).sqrt()
                };
                let each =
                    slots.clone().zip([2.5, -0.2, -2.5, 1.5, 3.2, -3.2, -1.5]).map(own).collect();
                for thresholds in [each, vec![own((slots.start, 2.0))]] {
                    let screen = Screen::new(&arrivals, thresholds.clone(), 7, 0);
                    screen.draw([&sent, &sent], slots.clone(), &mut random, &mut received);
                    for (slot, &level) in slots.clone().take(7).zip(thresholds.iter().cycle()) {
                        let alike = (slot..slots.end).step_by(7);
                        let (trials, due) =
                            (alike.len() as f64, plain(&arrivals, &sent, slot, level));
                        let seen = alike.filter(|&slot| received.bit(slot)).count() as f64;
                        let allowed = 4.0 * (trials * due * (1.0 - due)).abs().sqrt() + 2.0;
                        let (case, due) = (format!("{counts} {molecules} {level}"), trials * due);
                        assert!((seen - due).abs() < allowed, "{case}: {seen} for {due}");
                    }
                }
            }
        }
    }
}
