//! The sent bits, from a testbed's recording and a pilot.
//!
//! 1. Spikes and dropouts are removed, and the samples are averaged down to 4 to 8 a slot.
//! 2. The pilot is correlated with the recording over a grid of starts and slots. Each peak gets a
//!    full fit, and the likeliest wins. If the pulse climbs for over 1.5 slots, fits from up to
//!    four shorter parts of the pilot compete too. One must agree with the winner, and none that
//!    disagrees may come close. A bell whose σ is 3 slots or more mostly fails that.
//! 3. The model is baseline + gain × response + noise. The response is a spline over 64 slots, with
//!    terms for a 1 after a 1 and for saturation. The noise is autoregressive, heavy-tailed, and
//!    grows with the signal. A Kalman filter follows baseline, gain and clock. Smoothness and
//!    speeds of drift are chosen by likelihood.
//! 4. A beam search keeps up to 160 sequences, each with its own filter, and allows steps in gain
//!    and baseline.
//! 5. Decisions extend the pilot by half at a time, and the model is fitted again, over up to 2,048
//!    slots. After those the shape of the response is held, so learning takes a bounded time.

// Each module uses only those above it.
mod linear;
mod readings;
mod search;

mod drift;
mod response;

mod noise;
mod prior;
mod smoother;

mod fit;
mod words;

mod confidence;
mod detector;
mod learn;

mod opening;
mod testbed;
mod warnings;

mod outcome;

use self::confidence::{Misfit, check_slot};
use self::detector::detect;
use self::drift::TIME;
use self::fit::{Fit, LEAD};
use self::learn::Learner;
use self::opening::{Opening, opening};
pub use self::outcome::{Trace, TracedSlot};
use self::readings::{Readings, SLOT_TOLERANCE};
pub use self::testbed::Testbed;
use self::words::{Grammar, is_usable};
use crate::code::Code;
use crate::error::{Error, Result, refuse, require};
use crate::execution::monitor::Monitor;
use crate::limits::TRACED_SLOTS;

const SHORTEST_PILOT: usize = 8;
/// Slots by which a recording may stop short of the last one.
const MISSING_SLOTS: f64 = 4.0;
const ONLY_RUNS: &str = "the pilot has only long runs, which hide the shape of a single pulse; unless \
                         the later bits are such runs too, give a longer pilot";
const UNCONFIRMED: &str = "the pulses rise over several slots, and fits from other starts read other \
                           bits, so these may be noise; check the pilot, or give a longer one";

/// Recovers the sent bits from a recording, given the nominal slot and the first bits.
///
/// It finds the start and the true slot, learns the response and the noise, follows gain, baseline
/// and clock, and decides by a search over sequences.
///
/// ```
/// let sent: Vec<u8> = (0..80u32).map(|slot| (slot.pow(3) % 23 % 2) as u8).collect();
/// // A sensor that lags, sampled every 0.2 s, and a slot of 1.02 s that starts at 5 s.
/// let times: Vec<f64> = (0..460).map(|sample| 0.2 * f64::from(sample)).collect();
/// let mut level = 0.0;
/// let sense = |time: &f64| {
///     let is_on = *time >= 5.0 && sent.get(((time - 5.0) / 1.02) as usize) == Some(&1);
///     level += 0.1 * (f64::from(is_on) - level);
///     level
/// };
/// let values: Vec<f64> = times.iter().map(sense).collect();
///
/// let trace = mcvd::Tracer::new(1.0, 80).trace(&times, &values, &sent[..32], &())?;
/// assert_eq!(trace.bits(), sent);
/// assert!((trace.slot() - 1.02).abs() < 0.005);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tracer {
    slot: f64,
    slots: usize,
    code: Option<Code>,
    preamble: Option<usize>,
}

impl Tracer {
    /// For `slots` sent bits, pilot included, and a true slot within 6% of `slot` seconds.
    pub fn new(slot: f64, slots: usize) -> Self {
        Self { slot, slots, code: None, preamble: None }
    }

    /// The bits are words of this code. Detection uses that, and the trace has their messages.
    pub fn code(self, code: Code) -> Self {
        Self { code: Some(code), ..self }
    }

    /// The slots before the code's first word. By default there are none if the pilot is made of
    /// the code's words and the slots are whole words; otherwise the words follow the pilot.
    pub fn preamble(self, slots: usize) -> Self {
        Self { preamble: Some(slots), ..self }
    }

    /// Decodes the samples `values`, taken at `times` in seconds. NaN marks a missing sample.
    ///
    /// A pilot that does not fit is refused. Progress is reported as point 0, and an interrupt ends
    /// the work with an error.
    pub fn trace(
        &self,
        times: &[f64],
        values: &[f64],
        pilot: &[u8],
        monitor: &dyn Monitor,
    ) -> Result<Trace> {
        self.check(pilot)?;
        let code = self.placed_code(pilot)?;
        let readings = Readings::new(times, values, self.slot, self.slots)?;
        let silence = pilot.iter().take_while(|&&bit| bit == 0).count();
        if readings.end() + MISSING_SLOTS < (self.slots - silence) as f64 * (1.0 - SLOT_TOLERANCE) {
            refuse!(
                "the recording lasts {:.1} s, too short for {} slots of {} s; check the slot, the \
                 number of slots and the unit of time",
                readings.end() * self.slot,
                self.slots,
                self.slot
            );
        }
        let interrupted = || monitor.interrupted();
        let stopped = || Error::new("the trace was interrupted".to_owned());
        let grammar = Grammar::new(pilot, self.slots, code);
        let mut learner =
            Learner { readings: &readings, pilot, grammar, interrupted: &interrupted };
        let learned = opening(&mut learner, self.slots);
        if interrupted() {
            return Err(stopped());
        }
        let Opening { fit, pilot_errors, is_doubtful } =
            learned.map_err(|misfit| self.explain(misfit))?;
        let fit = learner.refine(fit, self.slots).ok_or_else(stopped)?;
        let proceed = |slot: usize| {
            monitor.progress(0, slot as f64 / (LEAD + self.slots) as f64);
            !interrupted()
        };
        let mut fit =
            detect(&fit, &mut learner.grammar, self.slots, &proceed).ok_or_else(stopped)?;
        fit.follow_drift();
        check_slot(&fit).map_err(|misfit| self.explain(misfit))?;
        self.check_end(&fit)?;
        let mut trace = Trace::new(&fit, pilot.len(), pilot_errors, code.is_some());
        trace.warnings.extend(is_doubtful.then(|| UNCONFIRMED.to_owned()));
        if let Some((code, preamble)) = code {
            trace.messages = Some(code.decode(&trace.bits()[preamble..])?);
            trace.preamble = Some(preamble);
            trace.warnings.extend((!is_usable(code)).then(|| {
                format!(
                    "{code} is too large to use in detection; its decoder took the bits after it"
                )
            }));
        } else if pilot.chunk_by(u8::eq).all(|run| run.len() > 2) {
            trace.warnings.push(ONLY_RUNS.to_owned());
        }
        Ok(trace)
    }

    fn check(&self, pilot: &[u8]) -> Result<()> {
        let Self { slot, slots, .. } = *self;
        require!(slot > 0.0 && slot.is_finite(), "the slot is {slot} s; it must be above 0");
        require!(slots <= TRACED_SLOTS, "{slots} slots are past the limit of {TRACED_SLOTS}");
        if let Some(index) = pilot.iter().position(|&bit| bit > 1) {
            refuse!("the pilot has {} at position {}; bits are 0 and 1", pilot[index], index + 1);
        }
        let length = pilot.len();
        require!(
            length <= slots,
            "the pilot has {length} bits, more than the {slots} slots; the slots count the pilot too"
        );
        require!(
            length >= SHORTEST_PILOT,
            "the pilot has {length} bits; it needs at least {SHORTEST_PILOT}, and 32 or more are safer"
        );
        require!(
            pilot.contains(&0) && pilot.contains(&1),
            "the pilot's bits are all {}, so it shows no timing; it needs both 0s and 1s",
            pilot[0]
        );
        Ok(())
    }

    /// The code, and the slot of its first word.
    fn placed_code(&self, pilot: &[u8]) -> Result<Option<(&Code, usize)>> {
        let Some(code) = &self.code else {
            require!(self.preamble.is_none(), "a preamble is what precedes a code; name the code");
            return Ok(None);
        };
        let (slots, length) = (self.slots, code.length());
        let is_whole = |first: usize| first <= slots && (slots - first).is_multiple_of(length);
        let fits = |first: usize| Grammar::new(pilot, slots, Some((code, first))).allows_pilot();
        let first = match self.preamble {
            Some(first) => first,
            None if is_whole(0) && (fits(0) || !is_whole(pilot.len())) => 0,
            None => pilot.len(),
        };
        require!(
            is_whole(first),
            "{slots} slots, less a preamble of {first}, are not whole words of {code}, which have \
             {length} bits; check the slots, or give the preamble"
        );
        require!(
            fits(first),
            "the pilot is not made of words of {code} from slot {}; check the code, or give the \
             preamble that precedes its words",
            first + 1
        );
        Ok(Some((code, first)))
    }

    fn explain(&self, misfit: Misfit) -> Error {
        let finding = match misfit {
            Misfit::NotFound => "it stands out from the noise nowhere".to_owned(),
            Misfit::Strays => "the slots after it stray far from the nominal length".to_owned(),
            Misfit::Differs { wrong, of } => {
                format!("where it fits best, {wrong} of {of} bits read otherwise")
            }
        };
        Error::new(format!(
            "the pilot does not fit the recording: {finding}; check that it holds the first bits \
             sent, that the true slot is within {}% of {} s, and the unit of time",
            100.0 * SLOT_TOLERANCE,
            self.slot
        ))
    }

    fn check_end(&self, fit: &Fit) -> Result<()> {
        let starts = fit.path[LEAD..LEAD + self.slots].iter().map(|state| state[TIME]);
        let held = starts.take_while(|&start| start < fit.readings.end()).count();
        require!(
            (self.slots - held) as f64 <= MISSING_SLOTS,
            "the pilot fits at {:.2} s, but the recording ends {held} slots later, short of the {} \
             asked for; ask for fewer slots",
            fit.readings.seconds(fit.path[LEAD][TIME]),
            self.slots
        );
        Ok(())
    }
}
