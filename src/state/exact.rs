//! What the exact methods prove about a ledger's node. Elimination ignores its long rows, so what that finds may be
//! infeasible.

use std::ops::RangeInclusive;

use super::ledger::Ledger;
use crate::base::{Cost, Grow, Result, Watch, exhausted};
use crate::certify::{Journal, Proved, Stamp};
use crate::exact::{Backtracker, Buckets, Contraction, Event, Limits, Network, Order};
use crate::node::Messages;

/// Elimination reads a row as a table if that has at most this many entries. A longer row would leave no order in reach.
const MOST_ROW_TUPLES: usize = 1 << 10;

/// The most tuples that are left to a checker, for which it needs about a minute, and the cells that it has room for.
const CHECKED_ELIMINATION: (f64, f64) = (3e10, 1e8);

#[derive(Debug, Default)]
pub(crate) struct Exact {
    network: Network,
    /// The node and the horizon of the network, and the node on which the backtracker has started.
    loaded: Stamp,
    horizon: Cost,
    started: Stamp,
    order: Order,
    buckets: Buckets,
    backtracker: Backtracker,
    scope: Vec<u32>,
    values: Vec<Cost>,
    /// The last assignment that was found, of all the model's variables.
    assignment: Vec<usize>,
}

/// What elimination proves, and its assignment if one is below the horizon.
pub(crate) type Solved<'a> = (Proved<'a>, Option<&'a [usize]>);

/// A decision of the depth-first search, in the model's terms.
pub(crate) struct Turn {
    pub variable: usize,
    /// The labels of the first branch. If the decision is reversed, that is closed and the search is in the other.
    pub labels: RangeInclusive<usize>,
    pub is_reversed: bool,
    /// It holds for both branches.
    pub bound: Cost,
}

impl Exact {
    /// Takes the ledger's node, for totals below `horizon`. Any `messages` are a start. False if `watch` stops.
    pub fn load(
        &mut self,
        ledger: &Ledger,
        messages: Option<Messages<'_>>,
        horizon: Cost,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        if !(self.holds(ledger, self.loaded) && horizon == self.horizon) {
            (self.loaded, self.started, self.horizon) = (Stamp::NONE, Stamp::NONE, horizon);
            if ledger.has_choices()
                && self.network.build((ledger.model(), ledger.node()), messages, horizon, watch)?
            {
                self.loaded = ledger.node_stamp();
            }
        }
        Ok(self.holds(ledger, self.loaded))
    }

    /// The next load will start from its own messages.
    pub fn unload(&mut self) {
        (self.loaded, self.started) = (Stamp::NONE, Stamp::NONE);
    }

    /// Gives a journal the elimination that has just been made after these `messages`, and its `bound`.
    pub fn write_elimination(
        &self,
        ledger: &Ledger,
        messages: Option<Messages<'_>>,
        bound: Cost,
        journal: &mut Journal,
    ) {
        let bound = ledger.model().settle(bound);
        // The messages only let it skip more tuples.
        for messages in [messages, None] {
            if journal.wants(bound) {
                let mut draft = journal.draft(ledger);
                messages.into_iter().for_each(|messages| draft.messages(messages, &[]));
                draft.eliminate(&self.order.variables, &self.network.restated);
                journal.accept(bound, false);
            }
        }
    }

    /// Leaves the loaded node to a checker's own elimination, if annealing finds it an order within some `limits` on work and
    /// bytes. That is exact, so it reaches any goal that holds.
    pub fn delegate(
        &self,
        ledger: &Ledger,
        limits: (u64, usize),
        journal: &mut Journal,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let node = ledger.node();
        if journal.can_eliminate(ledger.model(), node.len() + node.links.len() + node.factors.len())
            && let Some(order) = Contraction::order(&self.network, limits, CHECKED_ELIMINATION, watch)?
        {
            journal.draft(ledger).eliminate(&order, &[]);
            journal.accept(journal.goal, false);
        }
        Ok(())
    }

    /// Has the search that has just started after these `messages` keep a log for a journal. False if it cannot go there.
    pub fn begin_log(
        &mut self,
        ledger: &Ledger,
        messages: Option<Messages<'_>>,
        journal: &mut Journal,
    ) -> bool {
        let mut draft = journal.draft(ledger);
        messages.into_iter().for_each(|messages| draft.messages(messages, &[]));
        self.backtracker.log().is_on = true;
        // A checker's rule for rows with products can be weaker than the search's.
        ledger.node().rows.iter().all(|row| row.products.is_empty())
            && self.closed(ledger).is_some_and(|closed| closed >= journal.goal)
            && journal.accept(Cost::LOWEST, true)
    }

    /// Empties that log into the journal.
    pub fn write_log(&mut self, ledger: &Ledger, journal: &mut Journal) -> Result<()> {
        let log = self.backtracker.log();
        super::deeds::write(&log.deeds, (ledger.node(), self.network.unit), journal);
        log.deeds.clear();
        if log.lacks_memory { Err(exhausted(size_of_val(&*log.deeds))) } else { Ok(()) }
    }

    /// From now on, its depth-first search finds every assignment below the cutoff.
    pub(super) fn list_all(&mut self) {
        self.backtracker.lists_all = true;
    }

    fn holds(&self, ledger: &Ledger, stamp: Stamp) -> bool {
        ledger.has_choices() && stamp == ledger.node_stamp()
    }

    /// Solves the node by elimination, and perhaps bounds its values too. `None` if that takes more than `most_work`,
    /// `most_bytes` or the time that is left.
    pub fn eliminate(
        &mut self,
        ledger: &Ledger,
        (most_work, most_bytes): (u64, usize),
        wants_values: bool,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Solved<'_>>> {
        if !self.holds(ledger, self.loaded) {
            return Ok(None);
        }
        // A depth-first search needs the network as it was loaded.
        let stamps = (std::mem::take(&mut self.loaded), std::mem::take(&mut self.started));
        if !self.network.restate_rows((MOST_ROW_TUPLES, usize::MAX), watch)? {
            (self.loaded, self.started) = stamps;
        }
        let (node, limits) = (ledger.node(), (most_work, Buckets::most_entries(&self.network, most_bytes)));
        let is_affordable = self.order.find(&self.network, limits, watch)? && watch.affords(self.order.work);
        let least = if is_affordable { self.buckets.solve(&self.network, &self.order, watch)? } else { None };
        let Some(least) = least else { return Ok(None) };
        let (network, is_found) = (&self.network, least < self.network.top);
        self.values.clear();
        if is_found {
            network.write_assignment(node, &self.buckets.labels, &mut self.assignment)?;
        }
        if is_found
            && wants_values
            && let Some(sums) = self.buckets.value_sums((network, &self.order), least, watch)?
        {
            self.values.refill(node.labels.len(), network.total(network.top))?;
            for (home, images) in (0..node.len()).map(|member| network.images(node, member)) {
                for (value, &sum) in
                    images.zip(&sums[network.values(home)]).filter_map(|pair| Some((pair.0?, pair.1)))
                {
                    self.values[value] = self.values[value].min(network.total(sum));
                }
            }
        }
        let proved = ledger.node_seal.prove_with_values(network.total(least), &self.values);
        Ok(Some((proved, is_found.then_some(&self.assignment))))
    }

    /// What the tables of its eliminations have taken.
    pub fn table_bytes(&self) -> usize {
        self.buckets.bytes()
    }

    /// Starts a depth-first branch and bound on the loaded node. It tries the values of a `known` assignment first.
    pub fn start(&mut self, ledger: &Ledger, known: Option<&[usize]>, most_bytes: usize) -> Result<()> {
        self.started = Stamp::NONE;
        if !self.holds(ledger, self.loaded) {
            return Ok(());
        }
        self.backtracker.attach(&self.network, most_bytes)?;
        if let Some(known) = known {
            self.network.read_assignment(ledger.node(), known, &mut self.backtracker.labels);
        }
        self.scope.clear();
        self.scope.make_room(self.network.len())?;
        self.scope.extend(0..self.network.len() as u32);
        self.backtracker.start(&self.network, &self.scope, &[], self.network.top);
        self.started = self.loaded;
        Ok(())
    }

    /// Goes on with the search below the ledger's cutoff, for about this many more `nodes` and this much more `work`.
    pub fn branch_and_bound(
        &mut self,
        ledger: &Ledger,
        nodes: u64,
        work: u64,
        watch: &mut Watch<'_>,
    ) -> Result<Event> {
        let started = std::mem::take(&mut self.started);
        if !self.holds(ledger, started) {
            return Ok(Event::Interrupted);
        }
        self.backtracker.lower_top(self.network.units(ledger.model().grid.threshold(ledger.cutoff())));
        let limits = Limits { nodes: self.nodes() + nodes, work: watch.work().saturating_add(work) };
        // After an error, the search proves nothing.
        let event = self.backtracker.search(&self.network, limits, watch)?;
        self.started = self.loaded;
        if event == Event::Found {
            self.network.write_assignment(ledger.node(), &self.backtracker.labels, &mut self.assignment)?;
        }
        Ok(event)
    }

    /// Keeps the search's conflicts for the next one.
    pub fn remember(&mut self) -> Result<()> {
        self.backtracker.remember(&self.network)
    }

    /// The last that was found.
    pub fn assignment(&self) -> &[usize] {
        &self.assignment
    }

    /// The nodes of all its searches.
    pub fn nodes(&self) -> u64 {
        self.backtracker.nodes
    }

    /// A bound on all that the search has closed. `None` unless it is one of the ledger's node.
    pub fn closed(&self, ledger: &Ledger) -> Option<Cost> {
        self.holds(ledger, self.started).then(|| self.total(ledger, self.backtracker.top()))
    }

    /// What the search has proved about its whole node so far.
    pub fn proved(&self, ledger: &Ledger) -> Option<Proved<'static>> {
        let open = self.turns(ledger).filter(|turn| !turn.is_reversed).map(|turn| turn.bound);
        let bound = open.fold(self.closed(ledger)?.min(self.bound(ledger)), Cost::min);
        Some(ledger.node_seal.prove(bound))
    }

    /// Whether the loaded node has functional pairs.
    pub fn has_merged(&self, ledger: &Ledger) -> bool {
        self.holds(ledger, self.loaded) && self.network.len() < ledger.node().len()
    }

    /// A bound on what lies past the last of the [turns](Exact::turns).
    pub(super) fn bound(&self, ledger: &Ledger) -> Cost {
        self.total(ledger, self.backtracker.bound())
    }

    pub fn depth(&self) -> usize {
        self.backtracker.path.len()
    }

    pub fn turns<'a>(&'a self, ledger: &'a Ledger) -> impl Iterator<Item = Turn> + 'a {
        self.backtracker.path.iter().map(move |decision| {
            let (node, leader) = (ledger.node(), self.network.leader(decision.variable));
            let label = |place: &u32| node.labels(leader)[*place as usize] as usize;
            Turn {
                variable: node.variables[leader] as usize,
                labels: label(decision.labels.start())..=label(decision.labels.end()),
                is_reversed: decision.is_reversed,
                bound: self.total(ledger, decision.bound().min(self.backtracker.top())),
            }
        })
    }

    /// It also holds for the assignments with a value that the node leaves out.
    fn total(&self, ledger: &Ledger, units: i64) -> Cost {
        ledger.model().settle(self.network.total(units)).min(ledger.excluded())
    }
}
