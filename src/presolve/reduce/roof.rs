//! Roof duality (Hammer, Hansen and Simeone, 1984) fixes variables of a two-valued model.
//!
//! A cost on two values together is an arc from each to the other's opposite, and a cost on one value is an arc to the
//! sink. After a maximum flow, every optimum takes the values that the source still reaches.

use super::Reduction;
use crate::base::{Grow, Result, Watch, filled, unit_for};
use crate::kernel::{Flow, Tree};

/// In whole units, the costs around a variable add up to less than 2 to this power. Its unary cost and its arcs then fit.
const UNIT_BITS: i32 = 58;
/// The set-up of the arcs of one table.
const TABLE_WORK: usize = 100;
/// The flow is given up after this much work for each variable and table, where a search would do better to get on.
const MOST_ITEM_WORK: u64 = 5_000;

impl Reduction {
    /// It needs two values for each variable, finite costs, and no factors or rows. True if it has fixed any.
    pub(super) fn fix_by_roof_duality(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        let Some(unit) = self.roof_unit() else { return Ok(false) };
        let (mut arcs, mut extras) = (Vec::new(), filled(self.variables.len(), 0)?);
        arcs.make_room(self.left().map(|(variable, _)| self.later_sides(variable).count()).sum())?;
        let mut inexact = 0i64;
        let mut whole = |cost: f64| {
            let units = (cost / unit).floor();
            inexact += i64::from(units * unit != cost);
            units as i64
        };
        // Vertex `2v + i` stands for live label `i` of variable `v`, and `extras` for what its second costs over its first.
        for (variable, own) in self.left() {
            let unary = [0, 1].map(|place| whole(self.unary[own.values.start + own.live[place]]));
            extras[variable] += unary[1] - unary[0];
            for side in self.later_sides(variable) {
                watch.set_up(TABLE_WORK)?;
                let theirs = &self.variables[side.other].live;
                let [[neither, second], [first, both]] = [0, 1].map(|row| {
                    [0, 1].map(|column| whole(self.entries[side.place(own.live[row], theirs[column])]))
                });
                let joint = both - first - second + neither;
                extras[variable] += first - neither + joint.min(0);
                extras[side.other] += second - neither;
                let (mine, theirs) = (2 * variable + 1, 2 * side.other + usize::from(joint > 0));
                arcs.push(([mine as u32, theirs as u32], joint.abs()));
            }
        }
        let ends = |pair: usize| [arcs[pair / 2].0[pair % 2], arcs[pair / 2].0[1 - pair % 2] ^ 1];
        let mut flow = Flow::default();
        flow.connect(2 * extras.len(), (0..2 * arcs.len()).map(ends), watch)?;
        for (variable, &extra) in extras.iter().enumerate() {
            *flow.excess(2 * variable) = extra;
            *flow.excess(2 * variable + 1) = -extra;
        }
        // Half of each arc's capacity is already a maximum flow in a cut problem, and near one in most others.
        for (pair, capacity) in (0..2 * arcs.len()).map(|pair| (pair, arcs[pair / 2].1)) {
            flow.set_pair(pair, [capacity, 0], capacity / 2);
        }
        if !flow.saturate(MOST_ITEM_WORK * (extras.len() + arcs.len()) as u64, watch) {
            return Ok(false);
        }
        let mut has_fixed = false;
        for vertex in (0..2 * self.variables.len()).filter(|&vertex| flow.tree(vertex) == Tree::Source) {
            let own = &mut self.variables[vertex / 2];
            own.live.remove(1 - vertex % 2);
            (own.is_touched, has_fixed) = (true, true);
        }
        if has_fixed {
            // The optimum of the rounded costs can be worse than the true one by what they lost.
            self.constant = self.constant.plus((-(inexact as f64) * unit).into());
        }
        Ok(has_fixed)
    }

    fn roof_unit(&self) -> Option<f64> {
        let mut largest: f64 = 0.0;
        for (_, own) in self.left() {
            let (&[first, second], false) = (&own.live[..], own.is_kept || own.is_bound) else { return None };
            let mut sum =
                self.unary[own.values.start + first].abs() + self.unary[own.values.start + second].abs();
            for side in own.sides.iter().filter(|side| !self.variables[side.other].is_gone) {
                for &theirs in &self.variables[side.other].live {
                    sum += self.entries[side.place(first, theirs)].abs()
                        + self.entries[side.place(second, theirs)].abs();
                }
            }
            largest = largest.max(sum);
        }
        largest.is_finite().then(|| unit_for(largest, UNIT_BITS))
    }
}
