//! The reference turbo equaliser: the whole stream at once, every state of the channel, the true
//! likelihood, and log-likelihood ratios in double precision.

use mcvd::Link;

use crate::plain_soft::Likelihood;

/// The posterior ln P(1)/P(0) of each of some `labels` of a register's content, whose newest bit is
/// lowest, at each step. The register starts as zeros.
fn posteriors(memory: usize, log_weights: &[Vec<f64>], labels: &[usize]) -> Vec<f64> {
    let states = 1 << memory;
    let sum = |one: f64, other: f64| one.max(other) + (-(one - other).abs()).exp().ln_1p();
    let never = || vec![-1e9; states];
    let mut alphas = vec![never()];
    alphas[0][0] = 0.0;
    for weights in log_weights {
        let mut next = never();
        for (branch, weight) in weights.iter().enumerate() {
            next[branch % states] =
                sum(next[branch % states], alphas[alphas.len() - 1][branch / 2] + weight);
        }
        alphas.push(next);
    }
    let (mut beta, mut ratios) = (vec![0.0; states], Vec::new());
    for (weights, alpha) in log_weights.iter().zip(&alphas).rev() {
        let (mut earlier, mut sides) = (never(), vec![[-1e9; 2]; labels.len()]);
        for (branch, weight) in weights.iter().enumerate() {
            let onward = weight + beta[branch % states];
            earlier[branch / 2] = sum(earlier[branch / 2], onward);
            for (sides, label) in sides.iter_mut().zip(labels) {
                let side = &mut sides[(branch & label).count_ones() as usize % 2];
                *side = sum(*side, alpha[branch / 2] + onward);
            }
        }
        ratios.extend(sides.iter().rev().map(|[zero, one]| one - zero));
        beta = earlier;
    }
    ratios.reverse();
    ratios
}

/// Takes the channel's ratios and its own state, and gives the code's ratios and the messages'.
type Decode<'a> = &'a mut dyn FnMut(&[f64]) -> (Vec<f64>, Vec<f64>);

fn equalise(link: &Link, counts: &[f64], decode: Decode) -> Vec<u8> {
    let (mut likelihood, length) = (Likelihood::new(link), link.code().length());
    let (memory, lead) = (likelihood.taps.len() - 1, likelihood.lead);
    assert!(lead == 0 || !link.refresh());
    let mut metrics = |slot: usize| -> Vec<f64> {
        let heard = if link.refresh() { memory.min(slot % length) } else { memory };
        let mut metric = |branch: usize| {
            let sent: Vec<_> = (0..=heard).rev().map(|lag| (branch >> lag & 1) as u8).collect();
            slot.checked_sub(lead).map_or(0.0, |slot| likelihood.metric(&sent, counts[slot]))
        };
        (0..2 << memory).map(&mut metric).collect()
    };
    let metrics: Vec<_> = (0..counts.len()).map(&mut metrics).collect();
    let (mut priors, mut messages) = (vec![0.0; counts.len()], Vec::new());
    for _ in 0..link.iterations().unwrap() {
        let weights = |(metrics, prior): (&Vec<f64>, &f64)| {
            metrics
                .iter()
                .enumerate()
                .map(|(branch, metric)| (branch % 2) as f64 * prior - metric)
                .collect()
        };
        let weights: Vec<_> = metrics.iter().zip(&priors).map(weights).collect();
        let ratios = posteriors(memory, &weights, &[1]).into_iter().zip(&priors);
        (priors, messages) =
            decode(&ratios.map(|(ratio, prior)| ratio - prior).collect::<Vec<_>>());
        priors.iter_mut().for_each(|prior| *prior = prior.clamp(-30.0, 30.0));
    }
    messages.into_iter().map(|ratio| u8::from(ratio > 0.0)).collect()
}

/// For a code whose message comes first, with so many passes over its checks in a round.
pub fn by_checks(link: &Link, counts: &[f64], passes: usize) -> Vec<u8> {
    let (code, rows) = (link.code(), link.code().sparse_checks().unwrap());
    let silent: Vec<_> = rows.iter().map(|row| vec![0.0; row.len()]).collect();
    let mut words = vec![(silent, None); counts.len() / code.length()];
    equalise(link, counts, &mut |channel| {
        let (mut priors, mut messages) = (Vec::new(), Vec::new());
        for ((sent, valid), channel) in words.iter_mut().zip(channel.chunks(code.length())) {
            let totals = |sent: &[Vec<f64>]| {
                let mut totals = channel.to_vec();
                let edges = rows.iter().flatten().zip(sent.iter().flatten());
                edges.for_each(|(&at, sent)| totals[at as usize] += sent);
                totals
            };
            for _ in 0..passes {
                let totals = totals(sent);
                let holds = |row: &Vec<u32>| {
                    row.iter().filter(|&&at| totals[at as usize] > 0.0).count() % 2 == 0
                };
                if valid.is_some() || rows.iter().all(holds) {
                    valid.get_or_insert(totals);
                    break;
                }
                for (row, sent) in rows.iter().zip(sent.iter_mut()) {
                    let told = row
                        .iter()
                        .zip(&*sent)
                        .map(|(&at, sent)| ((sent - totals[at as usize]) / 2.0).tanh());
                    let told: Vec<_> = told.collect();
                    for (own, sent) in sent.iter_mut().enumerate() {
                        let others: f64 =
                            (0..row.len()).filter(|&at| at != own).map(|at| told[at]).product();
                        *sent = -2.0 * others.clamp(-1.0 + 1e-12, 1.0 - 1e-12).atanh();
                    }
                }
            }
            let totals = valid.clone().unwrap_or_else(|| totals(sent));
            let prior = |(total, own): (&f64, &f64)| {
                if valid.is_some() { 30.0 * total.signum() } else { total - own }
            };
            priors.extend(totals.iter().zip(channel).map(prior));
            messages.extend(&totals[..code.message_bits()]);
        }
        (priors, messages)
    })
}

/// For a convolutional code with these generators, whose lowest bit takes the newest input.
pub fn by_generators(link: &Link, counts: &[f64], generators: &[usize]) -> Vec<u8> {
    let memory = generators.iter().max().unwrap().ilog2() as usize;
    equalise(link, counts, &mut |channel| {
        let weight = |word: &[f64], branch: usize| -> f64 {
            word.iter()
                .zip(generators)
                .map(|(ratio, taken)| ratio * f64::from((branch & taken).count_ones() % 2))
                .sum()
        };
        let weights = |word| (0..2 << memory).map(|branch| weight(word, branch)).collect();
        let weights: Vec<_> = channel.chunks(generators.len()).map(weights).collect();
        let ratios = posteriors(memory, &weights, generators).into_iter().zip(channel);
        (ratios.map(|(ratio, own)| ratio - own).collect(), posteriors(memory, &weights, &[1]))
    })
}
