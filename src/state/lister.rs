//! The exact methods on a node that keeps every choice: all its assignments below a cutoff, and the best for each value.

use super::exact::{Exact, Turn};
use super::ledger::Ledger;
use crate::base::{Cost, Result, Watch, power_of_ten, power_of_two};
use crate::exact::Event;
use crate::model::Grid;
use crate::node::Messages;

/// A cost meets a few roundings on its way into a network. Together they lose less than this share of the sum of all
/// magnitudes and the ceiling, which sets its unit.
const ROUNDING: f64 = power_of_two(-48);
/// With real costs, bounds that have lost no more than this share of themselves count as exact.
const REAL_ERROR: f64 = 1e-9;

#[derive(Debug)]
pub(crate) struct Lister {
    /// Its node settles only the variables that have one value left.
    ledger: Ledger,
    exact: Exact,
    /// Whether the node has just one assignment, which is still to be listed.
    has_leaf: bool,
}

impl Lister {
    pub fn beside(ledger: &Ledger) -> Result<Self> {
        let (ledger, mut exact) = (ledger.with_every_choice()?, Exact::default());
        exact.list_all();
        Ok(Self { ledger, exact, has_leaf: false })
    }

    pub fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    /// Builds the node of these `domains`.
    pub fn enter(&mut self, domains: &[bool], watch: &mut Watch<'_>) -> Result<()> {
        self.ledger.set_domains(domains);
        self.ledger.narrow(Cost::FORBIDDEN, watch)?;
        self.has_leaf = self.ledger.node().constant.is_finite() && !self.ledger.has_choices();
        Ok(())
    }

    /// Starts a depth-first search of it that tries the values of a `known` assignment first. False if `watch` stops.
    pub fn start(
        &mut self,
        (messages, known): (Option<Messages<'_>>, Option<&[usize]>),
        (cutoff, trail_bytes): (Cost, usize),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let is_loaded = self.exact.load(&self.ledger, messages, cutoff, watch)?;
        self.exact.start(&self.ledger, known, trail_bytes).map(|()| is_loaded)
    }

    /// Goes on to the next assignment that may be below `cutoff`, which must not rise, for about this many `nodes` and this
    /// much `work`. It finds none twice.
    pub fn advance(
        &mut self,
        cutoff: Cost,
        (nodes, work): (u64, u64),
        watch: &mut Watch<'_>,
    ) -> Result<Event> {
        if !self.ledger.has_choices() {
            return Ok(if std::mem::take(&mut self.has_leaf) { Event::Found } else { Event::Exhausted });
        }
        self.ledger.set_cutoff(cutoff);
        self.exact.branch_and_bound(&self.ledger, nodes, work, watch)
    }

    /// The last that was found.
    pub fn assignment(&self) -> &[usize] {
        if self.ledger.has_choices() { self.exact.assignment() } else { &self.ledger.node().choices }
    }

    /// The path of a search that has paused. What it has not listed lies on the open side of a turn, or past all of them.
    pub fn turns(&self) -> impl Iterator<Item = Turn> + '_ {
        self.exact.turns(&self.ledger)
    }

    pub fn nodes(&self) -> u64 {
        self.exact.nodes()
    }

    /// Bounds each value by elimination, within these limits on work and bytes. True if every bound below `cutoff` is
    /// then a total of an assignment that takes the value.
    pub fn eliminate(&mut self, cutoff: Cost, limits: (u64, usize), watch: &mut Watch<'_>) -> Result<bool> {
        let (model, node) = (self.ledger.model(), self.ledger.node());
        let costs = 1 + node.len() + node.links.len() + node.factors.extent().layers;
        let error = ROUNDING * costs as f64 * (model.magnitude() + model.ceiling().to_f64().abs());
        if node.declared_rows(model).next().is_some()
            || !self.exact.load(&self.ledger, None, cutoff, watch)?
        {
            return Ok(false);
        }
        let Some((proved, best)) = self.exact.eliminate(&self.ledger, limits, true, watch)? else {
            return Ok(false);
        };
        let is_whole = best.is_none() || !proved.values().is_empty();
        self.ledger.record(proved);
        let tolerance = match self.ledger.model().grid {
            Grid::Regular { places, .. } => 0.5 / power_of_ten(places),
            Grid::None => {
                let bounds = (0..self.ledger.domains().len()).map(|value| self.ledger.value_bound(value));
                REAL_ERROR * bounds.fold(f64::INFINITY, |least, bound| least.min(bound.to_f64().abs()))
            }
        };
        Ok(is_whole && error <= tolerance)
    }
}
