//! The files of a transmission.

use std::path::Path;

use mcvd::Monitor;

use super::link::OneLink;
use super::rows_file::RowsFile;
use super::survey::Survey;
use super::words::Words;
use crate::error::Result;
use crate::figure::FigureFile;

/// Takes words as they come, and writes their rows and their figure at the end.
pub struct Recorder {
    rows: Option<RowsFile>,
    figure: Option<(FigureFile, Survey)>,
}

impl Recorder {
    /// Checks the paths, and tunes the threshold that a figure shows. `slots` is how many will
    /// come at least. There is no recorder after an interrupt.
    pub fn new(
        link: &OneLink,
        out: Option<&Path>,
        plot: Option<FigureFile>,
        slots: u64,
        monitor: &dyn Monitor,
    ) -> Result<Option<Self>> {
        let rows = out.map(|path| RowsFile::new(path, link)).transpose()?;
        rows.iter().try_for_each(|rows| rows.check_room(slots))?;
        if link.taps(monitor)?.is_none() {
            return Ok(None);
        }
        let figure = match plot {
            Some(file) => Some((file, Survey::new(link, link.threshold(monitor)?))),
            None => None,
        };
        Ok((!monitor.interrupted()).then_some(Self { rows, figure }))
    }

    /// Whether there is any file to write.
    pub fn has_files(&self) -> bool {
        self.rows.is_some() || self.figure.is_some()
    }

    /// Takes the next words.
    pub fn record(&mut self, words: &Words) -> Result<()> {
        self.figure.iter_mut().for_each(|(_, survey)| survey.add(words));
        self.rows.iter_mut().try_for_each(|rows| rows.write(words))
    }

    /// Writes each file whole, or after an interrupt not at all.
    pub fn save(self, monitor: &dyn Monitor) -> Result<()> {
        self.rows.map_or(Ok(()), |rows| rows.save(monitor))?;
        match self.figure {
            Some((file, survey)) if !monitor.interrupted() => file.save(&survey.figure()),
            _ => Ok(()),
        }
    }
}
