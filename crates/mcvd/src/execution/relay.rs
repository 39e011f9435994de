//! How a cluster's worker gives up a point whose numbered pieces of work are worth sharing.

use std::sync::{Mutex, OnceLock};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::outcome::Method;

/// The state of a method between two of its pieces.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Handover {
    /// The name of the method.
    pub method: String,
    pub state: Vec<u8>,
    pub seconds_per_piece: f64,
}

pub(crate) struct Relay {
    /// Pieces that are done within this time are not worth sharing.
    seconds: f64,
    /// Where the rare-event method goes on from, once others have done a round of its runs.
    pub rare_state: Option<Vec<u8>>,
    /// The end of the first piece, and the pieces since.
    timing: Mutex<Option<(Instant, u32)>>,
    pub handover: OnceLock<Handover>,
}

impl Relay {
    pub fn new(seconds: f64, rare_state: Option<Vec<u8>>) -> Self {
        Self { seconds, rare_state, timing: Mutex::new(None), handover: OnceLock::new() }
    }

    /// Called after each piece that leaves more to do. Takes the state, once it is time.
    pub fn offer(&self, method: Method, state: &impl Serialize) {
        let mut timing = self.timing.lock().expect("no worker panics");
        let (first, pieces) = timing.map_or((Instant::now(), 0), |(first, n)| (first, n + 1));
        *timing = Some((first, pieces));
        let seconds = first.elapsed().as_secs_f64();
        if pieces > 0 && seconds >= self.seconds {
            self.handover.get_or_init(|| Handover {
                method: method.name().to_owned(),
                state: postcard::to_allocvec(state).expect("plain numbers"),
                seconds_per_piece: seconds / f64::from(pieces),
            });
        }
    }
}
