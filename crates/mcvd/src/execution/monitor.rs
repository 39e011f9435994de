//! What watches a run, and the checkpoints that it is handed.

use std::sync::Mutex;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::checkpoint::Checkpoint;
use super::relay::Relay;
use crate::clock::Instant;
use crate::outcome::{Estimate, Method};

pub(crate) const SAVING_INTERVAL: Duration = Duration::from_millis(500);

/// Watches a run, and can end it. Worker threads call it, often, so it should be quick.
pub trait Monitor: Sync {
    /// Roughly how much of a point is done, from 0 to 1.
    fn progress(&self, _point: usize, _fraction: f64) {}

    /// A point is done. Points may finish out of order.
    fn finished(&self, _point: usize, _estimate: &Estimate) {}

    /// Return `true` to end the run with what it has.
    fn interrupted(&self) -> bool {
        false
    }

    /// Called about twice a second within a point, and when it ends. Only the latest matters. That
    /// of a finished point lets a tighter precision, more words or more time go on from there.
    fn save(&self, _point: usize, _checkpoint: &Checkpoint) {}

    /// Asked before a point starts. The time limit starts anew.
    fn resume(&self, _point: usize) -> Option<Checkpoint> {
        None
    }
}

/// Watches nothing.
impl Monitor for () {}

/// Passes on progress alone: nothing names a user's receiver, so its work cannot be resumed.
pub(crate) struct Unsaved<'a>(pub &'a dyn Monitor);

impl Monitor for Unsaved<'_> {
    fn progress(&self, point: usize, fraction: f64) {
        self.0.progress(point, fraction);
    }
}

/// One point's line to the monitor.
pub(crate) struct Journal<'a> {
    monitor: &'a dyn Monitor,
    point: usize,
    resumed: Checkpoint,
    started: Instant,
    /// The levels to save, and the time of the last save.
    latest: Mutex<(Vec<f64>, Instant)>,
    /// On a worker of a cluster.
    relay: Option<&'a Relay>,
}

impl<'a> Journal<'a> {
    pub fn open(monitor: &'a dyn Monitor, point: usize, identity: String) -> Self {
        Self::resuming(monitor, point, Checkpoint::fitting(monitor.resume(point), identity))
    }

    pub fn resuming(monitor: &'a dyn Monitor, point: usize, resumed: Checkpoint) -> Self {
        let started = Instant::now();
        Self {
            monitor,
            point,
            latest: Mutex::new((resumed.levels.clone(), started)),
            resumed,
            started,
            relay: None,
        }
    }

    pub(crate) fn with_relay(self, relay: &'a Relay) -> Self {
        Self { relay: Some(relay), ..self }
    }

    /// As [`Relay::offer`]. The monitor interrupts the run if the offer is taken.
    pub fn offer(&self, method: Method, state: &impl Serialize) {
        self.relay.inspect(|relay| relay.offer(method, state));
    }

    pub fn progress(&self, fraction: f64) {
        self.monitor.progress(self.point, fraction);
    }

    /// With those of earlier runs.
    pub fn seconds(&self) -> f64 {
        self.resumed.seconds + self.started.elapsed().as_secs_f64()
    }

    /// Empty unless an earlier run finished its search.
    pub fn resumed_levels(&self) -> &[f64] {
        &self.resumed.levels
    }

    pub fn save_levels(&self, levels: &[f64]) {
        self.latest.lock().expect("no worker panics").0 = levels.to_vec();
        self.save(Method::Auto, &());
    }

    pub fn resumed<State: DeserializeOwned>(&self, method: Method) -> Option<State> {
        let relayed = self.relay.and_then(|relay| relay.rare_state.as_ref());
        let stored = (self.resumed.method == method.name()).then_some(&self.resumed.progress);
        postcard::from_bytes(relayed.filter(|_| method == Method::Rare).or(stored)?).ok()
    }

    pub fn save_if_due(&self, method: Method, state: &impl Serialize) {
        if self.latest.lock().expect("no worker panics").1.elapsed() >= SAVING_INTERVAL {
            self.save(method, state);
        }
    }

    pub fn save(&self, method: Method, state: &impl Serialize) {
        let (levels, saved) = &mut *self.latest.lock().expect("no worker panics");
        let checkpoint = Checkpoint {
            identity: self.resumed.identity.clone(),
            seconds: self.seconds(),
            levels: levels.clone(),
            method: method.name().to_owned(),
            progress: postcard::to_allocvec(state).expect("plain numbers"),
        };
        self.monitor.save(self.point, &checkpoint);
        *saved = Instant::now();
    }
}
