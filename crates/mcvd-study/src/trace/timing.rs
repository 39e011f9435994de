//! From the columns that may hold times, and from a header, to clocks that run forwards.

use super::clock::{Clock, Times};
use super::series::{Name, TimeSeries};
use super::{interval, order};
use crate::error::Result;
use crate::reader::Numbers;

/// Each one that disagrees with the others costs a trace.
pub(super) const MOST_CLOCKS: usize = 4;

/// A column that may hold the times.
pub(super) struct Candidate {
    pub name: Name,
    pub times: Result<Times>,
    pub note: Option<String>,
}

pub(super) struct Timing<'a> {
    pub table: &'a Numbers,
    pub is_sideways: bool,
    /// The positions of the columns that are read.
    pub used: &'a mut Vec<usize>,
}

impl Timing<'_> {
    /// Those that can be read and run forwards. If there is none, the first says why.
    pub fn clocks(&mut self, candidates: Vec<Candidate>, values: &[f64]) -> Result<Vec<Clock>> {
        let (mut clocks, mut first_fault) = (Vec::new(), None);
        for Candidate { name, times, note } in candidates {
            let label =
                format!("{} {}", if self.is_sideways { "row" } else { "column" }, name.label());
            match times.and_then(|times| self.ordered(label, times, values)) {
                Ok(mut clock) if clocks.len() < MOST_CLOCKS => {
                    clock.notes.extend(note);
                    clocks.push(clock);
                    self.used.push(name.position);
                }
                Ok(_) => {}
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        first_fault.filter(|_| clocks.is_empty()).map_or(Ok(clocks), Err)
    }

    /// Leaves out the few samples that have no time, or are out of order.
    fn ordered(&self, label: String, mut times: Times, values: &[f64]) -> Result<Clock> {
        let stamps = times.numbers_mut();
        let taken = || stamps.iter().zip(values).filter(|(_, value)| !value.is_nan());
        let (count, untimed) = (taken().count(), taken().filter(|it| it.0.is_nan()).count());
        if 2 * untimed > count {
            let cause = format!("{label} has no time for {untimed} of the {count} samples");
            return Err(self
                .table
                .refuse(cause + "; fill it, or delete it and give --sample-interval"));
        }
        let mut known = stamps.iter().filter(|time| !time.is_nan());
        if known.next().is_some_and(|first| count > 1 && known.all(|time| time == first)) {
            let cause = format!("{label} has one time for all samples");
            return Err(self.table.refuse(cause + "; delete it, and give --sample-interval"));
        }
        let misplaced = order::misplaced(stamps, values).map_err(|order::Fall { at, from, to }| {
            let cause = format!(
                "time runs backwards in {label}, from {from} to {to}; keep one recording, in order \
                 of time"
            );
            if self.is_sideways { self.table.refuse(cause) } else { self.table.refuse_row(at, cause) }
        })?;
        let place =
            |at| if self.is_sideways { format!("sample {}", at + 1) } else { self.table.place(at) };
        let first_untimed =
            (0..values.len()).find(|&at| stamps[at].is_nan() && !values[at].is_nan());
        let notes = [
            (untimed, first_untimed, "without a time"),
            (misplaced.len(), misplaced.first().copied(), "out of order in time"),
        ];
        let notes = notes.into_iter().filter_map(|(count, first, why)| {
            Some(match count {
                1 => format!("left out 1 sample {why}: {}", place(first?)),
                _ => format!("left out {count} samples {why}, from {} on", place(first?)),
            })
        });
        let notes = notes.collect();
        misplaced.into_iter().for_each(|at| stamps[at] = f64::NAN);
        Ok(Clock { label, times, notes })
    }

    /// The samples' numbers. Where quantities share the rows, an empty one is no gap.
    pub fn counts(
        &mut self,
        index: Option<TimeSeries>,
        values: &[f64],
        shares_rows: bool,
    ) -> Result<Clock> {
        let table = self.table;
        let counts = match index {
            Some(TimeSeries { name, values }) => {
                self.used.push(name.position);
                values?
            }
            None if self.is_sideways => counted((0..table.width()).map(|at| table.position(at))),
            None if shares_rows => {
                let count = |count: &mut f64, value: &f64| {
                    *count += f64::from(!value.is_nan());
                    Some(*count - 1.0)
                };
                values.iter().scan(0.0, count).collect()
            }
            None => counted((0..table.height()).map(|row| table.row_position(row))),
        };
        self.ordered("the count of samples".to_owned(), Times::Counted(counts), values)
    }

    /// The interval of a header is one more clock. Without any, the samples are only counted.
    pub fn add_even_clock(
        &mut self,
        clocks: &mut Vec<Clock>,
        counts: impl FnOnce(&mut Self) -> Result<Clock>,
        has_interval: bool,
    ) -> Result<()> {
        let stated = interval::find(&self.table.preamble());
        match stated {
            Some(interval) if !has_interval => {
                let counted = counts(self);
                if counted.is_ok() || clocks.is_empty() {
                    let clock = counted?;
                    let times = clock.times.spaced(interval.length, interval.unit);
                    let label = format!("the header's {}", interval.source);
                    let mut notes = clock.notes;
                    notes.push(format!("the time between samples is from {label}"));
                    clocks.push(Clock { label, times, notes });
                }
            }
            _ if clocks.is_empty() => {
                let mut clock = counts(self)?;
                let set_aside = |it: interval::Interval| {
                    format!("--sample-interval was used, and not the header's {}", it.source)
                };
                clock.notes.extend(stated.map(set_aside));
                clocks.push(clock);
            }
            _ => {}
        }
        Ok(())
    }
}

/// An empty cell is a missing sample, unless one follows most samples.
fn counted(positions: impl Iterator<Item = usize> + Clone) -> Vec<f64> {
    let steps = || {
        positions.clone().zip(positions.clone().skip(1)).map(|(at, next)| next.saturating_sub(at))
    };
    let mut sorted: Vec<_> = steps().collect();
    sorted.sort_unstable();
    let usual = sorted.get(sorted.len() / 4).map_or(1, |&step| step.max(1));
    drop(sorted);
    let mut count = 0;
    let later = steps().map(|step| {
        count += (step / usual).max(1);
        count as f64
    });
    [0.0].into_iter().chain(later).collect()
}
