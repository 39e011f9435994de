//! The detectors, against a sum over every sequence of bits.

use fearless_simd::dispatch;

use super::window::Window;
use super::*;
use crate::channel::Counts;
use crate::code::soft::Pulses;
use crate::random::Random;

const ROOM: usize = 64;

struct Case {
    arrivals: Arrivals,
    window: Window,
}

impl Case {
    /// Silence, then `slots` with random priors and counts, of which `heard` are known.
    fn new(counts: Counts, taps: &[f64], slots: usize, heard: usize, random: &mut Random) -> Self {
        let noise_variance = if counts == Counts::Gaussian { 2.0 } else { 0.0 };
        let arrivals = Arrivals {
            counts,
            molecules: 20,
            taps: taps.to_vec(),
            lead: 0,
            background: 0.7,
            noise_variance,
        };
        let size = slots + 2 * ROOM;
        let mut window = Window {
            counts: vec![f64::NAN; size],
            steady: vec![0.7; size],
            prior: vec![0.0; size],
            evidence: vec![1.0; size],
            belief: vec![0.0; size],
        };
        window.counts[ROOM..][..heard].fill_with(|| random.below(5) as f64);
        window.prior[ROOM..][..slots].fill_with(|| 0.2 + random.uniform() as f32);
        Self { arrivals, window }
    }

    /// The likelihood of these ones, times their priors.
    fn weight(&self, ones: &[usize]) -> f64 {
        let counts =
            self.window.counts[ROOM..].iter().enumerate().filter(|(_, count)| !count.is_nan());
        let likelihood = |(slot, &count): (usize, &f64)| {
            let taps =
                || ones.iter().filter_map(|&one| self.arrivals.taps.get(slot.checked_sub(one)?));
            let mean = 0.7 + 20.0 * taps().sum::<f64>();
            let variance = 2.0 + mean - 20.0 * taps().map(|tap| tap * tap).sum::<f64>();
            match self.arrivals.counts {
                Counts::Gaussian => {
                    (-0.5 * (count - mean).powi(2) / variance).exp() / variance.sqrt()
                }
                _ => mean.powf(count) * (-mean).exp(),
            }
        };
        let priors = ones.iter().map(|one| f64::from(self.window.prior[ROOM + one]));
        counts.map(likelihood).chain(priors).product()
    }

    /// The sum of the weights of the sequences that have a 1 in this slot, without its prior.
    fn with_one(&self, sequences: &[Vec<usize>], slot: usize) -> f64 {
        let weights =
            sequences.iter().filter(|ones| ones.contains(&slot)).map(|ones| self.weight(ones));
        weights.sum::<f64>() / f64::from(self.window.prior[ROOM + slot])
    }
}

fn assert_close(found: f32, known: f64) {
    assert!((f64::from(found) / known - 1.0).abs() < 2e-3, "{found}, not {known}");
}

#[test]
fn near_taps_give_each_bit_its_exact_odds() {
    let sequences: Vec<Vec<_>> =
        (0..1 << 9).map(|bits| (0..9).filter(|at| bits >> at & 1 == 1).collect()).collect();
    let responses: [&[f64]; 3] =
        [&[0.2, 0.05], &[0.0, 0.0, 0.02, 0.1, 0.05, 0.04, 0.02], &[0.05; 7]];
    let mut random = Random::for_test(1);
    for (counts, taps) in
        responses.into_iter().flat_map(|taps| [(Counts::Poisson, taps), (Counts::Gaussian, taps)])
    {
        let mut case = Case::new(counts, taps, 9, 14, &mut random);
        let response = Response::new(&case.arrivals, 0.5, true);
        let (near, slots) = (NearTaps::new(&response), ROOM..ROOM + 9);
        dispatch!(Level::new(), simd => near.detect(simd, &response, &mut case.window, slots, &mut Default::default()));
        let all: f64 = sequences.iter().map(|ones| case.weight(ones)).sum();
        for slot in 0..9 {
            let one = case.with_one(&sequences, slot);
            let zero = all - one * f64::from(case.window.prior[ROOM + slot]);
            assert_close(case.window.evidence[ROOM + slot], one / zero);
        }
    }
}

/// No pulse reaches past the period after its own here, so pairs lose nothing.
#[test]
fn pulse_pairs_give_each_position_its_exact_odds() {
    let layouts = [(4, 4, 2, 5), (4, 4, 1, 4), (2, 32, 2, 33), (3, 2, 1, 2)];
    let mut random = Random::for_test(2);
    for (count, positions, spacing, period) in layouts {
        let pulses = Pulses { count, positions, spacing, period };
        let ones = |number: usize| {
            (0..count)
                .map(|at| pulses.slot(at, number / positions.pow(at as u32) % positions))
                .collect()
        };
        let sequences: Vec<_> = (0..positions.pow(count as u32)).map(ones).collect();
        for counts in [Counts::Poisson, Counts::Gaussian] {
            let slots = pulses.periods() * period;
            let mut case = Case::new(counts, &[0.06, 0.1, 0.04], slots, slots, &mut random);
            let pairs = PulsePairs::new(&Response::new(&case.arrivals, 0.1, true), pulses);
            dispatch!(Level::new(), simd => pairs.detect(simd, &mut case.window, ROOM, true, &mut Default::default()));
            for (pulse, position) in
                (0..count).flat_map(|pulse| (1..positions).map(move |it| (pulse, it)))
            {
                let [first, slot] = [0, position].map(|position| pulses.slot(pulse, position));
                let found = case.window.evidence[ROOM + slot] / case.window.evidence[ROOM + first];
                assert_close(
                    found,
                    case.with_one(&sequences, slot) / case.with_one(&sequences, first),
                );
            }
        }
    }
}
