//! The searches against plain ones with the same metric, count for count.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::channel::counter::Counter;
use crate::code::encoder::RunEncoder;
use crate::halt::to_the_end;
use crate::link::physical::PhysicalLink;
use crate::link::system::System;
use crate::random::Random;
use crate::{Channel, Counts, Delay, Link, simd};

struct Trial {
    system: System,
    truth: Transmission,
    counts: Vec<f64>,
}

impl Trial {
    /// A link with frequent errors, far from the default one.
    fn random(specs: &str, words: usize, random: &mut Random) -> Self {
        let spec = *specs.split_whitespace().collect::<Vec<_>>().choose(random).unwrap();
        let channel = Channel::default().with_memory(*[1, 3, 12, 40, 60].choose(random).unwrap());
        let channel = match random.random_range(0..4) {
            0 => channel.with_drift([30.0, 0.0, 0.0]),
            1 => channel.with_delay(Delay::Seconds(0.08)),
            _ => channel,
        };
        let link = Link::builder(spec.parse().unwrap())
            .channel(channel)
            .molecules(random.random_range(8..50))
            .counts(*Counts::ALL.choose(random).unwrap())
            .noise_variance(*[0.0, 0.0, 0.0, 0.1, 2.0].choose(random).unwrap())
            .background(*[0.0, 1.5].choose(random).unwrap())
            .refresh(random.random_range(0..4) == 0);
        let system = PhysicalLink::of(&link.build().unwrap()).unwrap().actual;
        let (layout, mut truth, mut counts) = (system.layout, Transmission::default(), Vec::new());
        random.fill_bits(&mut truth.messages, (words + 2) * layout.message_bits);
        truth.sent.reset(layout.origin);
        let encoder = RunEncoder::new(system.code.scheme(), layout.stride);
        encoder.encode(0, &truth.messages, 0..words + 2, &mut truth.sent);
        let (counter, slots) = (Counter::new(&system.arrivals), layout.slots(&(0..words)));
        to_the_end(|proceed| counter.draw(&truth.sent, slots, random, &mut counts, proceed));
        Self { system, truth, counts }
    }

    fn receiver(&self, sequence: bool, width: &str) -> SoftReceiver {
        let (System { code, arrivals, layout }, reach) =
            (&self.system, self.system.words_in_reach());
        let level = simd::capped(width).unwrap();
        to_the_end(|proceed| {
            SoftReceiver::new(code, *layout, arrivals, reach, sequence, (level, proceed))
        })
    }

    fn decided(&self, receiver: &SoftReceiver) -> Bits {
        to_the_end(|proceed| receiver.decide(&self.truth, 0, &self.counts, proceed)).0
    }
}

#[test]
fn feedback_picks_the_likeliest_word() {
    let specs =
        "uncoded repetition:20 ckm:2,3 ckm:4,5 hamming:15,11 ckm:12,13 rlim:1,6,3 rlim:2,24,12";
    let (mut random, mut wrong) = (Random::for_test(1), 0);
    for _ in 0..60 {
        let mut trial = Trial::random(specs, 12, &mut random);
        // Counts that fit no word, as after a wrong decision or under a wrong belief.
        trial.counts.iter_mut().step_by(37).for_each(|count| *count += 40.0);
        let (receiver, System { code, layout, arrivals }) =
            (trial.receiver(false, ""), &trial.system);
        let decided = trial.decided(&receiver);
        wrong += decided.distance(0, &trial.truth.sent, 0, decided.len());
        for (word, counts) in trial.counts.chunks(layout.stride).enumerate() {
            let mut own = decided.clone();
            own.resize(layout.slot(word) + layout.length);
            let slots = layout.slots(&(word..word + 1));
            let metric =
                |sent: &Bits| receiver.model.metric(sent, slots.clone(), (counts, slots.start));
            let of_message = |message| {
                let mut sent = own.clone();
                sent.resize(layout.slot(word));
                code.scheme().encode(
                    0,
                    &Bits::from_piece(message, layout.message_bits),
                    0,
                    &mut sent,
                );
                metric(&sent)
            };
            let least = (0..1 << layout.message_bits).map(of_message).fold(f64::INFINITY, f64::min);
            let chosen = metric(&own);
            assert!(
                chosen <= least + 1e-3 * (1.0 + least.abs()),
                "{code} {arrivals:?}: {chosen} {least}"
            );
        }
    }
    assert!(wrong > 100, "{wrong}");
}

#[test]
fn neither_the_short_cut_nor_the_vector_width_changes_a_decision() {
    let specs = "ckm:3,4 ckm:4,5 hamming:7,4 socc:2,1,6 isi-free:4,2,1 rlim:2,14,6 repetition:7";
    let (mut random, mut short_cuts) = (Random::for_test(2), 0);
    for sequence in [false, true].repeat(30) {
        let trial = Trial::random(specs, 150, &mut random);
        let mut receiver = trial.receiver(sequence, "");
        let decided = trial.decided(&receiver);
        for section in &mut receiver.model.sections.cycle {
            short_cuts += usize::from(std::mem::take(&mut section.has_short_cut));
        }
        for other in
            [receiver, trial.receiver(sequence, "portable"), trial.receiver(sequence, "avx2")]
        {
            assert!(trial.decided(&other).digits().eq(decided.digits()), "{}", trial.system.code);
        }
    }
    assert!(short_cuts > 10);
}
