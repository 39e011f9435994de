//! Fills the page of a report.

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};
use serde_json::{Value, json};

use super::comparison::{Comparison, RankedCurve};
use super::rank::Standing;
use crate::error::{Error, Result};
use crate::measurement::Rate;
use crate::output::number::in_full;
use crate::remarks::Remark;

/// Past this, the tables of each curve at each value are left out. Nobody could read them.
const MOST_MATRIX_CELLS: usize = 20_000;

pub(super) fn render(template: &str, context: &Value) -> Result<String> {
    let failed = |why| Error::Render(format!("the report: {why}"));
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    // The ending of a template's name turns escaping on.
    environment.add_template("layout.html", include_str!("layout.html")).map_err(failed)?;
    environment.add_template("parts.html", include_str!("parts.html")).map_err(failed)?;
    let page = environment.render_named_str("report.html", template, Serde(context));
    Ok(with_contents(&page.map_err(failed)?))
}

/// Lists the page's sections in its `nav`. Users' text is escaped, so it can open none.
fn with_contents(page: &str) -> String {
    let links = page.split("<h2 id=\"").skip(1).filter_map(|section| {
        let (id, title) = section.split_once("</h2>")?.0.split_once("\">")?;
        Some(format!("<li><a href=\"#{id}\">{title}</a></li>\n"))
    });
    page.replacen("</nav>", &format!("<ol>\n{}</ol></nav>", links.collect::<String>()), 1)
}

/// A rate as the macro `rate` takes it.
pub(crate) fn shown_rate(rate: Option<Rate>) -> Value {
    match rate {
        Some(rate) => json!({ "value": rate.to_string(), "interval": rate.interval() }),
        None => json!({ "value": "not measured", "interval": null }),
    }
}

pub(super) fn remark(remark: &Remark) -> Value {
    match remark {
        Remark::Note(text) => json!({ "kind": "Note", "text": text }),
        Remark::Warning(text) => json!({ "kind": "Warning", "text": text }),
    }
}

pub(super) fn comparisons(all: &[Comparison]) -> Value {
    let cells = all.iter().map(|each| each.entrants.len().saturating_mul(each.values.len()));
    let has_room = cells.fold(0, usize::saturating_add) <= MOST_MATRIX_CELLS;
    all.iter().map(|each| comparison(each, has_room)).collect()
}

fn comparison(comparison: &Comparison, has_room: bool) -> Value {
    let targets = comparison.target_bers.iter().map(|target| format!("{target:e}"));
    let entrants = &comparison.entrants;
    let values = if has_room { &comparison.values[..] } else { &[] };
    json!({
        "heading": comparison.heading(),
        "axis": comparison.axis.name().replace('_', " "),
        "values": values.iter().copied().map(in_full).collect::<Vec<_>>(),
        "is_cut": values.len() < comparison.values.len(),
        "targets": targets.collect::<Vec<_>>(),
        "has_limits": comparison.has_limits(),
        "has_ties": entrants.iter().any(|entrant| !entrant.not_told_from.is_empty()),
        "entrants": entrants.iter().map(|each| entrant(each, values.len())).collect::<Value>(),
        "warning": comparison.warning,
    })
}

fn entrant(entrant: &RankedCurve, values: usize) -> Value {
    json!({
        "label": entrant.label,
        "size": format!("{}, {}", entrant.length, entrant.message_bits),
        "costs": entrant.costs(),
        "standing": standing(entrant.standing.as_ref()),
        "not_told_from": entrant.not_told_from.join("; "),
        "standings": (0..values).map(|at| standing(entrant.standings.get(&at))).collect::<Value>(),
        "distances": entrant.distances(),
        "needs": entrant.crossings.iter().map(ToString::to_string).collect::<Vec<_>>(),
    })
}

fn standing(standing: Option<&Standing>) -> Value {
    json!({
        "ber": shown_rate(standing.map(|standing| standing.ber)),
        "rank": standing.map(|standing| standing.rank.to_string()),
        "is_open": standing.is_some_and(|standing| !standing.rank.is_settled()),
        "has_warning": standing.is_some_and(|standing| standing.has_warning),
    })
}
