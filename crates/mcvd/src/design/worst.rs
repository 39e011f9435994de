//! The link of a range on which one receiver does worst.

use super::range::{Listening, Range};
use crate::code::{Code, Decoder};
use crate::error::Result;
use crate::estimator::Estimator;
use crate::execution::monitor::Monitor;
use crate::link::Link;
use crate::outcome::{Estimate, Method, Stop};
use crate::receiver::Threshold;

/// Seconds that any printed rate may take, however short the time limit.
const LEAST_SECONDS: f64 = 0.25;
/// A link that seems the worst only because it has no rate yet is tried again for ten times its
/// share of the time, within these bounds.
const RETRY_SECONDS: [f64; 2] = [1.0, 4.0];
const MOST_RETRIES: usize = 8;

pub(super) struct Worst {
    pub place: usize,
    pub link: Link,
    pub estimate: Estimate,
}

impl Worst {
    pub fn rate(&self) -> f64 {
        self.estimate.ber().unwrap_or(self.estimate.ber_high())
    }
}

pub(super) struct Survey<'a> {
    pub range: &'a Range<'a>,
    pub estimator: &'a Estimator,
    /// For the corners together, and again for the links between them.
    pub seconds: f64,
    pub monitor: &'a dyn Monitor,
    /// Whether the corners are done even after an interrupt.
    pub insists: bool,
}

impl Survey<'_> {
    /// By the exact method on every link, while time lasts. Where that does not apply, by the
    /// cheapest on the corners. `None` if those are interrupted.
    pub fn worst(
        &self,
        code: &Code,
        threshold: &Threshold,
        decoder: Decoder,
    ) -> Result<Option<Worst>> {
        let links = self.range.links.iter().map(|link| link.carrying(code, threshold, decoder));
        let links = links.collect::<Result<Vec<_>>>()?;
        let (outer, mut inner) = self.range.outer_and_inner();
        let seconds = self.seconds / outer.len() as f64;
        let seconds = seconds.clamp(LEAST_SECONDS, Estimator::DEFAULT_MAX_SECONDS);
        let mut estimator = self.estimator.clone().max_seconds(seconds).method(Method::Exact);
        if links.iter().any(|link| estimator.check(link).is_err()) {
            estimator = estimator.method(Method::Auto);
            inner.clear();
        }
        let patient = Listening::to(if self.insists { &() } else { self.monitor });
        let mut rated = rate(&links, &outer, &estimator, &patient)?;
        if rated.len() < outer.len() {
            return Ok(None);
        }
        let hurried = Listening::to(self.monitor).for_at_most(self.seconds);
        rated.extend(rate(&links, &inner, &estimator, &hurried)?);

        let (done, all) = (rated.len(), outer.len() + inner.len());
        let mut worst = self.settled(&links, rated)?;
        if done < all {
            worst.estimate.warn(&format!(
                "this is the worst of only {done} of the {all} links, the corners among them; allow \
                 more time, or take wider steps"
            ));
        }
        Ok(Some(worst))
    }

    /// The worst, once it is known not to lead by a loose bound alone.
    fn settled(&self, links: &[Link], mut rated: Vec<Worst>) -> Result<Worst> {
        let mut retried = Vec::new();
        loop {
            rated.sort_by(|one, other| one.rate().total_cmp(&other.rate()));
            let worst = rated.pop().expect("a range has a corner");
            let method = match (worst.estimate.ber(), worst.estimate.stop()) {
                _ if retried.len() == MOST_RETRIES || retried.contains(&worst.place) => None,
                (None, Stop::MaxSeconds) => Some(worst.estimate.method()),
                (None, Stop::Limit) => Some(Method::Auto),
                _ => None,
            };
            let Some(method) = method else { return Ok(worst) };
            retried.push(worst.place);
            let seconds = (10.0 * self.seconds).clamp(RETRY_SECONDS[0], RETRY_SECONDS[1]);
            let estimator = self.estimator.clone().max_seconds(seconds).method(method);
            let is_first = self.insists && retried.len() == 1;
            let monitor = Listening::to(if is_first { &() } else { self.monitor });
            let again = rate(links, &[worst.place], &estimator, &monitor)?.pop();
            rated.push(again.filter(|again| again.rate() <= worst.rate()).unwrap_or(worst));
        }
    }
}

/// Leaves out the links that the monitor interrupts.
fn rate(
    links: &[Link],
    places: &[usize],
    estimator: &Estimator,
    monitor: &dyn Monitor,
) -> Result<Vec<Worst>> {
    let chosen: Vec<_> = places.iter().map(|&place| links[place].clone()).collect();
    let estimates = estimator.estimate_all(&chosen, monitor)?;
    let whole = |((&place, link), estimate): ((&usize, Link), Option<Estimate>)| {
        Some(Worst { place, link, estimate: estimate.filter(|it| it.stop() != Stop::Interrupted)? })
    };
    Ok(places.iter().zip(chosen).zip(estimates).filter_map(whole).collect())
}
