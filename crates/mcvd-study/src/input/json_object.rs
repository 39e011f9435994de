//! A JSON object that holds lists, of which `PATH#outer.inner` picks one.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::reader::{Expected, Numbers, Variable, quoted};
use crate::remarks::Remark;

const DEEPEST: usize = 8;
const MOST_NAMED: usize = 20;

/// Adds each list and number in `text` under its name, if `text` is an object.
fn gather<'a>(
    text: &'a str,
    outer: &str,
    depth: usize,
    lists: &mut Vec<(String, &'a str)>,
) -> Option<()> {
    for (key, value) in serde_json::from_str::<BTreeMap<String, &RawValue>>(text).ok()? {
        if value.get().starts_with('[') || value.get().parse::<f64>().is_ok() {
            lists.push((format!("{outer}{key}"), value.get()));
        } else if depth < DEEPEST {
            gather(value.get(), &format!("{outer}{key}."), depth + 1, lists);
        }
    }
    Some(())
}

pub(super) fn is_one(text: &str) -> bool {
    gather(text, "", DEEPEST, &mut Vec::new()).is_some()
}

pub(super) fn variables(text: &str) -> Option<Vec<Variable>> {
    let mut all = Vec::new();
    gather(text, "", 0, &mut all)?;
    Some(all.into_iter().map(|(path, text)| Variable { path, scalar: text.parse().ok() }).collect())
}

/// The list that is `asked` for, or else the only one. `None` if `text` is no JSON object.
pub(super) fn table(
    path: &str,
    text: &str,
    asked: Option<&str>,
    expected: Expected,
) -> Option<Result<Numbers>> {
    let mut lists = Vec::new();
    gather(text, "", 0, &mut lists)?;
    lists.retain(|(_, text)| text.starts_with('['));
    let chosen = lists.iter().find(|(name, _)| asked.map_or(lists.len() == 1, |it| it == name));
    let Some((name, list)) = chosen else {
        let names: Vec<_> = lists.iter().take(MOST_NAMED).map(|(name, _)| quoted(name)).collect();
        let holds = match lists.len() {
            0 => "no list; save the table as a list, or as CSV".to_owned(),
            _ => format!("the lists {}; choose one by adding #NAME to the path", names.join(", ")),
        };
        return Some(Err(Error::Input(format!("{path}: it is a JSON object with {holds}"))));
    };
    if asked.is_none() {
        Remark::Note(format!("{path}: read the list {}, and nothing else in it", quoted(name)))
            .tell();
    }
    let lines_before = text[..list.as_ptr().addr() - text.as_ptr().addr()].matches('\n').count();
    Some(Numbers::of_text(path, "\n".repeat(lines_before) + list, expected))
}
