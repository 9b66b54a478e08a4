//! Going through the independent parts of a node one by one.
//!
//! The gap is a share of the whole cost, which is known only at the end. So each part gets a share of the gap as it
//! stands, and those that turn out to have had too much are searched again.

use super::tree::News;
use crate::base::{Cause, Claim, Result};
use crate::node::Footprint;
use crate::relaxations::Call;
use crate::state::{Ledger, Lent, Parts, Piece, Sums};

/// A part is searched until it leaves open the first of these fractions of its share of the gap, and again if the
/// share shrinks so far that it leaves more than the second. That is below 1 to allow for rounding.
const LEFT_OPEN: f64 = 0.5;
const MOST_LEFT_OPEN: f64 = 0.9;

/// The parts of the call's node and the claim on their memory, if there are several and they fit.
pub(super) fn find(call: &mut Call<'_>) -> Result<Option<(Parts, Claim)>> {
    call.enter(Cause::Propagation);
    let mut claim = call.shared.claims.account.needed();
    if !claim.cover(Footprint::of(call.ledger.model()).node_bytes()) {
        return Ok(None);
    }
    let parts = Parts::of(&call.ledger, &mut call.watch)?;
    Ok((parts.len() > 1).then_some((parts, claim)))
}

pub(super) struct Components<'p> {
    parts: &'p Parts,
    sums: Sums<'p>,
    /// The part that is being searched, what it may leave open, and the memory of its model.
    pub piece: Option<Piece>,
    pub slack: f64,
    claim: Claim,
    /// The parts that have had their turn, over all passes, and whether this pass has found a better assignment.
    turns: usize,
    has_improved: bool,
}

impl<'p> Components<'p> {
    pub fn new(parts: &'p Parts, call: &mut Call<'_>) -> Result<Option<Self>> {
        let claim = call.shared.claims.account.needed();
        let sums = parts.sums(&mut call.ledger)?;
        call.report();
        Ok(sums.map(|sums| Self {
            parts,
            sums,
            piece: None,
            slack: 0.0,
            claim,
            turns: 0,
            has_improved: false,
        }))
    }

    /// Makes sure of a piece to search. If there is none, only a search of the whole node can decide it: there is no room
    /// for a part, or edits have put the optimum exactly on a decimal top.
    pub fn advance(&mut self, call: &mut Call<'_>) -> Result<bool> {
        while self.piece.is_none() {
            let (pass, index) = (self.turns / self.parts.len(), self.turns % self.parts.len());
            if index == 0 && !std::mem::take(&mut self.has_improved) && pass > 1 {
                return Ok(false);
            }
            self.turns += 1;
            let slack = slack(&call.ledger, pass) / self.parts.len() as f64;
            if self.sums.left_open(index, &mut call.ledger)? > (MOST_LEFT_OPEN * slack).into() {
                if !self.claim.cover(self.parts.piece_bytes(index)) {
                    return Ok(false);
                }
                (self.piece, self.slack) =
                    (Some(self.sums.piece(index, pass > 0, &mut call.ledger)?), LEFT_OPEN * slack);
            }
        }
        Ok(true)
    }

    /// The piece's ledger, with its part of the whole node's best assignment.
    pub fn updated_piece(&mut self, call: &Call<'_>) -> Result<Option<&Ledger>> {
        let Some(piece) = &mut self.piece else { return Ok(None) };
        self.sums.update(piece, &call.ledger).map(|()| Some(&piece.ledger))
    }

    /// Passes the news of the piece's tree on to the whole node.
    pub fn take(&mut self, news: &News, call: &mut Call<'_>) -> Result<()> {
        if let Some(piece) = &mut self.piece {
            news.give(&mut Lent::new(&mut piece.ledger));
            self.has_improved |= self.sums.take(piece, &mut call.ledger)?;
        }
        Ok(())
    }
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
