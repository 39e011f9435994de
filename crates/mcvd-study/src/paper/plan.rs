//! The paper's study, read from the data that ships with the program.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use mcvd::{Budget, LinkBuilder, Receiver, Threshold};
use serde::Deserialize;

use super::codes::C45_PLAIN;
use crate::error::{Error, Result};
use crate::input::{Axis, Point, Scope, Settings, Study, StudyFile};

const STUDIES: [(&str, &str); 3] = [
    ("comparison.toml", include_str!("comparison.toml")),
    ("receivers.toml", include_str!("receivers.toml")),
    ("post-encoding.toml", include_str!("post-encoding.toml")),
];

/// A figure, or the pair of rates that the paper prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Experiment {
    Isi,
    #[serde(rename = "ber-400ms")]
    LongSlot,
    #[serde(rename = "ber-300ms")]
    ShortSlot,
    #[serde(rename = "ber-noise")]
    Noise,
    Receivers,
    Printed,
}

impl Experiment {
    /// The stem of its files, and its name in `results.csv`.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Isi => "isi",
            Self::LongSlot => "ber-400ms",
            Self::ShortSlot => "ber-300ms",
            Self::Noise => "ber-noise",
            Self::Receivers => "receivers",
            Self::Printed => "printed",
        }
    }
}

/// How the codes' counts become bits. The paper does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Detection {
    /// By default, each code has the fixed threshold that is best for it.
    #[default]
    AsAsked,
    /// Every code has the fixed threshold of C(4,5) at that point.
    OneThreshold,
    /// The receiver that the ISI-mtg codes were proposed with.
    Adaptive,
}

impl Detection {
    pub(super) const OTHERS: [Self; 2] = [Self::OneThreshold, Self::Adaptive];

    pub(super) fn name(self) -> Option<&'static str> {
        match self {
            Self::AsAsked => None,
            Self::OneThreshold => Some("one-threshold"),
            Self::Adaptive => Some("adaptive"),
        }
    }

    /// Sets the receiver, and drops what was asked for another one.
    fn impose(self, settings: &mut Settings) -> Result<()> {
        let receiver = match self {
            Self::AsAsked => return Ok(()),
            Self::OneThreshold => Receiver::Threshold,
            Self::Adaptive => Receiver::Adaptive,
        };
        if settings.choice::<Receiver>("receiver")?.unwrap_or_default() != receiver {
            settings.remove("threshold");
        }
        settings.set("receiver", receiver)
    }
}

/// What the paper leaves open about a fair comparison.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(super) struct Convention {
    #[serde(deserialize_with = "budget_by_name")]
    pub(super) budget: Budget,
    pub(super) refresh: bool,
    #[serde(skip)]
    pub(super) detection: Detection,
}

fn budget_by_name<'de, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<Budget, D::Error> {
    let name = String::deserialize(deserializer)?;
    name.parse().map_err(serde::de::Error::custom)
}

impl fmt::Display for Convention {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let refresh = if self.refresh { ", refresh" } else { "" };
        let detection = self.detection.name().map(|name| format!(", {name}")).unwrap_or_default();
        write!(formatter, "{}{refresh}{detection}", self.budget)
    }
}

/// The points of every part under one convention.
pub(super) struct ConventionPlan {
    pub(super) convention: Convention,
    pub(super) parts: BTreeMap<Experiment, Vec<Point>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Plan {
    conventions: Vec<Convention>,
    adaptive: Settings,
    parts: BTreeMap<Experiment, PartPlan>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PartPlan {
    study: String,
    sweep: Option<Axis>,
    #[serde(default)]
    settings: Settings,
}

/// The convention that `flags` name comes first, in full. The others only check the claims.
pub(super) fn layouts(flags: &Settings) -> Result<Vec<ConventionPlan>> {
    let plan: Plan = toml::from_str(include_str!("paper.toml")).expect("the plan is valid");
    for axis in Axis::all().filter(|axis| !Scope::Paper.sweeps(axis.setting())) {
        if flags.sweep(axis)?.len() > 1 {
            let name = axis.setting().flag();
            return Err(Error::Input(format!(
                "--{name}: the paper's figures take one {name}; sweep it with mcvd ber"
            )));
        }
    }
    let chosen = Convention {
        budget: flags.choice("budget")?.unwrap_or_default(),
        refresh: flags.switch("refresh")?,
        detection: Detection::AsAsked,
    };
    let mut layouts = vec![plan.layout(chosen, flags, true)?];
    for &other in plan.conventions.iter().filter(|&&other| other != chosen) {
        layouts.push(plan.layout(other, flags, false)?);
    }
    for detection in Detection::OTHERS {
        layouts.push(plan.layout(Convention { detection, ..chosen }, flags, false)?);
    }
    Ok(layouts)
}

impl Plan {
    fn layout(
        &self,
        convention: Convention,
        flags: &Settings,
        in_full: bool,
    ) -> Result<ConventionPlan> {
        let mut parts = BTreeMap::new();
        for (&part, plan) in &self.parts {
            if part == Experiment::Receivers && !in_full {
                continue;
            }
            let mut study = plan.study()?;
            let settings = &mut study.settings;
            let is_adaptive = convention.detection == Detection::Adaptive;
            if is_adaptive {
                *settings = settings.overridden_by(&self.adaptive);
            }
            *settings = settings.overridden_by(&plan.flags_that_apply(flags)?);
            settings.set("budget", convention.budget)?;
            settings.set("refresh", convention.refresh)?;
            convention.detection.impose(settings)?;
            if let (Some(axis), false) = (plan.sweep, in_full) {
                settings.set(axis.name(), ends_and_middle(settings.sweep(axis)?))?;
            }
            let mut points = study.points()?;
            if is_adaptive && plan.sweep.is_some() {
                // No claim needs it there, and tuning that receiver takes long.
                points.retain(|point| point.link.code().to_string() != C45_PLAIN);
            }
            let points = points.into_iter();
            let points = points.map(|point| if is_adaptive { readable(point) } else { Ok(point) });
            parts.insert(part, points.collect::<Result<_>>()?);
        }
        Ok(ConventionPlan { convention, parts })
    }
}

impl PartPlan {
    fn study(&self) -> Result<Study> {
        let (name, text) = STUDIES.iter().find(|file| file.0 == self.study).expect("it is listed");
        let mut study = StudyFile::parse(text.to_string(), Path::new(name))?.study;
        study.settings = study.settings.overridden_by(&self.settings);
        Ok(study)
    }

    /// Several values replace a figure's sweep, and one value replaces what a figure holds
    /// fixed. A part that sweeps nothing stays where the paper put it.
    fn flags_that_apply(&self, flags: &Settings) -> Result<Settings> {
        let mut kept = flags.clone();
        for axis in [Axis::MOLECULES, Axis::NOISE_VARIANCE] {
            let is_sweep = flags.sweep(axis)?.len() > 1;
            if self.sweep.is_none_or(|swept| (swept == axis) != is_sweep) {
                kept.remove(axis.name());
            }
        }
        Ok(kept)
    }
}

/// A word of one slot has no range of counts to adapt to, so it keeps its best fixed threshold.
fn readable(point: Point) -> Result<Point> {
    if point.link.code().length() > 1 {
        return Ok(point);
    }
    let link = LinkBuilder::from(point.link).receiver(Receiver::Threshold);
    Ok(Point { link: link.threshold(Threshold::Auto).build()?, ..point })
}

fn ends_and_middle(mut values: Vec<f64>) -> String {
    values.sort_by(f64::total_cmp);
    let indices = [0, values.len() / 2, values.len() - 1];
    let mut kept = indices.map(|index| values[index].to_string()).to_vec();
    kept.dedup();
    kept.join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(layout: &ConventionPlan, part: Experiment, axis: Axis) -> Vec<f64> {
        let points = layout.parts[&part].iter();
        let first_curve = points.filter(|point| point.label == "C(4,5)");
        first_curve.filter_map(|point| point.value(axis)).collect()
    }

    #[test]
    fn other_conventions_take_the_ends_and_the_middle() {
        let layouts = layouts(&Settings::default()).unwrap();
        assert_eq!(layouts[0].convention.to_string(), "peak");
        assert_eq!(values(&layouts[0], Experiment::LongSlot, Axis::MOLECULES).len(), 9);
        let noise = values(&layouts[1], Experiment::Noise, Axis::NOISE_VARIANCE);
        assert_eq!(noise, [0.0, 60.0, 120.0]);
    }

    #[test]
    fn a_threshold_is_kept_only_for_the_receiver_that_it_was_given_for() {
        let mut flags = Settings::default();
        flags.set("threshold", 11).unwrap();
        let layouts = layouts(&flags).unwrap();
        let [.., shared, adaptive] = &layouts[..] else { panic!("too few conventions") };
        let receiver = |layout: &ConventionPlan| {
            let link = &layout.parts[&Experiment::Printed][0].link;
            (link.receiver(), link.threshold().clone())
        };
        assert_eq!(receiver(shared), (Receiver::Threshold, Threshold::Fixed(11.0)));
        assert_eq!(receiver(adaptive), (Receiver::Adaptive, Threshold::Auto));
    }

    #[test]
    fn a_list_replaces_a_sweep_and_one_value_replaces_what_is_fixed() {
        let mut flags = Settings::default();
        flags.set("molecules", "50,60").unwrap();
        flags.set("noise-variance", "7").unwrap();
        let layout = &layouts(&flags).unwrap()[0];
        assert_eq!(values(layout, Experiment::LongSlot, Axis::MOLECULES), [50.0, 60.0]);
        assert_eq!(values(layout, Experiment::LongSlot, Axis::NOISE_VARIANCE), [7.0; 2]);
        assert_eq!(values(layout, Experiment::Noise, Axis::MOLECULES), [300.0; 7]);
        assert_eq!(values(layout, Experiment::Printed, Axis::MOLECULES), [275.0]);
        assert_eq!(values(layout, Experiment::Printed, Axis::NOISE_VARIANCE), [0.0]);
    }
}
