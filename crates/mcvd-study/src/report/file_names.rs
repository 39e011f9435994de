//! What a report's files are called.

use crate::figure::FigureFormat;

pub(super) const PAGE: &str = "report.html";
pub(super) const RESULTS: &str = "results.csv";
pub(super) const LATEX_TABLE: &str = "table.tex";
/// The extensions of a figure's numbers, and of the picture that draws them.
pub(super) const DATA: &str = "dat";
pub(super) const PGFPLOTS: &str = "tex";

/// Every file that a figure of this name may have.
pub(super) fn of_figure(name: &str) -> impl Iterator<Item = String> {
    let pictures = FigureFormat::ALL.map(FigureFormat::extension);
    pictures.into_iter().chain([DATA, PGFPLOTS]).map(move |extension| format!("{name}.{extension}"))
}
