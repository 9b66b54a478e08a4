//! The rows that a proof has named, and the values that they and the forbidden tuples rule out.

use std::collections::HashMap;
use std::ops::Range;

use crate::Result;
use crate::domains::Domains;
use crate::factor::Walk;
use crate::model::{MOST_TERMS, Model};
use crate::number::{Cost, FORBIDDEN};
use crate::row::{Row, Term};

/// Variables that must all differ, and the rows of their labels.
struct Group {
    members: Vec<usize>,
    rows: Range<usize>,
}

pub struct Constraints<'a> {
    model: &'a Model,
    /// The greatest side that the model has for each normal form.
    known: HashMap<Vec<Term>, Cost>,
    pub rows: Vec<Row>,
    groups: Vec<Group>,
    rows_around: Vec<Vec<usize>>,
    terms_left: usize,
    /// Whether each table and each factor forbids anything.
    forbids: [Vec<bool>; 2],
    /// How much of the trail of the domains has been propagated. It is `None` before the first time.
    pub seen: Option<usize>,
    pub losses: Vec<Cost>,
    walk: Walk,
}

impl<'a> Constraints<'a> {
    pub fn new(model: &'a Model) -> Result<Self> {
        let (domains, mut known) = (&model.domains, HashMap::from([(Vec::new(), 0)]));
        for row in &model.rows {
            for side in row.sides() {
                let (terms, least) = row.normal_form(domains, side)?;
                known.entry(terms).and_modify(|own| *own = least.max(*own)).or_insert(least);
            }
        }
        let tables = model
            .tables
            .list
            .iter()
            .map(|own| model.tables.entries[own.entries.clone()].contains(&FORBIDDEN));
        let forbids =
            [tables.collect(), model.factors.iter().map(|own| own.costs.contains(&FORBIDDEN)).collect()];
        let (rows_around, losses) = (vec![Vec::new(); domains.variables()], vec![0; domains.total_values()]);
        let (rows, groups, seen, walk) = Default::default();
        Ok(Self {
            model,
            known,
            rows,
            groups,
            rows_around,
            terms_left: MOST_TERMS,
            forbids,
            seen,
            losses,
            walk,
        })
    }

    fn push(&mut self, row: Row) -> Result<()> {
        self.terms_left =
            self.terms_left.checked_sub(1 + row.terms.len()).ok_or("the rows pass the limit")?;
        row.variables.iter().for_each(|&variable| self.rows_around[variable].push(self.rows.len()));
        self.rows.push(row);
        Ok(())
    }

    /// Each side must be one of the model's, or hold for every assignment.
    pub fn name_row(&mut self, row: Row) -> Result<()> {
        let domains = &self.model.domains;
        for (sign, least) in row.sides() {
            let (terms, needed) = row.normal_form(domains, (sign, least))?;
            let is_known = self.known.get(&terms).is_some_and(|&known| known >= needed);
            ensure!(
                is_known || row.room(domains, (-sign, 1 - least), &mut self.losses) < 0,
                "the model has no such row"
            );
        }
        self.push(row)
    }

    /// Names a row for each label, which at most one of the distinct `members` takes.
    pub fn name_group(&mut self, members: Vec<usize>) -> Result<()> {
        let Model { domains, tables, .. } = self.model;
        for (place, &one) in members.iter().enumerate() {
            for &other in &members[..place] {
                let mut alike = domains.values(one).zip(domains.values(other));
                let differ = tables.find(one, other).is_some_and(|table| {
                    alike.all(|(mine, theirs)| {
                        tables.entries[tables.place(domains, table, mine, theirs)] == FORBIDDEN
                    })
                });
                ensure!(differ, "variables {other} and {one} can have the same label");
            }
        }
        let first = self.rows.len();
        for label in 0..members.iter().map(|&member| domains.size(member)).max().ok_or("a group is empty")? {
            let values = members.iter().filter_map(|&member| domains.values(member).nth(label));
            self.push(Row::new(domains, values.map(|value| ([value; 2], 1)).collect(), [None, Some(1)])?)?;
        }
        self.groups.push(Group { members, rows: first..self.rows.len() });
        Ok(())
    }

    fn is_used(&self, domains: &Domains, row: usize) -> bool {
        self.rows[row].terms.iter().any(|term| domains.is_live(term.0[0]))
    }

    fn used_labels(&self, domains: &Domains, group: &Group) -> usize {
        group.rows.clone().filter(|&row| self.is_used(domains, row)).count()
    }

    /// One of a row's [sides](Row::sides) in this case. If a group has no label to spare, each that it uses is taken.
    pub fn side(&self, domains: &Domains, row: usize, sign: Cost) -> Option<(Cost, Cost)> {
        let stated = self.rows[row].sides().find(|side| side.0 == sign);
        stated.or_else(|| {
            let group = self.groups.get(self.groups.partition_point(|group| group.rows.end <= row))?;
            let is_tight =
                group.rows.contains(&row) && self.used_labels(domains, group) <= group.members.len();
            (is_tight && self.is_used(domains, row)).then_some((1, 1))
        })
    }

    /// Removes values until each has a partner in every table and every factor, and room in every row.
    pub fn propagate(&mut self, domains: &mut Domains) {
        let model = self.model;
        while self.seen != Some(domains.trail.len()) && !domains.is_empty() {
            let mut changed = match self.seen.replace(domains.trail.len()) {
                Some(seen) => Vec::from_iter(domains.trail[seen..].iter().map(|&value| domains.owner(value))),
                None => {
                    (0..model.unary.len())
                        .filter(|&own| model.unary[own] == FORBIDDEN)
                        .for_each(|own| domains.remove(own));
                    (0..domains.variables()).collect()
                }
            };
            changed.sort_unstable();
            changed.dedup();
            let around = |lists: &[Vec<usize>]| {
                let mut all = Vec::from_iter(changed.iter().flat_map(|&variable| &lists[variable]).copied());
                all.sort_unstable();
                all.dedup();
                all
            };
            for &variable in &changed {
                for &table in model.tables.around[variable].iter().filter(|&&table| self.forbids[0][table]) {
                    self.apply_table(domains, table, variable);
                }
            }
            around(&model.factors_around).into_iter().for_each(|factor| self.apply_factor(domains, factor));
            for row in around(&self.rows_around) {
                self.rows[row].sides().for_each(|side| self.apply_side(domains, row, side));
            }
            (0..self.groups.len()).for_each(|group| self.apply_group(domains, group));
        }
    }

    /// Removes the values that have no partner in `variable`.
    fn apply_table(&self, domains: &mut Domains, table: usize, variable: usize) {
        let tables = &self.model.tables;
        for value in domains.values(tables.list[table].variables.iter().sum::<usize>() - variable) {
            let allows = |partner| tables.entries[tables.place(domains, table, value, partner)] != FORBIDDEN;
            if domains.is_live(value) && !domains.live_values(variable).any(allows) {
                domains.remove(value);
            }
        }
    }

    fn apply_factor(&mut self, domains: &mut Domains, number: usize) {
        let factor = &self.model.factors[number];
        let free = factor.variables.iter().filter(|&&variable| domains.is_free(variable)).count();
        // Each value then has more tuples than are listed.
        let is_loose = factor.costs[0] != FORBIDDEN && free > factor.costs.len().ilog2() as usize + 1;
        for (position, &variable) in
            factor.variables.iter().enumerate().filter(|_| self.forbids[1][number] && !is_loose)
        {
            if !domains.is_empty() && (domains.is_free(variable) || position == 0) {
                let least = &mut self.losses[domains.values(variable)];
                let branch = |depth, value| (0, if depth == position { domains.label(value) } else { 0 });
                least.fill(FORBIDDEN);
                self.walk.project((factor, &factor.costs), domains, branch, least);
                domains.keep(variable, |label| least[label] != FORBIDDEN);
            }
        }
    }

    fn apply_side(&mut self, domains: &mut Domains, row: usize, side: (Cost, Cost)) {
        if !domains.is_empty() {
            let room = self.rows[row].room(domains, side, &mut self.losses);
            for &variable in &self.rows[row].variables {
                let losses = &self.losses[domains.values(variable)];
                domains.keep(variable, |label| losses[label] <= room);
            }
        }
    }

    fn apply_group(&mut self, domains: &mut Domains, number: usize) {
        let group = &self.groups[number];
        let labels = self.used_labels(domains, group);
        if labels < group.members.len() {
            domains.keep(group.members[0], |_| false);
        } else if labels == group.members.len() {
            for row in group.rows.clone() {
                if self.is_used(domains, row) {
                    self.apply_side(domains, row, (1, 1));
                }
            }
        }
    }
}
