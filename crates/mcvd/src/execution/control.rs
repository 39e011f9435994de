//! The clock, the interrupt and the cores that one point works under.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use fearless_simd::Level;

use super::monitor::{Journal, Monitor};
use crate::clock::Instant;
use crate::outcome::Stop;

/// Seconds past its time limit that a point may take to finish a piece of work, so that even a very
/// short limit gives a result.
const GRACE: f64 = 0.5;

/// Threads that no point is using.
pub(crate) struct SpareThreads(AtomicUsize);

impl SpareThreads {
    pub fn new(threads: usize) -> Self {
        Self(AtomicUsize::new(threads))
    }

    fn take(&self) -> bool {
        self.0.fetch_update(Relaxed, Relaxed, |spare| spare.checked_sub(1)).is_ok()
    }

    pub fn give(&self) {
        self.0.fetch_add(1, Relaxed);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    pub level: Level,
    pub monitor: &'a dyn Monitor,
    /// Where progress is reported and saved; none during a search or a trial.
    pub journal: Option<&'a Journal<'a>>,
    pub spare: &'a SpareThreads,
    pub started: Instant,
    /// No piece of work starts after this.
    pub max_seconds: f64,
    /// Work in progress is dropped after this.
    pub deadline: f64,
}

impl<'a> Control<'a> {
    /// Starts the clock, with no limit.
    pub fn new(level: Level, monitor: &'a dyn Monitor, spare: &'a SpareThreads) -> Self {
        let (started, never) = (Instant::now(), f64::INFINITY);
        Self { level, monitor, journal: None, spare, started, max_seconds: never, deadline: never }
    }

    pub fn until(self, max_seconds: f64) -> Self {
        Self { max_seconds, deadline: max_seconds + GRACE, ..self }
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Why the work must end now, if it must.
    pub fn halted(&self) -> Option<Stop> {
        if self.monitor.interrupted() {
            return Some(Stop::Interrupted);
        }
        (self.seconds() >= self.max_seconds).then_some(Stop::MaxSeconds)
    }

    /// The same cores, for work that must be finished.
    pub fn patient(&self) -> Self {
        Self { monitor: &(), ..*self }.until(f64::INFINITY)
    }

    /// Why the work ended, once it has.
    pub fn reason(&self) -> Stop {
        self.halted().unwrap_or(Stop::Interrupted)
    }

    /// `None` once the work must end.
    pub fn proceed(&self) -> Option<()> {
        self.halted().is_none().then_some(())
    }

    /// `None` once even work in progress must be dropped.
    pub fn go_on(&self) -> Option<()> {
        (!self.monitor.interrupted() && self.seconds() < self.deadline).then_some(())
    }

    pub fn progress(&self, fraction: f64) {
        if let Some(journal) = self.journal {
            journal.progress(fraction.max(self.seconds() / self.max_seconds).min(1.0));
        }
    }

    /// Works through `count` numbered chunks on this thread and any spare ones, and hands the
    /// results to `take` in the order of their numbers. So threads change no result.
    ///
    /// Returns the reason that `take` or [`Self::halted`] gave, if the chunks did not run out.
    /// The first chunk always runs.
    pub fn in_order<Scratch: Default, T: Send>(
        &self,
        count: u64,
        work: impl Fn(u64, &mut Scratch) -> T + Sync,
        take: impl FnMut(T) -> ControlFlow<Stop> + Send,
    ) -> Option<Stop> {
        let (started, settled) = (AtomicU64::new(0), AtomicBool::new(false));
        let gathered = Mutex::new((take, BTreeMap::new(), 0, None));
        let ended =
            || settled.load(Relaxed) || (started.load(Relaxed) > 0 && self.halted().is_some());
        let step = |scratch: &mut Scratch| {
            if ended() {
                return false;
            }
            let chunk = started.fetch_add(1, Relaxed);
            if chunk >= count {
                return false;
            }
            let result = work(chunk, scratch);
            let (take, waiting, taken, stop) = &mut *gathered.lock().expect("no worker panics");
            waiting.insert(chunk, result);
            while stop.is_none()
                && let Some(result) = waiting.remove(taken)
            {
                *taken += 1;
                *stop = take(result).break_value();
            }
            settled.store(stop.is_some(), Relaxed);
            true
        };
        std::thread::scope(|scope| {
            let (mut scratch, mut helpers) = (Scratch::default(), 0);
            let unclaimed = || count.saturating_sub(started.load(Relaxed));
            loop {
                while unclaimed() > helpers + 1 && !ended() && self.spare.take() {
                    helpers += 1;
                    let help = || {
                        let mut scratch = Scratch::default();
                        while step(&mut scratch) {}
                        self.spare.give();
                    };
                    // If the system has no thread to give, the work goes on with those it gave.
                    let _ = std::thread::Builder::new().spawn_scoped(scope, help);
                }
                if !step(&mut scratch) {
                    break;
                }
            }
        });
        let (_, _, taken, stop) = gathered.into_inner().expect("no worker panics");
        stop.or_else(|| (taken < count).then(|| self.reason()))
    }
}
