//! The limits of the points that ask for them, and where those lie in a figure.

use std::collections::HashMap;

use mcvd::{Counts, Link, Monitor, Stop};

use super::curves::Place;
use super::fields::Field;
use crate::error::Result;
use crate::input::{Axis, Group, Point, Setting};
use crate::output::number::significant;
use crate::remarks::Remark;

/// Passes on an interrupt alone, as the monitor's points are others.
struct Silent<'a>(&'a dyn Monitor);

impl Monitor for Silent<'_> {
    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }
}

pub(crate) const SHARP_ZEROS: &str = "Gaussian counts of a few molecules tell more than real ones \
    can, as an empty slot has no noise; use binomial or poisson counts";

/// Whether nothing but the molecules sent blurs a Gaussian count.
pub(crate) fn has_sharp_zeros(link: &Link) -> bool {
    link.counts() == Counts::Gaussian && link.noise_variance() + link.background() < 1.0
}

/// Whether a limit can depend on it. A wrong belief moves an automatic delay.
pub(crate) fn bears_on_limit(setting: &Setting) -> bool {
    matches!(setting.group, Group::Channel | Group::Link) && setting.name != "molecules"
        || ["assume_distance", "seed"].contains(&setting.name)
}

/// Finds each limit once, however many points share it.
pub(crate) fn add_limits<'a>(
    points: impl Iterator<Item = &'a mut Point>,
    monitor: &dyn Monitor,
) -> Result<()> {
    let mut found = HashMap::new();
    for point in points.filter(|point| point.options.limit) {
        let (code, label) = (point.link.code(), &point.label);
        let settings = Setting::all().filter(|it| bears_on_limit(it)).map(|it| point.asked(it));
        let key = format!("{code} {:?}", settings.collect::<Vec<_>>());
        if !found.contains_key(&key) && !monitor.interrupted() {
            let limit = point.options.limit_estimator().limit(&point.link, &Silent(monitor))?;
            match limit {
                _ if monitor.interrupted() => {}
                None if code.rate() >= 1.0 => {
                    let why = "no number of molecules carries a whole bit in every slot";
                    Remark::Note(format!("{label} has no limit: {why}")).tell();
                }
                None => Remark::Warning(format!(
                    "no limit was found for {point}: time ran out, or no number of molecules \
                     carries {} bits a slot; try a larger --max-seconds",
                    significant(code.rate(), 3)
                ))
                .tell(),
                Some(limit) if limit.stop == Stop::MaxSeconds => {
                    let text =
                        format!("time ran out on the limit of {label}, so it is less precise");
                    Remark::Note(text).tell();
                }
                Some(_) => {}
            }
            if limit.is_some() && has_sharp_zeros(&point.link) {
                Remark::Warning(format!("the limit of {label} may be too low: {SHARP_ZEROS}"))
                    .tell();
            }
            found.insert(key.clone(), limit);
        }
        point.limit = found.get(&key).copied().flatten();
    }
    Ok(())
}

/// The x at which a curve's molecules are its limit. Each of its points comes with its x.
pub(super) fn limit_along(x: Field, sweep: Axis, curve: &[(Place, f64)]) -> Option<f64> {
    // The limit as a share of the molecules, at each x.
    let share = |(place, x): &(Place, f64)| {
        Some((*x, place.coordinates.limit()? / place.along(Axis::MOLECULES)?))
    };
    let mut shares: Vec<_> = curve.iter().filter_map(share).collect();
    shares.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (&(last, share), place) = (shares.last()?, curve[0].0);
    let found = match (sweep == Axis::MOLECULES, x.name) {
        (true, "molecules" | "molecules_sent" | "molecules_per_bit") => Some(last * share),
        (true, "snr_db") => {
            let rest = [Axis::BACKGROUND, Axis::NOISE_VARIANCE].map(|axis| place.along(axis));
            Some(scaled_snr(last, rest.into_iter().flatten().sum(), share))
        }
        _ => shares.windows(2).find_map(|pair| {
            let [from, to] = [pair[0].1.ln(), pair[1].1.ln()];
            (from * to <= 0.0 && from != to)
                .then(|| pair[0].0 + (pair[1].0 - pair[0].0) * from / (from - to))
        }),
    };
    if found.is_none() {
        Remark::Note(format!(
            "{} meets its limit at no {} of the sweep, so none is drawn; the rows have \
             limit_molecules",
            place.label, x.name
        ))
        .tell();
    }
    found
}

/// The SNR, s² / (s + `rest`) in decibels, once s is multiplied by `share`.
fn scaled_snr(decibels: f64, rest: f64, share: f64) -> f64 {
    let ratio = 10f64.powf(decibels / 10.0);
    let signal = share * (ratio + (ratio * ratio + 4.0 * ratio * rest).sqrt()) / 2.0;
    10.0 * (signal * signal / (signal + rest)).log10()
}
