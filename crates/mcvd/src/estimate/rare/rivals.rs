//! The proposal for receivers that weigh whole words: push the counts towards a rival sequence.
//!
//! The rivals are the sequences nearest to the sent one that differ in the first word. Each gets
//! the push that takes the counts, at least cost, to where the receiver scores both alike. A trial
//! picks one push, and is weighed against the mixture of them all.

use super::proposal::Proposal;
use super::tails::{exponent, log_sum, log_tail_of, rough_log};
use super::window::{Push, PushedChannel, Window};
use crate::random::Random;
use crate::receiver::search::{Beam, Search};
use crate::receiver::{Layout, Transmission};

/// Rivals behind the risk of a particle, and in the mixture of a trial.
const RIVALS: [usize; 2] = [6, 32];
/// In units of squared distance: a rival this far behind the nearest is e^-20 times as likely.
const MARGIN: f64 = 80.0;
/// The share of trials that pick among the rivals evenly, and the share that are not pushed at all.
/// They bound the weights where the rough chances are wrong.
const EVEN_SHARE: f64 = 0.15;
const PLAIN_SHARE: f64 = 0.05;

pub(super) struct Rivals<'a> {
    pub channel: &'a PushedChannel<'a>,
    pub layout: Layout,
    pub search: &'a Search,
}

/// One slot's part in the contest: the truth's score less the rival's is Σ square·y² + 2·linear·y
/// + constant, and the rival wins when that is positive.
struct Term {
    slot: usize,
    moments: [f64; 2],
    square: f64,
    linear: f64,
    constant: f64,
    /// The variance that turns a tilt into a shift of the count.
    compliance: f64,
}

impl Term {
    /// The shift of the count under the tilt exp(λ · contest), and the factor on its variance.
    /// Counts are measured from their true mean.
    fn tilted(&self, lambda: f64) -> (f64, f64) {
        let stretch = 1.0 / (1.0 - 2.0 * lambda * self.compliance * self.square);
        (2.0 * lambda * self.compliance * self.linear * stretch, stretch)
    }
}

/// A rival's rough log chance to win, and where it takes the count of each slot.
struct Contest {
    log_chance: f64,
    terms: Vec<Term>,
    lambda: f64,
}

impl Rivals<'_> {
    fn contests(
        &self,
        truth: &Transmission,
        focus: usize,
        rivals: usize,
        random: &Random,
    ) -> Vec<Contest> {
        let Layout { length, message_bits, stride, .. } = self.layout;
        let slots = self.layout.slots(&(focus..focus + self.horizon() + 1));
        let moments: Vec<_> =
            slots.clone().map(|slot| self.channel.moments(&truth.sent, slot)).collect();
        let believed: Vec<_> =
            slots.clone().map(|slot| self.search.expects(&truth.sent, slot)).collect();
        let (means, variances): (Vec<_>, Vec<_>) =
            moments.iter().map(|&[mean, variance]| (mean, variance)).unzip();
        let barred = Some(truth.messages.get(focus * message_bits, message_bits));
        let beam = Beam { survivors: rivals, margin: MARGIN, merges: false, barred };
        let contest = |messages: Vec<u64>| {
            let rival = self.search.sent_instead(truth, focus, &messages);
            let term = |(offset, slot): (usize, usize)| {
                let [mean, variance] = moments[offset];
                let [[own, own_variance], [other, other_variance]] =
                    [believed[offset], self.search.expects(&rival, slot)]
                        .map(|[at, variance]| [at - mean, variance]);
                Term {
                    slot,
                    moments: moments[offset],
                    square: 1.0 / own_variance - 1.0 / other_variance,
                    linear: other / other_variance - own / own_variance,
                    constant: own * own / own_variance - other * other / other_variance
                        + rough_log(own_variance / other_variance),
                    compliance: variance,
                }
            };
            let terms =
                slots.clone().enumerate().filter(|(offset, _)| offset % stride < length).map(term);
            self.settle(terms.filter(|term| term.square != 0.0 || term.linear != 0.0).collect())
        };
        self.search
            .rank(random.level(), beam, truth, focus, &means, &variances)
            .into_iter()
            .map(contest)
            .collect()
    }

    /// Finds the tilt under which the contest is even.
    fn settle(&self, mut terms: Vec<Term>) -> Contest {
        let gaussian = self.channel.is_gaussian();
        let mut lambda = self.even_tilt(&terms);
        // A whole count yields more easily upwards, and less easily downwards, than a normal one.
        for _ in 0..if gaussian { 0 } else { 3 } {
            for term in terms.iter_mut().filter(|term| term.moments[1] > 0.0) {
                let [mean, variance] = term.moments;
                let ratio = (1.0 + term.tilted(lambda).0 / (mean + self.channel.noise_variance()))
                    .clamp(0.01, 1e4);
                let logarithmic_mean = (4.0 * ratio.sqrt() + ratio + 1.0) / 6.0;
                term.compliance = (term.compliance * variance * logarithmic_mean).sqrt();
            }
            lambda = self.even_tilt(&terms);
        }
        let cost = |term: &Term| {
            let (shift, stretch) = term.tilted(lambda);
            let widening = if gaussian { 0.5 * (stretch - 1.0 - rough_log(stretch)) } else { 0.0 };
            exponent(self.channel, term.moments, term.moments[0] + shift) + widening
        };
        let cost: f64 = terms.iter().filter(|term| term.moments[1] > 0.0).map(cost).sum();
        // Counts that cannot vary settle the contest as they are.
        let fixed = terms.iter().all(|term| term.moments[1] <= 0.0);
        let lost = fixed && terms.iter().map(|term| term.constant).sum::<f64>() < 0.0;
        Contest {
            log_chance: log_tail_of(if lost { 1e200 } else { cost.clamp(0.0, 1e200) }),
            terms,
            lambda,
        }
    }

    /// Newton's method within a bracket: the mean of the contest rises with λ.
    fn even_tilt(&self, terms: &[Term]) -> f64 {
        let widens = f64::from(u8::from(self.channel.is_gaussian()));
        let steepest =
            terms.iter().map(|term| 2.0 * term.compliance * term.square).fold(0.25, f64::max);
        let (mut lambda, mut below, mut above) = (0.0, 0.0, 1.0 / steepest);
        for _ in 0..30 {
            let (mut mean, mut slope) = (0.0, 0.0);
            for term in terms {
                let (shift, stretch) = term.tilted(lambda);
                let (variance, gradient) =
                    (term.compliance * stretch, term.square * shift + term.linear);
                mean += (gradient + term.linear) * shift
                    + term.constant
                    + widens * term.square * variance;
                slope += 4.0 * variance * gradient * gradient
                    + 2.0 * widens * (term.square * variance).powi(2);
            }
            if mean * mean < 0.01 * slope || (lambda == 0.0 && mean > 0.0) {
                break;
            }
            *(if mean < 0.0 { &mut below } else { &mut above }) = lambda;
            let newton = lambda - mean / slope;
            lambda = if below < newton && newton < above { newton } else { 0.5 * (below + above) };
        }
        lambda
    }

    fn pushes(&self, contest: &Contest) -> Vec<Push> {
        let push = |term: &Term| {
            let (shift, stretch) = term.tilted(contest.lambda);
            match self.channel.is_gaussian() {
                true => Push { slot: term.slot, theta: shift / term.compliance, stretch },
                false => Push {
                    slot: term.slot,
                    theta: (shift / term.compliance).clamp(-8.0, 8.0),
                    stretch: 1.0,
                },
            }
        };
        contest.terms.iter().filter(|term| term.moments[1] > 0.0).map(push).collect()
    }
}

impl Proposal for Rivals<'_> {
    type Plan = ();
    type Scratch = ();

    fn horizon(&self) -> usize {
        self.search.merging_words()
    }

    fn work(&self) -> f64 {
        let slots = self.layout.length * (self.horizon() + 1);
        (slots * (RIVALS[0] * 400 + self.search.effort())) as f64
    }

    fn assess(
        &self,
        truth: &Transmission,
        focus: usize,
        _: Option<&()>,
        random: &mut Random,
        (): &mut (),
        (): &mut (),
    ) -> f64 {
        let contests = self.contests(truth, focus, RIVALS[0], random);
        log_sum(contests.iter().map(|contest| contest.log_chance)).min(0.0)
    }

    fn log_chance_of((): &()) -> f64 {
        0.0
    }

    fn draw(
        &self,
        truth: &Transmission,
        focus: usize,
        (): &(),
        end: usize,
        window: &mut Window,
        random: &mut Random,
    ) -> f64 {
        let contests = self.contests(truth, focus, RIVALS[1], random);
        let log_total = log_sum(contests.iter().map(|contest| contest.log_chance));
        let share = |contest: &Contest| {
            let likely = libm::exp(contest.log_chance - log_total);
            (1.0 - EVEN_SHARE - PLAIN_SHARE) * likely + EVEN_SHARE / contests.len() as f64
        };
        let mut mixture: Vec<_> =
            contests.iter().map(|contest| (share(contest), self.pushes(contest))).collect();
        mixture.push((1.0 - mixture.iter().map(|(share, _)| share).sum::<f64>(), Vec::new()));
        let mut ahead = random.uniform();
        let reached = |(share, _): &&(f64, Vec<Push>)| {
            ahead -= share;
            ahead <= 0.0
        };
        let pushes = mixture.iter().find(reached).map_or(&[][..], |(_, pushes)| pushes);
        self.channel.extend(window, &truth.sent, end, pushes, random);
        let log_ratio = |(share, pushes): &(f64, Vec<Push>)| {
            libm::log(*share) + self.channel.log_ratio(window, &truth.sent, pushes)
        };
        -log_sum(mixture.iter().map(log_ratio).collect::<Vec<_>>().into_iter())
    }
}
