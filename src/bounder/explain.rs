//! The reason for a prune: wider domains that are pruned too.
//!
//! The relaxation at hand tells which decisions look cheap to take back. The wider node is then proved like any other,
//! from the same multipliers, so a wrong guess only costs time.

use super::Bounder;
use super::aside::Aside;
use super::explainer::Explainer;
use crate::base::{Cost, Grow, Monitor, Result, Unwatched, check_length, ensure};
use crate::presolve::for_given_values;
use crate::subsolvers::Tools;

impl Bounder {
    /// After a prune, writes domains that include the node's and hold no assignment better than the cutoff, under the rows
    /// that are on. It frees whole variables, as many as it can prove in the time of one or two nodes. Values that were gone
    /// at the first push stay out.
    ///
    /// The bounder stays at its node. It fails unless the bound has reached the cutoff, or the node is infeasible.
    pub fn explain(&mut self, allowed: &mut [bool]) -> Result<()> {
        self.explain_with(allowed, &mut Unwatched)
    }

    /// [`Bounder::explain`] under a monitor. After a stop it frees less.
    pub fn explain_with(&mut self, allowed: &mut [bool], monitor: &mut dyn Monitor) -> Result<()> {
        check_length("the array of domains", allowed.len(), self.model().values())?;
        ensure!(
            self.is_pruned(),
            State,
            "there is no prune to explain: the bound has not reached the cutoff"
        );
        self.spell_out()?;
        let mut explainer = std::mem::take(&mut self.explainer);
        let result = self.widen(&mut explainer, allowed, &mut self.monitor_aside(monitor));
        self.explainer = explainer;
        result
    }

    fn is_pruned(&self) -> bool {
        self.ledger.bound() >= self.ledger.cutoff()
    }

    fn widen(
        &mut self,
        explainer: &mut Explainer,
        allowed: &mut [bool],
        monitor: &mut Aside<'_>,
    ) -> Result<()> {
        let first =
            self.frames.first().filter(|_| self.ledger.depth() > 0).map_or(&[][..], |frame| &frame.domains);
        explainer.widest.try_resize(allowed.len(), true)?;
        for (value, (own, widest)) in allowed.iter_mut().zip(&mut explainer.widest).enumerate() {
            *own = self.domains.get(value) != Some(&false);
            *widest = *own || first.get(value) != Some(&false);
        }
        let is_propagated = self.ledger.is_narrowed
            && !self.ledger.node().constant.is_finite()
            && self.ledger.excluded() == Cost::FORBIDDEN;
        let margin = self.shared.hints.estimate.map_or(0.0, |estimate| estimate.above(self.ledger.cutoff()));
        self.aside(|this| {
            // A run that prunes does not bring the warm start up to date.
            this.call(monitor, |tools, call| tools.save(call))?;
            this.order_decisions(explainer, allowed)?;
            let Explainer { freeing, widest, trial, decisions, .. } = explainer;
            let mut bisection = freeing.begin(margin, decisions.iter().map(|decision| decision.0));
            let mut left = &decisions[..];
            while let Some(count) = freeing.next(&bisection).filter(|_| !monitor.is_stopped) {
                trial.assign(allowed)?;
                for values in left[..count].iter().map(|decision| this.original.shape.values(decision.1)) {
                    trial[values.clone()].copy_from_slice(&widest[values]);
                }
                let start = this.shared.statistics.work;
                this.set_domains(trial)?;
                this.most_work = freeing.most_work();
                this.call(monitor, |tools, call| {
                    if is_propagated { call.open().map(drop) } else { Tools::run(tools, call).map(drop) }
                })?;
                let is_proved = this.is_pruned();
                if is_proved {
                    allowed.copy_from_slice(trial);
                }
                let work = this.shared.statistics.work - start;
                left = &left[freeing.learn(&mut bisection, count, is_proved, work)..];
            }
            Ok(())
        })
    }

    fn order_decisions(&self, explainer: &mut Explainer, allowed: &[bool]) -> Result<()> {
        let Explainer { losses, host_losses, widest, decisions, .. } = explainer;
        let losses = losses.estimate(&self.ledger, &self.shared.hints)?;
        host_losses.try_resize(allowed.len(), 0.0)?;
        for_given_values(self.recoding.as_ref(), |value| losses[value], (0.0, f64::max), host_losses);
        decisions.clear();
        for variable in 0..self.original.variables() {
            let values = self.original.shape.values(variable);
            let gone =
                values.filter(|&value| widest[value] && !allowed[value]).map(|value| host_losses[value]);
            gone.reduce(|sum, loss| sum + loss)
                .map_or(Ok(()), |loss| decisions.try_push((loss, variable)))?;
        }
        decisions.sort_unstable_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
        Ok(())
    }
}
