//! A fit of the opening slots that the pilot bears out.

use super::confidence::{Misfit, reread, stands_out};
use super::fit::{Fit, LEAD};
use super::learn::Learner;

/// The pilot is sought by this many bits, and if that fails by more.
const SOUGHT_BITS: [usize; 2] = [256, 1024];
/// Pulses that climb for this many slots blur each other so much that wrong bits can fit well.
const SLOW_CLIMB: f64 = 1.5;
/// Further fits then start from the pilot without so many of its last bits.
const TRIMS: [usize; 4] = [4, 8, 2, 6];
/// The share of the bits after the pilot in which two fits that agree may differ.
const AGREEMENT: f64 = 0.03;
/// A fit with other bits is ruled out below this share of the winner's evidence.
const RULED_OUT: f64 = 0.88;

pub(super) struct Opening<'a> {
    pub fit: Fit<'a>,
    /// The pilot's bits that read otherwise.
    pub pilot_errors: Vec<usize>,
    /// Whether it needed the support of other fits, and lacks it.
    pub is_doubtful: bool,
}

struct Attempt<'a> {
    outcome: Result<Opening<'a>, Misfit>,
    is_slow: bool,
}

pub(super) fn opening<'a>(learner: &mut Learner<'a>, slots: usize) -> Result<Opening<'a>, Misfit> {
    let (first, pilot) = (attempt(learner, slots, 0), learner.pilot.len());
    if !first.is_slow || first.outcome.as_ref().is_ok_and(|it| it.fit.slots() <= pilot) {
        return first.outcome;
    }
    let refusal = first.outcome.as_ref().err().copied();
    let trims = TRIMS.into_iter().filter(|&trim| 3 * trim <= pilot);
    let others = trims.map(|trim| attempt(learner, slots, trim).outcome);
    let mut found = Vec::new();
    for opening in [first.outcome].into_iter().chain(others).flatten() {
        found.push((opening.fit.evidence(), opening));
        found.sort_by(|one, other| other.0.total_cmp(&one.0));
        if support(&found, pilot) >= Some(2) {
            break;
        }
    }
    let is_doubtful = support(&found, pilot) < Some(1);
    match refusal {
        Some(misfit) if is_doubtful => Err(misfit),
        _ => Ok(Opening { is_doubtful, ..found.swap_remove(0).1 }),
    }
}

/// The later fits that agree with the first. `None` if one that does not is nearly as likely.
fn support(found: &[(f64, Opening)], pilot: usize) -> Option<usize> {
    let ((most, best), others) = found.split_first()?;
    let agrees = |other: &Opening| {
        let pairs = best.fit.bits.iter().zip(&other.fit.bits).skip(LEAD + pilot);
        let all = pairs.len() as f64;
        pairs.filter(|(one, other)| one != other).count() as f64 <= AGREEMENT * all
    };
    let (allies, rivals): (Vec<_>, Vec<_>) = others.iter().partition(|(_, other)| agrees(other));
    rivals.iter().all(|(evidence, _)| *evidence < RULED_OUT * most).then_some(allies.len())
}

fn attempt<'a>(learner: &mut Learner<'a>, slots: usize, trim: usize) -> Attempt<'a> {
    let pilot = learner.pilot;
    let first = pilot.iter().take_while(|&&bit| bit == 0).count().saturating_sub(LEAD);
    let mut searches = SOUGHT_BITS.map(|bits| (pilot.len().min(first + bits), slots)).to_vec();
    // A recording that stops early deserves its own message.
    searches.push((searches[0].0, searches[0].0));
    searches.dedup();
    let mut attempt = Attempt { outcome: Err(Misfit::NotFound), is_slow: false };
    for (end, room) in searches.into_iter().filter(|(end, _)| pilot[..end - trim].contains(&1)) {
        let Some(found) = learner.locate(first..end - trim, room) else { continue };
        attempt.is_slow = found.fit.response.climb() >= SLOW_CLIMB;
        let found = Some(found).filter(stands_out);
        let Some(fit) = found.and_then(|found| learner.take_in_pilot(found.fit, slots)) else {
            continue;
        };
        attempt.is_slow = fit.response.climb() >= SLOW_CLIMB;
        attempt.outcome = reread(&fit, pilot).map(|pilot_errors| Opening {
            fit,
            pilot_errors,
            is_doubtful: false,
        });
        if attempt.outcome.is_ok() {
            break;
        }
    }
    attempt
}
