//! Which of a recording's clocks is true. Those that disagree are each tried on the pilot.

use mcvd::Trace;

use crate::error::Result;
use crate::output::number::significant;
use crate::remarks::Remark;

/// In slots. Clocks that differ by less place each sample alike.
const AGREEMENT: f64 = 0.25;
/// A fit is clearly better if another leaves this many times as much unexplained.
const CLEARLY: f64 = 1.5;

/// The samples' times by one clock.
pub(super) struct Timed {
    pub label: String,
    pub seconds: Vec<f64>,
    /// What had to be assumed or set aside to get them.
    pub assumption: Option<String>,
    pub notes: Vec<String>,
    /// The samples that a count passes over.
    pub skipped: usize,
    /// What undoes a unit that was only guessed.
    pub unguessed: Option<f64>,
}

impl Timed {
    fn steps(&self) -> impl Iterator<Item = f64> {
        self.seconds.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| step.is_finite())
    }

    /// The least step of a clock so coarse that most samples share their time; else 0.
    fn tick(&self) -> f64 {
        let is_coarse = 3 * self.steps().filter(|&step| step == 0.0).count() > self.seconds.len();
        let least = self.steps().filter(|&step| step > 0.0).reduce(f64::min);
        least.filter(|_| is_coarse).unwrap_or(0.0)
    }

    /// A column that was filled down has one step throughout, and so shows no lost sample.
    fn is_even(&self) -> bool {
        let (least, most) = range(self.steps());
        most - least <= 1e-3 * most
    }

    fn offsets(&self, other: &Self) -> impl Iterator<Item = f64> {
        let offsets = self.seconds.iter().zip(&other.seconds).map(|(own, other)| own - other);
        offsets.filter(|offset| offset.is_finite())
    }

    fn disagreement(&self, other: &Self) -> f64 {
        let (least, most) = range(self.offsets(other));
        (most - least).abs()
    }
}

fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), it| (low.min(it), high.max(it)))
}

struct Fitted {
    clock: Timed,
    trace: Trace,
    misfit: f64,
}

/// `file` names the recording, and `run` traces it by one clock.
pub(super) fn best(
    file: &str,
    clocks: Vec<Timed>,
    (values, slot): (&[f64], f64),
    run: impl Fn(&Timed) -> Result<Trace>,
) -> Result<(Timed, Trace)> {
    let note = |text: &str| Remark::Note(format!("{file}: {text}")).tell();
    let clocks = distinct(clocks, slot);
    let apart = clocks[1..].iter().map(|other| clocks[0].disagreement(other)).reduce(f64::max);
    let labels: Vec<_> = clocks.iter().map(|clock| clock.label.as_str()).collect();
    let disagreement = apart.map(|apart| {
        format!(
            "its clocks disagree by up to {} s: {}",
            significant(apart, 3),
            labels.join(" and ")
        )
    });
    let (mut fits, mut first_fault) = (Vec::new(), None);
    for mut clock in clocks {
        // A recording in seconds that is far longer than its slots looks like one in ms.
        let outcome = run(&clock).or_else(|fault| {
            let Some(factor) = clock.unguessed else { return Err(fault) };
            clock.seconds.iter_mut().for_each(|time| *time *= factor);
            clock.assumption = None;
            run(&clock).map_err(|_| fault)
        });
        match outcome {
            Ok(trace) => {
                let misfit = apart.map_or(0.0, |_| misfit(&clock.seconds, values, &trace));
                fits.push(Fitted { clock, trace, misfit });
            }
            Err(fault) => first_fault = first_fault.or(Some((fault, clock.notes))),
        }
    }
    if let Some((fault, notes)) = first_fault.filter(|_| fits.is_empty()) {
        notes.iter().for_each(|text| note(text));
        disagreement.into_iter().for_each(|text| note(&format!("{text}; none of them served")));
        return Err(fault);
    }
    let winner = winner(&fits);
    let Fitted { clock, trace, misfit } = fits.swap_remove(winner);
    clock.notes.iter().for_each(|text| note(text));
    if let Some(disagreement) = disagreement {
        let how = if fits.is_empty() { "" } else { " best" };
        note(&format!(
            "{disagreement}; {} fits the pilot{how} and was used; --time-column picks another",
            clock.label
        ));
    }
    for rival in fits.iter().filter(|rival| rival.misfit < CLEARLY * misfit) {
        let other = rival.trace.bits().iter().zip(trace.bits()).filter(|(a, b)| a != b).count();
        if other > 0 {
            let label = &rival.clock.label;
            let text = format!("{file}: {label} fits nearly as well, and gives {other} other bits");
            Remark::Warning(text + "; choose with --time-column").tell();
        }
    }
    Ok((clock, trace))
}

/// The finest of each group of clocks that agree.
fn distinct(mut clocks: Vec<Timed>, slot: f64) -> Vec<Timed> {
    if clocks.len() > 1 {
        clocks.sort_by_cached_key(|clock| clock.tick() > 0.0);
    }
    let mut kept: Vec<Timed> = Vec::new();
    for clock in clocks {
        let agrees = |other: &Timed| clock.disagreement(other) <= AGREEMENT * slot + clock.tick();
        if !kept.iter().any(agrees) {
            kept.push(clock);
        }
    }
    kept
}

/// The closest fit. But a slip by whole slots costs a fit little, so where the bits differ and no
/// fit is clearly better, a clock that was measured comes before one that is even.
fn winner(fits: &[Fitted]) -> usize {
    let closest = |among: &dyn Fn(&Fitted) -> bool| {
        let places = (0..fits.len()).filter(|&at| among(&fits[at]));
        places.min_by(|&one, &other| fits[one].misfit.total_cmp(&fits[other].misfit))
    };
    let best = closest(&|_| true).unwrap_or(0);
    let is_measured_rival = |fit: &Fitted| {
        fit.misfit < CLEARLY * fits[best].misfit
            && fit.trace.bits() != fits[best].trace.bits()
            && fits[best].clock.is_even()
            && !fit.clock.is_even()
    };
    closest(&is_measured_rival).unwrap_or(best)
}

/// The mean distance of the samples from the fitted signal, which is joined by straight lines.
fn misfit(times: &[f64], values: &[f64], trace: &Trace) -> f64 {
    let fitted = trace.fitted();
    let distance = |(&time, &value): (&f64, &f64)| {
        let next = fitted.partition_point(|point| point.0 < time);
        let ((from, low), (to, high)) = (*fitted.get(next.checked_sub(1)?)?, *fitted.get(next)?);
        Some((value - low - (high - low) * (time - from) / (to - from)).abs())
    };
    let distances = times.iter().zip(values).filter_map(distance).filter(|it| it.is_finite());
    let (sum, count) = distances.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    sum / count
}
