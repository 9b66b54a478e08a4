//! Evidence files: pairs of a variable and its observed value.

use super::draft::Draft;
use super::words::Words;
use crate::base::{Cost, Grow, Result, ensure};

/// Forbids every other value of each observed variable.
pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    words.allow_comments(b'#');
    let length = words.clone().count();
    if length == 0 {
        return Ok(());
    }
    // Only the parity tells the two layouts apart: a list can itself start with 1.
    if length.is_multiple_of(2) {
        let samples = words.index("the number of samples")?;
        ensure!(samples == 1, Parse, "{LAYOUTS}; this file has {length} numbers and starts with {samples}");
    }
    let (count, pairs) = (words.index("the number of observed variables")?, (length - 1) / 2);
    ensure!(count == pairs, Parse, "{LAYOUTS}; this file declares {count} pairs and has {pairs}");
    for _ in 0..count {
        let scope = draft.scope(1, || words.index("a variable index"))?;
        let observed = scope.tuple(|_| words.index("a value index"))?;
        draft.fill(&scope, Cost::FORBIDDEN)?;
        draft.table[observed] = Cost::ZERO;
        draft.commit(&scope)?;
        draft.observed.try_push((scope.variable(0), observed))?;
    }
    Ok(())
}

const LAYOUTS: &str =
    "evidence is one sample: an optional 1, a count, and that many pairs of variable and value";
