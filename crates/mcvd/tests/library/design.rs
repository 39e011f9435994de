//! The search for codes.

use std::sync::atomic::{AtomicBool, Ordering};

use mcvd::{
    Budget, Channel, Code, Counts, Decoder, Design, Designer, Estimate, Estimator, Link,
    LinkBuilder, Method, Monitor, Receiver, Stop, Threshold,
};

fn builder(code: &Code, molecules: u64) -> LinkBuilder {
    let channel = Channel::default().with_memory(12);
    Link::builder(code.clone()).channel(channel).molecules(molecules).counts(Counts::Gaussian)
}

fn uncoded() -> Code {
    "uncoded".parse().unwrap()
}

fn link(molecules: u64) -> Link {
    builder(&uncoded(), molecules).build().unwrap()
}

fn designed(designer: Designer, links: &[Link]) -> Design {
    designer.design(links, &()).unwrap().unwrap()
}

fn exact(link: LinkBuilder) -> Estimate {
    Estimator::default().method(Method::Exact).estimate(&link.build().unwrap()).unwrap()
}

fn words(code: &Code) -> Vec<Vec<u8>> {
    code.words().unwrap().collect()
}

fn bits(value: usize, length: usize) -> Vec<u8> {
    (0..length).rev().map(|place| (value >> place & 1) as u8).collect()
}

#[test]
fn finds_the_best_of_all_small_codebooks() {
    for budget in [Budget::Peak, Budget::Energy] {
        let link = |code: &Code| builder(code, 90).budget(budget).decoder(Decoder::Best);
        let pairs = (0..16).flat_map(|second| (0..second).map(move |first| [first, second]));
        let codes =
            pairs.map(|pair| Code::from_words("pair", &pair.map(|at| bits(at, 4))).unwrap());
        let least = codes.map(|code| exact(link(&code)).ber_high()).fold(1.0, f64::min);
        let design = designed(Designer::new(4, 1), &[link(&uncoded()).build().unwrap()]);
        assert_eq!(design.stop(), Stop::Settled);
        assert!(design.estimate().ber_low() <= least, "{budget}: {least} {design:?}");
    }
}

#[test]
fn the_sampler_counts_the_errors_that_a_design_reports() {
    for counts in [Counts::Binomial, Counts::Poisson, Counts::Gaussian, Counts::Multinomial] {
        let link = builder(&uncoded(), 60).counts(counts).noise_variance(3.0).build().unwrap();
        let design = designed(Designer::new(7, 3).steps(20_000), &[link]);
        let reported = design.estimate();
        assert_eq!(reported.method() == Method::Exact, counts != Counts::Multinomial);
        let sampler = Estimator::default().method(Method::Sample).precision(0.02).seed(5);
        let counted = sampler.estimate(design.link()).unwrap();
        // A whole interval is four standard errors.
        let width = |estimate: &Estimate| estimate.ber_high() - estimate.ber_low();
        let apart = (reported.ber().unwrap() - counted.ber().unwrap()).abs();
        assert!(apart < width(reported).hypot(width(&counted)), "{reported:?} {counted:?}");
    }
}

#[test]
fn beats_the_rivals_even_with_their_best_decoders() {
    let design = designed(Designer::new(8, 3).steps(50_000), &[link(200)]);
    let rivals: Vec<_> = design.rivals().collect();
    let names: Vec<_> =
        rivals.iter().map(|(link, _)| (link.code().to_string(), link.decoder())).collect();
    assert_eq!(
        names[..2],
        [("ckm:3,4".into(), Decoder::Native), ("ckm:3,4".into(), Decoder::Best)]
    );
    assert!(names[2].0.starts_with("rlim:") && names.len() == 4, "{names:?}");
    for (link, estimate) in rivals {
        assert!(design.estimate().ber_high() < estimate.ber_low());
        let alone = builder(link.code(), 200).decoder(link.decoder()).build().unwrap();
        let alone = Estimator::default().estimate(&alone).unwrap();
        // Two searches for a threshold end a little apart.
        assert!(alone.ber_low() < 1.01 * estimate.ber_high(), "{alone:?} {estimate:?}");
        assert!(estimate.ber_low() < 1.01 * alone.ber_high(), "{alone:?} {estimate:?}");
    }
}

#[test]
fn the_code_and_its_decoder_keep_every_constraint() {
    // The last two leave room for little but a perfect code and a constant-weight one.
    for (length, message_bits, distance, weight, systematic) in [
        (9, 3, 3, 4, true),
        (8, 3, 2, 2, false),
        (11, 2, 5, 6, false),
        (7, 4, 3, 7, true),
        (7, 3, 3, 3, false),
    ] {
        let designer = Designer::new(length, message_bits).min_distance(distance).steps(10_000);
        let design = designed(designer.max_weight(weight).systematic(systematic), &[link(150)]);
        let code = design.code();
        assert!(code.distance() >= distance);
        for (value, word) in words(code).iter().enumerate() {
            let message = bits(value, message_bits);
            assert!(word.iter().filter(|&&bit| bit == 1).count() <= weight);
            assert!(!systematic || word.starts_with(&message));
            for flips in
                (0..1usize << length).filter(|flips| 2 * (flips.count_ones() as usize) < distance)
            {
                let received: Vec<_> =
                    word.iter().zip(bits(flips, length)).map(|(a, b)| a ^ b).collect();
                assert_eq!(code.decode(&received).unwrap(), message);
            }
        }
    }
}

#[test]
fn a_bound_in_steps_repeats_on_any_number_of_threads() {
    let outcome = |threads, seed| {
        let design =
            designed(Designer::new(9, 4).steps(9_000).threads(threads).seed(seed), &[link(150)]);
        assert_eq!((design.steps(), design.stop()), (9_000, Stop::Steps));
        (words(design.code()), design.threshold().clone(), design.estimate().ber())
    };
    assert_eq!(outcome(1, 3), outcome(3, 3));
    assert_ne!(outcome(1, 3).0, outcome(1, 4).0);
}

#[test]
fn a_range_means_its_worst_link_under_one_receiver() {
    let settings = [(120, 0.0), (160, 0.0), (200, 0.0), (120, 20.0), (160, 20.0), (200, 20.0)];
    let links = settings.map(|(molecules, noise)| {
        builder(&uncoded(), molecules).noise_variance(noise).build().unwrap()
    });
    let worst = |design: &Design| {
        let estimates = settings.map(|(molecules, noise)| {
            exact(
                builder(design.code(), molecules)
                    .noise_variance(noise)
                    .threshold(design.threshold().clone()),
            )
        });
        estimates.iter().map(|estimate| estimate.ber().unwrap()).fold(0.0, f64::max)
    };
    let designer = Designer::new(7, 2).steps(30_000);
    let (robust, narrow) = (designed(designer.clone(), &links), designed(designer, &links[1..2]));
    assert_eq!(robust.estimate().ber(), Some(worst(&robust)));
    assert!(worst(&robust) < worst(&narrow));
}

#[test]
fn permuting_finds_the_best_of_all_orders() {
    let code: Code = "ckm:2,3,plain".parse().unwrap();
    let reordered = |order: &[usize]| -> Vec<Vec<u8>> {
        words(&code).iter().map(|word| order.iter().map(|&from| word[from]).collect()).collect()
    };
    let link =
        |code: &Code| builder(code, 150).threshold(Threshold::Fixed(32.0)).decoder(Decoder::Best);
    let design = designed(Designer::permuting(code.clone()), &[link(&code).build().unwrap()]);
    assert_eq!(words(design.code()), reordered(design.order().unwrap()));
    assert_eq!(design.threshold(), &Threshold::Fixed(32.0));

    let tuples = (0..6usize.pow(6))
        .map(|value| (0..6).map(|at| value / 6usize.pow(at) % 6).collect::<Vec<_>>());
    let orders = tuples.filter(|order| (0..6).all(|position| order.contains(&position)));
    let codes = orders.map(|order| Code::from_words("order", &reordered(&order)).unwrap());
    let least = codes.map(|code| exact(link(&code)).ber_high()).fold(1.0, f64::min);
    assert!(design.estimate().ber_low() <= least);
}

#[test]
fn a_permuted_code_can_keep_its_decoder() {
    let code: Code = "ckm:3,4,plain".parse().unwrap();
    let designer = Designer::permuting(code.clone()).decoder(Decoder::Native).steps(3_000);
    let design = designed(designer, &[link(150)]);
    for received in (0..256).map(|value| bits(value, 8)) {
        let sent: Vec<_> = design.order().unwrap().iter().map(|&from| received[from]).collect();
        assert_eq!(design.code().decode(&sent).unwrap(), code.decode(&received).unwrap());
    }
}

#[test]
fn thresholds_for_each_slot_do_better_than_one() {
    let per_slot = builder(&uncoded(), 150).receiver(Receiver::PerSlot).build().unwrap();
    let [one, each] =
        [link(150), per_slot].map(|link| designed(Designer::new(6, 3).steps(60_000), &[link]));
    assert!(each.estimate().ber_high() < one.estimate().ber_low());
}

#[test]
fn an_interrupt_gives_the_best_so_far() {
    struct Impatient(AtomicBool);
    impl Monitor for Impatient {
        fn progress(&self, _: usize, _: f64) {
            self.0.store(true, Ordering::Relaxed);
        }
        fn interrupted(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }
    for at_once in [true, false] {
        let designer = Designer::new(10, 4).min_distance(3).steps(u64::MAX);
        let design = designer.design(&[link(275)], &Impatient(at_once.into())).unwrap().unwrap();
        assert_eq!(design.stop(), Stop::Interrupted);
        assert!(design.code().distance() >= 3 && design.estimate().ber_high() < 1e-3);
    }
}

#[test]
fn what_cannot_be_designed_is_refused_by_its_cause() {
    let permuting = |spec: &str| Designer::permuting(spec.parse().unwrap());
    for (designer, cause) in [
        (Designer::new(17, 4), "limit of 16"),
        (Designer::new(12, 9), "limit of 8"),
        (Designer::new(3, 4), "do not fit"),
        (Designer::new(6, 4).min_distance(3), "Hamming bound"),
        (Designer::new(7, 2).min_distance(5), "Plotkin bound"),
        (Designer::new(10, 4).max_weight(1), "only 11"),
        (Designer::new(10, 4).max_weight(3).systematic(true), "opens with 4 ones"),
        (Designer::new(7, 3).min_distance(3).max_weight(2), "found no code"),
        (Designer::new(6, 2).steps(0), "steps is 0"),
        (Designer::new(6, 2).decoder(Decoder::Native), "only a permuted one"),
        (permuting("isi-free:4,2,1"), "has state"),
        (permuting("ckm:3,4").min_distance(4), "has distance 3"),
    ] {
        let message = designer.design(&[link(100)], &()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let adaptive = builder(&uncoded(), 100).receiver(Receiver::Adaptive).build().unwrap();
    let message = Designer::new(6, 2).design(&[adaptive], &()).unwrap_err().to_string();
    assert!(message.contains("fixed thresholds"), "{message}");
}

fn late_link(code: &Code, molecules: u64) -> LinkBuilder {
    let channel = Channel::from_taps(vec![0.1, 0.25, 0.12, 0.05, 0.02]).unwrap();
    Link::builder(code.clone()).channel(channel).molecules(molecules)
}

#[test]
fn the_threshold_search_finds_the_valley_of_a_designed_decoder() {
    for (molecules, counts) in
        [(3000, Counts::Binomial), (2000, Counts::Poisson), (2000, Counts::Multinomial)]
    {
        let link = |code: &Code| late_link(code, molecules).counts(counts).build().unwrap();
        let design =
            designed(Designer::new(6, 3).steps(20_000).precision(0.2), &[link(&uncoded())]);
        let reported = design.estimate().ber().expect("a rate, however small");
        let tuned = Estimator::default().precision(0.2).estimate(&link(design.code())).unwrap();
        assert!(tuned.ber_low() < 2.0 * reported, "{counts}: {tuned:?} against {reported}");
    }
}

#[test]
fn a_sampled_rate_is_the_worst_of_the_quiet_corners_too() {
    // Noise lifts some counts over a threshold that is too high.
    let link = |noise| {
        let link = builder(&uncoded(), 40).counts(Counts::Multinomial).noise_variance(noise);
        link.threshold(Threshold::Fixed(25.0)).build().unwrap()
    };
    let design = designed(Designer::new(1, 1).steps(100).precision(0.01), &[0.0, 60.0].map(link));
    assert_eq!(design.link().noise_variance(), 0.0);
}

#[test]
fn a_range_that_is_cut_short_says_how_much_of_it_was_checked() {
    struct Interrupted;
    impl Monitor for Interrupted {
        fn interrupted(&self) -> bool {
            true
        }
    }
    let links: Vec<_> = (100..1100).map(link).collect();
    let design = Designer::new(6, 2).design(&links, &Interrupted).unwrap().unwrap();
    let warning = design.estimate().warning().unwrap();
    assert!(warning.contains("only 2 of the 1000 links"), "{warning}");
}
