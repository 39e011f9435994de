//! One point on its way through a cluster: its next task, its clock and its checkpoints.

use std::time::Instant;

use super::message::{Outcome, Question, Reply, Step, Task};
use super::pieces::PieceSum;
use super::splitter::{Splitter, TASK_SECONDS};
use crate::error::Result;
use crate::estimator::Estimator;
use crate::estimator::choices::Choices;
use crate::execution::checkpoint::Checkpoint;
use crate::execution::monitor::{Monitor, SAVING_INTERVAL};
use crate::link::Link;
use crate::link::physical::PhysicalLink;
use crate::outcome::{Estimate, Stop};
use crate::wire::Wire;

/// How long the first worker counts before it shares the point. Most points need less.
const ALONE_SECONDS: f64 = 0.1;
/// The same for a later round of rare runs, when the point has proved long.
const ALONE_AGAIN_SECONDS: f64 = 0.02;

enum Phase {
    /// With one worker. Holds the step until it is sent.
    Alone(Option<Step>),
    Shared(Splitter),
}

/// What a reply means for the other tasks of its point.
pub(super) enum Turn {
    GoesOn,
    /// They are no longer wanted.
    Regroups,
    Ends(Option<Estimate>),
}

pub(super) struct RemotePoint<'a> {
    monitor: &'a dyn Monitor,
    point: usize,
    physical: PhysicalLink,
    question: Question,
    choices: Option<Choices>,
    phase: Phase,
    resumed: Checkpoint,
    /// The thresholds that a checkpoint keeps.
    levels: Vec<f64>,
    max_seconds: f64,
    /// The time in which some worker was busy with the point. Time in a queue does not count.
    seconds: f64,
    last_reply: Instant,
    last_save: Instant,
}

impl<'a> RemotePoint<'a> {
    pub fn new(
        estimator: &Estimator,
        link: &Link,
        point: usize,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        let (physical, now) = (PhysicalLink::of(link)?, Instant::now());
        let resumed = Checkpoint::fitting(monitor.resume(point), estimator.identity(link)?);
        let mut remote = Self {
            monitor,
            point,
            question: Question::new(&physical, &estimator.request),
            physical,
            choices: None,
            phase: Phase::Alone(None),
            levels: resumed.levels.clone(),
            resumed,
            max_seconds: estimator.time_limit(),
            seconds: 0.0,
            last_reply: now,
            last_save: now,
        };
        remote.send_alone(None, ALONE_SECONDS);
        Ok(remote)
    }

    /// `None` while the point waits for replies.
    pub fn next_step(&mut self, threads: usize, ways: usize) -> Option<Step> {
        match &mut self.phase {
            Phase::Alone(step) => {
                // Other points keep the workers busy, so sharing this one sooner would only cost.
                if let (Some(Step::Lead { alone_for, .. }), 1) = (step.as_mut(), ways) {
                    *alone_for = TASK_SECONDS;
                }
                step.take()
            }
            Phase::Shared(splitter) => {
                let numbers = splitter.cut(threads, ways, self.max_seconds - self.seconds)?;
                Some(Step::Help { piece_plan: splitter.sum.piece_plan(), numbers })
            }
        }
    }

    pub fn task(&self, step: Step, recipe: Option<Vec<u8>>) -> Task {
        Task { question: self.question.clone(), recipe, choices: self.choices.clone(), step }
    }

    pub fn take(&mut self, step: &Step, reply: Reply) -> Result<Turn> {
        let since_last = std::mem::replace(&mut self.last_reply, Instant::now()).elapsed();
        let stop_reason = match (reply, step, &mut self.phase) {
            (Reply::Led { outcome, checkpoint, seconds }, ..) => {
                self.seconds += seconds;
                if let Some(checkpoint) = checkpoint {
                    self.monitor.save(self.point, &checkpoint);
                    self.levels = checkpoint.levels;
                }
                match *outcome {
                    Outcome::Ended(Wire(estimate), choices) => {
                        return Ok(Turn::Ends(self.conclude(estimate, &choices)));
                    }
                    Outcome::HandedOver(handover, choices) => {
                        let splitter =
                            Splitter::new(PieceSum::of(&handover)?, handover.seconds_per_piece);
                        (self.phase, self.choices) = (Phase::Shared(splitter), Some(choices));
                        None
                    }
                }
            }
            (
                Reply::Helped { pieces, setup_seconds, seconds },
                Step::Help { numbers, .. },
                Phase::Shared(splitter),
            ) => {
                // Tasks that overlap count once.
                self.seconds += seconds.min(since_last.as_secs_f64());
                splitter.time(numbers.end - numbers.start, setup_seconds, seconds);
                splitter.take(numbers.start, pieces)
            }
            _ => unreachable!("a reply is of the kind of its step"),
        };
        Ok(self.turn(stop_reason))
    }

    fn turn(&mut self, stop_reason: Option<Stop>) -> Turn {
        let Phase::Shared(Splitter { sum, .. }) = &self.phase else { return Turn::GoesOn };
        let fraction = sum.fraction().max(self.seconds / self.max_seconds);
        self.monitor.progress(self.point, fraction.min(1.0));
        let out_of_time = (self.seconds >= self.max_seconds).then_some(Stop::MaxSeconds);
        // What follows a round of runs, or runs that fail, takes a worker to decide.
        let has_failed = |stop| {
            let refutes = |choices: &Choices| choices.refutes(&sum.estimate(stop));
            stop == Stop::Degenerate || self.choices.as_ref().is_some_and(refutes)
        };
        let last_word = stop_reason.filter(|&stop| !has_failed(stop) || out_of_time.is_some());
        if let Some(stop) = last_word.or(out_of_time) {
            return Turn::Ends(self.halt(stop));
        }
        if stop_reason.is_some() || sum.remaining().is_empty() {
            let (_, state) = sum.saved();
            self.save();
            self.send_alone(Some(state), ALONE_AGAIN_SECONDS);
            return Turn::Regroups;
        }
        if self.last_save.elapsed() >= SAVING_INTERVAL {
            self.save();
        }
        Turn::GoesOn
    }

    /// Saves the point, and returns what it has: nothing while it is with one worker.
    pub fn halt(&mut self, stop: Stop) -> Option<Estimate> {
        self.save();
        let (Phase::Shared(splitter), Some(choices)) = (&self.phase, &self.choices) else {
            return None;
        };
        self.conclude(choices.or_trial(splitter.sum.estimate(stop)), choices)
    }

    fn conclude(&self, estimate: Estimate, choices: &Choices) -> Option<Estimate> {
        choices.conclude(&self.physical, estimate, self.resumed.seconds + self.seconds)
    }

    fn send_alone(&mut self, rare_state: Option<Vec<u8>>, alone_for: f64) {
        let (checkpoint, max_seconds) = (self.checkpoint(), self.max_seconds - self.seconds);
        self.phase =
            Phase::Alone(Some(Step::Lead { checkpoint, rare_state, max_seconds, alone_for }));
    }

    /// With the method's state as it was resumed.
    fn checkpoint(&self) -> Checkpoint {
        let seconds = self.resumed.seconds + self.seconds;
        Checkpoint { seconds, levels: self.levels.clone(), ..self.resumed.clone() }
    }

    fn save(&mut self) {
        if let Phase::Shared(splitter) = &self.phase {
            let (method, progress) = splitter.sum.saved();
            let method = method.name().to_owned();
            self.monitor.save(self.point, &Checkpoint { method, progress, ..self.checkpoint() });
            self.last_save = Instant::now();
        }
    }
}
