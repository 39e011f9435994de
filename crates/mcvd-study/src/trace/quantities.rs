//! Rows that take turns between several quantities, with a column that says which.

use super::series::typed;
use crate::error::Result;
use crate::reader::{Numbers, plain_name, quoted};

const SOURCE_NAMES: [&str; 6] = ["channel", "ch", "sensor", "sensorid", "id", "node"];
const MOST_QUANTITIES: usize = 16;
/// The label changes at least once in this many rows. A state such as `ON` lasts longer.
const TURN: usize = 3;

pub(super) struct Quantities<'a> {
    pub position: usize,
    labels: Vec<&'a str>,
}

impl<'a> Quantities<'a> {
    pub fn find(table: &'a Numbers) -> Option<Self> {
        let is_source = |&at: &usize| table.names(at).any(|it| SOURCE_NAMES.contains(&it.as_str()));
        let numbered = (0..table.width()).filter(is_source).map(|column| table.position(column));
        // Labels of text come before their values.
        let last = table.position(table.width() - 1);
        let texts = table.text_positions().iter().copied().filter(|&position| position < last);
        texts.chain(numbered.filter(|_| table.width() > 1)).find_map(|at| Self::at(table, at))
    }

    fn at(table: &'a Numbers, position: usize) -> Option<Self> {
        let (mut labels, mut changes, mut last) = (Vec::new(), 0, "");
        for label in table.cells_at(position).filter(|label| !label.is_empty()) {
            changes += usize::from(label != last);
            last = label;
            if !labels.contains(&label) {
                labels.push(label);
            }
            if labels.len() > MOST_QUANTITIES {
                return None;
            }
        }
        let recurs = changes > 2 * labels.len();
        (recurs && TURN * changes > table.height()).then_some(Self { position, labels })
    }

    fn label(&self, wanted: &str) -> Option<&'a str> {
        let labels = || self.labels.iter().copied();
        let is_alike = |label: &&str| plain_name(label) == plain_name(wanted);
        labels().find(|&label| label == wanted).or_else(|| labels().find(is_alike))
    }

    /// The label that `wanted` names.
    pub fn choose(&self, table: &Numbers, wanted: Option<&str>) -> Result<&'a str> {
        wanted.and_then(|wanted| self.label(wanted)).ok_or_else(|| {
            let labels: Vec<_> = self.labels.iter().map(|label| quoted(label)).collect();
            table.refuse(format!(
                "its rows take turns between {}; name the signal, as in --column {}",
                labels.join(", "),
                typed(self.labels[0])
            ))
        })
    }
}
