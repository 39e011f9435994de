//! The keys of a study file, each checked and with its line.

use std::fmt::Display;

use toml::de::{DeTable, DeValue};

use super::settings::Settings;
use super::table::Setting;
use crate::error::{Error, Result};

const CODE_KEYS: [&str; 4] = ["codes", "code", "inputs", "input"];
const STUDY_KEYS: [&str; 5] = ["curve", "title", "target_ber", "x", "y_range"];
const CURVE_KEYS: [&str; 1] = ["label"];

pub(super) struct Key {
    pub(super) name: String,
    pub(super) values: Vec<String>,
    pub(super) line: usize,
}

impl Key {
    /// The value as a flag would take it.
    pub(super) fn text(&self) -> String {
        self.values.join(",")
    }
}

/// The top of a file, or one `[[curve]]` table.
#[derive(Default)]
pub(super) struct Keys {
    pub(super) keys: Vec<Key>,
    pub(super) line: usize,
}

impl Keys {
    pub(super) fn get(&self, name: &str) -> Option<&Key> {
        self.keys.iter().find(|key| key.name == name)
    }

    /// The keys that name curves: the codes, and the inputs of information rates.
    pub(super) fn subjects(&self) -> Vec<&Key> {
        ["codes", "inputs"].into_iter().filter_map(|name| self.get(name)).collect()
    }

    pub(super) fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        for key in self.keys.iter().filter(|key| Setting::named(&key.name).is_some()) {
            settings.set(&key.name, key.text())?;
        }
        Ok(settings)
    }
}

pub(super) struct Source<'a> {
    name: &'a str,
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(super) fn new(name: &'a str, text: &str) -> Self {
        Self { name, line_ends: text.match_indices('\n').map(|(offset, _)| offset).collect() }
    }

    pub(super) fn refuse(&self, line: usize, cause: impl Display) -> Error {
        Error::Input(format!("{}, line {line}: {cause}", self.name))
    }

    pub(super) fn refuse_syntax(&self, error: &toml::de::Error) -> Error {
        let line = self.line_at(error.span().map_or(0, |span| span.start));
        let cause = format!(
            "{}; a line reads key = value, with text and ranges in straight quotes \
             (\"100:300:25\"), and a path with backslashes in 'single' ones",
            error.message()
        );
        self.refuse(line, cause)
    }

    fn line_at(&self, offset: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < offset)
    }

    /// The keys at the top, and those of each curve.
    pub(super) fn keys(&self, document: &DeTable) -> Result<(Keys, Vec<Keys>)> {
        let top = self.table(document, 1, &STUDY_KEYS)?;
        let mut curves = Vec::new();
        if let Some(listed) = document.get("curve") {
            let misshapen = || {
                let cause = "curve is a list of tables; write [[curve]] above each one";
                self.refuse(self.line_at(listed.span().start), cause)
            };
            for curve in listed.get_ref().as_array().ok_or_else(misshapen)? {
                let table = curve.get_ref().as_table().ok_or_else(misshapen)?;
                curves.push(self.table(table, self.line_at(curve.span().start), &CURVE_KEYS)?);
            }
        }
        Ok((top, curves))
    }

    fn table(&self, table: &DeTable, line: usize, own_keys: &[&str]) -> Result<Keys> {
        let mut found = Keys { keys: Vec::new(), line };
        for (written, value) in table {
            let line = self.line_at(written.span().start);
            let refuse = |cause: String| self.refuse(line, cause);
            let name = known_name(written.get_ref(), own_keys).map_err(refuse)?;
            if let Some(earlier) = found.get(name) {
                let other = earlier.line;
                return Err(refuse(format!("{name} is set twice, also on line {other}; keep one")));
            }
            if name != "curve" {
                let values =
                    values(value.get_ref()).map_err(|why| refuse(format!("{name} {why}")))?;
                found.keys.push(Key { name: name.to_owned(), values, line });
            }
        }
        Ok(found)
    }
}

/// The one spelling of a key.
fn known_name<'a>(written: &str, own_keys: &[&'a str]) -> std::result::Result<&'a str, String> {
    let name = written.replace('-', "_");
    let settings = || Setting::all().map(|setting| -> &str { setting.name });
    let known = || CODE_KEYS.iter().chain(own_keys).copied().chain(settings());
    match known().find(|&known| known == name) {
        Some("code") => Ok("codes"),
        Some("input") => Ok("inputs"),
        Some(known) => Ok(known),
        None if STUDY_KEYS.contains(&name.as_str()) => {
            Err(format!("{name} belongs above the first [[curve]]; move it there"))
        }
        None if CURVE_KEYS.contains(&name.as_str()) => {
            Err(format!("{name} belongs in a [[curve]] table; the whole study takes a title"))
        }
        None => {
            let name = name.to_lowercase();
            let likeness = |known: &str| {
                let is_part = name.len() > 2 && (known.contains(&name) || name.contains(known));
                strsim::normalized_damerau_levenshtein(&name, known) + f64::from(is_part) / 2.0
            };
            let nearest = known().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            let way_out = match nearest.filter(|nearest| likeness(nearest) >= 0.5) {
                Some(nearest) => format!("did you mean {nearest}?"),
                None => format!("use one of {}", known().collect::<Vec<_>>().join(", ")),
            };
            Err(format!("{written:?} is no key of a study; {way_out}"))
        }
    }
}

fn values(value: &DeValue) -> std::result::Result<Vec<String>, &'static str> {
    let values = match value.as_array() {
        Some(items) if items.is_empty() => return Err("is empty; give it a value"),
        Some(items) => items.iter().map(|item| scalar(item.get_ref())).collect(),
        None => scalar(value).map(|text| vec![text]),
    };
    values.ok_or("takes a number, true or false, text in quotes, or a list of those")
}

fn scalar(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => {
            i128::from_str_radix(number.as_str(), number.radix()).ok().map(|n| n.to_string())
        }
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Boolean(switch) => Some(switch.to_string()),
        _ => None,
    }
}
