//! A search node as a smaller model: only the variables that still have a choice, and only their live values.

mod entries;
mod factors;
mod footprint;
mod inside;
mod messages;
mod products;
mod propagate;
mod residual;
mod restate;
mod rows;
mod scaling;
mod truncated;

use std::ops::Range;

use crate::base::{Cost, Grow, Result, Watch};
use crate::model::{Diagrams, Model, Sum, Table};

pub(crate) use entries::{Entries, Pattern, eliminate};
use factors::Restrictor;
pub(crate) use factors::least;
pub(crate) use footprint::{Footprint, STORED_ENTRY_BYTES};
pub(crate) use inside::Inside;
pub(crate) use messages::{MAX_MESSAGE, Messages, Side};
pub(crate) use propagate::{BRANCH_WORK, LAYER_WORK, row_work};
use propagate::{Propagator, first_live};
pub(crate) use residual::Residual;
pub(crate) use restate::Fate;
pub(crate) use rows::{NodeRow, NodeRows};
pub(crate) use scaling::{Scaling, UNIT_EXPONENTS, View};
pub(crate) use truncated::least_of;

/// The place of a variable that has no choice left.
pub(crate) const SETTLED: u32 = u32::MAX;

/// On domains that average more values, the SDP needs a higher rank, and the LP is often stronger.
const WIDE_DOMAIN: usize = 16;

/// The set-up of a variable, and that for each of its values and its neighbours.
const VARIABLE_WORK: usize = 50;
const ITEM_WORK: usize = 20;

/// A table between two free variables. `first < second`, in the node's numbering.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Link {
    pub first: u32,
    pub second: u32,
    pub edge: u32,
}

impl Link {
    /// Each of its variables, and the link as that one sees it.
    #[inline(always)]
    pub fn ends(self) -> [(usize, End); 2] {
        [(self.first, self.second), (self.second, self.first)]
            .map(|(variable, other)| (variable as usize, End { other, edge: self.edge }))
    }
}

/// A link as one of its variables sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct End {
    pub other: u32,
    pub edge: u32,
}

/// Every assignment of the node costs at least `constant`, plus its `unary` costs, plus its links' tables and its factors.
///
/// Free variables and their live values are renumbered from 0, in the model's order.
#[derive(Debug, Default)]
pub(crate) struct Node {
    /// Forbidden if the node has no feasible assignment, and then nothing else is meaningful.
    pub constant: Cost,
    /// The model's number for each free variable.
    pub variables: Vec<u32>,
    /// For each live value of a free variable, its index in that variable's full domain.
    pub labels: Vec<u32>,
    /// For each such value, its own cost and its costs with settled variables. The least of a variable is 0.
    pub unary: Vec<f64>,
    /// Sorted by `first`, then `second`.
    pub links: Vec<Link>,
    /// The larger functions that depend on several variables. A label there is a place among a variable's live values,
    /// no cost is negative, and every state lies on a path from the root to a leaf.
    pub factors: Diagrams<f64>,
    /// For each, its greatest finite cost.
    pub factor_ranges: Vec<f64>,
    /// An assignment of the live values meets the model's rows if it meets these.
    pub rows: NodeRows,
    /// For each variable of the model, its number here, or [`SETTLED`].
    pub places: Vec<u32>,
    /// For each variable of the model, a live value: for a settled one, the best.
    pub choices: Vec<usize>,
    /// Whether a variable with several values stays free even if nothing joins it to another. No engine gets such a node.
    pub keeps_choices: bool,
    /// That of its model.
    pub is_checked: bool,
    starts: Vec<u32>,
    ends: Vec<End>,
    end_starts: Vec<u32>,
    link_starts: Vec<u32>,
    largest_block: usize,
    entries: usize,
    folded: Vec<Cost>,
    propagator: Propagator,
    restrictor: Restrictor,
}

impl Node {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.variables.len()
    }

    #[inline(always)]
    pub fn values(&self, variable: usize) -> Range<usize> {
        self.starts[variable] as usize..self.starts[variable + 1] as usize
    }

    /// The values of each variable in turn.
    #[inline(always)]
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Range<usize>> + '_ {
        self.starts.windows(2).map(|pair| pair[0] as usize..pair[1] as usize)
    }

    #[inline(always)]
    pub fn labels(&self, variable: usize) -> &[u32] {
        &self.labels[self.values(variable)]
    }

    /// The links of a variable, in rising order of the other end.
    #[inline(always)]
    pub fn ends(&self, variable: usize) -> &[End] {
        &self.ends[self.end_starts[variable] as usize..self.end_starts[variable + 1] as usize]
    }

    /// The numbers, among all the model's values, of a variable's live values.
    #[inline]
    pub fn model_values(&self, model: &Model, variable: usize) -> impl Iterator<Item = usize> + use<'_> {
        let start = model.shape.start(self.variables[variable] as usize);
        self.labels(variable).iter().map(move |&label| start + label as usize)
    }

    /// The variable that has a value.
    pub fn variable_of(&self, value: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= value) - 1
    }

    /// The number of one value among all the model's.
    pub fn model_value(&self, model: &Model, value: usize) -> usize {
        model.shape.start(self.variables[self.variable_of(value)] as usize) + self.labels[value] as usize
    }

    /// Each variable that has any of a row's `terms`, with its own.
    pub fn by_variable<'a>(
        &self,
        mut terms: &'a [(u32, i64)],
    ) -> impl Iterator<Item = (usize, &'a [(u32, i64)])> {
        std::iter::from_fn(move || {
            let variable = self.variable_of(terms.first()?.0 as usize);
            let count = terms.iter().take_while(|term| term.0 < self.starts[variable + 1]).count();
            Some((variable, terms.split_off(..count)?))
        })
    }

    pub fn largest_domain(&self) -> usize {
        self.blocks().map(|values| values.len()).max().unwrap_or(0)
    }

    pub fn is_wide(&self) -> bool {
        self.labels.len() > WIDE_DOMAIN * self.len()
    }

    /// The number of the link between two variables, in either order.
    #[inline]
    pub fn link(&self, one: usize, other: usize) -> Option<usize> {
        let (first, second) = (one.min(other), one.max(other) as u32);
        let own = self.link_starts[first] as usize..self.link_starts[first + 1] as usize;
        Some(own.start + self.links[own].binary_search_by_key(&second, |link| link.second).ok()?)
    }

    /// The number among a link's entries, row by row, of that of a value of its first variable and one of its second.
    #[inline]
    pub fn offset(&self, link: Link, [row, column]: [usize; 2]) -> usize {
        let columns = self.values(link.second as usize);
        (row - self.values(link.first as usize).start) * columns.len() + column - columns.start
    }

    /// The most entries in one link.
    pub fn largest_block(&self) -> usize {
        self.largest_block
    }

    /// The number of table entries over all links.
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// Those, and the branches of all factors.
    pub fn size(&self) -> usize {
        self.entries + self.factors.extent().branches
    }

    /// The work of one pass over the factors.
    pub fn factor_work(&self) -> usize {
        BRANCH_WORK * self.factors.extent().branches + LAYER_WORK * self.factors.extent().layers
    }

    /// For each of the model's factors, one of the model's variables that it depends on here, if any.
    pub fn owners(&self) -> &[u32] {
        &self.restrictor.owners
    }

    /// Becomes the node with these `live` values. Values that are forbidden there are taken out of `live`.
    pub fn build(&mut self, model: &Model, live: &mut [bool], watch: &mut Watch<'_>) -> Result<()> {
        self.is_checked = model.is_checked;
        self.variables.clear();
        self.labels.clear();
        self.unary.clear();
        self.rows.clear();
        self.factors.clear();
        self.starts.refill(1, 0)?;
        self.constant = match self.settle_fixed(model, live, watch)? {
            true => self.fold_all(model, live, watch)?,
            false => Cost::FORBIDDEN,
        };
        self.places.fill(SETTLED);
        for (place, &variable) in (0..).zip(&self.variables) {
            self.places[variable as usize] = place;
        }
        if !self.constant.is_finite() {
            self.rows.clear();
            self.factors.clear();
        }
        self.factors.index(self.variables.len(), |variable| self.places[variable] as usize)?;
        self.factor_ranges.clear();
        self.factor_ranges.make_room(self.factors.len())?;
        self.factor_ranges
            .extend(self.factors.iter().map(|factor| factor.costs.iter().copied().fold(0.0, f64::max)));
        let mut rows = std::mem::take(&mut self.rows);
        let linked = self.connect(model, |_| true, watch).and_then(|()| rows.renumber(model, self));
        self.rows = rows;
        linked
    }

    /// Becomes a relaxation of `whole` with no rows or factors, in which each link that `keep` rejects costs its least entry.
    pub fn thin(
        &mut self,
        model: &Model,
        whole: &Self,
        keep: impl Fn(Link) -> bool,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.variables.assign(&whole.variables)?;
        self.labels.assign(&whole.labels)?;
        self.unary.assign(&whole.unary)?;
        self.places.assign(&whole.places)?;
        self.choices.assign(&whole.choices)?;
        self.starts.assign(&whole.starts)?;
        let dropped = whole.links.iter().filter(|&&link| !keep(link));
        self.constant =
            dropped.fold(whole.constant, |sum, link| sum.plus(model.pairs.table(link.edge).min().into()));
        self.connect(model, keep, watch)
    }

    /// Propagates, and finds the variables with one live value and the rows that are left. False if it is infeasible.
    fn settle_fixed(&mut self, model: &Model, live: &mut [bool], watch: &mut Watch<'_>) -> Result<bool> {
        self.places.refill(model.variables(), 0)?;
        self.choices.refill(model.variables(), 0)?;
        if !self.propagator.run(model, live, watch)? {
            return Ok(false);
        }
        for variable in (0..model.variables()).filter(|&variable| self.propagator.is_fixed(variable)) {
            self.places[variable] = SETTLED;
            self.choices[variable] = first_live(&live[model.shape.values(variable)]);
        }
        self.rows.gather(model, live, &self.propagator, watch)
    }

    /// Adds the free variables, and returns the constant. Large costs can cancel in it, so its sum is exact.
    fn fold_all(&mut self, model: &Model, live: &[bool], watch: &mut Watch<'_>) -> Result<Cost> {
        let mut constant = Sum::from_iter(model.constant_terms());
        self.restrictor.restrict(
            (model, live, &self.propagator),
            (&mut self.factors, &mut constant),
            watch,
        )?;
        for variable in 0..model.variables() {
            let items = model.shape.size(variable) + model.pairs.neighbours(variable).len();
            watch.set_up(VARIABLE_WORK + ITEM_WORK * items)?;
            if self.places[variable] == SETTLED {
                self.fixed_costs(model, variable).for_each(|cost| constant.add(cost));
            } else {
                self.fold(model, variable, &live[model.shape.values(variable)], &mut constant)?;
            }
        }
        Ok(constant.cost())
    }

    /// A fixed variable's own cost, and its costs with the fixed variables before it.
    fn fixed_costs(&self, model: &Model, variable: usize) -> impl Iterator<Item = Cost> {
        let choice = self.choices[variable];
        let earlier = model
            .pairs
            .neighbours(variable)
            .iter()
            .take_while(move |next| (next.variable as usize) < variable);
        earlier
            .filter(|next| self.places[next.variable as usize] == SETTLED)
            .map(move |next| model.pairs.exact(next.edge, self.choices[next.variable as usize], choice))
            .chain(model.unary_terms(model.shape.start(variable) + choice))
    }

    /// Adds a variable with several live values, and moves its least cost to `constant`. If all its neighbours are
    /// fixed and no row or factor joins it to another, it takes its best value.
    fn fold(&mut self, model: &Model, variable: usize, live: &[bool], constant: &mut Sum) -> Result<()> {
        let start = self.labels.len();
        self.labels.make_room(live.len())?;
        self.labels.extend((0..live.len() as u32).filter(|&label| live[label as usize]));
        let (labels, own) = (&self.labels[start..], &model.unary[model.shape.values(variable)]);
        self.folded.clear();
        self.folded.make_room(labels.len())?;
        self.folded.extend(labels.iter().map(|&label| own[label as usize]));
        if model.has_long_unary_costs() {
            // Their differences keep the bits that the stored costs lack.
            let terms = |label: u32| model.unary_terms(model.shape.start(variable) + label as usize);
            let base = labels[position_of_least(&self.folded)];
            terms(base).for_each(|term| constant.add(term));
            for (cost, &label) in self.folded.iter_mut().zip(labels) {
                *cost = Sum::from_iter(terms(label)).minus(terms(base)).cost();
            }
        }
        if let Some(costs) = self.restrictor.unary.get(model.shape.values(variable)) {
            self.folded
                .iter_mut()
                .zip(labels)
                .for_each(|(cost, &label)| *cost = cost.plus(costs[label as usize]));
        }
        let mut isolated =
            !(self.keeps_choices || self.rows.binds(variable) || self.restrictor.binds(variable));
        for next in model.pairs.neighbours(variable) {
            let other = next.variable as usize;
            if self.places[other] != SETTLED {
                isolated = false;
                continue;
            }
            for (cost, &label) in self.folded.iter_mut().zip(labels) {
                *cost = cost.plus(model.pairs.between(
                    next.edge,
                    (variable, label as usize),
                    (other, self.choices[other]),
                ));
            }
        }
        let best = position_of_least(&self.folded);
        let least = self.folded[best];
        constant.add(least);
        self.choices[variable] = labels[best] as usize;
        if isolated {
            self.labels.truncate(start);
            return Ok(());
        }
        self.unary.make_room(labels.len())?;
        self.unary.extend(self.folded.iter().map(|cost| cost.above(least).max(0.0)));
        self.variables.try_push(variable as u32)?;
        self.starts.try_push(self.labels.len() as u32)
    }

    fn connect(&mut self, model: &Model, keep: impl Fn(Link) -> bool, watch: &mut Watch<'_>) -> Result<()> {
        self.links.clear();
        self.ends.clear();
        self.end_starts.refill(1, 0)?;
        self.link_starts.refill(1, 0)?;
        (self.largest_block, self.entries) = (0, 0);
        for (place, &variable) in (0..).zip(&self.variables) {
            let neighbours = model.pairs.neighbours(variable as usize);
            watch.set_up(ITEM_WORK * neighbours.len())?;
            self.ends.make_room(neighbours.len())?;
            self.links.make_room(neighbours.len())?;
            for next in neighbours {
                let other = self.places[next.variable as usize];
                let link = Link { first: place.min(other), second: place.max(other), edge: next.edge };
                if other != SETTLED && keep(link) {
                    self.ends.push(End { other, edge: next.edge });
                    if other > place {
                        let block = self.values(place as usize).len() * self.values(other as usize).len();
                        (self.largest_block, self.entries) =
                            (self.largest_block.max(block), self.entries + block);
                        self.links.push(link);
                    }
                }
            }
            self.end_starts.try_push(self.ends.len() as u32)?;
            self.link_starts.try_push(self.links.len() as u32)?;
        }
        Ok(())
    }

    /// Lists the variables breadth first, one connected cluster after another. A cluster stops growing once it has
    /// `most` variables.
    pub fn breadth_first(&self, most: usize, order: &mut Vec<u32>, seen: &mut Vec<bool>) -> Result<()> {
        seen.refill(self.len(), false)?;
        order.clear();
        order.make_room(self.len())?;
        let mut unseen = |variable: &u32| !std::mem::replace(&mut seen[*variable as usize], true);
        for root in 0..self.len() as u32 {
            let (first, mut next) = (order.len(), order.len());
            order.extend(Some(root).filter(&mut unseen));
            while let Some(&variable) = order.get(next)
                && order.len() - first < most
            {
                order.extend(self.ends(variable as usize).iter().map(|end| end.other).filter(&mut unseen));
                next += 1;
            }
        }
        Ok(())
    }

    /// A link's table and the labels of its rows and columns.
    #[inline(always)]
    pub fn table<'a>(&'a self, model: &'a Model, link: Link) -> (Table<'a>, &'a [u32], &'a [u32]) {
        (model.pairs.table(link.edge), self.labels(link.first as usize), self.labels(link.second as usize))
    }

    /// The bound from each table's least entry alone.
    pub fn trivial_bound(&self, model: &Model) -> Cost {
        self.links.iter().fold(self.constant, |sum, link| sum.plus(model.pairs.table(link.edge).min().into()))
    }
}

/// The first, if several tie.
fn position_of_least(costs: &[Cost]) -> usize {
    (1..costs.len()).fold(0, |best, at| if costs[at] < costs[best] { at } else { best })
}
