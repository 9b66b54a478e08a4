//! Existential directional arc consistency (de Givry, Heras, Zytnicki and Larrosa, IJCAI 2005), with a trail.
//!
//! Cost moves between tables, values and the `bound`. Every assignment of the live values keeps its sum, and no cost on
//! live values is negative, so the bound holds between any two moves. The tables stay as they are: each arc has a *shift*
//! for each value of its variable, which is the cost that has left that row. Constraint rows move no cost: their
//! sums and prices only remove values.

mod agenda;
mod cells;
mod factors;
mod multipliers;
mod prices;
mod sums;

use self::agenda::Factors;
use self::cells::Cells;
use self::multipliers::Prices;
use self::sums::Sums;
use super::domains::{Domains, Free, Highest, Pending};
use super::log::{Deed, Log};
use super::network::{FORBIDDEN, Network, TOP_BITS, Units};
use crate::base::{Grow, Result, Watch};

/// Up to this, two shifts leave a forbidden entry far above the top. One move changes a shift by less than the top.
const MOST_SHIFT: Units = 1 << (TOP_BITS + 4);
/// An existential move must gain 2 to the minus this of the room below the top. Smaller ones could go on for ever.
const LEAST_GAIN_BITS: u32 = 12;
/// The work of each step that it counts. They jump about in memory.
const STEP_WORK: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Consistent,
    /// No assignment is below the top.
    Dead,
    /// The watch has stopped, or the trail or a shift has grown too large.
    Interrupted,
}

/// A state to return to. It was consistent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    pub bound: Units,
    cells: usize,
    domains: usize,
    free: usize,
    factors: usize,
    sums: sums::Mark,
    multipliers: usize,
}

#[derive(Debug, Default)]
pub(super) struct Consistency {
    pub bound: Units,
    pub top: Units,
    pub domains: Domains,
    pub free: Free,
    /// For each variable, the label that last had no cost beside its best neighbours.
    pub favourites: Vec<u32>,
    /// For each variable, the sum of the weights of its arcs to free ones. An arc weighs 1, plus its dead ends.
    weighted_degrees: Vec<u64>,
    pub weights: Vec<u32>,
    pub factors: Factors,
    pub sums: Sums,
    pub prices: Prices,
    pub log: Log,
    /// The unary costs, then for each variable a number that none of its unary costs passes, then the shifts of
    /// the arcs and of the factors.
    cells: Cells<Units>,
    greatest: usize,
    /// For each arc, where its shifts are. Each has a partner: the label that last cost least with it.
    shifts: Vec<usize>,
    partners: Vec<u32>,
    /// The variables that have lost values, whose costs have risen, and that may have no favourite.
    shrunk: Pending,
    raised: Highest,
    doubted: Pending,
    /// The room below the top when values were last checked against it, and the arc that last moved cost.
    checked_room: Units,
    culprit: Option<usize>,
    is_strained: bool,
    most_bytes: usize,
    work: usize,
    /// The labels of one variable that are owed cost by an arc, and how much.
    owed: Vec<(u32, Units)>,
}

impl Consistency {
    /// Readies it for a network, with no variable free. The trail may take `most_bytes`.
    pub fn attach(&mut self, network: &Network, most_bytes: usize) -> Result<()> {
        let (count, widest) =
            (network.len(), (0..network.len()).map(|variable| network.size(variable)).max());
        self.greatest = network.unary.len();
        self.shifts.clear();
        self.shifts.make_room(network.arcs.len())?;
        let mut end = self.greatest + count;
        for (variable, _) in
            (0..count).flat_map(|variable| network.arc_range(variable).map(move |arc| (variable, arc)))
        {
            self.shifts.push(end);
            end += network.size(variable);
        }
        self.most_bytes = most_bytes;
        self.cells.trail.clear();
        self.factors.shifts = end;
        self.factors.attach(network, widest.unwrap_or(0))?;
        self.sums.attach(&network.rows, count).and(self.prices.attach(network))?;
        self.cells.values.try_resize(end + network.factors.extent().slots, 0)?;
        self.partners.refill(end, 0)?;
        self.favourites.refill(count, 0)?;
        self.weighted_degrees.refill(count, 0)?;
        self.weights.refill(network.arcs.len(), 1)?;
        self.owed.clear();
        self.owed.make_room(widest.unwrap_or(0))?;
        self.domains.attach(network)?;
        self.free.attach(count)?;
        self.shrunk.attach(count).and(self.raised.attach(count)).and(self.doubted.attach(count))
    }

    /// Frees some distinct variables, and gives the others their `labels`. Sums count only what involves the former.
    pub fn open(&mut self, network: &Network, scope: &[u32], labels: &[u32], top: Units) {
        self.forget_queues();
        self.domains.undo(0);
        self.factors.undo(network, 0);
        self.sums.forget_trails();
        self.prices.multipliers.undo(0);
        self.cells.trail.clear();
        (self.bound, self.top, self.is_strained, self.free.scope) = (0, top, false, 0..scope.len());
        scope.iter().enumerate().for_each(|(place, &variable)| self.free.put(variable as usize, place));
        for variable in scope.iter().map(|&variable| variable as usize) {
            let values = network.values(variable);
            self.cells.values[values.clone()].copy_from_slice(&network.unary[values.clone()]);
            self.cells.values[self.greatest + variable] = FORBIDDEN;
            self.weighted_degrees[variable] = 0;
            for (index, arc) in network.arc_range(variable).zip(network.arcs(variable)) {
                if self.free.has(arc.other) {
                    self.cells.values[self.shifts[index]..][..values.len()].fill(0);
                    self.weighted_degrees[variable] += u64::from(self.weights[index]);
                } else {
                    let row = network.row(network.back(*arc), labels[arc.other as usize] as usize);
                    let unary = self.cells.values[values.clone()].iter_mut();
                    unary.zip(row).for_each(|(cost, entry)| *cost = (*cost + entry).min(FORBIDDEN));
                }
                self.work += 20 + values.len();
            }
            self.open_factors(network, variable, labels);
            self.sums.open(&network.rows, variable, (&self.domains, &self.free), labels);
            self.shrunk.push(variable);
        }
    }

    #[inline(always)]
    pub fn unary(&self, network: &Network, variable: usize, label: u32) -> Units {
        self.cells.values[network.values(variable).start + label as usize]
    }

    /// The weights of all that joins a variable to other free ones.
    #[inline(always)]
    pub fn degree(&self, variable: usize) -> u64 {
        self.weighted_degrees[variable] + self.factors.degrees[variable] + self.sums.degrees[variable]
    }

    pub fn mark(&self) -> Mark {
        Mark {
            bound: self.bound,
            cells: self.cells.trail.len(),
            domains: self.domains.mark(),
            free: self.free.scope.end,
            factors: self.factors.spent.len(),
            sums: self.sums.mark(),
            multipliers: self.prices.multipliers.trail.len(),
        }
    }

    pub fn undo(&mut self, network: &Network, mark: Mark) {
        self.forget_queues();
        self.work += self.cells.undo(mark.cells) + self.prices.multipliers.undo(mark.multipliers);
        self.sums.undo(&network.rows, mark.sums);
        self.domains.undo(mark.domains);
        self.factors.undo(network, mark.factors);
        while self.free.scope.end < mark.free {
            for arc in network.arc_range(self.free.at(self.free.scope.end)) {
                let other = network.arcs[arc].other;
                if self.free.has(other) {
                    self.weighted_degrees[other as usize] += u64::from(self.weights[arc]);
                }
            }
            let variable = self.free.at(self.free.scope.end);
            let arcs = network.arc_range(variable).filter(|&arc| self.free.has(network.arcs[arc].other));
            self.weighted_degrees[variable] = arcs.map(|arc| u64::from(self.weights[arc])).sum();
            self.free.scope.end += 1;
        }
        (self.bound, self.is_strained) = (mark.bound, false);
    }

    fn forget_queues(&mut self) {
        self.shrunk.clear();
        self.raised.clear();
        self.doubted.clear();
        self.factors.stale.clear();
        self.sums.stale.clear();
        self.sums.culprit = None;
        self.factors.renew_turns();
        (self.checked_room, self.culprit, self.factors.culprit) = (Units::MAX, None, None);
    }

    /// Removes the labels of a free variable that `keep` rejects.
    pub fn restrict(&mut self, variable: usize, keep: impl FnMut(u32) -> bool) {
        self.domains.retain(variable, keep);
        self.factors.renew_turns();
        self.shrunk.push(variable);
    }

    /// Adds weight to the arc or the factor that led to a dead end, and to the row.
    pub fn blame(&mut self, network: &Network) {
        self.sums.blame(&network.rows);
        let factors = &mut self.factors;
        if let Some(factor) = factors
            .culprit
            .take()
            .filter(|&factor| self.culprit.is_none() && factors.weights[factor] < u32::MAX)
        {
            factors.weights[factor] += 1;
            factors.add_to_degrees(network, factor, i64::from(!factors.is_spent[factor]));
        }
        let Some(index) = self.culprit.take().filter(|&index| self.weights[index] < u32::MAX) else { return };
        let ends = [network.arcs[index], network.back(network.arcs[index])];
        for arc in ends {
            self.weights[arc.back as usize] += 1;
            self.weighted_degrees[arc.other as usize] +=
                u64::from(ends.iter().all(|end| self.free.has(end.other)));
        }
    }

    /// Moves cost until no rule applies. After an interruption it can go on.
    pub fn propagate(&mut self, network: &Network, watch: &mut Watch<'_>) -> Result<Verdict> {
        loop {
            let steps = std::mem::take(&mut self.work) + std::mem::take(&mut self.sums.work);
            let is_stopped = watch.spend(STEP_WORK * steps);
            if self.bound >= self.top {
                return Ok(Verdict::Dead);
            } else if is_stopped || self.is_strained || self.trail_bytes() > self.most_bytes {
                return Ok(Verdict::Interrupted);
            } else if let Some(variable) = self.shrunk.pop() {
                self.follow_removals(network, variable)?;
            } else if let Some(row) = self.sums.stale.pop() {
                let before = self.domains.mark();
                if !self.sums.revise((&network.rows, row), (&mut self.domains, &self.free), &mut self.shrunk)
                {
                    self.fail_by_row();
                } else if self.domains.mark() != before {
                    self.log.note(|| Deed::Propagate);
                }
            } else if self.top - self.bound < self.checked_room {
                self.check_room(network)?;
            } else if let Some(factor) = self.factors.stale.pop() {
                self.revise(network, factor)?;
            } else if let Some(variable) = self.raised.pop() {
                self.pass_down(network, variable)?;
            } else if let Some(variable) = self.doubted.pop() {
                self.find_favourite(network, variable)?;
            } else {
                return Ok(Verdict::Consistent);
            }
        }
    }

    #[inline(always)]
    fn trail_bytes(&self) -> usize {
        self.cells.trail_bytes()
            + self.sums.trail_bytes()
            + self.prices.multipliers.trail_bytes()
            + self.log.bytes()
    }

    fn fail_by_row(&mut self) {
        self.log.note(|| Deed::Propagate);
        (self.bound, self.culprit, self.factors.culprit) = (self.top, None, None);
    }

    /// Moves a variable's least cost to the bound, and removes the values that reach the top.
    #[inline]
    fn settle(&mut self, network: &Network, variable: usize) -> Result<()> {
        let (start, live) = (network.values(variable).start, self.domains.live(variable));
        self.cells.trail.make_room(live.len() + 1)?;
        self.work += 10 + 2 * live.len();
        let costs = live.iter().map(|&label| self.cells.values[start + label as usize]);
        let (least, mut most) =
            costs.fold((FORBIDDEN, 0), |(least, most), cost| (least.min(cost), most.max(cost)));
        let room = self.top - self.bound;
        if least >= room {
            self.bound = self.bound.max(self.top);
            return Ok(());
        }
        if most >= room {
            most = least;
            self.domains.retain(variable, |label| {
                let cost = self.cells.values[start + label as usize];
                most = if cost < room { most.max(cost) } else { most };
                if cost >= room {
                    self.log.note(|| Deed::Remove { variable: variable as u32, factor: None, label });
                }
                cost < room
            });
            self.shrunk.push(variable);
        }
        if least > 0 {
            self.domains
                .live(variable)
                .iter()
                .for_each(|&label| self.cells.add(start + label as usize, -least));
            self.bound += least;
        }
        self.cells.set(self.greatest + variable, most - least);
        self.raised.push(variable);
        Ok(())
    }

    fn check_room(&mut self, network: &Network) -> Result<()> {
        self.checked_room = self.top - self.bound;
        self.work += self.free.scope.len();
        for place in self.free.scope.clone() {
            if self.cells.values[self.greatest + self.free.at(place)] >= self.checked_room {
                self.settle(network, self.free.at(place))?;
            }
        }
        Ok(())
    }

    /// Gives the neighbours of a variable that has lost values all that their tables with it now hold. If it has one
    /// value left, that is all of them, and it is no longer free.
    fn follow_removals(&mut self, network: &Network, variable: usize) -> Result<()> {
        if !self.free.has(variable as u32) {
            return Ok(());
        }
        self.settle(network, variable)?;
        if self.bound < self.top && !self.sums.follow(&network.rows, variable, &self.domains)? {
            self.fail_by_row();
        }
        self.factors.touch(network, variable, false);
        let is_fixed = self.domains.size(variable) == 1;
        if is_fixed {
            self.free.scope.end -= 1;
            self.free.put(variable, self.free.scope.end);
        }
        for (index, arc) in network.arc_range(variable).zip(network.arcs(variable)) {
            if self.free.has(arc.other) {
                self.weighted_degrees[arc.other as usize] -=
                    if is_fixed { self.weights[index].into() } else { 0 };
                match is_fixed {
                    _ if self.bound >= self.top => {}
                    true => self.fold(network, variable, index)?,
                    false => self.project::<false>(network, arc.back as usize)?,
                }
            }
        }
        Ok(())
    }

    /// Adds the row of a fixed variable's arc to the costs of the other variable.
    fn fold(&mut self, network: &Network, variable: usize, index: usize) -> Result<()> {
        let (arc, label) = (network.arcs[index], self.domains.live(variable)[0] as usize);
        let (other, row) = (arc.other as usize, network.row(arc, label));
        let (own_shift, shifts) =
            (self.cells.values[self.shifts[index] + label], self.shifts[arc.back as usize]);
        let (start, live, before) =
            (network.values(other).start, self.domains.live(other), self.cells.trail.len());
        self.cells.trail.make_room(live.len())?;
        self.work += 10 + 2 * live.len();
        for label in live.iter().map(|&label| label as usize) {
            let cost = row[label] - own_shift - self.cells.values[shifts + label];
            if cost > 0 {
                self.cells.add(start + label, cost);
            }
        }
        if self.cells.trail.len() == before {
            return Ok(());
        }
        self.culprit = Some(index);
        self.settle(network, other)
    }

    /// Lets the earlier neighbours of a variable take what its costs and their tables hold together.
    fn pass_down(&mut self, network: &Network, variable: usize) -> Result<()> {
        if !self.free.has(variable as u32) {
            return Ok(());
        }
        self.doubted.push(variable);
        self.factors.touch(network, variable, true);
        for arc in network.arcs(variable) {
            if self.free.has(arc.other) && self.bound < self.top {
                if (arc.other as usize) < variable {
                    self.project::<true>(network, arc.back as usize)?;
                } else {
                    self.doubted.push(arc.other as usize);
                }
            }
        }
        Ok(())
    }

    /// The least cost in one row of an arc, and if `FULL` with the other variable's unary costs.
    #[inline(always)]
    fn least_in_row<const FULL: bool>(&mut self, network: &Network, index: usize, label: u32) -> Units {
        let (arc, place) = (network.arcs[index], self.shifts[index] + label as usize);
        let (other, row, cells) = (arc.other as usize, network.row(arc, label as usize), &self.cells.values);
        let shifts = &cells[self.shifts[arc.back as usize]..][..row.len()];
        let unary = &cells[network.values(other).start..][..row.len()];
        let cost =
            |at: u32| row[at as usize] - shifts[at as usize] + if FULL { unary[at as usize] } else { 0 };
        let (mut partner, floor) = (self.partners[place], cells[place]);
        self.work += 3;
        if self.domains.has(other, partner) && cost(partner) == floor {
            return 0;
        }
        let mut least = Units::MAX;
        for &next in self.domains.live(other) {
            if cost(next) < least {
                (least, partner) = (cost(next), next);
                if least == floor {
                    break;
                }
            }
        }
        self.work += 8 + self.domains.size(other);
        self.partners[place] = partner;
        least.min(2 * FORBIDDEN) - floor
    }

    /// Moves the least cost of each row of an arc to its value. If `FULL`, the other variable first lends its columns
    /// what they need.
    fn project<const FULL: bool>(&mut self, network: &Network, index: usize) -> Result<()> {
        let arc = network.arcs[index];
        let (variable, other) = (network.back(arc).other as usize, arc.other as usize);
        let (start, room) = (network.values(variable).start, self.top - self.bound);
        self.cells.trail.make_room(2 * (self.domains.size(variable) + self.domains.size(other)))?;
        let before = self.cells.trail.len();
        self.owed.clear();
        for place in 0..self.domains.size(variable) {
            let label = self.domains.live(variable)[place];
            match self.least_in_row::<FULL>(network, index, label) {
                0 => {}
                least if least >= room - self.cells.values[start + label as usize] => {
                    self.cells.set(start + label as usize, FORBIDDEN);
                    self.log.note(|| Deed::Remove { variable: variable as u32, factor: None, label });
                }
                least => self.owed.push((label, least)),
            }
        }
        for &(label, least) in &self.owed {
            self.cells.add(start + label as usize, least);
            self.cells.add(self.shifts[index] + label as usize, least);
            self.log.note(|| Deed::FromTable {
                variable: variable as u32,
                other: arc.other,
                label,
                units: least,
            });
            self.is_strained |= self.cells.values[self.shifts[index] + label as usize] > MOST_SHIFT;
        }
        if FULL && !self.owed.is_empty() {
            self.lend(network, index);
        }
        if self.cells.trail.len() == before {
            return Ok(());
        }
        self.culprit = Some(index);
        self.settle(network, variable)
    }

    /// Makes up from the other variable's unary costs for the entries that the `owed` rows have taken below 0.
    fn lend(&mut self, network: &Network, index: usize) {
        let (arc, own_shifts) = (network.arcs[index], self.shifts[index]);
        let (other, shifts) = (arc.other as usize, self.shifts[arc.back as usize]);
        let start = network.values(other).start;
        for column in self.domains.live(other).iter().map(|&column| column as usize) {
            if self.cells.values[start + column] == 0 {
                continue;
            }
            let line = network.row(network.back(arc), column);
            let entries = self
                .owed
                .iter()
                .map(|owed| line[owed.0 as usize] - self.cells.values[own_shifts + owed.0 as usize]);
            let lack = self.cells.values[shifts + column] - entries.fold(FORBIDDEN, Units::min);
            if lack > 0 {
                self.cells.add(start + column, -lack);
                self.cells.add(shifts + column, -lack);
                self.log.note(|| Deed::FromTable {
                    variable: arc.other,
                    other: network.back(arc).other,
                    label: column as u32,
                    units: -lack,
                });
                self.is_strained |= self.cells.values[shifts + column] < -MOST_SHIFT;
            }
        }
        self.work += self.domains.size(other) * (2 + self.owed.len());
    }

    /// Looks for a value that costs next to nothing beside its best neighbours. With none, they all pass it their costs.
    fn find_favourite(&mut self, network: &Network, variable: usize) -> Result<()> {
        if !self.free.has(variable as u32) {
            return Ok(());
        }
        let (least_gain, favourite) =
            (((self.top - self.bound) >> LEAST_GAIN_BITS) + 1, self.favourites[variable]);
        if self.domains.has(variable, favourite) && self.is_cheap(network, variable, favourite, least_gain) {
            return Ok(());
        }
        for place in 0..self.domains.size(variable) {
            let label = self.domains.live(variable)[place];
            if label != favourite && self.is_cheap(network, variable, label, least_gain) {
                self.favourites[variable] = label;
                return Ok(());
            }
        }
        for index in network.arc_range(variable) {
            if self.free.has(network.arcs[index].other) && self.bound < self.top {
                self.project::<true>(network, index)?;
            }
        }
        Ok(())
    }

    /// Whether a value and its best neighbours cost less than `limit`.
    #[inline]
    fn is_cheap(&mut self, network: &Network, variable: usize, label: u32, limit: Units) -> bool {
        let mut sum = self.unary(network, variable, label);
        sum < limit
            && network.arc_range(variable).all(|index| {
                if self.free.has(network.arcs[index].other) {
                    sum += self.least_in_row::<true>(network, index, label);
                }
                sum < limit
            })
    }
}
