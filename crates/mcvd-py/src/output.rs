//! What a command would print and draw.

use std::io::{self, Write};
use std::path::PathBuf;

use mcvd_study::{Figure, Format, Table, write_files};
use pyo3::prelude::*;

use crate::code::Code;
use crate::error::Result;

#[pyclass(frozen, get_all, skip_from_py_object, module = "mcvd._native")]
#[derive(Clone, Default)]
pub struct Output {
    pub table: String,
    /// The table with one line a row.
    pub wide_table: String,
    pub csv: String,
    pub json: String,
    /// The name and the SVG of each.
    pub figures: Vec<(String, String)>,
    /// Why there is none, if there could have been one.
    pub no_figure: Option<String>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The text of the file that the command can write, such as a designed code's.
    pub file: Option<String>,
    /// The code that a design found.
    pub code: Option<Code>,
    /// Further tables.
    pub parts: Vec<Output>,
}

#[pyfunction]
pub fn save_text(py: Python, text: String, path: PathBuf) -> Result<()> {
    Ok(py.detach(|| write_files(&[(path, text.into_bytes())]))?)
}

impl Output {
    pub fn written_by(write: impl Fn(Format, &mut dyn Write) -> io::Result<()>) -> Result<Self> {
        let text = |format| -> Result<_> {
            let mut bytes = Vec::new();
            write(format, &mut bytes)?;
            Ok(String::from_utf8(bytes).map_err(io::Error::other)?)
        };
        let (table, csv, json) = (text(Format::Table)?, text(Format::Csv)?, text(Format::Json)?);
        Ok(Self { table, wide_table: text(Format::WideTable)?, csv, json, ..Self::default() })
    }

    pub fn of_table(table: &Table) -> Result<Self> {
        Self::written_by(|format, out| table.write(format, out))
    }

    pub fn with_figure(mut self, name: &str, figure: mcvd_study::Result<Figure>) -> Self {
        match figure {
            Ok(figure) => self.figures.push((name.to_owned(), figure.svg().to_owned())),
            Err(why) => self.no_figure = Some(why.to_string()),
        }
        self
    }
}
