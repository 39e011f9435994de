//! The setting that is solved for, and the effort that stands for it in a search.

use mcvd::{Channel, Link, LinkBuilder, limits};

use crate::error::{Error, Result};
use crate::input::{Axis, Point, Settings, channels};
use crate::output::number::significant;
use crate::remarks::with_remarks;

/// Of a slot, or of the gap between transmitter and receiver.
const DIGITS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unknown {
    Molecules,
    Slot,
    Distance,
}

impl Unknown {
    pub(crate) fn named(name: &str) -> Result<Self> {
        let mut all = [Self::Molecules, Self::Slot, Self::Distance].into_iter();
        all.find(|unknown| unknown.axis().name() == name).ok_or_else(|| {
            Error::Input(format!("--solve is {name:?}; choose molecules, slot or distance"))
        })
    }

    pub(crate) fn axis(self) -> Axis {
        match self {
            Self::Molecules => Axis::MOLECULES,
            Self::Slot => Axis::SLOT,
            Self::Distance => Axis::DISTANCE,
        }
    }

    /// The fields of a row that state it, or follow from it.
    pub(super) fn fields(self) -> &'static [&'static str] {
        match self {
            Self::Molecules => &["molecules", "molecules_sent", "molecules_per_bit", "snr_db"],
            Self::Slot => &["slot", "slot_used", "bits_per_second", "snr_db"],
            Self::Distance => &["distance", "snr_db"],
        }
    }

    pub(crate) fn answer_in_words(self) -> &'static str {
        match self {
            Self::Molecules => "Fewest molecules",
            Self::Slot => "Shortest slot (s)",
            Self::Distance => "Greatest distance (µm)",
        }
    }

    /// Refuses settings that leave nothing to solve, and gives the unknown a value that they allow.
    pub(super) fn prepare(self, settings: &mut Settings) -> Result<()> {
        let name = self.axis().name();
        if settings.sweep(self.axis())?.len() > 1 {
            return Err(Error::Input(format!(
                "--solve {name} finds that value, so --{name} cannot sweep; leave it out, or give \
                 one value to start from"
            )));
        }
        if self == Self::Molecules {
            return Ok(());
        }
        // What is remarked on these channels need not hold once the unknown has a value.
        let channels = with_remarks(|_| (), || channels(settings))?;
        let start = match (settings.text("taps"), self, channels[0].time_step()) {
            (Some(taps), Self::Distance, _) => Err(format!(
                "{taps} gives the whole channel, which then has no distance; leave out --taps, or \
                 solve for molecules"
            )),
            (Some(taps), _, None) => Err(format!(
                "{taps} holds the taps of one slot length, so the slot cannot be solved for; give \
                 a response in finer steps with a column of times"
            )),
            (Some(_), _, Some(step)) => Ok(Some(step * steps_to_start_with(&channels[0]))),
            (None, Self::Distance, _) => Ok(channels
                .iter()
                .map(|it| 2.0 * contact(it))
                .reduce(f64::max)
                .filter(|&far| far > 0.0)),
            (None, ..) => Ok(None),
        };
        match start.map_err(Error::Input)? {
            Some(start) if settings.text(name).is_none() => {
                settings.set(name, significant(start, 12))
            }
            _ => Ok(()),
        }
    }

    /// The effort to start from: that of the point, or else the channel's own scale.
    pub(super) fn start(self, point: &Point, is_given: bool) -> f64 {
        let (link, channel) = (&point.link, point.link.channel());
        let gap = channel.distance() - contact(channel);
        self.rounded(match self {
            Self::Molecules => link.molecules() as f64,
            Self::Slot if is_given || point.taps_file.is_some() => channel.slot(),
            Self::Slot => gap * gap / channel.diffusion() * channel.slot() / link.slot_used(),
            Self::Distance if is_given => 1.0 / gap,
            Self::Distance => 1.0 / (channel.diffusion() * link.slot_used()).sqrt(),
        })
    }

    /// The least and the most effort worth a try, and the factor of a step between them. The BER
    /// turns more sharply on the slot than on the molecules, and most sharply on the gap.
    pub(super) fn span(self, start: f64) -> ([f64; 2], f64) {
        let around = |factor: f64| [start / factor, start * factor].map(|end| self.rounded(end));
        match self {
            Self::Molecules => ([1.0, limits::MOLECULES as f64], 4.0),
            Self::Slot => (around(1e4), 2.0),
            Self::Distance => (around(1e3), 1.5),
        }
    }

    pub(super) fn rounded(self, effort: f64) -> f64 {
        match self {
            Self::Molecules => effort.round(),
            Self::Slot => to_digits(effort, DIGITS),
            Self::Distance => 1.0 / to_digits(1.0 / effort, DIGITS),
        }
    }

    /// The effort of a distance is one over the gap.
    pub(super) fn value(self, effort: f64, link: &Link) -> f64 {
        match self {
            Self::Molecules | Self::Slot => effort,
            Self::Distance => to_digits(contact(link.channel()) + 1.0 / effort, 12),
        }
    }

    /// `point` at another effort, unless the link or its method refuses that.
    pub(super) fn point_at(self, effort: f64, point: &Point) -> mcvd::Result<Point> {
        let (value, channel) = (self.value(effort, &point.link), point.link.channel().clone());
        let builder = LinkBuilder::from(point.link.clone());
        let link = match self {
            Self::Molecules => builder.molecules(value as u64),
            Self::Slot => builder.channel(channel.with_slot(value)),
            Self::Distance => builder.channel(channel.with_distance(value)),
        };
        let link = link.build()?;
        point.options.estimator().check(&link)?;
        Ok(Point { link, ..point.clone() })
    }
}

/// The distance at which the transmitter touches the receiver.
fn contact(channel: &Channel) -> f64 {
    channel.contact_distance() + channel.transmitter_radius()
}

/// Twice the steps in which half of a response arrives, and enough for a budget to shorten them.
fn steps_to_start_with(response: &Channel) -> f64 {
    let shares = response.given_taps().unwrap_or_default();
    let mut left = 0.5 * shares.iter().sum::<f64>();
    let half = shares.iter().take_while(|&&share| {
        left -= share;
        left > 0.0
    });
    (2 * half.count()).max(16) as f64
}

fn to_digits(value: f64, digits: usize) -> f64 {
    significant(value, digits).parse().unwrap_or(value)
}
