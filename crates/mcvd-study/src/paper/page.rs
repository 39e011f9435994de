//! Fills `report.html`.

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde_json::{Value, json};

use super::claims::{CLAIMS, NEARLY_IDENTICAL, PRINTED, PRINTED_FACTOR, rates_at_printed};
use super::construction::statements;
use super::evidence::{Evidence, Outcome};
use super::figures::Exhibit;
use super::verdict::Verdict;
use crate::error::{Error, Result};
use crate::measurement::Rate;
use crate::output::number::significant;

/// The first of `evidence` is under the figures' convention.
pub(super) fn render(evidence: &[Evidence], exhibits: &[Exhibit]) -> Result<String> {
    let chosen = &evidence[0];
    let count = |verdict| {
        let verdicts = CLAIMS.iter().map(|claim| claim.check(chosen).verdict);
        verdicts.filter(|&found| found == verdict).count()
    };
    let claims = CLAIMS.iter().map(|claim| {
        let findings: Vec<_> = evidence.iter().map(|each| claim.check(each)).collect();
        json!({ "name": claim.name, "says": claim.says, "findings": findings })
    });
    let figures = exhibits.iter().map(|exhibit| {
        let (name, svg) = (exhibit.part.name(), exhibit.figure.svg());
        json!({ "name": name, "caption": exhibit.caption, "svg": svg })
    });
    let conventions = evidence.iter().map(|each| {
        let rates = rates_at_printed(each).map(rate_with_interval);
        json!({ "name": each.convention.to_string(), "printed": rates })
    });
    let point = &chosen.isi[0].point;
    let (link, channel) = (&point.link, point.link.channel());
    let context = json!({
        "version": mcvd::VERSION,
        "held": count(Verdict::Holds),
        "refuted": count(Verdict::DoesNotHold),
        "open": count(Verdict::NotResolved),
        "claims": claims.collect::<Vec<_>>(),
        "conventions": conventions.collect::<Vec<_>>(),
        "figures": figures.collect::<Vec<_>>(),
        "statements": statements()?,
        "printed": PRINTED.map(|(_, rate)| format!("{rate:e}")),
        "printed_factor": PRINTED_FACTOR,
        "nearly_identical": percent(NEARLY_IDENTICAL),
        "coverage": coverage(evidence, point.options.precision),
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
    });
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    // The name's ending turns escaping on.
    environment
        .render_named_str("report.html", include_str!("report.html"), Serde(&context))
        .map_err(|why| Error::Render(format!("the report: {why}")))
}

fn rate_with_interval(rate: Option<Rate>) -> Value {
    match rate {
        Some(rate) => json!({ "value": rate.to_string(), "interval": rate.interval() }),
        None => json!({ "value": "not measured", "interval": null }),
    }
}

fn percent(share: f64) -> String {
    significant(100.0 * share, 3) + "%"
}

/// How many points there are, and which fall short of `precision`.
fn coverage(evidence: &[Evidence], precision: f64) -> Value {
    let outcomes = || evidence.iter().flat_map(|each| &each.outcomes);
    let rows = || outcomes().filter_map(|outcome| outcome.row.as_ref());
    let loose = outcomes().filter(|outcome| !outcome.is_within(precision));
    let loose = loose.filter_map(|Outcome { row, point, .. }| {
        let row = row.as_ref()?;
        let why = row.measurement.warning.as_ref().unwrap_or(&row.measurement.stop);
        let ber = rate_with_interval(Some(row.measurement.ber));
        Some(json!({ "point": point.to_string(), "ber": ber, "why": why }))
    });
    json!({
        "precision": percent(precision),
        "planned": outcomes().count(),
        "missing": outcomes().count() - rows().count(),
        "loose": loose.collect::<Vec<_>>(),
    })
}
