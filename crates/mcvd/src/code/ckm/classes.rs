//! The weight classes that the parity words of `ckm:K,M` fill, and the densities that follow.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

pub(super) struct Classes {
    pub message_bits: usize,
    pub parity_bits: usize,
    /// The entry at which each weight starts. The last class is cut at entry 2^K.
    pub starts: Vec<BigUint>,
    /// C(M − 1, w − 1) for each weight w: the words of a whole class with a 1 at one position.
    pub ones: Vec<BigUint>,
}

impl Classes {
    pub fn new(message_bits: usize, parity_bits: usize) -> Self {
        let (mut starts, mut ones) = (Vec::new(), Vec::new());
        let (mut start, mut size) = (BigUint::zero(), BigUint::from(1u8));
        while start.bits() <= message_bits as u64 {
            let weight = starts.len();
            starts.push(start.clone());
            ones.push(&size * weight / parity_bits);
            start += &size;
            size = size * (parity_bits - weight) / (weight + 1);
        }
        Self { message_bits, parity_bits, starts, ones }
    }

    pub fn largest_weight(&self) -> usize {
        self.starts.len() - 1
    }

    fn size(&self) -> BigUint {
        BigUint::from(1u8) << self.message_bits
    }

    fn share(&self, words: &BigUint) -> f64 {
        let dropped = words.bits().saturating_sub(64);
        let leading = (words >> dropped).to_f64().expect("64 bits fit a float");
        libm::scalbn(leading, dropped as i32 - self.message_bits as i32)
    }

    /// The share of parity words with even weight.
    pub fn even_share(&self) -> f64 {
        let size = self.size();
        let ends = self.starts[1..].iter().chain([&size]);
        self.share(&self.starts.iter().zip(ends).step_by(2).map(|(start, end)| end - start).sum())
    }

    /// The share of ones at each parity position.
    ///
    /// Whole classes spread their ones evenly. The cut class is followed along its last word:
    /// wherever that has a 0, the words with a 1 there form a whole class of the later positions.
    pub fn parity_densities(&self) -> Vec<f64> {
        let mut weight = self.largest_weight();
        let mut evenly: BigUint = self.ones[..weight].iter().sum();
        let mut followed = self.size() - &self.starts[weight];
        let mut with_one = self.ones[weight].clone();
        let mut densities = Vec::with_capacity(self.parity_bits);
        for later in (0..self.parity_bits).rev() {
            densities.push(self.share(&(&evenly + (&followed).min(&with_one))));
            if later == 0 || weight == 0 {
                continue;
            }
            let with_two = &with_one * (weight - 1) / later;
            if followed <= with_one {
                with_one = with_two;
                weight -= 1;
            } else {
                followed -= &with_one;
                evenly += &with_two;
                with_one -= with_two;
            }
        }
        densities
    }
}
