//! The proposal for a bounded-distance decoder, which fails only if more than t symbols are wrong.
//!
//! Forcing flips one after another would multiply the variance t times over. Here every symbol's
//! odds are tilted at once, by the z of [`saddle`]. Symbol j, whose rough probability to be wrong is
//! pⱼ, is forced with the odds (z − 1) pⱼ, and the others go wrong by themselves. If each wrong
//! symbol counts as forced with the share 1 − 1/z, the shares of a failure sum to 1. For e wrong
//! symbols, of which the set F was forced, the weight is then
//!
//! ```text
//! Π (1 + (z − 1) pⱼ) · z^−e · Π over F of Pⱼ / (pⱼ cⱼ fⱼ).
//! ```
//!
//! A symbol is forced at one slot, which is chosen with the probability cⱼ and flips with the true
//! probability Pⱼ of [`inversion`], and fⱼ counts its flips. The last product stays near 1, so the
//! weights vary little at any t. The real decoder then says how many bits are wrong.

mod inversion;
mod moves;
mod saddle;
mod split;
mod table;

use fearless_simd::Level;

use self::moves::Moves;
use self::saddle::Saddle;
use self::table::FlipTable;
use super::picks::reach;
use super::proposal::Proposal;
use super::window::{TiltedChannel, Window};
use crate::bits::Bits;
use crate::channel::tap_law::TapLaw;
use crate::code::decoder::WordDecoder;
use crate::halt::Proceed;
use crate::random::Random;
use crate::receiver::{Layout, Transmission};

/// Sets of forced symbols that are drawn for a trial, which keeps one in proportion to its weight.
const CANDIDATES: usize = 32;
/// A code of so few message bits has words that the guide can tell apart.
const GUIDED_BITS: usize = 16;

pub(super) struct Symbols<'a> {
    channel: &'a TiltedChannel<'a>,
    layout: Layout,
    symbol_bits: usize,
    /// t.
    corrects: usize,
    /// By position.
    levels: Vec<f64>,
    table: FlipTable,
    moves: Moves<'a>,
}

/// A symbol that is likely to be among the wrong ones, where a chain then makes its moves.
#[derive(Clone, Default)]
pub(super) struct Weakness {
    symbol: usize,
    log_probability: f64,
}

#[derive(Default)]
pub(super) struct Survey {
    /// The rough probability of an error, by slot and by symbol.
    slots: Vec<f64>,
    symbols: Vec<f64>,
    saddle: Saddle,
    bytes: Vec<u8>,
}

impl<'a> Symbols<'a> {
    /// `None` for any other decoder.
    pub fn new(
        channel: &'a TiltedChannel,
        layout: Layout,
        levels: &[f64],
        decoder: &'a WordDecoder,
    ) -> Option<Self> {
        let (code, arrivals) = (decoder.scheme().bounded_distance()?, channel.arrivals);
        let levels: Vec<_> = levels.iter().copied().cycle().take(layout.length).collect();
        let reach = [arrivals.taps.len() - 1 - arrivals.lead, arrivals.lead];
        Some(Self {
            channel,
            layout,
            symbol_bits: code.symbol_bits(),
            corrects: decoder.scheme().corrects(),
            table: FlipTable::new(arrivals, &levels),
            levels,
            moves: Moves { code, layout, reach },
        })
    }

    fn survey(
        &self,
        sent: &Bits,
        focus: usize,
        level: Level,
        Survey { slots, symbols, saddle, bytes }: &mut Survey,
    ) {
        self.table.fill(sent, self.layout.slot(focus), bytes, slots);
        if self.symbol_bits == 1 {
            symbols.clone_from(slots);
        } else {
            // About 1 − e^−sum, which is close for independent flips.
            let any = |slots: &[f64]| {
                let sum: f64 = slots.iter().sum();
                1.0f64.min(sum / (1.0 + 0.5 * sum))
            };
            symbols.clear();
            symbols.extend(slots.chunks_exact(self.symbol_bits).map(any));
        }
        saddle.find(symbols, self.corrects + 1, level);
    }

    /// z^−e for e wrong symbols, in units of z^−(t+1), or 0 if the decoder corrects them.
    fn merit(&self, wrong: usize, tilt: f64) -> f64 {
        wrong.checked_sub(self.corrects + 1).map_or(0.0, |more| libm::pow(tilt, -(more as f64)))
    }

    /// The symbols to force, and ln of the first product in the weight over their merit, times the
    /// mean merit of the candidates.
    fn choose(
        &self,
        survey: &Survey,
        merit: impl Fn(&[usize]) -> f64,
        random: &mut Random,
    ) -> (Vec<usize>, f64) {
        // Symbol j is forced if a Poisson process has a point in its stretch, of length
        // ln(1 + (z − 1) pⱼ).
        let mut log_product = 0.0;
        let stretch_end = |probability: &f64| {
            log_product += libm::log1p((survey.saddle.tilt - 1.0) * probability);
            log_product
        };
        let ends: Vec<_> = survey.symbols.iter().map(stretch_end).collect();
        let (mut chosen, mut chosen_merit, mut total) = (Vec::new(), 1.0, 0.0);
        for _ in 0..CANDIDATES {
            let (mut forced, mut point) = (Vec::new(), random.exponential());
            while point < log_product {
                let symbol = ends.partition_point(|&end| end <= point);
                point = ends[symbol] + random.exponential();
                forced.push(symbol);
            }
            let merit = merit(&forced);
            total += merit;
            if merit > 0.0 && random.uniform() * total <= merit {
                (chosen, chosen_merit) = (forced, merit);
            }
        }
        (chosen, log_product + libm::log(total / CANDIDATES as f64 / chosen_merit))
    }

    /// By symbol, its flips.
    fn flips(&self, sent: &Bits, first: usize, counts: &[f64]) -> Vec<u8> {
        let mut flips = vec![0; self.layout.length / self.symbol_bits];
        for (position, (count, level)) in counts.iter().zip(&self.levels).enumerate() {
            if (count >= level) != sent.bit(first + position) {
                flips[position / self.symbol_bits] += 1;
            }
        }
        flips
    }
}

fn wrong_symbols(flips: &[u8]) -> usize {
    flips.iter().filter(|&&flips| flips > 0).count()
}

impl Proposal for Symbols<'_> {
    type Plan = Weakness;
    type Scratch = Survey;

    fn horizon(&self) -> usize {
        0
    }

    fn work(&self) -> f64 {
        let taps = self.channel.arrivals.taps.len().min(400) as f64;
        1000.0 + self.layout.length as f64 * (12.0 + 0.1 * taps)
    }

    fn effort(&self) -> usize {
        (4096 / self.layout.length).clamp(1, 4)
    }

    fn is_guided(&self) -> bool {
        self.layout.message_bits <= GUIDED_BITS
    }

    fn mutate(
        &self,
        messages: &mut Bits,
        focus: usize,
        like: Option<&Weakness>,
        random: &mut Random,
    ) -> bool {
        let about = like.map(|it| it.symbol * self.symbol_bits + random.below(self.symbol_bits));
        self.moves.make(messages, focus, about, random);
        true
    }

    /// The risk is about the BER, so that it also compares thresholds.
    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        like: Option<&Weakness>,
        random: &mut Random,
        weakness: &mut Weakness,
        survey: &mut Survey,
    ) -> f64 {
        self.survey(&truth.sent, focus, random.level(), survey);
        let Saddle { tilted, mean, log_probability, .. } = &survey.saddle;
        let drawn = || {
            let mut left = random.uniform() * mean;
            tilted.iter().position(|own| {
                left -= own;
                left <= 0.0
            })
        };
        let symbol = like.map(|like| like.symbol).or_else(drawn).unwrap_or(0);
        *weakness = Weakness { symbol, log_probability: libm::log(tilted[symbol] / mean) };
        let wrong = mean.max((self.corrects + 1) as f64);
        log_probability + libm::log(wrong / self.layout.length as f64)
    }

    fn log_probability_of(weakness: &Weakness) -> f64 {
        weakness.log_probability
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        _: &Weakness,
        window: &mut Window,
        random: &mut Random,
        proceed: Proceed,
    ) -> Option<f64> {
        let (Self { channel, symbol_bits, .. }, mut survey) = (self, Survey::default());
        let (sent, first) = (&truth.sent, self.layout.slot(focus));
        self.survey(sent, focus, random.level(), &mut survey);
        let tilt = survey.saddle.tilt;
        let (forced, mut log_weight) = if channel.is_coupled() {
            // The other slots are drawn after the forced ones, so their errors can only be guessed.
            let mean = survey.saddle.mean / tilt;
            let others = TapLaw::Poisson { mean }.pmf(1e-6);
            let merit = |forced: &[usize]| {
                let wrong = (others.start as usize + forced.len()..).zip(&others.probabilities);
                wrong.map(|(wrong, share)| share * self.merit(wrong, tilt)).sum::<f64>() + 1e-4
            };
            self.choose(&survey, merit, random)
        } else {
            channel.extend(window, sent, &[], random, proceed)?;
            let flips = self.flips(sent, first, &window.counts);
            let others = wrong_symbols(&flips);
            let added = |forced: &[usize]| forced.iter().filter(|&&it| flips[it] == 0).count();
            self.choose(&survey, |forced| self.merit(others + added(forced), tilt), random)
        };

        let mut readings = Vec::new();
        for &symbol in &forced {
            let slots = &survey.slots[symbol * symbol_bits..][..*symbol_bits];
            let total: f64 = slots.iter().sum();
            let bit = reach(slots.iter().copied().enumerate(), random.uniform() * total)?;
            log_weight -= libm::log(survey.symbols[symbol] * (slots[bit] / total));
            let position = symbol * symbol_bits + bit;
            readings.push((first + position, self.levels[position], !sent.bit(first + position)));
        }
        let probabilities = if channel.is_coupled() {
            let slots = (sent, first..first + self.layout.stride);
            split::draw(channel.arrivals, slots, &readings, &mut window.counts, random, proceed)?
        } else {
            let force = |&(slot, level, one): &split::Reading| {
                window.counts[slot - first] = if one { level } else { level - 1.0 };
                table::sides(channel.arrivals, &channel.parts(sent, slot), level)[usize::from(one)]
            };
            readings.iter().map(force).collect()
        };
        let flips = self.flips(sent, first, &window.counts);
        let wrong = wrong_symbols(&flips);
        if wrong <= self.corrects || probabilities.contains(&0.0) {
            return Some(f64::NEG_INFINITY);
        }
        let of_symbol = |(&symbol, probability): (&usize, &f64)| {
            libm::log(probability / f64::from(flips[symbol]))
        };
        let log_forced: f64 = forced.iter().zip(&probabilities).map(of_symbol).sum();
        Some(log_weight + log_forced - wrong as f64 * libm::log(tilt))
    }
}
