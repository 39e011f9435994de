//! The reference sampler: a draw for every release and tap, and no tables or short cuts. It shares
//! only the codes and the taps with the library.

use mcvd::{Channel, Code, Counts, Decoder, Link, Receiver, Tail, Threshold};
use rand::{RngExt, SeedableRng};
use rand_distr::{Binomial, Distribution, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::plain_soft;
use crate::setup::Measured;

const BATCHES: usize = 50;

/// The mean that every slot gets besides the releases in reach.
pub fn stray(link: &Link, channel: &Channel) -> f64 {
    let shortening =
        if channel.is_observed() { 1.0 } else { link.slot_used() / link.channel().slot() };
    let sent =
        link.molecules_sent() as f64 * link.code().mean_weight() / link.code().length() as f64;
    let has_tail = link.tail() == Tail::Steady && !link.refresh();
    link.background() * shortening
        + if has_tail { sent * channel.tail_share().unwrap() } else { 0.0 }
}

fn counts(link: &Link, sent: &[u8], random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let (molecules, length) = (link.molecules_sent(), link.code().length());
    let channel = link.channel().clone().with_slot(link.slot_used());
    let (precursors, stray) = (channel.precursors().unwrap(), stray(link, &channel));
    let taps: Vec<_> = precursors.iter().rev().copied().chain(channel.taps().unwrap()).collect();
    let (mut counts, mut variances) =
        (vec![stray; sent.len()], vec![link.noise_variance() + stray; sent.len()]);
    if link.counts() != Counts::Gaussian {
        counts.fill_with(|| Poisson::new(stray).map_or(0.0, |law| law.sample(random)));
        variances.fill(link.noise_variance());
    }
    for release in (0..sent.len()).filter(|&slot| sent[slot] == 1) {
        let word = release / length * length;
        let reached = if link.refresh() { word..word + length } else { 0..sent.len() };
        let (mut left, mut share_left) = (molecules, 1.0);
        let slots = (release..).map(|slot| slot.wrapping_sub(precursors.len()));
        for (slot, &tap) in slots.zip(&taps).filter(|(slot, _)| reached.contains(slot)) {
            let mean = molecules as f64 * tap;
            counts[slot] += match link.counts() {
                Counts::Binomial => Binomial::new(molecules, tap).unwrap().sample(random) as f64,
                Counts::Poisson => Poisson::new(mean).map_or(0.0, |law| law.sample(random)),
                Counts::Multinomial => {
                    let taken = Binomial::new(left, f64::min(tap / share_left, 1.0))
                        .unwrap()
                        .sample(random);
                    (left, share_left) = (left - taken, share_left - tap);
                    taken as f64
                }
                _ => {
                    variances[slot] += mean * (1.0 - tap);
                    mean
                }
            };
        }
    }
    let noisy = |(count, variance): (f64, f64)| {
        count + variance.sqrt() * random.sample::<f64, _>(StandardNormal)
    };
    counts.into_iter().zip(variances).map(noisy).collect()
}

/// The first codeword whose ones hold the most counts.
pub fn largest_sum(code: &Code, counts: &[f64]) -> Vec<u8> {
    let sum = |word: &[u8]| {
        word.iter().zip(counts).map(|(&bit, count)| f64::from(bit) * count).sum::<f64>()
    };
    code.words()
        .unwrap()
        .reduce(|best, word| if sum(&word) > sum(&best) { word } else { best })
        .unwrap()
}

fn decisions(link: &Link, word: &[f64]) -> Vec<u8> {
    let name = link.code().to_string();
    if link.decoder() == Decoder::Native
        && (name.starts_with("ppm") || name.starts_with("constant"))
    {
        return largest_sum(link.code(), word);
    }
    let (least, most) = (
        word.iter().copied().fold(f64::MAX, f64::min),
        word.iter().copied().fold(f64::MIN, f64::max),
    );
    let level = |position: usize| match (link.receiver(), link.threshold()) {
        (Receiver::Adaptive, Threshold::Fixed(fraction)) => least + fraction * (most - least),
        (_, Threshold::Fixed(level)) => *level,
        (_, Threshold::PerSlot(levels)) => levels[position],
        _ => panic!("the plain sampler needs a threshold"),
    };
    let mut bits: Vec<_> =
        (0..word.len()).map(|position| u8::from(word[position] >= level(position))).collect();
    if let (Some(numbers), Decoder::Native) =
        (link.code().to_string().strip_prefix("rlim:"), link.decoder())
    {
        let gap = numbers.split(',').next().unwrap().parse().unwrap();
        if !bits[gap..].contains(&1) {
            bits[(gap..word.len())
                .rev()
                .max_by(|&first, &second| word[first].total_cmp(&word[second]))
                .unwrap()] = 1;
        }
    }
    bits
}

/// The BER and the word error rate over about this many slots.
pub fn rates(link: &Link, slots: usize) -> [Measured; 2] {
    let (code, mut random) = (link.code(), Xoshiro256PlusPlus::seed_from_u64(7));
    let memory = link.channel().clone().with_slot(link.slot_used()).memory();
    let (batch_words, margin) = (slots / code.length() / BATCHES, memory / code.length() + 40);
    let words = BATCHES * batch_words + 2 * margin;
    let messages: Vec<_> =
        (0..words * code.message_bits()).map(|_| u8::from(random.random::<bool>())).collect();
    let counts = counts(link, &code.encode(&messages).unwrap(), &mut random);
    let decoded = match link.receiver() {
        Receiver::Feedback => plain_soft::by_feedback(link, &counts),
        Receiver::Sequence => plain_soft::by_viterbi(link, &counts),
        _ => {
            let received: Vec<_> =
                counts.chunks(code.length()).flat_map(|word| decisions(link, word)).collect();
            let (mut decoder, mut decoded) = (code.decoder(link.decoder()).unwrap(), Vec::new());
            decoder.push(&received, &mut decoded).unwrap();
            decoder.finish(&mut decoded).unwrap();
            decoded
        }
    };

    let pairs = messages.chunks(code.message_bits()).zip(decoded.chunks(code.message_bits()));
    let wrong = pairs
        .map(|(sent, got)| sent.iter().zip(got).filter(|(sent, got)| sent != got).count() as f64);
    let wrong: Vec<_> = wrong.skip(margin).take(BATCHES * batch_words).collect();
    let rate = |loss: &dyn Fn(f64) -> f64| {
        let batches = || {
            wrong.chunks(batch_words).map(|batch| {
                batch.iter().map(|&wrong| loss(wrong)).sum::<f64>() / batch_words as f64
            })
        };
        let mean = batches().sum::<f64>() / BATCHES as f64;
        Measured(
            mean,
            (batches().map(|rate| (rate - mean).powi(2)).sum::<f64>()
                / (BATCHES * (BATCHES - 1)) as f64)
                .sqrt(),
        )
    };
    [rate(&|wrong| wrong / code.message_bits() as f64), rate(&|wrong| wrong.min(1.0))]
}
