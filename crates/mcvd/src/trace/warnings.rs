//! Reasons to doubt the bits of a trace, in words.

use super::confidence::{clock_jumps, rests_at_one};
use super::fit::{Fit, LEAD};
use super::linear::mean;
use super::smoother::Departure;

/// An error rate from which the decisions get a warning.
const WEAK: f64 = 0.02;
/// Slots over which that rate is also taken, to find a bad stretch.
const STRETCH: usize = 64;
const MOST_NAMED: usize = 6;
const SHORT_PILOT: usize = 24;
const INVERTED: &str = "before the first slot the signal rests at the level of the 1s; if the pilot \
                        has its 0s and 1s swapped, so have all the bits";
/// A run this many times as long as the pilot's usual one is no probability.
const LONG_RUN: f64 = 16.0;
/// Differences in so many opening slots may come from a bit too many or too few.
const OPENING: usize = 8;

/// `probabilities` are those of an error in each slot.
pub(super) fn warnings(
    fit: &Fit,
    departures: &[Departure],
    pilot: usize,
    pilot_errors: &[usize],
    probabilities: &[Option<f64>],
    is_coded: bool,
) -> Vec<String> {
    let all = [
        (pilot < SHORT_PILOT).then(|| {
            format!("a pilot of {pilot} bits can fit a wrong place by chance; 32 or more are safer")
        }),
        rests_at_one(fit).then(|| INVERTED.to_owned()),
        pilot_warning(pilot_errors, pilot),
        gap_warning(probabilities, pilot),
        weakness_warning(probabilities, pilot, is_coded),
        run_warning(&fit.bits[LEAD..], pilot, probabilities),
        clock_warning(fit, departures, pilot),
    ];
    all.into_iter().flatten().collect()
}

fn pilot_warning(errors: &[usize], pilot: usize) -> Option<String> {
    (!errors.is_empty()).then(|| {
        let shift = match errors.get(1).is_some_and(|&second| second < OPENING) {
            true => ", and a bit too many or too few there would shift all later ones",
            false => "",
        };
        format!(
            "the recording reads otherwise in {} of the pilot's {pilot} bits ({}); they were kept \
             as given{shift}",
            errors.len(),
            named(errors)
        )
    })
}

fn gap_warning(probabilities: &[Option<f64>], pilot: usize) -> Option<String> {
    let unseen: Vec<_> =
        (pilot..probabilities.len()).filter(|&slot| probabilities[slot].is_none()).collect();
    (!unseen.is_empty()).then(|| {
        format!("the recording has no samples of {}, so those bits are guesses", named(&unseen))
    })
}

fn weakness_warning(probabilities: &[Option<f64>], pilot: usize, is_coded: bool) -> Option<String> {
    let rate = |probabilities: &[Option<f64>]| mean(probabilities.iter().flatten().copied());
    let stretches = (pilot..).step_by(STRETCH).zip(probabilities[pilot..].chunks(STRETCH));
    let weak = stretches.filter(|(_, probabilities)| rate(probabilities) >= WEAK);
    let slots: Vec<_> =
        weak.flat_map(|(first, probabilities)| first..first + probabilities.len()).collect();
    (!slots.is_empty()).then(|| {
        if is_coded {
            return format!(
                "the signal is weak or fits badly in {}, or the bits are not words of this code \
                 from this slot; check the code and the preamble",
                named(&slots)
            );
        }
        let rate = mean(slots.iter().filter_map(|&slot| probabilities[slot]));
        format!(
            "the signal is weak or fits badly in {}; expect {:.0}% or more of those bits to be \
             wrong",
            named(&slots),
            100.0 * rate
        )
    })
}

/// A sender or a sensor that has failed looks just like one that rests.
fn run_warning(bits: &[u8], pilot: usize, probabilities: &[Option<f64>]) -> Option<String> {
    let usual = [0, 1].map(|bit| {
        let runs = bits[..pilot].chunk_by(u8::eq).filter(|run| run[0] == bit);
        mean(runs.map(|run| run.len() as f64)).max(2.0)
    });
    let seen: Vec<_> = (pilot..bits.len()).filter(|&slot| probabilities[slot].is_some()).collect();
    let runs = seen.chunk_by(|&slot, &next| bits[slot] == bits[next]);
    let long = runs.filter(|run| run.len() as f64 >= LONG_RUN * usual[usize::from(bits[run[0]])]);
    let slots: Vec<_> = long.flatten().copied().collect();
    (!slots.is_empty()).then(|| {
        format!(
            "the bits do not change in {}; unless they were sent so, the sender or the sensor failed",
            named(&slots)
        )
    })
}

fn clock_warning(fit: &Fit, departures: &[Departure], pilot: usize) -> Option<String> {
    let slot = clock_jumps(fit, departures).find(|&slot| slot >= pilot)?;
    Some(format!(
        "the timing jumps near slot {}; if the sender paused or samples were lost, the later bits \
         may be shifted",
        slot + 1
    ))
}

/// Such as "slots 3, 7 to 9", counted from 1.
fn named(slots: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{} to {}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let mut runs = slots.chunk_by(|slot, next| slot + 1 == *next).map(run);
    let list = runs.by_ref().take(MOST_NAMED).collect::<Vec<_>>().join(", ");
    let (noun, more) = (if slots.len() == 1 { "slot" } else { "slots" }, runs.next());
    format!("{noun} {list}{}", if more.is_some() { " and more" } else { "" })
}
