//! Curves with markers, error bars and upper bounds.

use std::collections::HashSet;

use super::canvas::{Canvas, Position};
use super::code_names::in_legend;
use super::export::Figure;
use super::legend::{Legend, LegendSymbol};
use super::plot_area::PlotArea;
use super::scale::{Scale, extent};
use super::style::{ARROW_LENGTH, DISTINCT_STYLES, Style, draw_arrow_down};
use super::y_range::YRange;
use crate::error::{Error, Result};
use crate::remarks::Remark;

const HEIGHT: f64 = 180.0;
const Y_TITLE_WIDTH: f64 = 10.0;
/// More markers than this on one curve would hide it.
const MOST_MARKERS: usize = 40;
/// A bar is left out where another of its curve covers it, to within this many points.
const SAME_PLACE: f64 = 0.25;
/// An x axis turns logarithmic when its ends differ by this factor, or sooner where limits would
/// crowd against its left end.
const LOG_X_RATIOS: [f64; 2] = [100.0, 20.0];

#[derive(Clone, Copy)]
pub(crate) enum Mark {
    Exact(f64),
    Interval { value: f64, low: f64, high: f64 },
    UpperBound(f64),
}

impl Mark {
    pub(crate) fn value(self) -> f64 {
        match self {
            Self::Exact(value) | Self::Interval { value, .. } | Self::UpperBound(value) => value,
        }
    }

    fn ends(self) -> [f64; 3] {
        match self {
            Self::Interval { value, low, high } => [low, value, high],
            _ => [self.value(); 3],
        }
    }

    pub(crate) fn is_upper_bound(self) -> bool {
        matches!(self, Self::UpperBound(_))
    }
}

pub(crate) struct Series {
    pub(crate) label: String,
    /// Each mark after its x.
    pub(crate) marks: Vec<(f64, Mark)>,
}

impl Series {
    pub(crate) fn name_in_legend(&self) -> String {
        in_legend(&self.label)
    }
}

pub(crate) struct LineChart {
    pub(crate) x_title: String,
    pub(crate) y_title: &'static str,
    pub(crate) log_y: bool,
    pub(crate) series: Vec<Series>,
    /// The x of each limit, after the place of its series.
    pub(crate) limits: Vec<(usize, f64)>,
}

pub(crate) fn check_curve_count(curves: usize) -> Result<()> {
    if curves > DISTINCT_STYLES {
        return Err(Error::Input(format!(
            "the figure would have {curves} curves, and only {DISTINCT_STYLES} can be told \
             apart; plot fewer codes or sweep fewer settings at once"
        )));
    }
    Ok(())
}

impl LineChart {
    pub(crate) fn draw(&self) -> Figure {
        self.draw_within(None)
    }

    /// What lies outside `y_range` is left out, and the user is told how much.
    pub(crate) fn draw_within(&self, y_range: Option<YRange>) -> Figure {
        if let Some(range) = y_range {
            let marks = || self.series.iter().flat_map(|series| &series.marks);
            let hidden = marks().filter(|(_, mark)| !range.holds(mark.value())).count();
            let text = format!("the y range leaves out {hidden} of {} points", marks().count());
            match hidden {
                0 => {}
                _ if hidden == marks().count() => Remark::Warning(text).tell(),
                _ => Remark::Note(text).tell(),
            }
        }
        self.draw_with(y_range, |index| LegendSymbol::Curve(Style(index)))
    }

    /// Lays each even series, as loose markers, over the next, as a bare line.
    pub(crate) fn draw_pairs(&self) -> Figure {
        let is_alone = self.series.len() == 2;
        self.draw_with(None, |index| match index % 2 {
            0 => LegendSymbol::Marker(Style(index / 2)),
            // A second colour shows a line through its markers; among pairs, colour ties the two.
            _ => LegendSymbol::Line(Style(if is_alone { 1 } else { index / 2 })),
        })
    }

    fn draw_with(&self, y_range: Option<YRange>, key_of: impl Fn(usize) -> LegendSymbol) -> Figure {
        let marks = || self.series.iter().flat_map(|series| &series.marks);
        let has_bounds = marks().any(|(_, mark)| mark.is_upper_bound());
        let xs = || marks().map(|&(x, _)| x).chain(self.limits.iter().map(|&(_, x)| x));
        let log_ratio = LOG_X_RATIOS[usize::from(!self.limits.is_empty())];
        let x_scale = match extent(xs()) {
            Some((low, high)) if low > 0.0 && high / low >= log_ratio => Scale::log(xs(), 0.0),
            _ => Scale::linear(xs()),
        };
        let ys = marks().flat_map(|(_, mark)| mark.ends());
        let y_scale = match (y_range, self.log_y, has_bounds) {
            (Some(range), ..) => Scale::log_spanning(range.low, range.high),
            (_, true, true) => Scale::log(ys, 1.5 * ARROW_LENGTH / HEIGHT),
            (_, true, false) => Scale::log(ys, 0.0),
            (_, false, _) => Scale::linear(ys.chain([0.0])),
        };

        let labels: Vec<_> = self.series.iter().map(Series::name_in_legend).collect();
        let keys = (0..).map(&key_of);
        let mut legend = Legend(keys.zip(labels.iter().map(String::as_str)).collect());
        if has_bounds {
            legend.0.push((LegendSymbol::UpperBound, "Upper bound"));
        }
        if !self.limits.is_empty() {
            legend.0.push((LegendSymbol::Limit, "Limit"));
        }

        let y_ticks = y_scale.ticks();
        let label_widths = y_ticks.iter().map(|tick| tick.label.width());
        let label_width = Y_TITLE_WIDTH + label_widths.fold(0.0, f64::max);
        let area = PlotArea::new(label_width, legend.figure_width(), HEIGHT);
        let mut canvas = Canvas::default();
        area.draw_y_axis(&mut canvas, &y_ticks, self.y_title);
        let legend_top = area.draw_x_axis(&mut canvas, &x_scale.ticks(), &self.x_title);
        area.draw_frame(&mut canvas);
        let place = |x, y| (area.x(x_scale.share(x)), area.y(y_scale.share(y)));
        let shown = y_range.unwrap_or(YRange { low: f64::NEG_INFINITY, high: f64::INFINITY });
        for &(index, x) in self.limits.iter().rev() {
            let (x, style) = (area.x(x_scale.share(x)), Style(index));
            canvas.line(&[(x, area.top), (x, area.bottom)], &style.line());
        }
        // The first curve is drawn last, on top.
        for (index, series) in self.series.iter().enumerate().rev() {
            let mut marks = series.marks.clone();
            marks.retain(|(_, mark)| !self.log_y || mark.value() > 0.0);
            marks.sort_by(|a, b| a.0.total_cmp(&b.0));
            let key = key_of(index);
            if let LegendSymbol::Curve(style) | LegendSymbol::Line(style) = key {
                draw_line(&mut canvas, style, &marks, shown, place);
            }
            if let LegendSymbol::Curve(style) | LegendSymbol::Marker(style) = key {
                draw_marks(&mut canvas, style, &marks, shown, place);
            }
        }
        let height = legend.draw(&mut canvas, legend_top);
        let title = format!("{} against: {}", self.y_title, self.x_title);
        Figure::new(canvas.into_svg(legend.figure_width(), height, &title))
    }
}

fn draw_line(
    canvas: &mut Canvas,
    style: Style,
    marks: &[(f64, Mark)],
    shown: YRange,
    place: impl Fn(f64, f64) -> Position,
) {
    // A line through an upper bound would pass it off as a measurement.
    for run in marks.split(|(_, mark)| mark.is_upper_bound()) {
        let mut through = Vec::new();
        for (index, &(x, mark)) in run.iter().enumerate() {
            let (before_x, before) = run[index.saturating_sub(1)];
            let (from, to) = (before.value(), mark.value());
            // Where the straight line on the page enters and leaves the range.
            let edges = if from < to { [shown.low, shown.high] } else { [shown.high, shown.low] };
            for edge in edges.into_iter().filter(|&edge| (from < edge) != (to < edge)) {
                let share = (edge / from).ln() / (to / from).ln();
                let (start, end) = (place(before_x, edge), place(x, edge));
                through.push((start.0 + share * (end.0 - start.0), end.1));
            }
            match shown.holds(to) {
                true => through.push(place(x, to)),
                false => canvas.line(&std::mem::take(&mut through), &style.line()),
            }
        }
        canvas.line(&through, &style.line());
    }
}

fn draw_marks(
    canvas: &mut Canvas,
    style: Style,
    marks: &[(f64, Mark)],
    shown: YRange,
    place: impl Fn(f64, f64) -> Position,
) {
    let marker_stride = marks.len().div_ceil(MOST_MARKERS);
    let (paint, mut drawn) = (style.thin_line(), HashSet::new());
    for (index, &(x, mark)) in
        marks.iter().enumerate().filter(|(_, (_, mark))| shown.holds(mark.value()))
    {
        let at = place(x, mark.value());
        let [low, _, high] = mark.ends().map(|end| place(x, end).1);
        let is_new = drawn.insert([at.0, low, high].map(|at| (at / SAME_PLACE).round() as i64));
        match mark {
            _ if !is_new => {}
            Mark::Exact(_) => {}
            Mark::UpperBound(_) => draw_arrow_down(canvas, at, &paint),
            Mark::Interval { low, high, .. } => {
                canvas.line(&[place(x, low), place(x, high)], &paint);
                // A bar down to zero runs off a log axis, and has no cap there.
                for end in [low, high].into_iter().filter(|&end| end > 0.0 && shown.holds(end)) {
                    let (x, y) = place(x, end);
                    canvas.line(&[(x - 1.5, y), (x + 1.5, y)], &paint);
                }
            }
        }
        if index % marker_stride == 0 {
            style.draw_marker(canvas, at);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::FigureFormat;

    fn figure(label: &str, marks: &[Mark]) -> Figure {
        let series = Series {
            label: label.to_owned(),
            marks: (1..).map(f64::from).zip(marks.iter().copied()).collect(),
        };
        let chart = LineChart {
            x_title: "x".to_owned(),
            y_title: "y",
            log_y: true,
            series: vec![series],
            limits: Vec::new(),
        };
        chart.draw()
    }

    #[test]
    fn a_label_stays_text() {
        let figure = figure("<script>&\u{1}", &[Mark::Exact(0.1)]);
        assert!(figure.svg().contains("&lt;script&gt;&amp; "));
        assert!(figure.bytes(FigureFormat::Pdf).is_ok());
    }

    #[test]
    fn no_line_passes_through_an_upper_bound() {
        let lines = |middle| {
            let figure = figure("a", &[Mark::Exact(0.1), middle, Mark::Exact(0.01)]);
            figure.svg().matches(&Style(0).line()).count()
        };
        let in_legend = 1;
        assert_eq!(lines(Mark::Exact(1e-3)), in_legend + 1);
        assert_eq!(lines(Mark::UpperBound(1e-3)), in_legend);
    }

    #[test]
    fn zeros_and_extremes_have_finite_places() {
        let to_zero = Mark::Interval { value: 1e-300, low: 0.0, high: 1.0 };
        for marks in [&[][..], &[Mark::Exact(0.0)], &[to_zero, Mark::Exact(1.0)]] {
            let figure = figure("a", marks);
            assert!(!figure.svg().contains("NaN") && !figure.svg().contains("inf"));
        }
    }
}
