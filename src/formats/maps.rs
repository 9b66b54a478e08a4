//! Hash maps that are quick on short keys, and do not abort the host when memory runs out.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};

use foldhash::SharedSeed;
use foldhash::fast::SeedableRandomState;

use crate::base::{Error, ErrorKind, Result};

pub type Map<K, V> = HashMap<K, V, SeedableRandomState>;

/// Each has a random seed, so that no file can be written to make its keys collide.
pub fn new_map<K, V>() -> Map<K, V> {
    Map::with_hasher(SeedableRandomState::with_seed(
        RandomState::new().hash_one(()),
        SharedSeed::global_fixed(),
    ))
}

/// `HashMap::insert` that reports a failed allocation.
pub fn try_insert<K: Eq + Hash, V>(map: &mut Map<K, V>, key: K, value: V) -> Result<Option<V>> {
    map.try_reserve(1)
        .map_err(|_| Error::new(ErrorKind::Memory, "out of memory: too many names or tables"))?;
    Ok(map.insert(key, value))
}
