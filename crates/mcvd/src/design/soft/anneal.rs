//! Annealing over one pool: which of its words are sent, and for which messages.
//!
//! Each word keeps its field: the sum of its confusions with the sent words, and that sum again for
//! each message bit, signed by their bit. The wrong bits that any message would have at any word
//! follow from that alone, so only a change that is taken costs a walk over neighbours.

use std::array::from_fn;

use super::pool::Pool;
use crate::design::rules::Rules;
use crate::design::word::distance;
use crate::execution::control::Control;
use crate::random::Random;

/// A lane for each message bit, and the last for the plain sum.
type Field = [f32; 16];
const SUM: usize = 15;
const UNSENT: u32 = u32::MAX;
/// Work is counted in fields updated, of which so many take as long as one step.
const STEP: u64 = 8;
/// Changes between looks at the clock and the temperature.
const BATCH: usize = 256;
/// The pairs that are not listed, in a word's mean share of the errors.
const UNLISTED: f32 = 0.03;
/// A change that costs more temperatures than this is never taken.
const HOPELESS: f32 = 12.0;

pub(super) struct Annealer<'a> {
    rules: &'a Rules,
    pool: &'a Pool,
    /// By message: its word's place in the pool, that word, and what it adds to fields.
    places: Vec<usize>,
    pub codebook: Vec<u32>,
    signs: Vec<Field>,
    /// By place in the pool.
    messages: Vec<u32>,
    fields: Vec<Field>,
    /// The wrong bits of all pairs.
    errors: f32,
    work: u64,
}

impl<'a> Annealer<'a> {
    pub fn new(rules: &'a Rules, pool: &'a Pool) -> Self {
        let size = rules.size();
        let signs = |message: usize| {
            from_fn(|lane| match lane {
                SUM => 1.0,
                _ if lane < rules.message_bits => (message >> lane & 1) as f32 * 2.0 - 1.0,
                _ => 0.0,
            })
        };
        let message = |place: usize| if place < size { place as u32 } else { UNSENT };
        let mut annealer = Self {
            rules,
            pool,
            places: (0..size).collect(),
            codebook: pool.words[..size].to_vec(),
            signs: (0..size).map(signs).collect(),
            messages: (0..pool.words.len()).map(message).collect(),
            fields: vec![[0.0; 16]; pool.words.len()],
            errors: 0.0,
            work: 0,
        };
        (0..size).for_each(|message| annealer.spread(message, annealer.signs[message]));
        annealer.errors = (0..size).map(|message| 0.5 * annealer.cost(message, message)).sum();
        annealer
    }

    /// Cools from one temperature to the other, each in a word's mean share of the errors. Returns
    /// the steps taken, which are fewer than asked only if it is halted.
    pub fn run(
        &mut self,
        [hot, cold]: [f64; 2],
        steps: u64,
        random: &mut Random,
        control: &Control,
    ) -> u64 {
        self.work = 0;
        while self.work / STEP < steps && control.halted().is_none() {
            let done = (self.work / STEP) as f64 / steps as f64;
            let temperature = (hot * libm::pow(cold / hot, done)) as f32;
            for _ in 0..BATCH {
                if self.work / STEP >= steps {
                    break;
                }
                self.work += STEP;
                if let Some((message, place)) = self.proposal(random) {
                    self.attempt(message, place, temperature, random);
                }
            }
        }
        (self.work / STEP).min(steps)
    }

    /// A message moves to a near word, or a word gets a message like those of its neighbours.
    #[inline]
    fn proposal(&self, random: &mut Random) -> Option<(usize, usize)> {
        let (Rules { message_bits, systematic, .. }, size) = (*self.rules, self.places.len());
        let draw = random.word();
        let pick = |count: usize| ((draw >> 32) * count as u64 >> 32) as usize;
        let any_message = (draw >> 16) as usize & (size - 1);
        let place = match draw & 3 {
            0 => {
                let neighbours = &self.pool.neighbours[self.places[any_message]];
                let place = neighbours.get(pick(neighbours.len()))?.0 as usize;
                if !systematic {
                    return Some((any_message, place));
                }
                place
            }
            1 if !systematic => self.places[any_message],
            _ => pick(self.messages.len()),
        };
        let (own, field) = (self.messages[place], &self.fields[place]);
        if systematic {
            return (own == UNSENT).then(|| (self.pool.words[place] as usize & (size - 1), place));
        }
        let mut message = match own != UNSENT && draw & 4 == 0 {
            true => own as usize,
            false => (0..message_bits).map(|bit| usize::from(field[bit] > 0.0) << bit).sum(),
        };
        let flips = (draw >> 3).trailing_zeros().max(u32::from(message == own as usize));
        (0..flips).for_each(|_| message ^= 1 << random.below(message_bits));
        (message != own as usize).then_some((message, place))
    }

    /// Sends the message as the word at `to`. A message that had that word gets the other.
    #[inline]
    fn attempt(&mut self, message: usize, to: usize, temperature: f32, random: &mut Random) {
        let (from, other) = (self.places[message], self.messages[to]);
        let other = (other != UNSENT).then_some(other as usize);
        let mut change = self.cost(to, message) - self.cost(from, message);
        let mut price = 0.0;
        match other {
            Some(other) => change += self.cost(from, other) - self.cost(to, other),
            None => price = self.pool.prices[to] - self.pool.prices[from],
        }
        let least = self.loss(change) + price;
        if least > HOPELESS * temperature {
            return;
        }
        let allowed = temperature * random.exponential() as f32;
        if least > allowed {
            return;
        }
        let (word, signs) = (self.pool.words[to], self.signs[message]);
        let mut moved = signs;
        if let Some(other) = other {
            // The fields took each of the two for a word with the other's new message.
            let bits = (message ^ other).count_ones() as f32;
            change += 2.0 * bits * self.pool.confusion(from, to);
            self.work += STEP;
            if self.loss(change) > allowed {
                return;
            }
            moved = from_fn(|lane| signs[lane] - self.signs[other][lane]);
            (self.places[other], self.codebook[other]) = (from, self.pool.words[from]);
        } else if self.rules.min_distance > 1 {
            self.work += self.codebook.len() as u64 / 4;
            let is_near = |&&own: &&u32| distance(word, own) < self.rules.min_distance;
            let excused = usize::from(is_near(&&self.codebook[message]));
            if self.codebook.iter().filter(is_near).count() > excused {
                return;
            }
        }
        self.spread(to, moved);
        self.spread(from, moved.map(|sign| -sign));
        self.messages.swap(from, to);
        (self.places[message], self.codebook[message]) = (to, word);
        self.errors += change;
    }

    /// About the change of ln B, times the number of words.
    #[inline]
    fn loss(&self, change: f32) -> f32 {
        let size = self.places.len() as f32;
        let [before, after] =
            [self.errors, self.errors + change].map(|sum| sum.max(0.0) + UNLISTED * size);
        size * change / (before * after).sqrt()
    }

    /// The wrong bits between the sent words and this one, if it stood for the message.
    #[inline]
    fn cost(&self, place: usize, message: usize) -> f32 {
        let (field, signs) = (&self.fields[place], &self.signs[message]);
        let products: Field = from_fn(|lane| field[lane] * signs[lane]);
        let sums: [f32; 4] = from_fn(|lane| {
            (products[lane] + products[lane + 4]) + (products[lane + 8] + products[lane + 12])
        });
        let agreeing = (sums[0] + sums[2]) + (sums[1] + sums[3]) - field[SUM];
        0.5 * (self.rules.message_bits as f32 * field[SUM] - agreeing)
    }

    #[inline]
    fn spread(&mut self, place: usize, signs: Field) {
        let neighbours = &self.pool.neighbours[place];
        for &(neighbour, confusion) in neighbours {
            let field = &mut self.fields[neighbour as usize];
            *field = from_fn(|lane| field[lane] + confusion * signs[lane]);
        }
        self.work += STEP + neighbours.len() as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::soft::{bound::Bound, profile::Profiler, start};
    use crate::execution::control::SpareThreads;
    use crate::{Link, Receiver};

    #[test]
    fn the_running_sum_is_that_of_all_pairs_and_the_rules_hold() {
        let link = Link::builder("rlim:1,14,5".parse().unwrap()).molecules(40);
        let profiler = Profiler::new(&link.receiver(Receiver::Sequence).build().unwrap()).unwrap();
        for (min_distance, systematic) in [(1, false), (3, false), (2, true)] {
            let rules =
                Rules { length: 14, message_bits: 5, min_distance, max_weight: 7, systematic };
            let (random, spare) = (&mut Random::for_test(1), SpareThreads::new(0));
            let start = start::codebooks(&rules, random).remove(0);
            let bound = Bound::new(&profiler, &start, random.level());
            let pool = Pool::new(&rules, (&start, &bound), &[], 30.0, random);
            let (mut annealer, level) = (Annealer::new(&rules, &pool), random.level());
            annealer.run([1.0, 0.3], 50_000, random, &Control::new(level, &(), &spare));

            let pairs = (0..32usize).flat_map(|one| (0..one).map(move |other| (one, other)));
            let wrong_bits = |(one, other): (usize, usize)| {
                let confusion = pool.confusion(annealer.places[one], annealer.places[other]);
                confusion * (one ^ other).count_ones() as f32
            };
            assert_eq!(annealer.errors, pairs.map(wrong_bits).sum::<f32>());
            assert!(annealer.codebook != start && rules.are_met(&annealer.codebook));
        }
    }
}
