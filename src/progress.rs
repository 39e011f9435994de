//! The progress bar. It shows only where standard error is a terminal.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};
use mcvd::{Estimate, Monitor};
use mcvd_study::{Results, Run};

use crate::failure::Result;
use crate::{console, interrupt};

const STEPS_PER_POINT: u64 = 1000;

struct Progress {
    bar: ProgressBar,
    steps: Vec<AtomicU64>,
    finished: AtomicUsize,
}

/// Does the work of `run`, with a bar, until it ends or Ctrl-C stops it.
pub fn watch(run: Run, quiet: bool) -> Result<Results> {
    let points = run.pending();
    interrupt::defer();
    let bar = if quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::new(points as u64 * STEPS_PER_POINT)
    };
    let style = ProgressStyle::with_template("{wide_bar} {msg} points, {left}");
    bar.set_style(style.expect("the template is valid").with_key("left", left));
    bar.set_message(format!("0/{points}"));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    let progress = Progress {
        bar,
        steps: (0..points).map(|_| AtomicU64::new(0)).collect(),
        finished: AtomicUsize::new(0),
    };
    let outcome = run.finish(&progress);
    progress.bar.finish_and_clear();
    if interrupt::was_requested() {
        console::tell("interrupted: these results are partial");
    }
    Ok(outcome?)
}

/// Does `work`, which reports its progress as point 0, with a bar from its first report on.
pub fn follow<T>(quiet: bool, work: impl FnOnce(&dyn Monitor) -> T) -> T {
    let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS_PER_POINT) };
    let style = ProgressStyle::with_template("{wide_bar} {percent}%, {left}");
    bar.set_style(style.expect("the template is valid").with_key("left", left));
    let progress = Progress { bar, steps: vec![AtomicU64::new(0)], finished: AtomicUsize::new(0) };
    let outcome = work(&progress);
    progress.bar.finish_and_clear();
    outcome
}

/// Points differ widely in cost, so the mean pace so far is steadier than the recent one.
fn left(state: &ProgressState, out: &mut dyn std::fmt::Write) {
    let done = f64::from(state.fraction());
    let seconds = state.elapsed().as_secs_f64() * (1.0 - done) / done;
    let _ = match Duration::try_from_secs_f64(seconds) {
        Ok(left) => write!(out, "about {:#} left", HumanDuration(left)),
        Err(_) => write!(out, "starting"),
    };
}

impl Monitor for Progress {
    fn progress(&self, point: usize, fraction: f64) {
        let steps = (fraction.clamp(0.0, 1.0) * STEPS_PER_POINT as f64) as u64;
        let before = self.steps[point].fetch_max(steps, Ordering::Relaxed);
        self.bar.inc(steps.saturating_sub(before));
    }

    fn finished(&self, point: usize, _: &Estimate) {
        self.progress(point, 1.0);
        let finished = self.finished.fetch_add(1, Ordering::Relaxed) + 1;
        let points = self.steps.len();
        self.bar.set_message(format!("{finished}/{points}"));
    }

    fn interrupted(&self) -> bool {
        interrupt::was_requested()
    }
}
