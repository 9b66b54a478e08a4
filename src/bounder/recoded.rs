//! Keeping a recoded model out of the host's sight. The ledger and the engines work on it, and the host's calls
//! name the given variables.

use super::Bounder;
use crate::base::Result;
use crate::presolve::Coding;
use crate::schedule::Schedule;

impl Bounder {
    /// Gives the ledger any changes of cost that it lacks. Every call that proves or evaluates starts with this.
    pub(crate) fn catch_up(&mut self) -> Result<()> {
        if let Some(recoding) = self.recoding.as_mut().filter(|recoding| recoding.is_behind) {
            self.ledger.edit(|model| recoding.build().map(|built| *model = built))?;
            recoding.is_behind = false;
            // The engines count on tables to keep their numbers.
            self.schedule = Schedule::new(self.options.seed);
        }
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
        self.recoding.as_ref().map(|recoding| &recoding.coding).filter(|coding| coding.merges_any())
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
