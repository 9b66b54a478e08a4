//! Growing a hash map without aborting the host when memory runs out.

use std::collections::HashMap;
use std::hash::Hash;

use crate::base::{Error, ErrorKind, Result};

/// `HashMap::insert` that reports a failed allocation.
pub fn try_insert<K: Eq + Hash, V>(map: &mut HashMap<K, V>, key: K, value: V) -> Result<Option<V>> {
    map.try_reserve(1)
        .map_err(|_| Error::new(ErrorKind::Memory, "out of memory: too many names or tables"))?;
    Ok(map.insert(key, value))
}
