use clap::{Args, ValueHint};

use super::Flags;

#[derive(Args)]
#[command(next_help_heading = "Channel")]
pub struct ChannelFlags {
    /// Seconds a slot; takes a list or a range [default: 0.3]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    slot: Option<String>,
    #[command(flatten)]
    medium: MediumFlags,
    /// Your own taps in place of the geometry: a column or row of shares in text, .xlsx, .npy or
    /// .mat. FILE#NAME picks a sheet or variable. --memory then keeps the first taps, and --slot
    /// only labels them
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    taps: Option<String>,
}

// The channel without its slot and given taps: the paper's figures need two slots of their own.
#[derive(Args)]
#[command(next_help_heading = "Channel")]
pub struct MediumFlags {
    /// Slots that a release reaches [default: 40]
    #[arg(long, value_name = "TAPS", allow_hyphen_values = true)]
    memory: Option<String>,
    /// Diffusion coefficient in µm²/s [default: 79.4]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    diffusion: Option<String>,
    /// The receiver's radius in µm [default: 5]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    radius: Option<String>,
    /// From the transmitter to the receiver's centre, in µm [default: 10]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    distance: Option<String>,
}

impl Flags for ChannelFlags {
    fn values(&self) -> Vec<(&'static str, &Option<String>)> {
        [vec![("slot", &self.slot), ("taps", &self.taps)], self.medium.values()].concat()
    }
}

impl Flags for MediumFlags {
    fn values(&self) -> Vec<(&'static str, &Option<String>)> {
        vec![
            ("memory", &self.memory),
            ("diffusion", &self.diffusion),
            ("radius", &self.radius),
            ("distance", &self.distance),
        ]
    }
}
