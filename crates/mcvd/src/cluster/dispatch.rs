//! Keeps an executor supplied with tasks. Where they run, and again after a loss, is its business.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::message::{Reply, Step, build};
use super::remote_point::{RemotePoint, Turn};
use crate::code::recipe::Recipe;
use crate::error::{Error, Result};
use crate::estimator::Estimator;
use crate::execution::monitor::Monitor;
use crate::link::Link;
use crate::outcome::{Estimate, Stop};
use crate::wire::{decode, encode};

/// Tasks under way for each thread, so that none waits for the network.
const TASKS_PER_THREAD: usize = 2;
/// The first task of a point is often over in milliseconds, so more of those are sent.
const POINTS_PER_THREAD: usize = 4;
/// A recipe of more bytes goes only to a worker that turns out to lack it.
const SMALL_RECIPE: usize = 1 << 15;

/// Has [`perform`](super::perform) called elsewhere.
pub trait Executor {
    /// Starts the numbered `tasks`, drops the `unwanted` ones, and waits for a reply, but no longer
    /// than Ctrl-C can wait. An error ends the run, and is shown to the user.
    fn exchange(
        &self,
        tasks: Vec<(u64, Vec<u8>)>,
        unwanted: Vec<u64>,
    ) -> std::result::Result<News, String>;
}

/// What an [`Executor`] has to tell.
pub struct News {
    /// The tasks that can run at once, as of now.
    pub threads: usize,
    /// By the numbers of their tasks, in any order. Those that repeat or are unwanted do no harm.
    pub replies: Vec<(u64, Vec<u8>)>,
}

/// As [`Estimator::estimate_all`], with an estimator for each link. The outer error refuses a link.
/// The inner one is the cluster's, and comes after the monitor has been handed all that was done.
pub fn estimate_all(
    points: &[(Estimator, &Link)],
    monitor: &dyn Monitor,
    executor: &dyn Executor,
) -> Result<std::result::Result<Vec<Option<Estimate>>, String>> {
    let mut dispatch =
        Dispatch { points, monitor, task_list: TaskList::default(), remotes: BTreeMap::new() };
    for (estimator, link) in points {
        estimator.check(link)?;
        if let Entry::Vacant(entry) =
            dispatch.task_list.recipes.entry(link.code().soft_digest().to_string())
        {
            entry.insert(encode(&Recipe::of(link.code())?));
        }
    }
    for (point, (estimator, link)) in points.iter().enumerate() {
        estimator.simulate_taps(std::slice::from_ref(link), &AsPoint { point, monitor })?;
    }
    let mut results = vec![None; points.len()];
    let outcome = dispatch.run(executor, &mut results);
    for (point, mut remote) in std::mem::take(&mut dispatch.remotes) {
        results[point] = remote.halt(Stop::Interrupted);
        // After a failure the monitor could take a point that was cut short for a finished one.
        if let (Some(estimate), Ok(())) = (&results[point], &outcome) {
            monitor.finished(point, estimate);
        }
        dispatch.task_list.recall(point);
    }
    // The results do not depend on whether the executor still hears this.
    let _ = executor.exchange(Vec::new(), dispatch.task_list.unwanted);
    Ok(outcome.map(|()| results).map_err(|error| error.to_string()))
}

/// Watches the particles behind one point's taps, which run on this machine.
struct AsPoint<'a> {
    point: usize,
    monitor: &'a dyn Monitor,
}

impl Monitor for AsPoint<'_> {
    fn progress(&self, _: usize, fraction: f64) {
        self.monitor.progress(self.point, fraction);
    }

    fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }
}

/// The tasks that are out.
#[derive(Default)]
struct TaskList {
    /// By the digests of their codes.
    recipes: HashMap<String, Vec<u8>>,
    numbered: u64,
    /// The point and the step of each task that has no reply yet.
    under_way: BTreeMap<u64, (usize, Step)>,
    unsent: Vec<(u64, Vec<u8>)>,
    unwanted: Vec<u64>,
}

impl TaskList {
    fn send(&mut self, point: usize, remote: &RemotePoint, step: Step, is_repeated: bool) {
        let mut task = remote.task(step, None);
        let recipe = &self.recipes[&task.question.code_digest];
        task.recipe = (is_repeated || recipe.len() <= SMALL_RECIPE).then(|| recipe.clone());
        self.numbered += 1;
        self.unsent.push((self.numbered, encode(&(build(), &task))));
        self.under_way.insert(self.numbered, (point, task.step));
    }

    fn recall(&mut self, point: usize) {
        let recalled = self.under_way.extract_if(.., |_, (owner, _)| *owner == point);
        self.unwanted.extend(recalled.map(|(number, _)| number));
        self.unsent.retain(|(number, _)| self.under_way.contains_key(number));
    }
}

struct Dispatch<'a> {
    points: &'a [(Estimator, &'a Link)],
    monitor: &'a dyn Monitor,
    task_list: TaskList,
    remotes: BTreeMap<usize, RemotePoint<'a>>,
}

impl Dispatch<'_> {
    fn run(&mut self, executor: &dyn Executor, results: &mut [Option<Estimate>]) -> Result<()> {
        let (mut unstarted, mut threads) = (0..self.points.len(), 1);
        while !(self.monitor.interrupted() || unstarted.is_empty() && self.remotes.is_empty()) {
            let room = (POINTS_PER_THREAD * threads).saturating_sub(self.remotes.len());
            for point in unstarted.by_ref().take(room) {
                let (estimator, link) = &self.points[point];
                self.remotes.insert(point, RemotePoint::new(estimator, link, point, self.monitor)?);
            }
            self.supply(threads);
            let TaskList { unsent, unwanted, .. } = &mut self.task_list;
            let news = executor.exchange(std::mem::take(unsent), std::mem::take(unwanted));
            let news = news.map_err(Error::new)?;
            // Without workers some tasks wait in the queue, which makes a cluster start one.
            threads = news.threads.max(1);
            for (number, reply) in news.replies {
                self.take(number, &reply, results)?;
            }
        }
        Ok(())
    }

    /// Every point gets a task. Spare room goes to those that have the fewest.
    fn supply(&mut self, threads: usize) {
        let mut tasks: BTreeMap<_, _> = self.remotes.keys().map(|&point| (point, 0)).collect();
        for (point, _) in self.task_list.under_way.values() {
            *tasks.entry(*point).or_default() += 1;
        }
        let mut queue: BTreeSet<_> =
            tasks.into_iter().map(|(point, tasks)| (tasks, point)).collect();
        let ways = (TASKS_PER_THREAD * threads).div_ceil(queue.len().max(1));
        while let Some((tasks, point)) = queue.pop_first()
            && (tasks == 0 || self.task_list.under_way.len() < TASKS_PER_THREAD * threads)
        {
            let remote = self.remotes.get_mut(&point).expect("tasks end with their points");
            if let Some(step) = remote.next_step(threads, ways) {
                self.task_list.send(point, remote, step, false);
                queue.insert((tasks + 1, point));
            }
        }
    }

    fn take(&mut self, number: u64, reply: &[u8], results: &mut [Option<Estimate>]) -> Result<()> {
        let Some((point, step)) = self.task_list.under_way.remove(&number) else { return Ok(()) };
        let remote = self.remotes.get_mut(&point).expect("tasks end with their points");
        match decode(reply)? {
            Reply::Undone => self.task_list.send(point, remote, step, true),
            reply => match remote.take(&step, reply)? {
                Turn::GoesOn => {}
                Turn::Regroups => self.task_list.recall(point),
                Turn::Ends(estimate) => {
                    self.task_list.recall(point);
                    self.remotes.remove(&point);
                    estimate.iter().for_each(|estimate| self.monitor.finished(point, estimate));
                    results[point] = estimate;
                }
            },
        }
        Ok(())
    }
}
