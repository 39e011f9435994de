//! The search for codes that `feedback` and `sequence` receive.

use mcvd::{
    Budget, Channel, Code, Design, Designer, Estimator, Link, Method, Monitor, Receiver, Stop,
};

use crate::setup::{code, link};

fn designed(designer: Designer, links: &[Link]) -> Design {
    designer.precision(0.2).max_seconds(600.0).design(links, &()).unwrap().unwrap()
}

fn words(design: &Design) -> Vec<Vec<u8>> {
    design.code().words().unwrap().collect()
}

#[test]
fn no_pair_of_words_does_clearly_better() {
    for (receiver, budget) in
        [(Receiver::Feedback, Budget::Peak), (Receiver::Sequence, Budget::Energy)]
    {
        let link = |code: Code| {
            let link = Link::builder(code).channel(Channel::default().with_memory(6)).molecules(12);
            link.receiver(receiver).budget(budget).build().unwrap()
        };
        let design = designed(Designer::new(4, 1).steps(1_000_000), &[link(code("uncoded"))]);
        let sampled = |words: &[Vec<u8>]| {
            let link = link(Code::from_words("pair", words).unwrap());
            Estimator::default().words(10_000).threads(1).estimate(&link).unwrap()
        };
        let bits = |word: usize| (0..4).map(|place| (word >> place & 1) as u8).collect();
        let pairs = (0..16).flat_map(|second| (0..second).map(move |first| [first, second]));
        let least = pairs.map(|pair| sampled(&pair.map(bits)).ber_high()).fold(1.0, f64::min);
        assert!(sampled(&words(&design)).ber_low() < least, "{receiver}: {least} {design:?}");
    }
}

#[test]
fn a_design_beats_its_rivals_on_unlike_links() {
    for settings in [
        "receiver=sequence molecules=45 budget=energy-time tail=steady",
        "receiver=feedback molecules=50 counts=gaussian noise_variance=10",
        "receiver=sequence molecules=6 counts=poisson refresh=1 background=1 budget=power",
        "receiver=feedback molecules=14 counts=multinomial drift=30 slot=0.15",
        "receiver=feedback molecules=150 channel=passive budget=energy",
    ] {
        let link = link(&format!("uncoded memory=10 {settings}"));
        let design = designed(Designer::new(11, 5).steps(400_000), &[link]);
        let own = design.estimate();
        assert!(own.method() != Method::Exact && design.rivals().count() > 0);
        for (link, rival) in design.rivals() {
            assert!(own.ber_high() < rival.ber_low(), "{settings}: {} {own:?}", link.code());
        }
    }
}

#[test]
fn a_seed_repeats_on_any_threads_and_the_constraints_hold() {
    let links =
        [10, 14].map(|it| link(&format!("uncoded receiver=feedback memory=5 molecules={it}")));
    for (length, bits, distance, weight, systematic) in
        [(20, 6, 4, 6, false), (18, 5, 3, 8, true), (16, 11, 4, 16, true), (7, 4, 3, 7, false)]
    {
        let designer = Designer::new(length, bits).steps(100_000).systematic(systematic);
        let designer = designer.min_distance(distance).max_weight(weight);
        let design = designed(designer.clone().threads(1), &links);
        assert_eq!((design.link().molecules(), design.stop()), (10, Stop::Steps));
        assert!(design.code().distance() >= distance);
        for (message, word) in words(&design).iter().enumerate() {
            let opening = word[..bits].iter().fold(0, |value, &bit| 2 * value + usize::from(bit));
            assert!(!systematic || opening == message);
            assert!(word.iter().filter(|&&bit| bit == 1).count() <= weight);
        }
        if bits < 11 {
            assert_eq!(words(&designed(designer.threads(3), &links)), words(&design));
        }
    }
}

#[test]
fn a_design_stays_light_enough_to_get_a_molecule() {
    let links = [link("uncoded receiver=feedback memory=5 molecules=1 budget=energy")];
    assert!(designed(Designer::new(24, 2).steps(100_000), &links).link().molecules_sent() >= 1);
}

#[test]
fn an_interrupt_still_gives_a_code_and_its_rate() {
    struct Impatient;
    impl Monitor for Impatient {
        fn interrupted(&self) -> bool {
            true
        }
    }
    let links = [link("uncoded receiver=sequence memory=5 molecules=15")];
    let design = Designer::new(18, 6).min_distance(3).design(&links, &Impatient).unwrap().unwrap();
    assert_eq!((design.stop(), design.steps()), (Stop::Interrupted, 0));
    assert!(design.code().distance() >= 3 && design.estimate().ber_high() < 0.5);
}
