//! Links from short descriptions, and comparisons of estimates.

use mcvd::{Channel, Code, Estimate, Estimator, Link, Method};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn code(spec: &str) -> Code {
    spec.parse().unwrap()
}

pub fn bits(text: &str) -> Vec<u8> {
    text.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect()
}

pub fn random_bits(count: usize) -> Vec<u8> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    (0..count).map(|_| random.random::<bool>().into()).collect()
}

pub fn differences(one: &[u8], other: &[u8]) -> usize {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).filter(|(one, other)| one != other).count()
}

/// The counts and the received messages, with both streams cut into pieces of this size.
pub fn through(link: &Link, messages: &[u8], piece: usize) -> (Vec<f64>, Vec<u8>) {
    let (mut transmitter, mut counts) = (link.transmitter(5).unwrap(), Vec::new());
    let sent = link.code().encode(messages).unwrap();
    sent.chunks(piece).for_each(|bits| transmitter.push(bits, &mut counts).unwrap());
    transmitter.finish(&mut counts).unwrap();
    assert_eq!(counts.len(), sent.len());
    let mut receiver = estimator(Method::Auto, 0.05).receiver(link, &()).unwrap().unwrap();
    let mut received = Vec::new();
    counts.chunks(piece).for_each(|counts| receiver.push(counts, &mut received).unwrap());
    receiver.finish(&mut received).unwrap();
    assert_eq!(received.len(), messages.len());
    (counts, received)
}

/// A code's spec, then settings such as `molecules=100`.
pub fn try_link(description: &str) -> mcvd::Result<Link> {
    let mut parts = description.split_whitespace();
    let (mut link, mut channel) =
        (Link::builder(parts.next().unwrap().parse()?), Channel::default());
    for (name, value) in parts.map(|part| part.split_once('=').unwrap()) {
        let number = || value.parse::<f64>().unwrap();
        match name {
            "slot" => channel = channel.with_slot(number()),
            "memory" => channel = channel.with_memory(number() as usize),
            "distance" => channel = channel.with_distance(number()),
            "drift" => channel = channel.with_drift([number(), 0.0, 0.0]),
            "channel" => channel = channel.with_kind(value.parse()?),
            "diffusion" => channel = channel.with_diffusion(number()),
            "radius" => channel = channel.with_radius(number()),
            "reaction_rate" => channel = channel.with_reaction_rate(Some(number())),
            "receiver_length" => channel = channel.with_receiver_length(number()),
            "half_life" => channel = channel.with_half_life(Some(number())),
            "delay" => channel = channel.with_delay(value.parse()?),
            "background" => link = link.background(number()),
            "tail" => link = link.tail(value.parse()?),
            "taps" => {
                channel =
                    Channel::from_taps(value.split(',').map(|tap| tap.parse().unwrap()).collect())?
            }
            "molecules" => link = link.molecules(number() as u64),
            "noise_variance" => link = link.noise_variance(number()),
            "refresh" => link = link.refresh(number() > 0.0),
            "assume_distance" => link = link.assume_distance(Some(number())),
            "counts" => link = link.counts(value.parse()?),
            "budget" => link = link.budget(value.parse()?),
            "receiver" => link = link.receiver(value.parse()?),
            "threshold" => link = link.threshold(value.parse()?),
            "iterations" => link = link.iterations(Some(number() as usize)),
            "decoder" => link = link.decoder(value.parse()?),
            _ => panic!("no setting {name}"),
        }
    }
    link.channel(channel).build()
}

pub fn link(description: &str) -> Link {
    try_link(description).unwrap()
}

/// No clock cuts a test short, and tests already run side by side.
pub fn estimator(method: Method, precision: f64) -> Estimator {
    Estimator::default().method(method).precision(precision).max_seconds(600.0).threads(1)
}

pub fn estimate(description: &str, method: Method, precision: f64) -> Estimate {
    estimator(method, precision).estimate(&link(description)).unwrap()
}

/// Asserts that the first rates of the pairs are, taken together, within a factor of 1.1 of the
/// second, with two standard errors to spare.
#[track_caller]
pub fn assert_unbiased(pairs: &[[Measured; 2]]) {
    let logs = pairs.iter().map(|[found, known]| (found.0 / known.0).ln());
    let variances = pairs.as_flattened().iter().map(|Measured(rate, error)| (error / rate).powi(2));
    let count = pairs.len() as f64;
    let (bias, error) = (logs.sum::<f64>() / count, variances.sum::<f64>().sqrt() / count);
    assert!(
        bias.abs() + 2.0 * error < 1.1f64.ln(),
        "a bias of {bias:.3} ± {error:.3} in {pairs:?}"
    );
}

/// A rate and its standard error.
#[derive(Clone, Copy, Debug)]
pub struct Measured(pub f64, pub f64);

impl Measured {
    pub fn ber(estimate: &Estimate) -> Self {
        Self(estimate.ber().unwrap(), (estimate.ber_high() - estimate.ber_low()) / 3.92)
    }

    pub fn wer(estimate: &Estimate) -> Self {
        Self(estimate.wer().unwrap(), (estimate.wer_high() - estimate.wer_low()) / 3.92)
    }

    #[track_caller]
    pub fn assert_agrees(self, other: Self, what: &str) {
        let score = (self.0 - other.0) / self.1.hypot(other.1);
        assert!(
            score.abs() < 4.0,
            "{what}: {self:?} against {other:?}, {score:.1} standard errors apart"
        );
    }
}
