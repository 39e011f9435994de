//! The field of the form that a refusal is about.
//!
//! The library's messages are sentences, and often about two settings at once. So each flag is
//! left out in turn: those without which the refusal is gone, or is another, have a part in it.

use std::path::Path;

use super::request::{CODES, Request};
use crate::error::Result;
use crate::input::{Point, file_of, read_code};

/// A flag's name, `codes`, or the name of a pasted text.
pub(super) fn field(
    request: &Request,
    refusal: &str,
    check: impl Fn(&Request) -> Result<Vec<Point>>,
) -> String {
    if let Some((flag, _)) = request.stray_flag() {
        return flag.to_owned();
    }
    let flags = || request.flags.iter().map(|(flag, _)| flag);
    if let Some(flag) = flags().find(|flag| refusal.starts_with(&format!("--{flag}:"))) {
        return flag.clone();
    }
    let is_refused =
        |spec: &String| read_code(spec, Path::new("")).is_err_and(|it| it.to_string() == refusal);
    if let Some(spec) = request.specs().into_iter().find(is_refused) {
        let name = file_of(&spec).and_then(|(_, name)| name.split('#').next());
        return name.filter(|&name| request.files.contains_key(name)).unwrap_or(CODES).to_owned();
    }
    let suspects = flags().enumerate().filter_map(|(place, flag)| {
        let mut without = request.clone();
        without.flags.remove(place);
        let other = check(&without).err().map(|error| error.to_string());
        let named_at = refusal.replace(['_', ' '], "-").find(flag).unwrap_or(usize::MAX);
        (other.as_deref() != Some(refusal)).then_some(((named_at, other.is_some()), flag))
    });
    suspects.min_by_key(|&(rank, _)| rank).map_or(CODES, |(_, flag)| flag).to_owned()
}
