//! The remarks that a reading makes.

use std::cell::RefCell;
use std::rc::Rc;

use mcvd_study::{Remark, with_remarks};

/// What `work` gives, and its remarks as the command prints them.
pub fn heard<T>(work: impl FnOnce() -> T) -> (T, String) {
    let lines = Rc::new(RefCell::new(String::new()));
    let kept = lines.clone();
    let hear = move |remark: &Remark| match remark {
        Remark::Note(text) => *kept.borrow_mut() += &format!("note: {text}\n"),
        Remark::Warning(text) => *kept.borrow_mut() += &format!("warning: {text}\n"),
    };
    (with_remarks(hear, work), lines.take())
}
