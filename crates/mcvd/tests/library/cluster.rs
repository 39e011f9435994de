//! Work that travels as bytes, and comes back in any order, ends as it does on one machine.

use std::cell::{Cell, RefCell};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mcvd::cluster::{self, Executor, News};
use mcvd::{Channel, Checkpoint, Code, Estimate, Estimator, Link, Method, Monitor, Stop};

use crate::setup::{code, estimator, link};

/// Does one task at a time, newest and oldest by turns, and gives each reply twice.
#[derive(Default)]
struct Unruly {
    queue: RefCell<Vec<(u64, Vec<u8>)>>,
    done: Cell<usize>,
    fails_after: Option<usize>,
}

impl Executor for Unruly {
    fn exchange(&self, tasks: Vec<(u64, Vec<u8>)>, unwanted: Vec<u64>) -> Result<News, String> {
        let mut queue = self.queue.borrow_mut();
        queue.extend(tasks);
        queue.retain(|(number, _)| !unwanted.contains(number));
        if self.fails_after == Some(self.done.get()) {
            return Err("the cluster is gone".to_owned());
        }
        let mut replies = Vec::new();
        if !queue.is_empty() {
            let place = self.done.replace(self.done.get() + 1) % 2 * (queue.len() - 1);
            let (number, task) = queue.remove(place);
            let reply = cluster::perform(&task, &|| false).map_err(|error| error.to_string())?;
            replies = vec![(number, reply); 2];
        }
        Ok(News { threads: 2, replies })
    }
}

fn remote(
    estimator: &Estimator,
    link: &Link,
    monitor: &dyn Monitor,
    executor: &Unruly,
) -> Result<Estimate, String> {
    let found = cluster::estimate_all(&[(estimator.clone(), link)], monitor, executor).unwrap();
    assert!(executor.queue.borrow().is_empty(), "tasks were left behind");
    found.map(|mut found| found.remove(0).unwrap())
}

/// Every field but the seconds.
fn result(estimate: &Estimate) -> String {
    format!("{estimate:?}").replace(&format!("seconds: {:?}", estimate.seconds()), "")
}

/// Returns the tasks that it took.
#[track_caller]
fn assert_same_as_here(estimator: &Estimator, link: &Link) -> usize {
    let executor = Unruly::default();
    let there = remote(estimator, link, &(), &executor).unwrap();
    assert_eq!(result(&there), result(&estimator.estimate(link).unwrap()), "{link:?}");
    executor.done.get()
}

/// Doubles the work until the point is long enough to be shared, on a machine of any speed.
fn shared(method: Method, link: &Link) -> Estimator {
    let estimators = (0..16).map(|step| estimator(method, 0.05 * 0.7f64.powi(step)));
    let mut long = estimators.filter(|estimator| assert_same_as_here(estimator, link) >= 5);
    long.next().expect("a long point is shared")
}

#[test]
fn every_kind_of_link_travels() {
    for description in [
        "ckm:4,5 molecules=150 counts=gaussian",
        "ckm:3,4 molecules=100 receiver=per-slot budget=energy-time refresh=1",
        "hamming:7,4 taps=0.3,0.1,0.05 molecules=40 noise_variance=2.5 threshold=7.25",
        "uncoded molecules=100 counts=multinomial assume_distance=10.5",
        "socc:2,1,6 molecules=120 counts=gaussian threshold=27",
        "ckm:3,4 molecules=20 receiver=feedback assume_distance=9.5",
        "rlim:1,6,3 molecules=30 receiver=adaptive threshold=0.6",
        "rs:15,9 molecules=100 memory=8 threshold=20",
        "constant-weight:6,2 molecules=40",
        "uncoded distance=1e4",
    ] {
        assert_same_as_here(&estimator(Method::Auto, 0.1), &link(description));
    }
}

#[test]
fn chunks_and_rare_runs_are_shared() {
    for (method, description) in [
        (Method::Sample, "ckm:3,4 molecules=150 decoder=best counts=gaussian"),
        (Method::Rare, "ckm:4,5 molecules=500 counts=gaussian"),
        (Method::Rare, "bch:31,21 molecules=200 memory=4 threshold=38"),
        (Method::Auto, "ckm:3,4 molecules=150 receiver=feedback counts=gaussian"),
    ] {
        let _ = shared(method, &link(description));
    }
}

#[test]
fn a_matrix_travels_without_its_words() {
    let checks = [0, 1, 2, 3, 4, 5].map(|place| (1..64).map(|at| at >> place & 1).collect());
    let link = Link::builder(Code::from_checks("uncoded", &checks).unwrap()).molecules(100);
    assert_same_as_here(&estimator(Method::Sample, 0.1).words(200), &link.build().unwrap());
}

#[test]
fn listed_codes_travel_with_their_decoders() {
    let words: Vec<_> = code("ckm:3,4").words().unwrap().collect();
    let small = Code::from_words("file:nowhere.csv", &words).unwrap();
    let exact_or_last = move |word: &[u8]| words.iter().position(|own| own == word).unwrap_or(6);
    let own = small.with_decoder("own", exact_or_last).unwrap();
    // Too large to go with every task, and named as a built-in code.
    let words: Vec<_> = code("ckm:13,14").words().unwrap().map(|word| word.repeat(2)).collect();
    let large = Code::from_words("uncoded", &words).unwrap();
    let tasks = [small, own, large].map(|code| {
        let link = Link::builder(code).molecules(40).threshold("9".parse().unwrap());
        assert_same_as_here(&estimator(Method::Sample, 0.1).words(20), &link.build().unwrap())
    });
    assert_eq!(tasks, [1, 1, 2]);
}

#[derive(Default)]
struct Store {
    saved: Mutex<Option<Checkpoint>>,
    steps: AtomicUsize,
    most_steps: Option<usize>,
    finished: AtomicUsize,
}

impl Monitor for Store {
    fn progress(&self, _: usize, _: f64) {
        self.steps.fetch_add(1, Relaxed);
    }

    fn finished(&self, _: usize, _: &Estimate) {
        self.finished.fetch_add(1, Relaxed);
    }

    fn interrupted(&self) -> bool {
        self.most_steps.is_some_and(|most| self.steps.load(Relaxed) >= most)
    }

    fn save(&self, _: usize, checkpoint: &Checkpoint) {
        *self.saved.lock().unwrap() = Some(checkpoint.clone());
    }

    fn resume(&self, _: usize) -> Option<Checkpoint> {
        self.saved.lock().unwrap().clone()
    }
}

#[test]
fn a_point_moves_between_one_machine_and_a_failing_cluster() {
    for (method, description) in
        [(Method::Sample, "ckm:4,5 molecules=250"), (Method::Rare, "ckm:4,5 molecules=500")]
    {
        let link = link(description);
        let estimator = shared(method, &link);
        let here = |store: &Store| {
            let found = estimator.estimate_all(std::slice::from_ref(&link), store).unwrap();
            (found[0].as_ref().map(result), store.steps.load(Relaxed))
        };
        let (unbroken, steps) = here(&Store::default());

        let begun = Store { most_steps: Some(steps / 20), ..Store::default() };
        here(&begun);
        let moved = Store { saved: begun.saved, ..Store::default() };
        let failing = Unruly { fails_after: Some(1), ..Unruly::default() };
        let failure = remote(&estimator, &link, &moved, &failing).err();
        assert!(failure.is_none_or(|failure| failure == "the cluster is gone"));
        let (resumed, rest) = here(&Store { saved: moved.saved, ..Store::default() });
        assert_eq!(resumed, unbroken, "{description}");
        assert!(rest < steps - steps / 20, "{description}: {rest} of {steps} steps were left");
    }
}

#[test]
fn an_endless_point_ends_by_its_clock_or_an_interrupt_and_goes_on_from_there() {
    let (link, endless) = (link("uncoded threshold=50"), Estimator::default().words(1 << 45));
    let store = Store::default();
    let timed =
        remote(&endless.clone().max_seconds(0.3), &link, &store, &Unruly::default()).unwrap();
    assert_eq!(timed.stop(), Stop::MaxSeconds);
    let store = Store { saved: store.saved, most_steps: Some(1), ..Store::default() };
    let stopped = remote(&endless, &link, &store, &Unruly::default()).unwrap();
    assert_eq!(stopped.stop(), Stop::Interrupted);
    assert!(stopped.words() > timed.words() && stopped.seconds() > timed.seconds());
    let here = Estimator::default().words(stopped.words().unwrap()).estimate(&link).unwrap();
    assert_eq!(stopped.bit_errors(), here.bit_errors());
}

#[test]
fn a_point_that_a_failure_cuts_short_is_saved_but_not_finished() {
    let (link, endless) = (link("uncoded threshold=50"), Estimator::default().words(1 << 45));
    let (store, failing) = (Store::default(), Unruly { fails_after: Some(1), ..Unruly::default() });
    assert!(remote(&endless, &link, &store, &failing).is_err());
    assert!(store.saved.into_inner().unwrap().is_some());
    assert_eq!(store.finished.into_inner(), 0);
}

#[test]
fn the_particles_behind_taps_heed_an_interrupt_and_their_taps_travel() {
    let channel = Channel::default().with_transmitter_radius(1.5).with_particles(100_000);
    let link = Link::builder(code("uncoded")).channel(channel).build().unwrap();
    let points = [(estimator(Method::Sample, 0.1).words(1000), &link)];
    let (impatient, executor) =
        (Store { most_steps: Some(1), ..Store::default() }, Unruly::default());
    let found = cluster::estimate_all(&points, &impatient, &executor).unwrap().unwrap();
    assert!(found[0].is_none() && executor.done.get() == 0);
    assert_same_as_here(&points[0].0, &link);
}

#[test]
fn a_task_of_another_version_or_with_other_taps_is_refused() {
    struct Tampering(Vec<u8>);
    impl Executor for Tampering {
        fn exchange(&self, mut tasks: Vec<(u64, Vec<u8>)>, _: Vec<u64>) -> Result<News, String> {
            let (_, mut task) = tasks.pop().ok_or("no task")?;
            let at = task.windows(self.0.len()).position(|bytes| bytes == self.0).unwrap();
            task[at] ^= 1;
            Err(cluster::perform(&task, &|| false).unwrap_err().to_string())
        }
    }
    let link = link("uncoded taps=0.3,0.125");
    let refusal = |bytes: &[u8]| {
        let points = [(Estimator::default(), &link)];
        cluster::estimate_all(&points, &(), &Tampering(bytes.to_vec())).unwrap().unwrap_err()
    };
    assert!(refusal(mcvd::VERSION.as_bytes()).contains(&format!("it has mcvd {}", mcvd::VERSION)));
    assert!(refusal(&0.3f64.to_le_bytes()).contains("differs from the one sent"));
}
