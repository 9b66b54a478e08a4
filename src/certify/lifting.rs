//! A node as a quadratic form `zᵀCz`, on a vector `z` that meets linear equalities and has no negative entry.
//!
//! `z` lists the indicators of the node's values, then the slacks of some inequalities, then the constant 1.

use super::proved::Stamp;
use super::subject::Subject;
use crate::base::{Cost, Grow, Result, Watch, power_of_two};
use crate::model::Model;
use crate::node::{Node, NodeRow, UNIT_EXPONENTS};

/// What one side of a row leaves unused, in a unit of its own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slack {
    /// The same at every node.
    pub name: u32,
    /// No feasible assignment has more.
    pub most: f64,
}

/// An engine chooses the arguments of [`Lifting::build`], and can only read the result.
#[derive(Debug, Default)]
pub(crate) struct Lifting {
    built_for: Stamp,
    /// The length of `z`.
    order: usize,
    /// A feasible assignment costs at least `constant + unit * zᵀCz`, and its `zᵀCz` is at most `ceiling`.
    constant: Cost,
    unit: f64,
    ceiling: f64,
    /// `C`, row by row; and whether each product is 0 on every feasible assignment.
    costs: Vec<f64>,
    forbidden: Vec<bool>,
    slacks: Vec<Slack>,
    /// The terms of the equalities `e·z = 0`, and where each ends. One for each variable comes first.
    terms: Vec<(u32, f64)>,
    ends: Vec<usize>,
    /// For each equality after those, the name of its row, and what that was divided by.
    origins: Vec<(u32, f64)>,
    /// A written proof cannot tell that a level past the ceiling is infeasible.
    is_checked: bool,
    /// For each value, its variable.
    owners: Vec<u32>,
    /// One side of a row: what each value adds beyond its variable's least. Those that add nothing are left out.
    rises: Vec<(u32, i128)>,
}

impl Lifting {
    /// No cost counts for more than `cap` above its table's least. The rows with an index in `slacked`, which rises,
    /// get slacks; other inequalities only forbid pairs, and rows with products are left out. False if `watch` stops.
    pub fn build(
        &mut self,
        subject: &Subject,
        cap: f64,
        slacked: &[u32],
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (model, node) = (subject.model(), subject.node());
        let is_slacked = |index: usize| slacked.binary_search(&(index as u32)).is_ok();
        // A written proof multiplies the model's own row by values, so that must be linear too.
        let is_plain = |name: u32| !model.is_checked || model.row_called(name as usize).products.is_empty();
        let linear =
            node.rows.iter().enumerate().filter(|row| row.1.products.is_empty() && is_plain(row.1.name));
        let rows = linear.clone().filter(|row| is_slacked(row.0));
        (self.built_for, self.is_checked) = (Stamp::NONE, model.is_checked);
        self.order = node.labels.len() + rows.map(|row| row.1.slacks()).sum::<usize>() + 1;
        self.costs.refill(self.order.saturating_mul(self.order), 0.0)?;
        self.forbidden.refill(self.costs.len(), false)?;
        self.add_variables(node)?;
        self.add_costs(model, node, cap, watch);
        for (index, row) in linear {
            if watch.stopped() {
                break;
            }
            self.add_row(node, row, is_slacked(index), watch)?;
        }
        self.built_for = if watch.stopped() { Stamp::NONE } else { subject.node_stamp() };
        Ok(!watch.stopped())
    }

    /// Each variable takes exactly one value.
    fn add_variables(&mut self, node: &Node) -> Result<()> {
        self.slacks.clear();
        self.origins.clear();
        self.terms.clear();
        self.ends.clear();
        self.owners.refill(node.labels.len(), 0)?;
        for (variable, values) in (0..).zip(node.blocks()) {
            self.owners[values.clone()].fill(variable);
            self.terms.make_room(values.len())?;
            for value in values.clone() {
                self.forbidden[value * self.order..][values.clone()].fill(true);
                self.forbidden[value * self.order + value] = false;
                self.terms.push((value as u32, 1.0));
            }
            self.end_equality(1.0)?;
        }
        Ok(())
    }

    fn end_equality(&mut self, sum: f64) -> Result<()> {
        self.terms.try_push((self.order as u32 - 1, -sum))?;
        self.ends.try_push(self.terms.len())
    }

    fn add_costs(&mut self, model: &Model, node: &Node, cap: f64, watch: &mut Watch<'_>) {
        let ranges = node.links.iter().map(|link| model.pairs.table(link.edge).range());
        let cap = ranges.chain(node.unary.iter().copied()).fold(0.0, f64::max).min(cap.abs());
        #[expect(clippy::disallowed_methods, reason = "any exponent gives an exact unit")]
        let exponent = if cap > 0.0 { cap.log2().round() as i32 } else { 0 };
        self.unit = power_of_two(exponent.clamp(UNIT_EXPONENTS.0, UNIT_EXPONENTS.1));
        (self.constant, self.ceiling) = (node.trivial_bound(model), 0.0);
        let (order, factor) = (self.order, 1.0 / self.unit);
        // A value's cost is on its product with the constant. There it stands in for those with the values taken, so that
        // a parent's multipliers suit its child.
        for (value, cost) in node.unary.iter().enumerate() {
            self.set_cost(value, order - 1, cost.min(cap) * factor);
        }
        for values in node.blocks() {
            self.ceiling += node.unary[values].iter().copied().fold(0.0, f64::max).min(cap) * factor;
        }
        for &link in &node.links {
            let (table, rows, columns) = node.table(model, link);
            for (first, &row) in node.values(link.first as usize).zip(rows) {
                for (second, &column) in node.values(link.second as usize).zip(columns) {
                    let cost = table.get(row as usize, column as usize);
                    if cost == f64::INFINITY {
                        self.forbid(first, second);
                    } else {
                        self.set_cost(first, second, (cost - table.min()).min(cap) * factor);
                    }
                }
            }
            self.ceiling += table.range().min(cap) * factor;
            if watch.spend(3 * rows.len() * columns.len()) {
                return;
            }
        }
        self.ceiling *= 1.0 + (node.len() + node.links.len() + 4) as f64 * f64::EPSILON;
    }

    fn set_cost(&mut self, first: usize, second: usize, cost: f64) {
        self.costs[first * self.order + second] = 0.5 * cost;
        self.costs[second * self.order + first] = 0.5 * cost;
    }

    fn forbid(&mut self, first: usize, second: usize) {
        self.forbidden[first * self.order + second] = true;
        self.forbidden[second * self.order + first] = true;
    }

    /// Each side of a row reads `Σ rise · z ≤ room`, with exact integers that are not negative.
    fn add_row(
        &mut self,
        node: &Node,
        row: NodeRow<'_>,
        is_slacked: bool,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let NodeRow { span, reach, name, .. } = row;
        for (side, sign, room) in [(0, 1, span.high - reach.low), (1, -1, reach.high - span.low)] {
            if room >= reach.high - reach.low && span.low < span.high {
                continue;
            }
            self.find_rises(node, row, sign)?;
            let norm =
                self.rises.iter().map(|rise| rise.1 as f64 * rise.1 as f64).sum::<f64>().sqrt().max(1.0);
            let has_slack = is_slacked && span.low < span.high;
            if has_slack || (span.low == span.high && side == 0) {
                self.terms.make_room(self.rises.len() + 1)?;
                self.terms.extend(self.rises.iter().map(|&(value, rise)| (value, rise as f64 / norm)));
                if has_slack {
                    self.terms.push(((self.owners.len() + self.slacks.len()) as u32, 1.0));
                    let most = (span.high - span.low) as f64 / norm * (1.0 + 4.0 * f64::EPSILON);
                    self.slacks.try_push(Slack { name: 2 * name + side, most })?;
                }
                self.end_equality(room as f64 / norm).and(self.origins.try_push((name, norm)))?;
            }
            watch.spend(4 * self.rises.len());
            self.forbid_conflicts(room, watch);
        }
        Ok(())
    }

    fn find_rises(&mut self, node: &Node, row: NodeRow<'_>, sign: i128) -> Result<()> {
        self.rises.clear();
        self.rises.make_room(node.labels.len())?;
        let owner = |term: &(u32, i64)| self.owners[term.0 as usize] as usize;
        for terms in row.terms.chunk_by(|a, b| owner(a) == owner(b)) {
            let (values, start) = (node.values(owner(&terms[0])), self.rises.len());
            self.rises.extend(values.clone().map(|value| (value as u32, 0)));
            let own = &mut self.rises[start..];
            terms.iter().for_each(|term| own[term.0 as usize - values.start].1 = sign * i128::from(term.1));
            let least = own.iter().map(|rise| rise.1).min().unwrap_or(0);
            own.iter_mut().for_each(|rise| rise.1 -= least);
        }
        self.rises.retain(|rise| rise.1 > 0);
        Ok(())
    }

    /// Forbids each pair of values whose rises together pass `room`.
    fn forbid_conflicts(&mut self, room: i128, watch: &mut Watch<'_>) {
        let highest = self.rises.iter().map(|rise| rise.1).max().unwrap_or(0);
        self.rises.retain(|rise| rise.1 + highest > room);
        for second in 1..self.rises.len() {
            for first in 0..second {
                let (first, second) = (self.rises[first], self.rises[second]);
                if first.1 + second.1 > room {
                    self.forbid(first.0 as usize, second.0 as usize);
                }
            }
            if watch.spend(2 * second) {
                return;
            }
        }
    }

    pub fn is_ready(&self, subject: &Subject) -> bool {
        self.built_for == subject.node_stamp()
    }

    pub fn order(&self) -> usize {
        self.order
    }

    pub fn unit(&self) -> f64 {
        self.unit
    }

    pub(super) fn origins(&self) -> &[(u32, f64)] {
        &self.origins
    }

    pub fn slacks(&self) -> &[Slack] {
        &self.slacks
    }

    pub fn costs(&self, row: usize) -> &[f64] {
        &self.costs[row * self.order..][..self.order]
    }

    pub fn forbidden(&self, row: usize) -> &[bool] {
        &self.forbidden[row * self.order..][..self.order]
    }

    /// Each coefficient is within two roundings of one with which the equality is exact.
    pub fn equality(&self, index: usize) -> &[(u32, f64)] {
        &self.terms[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn equalities(&self) -> impl ExactSizeIterator<Item = &[(u32, f64)]> + Clone {
        (0..self.ends.len()).map(|index| self.equality(index))
    }

    /// The total at level 0.
    pub fn base(&self) -> Cost {
        self.constant
    }

    /// From here up, a level is that of no feasible assignment.
    pub fn ceiling(&self) -> f64 {
        self.ceiling + 1e-6
    }

    /// The least total of the feasible assignments whose `zᵀCz` is `level` or more.
    pub fn total(&self, level: f64) -> Cost {
        if level >= self.ceiling() && !self.is_checked {
            return Cost::FORBIDDEN;
        }
        // No level is negative. Scaling by a power of two is exact unless the result is subnormal.
        self.constant.plus((level * self.unit).next_down().max(0.0).into())
    }
}
