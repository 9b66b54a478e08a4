//! Searches of several parts whose first assignment is far from the best.

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Cost, Model, ModelBuilder, Monitor, Outcome};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::{Random, configure, seeds};

const BITS: usize = 10;
const EQUATIONS: usize = 12;

/// Variable 0 has no table. Each of three parts is a system of parity equations with a planted solution, which
/// neither a relaxation nor local search finds. To break an equation costs `penalty`.
fn planted(seed: u64, penalty: f64) -> Model {
    let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
    builder.add_variables(&[2]).unwrap();
    builder.add_unary(0, &[5, 0]).unwrap();
    for start in (0..3).map(|part| 1 + part * (BITS + EQUATIONS)) {
        builder.add_variables(&[&[2; BITS][..], &[4; EQUATIONS]].concat()).unwrap();
        let mut solution: [_; BITS] = std::array::from_fn(|bit| (start + bit, random.random_range(0..2)));
        for (bit, value) in solution {
            builder
                .add_unary(
                    bit,
                    &[0, 1].map(|other| random.random_range(0..50) + 30 * i32::from(other == value)),
                )
                .unwrap();
        }
        // An equation's variable chooses two of its three bits, and that leaves the third no choice.
        for equation in start + BITS..start + BITS + EQUATIONS {
            solution.shuffle(&mut random);
            let parity = solution[0].1 ^ solution[1].1 ^ solution[2].1;
            for (place, &(bit, _)) in solution[..3].iter().enumerate() {
                let needed =
                    |choice: usize| [choice & 1, choice >> 1, choice & 1 ^ choice >> 1 ^ parity][place];
                let cost = |(value, choice)| if value == needed(choice) { 0.0 } else { penalty };
                builder.add_pairwise(bit, equation, Array2::from_shape_fn((2, 4), cost).view()).unwrap();
            }
        }
    }
    builder.build().unwrap()
}

/// Keeps the first cost that it is told, and checks them all.
struct Evaluator<'a>(&'a Model, Option<Cost>);

impl Monitor for Evaluator<'_> {
    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        assert_eq!(cost, self.0.evaluate(assignment).unwrap());
        self.1.get_or_insert(cost);
    }
}

#[test]
fn the_gap_is_a_share_of_the_last_cost_not_of_the_first() {
    for (penalty, gap) in [(1e9, Some(0.01)), (1e20, None), (1.1e40, None)] {
        let mut poor_starts = 0;
        for seed in seeds(5) {
            let (model, hard) = (planted(seed, penalty), planted(seed, f64::INFINITY));
            let [mut bounder, mut exact] = [&model, &hard].map(|model| Bounder::new(model).unwrap());
            configure(&mut bounder, |options| options.gap = gap);
            let mut evaluator = Evaluator(&model, None);
            assert_eq!(bounder.solve_with(&mut evaluator).unwrap(), Outcome::Optimal);
            exact.solve().unwrap();
            let (cost, optimum) = (bounder.best().unwrap().0.to_f64(), exact.best().unwrap().0.to_f64());
            let bound = bounder.bound().floor_f64();
            assert!(bound <= optimum && cost - bound <= gap.unwrap_or(1e-12) * cost, "{cost}, bound {bound}");
            poor_starts += usize::from(evaluator.1 >= Some(penalty.into()));
        }
        assert!(poor_starts > 0);
    }
}

#[test]
fn an_inherited_assignment_gives_up_its_value_for_a_variable_with_no_table() {
    for seed in seeds(6) {
        let mut bounder = Bounder::new(&planted(seed, 40.0)).unwrap();
        bounder.fix(0, 0).unwrap();
        bounder.solve().unwrap();
        let narrow = bounder.bound().to_f64();
        bounder.set_domains(&vec![true; bounder.model().values()]).unwrap();
        assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
        assert_eq!(
            (bounder.bound().to_f64(), bounder.best().unwrap().0.to_f64()),
            (narrow - 5.0, narrow - 5.0)
        );
    }
}
