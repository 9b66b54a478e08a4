//! What the values of a node do to its rows. A value may only replace one that helps no row more.

use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Span};
use crate::node::Node;

const ENTRY_WORK: usize = 60;

/// What a value can add to one side of a row, in the sign in which that side is an upper limit.
#[derive(Clone, Copy, Debug)]
struct Load {
    value: usize,
    side: usize,
    range: Span,
}

/// Sorted by value, and then by side.
#[derive(Debug, Default)]
pub(super) struct Loads(Vec<Load>);

impl Loads {
    pub fn bytes(node: &Node) -> usize {
        2 * size_of::<Load>() * node.rows.size()
    }

    pub fn new(model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<Self> {
        let mut loads = Vec::new();
        loads.make_room(node.declared_rows(model).map(|row| row.values().count() * 2).sum())?;
        for (index, row) in node.declared_rows(model).enumerate() {
            watch.set_up(ENTRY_WORK * row.values().count())?;
            let sides = [(row.span.high < row.reach.high, 1), (row.span.low > row.reach.low, -1)];
            for (side, (_, sign)) in (2 * index..).zip(sides).filter(|side| side.1.0) {
                let signed = |coefficient: i64| sign * i128::from(coefficient);
                let load =
                    |value: u32, low, high| Load { value: value as usize, side, range: Span { low, high } };
                loads.extend(row.terms.iter().map(|&(value, own)| load(value, signed(own), signed(own))));
                loads.extend(row.products.iter().flat_map(|product| {
                    let own = signed(product.coefficient);
                    product.values.map(|value| load(value, own.min(0), own.max(0)))
                }));
            }
        }
        loads.sort_unstable_by_key(|load| (load.value, load.side));
        loads.dedup_by(|next, kept| {
            let is_alike = (next.value, next.side) == (kept.value, kept.side);
            if is_alike {
                kept.range =
                    Span { low: kept.range.low + next.range.low, high: kept.range.high + next.range.high };
            }
            is_alike
        });
        Ok(Self(loads))
    }

    fn of(&self, value: usize) -> &[Load] {
        let start = self.0.partition_point(|load| load.value < value);
        &self.0[start..][..self.0[start..].partition_point(|load| load.value == value)]
    }

    /// The number of sides that a value is in.
    pub fn count(&self, value: usize) -> usize {
        self.of(value).len()
    }

    /// Whether an assignment with `value` that meets the rows still does with `rival` in its place.
    pub fn allow(&self, rival: usize, value: usize) -> bool {
        let (new, old) = (self.of(rival), self.of(value));
        let range = |loads: &[Load], side: usize| {
            let place = loads.binary_search_by_key(&side, |load| load.side);
            place.map_or(Span { low: 0, high: 0 }, |place| loads[place].range)
        };
        new.iter().chain(old).all(|load| range(new, load.side).high <= range(old, load.side).low)
    }
}
