//! The rows that a proof has named, and the values that they and the forbidden tuples rule out.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use crate::Result;
use crate::domains::{Domains, distinct};
use crate::factor::Walk;
use crate::model::{MOST_TERMS, Model};
use crate::number::{Cost, FORBIDDEN};
use crate::row::{Row, Side, Term};

#[derive(Default)]
pub struct Constraints {
    model: Rc<Model>,
    /// The greatest side that the model has for each normal form.
    known: HashMap<Vec<Term>, Cost>,
    pub rows: Vec<Row>,
    /// Variables that must all differ, and the rows of their labels.
    groups: Vec<(Vec<usize>, Range<usize>)>,
    rows_around: Vec<Vec<usize>>,
    terms: usize,
    /// Whether each table and each factor forbids anything.
    forbids: [Vec<bool>; 2],
    /// How much of the trail of the domains has been propagated. It is `None` before the first time.
    pub seen: Option<usize>,
    pub losses: Vec<Cost>,
    walk: Walk,
}

impl Constraints {
    pub fn new(model: &Rc<Model>) -> Result<Self> {
        let Model { domains, tables, factors, .. } = &**model;
        let mut known = HashMap::from([(Vec::new(), 0)]);
        for form in model.rows.iter().flat_map(|row| row.sides().map(|side| row.normal_form(domains, side))) {
            let (terms, least) = form?;
            known.entry(terms).and_modify(|own| *own = least.max(*own)).or_insert(least);
        }
        let tables = (0..tables.list.len()).map(|table| tables.of(table).contains(&FORBIDDEN));
        let forbids = [tables.collect(), factors.iter().map(|own| own.costs.contains(&FORBIDDEN)).collect()];
        let (rows_around, losses) = (vec![Vec::new(); domains.variables()], vec![0; domains.total_values()]);
        Ok(Self { model: model.clone(), known, rows_around, forbids, losses, ..Self::default() })
    }

    fn push(&mut self, row: Row) -> Result<()> {
        self.terms += 1 + row.terms.len();
        ensure!(self.terms <= MOST_TERMS, "the rows pass the limit");
        row.variables.iter().for_each(|&variable| self.rows_around[variable].push(self.rows.len()));
        self.rows.push(row);
        Ok(())
    }

    /// Each side must be one of the model's, or hold for every assignment. With a forbidden constant, any does.
    pub fn name_row(&mut self, row: Row) -> Result<()> {
        for (sign, least) in row.sides().filter(|_| self.model.constant != FORBIDDEN) {
            let (terms, needed) = row.normal_form(&self.model.domains, (sign, least))?;
            let always_holds = row.room(&self.model.domains, (-sign, 1 - least), &mut self.losses) < 0;
            let is_known = self.known.get(&terms).is_some_and(|&known| known >= needed);
            ensure!(always_holds || is_known, "the model has no such row");
        }
        self.push(row)
    }

    /// Names a row for each label, which at most one of the `members` takes.
    pub fn name_group(&mut self, members: Vec<usize>) -> Result<()> {
        let (Model { domains, tables, .. }, first) = (&*self.model.clone(), self.rows.len());
        for (place, &one) in members.iter().enumerate() {
            for &other in &members[..place] {
                let mut alike = domains.values(one).zip(domains.values(other));
                let differ = tables.find(one, other).is_some_and(|table| {
                    alike.all(|(a, b)| tables.entries[tables.place(domains, table, a, b)] == FORBIDDEN)
                });
                ensure!(differ, "variables {other} and {one} can have the same label");
            }
        }
        for label in 0..members.iter().map(|&member| domains.size(member)).max().ok_or("a group is empty")? {
            let values = members.iter().filter_map(|&member| domains.values(member).nth(label));
            self.push(Row::new(domains, values.map(|value| ([value; 2], 1)).collect(), [None, Some(1)])?)?;
        }
        self.groups.push((members, first..self.rows.len()));
        Ok(())
    }

    /// Those of a group's rows whose labels are still in use.
    fn used(&self, domains: &Domains, rows: Range<usize>) -> Vec<usize> {
        rows.filter(|&row| self.rows[row].terms.iter().any(|term| domains.is_live(term.0[0]))).collect()
    }

    /// A side of a row in this case. If a group has no label to spare, each that it uses is taken.
    pub fn side(&self, domains: &Domains, row: usize, sign: Cost) -> Option<Side> {
        self.rows[row].sides().find(|side| side.0 == sign).or_else(|| {
            let (members, rows) = self.groups.get(self.groups.partition_point(|group| group.1.end <= row))?;
            let used = self.used(domains, rows.clone());
            (used.len() <= members.len() && used.contains(&row)).then_some((1, 1))
        })
    }

    /// Removes values until each has a partner in every table and every factor, and room in every row.
    pub fn propagate(&mut self, domains: &mut Domains) {
        let Model { unary, tables, factors_around, .. } = &*self.model.clone();
        if self.seen.is_none() {
            (0..unary.len()).filter(|&own| unary[own] == FORBIDDEN).for_each(|own| domains.remove(own));
        }
        while self.seen != Some(domains.trail.len()) && !domains.is_empty() {
            let seen = self.seen.replace(domains.trail.len());
            let changed = seen.map_or_else(|| (0..domains.variables()).collect(), |own| domains.shrunk(own));
            for &variable in &changed {
                for (&other, &table) in tables.around[variable].iter().filter(|own| self.forbids[0][*own.1]) {
                    for value in domains.values(other) {
                        let allows =
                            |own| tables.entries[tables.place(domains, table, value, own)] != FORBIDDEN;
                        if domains.is_live(value) && !domains.live_values(variable).any(allows) {
                            domains.remove(value);
                        }
                    }
                }
            }
            let around =
                |lists: &[Vec<usize>]| distinct(changed.iter().flat_map(|&own| &lists[own]).copied());
            around(factors_around).into_iter().for_each(|factor| self.apply_factor(domains, factor));
            for row in around(&self.rows_around) {
                self.rows[row].sides().for_each(|side| self.apply_side(domains, row, side));
            }
            for group in 0..self.groups.len() {
                let (used, members) =
                    (self.used(domains, self.groups[group].1.clone()), &self.groups[group].0);
                if used.len() < members.len() {
                    domains.keep(members[0], |_| false);
                } else if used.len() == members.len() {
                    used.into_iter().for_each(|row| self.apply_side(domains, row, (1, 1)));
                }
            }
        }
    }

    fn apply_factor(&mut self, domains: &mut Domains, number: usize) {
        let factor = &self.model.factors[number];
        let free = factor.variables.iter().filter(|&&variable| domains.is_free(variable)).count();
        // Each value then has more tuples than are listed.
        let is_loose = factor.costs[0] != FORBIDDEN && free > factor.costs.len().ilog2() as usize + 1;
        for &variable in factor.variables.iter().filter(|_| self.forbids[1][number] && !is_loose) {
            if !domains.is_empty() && (domains.is_free(variable) || variable == factor.variables[0]) {
                let least = &mut self.losses[domains.values(variable)];
                least.fill(FORBIDDEN);
                let branch = |_, value| (0, domains.label_in(variable, value));
                self.walk.project((factor, &factor.costs), domains, branch, least);
                domains.keep(variable, |label| least[label] != FORBIDDEN);
            }
        }
    }

    fn apply_side(&mut self, domains: &mut Domains, row: usize, side: Side) {
        let room = self.rows[row].room(domains, side, &mut self.losses);
        for &variable in &self.rows[row].variables {
            let losses = &self.losses[domains.values(variable)];
            domains.keep(variable, |label| losses[label] <= room);
        }
    }
}
