//! Every array within a part of a file, under the name by which a user can choose it.

use super::array::{Array, Value};
use super::selector::Named;
use super::tree::{MOST_DEPTH, Node, Part, Tree};
use crate::reader::cell::quoted;
use crate::reader::fault::Reading;

/// Among more parts than this, the user must choose.
const MOST_VISITS: usize = 10_000;
const MOST_SHOWN: usize = 20;

/// A part of a file that `PATH#NAME` can choose.
pub(crate) struct Variable {
    pub path: String,
    /// Its value, if it is one number.
    pub scalar: Option<f64>,
}

/// Those that are a number, or may be a table.
pub(in crate::reader) fn variables(tree: Tree) -> Reading<Vec<Variable>> {
    let root = Named { path: String::new(), part: Part::from(tree.0) };
    let variable = |item: Item| {
        let scalar = match item.lone_value() {
            Some(Value::Number(number)) => Some(number),
            _ => None,
        };
        let is_table = item.array.is_ok_and(|array| array.count() > 1);
        (is_table || scalar.is_some()).then_some(Variable { path: item.path, scalar })
    };
    Ok(Inventory::of(&root, true)?.items.into_iter().filter_map(variable).collect())
}

pub(super) struct Item {
    pub path: String,
    /// The array, or else what it is and the way out.
    pub array: Result<Array, (String, &'static str)>,
}

impl Item {
    /// Such as `level` for `run.level`.
    pub fn last_name(&self) -> &str {
        self.path.rsplit(['.', '/']).next().unwrap_or_default()
    }

    /// Such as `"t" (1×1660)` or `"fs" = 100`.
    pub fn label(&self) -> String {
        // A path is shown whole, for the user to copy.
        let name = format!("{:?}", self.path);
        let array = match &self.array {
            Ok(array) if array.count() == 0 => return format!("{name} (empty)"),
            Ok(array) => array,
            Err((what, _)) => return format!("{name} ({what})"),
        };
        match self.lone_value() {
            Some(Value::Number(number)) => {
                format!("{name} = {}", format!("{number:?}").trim_end_matches(".0"))
            }
            Some(Value::Text(text)) => format!("{name} = {}", quoted(&text)),
            _ => {
                let sizes: Vec<_> = array.sizes.iter().map(usize::to_string).collect();
                format!("{name} ({})", sizes.join("×"))
            }
        }
    }

    pub fn lone_value(&self) -> Option<Value> {
        let array = self.array.as_ref().ok().filter(|array| array.count() == 1)?;
        (array.load)().ok().map(|at| at(0))
    }

    /// Why it cannot be read, and the way out.
    pub fn obstacle(&self) -> Option<String> {
        let (what, way_out) = self.array.as_ref().err()?;
        let name = if self.path.is_empty() { "it".to_owned() } else { format!("{:?}", self.path) };
        Some(format!("{name} is {what}, which cannot be read; {way_out}"))
    }
}

pub(super) struct Inventory {
    pub items: Vec<Item>,
    visits: usize,
    stacks_rows: bool,
}

impl Inventory {
    /// With `stacks_rows`, cells that each hold a word of bits count as one matrix.
    pub fn of(named: &Named, stacks_rows: bool) -> Reading<Self> {
        let mut inventory = Self { items: Vec::new(), visits: 0, stacks_rows };
        inventory.visit(named.path.clone(), &named.part, 0)?;
        Ok(inventory)
    }

    pub fn is_complete(&self) -> bool {
        self.visits <= MOST_VISITS
    }

    fn visit(&mut self, path: String, part: &Part, depth: usize) -> Reading<()> {
        self.visits += 1;
        if !self.is_complete() {
            return Ok(());
        }
        let too_deep = Node::too_deep();
        let node = if depth > MOST_DEPTH { &too_deep } else { part.open()? };
        if let Some(array) = self.as_one(node)? {
            self.items.push(Item { path, array: Ok(array) });
            return Ok(());
        }
        match node {
            Node::Array(_) => {}
            Node::Unreadable { what, way_out } => {
                self.items.push(Item { path, array: Err((what.clone(), way_out)) });
            }
            Node::Cells { cells, .. } => {
                for (cell, number) in cells.iter().zip(1..=MOST_VISITS) {
                    self.visit(format!("{path}{{{number}}}"), cell, depth + 1)?;
                }
            }
            Node::Struct { sizes, fields } => {
                let dot = if path.is_empty() { "" } else { "." };
                for (name, parts) in fields.iter().take(MOST_VISITS) {
                    let field = Node::field(sizes, parts);
                    if parts.len() == 1 || self.as_one(field.open()?)?.is_some() {
                        self.visit(format!("{path}{dot}{name}"), &field, depth + 1)?;
                        continue;
                    }
                    for (part, number) in parts.iter().zip(1..=MOST_VISITS) {
                        self.visit(format!("{path}({number}).{name}"), part, depth + 1)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn as_one(&self, node: &Node) -> Reading<Option<Array>> {
        match node.as_array()? {
            None if self.stacks_rows => node.as_rows(),
            array => Ok(array),
        }
    }
}

/// The first of `labels`, and how many more there are.
pub(super) fn listed(
    labels: impl IntoIterator<Item = String, IntoIter: ExactSizeIterator>,
) -> String {
    let labels = labels.into_iter();
    let more = labels.len().saturating_sub(MOST_SHOWN);
    let shown = labels.take(MOST_SHOWN).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}
