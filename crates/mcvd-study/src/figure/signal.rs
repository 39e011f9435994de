//! A recording under its fitted signal: the whole, and below it stretches with slots and decisions.

use std::ops::Range;

use super::canvas::{Anchor, COLUMN_WIDTH, Canvas, GRID, Position};
use super::export::Figure;
use super::plot_area::PlotArea;
use super::scale::{Scale, extent};

const WIDTH: f64 = 2.0 * COLUMN_WIDTH;
const HEIGHT: f64 = 70.0;
/// Above a panel for its bits, and below for its ticks.
const ROOM_ABOVE: f64 = 13.0;
const ROOM_BELOW: f64 = 16.0;
/// More points than this in a panel are thinned to the extremes of as many columns.
const COLUMNS: usize = 1500;

const RECORDING: &str = r##"stroke="#8c8c8c" stroke-width="0.6""##;
const FITTED: &str = r##"stroke="#0072b2" stroke-width="0.7""##;
const BASELINE: &str = r##"stroke="#009e73" stroke-width="0.7" stroke-dasharray="3 1.5""##;
const PILOT: &str = r##"fill="#fdf3d9""##;
const ERROR: &str = r##"fill="#f4a582""##;
const ERROR_LINE: &str = r##"stroke="#d55e00" stroke-width="0.8""##;

pub(crate) struct Decision {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) baseline: f64,
    pub(crate) bit: u8,
    pub(crate) is_wrong: bool,
}

pub(crate) struct SignalChart<'a> {
    pub(crate) x_title: &'a str,
    /// Each in order of time.
    pub(crate) recording: &'a [Position],
    pub(crate) fitted: &'a [Position],
    pub(crate) slots: &'a [Decision],
    pub(crate) pilot: usize,
    /// The slots of each close view.
    pub(crate) stretches: &'a [Range<usize>],
}

struct Panel {
    times: (f64, f64),
    x: Scale,
    y: Scale,
    slots: Option<Range<usize>>,
}

impl SignalChart<'_> {
    pub(crate) fn draw(&self) -> Figure {
        let ends = self.recording.iter().map(|point| point.0);
        let whole = self.panel(extent(ends).unwrap_or((0.0, 1.0)), None);
        let close = self.stretches.iter().map(|slots| {
            let times = (self.slots[slots.start].start, self.slots[slots.end - 1].end);
            self.panel(times, Some(slots.clone()))
        });
        let panels: Vec<_> = [whole].into_iter().chain(close).collect();
        let ticks = panels.iter().flat_map(|panel| panel.y.ticks());
        let label_width = 10.0 + ticks.map(|tick| tick.label.width()).fold(0.0, f64::max);
        let (mut canvas, mut area) = (Canvas::default(), PlotArea::new(label_width, WIDTH, HEIGHT));
        let mut below = 0.0;
        for (index, panel) in panels.iter().enumerate() {
            self.draw_slots(&mut canvas, &area, panel);
            area.draw_y_axis(&mut canvas, &panel.y.ticks(), "Signal");
            let title = if index + 1 == panels.len() { self.x_title } else { "" };
            below = area.draw_x_ticks(&mut canvas, &panel.x.ticks(), title);
            self.draw_curves(&mut canvas, &area, panel);
            area.draw_frame(&mut canvas);
            area.top = area.bottom + ROOM_BELOW + ROOM_ABOVE;
            area.bottom = area.top + HEIGHT;
        }
        self.draw_legend(&mut canvas, area.left, below + 4.0);
        Figure::new(canvas.into_svg(WIDTH, below + 12.0, "A recording, its fit and its decisions"))
    }

    /// Spikes lie off the scale.
    fn panel(&self, times: (f64, f64), slots: Option<Range<usize>>) -> Panel {
        let values = |points| extent(within(points, times).iter().map(|point| point.1));
        let (low, high) = values(self.fitted).unwrap_or((0.0, 1.0));
        let (least, most) = values(self.recording).unwrap_or((low, high));
        let room = 0.6 * (high - low);
        let ends = [least.max(low - room).min(low), most.min(high + room).max(high)];
        Panel { times, x: Scale::spanning(times), y: Scale::linear(ends.into_iter()), slots }
    }

    fn draw_slots(&self, canvas: &mut Canvas, area: &PlotArea, panel: &Panel) {
        let x = |time: f64| area.x(panel.x.share(time));
        let (first, last) = (x(self.slots[0].start), x(self.slots[self.pilot - 1].end));
        if last > first {
            canvas.rectangle((first, area.top), (last, area.bottom), PILOT);
        }
        let Some(slots) = panel.slots.clone() else {
            let mut places: Vec<_> =
                self.slots.iter().filter(|slot| slot.is_wrong).map(|slot| x(slot.start)).collect();
            places.dedup_by(|next, kept| *next - *kept < 0.5);
            for x in places {
                canvas.line(&[(x, area.top - 4.0), (x, area.top + 4.0)], ERROR_LINE);
            }
            return;
        };
        for slot in &self.slots[slots] {
            let (left, right) = (x(slot.start), x(slot.end));
            if slot.is_wrong {
                canvas.rectangle((left, area.top - 11.0), (right, area.bottom), ERROR);
            }
            canvas.line(&[(left, area.top), (left, area.bottom)], GRID);
            canvas.text(
                ((left + right) / 2.0, area.top - 5.5),
                Anchor::Middle,
                &slot.bit.to_string(),
            );
        }
    }

    fn draw_curves(&self, canvas: &mut Canvas, area: &PlotArea, panel: &Panel) {
        let baseline: Vec<_> = self.slots.iter().map(|slot| (slot.start, slot.baseline)).collect();
        let slot = self.slots[0].end - self.slots[0].start;
        let longest_step = (1.6 * slot).max((panel.times.1 - panel.times.0) / COLUMNS as f64);
        let place = |&(x, y): &Position| (area.x(panel.x.share(x)), area.y(panel.y.share(y)));
        let curves = [(self.recording, RECORDING), (&baseline, BASELINE), (self.fitted, FITTED)];
        for (points, paint) in curves {
            let points = within(points, panel.times);
            let stride = points.len().div_ceil(COLUMNS);
            // A baseline that lies off the scale is left out, not laid along the frame.
            let is_shown = |point: &Position| paint != BASELINE || panel.y.holds(point.1);
            let is_joined = |one: &Position, next: &Position| {
                next.0 - one.0 <= longest_step && is_shown(one) && is_shown(next)
            };
            for run in points.chunk_by(is_joined) {
                let thinned = run.chunks(stride).flat_map(extremes);
                canvas.line(&thinned.map(place).collect::<Vec<_>>(), paint);
            }
        }
    }

    fn draw_legend(&self, canvas: &mut Canvas, left: f64, y: f64) {
        let has_errors = self.slots.iter().any(|slot| slot.is_wrong);
        let keys = [
            ("Recording", RECORDING),
            ("Fitted signal", FITTED),
            ("Baseline", BASELINE),
            ("Pilot", PILOT),
            ("Error", ERROR),
        ];
        for (index, (label, paint)) in
            keys.into_iter().take(4 + usize::from(has_errors)).enumerate()
        {
            let x = left + 85.0 * index as f64;
            match paint {
                PILOT | ERROR => canvas.rectangle((x, y - 3.0), (x + 16.0, y + 3.0), paint),
                _ => canvas.line(&[(x, y), (x + 16.0, y)], paint),
            }
            canvas.text((x + 19.0, y), Anchor::Start, label);
        }
    }
}

fn within(points: &[Position], (from, to): (f64, f64)) -> &[Position] {
    &points[points.partition_point(|it| it.0 < from)..points.partition_point(|it| it.0 <= to)]
}

/// The lowest and the highest point, in order of time.
fn extremes(points: &[Position]) -> Vec<&Position> {
    let by_value = |one: &&Position, other: &&Position| one.1.total_cmp(&other.1);
    let ends = [points.iter().min_by(by_value), points.iter().max_by(by_value)];
    let mut ends: Vec<_> = ends.into_iter().flatten().collect();
    ends.sort_by(|one, other| one.0.total_cmp(&other.0));
    ends.dedup();
    ends
}
