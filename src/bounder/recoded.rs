//! Keeping a recoded model out of the host's sight. The ledger and the engines work on it, and the host's calls
//! name the given variables.

use std::ops::ControlFlow;

use super::Bounder;
use super::recoder::{Recoder, finish};
use crate::base::{Cost, Error, Progress, Result, Watch, unless_halted};
use crate::presolve::{Coding, Recoded, Recoding};
use crate::relaxations::Hints;

impl Bounder {
    /// Recodes the model as far as a call would that is stopped at once, which on most models is all the way.
    pub(super) fn start_recoding(&mut self) -> Result<()> {
        let stop = &mut |_: &Progress| ControlFlow::Break(());
        let watch = &mut Watch::new(stop, None, Progress::new(Cost::LOWEST, 0.0, None));
        unless_halted(self.recode(watch)).map(drop)
    }

    /// Gives the ledger the recoded model, with any changes of cost. Every call that proves starts with this, and
    /// [halts](Error::HALT) if it is stopped or has no room. The ledger then has the given model.
    pub(super) fn catch_up(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        self.follow_edits(watch)?;
        if self.recode(watch)? {
            return Ok(());
        }
        self.shared.statistics.fallbacks += 1;
        if Recoding::is_needed(self.ledger.model()) {
            return Err(Error::HALT);
        }
        self.recoder = Recoder::default();
        Ok(())
    }

    /// Moves the ledger to the recoded model, if that is due. False if there is no room.
    fn recode(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        if !self.recoder.is_due {
            return Ok(true);
        }
        // Added rows can go again, so the coding must not rest on them.
        let new = || {
            Recoding::find(&self.ledger.model().under(&self.original.rows, 0), &self.shared.claims.account)
        };
        let Some(found) = finish(&mut self.recoder.task, new, watch)? else { return Ok(false) };
        if let Some((mut recoding, Recoded { mut model, claim })) = found {
            recoding.given = self.ledger.model().clone();
            recoding.copy_added_rows(&mut model)?;
            self.ledger = self.ledger.recoded(&mut recoding, &model)?;
            (self.recoding, self.recoder.claim) = (Some(recoding), Some(claim));
            self.work_bytes = None;
            self.decode_best();
        }
        self.recoder.is_due = false;
        Ok(true)
    }

    /// Gives the ledger any changes of cost that it lacks. If there is no time or no room to build the recoded model
    /// again, the ledger goes back to the given one, and the recoding is due anew.
    pub(super) fn follow_edits(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        if self.recoding.as_ref().is_some_and(|recoding| recoding.is_behind) {
            // The engines count on tables to keep their numbers, and the new model needs the room.
            self.release();
        }
        let Some(recoding) = self.recoding.as_mut().filter(|recoding| recoding.is_behind) else {
            return Ok(());
        };
        let new = || recoding.rebuild(&self.shared.claims.account);
        self.work_bytes = None;
        if let Some(Recoded { model: mut built, claim }) =
            unless_halted(finish(&mut None, new, watch))?.flatten()
        {
            recoding.copy_added_rows(&mut built)?;
            self.ledger.edit(|model| {
                *model = built;
                Ok(())
            })?;
            (recoding.is_behind, self.recoder.claim) = (false, Some(claim));
        } else {
            self.ledger = self.ledger.decoded(recoding)?;
            (self.recoder, self.recoding) = (Recoder::of(self.ledger.model()), None);
            let pushed = self.frames.iter_mut().map(|frame| &mut frame.hints);
            pushed.chain([&mut self.shared.hints]).for_each(|hints| *hints = Hints::default());
        }
        Ok(())
    }

    /// Brings [`Bounder::best`] up to date. Whatever can change the ledger's assignment ends with this.
    pub(super) fn decode_best(&mut self) {
        if let Some((recoding, labels)) = self.recoding.as_mut().zip(self.ledger.best()) {
            recoding.decode(labels);
        }
        if let Some((in_digits, labels)) = self.in_digits.as_mut().zip(self.ledger.best()) {
            in_digits
                .split
                .decode(self.recoding.as_ref().map_or(labels, Recoding::decoded), &mut in_digits.best);
        }
    }

    /// `None` if the ledger numbers its variables and values as the host does.
    pub(super) fn coding(&self) -> Option<&Coding> {
        self.recoding.as_ref().map(Recoding::coding).filter(|coding| coding.merges_any())
    }

    /// The weight of each label of a recoded variable.
    pub(super) fn weights(&self, recoded: usize) -> impl Iterator<Item = f64> {
        self.ledger.model().shape.values(recoded).map(|value| self.shared.hints.weight(&self.ledger, value))
    }

    /// The member that is most likely to be hot has the score of a merged variable, and the others less.
    pub(super) fn recoded_scores(&self, coding: &Coding, out: &mut [f64]) {
        for recoded in 0..coding.shape.variables() {
            let (score, members) = (self.shared.hints.score(&self.ledger, recoded), coding.members(recoded));
            let most = self.weights(recoded).take(members.len()).fold(0.0, f64::max);
            for (member, weight) in members.iter().zip(self.weights(recoded)) {
                out[member.variable] =
                    if members.len() > 1 && score > 0.0 { score * (weight / most) } else { score };
            }
        }
    }

    /// The given variable and value for a branch on a recoded one.
    pub(super) fn recoded_branch(&self, coding: &Coding, (recoded, label): (usize, usize)) -> (usize, usize) {
        let members = coding.members(recoded);
        if let [only] = members {
            return (only.variable, label);
        }
        let weights = self.weights(recoded).take(members.len()).enumerate();
        let (place, hot) = weights.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let (member, is_heavier) = (members[place], 2.0 * hot >= self.weights(recoded).sum());
        (member.variable, if is_heavier { member.hot } else { 1 - member.hot })
    }
}
