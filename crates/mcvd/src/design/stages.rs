//! The stages of a design, and how they share the time limit.

use super::context::Context;
use super::outcome::Design;
use super::problem::Problem;
use super::range::Range;
use super::search::Search;
use super::specification::Specification;
use super::word;
use super::worst::Worst;
use crate::code::Decoder;
use crate::error::Result;
use crate::execution::control::{Control, SpareThreads};
use crate::execution::monitor::Monitor;
use crate::key::Key;
use crate::outcome::Stop;
use crate::random::Random;

/// The least and the most of the time limit that is set aside for the choice.
const CHOOSING_TIME: [f64; 2] = [0.1, 0.35];
/// Under a long time limit, these seconds do for the least.
const CHOOSING_SECONDS: f64 = 3.0;
/// The search gets this share even where the rivals have left it none.
const LEAST_SEARCHING_TIME: f64 = 0.25;
/// Seconds for choosing the receiver after an interrupt.
const GRACE: f64 = 0.5;
/// Seconds that the first decoder may take even past the time limit, since no code is whole
/// without.
const DECODER_SECONDS: f64 = 2.0;

pub(super) fn design(
    specification: &Specification,
    range: Range,
    max_seconds: f64,
    monitor: &dyn Monitor,
) -> Result<Option<Design>> {
    let spare = SpareThreads::new(specification.estimator.thread_count() - 1);
    let control = specification.estimator.control(monitor, &spare)?.until(max_seconds);
    let (key, rivals) = (Key::new(specification.seed), specification.rivals());
    let known = specification.known_codebooks(&rivals, &mut Random::new(key, control.level))?;
    let any_code = specification.code(&known[0])?;
    let Some(control) = range.simulate_taps(&any_code, &specification.estimator, control)? else {
        return Ok(None);
    };
    let keeps_decoder =
        specification.permuted.as_ref().filter(|_| specification.decoder != Decoder::Best);
    let problem = Problem::new(
        specification.rules,
        &range.followed(&any_code)?,
        range.first().threshold(),
        specification.permuted.is_some(),
        keeps_decoder.map(|code| word::decoding_table(code, specification.decoder)).transpose()?,
    )?;
    let context = Context { specification, range, problem, control };
    let comparison = context.compare(rivals)?;

    let [least, most] = CHOOSING_TIME.map(|share| share * max_seconds.min(1e9));
    let set_aside = (2.0 * comparison.longest_seconds).clamp(least.min(CHOOSING_SECONDS), most);
    let mut search = Search::new(&context.problem, known);
    let search_end =
        (max_seconds - set_aside).max(control.seconds() + LEAST_SEARCHING_TIME * max_seconds);
    let most_steps = specification.steps.unwrap_or(u64::MAX);
    let progress = |steps: u64| {
        let done = (steps as f64 / most_steps as f64).max(control.seconds() / max_seconds);
        monitor.progress(0, done.min(1.0));
    };
    let stop =
        search.run(most_steps, key, &Control { max_seconds: search_end, ..control }, &progress);

    let choosing = match stop {
        Stop::Interrupted => {
            Control { max_seconds: control.seconds() + GRACE, ..control.patient() }
        }
        _ => Control { max_seconds: search_end + 0.5 * set_aside, ..control },
    };
    let deadline = choosing.max_seconds.max(control.seconds()) + DECODER_SECONDS;
    let choosing = Control { deadline, ..choosing };
    let (found, Worst { link, mut estimate, .. }) =
        context.choose(&search.kept, &comparison.admissible, &choosing)?;
    if !comparison.is_whole && stop != Stop::Interrupted {
        estimate.warn("time ran out before every rival had its rate; allow more time");
    }
    monitor.finished(0, &estimate);
    Ok(Some(Design {
        link,
        estimate,
        rivals: comparison.rows.into_iter().map(|row| (row.link, row.estimate)).collect(),
        order: specification.permuted.is_some().then(|| found.candidate.order.clone()),
        steps: search.steps,
        stop: if stop == Stop::Interrupted { stop } else { choosing.halted().unwrap_or(stop) },
    }))
}
