//! The tracer, on recordings that are made here.

use std::f64::consts::TAU;

use mcvd::{Channel, Code, Link, Monitor, Trace, Tracer};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

const PILOT: usize = 48;

fn random_bits(count: usize, seed: u64) -> Vec<u8> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| random.random::<bool>().into()).collect()
}

/// A testbed whose nominal slot is 1 s. Its functions take a time in true slots.
#[derive(Clone, Copy)]
struct Bench {
    pulse: fn(f64) -> f64,
    gain: fn(f64) -> f64,
    baseline: fn(f64) -> f64,
    /// What the sensor makes of a level, and whether it misses a sample.
    sense: fn(f64, f64) -> f64,
    slot: f64,
    start: f64,
    tail: f64,
    rate: f64,
    noise: f64,
}

const PLAIN: Bench = Bench {
    pulse: |age| age / 0.5 * (1.0 - age / 0.5).exp(),
    gain: |_| 1.0,
    baseline: |_| 0.0,
    sense: |_, level| level,
    slot: 1.023,
    start: 17.4,
    tail: 12.0,
    rate: 8.0,
    noise: 0.08,
};

impl Bench {
    fn record(&self, bits: &[u8]) -> (Vec<f64>, Vec<f64>) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
        let samples = (self.start + bits.len() as f64 * self.slot + self.tail) * self.rate;
        let sample = |index: usize| {
            let time = (index as f64 + random.random_range(-0.3..0.3)) / self.rate;
            let place = (time - self.start) / self.slot;
            let ages =
                (0..).zip(bits).filter(|(_, bit)| **bit == 1).map(|it| place - f64::from(it.0));
            let signal: f64 = ages.filter(|age| (1e-9..100.0).contains(age)).map(self.pulse).sum();
            let noise = self.noise * random.sample::<f64, _>(StandardNormal);
            let level = (self.baseline)(place) + (self.gain)(place) * (signal + noise);
            (time, (self.sense)(place, level))
        };
        (0..samples as usize).map(sample).unzip()
    }

    fn trace(&self, bits: &[u8]) -> Trace {
        let (times, values) = self.record(bits);
        Tracer::new(1.0, bits.len()).trace(&times, &values, &bits[..PILOT], &()).unwrap()
    }
}

fn errors(found: &[u8], sent: &[u8]) -> Vec<usize> {
    assert_eq!(found.len(), sent.len());
    (0..sent.len()).filter(|&slot| found[slot] != sent[slot]).collect()
}

#[test]
fn one_set_of_defaults_serves_many_testbeds() {
    let benches = [
        ("heavy ISI", Bench { pulse: |age| (1.5 - 1.5 / age).exp() / age.powf(1.5), ..PLAIN }),
        ("slow rise", Bench { pulse: |age| age * age * (-age).exp(), noise: 0.02, ..PLAIN }),
        ("brief pulses", Bench { pulse: |age| f64::from(age < 0.15), rate: 20.0, ..PLAIN }),
        ("inverted", Bench { sense: |_, level| 4e-9 - 1e-10 * level, slot: 0.95, ..PLAIN }),
        ("saturating", Bench { sense: |_, level| (level / 2.0).tanh(), ..PLAIN }),
        ("few samples", Bench { rate: 1.7, noise: 0.04, ..PLAIN }),
        ("many samples", Bench { rate: 150.0, noise: 0.7, ..PLAIN }),
        ("long rests", Bench { start: 900.0, tail: 700.0, ..PLAIN }),
        ("no rests", Bench { start: 0.0, tail: 0.5, ..PLAIN }),
        ("no noise", Bench { noise: 0.0, ..PLAIN }),
        ("fading", Bench { gain: |at| (-at / 70.0).exp(), ..PLAIN }),
        ("steps", Bench { gain: |at| if at < 120.0 { 1.0 } else { 2.5 }, ..PLAIN }),
        (
            "outliers",
            Bench { sense: |at, it| if at.abs() % 7.31 < 0.1 { 1e4 } else { it }, ..PLAIN },
        ),
        (
            "dropout",
            Bench { sense: |at, it| if at.round() == 20.0 { -9999.0 } else { it }, ..PLAIN },
        ),
    ];
    for (seed, (name, bench)) in (0..).zip(benches) {
        let sent = random_bits(200, seed);
        let trace = bench.trace(&sent);
        assert_eq!(errors(trace.bits(), &sent), [0; 0], "{name}");
        assert!((trace.slot() / bench.slot - 1.0).abs() < 2e-3, "{name}: {}", trace.slot());
        assert_eq!(trace.warnings(), [""; 0], "{name}");
    }
}

#[test]
fn clean_square_pulses_are_not_taken_for_outliers() {
    for (seed, samples) in (20..).zip([1, 3, 3, 5, 5, 10]) {
        let sent = random_bits(100, seed);
        let values: Vec<_> = sent.iter().flat_map(|&bit| vec![f64::from(bit); samples]).collect();
        let times: Vec<_> = (0..values.len()).map(|index| index as f64).collect();
        let trace = Tracer::new(samples as f64, 100).trace(&times, &values, &sent[..32], &());
        assert_eq!(trace.unwrap().bits(), sent, "{samples} samples a slot");
    }
}

#[test]
fn gain_and_baseline_are_followed() {
    let (gain, baseline) = (|at: f64| (at / 250.0).exp(), |at: f64| 2.0 * (TAU * at / 500.0).sin());
    let sent = random_bits(400, 1);
    let trace = Bench { gain, baseline, ..PLAIN }.trace(&sent);
    assert_eq!(errors(trace.bits(), &sent), [0; 0]);
    let slots = trace.slots();
    assert!((slots[0].start - PLAIN.start).abs() < 0.4, "{}", slots[0].start);
    let growth = slots[380].gain / slots[20].gain;
    assert!((growth / gain(360.0) - 1.0).abs() < 0.1, "{growth}");
    assert!((slots[125].baseline - 2.0).abs() < 0.3, "{}", slots[125].baseline);
}

#[test]
fn a_gap_costs_only_its_own_bits_and_is_named() {
    let sense = |at: f64, level| if (100.0..125.0).contains(&at) { f64::NAN } else { level };
    let sent = random_bits(240, 2);
    let trace = Bench { sense, ..PLAIN }.trace(&sent);
    assert!(errors(trace.bits(), &sent).iter().all(|slot| (100..125).contains(slot)));
    assert!(trace.slots()[98].recorded && !trace.slots()[110].recorded);
    assert!(trace.warnings()[0].contains("no samples of slots 10"), "{:?}", trace.warnings());
}

#[test]
fn long_runs_and_a_silent_end_are_read_as_such() {
    let mut sent = random_bits(400, 3);
    sent[100..200].fill(0);
    sent[220..270].fill(1);
    sent[320..].fill(0);
    assert_eq!(errors(PLAIN.trace(&sent).bits(), &sent), [0; 0]);
}

#[test]
fn the_first_slots_of_a_longer_transmission_can_be_asked_for() {
    let sent = random_bits(300, 4);
    let (times, values) = PLAIN.record(&sent);
    let trace = Tracer::new(1.0, 100).trace(&times, &values, &sent[..PILOT], &()).unwrap();
    assert_eq!(trace.bits(), &sent[..100]);
}

#[test]
fn a_pilot_that_does_not_fit_is_refused() {
    let sent = random_bits(160, 5);
    let (times, values) = Bench { tail: 60.0, ..PLAIN }.record(&sent);
    let noise = Bench { pulse: |_| 0.0, tail: 60.0, ..PLAIN }.record(&sent).1;
    let half_right = [&sent[..40], &random_bits(40, 6)].concat();
    for (slot, values, pilot) in [
        (1.0, &values, &random_bits(PILOT, 7)[..]),
        (1.0, &values, &half_right),
        (1.25, &values, &sent[..PILOT]),
        (0.5, &values, &sent[..PILOT]),
        (1.0, &noise, &sent[..PILOT]),
    ] {
        let refusal = Tracer::new(slot, 160).trace(&times, values, pilot, &()).unwrap_err();
        assert!(refusal.to_string().starts_with("the pilot does not fit"), "{refusal}");
    }
}

#[test]
fn doubts_get_warnings() {
    let sent = random_bits(200, 8);
    let (times, values) = PLAIN.record(&sent);
    let trace = |pilot: &[u8]| Tracer::new(1.0, 200).trace(&times, &values, pilot, &()).unwrap();
    let mut mistyped = sent[..PILOT].to_vec();
    mistyped[20] ^= 1;
    let found = trace(&mistyped);
    assert_eq!((found.pilot_errors(), errors(found.bits(), &sent)), (&[20][..], vec![20]));
    assert!(found.warnings()[0].contains("(slot 21)"), "{:?}", found.warnings());

    let swapped: Vec<_> = sent[..PILOT].iter().map(|bit| bit ^ 1).collect();
    assert!(trace(&swapped).warnings()[0].contains("swapped"));

    let fading = |at: f64, it: f64| if at < 120.0 { it } else { (at * at).sin() };
    let lost = Bench { sense: fading, ..PLAIN }.trace(&sent);
    assert!(lost.warnings().iter().any(|it| it.contains("fits badly")), "{:?}", lost.warnings());
}

#[test]
fn failures_of_the_bench_get_warnings() {
    let sent = random_bits(200, 15);
    let assert_warns = |trace: Trace, words: &str| {
        assert!(trace.warnings().iter().any(|it| it.contains(words)), "{:?}", trace.warnings());
    };
    assert_warns(PLAIN.trace(&[&sent[..120], &[0; 80]].concat()), "do not change in slots 1");

    let (mut times, values) = Bench { noise: 0.02, ..PLAIN }.record(&sent);
    times.iter_mut().filter(|time| **time > 140.0).for_each(|time| *time += 0.7);
    let paused = Tracer::new(1.0, 200).trace(&times, &values, &sent[..PILOT], &());
    assert_warns(paused.unwrap(), "the timing jumps near slot 1");

    let (times, values) = PLAIN.record(&sent);
    let coded = Tracer::new(1.0, 200).code("ckm:3,4".parse().unwrap());
    assert_warns(coded.trace(&times, &values, &sent[..PILOT], &()).unwrap(), "check the code");
}

#[test]
fn pulses_too_smooth_to_read_give_no_confident_noise() {
    let pulse = |age: f64| (-(age - 12.0).powi(2) / 18.0).exp();
    let bench = Bench { pulse, noise: 0.1, tail: 40.0, rate: 4.0, ..PLAIN };
    let doubted = (30..34).filter(|&seed| {
        let sent = random_bits(160, seed);
        let (times, values) = bench.record(&sent);
        let Ok(trace) = Tracer::new(1.0, 160).trace(&times, &values, &sent[..32], &()) else {
            return false;
        };
        let is_doubted = trace.warnings().iter().any(|it| it.contains("from other starts"));
        assert!(is_doubted || errors(trace.bits(), &sent).len() <= 8, "seed {seed}");
        is_doubted
    });
    assert!(doubted.count() > 0);
}

#[test]
fn a_code_is_used_in_detection() {
    for (spec, noise) in
        [("ckm:4,5", 0.55), ("socc:2,1,6", 0.55), ("isi-free:4,2,1", 0.55), ("hamming:31,26", 0.42)]
    {
        let code: Code = spec.parse().unwrap();
        let messages = random_bits(620 / code.length() * code.message_bits(), 9);
        let sent = code.encode(&messages).unwrap();
        let (times, values) = Bench { noise, ..PLAIN }.record(&sent);
        let tracer = Tracer::new(1.0, sent.len());
        let trace = |tracer: Tracer| tracer.trace(&times, &values, &sent[..124], &()).unwrap();
        let (plain, coded) = (trace(tracer.clone()), trace(tracer.code(code.clone())));
        let (without, with) =
            (errors(plain.bits(), &sent).len(), errors(coded.bits(), &sent).len());
        assert!(with < without, "{spec}: {with} errors with the code, {without} without");
        assert_eq!(coded.preamble(), Some(0));
        assert_eq!(code.encode(coded.messages().unwrap()).unwrap(), coded.bits(), "{spec}");
    }
}

#[test]
fn words_may_follow_an_uncoded_pilot() {
    let (code, messages): (Code, _) = ("ckm:3,4".parse().unwrap(), random_bits(60, 10));
    let sent = [random_bits(PILOT, 11), code.encode(&messages).unwrap()].concat();
    let (times, values) = PLAIN.record(&sent);
    let tracer = Tracer::new(1.0, sent.len()).code(code);
    let trace = tracer.trace(&times, &values, &sent[..PILOT], &()).unwrap();
    assert_eq!((trace.preamble(), trace.messages()), (Some(PILOT), Some(&messages[..])));
    let longer = tracer.clone().preamble(PILOT).trace(&times, &values, &sent[..PILOT + 11], &());
    assert_eq!(longer.unwrap().messages(), Some(&messages[..]));
    let refusal = tracer.preamble(0).trace(&times, &values, &sent[..PILOT], &()).unwrap_err();
    assert!(refusal.to_string().contains("not made of words"), "{refusal}");
}

#[test]
fn the_testbed_of_a_links_counts_is_that_link() {
    let (molecules, noise_variance) = (400.0, 60.0);
    let link = Link::builder("uncoded".parse().unwrap()).molecules(400).noise_variance(60.0);
    let sent = random_bits(3000, 12);
    let counts = link.build().unwrap().transmit(&sent, 1).unwrap();
    let times: Vec<_> = (0..sent.len()).map(|slot| 0.3 * slot as f64).collect();
    let trace = Tracer::new(0.3, sent.len()).trace(&times, &counts, &sent[..200], &()).unwrap();
    assert!(errors(trace.bits(), &sent).len() <= 10);

    let (testbed, taps) = (trace.testbed(), Channel::default().taps().unwrap());
    let (release, scale) = (testbed.molecules() as f64, testbed.scale());
    for (found, tap) in testbed.taps().iter().zip(&taps).take(8) {
        let found = found * release * scale / molecules;
        assert!((found - tap).abs() < 0.015 * taps[0] + 0.03 * tap, "{found} against {tap}");
    }
    let counting = |taps: &[f64]| taps.iter().map(|tap| tap * (1.0 - tap)).sum::<f64>() / 2.0;
    let found = scale * scale * (testbed.noise_variance() + release * counting(testbed.taps()));
    let expected = noise_variance + molecules * counting(&taps);
    assert!((found / expected - 1.0).abs() < 0.15, "{found} against {expected}");
}

#[test]
fn bad_input_is_named() {
    let sent = random_bits(100, 13);
    let (times, values) = PLAIN.record(&sent);
    let refused = |slot, slots, times: &[f64], values: &[f64], pilot: &[u8], cause: &str| {
        let refusal = Tracer::new(slot, slots).trace(times, values, pilot, &()).unwrap_err();
        assert!(refusal.to_string().contains(cause), "{refusal}");
    };
    let pilot = &sent[..PILOT];
    refused(f64::NAN, 100, &times, &values, pilot, "above 0");
    refused(1.0, 40, &times, &values, pilot, "more than the 40 slots");
    refused(1.0, 2_000_000, &times, &values, pilot, "past the limit");
    refused(1.0, 100, &times, &values, &sent[..4], "at least 8");
    refused(1.0, 100, &times, &values, &[1; 20], "all 1");
    refused(1.0, 100, &times, &values, &[2; 20], "bits are 0 and 1");
    refused(1.0, 100, &times[1..], &values, pilot, "give each value its time");
    refused(1.0, 100, &values, &times, pilot, "backwards");
    refused(1.0, 100, &[], &[], pilot, "two times");
    refused(1.0, 100, &times, &vec![3.0; times.len()], pilot, "constant");
    refused(0.01, 100, &times, &values, pilot, "needs at least one");
    refused(1.0, 400, &times, &values, pilot, "too short");
    refused(1.0, 125, &times, &values, pilot, "ask for fewer slots");
}

#[test]
fn an_interrupt_ends_the_work() {
    struct Impatient;
    impl Monitor for Impatient {
        fn interrupted(&self) -> bool {
            true
        }
    }
    let sent = random_bits(100, 14);
    let (times, values) = PLAIN.record(&sent);
    let stopped = Tracer::new(1.0, 100).trace(&times, &values, &sent[..PILOT], &Impatient);
    assert!(stopped.unwrap_err().to_string().contains("interrupted"));
}
