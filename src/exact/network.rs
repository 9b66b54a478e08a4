//! A node in whole numbers from 0 up, with its functional pairs merged.

use std::ops::Range;

use super::merge::{Groups, NO_IMAGE};
use super::rows::{Member, Rows, Weaver};
use crate::base::{Cost, Grow, Result, Watch, unit_for};
use crate::model::{Diagrams, Model};
use crate::node::{Messages, Node, Residual};

pub(crate) type Units = i64;

/// No top passes 2 to this power. That leaves room below [`FORBIDDEN`] for all that a search moves about.
pub(super) const TOP_BITS: i32 = 55;
/// Stands for every cost from the top up. Three of these add up without overflow.
pub(crate) const FORBIDDEN: Units = 1 << 61;
const NO_TABLE: usize = usize::MAX;

/// A table as one of its variables sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc {
    pub other: u32,
    /// The same table as `other` sees it.
    pub(super) back: u32,
    /// Where its entries start. It has a row for each value of its own variable.
    pub(super) table: usize,
    /// One of the model's edges that it stands for.
    pub(super) edge: u32,
    /// The share of its entries that are below the top.
    pub(super) density: f32,
}

/// An assignment of the node costs at least the [total](Network::total) of its units here. One that no assignment of
/// the network stands for is infeasible.
#[derive(Debug, Default)]
pub(crate) struct Network {
    /// Sums from here up are of no interest.
    pub top: Units,
    base: Cost,
    pub unit: f64,
    /// The total of those sums.
    beyond: Cost,
    groups: Groups,
    starts: Vec<u32>,
    pub(super) unary: Vec<Units>,
    pub(super) arcs: Vec<Arc>,
    arc_starts: Vec<u32>,
    pub(super) entries: Vec<Units>,
    /// Their costs are the charges on the branches of a path.
    pub factors: Diagrams<()>,
    pub(super) charges: Vec<Units>,
    /// A sum does not count them.
    pub rows: Rows,
    /// Those that have been made factors too, in a written proof.
    pub restated: Vec<u32>,
    weaver: Weaver,
    residual: Residual,
    /// What a finite cost from the top up becomes. A checker cannot take it for forbidden.
    cap: Units,
    /// For a written proof, whether each row is linear in the model itself, as it must be to become a factor.
    is_plain: Vec<bool>,
    /// Each table once, with its lower variable; and for each variable, a place in that list or among the arcs.
    pairs: Vec<(u32, Arc)>,
    places: Vec<usize>,
}

impl Network {
    /// What a node takes here and in a search of it, but for the trail.
    pub fn bytes(node: &Node) -> usize {
        /// An entry is held as a double, and then both ways round.
        const ENTRY_BYTES: usize = 3 * size_of::<Units>();
        const LINK_BYTES: usize = 160;
        const MESSAGE_BYTES: usize = 12;
        const VALUE_BYTES: usize = 48;
        const VARIABLE_BYTES: usize = 160;
        let own = |variable| {
            VARIABLE_BYTES
                + node.values(variable).len() * (VALUE_BYTES + MESSAGE_BYTES * node.ends(variable).len())
        };
        const STATE_BYTES: usize = 48;
        let factors = node.factors.extent();
        ENTRY_BYTES * node.size()
            + LINK_BYTES * node.links.len()
            + STATE_BYTES * (factors.layers + factors.most_states)
            + MESSAGE_BYTES * (factors.slots + factors.states)
            + Rows::bytes(node)
            + Weaver::bytes(node)
            + (0..node.len()).map(own).sum::<usize>()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.groups.len()
    }

    #[inline(always)]
    pub fn values(&self, variable: usize) -> Range<usize> {
        self.starts[variable] as usize..self.starts[variable + 1] as usize
    }

    #[inline(always)]
    pub fn size(&self, variable: usize) -> usize {
        (self.starts[variable + 1] - self.starts[variable]) as usize
    }

    #[inline(always)]
    pub(super) fn arc_range(&self, variable: usize) -> Range<usize> {
        self.arc_starts[variable] as usize..self.arc_starts[variable + 1] as usize
    }

    #[inline(always)]
    pub fn arcs(&self, variable: usize) -> &[Arc] {
        &self.arcs[self.arc_range(variable)]
    }

    /// The other ends of a variable's arcs, and then all the variables of each of its factors that `joins` accepts.
    #[inline(always)]
    pub(super) fn neighbours(
        &self,
        variable: usize,
        mut joins: impl FnMut(usize) -> bool,
    ) -> impl Iterator<Item = usize> {
        let factors = self.factors.of(variable).iter().map(|own| own.factor as usize);
        let joined = factors
            .filter(move |&factor| joins(factor))
            .flat_map(|factor| self.factors.get(factor).variables());
        self.arcs(variable).iter().map(|arc| arc.other as usize).chain(joined)
    }

    /// The entries of an arc for one value of its own variable.
    #[inline(always)]
    pub fn row(&self, arc: Arc, label: usize) -> &[Units] {
        let size = self.size(arc.other as usize);
        &self.entries[arc.table + label * size..][..size]
    }

    /// The arc that runs the other way.
    #[inline(always)]
    pub fn back(&self, arc: Arc) -> Arc {
        self.arcs[arc.back as usize]
    }

    /// Whether a `label` of an arc's other variable leaves its own variable at most one value.
    pub fn pins(&self, arc: Arc, label: usize) -> bool {
        arc.density < 1.0
            && self.row(self.back(arc), label).iter().filter(|&&entry| entry < FORBIDDEN).nth(1).is_none()
    }

    pub fn unary(&self, variable: usize, label: usize) -> Units {
        self.unary[self.starts[variable] as usize + label]
    }

    /// What a factor charges for some labels of all the variables.
    pub fn factor_sum(&self, factor: usize, labels: &[u32]) -> i128 {
        let factor = self.factors.get(factor);
        let path = factor.variables().try_fold((factor.root, 0), |(state, sum), variable| {
            let (number, branch) = factor.follow(state, labels[variable] as usize)?;
            Some((branch.to as usize, sum + i128::from(self.charges[number])))
        });
        path.map_or(FORBIDDEN.into(), |path| path.1)
    }

    /// A variable's unary cost, and its entries with the neighbours that `counts` accepts.
    pub fn pairwise_sum(&self, variable: usize, labels: &[u32], counts: impl Fn(usize) -> bool) -> i128 {
        let (label, arcs) =
            (labels[variable] as usize, self.arcs(variable).iter().filter(|arc| counts(arc.other as usize)));
        let entries = arcs.map(|&arc| self.row(arc, label)[labels[arc.other as usize] as usize]);
        entries.chain([self.unary(variable, label)]).map(i128::from).sum()
    }

    pub fn sum(&self, labels: &[u32]) -> i128 {
        let pairwise =
            (0..self.len()).map(|variable| self.pairwise_sum(variable, labels, |other| other > variable));
        pairwise.chain((0..self.factors.len()).map(|factor| self.factor_sum(factor, labels))).sum()
    }

    /// The node's variable whose values are those of `variable`.
    pub fn leader(&self, variable: usize) -> usize {
        self.groups.members(variable)[0] as usize
    }

    /// For one of the node's variables, the variable that decides it, and for each label of that the node's value.
    pub fn images(
        &self,
        node: &Node,
        member: usize,
    ) -> (usize, impl Iterator<Item = Option<usize>> + use<'_>) {
        let (home, start) = (self.groups.home(member), node.values(member).start);
        let images = self.groups.images(member, self.size(home)).iter();
        (home, images.map(move |&image| (image != NO_IMAGE).then(|| start + image as usize)))
    }

    /// Writes the assignment of all the model's variables that some labels stand for.
    pub fn write_assignment(&self, node: &Node, labels: &[u32], assignment: &mut Vec<usize>) -> Result<()> {
        assignment.assign(&node.choices)?;
        for (member, &variable) in node.variables.iter().enumerate() {
            let (home, mut images) = self.images(node, member);
            if let Some(value) = images.nth(labels[home] as usize).flatten() {
                assignment[variable as usize] = node.labels[value] as usize;
            }
        }
        Ok(())
    }

    /// Writes the labels of an assignment of all the model's variables, where the node has them.
    pub fn read_assignment(&self, node: &Node, assignment: &[usize], labels: &mut [u32]) {
        for (variable, label) in labels.iter_mut().enumerate() {
            let leader = self.leader(variable);
            let place =
                node.labels(leader).binary_search(&(assignment[node.variables[leader] as usize] as u32));
            *label = place.map_or(*label, |place| place as u32);
        }
    }

    /// A lower bound on the cost of what has at least this sum.
    pub fn total(&self, units: Units) -> Cost {
        if units >= self.top {
            return self.beyond;
        }
        let (high, low) = Cost::integer(units.into()).parts();
        self.base.plus(Cost::from_parts(high * self.unit, low * self.unit)).min(self.beyond)
    }

    /// The least sum whose total reaches `horizon`, or the top.
    pub fn units(&self, horizon: Cost) -> Units {
        // One more covers the rounding of `total`.
        let units = (-self.base.above(horizon) / self.unit).ceil() as Units;
        if units > 0 { units.saturating_add(1).min(self.top) } else { 0 }
    }

    /// Becomes `node` after the `messages`, for totals below `horizon`. False if that fails, or `watch` stops.
    pub fn build(
        &mut self,
        (model, node): (&Model, &Node),
        messages: Option<Messages<'_>>,
        horizon: Cost,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.rows.load(node, watch)?;
        let costs = &mut self.residual;
        let is_ready = costs.load(model, node, watch)?
            && messages.is_none_or(|messages| costs.pass(model, node, messages, watch))
            && costs.spread(node, messages.unwrap_or(Messages::NONE), watch)?
            && costs.normalise(node, watch)
            && self.groups.find(model, node, (costs, &self.rows), watch)?;
        if !is_ready {
            return Ok(false);
        }
        self.scale(model, horizon);
        self.cap = if node.is_checked { self.top } else { FORBIDDEN };
        self.restated.clear();
        self.is_plain.clear();
        for row in node.rows.iter().take_while(|_| node.is_checked) {
            self.is_plain.try_push(model.row_called(row.name as usize).products.is_empty())?;
        }
        self.add_factors(node, watch)?;
        self.rows.index(self.groups.len(), |variable| self.groups.home(variable))?;
        Ok(self.add_costs(node, watch)? && self.connect(watch)?)
    }

    /// Adds a factor for each row that has a small diagram, and at most `most_tuples`. Small is a few branches for each
    /// term, and up to `spare_branches` more. True if there was any.
    pub fn restate_rows(
        &mut self,
        (most_tuples, spare_branches): (usize, usize),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let before = self.factors.len();
        self.weaver.start(spare_branches);
        let size = |member: &Member| {
            (self.starts[member.variable as usize + 1] - self.starts[member.variable as usize]) as usize
        };
        for row in (0..self.rows.len()).filter(|&row| self.is_plain.get(row) != Some(&false)) {
            let is_short =
                self.rows.members(row).iter().map(size).fold(1, usize::saturating_mul) <= most_tuples;
            if is_short && !self.is_plain.is_empty() {
                self.restated.try_push(row as u32)?;
            }
            if is_short && !self.weaver.add((&self.rows, row), size, &mut self.factors, watch)? {
                // No assignment is feasible, so any cost is a true one.
                self.unary.fill(FORBIDDEN);
                break;
            }
        }
        if self.factors.len() > before {
            self.charges.try_resize(self.factors.extent().branches, 0)?;
            self.factors.index(self.groups.len(), |variable| variable)?;
        }
        Ok(self.factors.len() > before)
    }

    /// Takes the finest unit that keeps the top in range.
    fn scale(&mut self, model: &Model, horizon: Cost) {
        let ceiling = model.ceiling();
        let horizon = model.grid.threshold(horizon.min(ceiling));
        self.beyond = if model.settle(horizon) >= ceiling { Cost::FORBIDDEN } else { horizon };
        self.base = self.residual.constant;
        let room = if self.base < horizon { -self.base.above(horizon) } else { 0.0 };
        self.unit = unit_for(room, TOP_BITS);
        self.top = (room / self.unit).ceil() as Units;
    }

    fn add_factors(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        let (top, scale) = ((self.top, self.cap), 1.0 / self.unit);
        self.factors.copy_from(&node.factors, drop)?;
        self.factors.index(self.groups.len(), |variable| self.groups.home(variable))?;
        self.charges.map_in_steps(&self.residual.charges, |charge| with_cost(0, charge * scale, top), watch)
    }

    /// Adds up the costs of each group, and those between each two.
    fn add_costs(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<bool> {
        let (top, scale) = ((self.top, self.cap), 1.0 / self.unit);
        let add = |sum: &mut Units, cost: f64| *sum = with_cost(*sum, cost * scale, top);
        self.starts.refill(1, 0)?;
        for group in 0..self.len() {
            self.starts.try_push(self.starts[group] + node.values(self.leader(group)).len() as u32)?;
        }
        self.unary.refill(self.starts[self.len()] as usize, 0)?;
        self.places.refill(self.len(), NO_TABLE)?;
        self.pairs.clear();
        self.entries.clear();
        for group in 0..self.len() {
            let (values, first_pair) = (self.values(group), self.pairs.len());
            for member in self.groups.members(group).iter().map(|&member| member as usize) {
                let (rows, own) = (self.groups.images(member, values.len()), node.values(member));
                for (sum, &row) in self.unary[values.clone()].iter_mut().zip(rows) {
                    let unary = &self.residual.unary[own.clone()];
                    add(sum, unary.get(row as usize).copied().unwrap_or(f64::INFINITY));
                }
                for end in node.ends(member) {
                    let (other, home) = (end.other as usize, self.groups.home(end.other as usize));
                    let Some(link) = node.link(member, other).filter(|_| (home, other) > (group, member))
                    else {
                        continue;
                    };
                    let (table, columns) =
                        (self.residual.table(link), self.groups.images(other, self.size(home)));
                    let (down, across) =
                        if member < other { (node.values(other).len(), 1) } else { (1, own.len()) };
                    let entry = |row: u32, column: u32| match row.max(column) {
                        NO_IMAGE => f64::INFINITY,
                        _ => table[row as usize * down + column as usize * across],
                    };
                    if home == group {
                        let sums = self.unary[values.clone()].iter_mut();
                        sums.zip(rows)
                            .zip(columns)
                            .for_each(|((sum, &row), &column)| add(sum, entry(row, column)));
                        continue;
                    }
                    if !(first_pair..self.pairs.len()).contains(&self.places[home]) {
                        let arc = Arc {
                            other: home as u32,
                            table: self.entries.len(),
                            edge: end.edge,
                            ..Arc::default()
                        };
                        self.places[home] = self.pairs.len();
                        self.pairs.try_push((group as u32, arc))?;
                        self.entries.try_resize(arc.table + 2 * rows.len() * columns.len(), 0)?;
                    }
                    let sums = &mut self.entries[self.pairs[self.places[home]].1.table..];
                    for (line, &row) in sums.chunks_mut(columns.len()).zip(rows) {
                        line.iter_mut().zip(columns).for_each(|(sum, &column)| add(sum, entry(row, column)));
                        if watch.spend(10 + 3 * columns.len()) {
                            return Ok(false);
                        }
                    }
                }
            }
        }
        Ok(true)
    }

    /// Lists the arcs, and writes each table's transpose after it.
    fn connect(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        self.arc_starts.refill(self.len() + 1, 0)?;
        for &(first, arc) in &self.pairs {
            [first, arc.other].into_iter().for_each(|end| self.arc_starts[end as usize + 1] += 1);
        }
        for variable in 0..self.len() {
            self.places[variable] = self.arc_starts[variable] as usize;
            self.arc_starts[variable + 1] += self.arc_starts[variable];
        }
        self.arcs.try_resize(2 * self.pairs.len(), Arc::default())?;
        for &(first, arc) in &self.pairs {
            let (rows, columns) = (self.size(first as usize), self.size(arc.other as usize));
            let (upright, transposed) = self.entries[arc.table..].split_at_mut(rows * columns);
            for (column, line) in transposed.chunks_mut(rows).take(columns).enumerate() {
                line.iter_mut()
                    .zip(upright[column..].iter().step_by(columns))
                    .for_each(|(to, from)| *to = *from);
            }
            let density =
                upright.iter().filter(|&&entry| entry < self.top).count() as f32 / upright.len() as f32;
            let [own, back] = [first, arc.other].map(|end| self.places[end as usize]);
            self.arcs[own] = Arc { back: back as u32, density, ..arc };
            self.arcs[back] =
                Arc { other: first, back: own as u32, table: arc.table + upright.len(), density, ..arc };
            [first, arc.other].into_iter().for_each(|end| self.places[end as usize] += 1);
            if watch.spend(10 + 2 * upright.len()) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Adds a cost that has been scaled to units. That product is exact unless it is below 1, and the conversion rounds down.
#[inline(always)]
fn with_cost(sum: Units, scaled: f64, (top, cap): (Units, Units)) -> Units {
    let units = sum.saturating_add(scaled as Units);
    if units < top {
        units
    } else if scaled < f64::INFINITY {
        cap
    } else {
        FORBIDDEN
    }
}
