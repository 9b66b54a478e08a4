//! Everything that a bounder claims about a node, against the oracle.

use std::ops::ControlFlow;

use lowbound::{Bounder, Cost, Monitor, Outcome, Progress};

use crate::draw::Kind;
use crate::number::Exact;
use crate::oracle::Optima;
use crate::specimen::Specimen;

/// The default of the option `gap` for costs that are on no grid.
const REAL_GAP: f64 = 1e-12;
/// Off a grid, a decimal is held up to 2^-100 of itself too low. This covers the sum of a specimen's.
const DECIMAL_HAIR: f64 = 1e-25;

/// What is true of a node.
#[derive(Clone, Copy)]
pub struct Truth<'a> {
    pub specimen: &'a Specimen,
    pub domains: &'a [bool],
    pub optima: &'a Optima,
    pub cutoff: Cost,
}

impl Truth<'_> {
    #[track_caller]
    pub fn check_bound(self, bound: Cost, optimum: &Exact) {
        assert!(self.specimen.bound(bound) <= *optimum, "wrong bound: {bound} passes {optimum:?}");
    }

    #[track_caller]
    pub fn check_assignment(self, cost: Cost, assignment: &[usize]) {
        let specimen = self.specimen;
        assert!(
            (0..).zip(assignment).all(|(variable, &label)| self.domains[specimen.values(variable)][label])
        );
        let (total, reported) = (specimen.total(assignment), specimen.signed(cost.to_f64()));
        let has_hair = !specimen.is_on_grid && matches!(specimen.costs.kind, Kind::Decimal(1..));
        let hair = if has_hair { DECIMAL_HAIR + f64::EPSILON * reported.abs() } else { 0.0 };
        assert!((reported - total.nearest()).abs() <= hair, "wrong cost: {reported:?} for {total:?}");
        if let Some(whole) = cost.to_integer().filter(|_| specimen.is_on_grid) {
            assert_eq!(specimen.bound(cost), total, "wrong cost: {whole}");
        }
    }

    pub fn is_cut_off(self, total: &Exact) -> bool {
        *total >= self.specimen.bound(self.cutoff)
    }

    /// The gap must be closed between the numbers that a host is given.
    fn check_optimal(self, bounder: &Bounder) {
        let (specimen, (cost, assignment)) = (self.specimen, bounder.best().unwrap());
        let gap = bounder.options().gap.unwrap_or(if specimen.is_on_grid { 0.0 } else { REAL_GAP });
        let (bound, slack) = (bounder.bound(), Exact::from(gap * cost.to_f64().abs()));
        let shown =
            cost.to_integer().map_or_else(|| specimen.signed(cost.to_f64()).into(), |_| specimen.bound(cost));
        assert!(
            bound == cost || specimen.bound(bound) + &slack >= shown,
            "open gap: optimal at {cost}, bound {bound}"
        );
        if specimen.is_on_grid {
            assert!(
                specimen.total(assignment) <= slack + &self.optima.best,
                "open gap: {cost} is not optimal"
            );
        }
    }

    pub fn check_outcome(self, bounder: &Bounder, outcome: Outcome) {
        let (specimen, bound) = (self.specimen, bounder.bound());
        let (has_cutoff, reaches) =
            (self.cutoff != specimen.worst(), |level| !specimen.is_better(bound, level));
        match outcome {
            Outcome::Pruned => {
                assert!(has_cutoff && reaches(self.cutoff) && self.is_cut_off(&self.optima.best))
            }
            Outcome::Infeasible => assert!(!has_cutoff && reaches(specimen.worst())),
            Outcome::Target => assert!(reaches(bounder.options().target.unwrap())),
            Outcome::Optimal => self.check_optimal(bounder),
            Outcome::Branch => assert!(has_cutoff),
            Outcome::Converged => assert!(!has_cutoff),
            _ => assert_eq!(outcome, Outcome::Limit),
        }
    }

    /// All that can be asked without changing the bounder.
    pub fn check(self, bounder: &Bounder) {
        self.check_bound(bounder.bound(), &self.optima.best);
        if let Some((cost, assignment)) = bounder.best() {
            self.check_assignment(cost, assignment);
            assert_eq!(bounder.model().evaluate(assignment).unwrap(), cost);
        }
        if bounder.is_optimal() {
            self.check_optimal(bounder);
        }
        self.check_advice(bounder);
    }

    fn check_advice(self, bounder: &Bounder) {
        let (mut live, mut weights) = (self.domains.to_vec(), vec![0.0; self.domains.len()]);
        bounder.live_values(&mut live).unwrap();
        bounder.probabilities(&mut weights).unwrap();
        for (value, &live) in live.iter().enumerate() {
            let is_right =
                if live { self.domains[value] } else { self.is_cut_off(&self.optima.by_value[value]) };
            assert!(is_right, "wrong bound: value {value} is not live");
            assert_eq!(weights[value] > 0.0, live);
        }
        let (variables, values) = (0..self.specimen.sizes.len(), |variable| self.specimen.values(variable));
        let choices = |variable| live[values(variable)].iter().filter(|&&live| live).count();
        for variable in variables.clone().filter(|&variable| choices(variable) > 0) {
            assert!((weights[values(variable)].iter().sum::<f64>() - 1.0).abs() < 1e-9);
        }
        let mut scores = vec![f64::NAN; variables.len()];
        bounder.scores(&mut scores).unwrap();
        assert!(variables.clone().all(|variable| (scores[variable] > 0.0) == (choices(variable) > 1)));
        let Some((variable, label)) = bounder.branch() else {
            return assert!(variables.map(choices).all(|count| count < 2));
        };
        assert!(choices(variable) > 1 && live[values(variable)][label]);
        assert!(scores.iter().all(|&score| score <= scores[variable]), "{variable} of {scores:?}");
        assert!(
            weights[values(variable)].iter().all(|&weight| weight <= weights[values(variable)][label] + 1e-9)
        );
        let (mut twins, optima) =
            (vec![false; values(variable).len()], &self.optima.by_value[values(variable)]);
        bounder.twins(variable, label, &mut twins).unwrap();
        assert!(twins.iter().zip(optima).all(|(&twin, optimum)| !twin || *optimum == optima[label]));
    }
}

/// Checks what a call reports while it runs, and can stop it.
pub struct Witness<'a> {
    pub truth: Truth<'a>,
    pub polls_left: u64,
    /// The best cost so far.
    pub cost: Option<Cost>,
    /// The last bound that was checked.
    bound: Option<Cost>,
}

impl<'a> Witness<'a> {
    pub fn new(truth: Truth<'a>, bounder: &Bounder, polls: u64) -> Self {
        Self { truth, polls_left: polls, cost: bounder.best().map(|best| best.0), bound: None }
    }
}

impl Monitor for Witness<'_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        if self.bound.replace(progress.bound) != Some(progress.bound) {
            self.truth.check_bound(progress.bound, &self.truth.optima.best);
        }
        self.polls_left = self.polls_left.saturating_sub(1);
        if self.polls_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        self.truth.check_assignment(cost, assignment);
        let last = self.cost.replace(cost);
        assert!(last.is_none_or(|last| self.truth.specimen.is_better(cost, last)));
    }
}

impl Truth<'_> {
    /// Solves, and checks that only a limit leaves the node undecided. Returns the outcome and the nodes.
    pub fn solve(self, bounder: &mut Bounder, polls: u64) -> (Outcome, u64) {
        let (mut witness, before) = (Witness::new(self, bounder, polls), bounder.statistics().nodes);
        let outcome = bounder.solve_with(&mut witness).unwrap();
        self.check_outcome(bounder, outcome);
        self.check(bounder);
        assert_eq!(witness.cost, bounder.best().map(|best| best.0), "wrong cost: the last one announced");
        let (options, nodes) = (bounder.options(), bounder.statistics().nodes - before);
        let is_limited = witness.polls_left == 0
            || options.time_limit.is_some_and(|limit| limit.is_zero())
            || options.nodes.is_some_and(|most| nodes >= most);
        assert!(outcome != Outcome::Limit || is_limited, "the search gave up");
        (outcome, nodes)
    }
}
