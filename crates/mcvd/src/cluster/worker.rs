//! Does one task, on the calling thread.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::message::{Outcome, Reply, Step, Task, build};
use super::pieces::{PiecePlan, Pieces};
use crate::clock::Instant;
use crate::code::Code;
use crate::code::recipe::Recipe;
use crate::error::{Result, refuse, require};
use crate::estimate::rare::Rare;
use crate::estimate::sample::Sampler;
use crate::estimator::choices::{Choices, Request};
use crate::estimator::point::{self, Stream};
use crate::execution::checkpoint::Checkpoint;
use crate::execution::control::{Control, SpareThreads};
use crate::execution::monitor::{Journal, Monitor};
use crate::execution::relay::Relay;
use crate::link::physical::PhysicalLink;
use crate::simd;
use crate::wire::{Wire, decode, encode};

/// Between two questions whether the task is still wanted.
const ASKING_INTERVAL: Duration = Duration::from_millis(50);
const KEPT_CODES: usize = 8;

/// The latest codes, since a large one is slow to send and to make.
static CODES: Mutex<VecDeque<Code>> = Mutex::new(VecDeque::new());

/// The reply to a task. It ends early once `is_unwanted` says so.
pub fn perform(task: &[u8], is_unwanted: &(dyn Fn() -> bool + Sync)) -> Result<Vec<u8>> {
    let (started, ours) = (Instant::now(), build());
    let Ok((theirs, task)) = postcard::take_from_bytes::<String>(task) else {
        refuse!("the task is not one of mcvd's");
    };
    require!(
        theirs == ours,
        "it has mcvd {ours}, and the client has {theirs}; install the same on both"
    );
    let Task { question, recipe, choices, step } = decode(task)?;
    let Some(code) = code(&question.code_digest, recipe)? else {
        return Ok(encode(&Reply::Undone));
    };
    let (request, physical) = (question.request.clone(), question.link(&code)?);

    let relay = match &step {
        Step::Lead { rare_state, alone_for, .. } => Relay::new(*alone_for, rare_state.clone()),
        Step::Help { .. } => Relay::new(f64::INFINITY, None),
    };
    let watch = Watch {
        relay,
        is_unwanted,
        asked: Mutex::new(started),
        dropped: AtomicBool::new(false),
        checkpoint: Mutex::new(None),
    };
    let spare = SpareThreads::new(0);
    let control = Control { started, ..Control::new(simd::level()?, &watch, &spare) };
    let job = Job { physical, request, watch: &watch, control };
    let reply = match (step, choices) {
        (Step::Lead { checkpoint, max_seconds, .. }, choices) => {
            job.lead(checkpoint, choices, max_seconds)?
        }
        (Step::Help { piece_plan, numbers }, Some(choices)) => {
            job.help(&choices, &piece_plan, numbers)?
        }
        (Step::Help { .. }, None) => refuse!("the task lacks its receiver"),
    };
    Ok(encode(&reply.filter(|_| !watch.dropped.load(Relaxed)).unwrap_or(Reply::Undone)))
}

/// `None` if it is neither kept nor sent.
fn code(digest: &str, recipe: Option<Vec<u8>>) -> Result<Option<Code>> {
    let mut codes = CODES.lock().expect("no worker panics");
    let place = codes.iter().position(|code| code.soft_digest().to_string() == digest);
    let code = match (place.and_then(|place| codes.remove(place)), recipe) {
        (Some(code), _) => code,
        (None, Some(recipe)) => decode::<Recipe>(&recipe)?.make()?,
        (None, None) => return Ok(None),
    };
    codes.push_front(code.clone());
    codes.truncate(KEPT_CODES);
    Ok(Some(code))
}

struct Job<'a> {
    physical: PhysicalLink,
    request: Request,
    watch: &'a Watch<'a>,
    control: Control<'a>,
}

impl Job<'_> {
    fn lead(
        &self,
        checkpoint: Checkpoint,
        choices: Option<Choices>,
        max_seconds: f64,
    ) -> Result<Option<Reply>> {
        let Self { physical, request, watch, .. } = self;
        let journal = Journal::resuming(*watch, 0, checkpoint).with_relay(&watch.relay);
        let control = Control { journal: Some(&journal), ..self.control }.until(max_seconds);
        let found = match choices {
            None => point::begin(physical, request, &journal, &control)?,
            Some(mut choices) => {
                Some((point::weigh_on(physical, request, &mut choices, &control)?, choices))
            }
        };
        Ok(found.map(|(estimate, choices)| Reply::Led {
            outcome: Box::new(match watch.relay.handover.get() {
                Some(handover) => Outcome::HandedOver(handover.clone(), choices),
                None => Outcome::Ended(Wire(estimate), choices),
            }),
            checkpoint: watch.checkpoint.lock().expect("no worker panics").take(),
            seconds: self.seconds(),
        }))
    }

    fn help(
        &self,
        choices: &Choices,
        piece_plan: &PiecePlan,
        numbers: Range<u64>,
    ) -> Result<Option<Reply>> {
        let (system, seed, control) = (&self.physical.actual, self.request.seed, &self.control);
        let Some(detector) = point::detector(&self.physical, choices, control)? else {
            return Ok(None);
        };
        let (setup_seconds, pieces) = match piece_plan {
            PiecePlan::Chunks(plan) => {
                let (sampler, mut scratch) = (Sampler::new(system, &detector), Default::default());
                let key = Stream::Counted.key(system, seed);
                let chunk =
                    |number| sampler.numbered_chunk(plan, key, number, control, &mut scratch);
                (self.seconds(), numbers.map(chunk).collect::<Option<_>>().map(Pieces::Chunks))
            }
            PiecePlan::Runs(round) => {
                let (rare, key) = (Rare::new(system), Stream::Runs.key(system, seed));
                (
                    self.seconds(),
                    rare.part(&detector, round, numbers, key, control).map(Pieces::Runs),
                )
            }
        };
        Ok(pieces.map(|pieces| Reply::Helped { pieces, setup_seconds, seconds: self.seconds() }))
    }

    fn seconds(&self) -> f64 {
        self.control.started.elapsed().as_secs_f64()
    }
}

/// Keeps the latest checkpoint, and ends the work once it is handed over or unwanted.
struct Watch<'a> {
    relay: Relay,
    is_unwanted: &'a (dyn Fn() -> bool + Sync),
    asked: Mutex<Instant>,
    dropped: AtomicBool,
    checkpoint: Mutex<Option<Checkpoint>>,
}

impl Monitor for Watch<'_> {
    fn interrupted(&self) -> bool {
        let mut asked = self.asked.lock().expect("no worker panics");
        if asked.elapsed() >= ASKING_INTERVAL {
            self.dropped.fetch_or((self.is_unwanted)(), Relaxed);
            *asked = Instant::now();
        }
        self.dropped.load(Relaxed) || self.relay.handover.get().is_some()
    }

    fn save(&self, _: usize, checkpoint: &Checkpoint) {
        *self.checkpoint.lock().expect("no worker panics") = Some(checkpoint.clone());
    }
}
