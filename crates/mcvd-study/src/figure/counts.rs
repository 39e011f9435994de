//! A transmission: the first counts against time, and below them the histograms of 0s and 1s.

use std::ops::Range;

use super::canvas::{COLUMN_WIDTH, Canvas};
use super::export::Figure;
use super::legend::{Legend, LegendSymbol};
use super::plot_area::PlotArea;
use super::scale::Scale;
use super::style::Style;
use crate::output::number::significant;

const HEIGHT: f64 = 85.0;
const BITS: [Style; 2] = [Style(0), Style(1)];
const THRESHOLD: Style = Style(3);
const JOIN: &str = r##"stroke="#8c8c8c" stroke-width="0.4""##;
const BARS: [&str; 2] =
    [r##"fill="#0072b2" fill-opacity="0.7""##, r##"fill="#d55e00" fill-opacity="0.45""##];

pub(crate) struct CountChart<'a> {
    pub(crate) slot: f64,
    /// The bit and the count of the first slots.
    pub(crate) opening: &'a [(u8, f64)],
    /// Their thresholds, if the receiver has any.
    pub(crate) levels: Vec<f64>,
    /// The threshold, if all slots have the same.
    pub(crate) threshold: Option<f64>,
    /// The counts that each spans, and its slots of each bit.
    pub(crate) bins: Vec<(Range<f64>, [u64; 2])>,
}

impl CountChart<'_> {
    pub(crate) fn draw(&self) -> Figure {
        let counts = self.opening.iter().map(|slot| slot.1).chain(self.levels.iter().copied());
        let counts = Scale::linear(counts.chain([0.0]));
        let total: u64 = self.bins.iter().flat_map(|bin| bin.1).sum();
        let tallest = self.bins.iter().flat_map(|bin| bin.1).max().unwrap_or(1);
        let shares = Scale::from_zero(1.05 * tallest as f64 / total.max(1) as f64);
        let ticks = counts.ticks().into_iter().chain(shares.ticks());
        let label_width = 10.0 + ticks.map(|tick| tick.label.width()).fold(0.0, f64::max);
        let mut area = PlotArea::new(label_width, COLUMN_WIDTH, HEIGHT);
        let mut canvas = Canvas::default();
        area.top = self.draw_opening(&mut canvas, &area, &counts, total) + 2.0;
        area.bottom = area.top + HEIGHT;
        let below = self.draw_histograms(&mut canvas, &area, &shares, total);
        let threshold = match self.threshold {
            Some(level) => format!("Threshold {}", significant(level, 7)),
            None => "Threshold".to_owned(),
        };
        let mut keys = vec![
            (LegendSymbol::Marker(BITS[0]), "Sent 0"),
            (LegendSymbol::Marker(BITS[1]), "Sent 1"),
        ];
        keys.extend(
            self.levels.first().map(|_| (LegendSymbol::Line(THRESHOLD), threshold.as_str())),
        );
        let height = Legend(keys).draw(&mut canvas, below);
        Figure::new(canvas.into_svg(COLUMN_WIDTH, height, "Counts, and their histograms"))
    }

    fn draw_opening(&self, canvas: &mut Canvas, area: &PlotArea, y: &Scale, total: u64) -> f64 {
        let shown = self.opening.len();
        let x = Scale::from_zero(shown as f64 * self.slot);
        let place =
            |slots: f64, count| (area.x(x.share(slots * self.slot)), area.y(y.share(count)));
        area.draw_y_axis(canvas, &y.ticks(), "Count");
        let title = match total > shown as u64 {
            true => format!("Time (s), first {shown} of {total} slots"),
            false => "Time (s)".to_owned(),
        };
        let below = area.draw_x_ticks(canvas, &x.ticks(), &title);
        let slots = self.opening.iter().enumerate();
        let points: Vec<_> = slots.map(|(at, slot)| place(at as f64 + 0.5, slot.1)).collect();
        canvas.line(&points, JOIN);
        for (&point, &(bit, _)) in points.iter().zip(self.opening) {
            BITS[usize::from(bit)].draw_marker(canvas, point);
        }
        let step = |(at, &level): (usize, &f64)| [at, at + 1].map(|at| place(at as f64, level));
        let steps: Vec<_> = self.levels.iter().enumerate().flat_map(step).collect();
        canvas.line(&steps, &THRESHOLD.line());
        area.draw_frame(canvas);
        below
    }

    fn draw_histograms(&self, canvas: &mut Canvas, area: &PlotArea, y: &Scale, total: u64) -> f64 {
        let edges = self.bins.iter().flat_map(|(span, _)| [span.start, span.end]);
        let x = Scale::linear(edges.chain(self.threshold));
        let place = |count, slots: u64| {
            (area.x(x.share(count)), area.y(y.share(slots as f64 / total as f64)))
        };
        area.draw_y_axis(canvas, &y.ticks(), "Share of all slots");
        let below = area.draw_x_ticks(canvas, &x.ticks(), "Count");
        for (bit, paint) in BARS.into_iter().enumerate().filter(|_| !self.bins.is_empty()) {
            let corners = self.bins.iter().flat_map(|(Range { start, end }, slots)| {
                [(*start, 0), (*start, slots[bit]), (*end, slots[bit]), (*end, 0)]
            });
            let corners: Vec<_> = corners.map(|(count, slots)| place(count, slots)).collect();
            canvas.polygon(&corners, paint);
        }
        if let Some((x, _)) = self.threshold.map(|level| place(level, 0)) {
            canvas.line(&[(x, area.top), (x, area.bottom)], &THRESHOLD.line());
        }
        area.draw_frame(canvas);
        below
    }
}
