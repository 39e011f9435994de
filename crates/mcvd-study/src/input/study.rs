//! A study, and the points that it expands into.

use std::fmt;

use mcvd::{Code, Link, Threshold};
use serde::Deserialize;

use super::channels::{TapsFile, channels, states};
use super::codes::read_code;
use super::options::Options;
use super::settings::Settings;
use super::sweep::{Axis, MOST_POINTS, too_many_points};
use super::units::Quantity;
use crate::error::{Error, Result};

/// Settings, and the curves that share them.
#[derive(Clone, Debug, Deserialize)]
pub struct Study {
    #[serde(rename = "curve")]
    curves: Vec<Curve>,
    #[serde(flatten)]
    settings: Settings,
}

/// One code, with the settings that it does not share.
#[derive(Clone, Debug, Deserialize)]
struct Curve {
    code: String,
    label: Option<String>,
    #[serde(flatten)]
    overrides: Settings,
}

/// One link of a study, checked and ready to estimate.
#[derive(Clone)]
pub struct Point {
    pub(crate) label: String,
    pub(crate) link: Link,
    pub(crate) options: Options,
    pub(crate) taps_file: Option<TapsFile>,
}

impl Point {
    /// Whether the point has a value along `axis`: given taps have no geometry.
    pub(crate) fn states(&self, axis: Axis) -> bool {
        states(self.taps_file.as_ref(), axis)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let link = &self.link;
        let axes = Axis::ALL.into_iter().filter(|&axis| self.states(axis));
        let place: Vec<_> = axes.map(|axis| axis.describe(axis.value(link))).collect();
        let (label, place, budget) = (&self.label, place.join(", "), link.budget());
        let refresh = if link.refresh() { ", refresh" } else { "" };
        write!(formatter, "{label} at {place}, {budget} budget{refresh}")
    }
}

impl Study {
    /// A study with one curve for each code.
    pub fn new(codes: &[String], settings: Settings) -> Self {
        let curve = |code: &String| Curve {
            code: code.clone(),
            label: None,
            overrides: Settings::default(),
        };
        Self { curves: codes.iter().map(curve).collect(), settings }
    }

    /// The study with other shared settings. A curve's own settings still win.
    pub(crate) fn overridden_by(&self, overrides: &Settings) -> Self {
        Self { curves: self.curves.clone(), settings: self.settings.overridden_by(overrides) }
    }

    /// Every point, curve by curve. All bad input is found here, before any computing.
    pub fn points(&self) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for curve in &self.curves {
            let code = read_code(&curve.code, self.settings.folder())?;
            let label = curve.label.clone().unwrap_or_else(|| code.to_string());
            let settings = self.settings.overridden_by(&curve.overrides);
            let options = Options::read(&settings)?;
            let links = links(&code, &settings, MOST_POINTS - points.len())?;
            points.extend(links.into_iter().map(|link| Point {
                label: label.clone(),
                link,
                options: options.clone(),
                taps_file: TapsFile::named_in(&settings),
            }));
        }
        for point in &points {
            point.options.estimator().check(&point.link)?;
        }
        Ok(points)
    }
}

/// The links of one curve, if there are no more than `room`. Molecules vary fastest.
fn links(code: &Code, settings: &Settings, room: usize) -> Result<Vec<Link>> {
    let channels = channels(settings)?;
    let noise_variances = settings.sweep(Axis::NoiseVariance, 0.0)?;
    let molecule_counts = settings.sweep(Axis::Molecules, Link::DEFAULT_MOLECULES as f64)?;
    let sizes = [channels.len(), noise_variances.len(), molecule_counts.len()];
    if sizes.into_iter().fold(1, usize::saturating_mul) > room {
        let product = "the product of the codes and the swept values";
        return Err(Error::Input(too_many_points(product)));
    }
    let shared = Link::builder(code.clone())
        .counts(settings.choice("counts")?.unwrap_or_default())
        .refresh(settings.switch("refresh")?)
        .budget(settings.choice("budget")?.unwrap_or_default())
        .receiver(settings.choice("receiver")?.unwrap_or_default())
        .threshold(settings.choice("threshold")?.unwrap_or(Threshold::Auto))
        .decoder(settings.choice("decoder")?.unwrap_or_default())
        .assume_distance(settings.number("assume_distance", Quantity::Length)?);
    let mut links = Vec::new();
    for channel in &channels {
        for &noise_variance in &noise_variances {
            for &molecules in &molecule_counts {
                let builder = shared.clone().channel(channel.clone());
                let builder = builder.noise_variance(noise_variance);
                links.push(builder.molecules(molecules as u64).build()?);
            }
        }
    }
    Ok(links)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_overrides_the_shared_settings() {
        let text = r#"
            molecules = "100:200:100"
            slot = "400ms"
            [[curve]]
            code = "uncoded"
            [[curve]]
            code = "ckm:4,5"
            label = "ours"
            molecules = 50
        "#;
        let points = toml::from_str::<Study>(text).unwrap().points().unwrap();
        let seen: Vec<_> =
            points.iter().map(|point| (point.label.as_str(), point.link.molecules())).collect();
        assert_eq!(seen, [("uncoded", 100), ("uncoded", 200), ("ours", 50)]);
        assert!(points.iter().all(|point| point.link.slot_used() == 0.4));
    }

    #[test]
    fn an_unknown_setting_is_refused() {
        let text = "molecule = 5\n[[curve]]\ncode = \"uncoded\"";
        let error = toml::from_str::<Study>(text).unwrap_err().to_string();
        assert!(error.contains("\"molecule\" is not a setting"), "{error}");
    }
}
