//! The framed area that holds the data, with its grid, ticks and axis titles.

use super::canvas::{Anchor, Canvas, FRAME, GRID, text_width};
use super::scale::{Label, Tick};

pub(super) struct PlotArea {
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl PlotArea {
    /// An area with room on its left for labels of `label_width`.
    pub(super) fn new(label_width: f64, figure_width: f64, height: f64) -> Self {
        let top = 7.0;
        Self { left: label_width + 6.0, right: figure_width - 9.0, top, bottom: top + height }
    }

    pub(super) fn x(&self, share: f64) -> f64 {
        self.left + share * (self.right - self.left)
    }

    pub(super) fn y(&self, share: f64) -> f64 {
        self.bottom - share * (self.bottom - self.top)
    }

    /// Draws the axis and returns where a legend may start.
    pub(super) fn draw_x_axis(&self, canvas: &mut Canvas, ticks: &[Tick], title: &str) -> f64 {
        for x in ticks.iter().filter(|tick| tick.is_major()).map(|tick| self.x(tick.share)) {
            canvas.line(&[(x, self.top), (x, self.bottom)], GRID);
        }
        self.draw_x_ticks(canvas, ticks, title)
    }

    /// The same without the grid.
    pub(super) fn draw_x_ticks(&self, canvas: &mut Canvas, ticks: &[Tick], title: &str) -> f64 {
        for tick in ticks {
            let x = self.x(tick.share);
            canvas.line(&[(x, self.bottom), (x, self.bottom - tick.length())], FRAME);
            let below = (x, self.bottom + 8.0);
            tick.label.draw(canvas, below, Anchor::Middle);
        }
        // A title that is wider than the figure breaks at its last comma.
        let comma = title.rfind(", ").filter(|_| text_width(title) > self.right);
        let lines = comma.map_or(vec![title], |at| vec![&title[..=at], &title[at + 2..]]);
        let mut bottom = self.bottom + 19.0;
        for line in lines {
            let middle = self.x(0.5).min(self.right - text_width(line) / 2.0);
            canvas.text((middle, bottom), Anchor::Middle, line);
            bottom += 9.0;
        }
        bottom
    }

    pub(super) fn draw_y_axis(&self, canvas: &mut Canvas, ticks: &[Tick], title: &str) {
        for tick in ticks {
            let y = self.y(tick.share);
            if tick.is_major() {
                canvas.line(&[(self.left, y), (self.right, y)], GRID);
            }
            canvas.line(&[(self.left, y), (self.left + tick.length(), y)], FRAME);
            tick.label.draw(canvas, (self.left - 3.0, y), Anchor::End);
        }
        canvas.upright_text((7.0, self.y(0.5)), title);
    }

    pub(super) fn draw_frame(&self, canvas: &mut Canvas) {
        canvas.rectangle((self.left, self.top), (self.right, self.bottom), FRAME);
    }
}

impl Tick {
    fn is_major(&self) -> bool {
        !matches!(self.label, Label::None)
    }

    fn length(&self) -> f64 {
        if self.is_major() { 3.0 } else { 1.5 }
    }
}
