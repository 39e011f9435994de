//! Draws the count of every slot, for receivers that need more than one side of a threshold.

use std::ops::Range;

use super::arrivals::{Arrivals, Counts};
use super::gaussian::GaussianCounts;
use super::multinomial::Multinomial;
use super::normals::fill_normals;
use super::whole_counts::WholeCounts;
use crate::bits::Bits;
use crate::halt::Proceed;
use crate::random::Random;

enum Drawing {
    Gaussian(GaussianCounts),
    Whole(Box<WholeCounts>),
    Multinomial(Multinomial),
}

pub(crate) struct Counter {
    drawing: Drawing,
    noise_variance: f64,
    lead: usize,
}

impl Counter {
    pub fn new(arrivals: &Arrivals) -> Self {
        let drawing = match arrivals.counts {
            Counts::Gaussian => Drawing::Gaussian(GaussianCounts::new(arrivals)),
            Counts::Binomial | Counts::Poisson => {
                Drawing::Whole(Box::new(WholeCounts::new(arrivals.laws(), arrivals.background)))
            }
            Counts::Multinomial => Drawing::Multinomial(Multinomial::new(arrivals)),
        };
        Self { drawing, noise_variance: arrivals.noise_variance, lead: arrivals.lead }
    }

    /// Replaces `counts` with those of the receiver's given slots, noise included. `None` if halted.
    pub fn draw(
        &self,
        sent: &Bits,
        slots: Range<usize>,
        random: &mut Random,
        counts: &mut Vec<f64>,
        proceed: Proceed,
    ) -> Option<()> {
        counts.clear();
        let slots = slots.start + self.lead..slots.end + self.lead;
        match &self.drawing {
            Drawing::Gaussian(normal) => return normal.draw(sent, slots, random, counts, proceed),
            Drawing::Whole(whole) => whole.draw(sent, slots, random, counts, proceed)?,
            Drawing::Multinomial(split) => split.draw(sent, slots, random, counts, proceed)?,
        }
        if self.noise_variance > 0.0 {
            let (deviation, mut noise) = (self.noise_variance.sqrt(), [0.0; 512]);
            for counts in counts.chunks_mut(noise.len()) {
                fill_normals(&mut noise[..counts.len()], random);
                counts.iter_mut().zip(noise).for_each(|(count, noise)| *count += deviation * noise);
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Channel;
    use crate::channel::history::HistorySum;
    use crate::halt::to_the_end;

    /// Every path through the samplers: tables, heavy taps and far taps.
    #[test]
    fn counts_have_the_mean_variance_and_covariance_of_their_model() {
        let cases = [(3, 40), (275, 40), (275, 3000), (20_000, 40), (100_000_000, 12)];
        for (&counts, (molecules, memory)) in
            Counts::ALL.iter().flat_map(|counts| cases.map(|case| (counts, case)))
        {
            let taps = Channel::default().with_memory(memory).taps().unwrap();
            let arrivals =
                Arrivals { counts, molecules, taps, lead: 0, background: 0.0, noise_variance: 0.5 };
            let (mut random, mut sent, mut drawn) =
                (Random::for_test(5), Bits::default(), Vec::new());
            let slots = arrivals.origin()..arrivals.origin() + 40_000;
            random.fill_bits(&mut sent, slots.end);
            let counter = Counter::new(&arrivals);
            to_the_end(|proceed| {
                counter.draw(&sent, slots.clone(), &mut random, &mut drawn, proceed)
            });

            let shared = |pair: &[f64]| match counts {
                Counts::Multinomial => [-(molecules as f64) * pair[0] * pair[1]],
                _ => [0.0],
            };
            let covariance = HistorySum::new(arrivals.taps.windows(2).map(shared));
            let moments = HistorySum::new(arrivals.moments());
            let (mut sums, mut last) = ([0.0; 3], (0.0, 1.0));
            for (slot, count) in slots.clone().zip(drawn) {
                let [mean, variance] = moments.at(&sent, slot);
                let deviation = (variance + 0.5).sqrt();
                let z = (count - mean) / deviation;
                sums[0] += z;
                sums[1] += (z * z - 1.0) / 1.6;
                sums[2] += z * last.0 - covariance.at(&sent, slot - 1)[0] / (deviation * last.1);
                last = (z, deviation);
            }
            let scores = sums.map(|sum| sum / (slots.len() as f64).sqrt());
            assert!(
                scores.iter().all(|score| score.abs() < 4.0),
                "{counts} {molecules} {memory}: {scores:?}"
            );
        }
    }
}
