use clap::Args;
use mcvd::{Budget, Counts, Decoder, Receiver};

use super::{Flags, names};

#[derive(Args)]
#[command(next_help_heading = "Link")]
pub struct SignalFlags {
    /// Molecules for a 1, before the budget; takes a list or a range [default: 275]
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    molecules: Option<String>,
    /// Variance of the receiver's noise; takes a list or a range [default: 0]
    #[arg(long, value_name = "VARIANCE", allow_hyphen_values = true)]
    noise_variance: Option<String>,
    /// How the count in a slot is drawn [default: binomial]
    #[arg(long, value_name = "MODEL", value_parser = names(Counts::ALL, Counts::name))]
    counts: Option<String>,
    /// Empty the channel before every word
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true")]
    refresh: Option<String>,
    /// What is held equal between codes [default: peak]
    #[arg(long, value_parser = names(Budget::ALL, Budget::name))]
    budget: Option<String>,
}

impl Flags for SignalFlags {
    fn values(&self) -> Vec<(&'static str, &Option<String>)> {
        vec![
            ("molecules", &self.molecules),
            ("noise-variance", &self.noise_variance),
            ("counts", &self.counts),
            ("refresh", &self.refresh),
            ("budget", &self.budget),
        ]
    }
}

#[derive(Args)]
pub struct LinkFlags {
    #[command(flatten)]
    signal: SignalFlags,
    /// How counts become words [default: threshold]
    #[arg(long, help_heading = "Receiver", value_parser = names(Receiver::ALL, Receiver::name))]
    receiver: Option<String>,
    /// auto, a count, a count for each position (per-slot), or a share from 0 to 1 (adaptive)
    /// [default: auto]
    #[arg(long, help_heading = "Receiver", allow_hyphen_values = true)]
    threshold: Option<String>,
    /// How a word of bits becomes a message [default: native]
    #[arg(long, help_heading = "Receiver", value_parser = names(Decoder::ALL, Decoder::name))]
    decoder: Option<String>,
    /// The distance that the receiver believes, in µm [default: the true one]
    #[arg(long, help_heading = "Receiver", value_name = "LENGTH")]
    #[arg(allow_hyphen_values = true)]
    assume_distance: Option<String>,
}

impl Flags for LinkFlags {
    fn values(&self) -> Vec<(&'static str, &Option<String>)> {
        let receiver = vec![
            ("receiver", &self.receiver),
            ("threshold", &self.threshold),
            ("decoder", &self.decoder),
            ("assume-distance", &self.assume_distance),
        ];
        [self.signal.values(), receiver].concat()
    }
}
