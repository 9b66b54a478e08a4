//! Hybrid best-first search on a team of threads. The calling thread works too, and alone talks to the host.

use std::sync::{Arc, Mutex};

use super::frontier::{Frontier, Shared, Tolerance};
use super::worker::Worker;
use crate::base::{Cause, Cost, Grow, Options, Result, Statistics};
use crate::bounder::Bounder;
use crate::certify::Proved;
use crate::kernel::Team;
use crate::relaxations::Call;
use crate::schedule::Effort;
use crate::state::{Ledger, Lent};
use crate::subsolvers::{Outline, Step};

pub(super) struct Tree {
    shared: Shared,
    /// The first is the calling thread's.
    workers: Vec<Worker>,
}

/// What a tree has proved and found about its root.
pub(super) struct News {
    proved: Proved<'static>,
    best: Option<(Cost, Arc<Vec<usize>>)>,
}

impl News {
    pub fn give(&self, root: &mut Lent<'_>) {
        if let Some((_, assignment)) = self.best.as_ref().filter(|best| best.0 < root.cost()) {
            root.offer(assignment);
        }
        root.record(self.proved);
    }
}

impl Tree {
    /// A tree on a `piece`, or else on the call's own node with its warm start. Its nodes begin with this `effort`,
    /// unless its `outline` knows better. `None` if there is no room.
    pub fn new(
        piece: Option<&Ledger>,
        tolerance: Tolerance,
        effort: &Effort,
        outline: Option<Outline>,
        call: &mut Call<'_>,
    ) -> Result<Option<Self>> {
        let (root, mut workers) = (piece.unwrap_or(&call.ledger), Vec::new());
        // The limits and the threads are the search's own. For a piece the cutoffs hold the tolerance, since a share of
        // its own cost would mean nothing.
        let gap = piece.map_or(call.options.gap, |_| Some(0.0));
        let options =
            Options { time_limit: None, target: None, nodes: None, threads: 1, gap, ..call.options.clone() };
        for index in 0..call.options.threads as u64 {
            let options = Options { seed: options.seed.wrapping_add(index), ..options.clone() };
            let Some(mut bounder) = Bounder::worker(root, options, call.shared, piece.is_none())? else {
                call.shared.statistics.fallbacks += 1;
                break;
            };
            // The low-rank run of the root has more cuts and less smoothing than suit quick nodes.
            bounder.shared.warm.release(Cause::Sdp);
            bounder.tools.effort =
                outline.as_ref().and_then(|own| own.effort.as_ref()).unwrap_or(effort).clone();
            (bounder.tools.effort.is_in_tree, bounder.tools.saves_leaves) = (true, outline.is_some());
            workers.try_push(Worker::new(bounder))?;
        }
        let frontier = Frontier::new(root, outline, workers.len(), tolerance, call)?;
        Ok((!workers.is_empty()).then(|| Self { shared: Shared::new(frontier), workers }))
    }

    pub fn bound(&self) -> Cost {
        self.shared.lock().cover.proved().bound()
    }

    /// Adds its counts to the `total`, and returns its outline.
    pub fn fell(self, total: &mut Statistics) -> Option<Outline> {
        self.workers.iter().for_each(|worker| total.add(&worker.bounder.statistics()));
        let mut outline = self.shared.lock().outline.take()?;
        outline.effort = Some(self.workers[0].bounder.tools.effort.clone());
        Some(outline)
    }

    /// Takes any better assignment of its `root`.
    pub fn adopt(&self, root: &Ledger) -> Result<()> {
        self.shared.lock().adopt(root)
    }

    /// Searches for about this much work on each thread, or this many nodes, and has `publish` pass the news on to the
    /// call's ledger as they come. True if the search is complete.
    pub fn grow(
        &mut self,
        call: &mut Call<'_>,
        (work, nodes): (u64, u64),
        mut publish: impl FnMut(&News, &mut Call<'_>) -> Result<()>,
    ) -> Result<bool> {
        let threads = self.workers.len() as u64;
        let mut frontier = self.shared.lock();
        (frontier.work_left, frontier.nodes_left) =
            (work.saturating_mul(threads), nodes.saturating_sub(frontier.nodes));
        frontier.work = 0;
        drop(frontier);
        self.together(call, |lead, shared, call| {
            let mut poll = || {
                let mut frontier = shared.lock();
                let news = News { proved: frontier.cover.proved(), best: frontier.best.clone() };
                call.watch.progress.nodes += std::mem::take(&mut frontier.nodes);
                let work = std::mem::take(&mut frontier.work).div_ceil(threads);
                drop(frontier);
                let published = publish(&news, call);
                // The log puts a new assignment down to rounding, and a new bound to branching.
                call.show(Cost::LOWEST, Cause::Rounding);
                call.report();
                let is_over = call.watch.spend(work as usize) || call.watch.poll() || call.is_over();
                shared.lock().stop_if(is_over, published)
            };
            let result = lead.work(shared, &mut poll);
            shared.pause(result, &mut poll);
        });
        let mut frontier = self.shared.lock();
        frontier.error.take().map_or(Ok(frontier.is_exhausted()), Err)
    }

    /// Has the other threads search while the calling one makes a `step` of its own. Their news wait for the next growth.
    pub fn grow_meanwhile(&mut self, call: &mut Call<'_>, step: Step<'_>) -> Result<f64> {
        self.shared.lock().work_left = u64::MAX;
        self.together(call, |_, shared, call| {
            let result = step(call);
            shared.pause(Ok(()), &mut || {
                let is_over = call.watch.poll() || call.is_over() || result.is_err();
                shared.lock().stop_if(is_over, Ok(()))
            });
            result
        })
    }

    /// Runs `lead` on the calling thread while the other workers search.
    fn together<T>(
        &mut self,
        call: &mut Call<'_>,
        lead: impl FnOnce(&mut Worker, &Shared, &mut Call<'_>) -> T,
    ) -> T {
        let (shared, (first, helpers)) = (&self.shared, self.workers.split_at_mut(1));
        let (team, unclaimed) =
            (std::mem::replace(&mut call.team, Team::new(1)), Mutex::new(helpers.iter_mut()));
        let help = || {
            if let Some(worker) = unclaimed.lock().ok().and_then(|mut unclaimed| unclaimed.next()) {
                let _shift = shared.begin_shift(1);
                let result = worker.work(shared, &mut || shared.lock().stopped);
                shared.lock().stop_if(false, result);
            }
        };
        let lead = || {
            let _shift = shared.begin_shift(0);
            lead(&mut first[0], shared, call)
        };
        let result = team.together(lead, help);
        call.team = team;
        result
    }
}
