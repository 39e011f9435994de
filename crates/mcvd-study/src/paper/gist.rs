//! The verdicts as tables.

use super::claims::{CLAIMS, Claim};
use super::codes::is_checked;
use super::evidence::{Evidence, Isi};
use super::findings::{Case, MARK};
use super::plan::{Convention, Detection};
use super::verdict::Verdict;
use crate::output::{Cell, Record, Table};
use crate::report::TerminalTables;

/// The first of `evidence` is under the figures' convention.
pub(super) fn verdicts(evidence: &[Evidence]) -> TerminalTables {
    // Scripts find a row by claim, budget and refresh, so the other receivers are columns.
    let as_asked = evidence.iter().filter(|each| each.convention.detection == Detection::AsAsked);
    let rows = as_asked.flat_map(|each| CLAIMS.iter().map(|claim| in_full(claim, each, evidence)));
    TerminalTables { for_reading: for_reading(evidence), in_full: rows.collect() }
}

fn cell(verdict: Option<Verdict>) -> Cell {
    verdict.map_or(Cell::Empty, |verdict| Cell::text(verdict.name()))
}

/// What was measured under the same budget and refresh as `own`, with each other receiver.
fn other_receivers<'a>(own: &Evidence, all: &'a [Evidence<'a>]) -> [Option<&'a Evidence<'a>>; 2] {
    Detection::OTHERS.map(|detection| {
        all.iter().find(|each| each.convention == Convention { detection, ..own.convention })
    })
}

fn for_reading(evidence: &[Evidence]) -> Table {
    let chosen = &evidence[0];
    let [one_threshold, adaptive] = other_receivers(chosen, evidence);
    let verdicts = |case: &Case| {
        [Some(chosen), one_threshold, adaptive].map(|each| Some(case.check(each?).verdict))
    };
    let mut records = Vec::new();
    for claim in &CLAIMS {
        let mark = if claim.has_checked_subject() { "" } else { MARK };
        let mut name = format!("{}{mark}", claim.name);
        for cases in claim.cases().chunk_by(|one, next| one.isi == next.isi) {
            // What holds against all holds against each.
            let holds = verdicts(&cases[0]) == [Some(Verdict::Holds); 3];
            for case in if holds { &cases[..1] } else { cases } {
                let [verdict, one_threshold, adaptive] = verdicts(case).map(cell);
                records.push(Record(vec![
                    ("claim", Cell::Text(std::mem::take(&mut name))),
                    ("against", Cell::Text(case.name(chosen))),
                    ("verdict", verdict),
                    ("one_threshold", one_threshold),
                    ("adaptive", adaptive),
                ]));
            }
        }
    }
    let refresh = if chosen.convention.refresh { "with" } else { "no" };
    Table::from_iter(records).with_note(format!(
        "Under the {} budget, {refresh} refresh. In the last two columns, every code has the \
         threshold of C(4,5), or the adaptive receiver. That needs a 0 and a 1 in each word, so a \
         win over Hamming or the SOCC there says little.\n\
         {MARK} rests on a code whose definition we could not check against its own paper.\n\
         isi_word is the paper's formula; isi_stream also counts earlier words.",
        chosen.convention.budget
    ))
}

fn in_full(claim: &Claim, own: &Evidence, all: &[Evidence]) -> Record {
    let finding = claim.as_a_whole(own);
    let (subjects, rivals) = claim.sides();
    let labels = |specs: &[&str], keeps: &dyn Fn(&str) -> bool| {
        let kept = specs.iter().filter(|spec| keeps(spec)).map(|spec| own.label(spec).to_owned());
        kept.reduce(|all, next| all + "; " + &next).map_or(Cell::Empty, Cell::Text)
    };
    let against = |verdict| {
        labels(rivals, &|spec| claim.check(own, &[spec], own.isi_met()).verdict == verdict)
    };
    let [stream, word] = Isi::BOTH.map(|isi| cell(claim.by_measure(own, isi)));
    let [one_threshold, adaptive] = other_receivers(own, all)
        .map(|other| cell(other.map(|other| claim.as_a_whole(other).verdict)));
    Record(vec![
        ("claim", Cell::text(claim.name)),
        ("verdict", cell(Some(finding.verdict))),
        ("budget", Cell::text(own.convention.budget)),
        ("refresh", Cell::Switch(own.convention.refresh)),
        ("says", Cell::text(claim.says)),
        ("measured", Cell::Text(finding.measured)),
        ("holds_against", against(Verdict::Holds)),
        ("fails_against", against(Verdict::DoesNotHold)),
        ("open_against", against(Verdict::NotResolved)),
        ("unchecked", labels(&[subjects, rivals].concat(), &|spec| !is_checked(spec))),
        ("verdict_checked", cell(claim.among_checked(own))),
        ("verdict_isi_stream", stream),
        ("verdict_isi_word", word),
        ("verdict_one_threshold", one_threshold),
        ("verdict_adaptive", adaptive),
    ])
}

/// A row for each case of each claim, under each convention.
pub(super) fn rivals(evidence: &[Evidence]) -> Table {
    let text = |text: Option<&str>| text.map_or(Cell::Empty, Cell::text);
    let mut records = Vec::new();
    for own in evidence {
        for claim in &CLAIMS {
            records.extend(claim.cases().iter().map(|case| {
                let finding = case.check(own);
                Record(vec![
                    ("claim", Cell::text(claim.name)),
                    ("rival", text(case.rival.map(|spec| own.label(spec)))),
                    ("isi", text(case.isi.map(Isi::name))),
                    ("checked", Cell::Switch(case.is_checked())),
                    ("budget", Cell::text(own.convention.budget)),
                    ("refresh", Cell::Switch(own.convention.refresh)),
                    ("detection", text(own.convention.detection.name())),
                    ("verdict", cell(Some(finding.verdict))),
                    ("measured", Cell::Text(finding.measured)),
                ])
            }));
        }
    }
    records.into_iter().collect()
}
