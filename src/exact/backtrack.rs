//! Depth-first branch and bound on a network. A node costs work in proportion to what it changes.

use std::ops::RangeInclusive;

use super::consistency::{Consistency, Mark, Verdict};
use super::domains::Pending;
use super::log::{Deed, Log};
use super::network::{Network, Units};
use crate::base::{Grow, Result, Watch};

/// A domain of more values is halved. A smaller one gives up one value.
const MOST_UNSPLIT: usize = 10;
/// Looking for components, and searching them in vain, takes one part in this many of the work.
const COMPONENT_PARTS: u64 = 16;
/// A component gets at least this much work, or else that share of all so far.
const LEAST_COMPONENT_WORK: u64 = 100_000;
/// Once prices have removed nothing this many times, they rest for a node. The rests grow up to the second number.
const MISSES_PER_REST: u32 = 32;
const LONGEST_REST: u32 = 64;
const NO_LABEL: u32 = u32::MAX;

/// A variable takes one of some labels, and once that is done with, one of the others.
#[derive(Clone, Debug)]
pub(crate) struct Decision {
    pub variable: usize,
    pub labels: RangeInclusive<u32>,
    pub is_reversed: bool,
    mark: Mark,
    bound: Units,
}

impl Decision {
    /// No sum below the top is less than this on either side.
    pub fn bound(&self) -> Units {
        self.bound
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// It has an assignment below the top. Unless it lists them all, that sum is now the top.
    Found,
    /// It has reached one of its limits, and can go on.
    Paused,
    /// The watch has stopped, or the search has run out of room.
    Interrupted,
    /// No assignment is below the top.
    Exhausted,
}

/// The counts of the backtracker and of the watch at which to pause.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub nodes: u64,
    pub work: u64,
}

/// How the Lagrangian bound on the rows has fared.
#[derive(Clone, Copy, Debug, Default)]
struct Pricing {
    /// The greatest on the way to this node.
    bound: Units,
    /// Whether this node has had its turn, and whether that gave its values prices.
    is_done: bool,
    has_prices: bool,
    /// The turns that have lately removed no value, and the nodes to pass over before the next.
    misses: u32,
    rest: u32,
}

/// Every assignment below the top lies on the open side of a decision of the `path`, or past all of them.
#[derive(Debug, Default)]
pub(crate) struct Backtracker {
    state: Consistency,
    /// Whether it is to find every assignment below the top, and not only ever better ones.
    pub lists_all: bool,
    pub path: Vec<Decision>,
    scope_len: usize,
    /// Whether nothing is left past the last decision.
    is_dead: bool,
    pricing: Pricing,
    pub nodes: u64,
    /// For each variable, the label to try first. After [`Event::Found`] they are the assignment.
    pub labels: Vec<u32>,
    /// The variable of the last dead end, until it has a value that is not one.
    last_conflict: Option<usize>,
    /// Its work so far, and that at which it next looks for components.
    work: u64,
    next_look: u64,
    /// The best labels of the components that are being searched, and scratch space.
    kept: Vec<(usize, u32)>,
    sorted: Vec<u32>,
    /// The rows that a look for components has crossed.
    crossed: Pending,
    /// For each edge of the model, the dead ends of earlier networks.
    conflicts: Vec<u32>,
}

impl Backtracker {
    /// Readies it for a network, with the conflicts that it has [kept](Backtracker::remember) and no labels.
    pub fn attach(&mut self, network: &Network, most_bytes: usize) -> Result<()> {
        self.state.attach(network, most_bytes).and(self.crossed.attach(network.rows.len()))?;
        for (weight, arc) in self.state.weights.iter_mut().zip(&network.arcs) {
            *weight = self.conflicts.get(arc.edge as usize).map_or(1, |&count| count.max(1));
        }
        self.pricing = Pricing::default();
        self.labels.refill(network.len(), NO_LABEL)
    }

    pub fn remember(&mut self, network: &Network) -> Result<()> {
        for (&weight, arc) in self.state.weights.iter().zip(&network.arcs) {
            self.conflicts.try_resize(self.conflicts.len().max(arc.edge as usize + 1), 1)?;
            self.conflicts[arc.edge as usize] = weight;
        }
        Ok(())
    }

    /// Starts on some distinct variables, with the others `fixed`. Sums count only what involves the former.
    pub fn start(&mut self, network: &Network, scope: &[u32], fixed: &[u32], top: Units) {
        self.state.open(network, scope, fixed, top.min(network.top));
        self.scope_len = scope.len();
        self.pricing = Pricing { bound: 0, is_done: false, ..self.pricing };
        self.path.clear();
        self.kept.clear();
        (self.is_dead, self.last_conflict, self.work, self.next_look) = (false, None, 0, 0);
    }

    /// Leaves one label of a variable out of the search that has just started.
    pub fn forbid(&mut self, variable: usize, label: u32) {
        self.state.restrict(variable, |other| other != label);
    }

    /// Has it try the cheapest values of these variables first.
    pub fn forget_labels(&mut self, scope: &[u32]) {
        scope.iter().for_each(|&variable| self.labels[variable as usize] = NO_LABEL);
    }

    /// While that is on, the search uses no prices and settles no components.
    pub fn log(&mut self) -> &mut Log {
        &mut self.state.log
    }

    pub fn top(&self) -> Units {
        self.state.top
    }

    pub fn lower_top(&mut self, top: Units) {
        self.state.top = self.state.top.min(top);
    }

    /// No sum past the last decision is less than this.
    pub fn bound(&self) -> Units {
        if self.is_dead {
            self.state.top
        } else {
            self.state.bound.max(self.pricing.bound).min(self.state.top)
        }
    }

    pub fn search(&mut self, network: &Network, limits: Limits, watch: &mut Watch<'_>) -> Result<Event> {
        let origin = watch.work().wrapping_sub(self.work);
        let event = self.explore(network, (0, origin), limits, watch)?;
        self.work = watch.work().wrapping_sub(origin);
        if event == Event::Found {
            for variable in (0..self.scope_len).map(|place| self.state.free.at(place)) {
                self.labels[variable] = self.state.domains.live(variable)[0];
            }
        }
        Ok(event)
    }

    /// Searches the scope, and never takes back the first `floor` decisions. Its own work counts from `origin`.
    fn explore(
        &mut self,
        network: &Network,
        (floor, origin): (usize, u64),
        limits: Limits,
        watch: &mut Watch<'_>,
    ) -> Result<Event> {
        loop {
            if self.is_dead && !self.retreat(network, floor) {
                return Ok(Event::Exhausted);
            }
            match self.state.propagate(network, watch)? {
                Verdict::Interrupted => return Ok(Event::Interrupted),
                Verdict::Dead => {
                    self.state.blame(network);
                    let first_side = self.path.last().filter(|decision| !decision.is_reversed);
                    self.last_conflict = first_side.map(|decision| decision.variable).or(self.last_conflict);
                    self.is_dead = true;
                }
                Verdict::Consistent if self.state.free.scope.is_empty() => {
                    self.state.top = if self.lists_all { self.state.top } else { self.state.bound };
                    self.is_dead = true;
                    return Ok(Event::Found);
                }
                Verdict::Consistent
                    if !(network.rows.is_empty() || self.state.log.is_on)
                        && self.price(network, watch)? => {}
                Verdict::Consistent if self.nodes >= limits.nodes || watch.work() >= limits.work => {
                    return Ok(Event::Paused);
                }
                Verdict::Consistent => {
                    if self.lists_all
                        || self.state.log.is_on
                        || !self.settle_component(network, origin, watch)?
                    {
                        self.decide(network, watch)?;
                    }
                }
            }
        }
    }

    /// Bounds a node by the prices of its values, unless those have long been of no use. True if that removes any.
    fn price(&mut self, network: &Network, watch: &mut Watch<'_>) -> Result<bool> {
        let pricing = &mut self.pricing;
        if std::mem::replace(&mut pricing.is_done, true) {
            return Ok(false);
        } else if pricing.rest > 0 {
            (pricing.rest, pricing.has_prices) = (pricing.rest - 1, false);
            return Ok(false);
        }
        let priced = self.state.price(network, self.path.is_empty(), watch)?;
        let (bound, has_shrunk) = priced.unwrap_or((0, false));
        (pricing.bound, pricing.has_prices) = (pricing.bound.max(bound), priced.is_some());
        pricing.misses = if has_shrunk { pricing.misses / 2 } else { pricing.misses.saturating_add(1) };
        pricing.rest = (pricing.misses / MISSES_PER_REST).min(LONGEST_REST);
        Ok(has_shrunk)
    }

    /// Reverses the last decision that has a side left. False if there is none.
    fn retreat(&mut self, network: &Network, floor: usize) -> bool {
        self.state.log.note(|| Deed::Close);
        while self.path.len() > floor && self.path.pop_if(|decision| decision.is_reversed).is_some() {}
        let Some(decision) = self.path[floor..].last_mut() else { return false };
        (decision.is_reversed, self.is_dead) = (true, false);
        (self.pricing.bound, self.pricing.is_done) = (decision.bound, false);
        self.state.undo(network, decision.mark);
        self.state.restrict(decision.variable, |label| !decision.labels.contains(&label));
        true
    }

    /// Branches on the variable of the last dead end, or else by least domain size over weighted degree.
    fn decide(&mut self, network: &Network, watch: &mut Watch<'_>) -> Result<()> {
        let (state, scope) = (&self.state, self.state.free.scope.clone());
        self.last_conflict.take_if(|&mut variable| !scope.contains(&state.free.place(variable as u32)));
        let (mut variable, mut best) = (self.last_conflict.unwrap_or(state.free.at(scope.start)), (1, 0));
        for next in
            scope.clone().take_while(|_| self.last_conflict.is_none()).map(|place| state.free.at(place))
        {
            let (size, degree) = (state.domains.size(next) as u64, state.degree(next));
            // A listing leaves such a variable for last, since each of its values would repeat the search.
            let is_settled = degree == 0 && !self.lists_all;
            if is_settled || size.saturating_mul(best.1) < degree.saturating_mul(best.0) {
                (variable, best) = (next, (size, degree));
            }
            if is_settled {
                break;
            }
        }
        // A light digit decides nothing while a heavy one is open.
        if state.degree(variable) == state.sums.degrees[variable] {
            variable = state.sums.dwarfing(&network.rows, variable, &state.free).unwrap_or(variable);
        }
        let price = |variable: usize, label: u32| {
            state.prices.values[network.values(variable).start + label as usize]
        };
        watch.spend(50 + 2 * scope.len());
        let live = state.domains.live(variable);
        let is_live = |&label: &u32| label != NO_LABEL && state.domains.has(variable, label);
        let cost =
            |&label: &u32| (state.unary(network, variable, label), label != state.favourites[variable]);
        let cheapest = live.iter().copied().min_by_key(cost).unwrap_or(0);
        if state.degree(variable) == 0 && !self.lists_all {
            // No table, factor or row is left on it.
            self.state.restrict(variable, |label| label == cheapest);
            return Ok(());
        }
        let cheapest = match self.pricing.has_prices {
            true => live
                .iter()
                .copied()
                .min_by(|&a, &b| price(variable, a).total_cmp(&price(variable, b)))
                .unwrap_or(0),
            false => cheapest,
        };
        let first = Some(self.labels[variable]).filter(is_live).unwrap_or(cheapest);
        let mut labels = first..=first;
        if live.len() > MOST_UNSPLIT {
            self.sorted.assign(live)?;
            let middle = *self.sorted.select_nth_unstable(live.len() / 2).1;
            labels = if first < middle { 0..=middle - 1 } else { middle..=network.size(variable) as u32 - 1 };
        }
        self.path.try_push(Decision {
            variable,
            labels: labels.clone(),
            is_reversed: false,
            mark: state.mark(),
            bound: state.bound.max(self.pricing.bound),
        })?;
        self.pricing.is_done = false;
        self.state.log.note(|| Deed::Split {
            variable: variable as u32,
            first: *labels.start(),
            last: *labels.end(),
        });
        self.state.restrict(variable, |label| labels.contains(&label));
        self.nodes += 1;
        Ok(())
    }

    /// If the scope falls apart, searches a small part of it alone and gives that its best labels. True if it did.
    fn settle_component(&mut self, network: &Network, origin: u64, watch: &mut Watch<'_>) -> Result<bool> {
        let (start, done) = (watch.work(), watch.work().wrapping_sub(origin));
        if done < self.next_look {
            return Ok(false);
        }
        let part = self.smaller_part(network, watch);
        let work = watch.work() + LEAST_COMPONENT_WORK.max(done / COMPONENT_PARTS);
        let is_settled = part > 0 && self.settle_last(network, (part, origin), work, watch)?;
        self.next_look = if is_settled { 0 } else { done + COMPONENT_PARTS * (watch.work() - start) };
        Ok(is_settled)
    }

    /// Moves one component of the scope to its end, or all the others if they are fewer. Returns their number.
    fn smaller_part(&mut self, network: &Network, watch: &mut Watch<'_>) -> usize {
        let (scope, free) = (self.state.free.scope.clone(), &mut self.state.free);
        let (mut next, mut end) = (scope.start, scope.start + 1);
        while next < end && end < scope.end {
            let (variable, sums) = (free.at(next), &self.state.sums);
            let mut work = 10 + network.rows.of(variable).len();
            let rows =
                network.rows.of(variable).filter(|&row| !sums.is_spent[row] && self.crossed.insert(row));
            let members =
                rows.flat_map(|row| sums.members(&network.rows, row)).map(|own| own.variable as usize);
            for other in
                network.neighbours(variable, |factor| !self.state.factors.is_spent[factor]).chain(members)
            {
                if (end..scope.end).contains(&free.place(other as u32)) {
                    free.put(other, end);
                    end += 1;
                }
                work += 2;
            }
            watch.spend(work);
            next += 1;
        }
        self.crossed.clear();
        let (component, others) = (end - scope.start, scope.end - end);
        for offset in (0..component).take_while(|_| component < others) {
            free.put(free.at(scope.start + offset), scope.end - 1 - offset);
        }
        component.min(others)
    }

    /// Searches the last `count` variables of the scope, until the watch has counted `work`. False if that is too little.
    fn settle_last(
        &mut self,
        network: &Network,
        (count, origin): (usize, u64),
        work: u64,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (scope, mark, top) = (self.state.free.scope.clone(), self.state.mark(), self.state.top);
        let (floor, first_kept, nodes) = (self.path.len(), self.kept.len(), self.nodes);
        self.state.free.scope.start = scope.end - count;
        let pricing = self.pricing;
        let event = loop {
            let event = self.explore(network, (floor, origin), Limits { nodes: u64::MAX, work }, watch)?;
            if event != Event::Found {
                break event;
            }
            self.kept.truncate(first_kept);
            for variable in (scope.end - count..scope.end).map(|place| self.state.free.at(place)) {
                self.kept.try_push((variable, self.state.domains.live(variable)[0]))?;
            }
        };
        self.path.truncate(floor);
        self.pricing = Pricing { has_prices: false, ..pricing };
        self.state.undo(network, mark);
        (self.state.free.scope, self.state.top, self.nodes) = (scope, top, nodes);
        self.is_dead = event == Event::Exhausted && self.kept.len() == first_kept;
        for (variable, best) in self.kept.drain(first_kept..).filter(|_| event == Event::Exhausted) {
            self.state.restrict(variable, |label| label == best);
        }
        Ok(event == Event::Exhausted)
    }
}
