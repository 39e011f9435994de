//! A drawn figure, as the bytes of an SVG, PDF or PNG file.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use krilla_svg::{SurfaceExt, SvgSettings};
use resvg::{tiny_skia, usvg};

use crate::error::{Error, Result};
use crate::output::{check_writable, write_files};

const POINTS_PER_INCH: f32 = 72.0;
const PNG_DOTS_PER_INCH: f32 = 600.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FigureFormat {
    Svg,
    Pdf,
    Png,
}

impl FigureFormat {
    pub(crate) const ALL: [Self; 3] = [Self::Svg, Self::Pdf, Self::Png];

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }
}

/// A drawn figure.
#[derive(Clone, Debug)]
pub struct Figure {
    svg: String,
}

impl Figure {
    /// The figure whose [`Self::svg`] this is.
    pub fn new(svg: String) -> Self {
        Self { svg }
    }

    /// One `<svg>` element, fit for a file or for a web page.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    pub(crate) fn bytes(&self, format: FigureFormat) -> Result<Vec<u8>> {
        match format {
            FigureFormat::Svg => Ok(self.svg.clone().into_bytes()),
            FigureFormat::Pdf => pdf(&self.tree()?),
            FigureFormat::Png => png(&self.tree()?),
        }
    }

    /// Uses the bundled font alone, so a figure is the same on every machine.
    fn tree(&self) -> Result<usvg::Tree> {
        let mut options = usvg::Options { dpi: POINTS_PER_INCH, ..usvg::Options::default() };
        let font = dejavu::sans::regular().to_vec();
        options.fontdb_mut().load_font_data(font);
        usvg::Tree::from_str(&self.svg, &options).map_err(failed)
    }
}

fn pdf(tree: &usvg::Tree) -> Result<Vec<u8>> {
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

fn png(tree: &usvg::Tree) -> Result<Vec<u8>> {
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

/// A path that is known to name a figure format and to be writable.
#[derive(Debug)]
pub struct FigureFile {
    path: PathBuf,
    format: FigureFormat,
}

impl FigureFile {
    /// Checks the path, and writes nothing yet.
    pub fn new(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let format = FigureFormat::ALL
            .into_iter()
            .find(|format| extension.eq_ignore_ascii_case(format.extension()))
            .ok_or_else(|| {
                Error::Input(format!(
                    "{} names no figure format; end it in .svg, .pdf or .png",
                    path.display()
                ))
            })?;
        check_writable(path)?;
        let path = path.to_owned();
        Ok(Self { path, format })
    }

    /// Writes the figure whole, or leaves the path as it was.
    pub fn save(&self, figure: &Figure) -> Result<()> {
        write_files(&[(self.path.clone(), figure.bytes(self.format)?)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::canvas::{Anchor, Canvas};

    #[test]
    fn text_is_drawn_with_the_bundled_font() {
        let mut canvas = Canvas::default();
        canvas.text((2.0, 5.0), Anchor::Start, "µ²");
        let figure = Figure::new(canvas.into_svg(20.0, 10.0, ""));
        let png = figure.bytes(FigureFormat::Png).unwrap();
        let image = tiny_skia::Pixmap::decode_png(&png).unwrap();
        assert!(image.pixels().iter().any(|pixel| pixel.red() == 0));
        let pdf = figure.bytes(FigureFormat::Pdf).unwrap();
        assert!(String::from_utf8_lossy(&pdf).contains("DejaVuSans"));
    }
}
