//! What the paper's page says, beyond what every report does.

use serde_json::{Value, json};

use super::claims::{CLAIMS, NEARLY_IDENTICAL, PRINTED, PRINTED_FACTOR, rates_at_printed};
use super::construction::statements;
use super::evidence::{Evidence, Isi};
use super::verdict::Verdict;
use crate::error::Result;
use crate::output::number::percent;
use crate::report::shown_rate;

/// The first of `evidence` is under the figures' convention.
pub(super) fn context(evidence: &[Evidence]) -> Result<Value> {
    let chosen = &evidence[0];
    let count = |verdict| {
        let verdicts = CLAIMS.iter().map(|claim| claim.as_a_whole(chosen).verdict);
        verdicts.filter(|&found| found == verdict).count()
    };
    let claims = CLAIMS.iter().map(|claim| {
        let cases = claim.cases().into_iter().map(|case| {
            let findings: Vec<_> = evidence.iter().map(|each| case.check(each)).collect();
            let is_whole = case.rival.is_none() || claim.sides().1.len() == 1;
            json!({ "name": case.name(chosen), "is_whole": is_whole, "findings": findings })
        });
        let [stream, word] = Isi::BOTH.map(|isi| claim.by_measure(chosen, isi));
        json!({
            "name": claim.name,
            "says": claim.says,
            "is_checked": claim.has_checked_subject(),
            "cases": cases.collect::<Value>(),
            "verdict": claim.as_a_whole(chosen).verdict,
            "among_checked": claim.among_checked(chosen),
            "by_stream": stream,
            "by_word": word,
        })
    });
    let conventions = evidence.iter().map(|each| {
        let rates = rates_at_printed(each).map(shown_rate);
        let held = CLAIMS.iter().filter(|claim| claim.as_a_whole(each).verdict == Verdict::Holds);
        json!({ "name": each.convention.to_string(), "printed": rates, "held": held.count() })
    });
    let point = &chosen.isi[0].point;
    let (link, channel) = (&point.link, point.link.channel());
    Ok(json!({
        "held": count(Verdict::Holds),
        "refuted": count(Verdict::DoesNotHold),
        "open": count(Verdict::NotResolved),
        "claims": claims.collect::<Vec<_>>(),
        "conventions": conventions.collect::<Vec<_>>(),
        "statements": statements()?,
        "printed": PRINTED.map(|(_, rate)| format!("{rate:e}")),
        "printed_factor": PRINTED_FACTOR,
        "nearly_identical": percent(NEARLY_IDENTICAL),
        "diffusion": channel.diffusion().to_string(),
        "radius": channel.radius().to_string(),
        "distance": channel.distance().to_string(),
        "memory": channel.memory(),
        "counts": link.counts().name(),
        "budget": link.budget().name(),
        "refresh": link.refresh(),
        "receiver": link.receiver().name(),
        "decoder": link.decoder().name(),
        "threshold": link.threshold().to_string(),
        "assume_distance": link.assume_distance(),
        "seed": point.options.seed,
    }))
}
