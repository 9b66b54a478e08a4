//! Lists of assignments and min-marginals, against the oracle.

use std::collections::HashSet;
use std::ops::ControlFlow;

use lowbound::{Bounder, Cost, Model, Outcome, Selection};
use rand::RngExt;

use crate::claims::{Truth, Witness};
use crate::draw::{Kind, Shape};
use crate::number::{Exact, Number};
use crate::specimen::Specimen;
use crate::{Random, configure, pick, relaxation, seeds};

/// Off a grid, the shares within which totals tie in a list, and within which a min-marginal is exact.
const TIE: f64 = 2e-12;
const MARGINAL: f64 = 2e-9;
/// A decimal that is on no grid can be held this much too low.
const HAIR: f64 = 1e-25;

struct Listed {
    total: Exact,
    assignment: Vec<usize>,
    is_proved: bool,
}

fn distance(one: &[usize], other: &[usize]) -> usize {
    one.iter().zip(other).filter(|pair| pair.0 != pair.1).count()
}

impl Truth<'_> {
    /// The most that counts as equal to `total`.
    fn loosened(self, total: &Exact, share: f64) -> Exact {
        let slack = if self.specimen.is_on_grid { 0.0 } else { (share * total.nearest()).abs() + HAIR };
        total.clone() + &slack.into()
    }

    /// Lists under a random selection, and returns how many were proved. Only a small specimen gets brute force.
    pub fn list(self, bounder: &mut Bounder, polls: u64, is_small: bool, random: &mut Random) -> usize {
        let (mut selection, mut list) = (Selection::default(), Vec::<Listed>::new());
        selection.best = pick(&[1, 2, 5, 30, if is_small { u64::MAX } else { 200 }], random);
        selection.within = pick(&[f64::INFINITY, f64::INFINITY, 0.0, 0.5, 3.0, 100.0], random);
        selection.distance = if selection.best < 100 { pick(&[1, 1, 1, 2, 3], random) } else { 1 };
        let patience = if random.random_bool(0.1) { random.random_range(1..5) } else { usize::MAX };
        let (mut witness, before) = (Witness::new(self, bounder, polls), bounder.statistics());
        let (nodes, fallbacks) = (before.nodes, before.fallbacks);
        let listener = |solution: lowbound::Solution<'_>| {
            self.check_assignment(solution.cost, solution.assignment);
            let (total, assignment) =
                (self.specimen.total(solution.assignment), solution.assignment.to_vec());
            list.push(Listed { total, assignment, is_proved: solution.is_proved });
            if list.len() < patience { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let outcome = bounder.enumerate_with(selection, listener, &mut witness).unwrap();

        let (options, after) = (bounder.options(), bounder.statistics());
        let is_limited = witness.polls_left == 0
            || list.len() == patience
            || after.fallbacks > fallbacks
            || options.time_limit.is_some_and(|limit| limit.is_zero())
            || options.nodes.is_some_and(|most| after.nodes - nodes >= most);
        let proved = list.iter().take_while(|listed| listed.is_proved).count();
        assert!(list.len() as u64 <= selection.best && list[proved..].iter().all(|listed| !listed.is_proved));
        assert_eq!(
            HashSet::<&[usize]>::from_iter(list.iter().map(|own| &own.assignment[..])).len(),
            list.len()
        );
        match outcome {
            Outcome::Limit => assert!(is_limited, "the list gave up"),
            // With real costs, the optimum can tie with the cutoff.
            Outcome::Optimal => assert!(proved == list.len() && (proved > 0 || !self.specimen.is_on_grid)),
            _ => {
                assert!(list.is_empty() && matches!(outcome, Outcome::Pruned | Outcome::Infeasible));
                self.check_outcome(bounder, outcome);
            }
        }
        let is_ended = outcome == Outcome::Optimal && (proved as u64) < selection.best;
        self.check_order(&list[..proved], selection, is_ended, is_small);
        proved
    }

    /// Each is the best that is left. If the list `is_ended`, nothing is left.
    fn check_order(self, list: &[Listed], selection: Selection, is_ended: bool, is_small: bool) {
        let (specimen, most) = (self.specimen, self.optima.best.clone() + &selection.within.into());
        let is_due =
            |total: &Exact| !self.is_cut_off(&self.loosened(total, TIE)) && self.loosened(total, TIE) <= most;
        let mut left = Vec::new();
        if is_small {
            left.extend(specimen.assignments(self.domains).map(|own| (specimen.total(&own), own)));
            left.sort_by(|one, other| other.0.cmp(&one.0));
        }
        // The least total of each value that no listed assignment has taken yet.
        let mut by_value = if selection.distance == 1 { self.optima.by_value.clone() } else { Vec::new() };
        for (place, Listed { total, assignment, .. }) in list.iter().enumerate() {
            let least =
                by_value.iter().chain(left.last().map(|own| &own.0)).min().unwrap_or(&Exact::Forbidden);
            assert!(*total <= self.loosened(least, TIE), "wrong bound: {total:?} is listed before {least:?}");
            assert!(*total <= self.loosened(&most, TIE) && *total != Exact::Forbidden);
            assert!(!specimen.is_on_grid || !self.is_cut_off(total));
            assert!(
                list[..place].iter().all(|own| distance(&own.assignment, assignment) >= selection.distance)
            );
            left.retain(|own| distance(&own.1, assignment) >= selection.distance);
            for (variable, label) in assignment.iter().enumerate().filter(|_| selection.distance == 1) {
                by_value[specimen.values(variable).start + label] = Exact::Forbidden;
            }
        }
        let mut missed = by_value.iter().chain(left.iter().map(|own| &own.0));
        assert!(!is_ended || !missed.any(is_due), "wrong bound: the list is not whole");
    }

    pub fn min_marginals(self, bounder: &mut Bounder, polls: u64) -> Outcome {
        let mut totals = vec![Cost::FORBIDDEN; self.domains.len()];
        let outcome =
            bounder.min_marginals_with(&mut totals, &mut Witness::new(self, bounder, polls)).unwrap();
        for (&total, exact) in totals.iter().zip(&self.optima.by_value) {
            self.check_bound(total, exact);
            let is_due = outcome != Outcome::Limit && !self.is_cut_off(&self.loosened(exact, MARGINAL));
            let shown = self.loosened(&self.specimen.signed(total.to_f64()).into(), MARGINAL);
            let is_exact = self.specimen.signed(total.to_f64()) == exact.nearest() || shown >= *exact;
            assert!(!is_due || is_exact, "open gap: the min-marginal {total} for {exact:?}");
        }
        outcome
    }

    /// Some of the node's best, found by another bounder.
    pub fn some_assignments(self, model: &Model) -> Vec<Vec<usize>> {
        let (mut finder, mut selection, mut found) =
            (Bounder::new(model).unwrap(), Selection::default(), Vec::new());
        selection.best = 30;
        finder.set_domains(self.domains).unwrap();
        configure(&mut finder, |options| options.nodes = Some(2000));
        let keep = |solution: lowbound::Solution<'_>| {
            found.push(solution.assignment.to_vec());
            ControlFlow::Continue(())
        };
        finder.enumerate(selection, keep).unwrap();
        found
    }
}

#[test]
fn with_no_limit_every_list_and_min_marginal_is_whole() {
    use Shape::*;
    let shapes = [Small, Small, Functions, Rows, OneHot, Permutation, Parts, Sparse];
    for seed in seeds(400) {
        let shape = shapes[seed as usize % shapes.len()];
        let (specimen, mut random) = Specimen::draw(seed, shape);
        println!("seed {seed}: {:?}, {:?}", specimen.format, specimen.costs);
        let (mut bounder, domains) = (Bounder::new(&specimen.model()).unwrap(), &specimen.root());
        let is_small = !matches!(shape, Parts | Sparse);
        // No bound tells totals apart that differ past the digits of a double, so a list would visit them all.
        let is_vast = matches!(specimen.costs.penalty, Number::Real(1e19..));
        if !is_small && (is_vast || matches!(specimen.costs.kind, Kind::Wild | Kind::Cancelling)) {
            continue;
        }
        configure(&mut bounder, |options| options.relaxation = relaxation(if is_small { seed } else { 0 }));
        let truth = Truth {
            specimen: &specimen,
            domains,
            optima: &specimen.optima(domains),
            cutoff: specimen.worst(),
        };
        truth.list(&mut bounder, u64::MAX, is_small, &mut random);
        assert_ne!(truth.min_marginals(&mut bounder, u64::MAX), Outcome::Limit);
    }
}
