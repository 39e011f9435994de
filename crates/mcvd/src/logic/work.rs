//! Limits on effort. They count steps, so that results do not depend on the clock.

use crate::execution::monitor::Monitor;

/// Steps between two looks at the monitor.
const UNWATCHED: usize = 1 << 22;

/// An allowance of steps, each about one visit to a mark of a chart.
pub(super) struct Work<'a> {
    left: usize,
    unwatched: usize,
    monitor: &'a dyn Monitor,
}

impl<'a> Work<'a> {
    pub fn new(steps: usize, monitor: &'a dyn Monitor) -> Self {
        Self { left: if monitor.interrupted() { 0 } else { steps }, unwatched: 0, monitor }
    }

    pub fn left(&self) -> usize {
        self.left
    }

    pub fn spend(&mut self, steps: usize) {
        self.left = self.left.saturating_sub(steps);
        self.unwatched += steps;
        if self.unwatched >= UNWATCHED {
            *self = Self::new(self.left, self.monitor);
        }
    }

    /// Lets `task` spend up to `steps` of this allowance.
    pub fn lend<T>(&mut self, steps: usize, task: impl FnOnce(&mut Self) -> T) -> T {
        let mut loan = Self::new(steps.min(self.left), self.monitor);
        let lent = loan.left;
        let outcome = task(&mut loan);
        self.spend(lent - loan.left);
        outcome
    }
}
