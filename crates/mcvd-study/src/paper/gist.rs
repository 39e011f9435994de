//! The verdicts, for standard output.

use super::claims::CLAIMS;
use super::evidence::Evidence;
use crate::output::{Cell, Record, Table};
use crate::report::Gist;

/// For reading, under the first convention; in full, under each.
pub(super) fn verdicts(evidence: &[Evidence]) -> Gist {
    Gist { for_reading: table(&evidence[..1], false), in_full: table(evidence, true) }
}

fn table(evidence: &[Evidence], in_full: bool) -> Table {
    let mut records = Vec::new();
    for evidence in evidence {
        for claim in &CLAIMS {
            let finding = claim.check(evidence);
            let mut cells = vec![
                ("claim", Cell::text(claim.name)),
                ("verdict", Cell::text(finding.verdict.name())),
                ("budget", Cell::text(evidence.convention.budget)),
                ("refresh", Cell::Switch(evidence.convention.refresh)),
            ];
            if in_full {
                cells.push(("says", Cell::text(claim.says)));
                cells.push(("measured", Cell::Text(finding.measured)));
            }
            records.push(Record(cells));
        }
    }
    records.into_iter().collect()
}
