//! A folder with a study in it, from which the command is run.

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::run::{CsvRow, csv_rows, mcvd};

pub const RUN: &str = "run study.toml --out out";

pub struct Desk(TempDir);

impl Desk {
    pub fn with_study(text: impl AsRef<[u8]>) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("study.toml", text);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn mcvd(&self, arguments: &str) -> Command {
        let mut command = mcvd(arguments);
        command.current_dir(&self.0);
        command
    }

    /// Expects success, and returns standard output and standard error.
    pub fn run(&self, arguments: &str) -> (String, String) {
        let output = self.mcvd(arguments).assert().success().get_output().clone();
        (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
    }

    /// The rows of `results.csv`, after a run with these further flags.
    pub fn results(&self, flags: &str) -> Vec<CsvRow> {
        self.run(&format!("{RUN} {flags}"));
        csv_rows(&self.read("out/results.csv"))
    }

    /// What a dry run with these further flags says of each point.
    pub fn states(&self, flags: &str) -> Vec<String> {
        let (listing, _) = self.run(&format!("{RUN} --dry-run --format csv {flags}"));
        csv_rows(&listing).iter().map(|row| row["state"].clone()).collect()
    }
}

/// The rows without the one field that two equal runs do not share.
pub fn untimed(mut rows: Vec<CsvRow>) -> Vec<CsvRow> {
    rows.iter_mut().for_each(|row| drop(row.remove("seconds")));
    rows
}
