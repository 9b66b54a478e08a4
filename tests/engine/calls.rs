//! Random call sequences. After every call, all that the bounder claims is checked.

use std::time::Duration;

use lowbound::{Bounder, Cost, Outcome, Snapshot};
use rand::RngExt;

use crate::claims::{Truth, Witness};
use crate::constraints::Constraint;
use crate::draw::{Costs, Kind, Shape};
use crate::number::{Exact, Number};
use crate::oracle::Optima;
use crate::specimen::{Specimen, Term};
use crate::{RELAXATIONS, Random, configure, pick, relaxation, seeds};

const CALLS: usize = 40;
/// Weak options can leave a search with nothing to prune by.
const MOST_NODES: u64 = 300;
/// Enough for a search to use depth-first branch and bound.
const DEPTH_FIRST_NODES: u64 = 1100;
/// An edit may join any two variables, as long as the oracle then needs no more states.
const MOST_STATES: usize = 600;

pub struct Session {
    pub specimen: Specimen,
    pub random: Random,
    pub bounder: Bounder,
    pub domains: Vec<bool>,
    /// The domains and the number of added rows at each push.
    pub stack: Vec<(Vec<bool>, usize)>,
    /// Each with whether it is on. Those that are follow the specimen's own constraints.
    pub added: Vec<(Constraint, bool)>,
    own_constraints: usize,
    pub optima: Optima,
    pub cutoff: Cost,
    snapshot: Snapshot,
    /// Its usual memory limit.
    memory: usize,
    /// The searches that went below their first nodes, and ended.
    branched: usize,
}

impl Session {
    pub fn new(seed: u64, shape: Shape) -> Self {
        let (specimen, random) = Specimen::draw(seed, shape);
        println!("seed {seed}: {:?}, {:?}", specimen.format, specimen.costs);
        let (mut bounder, domains) = (Bounder::new(&specimen.model()).unwrap(), specimen.root());
        // Presolve and elimination close most of these models, unless they lack the memory.
        let memory = if seed % 3 == 2 { 100 } else { 1 << 30 };
        configure(&mut bounder, |options| {
            (options.nodes, options.roundings, options.memory_limit) = (Some(MOST_NODES), Some(2), memory);
        });
        let cutoff = specimen.worst();
        let (optima, stack, snapshot) = (specimen.optima(&domains), Vec::new(), Snapshot::new());
        let (added, own_constraints, branched) = (Vec::new(), specimen.constraints.len(), 0);
        Self {
            specimen,
            random,
            bounder,
            domains,
            stack,
            added,
            own_constraints,
            optima,
            cutoff,
            snapshot,
            memory,
            branched,
        }
    }

    /// Takes a `step`, which says whether the bound may fall, and checks what the bounder then claims.
    pub fn check(&mut self, step: impl FnOnce(&mut Self) -> bool) {
        let before = self.bounder.bound();
        let may_fall = step(self);
        assert!(may_fall || !self.specimen.is_better(self.bounder.bound(), before), "the bound fell");
        let Self { specimen, domains, optima, cutoff, .. } = &*self;
        Truth { specimen, domains, optima, cutoff: *cutoff }.check(&self.bounder);
    }

    /// Brings the oracle up to date with the domains and the added rows.
    pub fn refresh(&mut self) {
        self.specimen.constraints.truncate(self.own_constraints);
        self.specimen.constraints.extend(self.added.iter().filter(|row| row.1).map(|row| row.0.clone()));
        self.optima = self.specimen.optima(&self.domains);
    }

    /// True if the bound may fall.
    pub fn call(&mut self) -> bool {
        let mut may_fall = false;
        match self.random.random_range(0..26) {
            0..6 if !self.domains.is_empty() => may_fall = self.move_node(),
            6 | 7 => may_fall = self.edit(),
            8 => self.bounder.save(&mut self.snapshot).unwrap(),
            9 => self
                .bounder
                .restore(&Snapshot::from_bytes(&self.snapshot.to_bytes().unwrap()).unwrap())
                .unwrap(),
            10 | 11 => self.change_options(),
            12 => {
                self.cutoff = self.level();
                self.bounder.set_cutoff(self.cutoff).unwrap();
            }
            13 | 14 => self.offer(),
            _ => self.work(),
        }
        may_fall
    }

    /// Offers a good assignment of the root, perhaps with one value changed.
    fn offer(&mut self) {
        let (specimen, random) = (&self.specimen, &mut self.random);
        let mut finder = Bounder::new(self.bounder.model()).unwrap();
        configure(&mut finder, |options| options.roundings = Some(1));
        finder.round().unwrap();
        let mut assignment = finder.best().map_or(vec![0; specimen.sizes.len()], |best| best.1.to_vec());
        let changed = random.random_range(0..=2 * assignment.len());
        if let Some(value) = assignment.get_mut(changed) {
            *value = random.random_range(0..specimen.sizes[changed]);
        }
        let cost = self.bounder.model().evaluate(&assignment).unwrap();
        let is_in_node =
            assignment.iter().enumerate().all(|(at, value)| self.domains[specimen.values(at).start + value]);
        let is_better = specimen.is_better(cost, self.bounder.best().map_or(specimen.worst(), |best| best.0));
        assert_eq!(self.bounder.offer(&assignment), Ok(is_in_node && is_better), "{assignment:?} at {cost}");
        assert!(!(is_in_node && is_better) || self.bounder.best() == Some((cost, &assignment)));
    }

    /// True if values may have come back.
    pub fn move_node(&mut self) -> bool {
        let (random, bounder) = (&mut self.random, &mut self.bounder);
        let variable = random.random_range(0..self.specimen.sizes.len());
        let (values, choice) = (self.specimen.values(variable), random.random_range(0..8));
        let label = random.random_range(0..values.len());
        match choice {
            0 | 1 => {
                bounder.fix(variable, label).unwrap();
                self.domains[values].iter_mut().enumerate().for_each(|(other, kept)| *kept &= other == label);
            }
            2 => {
                bounder.remove(variable, label).unwrap();
                self.domains[values][label] = false;
            }
            3 => {
                bounder.push().unwrap();
                self.stack.push((self.domains.clone(), self.added.len()));
            }
            4 => {
                assert_eq!(bounder.pop().is_ok(), !self.stack.is_empty());
                if let Some((domains, rows)) = self.stack.pop() {
                    self.domains = domains;
                    self.added.truncate(rows);
                }
            }
            _ => {
                let removed = pick(&[0.0, 0.0, 0.03, 0.1], random);
                self.domains.fill_with(|| !random.random_bool(removed));
                bounder.set_domains(&self.domains).unwrap();
            }
        }
        self.refresh();
        choice >= 4
    }

    /// True if a cost changed.
    fn edit(&mut self) -> bool {
        let (mut edited, random) = (self.specimen.clone(), &mut self.random);
        let mut scope: Vec<usize> = (0..pick(&[0, 1, 1, 2], random).min(edited.sizes.len()))
            .map(|_| random.random_range(0..edited.sizes.len()))
            .collect();
        scope.dedup();
        // A call takes no decimals. Lower costs make room under a top, and halves can still tie with it.
        let mut costs = edited.costs;
        if edited.format.is_some() {
            let kind = pick(&[Kind::Decimal(0), Kind::Ties, Kind::Real(4.0)], random);
            costs = Costs {
                kind,
                penalised: 0.1,
                penalty: pick(&[Number::Forbidden, Number::Real(0.5)], random),
            };
        }
        let mut numbers = costs.numbers(&edited.sizes_of(&scope), random.random_bool(0.3), random);
        if edited.format.is_some() && random.random_bool(0.3) {
            numbers[0] = Number::whole(-10_000);
        }
        edited.is_on_grid &=
            edited.format.is_none() || !numbers.iter().any(|number| matches!(number, Number::Real(_)));
        let term = Term::new(&scope, numbers);
        let given = edited.given(&term);
        edited.terms.retain(|term| !term.is_on(&scope));
        edited.terms.push(term);
        match scope[..] {
            _ if edited.most_states() > MOST_STATES => return false,
            [] => self.bounder.set_constant(given[0]),
            [variable] => self.bounder.set_unary(variable, &given),
            [first, second, ..] => {
                self.bounder.set_pairwise(first, second, edited.table(first, second, &given))
            }
        }
        .unwrap();
        (self.optima, self.specimen) = (edited.optima(&self.domains), edited);
        true
    }

    /// A cutoff or a target that is close to some optimum, or the worst infinity.
    pub fn level(&mut self) -> Cost {
        let some_value = self.optima.by_value.get(self.random.random_range(0..=self.domains.len()));
        let near = pick(
            &[&self.optima.best, some_value.unwrap_or(&self.optima.best), &Exact::Forbidden],
            &mut self.random,
        );
        let step = self.random.random_range(0..2);
        match near.units(0).filter(|&whole| Number::whole(whole).exact() == *near && whole < i64::MAX - 1) {
            Some(whole) => self.specimen.signed(whole + step).into(),
            None if step == 0 => self.specimen.signed(near.nearest()).into(),
            None => self.specimen.signed(near.nearest().next_up()).into(),
        }
    }

    fn change_options(&mut self) {
        let target = self.random.random_bool(0.2).then(|| self.level());
        let random = &mut self.random;
        configure(&mut self.bounder, |options| {
            options.relaxation = relaxation(random.random_range(0..RELAXATIONS.len() + 2) as u64);
            options.rank = random.random_bool(0.3).then(|| random.random_range(1..20));
            options.sweeps = Some(pick(&[0, 1, 5, 40], random));
            options.tolerance = pick(&[1e-4, 1e-4, 0.0, 1.0], random);
            options.target = target;
            options.time_limit =
                random.random_bool(0.1).then(|| Duration::from_secs(pick(&[0, 1 << 20], random)));
            options.roundings = Some(random.random_range(0..3));
            options.nodes = Some(pick(&[0, 3, MOST_NODES, MOST_NODES, DEPTH_FIRST_NODES], random));
            options.gap =
                pick(&[None, None, Some(0.0), Some(1e-9), Some(0.01), Some(0.3), Some(1.0)], random);
            options.memory_limit =
                if random.random_bool(0.1) { random.random_range(0..20_000) } else { self.memory };
            options.threads = pick(&[1, 1, 1, 2], random);
            options.seed = random.random();
        });
    }

    fn work(&mut self) {
        let Self { specimen, domains, optima, cutoff, bounder, random, .. } = self;
        let truth = Truth { specimen, domains, optima, cutoff: *cutoff };
        let polls = if random.random_bool(0.1) { random.random_range(1..30) } else { u64::MAX };
        let mut witness = Witness::new(truth, bounder, polls);
        match random.random_range(0..10) {
            0 => {
                let outcome = bounder.sweep_with(random.random_range(0..4), &mut witness).unwrap();
                truth.check_outcome(bounder, outcome);
            }
            1..4 => {
                let outcome = bounder.run_with(&mut witness).unwrap();
                truth.check_outcome(bounder, outcome);
            }
            4 => assert_eq!(bounder.round_with(&mut witness).unwrap(), bounder.best().map(|best| best.0)),
            5 => {
                let mut bounds = vec![Cost::FORBIDDEN; truth.domains.len()];
                bounder.value_bounds_with(&mut bounds, &mut witness).unwrap();
                bounds
                    .into_iter()
                    .zip(&truth.optima.by_value)
                    .for_each(|(bound, exact)| truth.check_bound(bound, exact));
            }
            _ => {
                let (outcome, nodes) = truth.solve(bounder, polls);
                self.branched += usize::from(outcome != Outcome::Limit && nodes > 10);
            }
        }
    }
}

/// Returns how many searches branched.
fn make_calls(shape: Shape, sessions: u64) -> usize {
    let calls = |seed| {
        let mut session = Session::new(seed, shape);
        (0..CALLS).for_each(|_| session.check(Session::call));
        session.branched
    };
    seeds(sessions).map(calls).sum()
}

#[test]
fn no_claim_about_a_small_model_is_ever_wrong() {
    assert!(make_calls(Shape::Small, 600) > 0);
}

#[test]
fn no_claim_about_a_model_in_parts_is_ever_wrong() {
    let branched = make_calls(Shape::Parts, 450);
    assert!(branched > seeds(450).count() / 6, "only {branched} searches branched");
}

#[test]
fn no_claim_about_a_sparse_model_is_ever_wrong() {
    assert!(make_calls(Shape::Sparse, 200) > 0);
}

#[test]
fn no_claim_about_a_model_with_larger_functions_is_ever_wrong() {
    assert!(make_calls(Shape::Functions, 300) > 0);
}

#[test]
fn no_claim_about_a_model_with_rows_is_ever_wrong() {
    assert!(make_calls(Shape::Rows, 400) > 0);
}

#[test]
fn no_claim_about_a_model_with_one_hot_rows_is_ever_wrong() {
    assert!(make_calls(Shape::OneHot, 400) > 0);
}

#[test]
fn no_claim_about_a_permutation_is_ever_wrong() {
    assert!(make_calls(Shape::Permutation, 200) > 0);
}

#[test]
fn with_every_variable_fixed_the_bound_is_the_cost() {
    for seed in seeds(300) {
        let Session { specimen, mut bounder, mut random, .. } = Session::new(seed, Shape::Small);
        configure(&mut bounder, |options| {
            (options.relaxation, options.sweeps) = (relaxation(seed), Some(20))
        });
        bounder.run().unwrap();
        let assignment: Vec<usize> =
            specimen.sizes.iter().map(|&size| random.random_range(0..size)).collect();
        (0..).zip(&assignment).for_each(|(variable, &value)| bounder.fix(variable, value).unwrap());
        bounder.run().unwrap();
        assert_eq!(bounder.bound(), bounder.model().evaluate(&assignment).unwrap());
        assert!(specimen.bound(bounder.bound()) <= specimen.total(&assignment));
    }
}
