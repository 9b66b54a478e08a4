//! Bucket elimination: the least sum of a network, an assignment that has it, and the least sum with each value.
//!
//! A variable's *bucket* holds the tables whose first turn is its own. Their least sum over its values is one more table,
//! its *result*, on the variables of its scope.

use super::network::{FORBIDDEN, Network, Units};
use super::order::Order;
use crate::base::{Grow, Result, Watch};
use crate::model::Diagram;

const NONE: u32 = u32::MAX;

/// What one variable's label does to the place in a table.
#[derive(Clone, Copy, Debug)]
struct Stride {
    /// 0 for the bucket's own variable, and then along its scope.
    level: usize,
    /// Whether no later level moves the place, so that the entry can be read.
    is_last: bool,
    table: usize,
    step: usize,
}

/// The tables of one bucket, to be read at every tuple of its variables.
#[derive(Debug, Default)]
struct Walk {
    /// For each table, its entry at the present tuple. The bucket's result is first, then its variable's unary costs,
    /// then the results of its `children`, and then its arcs and factors.
    places: Vec<usize>,
    children: usize,
    /// Sorted by level.
    strides: Vec<Stride>,
    sizes: Vec<usize>,
    top: Units,
}

#[derive(Debug, Default)]
pub(crate) struct Buckets {
    /// The network's unary costs, its entries, the whole table of each factor, the results, and on the way back a table beside each result.
    cells: Vec<Units>,
    /// For each variable, where its result starts, and the first bucket that passes it one and the next after itself.
    results: Vec<usize>,
    families: Vec<(u32, u32)>,
    /// For each factor, where its table starts.
    tables: Vec<usize>,
    /// The cells of all the results.
    length: usize,
    most_cells: usize,
    levels: Vec<usize>,
    walk: Walk,
    pub labels: Vec<u32>,
}

impl Buckets {
    /// The most entries of all results that fit in `bytes`, with the way back and the copy of the network.
    pub fn most_entries(network: &Network, bytes: usize) -> usize {
        (bytes / size_of::<Units>()).saturating_sub(2 * network.unary.len() + network.entries.len()) / 2
    }

    /// The memory of the largest elimination so far.
    pub fn bytes(&self) -> usize {
        self.most_cells * size_of::<Units>()
    }

    /// The least sum, with its `labels` if it is below the top. `None` if `watch` stops.
    pub fn solve(
        &mut self,
        network: &Network,
        order: &Order,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Units>> {
        self.lay_out(network, order)?;
        for (index, factor) in network.factors.iter().enumerate() {
            let start = self.tables[index];
            if !(self.append(factor.entries(), watch)?
                && tabulate(network, factor, (0, factor.root, 0), &mut self.cells[start..], watch))
            {
                return Ok(None);
            }
        }
        let mut least: Units = 0;
        for variable in order.variables.iter().map(|&variable| variable as usize) {
            let size: usize =
                order.scopes[variable].iter().map(|&other| network.size(other as usize)).product();
            if !self.append(size, watch)? {
                return Ok(None);
            }
            self.open(network, order, variable)?;
            let lower = |cells: &mut [Units], places: &[usize], sum: Units| {
                cells[places[0]] = cells[places[0]].min(sum)
            };
            if !self.walk.visit(&mut self.cells, (0, 0), 0, watch, &lower) {
                return Ok(None);
            }
            if order.scopes[variable].is_empty() {
                least = least.saturating_add(self.cells[self.results[variable]]);
            }
        }
        for variable in order.variables.iter().rev().take_while(|_| least < network.top) {
            self.choose(network, order, *variable as usize)?;
        }
        Ok(Some(least))
    }

    /// After [`Buckets::solve`] has given a `least` sum below the top, the least sum with each value. `None` if `watch`
    /// stops.
    pub fn value_sums(
        &mut self,
        (network, order): (&Network, &Order),
        least: Units,
        watch: &mut Watch<'_>,
    ) -> Result<Option<&[Units]>> {
        // Beside each result goes the least that all other tables add, and after those the answers.
        let (beside, answers) = (self.length, self.cells.len() + self.length);
        if !self.append(beside + network.unary.len(), watch)? {
            return Ok(None);
        }
        for variable in order.variables.iter().rev().map(|&variable| variable as usize) {
            if order.scopes[variable].is_empty() {
                self.cells[self.results[variable] + beside] = least - self.cells[self.results[variable]];
            }
            self.open(network, order, variable)?;
            let (children, top) = (2..2 + self.walk.children, network.top);
            let pass_down = |cells: &mut [Units], places: &[usize], inside: Units| {
                let sum = inside + cells[places[0] + beside];
                if sum < top {
                    cells[answers + places[1]] = cells[answers + places[1]].min(sum);
                    for &place in &places[children.clone()] {
                        cells[place + beside] = cells[place + beside].min(sum - cells[place]);
                    }
                }
            };
            if !self.walk.visit(&mut self.cells, (0, 0), 0, watch, &pass_down) {
                return Ok(None);
            }
        }
        Ok(Some(&self.cells[answers..]))
    }

    fn lay_out(&mut self, network: &Network, order: &Order) -> Result<()> {
        self.results.refill(network.len(), 0)?;
        self.families.refill(network.len(), (NONE, NONE))?;
        self.length = 0;
        let mut given = network.unary.len() + network.entries.len();
        self.tables.clear();
        for factor in network.factors.iter() {
            self.tables.try_push(given)?;
            given += factor.entries();
        }
        for &variable in &order.variables {
            let scope = &order.scopes[variable as usize];
            self.results[variable as usize] = given + self.length;
            self.length += scope.iter().map(|&other| network.size(other as usize)).product::<usize>();
            if let Some(&parent) = scope.first() {
                self.families[variable as usize].1 =
                    std::mem::replace(&mut self.families[parent as usize].0, variable);
            }
        }
        self.cells.assign(&network.unary)?;
        self.cells.make_room(given - network.unary.len() + self.length)?;
        self.cells.extend_from_slice(&network.entries);
        self.levels.try_resize(network.len(), 0)?;
        self.labels.refill(network.len(), 0)
    }

    /// Appends forbidden cells. False if `watch` stops.
    fn append(&mut self, count: usize, watch: &mut Watch<'_>) -> Result<bool> {
        /// Fresh memory is slow to touch, so the host is heard after each stretch of this many.
        const STRETCH: usize = 1 << 16;
        self.cells.make_room(count)?;
        self.most_cells = self.most_cells.max(self.cells.len() + count);
        Ok((0..count).step_by(STRETCH).map(|done| STRETCH.min(count - done)).all(|stretch| {
            self.cells.resize(self.cells.len() + stretch, FORBIDDEN);
            !watch.spend(2 * stretch)
        }))
    }

    /// Readies the walk for a variable's bucket.
    fn open(&mut self, network: &Network, order: &Order, variable: usize) -> Result<()> {
        let (walk, own) = (&mut self.walk, [variable as u32]);
        (walk.children, walk.top) = (0, network.top);
        walk.places.clear();
        walk.strides.clear();
        walk.sizes.clear();
        for (level, &member) in own.iter().chain(&order.scopes[variable]).enumerate() {
            self.levels[member as usize] = level;
            walk.sizes.try_push(network.size(member as usize))?;
        }
        walk.add(self.results[variable], members(&order.scopes[variable]), &self.levels)?;
        walk.strides.iter_mut().for_each(|stride| stride.is_last = false);
        walk.add(network.values(variable).start, members(&own), &self.levels)?;
        let mut child = self.families[variable].0;
        while child != NONE {
            walk.add(self.results[child as usize], members(&order.scopes[child as usize]), &self.levels)?;
            (child, walk.children) = (self.families[child as usize].1, walk.children + 1);
        }
        for arc in network
            .arcs(variable)
            .iter()
            .filter(|arc| order.turns[arc.other as usize] > order.turns[variable])
        {
            walk.add(network.unary.len() + arc.table, members(&[own[0], arc.other]), &self.levels)?;
        }
        for index in network.factors.of(variable).iter().map(|own| own.factor as usize) {
            let scope = network.factors.get(index).variables();
            if scope.clone().all(|other| order.turns[other] >= order.turns[variable]) {
                walk.add(self.tables[index], scope, &self.levels)?;
            }
        }
        walk.strides.sort_unstable_by_key(|stride| stride.level);
        Ok(())
    }

    /// Gives a variable its best label, after those of its scope have theirs.
    fn choose(&mut self, network: &Network, order: &Order, variable: usize) -> Result<()> {
        self.open(network, order, variable)?;
        let Walk { places, strides, .. } = &mut self.walk;
        let (own, later) = strides.split_at(strides.partition_point(|stride| stride.level == 0));
        for stride in later {
            places[stride.table] +=
                stride.step * self.labels[order.scopes[variable][stride.level - 1] as usize] as usize;
        }
        let sum = |&label: &usize| {
            let entries = own.iter().map(|stride| self.cells[places[stride.table] + stride.step * label]);
            entries.fold(0, Units::saturating_add)
        };
        self.labels[variable] = (0..network.size(variable)).min_by_key(sum).unwrap_or(0) as u32;
        Ok(())
    }
}

fn members(scope: &[u32]) -> impl DoubleEndedIterator<Item = usize> + Clone {
    scope.iter().map(|&variable| variable as usize)
}

/// Writes the `table` of the paths from a state at some depth, which the way there gives a sum. False if `watch` stops.
fn tabulate(
    network: &Network,
    factor: Diagram<'_, ()>,
    (depth, state, sum): (usize, usize, Units),
    table: &mut [Units],
    watch: &mut Watch<'_>,
) -> bool {
    let Some(layer) = factor.layers.get(depth) else {
        table[0] = sum;
        return true;
    };
    let part = table.len() / layer.size as usize;
    let is_whole = factor.numbered(state).all(|(number, branch)| {
        let (next, own) = (sum + network.charges[number], &mut table[branch.label as usize * part..][..part]);
        next >= network.top || tabulate(network, factor, (depth + 1, branch.to as usize, next), own, watch)
    });
    is_whole && !watch.spend(4 + 4 * layer.size as usize)
}

impl Walk {
    /// Adds a table in which the last variable changes fastest.
    fn add(
        &mut self,
        start: usize,
        scope: impl DoubleEndedIterator<Item = usize> + Clone,
        levels: &[usize],
    ) -> Result<()> {
        let (table, mut step) = (self.places.len(), 1);
        let last = scope.clone().map(|variable| levels[variable]).max();
        for level in scope.rev().map(|variable| levels[variable]) {
            self.strides.try_push(Stride { level, is_last: Some(level) == last, table, step })?;
            step *= self.sizes[level];
        }
        self.places.try_push(start)
    }

    /// Calls `reach` with the places and the sum of each tuple that stays below the top. The levels before this one have
    /// given `sum`, and its strides start at `first`. False if `watch` stops.
    fn visit(
        &mut self,
        cells: &mut [Units],
        (level, first): (usize, usize),
        sum: Units,
        watch: &mut Watch<'_>,
        reach: &impl Fn(&mut [Units], &[usize], Units),
    ) -> bool {
        let own =
            first..first + self.strides[first..].iter().take_while(|stride| stride.level == level).count();
        for _ in 0..self.sizes[level] {
            let complete = self.strides[own.clone()].iter().filter(|stride| stride.is_last);
            let sum = complete.fold(sum, |sum, stride| sum.saturating_add(cells[self.places[stride.table]]));
            if sum < self.top {
                if level + 1 == self.sizes.len() {
                    reach(cells, &self.places, sum);
                } else if !self.visit(cells, (level + 1, own.end), sum, watch, reach) {
                    return false;
                }
            }
            self.strides[own.clone()].iter().for_each(|stride| self.places[stride.table] += stride.step);
        }
        let size = self.sizes[level];
        self.strides[own.clone()].iter().for_each(|stride| self.places[stride.table] -= stride.step * size);
        !watch.spend(4 + size * (1 + own.len()))
    }
}
