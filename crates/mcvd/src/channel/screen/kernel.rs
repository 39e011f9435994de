//! The vector kernel of the screen. It uses integers alone, so every width gives the same result.

use fearless_simd::{i8x64, i16x8, i16x32, prelude::*, u8x16, u8x64, u16x32};

use crate::random::Lanes;

/// Slots in one step of the kernel.
pub(super) const BLOCK: usize = 64;
/// Slots in one call of the kernel.
pub(super) const TILE: usize = 4096;
/// Distances from the threshold that get a bound of their own: one byte shuffle's worth.
pub(super) const LEVELS: usize = 16;

/// Bytes of slots that one table reaches. Six cover 41 taps, and their sums fit in registers.
const REACH: usize = 6;
/// Taps that the first table is given, and each further one.
pub(super) const FIRST_TAPS: usize = 8 * (REACH - 1);
pub(super) const FURTHER_TAPS: usize = 8 * REACH;

/// What one byte of sent bits adds to the means of `REACH` bytes of slots, for each of its values.
#[repr(align(64))]
struct Table([[[i16; 8]; REACH]; 256]);

/// Runs a stream of sent bytes through a table.
struct Convolver<'a, S: Simd> {
    simd: S,
    table: &'a Table,
    /// What the bytes so far add to the coming ones.
    pending: [i16x8<S>; REACH - 1],
}

impl<'a, S: Simd> Convolver<'a, S> {
    /// Ready for byte `first` of `sent`.
    #[inline(always)]
    fn new(simd: S, table: &'a Table, sent: &[u8], first: usize) -> Self {
        let mut convolver = Self { simd, table, pending: [i16x8::splat(simd, 0); REACH - 1] };
        for &byte in &sent[first + 1 - REACH..first] {
            convolver.step(byte);
        }
        convolver
    }

    #[inline(always)]
    fn step(&mut self, byte: u8) -> i16x8<S> {
        let row = &self.table.0[usize::from(byte)];
        let done = self.pending[0].saturating_add(i16x8::load_array_ref(self.simd, &row[0]));
        for (ahead, added) in (1..REACH - 1).zip(&row[1..]) {
            let added = i16x8::load_array_ref(self.simd, added);
            self.pending[ahead - 1] = self.pending[ahead].saturating_add(added);
        }
        self.pending[REACH - 2] = i16x8::load_array_ref(self.simd, &row[REACH - 1]);
        done
    }

    /// Adds the means of the 32 slots of these bytes to `sums`.
    #[inline(always)]
    fn add(&mut self, bytes: &[u8], sums: &[i16]) -> i16x32<S> {
        let early = self.step(bytes[0]).combine(self.step(bytes[1]));
        let late = self.step(bytes[2]).combine(self.step(bytes[3]));
        early.combine(late).saturating_add(i16x32::from_slice(self.simd, sums))
    }
}

pub(super) struct Kernel {
    /// Table g is for the sent byte g · `REACH` places before the first byte that it reaches.
    tables: Vec<Table>,
    /// Minus the threshold of each slot of a frame, repeated for one more tile.
    starts: Vec<i16>,
    /// Turns a sum into a level.
    shift: u32,
    /// For means below and above the threshold, by level: the largest first byte that passes.
    caps: [[u8; LEVELS]; 2],
}

/// What the kernel found in one tile.
pub(super) struct Tile {
    /// The sums of the far taps and of all tables but the first.
    later_sums: [i16; TILE],
    /// Each slot's level, or its complement where the mean is below the threshold.
    levels: [[i8; BLOCK]; TILE / BLOCK],
    /// For each block, the slots whose first byte did not settle them.
    passed: [u64; TILE / BLOCK],
    /// For each block, the slots that may flip: those, and the ones whose mean is on the wrong
    /// side.
    pub suspects: [u64; TILE / BLOCK],
}

impl Tile {
    pub fn new() -> Self {
        let masks = [0; TILE / BLOCK];
        Self {
            later_sums: [0; TILE],
            levels: [[0; BLOCK]; TILE / BLOCK],
            passed: masks,
            suspects: masks,
        }
    }

    pub fn passed(&self, offset: usize) -> bool {
        self.passed[offset / BLOCK] >> (offset % BLOCK) & 1 == 1
    }

    /// Leaves a slot passed only if it `stays`.
    #[inline(always)]
    pub fn thin(&mut self, offset: usize, stays: bool) {
        self.passed[offset / BLOCK] &= !(u64::from(!stays) << (offset % BLOCK));
    }

    /// Whether the slot's mean is above the threshold, and its level.
    pub fn place(&self, offset: usize) -> (bool, usize) {
        let level = self.levels.as_flattened()[offset];
        (level >= 0, (level.max(!level) as usize).min(LEVELS - 1))
    }
}

impl Kernel {
    /// `scale` turns molecules into the units of a lane.
    pub fn new(
        means: &[f64],
        thresholds: &[f64],
        scale: f64,
        shift: u32,
        caps: [[u8; LEVELS]; 2],
    ) -> Self {
        let added = |byte: usize, slot: usize| {
            let lags =
                (0..8).filter(|bit| byte >> bit & 1 == 1).filter_map(|bit| slot.checked_sub(bit));
            (lags.filter_map(|lag| means.get(lag)).sum::<f64>() * scale).round() as i16
        };
        let table = |back: usize| {
            let part = |byte, ahead: usize| {
                std::array::from_fn(|slot| added(byte, 8 * (back + ahead) + slot))
            };
            Table(std::array::from_fn(|byte| std::array::from_fn(|ahead| part(byte, ahead))))
        };
        let starts = thresholds.iter().map(|threshold| (-threshold * scale).round() as i16);
        Self {
            tables: (0..=(means.len() - 1).div_ceil(8)).step_by(REACH).map(table).collect(),
            starts: starts.cycle().take(thresholds.len() + TILE).collect(),
            shift,
            caps,
        }
    }

    /// Screens the slots of the given bytes of `sent`, which start `phase` slots into a frame.
    /// `own` holds the bit that each slot decides. `far` is empty, or holds the sums of the far taps,
    /// in units of 2^`exponent`.
    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        lanes: &mut Lanes<S>,
        [sent, own]: [&[u8]; 2],
        bytes: std::ops::Range<usize>,
        phase: usize,
        (far, exponent): (&[u16], i32),
        tile: &mut Tile,
    ) {
        let simd = lanes.simd();
        let mut starts = &self.starts[phase..phase + TILE];
        if self.tables.len() > 1 || !far.is_empty() {
            if far.is_empty() {
                tile.later_sums.copy_from_slice(starts);
            }
            let (up, down) = (exponent.clamp(0, 15) as u32, (-exponent).max(0) as u32);
            let inputs = far.as_chunks().0.iter().zip(starts.as_chunks().0);
            for ((far, starts), sums) in inputs.zip(tile.later_sums.as_chunks_mut().0) {
                let far = u16x32::load_array_ref(simd, far) >> down;
                let largest = u16x32::splat(simd, 0x7fff);
                let far = far.simd_gt(largest >> up).select(largest, far << up).cast_signed();
                far.saturating_add(i16x32::load_array_ref(simd, starts)).store_array(sums);
            }
            for (index, table) in self.tables.iter().enumerate().skip(1) {
                let first = bytes.start - index * REACH;
                let mut convolver = Convolver::new(simd, table, sent, first);
                let quads = sent[first..first + bytes.len()].as_chunks::<4>().0;
                for (quad, sums) in quads.iter().zip(tile.later_sums.as_chunks_mut().0) {
                    convolver.add(quad, sums).store_array(sums);
                }
            }
            starts = &tile.later_sums;
        }

        let low_caps = u8x64::block_splat(u8x16::load_array(simd, self.caps[0]));
        let high_caps = u8x64::block_splat(u8x16::load_array(simd, self.caps[1]));
        let mut convolver = Convolver::new(simd, &self.tables[0], sent, bytes.start);
        let blocks =
            sent[bytes.clone()].as_chunks::<8>().0.iter().zip(own[bytes].as_chunks::<8>().0);
        let inputs = blocks.zip(starts.as_chunks::<BLOCK>().0);
        let outputs = tile.levels.iter_mut().zip(tile.passed.iter_mut().zip(&mut tile.suspects));
        for (((bits, own), starts), (levels, (passed, suspects))) in inputs.zip(outputs) {
            let early = convolver.add(&bits[..4], &starts[..32]) >> self.shift;
            let signed =
                early.saturating_narrow(convolver.add(&bits[4..], &starts[32..]) >> self.shift);
            signed.store_array(levels);
            let high = signed.simd_ge(i8x64::splat(simd, 0));
            let level = signed.max(!signed).cast_unsigned().min(LEVELS as u8 - 1);
            let caps = high.select(
                high_caps.swizzle_dyn_within_blocks(level),
                low_caps.swizzle_dyn_within_blocks(level),
            );
            *passed = lanes.next().simd_le(caps).to_bitmask();
            *suspects = *passed | high.to_bitmask() ^ u64::from_le_bytes(*own);
        }
    }
}
