//! Annealing over one pool: which of its words are sent, and for which messages.
//!
//! Each word keeps its field: the sum of its confusions with the sent words, and that sum again for
//! each message bit, signed by their bit. The wrong bits that any message would have at any word
//! follow from that alone, so only a change that is taken costs a walk over neighbours.

use std::array::from_fn;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

use super::pool::Pool;
use crate::bits::mask;
use crate::design::rules::Rules;
use crate::design::word::distance;
use crate::execution::control::Control;
use crate::random::Random;

/// A lane for each message bit, and the last for the plain sum.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Field([f32; 16]);

impl Field {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }
}

#[derive(Clone, Copy)]
enum Change {
    /// A message moves to a word near its own.
    Shift,
    /// A sent word, or any of the pool, gets a message like those of its neighbours.
    Relabel,
    Any,
}

const SUM: usize = 15;
const UNSENT: u32 = u32::MAX;
/// Work is counted in fields updated, of which so many take as long as one step.
const STEP: u64 = 8;
/// Changes of one kind in a row, which the processor then foresees.
const SWEEP: usize = 128;
/// The pairs that are not listed, in a word's mean share of the errors.
const UNLISTED: f32 = 0.03;

pub(super) struct Annealer<'a> {
    rules: &'a Rules,
    pool: &'a Pool,
    /// By message: its word's place in the pool, that word, and what it adds to fields.
    places: Vec<usize>,
    pub codebook: Vec<u32>,
    signs: Vec<Field>,
    /// From signed confusions to wrong bits.
    weights: Field,
    /// By place in the pool.
    messages: Vec<u32>,
    fields: Vec<Field>,
    /// The wrong bits of all pairs.
    errors: f32,
    work: u64,
}

impl<'a> Annealer<'a> {
    pub fn new(rules: &'a Rules, pool: &'a Pool, level: Level) -> Self {
        let size = rules.size();
        let signs = |message: usize| {
            Field(from_fn(|lane| match lane {
                SUM => 1.0,
                _ if lane < rules.message_bits => (message >> lane & 1) as f32 * 2.0 - 1.0,
                _ => 0.0,
            }))
        };
        let message = |place: usize| if place < size { place as u32 } else { UNSENT };
        let mut annealer = Self {
            rules,
            pool,
            places: (0..size).collect(),
            codebook: pool.words[..size].to_vec(),
            signs: (0..size).map(signs).collect(),
            weights: Field(from_fn(|lane| match lane {
                SUM => 0.5 * rules.message_bits as f32,
                _ => -0.5,
            })),
            messages: (0..pool.words.len()).map(message).collect(),
            fields: vec![Field([0.0; 16]); pool.words.len()],
            errors: 0.0,
            work: 0,
        };
        dispatch!(level, simd => annealer.fill_fields(simd));
        annealer
    }

    #[inline(always)]
    fn fill_fields<S: Simd>(&mut self, simd: S) {
        for message in 0..self.places.len() {
            let signs = self.signs[message].load(simd);
            // The field holds the earlier messages alone, so each pair counts once.
            self.errors += self.wrong_bits(simd, self.fields[message].load(simd), signs);
            self.spread(simd, message, signs);
        }
        self.work = 0;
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
        while self.work / STEP < steps && control.halted().is_none() {
            let done = (self.work / STEP) as f64 / steps as f64;
            let temperature = (hot * libm::pow(cold / hot, done)) as f32;
            dispatch!(control.level, simd => self.sweep(simd, temperature, steps, random));
        }
        (self.work / STEP).min(steps)
    }

    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, temperature: f32, steps: u64, random: &mut Random) {
        for change in [Change::Shift, Change::Any, Change::Relabel, Change::Any] {
            for _ in 0..SWEEP {
                if self.work / STEP >= steps {
                    return;
                }
                self.work += STEP;
                if let Some((message, place)) = self.proposal(simd, change, random.word()) {
                    self.attempt(simd, (message, place), temperature, random);
                }
            }
        }
    }

    /// A message, and the place of another word for it.
    #[inline(always)]
    fn proposal<S: Simd>(&self, simd: S, change: Change, draw: u64) -> Option<(usize, usize)> {
        let (Rules { message_bits, systematic, .. }, last) = (*self.rules, self.places.len() - 1);
        // Each choice has bits of the draw to itself.
        let pick = |first: u32, bits: u32, count: usize| {
            (((draw >> first & mask(bits as usize)) * count as u64) >> bits) as usize
        };
        let any_message = pick(0, 12, last + 1);
        let place = match change {
            Change::Shift => {
                let neighbours = &self.pool.neighbours[self.places[any_message]];
                neighbours.get(pick(12, 24, neighbours.len()))?.0 as usize
            }
            Change::Relabel if !systematic => self.places[any_message],
            _ => pick(12, 24, self.messages.len()),
        };
        let own = self.messages[place] as usize;
        let flip = |first: u32| 1 << pick(first, 8, message_bits);
        let message = match change {
            _ if systematic => self.pool.words[place] as usize & last,
            Change::Shift => any_message,
            _ => {
                let usual = self.fields[place].load(simd).simd_gt(0.0).to_bitmask() as usize & last;
                let near = usual ^ (flip(36) * pick(60, 1, 2)) ^ (flip(44) * pick(61, 1, 2));
                near ^ (flip(52) * usize::from((near == own) | (pick(62, 2, 4) == 3)))
            }
        };
        (message != own).then_some((message, place))
    }

    /// Sends the message as the word at `to`. A message that had that word gets the other.
    #[inline(always)]
    fn attempt<S: Simd>(
        &mut self,
        simd: S,
        (message, to): (usize, usize),
        temperature: f32,
        random: &mut Random,
    ) {
        let (from, other) = (self.places[message], self.messages[to] as usize);
        let is_swap = other != UNSENT as usize;
        let (mut signs, mut price) = (self.signs[message].load(simd), 0.0);
        match is_swap {
            true => signs -= self.signs[other].load(simd),
            false => price = self.pool.prices[to] - self.pool.prices[from],
        }
        let field = self.fields[to].load(simd) - self.fields[from].load(simd);
        let mut change = self.wrong_bits(simd, field, signs);
        let allowed = temperature * random.exponential() as f32 - price;
        if self.loss(change) > allowed {
            return;
        }
        let word = self.pool.words[to];
        if is_swap {
            // The fields took each of the two for a word with the other's new message.
            change += 2.0 * (message ^ other).count_ones() as f32 * self.pool.confusion(from, to);
            self.work += 2 * STEP;
            if self.loss(change) > allowed {
                return;
            }
            (self.places[other], self.codebook[other]) = (from, self.pool.words[from]);
        } else if self.rules.min_distance > 1 {
            self.work += self.codebook.len() as u64 / 4;
            let is_near = |&&own: &&u32| distance(word, own) < self.rules.min_distance;
            let excused = usize::from(is_near(&&self.codebook[message]));
            if self.codebook.iter().filter(is_near).count() > excused {
                return;
            }
        }
        self.spread(simd, to, signs);
        self.spread(simd, from, -signs);
        self.messages.swap(from, to);
        (self.places[message], self.codebook[message]) = (to, word);
        self.errors += change;
    }

    /// About the change of ln B, times the number of words.
    #[inline(always)]
    fn loss(&self, change: f32) -> f32 {
        let size = self.places.len() as f32;
        let with_unlisted = |listed: f32| listed.max(0.0) + UNLISTED * size;
        size * change / (with_unlisted(self.errors) * with_unlisted(self.errors + change)).sqrt()
    }

    /// Between the sent words and one with this field, if its message had these signs.
    #[inline(always)]
    fn wrong_bits<S: Simd>(&self, simd: S, field: f32x16<S>, signs: f32x16<S>) -> f32 {
        let (low, high) = (field * (signs * self.weights.load(simd))).split();
        let (low, high) = (low + high).split();
        let sums = low + high;
        (sums[0] + sums[2]) + (sums[1] + sums[3])
    }

    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, place: usize, signs: f32x16<S>) {
        let (neighbours, fields) = (&self.pool.neighbours[place], &mut self.fields[..]);
        for &(neighbour, confusion) in neighbours {
            let field = &mut fields[neighbour as usize];
            field.0 = (field.load(simd) + signs * confusion).into();
        }
        self.work += 2 * STEP + neighbours.len() as u64;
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
            let level = random.level();
            let mut annealer = Annealer::new(&rules, &pool, level);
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
