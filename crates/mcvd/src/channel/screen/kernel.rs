//! The vector kernel of the screen. It uses integers alone, so every width gives the same result.

use fearless_simd::{i8x64, i16x16, prelude::*, u8x16, u8x64};

/// Slots in one step of the kernel.
pub(super) const BLOCK: usize = 64;
/// Slots in one call of the kernel.
pub(super) const TILE: usize = 4096;
/// Distances from the threshold that get a bound of their own: one byte shuffle's worth.
pub(super) const LEVELS: usize = 16;

/// What one byte of sent bits adds to the means of 16 slots, for each of its values.
#[repr(align(64))]
struct Table([[i16; 16]; 256]);

pub(super) struct Kernel {
    /// Table g is for the byte g places before the one that covers the later 8 of the 16 slots.
    tables: Vec<Table>,
    /// Minus the threshold of each slot of a frame, repeated for one more block.
    starts: Vec<i16>,
    period: usize,
    /// Turns a sum into a level.
    shift: u32,
    /// For means below and above the threshold, by level: the largest first byte that passes.
    pub caps: [[u8; LEVELS]; 2],
}

/// The kernel's working memory.
pub(super) struct Tile {
    pub first_bytes: [[u8; BLOCK]; TILE / BLOCK],
    levels: [[u8; BLOCK]; TILE / BLOCK],
    passed: [u16; TILE + 2],
    passed_count: usize,
}

impl Tile {
    pub fn new() -> Self {
        let blocks = [[0; BLOCK]; TILE / BLOCK];
        Self { first_bytes: blocks, levels: blocks, passed: [0; TILE + 2], passed_count: 0 }
    }

    /// The offsets of the slots whose first byte did not settle them.
    pub fn passed(&self) -> &[u16] {
        &self.passed[..self.passed_count]
    }

    pub fn level(&self, offset: u16) -> usize {
        usize::from(self.levels.as_flattened()[usize::from(offset)]) % LEVELS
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
        let table = |back: usize| {
            Table(std::array::from_fn(|byte| {
                std::array::from_fn(|slot| {
                    let ones = (0..8).filter(|bit| byte >> bit & 1 == 1);
                    let lags = ones.filter_map(|bit| (8 * back + slot).checked_sub(8 + bit));
                    (lags.filter_map(|lag| means.get(lag)).sum::<f64>() * scale).round() as i16
                })
            }))
        };
        let starts = thresholds.iter().map(|threshold| (-threshold * scale).round() as i16);
        Self {
            tables: (0..(means.len() - 1).div_ceil(8) + 2).map(table).collect(),
            starts: starts.cycle().take(thresholds.len() + BLOCK).collect(),
            period: thresholds.len(),
            shift,
            caps,
        }
    }

    /// Screens the slots from byte `first` of `sent` on, which start `phase` slots into a frame.
    /// `likely` gets the side of the threshold that each one's mean is on.
    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        sent: &[u8],
        first: usize,
        mut phase: usize,
        tile: &mut Tile,
        likely: &mut [u8],
    ) {
        let low_caps = u8x64::block_splat(u8x16::load_array(simd, self.caps[0]));
        let high_caps = u8x64::block_splat(u8x16::load_array(simd, self.caps[1]));
        let advance = BLOCK % self.period;
        let mut count = 0;
        for (block, likely) in likely.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let (starts, _) = self.starts[phase..phase + BLOCK].as_chunks();
            let mut sums = [i16x16::splat(simd, 0); 4];
            for (sum, start) in sums.iter_mut().zip(starts) {
                *sum = i16x16::load_array_ref(simd, start);
            }
            phase += advance;
            if phase >= self.period {
                phase -= self.period;
            }
            let end = first + 8 * block + 8;
            let in_reach = sent[end - 6 - self.tables.len()..end].array_windows::<7>();
            for (table, bytes) in self.tables.iter().zip(in_reach.rev()) {
                for (part, sum) in sums.iter_mut().enumerate() {
                    let added = &table.0[usize::from(bytes[2 * part])];
                    *sum = sum.saturating_add(i16x16::load_array_ref(simd, added));
                }
            }
            let early = sums[0].combine(sums[1]) >> self.shift;
            let signed = early.saturating_narrow(sums[2].combine(sums[3]) >> self.shift);
            let high = signed.simd_ge(i8x64::splat(simd, 0));
            let levels = signed.max(!signed).cast_unsigned().min(LEVELS as u8 - 1);
            let caps = high.select(
                high_caps.swizzle_dyn_within_blocks(levels),
                low_caps.swizzle_dyn_within_blocks(levels),
            );
            *likely = high.to_bitmask().to_le_bytes();
            levels.store_array(&mut tile.levels[block]);

            let first_bytes = u8x64::load_array_ref(simd, &tile.first_bytes[block]);
            let mut passed = first_bytes.simd_le(caps).to_bitmask();
            // Two offsets are written whether or not they exist: a branch for each mispredicts.
            loop {
                for _ in 0..2 {
                    tile.passed[count] = (block * BLOCK) as u16 + passed.trailing_zeros() as u16;
                    count += usize::from(passed != 0);
                    passed &= passed.wrapping_sub(1);
                }
                if passed == 0 {
                    break;
                }
            }
        }
        tile.passed_count = count;
    }
}
