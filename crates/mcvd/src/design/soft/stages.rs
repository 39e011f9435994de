//! The stages of a design, and how they share the time limit. The search comes first, so that a
//! slow machine shortens the estimates and still finds the same words.

use super::profile::Profiler;
use super::search::{Found, Search};
use super::start;
use crate::code::{Code, Decoder};
use crate::design::outcome::Design;
use crate::design::range::Range;
use crate::design::rivals;
use crate::design::specification::Specification;
use crate::design::word;
use crate::design::worst::{Survey, Worst};
use crate::error::Result;
use crate::execution::control::{Control, SpareThreads};
use crate::execution::monitor::Monitor;
use crate::key::Key;
use crate::link::Link;
use crate::outcome::Stop;
use crate::random::Random;
use crate::receiver::Threshold;

/// Unless the steps are set: so many for each second of the time limit. Two cores then search for
/// a quarter to a half of it.
const STEPS_PER_SECOND: f64 = 1.1e7;
/// The largest codebooks get this share of them, since their pools outgrow the cache.
const UNCACHED_SHARE: f64 = 0.6;
/// The share of the time limit at which the clock ends a search.
const SEARCHING_TIME: f64 = 0.85;
/// The designed code's share of the time that is left for the rates.
const OWN_TIME: f64 = 0.5;
/// Of the block codes, so many are estimated at most, whose ln B lies this near the least.
const MOST_ESTIMATED: usize = 2;
const CONTENDING: f64 = 1.0;

pub(in crate::design) fn design(
    specification: &Specification,
    range: &Range,
    max_seconds: f64,
    monitor: &dyn Monitor,
) -> Result<Option<Design>> {
    let Specification { rules, estimator, .. } = specification;
    let spare = SpareThreads::new(estimator.thread_count() - 1);
    let control = estimator.control(monitor, &spare)?.until(max_seconds);
    let (key, rivals) = (Key::new(specification.seed), specification.rivals());
    let words_of = |code: &Code| -> Vec<u32> {
        code.scheme().packed_words().into_iter().map(|word| word as u32).collect()
    };
    let mut known = start::codebooks(rules, &mut Random::new(key, control.level));
    let built_in = rivals.shown.iter().chain(&rivals.competing).map(words_of);
    known.extend(built_in.filter(|words| rules.are_met(words)));
    // If any of them gets a molecule for its ones, the lightest does.
    known.sort_by_cached_key(|words| words.iter().map(|word| word.count_ones()).sum::<u32>());
    let code = |words: &[u32]| word::to_code(&specification.name, words, rules.length);
    let any_code = code(known.first().ok_or_else(|| specification.unmet())?)?;
    let Some(control) = range.simulate_taps(&any_code, estimator, control)? else {
        return Ok(None);
    };

    let check = |code: &Code| {
        let carrying = |link: &Link| link.carrying(code, &Threshold::Auto, Decoder::Native);
        range.links.iter().try_for_each(|link| estimator.check(&carrying(link)?))
    };
    check(&any_code)?;

    let profilers = range.followed(&any_code)?.iter().map(Profiler::new).collect::<Result<_>>()?;
    let search = Search::new(rules, profilers, &known[0], control.level);
    let rated = |words: Vec<u32>| -> Found {
        let loss = search.bound(&words).loss;
        (words, loss)
    };
    let starts = known.into_iter().enumerate();
    let starts = starts.take_while(|(place, _)| *place == 0 || control.halted().is_none());
    let start =
        starts.map(|(_, words)| rated(words)).min_by(|one, other| one.1.total_cmp(&other.1));

    let is_largest = rules.message_bits == word::MOST_SOFT_MESSAGE_BITS;
    let pace = STEPS_PER_SECOND * if is_largest { UNCACHED_SHARE } else { 1.0 };
    let planned = specification.steps.unwrap_or((pace * max_seconds).max(1.0) as u64);
    let progress = |steps: u64| {
        let done = (0.5 * steps as f64 / planned as f64).max(control.seconds() / max_seconds);
        monitor.progress(0, done.min(1.0));
    };
    let searching = Control { max_seconds: SEARCHING_TIME * max_seconds, ..control };
    let ((words, _), steps, stop) =
        search.run(&start.expect("a codebook is known"), (planned, key), &searching, &progress);

    let rate = |code: &Code, share: f64, insists: bool| {
        progress(steps);
        let left = if monitor.interrupted() { 0.0 } else { max_seconds - control.seconds() };
        let survey = Survey { range, estimator, seconds: share * left.max(0.0), monitor, insists };
        survey.worst(code, &Threshold::Auto, Decoder::Native)
    };
    let designed = code(&words)?;
    let own = match rate(&designed, OWN_TIME, false)? {
        None => rate(&designed, 0.0, true)?,
        own => own,
    };
    let Worst { link, mut estimate, .. } = own.expect("the survey insists");

    let classes = [
        rivals.shown,
        contenders(rivals.competing, |code| search.bound(&words_of(code)).loss, &control),
        rivals::with_state(rules.length, rules.message_bits),
    ]
    .map(|class| class.into_iter().filter(|code| check(code).is_ok()).collect::<Vec<_>>());
    let (mut rows, mut waiting) = (Vec::new(), classes.iter().map(Vec::len).sum::<usize>());
    for class in classes {
        let mut rated = Vec::new();
        for code in class.iter().take_while(|_| control.go_on().is_some()) {
            rated.extend(rate(code, 1.0 / waiting as f64, false)?);
            waiting -= 1;
        }
        rows.extend(rated.into_iter().min_by(|one, other| one.rate().total_cmp(&other.rate())));
    }
    if waiting > 0 && !monitor.interrupted() {
        estimate.warn("time ran out before every rival had its rate; allow more time");
    }
    monitor.finished(0, &estimate);
    Ok(Some(Design {
        link,
        estimate,
        rivals: rows.into_iter().map(|row| (row.link, row.estimate)).collect(),
        order: None,
        steps,
        stop: if monitor.interrupted() { Stop::Interrupted } else { stop },
    }))
}

/// The codes that may be the best, but for those that repeat another's words.
fn contenders(codes: Vec<Code>, loss: impl Fn(&Code) -> f64, control: &Control) -> Vec<Code> {
    let loss = |code: &Code| control.go_on().map_or(0.0, |()| loss(code));
    let mut rated: Vec<_> = codes.into_iter().map(|code| (loss(&code), code)).collect();
    rated.sort_by(|one, other| one.0.total_cmp(&other.0));
    rated.dedup_by_key(|(loss, _)| *loss);
    let most = rated.first().map_or(0.0, |(least, _)| least + CONTENDING);
    let near = rated.into_iter().take(MOST_ESTIMATED).filter(|(loss, _)| *loss <= most);
    near.map(|(_, code)| code).collect()
}
