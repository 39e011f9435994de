//! Turns the Poisson hits of [`super::far_taps`] into molecules, of which few are hit twice.
//!
//! Let a tap have the mean hits h, and the taps with a release H in all. Of N hits, a given pair
//! meets on one of the M molecules of a tap with probability s = Σ h² / (M H²). If N(N − 1) s / 2 is
//! below 1, then with that probability one pair is put on one molecule and the other hits anywhere,
//! and the outcome is kept with probability 1 / (pairs that meet). That gives every outcome with a
//! second hit its true probability, and in all other cases the count is N.
//!
//! s is never summed. It is bounded with all taps above and the staircase's sum below the line,
//! and three trials thin the bound to s.

use fearless_simd::{dispatch, f32x16, prelude::*, u16x32, u32x16};

use super::alias::{AliasTable, LANES};
use crate::bits::Bits;
use crate::random::Random;

pub(super) struct Repeats {
    molecules: u64,
    /// Lags in proportion to h, and to h².
    lags: AliasTable,
    pair_lags: AliasTable,
    /// By lag, the share of h that lies on the staircase.
    stair_shares: Vec<f64>,
    /// Σ h² / (2 M) over all taps, in the staircase's units.
    pair_rate: f64,
}

impl Repeats {
    /// `rest` is what a staircase of this `unit` leaves of the `hazards` h.
    pub fn new(molecules: u64, hazards: Vec<f64>, rest: &[f64], unit: f64) -> Self {
        let squares: Vec<_> = hazards.iter().map(|hazard| (hazard / unit).powi(2)).collect();
        Self {
            molecules,
            stair_shares: hazards.iter().zip(rest).map(|(all, rest)| 1.0 - rest / all).collect(),
            pair_rate: squares.iter().sum::<f64>() / (2.0 * molecules as f64),
            lags: AliasTable::of_weights(hazards),
            pair_lags: AliasTable::of_weights(squares),
        }
    }

    /// Replaces the hits of the slots from `first` on with their arrivals. Sixteen random bits
    /// settle nearly every slot.
    pub fn take_off(
        &self,
        sent: &Bits,
        first: usize,
        hits: &mut [u32],
        stair_sums: &[u16],
        random: &mut Random,
        halves: &mut Vec<u16>,
    ) {
        random.fill_words(halves, hits.len());
        let rate = ((self.pair_rate * 65_600.0) as f32).max(1e-30);
        let (whole, count) = (hits.len() / LANES * LANES, hits.len());
        let settle = |offset: usize, hits: &mut u32, random: &mut Random| {
            let uniform = (f64::from(halves[offset]) + random.uniform()) / 65_536.0;
            *hits = self.arrivals(sent, first + offset, *hits, stair_sums[offset], uniform, random);
        };
        dispatch!(random.level(), simd => {
            for (at, hits) in (0..).step_by(LANES).zip(hits.as_chunks_mut::<LANES>().0) {
                let sums = u16x32::from_slice(simd, &stair_sums[at..at + LANES]).widen();
                let drawn = u16x32::from_slice(simd, &halves[at..at + LANES]).widen();
                let mut unsettled = unsettled(&hits[..16], sums.0, drawn.0, rate)
                    | unsettled(&hits[16..], sums.1, drawn.1, rate) << 16;
                while unsettled != 0 {
                    let lane = unsettled.trailing_zeros() as usize;
                    settle(at + lane, &mut hits[lane], random);
                    unsettled &= unsettled - 1;
                }
            }
        });
        (whole..count).for_each(|offset| settle(offset, &mut hits[offset], random));
    }

    /// The molecules that so many hits fall on.
    #[inline(always)]
    pub fn arrivals(
        &self,
        sent: &Bits,
        slot: usize,
        hits: u32,
        stair_sum: u16,
        uniform: f64,
        random: &mut Random,
    ) -> u32 {
        let pairs = f64::from(hits) * (f64::from(hits) - 1.0) * self.pair_rate;
        let square = f64::from(stair_sum) * f64::from(stair_sum);
        match pairs > uniform * square {
            true => self.place(sent, slot, hits, pairs <= square, random),
            false => hits,
        }
    }

    /// With `paired`, two hits are put on one molecule. Otherwise all fall as they will.
    #[cold]
    fn place(&self, sent: &Bits, slot: usize, hits: u32, paired: bool, random: &mut Random) -> u32 {
        let released_lag = |random: &mut Random| loop {
            let lag = self.lags.draw(0, random) as usize;
            if sent.bit(slot - lag) {
                break lag;
            }
        };
        let mut placed = Vec::new();
        if paired {
            let lag = self.pair_lags.draw(0, random) as usize;
            let mut on_stairs = || self.stair_shares[released_lag(random)] >= random.uniform();
            if !(sent.bit(slot - lag) && on_stairs() && on_stairs()) {
                return hits;
            }
            placed.reserve(hits as usize);
            placed.extend([lag as u64 * self.molecules; 2]);
        }
        placed.resize_with(hits as usize, || {
            released_lag(random) as u64 * self.molecules
                + random.below(self.molecules as usize) as u64
        });
        placed.sort_unstable();
        let (mut arrived, mut meeting) = (0, 0);
        for alike in placed.chunk_by(u64::eq) {
            arrived += 1;
            meeting += alike.len() * (alike.len() - 1) / 2;
        }
        if paired && random.below(meeting) > 0 { hits } else { arrived }
    }
}

/// The lanes where the bound may exceed a uniform number that starts with the `drawn` bits.
#[inline(always)]
fn unsettled<S: Simd>(hits: &[u32], sums: u32x16<S>, drawn: u32x16<S>, rate: f32) -> u64 {
    let hits: f32x16<S> = u32x16::from_slice(sums.simd, hits).cast_signed().to_float();
    let sums: f32x16<S> = sums.cast_signed().to_float();
    let drawn: f32x16<S> = drawn.cast_signed().to_float();
    (hits * (hits - 1.0) * rate).simd_gt(drawn * sums * sums).to_bitmask()
}
