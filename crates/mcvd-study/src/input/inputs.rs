//! The curves that ask for an information rate in place of an error rate.

use mcvd::{InformationEstimator, Input};

use super::settings::Settings;
use super::study::{Curve, Study};
use super::table::{Density, Options, Scope, Setting};
use crate::error::{Error, Result};

const INDEPENDENT: &str = "independent";

impl Study {
    /// The same study with these inputs in place of its codes, each `independent`, `markov:N` or a
    /// code. With none, it has independent bits.
    pub fn of_inputs(mut self) -> Self {
        if self.curves.is_empty() {
            self = Self::new(&[INDEPENDENT.to_owned()], self.settings);
        }
        self.curves.iter_mut().for_each(|curve| curve.is_input = true);
        self
    }

    /// The settings that bear on a curve. One that no curve can use is refused.
    pub(super) fn settings_of(&self, curve: &Curve) -> Result<Settings> {
        let mut settings = self.settings.overridden_by(&curve.overrides);
        if curve.order()?.is_none() && settings.remove("density").is_some() {
            let is_used = self.curves.iter().any(|other| matches!(other.order(), Ok(Some(_))));
            if !is_used || curve.overrides.text("density").is_some() {
                return Err(Error::Input(format!(
                    "--density: {} has a density of its own; leave it out, or make the input \
                     independent or markov:N",
                    curve.code
                )));
            }
        }
        if !curve.is_input {
            return Ok(settings);
        }
        let is_unused = |it: &&Setting| it.given_by.is_none() && !Scope::Information.takes(it);
        for setting in Setting::all().filter(is_unused) {
            // The flags of a run lie over every curve.
            let is_own = curve.overrides.text(setting.name).is_some() && !Scope::Run.takes(setting);
            let is_shared = !is_own && self.curves.iter().any(|other| !other.is_input);
            if settings.remove(setting.name).is_some() && !is_shared {
                return Err(Error::Input(format!(
                    "--{}: it has no effect on an information rate; leave it out",
                    setting.flag()
                )));
            }
        }
        if settings.text("precision").is_none() {
            settings.set("precision", InformationEstimator::DEFAULT_PRECISION)?;
        }
        Ok(settings)
    }
}

impl Curve {
    /// The order of its chain, which is 0 for independent bits, if it is no code.
    pub(super) fn order(&self) -> Result<Option<usize>> {
        let text = self.code.trim().to_ascii_lowercase();
        match text.strip_prefix("markov") {
            _ if !self.is_input || self.given.is_some() => Ok(None),
            None => Ok((text == INDEPENDENT).then_some(0)),
            Some(rest) => match rest.strip_prefix(':').map(|order| order.trim().parse()) {
                Some(Ok(order)) => Ok(Some(order)),
                _ => Err(Error::Input(format!(
                    "--input: {:?} needs the chain's order, a whole number (try markov:2)",
                    self.code
                ))),
            },
        }
    }

    /// Why its code was not read, with what else an input can be.
    pub(super) fn refusal(&self, why: Error) -> Error {
        match self.is_input && !self.code.contains(':') {
            true => Error::Input(format!("{why}; an input may also be independent or markov:N")),
            false => why,
        }
    }

    pub(super) fn input(&self, options: &Options) -> Result<Option<Input>> {
        let Some(order) = self.order()? else { return Ok(self.is_input.then_some(Input::Words)) };
        let density = match options.density {
            Some(Density::Share(share)) => Some(share),
            Some(Density::Auto) => None,
            None => (order == 0).then_some(0.5),
        };
        Ok(Some(Input::Markov { order, density }))
    }
}

/// An input as `--input` takes it, if it is no code.
pub(crate) fn name_of(input: Input) -> Option<String> {
    match input {
        Input::Markov { order: 0, .. } => Some(INDEPENDENT.to_owned()),
        Input::Markov { order, .. } => Some(format!("markov:{order}")),
        _ => None,
    }
}
