//! A code and a receiver of your own, compared with built-in ones: `cargo run --release --example plug_in`.

use mcvd::{Code, CustomReceiver, Estimate, Estimator, Link, Receiver};

/// Pulse-position modulation: two bits say which of four slots gets the release.
fn pulse_position() -> mcvd::Result<Code> {
    let words: Vec<Vec<u8>> =
        (0..4).map(|pulse| (0..4).map(|slot| u8::from(slot == pulse)).collect()).collect();
    // Without a decoder of its own, a code decodes to the nearest word. Interference comes after a
    // pulse, so the first 1 is the better guess.
    let first_one = |received: &[u8]| received.iter().position(|&bit| bit == 1).unwrap_or(0);
    Code::from_words("pulse position", &words)?.with_decoder("pulse position, first one", first_one)
}

/// Picks the slot with the largest count, less a share of the count before it.
struct SteepestRise;

impl CustomReceiver for SteepestRise {
    fn receive(&self, counts: &[f64], messages: &mut [u8]) {
        let rise = |slot: usize| counts[slot] - 0.3 * counts[slot - 1];
        for (word, message) in messages.chunks_mut(2).enumerate().skip(1) {
            let slots = 4 * word..4 * word + 4;
            let pulse =
                slots.max_by(|&first, &second| rise(first).total_cmp(&rise(second))).unwrap_or(0)
                    % 4;
            message.copy_from_slice(&[pulse as u8 / 2, pulse as u8 % 2]);
        }
    }

    /// The first word of a batch has no count before it.
    fn context(&self) -> usize {
        1
    }
}

fn main() -> mcvd::Result<()> {
    let (estimator, link) = (Estimator::default(), Link::builder(pulse_position()?).molecules(50));
    let show = |name: &str, found: Estimate| {
        println!(
            "{name:<14} BER from {:.2e} to {:.2e} ({})",
            found.ber_low(),
            found.ber_high(),
            found.method()
        );
    };
    show("threshold", estimator.estimate(&link.clone().build()?)?);
    show("steepest rise", estimator.estimate_with(&link.clone().build()?, SteepestRise)?);
    show("feedback", estimator.estimate(&link.receiver(Receiver::Feedback).build()?)?);
    Ok(())
}
