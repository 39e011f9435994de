//! Draws Gaussian counts, from the mean and the variance of each slot.

use std::ops::Range;

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::arrivals::Arrivals;
use super::convolution::{Convolution, Octet};
use super::history::HistorySum;
use super::normals::fill_normals;
use crate::bits::Bits;
use crate::halt::Proceed;
use crate::random::Random;

/// A transform costs as much for each of its slots as a sum over this many taps.
const TRANSFORM_COST: usize = 40;
/// A transform rounds every sum by about 1e-16 of the largest. Below this share, a slot is summed.
const FAINT: f64 = 1e-4;
/// Slots times taps that are summed between two looks at the clock.
const UNWATCHED: usize = 1 << 15;

pub(super) struct GaussianCounts {
    taps: usize,
    sums: HistorySum<2>,
    convolution: Option<Convolution>,
    /// What the background and the noise add to the mean and the variance.
    constants: [f64; 2],
    faint_variance: f64,
}

impl GaussianCounts {
    pub fn new(arrivals: &Arrivals) -> Self {
        let moments: Vec<_> = arrivals.moments().collect();
        let constants = [arrivals.background, arrivals.background + arrivals.noise_variance];
        Self {
            taps: moments.len(),
            sums: HistorySum::new(moments.iter().copied()),
            convolution: (moments.len() > TRANSFORM_COST).then(|| Convolution::new(&moments)),
            constants,
            faint_variance: FAINT * arrivals.largest_signal() - constants[1],
        }
    }

    /// Appends the counts of the given slots, noise included. `None` if halted.
    pub fn draw(
        &self,
        sent: &Bits,
        slots: Range<usize>,
        random: &mut Random,
        counts: &mut Vec<f64>,
        proceed: Proceed,
    ) -> Option<()> {
        let (mut octets, kept) = (Vec::new(), counts.len());
        let mut byte = slots.start / 8;
        while 8 * byte < slots.end {
            proceed()?;
            let bytes = slots.end.div_ceil(8) - byte;
            let convolution = (self.convolution.as_ref())
                .filter(|convolution| 8 * bytes * self.taps > TRANSFORM_COST * convolution.size());
            let sums = match convolution {
                Some(convolution) => convolution.sums(random.level(), sent, byte, &mut octets),
                None => {
                    octets.resize(bytes.min(UNWATCHED.div_ceil(8 * self.taps)), Octet::default());
                    octets
                        .iter_mut()
                        .zip(byte..)
                        .for_each(|(octet, byte)| self.sum(sent, byte, octet));
                    &mut octets[..]
                }
            };
            let (bytes, first) = (bytes.min(sums.len()), counts.len());
            if convolution.is_some() {
                for (octet, byte) in sums[..bytes].iter_mut().zip(byte..) {
                    if octet.0[1]
                        .iter()
                        .fold(false, |faint, &it| faint | (it < self.faint_variance))
                    {
                        proceed()?;
                        self.sum(sent, byte, octet);
                    }
                }
            }
            counts.resize(first + 8 * bytes, 0.0);
            fill_normals(&mut counts[first..], random);
            dispatch!(random.level(), simd => {
                for (counts, Octet([means, variances])) in counts[first..].as_chunks_mut().0.iter_mut().zip(&*sums) {
                    let mean = f64x8::load_array_ref(simd, means) + self.constants[0];
                    let variance = f64x8::load_array_ref(simd, variances) + self.constants[1];
                    (mean + variance.sqrt() * f64x8::load_array_ref(simd, counts)).store_array(counts);
                }
            });
            if byte == slots.start / 8 {
                counts.drain(kept..kept + slots.start % 8);
            }
            byte += bytes;
        }
        counts.truncate(kept + slots.len());
        Some(())
    }

    #[inline(always)]
    fn sum(&self, sent: &Bits, byte: usize, Octet([means, variances]): &mut Octet) {
        for (bit, (mean, variance)) in means.iter_mut().zip(variances).enumerate() {
            [*mean, *variance] = self.sums.at(sent, 8 * byte + bit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::{Channel, Counts};
    use crate::halt::to_the_end;

    fn arrivals(memory: usize) -> Arrivals {
        let (counts, taps) =
            (Counts::Gaussian, Channel::default().with_memory(memory).taps().unwrap());
        Arrivals { counts, molecules: 275, taps, lead: 0, background: 0.0, noise_variance: 0.0 }
    }

    #[test]
    fn a_transform_gives_the_plain_sums_at_every_width() {
        let mut sent = Bits::default();
        Random::for_test(9).fill_bits(&mut sent, 30_000);
        for memory in [41, 400, 3001] {
            let gaussian = GaussianCounts::new(&arrivals(memory));
            let [portable, widest] = ["portable", "avx512"].map(|cap| {
                let (level, mut octets) = (crate::simd::capped(cap).unwrap(), Vec::new());
                gaussian.convolution.as_ref().unwrap().sums(level, &sent, 400, &mut octets).to_vec()
            });
            for (byte, (portable, widest)) in (400..).zip(portable.iter().zip(widest)) {
                let mut plain = Octet::default();
                gaussian.sum(&sent, byte, &mut plain);
                let mut pairs = plain.0.as_flattened().iter().zip(widest.0.as_flattened());
                assert!(portable.0 == widest.0 && pairs.all(|(a, b)| (a - b).abs() < 1e-12));
            }
        }
    }

    #[test]
    fn a_slot_that_no_release_reaches_is_empty() {
        let (gaussian, mut counts) = (GaussianCounts::new(&arrivals(300)), Vec::new());
        let (mut sent, mut random) = (Bits::zeros(9000), Random::for_test(9));
        sent.flip_if(2003, true);
        to_the_end(|go_on| gaussian.draw(&sent, 515..9000, &mut random, &mut counts, go_on));
        assert!(
            (515..9000)
                .map(|slot| !(2003..2303).contains(&slot))
                .eq(counts.iter().map(|&it| it == 0.0))
        );
    }
}
