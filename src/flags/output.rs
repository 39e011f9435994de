use std::fmt::Display;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mcvd_study::describe::Profile;
use mcvd_study::{FigureFile, Format, Table};

use crate::console;
use crate::failure::Result;

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Table,
    Csv,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// A table is rounded for reading; csv and json hold every field in full
    #[arg(long, default_value = "table")]
    format: FormatName,
    /// Show no progress or notes; warnings still show
    #[arg(long, short)]
    pub quiet: bool,
}

impl OutputFlags {
    pub fn format(&self) -> Format {
        match self.format {
            FormatName::Table => Format::Table,
            FormatName::Csv => Format::Csv,
            FormatName::Json => Format::Json,
        }
    }

    pub fn note(&self, note: impl Display) {
        if !self.quiet {
            console::tell(note);
        }
    }

    pub fn print(&self, table: &Table) -> Result {
        console::print(|out| table.write(self.format(), out))
    }

    pub fn plot_and_print(&self, profile: &Profile, plot: &PlotFlag) -> Result {
        if let Some(file) = plot.file()? {
            file.save(&profile.figure()?)?;
        }
        self.print(profile.table())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct PlotFlag {
    /// Also draw a figure, in FILE.svg, FILE.pdf or FILE.png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl PlotFlag {
    /// The file to draw in, once it is known to be writable.
    pub fn file(&self) -> Result<Option<FigureFile>> {
        Ok(self.plot.as_deref().map(FigureFile::new).transpose()?)
    }
}
