//! The reference receivers that weigh the counts: the true likelihood by convolution, every word
//! tried, and every state kept. They share only the codes and the taps with the library.

use std::collections::HashMap;

use mcvd::{Counts, Link};

use crate::plain;

pub struct Likelihood<'a> {
    link: &'a Link,
    /// With the precursors first, of which there are `lead`.
    pub taps: Vec<f64>,
    pub lead: usize,
    stray: f64,
    /// The probabilities of the whole counts, by the lags that carry a release.
    known: HashMap<Vec<usize>, Vec<f64>>,
}

impl<'a> Likelihood<'a> {
    pub fn new(link: &'a Link) -> Self {
        let mut channel = link.channel().clone().with_slot(link.slot_used());
        if let Some(distance) = link.assume_distance() {
            channel = channel.with_distance(distance);
        }
        let precursors = channel.precursors().unwrap();
        let taps = precursors.iter().rev().copied().chain(channel.taps().unwrap()).collect();
        Self {
            link,
            taps,
            lead: precursors.len(),
            stray: plain::stray(link, &channel),
            known: HashMap::new(),
        }
    }

    /// −ln of the density of a count, in the last slot of `sent`.
    pub fn metric(&mut self, sent: &[u8], count: f64) -> f64 {
        let Self { link, taps, stray, known, .. } = self;
        let (molecules, noise) = (link.molecules_sent() as f64, link.noise_variance());
        let lags = (0..taps.len().min(sent.len())).filter(|lag| sent[sent.len() - 1 - lag] == 1);
        let lags: Vec<_> = lags.collect();
        let sum = |term: fn(f64) -> f64| lags.iter().map(|&lag| molecules * term(taps[lag])).sum();
        let (mean, variance): (f64, f64) = (sum(|tap| tap), sum(|tap| tap * (1.0 - tap)));
        let (mean, variance) = (mean + *stray, variance + *stray);
        // Beyond a few hundred molecules a count is as good as normal.
        if link.counts() == Counts::Gaussian || molecules > 2000.0 {
            let variance = (variance + noise).max(1e-9);
            return 0.5 * ((count - mean).powi(2) / variance + variance.ln());
        }
        let probabilities = known.entry(lags).or_insert_with_key(|lags| {
            let mut sum = vec![0.0; (mean + 12.0 * mean.sqrt() + 40.0) as usize];
            sum[0] = (-*stray).exp();
            (1..sum.len()).for_each(|n| sum[n] = sum[n - 1] * *stray / n as f64);
            for tap in lags.iter().map(|&lag| taps[lag]) {
                let (mut own, ratio): (_, &dyn Fn(f64) -> f64) = match link.counts() {
                    Counts::Poisson => (vec![(-molecules * tap).exp()], &|_| molecules * tap),
                    _ => (vec![(1.0 - tap).powf(molecules)], &|n| {
                        (molecules - n) * tap / (1.0 - tap)
                    }),
                };
                (1..sum.len())
                    .for_each(|n| own.push(own[n - 1] * ratio(n as f64 - 1.0) / n as f64));
                sum = (0..sum.len()).map(|n| (0..=n).map(|k| sum[k] * own[n - k]).sum()).collect();
            }
            sum
        });
        let reach = 12.0 * noise.sqrt() + if noise > 0.0 { 1.0 } else { 0.0 };
        let near = ((count - reach).ceil() as usize..=(count + reach) as usize).map(|whole| {
            let blur = (-0.5 * (count - whole as f64).powi(2) / noise.max(1e-300)).exp();
            probabilities.get(whole).unwrap_or(&0.0) * blur
        });
        -(near.sum::<f64>() + 1e-300).ln()
    }

    /// Of a word's counts, after the `past` sent bits and before `ahead` zeros.
    fn of_word(&mut self, past: &[u8], word: &[u8], counts: &[f64], ahead: usize) -> f64 {
        let past = if self.link.refresh() { &[] } else { past };
        let sent =
            [&past[past.len().saturating_sub(self.taps.len())..], word, &vec![0; ahead]].concat();
        let first = sent.len() - word.len();
        (0..word.len()).map(|slot| self.metric(&sent[..=first + slot], counts[slot])).sum()
    }
}

fn bits_of(value: usize, bits: usize) -> Vec<u8> {
    (0..bits).rev().map(|bit| (value >> bit & 1) as u8).collect()
}

/// The messages of a block code, each the likeliest given those decided before it. Precursors of
/// the next word are left out, which is right only under refresh.
pub fn by_feedback(link: &Link, counts: &[f64]) -> Vec<u8> {
    let (code, mut likelihood) = (link.code(), Likelihood::new(link));
    let words: Vec<_> = code.words().unwrap().collect();
    let (mut sent, mut messages) = (Vec::new(), Vec::new());
    for counts in counts.chunks(code.length()) {
        let metrics: Vec<_> = words
            .iter()
            .map(|word| likelihood.of_word(&sent, word, counts, likelihood.lead))
            .collect();
        let best = (0..words.len()).min_by(|&one, &other| metrics[one].total_cmp(&metrics[other]));
        sent.extend(&words[best.unwrap()]);
        messages.extend(bits_of(best.unwrap(), code.message_bits()));
    }
    messages
}

/// The likeliest messages. A state is as many past messages as can reach a word, and two more for
/// a code with state, whose encoder must remember no more than that.
pub fn by_viterbi(link: &Link, counts: &[f64]) -> Vec<u8> {
    let (code, mut likelihood) = (link.code(), Likelihood::new(link));
    let (length, bits) = (code.length(), code.message_bits());
    let remembered =
        (likelihood.taps.len() - 1).div_ceil(length) + 2 * usize::from(code.has_state());
    let states = 1 << (remembered * bits);
    // A branch is a state, then a message.
    let sent = |branch| code.encode(&bits_of(branch, (remembered + 1) * bits)).unwrap();
    let branches: Vec<_> = (0..states << bits).map(sent).collect();
    let (mut metrics, mut choices) = (vec![0.0; states], Vec::new());
    // The search runs on the clock of the arrivals, and its first few counts are made up.
    let shifted = [&counts[..likelihood.lead], &counts[..counts.len() - likelihood.lead]].concat();
    for counts in shifted.chunks(length) {
        let mut best = vec![(f64::INFINITY, 0); states];
        for (branch, sent) in branches.iter().enumerate() {
            let (past, word) = sent.split_at(sent.len() - length);
            let metric = metrics[branch >> bits] + likelihood.of_word(past, word, counts, 0);
            if metric < best[branch % states].0 {
                best[branch % states] = (metric, branch);
            }
        }
        let chosen: Vec<_>;
        (metrics, chosen) = best.into_iter().unzip();
        choices.push(chosen);
    }
    let mut state =
        (0..states).min_by(|&one, &other| metrics[one].total_cmp(&metrics[other])).unwrap();
    let mut messages = Vec::new();
    for chosen in choices.iter().rev() {
        messages.push(bits_of(chosen[state], bits));
        state = chosen[state] >> bits;
    }
    messages.into_iter().rev().flatten().collect()
}
