//! From any dual to a proved bound.

use super::charges::Charges;
use super::convex::ConvexProof;
use super::dual::{AssignmentDual, ConvexDual, Dual, EntrywiseDual, LinearDual, QuadraticDual};
use super::entrywise::EntrywiseProof;
use super::journal::{Draft, Journal, Step};
use super::leaders::Pricing;
use super::linear::{LinearProof, Rises};
use super::proved::Proved;
use super::quadratic::QuadraticProof;
use super::subject::Subject;
use crate::base::{Cost, Grow, Result, Watch};
use crate::kernel::Team;

/// The work of writing a dual down, for each entry of the node.
const TRANSCRIPT_WORK: usize = 4;

/// What to prove from a dual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Bound,
    /// Also a bound for each value, unless the node's own reaches the cutoff.
    Values,
}

/// Scratch space alone: no check depends on an earlier one.
#[derive(Debug, Default)]
pub(crate) struct Checker {
    charges: Charges,
    linear: LinearProof,
    convex: ConvexProof,
    quadratic: QuadraticProof,
    entrywise: EntrywiseProof,
    pricing: Pricing,
    levels: Vec<f64>,
    values: Vec<Cost>,
    slopes: Vec<f64>,
    /// The bounds on values that a journal has taken.
    written: Vec<Cost>,
}

impl Checker {
    /// What `dual` proves about the subject's node. `None` if that is nothing, or `watch` stops.
    pub fn check(
        &mut self,
        subject: &Subject,
        dual: Dual<'_>,
        wanted: Wanted,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Proved<'_>>> {
        self.values.clear();
        self.slopes.clear();
        let bound = match dual {
            Dual::Zero => Some(subject.node().trivial_bound(subject.model())),
            _ if !subject.has_choices() => None,
            Dual::Linear(dual) => self.check_linear(subject, &dual, wanted, watch)?,
            Dual::Convex(dual) => self.check_convex(subject, &dual, wanted, watch)?,
            Dual::Quadratic(dual) => self.check_quadratic(subject, &dual, wanted, team, watch)?,
            Dual::Entrywise(dual) => self.check_entrywise(subject, &dual, wanted, team, watch)?,
            Dual::Assignment(AssignmentDual { leaders, prices }) if leaders.is_ready(subject) => {
                let values = (wanted == Wanted::Values).then_some(&mut self.values);
                let slopes = subject.wants_slopes.then_some(&mut self.slopes);
                Some(leaders.bound(subject.node(), (prices, &mut self.pricing), (values, slopes), watch)?)
            }
            Dual::Assignment(_) => None,
        };
        Ok(bound.map(|bound| Proved {
            stamp: subject.node_stamp(),
            bound,
            values: &self.values,
            slopes: &self.slopes,
        }))
    }

    /// [`Checker::check`] for a written proof. Returns what the `journal` has taken, and then all that was proved. The values
    /// that are no longer `is_live` have been removed there.
    pub fn check_into(
        &mut self,
        (subject, is_live): (&Subject, impl Fn(usize) -> bool),
        (dual, wanted): (Dual<'_>, Wanted),
        journal: &mut Journal,
        (team, watch): (&Team, &mut Watch<'_>),
    ) -> Result<Option<[Proved<'_>; 2]>> {
        let wanted = if matches!(dual, Dual::Quadratic(_)) { Wanted::Bound } else { wanted };
        let Some(bound) = self.check(subject, dual, wanted, team, watch)?.map(|proved| proved.bound) else {
            return Ok(None);
        };
        let (model, node) = (subject.model(), subject.node());
        // These two take a negative level for 0, which no step does.
        let is_idle =
            matches!(dual, Dual::Entrywise(_) | Dual::Assignment(_)) && !Draft::gains(subject, bound);
        let dual = if is_idle { Dual::Zero } else { dual };
        let loss = match dual {
            Dual::Zero => 0.0,
            Dual::Linear(_) => journal.rounding(node.size() + node.labels.len() + node.rows.size()),
            _ => journal.rounding(node.labels.len().saturating_pow(3)),
        };
        let settled = |bound: Cost| model.settle(bound.plus((-loss).into()));
        // A checker knows no bound on a value that comes from a distance.
        let has_values = journal.removes_values
            && settled(bound) < journal.goal
            && !matches!(dual, Dual::Zero | Dual::Convex(_));
        let names = (0..node.len()).flat_map(|variable| node.model_values(model, variable));
        self.written.clear();
        self.written.make_room(self.values.len())?;
        self.written.extend(self.values.iter().zip(names).take_while(|_| has_values).map(|(&own, name)| {
            if settled(own) >= journal.goal && is_live(name) { journal.goal } else { Cost::LOWEST }
        }));
        let removes = self.written.contains(&journal.goal);
        if removes || journal.wants(settled(bound)) {
            self.transcribe(subject, dual, journal.draft(subject))?;
            if !journal.accept(settled(bound), removes) {
                return Ok(None);
            }
            watch.spend(TRANSCRIPT_WORK * node.size());
        }
        for (variable, values) in node.blocks().enumerate().take_while(|_| removes) {
            let gone = values
                .filter(|&value| self.written[value] == journal.goal)
                .map(|value| node.labels[value] as usize);
            if gone.clone().next().is_some() {
                journal
                    .steps
                    .step(Step::Remove)
                    .number(node.variables[variable] as usize)
                    .number(0)
                    .list(gone);
            }
        }
        journal.post_some();
        let all = Proved { stamp: subject.node_stamp(), bound, values: &self.values, slopes: &[] };
        Ok(Some([Proved { bound: bound.plus((-loss).into()), values: &self.written, ..all }, all]))
    }

    /// For a dual that has just been checked.
    fn transcribe(&mut self, subject: &Subject, dual: Dual<'_>, mut draft: Draft<'_>) -> Result<()> {
        match dual {
            Dual::Zero => Ok(()),
            Dual::Linear(dual) => draft.linear(&dual, &mut self.charges),
            Dual::Convex(dual) => draft.convex(&dual),
            Dual::Quadratic(dual) => draft.quadratic(dual.basis.view(subject), &dual, &self.quadratic.matrix),
            Dual::Entrywise(dual) => draft.entrywise(&dual, &self.entrywise.minima),
            Dual::Assignment(dual) => draft.assignment(dual),
        }
    }

    fn check_linear(
        &mut self,
        subject: &Subject,
        dual: &LinearDual<'_>,
        wanted: Wanted,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        let (at, proof) = ((subject.model(), subject.node()), &mut self.linear);
        let is_charged = Charges::are_needed(at.1, dual);
        if is_charged && !self.charges.load(at, dual, watch)? {
            return Ok(None);
        }
        let charges = is_charged.then_some(&self.charges);
        let Some(bound) = proof.bound(at, (dual, charges), watch)? else { return Ok(None) };
        // Rows that cannot hold show only in a bound that no assignment reaches.
        if !dual.multipliers.is_empty() && bound >= at.0.ceiling() {
            return Ok(Some(Cost::FORBIDDEN));
        }
        let moved = (dual.messages, charges);
        if subject.wants_slopes && bound.is_finite() && proof.raise_values(at, moved, Rises::Shared, watch)? {
            self.slopes.assign(&proof.rises)?;
        }
        if needs_values(subject, bound, wanted) && proof.raise_values(at, moved, Rises::Alone, watch)? {
            self.values.map_in_steps(&proof.rises, |rise| bound.plus(rise.into()), watch)?;
        }
        Ok(Some(bound))
    }

    fn check_convex(
        &mut self,
        subject: &Subject,
        dual: &ConvexDual<'_>,
        wanted: Wanted,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        let (node, proof) = (subject.node(), &mut self.convex);
        let Some(bound) = proof.bound((subject.model(), node), dual, watch)? else { return Ok(None) };
        if subject.wants_slopes {
            self.slopes.assign(&proof.rises)?;
        }
        if needs_values(subject, bound, wanted) && proof.raise_values(node, dual, watch) {
            self.values.map_in_steps(&proof.rises, |rise| bound.plus(rise.into()), watch)?;
        }
        Ok(Some(bound))
    }

    fn check_quadratic(
        &mut self,
        subject: &Subject,
        dual: &QuadraticDual<'_>,
        wanted: Wanted,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        let (view, proof) = (dual.basis.view(subject), &mut self.quadratic);
        if !(dual.basis.is_ready(subject) && dual.fits(view.node)) {
            return Ok(None);
        }
        let Some(level) = proof.level(view, dual, team, watch)? else { return Ok(None) };
        let bound = view.scaling.total(level);
        if needs_values(subject, bound, wanted)
            && proof.value_levels(view.node, dual.basis.layout(), &mut self.levels, watch)?
        {
            self.values.map_in_steps(&self.levels, |level| view.scaling.total(level), watch)?;
        }
        Ok(Some(bound))
    }

    fn check_entrywise(
        &mut self,
        subject: &Subject,
        dual: &EntrywiseDual<'_>,
        wanted: Wanted,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        let (lifting, node) = (dual.lifting, subject.node());
        if !(lifting.is_ready(subject) && dual.fits()) {
            return Ok(None);
        }
        let Some(level) = self.entrywise.level(node, dual, team, watch)? else { return Ok(None) };
        #[cfg(test)]
        super::tests::audit_entrywise(node, dual, level);
        let bound = lifting.total(level);
        // A negative level counts as 0, from which its slopes would start too high.
        if subject.wants_slopes && level > 0.0 {
            self.entrywise.slopes(node, lifting.unit(), &mut self.slopes)?;
        }
        if needs_values(subject, bound, wanted) {
            self.entrywise.value_levels(node, &mut self.levels)?;
            self.values.map_in_steps(&self.levels, |level| lifting.total(level), watch)?;
            watch.spend(2 * lifting.order().pow(2));
        }
        Ok(Some(bound))
    }
}

fn needs_values(subject: &Subject, bound: Cost, wanted: Wanted) -> bool {
    wanted == Wanted::Values && bound.is_finite() && subject.model().settle(bound) < subject.cutoff
}
