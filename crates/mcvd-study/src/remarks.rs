//! What was left out of a user's input, or guessed about it.
//!
//! A reader deep in a call cannot know which command called it. So it speaks to the listener of
//! its thread, and no caller in between can lose the remark.

use std::cell::RefCell;
use std::collections::HashMap;

/// Something that the user must hear, though the work goes on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Remark {
    /// How the input was read, where that is very likely what was meant.
    Note(String),
    /// The answer may not be the one that was wanted.
    Warning(String),
}

struct Listener {
    hear: Box<dyn FnMut(&Remark)>,
    /// Each with the number of those before it.
    heard: HashMap<Remark, usize>,
}

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

/// Does `work`, and hands `hear` each distinct remark that it makes on this thread.
pub fn with_remarks<T>(hear: impl FnMut(&Remark) + 'static, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Listener>);
    impl Drop for Restore {
        fn drop(&mut self) {
            LISTENER.set(self.0.take());
        }
    }
    let listener = Listener { hear: Box::new(hear), heard: HashMap::new() };
    let _outer = Restore(LISTENER.replace(Some(listener)));
    work()
}

/// What the listener of this thread has heard, in order.
pub(crate) fn remarks_so_far() -> Vec<Remark> {
    LISTENER.with_borrow(|listener| {
        let mut heard: Vec<_> = listener.iter().flat_map(|listener| &listener.heard).collect();
        heard.sort_by_key(|&(_, place)| place);
        heard.into_iter().map(|(remark, _)| remark.clone()).collect()
    })
}

/// Does `work`, and gives its warnings in one text. The listener still hears them.
pub(crate) fn with_its_warnings<T>(work: impl FnOnce() -> T) -> (T, Option<String>) {
    let (outcome, remarks) = with_remarks(|_| (), || (work(), remarks_so_far()));
    remarks.iter().cloned().for_each(Remark::tell);
    let warnings = remarks.into_iter().filter_map(|remark| match remark {
        Remark::Warning(text) => Some(text),
        Remark::Note(_) => None,
    });
    (outcome, joined(warnings))
}

pub(crate) fn joined(warnings: impl Iterator<Item = String>) -> Option<String> {
    warnings.reduce(|all, next| all + "; " + &next)
}

impl Remark {
    pub(crate) fn tell(self) {
        LISTENER.with_borrow_mut(|listener| {
            if let Some(Listener { hear, heard }) = listener
                && !heard.contains_key(&self)
            {
                hear(&self);
                heard.insert(self, heard.len());
            }
        });
    }
}
