//! The legend. It lies below the axes, so it can cover no data.

use super::canvas::{Anchor, COLUMN_WIDTH, Canvas, FRAME, text_width};
use super::style::{ARROW_LENGTH, Style, draw_arrow_down};

const MARGIN: f64 = 4.0;
const KEY_WIDTH: f64 = 16.0;
const GAP: f64 = 3.0;
const LINE_HEIGHT: f64 = 10.5;

pub(super) enum LegendSymbol {
    Curve(Style),
    Line(Style),
    Marker(Style),
    UpperBound,
    Limit,
    /// A bar, with its paint.
    Swatch(&'static str),
}

pub(super) struct Legend<'a>(pub(super) Vec<(LegendSymbol, &'a str)>);

impl Legend<'_> {
    /// A journal's column, unless one label alone is wider.
    pub(super) fn figure_width(&self) -> f64 {
        COLUMN_WIDTH.max(self.width(self.0.len()) + 2.0 * MARGIN)
    }

    /// Draws from `top` down, in as few rows as fit, and returns the bottom.
    pub(super) fn draw(&self, canvas: &mut Canvas, top: f64) -> f64 {
        let figure_width = self.figure_width();
        let fits = |&rows: &usize| self.width(rows) + 2.0 * MARGIN <= figure_width;
        let rows = (1..self.0.len()).find(fits).unwrap_or(self.0.len()).max(1);
        let mut left = (figure_width - self.width(rows)) / 2.0;
        for column in self.0.chunks(rows) {
            for (row, (key, label)) in column.iter().enumerate() {
                let y = top + (row as f64 + 0.5) * LINE_HEIGHT;
                key.draw(canvas, left, y);
                canvas.text((left + KEY_WIDTH + GAP, y), Anchor::Start, label);
            }
            left += column_width(column);
        }
        top + rows as f64 * LINE_HEIGHT + MARGIN
    }

    fn width(&self, rows: usize) -> f64 {
        self.0.chunks(rows.max(1)).map(column_width).sum::<f64>() - 2.0 * GAP
    }
}

fn column_width(column: &[(LegendSymbol, &str)]) -> f64 {
    let widths = column.iter().map(|(_, label)| text_width(label));
    KEY_WIDTH + 3.0 * GAP + widths.fold(0.0, f64::max)
}

impl LegendSymbol {
    fn draw(&self, canvas: &mut Canvas, left: f64, y: f64) {
        let (middle, right) = (left + KEY_WIDTH / 2.0, left + KEY_WIDTH);
        match self {
            Self::Curve(style) => {
                canvas.line(&[(left, y), (right, y)], &style.line());
                style.draw_marker(canvas, (middle, y));
            }
            Self::Line(style) => canvas.line(&[(left, y), (right, y)], &style.line()),
            Self::Marker(style) => style.draw_marker(canvas, (middle, y)),
            Self::UpperBound => draw_arrow_down(canvas, (middle, y - ARROW_LENGTH / 2.0), FRAME),
            Self::Limit => canvas.line(&[(middle, y - 4.0), (middle, y + 4.0)], FRAME),
            Self::Swatch(paint) => canvas.rectangle((left, y - 3.0), (right, y + 3.0), paint),
        }
    }
}
