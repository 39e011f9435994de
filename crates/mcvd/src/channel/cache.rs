//! Responses that took work, kept for the rest of the process: the points of a sweep share them.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard};

use super::response::Response;
use crate::error::Result;
use crate::key::Digest;

/// 64 MB. Past it the cache starts anew.
const MOST_TAPS: usize = 1 << 23;
/// What an entry costs beside its taps, in taps.
const OVERHEAD: usize = 16;

struct Cache {
    responses: BTreeMap<String, Response>,
    numbers: BTreeMap<String, f64>,
    taps: usize,
}

const EMPTY: Cache = Cache { responses: BTreeMap::new(), numbers: BTreeMap::new(), taps: 0 };
static CACHE: Mutex<Cache> = Mutex::new(EMPTY);

fn cache() -> MutexGuard<'static, Cache> {
    CACHE.lock().expect("nothing panics under the lock")
}

fn with_room_for(taps: usize) -> MutexGuard<'static, Cache> {
    let mut cache = cache();
    if cache.taps + taps > MOST_TAPS {
        *cache = EMPTY;
    }
    cache.taps += taps + OVERHEAD;
    cache
}

pub(super) fn get(digest: Digest) -> Option<Response> {
    cache().responses.get(&digest.to_string()).cloned()
}

pub(super) fn keep(digest: Digest, response: Response) -> Response {
    with_room_for(response.by_slot.len()).responses.insert(digest.to_string(), response.clone());
    response
}

pub(super) fn number(digest: Digest, find: impl FnOnce() -> Result<f64>) -> Result<f64> {
    if let Some(&number) = cache().numbers.get(&digest.to_string()) {
        return Ok(number);
    }
    let number = find()?;
    with_room_for(0).numbers.insert(digest.to_string(), number);
    Ok(number)
}
