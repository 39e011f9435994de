//! From a file to its table, by the rules for what it is to hold.

use std::path::Path;

use super::fault::{Fault, MOST_CELLS, Origin, Reading};
use super::file::{Contents, Format};
use super::grid::{Expected, Grid};
use super::numbers::Numbers;
use super::{blocks, body, left_out, samples};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Table,
    Running,
    Recording,
    Curves,
}

impl Numbers {
    /// Reads `name`, which is `PATH` or `PATH#PART`. A relative path starts at `folder`.
    pub fn read(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Table)
    }

    /// The same for values that run on from line to line, so that rows may differ in length.
    pub fn read_running(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Running)
    }

    /// The same for a logger's samples, among which a few lines may be something else.
    pub fn read_recording(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Recording)
    }

    /// The same for curves, which may stand one below another.
    pub fn read_curves(name: &str, folder: &Path, expected: Expected) -> Result<Self> {
        Self::read_laid_out(name, folder, expected, Layout::Curves)
    }

    fn read_laid_out(
        name: &str,
        folder: &Path,
        expected: Expected,
        layout: Layout,
    ) -> Result<Self> {
        let shown = if name.is_empty() { expected.things } else { name };
        let mut origin = Origin { name: shown.to_owned(), unit: "line" };
        let mut find = || -> Reading<_> {
            let contents = Contents::load(name, folder)?;
            if contents.format != Format::Text {
                origin.unit = "row";
            }
            let is_recording = layout == Layout::Recording;
            let read = if is_recording { Contents::recording } else { Contents::grid };
            let mut grid = read(contents, expected)?;
            if layout == Layout::Curves {
                grid = blocks::joined(grid, expected)?;
            }
            grid.spaced &= layout != Layout::Running;
            let sifted = is_recording.then(|| samples::sift(&mut grid)).flatten();
            let body = sifted.map_or_else(|| body::find(&grid), Ok)?;
            if body.rows.len().saturating_mul(body.columns.len() + body.texts.len()) > MOST_CELLS {
                return Err(Fault::too_many_cells());
            }
            if body.rows.len() > expected.most {
                return Err(expected.past_limit());
            }
            Ok((grid, body))
        };
        let (grid, body) = find().map_err(|fault| origin.error(fault))?;
        Ok(Self { origin, grid, body }.with_strays_named())
    }

    /// Reads a part of the text of the file `name`.
    pub fn of_text(name: &str, text: String, expected: Expected) -> Result<Self> {
        let origin = Origin { name: name.to_owned(), unit: "line" };
        let grid = super::text::read(text.into_bytes(), expected).map_err(|it| origin.error(it))?;
        Self::of_grid(origin, grid)
    }

    pub(super) fn of_grid(origin: Origin, grid: Grid) -> Result<Self> {
        let body = body::find(&grid).map_err(|fault| origin.error(fault))?;
        Ok(Self { origin, grid, body }.with_strays_named())
    }

    fn with_strays_named(self) -> Self {
        if let Some(note) = left_out::rows(&self.grid, &self.body, self.origin.unit) {
            self.note(note);
        }
        self
    }
}
