//! Packed bit streams. The first-sent bit is the lowest bit of the first byte.

/// The most bits that move at once: they fit one 8-byte load at any bit offset.
pub(crate) const PIECE: usize = 56;

/// The most bits whose value is taken at once.
pub(crate) const WIDE: usize = 2 * PIECE;

/// Zero bytes kept past the end, so that loads and vector kernels may overrun it.
const SLACK: usize = 32;

/// The lowest `width` bits set, for `width` below 64.
#[inline(always)]
pub(crate) fn mask(width: usize) -> u64 {
    (1 << width) - 1
}

/// Turns `width` packed bits into their value (first bit highest), and back.
#[inline]
pub(crate) fn reverse(bits: u64, width: usize) -> u64 {
    bits.reverse_bits() >> (64 - width)
}

/// Cuts `length` bits into (offset, width) pieces.
#[inline]
pub(crate) fn pieces(length: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..length).step_by(PIECE).map(move |offset| (offset, PIECE.min(length - offset)))
}

#[inline(always)]
fn load(bytes: &[u8], index: usize) -> u64 {
    u64::from_le_bytes(bytes[index..index + 8].try_into().expect("eight bytes"))
}

/// A growable stream of bits. Everything past its end is zero.
#[derive(Clone, Debug)]
pub(crate) struct Bits {
    bytes: Vec<u8>,
    len: usize,
}

impl Default for Bits {
    fn default() -> Self {
        Self::zeros(0)
    }
}

impl Bits {
    pub fn zeros(len: usize) -> Self {
        Self { bytes: vec![0; len / 8 + SLACK], len }
    }

    /// The lowest `width` bits of `piece`.
    pub fn from_piece(piece: u64, width: usize) -> Self {
        let mut bits = Self::default();
        bits.push(piece, width);
        bits
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Like `clone_from`, without allocating anew.
    pub fn copy_from(&mut self, other: &Self) {
        self.bytes.clone_from(&other.bytes);
        self.len = other.len;
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The caller must leave the bits past the end zero, or call [`Self::clear_overrun`].
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    pub fn clear_overrun(&mut self) {
        self.bytes[self.len / 8] &= mask(self.len % 8) as u8;
        self.bytes[self.len / 8 + 1..][..SLACK - 1].fill(0);
    }

    /// Cuts the stream short, or extends it with zeros.
    #[inline]
    pub fn resize(&mut self, len: usize) {
        if len < self.len {
            let kept = u64::from(self.bytes[len / 8]) & mask(len % 8);
            self.bytes[len / 8..len / 8 + 8].copy_from_slice(&kept.to_le_bytes());
            if self.len - len > PIECE {
                self.bytes[len / 8 + 1..=self.len / 8].fill(0);
            }
        } else if self.bytes.len() < len / 8 + SLACK {
            self.bytes.resize(len / 8 + 2 * SLACK, 0);
        }
        self.len = len;
    }

    /// Makes the stream `len` zeros.
    #[inline]
    pub fn reset(&mut self, len: usize) {
        self.resize(0);
        self.resize(len);
    }

    #[inline(always)]
    pub fn bit(&self, at: usize) -> bool {
        self.bytes[at / 8] >> (at % 8) & 1 == 1
    }

    #[inline(always)]
    pub fn flip_if(&mut self, at: usize, condition: bool) {
        self.bytes[at / 8] ^= u8::from(condition) << (at % 8);
    }

    /// Up to [`PIECE`] bits from `at` on.
    #[inline(always)]
    pub fn get(&self, at: usize, width: usize) -> u64 {
        load(&self.bytes, at / 8) >> (at % 8) & mask(width)
    }

    /// The value of up to [`WIDE`] bits from `at` on, the first highest.
    #[inline]
    pub fn value(&self, at: usize, length: usize) -> u128 {
        pieces(length).fold(0, |value, (offset, width)| {
            value << width | u128::from(reverse(self.get(at + offset, width), width))
        })
    }

    /// Appends the lowest `length` bits of a value, the highest first.
    #[inline]
    pub fn push_value(&mut self, value: u128, length: usize) {
        for (offset, width) in pieces(length) {
            self.push(reverse((value >> (length - offset - width)) as u64, width), width);
        }
    }

    /// Flips the bits from `at` on where `piece` has ones.
    #[inline(always)]
    pub fn xor(&mut self, at: usize, piece: u64) {
        let value = load(&self.bytes, at / 8) ^ piece << (at % 8);
        self.bytes[at / 8..at / 8 + 8].copy_from_slice(&value.to_le_bytes());
    }

    /// Appends the lowest `width` bits of `piece`, at most [`PIECE`].
    #[inline]
    pub fn push(&mut self, piece: u64, width: usize) {
        let at = self.len;
        self.resize(at + width);
        self.xor(at, piece & mask(width));
    }

    /// Appends `count` pieces of one width, much faster than pushing each.
    #[inline(always)]
    pub fn push_each(&mut self, count: usize, width: usize, mut next: impl FnMut() -> u64) {
        let mut appender = self.appender(count * width);
        for _ in 0..count {
            appender.push(next(), width);
        }
    }

    /// Appends `length` zeros, and returns a way to write over them in order.
    #[inline(always)]
    pub fn appender(&mut self, length: usize) -> Appender<'_> {
        let (index, fill) = (self.len / 8, self.len % 8);
        self.resize(self.len + length);
        Appender { pending: self.bytes[index].into(), bytes: &mut self.bytes, index, fill }
    }

    /// Appends `length` bits of `source` from `at` on.
    #[inline]
    pub fn append(&mut self, source: &Self, at: usize, length: usize) {
        for (offset, width) in pieces(length) {
            self.push(source.get(at + offset, width), width);
        }
    }

    /// A stream of its last `length` bits.
    pub fn last(&self, length: usize) -> Self {
        let mut last = Self::default();
        last.append(self, self.len - length, length);
        last
    }

    #[inline]
    pub fn weight(&self, at: usize, length: usize) -> usize {
        pieces(length)
            .map(|(offset, width)| self.get(at + offset, width).count_ones() as usize)
            .sum()
    }

    /// The Hamming distance between `length` bits here and in `other`.
    #[inline]
    pub fn distance(&self, at: usize, other: &Self, other_at: usize, length: usize) -> usize {
        pieces(length)
            .map(|(offset, width)| {
                self.get(at + offset, width) ^ other.get(other_at + offset, width)
            })
            .map(|difference| difference.count_ones() as usize)
            .sum()
    }

    /// The first position in `from..to` where the two streams differ.
    #[inline]
    pub fn next_difference(&self, other: &Self, from: usize, to: usize) -> Option<usize> {
        let mut index = from / 8;
        let mut ignored = mask(from % 8);
        while index * 8 < to {
            let difference = (load(&self.bytes, index) ^ load(&other.bytes, index)) & !ignored;
            if difference != 0 {
                return Some(index * 8 + difference.trailing_zeros() as usize)
                    .filter(|&at| at < to);
            }
            (index, ignored) = (index + 8, 0);
        }
        None
    }

    /// Each bit as a 0 or a 1.
    pub fn digits(&self) -> impl Iterator<Item = u8> {
        (0..self.len).map(|at| u8::from(self.bit(at)))
    }
}

/// Writes piece after piece without reading any back.
pub(crate) struct Appender<'a> {
    bytes: &'a mut [u8],
    /// The open byte: its place, its bits, and how many they are.
    index: usize,
    pending: u64,
    fill: usize,
}

impl Appender<'_> {
    /// The piece has no bits past its width, which is at most [`PIECE`].
    #[inline(always)]
    pub fn push(&mut self, piece: u64, width: usize) {
        self.pending |= piece << self.fill;
        self.bytes[self.index..self.index + 8].copy_from_slice(&self.pending.to_le_bytes());
        self.fill += width;
        self.index += self.fill / 8;
        self.pending >>= self.fill & !7;
        self.fill %= 8;
    }

    /// Leaves so many zeros.
    #[inline(always)]
    pub fn skip(&mut self, length: usize) {
        if length > 0 {
            pieces(length).for_each(|(_, width)| self.push(0, width));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bulk_and_single_pushes_agree_at_every_width_and_offset() {
        for width in 1..=PIECE {
            for lead in 0..8 {
                let piece = |index: u64| index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - width);
                let (mut single, mut bulk) = (Bits::zeros(lead), Bits::zeros(lead));
                (1..=20).for_each(|index| single.push(piece(index), width));
                let mut indices = 1..;
                bulk.push_each(20, width, || piece(indices.next().unwrap()));
                assert!(single.digits().eq(bulk.digits()));
                assert_eq!(bulk.get(lead + 7 * width, width), piece(8));
            }
        }
    }

    #[test]
    fn a_cut_stream_grows_back_with_zeros() {
        let mut bits = Bits::from_piece(mask(50), 50);
        bits.resize(11);
        bits.resize(200);
        assert_eq!(bits.weight(0, 200), 11);
        assert_eq!(bits.next_difference(&Bits::zeros(200), 10, 200), Some(10));
        assert_eq!(bits.next_difference(&Bits::zeros(200), 11, 200), None);
    }
}
