//! Sequential Monte Carlo over the messages around one word.
//!
//! Deep errors come from a few rare patterns x of sent bits. A population is drawn from the guide's
//! law g(x) and led through the laws πⱼ ∝ g (p r / g)^βⱼ, with 0 = β₀ < … < βₙ = 1 and the risk r.
//! Stage j weights it by (p r / g)^(βⱼ − βⱼ₋₁), picks a few ancestors, and runs from each a
//! Metropolis–Hastings chain for πⱼ whose every state joins the next population. That is the
//! waste-free scheme of Dau and Chopin (arXiv 2011.02328), as the manual of BlackJAX describes it.
//!
//! The product Z of the stages' mean weights is unbiased for E[r], also jointly with the last
//! population, as long as the powers β were fixed beforehand.

use std::ops::Range;

use rand::RngExt;

use super::guide::{Guide, SeenRisk};
use super::proposal::Proposal;
use super::tails::rough_exp;
use crate::bits::{Bits, mask};
use crate::code::encoder::RunEncoder;
use crate::execution::control::Control;
use crate::link::system::System;
use crate::random::Random;
use crate::receiver::Transmission;

/// Each stage keeps this share of the population effective.
const KEPT: f64 = 0.5;
const MOST_STAGES: usize = 120;
/// A risk is divided out of the weights again. A smaller one would take their digits with it.
const LEAST_LOG_RISK: f64 = -1e6;
const CHAINS: usize = 16;
/// With more taps than this, one assessment can take milliseconds.
const LONG_MEMORY: usize = 1000;
/// Patterns that a run ends with.
pub(super) const TRIALS: usize = 48;

#[derive(Clone, Default)]
pub(super) struct Pattern<Plan> {
    pub truth: Transmission,
    /// The encoder's state after the last word.
    pub state: u64,
    pub log_risk: f64,
    log_odds: f64,
    pub plan: Plan,
}

impl<Plan> Pattern<Plan> {
    /// What is left of the risk to weight by, once the guide has favoured the pattern.
    fn log_gain(&self) -> f64 {
        self.log_risk - self.log_odds
    }
}

/// Patterns whose density is that of random messages, times their risk, over `exp(log_total)`.
pub(super) struct Population<Plan> {
    pub patterns: Vec<Pattern<Plan>>,
    pub log_total: f64,
    pub seen_risks: Vec<SeenRisk>,
}

/// The states of each stage. A longer way to the risky patterns needs longer chains.
pub(super) fn states(proposal: &impl Proposal, schedule: &[f64]) -> usize {
    proposal.effort() * CHAINS * if schedule.is_empty() { 24 } else { (8 * schedule.len()).min(64) }
}

pub(super) struct PatternSampler<'a, P> {
    pub system: &'a System,
    pub encoder: &'a RunEncoder<'a>,
    pub proposal: P,
    pub guide: Guide,
    /// The word whose errors are sought.
    pub focus: usize,
    /// The words that the risk depends on. None is sent after them.
    pub relevant: Range<usize>,
}

/// Patterns, each with the number of states that it stands for.
type Visited<P> = Vec<(f64, Pattern<<P as Proposal>::Plan>)>;

struct Workspace<P: Proposal> {
    trial: Pattern<P::Plan>,
    scratch: P::Scratch,
    seen_risks: Vec<SeenRisk>,
}

impl<P: Proposal> PatternSampler<'_, P> {
    /// Follows the powers in `schedule`, or finds them if it is empty. `None` if halted.
    pub fn populate(
        &self,
        schedule: &mut Vec<f64>,
        random: &mut Random,
        control: &Control,
    ) -> Option<Population<P::Plan>> {
        let mut work = Workspace::<P> {
            trial: Pattern::default(),
            scratch: P::Scratch::default(),
            seen_risks: Vec::new(),
        };
        let (states, mut visited) = (states(&self.proposal, schedule), Visited::<P>::new());
        // Assessments between two looks at the clock.
        let unwatched = if self.system.arrivals.taps.len() > LONG_MEMORY { 1 } else { CHAINS };
        for state in 0..states {
            if state % unwatched == 0 {
                control.proceed()?;
            }
            let messages = &mut work.trial.truth.messages;
            random.fill_bits(messages, self.relevant.end * self.system.layout.message_bits);
            self.guide.redraw(messages, random);
            self.assess(&mut work, None, random);
            visited.push((1.0, work.trial.clone()));
        }
        let (mut stage, mut power, mut log_total) = (0, 0.0, 0.0);
        loop {
            let largest =
                visited.iter().map(|(_, pattern)| pattern.log_gain()).fold(f64::MIN, f64::max);
            let gaps: Vec<_> = visited
                .iter()
                .map(|(states, pattern)| (*states, pattern.log_gain() - largest))
                .collect();
            if stage == schedule.len() {
                schedule.push(if stage + 1 < MOST_STAGES { next_power(&gaps, power) } else { 1.0 });
            }
            let step = schedule[stage] - std::mem::replace(&mut power, schedule[stage]);
            let weights: Vec<_> =
                gaps.iter().map(|(states, gap)| states * libm::exp(step * gap)).collect();
            log_total += step * largest + libm::log(weights.iter().sum::<f64>() / states as f64);
            let chosen = resample(&weights, if power < 1.0 { CHAINS } else { TRIALS }, random);
            let patterns: Vec<_> = chosen.map(|index| visited[index].1.clone()).collect();
            if power >= 1.0 || patterns.is_empty() {
                // A run in which nothing can fail still leaves a whole schedule.
                schedule.extend(Some(1.0).filter(|_| schedule.last() != Some(&1.0)));
                return Some(Population { patterns, log_total, seen_risks: work.seen_risks });
            }
            visited.clear();
            for ancestor in patterns {
                visited.push((1.0, ancestor));
                for step in 1..states / CHAINS {
                    if (step - 1) % unwatched == 0 {
                        control.proceed()?;
                    }
                    self.step_chain(&mut visited, power, &mut work, random);
                }
            }
            stage += 1;
        }
    }

    /// One Metropolis–Hastings step from the last pattern visited.
    fn step_chain(
        &self,
        visited: &mut Visited<P>,
        power: f64,
        work: &mut Workspace<P>,
        random: &mut Random,
    ) {
        let (states, current) = visited.last_mut().expect("the chain's ancestor");
        let messages = &mut work.trial.truth.messages;
        messages.copy_from(&current.truth.messages);
        // A quarter of the moves jump as the guide says. A quarter keep their plan, since a fresh
        // one is often poor.
        let kind = random.word() % 4;
        let jumps = kind == 0 && self.proposal.is_guided();
        let like = (kind <= 1 && !jumps).then_some(&current.plan);
        if jumps {
            self.guide.redraw(messages, random)
        } else if !self.proposal.mutate(messages, self.focus, like, random) {
            self.mutate(messages, random)
        }
        self.assess(work, like, random);

        let trial = &work.trial;
        let mut log_ratio = power * (trial.log_gain() - current.log_gain());
        if !jumps {
            log_ratio += trial.log_odds - current.log_odds;
        }
        if let Some(like) = like {
            log_ratio += P::log_probability_of(&trial.plan) - P::log_probability_of(like);
        }
        if -log_ratio < random.exponential() {
            visited.push((1.0, trial.clone()));
        } else {
            *states += 1.0;
        }
    }

    fn assess(&self, work: &mut Workspace<P>, like: Option<&P::Plan>, random: &mut Random) {
        let Pattern { truth, state, log_risk, log_odds, plan } = &mut work.trial;
        truth.sent.reset(self.system.layout.origin);
        *state = self.encoder.encode(0, &truth.messages, 0..self.relevant.end, &mut truth.sent);
        let rough = self.proposal.assess(truth, self.focus, like, random, plan, &mut work.scratch);
        *log_risk = if rough == f64::NEG_INFINITY { rough } else { rough.max(LEAST_LOG_RISK) };
        *log_odds = self.guide.log_odds(&truth.messages);
        if self.proposal.is_guided() {
            work.seen_risks.push((self.guide.value(&truth.messages), *log_risk));
        }
    }

    /// Flips a few neighbouring message bits. Each change is as likely as the one that undoes it.
    fn mutate(&self, messages: &mut Bits, random: &mut Random) {
        let message_bits = self.system.layout.message_bits;
        let (start, end) = (self.relevant.start * message_bits, self.relevant.end * message_bits);
        // Half the time the choice is among the words nearest the focus, which matter most.
        let near = 1 << random.random_range(0..=(end - start).ilog2());
        let first = if random.random() {
            start
        } else {
            (self.focus * message_bits).saturating_sub(near).max(start)
        };
        let at = random.random_range(first..end);
        let width = (1usize << random.random_range(0..8u32).saturating_sub(3)).min(end - at);
        messages.xor(at, (random.word() | 1) & mask(width));
    }
}

/// Systematic resampling: `count` indices, each as often as its weight says. None if all are 0.
fn resample(weights: &[f64], count: usize, random: &mut Random) -> impl Iterator<Item = usize> {
    let last = weights.iter().rposition(|&weight| weight > 0.0);
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let (mut index, mut ahead) = (0, weights[0] - random.uniform() * spacing);
    (0..count).map_while(move |_| {
        while ahead < 0.0 && index < last? {
            index += 1;
            ahead += weights[index];
        }
        ahead -= spacing;
        last.map(|_| index)
    })
}

/// The largest power, up to 1, whose weights keep enough of the population effective.
/// Each gap, from the largest log risk, comes with the number of states that have it.
fn next_power(gaps: &[(f64, f64)], power: f64) -> f64 {
    let keeps = |step: f64| {
        let (mut alive, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for &(states, gap) in gaps.iter().filter(|(_, gap)| gap.is_finite()) {
            let weight = rough_exp(step * gap);
            (alive, sum, squares) =
                (alive + states, sum + states * weight, squares + states * weight * weight);
        }
        sum * sum >= KEPT * alive * squares
    };
    let mut step = 1.0 - power;
    if keeps(step) {
        return 1.0;
    }
    while !keeps(step) && step > 1e-12 {
        step *= 0.85;
    }
    power + step
}
