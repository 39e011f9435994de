//! One point: its receiver is made ready, then a method is chosen and run.

use std::sync::Arc;

use super::control::Control;
use super::outcome::{Estimate, Method};
use super::sample::{Goal, Sampler};
use crate::error::{Result, require};
use crate::link::Link;
use crate::link::system::System;
use crate::receiver::search::Search;
use crate::receiver::{Detector, Receiver, Threshold};

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub method: Method,
    pub precision: f64,
    pub words: Option<u64>,
    pub seed: u64,
}

pub(super) fn check(link: &Link, request: &Request) -> Result<()> {
    require!(
        matches!(request.method, Method::Auto | Method::Sample),
        "{} has only the sample method",
        link.code()
    );
    Ok(())
}

pub(super) fn estimate(
    link: &Link,
    request: &Request,
    control: &Control,
) -> Result<Option<Estimate>> {
    let (system, assumed) = (System::actual(link)?, System::assumed(link)?);
    let decoder = link.code().word_decoder(link.decoder())?.tabulated();
    let middle = if link.receiver() == Receiver::Adaptive {
        0.5
    } else {
        (0.47 * assumed.arrivals.largest_mean()).round()
    };
    let threshold = if *link.threshold() == Threshold::Auto {
        Threshold::Fixed(middle)
    } else {
        link.threshold().clone()
    };
    let levels = threshold.levels().to_vec();
    let detector = match link.receiver() {
        Receiver::Adaptive => Detector::Adaptive { fraction: levels[0], decoder },
        Receiver::Threshold | Receiver::PerSlot => Detector::Threshold { levels, decoder },
        receiver => Detector::Likelihood(Arc::new(Search::new(
            link.code(),
            system.layout,
            &assumed.arrivals,
            system.words_in_reach(),
            receiver == Receiver::Sequence,
        ))),
    };
    let goal = request
        .words
        .map_or(Goal::Precision { precision: request.precision, work: f64::INFINITY }, Goal::Words);
    let estimate = Sampler::new(&system, &detector).run(goal, system.key(request.seed), control);
    let threshold = Some(threshold).filter(|_| !matches!(detector, Detector::Likelihood(_)));
    Ok(Some(Estimate { seconds: control.seconds(), threshold, ..estimate }))
}
