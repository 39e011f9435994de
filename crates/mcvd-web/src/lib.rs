//! The page's WebAssembly module, which `web/src/worker.js` calls. On other targets it is empty.
//!
//! The host asks for `room`, writes a question there as JSON, and calls `ask`. The answer comes
//! through its `reply`.

#![cfg(target_arch = "wasm32")]
// To name an import or an export counts as unsafe. No pointer is followed here.
#![allow(unsafe_code)]

use std::cell::RefCell;

use mcvd::Monitor;
use mcvd_study::page::Session;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn seconds() -> f64;
    safe fn progress(fraction: f64);
    safe fn reply(text: *const u8, length: usize);
    safe fn panicked(text: *const u8, length: usize);
}

thread_local! {
    static QUESTION: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SESSION: RefCell<Session> = RefCell::new(start());
}

fn start() -> Session {
    mcvd::clock::lend(|| seconds());
    std::panic::set_hook(Box::new(|panic| {
        let text = panic.to_string();
        panicked(text.as_ptr(), text.len());
    }));
    Session::default()
}

struct Host;

impl Monitor for Host {
    fn progress(&self, _point: usize, fraction: f64) {
        progress(fraction);
    }
}

/// Where to write a question of so many bytes.
#[unsafe(no_mangle)]
pub extern "C" fn room(length: usize) -> *mut u8 {
    QUESTION.with_borrow_mut(|question| {
        *question = vec![0; length];
        question.as_mut_ptr()
    })
}

/// Answers the question that was written last.
#[unsafe(no_mangle)]
pub extern "C" fn ask() {
    let answer = SESSION.with_borrow_mut(|session| session.answer(&QUESTION.take(), &Host));
    reply(answer.as_ptr(), answer.len());
}
