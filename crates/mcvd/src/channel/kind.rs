//! The list of channels, and what each of them takes.

use super::curve::Curve;
use super::{Channel, duct, line, passive};
use crate::error::{Result, require};
use crate::names::named_enum;

named_enum! {
    /// What the molecules move in, and how the receiver counts them.
    #[derive(Default)]
    ChannelKind, "channel" {
        /// A sphere in open space, which gathers what it absorbs over each slot.
        ///
        /// ```
        /// let channel = mcvd::Channel::default().with_kind(mcvd::ChannelKind::Absorbing);
        /// assert!((channel.taps()?[0] - 0.234407).abs() < 1e-6);
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        #[default]
        Absorbing = "absorbing",
        /// An absorbing point on a line. It has no radius.
        ///
        /// ```
        /// let channel = mcvd::Channel::default().with_kind(mcvd::ChannelKind::Line);
        /// let ever = channel.taps()?.iter().sum::<f64>() + channel.tail_share()?;
        /// assert!((ever - 1.0).abs() < 1e-12);
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        Line = "line",
        /// A transparent sphere in open space, which counts what is inside it once a slot.
        ///
        /// ```
        /// let channel = mcvd::Channel::default().with_kind(mcvd::ChannelKind::Passive);
        /// assert!((channel.delay_used()? - 0.177).abs() < 1e-2);
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        Passive = "passive",
        /// A transparent slice of a reflecting pipe with laminar flow. The radius is the pipe's,
        /// the drift is the mean speed, and a release is uniform over the cross-section.
        ///
        /// ```
        /// let pipe = mcvd::Channel::default().with_kind(mcvd::ChannelKind::Duct);
        /// let pipe = pipe.with_distance(100.0).with_drift([200.0, 0.0, 0.0]);
        /// assert!((0.25..0.5).contains(&pipe.delay_used()?));
        /// # Ok::<(), mcvd::Error>(())
        /// ```
        Duct = "duct",
    }
}

impl ChannelKind {
    /// As [`Channel::is_observed`].
    pub fn is_observed(self) -> bool {
        match self {
            Self::Absorbing | Self::Line => false,
            Self::Passive | Self::Duct => true,
        }
    }

    /// Whether the receiver is a sphere in open space, where a flow may have any direction.
    pub(crate) fn is_sphere(self) -> bool {
        match self {
            Self::Absorbing | Self::Passive => true,
            Self::Line | Self::Duct => false,
        }
    }
}

impl Channel {
    pub(super) fn curve(&self) -> Box<dyn Curve> {
        match self.kind() {
            ChannelKind::Absorbing => self.absorbing_curve(),
            ChannelKind::Line => Box::new(line::curve(&self.geometry())),
            ChannelKind::Passive => Box::new(passive::curve(&self.geometry())),
            ChannelKind::Duct => Box::new(duct::curve(&self.geometry())),
        }
    }

    /// The distance at which the transmitter touches the receiver. It must be further.
    #[doc(hidden)]
    pub fn contact_distance(&self) -> f64 {
        if self.kind().is_sphere() { self.radius() } else { 0.0 }
    }

    /// Refuses a setting that would have no effect on this kind of channel.
    pub(super) fn check_settings_belong(&self) -> Result<()> {
        let (kind, [_, across @ ..]) = (self.kind(), self.drift());
        let is_absorbing = kind == ChannelKind::Absorbing;
        let settings = [
            ("reaction-rate", self.reaction_rate().is_some(), is_absorbing),
            ("transmitter-radius", self.transmitter_radius() != 0.0, is_absorbing),
            ("receiver-length", self.receiver_length().is_some(), kind == ChannelKind::Duct),
            ("drift across its axis", across != [0.0; 2], kind.is_sphere()),
        ];
        for (name, is_set, belongs) in settings {
            require!(!is_set || belongs, "the {kind} channel takes no {name}; leave it out");
        }
        Ok(())
    }
}
