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
        refuse_unused(&study.settings)?;
        let points = study.points()?;
        let Some(first) = points.first() else {
            return Ok(Self { rows: Vec::new() });
        };
        let links: Vec<_> = points.iter().map(|point| point.link.clone()).collect();
        let estimates =
            first.options.estimator().estimate_all_with(&links, receiver_for, monitor)?;
        let rows = points.into_iter().zip(estimates).map(|(point, estimate)| {
            let point = Point { own_receiver: Some(name.to_owned()), ..point };
            Some(Row { point, measurement: Measurement::from(&estimate?) })
        });
        Ok(Self { rows: rows.collect() })
    }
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
