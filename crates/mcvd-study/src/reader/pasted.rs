//! Texts that stand in for files, where there is no file system.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::Path;

use super::binary::Source;
use super::fault::{Fault, Reading};

thread_local! {
    static TEXTS: RefCell<Option<BTreeMap<String, String>>> = const { RefCell::new(None) };
}

/// Does `work`, in which these texts, by their names, are the only files that this thread reads.
pub(crate) fn with_pasted<T>(texts: &BTreeMap<String, String>, work: impl FnOnce() -> T) -> T {
    let outer = TEXTS.replace(Some(texts.clone()));
    let outcome = work();
    TEXTS.set(outer);
    outcome
}

/// `None` where files are real.
pub(super) fn file(path: &Path) -> Option<Reading<Source>> {
    TEXTS.with_borrow(|texts| {
        Some(match texts.as_ref()?.get(&*path.to_string_lossy()) {
            Some(text) => {
                Ok(Source::new(Cursor::new(text.clone().into_bytes()), text.len() as u64))
            }
            None => Err(Fault::new(
                "a page cannot open files; paste the text under “Your own code or channel”, or \
                 use the mcvd command",
            )),
        })
    })
}
