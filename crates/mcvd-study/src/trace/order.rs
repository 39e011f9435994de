//! Times that run backwards. A few are slips of the logger; more are another recording.

/// The most samples in a row that may be out of place.
const LONGEST_SLIP: usize = 3;
/// One sample in this many may be.
const RARE: usize = 50;
/// A board starts again when its port is opened, after a few lines from before. They may be one
/// sample in this many.
const STALE: usize = 20;

/// Time falls from `from` to `to` at the sample `at`, and does not come back.
pub(super) struct Fall {
    pub at: usize,
    pub from: f64,
    pub to: f64,
}

/// The samples that must go for the others to be in order.
pub(super) fn misplaced(times: &[f64], values: &[f64]) -> Result<Vec<usize>, Fall> {
    let present = || (0..times.len()).filter(|&at| !(times[at] + values[at]).is_nan());
    let count = present().count();
    let (mut out, mut slips, mut run) = (Vec::new(), 0, 0);
    let (mut before, mut last): (Option<usize>, Option<usize>) = (None, None);
    let (mut first_fall, mut fall) = (None, 0);
    for (seen, at) in present().enumerate() {
        let Some(latest) = last.filter(|&last| times[at] < times[last]) else {
            (before, last, run) = (last, Some(at), 0);
            continue;
        };
        fall = if run == 0 { at } else { fall };
        let fault = |at: usize| Fall { at, from: times[latest], to: times[at] };
        first_fall.get_or_insert(fault(at));
        slips += 1;
        if run == 0 && before.is_none_or(|before| times[before] <= times[at]) {
            out.push(latest);
            last = Some(at);
        } else if run < LONGEST_SLIP {
            out.push(at);
            run += 1;
        } else if seen * STALE <= count {
            out = present().take(seen).collect();
            (before, last, run) = (None, Some(at), 0);
        } else {
            return Err(fault(fall));
        }
        if slips * RARE > count {
            return Err(first_fall.unwrap_or(fault(at)));
        }
    }
    out.sort_unstable();
    Ok(out)
}
