//! The rankings as LaTeX tables, which need no package.

use super::comparison::{Comparison, RankedCurve};
use crate::measurement::Rate;
use crate::output::latex::{escaped, number};
use crate::output::number::{rate, rate_above, rate_below};
use crate::remarks::Remark;

pub(super) fn tables(comparisons: &[Comparison], remarks: &[Remark]) -> String {
    let remarks = remarks.iter().map(|remark| match remark {
        Remark::Note(text) => comment(&format!("Note: {text}")),
        Remark::Warning(text) => comment(&format!("Warning: {text}")),
    });
    remarks.collect::<String>() + &comparisons.iter().map(table).collect::<Vec<_>>().join("\n")
}

fn comment(text: &str) -> String {
    format!("% {}\n", text.replace(char::is_control, " "))
}

fn table(comparison: &Comparison) -> String {
    let mut titles = ["Rank", "Code", "$(n, k)$", "BER", "Interval"].map(str::to_owned).to_vec();
    let targets = comparison.target_bers.iter();
    titles.extend(targets.map(|target| format!("$M$ for ${}$", number(&format!("{target:e}")))));
    if comparison.has_limits() {
        let targets = comparison.target_bers.iter().map(|target| number(&format!("{target:e}")));
        titles.push("Limit".to_owned());
        titles.extend(targets.map(|target| format!("Over the limit at ${target}$")));
    }
    let row = |entrant: &RankedCurve| {
        let distances = entrant.distances().into_iter().filter(|_| comparison.has_limits());
        cells(entrant).into_iter().chain(distances).collect()
    };
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let mut comments = vec![
        format!("Ranked at {}.", comparison.heading()),
        "A range of ranks is an order that the intervals do not settle.".to_owned(),
    ];
    comments.extend(comparison.warning.iter().map(|warning| format!("Warning: {warning}.")));
    format!(
        "{}{{\\renewcommand{{\\arraystretch}}{{1.2}}%\n\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}}}\n",
        comments.iter().map(|text| comment(text)).collect::<String>(),
        "l".repeat(titles.len()),
        line(titles),
        comparison.entrants.iter().map(row).map(line).collect::<String>()
    )
}

fn cells(entrant: &RankedCurve) -> Vec<String> {
    let [ber, interval] = match entrant.standing.map(|standing| standing.ber) {
        Some(Rate { value: Some(value), low, high }) => [
            format!("${}$", number(&rate(value))),
            format!("${}$ to ${}$", number(&rate_below(low)), number(&rate_above(high))),
        ],
        Some(bound) => [format!("$<{}$", number(&rate_above(bound.high))), String::new()],
        None => ["not measured".to_owned(), String::new()],
    };
    let is_doubtful = entrant.standing.is_some_and(|standing| standing.has_warning);
    let rank = entrant.standing.map(|standing| standing.rank.to_string());
    let mut cells = vec![
        escaped(&rank.unwrap_or_default()),
        escaped(&entrant.label),
        format!("$({}, {})$", entrant.length, entrant.message_bits),
        if is_doubtful { ber + " (in doubt)" } else { ber },
        interval,
    ];
    cells.extend(entrant.crossings.iter().map(|crossing| format!("{crossing:#}")));
    cells
}
