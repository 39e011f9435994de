//! Horizontal bars, two for each name.

use super::canvas::{Anchor, Canvas, text_width};
use super::export::Figure;
use super::legend::{Legend, LegendSymbol};
use super::plot_area::PlotArea;
use super::scale::Scale;

const BAR_HEIGHT: f64 = 7.5;
const GROUP_HEIGHT: f64 = 20.0;
/// The axis runs this far past the longest bar, to hold its printed value.
const HEADROOM: f64 = 1.25;
const PAINTS: [&str; 2] = [
    r##"fill="#0072b2" stroke="black" stroke-width="0.4""##,
    r##"fill="#f5deb3" stroke="black" stroke-width="0.4""##,
];

pub(crate) struct BarChart {
    pub(crate) x_title: &'static str,
    pub(crate) bar_labels: [&'static str; 2],
    pub(crate) groups: Vec<(String, [f64; 2])>,
}

impl BarChart {
    pub(crate) fn draw(&self) -> Figure {
        let values = self.groups.iter().flat_map(|&(_, values)| values);
        let scale = Scale::from_zero(HEADROOM * values.fold(0.0, f64::max));
        let keys = PAINTS.map(LegendSymbol::Swatch).into_iter();
        let legend = Legend(keys.zip(self.bar_labels).collect());
        let name_widths = self.groups.iter().map(|(name, _)| text_width(name));
        let area = PlotArea::new(
            name_widths.fold(0.0, f64::max),
            legend.figure_width(),
            GROUP_HEIGHT * self.groups.len() as f64,
        );
        let mut canvas = Canvas::default();
        let legend_top = area.draw_x_axis(&mut canvas, &scale.ticks(), self.x_title);
        for (index, (name, values)) in self.groups.iter().enumerate() {
            let middle = area.top + (index as f64 + 0.5) * GROUP_HEIGHT;
            canvas.text((area.left - 3.0, middle), Anchor::End, name);
            let tops = [middle - BAR_HEIGHT, middle];
            for ((&value, paint), top) in values.iter().zip(PAINTS).zip(tops) {
                let end = area.x(scale.share(value));
                canvas.rectangle((area.left, top), (end, top + BAR_HEIGHT), paint);
                let beside = (end + 2.0, top + BAR_HEIGHT / 2.0);
                canvas.text(beside, Anchor::Start, &format!("{value:.4}"));
            }
        }
        area.draw_frame(&mut canvas);
        let height = legend.draw(&mut canvas, legend_top);
        Figure::new(canvas.into_svg(legend.figure_width(), height, self.x_title))
    }
}
