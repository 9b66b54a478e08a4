//! Which constraints an assignment breaks, and how a change of one variable would alter that.
//!
//! The constraints are the node's rows, and then its *walls*: the links whose tables forbid pairs. The *strain* is the
//! sum, over those that are broken, of a weight times how far they are from holding.

use super::fields::{Fields, UNASSIGNED};
use crate::base::{Grow, Result, Watch};
use crate::model::Table;
use crate::node::{Link, Node};
use crate::round::landscape::Terrain;

/// The place of a constraint that holds.
const HOLDS: u32 = u32::MAX;
/// A broken row counts as this share of its mean coefficient farther from holding, so that a near miss is not free.
const STEP: f64 = 0.3;
/// A row offers about this many remedies at a time, so that a step stays cheap in a long one.
const MOST_REMEDIES: usize = 128;

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    sum: i128,
    /// How far the sum is above and below its span. The signs are exact.
    over: f64,
    under: f64,
    /// The row's mean coefficient, and its weight for each 1 of its sum.
    unit: f64,
    rate: f64,
}

impl Tally {
    /// The row's strain once its sum has changed.
    #[inline(always)]
    fn strain(&self, change: f64) -> f64 {
        let (over, under) = (self.over + change, self.under - change);
        let distance = if over > under { over } else { under };
        self.rate * if distance > 0.0 { distance + STEP * self.unit } else { 0.0 }
    }
}

/// Lists of entries, one list for each key.
#[derive(Debug, Default)]
struct Lists<T> {
    entries: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy + Default> Lists<T> {
    fn build(
        &mut self,
        keys: usize,
        mut entries: impl Iterator<Item = (usize, T)> + Clone,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        /// Keys come in any order, so each entry misses the cache.
        const ENTRY_WORK: usize = 20;
        // Counts sit two places up, so that filling moves each start into its own place.
        self.starts.refill(keys + 2, 0)?;
        entries
            .clone()
            .try_for_each(|(key, _)| watch.set_up(ENTRY_WORK).map(|()| self.starts[key + 2] += 1))?;
        (2..keys + 2).for_each(|key| self.starts[key] += self.starts[key - 1]);
        self.entries.try_resize_in_steps(self.starts[keys + 1] as usize, T::default(), watch)?;
        entries.try_for_each(|(key, entry)| {
            self.entries[self.starts[key + 1] as usize] = entry;
            self.starts[key + 1] += 1;
            watch.set_up(ENTRY_WORK)
        })
    }

    #[inline(always)]
    fn get(&self, key: usize) -> &[T] {
        &self.entries[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// The constraints that are broken, in no order.
#[derive(Debug, Default)]
struct Broken {
    list: Vec<u32>,
    places: Vec<u32>,
}

impl Broken {
    #[inline]
    fn set(&mut self, constraint: usize, is_broken: bool) {
        let place = self.places[constraint];
        if is_broken && place == HOLDS {
            self.places[constraint] = self.list.len() as u32;
            self.list.push(constraint as u32);
        } else if !is_broken && place != HOLDS {
            self.list.swap_remove(place as usize);
            self.list.get(place as usize).into_iter().for_each(|&moved| self.places[moved as usize] = place);
            self.places[constraint] = HOLDS;
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Breaches {
    tallies: Vec<Tally>,
    /// For each value, its rows in rising order, and its coefficients there.
    columns: Lists<(u32, i64)>,
    /// Each wall and its weight. Weights are whole, so that their sums do not drift.
    walls: Vec<(Link, f64)>,
    /// For each variable, its walls.
    sides: Lists<u32>,
    /// For each value, the weight of the walls that forbid it with the other variables' choices.
    pub clashes: Vec<f64>,
    broken: Broken,
}

impl Breaches {
    pub fn load(&mut self, Terrain { model, node, .. }: Terrain<'_>, watch: &mut Watch<'_>) -> Result<()> {
        self.tallies.refill(node.rows.len(), Tally::default())?;
        for (tally, row) in self.tallies.iter_mut().zip(node.rows.iter()) {
            let total: f64 = row.terms.iter().map(|term| (term.1 as f64).abs()).sum();
            tally.unit = (total / row.terms.len().max(1) as f64).max(1.0);
        }
        let terms = node.rows.iter().zip(0..).flat_map(|(row, index)| {
            row.terms.iter().map(move |&(value, coefficient)| (value as usize, (index, coefficient)))
        });
        self.columns.build(node.labels.len(), terms, watch)?;
        self.walls.clear();
        for &link in node.links.iter().filter(|link| model.pairs.table(link.edge).forbids()) {
            self.walls.try_push((link, 1.0))?;
        }
        let sides =
            self.walls.iter().zip(0..).flat_map(|(wall, index)| wall.0.ends().map(|end| (end.0, index)));
        self.sides.build(node.len(), sides, watch)?;
        self.clashes.try_resize(node.labels.len(), 0.0)?;
        self.broken.list.clear();
        self.broken.list.make_room(self.tallies.len() + self.walls.len())?;
        self.broken.places.try_resize(self.tallies.len() + self.walls.len(), HOLDS)
    }

    /// Forgets all choices and weights. Returns the work.
    pub fn clear(&mut self, node: &Node) -> usize {
        self.broken.list.clear();
        self.broken.places.fill(HOLDS);
        self.clashes.fill(0.0);
        self.walls.iter_mut().for_each(|wall| wall.1 = 1.0);
        for row in 0..self.tallies.len() {
            (self.tallies[row].sum, self.tallies[row].rate) = (0, self.tallies[row].unit.recip());
            add(&mut self.tallies, &mut self.broken, node, row, 0);
        }
        10 * self.tallies.len() + self.walls.len() + self.clashes.len()
    }

    #[inline]
    pub fn broken(&self) -> &[u32] {
        &self.broken.list
    }

    #[cfg(test)]
    pub fn total_strain(&self) -> f64 {
        let strain = |&constraint: &u32| match self.tallies.get(constraint as usize) {
            Some(tally) => tally.strain(0.0),
            None => self.walls[constraint as usize - self.tallies.len()].1,
        };
        self.broken().iter().map(strain).sum()
    }

    /// The change in strain if `new` replaced `old`, and the work of finding it.
    #[inline(always)]
    pub fn strain(&self, old: usize, new: usize) -> (f64, usize) {
        let (lost, gained) = (self.columns.get(old), self.columns.get(new));
        let (mut strain, mut next) = (self.clashes[new] - self.clashes[old], 0);
        let mut add = |row: u32, change: f64| {
            let tally = &self.tallies[row as usize];
            strain += tally.strain(change) - tally.strain(0.0);
        };
        for &(row, coefficient) in gained {
            let mut change = coefficient as f64;
            while let Some(&(other, coefficient)) = lost.get(next).filter(|term| term.0 <= row) {
                if other == row {
                    change -= coefficient as f64
                } else {
                    add(other, -(coefficient as f64))
                }
                next += 1;
            }
            add(row, change);
        }
        lost[next..].iter().for_each(|&(row, coefficient)| add(row, -(coefficient as f64)));
        (strain, 8 + 3 * (lost.len() + gained.len()))
    }

    /// Follows `fields`, which is about to take `new`. Returns the work.
    pub fn take(&mut self, Terrain { model, node, .. }: Terrain<'_>, fields: &Fields, new: usize) -> usize {
        let (variable, old, mut work) = (fields.owner(new), fields.rival(new), 10);
        for (value, sign) in [(old, -1), (new, 1)].into_iter().filter(|side| side.0 != UNASSIGNED) {
            for &(row, coefficient) in self.columns.get(value) {
                add(&mut self.tallies, &mut self.broken, node, row as usize, sign * i128::from(coefficient));
                work += 10;
            }
        }
        for &wall in self.sides.get(variable) {
            let (link, weight) = self.walls[wall as usize];
            let other = (link.first + link.second) as usize - variable;
            let (table, choice) = (model.pairs.table(link.edge), fields.choices[other]);
            for theirs in node.values(other) {
                let was = old != UNASSIGNED && forbids(node, table, old, theirs);
                let is = forbids(node, table, new, theirs);
                self.clashes[theirs] += weight * f64::from(i8::from(is) - i8::from(was));
                if theirs == choice && is != was {
                    self.broken.set(self.tallies.len() + wall as usize, is);
                }
            }
            work += 8 + 4 * node.values(other).len();
        }
        work
    }

    /// Adds 1 to the weight of a constraint. Returns the work.
    pub fn stress(
        &mut self,
        Terrain { model, node, .. }: Terrain<'_>,
        fields: &Fields,
        constraint: usize,
    ) -> usize {
        if let Some(tally) = self.tallies.get_mut(constraint) {
            tally.rate += tally.unit.recip();
            return 5;
        }
        let (link, weight) = &mut self.walls[constraint - self.tallies.len()];
        let (table, mut work) = (model.pairs.table(link.edge), 10);
        *weight += 1.0;
        for (variable, end) in link.ends() {
            let choice = fields.choices[end.other as usize];
            let barred = node.values(variable).filter(|&value| forbids(node, table, value, choice));
            barred.for_each(|value| self.clashes[value] += 1.0);
            work += 3 * node.values(variable).len();
        }
        work
    }

    /// Visits values that would bring a broken constraint nearer to holding. Returns the work.
    #[inline]
    pub fn remedies(
        &self,
        Terrain { model, node, .. }: Terrain<'_>,
        fields: &Fields,
        (constraint, draw): (usize, u32),
        mut visit: impl FnMut(usize),
    ) -> usize {
        let (mut work, mut count) = (10, 0);
        let Some(tally) = self.tallies.get(constraint) else {
            let link = self.walls[constraint - self.tallies.len()].0;
            for (variable, end) in link.ends() {
                let (table, choice) = (model.pairs.table(link.edge), fields.choices[end.other as usize]);
                node.values(variable)
                    .filter(|&value| !forbids(node, table, value, choice))
                    .for_each(&mut visit);
                work += 3 * node.values(variable).len();
            }
            return work;
        };
        let (terms, is_over) = (node.rows.get(constraint).terms, tally.over > 0.0);
        let owner = |term: &(u32, i64)| fields.owner(term.0 as usize);
        let mut start = draw as usize % terms.len().max(1);
        while start > 0 && owner(&terms[start - 1]) == owner(&terms[start]) {
            start -= 1;
        }
        let parts = [&terms[start..], &terms[..start]];
        for own in parts.into_iter().flat_map(|part| part.chunk_by(|a, b| owner(a) == owner(b))) {
            let (values, choice) = (node.values(owner(&own[0])), fields.choices[owner(&own[0])]);
            let now = own.iter().find(|term| term.0 as usize == choice).map_or(0, |term| term.1);
            let helps = |coefficient: i64| if is_over { coefficient < now } else { coefficient > now };
            let mut offer = |value: usize| {
                count += 1;
                visit(value);
            };
            work += 5 + own.len();
            if helps(0) {
                let mut listed = own.iter().peekable();
                work += values.len();
                values
                    .filter(|&value| {
                        listed.next_if(|term| term.0 as usize == value).is_none_or(|term| helps(term.1))
                    })
                    .for_each(offer);
            } else {
                own.iter().filter(|term| helps(term.1)).for_each(|term| offer(term.0 as usize));
            }
            if count >= MOST_REMEDIES {
                break;
            }
        }
        work
    }
}

#[inline]
fn add(tallies: &mut [Tally], broken: &mut Broken, node: &Node, row: usize, change: i128) {
    // The conversion from 64 bits is one instruction, and that from 128 a long call.
    #[cold]
    fn wide(number: i128) -> f64 {
        number as f64
    }
    let float = |number: i128| i64::try_from(number).map_or_else(|_| wide(number), |narrow| narrow as f64);
    let (tally, span) = (&mut tallies[row], node.rows.get(row).span);
    tally.sum += change;
    (tally.over, tally.under) = (float(tally.sum - span.high), float(span.low - tally.sum));
    broken.set(row, !span.contains(tally.sum));
}

#[inline(always)]
fn forbids(node: &Node, table: Table<'_>, one: usize, other: usize) -> bool {
    table.get(node.labels[one.min(other)] as usize, node.labels[one.max(other)] as usize) == f64::INFINITY
}
