//! The rows of a transmission in a file, in the format that its name's ending says.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use mcvd::Monitor;

use super::link::OneLink;
use super::rows::RowWriter;
use super::words::{Shape, Words};
use super::{mat, records};
use crate::error::{Error, Result};
use crate::output::{Format, check_writable, failed_to_write, write_in_steps};

const BLOCK_BYTES: usize = 1 << 22;

enum Kind {
    Text(RowWriter),
    Npy,
    Mat,
}

/// The rows wait in a file without a name, so that nothing is left however the program ends.
pub(super) struct RowsFile {
    path: PathBuf,
    kind: Kind,
    shape: Shape,
    waiting: BufWriter<File>,
    rows: u64,
}

impl RowsFile {
    pub fn new(path: &Path, link: &OneLink) -> Result<Self> {
        let kind = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("" | "csv" | "txt" | "dat") => Kind::Text(link.row_writer(Format::Csv)),
            Some("json") => Kind::Text(link.row_writer(Format::Json)),
            Some("npy") => Kind::Npy,
            Some("mat") => Kind::Mat,
            _ => {
                return Err(Error::Input(format!(
                    "{} names no format for counts; end it in .csv, .npy, .mat or .json",
                    path.display()
                )));
            }
        };
        check_writable(path)?;
        // The system's temporary folder may be small, or lie in memory.
        let beside = |path: PathBuf| tempfile::tempfile_in(path.parent().unwrap_or(&path));
        let waiting = std::path::absolute(path).and_then(beside).map_err(failed_to_write(path))?;
        let waiting = BufWriter::with_capacity(1 << 16, waiting);
        Ok(Self { path: path.to_owned(), kind, shape: link.shape(), waiting, rows: 0 })
    }

    pub fn check_room(&self, rows: u64) -> Result<()> {
        let most = mat::most_rows(self.shape);
        if matches!(self.kind, Kind::Mat) && rows > most {
            return Err(Error::Input(format!(
                "{} can hold {most} of these slots, as a variable has 2 GiB at most; send fewer, \
                 or write .npy or .csv",
                self.path.display()
            )));
        }
        Ok(())
    }

    pub fn write(&mut self, words: &Words) -> Result<()> {
        self.rows += words.bits.len() as u64;
        self.check_room(self.rows)?;
        let written = match &mut self.kind {
            Kind::Text(rows) => rows.write(words, &mut self.waiting),
            Kind::Npy | Kind::Mat => records::write(words, self.shape, &mut self.waiting),
        };
        written.map_err(failed_to_write(&self.path))
    }

    /// After an interrupt, the file stays as it was.
    pub fn save(self, monitor: &dyn Monitor) -> Result<()> {
        write_in_steps(&self.path.clone(), |file| self.copy_to(file, monitor))
    }

    fn copy_to(mut self, file: &mut File, monitor: &dyn Monitor) -> io::Result<bool> {
        let mut columns = None;
        match &self.kind {
            Kind::Text(rows) => rows.finish(&mut self.waiting)?,
            Kind::Npy => file.write_all(&records::npy_header(self.shape, self.rows))?,
            Kind::Mat => columns = Some(mat::Columns::lay_out(file, self.shape, self.rows)?),
        }
        let mut waiting = self.waiting.into_inner()?;
        waiting.rewind()?;
        let size = BLOCK_BYTES.next_multiple_of(self.shape.record_bytes());
        let mut block = Vec::with_capacity(size);
        while !monitor.interrupted() {
            block.clear();
            if (&waiting).take(size as u64).read_to_end(&mut block)? == 0 {
                return Ok(true);
            }
            match &mut columns {
                Some(columns) => columns.write(file, &block)?,
                None => file.write_all(&block)?,
            }
        }
        Ok(false)
    }
}
