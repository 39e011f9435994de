//! Curves ranked against each other along one sweep.

use std::collections::HashMap;

use super::outline::{PlannedRow, Section, fixed_settings};
use super::rank::{Ranking, Standing};
use super::spending::{Spending, inequality};
use super::target::{Crossing, Need, ripple};
use crate::grouping::grouped;
use crate::input::Axis;
use crate::measurement::Rate;
use crate::output::number::significant;
use crate::output::{Cell, Record, Table};
use crate::results::{Coordinates, Sweeps, size_cell};

pub(crate) struct Comparison {
    /// What is held fixed, in words.
    pub(super) conditions: String,
    pub(super) axis: Axis,
    /// The values along the axis, rising. There are none where nothing is swept.
    pub(super) values: Vec<f64>,
    /// The value that orders the entrants, in words.
    pub(super) ranked_at: Option<String>,
    /// None where molecules are not swept.
    pub(super) target_bers: Vec<f64>,
    /// The lowest rate first.
    pub(super) entrants: Vec<RankedCurve>,
    pub(super) warning: Option<String>,
}

pub(super) struct RankedCurve {
    pub(super) label: String,
    pub(super) length: usize,
    pub(super) message_bits: usize,
    /// These three are for the value that orders the entrants.
    pub(super) standing: Option<Standing>,
    pub(super) spending: Option<Spending>,
    pub(super) not_told_from: Vec<String>,
    /// At the values that this curve has, each under its place among all values.
    pub(super) standings: HashMap<usize, Standing>,
    /// One for each target.
    pub(super) crossings: Vec<Crossing>,
    /// The molecules at the limit of its code, at the value that orders the entrants or its last.
    pub(super) limit: Option<f64>,
}

impl Comparison {
    /// One for each value of the sweeps that are not along the axis. That is molecules, if swept.
    pub(super) fn all(
        section: &Section,
        outcomes: &[PlannedRow],
        target_bers: &[f64],
    ) -> Vec<Self> {
        let sweeps = section.sweeps(outcomes).led_by(Axis::MOLECULES);
        let target_bers = if sweeps.contains(Axis::MOLECULES) { target_bers } else { &[] };
        let outcomes = outcomes[section.points.clone()].iter().copied();
        let alike = grouped(outcomes, |outcome| sweeps.conditions(&outcome.place()));
        let compared = alike.iter().map(|alike| Self::new(section, alike, &sweeps, target_bers));
        compared.collect()
    }

    fn new(
        section: &Section,
        outcomes: &[PlannedRow],
        sweeps: &Sweeps,
        target_bers: &[f64],
    ) -> Self {
        let axis = sweeps.x_axis();
        let is_swept = sweeps.contains(axis);
        let value =
            |outcome: &PlannedRow| outcome.place().along(axis).filter(|_| is_swept).unwrap_or(0.0);
        // A curve that lacks the setting, as one with no decay lacks a half-life, meets every value.
        let (placed, others): (Vec<_>, Vec<_>) =
            outcomes.iter().copied().partition(|each| each.point.states(axis));
        let is_swept = is_swept && !placed.is_empty();
        let mut rankings = grouped(placed, |outcome| value(outcome).to_bits());
        rankings.sort_by(|one, other| value(&one[0]).total_cmp(&value(&other[0])));
        rankings.resize_with(rankings.len().max(1), Vec::new);
        rankings.iter_mut().for_each(|ranking| ranking.extend(&others));
        let rankings: Vec<_> = rankings.into_iter().map(Ranking::new).collect();
        // The last of the values at which the most curves can be judged.
        let decider = rankings.iter().max_by_key(|ranking| ranking.trusted());
        // Where most curves share no value, none has a rank. They stand by their molecules.
        let curves = grouped(outcomes.iter().copied(), |outcome| outcome.place().label);
        let most = rankings.iter().map(|ranking| ranking.outcomes().len()).max().unwrap_or(0);
        let are_apart =
            !target_bers.is_empty() && (2 * most < curves.len() || (most, curves.len()) == (1, 2));
        let nobody = Ranking::new(Vec::new());
        let decider = decider.filter(|_| !are_apart).unwrap_or(&nobody);

        let mut rankings_by_label = HashMap::<_, Vec<_>>::new();
        for (place, ranking) in rankings.iter().enumerate() {
            for outcome in ranking.outcomes() {
                rankings_by_label.entry(outcome.place().label).or_default().push((place, ranking));
            }
        }
        let entrants = curves.iter().map(|curve| {
            RankedCurve::new(
                curve,
                &rankings_by_label[curve[0].place().label],
                decider,
                target_bers,
            )
        });
        let mut entrants: Vec<_> = entrants.collect();
        entrants.sort_by(|one, other| {
            one.order().total_cmp(&other.order()).then(one.need().total_cmp(&other.need()))
        });

        let mut conditions: Vec<_> = section.subject.map(str::to_owned).into_iter().collect();
        conditions.extend(fixed_settings(outcomes));
        let mut swept = sweeps.conditions(&outcomes[0].place());
        swept.retain(|condition| !conditions.contains(condition));
        let at = |ranking: &Ranking| {
            ranking.outcomes().first().filter(|_| is_swept).map(|first| axis.describe(value(first)))
        };
        let warning = [decider].into_iter().chain(&rankings).find_map(|ranking| {
            let spread =
                inequality(&ranking.outcomes().iter().map(|each| each.point).collect::<Vec<_>>())?;
            let at = at(ranking).map(|at| format!("at {at}, ")).unwrap_or_default();
            Some(format!(
                "the curves do not spend the same on a message bit: {at}{spread}; the energy-time \
                 budget, with the same molecules and slot for all, makes both equal"
            ))
        });
        Self {
            conditions: [conditions, swept].concat().join(", "),
            axis,
            values: rankings
                .iter()
                .filter(|_| is_swept)
                .map(|ranking| value(&ranking.outcomes()[0]))
                .collect(),
            ranked_at: at(decider),
            target_bers: target_bers.to_vec(),
            entrants,
            warning,
        }
    }

    pub(super) fn has_limits(&self) -> bool {
        self.entrants.iter().any(|entrant| entrant.limit.is_some())
    }

    /// Where the entrants were ranked, in words.
    pub(super) fn heading(&self) -> String {
        let parts = [Some(&self.conditions), self.ranked_at.as_ref()].into_iter().flatten();
        parts.filter(|part| !part.is_empty()).cloned().collect::<Vec<_>>().join(", ")
    }

    /// The rankings for a terminal, with the first target alone.
    pub(crate) fn table(all: &[Self]) -> Table {
        let headings: Vec<_> = all.iter().map(Self::heading).collect();
        let conditions = |place: usize| headings[place].split(", ");
        let mut shared: Vec<_> =
            headings.iter().take(1).flat_map(|first| first.split(", ")).collect();
        shared.retain(|part| (0..all.len()).all(|place| conditions(place).any(|it| it == *part)));
        let mut records = Vec::new();
        for (place, comparison) in all.iter().enumerate() {
            let own: Vec<_> = conditions(place).filter(|part| !shared.contains(part)).collect();
            for entrant in &comparison.entrants {
                let mut record = entrant.record();
                if all.len() > 1 {
                    record.0.insert(0, ("at", Cell::Text(own.join(", "))));
                }
                records.push(record);
            }
        }
        let mut notes = Vec::new();
        notes.extend((!shared.is_empty()).then(|| format!("Ranked at {}.", shared.join(", "))));
        notes.push("A range of ranks is an order that the intervals do not settle.".to_owned());
        if let Some(target) = all.first().and_then(|first| first.target_bers.first()) {
            notes.push(format!("Molecules needed are for a BER of {target:e}."));
        }
        Table::from_iter(records).without_empty_columns().with_note(notes.join("\n"))
    }
}

impl RankedCurve {
    /// `rankings` are those that the curve takes part in, each after its place.
    fn new(
        curve: &[PlannedRow],
        rankings: &[(usize, &Ranking)],
        decider: &Ranking,
        target_bers: &[f64],
    ) -> Self {
        let (label, code) = (&curve[0].point.label, curve[0].point.link.code());
        let readings = rankings.iter().filter_map(|(_, ranking)| {
            let outcome = ranking.of(label)?;
            // A point that is missing or in doubt neither meets a target nor misses it.
            let ber = outcome.trusted_ber().unwrap_or(Rate { value: None, low: 0.0, high: 1.0 });
            Some((outcome.place().along(Axis::MOLECULES)?, ber))
        });
        let readings: Vec<_> = readings.collect();
        let ripple = curve.iter().filter_map(|outcome| outcome.row).map(ripple).fold(0.0, f64::max);
        Self {
            label: label.clone(),
            length: code.length(),
            message_bits: code.message_bits(),
            standing: decider.standing(label),
            spending: decider.of(label).map(|outcome| Spending::of(outcome.point)),
            not_told_from: decider.not_told_from(label),
            standings: rankings
                .iter()
                .filter_map(|(place, ranking)| Some((*place, ranking.standing(label)?)))
                .collect(),
            crossings: target_bers
                .iter()
                .map(|&ber| Crossing::find(&readings, ber, ripple))
                .collect(),
            limit: decider
                .of(label)
                .into_iter()
                .chain(curve.iter().rev())
                .find_map(|outcome| outcome.row?.point.limit()),
        }
    }

    /// The limit, and then the distance from it at each target. What is not known is empty.
    pub(super) fn distances(&self) -> Vec<String> {
        let each = self.crossings.iter().map(|crossing| crossing.over(self.limit?));
        let limit = self.limit.map(|limit| significant(limit, 3));
        [limit].into_iter().chain(each).map(Option::unwrap_or_default).collect()
    }

    fn order(&self) -> f64 {
        self.standing.map_or(f64::INFINITY, |Standing { ber, .. }| ber.value.unwrap_or(ber.high))
    }

    /// Orders the curves that have no rank.
    fn need(&self) -> f64 {
        match self.crossings.first().filter(|_| self.standing.is_none()).map(|it| it.need) {
            Some(Need::About { molecules, .. } | Need::AtMost { molecules, .. }) => molecules,
            Some(Need::Between(_, molecules) | Need::MoreThan { molecules, .. }) => molecules,
            Some(Need::Unresolved) | None => f64::INFINITY,
        }
    }

    /// The molecules and the seconds of a message bit, rounded.
    pub(super) fn costs(&self) -> [String; 2] {
        let costs = self.spending.map_or([None; 2], |spent| [Some(spent.molecules), spent.seconds]);
        costs.map(|cost| cost.map(|cost| significant(cost, 4)).unwrap_or_default())
    }

    fn record(&self) -> Record {
        let text = |text: Option<String>| text.map_or(Cell::Empty, Cell::Text);
        let ber = self.standing.map(|standing| standing.ber);
        Record(vec![
            ("rank", text(self.standing.map(|standing| standing.rank.to_string()))),
            ("label", Cell::text(&self.label)),
            size_cell(self.length, self.message_bits),
            ("ber", text(ber.map(|ber| ber.to_string()))),
            ("interval", text(ber.and_then(|ber| ber.interval()))),
            ("molecules_needed", text(self.crossings.first().map(ToString::to_string))),
            ("limit", text(self.limit.map(|limit| significant(limit, 3)))),
            ("over_limit", text(self.limit.and_then(|limit| self.crossings.first()?.over(limit)))),
        ])
    }
}
