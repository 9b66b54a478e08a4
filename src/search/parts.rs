//! Searching the independent parts of a node one by one.
//!
//! The gap is a share of the whole cost, which is known only at the end. So each part gets a share of the gap as it
//! stands, and those that turn out to have had too much are searched again.

use std::ops::ControlFlow;

use super::shared::Tolerance;
use super::tree::{self, Host, News};
use crate::base::{Options, Result};
use crate::bounder::Bounder;
use crate::kernel::Team;
use crate::state::{Ledger, Parts, Piece, Sums};

/// A part is searched until it leaves open the first of these fractions of its share of the gap, and again if the
/// share shrinks so far that it leaves more than the second. That is below 1 to allow for rounding.
const LEFT_OPEN: f64 = 0.5;
const MOST_LEFT_OPEN: f64 = 0.9;

/// Breaks once the call must stop. If not, only a search of the whole node can decide it: there is no room for a part,
/// or edits have put the optimum exactly on a decimal top.
pub(super) fn solve(
    parts: &Parts,
    lead: &mut Bounder,
    team: &Team,
    whole: &mut dyn Host,
) -> Result<ControlFlow<()>> {
    let Some(mut sums) = parts.sums(whole.ledger())? else { return Ok(ControlFlow::Continue(())) };
    if whole.progressed(News::NONE)? {
        return Ok(ControlFlow::Break(()));
    }
    for pass in 0.. {
        let mut improved = false;
        for index in 0..parts.len() {
            let slack = slack(whole.ledger(), pass) / parts.len() as f64;
            if sums.left_open(index, whole.ledger()) <= (MOST_LEFT_OPEN * slack).into() {
                continue;
            }
            let mut claim = lead.account().needed();
            if !claim.cover(parts.piece_bytes(index)) {
                return Ok(ControlFlow::Continue(()));
            }
            let piece = sums.piece(index, pass > 0, whole.ledger())?;
            // The cutoffs hold the tolerance. A share of the part's own cost would mean nothing.
            let mut worker =
                lead.beside(piece.ledger.model(), Options { gap: Some(0.0), ..lead.options().clone() })?;
            if !worker.reserve() {
                return Ok(ControlFlow::Continue(()));
            }
            let mut host =
                PartHost { piece, sums: &mut sums, whole, improved: &mut improved, stopped: false };
            let complete = tree::solve(&mut worker, team, Tolerance::Absolute(LEFT_OPEN * slack), &mut host);
            lead.shared.statistics.add(&worker.statistics());
            if !complete? || host.stopped {
                return Ok(ControlFlow::Break(()));
            }
        }
        if pass > 0 && !improved {
            break;
        }
    }
    Ok(ControlFlow::Continue(()))
}

/// What all the parts together may leave open.
fn slack(whole: &Ledger, pass: usize) -> f64 {
    match (whole.cost().is_finite(), pass) {
        (true, _) => whole.gap().slack(whole.cost()),
        (false, 0) => whole.gap().slack(whole.bound()),
        // Each part is feasible, but their total reaches the top.
        (false, _) => 0.0,
    }
}

/// Turns the results of one part into results for the whole node.
struct PartHost<'a, 'p> {
    piece: Piece,
    sums: &'a mut Sums<'p>,
    whole: &'a mut dyn Host,
    improved: &'a mut bool,
    stopped: bool,
}

impl Host for PartHost<'_, '_> {
    fn ledger(&mut self) -> &mut Ledger {
        &mut self.piece.ledger
    }

    fn progressed(&mut self, news: News) -> Result<bool> {
        *self.improved |= self.sums.take(&mut self.piece, self.whole.ledger())?;
        self.stopped = self.whole.progressed(news)?;
        Ok(self.stopped)
    }

    fn nodes_left(&self) -> u64 {
        self.whole.nodes_left()
    }
}
