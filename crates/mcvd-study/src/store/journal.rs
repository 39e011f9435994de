//! The store's file: a line with the format's version, then one entry a line, as JSON after its
//! CRC-32. Lines are only ever appended, or the file is replaced whole, so a crash can tear the
//! last line and no other.

use std::fs::{self, File, OpenOptions};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::ledger::Entry;
use crate::error::{Error, Result};
use crate::output::refusals::{claim, patiently, sync};
use crate::output::{failed_to_write, write_files};

const SIGNATURE: &str = "mcvd store, format ";
const FORMAT: u32 = 1;
/// Superseded checkpoints may take this many bytes, and as many again as the file began with.
const SLACK: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Contents {
    pub(super) entries: Vec<Entry>,
    /// A torn last line does not count: it is the expected trace of a crash.
    pub(super) damaged_lines: usize,
    /// Up to the end of the last whole line.
    whole_bytes: usize,
}

pub(super) fn read(path: &Path) -> Result<Contents> {
    let bytes = match patiently(|| fs::read(path)) {
        Ok(bytes) => bytes,
        Err(why) if why.kind() == ErrorKind::NotFound => Vec::new(),
        Err(source) => return Err(Error::Read { path: path.to_owned(), source }),
    };
    if header().as_bytes().starts_with(&bytes) {
        return Ok(Contents::default());
    }
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let first = lines.next().unwrap_or_default();
    check_format(path, &String::from_utf8_lossy(first))?;
    let mut contents = Contents { whole_bytes: first.len(), ..Contents::default() };
    for line in lines.take_while(|line| line.ends_with(b"\n")) {
        contents.whole_bytes += line.len();
        match parse_line(line) {
            Some(entry) => contents.entries.push(entry),
            None => contents.damaged_lines += 1,
        }
    }
    Ok(contents)
}

fn header() -> String {
    format!("{SIGNATURE}{FORMAT}\n")
}

fn check_format(path: &Path, first_line: &str) -> Result<()> {
    let format = first_line.strip_prefix(SIGNATURE).and_then(|rest| rest.trim().parse().ok());
    let cause = match format {
        Some(FORMAT) if first_line.ends_with('\n') => return Ok(()),
        Some(newer) if newer > FORMAT => format!(
            "has store format {newer}, and mcvd {} reads up to format {FORMAT}; update mcvd",
            mcvd::VERSION
        ),
        _ => "is not a store of mcvd; move it away".to_owned(),
    };
    Err(Error::Input(format!("{} {cause}, or choose another folder", path.display())))
}

fn line_of(entry: &Entry) -> String {
    let json = serde_json::to_string(entry).expect("an entry has only text keys");
    format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes()))
}

fn parse_line(line: &[u8]) -> Option<Entry> {
    let (checksum, json) = str::from_utf8(line).ok()?.trim_end().split_once(' ')?;
    let is_intact = u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(json.as_bytes()));
    is_intact.then(|| serde_json::from_str(json).ok())?
}

pub(super) struct Journal {
    path: PathBuf,
    /// Opened when it is needed, since Windows does not replace a file that is open.
    file: Option<File>,
    lines: usize,
    bytes: usize,
    bytes_at_start: usize,
    /// The system frees it when the process ends, however it ends.
    _lock: File,
}

impl Journal {
    pub(super) fn open(path: &Path) -> Result<(Self, Contents)> {
        let lock = lock(&path.with_extension("lock"))?;
        let contents = read(path)?;
        let mut journal = Self {
            path: path.to_owned(),
            file: None,
            lines: contents.entries.len() + contents.damaged_lines,
            bytes: contents.whole_bytes,
            bytes_at_start: contents.whole_bytes,
            _lock: lock,
        };
        journal.drop_torn_line()?;
        if journal.bytes == 0 {
            journal.write(&header())?;
        }
        // A folder that refuses this is named before the work, and on the caller's thread.
        journal.sync()?;
        Ok((journal, contents))
    }

    pub(super) fn append(&mut self, entry: &Entry) -> Result<()> {
        self.write(&line_of(entry))?;
        self.lines += 1;
        Ok(())
    }

    fn write(&mut self, line: &str) -> Result<()> {
        if let Err(why) = self.file()?.write_all(line.as_bytes()) {
            // If this fails too, the checksum still gives the torn line away.
            let _ = self.drop_torn_line();
            return Err(failed_to_write(&self.path)(why));
        }
        self.bytes += line.len();
        Ok(())
    }

    fn file(&mut self) -> Result<&File> {
        let file = match self.file.take() {
            Some(file) => file,
            None => patiently(|| OpenOptions::new().create(true).append(true).open(&self.path))
                .map_err(failed_to_write(&self.path))?,
        };
        Ok(self.file.insert(file))
    }

    fn drop_torn_line(&self) -> Result<()> {
        let length = self.bytes as u64;
        if fs::metadata(&self.path).is_ok_and(|file| file.len() > length) {
            // Windows does not shorten a file through a handle that appends.
            patiently(|| OpenOptions::new().write(true).open(&self.path)?.set_len(length))
                .map_err(failed_to_write(&self.path))?;
        }
        Ok(())
    }

    pub(super) fn lines(&self) -> usize {
        self.lines
    }

    pub(super) fn has_outgrown_its_contents(&self) -> bool {
        self.bytes > 2 * self.bytes_at_start + SLACK
    }

    pub(super) fn rewrite<'a>(&mut self, entries: impl Iterator<Item = &'a Entry>) -> Result<()> {
        let lines: Vec<_> = entries.map(line_of).collect();
        let text = header() + &lines.concat();
        let bytes = text.len();
        self.file = None;
        match write_files(&[(self.path.clone(), text.into_bytes())]) {
            Ok(()) => (self.lines, self.bytes) = (lines.len(), bytes),
            // The file that stays holds every entry too. It is only longer.
            Err(Error::Write { source, .. })
                if matches!(
                    source.kind(),
                    ErrorKind::ResourceBusy | ErrorKind::PermissionDenied
                ) =>
            {
                self.sync()?;
            }
            Err(error) => return Err(error),
        }
        self.bytes_at_start = self.bytes;
        Ok(())
    }

    pub(super) fn sync(&mut self) -> Result<()> {
        let path = self.path.clone();
        sync(self.file()?, &path).map_err(failed_to_write(&path))
    }
}

/// The lock has a file of its own, because the journal's is replaced now and then.
fn lock(path: &Path) -> Result<File> {
    let file = patiently(|| OpenOptions::new().create(true).write(true).truncate(false).open(path));
    let file = file.map_err(failed_to_write(path))?;
    match claim(&file, path) {
        true => Ok(file),
        false => Err(Error::Busy(path.parent().unwrap_or(path).into())),
    }
}
