//! Keeping a recoded model out of the host's sight. The ledger and the engines work on it, and the host's calls
//! name the given variables.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::Bounder;
use super::recoder::{Recoder, finish};
use crate::base::{Cost, Error, Progress, Result, Watch, unless_halted};
use crate::model::Pairs;
use crate::node::Footprint;
use crate::presolve::{Coding, Recoded, Recoding};

impl Bounder {
    /// Recodes the model as far as a call would that is stopped at once, which on most models is all the way.
    pub(super) fn start_recoding(&mut self) -> Result<()> {
        let stop = &mut |_: &Progress| ControlFlow::Break(());
        let watch = &mut Watch::new(stop, None, Progress::new(Cost::LOWEST, 0.0, None));
        unless_halted(self.recode(watch)).map(drop)
    }

    /// Gives the ledger the recoded model, with any changes of cost. Every call that proves starts with this, and
    /// [halts](Error::HALT) if it is stopped or has no room.
    pub(crate) fn catch_up(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        if self.recode(watch)? && self.rebuild(watch)? {
            return Ok(());
        }
        self.shared.statistics.fallbacks += 1;
        if self.recoder.is_due && !Recoding::is_needed(self.ledger.model()) {
            self.recoder = Recoder::default();
            return Ok(());
        }
        Err(Error::HALT)
    }

    /// Whether the ledger lacks some changes of cost.
    pub(super) fn is_behind(&self) -> bool {
        self.recoding.as_ref().is_some_and(|recoding| recoding.is_behind)
    }

    /// Moves the ledger to the recoded model, if that is due. False if there is no room.
    fn recode(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        if !self.recoder.is_due {
            return Ok(true);
        }
        let new = || Recoding::find(self.ledger.model(), &self.shared.claims.account);
        let Some(found) = finish(&mut self.recoder.finding, new, watch)? else { return Ok(false) };
        if let Some((mut recoding, Recoded { model, claim })) = found {
            self.ledger = self.ledger.recoded(&mut recoding, &model)?;
            (self.recoding, self.recoder.claim) = (Some(recoding), Some(claim));
            self.work_bytes = None;
            self.decode_best();
        }
        self.recoder.is_due = false;
        Ok(true)
    }

    /// Builds the recoded model again, if it is behind. False if there is no room.
    pub(super) fn rebuild(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        if self.is_behind() && self.recoder.rebuilding.is_none() {
            self.drop_recoded_tables()?;
        }
        let Some(recoding) = self.recoding.as_mut().filter(|recoding| recoding.is_behind) else {
            return Ok(true);
        };
        let new = || recoding.rebuild(&self.shared.claims.account);
        let Some(Recoded { model: built, claim }) = finish(&mut self.recoder.rebuilding, new, watch)? else {
            return Ok(false);
        };
        self.ledger.edit(|model| {
            *model = built;
            Ok(())
        })?;
        (recoding.is_behind, self.recoder.claim, self.work_bytes) = (false, Some(claim), None);
        Ok(true)
    }

    /// Makes room for the next recoded model. Until that comes, only the shape of this one is read.
    fn drop_recoded_tables(&mut self) -> Result<()> {
        // The engines count on tables to keep their numbers.
        self.release();
        self.ledger
            .edit(|model| Pairs::index(model.variables(), &[]).map(|none| model.pairs = Arc::new(none)))?;
        let bytes = Footprint::of(self.ledger.model()).model_bytes();
        self.recoder.claim.iter_mut().for_each(|claim| claim.settle(bytes));
        Ok(())
    }

    /// Brings [`Bounder::best`] up to date. Whatever can change the ledger's assignment ends with this.
    pub(crate) fn decode_best(&mut self) {
        if let Some((recoding, labels)) = self.recoding.as_mut().zip(self.ledger.best()) {
            recoding.decode(labels);
        }
    }

    /// `None` if the ledger numbers its variables and values as the host does.
    pub(super) fn coding(&self) -> Option<&Coding> {
        self.recoding.as_ref().map(Recoding::coding).filter(|coding| coding.merges_any())
    }

    /// The weight of each label of a recoded variable.
    fn weights(&self, recoded: usize) -> impl Iterator<Item = f64> {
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
