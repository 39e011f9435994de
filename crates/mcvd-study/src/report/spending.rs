//! What a message bit costs, and whether the curves pay the same.

use crate::input::{Axis, Point};
use crate::output::number::significant;

/// A smaller difference in spending is not worth a warning.
const TOLERANCE: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct Spending {
    pub(super) molecules: f64,
    slots: f64,
    /// Unknown for given taps with no slot.
    pub(super) seconds: Option<f64>,
    /// How far the rounding to whole molecules may have moved `molecules`.
    rounding: f64,
}

impl Spending {
    pub(super) fn of(point: &Point) -> Self {
        let (link, code) = (&point.link, point.link.code());
        let ones = code.mean_weight() / code.message_bits() as f64;
        Self {
            molecules: link.molecules_sent() as f64 * ones,
            slots: 1.0 / code.rate(),
            seconds: point.states(Axis::SLOT).then(|| link.slot_used() / code.rate()),
            rounding: 0.5 * ones,
        }
    }
}

/// How these points, which are ranked against each other, differ in what they spend.
pub(super) fn inequality(points: &[&Point]) -> Option<String> {
    let spent: Vec<_> = points.iter().map(|point| (*point, Spending::of(point))).collect();
    let spread = |unit: &str, amount: fn(&Spending) -> (f64, f64)| {
        let by_amount =
            |a: &&(_, Spending), b: &&(_, Spending)| amount(&a.1).0.total_cmp(&amount(&b.1).0);
        let (thrifty, lavish) = (spent.iter().min_by(by_amount)?, spent.iter().max_by(by_amount)?);
        let ((least, above), (most, below)) = (amount(&thrifty.1), amount(&lavish.1));
        (most - below > (least + above) * (1.0 + TOLERANCE)).then(|| {
            let (least, most) = (significant(least, 3), significant(most, 3));
            format!("from {least} ({}) to {most} {unit} ({})", thrifty.0.label, lavish.0.label)
        })
    };
    let molecules = spread("molecules", |spent| (spent.molecules, spent.rounding));
    let time = match spent.iter().all(|(_, spent)| spent.seconds.is_some()) {
        true => spread("seconds", |spent| (spent.seconds.unwrap_or_default(), 0.0)),
        false => spread("slots", |spent| (spent.slots, 0.0)),
    };
    let spreads: Vec<_> = molecules.into_iter().chain(time).collect();
    (!spreads.is_empty()).then(|| spreads.join(" and "))
}
