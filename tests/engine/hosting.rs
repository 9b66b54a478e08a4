//! Random call sequences of a host that adds rows, and asks for reasons, duals and lists.

use lowbound::{Cost, ErrorKind, Outcome};
use rand::RngExt;

use crate::calls::Session;
use crate::claims::{Truth, Witness};
use crate::constraints::Constraint;
use crate::draw::Shape;
use crate::number::Exact;
use crate::{Random, seeds};

const CALLS: usize = 40;
/// Real coefficients are whole ones times this, which keeps them exact and far above the tolerance.
const REAL_UNIT: f64 = 0.25;

/// How often the calls had something to say.
#[derive(Debug, Default)]
struct Tally {
    freed: usize,
    sloped: usize,
    listed: usize,
}

fn polls(random: &mut Random) -> u64 {
    if random.random_bool(0.1) { random.random_range(1..30) } else { u64::MAX }
}

impl Session {
    /// Only a small specimen can take rows, since the oracle then needs brute force. True if the bound may fall.
    fn host(&mut self, is_small: bool, tally: &mut Tally) -> bool {
        match self.random.random_range(0..24) {
            0..3 if is_small => self.add_row(),
            3 | 4 if !self.added.is_empty() => return self.switch_row(),
            5 | 6 if !self.domains.is_empty() => return self.move_node(),
            7..10 => tally.freed += usize::from(self.explain()),
            10 | 11 => tally.sloped += usize::from(self.underestimate(is_small)),
            12 => self.ask_for_multipliers(),
            13 | 14 => {
                let Self { specimen, domains, optima, cutoff, bounder, random, .. } = self;
                let (truth, polls) = (Truth { specimen, domains, optima, cutoff: *cutoff }, polls(random));
                tally.listed += usize::from(truth.list(bounder, polls, is_small, random) > 2);
            }
            15 => {
                let Self { specimen, domains, optima, cutoff, bounder, random, .. } = self;
                Truth { specimen, domains, optima, cutoff: *cutoff }.min_marginals(bounder, polls(random));
            }
            _ => return self.call(),
        }
        false
    }

    fn add_row(&mut self) {
        let (random, best) = (&mut self.random, self.bounder.best().map(|best| (best.0, best.1.to_vec())));
        if random.random_bool(0.4) {
            self.bounder.push().unwrap();
            self.stack.push((self.domains.clone(), self.added.len()));
        }
        let witness: Vec<usize> =
            self.specimen.sizes.iter().map(|&size| random.random_range(0..size)).collect();
        let (row, number) = (self.specimen.row(&witness, random), self.bounder.rows().unwrap());
        let Constraint::Row(terms, relation, bound) = &row else { unreachable!() };
        let is_small = terms.iter().map(|term| term.2).chain([*bound]).all(|own| own.unsigned_abs() < 1000);
        let added = if is_small && random.random_bool(0.3) {
            let real = |whole: i64| whole as f64 * REAL_UNIT;
            let terms = Vec::from_iter(terms.iter().map(|term| (term.0, term.1, real(term.2))));
            self.bounder.add_row_f64(&terms, *relation, real(*bound))
        } else {
            self.bounder.add_row(terms, *relation, *bound)
        };
        match added {
            Err(error) => {
                assert!(!is_small && error.kind() == ErrorKind::Limit, "{error}");
                return assert_eq!(self.bounder.rows(), Ok(number));
            }
            Ok(added) => assert_eq!(added, number),
        }
        if let Some((cost, assignment)) = best.filter(|best| row.holds(&best.1)) {
            assert_eq!(self.bounder.best(), Some((cost, &assignment[..])));
        }
        self.added.push((row, true));
        self.refresh();
    }

    fn switch_row(&mut self) -> bool {
        let (row, is_on) = (self.random.random_range(0..self.added.len()), self.random.random());
        let first = self.bounder.rows().unwrap() - self.added.len();
        self.bounder.switch_row(first + row, is_on).unwrap();
        let was_on = std::mem::replace(&mut self.added[row].1, is_on);
        self.refresh();
        was_on != is_on
    }

    /// Mostly makes a prune first. True if a decision was freed.
    fn explain(&mut self) -> bool {
        if !self.domains.is_empty() && self.random.random_bool(0.7) {
            self.cutoff = self.level();
            self.bounder.set_cutoff(self.cutoff).unwrap();
            for _ in 0..3 {
                let variable = self.random.random_range(0..self.specimen.sizes.len());
                let values = self.specimen.values(variable);
                let label = self.random.random_range(0..values.len());
                if self.domains[values.clone()].iter().filter(|&&allowed| allowed).count() > 1 {
                    self.bounder.remove(variable, label).unwrap();
                    self.domains[values][label] = false;
                }
            }
            self.refresh();
            self.bounder.run().unwrap();
        }
        let Self { specimen, domains, optima, cutoff, bounder, random, stack, .. } = self;
        let truth = Truth { specimen, domains, optima, cutoff: *cutoff };
        let (mut wider, is_pruned) = (domains.clone(), !specimen.is_better(bounder.bound(), *cutoff));
        let result = bounder.explain_with(&mut wider, &mut Witness::new(truth, bounder, polls(random)));
        assert_eq!(
            result.map_err(|error| error.kind()),
            if is_pruned { Ok(()) } else { Err(ErrorKind::State) }
        );
        assert!(
            !is_pruned || truth.is_cut_off(&specimen.optima(&wider).best),
            "wrong bound: the explanation"
        );
        for (value, (&own, &wide)) in domains.iter().zip(&wider).enumerate() {
            assert!(wide == own || (wide && stack.first().is_none_or(|first| first.0[value])));
        }
        wider != *domains
    }

    /// True if some term is finite and not 0.
    fn underestimate(&mut self, is_small: bool) -> bool {
        let Self { specimen, domains, optima, cutoff, bounder, random, .. } = self;
        let (truth, mut terms) =
            (Truth { specimen, domains, optima, cutoff: *cutoff }, vec![f64::NAN; domains.len()]);
        let mut witness = Witness::new(truth, bounder, polls(random));
        let constant = bounder.underestimate_with(&mut terms, &mut witness).unwrap();
        assert!(!specimen.is_better(constant, bounder.bound()));
        assert!(terms.iter().all(|&term| specimen.signed(term) >= 0.0));
        let check = |values: &mut dyn Iterator<Item = usize>, total: &Exact| {
            let sum = values
                .fold(specimen.bound(constant), |sum, value| sum + &specimen.signed(terms[value]).into());
            let is_void = specimen.bound(constant) == Exact::Lowest || truth.is_cut_off(total);
            assert!(is_void || sum <= *total, "wrong bound: the underestimate {sum:?} passes {total:?}");
        };
        optima.by_value.iter().enumerate().for_each(|(value, total)| check(&mut [value].into_iter(), total));
        let assignments = match is_small {
            true => Vec::from_iter(specimen.assignments(domains)),
            false => truth.some_assignments(bounder.model()),
        };
        for assignment in assignments {
            let mut values =
                (0..).zip(&assignment).map(|(variable, label)| specimen.values(variable).start + label);
            check(&mut values, &specimen.total(&assignment));
        }
        terms.iter().any(|term| term.is_normal())
    }

    fn ask_for_multipliers(&mut self) {
        let (mut multipliers, bound) = (vec![f64::NAN; self.bounder.rows().unwrap()], self.bounder.bound());
        self.bounder.multipliers(&mut multipliers).unwrap();
        assert!(multipliers.iter().all(|multiplier| multiplier.is_finite()) && self.bounder.bound() == bound);
        for ((row, is_on), &multiplier) in self.added.iter().rev().zip(multipliers.iter().rev()) {
            let slope = self.specimen.signed(multiplier);
            match row {
                _ if !is_on => assert_eq!(slope, 0.0),
                Constraint::Row(_, lowbound::Relation::AtMost, _) => assert!(slope <= 0.0),
                Constraint::Row(_, lowbound::Relation::AtLeast, _) => assert!(slope >= 0.0),
                _ => {}
            }
        }
    }
}

fn host(shapes: &[Shape], sessions: u64) {
    let mut tally = Tally::default();
    for seed in seeds(sessions) {
        let shape = shapes[seed as usize / 3 % shapes.len()];
        let (mut session, is_small) =
            (Session::new(seed, shape), !matches!(shape, Shape::Parts | Shape::Sparse));
        (0..CALLS).for_each(|_| session.check(|session| session.host(is_small, &mut tally)));
    }
    let least = seeds(sessions).count() / 10;
    assert!(tally.freed.min(tally.sloped).min(tally.listed) >= least, "{tally:?}");
}

#[test]
fn no_claim_to_a_host_of_a_small_model_is_ever_wrong() {
    host(&[Shape::Small, Shape::Functions], 400);
}

#[test]
fn no_claim_to_a_host_of_a_model_with_rows_is_ever_wrong() {
    host(&Shape::CONSTRAINED, 450);
}

#[test]
fn no_claim_to_a_host_of_a_sparse_model_is_ever_wrong() {
    host(&[Shape::Parts, Shape::Sparse], 150);
}

/// The LP takes the best item, and half of the next unless it rounds the room down. A tenth of room is then worth 3 to 5.
#[test]
fn a_multiplier_is_the_price_of_its_row() {
    for (sense, sign) in [(lowbound::Sense::Minimize, -1), (lowbound::Sense::Maximize, 1)] {
        let mut builder = lowbound::ModelBuilder::new();
        builder.add_variables(&[2; 3]).unwrap();
        builder.add_unaries(&[0, 10, 0, 6, 0, 2].map(|gain| Cost::from(sign * gain))).unwrap();
        builder.set_sense(sense);
        let (mut bounder, mut multipliers) =
            (lowbound::Bounder::new(&builder.build().unwrap()).unwrap(), [0.0; 2]);
        let relation = lowbound::Relation::AtMost;
        let slack = bounder.add_row(&[(1, 1, 1), (2, 1, 1)], relation, 1).unwrap();
        let room = bounder.add_row_f64(&[(0, 1, 0.2), (1, 1, 0.2), (2, 1, 0.2)], relation, 0.3).unwrap();
        bounder.multipliers(&mut multipliers).unwrap();
        let price = multipliers[room] * f64::from(sign) * 0.1;
        assert!(multipliers[slack].abs() < 0.1 && (2.9..=5.1).contains(&price), "{multipliers:?}");
        assert_eq!((bounder.solve(), bounder.bound()), (Ok(Outcome::Optimal), (sign * 10).into()));
    }
}
