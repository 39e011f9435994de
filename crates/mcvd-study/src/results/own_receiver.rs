//! A study's points under a receiver that the user wrote.

use mcvd::{CustomReceiver, Link, Monitor};

use super::{Results, Row};
use crate::error::{Error, Result};
use crate::input::{Group, Point, Settings, Study};
use crate::measurement::Measurement;

impl Results {
    /// Samples each point of `study` with the receiver that is made for its link. Rows call the
    /// receiver `name`. A point that an interrupt reaches gets no row.
    pub fn with_receiver<R: CustomReceiver + 'static>(
        study: &Study,
        name: &str,
        receiver_for: impl Fn(&Link) -> R,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        Self::sampled(&points_for_own_receiver(study, name)?, receiver_for, monitor)?
            .with_limits(monitor)
    }

    /// A monitor hears of each point by its place among the neighbours that share its options.
    pub(crate) fn sampled<R: CustomReceiver + 'static>(
        points: &[Point],
        receiver_for: impl Fn(&Link) -> R,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let mut rows = Vec::new();
        for alike in points.chunk_by(|one, next| one.options == next.options) {
            let links: Vec<_> = alike.iter().map(|point| point.link.clone()).collect();
            let estimator = alike[0].options.estimator();
            let estimates = estimator.estimate_all_with(&links, &receiver_for, monitor)?;
            rows.extend(alike.iter().zip(estimates).map(|(point, estimate)| {
                Some(Row { point: point.clone(), measurement: Measurement::from(&estimate?) })
            }));
        }
        Ok(Self { rows })
    }
}

pub(crate) fn points_for_own_receiver(study: &Study, name: &str) -> Result<Vec<Point>> {
    refuse_unused(&study.settings)?;
    let named = |point| Point { own_receiver: Some(name.to_owned()), ..point };
    Ok(study.points()?.into_iter().map(named).collect())
}

fn refuse_unused(settings: &Settings) -> Result<()> {
    match settings
        .given()
        .find(|setting| setting.group == Group::Receiver)
        .map(|setting| setting.name)
    {
        Some(name) => Err(Error::Input(format!(
            "a receiver of your own decides for itself, so {name} would have no effect; leave it out"
        ))),
        None => Ok(()),
    }
}
