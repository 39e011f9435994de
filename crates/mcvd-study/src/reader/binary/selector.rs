//! What follows `#` in a file's name, in MATLAB's notation: `run.level`, `c{1}`, `s(2).x`, `t,level`.

use super::array::product;
use super::tree::{Node, Part};
use crate::reader::fault::Reading;

/// What a step of a path names, and the rest of the path.
type Step<'a> = Option<(Part, &'a str)>;

/// A part of a file, and the path that names it.
#[derive(Clone)]
pub(super) struct Named {
    pub path: String,
    pub part: Part,
}

/// A path that leads nowhere.
pub(super) struct Lost {
    /// The last part that it reached.
    pub reached: Named,
    pub rest: String,
}

/// The parts that `asked` names, in its order.
pub(super) fn select(root: &Part, asked: &str) -> Reading<Result<Vec<Named>, Lost>> {
    let mut selected = Vec::new();
    let mut start = asked;
    loop {
        let (mut part, mut rest) = (root.clone(), start);
        loop {
            let path = start[..start.len() - rest.len()].trim().to_owned();
            if !path.is_empty() && (rest.trim().is_empty() || rest.trim_start().starts_with(',')) {
                selected.push(Named { path, part });
                break;
            }
            match step(part.open()?, rest) {
                Some(next) => (part, rest) = next,
                None => {
                    return Ok(Err(Lost { reached: Named { path, part }, rest: rest.to_owned() }));
                }
            }
        }
        match rest.trim_start().strip_prefix(',') {
            Some(next) => start = next.trim_start(),
            None => return Ok(Ok(selected)),
        }
    }
}

fn step<'a>(node: &Node, path: &'a str) -> Step<'a> {
    match node {
        Node::Cells { sizes, cells } => subscript(path, ['{', '}'], sizes)
            .or_else(|| subscript(path, ['(', ')'], sizes))
            .map(|(index, rest)| (cells[index].clone(), rest)),
        Node::Struct { sizes, fields } => field(sizes, fields, path).or_else(|| {
            let (index, rest) = subscript(path, ['(', ')'], sizes)?;
            let members = fields.iter().map(|(name, parts)| (name.clone(), parts[index].clone()));
            Some((Node::group(members).into(), rest))
        }),
        Node::Array(_) | Node::Unreadable { .. } => None,
    }
}

/// The longest name wins, as those of NumPy and HDF5 may hold any mark. HDF5 parts them by `/`.
fn field<'a>(sizes: &[usize], fields: &[(String, Vec<Part>)], path: &'a str) -> Step<'a> {
    let ends_name =
        |rest: &&str| rest.trim_start().chars().next().is_none_or(|next| ".{(/,".contains(next));
    let matches = fields.iter().filter(|(name, _)| !name.is_empty()).filter_map(|(name, parts)| {
        let rest = path.strip_prefix(name.as_str());
        let rest = rest.or_else(|| path.strip_prefix(['.', '/'])?.strip_prefix(name.as_str()));
        Some((name.len(), parts, rest.filter(ends_name)?))
    });
    let (_, parts, rest) = matches.max_by_key(|found| found.0)?;
    Some((Node::field(sizes, parts), rest))
}

/// The index, from 0 and column by column, of `{3}` or `{1,2}`, and what follows it.
fn subscript<'a>(path: &'a str, brackets: [char; 2], sizes: &[usize]) -> Option<(usize, &'a str)> {
    let (inside, rest) = path.strip_prefix(brackets[0])?.split_once(brackets[1])?;
    let all = [product(sizes)];
    let sizes = if inside.contains(',') { sizes } else { &all };
    if inside.split(',').count() != sizes.len() {
        return None;
    }
    let mut index = 0usize;
    for (place, &size) in inside.rsplit(',').zip(sizes.iter().rev()) {
        let place = if place.trim() == "end" { size } else { place.trim().parse().ok()? };
        let place = place.checked_sub(1).filter(|&place| place < size)?;
        index = index.checked_mul(size)?.checked_add(place)?;
    }
    Some((index, rest))
}
