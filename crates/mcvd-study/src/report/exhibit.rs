//! A figure of a report, with its caption and its data.

use serde_json::{Value, json};

use super::file_names::{DATA, PGFPLOTS};
use super::outline::{PlannedFigure, PlannedRow, Section, fixed_settings};
use super::plot_data;
use crate::error::Result;
use crate::figure::{Figure, FigureFormat, YRange};
use crate::results::Sweeps;

pub(crate) struct Exhibit {
    name: String,
    caption: String,
    figure: Figure,
    /// The text of each file beside the pictures, after its extension.
    data: Vec<(&'static str, String)>,
}

impl Exhibit {
    pub(crate) fn new(name: &str, caption: String, figure: Figure) -> Self {
        Self { name: name.to_owned(), caption, figure, data: Vec::new() }
    }

    pub(super) fn of_rates(
        section: &Section,
        sweeps: &Sweeps,
        plan: &PlannedFigure,
        outcomes: &[PlannedRow],
        y_range: Option<YRange>,
    ) -> Self {
        let shown: Vec<_> = plan.points.iter().map(|&index| outcomes[index]).collect();
        let chart = sweeps.chart_of_rows(shown.iter().filter_map(|each| each.row));
        let x_name = sweeps.x_field().name;
        let against = format!("BER against {}", x_name.replace('_', " "));
        let (subject, settings) = (section.subject.unwrap_or(&against), fixed_settings(&shown));
        let colon = if settings.is_empty() { "" } else { ": " };
        let limits =
            if chart.limits.is_empty() { "" } else { " An upright line is a code's limit." };
        let data_file = format!("{}.{DATA}", plan.name);
        Self {
            name: plan.name.clone(),
            caption: format!("{subject}{colon}{}.{limits}", settings.join(", ")),
            figure: chart.draw_within(y_range),
            data: vec![
                (DATA, plot_data::columns(&chart, x_name)),
                (PGFPLOTS, plot_data::pgfplots(&chart, x_name, &data_file, y_range)),
            ],
        }
    }

    pub(super) fn named_figure(&self) -> (&str, Figure) {
        (&self.name, self.figure.clone())
    }

    /// Each is rendered only when it is taken.
    pub(super) fn files(&self) -> impl Iterator<Item = Result<(String, Vec<u8>)>> {
        let name = |extension: &str| format!("{}.{extension}", self.name);
        let picture =
            move |format: FigureFormat| Ok((name(format.extension()), self.figure.bytes(format)?));
        let data = self
            .data
            .iter()
            .map(move |(extension, text)| Ok((name(extension), text.clone().into_bytes())));
        FigureFormat::ALL.into_iter().map(picture).chain(data)
    }

    pub(super) fn context(&self) -> Value {
        json!({ "name": self.name, "caption": self.caption, "svg": self.figure.svg() })
    }
}
