//! The one link that bits are sent through, or that counts came from.

use mcvd::{Budget, Code, Counts, Link, Monitor, Receiver, StreamReceiver, Tail, Threshold};

use super::rows::RowWriter;
use super::words::Shape;
use crate::error::{Error, Result};
use crate::input::{Group, Point, Setting, Settings, Study, particles_warning};
use crate::output::Format;
use crate::reader::read_counts;
use crate::remarks::Remark;
use crate::results::{LATE_PEAK, is_early, waits_for_the_peak};

/// The link of settings that sweep nothing.
pub struct OneLink {
    point: Point,
    is_coded: bool,
    /// False if a receiver was asked for that needs a code, and none was named.
    has_receiver: bool,
}

impl OneLink {
    /// Without a code, each bit is a word, and what depends on a code is refused.
    pub fn new(code: Option<Code>, mut settings: Settings) -> Result<Self> {
        let is_coded = code.is_some();
        if !is_coded {
            check_without_code(&settings)?;
        }
        // Both ends of a pipe may get the same flags, and no receiver changes the counts.
        let receiver = settings.choice("receiver")?.unwrap_or(Receiver::Threshold);
        let has_receiver = is_coded || receiver == Receiver::Threshold;
        for setting in Setting::all().filter(|it| !has_receiver && it.group == Group::Receiver) {
            settings.remove(setting.name);
        }
        let code = code.map_or_else(|| "uncoded".parse(), Ok)?;
        let mut points = Study::of_codes(&[code], settings).points()?;
        if points.len() > 1 {
            return Err(Error::Input(format!(
                "these settings sweep {} links, and this takes one; give each a single value",
                points.len()
            )));
        }
        Ok(Self { point: points.remove(0), is_coded, has_receiver })
    }

    pub(crate) fn of_point(point: Point) -> Self {
        Self { point, is_coded: true, has_receiver: true }
    }

    /// The link.
    pub fn link(&self) -> &Link {
        self.point.link()
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.point.seed()
    }

    /// Finds the taps, which takes seconds where particles give them. None after an interrupt.
    pub(super) fn taps(&self, monitor: &dyn Monitor) -> Result<Option<Vec<f64>>> {
        let channel = self.link().channel_used();
        if let Some(warning) = particles_warning(&channel) {
            Remark::Warning(warning).tell();
        }
        Ok(channel.taps_with(monitor)?)
    }

    /// The receiver, tuned as for `ber`. There is none after an interrupt.
    pub(super) fn receiver(&self, monitor: &dyn Monitor) -> Result<Option<StreamReceiver>> {
        let link = self.link();
        let Some(taps) = self.taps(monitor)? else { return Ok(None) };
        if !waits_for_the_peak(link.receiver()) && is_early(&link.channel_used(), &taps) {
            Remark::Warning(LATE_PEAK.to_owned()).tell();
        }
        let Some(receiver) = self.point.options.estimator().receiver(link, monitor)? else {
            return Ok(None);
        };
        if let (Some(tuned), Threshold::Auto) = (receiver.threshold(), link.threshold()) {
            let code = link.code();
            Remark::Note(format!("the threshold, tuned for {code} on this link, is {tuned}"))
                .tell();
        }
        if let Some(warning) = receiver.warning() {
            Remark::Warning(warning.to_owned()).tell();
        }
        Ok(Some(receiver))
    }

    /// The threshold that a figure shows, if any.
    pub(super) fn threshold(&self, monitor: &dyn Monitor) -> Result<Option<Threshold>> {
        if !self.has_receiver {
            let note = "the figure shows no threshold, since this receiver needs the code named";
            Remark::Note(note.to_owned()).tell();
            return Ok(None);
        }
        Ok(self.receiver(monitor)?.and_then(|receiver| receiver.threshold().cloned()))
    }

    /// The counts in a file, or else on standard input, a stretch at a time.
    pub fn read_counts(
        &self,
        file: Option<&str>,
    ) -> Result<impl Iterator<Item = Result<Vec<f64>>> + use<>> {
        read_counts(file, self.link().code().length())
    }

    /// Writes the rows of what is sent through this link.
    pub fn row_writer(&self, format: Format) -> RowWriter {
        RowWriter::new(format, self.shape(), self.has_whole_counts())
    }

    pub(super) fn shape(&self) -> Shape {
        Shape::of(self.link().code(), self.is_coded)
    }

    pub(super) fn has_whole_counts(&self) -> bool {
        self.link().counts() != Counts::Gaussian && self.link().noise_variance() == 0.0
    }
}

fn check_without_code(settings: &Settings) -> Result<()> {
    let needs_code = |what: String| {
        Err(Error::Input(format!("{what} depends on what a word is; name the code with --code")))
    };
    if settings.switch("refresh")? {
        return needs_code("--refresh".to_owned());
    }
    if let Some(budget) = settings.choice::<Budget>("budget")?.filter(|it| *it != Budget::Peak) {
        return needs_code(format!("--budget {budget}"));
    }
    if settings.choice("tail")? == Some(Tail::Steady) {
        let warning = "with no code named, the steady tail is that of bits of which half are 1s";
        Remark::Warning(warning.to_owned()).tell();
    }
    Ok(())
}
