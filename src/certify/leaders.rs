//! The bound of Gilmore and Lawler, in whole numbers.
//!
//! Each table is split between its two variables. A value *leads* its variable's neighbours, and costs at least what they
//! must add to its shares if no two of them take the same *seat*: one label of one all-different constraint.

mod receipts;
mod sorted;

use self::receipts::Receipts;
use self::sorted::Sorter;
pub(crate) use self::sorted::{Split, shared_matrix};
use super::proved::Stamp;
use super::subject::Subject;
use crate::base::{Cost, Grow, Result, Watch, add_down, unit_for};
use crate::model::Model;
use crate::node::{Node, SETTLED};

/// No cost is more units than this. The totals of interest stay under half of it.
pub(crate) const TOP: i64 = 1 << 55;
/// Nor is a price more than this, so no sum of the two overflows.
pub(crate) const MOST_PRICE: i64 = 8 * TOP;
/// The seat of the variables in no all-different constraint. It has room for all.
pub(crate) const BENCH: u32 = 0;
/// The set-up of one value, and the work of reading one entry of a table.
const VALUE_WORK: usize = 6;
const ENTRY_WORK: usize = 4;

/// Seats, each with what it costs to take.
pub(crate) type Prices<'a> = &'a [(u32, i64)];

/// A feasible assignment of one node costs at least the total of its values' [costs](Leaders::costs).
#[derive(Debug, Default)]
pub(crate) struct Leaders {
    stamp: Stamp,
    split: Split,
    base: Cost,
    unit: f64,
    /// No feasible assignment reaches it.
    ceiling: Cost,
    /// For each variable, the seat of label 0, or the bench; and for each value, its seat.
    origins: Vec<u32>,
    seats: Vec<u32>,
    seat_count: usize,
    costs: Vec<i64>,
    /// The variable and the value that lead, and its share of its entry with each value of a neighbour.
    leader: Option<(usize, usize)>,
    shares: Vec<i64>,
    pricing: Pricing,
    sorter: Sorter,
    receipts: Receipts,
}

impl Leaders {
    /// The memory of the leaders of a node, and of a check.
    pub fn bytes(model: &Model, node: &Node) -> usize {
        let side = shared_matrix(model, node).map_or(0, |matrix| matrix.side());
        48 * (node.labels.len() + node.len()) + 17 * Self::most_seats(model) + 16 * side * (side + 1)
    }

    pub fn most_seats(model: &Model) -> usize {
        1 + model.groups().map(|(_, group)| group.rows.len()).sum::<usize>()
    }

    /// Takes the subject's node, and charges each value what sorting shows. Totals from `horizon` up may get lower bounds.
    pub fn build(
        &mut self,
        subject: &Subject,
        horizon: Cost,
        split: Split,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (model, node) = (subject.model(), subject.node());
        (self.stamp, self.split, self.leader) = (Stamp::NONE, split, None);
        (self.base, self.ceiling) = (node.trivial_bound(model), model.ceiling());
        self.unit = unit_for(horizon.min(self.ceiling).above(self.base), TOP.ilog2() as i32 - 1);
        self.assign_seats(model, node, watch)?;
        self.receipts.reset(if node.is_checked { node.labels.len() } else { 0 })?;
        let scale = 1.0 / self.unit;
        self.costs.map_in_steps(&node.unary, |cost| units(cost, scale), watch)?;
        self.shares.try_resize_in_steps(node.labels.len(), 0, watch)?;
        if let Some(matrix) = shared_matrix(model, node) {
            self.sorter.start(&self.seats, self.seat_count)?;
            for variable in (0..node.len()).filter(|&variable| self.origins[variable] != BENCH) {
                let quarters =
                    self.sorter.quarters((model, node), (matrix, split), &self.origins, variable, watch)?;
                // Half an entry is at least half its table's least, but other shares can be less.
                let least =
                    if split == Split::Even { 0 } else { quarters.iter().copied().min().unwrap_or(0) };
                self.base = self.base.plus(scaled(least, 0.25));
                for (cost, &quarters) in self.costs[node.values(variable)].iter_mut().zip(quarters) {
                    *cost = TOP.min(*cost + units(scaled(quarters - least, 0.25).floor_f64(), scale));
                }
            }
        }
        self.stamp = subject.node_stamp();
        Ok(())
    }

    /// A variable of several constraints is seated in the first.
    fn assign_seats(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.origins.refill(node.len(), BENCH)?;
        self.seat_count = 1;
        for (rows, group) in model.groups() {
            watch.set_up(VALUE_WORK * group.variables)?;
            for place in rows.members(group).map(|member| node.places[member]).filter(|&at| at != SETTLED) {
                let origin = &mut self.origins[place as usize];
                *origin = if *origin == BENCH { self.seat_count as u32 } else { *origin };
            }
            self.seat_count += group.rows.len();
        }
        self.seats.clear();
        self.seats.make_room(node.labels.len())?;
        for (variable, &origin) in self.origins.iter().enumerate() {
            let labels = node.labels(variable);
            watch.spend_on_set_up(VALUE_WORK * labels.len())?;
            self.seats
                .extend(labels.iter().map(|label| if origin == BENCH { BENCH } else { origin + label }));
        }
        Ok(())
    }

    pub fn is_ready(&self, subject: &Subject) -> bool {
        self.stamp == subject.node_stamp()
    }

    pub fn forget(&mut self) {
        self.stamp = Stamp::NONE;
    }

    /// For each value.
    pub fn seats(&self) -> &[u32] {
        &self.seats
    }

    /// For each value, its own cost and what it is known to pay as a leader.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// For each value of the leader's neighbours, what the leader pays if that is taken.
    pub fn shares(&self) -> &[i64] {
        &self.shares
    }

    pub(super) fn receipts(&self) -> &Receipts {
        &self.receipts
    }

    /// The cost that a unit stands for.
    pub fn unit(&self) -> f64 {
        self.unit
    }

    /// Makes one of a variable's values the leader, and returns the work.
    pub fn lead(&mut self, subject: &Subject, variable: usize, index: usize) -> usize {
        self.leader = None;
        if !(self.is_ready(subject) && self.split == Split::Even) {
            return 0;
        }
        let (model, node, scale, mut work) = (subject.model(), subject.node(), 0.5 / self.unit, 0);
        let (label, value) = (node.labels(variable)[index] as usize, node.values(variable).start + index);
        for end in node.ends(variable) {
            let (table, other) = (model.pairs.table(end.edge), end.other as usize);
            for theirs in node.values(other) {
                let their_label = node.labels[theirs] as usize;
                let entry = if variable < other {
                    table.get(label, their_label)
                } else {
                    table.get(their_label, label)
                };
                let clashes = self.seats[theirs] == self.seats[value] && self.seats[value] != BENCH;
                self.shares[theirs] = if clashes { TOP } else { units(add_down(entry, -table.min()), scale) };
            }
            work += ENTRY_WORK * node.values(other).len();
        }
        self.leader = Some((variable, value));
        work
    }

    /// Charges the leader what `prices` prove of its neighbours.
    pub fn raise(&mut self, subject: &Subject, prices: Prices<'_>) -> Result<()> {
        let Some((variable, value)) = self.leader.filter(|_| self.is_ready(subject)) else { return Ok(()) };
        let (node, own) = (subject.node(), units(subject.node().unary[value], 1.0 / self.unit));
        let refund = self.pricing.set(prices, self.seat_count)?;
        let neighbours = node.ends(variable).iter().map(|end| node.values(end.other as usize));
        let shares =
            neighbours.map(|values| self.pricing.least(&self.shares[values.clone()], &self.seats[values]));
        let cost = (refund + shares.clone().sum::<i128>() + i128::from(own)).clamp(0, TOP.into()) as i64;
        if cost > self.costs[value] && node.is_checked {
            self.receipts.keep(value, prices, shares.map(|share| share as i64))?;
        }
        self.costs[value] = self.costs[value].max(cost);
        Ok(())
    }

    /// The bound that `prices` prove on the `node` that it holds. It also writes any `values` and `slopes` there.
    pub(super) fn bound(
        &self,
        node: &Node,
        (prices, pricing): (Prices<'_>, &mut Pricing),
        (values, slopes): (Option<&mut Vec<Cost>>, Option<&mut Vec<f64>>),
        watch: &mut Watch<'_>,
    ) -> Result<Cost> {
        let mut level = pricing.set(prices, self.seat_count)?;
        let least = |block: &std::ops::Range<usize>| {
            pricing.least(&self.costs[block.clone()], &self.seats[block.clone()])
        };
        level += node.blocks().map(|block| least(&block)).sum::<i128>();
        watch.spend(node.labels.len());
        if let Some(values) = values {
            values.make_room(node.labels.len())?;
            for block in node.blocks() {
                watch.spend_on_set_up(2 * VALUE_WORK * block.len())?;
                let others = level - least(&block);
                let own = block.map(|value| self.costs[value] + pricing.prices[self.seats[value] as usize]);
                values.extend(own.map(|own| self.total(others + i128::from(own))));
            }
        }
        // A negative level counts as 0, from which its slopes would start too high.
        if let Some(slopes) = slopes.filter(|_| level >= 0) {
            slopes.make_room(node.labels.len())?;
            for block in node.blocks() {
                let lowest = least(&block);
                let own = block.map(|value| self.costs[value] + pricing.prices[self.seats[value] as usize]);
                slopes.extend(own.map(|own| scaled(i128::from(own) - lowest, self.unit).floor_f64()));
            }
        }
        Ok(self.total(level))
    }

    fn total(&self, level: i128) -> Cost {
        let level = level.clamp(0, TOP.into()) as i64;
        // Both parts are exact as doubles.
        let (high, low) = ((level & !0xff) as f64 * self.unit, (level & 0xff) as f64 * self.unit);
        let total = self.base.plus(Cost::sum(high, low));
        if total >= self.ceiling { Cost::FORBIDDEN } else { total }
    }
}

/// A cost rounded down to whole units, from 0 to the top. `scale` is a power of two.
#[inline(always)]
fn units(cost: f64, scale: f64) -> i64 {
    ((cost * scale) as i64).clamp(0, TOP)
}

/// Exact, since `scale` is a power of two.
#[inline]
fn scaled(number: i128, scale: f64) -> Cost {
    let (high, low) = Cost::integer(number).parts();
    Cost::from_parts(high * scale, low * scale)
}

/// Each variable pays the price of its seat, and every price is paid back once. No seat is taken twice and no price is
/// negative, so that raises no feasible assignment's cost.
#[derive(Debug, Default)]
pub(super) struct Pricing {
    /// For each seat, and the seats for which that may not be 0.
    prices: Vec<i64>,
    priced: Vec<u32>,
}

impl Pricing {
    /// Returns what is paid back, as a cost.
    fn set(&mut self, prices: Prices<'_>, seats: usize) -> Result<i128> {
        self.priced.drain(..).for_each(|seat| self.prices[seat as usize] = 0);
        self.prices.try_resize(seats, 0)?;
        self.priced.make_room(prices.len())?;
        let mut refund = 0;
        for &(seat, price) in prices.iter().filter(|own| own.0 != BENCH && (own.0 as usize) < seats) {
            self.prices[seat as usize] = price.clamp(0, MOST_PRICE);
            refund -= i128::from(self.prices[seat as usize]);
            self.priced.push(seat);
        }
        Ok(refund)
    }

    /// The least that a variable pays.
    #[inline]
    fn least(&self, costs: &[i64], seats: &[u32]) -> i128 {
        let sums = costs.iter().zip(seats).map(|(cost, &seat)| cost + self.prices[seat as usize]);
        sums.min().unwrap_or(0).into()
    }
}
