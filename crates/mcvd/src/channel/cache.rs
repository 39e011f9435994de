//! Taps that took work, kept for the rest of the process: the points of a sweep share them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use crate::key::Digest;

/// 64 MB. Past it the cache starts anew.
const MOST_TAPS: usize = 1 << 23;

struct Cache {
    by_digest: BTreeMap<String, Arc<[f64]>>,
    taps: usize,
}

static CACHE: Mutex<Cache> = Mutex::new(Cache { by_digest: BTreeMap::new(), taps: 0 });

fn cache() -> MutexGuard<'static, Cache> {
    CACHE.lock().expect("nothing panics under the lock")
}

pub(super) fn get(digest: Digest) -> Option<Vec<f64>> {
    cache().by_digest.get(&digest.to_string()).map(|taps| taps.to_vec())
}

pub(super) fn keep(digest: Digest, taps: Vec<f64>) -> Vec<f64> {
    let mut cache = cache();
    if cache.taps + taps.len() > MOST_TAPS {
        *cache = Cache { by_digest: BTreeMap::new(), taps: 0 };
    }
    cache.taps += taps.len();
    cache.by_digest.insert(digest.to_string(), taps.as_slice().into());
    taps
}
