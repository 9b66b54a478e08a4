//! Each function of the families `among`, `gcc` and `same`, as counts.

use super::{Count, Counts, Growth, Part, Total};
use crate::base::{Grow, Result, copied, ensure};
use crate::formats::draft::Draft;
use crate::formats::global::Members;
use crate::formats::global::parameters::{Amount, INFINITE, Parameters};

/// toulbar2's own limit. The square of such a bound fits in 64 bits.
const LARGEST_BOUND: usize = i32::MAX as usize;

impl Counts {
    pub fn read<'a>(
        from: &mut impl Parameters<'a>,
        draft: &mut Draft,
        keyword: &[u8],
        scope: &[usize],
    ) -> Result<Self> {
        let metric = match keyword {
            b"gcc" | b"ssame" => "",
            b"sgcc" => from.metric(&["var", "dec", "wdec"])?,
            b"sgcckp" => from.metric(&["hard", "var"])?,
            [b'w', ..] => from.metric(&["hard", "lin", "quad"])?,
            _ => from.metric(&["var"])?,
        };
        let price = if keyword == b"gcc" { INFINITE } else { from.field("cost")?.price()? };
        let growth = match metric {
            _ if keyword == b"sgcckp" => Growth::Undefined,
            "hard" => Growth::Flat,
            "quad" => Growth::Square,
            _ => Growth::Linear,
        };
        let widest = scope.iter().map(|&variable| draft.builder.shape().size(variable)).max().unwrap_or(0);
        let (members, values, counts) = (copied(scope)?, Vec::new(), Vec::new());
        let mut read = Self { members, widest, values, counts, growth, total: Total::Sum };
        match keyword {
            b"samong" | b"samongdp" => {
                let bounds = bounds(from, true)?;
                read.read_values(from)?;
                read.counts.try_push(Count::new(0..read.values.len(), Part::All, bounds, [price; 2]))?;
            }
            b"wamong" => {
                read.read_values(from)?;
                let bounds = bounds(from, true)?;
                read.counts.try_push(Count::new(0..read.values.len(), Part::All, bounds, [price; 2]))?;
            }
            b"ssame" => {
                read.read_halves(from, draft)?;
                read.balance(draft, price)?;
                // What one half has too much of one value, it lacks of others.
                read.total = Total::Shortage;
            }
            b"wsame" => read.balance(draft, price)?,
            b"wsamegcc" => {
                read.read_bounds(from, &[Part::First, Part::Second], Some(price))?;
                read.balance(draft, price)?;
            }
            _ => read.read_bounds(from, &[Part::All], Some(price).filter(|_| metric != "wdec"))?,
        }
        match (keyword, metric) {
            (b"gcc", _) => from.no_delta_costs()?,
            (b"sgcc", "var") => read.total = read.changes_needed(),
            _ => {}
        }
        Ok(read)
    }

    fn read_values<'a>(&mut self, from: &mut impl Parameters<'a>) -> Result<()> {
        from.field("values")?.list(|from| self.values.try_push(from.index("a value index")?))?;
        self.values.sort_unstable();
        self.values.dedup();
        Ok(())
    }

    /// With no `price`, each value has its own two.
    fn read_bounds<'a>(
        &mut self,
        from: &mut impl Parameters<'a>,
        parts: &[Part],
        price: Option<Amount>,
    ) -> Result<()> {
        from.field("bounds")?.list(|from| {
            from.group(|from| {
                let (value, bounds) = (from.index("a value index")?, bounds(from, false)?);
                let prices =
                    if let Some(price) = price { [price; 2] } else { [from.price()?, from.price()?] };
                if value < self.widest {
                    return self.count_value(value, parts, bounds, prices);
                }
                // Some of toulbar2's propagators charge for it, and others do not.
                ensure!(
                    bounds[0] == 0,
                    Unsupported,
                    "the value of index {value} has a lower bound, but no variable has it"
                );
                Ok(())
            })
        })?;
        let mut sorted = copied(&self.values)?;
        sorted.sort_unstable();
        for pair in sorted.windows(2) {
            ensure!(pair[0] != pair[1], Parse, "value {} has bounds twice", pair[0]);
        }
        Ok(())
    }

    fn count_value(
        &mut self,
        value: usize,
        parts: &[Part],
        bounds: [i64; 2],
        prices: [Amount; 2],
    ) -> Result<()> {
        let at = self.values.len();
        self.values.try_push(value)?;
        parts.iter().try_for_each(|&part| self.counts.try_push(Count::new(at..at + 1, part, bounds, prices)))
    }

    fn read_halves<'a>(&mut self, from: &mut impl Parameters<'a>, draft: &Draft) -> Result<()> {
        let [mut both, second] = from.halves()?;
        ensure!(both.len() == second.len(), Unsupported, "`ssame` needs two lists of the same length");
        second.iter().try_for_each(|&variable| both.try_push(variable))?;
        let is_scope = Members::new(draft, &both)?.0 == Members::new(draft, &self.members)?.0;
        ensure!(is_scope, Unsupported, "the two lists of `ssame` must make up its scope");
        self.members = both;
        Ok(())
    }

    /// Has the two halves of the members take each value equally often.
    fn balance(&mut self, draft: &mut Draft, price: Amount) -> Result<()> {
        let count = self.members.len();
        ensure!(count.is_multiple_of(2), Parse, "its {count} variables do not make two halves");
        draft.hold::<(usize, Count)>(self.widest)?;
        (0..self.widest)
            .try_for_each(|value| self.count_value(value, &[Part::Difference], [0, 0], [price; 2]))
    }

    /// The total that counts how many variables must change to meet the bounds of all values.
    fn changes_needed(&self) -> Total {
        let sum = |bound: fn(&Count) -> i64| self.counts.iter().map(bound).sum::<i64>();
        let (members, needed) = (self.members.len() as i64, sum(|count| count.low));
        if needed > members || (self.counts.len() == self.widest && sum(|count| count.high) < members) {
            Total::Impossible
        } else if needed == members {
            Total::Shortage
        } else if needed == 0 {
            Total::Sum
        } else {
            Total::Larger
        }
    }
}

/// A lower and an upper bound, which can be fields of their own.
fn bounds<'a>(from: &mut impl Parameters<'a>, are_fields: bool) -> Result<[i64; 2]> {
    let mut bound = |tag, what| {
        if are_fields {
            from.field(tag)?;
        }
        from.index(what)
    };
    let (low, high) = (bound("min", "a lower bound")?, bound("max", "an upper bound")?);
    ensure!(low <= high, Parse, "the lower bound {low} is above the upper bound {high}");
    ensure!(high <= LARGEST_BOUND, Limit, "the bound {high} passes the limit of {LARGEST_BOUND}");
    Ok([low as i64, high as i64])
}
