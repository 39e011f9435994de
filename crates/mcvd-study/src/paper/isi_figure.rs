//! The figure of expected ISI.

use super::evidence::Evidence;
use super::plan::Experiment;
use crate::figure::BarChart;
use crate::input::Axis;
use crate::report::Exhibit;

pub(super) fn exhibit(evidence: &Evidence) -> Exhibit {
    let codes = evidence.isi.iter();
    let groups = codes.map(|isi| (isi.point.label.clone(), [isi.stream, isi.word]));
    let chart = BarChart {
        x_title: "Expected ISI on the last bit (share of M)",
        bar_labels: ["Steady stream", "Own word only"],
        groups: groups.collect(),
    };
    let slot = Axis::SLOT.describe(evidence.isi[0].point.link.channel().slot());
    let caption = format!(
        "Expected ISI on the last bit: {slot}. The paper's formula counts a bit's own word only, \
         which is also what refresh leaves; its simulation sends a stream."
    );
    Exhibit::new(Experiment::Isi.name(), caption, chart.draw())
}
