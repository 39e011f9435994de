//! From SVG to PDF and PNG.

use std::fmt::Debug;

use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::{tiny_skia, usvg};

use crate::error::{Error, Result};

const POINTS_PER_INCH: f32 = 72.0;
const PNG_DOTS_PER_INCH: f32 = 600.0;

/// Uses the bundled font alone, so a figure is the same on every machine.
fn tree(svg: &str) -> Result<usvg::Tree> {
    let mut options = usvg::Options { dpi: POINTS_PER_INCH, ..usvg::Options::default() };
    let font = dejavu::sans::regular().to_vec();
    options.fontdb_mut().load_font_data(font);
    usvg::Tree::from_str(svg, &options).map_err(failed)
}

pub(super) fn pdf(svg: &str) -> Result<Vec<u8>> {
    let tree = &tree(svg)?;
    let size = krilla::geom::Size::from_wh(tree.size().width(), tree.size().height());
    let size = size.ok_or_else(|| failed(tree.size()))?;
    let mut document = krilla::Document::new();
    let mut page = document.start_page_with(krilla::page::PageSettings::new(size));
    let mut surface = page.surface();
    let drawn = surface.draw_svg(tree, size, SvgSettings::default());
    surface.finish();
    page.finish();
    drawn.ok_or_else(|| failed("the PDF page is incomplete"))?;
    document.finish().map_err(failed)
}

pub(super) fn png(svg: &str) -> Result<Vec<u8>> {
    let tree = &tree(svg)?;
    let zoom = PNG_DOTS_PER_INCH / POINTS_PER_INCH;
    let pixels = |points: f32| (points * zoom).floor() as u32;
    let size = tree.size();
    let image = tiny_skia::Pixmap::new(pixels(size.width()), pixels(size.height()));
    let mut image = image.ok_or_else(|| failed(size))?;
    let transform = tiny_skia::Transform::from_scale(zoom, zoom);
    resvg::render(tree, transform, &mut image.as_mut());
    image.encode_png().map_err(failed)
}

fn failed(why: impl Debug) -> Error {
    Error::Render(format!("the figure: {why:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::canvas::{Anchor, Canvas};

    #[test]
    fn text_is_drawn_with_the_bundled_font() {
        let mut canvas = Canvas::default();
        canvas.text((2.0, 5.0), Anchor::Start, "µ²");
        let svg = canvas.into_svg(20.0, 10.0, "");
        let png = png(&svg).unwrap();
        let image = tiny_skia::Pixmap::decode_png(&png).unwrap();
        assert!(image.pixels().iter().any(|pixel| pixel.red() == 0));
        let pdf = pdf(&svg).unwrap();
        assert!(String::from_utf8_lossy(&pdf).contains("DejaVuSans"));
    }
}
