//! The information rate by the forward recursion over every state, with every count's law in full.

use std::f64::consts::TAU;

use mcvd::{Counts, Link};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::setup::Measured;

const BATCHES: usize = 20;

/// The probability of each word, given the last bits sent, the newest lowest.
pub type Prior<'a> = &'a dyn Fn(usize) -> Vec<f64>;

fn poisson(mean: f64, length: usize) -> Vec<f64> {
    let terms = (1..=length).scan((-mean).exp(), |term, count| {
        Some(std::mem::replace(term, *term * mean / count as f64))
    });
    terms.collect()
}

/// The density of a count, where the releases of these taps reach it.
fn law(link: &Link, taps: &[f64]) -> Box<dyn Fn(f64) -> f64> {
    let normal = |offset: f64, variance: f64| {
        (-offset * offset / variance / 2.0).exp() / (TAU * variance).sqrt()
    };
    let (molecules, noise) = (link.molecules_sent(), link.noise_variance());
    let stray = link.stray_molecules().unwrap();
    let mean = stray + molecules as f64 * taps.iter().sum::<f64>();
    let length = (mean + 10.0 * mean.sqrt() + 20.0) as usize;
    let mut pmf = poisson(if link.counts() == Counts::Poisson { mean } else { stray }, length);
    if link.counts() == Counts::Gaussian {
        let variance =
            mean + noise - molecules as f64 * taps.iter().map(|tap| tap * tap).sum::<f64>();
        return Box::new(move |count| match variance > 0.0 {
            true => f64::from(count != 0.0) * normal(count - mean, variance),
            false => f64::from(count == 0.0),
        });
    }
    for tap in taps.iter().filter(|_| link.counts() == Counts::Binomial) {
        for _ in 0..molecules {
            let fewer = [0.0].iter().chain(&pmf);
            pmf = pmf
                .iter()
                .zip(fewer)
                .map(|(same, fewer)| same * (1.0 - tap) + fewer * tap)
                .collect();
        }
    }
    Box::new(move |count| match noise > 0.0 {
        true => (0..)
            .zip(&pmf)
            .map(|(whole, share)| share * normal(count - f64::from(whole), noise))
            .sum(),
        false => pmf.get(count as usize).copied().unwrap_or(0.0),
    })
}

/// In bits a slot, for the words of the link's code, which remembers `order` bits.
pub fn information(link: &Link, order: usize, prior: Prior, slots: usize) -> Measured {
    let (channel, words) = (link.channel_used(), link.code().words().unwrap().collect::<Vec<_>>());
    let precursors = channel.precursors().unwrap();
    let taps: Vec<_> = precursors.iter().rev().copied().chain(channel.taps().unwrap()).collect();
    let (lead, length) = (precursors.len(), link.code().length());
    let reached =
        |pattern: usize| taps.iter().enumerate().filter(move |(lag, _)| pattern >> lag & 1 == 1);
    let laws = (0..1 << taps.len())
        .map(|pattern| law(link, &reached(pattern).map(|it| *it.1).collect::<Vec<_>>()));
    let laws: Vec<_> = laws.collect();
    let states = 1 << order.max(taps.len() - 1);
    let priors: Vec<_> = (0..states).map(prior).collect();
    let after =
        |state: usize, word: &[u8]| word.iter().fold(state, |all, &bit| 2 * all + usize::from(bit));

    let (mut random, mut state, mut sent) = (Xoshiro256PlusPlus::seed_from_u64(5), 0, Vec::new());
    for _ in 0..slots / length + lead {
        let mut draw: f64 = random.random();
        let word = priors[state].iter().position(|share| {
            draw -= share;
            draw < 0.0
        });
        sent.push(word.unwrap());
        state = after(state, &words[word.unwrap()]) % states;
    }
    let bits: Vec<_> = sent.iter().flat_map(|&word| words[word].clone()).collect();
    let counts = link.transmit(&bits, 1).unwrap();

    let (mut weights, mut state, mut terms) = (vec![0.0; states], 0, Vec::new());
    weights[0] = 1.0;
    for (index, &word) in sent[..slots / length].iter().enumerate() {
        // Without refresh, a count is taken once the last bit that reaches it is sent.
        let count =
            |at: usize| (index * length + at).checked_sub(if link.refresh() { 0 } else { lead });
        let tables = (0..length).map(|at| {
            laws.iter()
                .map(|law| count(at).map_or(1.0, |slot| law(counts[slot])))
                .collect::<Vec<_>>()
        });
        let tables: Vec<_> = tables.collect();
        let likelihood = |state: usize, word: &[u8]| -> f64 {
            let all = if link.refresh() { after(0, word) << lead } else { after(state, word) };
            (0..length).map(|at| tables[at][(all >> (length - 1 - at)) % laws.len()]).product()
        };
        let mut next = vec![0.0; states];
        for (from, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            for (word, share) in words.iter().zip(&priors[from]) {
                next[after(from, word) % states] += weight * share * likelihood(from, word);
            }
        }
        let total: f64 = next.iter().sum();
        terms.push((likelihood(state, &words[word]) / total).log2() / length as f64);
        weights = next.iter().map(|weight| weight / total).collect();
        state = after(state, &words[word]) % states;
    }
    let mean = |terms: &[f64]| terms.iter().sum::<f64>() / terms.len() as f64;
    let batches: Vec<_> = terms.chunks_exact(terms.len() / BATCHES).map(mean).collect();
    let squares: f64 = batches.iter().map(|batch| (batch - mean(&batches)).powi(2)).sum();
    Measured(mean(&batches), (squares / (BATCHES * (BATCHES - 1)) as f64).sqrt())
}
