//! A column of times of day, as seconds that run on.

use super::clock::HOUR;
use crate::reader::Stamp;

/// A clock of twelve hours starts again at noon too.
pub(super) const HALF_A_DAY: f64 = 12.0 * HOUR;
/// Later digits are below a nanosecond.
const MOST_DIGITS: usize = 9;

/// The seconds, with NaN where a cell has no time, and a note if a fraction was no decimal one.
/// `None` unless most of the filled cells have a time, and time passes.
pub(super) fn seconds<'a>(
    cells: impl Iterator<Item = &'a str> + Clone,
) -> Option<(Vec<f64>, Option<String>)> {
    let survey = Survey::of(cells.clone())?;
    let period = if survey.has_hours { HALF_A_DAY } else { HOUR };
    let read = |digits: Option<usize>| {
        let seconds = |stamp: Stamp| {
            let fraction = &stamp.fraction[..stamp.fraction.len().min(MOST_DIGITS)];
            let scale = 10u32.pow(digits.unwrap_or(fraction.len()) as u32);
            stamp.whole_seconds + fraction.parse().unwrap_or(0.0) / f64::from(scale)
        };
        let stamps = cells.clone().map(Stamp::find);
        let mut times: Vec<_> = stamps.map(|stamp| stamp.map_or(f64::NAN, seconds)).collect();
        run_on(&mut times, period);
        times
    };
    let (mut times, mut note) = (read(None), None);
    if let Some(example) = survey.unpadded() {
        let counted = read(Some(survey.longest));
        if survey.is_counted || survey.has_trailing_zero || falls(&counted) < falls(&times) {
            times = counted;
            note = Some(format!(
                "its times leave out the zeros after the second, so the fraction {example} was read \
                 as .{example:0>0$}",
                survey.longest
            ));
        }
    }
    let mut known = times.iter().filter(|time| time.is_finite());
    let first = known.next();
    known.any(|time| Some(time) != first).then_some((times, note))
}

/// How a column writes its times.
#[derive(Default)]
struct Survey<'a> {
    has_hours: bool,
    is_counted: bool,
    shortest: Option<&'a str>,
    longest: usize,
    has_leading_zero: bool,
    has_trailing_zero: bool,
}

impl<'a> Survey<'a> {
    fn of(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let (mut survey, mut filled, mut found, mut with_hours) = (Self::default(), 0, 0, 0);
        for cell in cells.filter(|cell| !cell.is_empty()) {
            filled += 1;
            let Some(Stamp { has_hours, fraction, is_counted, .. }) = Stamp::find(cell) else {
                continue;
            };
            found += 1;
            with_hours += usize::from(has_hours);
            survey.is_counted |= is_counted;
            if !["", "0"].contains(&fraction) {
                survey.shortest =
                    survey.shortest.into_iter().chain([fraction]).min_by_key(|it| it.len());
                survey.longest = survey.longest.max(fraction.len().min(MOST_DIGITS));
                survey.has_leading_zero |= fraction.starts_with('0');
                survey.has_trailing_zero |= fraction.ends_with('0');
            }
        }
        survey.has_hours = 2 * with_hours > found;
        (2 * found > filled).then_some(survey)
    }

    /// A fraction that may be a count of milliseconds, printed as a whole number. Decimals differ
    /// in length only where their closing zeros were dropped, and a count never opens with a zero.
    fn unpadded(&self) -> Option<&'a str> {
        let is_count = [3, 6, 9].contains(&self.longest) && !self.has_leading_zero;
        self.shortest
            .filter(|shortest| shortest.len() < self.longest && (is_count || self.is_counted))
    }
}

fn falls(times: &[f64]) -> usize {
    times.windows(2).filter(|pair| pair[1] < pair[0]).count()
}

/// Lets the times of a clock that starts again after each `period` run on.
pub(super) fn run_on(times: &mut [f64], period: f64) {
    let (mut last, mut added) = (f64::NEG_INFINITY, 0.0);
    for time in times.iter_mut().filter(|time| time.is_finite()) {
        if *time + added < last - period / 2.0 {
            added += ((last - *time - added) / period).round() * period;
        }
        *time += added;
        last = *time;
    }
}
