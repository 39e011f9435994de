//! What it costs to draw one slot, in processor cycles.

use fearless_simd::Level;

use crate::bits::Bits;
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::channel::screen::Screen;
use crate::code::encoder::RunEncoder;
use crate::key::Key;
use crate::link::system::System;
use crate::random::Random;
use crate::receiver::Transmission;

/// The most slots, and the most work, of a trial of the screen.
const TRIAL_SLOTS: f64 = 8192.0;
const TRIAL_WORK: f64 = 4e6;

/// The work to draw the count of one slot.
pub(crate) fn count_work(arrivals: &Arrivals) -> f64 {
    let (taps, molecules) = (arrivals.taps.len() as f64, arrivals.molecules);
    let means = || arrivals.moments().map(|[mean, _]| mean);
    match arrivals.counts {
        Counts::Gaussian => 12.0 + 1.5 * taps.log2(),
        Counts::Multinomial if molecules <= 100_000 => {
            6.0 + means().map(|mean| 1.5 * mean.min(2.0 + 0.02 * mean)).sum::<f64>()
        }
        // Tables for the near taps, and about a hit for each root of a molecule of the far ones.
        _ if molecules <= 100_000 => {
            let far = means().skip(72).sum::<f64>();
            8.0 + 0.1 * (molecules as f64).sqrt() + 5.0 * far.sqrt() + 0.1 * far
        }
        _ => 10.0 + means().map(|mean| 100.0 * mean.min(1.0)).sum::<f64>(),
    }
}

/// The work to screen one slot. It depends on how many slots need a test, which a trial tells whose
/// seed is always the same.
pub(super) fn screen_work(screen: &Screen, system: &System, encoder: &RunEncoder) -> f64 {
    let (arrivals, layout) = (&system.arrivals, system.layout);
    let count_work = count_work(arrivals);
    let test_work =
        if arrivals.counts == Counts::Gaussian { 70.0 } else { 110.0 + 3.0 * count_work };
    let words = TRIAL_SLOTS.min(TRIAL_WORK / test_work) as usize / layout.stride;
    if words == 0 {
        return 0.2 * count_work;
    }
    let words = system.filling_words()..system.filling_words() + words;
    let (mut random, sent_words) =
        (Random::new(Key::new(0), Level::new()), words.end + system.words_ahead());
    let [mut truth, mut delayed] = <[Transmission; 2]>::default();
    random.fill_bits(&mut truth.messages, sent_words * layout.message_bits);
    truth.sent.reset(layout.origin);
    encoder.encode(0, &truth.messages, 0..sent_words, &mut truth.sent);
    let bits = [&truth.sent, &delayed.delay(&truth, arrivals.lead).sent];
    let slots = layout.slot(words.start) + arrivals.lead..layout.slot(words.end) + arrivals.lead;
    let tested = screen.draw(bits, slots.clone(), &mut random, &mut Bits::default());
    1.0 + 0.05 * count_work + test_work * tested as f64 / slots.len() as f64
}
