//! The optimum of a two-valued node whose tables are submodular, by one minimum cut.
//!
//! Costs are only lowered on their way into the network, so its cuts bound any two-valued node.
//!
//! Its own copy of the node rounds costs down, caps forbidden pairs, and lowers an entry where a table falls short of
//! submodular. No push changes the cost of a cut, so the negative excesses of any flow sum to a bound. If excess and room
//! of `m` tie a variable to one side, its other value costs `m` more.

use super::ledger::Ledger;
use crate::base::{Claim, Cost, Grow, Result, Watch, add_down, unit_for};
use crate::certify::{Proved, Seal};
use crate::kernel::{Flow, Tree};
use crate::model::Model;
use crate::node::{Link, Node, least};

/// In whole units, the costs around a variable add up to less than 2 to this power. Its excess then fits.
const UNIT_BITS: i32 = 59;
/// A table counts as submodular either way if it is within this share of its entries of a sum of unary costs.
const NEUTRAL: f64 = 4.0 * f64::EPSILON;
/// The set-up of one look at a table.
const TABLE_WORK: usize = 15;

#[derive(Debug, Default)]
pub(crate) struct MinimumCut {
    flow: Flow,
    /// For each variable, the place of the value that stands for the source's side.
    first_places: Vec<Option<bool>>,
    pending: Vec<u32>,
    /// The node that the network holds, what it leaves out of each total, and its unit.
    loaded: Option<(Seal, Cost, f64)>,
    assignment: Vec<usize>,
    values: Vec<Cost>,
}

impl MinimumCut {
    /// Writes the ledger's node as a network. False if its tables are not all submodular under some exchange of values,
    /// or if the `claim` has no room.
    pub fn load(&mut self, ledger: &Ledger, claim: &mut Claim, watch: &mut Watch<'_>) -> Result<bool> {
        let (model, node) = (ledger.model(), ledger.node());
        self.loaded = None;
        let is_plain = ledger.has_choices() && node.rows.is_empty() && node.factors.is_empty();
        let own_bytes = node.len() * (1 + size_of::<u32>());
        let bytes = own_bytes
            + Flow::bytes(node.len(), node.links.len())
            + size_of::<usize>() * model.variables()
            + size_of::<Cost>() * node.labels.len();
        if !(is_plain
            && node.labels.len() == 2 * node.len()
            && claim.cover(own_bytes)
            && self.orient(model, node, watch)?
            && claim.cover(bytes))
        {
            return Ok(false);
        }
        let Some((cap, unit)) = scale(model, node) else { return Ok(false) };
        self.flow.connect(node.len(), node.links.iter().map(|link| [link.first, link.second]), watch)?;
        let per_unit = 1.0 / unit;
        let whole = |cost: f64| (cost * per_unit) as i64;
        let (mut constant, mut units) = (node.constant, 0);
        for (variable, costs) in node.unary.chunks(2).enumerate() {
            let [source, sink] = self.places(variable).map(|place| whole(costs[place]));
            *self.flow.excess(variable) = sink - source;
            units += i128::from(source);
        }
        for (index, &link) in node.links.iter().enumerate() {
            let lowest = model.pairs.table(link.edge).min();
            let places = [self.places(link.first as usize), self.places(link.second as usize)];
            let rise = |entry: f64| whole(least(add_down(entry, -lowest), cap));
            let [neither, second, first, both] = entries(model, node, link, places);
            let (neither, second, first, both) = (rise(neither), rise(second), rise(first), rise(both));
            // Rounding or the cap can leave a table short of submodular.
            let both = both.min(first + second - neither);
            *self.flow.excess(link.first as usize) += both - neither;
            self.flow.set_pair(index, [second - neither, first - both], 0);
            (constant, units) = (constant.plus(lowest.into()), units + i128::from(neither));
            watch.set_up(2 * TABLE_WORK)?;
        }
        self.loaded = Some((ledger.node_seal, constant.plus(times(units, unit)), unit));
        Ok(true)
    }

    /// Finds the cut, or what it can within `most_work`. Returns an assignment of the ledger's model.
    pub fn solve(&mut self, ledger: &Ledger, most_work: u64, watch: &mut Watch<'_>) -> Result<&[usize]> {
        let node = ledger.node();
        self.flow.saturate(most_work, watch);
        self.assignment.assign(&node.choices)?;
        for (variable, &name) in node.variables.iter().enumerate() {
            let place = self.places(variable)[usize::from(self.flow.tree(variable) == Tree::Sink)];
            self.assignment[name as usize] = node.labels(variable)[place] as usize;
        }
        Ok(&self.assignment)
    }

    /// The bound of the flow so far.
    pub fn proved(&self) -> Option<Proved<'static>> {
        let (seal, constant, unit) = self.loaded?;
        let bound = constant.plus(times(self.flow.least_cut(), unit));
        bound.is_finite().then(|| seal.prove(bound))
    }

    /// The same, with a bound above `goal` for each value that the flow shows to cost that much.
    pub fn proved_with_values(&mut self, goal: Cost, watch: &mut Watch<'_>) -> Result<Option<Proved<'_>>> {
        let Some(((seal, _, unit), proved)) = self.loaded.zip(self.proved()) else { return Ok(None) };
        let bound = proved.bound();
        let margin = ((goal.above(bound) / unit) as i64).saturating_mul(2).max(2);
        let raised = bound.plus(times(margin.into(), unit));
        self.flow.keep_firm(margin, watch)?;
        self.values.refill(2 * self.first_places.len(), bound)?;
        for variable in (0..self.first_places.len()).filter(|_| raised.is_finite()) {
            let ([source, sink], own) = (self.places(variable), &mut self.values[2 * variable..]);
            match self.flow.tree(variable) {
                Tree::Source => own[sink] = raised,
                Tree::Sink => own[source] = raised,
                Tree::Neither => {}
            }
        }
        Ok(Some(seal.prove_with_values(bound, &self.values)))
    }

    /// Of the values for the source's side and the sink's.
    #[inline(always)]
    fn places(&self, variable: usize) -> [usize; 2] {
        if self.first_places[variable] == Some(true) { [1, 0] } else { [0, 1] }
    }

    /// Exchanges values so that every table is submodular. False at the first cycle that allows none.
    fn orient(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<bool> {
        self.first_places.refill(node.len(), None)?;
        let mut is_upright = true;
        for &link in &node.links {
            watch.set_up(TABLE_WORK)?;
            if needs_exchange(model, node, link) == Some(true) {
                is_upright = false;
                break;
            }
        }
        self.pending.clear();
        self.pending.make_room(node.len())?;
        for root in (0..node.len()).take_while(|_| !is_upright) {
            let mut next = self.pending.len();
            if self.first_places[root].is_none() {
                self.first_places[root] = Some(false);
                self.pending.push(root as u32);
            }
            while let Some(&variable) = self.pending.get(next) {
                for end in node.ends(variable as usize) {
                    let (first, second) = (variable.min(end.other), variable.max(end.other));
                    let link = Link { first, second, edge: end.edge };
                    watch.set_up(TABLE_WORK)?;
                    let Some(differs) = needs_exchange(model, node, link) else { continue };
                    let wanted = self.first_places[variable as usize].map(|own| own != differs);
                    match std::mem::replace(&mut self.first_places[end.other as usize], wanted) {
                        None => self.pending.push(end.other),
                        known if known != wanted => return Ok(false),
                        _ => {}
                    }
                }
                next += 1;
            }
        }
        Ok(true)
    }
}

/// A link's entries, row by row, for the values at these places.
#[inline(always)]
fn entries(model: &Model, node: &Node, link: Link, [down, across]: [[usize; 2]; 2]) -> [f64; 4] {
    let (table, rows, columns) = node.table(model, link);
    let (top, bottom) = (rows[down[0]] as usize, rows[down[1]] as usize);
    let (left, right) = (columns[across[0]] as usize, columns[across[1]] as usize);
    [table.get(top, left), table.get(top, right), table.get(bottom, left), table.get(bottom, right)]
}

/// Whether exactly one of a link's variables must exchange its values. `None` if that makes no difference.
#[inline(always)]
fn needs_exchange(model: &Model, node: &Node, link: Link) -> Option<bool> {
    let [neither, second, first, both] = entries(model, node, link, [[0, 1]; 2]);
    let joint = (neither - second) + (both - first);
    let noise = NEUTRAL * (neither.abs() + second.abs() + first.abs() + both.abs());
    (joint.abs() > noise || joint.is_infinite()).then_some(joint > 0.0)
}

/// What a forbidden pair costs, and the unit. `None` if either would overflow.
fn scale(model: &Model, node: &Node) -> Option<(f64, f64)> {
    let (mut total, mut widest, mut forbids) = (node.unary.iter().sum::<f64>(), 0.0, false);
    for table in node.links.iter().map(|link| model.pairs.table(link.edge)) {
        (total, widest, forbids) =
            (total + table.range(), table.range().max(widest), forbids | table.forbids());
    }
    // No cut takes a forbidden pair if it can avoid them all.
    let cap = if !forbids {
        widest
    } else if total > 0.0 {
        2.0 * total
    } else {
        1.0
    };
    let degree = (0..node.len()).map(|variable| node.ends(variable).len()).max()?;
    let largest = node.unary.iter().copied().fold(0.0, f64::max) + degree as f64 * cap;
    (largest * node.len() as f64).is_finite().then(|| (cap, unit_for(largest, UNIT_BITS)))
}

/// Exact, since the unit is a power of two.
fn times(units: i128, unit: f64) -> Cost {
    let (high, low) = Cost::integer(units).parts();
    Cost::from_parts(high * unit, low * unit)
}
