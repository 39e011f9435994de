//! The settings of an estimate.

use mcvd::{Estimator, InformationEstimator, Method};

use super::entry::{Access, Group, Kind, Setting, choice};
use super::scope::Scope;
use crate::input::units::Quantity::{Count, Plain, Time};
use crate::output::Cell;

/// The time limit for a code's limit, unless one is set.
const LIMIT_SECONDS: f64 = 60.0;
/// A limit is found to the precision of the rates, but within this range.
const LIMIT_PRECISIONS: [f64; 2] = [0.005, InformationEstimator::DEFAULT_LIMIT_PRECISION];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Density {
    Auto,
    Share(f64),
}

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
    pub(crate) limit: bool,
    /// Of an information rate's input.
    pub(crate) density: Option<Density>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            precision: Estimator::DEFAULT_PRECISION,
            max_seconds: Some(Estimator::DEFAULT_MAX_SECONDS),
            words: None,
            seed: Estimator::DEFAULT_SEED,
            threads: None,
            limit: false,
            density: None,
        }
    }
}

impl Options {
    pub(crate) fn estimator(&self) -> Estimator {
        let mut estimator =
            Estimator::default().method(self.method).precision(self.precision).seed(self.seed);
        if let Some(seconds) = self.set_seconds() {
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

    pub(crate) fn information_estimator(&self) -> InformationEstimator {
        let estimator = InformationEstimator::default().precision(self.precision).seed(self.seed);
        let estimator = self.threads.into_iter().fold(estimator, InformationEstimator::threads);
        self.set_seconds().into_iter().fold(estimator, InformationEstimator::max_seconds)
    }

    pub(crate) fn limit_estimator(&self) -> InformationEstimator {
        let precision = self.precision.clamp(LIMIT_PRECISIONS[0], LIMIT_PRECISIONS[1]);
        let seconds = self.set_seconds().unwrap_or(LIMIT_SECONDS);
        self.information_estimator().precision(precision).max_seconds(seconds)
    }

    /// The default limit, unlike one that was set, leaves particles all the time that they need.
    fn set_seconds(&self) -> Option<f64> {
        let is_set =
            |&seconds: &f64| self.words.is_some() || seconds != Estimator::DEFAULT_MAX_SECONDS;
        self.max_seconds.filter(is_set)
    }
}

const OF_ESTIMATE: Setting = Setting {
    group: Group::Estimate,
    kind: Kind::Number(Count),
    scopes: &[Scope::Run, Scope::Paper],
    ..Setting::PLAIN
};

pub(super) const ESTIMATE: &[Setting] = &[
    Setting {
        name: "method",
        kind: choice!(Method),
        placeholder: "METHOD",
        help: "How the rate is found; auto takes the cheapest sound method",
        example: "sample",
        access: Access::Estimator(
            |options, value| Ok(Options { method: value.parse()?, ..options }),
            |options| Cell::text(options.method),
        ),
        ..OF_ESTIMATE
    },
    Setting {
        name: "precision",
        kind: Kind::Number(Plain),
        placeholder: "SHARE",
        help: "Stop when half the confidence interval is this share of the rate",
        example: "0.2",
        scopes: &[Scope::Run, Scope::Paper, Scope::Information, Scope::Design],
        access: Access::Estimator(
            |options, value| Ok(Options { precision: value.number()?, ..options }),
            |options| Cell::Number(options.precision),
        ),
        title: "Precision",
        ..OF_ESTIMATE
    },
    // It lifts the time limit, so it comes before the setting that sets one again.
    Setting {
        name: "words",
        help: "Send exactly this many words at each point",
        example: "1e4",
        access: Access::Estimator(
            |options, value| {
                Ok(Options { words: Some(value.count()?), max_seconds: None, ..options })
            },
            |options| options.words.into(),
        ),
        title: "Words sent",
        ..OF_ESTIMATE
    },
    Setting {
        name: "max_seconds",
        kind: Kind::Number(Time),
        placeholder: "TIME",
        help: "Stop a point after this long",
        default: Some("{}, or no limit with --words"),
        example: "60",
        scopes: &[Scope::Run, Scope::Paper, Scope::Information, Scope::Design],
        access: Access::Estimator(
            |options, value| Ok(Options { max_seconds: Some(value.number()?), ..options }),
            |options| options.max_seconds.into(),
        ),
        title: "Time limit",
        ..OF_ESTIMATE
    },
    Setting {
        name: "seed",
        help: "The same seed gives the same counts",
        example: "7",
        scopes: &[
            Scope::Run,
            Scope::Paper,
            Scope::Information,
            Scope::Design,
            Scope::Particles,
            Scope::Transmit,
        ],
        access: Access::Estimator(
            |options, value| Ok(Options { seed: value.count()?, ..options }),
            |options| Cell::Count(options.seed),
        ),
        title: "Seed",
        ..OF_ESTIMATE
    },
    Setting {
        name: "threads",
        help: "Threads to use; they do not change the counts",
        default: Some("every core"),
        example: "2",
        scopes: &[Scope::Run, Scope::Paper, Scope::Information, Scope::Design, Scope::Particles],
        access: Access::Estimator(
            |options, value| Ok(Options { threads: Some(value.size()?), ..options }),
            |options| options.threads.map_or(Cell::Empty, Cell::size),
        ),
        title: "Threads",
        ..OF_ESTIMATE
    },
    Setting {
        name: "limit",
        kind: Kind::Switch,
        placeholder: "BOOL",
        help: "Also find each code's limit, the fewest molecules that carry its rate, and draw it",
        example: "true",
        scopes: &[Scope::Run],
        access: Access::Estimator(
            |options, value| Ok(Options { limit: value.switch()?, ..options }),
            |options| Cell::Switch(options.limit),
        ),
        ..OF_ESTIMATE
    },
];
