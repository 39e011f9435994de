//! The options of a run, and the spreading of its points over threads.

pub(crate) mod choices;
pub(crate) mod point;
mod reception;
pub(crate) mod revision;

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use self::choices::Request;
pub use self::reception::StreamReceiver;
use self::revision::EarlierIdentity;
use crate::channel::Channel;
use crate::channel::brownian::Pace;
use crate::error::{Result, require};
use crate::estimate::applicable;
use crate::execution::control::{Control, SpareThreads};
use crate::execution::monitor::{Journal, Monitor, Unsaved};
use crate::limits::THREADS;
use crate::link::Link;
use crate::outcome::{Estimate, Method, Stop};
use crate::receiver::CustomReceiver;
use crate::simd;

const LONGEST_CONTEXT: usize = 1_000_000;
/// Counts stay exact as floating-point numbers.
const MOST_WORDS: u64 = 1_000_000_000_000_000;

/// Finds error rates. A seed gives the same result on any number of threads and at any vector
/// width, unless the clock cuts the run short.
#[derive(Clone, Debug)]
#[must_use]
pub struct Estimator {
    pub(crate) request: Request,
    max_seconds: Option<f64>,
    threads: Option<usize>,
}

impl Default for Estimator {
    fn default() -> Self {
        let (precision, seed) = (Self::DEFAULT_PRECISION, Self::DEFAULT_SEED);
        let request = Request { method: Method::Auto, precision, words: None, seed };
        Self { request, max_seconds: None, threads: None }
    }
}

impl Estimator {
    /// The seed unless set.
    pub const DEFAULT_SEED: u64 = 1;
    /// The precision unless set.
    pub const DEFAULT_PRECISION: f64 = 0.05;
    /// The time limit for each point, unless it or a number of words is set.
    pub const DEFAULT_MAX_SECONDS: f64 = 10.0;

    /// Sets the method.
    pub fn method(mut self, method: Method) -> Self {
        self.request.method = method;
        self
    }

    /// Stops when half the interval of the BER is at most this share of the BER.
    pub fn precision(mut self, precision: f64) -> Self {
        self.request.precision = precision;
        self
    }

    /// Samples exactly this many words, whatever the precision.
    pub fn words(mut self, words: u64) -> Self {
        self.request.words = Some(words);
        self
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = seed;
        self
    }

    /// Sets the time limit for each point. Particles that give its taps get as long again.
    pub fn max_seconds(self, max_seconds: f64) -> Self {
        Self { max_seconds: Some(max_seconds), ..self }
    }

    /// Sets the number of threads. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Refuses, without any long computation, what [`Self::estimate`] would refuse.
    pub fn check(&self, link: &Link) -> Result<()> {
        self.check_options()?;
        applicable::check(link, self.request.method)
    }

    pub(crate) fn check_options(&self) -> Result<()> {
        let Request { method, precision, words, .. } = self.request;
        simd::level()?;
        require!(
            precision > 0.0 && precision < 1.0,
            "precision is {precision}; it is half the interval as a share of the rate, \
             so it must lie between 0 and 1 (try 0.05)"
        );
        if let Some(seconds) = self.max_seconds {
            require!(
                seconds > 0.0 && seconds.is_finite(),
                "max-seconds is {seconds}; it must be a finite number above 0"
            );
        }
        if let Some(threads) = self.threads {
            require!(
                (1..=THREADS).contains(&threads),
                "threads is {threads}; it must be from 1 to {THREADS}"
            );
        }
        if let Some(words) = words {
            require!(
                (1..=MOST_WORDS).contains(&words),
                "words is {words}; it must be from 1 to {MOST_WORDS:e}"
            );
            require!(
                matches!(method, Method::Auto | Method::Sample),
                "the {method} method counts no words; leave out the number of words, or use the sample method"
            );
        }
        Ok(())
    }

    /// Names all that is physical in a link, the seed and the revision of the algorithms, in 32 hex
    /// digits. Links of one identity give equal results for an equal method, precision, number of
    /// words and time limit, so results can be stored under it.
    pub fn identity(&self, link: &Link) -> Result<String> {
        Ok(self.identities(link)?.0)
    }

    /// The same, and what earlier releases called the link.
    #[doc(hidden)]
    pub fn identities(&self, link: &Link) -> Result<(String, Vec<EarlierIdentity>)> {
        revision::identities(link, self.request.seed)
    }

    /// The error rates of a link with a receiver of your own, found by sampling. The link's
    /// receiver, threshold and decoder are not used.
    pub fn estimate_with(
        &self,
        link: &Link,
        receiver: impl CustomReceiver + 'static,
    ) -> Result<Estimate> {
        let estimate = self.sample_with(link, Arc::new(receiver), &(), 0)?;
        Ok(estimate.expect("nothing interrupts the run"))
    }

    /// As [`Self::estimate_with`] for each link in turn, with the receiver that is made for it.
    /// A point that the monitor interrupts gives `None`, so a receiver that fails can end the run
    /// through the monitor. No checkpoints are saved or resumed.
    pub fn estimate_all_with<R: CustomReceiver + 'static>(
        &self,
        links: &[Link],
        receiver_for: impl Fn(&Link) -> R,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Option<Estimate>>> {
        links.iter().try_for_each(|link| self.check(link))?;
        self.simulate_taps(links, monitor)?;
        let estimate = |(index, link)| match monitor.interrupted() {
            true => Ok(None),
            false => self.sample_with(link, Arc::new(receiver_for(link)), monitor, index),
        };
        links.iter().enumerate().map(estimate).collect()
    }

    fn sample_with(
        &self,
        link: &Link,
        receiver: Arc<dyn CustomReceiver>,
        monitor: &dyn Monitor,
        index: usize,
    ) -> Result<Option<Estimate>> {
        let (method, context) = (self.request.method, receiver.context());
        require!(
            matches!(method, Method::Auto | Method::Sample),
            "the {method} method cannot see inside a custom receiver; use the sample method"
        );
        require!(
            context <= LONGEST_CONTEXT / link.code().length(),
            "the receiver's context is {context} words; the limit is {LONGEST_CONTEXT} slots"
        );
        self.check(link)?;
        let (spare, unsaved) = (SpareThreads::new(self.thread_count() - 1), Unsaved(monitor));
        let journal = Journal::open(&unsaved, index, String::new());
        let control = Control { journal: Some(&journal), ..self.control(monitor, &spare)? };
        let estimate = point::estimate_with(link, receiver, &self.request, &control)?;
        let whole = (!monitor.interrupted()).then_some(estimate);
        Ok(whole.inspect(|estimate| monitor.finished(index, estimate)))
    }

    /// The error rates of one link.
    pub fn estimate(&self, link: &Link) -> Result<Estimate> {
        let estimate = self.estimate_all(std::slice::from_ref(link), &())?.pop().flatten();
        Ok(estimate.expect("nothing interrupts the run"))
    }

    /// The error rates of each link, all checked before the first is computed.
    /// `None` marks a point that had no result when the monitor interrupted the run.
    pub fn estimate_all(
        &self,
        links: &[Link],
        monitor: &dyn Monitor,
    ) -> Result<Vec<Option<Estimate>>> {
        links.iter().try_for_each(|link| self.check(link))?;
        let unready =
            self.simulate_taps_within(links, monitor, self.max_seconds.unwrap_or(f64::INFINITY))?;
        let threads = self.thread_count();
        // Each worker takes whole points. Threads without a point help with the chunks of others.
        let workers = threads.min(links.len()).max(1);
        let (next, spare) = (AtomicUsize::new(0), SpareThreads::new(threads - workers));
        let results: Vec<_> = links.iter().map(|_| OnceLock::new()).collect();
        let work = || {
            while !monitor.interrupted() {
                let index = next.fetch_add(1, Relaxed);
                let Some(link) = links.get(index) else { break };
                let result = results[index].get_or_init(|| {
                    if unready.contains(&index) {
                        return Ok(Some(self.without_taps()));
                    }
                    let journal = Journal::open(monitor, index, self.identity(link)?);
                    point::estimate(link, &self.request, &journal, &self.control(monitor, &spare)?)
                });
                if let Ok(Some(estimate)) = result {
                    monitor.finished(index, estimate);
                }
            }
            spare.give();
        };
        std::thread::scope(|scope| {
            for _ in 1..workers {
                // If the system has no thread to give, the work goes on with those it gave.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        results.into_iter().map(|result| result.into_inner().unwrap_or(Ok(None))).collect()
    }

    /// Runs the particles that any link needs, before the clock of any point starts.
    pub(crate) fn simulate_taps(&self, links: &[Link], monitor: &dyn Monitor) -> Result<()> {
        self.simulate_taps_within(links, monitor, f64::INFINITY).map(drop)
    }

    /// The same, but for at most so long. Returns the links that are left without their taps.
    fn simulate_taps_within(
        &self,
        links: &[Link],
        monitor: &dyn Monitor,
        seconds: f64,
    ) -> Result<HashSet<usize>> {
        let simulated =
            links.iter().enumerate().filter(|(_, link)| link.channel().particles().is_some());
        let (spare, mut unready) = (SpareThreads::new(0), HashSet::new());
        for (index, link) in simulated.take_while(|_| !monitor.interrupted()) {
            let control = self.control(monitor, &spare)?.until(seconds);
            let proceed = |fraction: f64| {
                monitor.progress(index, fraction / 2.0);
                control.go_on().is_some()
            };
            for channel in link.channels_used() {
                let pace = Pace { threads: self.threads, proceed: &proceed };
                if unready.contains(&index) || channel.taps_at(pace)?.is_none() {
                    unready.insert(index);
                }
            }
            // Some limits depend on the size of the taps.
            self.check(link)?;
        }
        Ok(unready)
    }

    /// Runs the particles that one link needs, within any time limit that was set.
    pub(crate) fn has_taps_in_time(&self, link: &Link, monitor: &dyn Monitor) -> Result<bool> {
        let (spare, seconds) = (SpareThreads::new(0), self.max_seconds.unwrap_or(f64::INFINITY));
        let control = self.control(monitor, &spare)?.until(seconds);
        let proceed = |_| control.go_on().is_some();
        let taps =
            |channel: &Channel| channel.taps_at(Pace { threads: self.threads, proceed: &proceed });
        let [actual, assumed] = link.channels_used();
        Ok(taps(&actual)?.is_some() && taps(&assumed)?.is_some())
    }

    fn without_taps(&self) -> Estimate {
        let mut estimate = Estimate::unknown(self.request.likely_method(), Stop::MaxSeconds);
        estimate.warn("time ran out while particles gave the taps; allow more time, or take fewer");
        estimate
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// Starts the clock of a point.
    pub(crate) fn control<'a>(
        &self,
        monitor: &'a dyn Monitor,
        spare: &'a SpareThreads,
    ) -> Result<Control<'a>> {
        Ok(Control::new(simd::level()?, monitor, spare).until(self.time_limit()))
    }

    /// Infinite where there is none.
    pub(crate) fn time_limit(&self) -> f64 {
        let unless_set =
            if self.request.words.is_some() { f64::INFINITY } else { Self::DEFAULT_MAX_SECONDS };
        self.max_seconds.unwrap_or(unless_set)
    }
}
