//! Numbers as binary files store them.

/// How one number is stored.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub size: usize,
    big_endian: bool,
    decode: fn(&[u8], bool) -> f64,
}

impl Encoding {
    pub const BYTE: Self = Self { size: 1, big_endian: false, decode: |bytes, _| bytes[0].into() };

    /// `letter` is NumPy's: `i`, `u` or `f`, for signed, unsigned or floating point.
    pub fn new(letter: char, size: usize, big_endian: bool) -> Option<Self> {
        macro_rules! stored_as {
            ($type:ty) => {
                |bytes, big_endian| <$type>::from_le_bytes(little_endian(bytes, big_endian)) as f64
            };
        }
        let decode: fn(&[u8], bool) -> f64 = match (letter, size) {
            ('i', 1) => stored_as!(i8),
            ('i', 2) => stored_as!(i16),
            ('i', 4) => stored_as!(i32),
            ('i', 8) => stored_as!(i64),
            ('u', 1) => stored_as!(u8),
            ('u', 2) => stored_as!(u16),
            ('u', 4) => stored_as!(u32),
            ('u', 8) => stored_as!(u64),
            ('f', 4) => stored_as!(f32),
            ('f', 8) => stored_as!(f64),
            _ => return None,
        };
        Some(Self { size, big_endian, decode })
    }

    /// The number that `bytes` open with.
    pub fn decode(self, bytes: &[u8]) -> f64 {
        (self.decode)(bytes, self.big_endian)
    }
}

/// Numbers, one after another.
pub(super) struct Packed {
    pub bytes: Vec<u8>,
    pub encoding: Encoding,
}

impl Packed {
    pub fn count(&self) -> usize {
        self.bytes.len() / self.encoding.size
    }

    pub fn at(&self, index: usize) -> f64 {
        self.encoding.decode(&self.bytes[index * self.encoding.size..])
    }

    /// For sizes and positions. What is negative becomes too large for any array.
    pub fn whole(&self, index: usize) -> usize {
        let number = self.at(index);
        if number >= 0.0 { number as usize } else { usize::MAX }
    }

    pub fn wholes(&self) -> Vec<usize> {
        (0..self.count()).map(|index| self.whole(index)).collect()
    }
}

pub(super) fn little_endian<const N: usize>(bytes: &[u8], big_endian: bool) -> [u8; N] {
    std::array::from_fn(|index| bytes[if big_endian { N - 1 - index } else { index }])
}

pub(super) fn character(code: f64) -> char {
    char::from_u32(code as u32).unwrap_or('?')
}
