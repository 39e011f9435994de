//! The links that one code and one receiver must serve.

use crate::code::{Code, Decoder};
use crate::error::{Result, require};
use crate::estimate::{Estimate, Estimator, Method, Monitor};
use crate::link::Link;
use crate::receiver::{Receiver, Threshold};

const MOST_LINKS: usize = 1000;
/// Each link that the search follows slows it down.
const MOST_CORNERS: usize = 16;

#[derive(Clone)]
pub(super) struct Range<'a> {
    links: &'a [Link],
    /// The links that the receiver is made for: the corners, and any other that proved worse.
    followed: Vec<usize>,
}

/// The link on which a code does worst.
pub(super) struct Worst {
    pub place: usize,
    pub link: Link,
    pub estimate: Estimate,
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
                matches!(link.receiver(), Receiver::Threshold | Receiver::PerSlot),
                "a code is designed for fixed thresholds, and the {} receiver has none; use the \
                 threshold or per-slot receiver",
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
            [
                link.noise_variance(),
                link.molecules() as f64,
                link.channel().distance(),
                link.channel().slot(),
            ]
        };
        let end = |pick: fn(f64, f64) -> f64| {
            let points = links.iter().map(axes);
            points.reduce(|ends, point| std::array::from_fn(|axis| pick(ends[axis], point[axis])))
        };
        let (least, most) = end(f64::min).zip(end(f64::max)).expect("there is a link");
        // Less noise seldom hurts, so only the most counts as a corner.
        let is_corner = |&place: &usize| {
            let point = axes(&links[place]);
            (0..point.len())
                .all(|axis| point[axis] == most[axis] || (axis > 0 && point[axis] == least[axis]))
        };
        let mut followed: Vec<_> = (0..links.len()).filter(is_corner).take(MOST_CORNERS).collect();
        if followed.is_empty() {
            followed.push(0);
        }
        Ok(Self { links, followed })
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

    /// Runs the particles that any link needs for a code of this size. `false` if interrupted.
    pub fn simulate_taps(
        &self,
        code: &Code,
        estimator: &Estimator,
        monitor: &dyn Monitor,
    ) -> Result<bool> {
        if self.links.iter().all(|link| link.channel().particles().is_none()) {
            return Ok(true);
        }
        let links =
            self.links.iter().map(|link| link.carrying(code, &Threshold::Auto, Decoder::Native));
        estimator.simulate_taps(&links.collect::<Result<Vec<_>>>()?, &Listening(monitor))?;
        Ok(!monitor.interrupted())
    }

    /// The followed links, with this code.
    pub fn followed(&self, code: &Code) -> Result<Vec<Link>> {
        let link =
            |&place: &usize| self.links[place].carrying(code, &Threshold::Auto, Decoder::Native);
        self.followed.iter().map(link).collect()
    }

    /// By the exact method on every link. Where that does not apply, by the cheapest on the
    /// followed ones. `None` if the monitor interrupts.
    pub fn worst(
        &self,
        (code, threshold, decoder): (Code, Threshold, Decoder),
        estimator: &Estimator,
        monitor: &dyn Monitor,
    ) -> Result<Option<Worst>> {
        let links = self.links.iter().map(|link| link.carrying(&code, &threshold, decoder));
        let mut links = links.collect::<Result<Vec<_>>>()?;
        let (mut estimator, mut places) =
            (estimator.clone().method(Method::Exact), (0..links.len()).collect());
        if links.iter().any(|link| estimator.check(link).is_err()) {
            (estimator, places) = (estimator.method(Method::Auto), self.followed.clone());
            links = self.followed.iter().map(|&place| links[place].clone()).collect();
        }
        let estimates = estimator.estimate_all(&links, &Listening(monitor))?;
        let Some(estimates) = estimates.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let all = places.into_iter().zip(links).zip(estimates);
        let rate = |worst: &Worst| worst.estimate.ber().unwrap_or(worst.estimate.ber_high());
        let all = all.map(|((place, link), estimate)| Worst { place, link, estimate });
        Ok(all.max_by(|first, second| rate(first).total_cmp(&rate(second))))
    }
}

/// Passes on an interrupt, and nothing else.
struct Listening<'a>(&'a dyn Monitor);

impl Monitor for Listening<'_> {
    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }
}
