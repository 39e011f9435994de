//! A design's outcome in words.

use mcvd::{Decoder, Design, Estimate, Link, Method, Receiver, Stop};

use super::request::DesignRequest;
use crate::output::Cell;
use crate::output::number::{rate, significant};
use crate::results::Row;

/// For a permuted code: the old position of each new one, from 1.
pub(super) fn order(design: &Design) -> Option<Vec<f64>> {
    design.order().map(|order| order.iter().map(|&from| from as f64 + 1.0).collect())
}

pub(super) fn has_decoder(link: &Link) -> bool {
    !matches!(link.receiver(), Receiver::Feedback | Receiver::Sequence)
}

/// The first row is the design's.
pub(super) fn lines(
    design: &Design,
    rows: &[Row],
    links: usize,
    request: &DesignRequest,
) -> Vec<String> {
    let ending = match design.stop() {
        Stop::Settled => "until independent runs agreed",
        Stop::Steps if request.steps.is_some() => "as asked",
        Stop::Steps => "as planned for its time limit",
        Stop::Interrupted => "until it was interrupted",
        _ => "until time ran out",
    };
    let mut lines = vec![format!("The search took {} steps, {ending}.", design.steps())];
    if links > 1 && !has_decoder(design.link()) {
        lines.push(format!(
            "Each row is the worst of the corners of {links} links, with a receiver that knows each."
        ));
    } else if links > 1 {
        lines.push(format!(
            "Each row is the worst of {links} links, with one threshold and one decoder for all."
        ));
        if design.rivals().map(|(_, rate)| rate).chain([design.estimate()]).any(is_sampled) {
            lines.push("A rate that is not exact is the worst of the range's corners.".to_owned());
        }
    }
    if !has_decoder(design.link()) {
        let receiver = design.link().receiver();
        lines.push(format!(
            "The code has no decoder of its own; use it with --receiver {receiver}."
        ));
    }
    if let Some(order) = order(design) {
        lines.push(format!(
            "Positions are sent in the order {}.",
            Cell::Numbers(order).for_reading()
        ));
    }
    for rivals in rows[1..].chunk_by(|first, second| first.point.label == second.point.label) {
        let comparisons: Vec<_> = rivals.iter().map(|rival| comparison(rival, &rows[0])).collect();
        let role = role(&rivals[0], design.order().is_some());
        lines.push(format!(
            "{}{role} makes {}.",
            rivals[0].point.label,
            comparisons.join(", and ")
        ));
    }
    let is_beaten = |rival: &Row| rows[0].measurement.ber.is_below(&rival.measurement.ber);
    if !rows[1..].iter().all(is_beaten) {
        let is_cut = matches!(design.stop(), Stop::MaxSeconds | Stop::Steps);
        lines.extend(
            request.has_constraints().then(|| "The rivals are not held to the constraints.".into()),
        );
        lines.extend(is_cut.then(|| "A longer search may find a better code.".into()));
    }
    let is_whole = design.stop() != Stop::Interrupted
        && !design.estimate().warning().is_some_and(|warning| warning.contains("every rival"));
    if is_whole && design.rivals().all(|(link, _)| link.code().has_state()) {
        lines.push("No built-in block code has this size.".to_owned());
    }
    lines
}

fn is_sampled(estimate: &Estimate) -> bool {
    estimate.method() != Method::Exact
}

fn role(rival: &Row, is_permuted: bool) -> &'static str {
    let code = rival.point.link.code();
    match (code.largest_parity_weight(), is_permuted) {
        (Some(_), false) => " (the paper's code)",
        (Some(_), true) if code.to_string().ends_with("plain") => " (no swap)",
        (Some(_), true) => " (the paper's swap)",
        (None, _) if code.has_state() => " (of the same rate)",
        (None, _) => "",
    }
}

fn comparison(rival: &Row, own: &Row) -> String {
    let (theirs, ours) = (rival.measurement.ber, own.measurement.ber);
    let is_apart = ours.is_below(&theirs) || theirs.is_below(&ours);
    let errors = match theirs.value.zip(ours.value).filter(|(_, ours)| *ours > 0.0) {
        Some((theirs, ours)) if is_apart => {
            format!("{} times the errors", factor(theirs / ours))
        }
        None if ours.is_below(&theirs) => "more errors".to_owned(),
        None if is_apart => "fewer errors".to_owned(),
        _ => "no clear difference".to_owned(),
    };
    if !has_decoder(&rival.point.link) {
        return errors;
    }
    let decoder = match rival.point.link.decoder() {
        Decoder::Native => "its own".to_owned(),
        other => format!("the {other}"),
    };
    format!("{errors} with {decoder} decoder")
}

fn factor(ratio: f64) -> String {
    if ratio < 1e4 { significant(ratio, 3) } else { rate(ratio) }
}
