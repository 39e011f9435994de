//! How a point is to be estimated.

use mcvd::{Estimator, Method};

use super::settings::Settings;
use super::units::Quantity;
use crate::error::Result;

/// The settings of an [`Estimator`], kept readable so that a row can state them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Options {
    pub(crate) method: Method,
    pub(crate) precision: f64,
    /// `None` is no time limit.
    pub(crate) max_seconds: Option<f64>,
    pub(crate) words: Option<u64>,
    pub(crate) seed: u64,
    /// `None` is every core.
    pub(crate) threads: Option<usize>,
}

impl Options {
    pub(crate) fn read(settings: &Settings) -> Result<Self> {
        let words = settings.count("words")?;
        let default_limit = words.is_none().then_some(Estimator::DEFAULT_MAX_SECONDS);
        Ok(Self {
            method: settings.choice("method")?.unwrap_or_default(),
            precision: settings
                .number("precision", Quantity::Plain)?
                .unwrap_or(Estimator::DEFAULT_PRECISION),
            max_seconds: settings.number("max_seconds", Quantity::Time)?.or(default_limit),
            words,
            seed: settings.count("seed")?.unwrap_or(Estimator::DEFAULT_SEED),
            threads: settings.size("threads")?,
        })
    }

    pub(crate) fn estimator(&self) -> Estimator {
        let mut estimator =
            Estimator::default().method(self.method).precision(self.precision).seed(self.seed);
        if let Some(seconds) = self.max_seconds {
            estimator = estimator.max_seconds(seconds);
        }
        if let Some(words) = self.words {
            estimator = estimator.words(words);
        }
        if let Some(threads) = self.threads {
            estimator = estimator.threads(threads);
        }
        estimator
    }
}
