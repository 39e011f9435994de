use std::fmt::Display;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mcvd_study::describe::Profile;
use mcvd_study::{Field, FigureFile, Format, Settings, Table, YRange};

use crate::console;
use crate::failure::Result;

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    Table,
    Csv,
    Json,
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Table => Self::Table,
            FormatName::Csv => Self::Csv,
            FormatName::Json => Self::Json,
        }
    }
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
        self.format.into()
    }

    pub fn note(&self, note: impl Display) {
        if !self.quiet {
            console::tell(note);
        }
    }

    pub fn print(&self, table: &Table) -> Result {
        console::print(|out| table.write(self.format(), out))
    }

    /// Computes a profile, once it is known that its figure can be made, and shows it.
    pub fn show(
        &self,
        settings: &Settings,
        plot: &PlotFlag,
        compute: impl FnOnce() -> mcvd_study::Result<Profile>,
    ) -> Result {
        let file = plot.file()?;
        if file.is_some() {
            Profile::check_plottable(settings)?;
        }
        let profile = compute()?;
        let figure = file.as_ref().map(|_| profile.figure()).transpose()?;
        // Neither a closed pipe nor a full disk may cost the other output.
        let printed = self.print(profile.table());
        profile.notes().iter().for_each(|note| self.note(note));
        profile.warnings().iter().for_each(console::warn);
        if let Some((file, figure)) = file.zip(figure) {
            file.save(&figure)?;
        }
        printed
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

#[derive(Args)]
pub struct XFlag {
    /// The field of a row that runs along the figure's x axis, such as snr_db [default: the sweep
    /// with the most values]
    #[arg(long, value_name = "FIELD")]
    x: Option<String>,
}

impl XFlag {
    pub fn name(&self) -> Option<&str> {
        self.x.as_deref()
    }

    pub fn field(&self) -> Result<Option<Field>> {
        Ok(self.x.as_deref().map(Field::along_x).transpose()?)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct YRangeFlag {
    /// The ends of the figure's y axis, such as 1e-8:1 [default: whole decades around the data]
    #[arg(long, value_name = "LOW:HIGH", allow_hyphen_values = true)]
    y_range: Option<String>,
}

impl YRangeFlag {
    pub fn range(&self) -> Result<Option<YRange>> {
        Ok(self.y_range.as_deref().map(str::parse).transpose()?)
    }
}
