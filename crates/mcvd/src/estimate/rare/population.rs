//! Sequential Monte Carlo over the messages around one word.
//!
//! Deep errors come from a few rare patterns of sent bits. A population of random patterns is
//! drawn towards them in stages, by weighting with a power of each one's risk, resampling and
//! mutating. The product of the stages' mean weights keeps the final weights unbiased, whatever
//! the risk is, as long as the powers were fixed beforehand.

use std::ops::Range;

use rand::RngExt;

use super::Proposal;
use crate::code::encoder::RunEncoder;
use crate::estimate::control::Control;
use crate::link::system::System;
use crate::random::Random;
use crate::receiver::Transmission;

/// Each stage keeps this share of the population effective.
const KEPT: f64 = 0.5;
const MOST_STAGES: usize = 120;

#[derive(Default)]
pub(super) struct Particle<Plan> {
    pub truth: Transmission,
    /// The encoder's state after the last word.
    pub state: u64,
    pub log_risk: f64,
    pub plan: Plan,
}

impl<Plan: Clone> Particle<Plan> {
    fn copy_from(&mut self, other: &Self) {
        self.truth.messages.copy_from(&other.truth.messages);
        self.truth.sent.copy_from(&other.truth.sent);
        (self.state, self.log_risk) = (other.state, other.log_risk);
        self.plan.clone_from(&other.plan);
    }
}

/// Particles whose density is that of random messages, times their risk, over `exp(log_total)`.
pub(super) struct Population<Plan> {
    pub particles: Vec<Particle<Plan>>,
    pub log_total: f64,
}

pub(super) struct Breeder<'a, P> {
    pub system: &'a System,
    pub encoder: &'a RunEncoder<'a>,
    pub proposal: &'a P,
    /// The word whose errors are sought.
    pub focus: usize,
    /// The words that the risk depends on. None is sent after them.
    pub relevant: Range<usize>,
}

impl<P: Proposal> Breeder<'_, P> {
    /// Mutations of each particle in each stage.
    pub fn moves(&self) -> usize {
        (self.relevant.len() * self.system.layout.message_bits / 5).clamp(4, 40)
    }

    /// Follows the powers in `schedule`, and extends it to 1 if it ends before. `None` if halted.
    pub fn breed(
        &self,
        size: usize,
        schedule: &mut Vec<f64>,
        random: &mut Random,
        control: &Control,
    ) -> Option<Population<P::Plan>> {
        let mut scratch = P::Scratch::default();
        let blank = || (0..size).map(|_| Particle::default()).collect::<Vec<_>>();
        let (mut particles, mut next, mut trial) = (blank(), blank(), Particle::default());
        for particle in &mut particles {
            control.halted().is_none().then_some(())?;
            random.fill_bits(
                &mut particle.truth.messages,
                self.relevant.end * self.system.layout.message_bits,
            );
            self.assess(particle, None, random, &mut scratch);
        }
        let (mut power, mut log_total) = (0.0, 0.0);
        for stage in 0.. {
            let largest =
                particles.iter().map(|particle| particle.log_risk).fold(f64::MIN, f64::max);
            let gaps: Vec<_> =
                particles.iter().map(|particle| particle.log_risk - largest).collect();
            if stage == schedule.len() {
                schedule.push(if stage + 1 < MOST_STAGES { next_power(&gaps, power) } else { 1.0 });
            }
            let step = schedule[stage] - power;
            power = schedule[stage];
            let weights: Vec<_> = gaps.iter().map(|gap| libm::exp(step * gap)).collect();
            let spacing = weights.iter().sum::<f64>() / size as f64;
            if spacing == 0.0 {
                return Some(Population { particles: Vec::new(), log_total: f64::NEG_INFINITY });
            }
            log_total += step * largest + libm::log(spacing);

            // Systematic resampling.
            let (mut parent, mut ahead) = (0, weights[0] - random.uniform() * spacing);
            for child in &mut next {
                while ahead < 0.0 && parent + 1 < size {
                    parent += 1;
                    ahead += weights[parent];
                }
                child.copy_from(&particles[parent]);
                ahead -= spacing;
            }
            std::mem::swap(&mut particles, &mut next);
            if power >= 1.0 {
                break;
            }
            for particle in &mut particles {
                control.halted().is_none().then_some(())?;
                for _ in 0..self.moves() {
                    trial.truth.messages.copy_from(&particle.truth.messages);
                    self.mutate(&mut trial.truth, random);
                    // A fresh plan is often a poor one, so most moves keep the plan that they have.
                    let like = (random.word() % 3 > 0).then_some(&particle.plan);
                    self.assess(&mut trial, like, random, &mut scratch);
                    let odds = like
                        .map_or(0.0, |like| P::log_chance_of(like) - P::log_chance_of(&trial.plan));
                    if power * (particle.log_risk - trial.log_risk) + odds < random.exponential() {
                        std::mem::swap(particle, &mut trial);
                    }
                }
            }
        }
        Some(Population { particles, log_total })
    }

    fn assess(
        &self,
        particle: &mut Particle<P::Plan>,
        like: Option<&P::Plan>,
        random: &mut Random,
        scratch: &mut P::Scratch,
    ) {
        let truth = &mut particle.truth;
        truth.sent.reset(self.system.layout.origin);
        particle.state =
            self.encoder.encode(0, &truth.messages, 0..self.relevant.end, &mut truth.sent);
        particle.log_risk =
            self.proposal.assess(truth, self.focus, like, random, &mut particle.plan, scratch);
    }

    /// Flips a few neighbouring message bits. Each change is as likely as the one that undoes it.
    fn mutate(&self, truth: &mut Transmission, random: &mut Random) {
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
        truth.messages.xor(at, (random.word() | 1) & crate::bits::mask(width));
    }
}

/// The largest power, up to 1, whose weights keep enough of the population effective.
fn next_power(gaps: &[f64], power: f64) -> f64 {
    let alive = gaps.iter().filter(|gap| gap.is_finite()).count() as f64;
    let keeps = |step: f64| {
        let weights = gaps.iter().map(|gap| libm::exp(step * gap));
        let (sum, squares) = weights
            .fold((0.0, 0.0), |(sum, squares), weight| (sum + weight, squares + weight * weight));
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
