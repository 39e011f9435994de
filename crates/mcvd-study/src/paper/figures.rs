//! The report's figures, with captions that state what was run.

use super::evidence::Evidence;
use super::plan::Part;
use crate::figure::{BarChart, Figure};
use crate::input::Axis;
use crate::results::{chart, swept_axes};

pub(super) struct Exhibit {
    pub(super) part: Part,
    pub(super) caption: String,
    pub(super) figure: Figure,
}

pub(super) fn exhibits(evidence: &Evidence) -> Vec<Exhibit> {
    let exhibit = |part| match part {
        Part::Isi => isi_exhibit(evidence),
        _ => ber_exhibit(evidence, part),
    };
    Part::FIGURES.map(exhibit).into()
}

fn isi_exhibit(evidence: &Evidence) -> Exhibit {
    let codes = evidence.isi.iter();
    let groups = codes.map(|isi| (isi.point.label.clone(), [isi.stream, isi.word]));
    let chart = BarChart {
        x_title: "Expected ISI on the last bit (share of M)",
        bar_labels: ["Steady stream", "Own word only"],
        groups: groups.collect(),
    };
    let slot = Axis::Slot.describe(evidence.isi[0].point.link.channel().slot());
    Exhibit {
        part: Part::Isi,
        caption: format!(
            "Expected ISI on the last bit: {slot}. The paper's formula counts a bit's own word \
             only, which is also what refresh leaves; its simulation sends a stream."
        ),
        figure: chart.draw(),
    }
}

fn ber_exhibit(evidence: &Evidence, part: Part) -> Exhibit {
    let outcomes = evidence.outcomes.iter().filter(|o| o.part == part);
    let points = outcomes.map(|outcome| &outcome.point);
    let swept = swept_axes(points.clone());
    let mut fixed = Vec::new();
    for point in points.take(1) {
        let axes = [Axis::Slot, Axis::Molecules, Axis::NoiseVariance].into_iter();
        let axes = axes.filter(|axis| !swept.contains(axis));
        fixed.extend(axes.map(|axis| axis.describe(axis.value(&point.link))));
    }
    let subject = match part {
        Part::Receivers => "BER of C(4,5) under each receiver (not in the paper)",
        Part::Noise => "BER against noise",
        _ => "BER against molecules",
    };
    Exhibit {
        part,
        caption: format!("{subject}: {}.", fixed.join(", ")),
        figure: chart(&evidence.rows(part)).draw(),
    }
}
