//! The mean and the variance of the molecules that a receiver expects after given sent bits.

use crate::bits::Bits;
use crate::channel::history::{HistorySum, by_pattern};

/// The latest slots, which a hypothesis carries in one word, the newest highest.
pub(super) const RECENT: usize = 64;

pub(super) type Moments = [f64; 2];

#[inline(always)]
pub(super) fn plus(left: Moments, right: Moments) -> Moments {
    [left[0] + right[0], left[1] + right[1]]
}

/// The bits of the [`RECENT`] slots before `slot`.
#[inline]
pub(super) fn recent_before(sent: &Bits, slot: usize) -> u64 {
    sent.get(slot - RECENT, 32) | sent.get(slot - 32, 32) << 32
}

#[inline(always)]
pub(super) fn followed_by(recent: u64, bit: bool) -> u64 {
    followed_by_path(recent, bit.into(), 1)
}

/// The `bits` of so many slots have the first-sent lowest.
#[inline(always)]
pub(super) fn followed_by_path(recent: u64, bits: u32, slots: usize) -> u64 {
    recent >> slots | u64::from(bits) << (RECENT - slots)
}

pub(super) struct Expected {
    own: Moments,
    /// By a byte of the recent bits, the newest byte first.
    near: Vec<[Moments; 256]>,
    far: Option<HistorySum<2>>,
    /// What comes whatever was sent.
    steady: Moments,
}

impl Expected {
    /// `taps` holds what a release adds at each lag.
    pub fn new(taps: &[Moments], steady: Moments) -> Self {
        let (near, far) = taps.split_at(taps.len().min(RECENT));
        let table = |taps: &[Moments]| {
            let sums = by_pattern(8, taps, [0.0; 2], |sum, tap| plus(*sum, *tap));
            sums.try_into().expect("256 sums")
        };
        Self {
            own: taps[0],
            near: near.chunks(8).map(table).collect(),
            far: (!far.is_empty()).then(|| HistorySum::new(far.iter().copied())),
            steady,
        }
    }

    /// All that does not come from the recent slots. `sent` need not hold those.
    #[inline(always)]
    pub fn far(&self, sent: &Bits, slot: usize) -> Moments {
        self.far.as_ref().map_or(self.steady, |far| plus(self.steady, far.at(sent, slot - RECENT)))
    }

    /// For a 0 and for a 1 in the slot after the `recent` ones.
    #[inline(always)]
    pub fn next(&self, recent: u64, far: Moments) -> [Moments; 2] {
        let bytes = followed_by(recent, false).to_be_bytes();
        let entries = self.near.iter().zip(bytes).map(|(table, byte)| table[usize::from(byte)]);
        let silent = entries.fold(far, plus);
        [silent, plus(silent, self.own)]
    }

    #[inline]
    pub fn at(&self, sent: &Bits, slot: usize) -> Moments {
        self.next(recent_before(sent, slot), self.far(sent, slot))[usize::from(sent.bit(slot))]
    }
}
