//! Random call sequences. After every call, all that the bounder claims is checked by brute force.

use std::ops::ControlFlow;
use std::time::Duration;

use lowbound::{Bounder, Cost, Outcome, Progress, Snapshot};
use rand::RngExt;

use crate::specimen::{RELAXATIONS, Random, Specimen, configure, seeds};

struct Session {
    specimen: Specimen,
    random: Random,
    bounder: Bounder,
    domains: Vec<bool>,
    stack: Vec<Vec<bool>>,
    cutoff: Cost,
    snapshot: Snapshot,
}

impl Session {
    fn new(seed: u64) -> Self {
        let (specimen, random) = Specimen::new(seed, 600);
        let model = specimen.model();
        let (bounder, domains) = (Bounder::new(&model).unwrap(), vec![true; model.values()]);
        Self {
            specimen,
            random,
            bounder,
            domains,
            stack: Vec::new(),
            cutoff: Cost::FORBIDDEN,
            snapshot: Snapshot::new(),
        }
    }

    fn pick(&mut self) -> Option<(usize, usize)> {
        let variable = self.random.random_range(0..self.specimen.sizes.len().max(1));
        self.specimen.sizes.get(variable).map(|&size| (variable, self.random.random_range(0..size)))
    }

    /// Makes one call. True if the bound may fall.
    fn call(&mut self) -> bool {
        let Some((variable, value)) = self.pick() else { return self.work() };
        let start = self.specimen.start(variable);
        match self.random.random_range(0..24) {
            0 => {
                self.bounder.fix(variable, value).unwrap();
                (0..self.specimen.sizes[variable])
                    .for_each(|other| self.domains[start + other] &= other == value);
            }
            1 | 2 => {
                self.bounder.remove(variable, value).unwrap();
                self.domains[start + value] = false;
            }
            3 | 4 => {
                self.domains.fill_with(|| self.random.random_bool(0.9));
                self.bounder.set_domains(&self.domains).unwrap();
                return true;
            }
            5 => {
                self.bounder.push().unwrap();
                self.stack.push(self.domains.clone());
            }
            6 => {
                assert_eq!(self.bounder.pop().is_ok(), !self.stack.is_empty());
                return self.stack.pop().map(|domains| self.domains = domains).is_some();
            }
            7 => return self.change_costs(variable),
            8 => self.bounder.save(&mut self.snapshot).unwrap(),
            9 => self
                .bounder
                .restore(&Snapshot::from_bytes(&self.snapshot.to_bytes().unwrap()).unwrap())
                .unwrap(),
            10 | 11 => self.change_options(),
            12 | 13 => {
                let (optimum, by_value) = self.specimen.brute_force(&self.domains);
                let near = [optimum, by_value[start + value], optimum.map(|cost| cost + 1), None];
                self.cutoff = self.specimen.cost(near[self.random.random_range(0..4)]);
                self.bounder.set_cutoff(self.cutoff).unwrap();
            }
            _ => return self.work(),
        }
        false
    }

    fn change_costs(&mut self, variable: usize) -> bool {
        let (specimen, random) = (&mut self.specimen, &mut self.random);
        let other = random.random_range(0..specimen.sizes.len());
        if other != variable && random.random() {
            let table = specimen.draw_table(variable, other, random.random(), random);
            self.bounder
                .set_pairwise(variable, other, table.mapv(|cost| specimen.cost(cost)).view())
                .unwrap();
            specimen.tables.retain(|table| {
                (table.0, table.1) != (variable, other) && (table.1, table.0) != (variable, other)
            });
            specimen.tables.push((variable, other, table));
        } else {
            specimen.unary[variable] = specimen.draw_unary(variable, random);
            specimen.constant = Some(specimen.finite(random));
            let costs: Vec<Cost> = specimen.unary[variable].iter().map(|&cost| specimen.cost(cost)).collect();
            self.bounder.set_unary(variable, &costs).unwrap();
            self.bounder.set_constant(specimen.cost(specimen.constant)).unwrap();
        }
        true
    }

    fn change_options(&mut self) {
        let random = &mut self.random;
        configure(&mut self.bounder, |options| {
            options.relaxation = RELAXATIONS[random.random_range(0..7) % 5];
            options.rank = random.random_bool(0.3).then(|| random.random_range(1..20));
            options.sweeps = Some([0, 1, 5, 300][random.random_range(0..4)]);
            options.time_limit = random.random_bool(0.05).then_some(Duration::ZERO);
            options.memory_limit =
                if random.random_bool(0.1) { random.random_range(0..20_000) } else { 1 << 30 };
            options.roundings = Some(random.random_range(1..3));
        });
    }

    fn work(&mut self) -> bool {
        let stops = self.random.random_bool(0.05);
        let mut monitor =
            |_: &Progress| if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let outcome = match self.random.random_range(0..10) {
            0 | 1 => self.bounder.sweep_with(self.random.random_range(0..4), &mut monitor),
            2 => self.bounder.solve_with(&mut monitor),
            3 => return self.bounder.round_with(&mut monitor).map(|_| false).unwrap(),
            4 | 5 => {
                let mut bounds = vec![Cost::FORBIDDEN; self.domains.len()];
                self.bounder.value_bounds(&mut bounds).unwrap();
                for (bound, exact) in bounds.into_iter().zip(self.specimen.brute_force(&self.domains).1) {
                    assert!(
                        self.specimen.is_at_most(bound, exact),
                        "a value's bound {bound} passes {exact:?}"
                    );
                }
                return false;
            }
            _ => self.bounder.run_with(&mut monitor),
        };
        let optimum = self.specimen.brute_force(&self.domains).0;
        match outcome.unwrap() {
            Outcome::Pruned => assert!(self.bounder.bound() >= self.cutoff),
            Outcome::Infeasible => assert_eq!(optimum, None),
            Outcome::Optimal => {
                assert!(self.specimen.is_close(self.bounder.best().unwrap().0, optimum, 2e-12))
            }
            _ => {}
        }
        false
    }

    fn check(&self) {
        let (specimen, bounder) = (&self.specimen, &self.bounder);
        let (optimum, by_value) = specimen.brute_force(&self.domains);
        assert!(
            specimen.is_at_most(bounder.bound(), optimum),
            "the bound {} passes {optimum:?}",
            bounder.bound()
        );
        if let Some((cost, assignment)) = bounder.best() {
            assert!(
                specimen.allows(&self.domains, assignment)
                    && specimen.is_close(cost, specimen.total(assignment), 1e-15)
            );
        }
        let (mut live, mut weights) = (self.domains.clone(), vec![0.0; self.domains.len()]);
        bounder.live_values(&mut live).unwrap();
        bounder.probabilities(&mut weights).unwrap();
        for value in 0..live.len() {
            assert!(if live[value] {
                self.domains[value]
            } else {
                specimen.is_at_most(self.cutoff, by_value[value])
            });
            assert_eq!(weights[value] > 0.0, live[value]);
        }
        let values = |variable| specimen.start(variable)..specimen.start(variable + 1);
        let choices = |variable| live[values(variable)].iter().filter(|&&live| live).count();
        for variable in (0..specimen.sizes.len()).filter(|&variable| choices(variable) > 0) {
            assert!((weights[values(variable)].iter().sum::<f64>() - 1.0).abs() < 1e-9);
        }
        match bounder.branch() {
            Some((variable, value)) => assert!(choices(variable) > 1 && live[values(variable)][value]),
            None => assert!((0..specimen.sizes.len()).all(|variable| choices(variable) < 2)),
        }
    }
}

#[test]
fn nothing_that_a_bounder_claims_is_ever_wrong() {
    for seed in seeds(600) {
        println!("seed {seed}");
        let mut session = Session::new(seed);
        for _ in 0..40 {
            let before = session.bounder.bound();
            let may_fall = session.call();
            assert!(may_fall || session.bounder.bound() >= before, "the bound fell");
            session.check();
        }
    }
}

#[test]
fn with_every_variable_fixed_the_bound_is_the_cost() {
    for seed in seeds(300) {
        let mut session = Session::new(seed);
        configure(&mut session.bounder, |options| {
            (options.relaxation, options.sweeps) = (RELAXATIONS[seed as usize % 5], Some(20))
        });
        session.bounder.run().unwrap();
        let assignment: Vec<usize> =
            session.specimen.sizes.iter().map(|&size| session.random.random_range(0..size)).collect();
        assignment
            .iter()
            .enumerate()
            .for_each(|(variable, &value)| session.bounder.fix(variable, value).unwrap());
        session.bounder.run().unwrap();
        assert_eq!(
            session.bounder.bound(),
            session.bounder.model().evaluate(&assignment).unwrap(),
            "seed {seed}"
        );
        assert!(
            session.specimen.is_close(session.bounder.bound(), session.specimen.total(&assignment), 1e-15),
            "seed {seed}"
        );
    }
}
