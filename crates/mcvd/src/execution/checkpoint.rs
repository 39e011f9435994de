//! The saved state of a point.

use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, refuse};
use crate::key::Digest;

/// How far a point has come. A run that resumes from it ends as an unbroken run would.
///
/// As text it is one line of ASCII with a checksum. It fits only the link, seed and revision of the
/// algorithms that made it; any other run ignores it and starts afresh.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub(crate) identity: String,
    pub(crate) seconds: f64,
    /// The thresholds that a finished search found.
    pub(crate) levels: Vec<f64>,
    /// The name of a method, and its state.
    pub(crate) method: String,
    pub(crate) progress: Vec<u8>,
}

impl Checkpoint {
    /// `offered` if it is of this identity, or else a fresh start.
    pub(crate) fn fitting(offered: Option<Self>, identity: String) -> Self {
        let fitting = offered.filter(|checkpoint| checkpoint.identity == identity);
        fitting.unwrap_or(Self { identity, ..Self::default() })
    }
}

impl fmt::Display for Checkpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let body = BASE64_STANDARD.encode(postcard::to_allocvec(self).map_err(|_| fmt::Error)?);
        write!(formatter, "{}:{body}", Digest::new().with_text(&body))
    }
}

impl FromStr for Checkpoint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let checked = text
            .trim()
            .split_once(':')
            .filter(|(sum, body)| *sum == Digest::new().with_text(body).to_string());
        let bytes = checked.and_then(|(_, body)| BASE64_STANDARD.decode(body).ok());
        match bytes.and_then(|bytes| postcard::from_bytes(&bytes).ok()) {
            Some(checkpoint) => Ok(checkpoint),
            None => refuse!(
                "the checkpoint is damaged or cut short; without it the point starts afresh"
            ),
        }
    }
}
