//! Where the paper's defaults are likely to have shaped a result.

use mcvd::{Budget, Channel, Delay, Receiver, Tail, Threshold};

use super::row::Row;
use crate::grouping::grouped;
use crate::output::number::significant;
use crate::remarks::Remark;

/// Below this BER a late peak has done no great harm.
const HARMED_BER: f64 = 0.01;
/// Memories that differ by less than this share differ by their rounding to whole taps.
const ROUNDING: f64 = 0.03;
/// Of the spread that decides an error, about this share comes from counting and the rest from ISI.
const COUNTING_SHARE: f64 = 0.75;

pub(crate) const LATE_PEAK: &str = "the response peaks after a release's own slot, so the receiver \
                                    reads each bit too early; --delay auto sets its clock to the peak";

pub(crate) fn advise(rows: &[&Row]) {
    let (mut peaks_late, mut loses_tail) = (false, false);
    let same_channel =
        |one: &&Row, other: &&Row| one.point.link.channel_used() == other.point.link.channel_used();
    for rows in rows.chunk_by(same_channel) {
        let channel = rows[0].point.link.channel_used();
        // Without a result, particles may not have given the taps.
        if rows.iter().all(|row| row.measurement.ber.value.is_none()) {
            continue;
        }
        let Ok(taps) = channel.taps() else { continue };
        peaks_late =
            peaks_late || is_early(&channel, &taps) && rows.iter().any(|row| is_harmed(row));
        let cut = || {
            rows.iter()
                .filter(|row| row.point.link.tail() == Tail::Cut && !row.point.link.refresh())
        };
        if !loses_tail && cut().next().is_some() {
            let tail = channel.tail_share().unwrap_or(0.0);
            loses_tail = cut().any(|row| log_change(row, &taps, tail) >= 1.5f64.ln());
        }
    }
    if peaks_late {
        Remark::Warning(LATE_PEAK.to_owned()).tell();
    }
    if loses_tail {
        let note = "the molecules that arrive after the last tap are left out, and are likely to \
                    change a rate by half or more; --tail steady counts them";
        Remark::Note(note.to_owned()).tell();
    }
    if let Some([shortest, longest]) = unequal_memories(rows) {
        let [shortest, longest] = [shortest, longest].map(|seconds| significant(seconds, 3));
        Remark::Note(format!(
            "under energy-time the codes' memories span from {shortest} to {longest} s, which \
             favours the shorter; --memory 12s gives each the same time"
        ))
        .tell();
    }
}

pub(crate) fn is_timed_by_itself(channel: &Channel) -> bool {
    channel.delay().map_or(channel.is_observed(), |delay| delay == Delay::Auto)
}

pub(crate) fn is_early(channel: &Channel, taps: &[f64]) -> bool {
    !is_timed_by_itself(channel) && taps.iter().any(|&tap| tap > taps[0])
}

pub(crate) fn waits_for_the_peak(receiver: Receiver) -> bool {
    matches!(receiver, Receiver::Sequence | Receiver::Iterative)
}

fn is_harmed(row: &Row) -> bool {
    !waits_for_the_peak(row.point.link.receiver()) && row.measurement.ber.low > HARMED_BER
}

/// About how far ln BER would move with the tail, whose mean count is b.
///
/// An error is a count z deviations off, with z²/2 near −ln(2 BER), where counts have about the
/// variance v of one halfway between a 0 and a 1. A receiver that is tuned again feels only the
/// added variance, which takes the share b / (v + b) off z²/2. A fixed threshold also loses b / √v
/// of its z.
fn log_change(row: &Row, taps: &[f64], tail: f64) -> f64 {
    let (link, Some(ber)) = (&row.point.link, row.measurement.ber.value) else { return 0.0 };
    let molecules = link.molecules_sent() as f64;
    let sent = molecules * link.code().mean_density();
    let variance = 0.5 * molecules * taps[0]
        + sent * taps[1..].iter().sum::<f64>()
        + link.background()
        + link.noise_variance();
    let (exponent, stray) = (-(2.0 * ber).min(1.0).ln(), sent * tail);
    let is_fixed = *link.threshold() != Threshold::Auto && link.receiver() != Receiver::Adaptive;
    COUNTING_SHARE
        * match is_fixed {
            true => stray * (2.0 * exponent / variance).sqrt(),
            false => exponent * stray / (variance + stray),
        }
}

/// The least and the most seconds that the taps span, among codes on one channel.
fn unequal_memories(rows: &[&Row]) -> Option<[f64; 2]> {
    let links = rows.iter().map(|row| &row.point.link);
    let links = links.filter(|link| link.budget() == Budget::EnergyTime && !link.refresh());
    let counted = links.filter(|link| link.channel().memory_seconds().is_none());
    let by_channel =
        grouped(counted, |link| (link.channel().slot().to_bits(), link.channel().memory()));
    by_channel.into_iter().find_map(|links| {
        let spans = links.iter().map(|link| link.slot_used() * link.channel_used().memory() as f64);
        let (least, most) =
            (spans.clone().fold(f64::INFINITY, f64::min), spans.fold(0.0, f64::max));
        (most > (1.0 + ROUNDING) * least).then_some([least, most])
    })
}
