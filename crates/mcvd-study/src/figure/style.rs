//! How curves are told apart, in colour and without it.

use std::f64::consts::TAU;

use super::canvas::{Canvas, Position};

/// Dark enough to print, and distinct to most colour-blind readers.
const COLOURS: [&str; 9] = [
    "#0072b2", "#d55e00", "#009e73", "#000000", "#aa4499", "#b8860b", "#332288", "#882255",
    "#666666",
];
const DASHES: [&str; 4] = ["none", "4 1.5", "1 1.5", "5 1.5 1 1.5"];
/// Regular polygons: corners, radius, and the first corner's share of a turn from the top.
const SHAPES: [(u32, f64, f64); 5] =
    [(20, 2.0, 0.0), (4, 2.5, 0.125), (3, 2.7, 0.0), (4, 2.6, 0.0), (3, 2.7, 0.25)];

/// No two of this many curves share shape, fill and dashes all at once.
pub(crate) const DISTINCT_STYLES: usize = 2 * SHAPES.len() * DASHES.len();

/// The style of the curve with this index.
#[derive(Clone, Copy)]
pub(super) struct Style(pub(super) usize);

impl Style {
    fn colour(self) -> &'static str {
        COLOURS[self.0 % COLOURS.len()]
    }

    fn dashes(self) -> usize {
        let round = self.0 / (2 * SHAPES.len());
        (self.0 % (2 * SHAPES.len()) + round) % DASHES.len()
    }

    fn is_filled(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub(super) fn line(self) -> String {
        let dashes = DASHES[self.dashes()];
        let colour = self.colour();
        format!(r#"stroke="{colour}" stroke-width="0.8" stroke-dasharray="{dashes}""#)
    }

    pub(super) fn thin_line(self) -> String {
        format!(r#"stroke="{}" stroke-width="0.6""#, self.colour())
    }

    pub(super) fn draw_marker(self, canvas: &mut Canvas, (x, y): Position) {
        let (corners, radius, turn) = SHAPES[self.0 % SHAPES.len()];
        let corner = |index| {
            let angle = TAU * (turn + f64::from(index) / f64::from(corners));
            (x + radius * angle.sin(), y - radius * angle.cos())
        };
        let fill = if self.is_filled() { self.colour() } else { "white" };
        let paint = format!(r#"{} fill="{fill}""#, self.thin_line());
        canvas.polygon(&(0..corners).map(corner).collect::<Vec<_>>(), &paint);
    }
}

/// The nearest that pgfplots has to the style of the curve with this index.
pub(crate) fn pgfplots_style(index: usize) -> String {
    let style = Style(index);
    let colour = u32::from_str_radix(&style.colour()[1..], 16).expect("it is hexadecimal");
    let [_, red, green, blue] = colour.to_be_bytes();
    let dashes = ["solid", "dashed", "densely dotted", "dashdotted"][style.dashes()];
    let mark = ["", "square", "triangle", "diamond", "pentagon"][index % SHAPES.len()];
    let fill = if style.is_filled() { "" } else { ", fill=white" };
    format!(
        "color={{rgb,255:red,{red};green,{green};blue,{blue}}}, {dashes}, mark={mark}*, \
         mark options={{solid{fill}}}"
    )
}

pub(super) const ARROW_LENGTH: f64 = 9.0;

/// The sign of an upper bound: an arrow that points down from it.
pub(super) fn draw_arrow_down(canvas: &mut Canvas, (x, y): Position, paint: &str) {
    let tip = (x, y + ARROW_LENGTH);
    canvas.line(&[(x, y), tip], paint);
    canvas.line(&[(x - 2.0, tip.1 - 3.0), tip, (x + 2.0, tip.1 - 3.0)], paint);
}
