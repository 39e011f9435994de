use clap::Args;
use mcvd::{Estimator, Method};

use super::{Flags, names};

#[derive(Args)]
#[command(next_help_heading = "Estimate")]
pub struct EstimateFlags {
    /// How the rate is found; auto takes the cheapest sound method [default: auto]
    #[arg(long, value_parser = names(Method::ALL, Method::name))]
    method: Option<String>,
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, help = format!(
        "Stop when half the interval is this share of the rate [default: {}]",
        Estimator::DEFAULT_PRECISION
    ))]
    precision: Option<String>,
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help = format!(
        "Stop a point after this long [default: {}, or no limit with --words]",
        Estimator::DEFAULT_MAX_SECONDS
    ))]
    max_seconds: Option<String>,
    /// Send exactly this many words at each point
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    words: Option<String>,
    #[arg(long, value_name = "N", allow_hyphen_values = true, help = format!(
        "The same seed gives the same counts [default: {}]",
        Estimator::DEFAULT_SEED
    ))]
    seed: Option<String>,
    /// Threads to use [default: every core]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    threads: Option<String>,
}

impl Flags for EstimateFlags {
    fn values(&self) -> Vec<(&'static str, &Option<String>)> {
        vec![
            ("method", &self.method),
            ("precision", &self.precision),
            ("max-seconds", &self.max_seconds),
            ("words", &self.words),
            ("seed", &self.seed),
            ("threads", &self.threads),
        ]
    }
}
