//! Which results of earlier algorithms still stand.
//!
//! Each release whose algorithms give other counts for a seed has a new revision, and so gives
//! every link a new identity. A finished result under an earlier identity stands, unless it is of a
//! kind that is known to have been wrong.

use crate::channel::Counts;
use crate::error::Result;
use crate::link::Link;
use crate::link::physical::PhysicalLink;
use crate::outcome::Method;
use crate::receiver::Receiver;

pub(crate) const REVISION: u64 = 2;

/// A link as the algorithms of an earlier release named it.
#[derive(Clone, Debug)]
pub struct EarlierIdentity {
    /// As [`Estimator::identity`](crate::Estimator::identity) gave it then.
    pub identity: String,
    faults: Vec<Fault>,
}

/// The method that it touches, or none for all, and what was wrong.
type Fault = (Option<Method>, &'static str);

impl EarlierIdentity {
    /// Why a result that this method gave then cannot be trusted, if it cannot.
    pub fn fault(&self, method: Method) -> Option<&'static str> {
        let touches = |(touched, _): &&Fault| touched.is_none_or(|touched| touched == method);
        self.faults.iter().find(touches).map(|&(_, fault)| fault)
    }
}

/// Today's identity, and the earlier ones from the latest back.
pub(crate) fn identities(link: &Link, seed: u64) -> Result<(String, Vec<EarlierIdentity>)> {
    let digest = PhysicalLink::key(link, seed)?;
    let first =
        EarlierIdentity { identity: digest.with(1).to_string(), faults: first_faults(link)? };
    Ok((digest.with(REVISION).to_string(), vec![first]))
}

/// Those of version 0.1.
fn first_faults(link: &Link) -> Result<Vec<Fault>> {
    let is_soft = matches!(link.receiver(), Receiver::Feedback | Receiver::Sequence);
    // Taps that have yet to be simulated come from a strong flow or a transmitter, and may do so.
    let peaks_late = link.receiver() == Receiver::Sequence && {
        let taps = PhysicalLink::outline(link)?.actual.arrivals.taps;
        link.channel().particles().is_some() || taps.iter().any(|&tap| tap > taps[0])
    };
    let faults = [
        (
            is_soft && link.counts() != Counts::Gaussian,
            (None, "feedback and sequence weighed whole counts as if they were Gaussian"),
        ),
        (peaks_late, (None, "sequence lost the sent words where the first tap is not the largest")),
        (is_soft, (Some(Method::Rare), "rare could miss errors of feedback and sequence")),
        (
            link.counts() == Counts::Multinomial,
            (Some(Method::Rare), "rare could miss errors under multinomial counts"),
        ),
    ];
    Ok(faults.into_iter().filter(|(applies, _)| *applies).map(|(_, fault)| fault).collect())
}
