//! How much rounding and local search a call gets at a node with rows.

use crate::base::{Random, Result};
use crate::engines::Call;
use crate::round::{ConstrainedRounder, Guide, Terrain, write_assignment};
use crate::state::Ledger;

/// A thorough search takes this work times the cube of the number of values, within the two limits.
const THOROUGH_WORK: u64 = 30;
const THOROUGH_LIMITS: (u64, u64) = (100_000, 400_000_000);
/// Its roundings may take one part in this many of that. Local search gains more from the rest.
const ROUNDING_PARTS: u64 = 8;
/// Each rounding after the first buys local search for this many times the work of one.
const SEARCHING: u64 = 10;
/// Until a bounder has had a thorough search, local search may catch up to one part in this many of all its work. Under
/// rows a lone rounding is far off, and a search with a poor cutoff wastes dear nodes.
const CATCH_UP_PARTS: u64 = 4;
/// In a run with a time limit and no cutoff, it takes one part in this many of that limit instead, and takes it early.
const EARLY_PARTS: u32 = 6;
/// A search is cut into this many stints. Each starts afresh, and the ledger hears of each one's result.
const STINTS: u64 = 12;
/// While nothing is feasible, a thorough search goes on for this many times its work.
const HUNT: u64 = 10;
/// The copy of the tables may take one part in this many of the memory limit.
const MEMORY_PARTS: usize = 16;

/// The effort that a caller asks for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub roundings: usize,
    /// For the roundings, and again for the local search that they buy.
    pub most_work: u64,
    pub is_thorough: bool,
}

#[derive(Debug, Default)]
pub(super) struct ConstrainedRounding {
    rounder: ConstrainedRounder,
    candidate: Vec<usize>,
    /// The work of all local searches so far.
    searched: u64,
    /// The share of the time limit that early searches have taken.
    early_share: f64,
}

impl ConstrainedRounding {
    /// False if the node has no need of it.
    pub fn load(&mut self, call: &mut Call<'_>) -> Result<bool> {
        self.rounder.load(terrain(&call.ledger), &mut call.watch)
    }

    /// Rounds from the first guide, once from the `second`, and searches on from the best result.
    pub fn search(
        &mut self,
        call: &mut Call<'_>,
        (first, second): (Guide<'_>, Option<Guide<'_>>),
        request: Request,
        random: &mut Random,
    ) -> Result<()> {
        let thorough = thorough_work(call.ledger.node().labels.len());
        let tries = if first.is_random() { request.roundings } else { 1 };
        let rounding_work = if request.is_thorough { thorough / ROUNDING_PARTS } else { request.most_work };
        let (start, mut made) = (call.watch.work(), 0);
        while made == 0 || (made < tries && !is_done(call) && call.watch.work() - start <= rounding_work) {
            let guide = second.filter(|_| made == 1).unwrap_or(first);
            self.rounder.round(terrain(&call.ledger), guide, random, &mut call.watch)?;
            made += 1;
            if made == 1 {
                self.offer(call)?;
            }
        }
        if made > 1 {
            self.offer(call)?;
        }
        let least = ((call.watch.work() - start) / made as u64).saturating_mul(SEARCHING).max(1);
        let bought = least.saturating_mul(request.roundings as u64 - 1).min(request.most_work);
        if request.is_thorough {
            self.improve(call, (thorough, least), f64::INFINITY, random)?;
            for _ in 0..HUNT {
                if call.ledger.best().is_none() {
                    self.improve(call, (thorough, least), f64::INFINITY, random)?;
                }
            }
            return Ok(());
        }
        self.improve(call, (bought, least), f64::INFINITY, random)?;
        self.catch_up(call, (thorough, least), random)
    }

    /// Searches for as much as local search lags behind its share of the bounder's work, up to `most`.
    fn catch_up(
        &mut self,
        call: &mut Call<'_>,
        (most, least): (u64, u64),
        random: &mut Random,
    ) -> Result<()> {
        let limit = call.options.time_limit.filter(|_| call.is_free());
        let share = match limit {
            Some(limit) => u64::try_from((limit / EARLY_PARTS).as_nanos()).unwrap_or(u64::MAX),
            None => call.shared.statistics.work.saturating_add(call.watch.work()) / CATCH_UP_PARTS,
        };
        let owed = share.min(thorough_work(call.ledger.model().values())).saturating_sub(self.searched);
        // Work is only roughly time, so the clock keeps early searches within their share.
        let left = limit.map_or(f64::INFINITY, |_| f64::from(EARLY_PARTS).recip() - self.early_share);
        if owed.min(most) >= least && left > 0.0 {
            let before = call.watch.share_used();
            self.improve(call, (owed.min(most), least), before + left, random)?;
            self.early_share += limit.map_or(0.0, |_| call.watch.share_used() - before);
        }
        Ok(())
    }

    /// Searches for `work`, in stints of at least `least`, until `last_share` of the time limit is gone.
    fn improve(
        &mut self,
        call: &mut Call<'_>,
        (work, least): (u64, u64),
        last_share: f64,
        random: &mut Random,
    ) -> Result<()> {
        if work == 0 || is_done(call) {
            return Ok(());
        }
        let (start, stints) = (call.watch.work(), (work / least).clamp(1, STINTS));
        let copy = call.ledger.node().labels.len().saturating_pow(2).saturating_mul(size_of::<f64>());
        let has_room =
            copy <= call.options.memory_limit / MEMORY_PARTS && call.shared.claims.fields.cover(copy);
        let bytes = if has_room { copy } else { 0 };
        self.rounder.prepare(terrain(&call.ledger), work, bytes, &mut call.watch)?;
        for _ in 0..stints {
            if is_done(call) || call.watch.share_used() >= last_share {
                break;
            }
            self.rounder.improve(terrain(&call.ledger), work / stints, random, &mut call.watch);
            self.offer(call)?;
        }
        self.searched = self.searched.saturating_add(call.watch.work() - start);
        Ok(())
    }

    fn offer(&mut self, call: &mut Call<'_>) -> Result<()> {
        if let Some(best) = self.rounder.best() {
            write_assignment(call.ledger.node(), best, &mut self.candidate)?;
            call.ledger.offer(&self.candidate);
            call.report();
        }
        Ok(())
    }
}

fn terrain(ledger: &Ledger) -> Terrain<'_> {
    Terrain { model: ledger.model(), node: ledger.node(), couplings: None }
}

fn is_done(call: &Call<'_>) -> bool {
    call.watch.stopped() || call.ledger.is_optimal()
}

fn thorough_work(values: usize) -> u64 {
    (values as u64)
        .saturating_pow(3)
        .saturating_mul(THOROUGH_WORK)
        .clamp(THOROUGH_LIMITS.0, THOROUGH_LIMITS.1)
}
