//! wcsp, with tables alone.

use super::Words;
use crate::Result;
use crate::model::Model;
use crate::number::{Cost, FORBIDDEN};

/// A function of more variables that uses a shared table has the default of its own line.
const MOST_SHARING_DEFAULT: usize = 3;

struct Listing {
    sizes: Vec<usize>,
    default: Cost,
    labels: Vec<usize>,
    costs: Vec<Cost>,
}

pub fn read(words: &mut Words<'_>) -> Result<Model> {
    words.word("a name")?;
    let (variables, _, functions) = (words.index()?, words.flagged()?, words.index()?);
    let natural = |word: &str| word.parse::<u128>().ok().map(|own| own.min(i64::MAX as u128) as Cost);
    let top = words.parsed("the top", natural)?;
    let sizes: Vec<usize> = (0..variables).map(|_| Ok(words.flagged()?.1)).collect::<Result<_>>()?;
    let (mut model, mut shared) = (Model::new(sizes.iter().copied(), 0, false)?, Vec::<Listing>::new());
    model.top = top;
    let cost = |words: &mut Words<'_>| {
        words.parsed("a cost from 0 up", natural).map(|cost| if cost < top { cost } else { FORBIDDEN })
    };
    for _ in 0..functions {
        let (is_shared, arity) = words.flagged()?;
        let scope: Vec<usize> = (0..arity).map(|_| words.index()).collect::<Result<_>>()?;
        let sizes = scope.iter().map(|&variable| sizes.get(variable).copied()).collect::<Option<_>>();
        let (sizes, default) = (sizes.ok_or("a variable is out of range")?, cost(words)?);
        let mut own = Listing { sizes, default, labels: Vec::new(), costs: Vec::new() };
        let (is_reused, count) = words.flagged()?;
        if is_reused {
            let table = shared.get(count - 1).filter(|table| table.sizes == own.sizes && !is_shared);
            let table = table.ok_or("no such table is shared")?;
            let default = if arity > MOST_SHARING_DEFAULT { own.default } else { table.default };
            model.add(&scope, default, &table.labels, &table.costs)?;
            continue;
        }
        for _ in 0..count {
            (0..arity).try_for_each(|_| words.index().map(|label| own.labels.push(label)))?;
            own.costs.push(cost(words)?);
        }
        model.add(&scope, own.default, &own.labels, &own.costs)?;
        shared.extend(is_shared.then_some(own));
    }
    Ok(model)
}
