//! What the subsolvers of one bounder share, and keep from call to call.

use super::blend::Blend;
use super::cut::Cutting;
use super::expanding::Expanding;
use super::precedent::Precedent;
use super::rounding::{Rounding, THOROUGH};
use crate::base::{Cause, Cost, Result};
use crate::model::Model;
use crate::node::{Messages, Scaling, View};
use crate::relaxations::{Assignment, Call, Convex, Cycles, Dnn, Engine, LowRank, Lp, Warm};
use crate::round::Guide;
use crate::schedule::parameters::TREE_DEPTH;
use crate::schedule::{Configuration, Effort, RIVALS, lag};
use crate::state::Ledger;

/// An LP that ends within this work is not worth cutting short.
const BRIEF_LP_WORK: u64 = 30_000_000;

#[derive(Debug)]
pub(crate) struct Tools {
    pub effort: Effort,
    pub root: Standings,
    pub precedent: Precedent,
    /// Whether the warm start is brought up to date even by a run that prunes its node.
    pub saves_leaves: bool,
    pub(super) engines: Engines,
    pub(super) rounding: Rounding,
    pub(super) expanding: Expanding,
    cutting: Cutting,
    pub blend: Blend,
    /// Of the node that was last measured.
    scaling: Scaling,
}

/// How the relaxations stand at the root.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standings {
    /// The one that has come furthest, its bound, and its work.
    pub leader: Cause,
    pub bound: Cost,
    pub work: u64,
    pub(super) lp_bound: Cost,
    /// What the choice of a typical variable is worth.
    pub(super) strength: f64,
    /// Whether the run that is ahead is a low-rank one, which narrowing the node would end.
    pub(super) is_fragile: bool,
}

impl Standings {
    pub(super) const NONE: Self = Self {
        leader: Cause::Lp,
        bound: Cost::LOWEST,
        work: 0,
        strength: f64::INFINITY,
        lp_bound: Cost::LOWEST,
        is_fragile: false,
    };

    /// How many times wider the gap is than one that a tree is likely to close, from 1 up.
    pub fn width(self, call: &Call<'_>) -> f64 {
        let depth = call.ceiling().above(call.ledger.bound()) / self.strength;
        if depth.is_finite() { (depth / TREE_DEPTH).max(1.0) } else { 1.0 }
    }

    /// The share of the LP's gap that a `bound` closes.
    pub fn closed(self, bound: Cost, call: &Call<'_>) -> f64 {
        if call.ceiling().is_finite() && self.lp_bound.is_finite() {
            lag(self.lp_bound, bound, call.ceiling())
        } else {
            0.0
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Engines {
    lp: Lp,
    convex: Convex,
    sdp: LowRank,
    dnn: Dnn,
    cycles: Cycles,
    assignment: Assignment,
}

impl Engines {
    /// Those beyond the LP.
    pub const STRONG: [Cause; RIVALS] =
        [Cause::Assignment, Cause::Convex, Cause::Cycles, Cause::Sdp, Cause::Dnn];

    /// The LP's last, at any node.
    pub fn messages<'a>(&'a self, model: &Model, warm: &'a Warm) -> Option<Messages<'a>> {
        self.lp.messages(model, warm)
    }

    pub fn get(&self, name: Cause) -> &dyn Engine {
        match name {
            Cause::Lp => &self.lp,
            Cause::Convex => &self.convex,
            Cause::Dnn => &self.dnn,
            Cause::Assignment => &self.assignment,
            Cause::Cycles => &self.cycles,
            _ => &self.sdp,
        }
    }

    pub fn get_mut(&mut self, name: Cause) -> &mut dyn Engine {
        match name {
            Cause::Lp => &mut self.lp,
            Cause::Convex => &mut self.convex,
            Cause::Dnn => &mut self.dnn,
            Cause::Assignment => &mut self.assignment,
            Cause::Cycles => &mut self.cycles,
            _ => &mut self.sdp,
        }
    }

    /// An engine that is about to work. The call's time and gains count for it from now on.
    pub fn enter(&mut self, name: Cause, call: &mut Call<'_>) -> &mut dyn Engine {
        call.enter(name);
        self.get_mut(name)
    }

    /// Gives back the memory of an engine beyond the LP.
    pub fn release(&mut self, name: Cause, call: &mut Call<'_>) {
        match name {
            Cause::Lp => return,
            Cause::Convex => self.convex = Convex::default(),
            Cause::Dnn => self.dnn = Dnn::default(),
            Cause::Assignment => self.assignment = Assignment::default(),
            Cause::Cycles => self.cycles = Cycles::default(),
            _ => self.sdp = LowRank::default(),
        }
        call.shared.release_engine(name);
    }
}

impl Tools {
    pub fn new(seed: u64) -> Self {
        let (engines, rounding, scaling) = (Engines::default(), Rounding::new(seed), Scaling::default());
        Self {
            effort: Effort::new(None),
            root: Standings::NONE,
            precedent: Precedent::default(),
            saves_leaves: false,
            engines,
            rounding,
            expanding: Expanding::default(),
            cutting: Cutting::default(),
            blend: Blend::default(),
            scaling,
        }
    }

    /// The LP's last, at any node.
    pub fn messages<'a>(&'a self, model: &Model, warm: &'a Warm) -> Option<Messages<'a>> {
        self.engines.messages(model, warm)
    }

    pub fn reseed(&mut self, seed: u64) {
        self.rounding.reseed(seed);
    }

    /// [`Call::open`], which also closes a submodular node.
    pub fn open(&mut self, call: &mut Call<'_>) -> Result<bool> {
        if call.open()? {
            self.cutting.close(call)?;
        }
        Ok(call.ledger.has_choices() && !call.ledger.is_decided())
    }

    /// Makes the first expansion moves, which gain far more than the first passes of the LP.
    pub fn expand_briefly(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.expanding.settle(call)
    }

    /// The most that the LP may take before presolve. On a node that suits roof duality, that gets as far in one flow.
    pub(super) fn brief_lp_work(&self, call: &Call<'_>) -> u64 {
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let is_plain = node.rows.is_empty() && node.factors.is_empty() && !model.pairs.tables.forbids();
        if !(is_plain && node.labels.len() == 2 * node.len()) {
            return u64::MAX;
        }
        BRIEF_LP_WORK.max(Configuration::LP.first_steps * self.step_work(&Configuration::LP, call))
    }

    /// [`Lp::leans_on_rows`].
    pub fn leans_on_rows(&self) -> bool {
        self.engines.lp.leans_on_rows()
    }

    /// [`Lp::solves_rows`].
    pub fn solves_rows(&self) -> bool {
        self.engines.lp.solves_rows()
    }

    /// Has the engines start from the warm start again.
    pub fn unload(&mut self) {
        self.engines.lp.unload();
        Engines::STRONG.into_iter().for_each(|name| self.engines.get_mut(name).unload());
    }

    /// The engines that hold the ledger's node, with the LP first and the leader last.
    pub(super) fn loaded(&self, ledger: &Ledger) -> impl DoubleEndedIterator<Item = Cause> + use<> {
        let mut names = [Cause::Lp, Cause::Assignment, Cause::Convex, Cause::Cycles, Cause::Sdp, Cause::Dnn];
        names[1..].sort_unstable_by_key(|&name| Some(name) == self.effort.leader);
        names.map(|name| self.engines.get(name).is_loaded(ledger).then_some(name)).into_iter().flatten()
    }

    /// Brings the warm start and the hints up to date.
    pub fn save(&self, call: &mut Call<'_>) -> Result<()> {
        self.loaded(&call.ledger).try_for_each(|name| self.engines.get(name).save(call))
    }

    /// Gives back all the memory that the node and the LP do not need. Runs go on later from the warm start.
    pub fn make_room(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.save(call)?;
        self.engines = Engines { lp: std::mem::take(&mut self.engines.lp), ..Engines::default() };
        self.rounding = Rounding::new(call.options.seed ^ call.watch.work());
        (self.expanding, self.cutting) = Default::default();
        call.shared.release_optional();
        Ok(())
    }

    /// Readies [`Tools::step_work`], and returns what the choice of a typical variable is worth. `reach` is as for
    /// [`Scaling::build`].
    pub(super) fn measure(&mut self, call: &mut Call<'_>, reach: f64) -> Result<f64> {
        self.scaling.build(call.ledger.model(), call.ledger.node(), true, reach, &mut call.watch)?;
        let (node, tables) = (call.ledger.node(), self.scaling.typical_strength() * self.scaling.unit);
        // As for tables, a range counts by the deviation of costs that are uniform over it.
        let deviation = |variable| {
            let ranges = node
                .factors
                .of(variable)
                .iter()
                .map(|own| node.factor_ranges[own.factor as usize].min(reach));
            ranges.fold(0.0, f64::hypot) / 12f64.sqrt()
        };
        Ok(tables.max((0..node.len()).map(deviation).sum::<f64>() / node.len() as f64))
    }

    /// On the node that was last measured.
    pub(super) fn step_work(&self, configuration: &Configuration, call: &Call<'_>) -> u64 {
        let view = View { model: call.ledger.model(), node: call.ledger.node(), scaling: &self.scaling };
        self.engines.get(configuration.engine).price(view, call.options, configuration.tightened)
    }

    /// Hands `search` the guides of the two strongest loaded engines that `wanted` accepts.
    pub(super) fn guided(
        &mut self,
        call: &mut Call<'_>,
        wanted: impl Fn(Cause) -> bool,
        search: impl FnOnce(&mut Rounding, &mut Call<'_>, [Option<Guide<'_>>; 2]) -> Result<()>,
    ) -> Result<()> {
        call.enter(Cause::Rounding);
        // The guides borrow it, and the rounding needs the rest of the call.
        let warm = std::mem::take(&mut call.shared.warm);
        let names = self.loaded(&call.ledger).rev().filter(|&name| wanted(name));
        let mut guides = names.map(|name| self.engines.get(name).guide(&call.ledger, &warm));
        let guides = [guides.next(), guides.next_back()];
        let result = search(&mut self.rounding, call, guides);
        call.shared.warm = warm;
        result
    }

    /// Rounds from one engine, or from all that are loaded.
    pub(super) fn round_from(
        &mut self,
        only: Option<Cause>,
        rounds: usize,
        call: &mut Call<'_>,
    ) -> Result<()> {
        if !call.decisive && only.is_none_or(|only| only == Cause::Lp) {
            self.fuse(call)?;
        }
        if rounds >= THOROUGH {
            self.expanding.settle(call)?;
        }
        self.guided(
            call,
            |name| only.is_none_or(|only| only == name),
            |rounding, call, [first, second]| {
                rounding.search(call, (first.unwrap_or(Guide::Greedy), second), rounds)
            },
        )
    }

    /// Makes a fusion move from the LP's messages, if it holds the node.
    fn fuse(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (warm, lp) = (std::mem::take(&mut call.shared.warm), &self.engines.lp);
        let messages = lp.messages(call.ledger.model(), &warm).filter(|_| lp.is_loaded(&call.ledger));
        let result = messages.map_or(Ok(()), |messages| self.expanding.fuse(call, messages));
        call.shared.warm = warm;
        result
    }

    /// Takes out of the node the values that are no longer of interest, if there are more than `few`. True if it did.
    pub(super) fn narrow(&mut self, call: &mut Call<'_>, few: usize) -> Result<bool> {
        let narrows = call.is_open() && call.ledger.removable(call.horizon()) > few;
        if narrows {
            self.save(call)?;
            call.open()?;
        }
        Ok(narrows)
    }
}
