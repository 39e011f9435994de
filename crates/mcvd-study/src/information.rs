//! Information rates over a sweep, as rows, a table and a figure.

use std::io::{self, Write};

use mcvd::{Counts, Information, Monitor, Stop};

use crate::error::{Error, Result};
use crate::figure::{Figure, check_curve_count};
use crate::grouping::{distinct, grouped};
use crate::input::{Axis, Point, Scope, Setting, input_name, particles_warning};
use crate::measurement::Rate;
use crate::output::number::significant;
use crate::output::{Cell, Format, Record, Table};
use crate::remarks::joined;
use crate::results::{
    Field, Place, SHARP_ZEROS, Sweeps, channel_in_words, has_sharp_zeros, snr_db,
};

/// The SNR of a pulse of ten molecules.
const FEW_MOLECULES_DB: f64 = 10.0;

const CAVEAT: &str = "These rates, in bits, can be achieved; they are not the capacity.";
/// Beside the settings, what can run along x.
const OTHER_X: [&str; 4] = ["snr_db", "molecules_sent", "slot_used", "delay_used"];

/// The rows of `information`, but for those that an interrupt kept from starting.
pub struct InformationRates {
    rows: Vec<RateRow>,
    /// The points whose particles ran out of time.
    without_taps: Vec<Point>,
}

struct RateRow {
    point: Point,
    rate: Information,
}

/// Tells a monitor of one point as a part of its point 0.
struct Part<'a> {
    monitor: &'a dyn Monitor,
    done: usize,
    all: usize,
}

impl Monitor for Part<'_> {
    fn progress(&self, _: usize, fraction: f64) {
        self.monitor.progress(0, (self.done as f64 + fraction) / self.all as f64);
    }

    fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }
}

impl InformationRates {
    /// The field of this name, as `--x` takes it here.
    pub fn x_field(name: &str) -> Result<Field> {
        let settings = Scope::Information.settings().filter(|it| it.sweeps()).map(|it| it.name);
        let names: Vec<_> = settings.chain([Axis::MEMORY_SECONDS.name()]).chain(OTHER_X).collect();
        let own = Axis::named(&name.trim().to_lowercase()).map(Field::of_axis);
        let field = own.or_else(|| Field::along_x(name).ok());
        field.filter(|field| names.contains(&field.name)).ok_or_else(|| {
            Error::Input(format!(
                "--x: {name:?} cannot run along x under an information rate; use one of {}",
                names.join(", ")
            ))
        })
    }

    /// Computes the points of [`crate::Study::of_inputs`]. `monitor` watches the whole as point 0.
    pub fn of(points: &[Point], monitor: &dyn Monitor) -> Result<Self> {
        let (mut rows, mut without_taps) = (Vec::new(), Vec::new());
        let asked = points.iter().filter_map(|point| Some((point.clone(), point.input?)));
        for (done, (point, input)) in asked.take_while(|_| !monitor.interrupted()).enumerate() {
            let part = Part { monitor, done, all: points.len() };
            match point.options.information_estimator().information(&point.link, input, &part)? {
                Some(rate) => rows.push(RateRow { point, rate }),
                None => without_taps.extend((!monitor.interrupted()).then_some(point)),
            }
        }
        Ok(Self { rows, without_taps })
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Writes every field as CSV or JSON, or the main ones as a table.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table | Format::WideTable => self.summary().write(format, out),
            Format::Csv | Format::Json => self.in_full().write(format, out),
        }
    }

    /// What casts doubt on a row, and why one is missing.
    pub fn warnings(&self) -> Vec<String> {
        let each = self.rows.iter().flat_map(|row| {
            let own = row.doubt().map(|doubt| format!("{}: {doubt}", row.point));
            own.into_iter().chain(particles_warning(row.point.link.channel()))
        });
        let missing = self.without_taps.iter().map(|point| {
            format!(
                "{point}: time ran out while particles gave the taps; allow more, or take fewer"
            )
        });
        distinct(each.chain(missing))
    }

    /// The rate against `x`, or else against the setting that takes the most values.
    pub fn figure(&self, x: Option<Field>) -> Result<Figure> {
        let sweeps = self.sweeps().against(x);
        let marks = self.rows.iter().map(|row| {
            let (rate, name) = (&row.rate, sweeps.x_field().name);
            let x = row.record().0.into_iter().find(|it| it.0 == name).and_then(|it| it.1.number());
            let (low, high) = (rate.bits_per_slot_low, rate.bits_per_slot_high);
            (Place::of(&row.point), x, Rate { value: Some(rate.bits_per_slot), low, high })
        });
        let mut chart = sweeps.chart(marks);
        (chart.y_title, chart.log_y) = ("Achievable rate (bits a slot)", false);
        check_curve_count(chart.series.len())?;
        Ok(chart.draw())
    }

    fn sweeps(&self) -> Sweeps {
        Sweeps::of(self.rows.iter().map(|row| Place::of(&row.point)))
    }

    pub(crate) fn in_full(&self) -> Table {
        self.rows.iter().map(RateRow::record).collect()
    }

    /// The main fields of each row, rounded.
    pub(crate) fn brief_records(&self) -> Vec<Record> {
        let shown = self.shown();
        self.rows.iter().map(|row| row.brief_record(&shown)).collect()
    }

    fn shown(&self) -> Vec<Axis> {
        let sweeps = self.sweeps();
        let is_shown = |&axis: &Axis| axis == Axis::MOLECULES || sweeps.contains(axis);
        Axis::all().filter(|&axis| axis != Axis::DENSITY).filter(is_shown).collect()
    }

    /// What a table's rows share, and what they mean.
    pub(crate) fn notes(&self) -> Vec<String> {
        let shown = self.shown();
        let links = self.rows.iter().map(|row| {
            let budget = row.point.link.budget();
            (
                &row.point.label,
                format!("{}; {budget} budget.", channel_in_words(&row.point, &shown)),
            )
        });
        let alike = grouped(distinct(links), |(_, words)| words.clone());
        let in_words = |curves: &Vec<(&String, String)>| match alike.len() {
            1 => format!("Channel: {}", curves[0].1),
            _ => {
                let labels: Vec<_> = curves.iter().map(|it| it.0.as_str()).collect();
                format!("{}: {}", labels.join(" and "), curves[0].1)
            }
        };
        let mut notes: Vec<_> = alike.iter().map(in_words).collect();
        if self.rows.iter().any(|row| row.point.link.counts() == Counts::Multinomial) {
            notes.push(
                "Under multinomial counts the upper bound is only the input's entropy.".into(),
            );
        }
        notes.push(CAVEAT.to_owned());
        notes
    }

    pub(crate) fn summary(&self) -> Table {
        let table = Table::from_iter(self.brief_records()).without_empty_columns();
        if self.is_empty() { table } else { table.with_note(self.notes().join("\n")) }
    }
}

impl RateRow {
    fn doubt(&self) -> Option<&'static str> {
        let link = &self.point.link;
        let are_few = || snr_db(link).is_some_and(|decibels| decibels < FEW_MOLECULES_DB);
        match (self.rate.slots, self.rate.stop) {
            (0, _) => Some("time ran out before there were bounds; allow more with --max-seconds"),
            _ if has_sharp_zeros(link) && are_few() => Some(SHARP_ZEROS),
            (_, Stop::Limit) => Some(
                "the bounds hold, but stay further apart than asked: the response is too long, or \
                 the counts too sharp, for the recursion",
            ),
            _ => None,
        }
    }

    fn slot(&self) -> Option<f64> {
        self.point.states(Axis::SLOT).then(|| self.point.link.slot_used())
    }

    /// The rate for a slot, a second and a molecule.
    fn rates(&self) -> [Option<f64>; 3] {
        let rate = &self.rate;
        let units = [Some(1.0), self.slot(), Some(rate.molecules_sent as f64 * rate.density)];
        units.map(|unit| unit.filter(|_| rate.slots > 0).map(|unit| rate.bits_per_slot / unit))
    }

    fn record(&self) -> Record {
        let (Self { point, rate }, link) = (self, &self.point.link);
        let [per_slot, per_second, per_molecule] = self.rates();
        let input = point.input.and_then(input_name).unwrap_or_else(|| link.code().to_string());
        let has_clock = self.slot().is_some() || link.channel().time_step().is_some();
        let warnings = [
            self.doubt().map(str::to_owned),
            particles_warning(link.channel()),
            point.code_warning.as_deref().map(str::to_owned),
        ];
        let mut cells = vec![
            ("input", Cell::Text(input)),
            ("label", Cell::text(&point.label)),
            ("molecules", Cell::Count(link.molecules())),
            ("density", Cell::Number(rate.density)),
            ("bits_per_slot", per_slot.into()),
            ("bits_per_slot_low", Cell::Number(rate.bits_per_slot_low)),
            ("bits_per_slot_high", Cell::Number(rate.bits_per_slot_high)),
            ("bits_per_second", per_second.into()),
            ("bits_per_molecule", per_molecule.into()),
            ("entropy", Cell::Number(rate.entropy)),
            ("transitions", Cell::Numbers(rate.transitions.clone())),
            ("slots", Cell::Count(rate.slots)),
            ("stop", Cell::text(rate.stop)),
            ("seconds", Cell::Number(rate.seconds)),
            ("molecules_sent", Cell::Count(rate.molecules_sent)),
            ("slot_used", self.slot().into()),
            ("delay_used", link.channel_used().delay_used().ok().filter(|_| has_clock).into()),
            ("memory", Cell::size(link.channel_used().memory())),
            ("particles", link.channel().particles().into()),
            ("snr_db", snr_db(link).into()),
        ];
        let is_taken = |it: &&Setting| it.given_by.is_some() || Scope::Information.takes(it);
        for setting in Setting::all().filter(is_taken) {
            if cells.iter().all(|(name, _)| *name != setting.name) {
                cells.push((setting.name, point.stated(setting)));
            }
        }
        cells.push((
            "warning",
            joined(warnings.into_iter().flatten()).map_or(Cell::Empty, Cell::Text),
        ));
        cells.push(("version", Cell::text(mcvd::VERSION)));
        Record(cells)
    }

    fn brief_record(&self, axes: &[Axis]) -> Record {
        let Self { point, rate } = self;
        let rounded =
            |value: Option<f64>| value.map_or(Cell::Empty, |it| Cell::Text(significant(it, 4)));
        let [per_slot, per_second, per_molecule] = self.rates();
        let [low, high] =
            [(rate.bits_per_slot_low * 1e4).floor(), (rate.bits_per_slot_high * 1e4).ceil()];
        let mut cells = vec![("input", Cell::text(&point.label))];
        cells.extend(axes.iter().map(|&axis| (axis.name(), point.value(axis).into())));
        let is_budgeted = point.link.budget() != mcvd::Budget::Peak;
        cells.extend([
            ("molecules_sent", is_budgeted.then_some(rate.molecules_sent).into()),
            ("density", rounded(Some(rate.density))),
            ("per_slot", per_slot.map_or(Cell::Empty, |rate| Cell::Text(format!("{rate:.4}")))),
            ("bounds", Cell::Text(format!("{:.4} to {:.4}", low / 1e4, high / 1e4))),
            ("per_second", rounded(per_second)),
            ("per_molecule", rounded(per_molecule)),
            ("stop", Cell::text(rate.stop)),
        ]);
        Record(cells)
    }
}
