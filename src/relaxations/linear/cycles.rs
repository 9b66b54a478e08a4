//! The engine `cycles`: the linear relaxation with all its cuts, by a first-order method.

use super::families::{Families, Round};
use super::forest::Forest;
use super::pool::Pool;
use super::program::{Form, Program, Setting};
use crate::base::{Claim, Cost, Grow, Options, Result};
use crate::certify::{Dual, LinearDual, Stamp, Wanted};
use crate::model::Model;
use crate::node::{MAX_MESSAGE, Messages, Node, View};
use crate::relaxations::{Call, Cyclic, Engine, Outlook, Proof, State, Warm};
use crate::round::Guide;
use crate::schedule::{Patience, Reading};
use crate::state::Ledger;

/// The sweeps between two rounds of separation. A round gets as much work as they take, and while there are few cuts,
/// as if each column took `LEAST_COLUMN_WORK`.
const ROUND: u64 = 10;
const LEAST_COLUMN_WORK: usize = 8;
/// What an entry or a branch of the node takes in the program and in its proof, and what a term of a cut takes.
const ENTRY_BYTES: usize = 64;
const TERM_BYTES: usize = 32;
/// The cuts may have this many terms for each column, which keeps a sweep's work linear.
const TERMS_PER_COLUMN: usize = 64;
/// Their memory is claimed as they come: a round may double the terms and add this many for each column. A saved cut
/// counts as the second number for each word of its name.
const ROUND_TERMS: usize = 4;
const TERMS_PER_WORD: usize = 16;
/// What the separators, the warm start and the proof keep for each link and for each value.
const LINK_BYTES: usize = 160;
const VALUE_BYTES: usize = 128;

/// The memory of a node's program before any cut.
fn bytes(model: &Model, node: &Node) -> usize {
    let (factors, setting) = (node.factors.extent(), Setting::of(model, node));
    let has_products = node.rows.iter().any(|row| !row.products.is_empty());
    let entries = node.links.iter().map(|&link| match Form::of(model, node, link, setting) {
        (Form::Same, None) if !has_products => 1,
        _ => node.values(link.first as usize).len() * node.values(link.second as usize).len(),
    });
    ENTRY_BYTES * (entries.sum::<usize>() + factors.branches + factors.states + factors.slots)
        + LINK_BYTES * node.links.len()
        + VALUE_BYTES * (node.labels.len() + 2 * node.rows.len())
        + 2 * TERM_BYTES * node.rows.size()
}

#[derive(Debug, Default)]
pub(crate) struct Cycles {
    program: Program,
    pool: Pool,
    families: Families,
    forest: Forest,
    loaded: Stamp,
    /// What the program takes before any cut.
    fixed_bytes: usize,
    /// Of the messages.
    starts: Vec<usize>,
    messages: Vec<f64>,
    /// Of the node's rows.
    multipliers: Vec<f64>,
    /// The sweeps of this run, its best value and its last.
    made: u64,
    best: Cost,
    reading: Reading,
    /// How often that has fallen in this round.
    falls: u32,
}

impl Cycles {
    /// Takes the ledger's node from the warm start. False if it does not fit, or the call must stop.
    fn attach(&mut self, call: &mut Call<'_>) -> Result<bool> {
        if self.is_loaded(&call.ledger) {
            return Ok(true);
        }
        let (at, warm) = ((call.ledger.model(), call.ledger.node()), &call.shared.warm);
        self.fixed_bytes = bytes(at.0, at.1);
        if !call.shared.claims.cycles.cover(self.fixed_bytes) {
            call.shared.statistics.fallbacks += 1;
            return Ok(false);
        }
        self.loaded = Stamp::NONE;
        self.families.all().into_iter().for_each(|family| family.restart());
        if !self.program.load(at, (warm, &call.shared.hints), &mut call.watch)? {
            return Ok(false);
        }
        let most_terms = self.claim_terms(
            at.1,
            TERMS_PER_WORD * warm.cyclic.cuts.words.len(),
            &mut call.shared.claims.cycles,
        );
        call.watch.spend(self.pool.load(at, &mut self.program, &warm.cyclic.cuts, most_terms)?);
        // With none of its own, it starts from the LP's messages.
        let count = if self.program.has_messages() { Messages::lay_out(at.0, &mut self.starts)? } else { 0 };
        let saved = [&warm.cyclic.messages, &warm.messages].into_iter().find(|saved| saved.len() == count);
        self.program.read_messages(at.0, at.1, saved.map(|values| Messages { starts: &self.starts, values }));
        self.messages.refill(count, 0.0).and(self.multipliers.refill(at.1.rows.len(), 0.0))?;
        self.forest.grow(at, &self.program, &mut call.watch)?;
        self.loaded = call.ledger.node_stamp();
        Ok(true)
    }

    /// The most terms that the program may have, if it gains up to `new` and a round's worth of them.
    fn claim_terms(&self, node: &Node, new: usize, claim: &mut Claim) -> usize {
        let (lp, fixed) = (&self.program.lp, self.fixed_bytes);
        let most = TERMS_PER_COLUMN * lp.columns() + 2 * node.rows.size();
        let wanted = (2 * lp.terms() + new + ROUND_TERMS * lp.columns()).min(most);
        claim.cover_up_to(fixed + TERM_BYTES * wanted).saturating_sub(fixed) / TERM_BYTES
    }

    /// Makes one sweep, and a round of separation if that is due. Returns the unproved value, unless the call must stop.
    fn advance(&mut self, call: &mut Call<'_>) -> Result<Option<Cost>> {
        let Some(value) = self.program.lp.sweep(&mut call.watch) else { return Ok(None) };
        let value = if value.is_finite() { self.program.total(value) } else { Cost::LOWEST };
        self.falls += u32::from(value < self.reading.bound);
        (self.made, self.best) = (self.made + 1, self.best.max(value));
        call.shared.statistics.lp_passes += 1;
        call.estimate(self.best);
        self.reading = Reading { bound: value, primal: None, size: call.size(self.best) };
        if self.made.is_multiple_of(ROUND) {
            self.program.tune(std::mem::take(&mut self.falls));
        }
        if self.made.is_multiple_of(ROUND) || (self.pool.cuts.weights.is_empty() && self.made < ROUND) {
            // An error leaves the rows and their names apart.
            let loaded = std::mem::take(&mut self.loaded);
            self.separate(call)?;
            self.loaded = loaded;
        }
        Ok(Some(value))
    }

    fn separate(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (at, watch) = ((call.ledger.model(), call.ledger.node()), &mut call.watch);
        self.pool.prune(&mut self.program)?;
        let (program, forest, found) = (&self.program, &mut self.forest, &mut self.pool.candidates);
        let work = ROUND * program.lp.work().max(LEAST_COLUMN_WORK * program.lp.columns()) as u64;
        let round = &mut Round {
            model: at.0,
            node: at.1,
            program,
            forest,
            random: &mut call.shared.random,
            work,
            found,
        };
        self.families.all().into_iter().try_for_each(|family| family.separate(round, watch))?;
        self.pool.most_terms = self.claim_terms(at.1, 0, &mut call.shared.claims.cycles);
        watch.spend(self.pool.admit(at, &mut self.program)?);
        Ok(())
    }

    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (model, node) = (call.ledger.model(), call.ledger.node());
        self.pool.weigh(&self.program);
        self.program.write_messages(model, node, &self.starts, &mut self.messages);
        let messages = Messages { starts: &self.starts, values: &self.messages };
        let cuts = Some((&self.pool.cuts, &self.program.handlings[..]));
        self.program.write_multipliers(&mut self.multipliers);
        let dual = LinearDual { multipliers: &self.multipliers, cuts, messages, struck: &[] };
        call.submit(Dual::Linear(dual), Wanted::Values)?;
        // The first sweeps can leave multipliers that prove less than none do.
        if call.ledger.bound() < call.ledger.node().trivial_bound(call.ledger.model()) {
            call.submit(Dual::Zero, Wanted::Bound)?;
        }
        if call.ledger.bound() < call.ledger.cutoff() {
            self.forest.grow((call.ledger.model(), call.ledger.node()), &self.program, &mut call.watch)?;
        }
        Ok(())
    }
}

impl Engine for Cycles {
    fn price(&self, View { model, node, .. }: View<'_>, _: &Options, _: bool) -> u64 {
        let rest = (60 * node.links.len() + 4 * node.factor_work() + 3 * node.rows.size()) as u64;
        if !model.pairs.tables.has_potts() && node.blocks().filter(|values| values.len() == 2).count() < 2 {
            return rest + 8 * node.entries() as u64;
        }
        let setting = Setting::of(model, node);
        let work = |&link| match (Form::of(model, node, link, setting).0, node.table(model, link)) {
            (Form::Entries, (_, rows, columns)) => 8 * rows.len() * columns.len(),
            _ => 0,
        };
        rest + node.links.iter().map(|link| work(link) as u64).sum::<u64>()
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        (self.made, self.best, self.reading.bound, self.falls) = (0, Cost::LOWEST, Cost::LOWEST, 0);
        self.attach(call)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.loaded == ledger.node_stamp()
    }

    fn unload(&mut self) {
        self.loaded = Stamp::NONE;
    }

    /// A run goes on even if the node has been narrowed.
    fn step(&mut self, call: &mut Call<'_>, _: &Patience, _: u64) -> Result<State> {
        if !self.attach(call)? {
            return Ok(State::Spent);
        }
        if call.passes == 0 {
            call.limited = true;
            return self.submit(call).map(|()| State::Spent);
        }
        call.passes -= 1;
        let Some(value) = self.advance(call)? else { return Ok(State::Spent) };
        if value.is_finite() { Ok(State::Running) } else { self.submit(call).map(|()| State::Spent) }
    }

    fn outlook(&self) -> Outlook {
        let proof = 15 * self.program.lp.work() as u64;
        Outlook { reading: self.reading, proof_interval: proof, closing: 2 * proof }
    }

    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        Ok(self.advance(call)?.is_some_and(Cost::is_finite))
    }

    fn prove(&mut self, call: &mut Call<'_>, proof: Proof) -> Result<()> {
        match proof {
            Proof::Quick | Proof::Best | Proof::Last => self.submit(call),
            Proof::Values(_) => Ok(()),
        }
    }

    fn guide<'a>(&'a self, _: &Ledger, _: &'a Warm) -> Guide<'a> {
        Guide::Weights(&self.forest.weights)
    }

    fn save(&self, call: &mut Call<'_>) -> Result<()> {
        let (model, node, program) = (call.ledger.model(), call.ledger.node(), &self.program);
        self.forest.write_hints(&mut call.shared.hints, &call.ledger, program);
        let Cyclic { weights, differences, messages, multipliers, cuts } = &mut call.shared.warm.cyclic;
        multipliers.save((model, node), &self.multipliers)?;
        weights.assign(&call.shared.hints.weights)?;
        differences.try_resize(model.pairs.edges.len(), 0.5)?;
        for (link, &(form, column)) in
            node.links.iter().zip(&program.forms).filter(|pair| pair.1.0 != Form::Entries)
        {
            let value = program.lp.value(column) as f32;
            differences[link.edge as usize] = if form == Form::Same { 1.0 - value } else { value };
        }
        messages.refill(self.messages.len(), 0.0)?;
        program.write_messages(model, node, &self.starts, messages);
        if !messages.iter().all(|message| message.abs() <= MAX_MESSAGE) {
            messages.clear();
        }
        self.pool.save(program, cuts)
    }
}
