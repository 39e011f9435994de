use clap::{Args, ValueHint};
use mcvd::Channel;

use super::Flags;

#[derive(Args)]
#[command(next_help_heading = "Channel")]
pub struct ChannelFlags {
    #[command(flatten)]
    geometry: GeometryFlags,
    #[arg(long, value_name = "N", allow_hyphen_values = true, help = format!(
        "Particles that give the taps where no formula does: with --transmitter-radius, or in \
         a strong flow [default: {}]",
        Channel::DEFAULT_PARTICLES
    ))]
    particles: Option<String>,
    /// Your own taps in place of the geometry: a column or row of shares in text, .xlsx, .npy or
    /// .mat. FILE#NAME picks a sheet or variable. --memory then keeps the first taps. Rows with
    /// a column of times are summed into slots of --slot
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    taps: Option<String>,
}

// The channel that particles can move in.
#[derive(Args)]
#[command(next_help_heading = "Channel")]
pub struct GeometryFlags {
    /// Seconds a slot; takes a list or a range [default: 0.3]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    slot: Option<String>,
    #[command(flatten)]
    medium: MediumFlags,
    /// Uniform flow in µm/s: the speed towards the receiver, or one vector X,Y,Z with X towards it
    /// [default: 0]
    #[arg(long, value_name = "VELOCITY", allow_hyphen_values = true)]
    drift: Option<String>,
    /// Seconds in which half of the molecules decay [default: no decay]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    half_life: Option<String>,
    /// The radius in µm of a reflecting sphere behind the point of release [default: 0]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    transmitter_radius: Option<String>,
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
        [vec![("particles", &self.particles), ("taps", &self.taps)], self.geometry.values()]
            .concat()
    }
}

impl Flags for GeometryFlags {
    fn values(&self) -> Vec<(&'static str, &Option<String>)> {
        let own = vec![
            ("slot", &self.slot),
            ("drift", &self.drift),
            ("half-life", &self.half_life),
            ("transmitter-radius", &self.transmitter_radius),
        ];
        [own, self.medium.values()].concat()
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
