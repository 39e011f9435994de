//! SVG drawing, in points from the top left.

use std::sync::LazyLock;

/// One column of a two-column journal: 3.5 inches.
pub(super) const COLUMN_WIDTH: f64 = 252.0;
pub(super) const FONT_FAMILY: &str = "DejaVu Sans";
pub(super) const FONT_SIZE: f64 = 7.5;
/// How far a baseline lies below the middle of its text.
const BASELINE_DROP: f64 = 0.35 * FONT_SIZE;

pub(super) const FRAME: &str = r#"stroke="black" stroke-width="0.6""#;
pub(super) const GRID: &str = r#"stroke="gainsboro" stroke-width="0.4""#;

pub(super) type Position = (f64, f64);

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(super) struct Canvas {
    body: String,
}

impl Canvas {
    /// Any path. `paint` holds SVG attributes.
    pub(super) fn path(&mut self, outline: &str, paint: &str) {
        self.body += &format!("<path d=\"{outline}\" {paint}/>\n");
    }

    pub(super) fn line(&mut self, through: &[Position], paint: &str) {
        if through.len() > 1 {
            self.path(&outline(through), paint);
        }
    }

    pub(super) fn polygon(&mut self, corners: &[Position], paint: &str) {
        self.path(&(outline(corners) + "Z"), paint);
    }

    pub(super) fn rectangle(&mut self, from: Position, to: Position, paint: &str) {
        self.polygon(&[from, (to.0, from.1), to, (from.0, to.1)], paint);
    }

    /// Text whose middle lies at the height of `at`.
    pub(super) fn text(&mut self, at: Position, anchor: Anchor, text: &str) {
        self.markup(at, anchor, "", &escaped(text));
    }

    pub(super) fn power_of_ten(&mut self, at: Position, anchor: Anchor, exponent: i32) {
        let exponent = exponent.to_string().replace('-', "−");
        let markup = format!(r#"10<tspan dy="-3" font-size="5.5">{exponent}</tspan>"#);
        self.markup(at, anchor, "", &markup);
    }

    /// Text that reads upwards, centred on `at`.
    pub(super) fn upright_text(&mut self, at: Position, text: &str) {
        let turn = format!(r#" transform="rotate(-90 {:.2} {:.2})""#, at.0, at.1);
        self.markup(at, Anchor::Middle, &turn, &escaped(text));
    }

    fn markup(&mut self, (x, y): Position, anchor: Anchor, attributes: &str, markup: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let y = y + BASELINE_DROP;
        self.body += &format!(
            r#"<text x="{x:.2}" y="{y:.2}" text-anchor="{anchor}" fill="black"{attributes}>{markup}</text>"#
        );
        self.body.push('\n');
    }

    pub(super) fn into_svg(self, width: f64, height: f64, title: &str) -> String {
        let (width, height) = (width.ceil(), height.ceil());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" font-family="'{FONT_FAMILY}', Verdana, sans-serif" font-size="{FONT_SIZE}" fill="none" stroke-linejoin="round">
<title>{}</title>
<rect width="{width}" height="{height}" fill="white"/>
{}</svg>
"#,
            escaped(title),
            self.body
        )
    }
}

pub(super) fn text_width(text: &str) -> f64 {
    static FACE: LazyLock<ttf_parser::Face> = LazyLock::new(|| {
        ttf_parser::Face::parse(dejavu::sans::regular(), 0).expect("the bundled font is valid")
    });
    let em = FACE.units_per_em();
    let advance = |letter| FACE.glyph_hor_advance(FACE.glyph_index(letter)?);
    let advances = text.chars().map(|letter| advance(letter).unwrap_or(em));
    advances.map(f64::from).sum::<f64>() / f64::from(em) * FONT_SIZE
}

fn outline(through: &[Position]) -> String {
    let steps: Vec<_> = through.iter().map(|(x, y)| format!("{x:.2} {y:.2}")).collect();
    format!("M{}", steps.join("L"))
}

/// XML has no way to write most control characters, so they become spaces.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'),
        " ",
    )
}
