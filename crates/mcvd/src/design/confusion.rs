//! Which messages may lie behind each received word, and the wrong bits that this costs under the
//! best decoder.

use super::word::MOST_MESSAGE_BITS;

/// The weight of a claim that the decoder must honour. It outweighs any probability.
pub(super) const BINDING: f64 = 1e30;
const END: u32 = u32::MAX;

/// A message's claim on a received word.
#[derive(Clone, Copy)]
struct Claim {
    received: u16,
    message: u8,
    link: u8,
    weight: f64,
    /// The claim before this one on the same word.
    earlier: u32,
}

/// For each message bit, the weight for a 0 and for a 1.
type Evidence = [[f64; 2]; MOST_MESSAGE_BITS];

pub(super) struct Confusion {
    message_bits: usize,
    claims: Vec<Claim>,
    /// The latest claim on each received word.
    latest: Vec<u32>,
    /// The received words that more than one message claims.
    contested: Vec<u16>,
    is_contested: Vec<bool>,
}

impl Confusion {
    pub fn new(length: usize, message_bits: usize) -> Self {
        Self {
            message_bits,
            claims: Vec::new(),
            latest: vec![END; 1 << length],
            contested: Vec::new(),
            is_contested: vec![false; 1 << length],
        }
    }

    pub fn clear(&mut self) {
        self.claims.drain(..).for_each(|claim| self.latest[usize::from(claim.received)] = END);
        self.contested.drain(..).for_each(|word| self.is_contested[usize::from(word)] = false);
    }

    #[inline]
    pub fn claim(&mut self, received: u16, message: usize, link: usize, weight: f64) {
        let (at, message, link) = (usize::from(received), message as u8, link as u8);
        let earlier = std::mem::replace(&mut self.latest[at], self.claims.len() as u32);
        if earlier != END
            && self.claims[earlier as usize].message != message
            && !self.is_contested[at]
        {
            self.is_contested[at] = true;
            self.contested.push(received);
        }
        self.claims.push(Claim { received, message, link, weight, earlier });
    }

    /// Lets two messages trade their words.
    pub fn trade(&mut self, first: usize, second: usize) {
        for claim in &mut self.claims {
            if [first, second].contains(&claim.message.into()) {
                claim.message ^= (first ^ second) as u8;
            }
        }
    }

    fn claims_on(&self, received: u16) -> impl Iterator<Item = &Claim> {
        let latest = self.claims.get(self.latest[usize::from(received)] as usize);
        std::iter::successors(latest, |claim| self.claims.get(claim.earlier as usize))
    }

    #[inline]
    fn weigh(&self, evidence: &mut Evidence, message: u8, weight: f64) {
        for (bit, sides) in evidence[..self.message_bits].iter_mut().enumerate() {
            sides[usize::from(message >> bit & 1)] += weight;
        }
    }

    #[inline]
    fn evidence(&self, received: u16, without: Option<usize>) -> Evidence {
        let mut evidence = Evidence::default();
        for claim in self.claims_on(received).filter(|claim| without != Some(claim.message.into()))
        {
            self.weigh(&mut evidence, claim.message, claim.weight);
        }
        evidence
    }

    fn loss(&self, evidence: &Evidence) -> f64 {
        evidence[..self.message_bits].iter().map(|[zero, one]| zero.min(*one)).sum()
    }

    /// Adds up the wrong bits on each link, under the one decoder that is best for their sum.
    pub fn losses(&self, by_link: &mut [f64]) {
        for &received in &self.contested {
            let evidence = self.evidence(received, None);
            if let [only] = by_link {
                *only += self.loss(&evidence);
                continue;
            }
            let bits = evidence[..self.message_bits].iter().enumerate();
            let decoded: u8 = bits.map(|(bit, [zero, one])| u8::from(one > zero) << bit).sum();
            for claim in self.claims_on(received) {
                let wrong = (claim.message ^ decoded).count_ones();
                by_link[usize::from(claim.link)] += claim.weight * f64::from(wrong);
            }
        }
    }

    /// The wrong bits on all links, if a message were never sent.
    pub fn loss_without(&self, message: usize) -> f64 {
        self.contested
            .iter()
            .map(|&received| self.loss(&self.evidence(received, Some(message))))
            .sum()
    }

    /// What a new claim would add to [`Self::loss_without`] its message.
    #[inline]
    pub fn added_loss(&self, received: u16, message: usize, weight: f64) -> f64 {
        if self.latest[usize::from(received)] == END {
            return 0.0;
        }
        let mut evidence = self.evidence(received, Some(message));
        let before = self.loss(&evidence);
        self.weigh(&mut evidence, message as u8, weight);
        self.loss(&evidence) - before
    }
}
