//! The best assignments in order. Each pass searches the whole node for the next of them, with no symmetry, presolve or
//! component that would keep only one optimum. The relaxations prune, and depth-first search lists what they leave.

use super::errand::{Errand, Teller, is_spent};
use super::subtree::Subtree;
use crate::base::{Cause, Claim, Cost, Options, Result, copied};
use crate::bounder::Bounder;
use crate::exact::Event;
use crate::relaxations::Call;
use crate::schedule::parameters::{DEPTH_FIRST_SETUPS, FIRST_PASS, PASS_GROWTH, SEEDING_PARTS};
use crate::schedule::{BackOff, Effort, widen};
use crate::state::{Lister, Outcome, Pool, Window};
use crate::subsolvers::{Tools, claim_lister, claim_trail, copy_work};

/// The pool may take one part in this many of the memory limit, and at least the second number of bytes.
const POOL_BYTES: (usize, usize) = (4, 1 << 20);
/// The work of evaluating and keeping one assignment, for each variable.
const OFFER_WORK: usize = 20;
/// Each depth-first search moves the reach past its node by one part in this many, up if it ended and else down.
const REACH_STEP: usize = 8;

struct Listing {
    errand: Errand,
    lister: Lister,
    /// For the lister's network, and for its trail.
    claims: [Claim; 2],
    pool: Pool,
    subtree: Subtree,
    /// The optimum, around which the others are likely to lie.
    best: Vec<usize>,
    /// Depth-first search is tried on nodes of up to this many values, even if a relaxation pays there.
    reach: usize,
    /// Bounds on values rest after removing none.
    value_bounds: BackOff,
}

/// Lists the assignments of a node that has been searched. True if the list is whole.
pub(super) fn list(
    window: Window,
    teller: &mut Teller<'_>,
    tools: &Tools,
    call: &mut Call<'_>,
) -> Result<bool> {
    let (cost, best) = (call.ledger.cost(), copied(call.ledger.best().unwrap_or_default())?);
    let (is_closed, has_best) = (call.ledger.is_closed(), window.holds(cost));
    if is_closed && !has_best {
        return Ok(true);
    }
    let errand = if is_closed && teller.left > 1 { Errand::new(call)? } else { None };
    if has_best && !teller.tell((cost, &best), is_closed, call) {
        return Ok(teller.is_content());
    }
    let Some(errand) = errand else { return Ok(false) };
    let mut listing = Listing::new(errand, window, best, tools, call)?;
    let (seed_work, mut told, mut enough) = (call.watch.effort() / SEEDING_PARTS, 1, Cost::FORBIDDEN);
    let mut count = if window.is_narrow() { FIRST_PASS.1 } else { FIRST_PASS.0 };
    loop {
        if !listing.pool.begin(count.min(teller.left), enough) {
            call.shared.statistics.fallbacks += 1;
            return Ok(false);
        }
        let is_whole =
            (!listing.pool.is_bounded() && listing.seed(seed_work, call)?) || listing.pass(call)?;
        let (entries, has_more) = listing.pool.end();
        for entry in &entries {
            let is_proved = is_whole || entry.cost <= call.ledger.bound();
            if !teller.tell((entry.cost, &entry.labels), is_proved, call) {
                return Ok(teller.is_content());
            }
        }
        if !(is_whole && has_more) {
            return Ok(is_whole);
        }
        told += entries.len() as u64;
        count = count.max(told.saturating_mul(PASS_GROWTH));
        // What is left goes into the same pass if that at most doubles it.
        count = if teller.left / 2 <= count { teller.left } else { count };
        let distance =
            |later: u64| entries.iter().rev().nth(later as usize).map_or(0.0, |entry| entry.cost.above(cost));
        let distance = widen([distance(told / 2), distance(0)], told, count);
        enough = distance.map_or(Cost::FORBIDDEN, |distance| cost.plus(distance.into()));
        listing.pool.remember(entries)?;
    }
}

impl Listing {
    fn new(
        mut errand: Errand,
        window: Window,
        best: Vec<usize>,
        tools: &Tools,
        call: &Call<'_>,
    ) -> Result<Self> {
        let (bounder, account) = (&mut errand.bounder, &call.shared.claims.account);
        // An assignment would end the work on its node.
        bounder.set_options(Options { roundings: Some(0), threads: 1, ..bounder.options().clone() })?;
        bounder.shared.warm.release(Cause::Sdp);
        // A search that has branched may have done so in a smaller model, whose leader is not known here.
        let is_compared = tools.root.leader != Cause::Lp || call.watch.progress.nodes == 0;
        bounder.tools.effort = Effort::new(Some(tools.root.leader).filter(|_| is_compared));
        bounder.tools.effort.is_in_tree = true;
        let most_bytes = (call.options.memory_limit / POOL_BYTES.0).max(POOL_BYTES.1);
        let mut pool = Pool::new(call.ledger.model(), window, account.needed(), most_bytes);
        pool.skip(call.ledger.cost(), &best)?;
        let (lister, claims) = (Lister::beside(&call.ledger)?, [account.optional(), account.optional()]);
        Ok(Self {
            errand,
            lister,
            claims,
            pool,
            subtree: Subtree::default(),
            best,
            reach: 0,
            value_bounds: BackOff::default(),
        })
    }

    /// Fills the pool from around the optimum, so that a pass has a cutoff from its start. True if that has listed all.
    fn seed(&mut self, work: u64, call: &mut Call<'_>) -> Result<bool> {
        self.subtree.plant(call.ledger.domains())?;
        let is_whole = self.descend(work, false, call)? == Some(Event::Exhausted);
        if !(is_whole || is_spent(call)) {
            self.pool.restart();
        }
        Ok(is_whole)
    }

    /// Offers the pool every assignment below its cutoff. False if the call must stop first.
    fn pass(&mut self, call: &mut Call<'_>) -> Result<bool> {
        self.subtree.plant(call.ledger.domains())?;
        while !is_spent(call) {
            if self.visit(call)? && !self.subtree.backtrack(&mut self.errand.bounder)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Bounds the present node, and lists or splits it. True if nothing is left of it.
    fn visit(&mut self, call: &mut Call<'_>) -> Result<bool> {
        let (start, cutoff) = (call.watch.effort(), self.pool.cutoff());
        let ledger = &mut self.errand.bounder.ledger;
        ledger.set_domains(self.subtree.domains());
        ledger.set_cutoff(cutoff);
        ledger.forget_best();
        call.watch.progress.nodes += 1;
        if self.errand.run(call, Bounder::run_with)? == Outcome::Pruned {
            return Ok(true);
        }
        let mut size = self.keep_live()?;
        if self.value_bounds.is_over() {
            self.errand.run(call, Bounder::bound_values)?;
            let before = std::mem::replace(&mut size, self.keep_live()?);
            self.value_bounds.restart(size == before);
        }
        let bounder = &self.errand.bounder;
        if bounder.ledger.bound() >= cutoff {
            return Ok(true);
        }
        let (choice, work) = (bounder.branch(), call.watch.effort() - start);
        let is_cheap =
            bounder.tools.effort.is_cheap || bounder.ledger.is_optimal() || !bounder.ledger.has_choices();
        if choice.is_none() || is_cheap || size <= self.reach {
            let setups = if is_cheap { DEPTH_FIRST_SETUPS.0 } else { DEPTH_FIRST_SETUPS.1 };
            let event = self.descend(work.saturating_mul(setups), true, call)?;
            let is_listed = event == Some(Event::Exhausted);
            self.reach = if is_listed {
                self.reach.max(size + size / REACH_STEP + 1)
            } else {
                self.reach.min(size - size / REACH_STEP)
            };
            if is_listed || is_spent(call) || (event.is_some() && self.follow()?) {
                return Ok(is_listed);
            }
        }
        let ledger = &self.errand.bounder.ledger;
        let Some((variable, label)) = choice else { return self.offer_leaf().map(|()| true) };
        let labels = self.errand.bounder.shared.hints.first_labels(ledger, variable, label);
        let warm = self.subtree.save(&self.errand.bounder)?;
        self.subtree.split(ledger.model(), (variable, labels), warm).map(|()| false)
    }

    /// Returns how many values are left.
    fn keep_live(&mut self) -> Result<usize> {
        self.subtree.keep(|value| self.errand.bounder.ledger.is_live(value))
    }

    /// For a node with no choice, where there was no room for the lister.
    fn offer_leaf(&mut self) -> Result<()> {
        let (model, domains) = (self.errand.bounder.ledger.model(), self.subtree.domains());
        let mut labels = copied(&self.best)?;
        for (variable, label) in labels.iter_mut().enumerate() {
            let Some(only) = domains[model.shape.values(variable)].iter().position(|&is_live| is_live) else {
                return Ok(());
            };
            *label = only;
        }
        self.pool.offer(&labels).map(drop)
    }

    /// Lists the present node depth first, until `work` has gone by with nothing new for the pool. Once that is full, it
    /// counts only if the search `is_patient`. `None` if it cannot start.
    fn descend(&mut self, work: u64, is_patient: bool, call: &mut Call<'_>) -> Result<Option<Event>> {
        call.enter(Cause::Exact);
        let (lister, [network, trail], watch) = (&mut self.lister, &mut self.claims, &mut call.watch);
        let Some(bytes) = claim_lister(lister, self.subtree.domains(), call.options, network, watch)? else {
            return Ok(None);
        };
        let bounder = &self.errand.bounder;
        let start =
            (bounder.tools.messages(bounder.ledger.model(), &bounder.shared.warm), Some(&self.best[..]));
        if lister.ledger().has_choices()
            && !lister.start(start, (self.pool.cutoff(), claim_trail(bytes, trail)), watch)?
        {
            return Ok(None);
        }
        let work = work.max(copy_work(lister.ledger()).saturating_mul(DEPTH_FIRST_SETUPS.1));
        let mut end = watch.work().saturating_add(work);
        loop {
            let before = lister.nodes();
            let nodes =
                call.options.nodes.map_or(u32::MAX.into(), |most| most.saturating_sub(watch.progress.nodes));
            let limits = (nodes.min(u32::MAX.into()), end.saturating_sub(watch.work()));
            let event = lister.advance(self.pool.cutoff(), limits, watch)?;
            watch.progress.nodes += lister.nodes() - before;
            if event != Event::Found {
                call.enter(Cause::Branching);
                return Ok(Some(event));
            }
            watch.spend(OFFER_WORK * self.best.len());
            if self.pool.offer(lister.assignment())? && (is_patient || !self.pool.is_full()) {
                end = watch.work().saturating_add(work);
            }
        }
    }

    /// Moves to where the depth-first search has paused, and leaves open what it has yet to list. False if that is all.
    fn follow(&mut self) -> Result<bool> {
        let (model, warm) = (self.errand.bounder.ledger.model(), self.subtree.save(&self.errand.bounder)?);
        self.subtree.follow(model, self.lister.turns(), warm)
    }
}
