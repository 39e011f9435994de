//! The links that one code and one receiver must serve.

use std::time::Instant;

use crate::channel::Delay;
use crate::code::{Code, Decoder};
use crate::error::{Result, require};
use crate::estimator::Estimator;
use crate::execution::control::Control;
use crate::execution::monitor::Monitor;
use crate::link::Link;
use crate::receiver::{Rule, Threshold};

const MOST_LINKS: usize = 1000;
/// Those of four settings.
const MOST_CORNERS: usize = 16;

#[derive(Clone)]
pub(super) struct Range<'a> {
    pub links: &'a [Link],
    /// The links at which every setting is at an end.
    corners: Vec<usize>,
    /// The links that the receiver is made for: the noisy corners, and any other that proved worse.
    followed: Vec<usize>,
}

impl<'a> Range<'a> {
    pub fn new(links: &'a [Link]) -> Result<Self> {
        require!(
            (1..=MOST_LINKS).contains(&links.len()),
            "a design serves from 1 to a limit of {MOST_LINKS} links, and {} were given; take wider steps",
            links.len()
        );
        for link in links {
            require!(
                matches!(link.receiver().rule(), Rule::Thresholds { .. } | Rule::Soft { .. }),
                "no code is designed for the {} receiver; use fixed thresholds (threshold or \
                 per-slot), feedback or sequence",
                link.receiver()
            );
            require!(
                link.assume_distance().is_none(),
                "a design assumes no distance; give the range of distances that it must serve"
            );
            require!(
                (link.receiver(), link.threshold()) == (links[0].receiver(), links[0].threshold()),
                "the links of a design share one receiver and one threshold"
            );
        }
        let axes = |link: &Link| {
            let (channel, infinite) = (link.channel(), f64::INFINITY);
            let [x, y, z] = channel.drift();
            let delay = match channel.delay() {
                Some(Delay::Seconds(seconds)) => seconds,
                _ => infinite,
            };
            [
                link.noise_variance(),
                link.molecules() as f64,
                link.background(),
                channel.distance(),
                channel.slot(),
                channel.diffusion(),
                channel.radius(),
                channel.transmitter_radius(),
                channel.half_life().unwrap_or(infinite),
                channel.reaction_rate().unwrap_or(infinite),
                channel.receiver_length().unwrap_or(infinite),
                delay,
                x,
                y,
                z,
            ]
        };
        let end = |pick: fn(f64, f64) -> f64| {
            let points = links.iter().map(axes);
            points.reduce(|ends, point| std::array::from_fn(|axis| pick(ends[axis], point[axis])))
        };
        let (least, most) = end(f64::min).zip(end(f64::max)).expect("there is a link");
        let is_corner = |&place: &usize| {
            let point = axes(&links[place]);
            (0..point.len()).all(|axis| point[axis] == most[axis] || point[axis] == least[axis])
        };
        let corners: Vec<_> = (0..links.len()).filter(is_corner).take(MOST_CORNERS).collect();
        // Less noise seldom hurts, and each link that the search follows slows it down.
        let is_noisy = |&place: &usize| links[place].noise_variance() == most[0];
        let mut followed: Vec<_> = corners.iter().copied().filter(is_noisy).collect();
        if followed.is_empty() {
            followed.push(0);
        }
        Ok(Self { links, corners, followed })
    }

    /// The places of the corners and the followed links, and then those of the rest. Any first part
    /// of the rest is spread over the range.
    pub fn outer_and_inner(&self) -> (Vec<usize>, Vec<usize>) {
        let is_outer =
            |place: &usize| self.corners.contains(place) || self.followed.contains(place);
        let (outer, mut inner): (Vec<_>, Vec<_>) = (0..self.size()).partition(is_outer);
        inner.sort_by_key(|place| place.reverse_bits());
        (outer, inner)
    }

    pub fn first(&self) -> &Link {
        &self.links[0]
    }

    pub fn size(&self) -> usize {
        self.links.len()
    }

    /// Says whether the link is new to those that are followed.
    pub fn follow(&mut self, place: usize) -> bool {
        let is_new = !self.followed.contains(&place);
        self.followed.extend(is_new.then_some(place));
        is_new
    }

    /// Runs the particles that any link needs for a code of this size. As for an estimate, they do
    /// not count against the time limit, so this gives the clock anew. `None` if interrupted.
    pub fn simulate_taps<'c>(
        &self,
        code: &Code,
        estimator: &Estimator,
        control: Control<'c>,
    ) -> Result<Option<Control<'c>>> {
        if self.links.iter().all(|link| link.channel().particles().is_none()) {
            return Ok(Some(control));
        }
        let (monitor, paused) = (control.monitor, Instant::now());
        let links =
            self.links.iter().map(|link| link.carrying(code, &Threshold::Auto, Decoder::Native));
        estimator.simulate_taps(&links.collect::<Result<Vec<_>>>()?, &Listening::to(monitor))?;
        let started = control.started + paused.elapsed();
        Ok((!monitor.interrupted()).then_some(Control { started, ..control }))
    }

    /// The followed links, with this code.
    pub fn followed(&self, code: &Code) -> Result<Vec<Link>> {
        let link =
            |&place: &usize| self.links[place].carrying(code, &Threshold::Auto, Decoder::Native);
        self.followed.iter().map(link).collect()
    }
}

/// Passes on an interrupt, and nothing else. It also interrupts once its seconds are up.
pub(super) struct Listening<'a> {
    monitor: &'a dyn Monitor,
    started: Instant,
    seconds: f64,
}

impl<'a> Listening<'a> {
    pub fn to(monitor: &'a dyn Monitor) -> Self {
        Self { monitor, started: Instant::now(), seconds: f64::INFINITY }
    }

    pub fn for_at_most(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }
}

impl Monitor for Listening<'_> {
    fn interrupted(&self) -> bool {
        self.monitor.interrupted() || self.started.elapsed().as_secs_f64() > self.seconds
    }
}
