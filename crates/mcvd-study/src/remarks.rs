//! What was left out of a user's input, or guessed about it.
//!
//! A reader deep in a call cannot know which command called it. So it speaks to the listener of
//! its thread, and no caller in between can lose the remark.

use std::cell::RefCell;
use std::collections::HashSet;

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
    heard: HashSet<Remark>,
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
    let listener = Listener { hear: Box::new(hear), heard: HashSet::new() };
    let _outer = Restore(LISTENER.replace(Some(listener)));
    work()
}

impl Remark {
    pub(crate) fn tell(self) {
        LISTENER.with_borrow_mut(|listener| {
            if let Some(Listener { hear, heard }) = listener
                && !heard.contains(&self)
            {
                hear(&self);
                heard.insert(self);
            }
        });
    }
}
