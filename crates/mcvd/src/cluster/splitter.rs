//! Cuts a sum into tasks, and puts their results back in order.

use std::collections::BTreeMap;
use std::ops::Range;

use super::pieces::{PieceSum, Pieces};
use crate::outcome::Stop;

/// A task lasts many times what a scheduler needs for it. It cannot be much longer, as the tasks
/// that are under way when a point ends are wasted.
pub(super) const TASK_SECONDS: f64 = 0.5;
/// On a large cluster tasks grow, so that no more than this many end in a second.
const TASKS_PER_SECOND: f64 = 200.0;
const LONGEST_TASK_SECONDS: f64 = 2.0;
/// The last tasks of a sum shrink to this share, so that the workers end together.
const SHORTEST_SHARE: f64 = 0.1;
/// A task lasts at least this many times the building of its tables.
const OVER_SETUP: f64 = 10.0;
/// Results that may wait for a late one, for each thread.
const MOST_WAITING: usize = 16;

pub(super) struct Splitter {
    pub sum: PieceSum,
    /// The first piece that no task has.
    next: u64,
    /// By their first piece.
    waiting: BTreeMap<u64, Pieces>,
    seconds_per_piece: f64,
    /// The least so far: a worker's first task also makes the code.
    setup_seconds: Option<f64>,
}

impl Splitter {
    pub fn new(sum: PieceSum, seconds_per_piece: f64) -> Self {
        let next = sum.remaining().start;
        Self { sum, next, waiting: BTreeMap::new(), seconds_per_piece, setup_seconds: None }
    }

    /// The pieces of the next task. `None` while those under way are likely to be enough.
    /// `ways` is the number of tasks that this point can expect to have under way at once.
    pub fn cut(&mut self, threads: usize, ways: usize, seconds_left: f64) -> Option<Range<u64>> {
        let for_setup = OVER_SETUP * self.setup_seconds.unwrap_or(0.0);
        let usual = (threads as f64 / TASKS_PER_SECOND).clamp(TASK_SECONDS, LONGEST_TASK_SECONDS);
        let pieces_in = |seconds: f64| {
            let seconds = seconds.max(for_setup).min(seconds_left / 2.0);
            ((seconds / self.seconds_per_piece.max(1e-6)) as u64).max(1)
        };
        let (fewest, most) = (pieces_in(SHORTEST_SHARE * usual), pieces_in(usual));
        let Range { start, end } = self.sum.remaining();
        let likely_end = end.min(start.saturating_add(self.sum.pieces_needed() as u64));
        let is_enough = self.next >= end.min(likely_end.saturating_add(2 * fewest));
        if is_enough || self.waiting.len() > MOST_WAITING * threads {
            return None;
        }
        let uncut = likely_end.saturating_sub(self.next);
        let size = (uncut / ways as u64).clamp(fewest, most).min(end - self.next);
        self.next += size;
        Some(self.next - size..self.next)
    }

    /// Learns the pace from a task.
    pub fn time(&mut self, pieces: u64, setup_seconds: f64, seconds: f64) {
        let pace = (seconds - setup_seconds) / pieces as f64;
        self.seconds_per_piece += 0.25 * (pace - self.seconds_per_piece);
        self.setup_seconds = Some(self.setup_seconds.unwrap_or(f64::MAX).min(setup_seconds));
    }

    /// Adds whatever is now next in order. Returns the reason to stop, if that brings one.
    pub fn take(&mut self, first: u64, pieces: Pieces) -> Option<Stop> {
        self.waiting.insert(first, pieces);
        while let Some(pieces) = self.waiting.remove(&self.sum.remaining().start) {
            if let Some(stop) = self.sum.add(pieces) {
                return Some(stop);
            }
        }
        None
    }
}
