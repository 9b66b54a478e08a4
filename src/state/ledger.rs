//! The one place that holds bounds and the best assignment, and that says what they decide.
//!
//! Every total here is one to minimise.

use std::ops::Deref;

use super::gap::Gap;
use super::outcome::{Ending, Outcome};
use super::page::{Page, Stack};
use super::slopes::Slopes;
use crate::base::{Cost, Grow, Options, Result, Watch, copied};
use crate::certify::{Proved, Seal, Subject};
use crate::model::Model;
use crate::presolve::Recoding;

#[derive(Debug)]
pub(crate) struct Ledger {
    /// The model, the cutoff, and the node that the engines see.
    subject: Subject,
    pub(super) page: Page,
    stack: Stack,
    /// From the options `target` and `gap`.
    target: Cost,
    gap: Option<f64>,
    /// The values of the node, which leave out those whose bound is `excluded` or more.
    live: Vec<bool>,
    excluded: Cost,
    /// Whether the node is that of `live` under the present costs.
    is_built: bool,
    /// The first changes with the costs and the domains. The second is that of the node, while it is built.
    pub(super) page_seal: Seal,
    pub(super) node_seal: Seal,
    leaf: Vec<usize>,
    /// The best since they were asked for.
    slopes: Slopes,
}

/// There is no `DerefMut`, which would hand out the seals.
impl Deref for Ledger {
    type Target = Subject;

    fn deref(&self) -> &Subject {
        &self.subject
    }
}

// The problem: costs, domains and goals.
impl Ledger {
    /// At the root of `model`, with nothing known. A bounder's other ledgers come from [`Ledger::beside`].
    pub fn new(model: &Model) -> Result<Self> {
        Self::of(Subject::new(model))
    }

    /// A new ledger at the root of `model`. It never takes this one's proofs, even once this one is gone.
    pub fn beside(&self, model: &Model) -> Result<Self> {
        Self::of(self.subject.relative(model))
    }

    fn of(mut subject: Subject) -> Result<Self> {
        Ok(Self {
            page: Page::root(subject.model())?,
            stack: Stack::default(),
            target: Cost::FORBIDDEN,
            gap: None,
            live: Vec::new(),
            excluded: Cost::FORBIDDEN,
            is_built: false,
            page_seal: subject.new_seal(),
            node_seal: subject.node_seal(),
            subject,
            leaf: Vec::new(),
            slopes: Slopes::default(),
        })
    }

    /// Another ledger with the same costs, domains, bounds and assignment, and no goals.
    pub fn fork(&self) -> Result<Self> {
        let mut fork = self.beside(self.model())?;
        fork.page.copy_from(&self.page)?;
        Ok(fork)
    }

    /// A new ledger on the same model, whose nodes settle only the variables that have one value left.
    pub(super) fn with_every_choice(&self) -> Result<Self> {
        let mut ledger = self.beside(self.model())?;
        ledger.subject.keep_choices();
        Ok(ledger)
    }

    /// The same ledger for the `recoded` form of its model.
    pub fn recoded(&self, recoding: &mut Recoding, recoded: &Model) -> Result<Self> {
        self.moved_to(recoded, |page| page.recoded(recoding, recoded))
    }

    /// The way back, to the given model with its present costs. Only the domains and the goals stay.
    pub fn decoded(&self, recoding: &Recoding) -> Result<Self> {
        self.moved_to(&recoding.given, |page| page.decoded(recoding))
    }

    /// A ledger at the root of `spelled`, for one at the root of the digits of `split`. The bound stays only if both
    /// models are exact, since they round in different ways.
    pub fn spelled_out(&self, split: &Model, spelled: &Model) -> Result<Self> {
        let bound = if split.is_exact() && spelled.is_exact() { self.page.bound } else { Cost::LOWEST };
        let mut ledger = self.moved_to(spelled, |_| Page::root(spelled))?;
        ledger.raise(bound, Cost::FORBIDDEN);
        Ok(ledger)
    }

    fn moved_to(&self, model: &Model, mut image: impl FnMut(&Page) -> Result<Page>) -> Result<Self> {
        let mut moved = Self {
            page: image(&self.page)?,
            stack: self.stack.map(image)?,
            target: self.target,
            gap: self.gap,
            ..self.beside(model)?
        };
        moved.set_cutoff(self.cutoff);
        Ok(moved)
    }

    /// The memory that a fork takes.
    pub fn bytes(&self) -> usize {
        self.page.bytes()
    }

    /// Changes the costs or the rows, and forgets every total. If `edit` fails, it must leave the model as it was.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Model) -> Result<()>) -> Result<()> {
        self.change_model(edit)?;
        self.page.forget_totals();
        self.stack.costs_changed();
        Ok(())
    }

    /// Has `add` append rows and change nothing else, so that the bounds stay. They must go again before the next pop.
    pub fn add_rows(&mut self, add: impl FnOnce(&mut Model) -> Result<()>) -> Result<()> {
        let first = self.model().rows.len();
        self.change_model(add)?;
        let (rows, page) = (&self.subject.model().rows, &mut self.page);
        if page.cost.is_finite() && !(first..rows.len()).all(|index| rows.get(index).holds(&page.best)) {
            page.cost = Cost::FORBIDDEN;
        }
        Ok(())
    }

    /// Has `take` remove those that were added since the last push. What was pushed stays true.
    pub fn take_rows_to_pop(&mut self, take: impl FnOnce(&mut Model) -> Result<()>) -> Result<()> {
        self.change_model(take).map(|()| self.page.forget_bounds())
    }

    fn change_model(&mut self, change: impl FnOnce(&mut Model) -> Result<()>) -> Result<()> {
        self.subject.edit(change)?;
        self.is_built = false;
        self.turn_page();
        Ok(())
    }

    /// Any less is as true.
    pub fn lower_bound_to(&mut self, bound: Cost) {
        self.page.bound = self.page.bound.min(bound);
    }

    /// The bounds stay, and the best assignment no longer closes the node.
    pub fn forget_best(&mut self) {
        self.page.cost = Cost::FORBIDDEN;
    }

    pub fn domains(&self) -> &[bool] {
        &self.page.domains
    }

    /// Returns whether anything changed.
    pub fn set_domains(&mut self, allowed: &[bool]) -> bool {
        if allowed == self.page.domains {
            return false;
        }
        if !self.page.includes(allowed) {
            self.page.forget_bounds();
        }
        self.page.domains.copy_from_slice(allowed);
        self.domains_changed(0..self.model().variables());
        true
    }

    /// Removes the values of `variable` whose label `keep` rejects.
    pub fn restrict(&mut self, variable: usize, keep: impl Fn(usize) -> bool) {
        let domain = &mut self.page.domains[self.subject.model().shape.values(variable)];
        domain.iter_mut().enumerate().for_each(|(label, allowed)| *allowed &= keep(label));
        self.domains_changed(variable..variable + 1);
    }

    pub fn depth(&self) -> usize {
        self.stack.depth()
    }

    pub fn push(&mut self) -> Result<()> {
        self.stack.push(&self.page)
    }

    pub fn pop(&mut self) -> Result<()> {
        self.stack.pop(&mut self.page).map(|()| self.turn_page())
    }

    pub fn cutoff(&self) -> Cost {
        self.cutoff
    }

    pub fn set_cutoff(&mut self, cutoff: Cost) {
        self.subject.cutoff = cutoff;
    }

    /// Takes the target and the gap.
    pub fn set_goals(&mut self, options: &Options) {
        self.target = options.target.map_or(Cost::FORBIDDEN, |target| self.model().sense().signed(target));
        self.gap = options.gap;
    }

    fn domains_changed(&mut self, mut variables: std::ops::Range<usize>) {
        let (page, shape) = (&mut self.page, &self.subject.model().shape);
        if page.cost.is_finite()
            && variables.any(|variable| !page.domains[shape.start(variable) + page.best[variable]])
        {
            page.cost = Cost::FORBIDDEN;
        }
        self.turn_page();
    }

    fn turn_page(&mut self) {
        (self.page_seal, self.subject.is_narrowed) = (self.subject.new_seal(), false);
    }
}

// The node that the engines bound.
impl Ledger {
    /// The least bound of the allowed values that the node leaves out.
    pub fn excluded(&self) -> Cost {
        self.excluded
    }

    /// Whether every value of the node is still allowed, and every other is still of no interest.
    pub fn node_serves(&self, horizon: Cost) -> bool {
        let serves = |(value, &live): (usize, &bool)| match live {
            true => self.page.domains[value],
            false => !self.page.is_live(value, horizon),
        };
        self.is_built && self.live.iter().enumerate().all(serves)
    }

    /// How many of the node's values have a bound that reaches `horizon`.
    pub fn removable(&self, horizon: Cost) -> usize {
        let values =
            (0..self.node().len()).flat_map(|variable| self.node().model_values(self.model(), variable));
        values.filter(|&value| self.page.floor(value) >= horizon).count()
    }

    /// Builds the node of the values whose bound is below `horizon`. If it has no choice left, that settles it.
    pub fn narrow(&mut self, horizon: Cost, watch: &mut Watch<'_>) -> Result<()> {
        let model = self.subject.model();
        self.live.try_resize(model.values(), true)?;
        self.page.floors.try_resize_in_steps(model.values(), Cost::LOWEST, watch)?;
        let (page, mut changed) = (&self.page, !self.is_built);
        self.excluded = Cost::FORBIDDEN;
        for values in (0..model.variables()).map(|variable| model.shape.values(variable)) {
            // A fixed variable keeps its value whatever its bound, so that a leaf is always evaluated.
            let fixed = page.domains[values.clone()].iter().filter(|&&allowed| allowed).count() == 1;
            for value in values {
                let live = page.is_live(value, horizon) || (fixed && page.domains[value]);
                changed |= std::mem::replace(&mut self.live[value], live) != live;
                if page.domains[value] && !live {
                    self.excluded = self.excluded.min(page.floor(value));
                }
            }
        }
        if changed {
            self.is_built = false;
            self.subject.build(&mut self.live, watch)?;
            self.node_seal = self.subject.node_seal();
            // An assignment with a value that propagation removed is infeasible, or also takes an excluded value.
            let removed = self.page.floors.iter_mut().zip(&self.live).filter(|pair| !pair.1);
            removed.for_each(|(floor, _)| *floor = floor.max(self.excluded));
        }
        (self.is_built, self.subject.is_narrowed) = (true, true);
        if !self.node().constant.is_finite() {
            self.raise(Cost::FORBIDDEN, self.excluded);
        } else if self.node().len() == 0 {
            self.settle_leaf()?;
        }
        Ok(())
    }

    /// Gives the memory of the node back.
    pub fn drop_node(&mut self) {
        self.is_built = false;
        self.subject.drop_node();
    }

    /// Takes the best assignment of a node in which no table, factor or row joins two free variables.
    fn settle_leaf(&mut self) -> Result<()> {
        let (model, leaf) = (self.subject.model(), &mut self.leaf);
        leaf.assign(&self.subject.node().choices)?;
        // The node chose its values by rounded sums, so they are chosen again exactly.
        let node = (&self.live[..], self.subject.node().owners());
        (0..model.variables()).for_each(|variable| model.choose_alone(variable, node, leaf));
        let sum = model.sum(leaf);
        let total = model.total_from(&sum, leaf);
        if total < self.page.cost {
            self.page.cost = total;
            self.page.best.copy_from_slice(leaf);
        }
        // Beside a decimal top, the assignment with the least sum can be infeasible while another is not.
        let is_alone = self.live.iter().filter(|&&live| live).count() == model.variables();
        self.raise(if is_alone { total } else { sum.cost() }, self.excluded);
        self.keep_slopes(sum.cost(), &[])
    }
}

// Taking proofs and assignments.
impl Ledger {
    /// Raises the bounds. It ignores a proof for another ledger, or for earlier costs, domains or nodes, and then
    /// returns false.
    pub fn record(&mut self, proved: Proved<'_>) -> bool {
        self.record_in_steps(proved, |_| Ok(())).unwrap_or(false)
    }

    /// [`Ledger::record`] that tells `step` how many values each variable had. An error leaves the later ones out.
    pub fn record_in_steps(
        &mut self,
        proved: Proved<'_>,
        mut step: impl FnMut(usize) -> Result<()>,
    ) -> Result<bool> {
        if proved.stamp() == self.page_seal.stamp() {
            self.raise(proved.bound(), Cost::FORBIDDEN);
            return Ok(true);
        }
        if !(self.is_narrowed && proved.stamp() == self.node_stamp()) {
            return Ok(false);
        }
        self.raise(proved.bound(), self.excluded);
        self.keep_slopes(proved.bound(), proved.slopes())?;
        let (model, node) = (self.subject.model(), self.subject.node());
        for variable in (0..node.len()).take_while(|_| !proved.values().is_empty()) {
            let mut least = self.excluded;
            let bounds = &proved.values()[node.values(variable)];
            for (value, &bound) in node.model_values(model, variable).zip(bounds) {
                let floor = &mut self.page.floors[value];
                if bound > *floor {
                    *floor = floor.max(model.settle(bound).min(self.excluded));
                }
                least = least.min(*floor);
            }
            // The variable takes one of its values, so the least of their bounds holds for the node.
            self.page.bound = self.page.bound.max(least);
            step(bounds.len())?;
        }
        Ok(true)
    }

    /// `bound` holds for some assignments, and `others` for the rest.
    fn raise(&mut self, bound: Cost, others: Cost) {
        if bound > self.page.bound {
            self.page.bound = self.page.bound.max(self.model().settle(bound).min(others));
        }
    }

    /// Evaluates an assignment, and keeps it if it is within the domains and better than the best. True if so.
    pub fn offer(&mut self, assignment: &[usize]) -> bool {
        let (page, shape) = (&mut self.page, &self.subject.model().shape);
        let allows = |(variable, &label): (usize, &usize)| {
            page.domains[shape.values(variable)].get(label) == Some(&true)
        };
        let is_known = page.cost.is_finite() && assignment == page.best;
        if is_known || assignment.len() != page.best.len() || !assignment.iter().enumerate().all(allows) {
            return false;
        }
        let cost = self.subject.model().total(assignment);
        let is_better = cost < page.cost;
        if is_better {
            page.cost = cost;
            page.best.copy_from_slice(assignment);
        }
        is_better
    }

    /// Offers the assignment that was the best before the costs changed, if no other has taken its place.
    pub fn offer_again(&mut self) -> Result<()> {
        if std::mem::take(&mut self.page.was_best) {
            self.offer(&copied(&self.page.best)?);
        }
        Ok(())
    }

    /// Whether its bounds hold for these domains of `model`.
    pub(super) fn speaks_for(&self, model: &Model, domains: &[bool]) -> bool {
        self.model().is_copy_of(model) && self.page.includes(domains)
    }
}

// A linear underestimate.
impl Ledger {
    /// Moves to the live values, with no cutoff and nothing known, and keeps the slopes of the proofs from there on.
    pub fn ask_for_slopes(&mut self) {
        for value in 0..self.page.domains.len() {
            self.page.domains[value] = self.is_live(value);
        }
        self.page.forget_totals();
        (self.subject.cutoff, self.subject.wants_slopes) = (Cost::FORBIDDEN, true);
        self.turn_page();
    }

    fn keep_slopes(&mut self, level: Cost, slopes: &[f64]) -> Result<()> {
        let at = (self.subject.model(), self.subject.node(), &self.live[..]);
        let has_all = self.subject.wants_slopes && self.excluded == Cost::FORBIDDEN;
        if has_all { self.slopes.take(at, level, slopes) } else { Ok(()) }
    }

    /// Ends that.
    pub fn take_slopes(&mut self) -> Slopes {
        self.subject.wants_slopes = false;
        std::mem::take(&mut self.slopes)
    }

    /// [`Slopes::underestimate`], once the ledger is back at the page and the cutoff from which they were asked for.
    pub fn underestimate(&self, slopes: &Slopes, terms: &mut [f64]) -> Cost {
        slopes.underestimate((self.model(), &self.page), self.cutoff, terms)
    }
}

// Reading the results.
impl Ledger {
    pub fn bound(&self) -> Cost {
        self.page.bound
    }

    /// The bound on the assignments that take `value`.
    pub fn value_bound(&self, value: usize) -> Cost {
        if self.page.domains[value] { self.page.floor(value).max(self.page.bound) } else { Cost::FORBIDDEN }
    }

    /// Whether a value is allowed, and not known to be infeasible or to reach the cutoff.
    #[inline]
    pub fn is_live(&self, value: usize) -> bool {
        self.page.is_live(value, self.cutoff)
    }

    /// The total of the best assignment. It is infinite if there is none.
    pub fn cost(&self) -> Cost {
        self.page.cost
    }

    pub fn best(&self) -> Option<&[usize]> {
        self.page.cost.is_finite().then_some(&self.page.best[..])
    }

    /// The bound and the best total, in the model's own sign.
    pub fn signed(&self) -> (Cost, Option<Cost>) {
        let sense = self.model().sense();
        (sense.signed(self.page.bound), self.best().map(|_| sense.signed(self.page.cost)))
    }

    pub fn gap(&self) -> Gap {
        Gap::new(self.gap, self.model())
    }

    /// The least bound that ends a call.
    pub fn goal(&self) -> Cost {
        self.cutoff.min(self.gap().enough(self.page.cost)).min(self.target).min(self.model().top)
    }

    pub fn is_optimal(&self) -> bool {
        self.gap().is_closed(self.page.bound, self.page.cost)
    }

    /// Whether the node is pruned, infeasible or optimal.
    pub fn is_closed(&self) -> bool {
        self.page.bound >= self.cutoff || self.is_optimal()
    }

    /// Whether it is closed, or its bound has reached the target.
    pub fn is_decided(&self) -> bool {
        self.page.bound >= self.target || self.is_closed()
    }

    /// The status of a search that went on past the optimum.
    pub fn outcome_of_all(&self, is_whole: bool) -> Outcome {
        if is_whole { self.outcome(Ending::Searched) } else { Outcome::Limit }
    }

    /// The status of a call. Only the bound can close a node, however the work ended.
    pub fn outcome(&self, ending: Ending) -> Outcome {
        let (bound, has_cutoff) = (self.page.bound, self.cutoff != Cost::FORBIDDEN);
        match ending {
            _ if has_cutoff && bound >= self.cutoff => Outcome::Pruned,
            _ if bound == Cost::FORBIDDEN => Outcome::Infeasible,
            _ if bound >= self.target => Outcome::Target,
            Ending::Finished | Ending::Limited if has_cutoff && self.is_optimal() => Outcome::Branch,
            _ if self.is_optimal() => Outcome::Optimal,
            Ending::Finished if has_cutoff => Outcome::Branch,
            Ending::Finished => Outcome::Converged,
            Ending::Limited | Ending::Searched => Outcome::Limit,
        }
    }
}
