//! Removing the values that no assignment can take, by forbidden pairs, factors and rows.

use super::products::{Folder, by_pair, pair_reach};
use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Reach, Row, Rows, Span, Term};

/// The work of one visit to a branch, and to a layer.
pub(crate) const BRANCH_WORK: usize = 3;
pub(crate) const LAYER_WORK: usize = 30;

/// The rows are gone through at most this many times, so that a long chain of them stays linear. Stopping early
/// only leaves values in.
const MOST_ROUNDS: usize = 32;

/// The set-up of one visit to a row.
pub(crate) fn row_work(row: Row<'_>) -> usize {
    20 + 15 * (row.terms.len() + row.products.len())
}

#[derive(Debug, Default)]
pub(super) struct Propagator {
    /// For each variable, how many of its values are live.
    counts: Vec<u32>,
    /// Fixed variables whose forbidden pairs are still to be applied.
    pending: Vec<usize>,
    /// Whether a value has gone in this round.
    changed: bool,
    /// The factors that forbid and have lost values since they were last applied, and a flag for each.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    /// For each slot of the factors.
    is_supported: Vec<bool>,
    reach: Reach,
    folder: Folder,
    /// For each label of one variable.
    is_wanted: Vec<bool>,
}

impl Propagator {
    /// Takes values out of `live`. False if no assignment is left.
    pub fn run(&mut self, model: &Model, live: &mut [bool], watch: &mut Watch<'_>) -> Result<bool> {
        self.counts.refill(model.variables(), u32::MAX)?;
        self.pending.clear();
        self.pending.make_room(model.variables())?;
        self.stale.clear();
        self.stale.make_room(model.factors.len()).and(self.is_stale.refill(model.factors.len(), false))?;
        self.is_supported.try_resize(model.factors.extent().slots, false)?;
        let unary = |variable| &model.unary[model.shape.values(variable)];
        let mut feasible = (0..model.variables())
            .all(|variable| self.keep(model, live, variable, |label| unary(variable)[label].is_finite()))
            && self.apply_functions(model, live, watch)?;
        for round in (0..MOST_ROUNDS).take_while(|_| model.has_rows()) {
            self.changed = false;
            feasible = feasible
                && self.apply_rows(model, live, (&model.rows, round), watch)?
                && self.apply_rows(model, live, (&model.implied, round), watch)?
                && self.apply_functions(model, live, watch)?;
            if !self.changed {
                break;
            }
        }
        Ok(feasible)
    }

    #[inline]
    pub fn is_fixed(&self, variable: usize) -> bool {
        self.counts[variable] == 1
    }

    #[inline]
    pub fn count(&self, variable: usize) -> usize {
        self.counts[variable] as usize
    }

    /// Keeps those of a variable's live values whose label is `wanted`. False if there is none.
    #[inline]
    fn keep(
        &mut self,
        model: &Model,
        live: &mut [bool],
        variable: usize,
        mut wanted: impl FnMut(usize) -> bool,
    ) -> bool {
        let mut count = 0;
        for (label, flag) in live[model.shape.values(variable)].iter_mut().enumerate() {
            *flag = *flag && wanted(label);
            count += u32::from(*flag);
        }
        if std::mem::replace(&mut self.counts[variable], count) != count {
            self.changed = true;
            self.pending.extend((count == 1).then_some(variable));
            for factor in model.factors.of(variable).iter().map(|occurrence| occurrence.factor as usize) {
                if model.factors.get(factor).forbids && !std::mem::replace(&mut self.is_stale[factor], true) {
                    self.stale.push(factor as u32);
                }
            }
        }
        count > 0
    }

    /// Ends only once each live value lies on a path of each of its factors.
    fn apply_functions(&mut self, model: &Model, live: &mut [bool], watch: &mut Watch<'_>) -> Result<bool> {
        while self.apply_pairs(model, live, watch)? {
            let Some(factor) = self.stale.pop() else { return Ok(true) };
            let (diagram, mut flags) =
                (model.factors.get(factor as usize), std::mem::take(&mut self.is_supported));
            let is_live = |variable, label: u32| live[model.shape.start(variable) + label as usize];
            let looks = self.reach.find(diagram, is_live)?;
            self.reach.support(diagram, is_live, &mut flags);
            let is_feasible = diagram.layers.iter().all(|layer| {
                self.keep(model, live, layer.variable as usize, |label| flags[layer.slots().start + label])
            });
            (self.is_supported, self.is_stale[factor as usize]) = (flags, false);
            watch.set_up(2 * (BRANCH_WORK * looks + LAYER_WORK * diagram.layers.len()))?;
            if !is_feasible {
                break;
            }
        }
        Ok(false)
    }

    fn apply_pairs(&mut self, model: &Model, live: &mut [bool], watch: &mut Watch<'_>) -> Result<bool> {
        while let Some(fixed) = self.pending.pop().filter(|_| model.pairs.tables.forbids()) {
            let choice = first_live(&live[model.shape.values(fixed)]);
            for next in
                model.pairs.neighbours(fixed).iter().filter(|next| model.pairs.table(next.edge).forbids())
            {
                let other = next.variable as usize;
                let allows =
                    |label| model.pairs.between(next.edge, (other, label), (fixed, choice)).is_finite();
                if !self.keep(model, live, other, allows) {
                    return Ok(false);
                }
                watch.set_up(4 * model.shape.size(other))?;
            }
        }
        Ok(true)
    }

    /// Every other round goes backward, since chains of rows run either way.
    fn apply_rows(
        &mut self,
        model: &Model,
        live: &mut [bool],
        (rows, round): (&Rows, usize),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        for turn in 0..rows.len() {
            let row = rows.get(if round.is_multiple_of(2) { turn } else { rows.len() - 1 - turn });
            watch.set_up(row_work(row))?;
            let holds = match row.products {
                [] => self.apply_row(model, live, row),
                _ => self.apply_quadratic_row(model, live, row)?,
            };
            if !holds {
                return Ok(false);
            }
        }
        for group in rows.groups() {
            let labels = used_labels(model, live, rows, group.rows.clone());
            if labels < group.variables {
                return Ok(false);
            }
            // Values that go meanwhile were infeasible, so each label that was in use is still taken.
            for row in group.rows.clone().take_while(|_| labels == group.variables).map(|at| rows.get(at)) {
                watch.set_up(row_work(row))?;
                if is_used(model, live, row) && !self.apply_row(model, live, Row { span: ONE, ..row }) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The terms are applied as in any row. A pair of variables that has to add something keeps only the values of
    /// the products that add enough.
    fn apply_quadratic_row(&mut self, model: &Model, live: &mut [bool], row: Row<'_>) -> Result<bool> {
        let (mut folder, mut wanted) =
            (std::mem::take(&mut self.folder), std::mem::take(&mut self.is_wanted));
        let row = folder.fold(model, live, |variable| self.is_fixed(variable), row)?;
        let (reach, mut holds) = (self.reach(model, live, row), self.apply_row(model, live, row));
        let (below, above) = (reach.high - row.span.low, row.span.high - reach.low);
        for products in by_pair(row.products) {
            let own = pair_reach(products);
            let allowed = Span { low: own.high - below, high: own.low + above };
            for side in (0..2).filter(|_| !allowed.contains(0)) {
                let variable = products[0].variables[side] as usize;
                wanted.refill(model.shape.size(variable), false)?;
                for product in products.iter().filter(|product| allowed.contains(product.coefficient.into()))
                {
                    wanted[product.labels[side] as usize] = true;
                }
                holds = holds && self.keep(model, live, variable, |label| wanted[label]);
            }
        }
        (self.folder, self.is_wanted) = (folder, wanted);
        Ok(holds)
    }

    /// Removes each value that leaves the span out of reach, whatever the other variables take.
    fn apply_row(&mut self, model: &Model, live: &mut [bool], row: Row<'_>) -> bool {
        let reach = self.reach(model, live, row);
        let (below, above) = (reach.high - row.span.low, row.span.high - reach.low);
        if below < 0 || above < 0 {
            return false;
        }
        row.by_variable().all(|terms| {
            let own = self.own_reach(model, live, terms);
            let allowed = Span { low: own.high - below, high: own.low + above };
            let mut listed = terms.iter().peekable();
            let fits = |label: usize| {
                while listed.next_if(|term| (term.label as usize) < label).is_some() {}
                let term = listed.next_if(|term| term.label as usize == label);
                allowed.contains(term.map_or(0, |term| term.coefficient.into()))
            };
            own.high - own.low <= below.min(above) || self.keep(model, live, terms[0].variable as usize, fits)
        })
    }

    /// The least and the greatest sum of a row, or with products a span that holds them.
    pub fn reach(&self, model: &Model, live: &[bool], row: Row<'_>) -> Span {
        let own = row.by_variable().map(|terms| self.own_reach(model, live, terms));
        own.chain(by_pair(row.products).map(pair_reach)).fold(Span { low: 0, high: 0 }, |sum, own| Span {
            low: sum.low + own.low,
            high: sum.high + own.high,
        })
    }

    /// The same for the `terms` of one variable, which has a live value.
    #[inline]
    pub fn own_reach(&self, model: &Model, live: &[bool], terms: &[Term]) -> Span {
        let variable = terms[0].variable as usize;
        let (flags, mut listed) = (&live[model.shape.values(variable)], 0);
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        for term in terms.iter().filter(|term| flags[term.label as usize]) {
            (low, high, listed) = (low.min(term.coefficient), high.max(term.coefficient), listed + 1);
        }
        if listed < self.counts[variable] {
            (low, high) = (low.min(0), high.max(0));
        }
        Span { low: low.into(), high: high.into() }
    }
}

pub(super) const ONE: Span = Span { low: 1, high: 1 };

pub(super) fn first_live(flags: &[bool]) -> usize {
    flags.iter().position(|&flag| flag).unwrap_or(0)
}

pub(super) fn is_used(model: &Model, live: &[bool], row: Row<'_>) -> bool {
    row.terms.iter().any(|term| live[model.shape.start(term.variable as usize) + term.label as usize])
}

/// How many of a group's rows have a live value. With as many as it has variables, each is taken exactly once.
pub(super) fn used_labels(
    model: &Model,
    live: &[bool],
    rows: &Rows,
    indices: std::ops::Range<usize>,
) -> usize {
    indices.filter(|&index| is_used(model, live, rows.get(index))).count()
}
