//! Rows of several quantities, in turns or in blocks, with a column that says which.

use super::series::typed;
use crate::error::Result;
use crate::reader::{Numbers, number, plain_name, quoted, split_prefix};

const SOURCE_NAMES: [&str; 6] = ["channel", "ch", "sensor", "sensorid", "id", "node"];
const QUANTITY_NAMES: [&str; 9] = [
    "unit",
    "units",
    "quantity",
    "variable",
    "parameter",
    "measurement",
    "metric",
    "field",
    "topic",
];
/// What the sender does is no quantity.
const STATES: [&str; 10] =
    ["on", "off", "high", "low", "open", "closed", "yes", "no", "idle", "ok"];
const MOST_QUANTITIES: usize = 16;
/// The label changes at least once in this many rows. A state such as `ON` lasts longer.
const TURN: usize = 3;
/// Fewer rows of a label, all together, may be a fault of the logger.
const FEWEST_IN_BLOCK: usize = 20;
/// From one quantity to another, the value changes this many times as much as within one.
const JUMP: f64 = 3.0;

pub(super) struct Quantities<'a> {
    pub position: usize,
    labels: Vec<&'a str>,
}

impl<'a> Quantities<'a> {
    pub fn find(table: &'a Numbers) -> Option<Self> {
        let is_source = |&at: &usize| table.names(at).any(|it| SOURCE_NAMES.contains(&it.as_str()));
        let numbered = (0..table.width()).filter(is_source).map(|column| table.position(column));
        let texts = table.text_positions().iter().map(|&position| (position, true));
        let numbered = numbered.filter(|_| table.width() > 1).map(|position| (position, false));
        texts.chain(numbered).find_map(|(position, is_text)| Self::at(table, position, is_text))
    }

    fn at(table: &'a Numbers, position: usize, is_text: bool) -> Option<Self> {
        // For each label, its rows and its runs of rows.
        let (mut labels, mut counts, mut last) = (Vec::new(), Vec::<(usize, usize)>::new(), "");
        for label in table.cells_at(position).filter(|label| !label.is_empty()) {
            let at = labels.iter().position(|&it| it == label).unwrap_or(labels.len());
            if at == MOST_QUANTITIES {
                return None;
            } else if at == labels.len() {
                labels.push(label);
                counts.push((0, 0));
            }
            counts[at] = (counts[at].0 + 1, counts[at].1 + usize::from(label != last));
            last = label;
        }
        let changes: usize = counts.iter().map(|count| count.1).sum();
        let take_turns = changes > 2 * labels.len();
        if !take_turns && counts.iter().filter(|count| count.0 >= FEWEST_IN_BLOCK).count() < 2 {
            return None;
        }
        let values = table.position(table.width() - 1);
        let is_frequent =
            take_turns && TURN * changes > table.height() && (position < values || !is_text);
        let is_headed = table
            .headings_at(position)
            .map(plain_name)
            .any(|name| SOURCE_NAMES.iter().chain(&QUANTITY_NAMES).any(|&it| it == name));
        // A meter that changes its range still measures one quantity.
        let is_one = labels.iter().all(|it| split_prefix(it).1 == split_prefix(labels[0]).1);
        let is_state = labels.iter().any(|label| STATES.contains(&plain_name(label).as_str()));
        let has_single_rows = counts.iter().any(|&(rows, runs)| runs > 2 && 10 * runs > 9 * rows);
        let found = Self { position, labels };
        let is_mixed =
            || take_turns && position != values && has_single_rows && found.stand_apart(table);
        let is_found = is_frequent || (!is_state && ((is_headed && is_text) || is_mixed()));
        (is_found && !is_one).then_some(found)
    }

    /// Whether the last column jumps where the label changes, or the first, the time, stands still.
    fn stand_apart(&self, table: &Numbers) -> bool {
        let mut latest = [None::<f64>; MOST_QUANTITIES];
        let (mut across, mut within, mut changes, mut at_one_time) = (0.0, 0.0, 0.0, 0.0);
        let mut before = None;
        for (row, label) in table.cells_at(self.position).enumerate() {
            let label = self.labels.iter().position(|&it| it == label);
            let Some((label, value)) = label.zip(number(table.cell(row, table.width() - 1))) else {
                continue;
            };
            within += latest[label].replace(value).map_or(0.0, |last| (value - last).abs());
            if let Some((_, last)) = before.replace((label, value)).filter(|it| it.0 != label) {
                (across, changes) = (across + f64::abs(value - last), changes + 1.0);
                at_one_time += f64::from(u8::from(table.cell(row, 0) == table.cell(row - 1, 0)));
            }
        }
        let is_time_fine =
            (1..table.height()).filter(|&row| table.cell(row, 0) != table.cell(row - 1, 0)).count()
                >= table.height().saturating_sub(changes as usize + 1);
        across / changes > JUMP * within / table.height() as f64
            || (table.width() > 1 && is_time_fine && 3.0 * at_one_time > changes)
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
