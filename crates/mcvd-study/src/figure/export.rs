//! A drawn figure, as the bytes of an SVG, PDF or PNG file.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::output::{check_writable, write_files};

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
            #[cfg(not(target_arch = "wasm32"))]
            FigureFormat::Pdf => super::render::pdf(&self.svg),
            #[cfg(not(target_arch = "wasm32"))]
            FigureFormat::Png => super::render::png(&self.svg),
            #[cfg(target_arch = "wasm32")]
            _ => Err(Error::Render("any figure but SVG in a browser".to_owned())),
        }
    }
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
