//! A stream of given bits sent through a link's channel, a block at a time.

use super::Link;
use super::physical::PhysicalLink;
use super::system::System;
use crate::bits::Bits;
use crate::channel::Counts;
use crate::channel::arrivals::Arrivals;
use crate::channel::counter::Counter;
use crate::code::stream::Units;
use crate::error::Result;
use crate::halt::to_the_end;
use crate::random::Random;
use crate::simd;

/// Slots that are drawn at once, at least.
const BLOCK: usize = 1 << 16;

/// Turns sent bits into counts. [`Link::transmitter`] makes one.
pub struct StreamTransmitter {
    words: Units,
    channel: Blocks,
}

/// Each block draws the slots that its bits start in. Slot t of the receiver is slot t + lead of
/// those.
struct Blocks {
    system: System,
    /// Multinomial releases are split apart, since a split reaches into later blocks. The counter
    /// then draws only the background and the noise.
    splitter: Option<Counter>,
    counter: Counter,
    random: Random,
    /// The bits that still reach the open block, then its own.
    sent: Bits,
    /// What earlier splits have put into the coming slots.
    spilt: Vec<f64>,
    /// Slots drawn so far.
    drawn: u64,
}

impl Link {
    /// A way to send whole words, first-sent first, into an empty channel, however many they are.
    /// They need not be words of the code. The counts depend on the bits and the seed, and not on
    /// how the stream is cut into pieces.
    ///
    /// ```
    /// let link = mcvd::Link::builder("ckm:3,4".parse()?).build()?;
    /// let (mut transmitter, mut counts) = (link.transmitter(1)?, Vec::new());
    /// transmitter.push(&link.code().encode(&[0, 1, 1])?, &mut counts)?;
    /// transmitter.finish(&mut counts)?;
    /// assert!(counts.len() == 8 && counts[0] == 0.0 && counts[1] > 30.0);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn transmitter(&self, seed: u64) -> Result<StreamTransmitter> {
        let system = PhysicalLink::of(self)?.actual;
        let mut whole = Arrivals { lead: 0, ..system.arrivals.clone() };
        let splitter = (whole.counts == Counts::Multinomial).then(|| {
            let releases = Arrivals { background: 0.0, noise_variance: 0.0, ..whole.clone() };
            (whole.counts, whole.taps) = (Counts::Poisson, vec![0.0]);
            Counter::new(&releases)
        });
        let channel = Blocks {
            splitter,
            counter: Counter::new(&whole),
            random: Random::new(system.digest(seed).with_text("stream").key(), simd::level()?),
            sent: Bits::zeros(system.layout.origin),
            spilt: Vec::new(),
            drawn: 0,
            system,
        };
        let words = Units::new("word", self.code().to_string().into(), self.code().length());
        Ok(StreamTransmitter { words, channel })
    }
}

impl StreamTransmitter {
    /// Takes any number of bits. Each gets one count, noise included, now or in a later call.
    pub fn push(&mut self, bits: &[u8], counts: &mut Vec<f64>) -> Result<()> {
        let channel = &mut self.channel;
        let layout = channel.system.layout;
        self.words.push(bits, |_, word| {
            let end = channel.sent.len() + layout.stride;
            channel.sent.append(word, 0, layout.length);
            channel.sent.resize(end);
            if end - layout.origin >= BLOCK.max(layout.origin) {
                channel.draw(counts);
            }
        })
    }

    /// Ends the stream, which must not stop inside a word, and appends the counts still held.
    pub fn finish(mut self, counts: &mut Vec<f64>) -> Result<()> {
        self.words.finish()?;
        let channel = &mut self.channel;
        channel.sent.resize(channel.sent.len() + channel.system.arrivals.lead);
        channel.draw(counts);
        Ok(())
    }
}

impl Blocks {
    fn draw(&mut self, counts: &mut Vec<f64>) {
        let System { arrivals, layout, .. } = &self.system;
        let (slots, random) = (layout.origin..self.sent.len(), &mut self.random);
        let (mut block, mut split) = (Vec::new(), Vec::new());
        to_the_end(|go_on| self.counter.draw(&self.sent, slots.clone(), random, &mut block, go_on));
        if let Some(splitter) = &self.splitter {
            let mut own = Bits::zeros(layout.origin);
            own.append(&self.sent, layout.origin, slots.len());
            own.resize(slots.end + arrivals.taps.len());
            let reached = layout.origin..own.len();
            to_the_end(|go_on| splitter.draw(&own, reached, random, &mut split, go_on));
            split.iter_mut().zip(&self.spilt).for_each(|(count, spilt)| *count += spilt);
            block.iter_mut().zip(&split).for_each(|(count, split)| *count += split);
            self.spilt = split.split_off(slots.len());
        }
        let is_heard = |slot: &u64| {
            let heard = slot.checked_sub(arrivals.lead as u64);
            heard.is_some_and(|slot| slot % (layout.stride as u64) < layout.length as u64)
        };
        counts.extend((self.drawn..).zip(block).filter(|(slot, _)| is_heard(slot)).map(|it| it.1));
        self.drawn += slots.len() as u64;
        self.sent = self.sent.last(layout.origin);
    }
}
