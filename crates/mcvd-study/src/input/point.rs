//! One link of a study, and its settings read back.

use std::fmt;
use std::sync::Arc;

use mcvd::{Input, Limit, Link, LinkBuilder};

use super::channels::TapsFile;
use super::table::{Access, Axis, Options, Setting};
use crate::error::Result;
use crate::output::Cell;

/// One link of a study, checked and ready to estimate.
#[derive(Clone)]
pub struct Point {
    pub(crate) label: String,
    pub(crate) link: Link,
    pub(crate) options: Options,
    pub(crate) taps_file: Option<TapsFile>,
    /// The doubts about how the code's file was read.
    pub(crate) code_warning: Option<Arc<str>>,
    /// The name of a user's receiver that stands in for the link's.
    pub(crate) own_receiver: Option<String>,
    /// The place, among a study's points, of one whose tuned threshold this one must use.
    pub(crate) threshold_of: Option<usize>,
    /// What is sent, where it asks for an information rate in place of an error rate.
    pub(crate) input: Option<Input>,
    /// The limit of its code, once that is found.
    pub(crate) limit: Option<Limit>,
}

impl Point {
    /// The link.
    pub fn link(&self) -> &Link {
        &self.link
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.options.seed
    }

    /// The point with the threshold that it waited for, as `--threshold` takes it.
    pub(crate) fn with_threshold(&self, threshold: &str) -> Result<Self> {
        let link = LinkBuilder::from(self.link.clone()).threshold(threshold.parse()?).build()?;
        Ok(Self { link, threshold_of: None, ..self.clone() })
    }

    pub(crate) fn receiver_name(&self) -> &str {
        self.own_receiver.as_deref().unwrap_or(self.link.receiver().name())
    }

    /// The value that was asked for, before any budget or tuning. It is empty where there is none.
    pub(crate) fn asked(&self, setting: &Setting) -> Cell {
        match (&self.taps_file, setting.access) {
            (Some(file), Access::TapsFile) => Cell::text(&file.name),
            (Some(file), _) if file.leaves_unstated(setting) => Cell::Empty,
            _ => setting.read(&self.link, &self.options),
        }
    }

    /// The same as a row has it: empty where the setting is not in use.
    pub(crate) fn stated(&self, setting: &Setting) -> Cell {
        match self.asked(setting) {
            unused if setting.is_optional && unused == setting.default_value() => Cell::Empty,
            cell => cell,
        }
    }

    /// The same as a number. Given taps have no geometry, and a tuned threshold was not asked for.
    pub(crate) fn value(&self, axis: Axis) -> Option<f64> {
        self.asked(axis.setting()).number()
    }

    pub(crate) fn states(&self, axis: Axis) -> bool {
        self.value(axis).is_some()
    }

    /// The value along `axis` in words, if it has one.
    pub(crate) fn describe(&self, axis: Axis) -> Option<String> {
        self.value(axis).map(|value| axis.describe(value))
    }

    /// The setting in words, unless it has its default.
    pub(crate) fn departure(&self, setting: &Setting) -> Option<String> {
        let value = self.asked(setting);
        (value != Cell::Empty && value != setting.default_value()).then(|| setting.describe(&value))
    }
}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let main = Axis::MAIN.into_iter().filter_map(|axis| self.describe(axis));
        let others = Axis::all().filter(|&axis| !Axis::MAIN.contains(&axis) && self.states(axis));
        let place: Vec<_> =
            main.chain(others.filter_map(|axis| self.departure(axis.setting()))).collect();
        let (label, place, budget) = (&self.label, place.join(", "), self.link.budget());
        let refresh = if self.link.refresh() { ", refresh" } else { "" };
        write!(formatter, "{label} at {place}, {budget} budget{refresh}")
    }
}
