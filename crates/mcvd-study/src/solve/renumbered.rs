//! One line to a cluster, shared by the rounds of a search.

use mcvd::cluster::{Executor, News};

/// Each round numbers its tasks from 1, so a late reply would pass for one of the next round.
/// This puts the round into the high bits of each number.
pub(super) struct Renumbered<'a> {
    pub(super) executor: &'a dyn Executor,
    pub(super) round: u32,
}

impl Executor for Renumbered<'_> {
    fn exchange(&self, tasks: Vec<(u64, Vec<u8>)>, unwanted: Vec<u64>) -> Result<News, String> {
        let offset = u64::from(self.round) << 32;
        let tasks = tasks.into_iter().map(|(number, task)| (offset + number, task));
        let unwanted = unwanted.into_iter().map(|number| offset + number);
        let News { threads, replies } =
            self.executor.exchange(tasks.collect(), unwanted.collect())?;
        let own = |(number, reply): (u64, _)| Some((number.checked_sub(offset)?, reply));
        Ok(News { threads, replies: replies.into_iter().filter_map(own).collect() })
    }
}
