//! Those who do the work: the engines and the rounding.

use super::rounding::Rounding;
use super::rows::Row;
use crate::base::{Cause, Result};
use crate::engines::{Call, Cycles, Dnn, Engine, LowRank, Lp, Warm};
use crate::model::Model;
use crate::node::{Messages, Scaling, View};
use crate::round::Guide;
use crate::state::Ledger;

#[derive(Debug)]
pub(super) struct Crew {
    pub engines: Engines,
    pub rounding: Rounding,
    /// Of the node that was last priced.
    scaling: Scaling,
}

#[derive(Debug, Default)]
pub(super) struct Engines {
    lp: Lp,
    sdp: LowRank,
    dnn: Dnn,
    cycles: Cycles,
    /// Whether a semidefinite relaxation beat the cycles when both last ran on one node.
    pub sdp_leads: bool,
}

impl Engines {
    /// The hints of a later one replace those of an earlier one.
    fn names(&self) -> [Cause; 4] {
        match self.sdp_leads {
            true => [Cause::Lp, Cause::Cycles, Cause::Sdp, Cause::Dnn],
            false => [Cause::Lp, Cause::Sdp, Cause::Dnn, Cause::Cycles],
        }
    }

    pub fn all(&mut self) -> [&mut dyn Engine; 4] {
        [&mut self.lp, &mut self.sdp, &mut self.dnn, &mut self.cycles]
    }

    /// The LP's last, at any node.
    pub fn messages<'a>(&'a self, model: &Model, warm: &'a Warm) -> Option<Messages<'a>> {
        self.lp.messages(model, warm)
    }

    pub fn get(&self, name: Cause) -> &dyn Engine {
        match name {
            Cause::Lp => &self.lp,
            Cause::Dnn => &self.dnn,
            Cause::Cycles => &self.cycles,
            _ => &self.sdp,
        }
    }

    /// An engine that is about to work. The call's time and gains count for it from now on.
    pub fn enter(&mut self, name: Cause, call: &mut Call<'_>) -> &mut dyn Engine {
        call.enter(name);
        match name {
            Cause::Lp => &mut self.lp,
            Cause::Dnn => &mut self.dnn,
            Cause::Cycles => &mut self.cycles,
            _ => &mut self.sdp,
        }
    }

    /// Those that hold the ledger's node.
    pub fn loaded(&self, ledger: &Ledger) -> impl DoubleEndedIterator<Item = Cause> + use<> {
        self.names().map(|name| self.get(name).is_loaded(ledger).then_some(name)).into_iter().flatten()
    }

    pub fn save(&self, call: &mut Call<'_>) -> Result<()> {
        self.loaded(&call.ledger).try_for_each(|name| self.get(name).save(call))
    }
}

/// What a row would cost on a node.
pub(super) struct Price {
    /// The work of one step.
    pub step: u64,
    /// What the choice of a typical variable is worth.
    pub strength: f64,
}

impl Crew {
    pub fn new(seed: u64) -> Self {
        Self { engines: Engines::default(), rounding: Rounding::new(seed), scaling: Scaling::default() }
    }

    /// `reach` is as for [`Scaling::build`].
    pub fn price(&mut self, row: &Row, call: &mut Call<'_>, reach: f64) -> Result<Price> {
        let (model, node) = (call.ledger.model(), call.ledger.node());
        self.scaling.build(model, node, true, reach, &mut call.watch)?;
        let view = View { model, node, scaling: &self.scaling };
        let step = self.engines.get(row.engine).price(view, call.options, row.tightened);
        Ok(Price { step, strength: self.scaling.typical_strength() * self.scaling.unit })
    }

    /// Rounds from one engine, or from all that are loaded.
    pub fn round(&mut self, call: &mut Call<'_>, only: Option<Cause>, rounds: usize) -> Result<()> {
        call.enter(Cause::Rounding);
        // The guides borrow it, and the rounding needs the rest of the call.
        let warm = std::mem::take(&mut call.shared.warm);
        let names =
            self.engines.loaded(&call.ledger).rev().filter(|&name| only.is_none_or(|only| only == name));
        let mut guides = names.map(|name| self.engines.get(name).guide(&call.ledger, &warm));
        let guides = (guides.next().unwrap_or(Guide::Greedy), guides.next());
        let result = self.rounding.search(call, guides, rounds);
        call.shared.warm = warm;
        result
    }

    /// Takes out of the node the values that are no longer of interest. False if there is nothing left to relax.
    pub fn narrow(&mut self, call: &mut Call<'_>) -> Result<bool> {
        if call.ledger.removable(call.horizon()) == 0 {
            return Ok(call.ledger.has_choices() && !call.is_over());
        }
        self.engines.save(call)?;
        call.open()
    }
}
