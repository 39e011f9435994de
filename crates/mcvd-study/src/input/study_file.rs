//! A study as a TOML file.

use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use toml::de::DeTable;

use super::keys::{Key, Keys, Source};
use super::point::Point;
use super::settings::Settings;
use super::study::{Curve, Study};
use super::sweep::{MOST_POINTS, too_many_points};
use super::units::Quantity;
use crate::error::{Error, Result};
use crate::reader::read_text;

pub(crate) const DEFAULT_TARGET_BER: f64 = 1e-3;

type KeyLines = [(String, usize)];

/// A study, with what its file says about the report.
pub(crate) struct StudyFile {
    pub(crate) study: Study,
    pub(crate) title: String,
    pub(crate) target_bers: Vec<f64>,
    /// The line and the text of `y_range`.
    y_range: Option<(usize, String)>,
    pub(crate) text: String,
    /// The field along the x axis, and its line.
    x: Option<(String, usize)>,
    name: String,
    /// For each curve, the line of its code and the line of each key that applies, its own first.
    origins: Vec<(usize, Arc<KeyLines>)>,
}

impl StudyFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(read_text(path)?, path)
    }

    pub(crate) fn parse(text: String, path: &Path) -> Result<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let name = path.display().to_string();
        let source = Source::new(&name, &text);
        let document = DeTable::parse(&text).map_err(|why| source.refuse_syntax(&why))?;
        let (top, tables) = source.keys(document.get_ref())?;

        let inherits_codes = tables.iter().any(|table| table.subjects().is_empty());
        let plain = (!top.subjects().is_empty() && !inherits_codes).then(Keys::default);
        let (mut curves, mut origins) = (Vec::new(), Vec::new());
        for table in plain.iter().chain(&tables) {
            let subjects = [table, &top].map(Keys::subjects).into_iter().find(|it| !it.is_empty());
            let subjects = subjects.ok_or_else(|| {
                source.refuse(table.line, "this curve has no code; add one, as code = \"ckm:4,5\"")
            })?;
            let label = table.get("label").map(|key| label(&source, key)).transpose()?;
            let named =
                subjects.iter().flat_map(|key| key.values.iter().map(move |code| (key, code)));
            let count = named.clone().count();
            if curves.len() + count > MOST_POINTS {
                return Err(source.refuse(table.line, too_many_points("the number of curves")));
            }
            let keys = table.keys.iter().chain(&top.keys);
            let lines: Arc<KeyLines> = keys.map(|key| (key.name.clone(), key.line)).collect();
            for (key, code) in named {
                let label = match count {
                    1 => label.clone(),
                    _ => label.as_ref().map(|label| format!("{code}, {label}")),
                };
                let (overrides, is_input) = (table.settings()?, key.name == "inputs");
                curves.push(Curve { code: code.clone(), given: None, label, overrides, is_input });
                origins.push((key.line, lines.clone()));
            }
        }
        if curves.is_empty() {
            return Err(Error::Input(format!(
                "{name} names no code; add a line such as codes = [\"ckm:4,5\", \"uncoded\"]"
            )));
        }
        let target_bers = match top.get("target_ber") {
            Some(key) => target_bers(&key.text()).map_err(|why| source.refuse(key.line, why))?,
            None => vec![DEFAULT_TARGET_BER],
        };
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut study = Study { curves, settings: top.settings()?.in_folder(folder) };
        study.label_by_settings();
        let title = top.get("title").map_or_else(stem, Key::text);
        let x = top.get("x").map(|key| (key.text(), key.line));
        let y_range = top.get("y_range").map(|key| (key.line, key.text()));
        Ok(Self { study, title, target_bers, y_range, text, x, name, origins })
    }

    /// The file's `y_range`, as its user reads it.
    pub(crate) fn y_range<T: FromStr<Err = Error>>(&self) -> Result<Option<T>> {
        let read = |(line, text): &(usize, String)| {
            text.parse().map_err(|why| self.source().refuse(*line, why))
        };
        self.y_range.as_ref().map(read).transpose()
    }

    /// Every point, with `flags` laid over the file and over each curve.
    pub(crate) fn points(&self, flags: &Settings) -> Result<Vec<Point>> {
        let curves = self.study.forced(flags).expand();
        let curves = curves.map_err(|(curve, error)| self.located(curve, error, flags))?;
        let mut lines = HashMap::new();
        for (points, (line, _)) in curves.iter().zip(&self.origins) {
            let label = &points[0].label;
            if let Some(first) = lines.insert((label, points[0].input.is_some()), line) {
                let cause = format!(
                    "{label:?} also names the curve of line {first}; remove one, or give each a \
                     label of its own"
                );
                return Err(self.source().refuse(*line, cause));
            }
        }
        Ok(curves.into_iter().flatten().collect())
    }

    /// What `read` makes of the key `x`, if the file has it. A refusal names the key's line.
    pub(crate) fn x<T>(&self, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let located = |(name, line): &(String, usize)| {
            read(name).map_err(|why| {
                self.source().refuse(*line, why.to_string().trim_start_matches("--"))
            })
        };
        self.x.as_ref().map(located).transpose()
    }

    fn source(&self) -> Source<'_> {
        Source::new(&self.name, &self.text)
    }

    /// A refusal opens with the setting at fault, if one is. That finds its line.
    fn located(&self, curve: usize, error: Error, flags: &Settings) -> Error {
        if !error.is_bad_input() {
            return error;
        }
        let (message, (code_line, keys)) = (error.to_string(), &self.origins[curve]);
        let bare = message.trim_start_matches("--");
        let setting = bare.split([':', ' ']).next().unwrap_or_default().replace('-', "_");
        if flags.text(&setting).is_some() {
            return error;
        }
        let source = self.source();
        match keys.iter().find(|(name, _)| *name == setting) {
            Some((_, line)) => source.refuse(*line, bare),
            None => {
                let label = self.study.curves[curve].name();
                source.refuse(*code_line, format!("curve {label:?}: {message}"))
            }
        }
    }
}

fn label(source: &Source, key: &Key) -> Result<String> {
    super::label::checked(&key.text()).map_err(|rule| {
        source.refuse(key.line, rule + "; to keep a backslash, write it in 'single quotes'")
    })
}

/// Reads a list such as `1e-3,1e-6`.
pub(crate) fn target_bers(text: &str) -> std::result::Result<Vec<f64>, String> {
    let target = |item: &str| {
        let target = Quantity::Plain.parse(item).ok().filter(|&rate| rate > 0.0 && rate < 1.0);
        target.ok_or_else(|| format!("the target BER {item:?} must lie between 0 and 1 (try 1e-3)"))
    };
    text.split(',').map(target).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(text: &str, flags: &[(&str, &str)]) -> Result<Vec<Point>> {
        let mut settings = Settings::default();
        for (name, value) in flags {
            settings.set(name, value)?;
        }
        StudyFile::parse(text.to_owned(), Path::new("s.toml"))?.points(&settings)
    }

    fn labels(text: &str) -> Vec<String> {
        points(text, &[]).unwrap().into_iter().map(|point| point.label).collect()
    }

    #[test]
    fn a_curve_overrides_the_shared_settings() {
        let text = "codes = ['uncoded']\nmolecules = [100, 2e2]\nslot = '400ms'\n\
                    [[curve]]\ncode = 'ckm:4,5'\nlabel = 'ours'\nmolecules = 50";
        let points = points(text, &[]).unwrap();
        let seen: Vec<_> =
            points.iter().map(|point| (point.label.as_str(), point.link.molecules())).collect();
        assert_eq!(seen, [("uncoded", 100), ("uncoded", 200), ("ours", 50)]);
        assert!(points.iter().all(|point| point.link.slot_used() == 0.4));
    }

    #[test]
    fn a_curve_with_no_code_takes_the_shared_ones() {
        let text = "codes = ['uncoded', 'ckm:4,5']\n[[curve]]\nlabel = 'a'\n[[curve]]\nlabel = 'b'";
        assert_eq!(labels(text), ["uncoded, a", "ckm:4,5, a", "uncoded, b", "ckm:4,5, b"]);
    }

    #[test]
    fn curves_of_one_code_are_named_by_their_settings() {
        let text = "codes = ['ckm:4,5']\n[[curve]]\ncode = 'ckm:4,5'\nreceiver = 'feedback'";
        assert_eq!(labels(text), ["ckm:4,5", "ckm:4,5, receiver feedback"]);
    }

    #[test]
    fn a_flag_wins_over_a_curve_and_a_precision_over_a_number_of_words() {
        let text = "words = 100\n[[curve]]\ncode = 'uncoded'\nseed = 5\nprecision = 0.5";
        let options = &points(text, &[("seed", "7"), ("precision", "0.2")]).unwrap()[0].options;
        assert_eq!((options.seed, options.precision, options.words), (7, 0.2, None));
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        let curve = "[[curve]]\ncode = 'uncoded'";
        for (text, cause) in [
            ("codes = ['uncoded']\nmolecule = 5", "line 2: \"molecule\" is no key"),
            ("codes = ['uncoded']\nnoise = 5", "did you mean noise_variance?"),
            ("[[curves]]\ncode = 'uncoded'", "did you mean curve?"),
            (&format!("{curve}\nlable = 'a'"), "did you mean label?"),
            (&format!("{curve}\ntitle = 'a'"), "line 3: title belongs above"),
            (&format!("label = 'a'\n{curve}"), "line 1: label belongs in a [[curve]]"),
            (&format!("{curve}\n{curve}"), "line 4: \"uncoded\" also names the curve of line 2"),
            (&format!("{curve}\nslot = '3 kg'"), "line 3: slot: \"3 kg\" is not a time"),
            (&format!("precision = 5\n{curve}"), "line 1: precision is 5"),
            (&format!("max-seconds = 1\nmax_seconds = 2\n{curve}"), "is set twice"),
            (&format!("{curve}\nlabel = \"\\theta\""), "single quotes"),
            (&format!("target_ber = 0\n{curve}"), "between 0 and 1"),
            ("\ncodes = ['ckm:5,4']", "line 2: curve \"ckm:5,4\": ckm:5,4 has 4 parity bits"),
            ("molecules = 100:300:25", "line 1"),
            ("[curve]\ncode = 'uncoded'", "write [[curve]]"),
            ("[[curve]]\nlabel = 'a'", "has no code"),
            ("codes = []", "codes is empty"),
            ("", "names no code"),
        ] {
            let message = points(text, &[]).err().expect(text).to_string();
            assert!(message.starts_with("s.toml") && message.contains(cause), "{message}");
        }
    }
}
