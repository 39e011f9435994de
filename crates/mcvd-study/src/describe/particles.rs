//! Taps from Brownian motion, beside those of the formula.

use mcvd::{Channel, Delay, Estimator, Monitor, ParticleTaps, Particles};

use super::listed::{Listed, channels_to_list};
use super::profile::{PartOf, Profile, Response, indexed_series};
use super::taps::chart;
use crate::error::{Error, Result};
use crate::figure::{Mark, Series};
use crate::input::{Quantity, Settings};
use crate::output::{Cell, Record, Table};

/// Half of a 95% interval, in standard errors.
const BAR: f64 = 1.96;
/// With fewer hits expected, a tap's error is far from normal.
const FEWEST_HITS_TO_COMPARE: f64 = 10.0;
/// The formula is left out below this many hits, or its tail would stretch the axis by many decades.
const FEWEST_HITS_TO_DRAW: f64 = 0.1;

/// The share of `molecules` particles that arrives in each slot, with its standard error.
///
/// `step` asks for the plain walk, with that fixed step. Progress is reported as point 0. After an
/// interrupt the rows hold the molecules that were followed until then.
pub fn particles(
    settings: &Settings,
    step: Option<&str>,
    monitor: &dyn Monitor,
) -> Result<Profile> {
    let step = step.map(|text| Quantity::Time.parse(text)).transpose();
    let step = step.map_err(|why| Error::Input(format!("--step: {why}")))?;
    let seed = settings.count("seed")?.unwrap_or(Estimator::DEFAULT_SEED);
    let simulator = simulator(settings, step)?.seed(seed);
    let channels = channels_to_list(settings, Channel::memory)?;
    channels.iter().try_for_each(|listed| simulator.check(&listed.channel))?;

    let (mut records, mut curves) = (Vec::new(), Vec::new());
    let (mut notes, mut warnings) = (Vec::new(), Vec::new());
    for (index, listed) in channels.iter().enumerate() {
        if index > 0 && monitor.interrupted() {
            break;
        }
        let part = PartOf { monitor, index, parts: channels.len() };
        let found = simulator.simulate(&listed.channel, &part)?;
        let formula = Formula::nearest_to(&listed.channel, &found)?;
        let place =
            if channels.len() > 1 { format!(", {}", listed.label()) } else { String::new() };
        records.extend(rows(listed, &found, &formula, seed, step));
        curves.push(error_bars(format!("Particles{place}"), &found));
        curves
            .push(indexed_series(format!("{}{place}", formula.name), formula.visible_taps(&found)));
        notes.extend(formula.agreement(&found).map(|agreement| format!("{agreement}{place}")));
        if with_errors(&found).all(|(_, tap, _)| tap == 0.0) {
            warnings.push(format!(
                "no molecule arrived{place}; follow more, or check the units, as a bare number is \
                 in seconds and µm"
            ));
        }
    }
    let table = records.into_iter().collect::<Table>().without_empty_columns();
    Ok(Profile {
        notes,
        warnings,
        is_paired: true,
        ..Profile::new(table, chart(curves, &channels))
    })
}

fn simulator(settings: &Settings, step: Option<f64>) -> Result<Particles> {
    let mut simulator = Particles::default();
    if let Some(molecules) = settings.count("molecules")? {
        simulator = simulator.molecules(molecules);
    }
    if let Some(threads) = settings.size("threads")? {
        simulator = simulator.threads(threads);
    }
    if let Some(step) = step {
        simulator = simulator.step(step);
    }
    Ok(simulator)
}

fn rows(
    listed: &Listed,
    found: &ParticleTaps,
    formula: &Formula,
    seed: u64,
    step: Option<f64>,
) -> Vec<Record> {
    let delay = Some(delay_of(found, &listed.channel));
    let row = |((index, tap, error), (_, expected)): ((i64, f64, f64), (i64, f64))| {
        let cells = vec![
            ("index", Cell::Index(index)),
            ("tap", Cell::Number(tap)),
            ("standard_error", Cell::Number(error)),
            ("formula", formula.is_exact.then_some(expected).into()),
        ];
        let mut record = listed.geometry_record(cells, delay);
        record.0.extend([
            ("molecules", Cell::Count(found.molecules())),
            ("seed", Cell::Count(seed)),
            ("step", step.map_or(Cell::Empty, Cell::Number)),
        ]);
        record
    };
    with_errors(found).zip(formula.response.indexed()).map(row).collect()
}

fn delay_of(found: &ParticleTaps, channel: &Channel) -> f64 {
    match channel.delay() {
        Some(Delay::Seconds(seconds)) => seconds,
        _ => found.delay_in_slots() * channel.slot(),
    }
}

/// Each index with its tap and standard error, the earliest first.
fn with_errors(found: &ParticleTaps) -> impl Iterator<Item = (i64, f64, f64)> {
    let taps = Response { taps: found.taps(), precursors: found.precursors() };
    let errors = found.precursor_standard_errors().into_iter().rev().chain(found.standard_errors());
    let rows = taps.indexed().zip(errors).map(|((index, tap), error)| (index, tap, error));
    rows.collect::<Vec<_>>().into_iter()
}

fn error_bars(label: String, found: &ParticleTaps) -> Series {
    let marks = with_errors(found).map(|(index, value, error)| {
        let (low, high) = ((value - BAR * error).max(0.0), value + BAR * error);
        (index as f64, Mark::Interval { value, low, high })
    });
    Series { label, marks: marks.collect() }
}

struct Formula {
    name: &'static str,
    response: Response,
    /// Whether it is for the very channel that was simulated.
    is_exact: bool,
}

impl Formula {
    /// The channel's own formula, or else that of the channel without what no formula covers, in
    /// the slots that the particles were counted in.
    fn nearest_to(channel: &Channel, found: &ParticleTaps) -> Result<Self> {
        let point = channel.clone().with_transmitter_radius(0.0);
        let (name, simpler) = match (channel.particles(), point.particles()) {
            (None, _) => ("Formula", point),
            (_, None) => ("Formula for a point transmitter", point),
            _ if point == *channel => ("Formula without flow", point.with_drift([0.0; 3])),
            _ => ("Formula for a point, without flow", point.with_drift([0.0; 3])),
        };
        let is_exact = simpler == *channel;
        let delay = Delay::Seconds(delay_of(found, channel));
        let simpler = if is_exact { simpler } else { simpler.with_delay(delay) };
        let response = Response { taps: simpler.taps()?, precursors: simpler.precursors()? };
        Ok(Self { name, response, is_exact })
    }

    fn visible_taps(&self, found: &ParticleTaps) -> impl Iterator<Item = (i64, f64)> {
        self.response.down_to(FEWEST_HITS_TO_DRAW / found.molecules() as f64)
    }

    fn agreement(&self, found: &ParticleTaps) -> Option<String> {
        let molecules = found.molecules() as f64;
        // The error of the count itself would make a random shortfall look like a bias.
        let error = |expected: f64| (expected * (1.0 - expected) / molecules).sqrt();
        let is_comparable =
            |share: f64| share.min(1.0 - share) * molecules >= FEWEST_HITS_TO_COMPARE;
        let (index, deviation) = with_errors(found)
            .zip(self.response.indexed())
            .filter(|&(_, (_, expected))| is_comparable(expected))
            .map(|((index, tap, _), (_, expected))| {
                (index, (tap - expected).abs() / error(expected))
            })
            .max_by(|one, other| one.1.total_cmp(&other.1))
            .filter(|_| self.is_exact)?;
        Some(format!("farthest from the formula: tap {index}, by {deviation:.1} standard errors"))
    }
}
