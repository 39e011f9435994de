//! Ctrl-C.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub const EXIT_STATUS: u8 = 130;
/// Tools such as `timeout` deliver one interrupt twice in quick succession.
const SAME_INTERRUPT: Duration = Duration::from_millis(500);

static HAS_RESULTS_TO_KEEP: AtomicBool = AtomicBool::new(false);
static FIRST_REQUEST: OnceLock<Instant> = OnceLock::new();

pub fn listen() {
    // Where no handler can be set, Ctrl-C still ends the program, only less gently.
    let _ = ctrlc::set_handler(|| {
        let is_repeated = FIRST_REQUEST.get_or_init(Instant::now).elapsed() > SAME_INTERRUPT;
        if is_repeated || !HAS_RESULTS_TO_KEEP.load(Ordering::Relaxed) {
            std::process::exit(EXIT_STATUS.into());
        }
    });
}

/// From now on the first Ctrl-C only asks the work to stop. A second one ends the program.
pub fn defer() {
    HAS_RESULTS_TO_KEEP.store(true, Ordering::Relaxed);
}

pub fn was_requested() -> bool {
    FIRST_REQUEST.get().is_some()
}
