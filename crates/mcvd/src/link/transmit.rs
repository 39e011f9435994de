//! Given bits sent through a link's channel.

use super::Link;
use super::physical::PhysicalLink;
use crate::bits::{Bits, pieces};
use crate::channel::counter::Counter;
use crate::error::{Result, refuse, require};
use crate::halt::to_the_end;
use crate::limits::TRANSMITTED_SLOTS;
use crate::random::Random;
use crate::simd;

impl Link {
    /// Sends whole words, first-sent first, into an empty channel, and gives the count in each of
    /// their slots, noise included. They need not be words of the code.
    ///
    /// The same bits and seed give the same counts. Other bits or another seed give independent
    /// ones.
    ///
    /// ```
    /// let link = mcvd::Link::builder("ckm:3,4".parse()?).build()?;
    /// let counts = link.transmit(&link.code().encode(&[0, 1, 1])?, 1)?;
    /// assert!(counts[0] == 0.0 && counts[1] > 30.0);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn transmit(&self, words: &[u8], seed: u64) -> Result<Vec<f64>> {
        let (code, slots) = (self.code(), words.len());
        require!(
            slots <= TRANSMITTED_SLOTS,
            "{slots} bits were given; the limit for one transmission is {TRANSMITTED_SLOTS}"
        );
        require!(
            slots % code.length() == 0,
            "the input ends inside a word: it has {slots} bits, and a word of {code} has {}",
            code.length()
        );
        if let Some((place, value)) = (1..).zip(words).find(|&(_, &bit)| bit > 1) {
            refuse!("the value {value} at position {place} is no bit; bits are 0 and 1");
        }
        let system = PhysicalLink::of(self)?.actual;
        let layout = system.layout;
        let mut sent = Bits::zeros(layout.origin);
        for (index, word) in words.chunks(layout.length).enumerate() {
            word.iter().for_each(|&bit| sent.push(bit.into(), 1));
            sent.resize(layout.slot(index + 1));
        }
        let sent_pieces = pieces(sent.len()).map(|(at, width)| sent.get(at, width));
        let digest = system.digest(seed).with(slots as u64);
        let key = sent_pieces.fold(digest, |digest, piece| digest.with(piece)).key();
        let (mut random, mut frames) = (Random::new(key, simd::level()?), Vec::new());
        let counter = Counter::new(&system.arrivals);
        let slots = layout.origin..sent.len();
        sent.resize(slots.end + system.arrivals.lead);
        to_the_end(|proceed| counter.draw(&sent, slots, &mut random, &mut frames, proceed));
        if layout.stride == layout.length {
            return Ok(frames);
        }
        Ok(frames
            .chunks(layout.stride)
            .flat_map(|frame| &frame[..layout.length])
            .copied()
            .collect())
    }
}
