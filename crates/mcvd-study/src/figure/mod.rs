//! Figures the width of a journal's column, as SVG, PDF or PNG.

mod bars;
mod canvas;
mod code_names;
mod counts;
mod export;
mod legend;
mod lines;
mod plot_area;
#[cfg(not(target_arch = "wasm32"))]
mod render;
mod scale;
mod signal;
mod style;
mod y_range;

pub(crate) use bars::BarChart;
pub(crate) use counts::CountChart;
pub(crate) use export::FigureFormat;
pub use export::{Figure, FigureFile};
pub(crate) use lines::{LineChart, Mark, Series, check_curve_count};
pub(crate) use scale::extent;
pub(crate) use signal::{Decision, SignalChart};
pub(crate) use style::{DISTINCT_STYLES, pgfplots_style};
pub use y_range::YRange;
