//! Which arrays of a file are meant. What is left out unasked is named to the user.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::array::{Array, Stretches, Value, Wanted, side_by_side};
use super::inventory::{Inventory, Item, listed};
use super::selector::{Lost, Named, select};
use super::sparse::{self, SparseBits};
use super::tree::{Node, Part, Tree};
use crate::reader::cell::quoted;
use crate::reader::fault::{Fault, Reading};
use crate::reader::grid::{Expected, Grid};
use crate::remarks::Remark;

/// A warning for each of more objects than this would bury the answer. The note names the rest.
const MOST_WARNINGS: usize = 3;

/// The grid of what is `asked` for, or else of the only table. Remarks name the file as `name`.
pub(in crate::reader) fn choose(
    tree: Tree,
    name: &str,
    asked: Option<&str>,
    expected: Expected,
    is_recording: bool,
) -> Reading<Grid> {
    let root = Part::from(tree.0);
    let selected = match asked.map(|asked| select(&root, asked)).transpose()? {
        None => vec![Named { path: String::new(), part: root }],
        Some(Ok(selected)) => selected,
        Some(Err(lost)) => return Err(not_found(&lost)?),
    };
    let (mut chosen, mut left) = (Vec::new(), Vec::new());
    for named in &selected {
        let (meant, others) = meant_within(named, expected, is_recording)?;
        chosen.extend(meant);
        left.extend(others);
    }
    let mut grid = grid_of(&chosen, expected)?;
    tell_left_out(name, &chosen, &left);
    if is_recording {
        grid.remarks.extend(left.iter().filter_map(as_header_line));
    }
    Ok(grid)
}

/// The numbers of what is `asked` for, or else of the array `wanted`, or else of the only table.
/// There are none unless that is one vector of numbers.
pub(in crate::reader) fn vector(
    tree: Tree,
    name: &str,
    asked: Option<&str>,
    wanted: Wanted,
    expected: Expected,
) -> Reading<Option<Stretches>> {
    let root = Named { path: String::new(), part: Part::from(tree.0) };
    let (chosen, left) = match asked.map(|asked| select(&root.part, asked)).transpose()? {
        Some(Ok(selected)) if selected.len() == 1 => meant_within(&selected[0], expected, false)?,
        Some(_) => return Ok(None),
        None => {
            let mut items = Inventory::of(&root, true)?.items;
            items.retain(|item| !wanted.beside.contains(&item.path.as_str()));
            let is_wanted = |item: &Item| {
                wanted.names.contains(&item.path.as_str())
                    && item.array.as_ref().is_ok_and(Array::is_vector)
            };
            match items.into_iter().partition::<Vec<_>, _>(is_wanted) {
                (chosen, left) if chosen.len() == 1 => (chosen, left),
                _ => meant_within(&root, expected, false)?,
            }
        }
    };
    match &chosen[..] {
        [Item { array: Ok(array), .. }] if array.is_vector() && !array.has_text => {
            tell_left_out(name, &chosen, &left);
            array.stretches().map(Some)
        }
        _ => Ok(None),
    }
}

/// What is `asked` for, or else the only table, if that is a large sparse matrix.
pub(in crate::reader) fn sparse_bits(
    tree: Tree,
    name: &str,
    asked: Option<&str>,
    expected: Expected,
) -> Reading<Option<SparseBits>> {
    let root = Named { path: String::new(), part: Part::from(tree.0) };
    let (chosen, left) = match asked.map(|asked| select(&root.part, asked)).transpose()? {
        Some(Ok(selected)) if selected.len() == 1 => meant_within(&selected[0], expected, false)?,
        Some(_) => return Ok(None),
        None => meant_within(&root, expected, false)?,
    };
    let [Item { array: Ok(array), .. }] = &chosen[..] else { return Ok(None) };
    Ok(sparse::bits(array, expected)?.inspect(|_| tell_left_out(name, &chosen, &left)))
}

/// Such as `fs = 100`, which gives a recording its sample interval.
fn as_header_line(item: &Item) -> Option<String> {
    // In a workspace these are as often the code's rate and the symbol interval.
    let name = item.last_name();
    let is_vague = ["rate", "interval"].contains(&name.to_lowercase().as_str());
    match item.lone_value()? {
        Value::Number(number) if !is_vague => Some(format!("{name} = {number:?}")),
        _ => None,
    }
}

fn grid_of(chosen: &[Item], expected: Expected) -> Reading<Grid> {
    let arrays: Vec<_> = chosen.iter().flat_map(|item| &item.array).collect();
    if let [only] = arrays[..] {
        return only.grid(expected);
    }
    let vector = arrays.iter().find(|array| array.is_vector());
    let rows = vector.map_or_else(|| Ok(arrays[0].shape()?.0), |vector| Ok(vector.count()))?;
    let columns: Option<Vec<_>> = arrays.iter().map(|array| array.with_rows(rows)).collect();
    let columns = columns.ok_or_else(|| {
        Fault::new(format!(
            "{} differ in length; only arrays of one length can stand side by side",
            listed(chosen.iter().map(Item::label))
        ))
    })?;
    let is_short = has_distinct_names(&chosen.iter().collect::<Vec<_>>());
    let heading = |item: &Item| if is_short { item.last_name() } else { &item.path }.to_owned();
    side_by_side(&columns, &chosen.iter().map(heading).collect::<Vec<_>>(), expected)
}

/// The only table within `named`, or the vectors of a recording. They are all readable. The rest
/// comes second.
fn meant_within(
    named: &Named,
    expected: Expected,
    is_recording: bool,
) -> Reading<(Vec<Item>, Vec<Item>)> {
    let inventory = Inventory::of(named, !is_recording)?;
    let is_complete = inventory.is_complete();
    let items = inventory.items;
    if let ([only], true) = (&items[..], is_complete) {
        return only.obstacle().map_or(Ok((items, Vec::new())), |cause| Err(Fault::new(cause)));
    }
    let is_table = |item: &Item| item.array.as_ref().is_ok_and(|it| holds_table(it, expected));
    let tables: Vec<_> = items.iter().filter(|item| is_table(item)).collect();
    let meant = (is_recording && is_complete).then(|| series(&items, &tables)).flatten();
    let meant = meant.or_else(|| (is_complete && tables.len() == 1).then(|| tables.clone()));
    let Some(meant) = meant else {
        return Err(unclear(&items, &tables));
    };
    let is_meant: Vec<_> =
        items.iter().map(|item| meant.iter().any(|it| std::ptr::eq(*it, item))).collect();
    let (mut chosen, mut left) = (Vec::new(), Vec::new());
    for (item, is_meant) in items.into_iter().zip(is_meant) {
        if is_meant { &mut chosen } else { &mut left }.push(item);
    }
    Ok((chosen, left))
}

/// A lone value is a parameter, and text without numbers is a note.
fn holds_table(array: &Array, expected: Expected) -> bool {
    array.count() > 1
        && (!array.has_text || array.grid(expected).map_or(true, |grid| grid.holds_table()))
}

/// The arrays that are as long as the longest vector, if they are clearly one recording: no name
/// repeats, as it would in a second run, and every other table is far shorter, as the sent bits are.
fn series<'a>(items: &'a [Item], tables: &[&'a Item]) -> Option<Vec<&'a Item>> {
    let arrays = items.iter().flat_map(|item| &item.array);
    let length = arrays.filter(|array| array.is_vector()).map(Array::count).max()?;
    let fits = |item: &Item| item.array.as_ref().is_ok_and(|it| it.with_rows(length).is_some());
    let is_short = |item: &Item| item.array.as_ref().is_ok_and(|it| it.count() <= length / 2);
    let series: Vec<_> = items.iter().filter(|item| fits(item)).collect();
    let others = || tables.iter().copied().filter(|item| !fits(item));
    let is_clear = series.len() > 1
        && others().all(is_short)
        && has_distinct_names(&series)
        && others().all(|other| series.iter().all(|it| it.last_name() != other.last_name()));
    is_clear.then_some(series)
}

fn has_distinct_names(items: &[&Item]) -> bool {
    let mut names = HashSet::new();
    items.iter().all(|item| names.insert(item.last_name()))
}

fn tell_left_out(file: &str, chosen: &[Item], left: &[Item]) {
    if left.is_empty() {
        return;
    }
    let labels = |items: &[Item]| listed(items.iter().map(Item::label));
    Remark::Note(format!("{file}: read {}; left out {}", labels(chosen), labels(left))).tell();
    for obstacle in left.iter().filter_map(Item::obstacle).take(MOST_WARNINGS) {
        Remark::Warning(format!("{file}: {obstacle}, if it is needed")).tell();
    }
}

fn unclear(items: &[Item], tables: &[&Item]) -> Fault {
    let obstacles = items.iter().filter_map(Item::obstacle).take(MOST_WARNINGS);
    let obstacles: String = obstacles.map(|obstacle| format!(". {obstacle}")).collect();
    let mut tables = tables.to_vec();
    tables.sort_by_key(|item| Reverse(item.array.as_ref().map_or(0, Array::count)));
    Fault::new(match tables.first() {
        None if items.is_empty() => "it holds no arrays".to_owned(),
        None => {
            format!("it holds no table, only {}{obstacles}", listed(items.iter().map(Item::label)))
        }
        Some(largest) => format!(
            "it holds several variables: {}; choose one by adding #NAME to the path, as in #{}, or \
             two side by side by #NAME,NAME{obstacles}",
            listed(tables.iter().map(|item| item.label())),
            largest.path
        ),
    })
}

fn not_found(Lost { reached, rest }: &Lost) -> Reading<Fault> {
    let items = Inventory::of(reached, false)?.items;
    let (path, rest) = (&reached.path, quoted(rest));
    let labels = listed(items.iter().map(Item::label));
    Ok(Fault::new(match (reached.part.open()?, &items[..]) {
        (Node::Unreadable { .. }, [only]) => only.obstacle().unwrap_or_default(),
        (Node::Array(_), _) if path.is_empty() => {
            format!("the file is one array, with no {rest} to choose; leave out the # and the name")
        }
        (Node::Array(_), _) => {
            format!("{labels} is an array, and is read whole; leave out {rest}, or save that part")
        }
        (_, []) => format!("there is no variable {rest}; it holds no arrays"),
        _ if path.is_empty() => format!("there is no variable {rest}; the file has {labels}"),
        _ => format!("{path:?} has no part {rest}; it has {labels}"),
    }))
}
