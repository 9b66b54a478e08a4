//! The part of the evaluator for rows: which constraints are violated, and how a move would change that.
//!
//! The constraints are the node's rows, and then its *conflicts*: the links whose tables forbid pairs. The
//! *violation* is the sum, over those that do not hold, of a weight times how far they are from holding.

use super::moves::{Moves, Terrain, UNASSIGNED};
use super::products::Products;
use crate::base::{Grow, Result, Watch};
use crate::model::Table;
use crate::node::{Link, Node};

/// A violated row counts as this share of its mean coefficient farther from holding, so that a near miss is not free.
const STEP: f64 = 0.3;
/// A row offers about this many repairs at a time, so that a step stays cheap in a long one.
const MOST_REPAIRS: usize = 128;
/// The set-up of one term of a column. Terms come in any order, so each misses the cache.
const TERM_WORK: usize = 20;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Activity {
    sum: i128,
    /// How far the sum is above and below its span. The signs are exact.
    over: f64,
    under: f64,
    /// The row's mean coefficient, and its weight for each 1 of its sum.
    unit: f64,
    rate: f64,
    /// The inverse of `unit`.
    pub scale: f64,
}

impl Activity {
    /// The row's violation once its sum has changed.
    #[inline(always)]
    pub fn violation(&self, change: f64) -> f64 {
        let (over, under) = (self.over + change, self.under - change);
        let distance = if over > under { over } else { under };
        self.rate * if distance > 0.0 { distance + STEP * self.unit } else { 0.0 }
    }

    /// How far the sum is above its span once it has changed, or less than 0 by how far it is below.
    #[inline(always)]
    pub fn excess(&self, change: f64) -> f64 {
        let (over, under) = (self.over + change, self.under - change);
        (if over > 0.0 { over } else { 0.0 }) - if under > 0.0 { under } else { 0.0 }
    }
}

#[derive(Debug, Default)]
pub(super) struct Violations {
    pub rows: Vec<Activity>,
    /// Each conflict and its weight. Weights are whole, so that their sums do not drift.
    pub conflicts: Vec<(Link, f64)>,
    /// For each value, its rows in rising order; and then for each variable, its conflicts.
    terms: Vec<u32>,
    /// Of the terms that are rows.
    coefficients: Vec<i64>,
    starts: Vec<u32>,
    products: Products,
    /// For each value, the weight of the conflicts that forbid it with the other variables' choices.
    pub clashes: Vec<f64>,
    /// The constraints that do not hold, in no order, and the place there of each that is listed.
    pub violated: Vec<u32>,
    places: Vec<Option<u32>>,
}

impl Violations {
    /// Follows no constraint until the next load.
    pub fn unload(&mut self) {
        self.rows.clear();
        self.conflicts.clear();
        self.clashes.clear();
        self.violated.clear();
        self.places.clear();
    }

    pub fn load(&mut self, Terrain { model, node, .. }: Terrain<'_>, watch: &mut Watch<'_>) -> Result<()> {
        self.products.load(node, watch)?;
        self.rows.make_room(node.rows.len())?;
        for row in node.rows.iter() {
            let products = row.products.iter().map(|product| product.coefficient);
            let coefficients = row.terms.iter().map(|term| term.1).chain(products);
            let total: f64 = coefficients.map(|coefficient| (coefficient as f64).abs()).sum();
            let unit = (total / self.products.terms(node, self.rows.len()).len().max(1) as f64).max(1.0);
            self.rows.try_push(Activity { unit, scale: unit.recip(), ..Activity::default() })?;
        }
        for &link in node.links.iter().filter(|link| model.pairs.table(link.edge).forbids()) {
            self.conflicts.try_push((link, 1.0))?;
        }
        let (values, keys) = (node.labels.len(), node.labels.len() + node.len());
        let in_rows = (0..node.rows.len() as u32).flat_map(|index| {
            self.products
                .terms(node, index as usize)
                .iter()
                .map(move |&(value, coefficient)| (value as usize, (index, coefficient)))
        });
        let conflicts = self.conflicts.iter().zip(0..);
        let terms = in_rows.chain(
            conflicts.flat_map(|((link, _), index)| link.ends().map(|end| (values + end.0, (index, 0)))),
        );
        // Counts sit two places up, so that filling moves each start into its own place.
        self.starts.refill(keys + 2, 0)?;
        terms.clone().try_for_each(|(key, _)| watch.set_up(TERM_WORK).map(|()| self.starts[key + 2] += 1))?;
        (2..keys + 2).for_each(|key| self.starts[key] += self.starts[key - 1]);
        self.terms.try_resize_in_steps(self.starts[keys + 1] as usize, 0, watch)?;
        self.coefficients.try_resize_in_steps(self.starts[values + 1] as usize, 0, watch)?;
        for (key, (index, coefficient)) in terms {
            let place = self.starts[key + 1] as usize;
            self.terms[place] = index;
            self.coefficients.get_mut(place).into_iter().for_each(|own| *own = coefficient);
            self.starts[key + 1] += 1;
            watch.set_up(TERM_WORK)?;
        }
        self.products.connect(|value, row| {
            let column = self.starts[value] as usize..self.starts[value + 1] as usize;
            column.start + self.terms[column].partition_point(|&other| other < row)
        });
        self.clashes.try_resize(values, 0.0)?;
        self.violated.make_room(self.rows.len() + self.conflicts.len())?;
        self.places.try_resize(self.rows.len() + self.conflicts.len(), None)
    }

    /// Forgets all choices and weights. Returns the work.
    pub fn clear(&mut self, node: &Node) -> usize {
        self.violated.clear();
        self.places.fill(None);
        self.clashes.fill(0.0);
        self.conflicts.iter_mut().for_each(|conflict| conflict.1 = 1.0);
        for row in 0..self.rows.len() {
            (self.rows[row].sum, self.rows[row].rate) = (0, self.rows[row].scale);
            self.add(node, row, 0);
        }
        let work = if self.rows.is_empty() { 0 } else { self.products.clear(&mut self.coefficients) };
        work + 10 * self.rows.len() + self.conflicts.len() + self.clashes.len()
    }

    #[inline(always)]
    fn column(&self, key: usize) -> std::ops::Range<usize> {
        self.starts[key] as usize..self.starts[key + 1] as usize
    }

    /// The change in violation if `new` replaced `old`, and the work of finding it.
    #[inline(always)]
    pub fn change(&self, old: usize, new: usize) -> (f64, usize) {
        let mut total = self.clashes[new] - self.clashes[old];
        let work = self.visit_changes(
            old,
            new,
            #[inline(always)]
            |row, change| {
                total += self.rows[row].violation(change) - self.rows[row].violation(0.0);
            },
        );
        (total, work)
    }

    /// Visits the rows of either value, each with the change in its sum if `new` replaced `old`. Returns the work.
    #[inline(always)]
    pub fn visit_changes(&self, old: usize, new: usize, mut visit: impl FnMut(usize, f64)) -> usize {
        let (mut lost, gained) = (self.column(old), self.column(new));
        let work = 8 + 3 * (lost.len() + gained.len());
        let mut add = |row: u32, change: f64| visit(row as usize, change);
        for term in gained {
            let (row, mut change) = (self.terms[term], self.coefficients[term] as f64);
            while !lost.is_empty() && self.terms[lost.start] <= row {
                let (other, loss) = (self.terms[lost.start], -(self.coefficients[lost.start] as f64));
                if other == row {
                    change += loss
                } else {
                    add(other, loss)
                }
                lost.start += 1;
            }
            add(row, change);
        }
        lost.for_each(|term| add(self.terms[term], -(self.coefficients[term] as f64)));
        work
    }

    /// Follows `moves`, which is about to take `new`. Returns the work.
    #[inline]
    pub fn take(&mut self, Terrain { model, node, .. }: Terrain<'_>, moves: &Moves, new: usize) -> usize {
        if self.places.is_empty() {
            return 0;
        }
        let (variable, old, mut work) = (moves.owner(new), moves.rival(new), 0);
        for (value, sign) in [(old, -1), (new, 1)].into_iter().filter(|side| side.0 != UNASSIGNED) {
            for term in self.column(value) {
                self.add(
                    node,
                    self.terms[term] as usize,
                    i128::from(sign) * i128::from(self.coefficients[term]),
                );
                work += 10;
            }
            work += self.products.follow(value, sign, &mut self.coefficients);
        }
        for term in self.column(self.clashes.len() + variable) {
            let conflict = self.terms[term] as usize;
            let (link, weight) = self.conflicts[conflict];
            let (table, other) =
                (model.pairs.table(link.edge), (link.first + link.second) as usize - variable);
            for theirs in node.values(other) {
                let was = old != UNASSIGNED && forbids(node, table, old, theirs);
                let is = forbids(node, table, new, theirs);
                self.clashes[theirs] += weight * f64::from(i8::from(is) - i8::from(was));
                if theirs == moves.choices[other] && is != was {
                    self.list(self.rows.len() + conflict, is);
                }
            }
            work += 8 + 4 * node.values(other).len();
        }
        work
    }

    #[inline]
    fn add(&mut self, node: &Node, row: usize, change: i128) {
        // The conversion from 64 bits is one instruction, and that from 128 a long call.
        #[cold]
        fn wide(number: i128) -> f64 {
            number as f64
        }
        let float =
            |number: i128| i64::try_from(number).map_or_else(|_| wide(number), |narrow| narrow as f64);
        let (activity, span) = (&mut self.rows[row], node.rows.get(row).span);
        let sum = activity.sum + change;
        (activity.sum, activity.over, activity.under) = (sum, float(sum - span.high), float(span.low - sum));
        self.list(row, !span.contains(sum));
    }

    #[inline]
    fn list(&mut self, constraint: usize, is_violated: bool) {
        if is_violated && self.places[constraint].is_none() {
            self.places[constraint] = Some(self.violated.len() as u32);
            self.violated.push(constraint as u32);
        } else if let Some(place) = self.places[constraint].take_if(|_| !is_violated) {
            self.violated.swap_remove(place as usize);
            if let Some(&moved) = self.violated.get(place as usize) {
                self.places[moved as usize] = Some(place);
            }
        }
    }

    /// Adds 1 to the weight of a constraint. Returns the work.
    pub fn bump(&mut self, terrain: Terrain<'_>, moves: &Moves, constraint: usize) -> usize {
        if let Some(activity) = self.rows.get_mut(constraint) {
            activity.rate += activity.scale;
            return 5;
        }
        let (link, weight) = &mut self.conflicts[constraint - self.rows.len()];
        *weight += 1.0;
        visit_conflict(terrain, moves, (*link, true), |value| self.clashes[value] += 1.0)
    }

    /// Visits values that would bring a violated constraint nearer to holding, from a place in it that `draw` picks.
    /// Returns the work.
    #[inline]
    pub fn repairs(
        &self,
        terrain @ Terrain { node, .. }: Terrain<'_>,
        moves: &Moves,
        (constraint, draw): (usize, u32),
        mut visit: impl FnMut(usize),
    ) -> usize {
        let Some(activity) = self.rows.get(constraint) else {
            let link = self.conflicts[constraint - self.rows.len()].0;
            return visit_conflict(terrain, moves, (link, false), visit);
        };
        let (terms, mut work, mut count) = (self.products.terms(node, constraint), 10, 0);
        let owner = |term: &(u32, i64)| moves.owner(term.0 as usize);
        let mut start = draw as usize % terms.len().max(1);
        while start > 0 && owner(&terms[start - 1]) == owner(&terms[start]) {
            start -= 1;
        }
        let parts = [&terms[start..], &terms[..start]];
        for own in parts.into_iter().flat_map(|part| part.chunk_by(|a, b| owner(a) == owner(b))) {
            let (values, choice) = (node.values(owner(&own[0])), moves.choices[owner(&own[0])]);
            let now = own.iter().find(|term| term.0 as usize == choice).map_or(0, |term| term.1);
            let helps =
                |coefficient: i64| if activity.over > 0.0 { coefficient < now } else { coefficient > now };
            // Values that the row does not list count as 0, and need a look only if that helps.
            let values = if helps(0) { values } else { own[0].0 as usize..own[own.len() - 1].0 as usize + 1 };
            let mut listed = own.iter().peekable();
            work += 5 + own.len() + values.len();
            for value in values {
                if helps(listed.next_if(|term| term.0 as usize == value).map_or(0, |term| term.1)) {
                    count += 1;
                    visit(value);
                }
            }
            if count >= MOST_REPAIRS {
                break;
            }
        }
        // Where no one change helps, half of a product is a start.
        let products = if count == 0 { node.rows.get(constraint).products } else { &[] };
        let (before, after) = products.split_at(draw as usize % products.len().max(1));
        for product in after.iter().chain(before).take(MOST_REPAIRS) {
            let values = product.values.into_iter().map(|value| value as usize);
            if (product.coefficient < 0) == (activity.over > 0.0) {
                values.filter(|&value| moves.rival(value) != value).for_each(&mut visit);
            }
            work += 5;
        }
        work
    }
}

/// Visits the values at each end of a conflict that the other end's choice forbids, or allows. Returns the work.
#[inline]
fn visit_conflict(
    Terrain { model, node, .. }: Terrain<'_>,
    moves: &Moves,
    (link, forbidden): (Link, bool),
    mut visit: impl FnMut(usize),
) -> usize {
    let (table, mut work) = (model.pairs.table(link.edge), 10);
    for (variable, end) in link.ends() {
        let (values, choice) = (node.values(variable), moves.choices[end.other as usize]);
        work += 3 * values.len();
        values.filter(|&value| forbids(node, table, value, choice) == forbidden).for_each(&mut visit);
    }
    work
}

#[inline(always)]
fn forbids(node: &Node, table: Table<'_>, one: usize, other: usize) -> bool {
    table.get(node.labels[one.min(other)] as usize, node.labels[one.max(other)] as usize) == f64::INFINITY
}
