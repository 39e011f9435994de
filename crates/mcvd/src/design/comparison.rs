//! The rivals' error rates, under the same rules as the design's.

use std::ops::ControlFlow;
use std::time::Instant;

use super::anneal::{Annealer, Found};
use super::context::{CONTENDING, Context};
use super::fitting::{FittedReceiver, Tables};
use super::quick_link::PASTS;
use super::rivals::Rivals;
use super::word;
use super::worst::Worst;
use crate::code::{Code, Decoder};
use crate::error::Result;
use crate::execution::control::Control;

/// The shares of the time limit for tuning all receivers, and for each rate.
const TUNING_TIME: f64 = 0.25;
const RATE_TIME: f64 = 0.06;

pub(super) struct Comparison {
    pub rows: Vec<Worst>,
    /// The rivals that meet the rules, each with the rate of its best decoder.
    pub admissible: Vec<(Found, f64)>,
    /// What the slowest code took for its best decoder and its rate. The design will take as long.
    pub longest_seconds: f64,
    /// Whether every rival has its rows.
    pub is_whole: bool,
}

struct Tuned {
    code: Code,
    start: Found,
    best: FittedReceiver,
    is_cut_short: bool,
    seconds: f64,
}

impl Context<'_> {
    pub fn compare(&self, rivals: Rivals) -> Result<Comparison> {
        let max_seconds = TUNING_TIME * self.control.max_seconds;
        let control = &Control { max_seconds, ..self.control };
        let survey = self.survey(&self.range, RATE_TIME);
        let plain = match self.specification.decoder {
            Decoder::Best => Decoder::Native,
            kept => kept,
        };
        let mut comparison = Comparison {
            rows: Vec::new(),
            admissible: Vec::new(),
            longest_seconds: 0.0,
            is_whole: true,
        };
        let tuned = self.tuned(rivals, control)?;
        let own_threshold = |Tuned { code, best, .. }: &Tuned| match self.range.size() {
            1 => Ok(self.range.first().threshold().clone()),
            _ => {
                let table = word::decoding_table(code, plain)?;
                let own = self.fit(&self.range, code, &best.levels, Tables::Only(&table), control);
                own.map(|own| own.threshold())
            }
        };
        for rival in &tuned {
            let Tuned { code, start, best, is_cut_short, seconds } = rival;
            if self.specification.permuted.is_none()
                && self.specification.rules.are_met(&start.candidate.words)
            {
                let mut tuned = start.clone();
                self.problem.set_levels(&mut tuned.candidate, &best.levels);
                comparison.admissible.push((tuned, best.ber));
            }
            if self.control.go_on().is_none() {
                comparison.is_whole = false;
                continue;
            }
            comparison.rows.extend(survey.worst(code, &own_threshold(rival)?, plain)?);

            let started = Instant::now();
            let tabled = code.with_table(&code.to_string(), best.table.clone());
            let Some(mut row) = survey.worst(&tabled, &best.threshold(), Decoder::Native)? else {
                break;
            };
            let seconds = seconds + started.elapsed().as_secs_f64();
            comparison.longest_seconds = comparison.longest_seconds.max(seconds);
            row.link = row.link.carrying(code, &best.threshold(), Decoder::Best)?;
            if *is_cut_short {
                row.estimate.warn(
                    "time ran out while the receiver was tuned, so it may not be the best; allow \
                     more time",
                );
            }
            comparison.rows.push(row);
        }
        Ok(comparison)
    }

    /// The codes that are always shown, and the best of the others.
    fn tuned(&self, rivals: Rivals, control: &Control) -> Result<Vec<Tuned>> {
        if control.monitor.interrupted() {
            return Ok(Vec::new());
        }
        let unbound = self.problem.unbound();
        let mut annealer = Annealer::<PASTS>::new(&unbound);
        let mut started = |codes: Vec<Code>| -> Vec<(Found, Code)> {
            let start = |code: Code| (annealer.start(word::of_code(&code), Vec::new()), code);
            codes.into_iter().map(start).collect()
        };
        let (mut starts, competing) = (started(rivals.shown), started(rivals.competing));
        let least = competing.iter().map(|(start, _)| start.loss).fold(f64::INFINITY, f64::min);
        let shown = starts.len();
        starts.extend(
            competing.into_iter().filter(|(start, _)| start.loss <= CONTENDING.powi(2) * least),
        );

        let tune = |place: u64, _: &mut ()| {
            let ((start, code), started) = (&starts[place as usize], Instant::now());
            let levels = self.problem.levels(&start.candidate);
            let best = self.fit(&self.range, code, &levels, Tables::Any, control)?;
            let (is_cut_short, seconds) =
                (control.halted().is_some(), started.elapsed().as_secs_f64());
            Ok(Tuned { code: code.clone(), start: start.clone(), best, is_cut_short, seconds })
        };
        let mut tuned = Vec::new();
        control.patient().in_order(starts.len() as u64, tune, |rival| {
            tuned.push(rival);
            ControlFlow::Continue(())
        });
        let mut tuned = tuned.into_iter().collect::<Result<Vec<_>>>()?;
        let competing = tuned.split_off(shown).into_iter();
        tuned.extend(competing.min_by(|first, second| first.best.ber.total_cmp(&second.best.ber)));
        Ok(tuned)
    }
}
