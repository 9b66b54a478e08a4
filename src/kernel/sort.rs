//! Sorting by a pair of variables, in linear time.

use super::make_ready;
use crate::base::{Result, filled};

/// Sorts by a `pair` of numbers below `keys`, and keeps the order of equal items. It is a counting sort, twice.
pub(crate) fn sort_by_pair<T: Copy + Default>(
    items: &mut [T],
    keys: usize,
    pair: impl Fn(&T) -> (u32, u32),
) -> Result<()> {
    if items.is_sorted_by_key(&pair) {
        return Ok(());
    }
    let mut spare = Vec::new();
    make_ready(&mut spare, items.len())?;
    spare.resize(items.len(), T::default());
    distribute(items, &mut spare, keys, |item| pair(item).1)?;
    distribute(&spare, items, keys, |item| pair(item).0)
}

fn distribute<T: Copy>(items: &[T], sorted: &mut [T], keys: usize, key: impl Fn(&T) -> u32) -> Result<()> {
    let mut starts = filled(keys + 1, 0u32)?;
    items.iter().for_each(|item| starts[key(item) as usize + 1] += 1);
    (1..keys).for_each(|key| starts[key] += starts[key - 1]);
    for item in items {
        let next = &mut starts[key(item) as usize];
        sorted[*next as usize] = *item;
        *next += 1;
    }
    Ok(())
}
