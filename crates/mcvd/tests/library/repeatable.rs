//! A seed gives the same result on any number of threads, and across interruptions.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mcvd::{Checkpoint, Estimate, Estimator, Link, Method, Monitor, Stop};

use crate::setup::{estimator, link};

fn result(estimate: &Estimate) -> String {
    let rates = [estimate.ber_low(), estimate.ber_high(), estimate.wer_low(), estimate.wer_high()];
    format!(
        "{:?}",
        (
            estimate.ber(),
            rates,
            estimate.words(),
            estimate.bit_errors(),
            estimate.threshold(),
            estimate.stop()
        )
    )
}

const POINTS: [(&str, Method); 6] = [
    ("ckm:4,5 molecules=150", Method::Sample),
    ("socc:2,1,6 molecules=120 counts=gaussian", Method::Auto),
    ("ckm:4,5 molecules=60 counts=multinomial", Method::Sample),
    ("ckm:3,4 molecules=20 receiver=sequence", Method::Sample),
    ("ckm:4,5 molecules=500 counts=gaussian", Method::Rare),
    ("ckm:4,5 molecules=500 counts=gaussian", Method::Exact),
];

#[test]
fn threads_change_nothing_and_seeds_do() {
    for (description, method) in POINTS {
        let run = |threads, seed| {
            result(
                &estimator(method, 0.05)
                    .threads(threads)
                    .seed(seed)
                    .estimate(&link(description))
                    .unwrap(),
            )
        };
        assert_eq!(run(1, 1), run(5, 1), "{description}");
        assert_eq!(run(1, 1) == run(2, 2), method == Method::Exact, "{description}");
    }
}

#[test]
fn a_point_does_not_depend_on_its_place_in_a_sweep() {
    let (estimator, links) = (
        estimator(Method::Sample, 0.1).threads(3),
        ["uncoded", "repetition:3 molecules=50"].map(link),
    );
    let together = estimator.estimate_all(&links, &()).unwrap();
    assert_eq!(
        result(together[1].as_ref().unwrap()),
        result(&estimator.estimate(&links[1]).unwrap())
    );
}

/// Keeps checkpoints as text, and interrupts after some steps of progress.
#[derive(Default)]
struct Store {
    saved: Mutex<Option<String>>,
    steps: AtomicUsize,
    most_steps: AtomicUsize,
}

impl Monitor for Store {
    fn progress(&self, _: usize, _: f64) {
        self.steps.fetch_add(1, Relaxed);
    }

    fn interrupted(&self) -> bool {
        self.steps.load(Relaxed) >= self.most_steps.load(Relaxed)
    }

    fn save(&self, _: usize, checkpoint: &Checkpoint) {
        *self.saved.lock().unwrap() = Some(checkpoint.to_string());
    }

    fn resume(&self, _: usize) -> Option<Checkpoint> {
        self.saved.lock().unwrap().as_ref().map(|text| text.parse().unwrap())
    }
}

impl Store {
    /// The result, unless it was interrupted, and the steps that it took.
    fn run(
        &self,
        estimator: &Estimator,
        link: &Link,
        most_steps: usize,
    ) -> (Option<String>, usize) {
        self.steps.store(0, Relaxed);
        self.most_steps.store(most_steps, Relaxed);
        let found = estimator.estimate_all(std::slice::from_ref(link), self).unwrap().remove(0);
        (
            found.filter(|found| found.stop() != Stop::Interrupted).as_ref().map(result),
            self.steps.load(Relaxed),
        )
    }
}

#[test]
fn an_interrupted_run_ends_as_an_unbroken_one() {
    for (description, method) in &POINTS[..5] {
        let (estimator, link, store) =
            (estimator(*method, 0.04), link(description), Store::default());
        let (unbroken, steps) = Store::default().run(&estimator, &link, usize::MAX);
        let tries = (1..=20).map(|tries| (tries, store.run(&estimator, &link, steps / 4).0));
        let (tries, resumed) = tries.into_iter().find(|(_, found)| found.is_some()).unwrap();
        assert!(tries >= 4, "{description}");
        assert_eq!(resumed, unbroken, "{description}");
    }
}

#[test]
fn a_tighter_precision_computes_only_what_is_new() {
    for (description, method) in [POINTS[0], POINTS[4]] {
        let (link, store) = (link(description), Store::default());
        let fresh =
            |precision| Store::default().run(&estimator(method, precision), &link, usize::MAX);
        let (loose, first_steps) = store.run(&estimator(method, 0.08), &link, usize::MAX);
        let (tight, later_steps) = store.run(&estimator(method, 0.03), &link, usize::MAX);
        assert_eq!((tight, first_steps + later_steps), fresh(0.03), "{description}");
        assert_eq!(
            store.run(&estimator(method, 0.08), &link, usize::MAX).0,
            loose,
            "{description}"
        );
    }
}

#[test]
fn a_checkpoint_of_another_link_is_ignored_and_a_torn_one_refused() {
    let (estimator, other, store) =
        (estimator(Method::Sample, 0.1), link("uncoded molecules=101"), Store::default());
    store.run(&estimator, &link("uncoded molecules=100"), usize::MAX);
    assert_eq!(
        store.run(&estimator, &other, usize::MAX),
        Store::default().run(&estimator, &other, usize::MAX)
    );
    let text = store.saved.lock().unwrap().clone().unwrap();
    assert!((0..text.len()).all(|end| text[..end].parse::<Checkpoint>().is_err()));
}

#[test]
fn an_identity_follows_the_physics() {
    let identity = |description| Estimator::default().identity(&link(description)).unwrap();
    assert_eq!(identity("ckm:4,5 budget=power"), identity("ckm:4,5 molecules=324"));
    let others = [
        "ckm:4,5",
        "ckm:4,5,plain",
        "ckm:4,5 refresh=1",
        "ckm:4,5 threshold=58",
        "ckm:4,5 decoder=best",
        "ckm:4,5 assume_distance=9",
    ];
    assert_eq!(
        others.map(identity).into_iter().collect::<std::collections::HashSet<_>>().len(),
        others.len()
    );
}

/// These values are ours, and only pin the streams. A release that changes them needs a new
/// revision of the algorithms.
#[test]
fn a_seed_gives_the_counts_that_it_gave_before() {
    let table = csv::Reader::from_reader(include_str!("../reference/seeded.csv").as_bytes());
    type Row = (String, String, String, Option<u64>, Option<u64>, f64);
    for row in table.into_deserialize::<Row>() {
        let (description, method, threshold, bit_errors, word_errors, ber) = row.unwrap();
        let estimator = match method.parse().unwrap() {
            Method::Sample => estimator(Method::Sample, 0.05).words(20_000),
            method => estimator(method, 0.3),
        };
        let found = estimator.estimate(&link(&description)).unwrap();
        let tuned = found.threshold().map(ToString::to_string).unwrap_or_default();
        assert_eq!(
            (tuned, found.bit_errors(), found.word_errors()),
            (threshold, bit_errors, word_errors),
            "{description}"
        );
        assert!((found.ber().unwrap() / ber - 1.0).abs() < 1e-8, "{description}: {found:?}");
    }
}
