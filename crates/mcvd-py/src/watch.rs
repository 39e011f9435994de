//! The monitor that Python reads progress from, and stops work through. It never needs the GIL.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock};

use mcvd::{Estimate, Monitor};
use pyo3::prelude::*;

const STEPS_PER_POINT: f64 = 1e6;

/// Its clones are the same watch.
#[pyclass(frozen, skip_from_py_object, module = "mcvd._native")]
#[derive(Clone, Default)]
pub struct Watch(Arc<State>);

#[derive(Default)]
struct State {
    steps: OnceLock<Vec<AtomicU64>>,
    finished: AtomicUsize,
    interrupted: AtomicBool,
}

impl Watch {
    /// Says that work on this many points begins, which heeds an interrupt.
    pub fn start(&self, points: usize) -> &Self {
        self.0.steps.get_or_init(|| (0..points).map(|_| AtomicU64::new(0)).collect());
        self
    }

    fn steps(&self) -> &[AtomicU64] {
        self.0.steps.get().map_or(&[], Vec::as_slice)
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// The share of the work that is done, the finished points, and all points.
    fn done(&self) -> (f64, usize, usize) {
        let points = self.steps().len();
        let steps: u64 = self.steps().iter().map(|steps| steps.load(Relaxed)).sum();
        let share = steps as f64 / STEPS_PER_POINT / points.max(1) as f64;
        (share, self.0.finished.load(Relaxed), points)
    }

    fn has_started(&self) -> bool {
        self.0.steps.get().is_some()
    }

    pub fn interrupt(&self) {
        self.0.interrupted.store(true, Relaxed);
    }

    fn is_interrupted(&self) -> bool {
        self.0.interrupted.load(Relaxed)
    }
}

impl Monitor for Watch {
    fn progress(&self, point: usize, fraction: f64) {
        if let Some(steps) = self.steps().get(point) {
            steps.fetch_max((fraction.clamp(0.0, 1.0) * STEPS_PER_POINT) as u64, Relaxed);
        }
    }

    fn finished(&self, point: usize, _: &Estimate) {
        self.progress(point, 1.0);
        self.0.finished.fetch_add(1, Relaxed);
    }

    fn interrupted(&self) -> bool {
        self.is_interrupted()
    }
}
