//! Integers that are split into digits, of which a host must see nothing.

use std::ops::ControlFlow;

use lowbound::ErrorKind::Limit;
use lowbound::Format::Lp;
use lowbound::{Bounder, Cost, Model, Monitor, Outcome, Progress, Snapshot};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{INF, exhaustive, optimum, variable_names};

/// Their product in a row has too many pairs of values to spell out at once.
const SIZE: usize = 260;

fn split(text: &str) -> Model {
    Model::read_bytes(text.as_bytes(), Lp, None).unwrap()
}

/// A program on a binary and two wide integers, and the total of each assignment.
fn random_program(random: &mut Xoshiro256PlusPlus) -> (String, Vec<f64>) {
    let [low, other_low] = [0; 2].map(|_| [0, 17, -100, -300][random.random_range(0..4)]);
    let [high, other_high] = [low, other_low].map(|low| low + SIZE as i64 - 1);
    let [c0, c1, c2, c3, c4, r0, r1] = [0; 7].map(|_| random.random_range(-9..=9i64));
    let side = r0 * (low + 99) + r1 * (other_low + 99).pow(2) + (low + 99) * (other_low + 99);
    let text = format!(
        "min\n 5 a {:+} j {:+} k + [{:+} j ^ 2 {:+} j * k {:+} a * k] / 2\nst\n \
         {r0:+} j + [{r1:+} k ^ 2 + j * k] - 500 a <= {side}\n\
         bounds\n {low} <= j <= {high}\n {other_low} <= k <= {other_high}\nbin\n a\ngen\n j k\nend",
        100 * c0 + 1,
        100 * c1 + 1,
        2 * c2,
        2 * c3,
        2 * c4
    );
    let points =
        (0..2).flat_map(|a| (low..=high).flat_map(move |j| (other_low..=other_high).map(move |k| (a, j, k))));
    let total = |(a, j, k): (i64, i64, i64)| match r0 * j + r1 * k * k + j * k - 500 * a <= side {
        true => {
            (5 * a + (100 * c0 + 1) * j + (100 * c1 + 1) * k + c2 * j * j + c3 * j * k + c4 * a * k) as f64
        }
        false => INF,
    };
    (text, points.map(total).collect())
}

/// Holds each assignment that it is told of to the table of totals.
struct Checking<'a>(&'a [f64], usize);

impl Monitor for Checking<'_> {
    fn poll(&mut self, _: &Progress) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        let [a, j, k] = assignment.try_into().unwrap();
        assert_eq!(cost.to_f64(), self.0[(a * SIZE + j) * SIZE + k]);
        self.1 += 1;
    }
}

fn least(totals: &[f64]) -> f64 {
    totals.iter().copied().fold(INF, f64::min)
}

#[test]
fn totals_optima_and_bounds_on_values_are_those_of_the_file() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(11);
    for _ in 0..6 {
        let (text, totals) = random_program(&mut random);
        let model = split(&text);
        assert_eq!(model.domain_sizes().collect::<Vec<_>>(), [2, SIZE, SIZE]);
        assert!(exhaustive::totals(&model).map(Cost::to_f64).eq(totals.iter().copied()), "{text}");
        let (mut bounder, mut monitor) = (Bounder::new(&model).unwrap(), Checking(&totals, 0));
        assert_eq!(bounder.solve_with(&mut monitor), Ok(Outcome::Optimal));
        let (cost, best) = bounder.best().unwrap();
        assert_eq!((cost.to_f64(), model.evaluate(best)), (least(&totals), Ok(cost)), "{text}");
        assert!(monitor.1 > 0);

        let mut bounder = Bounder::new(&model).unwrap();
        let (mut bounds, mut weights) = (vec![Cost::from(0); model.values()], vec![0.0; model.values()]);
        bounder.run().and_then(|_| bounder.value_bounds(&mut bounds)).unwrap();
        for (index, &total) in totals.iter().enumerate() {
            let values = [index / SIZE / SIZE, 2 + index / SIZE % SIZE, 2 + SIZE + index % SIZE];
            assert!(values.iter().all(|&value| bounds[value].to_f64() <= total), "{text}");
        }
        bounder.probabilities(&mut weights).unwrap();
        assert!((weights.iter().sum::<f64>() - 3.0).abs() < 1e-9);
        assert!(bounder.branch().is_none_or(|(variable, value)| model.value_name(variable, value).is_ok()));
    }
}

#[test]
fn a_call_on_single_values_spells_the_model_out() {
    let (text, totals) = random_program(&mut Xoshiro256PlusPlus::seed_from_u64(13));
    let (model, mut snapshot) = (split(&text), Snapshot::new());
    let mut bounder = Bounder::new(&model).unwrap();
    assert_eq!(bounder.offer(&[1, 99, 99]), Ok(true));
    assert_eq!(bounder.best().unwrap().1, [1, 99, 99]);
    bounder.solve().and_then(|_| bounder.save(&mut snapshot)).unwrap();
    bounder.push().and_then(|()| bounder.fix(1, 99)).and_then(|()| bounder.remove(0, 0)).unwrap();
    assert_eq!(bounder.bound().to_f64(), least(&totals));
    bounder.restore(&snapshot).and_then(|()| bounder.solve()).unwrap();
    assert_eq!(bounder.best().unwrap().0.to_f64(), least(&totals[(SIZE + 99) * SIZE..][..SIZE]));
    bounder.pop().unwrap();
    assert_eq!(bounder.best().unwrap().0.to_f64(), least(&totals));

    let mut edited = Bounder::new(&model).unwrap();
    edited.set_unary(0, &[0, 6]).unwrap();
    assert_eq!(
        edited.model().evaluate(&[1, 99, 99]).unwrap().to_f64(),
        totals[(SIZE + 99) * SIZE + 99] + 1.0
    );

    let stored = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
    assert_eq!(stored.summary(), model.summary());
    assert_eq!(Bounder::new(&stored).unwrap().restore(&snapshot), Ok(()));
    let observed = Model::read_bytes(text.as_bytes(), Lp, Some(b"1 1 99")).unwrap();
    assert_eq!(observed.evaluate(&[1, 99, 99]), model.evaluate(&[1, 99, 99]));
}

#[test]
fn an_integer_can_be_too_wide_to_spell_out() {
    let model = split(
        "max\n k + 5 a\nst\n 7 k + 70 a <= 6000000000\nbounds\n -1e9 <= k <= 1e9\nbin\n a\ngen\n k\nend",
    );
    // The row, within its tolerance, leaves `k` at most 857,142,858.
    assert_eq!((variable_names(&model), model.values()), (vec!["k".into(), "a".into()], 1_857_142_861));
    let (cost, best) = optimum(&model);
    assert_eq!((cost, model.value_name(0, best[0]).unwrap().as_ref()), (857_142_857.0, "857142857"));

    let mut bounder = Bounder::new(&model).unwrap();
    for error in
        [bounder.remove(0, 5), bounder.set_constant(1), model.to_bytes().map(drop)].map(Result::unwrap_err)
    {
        assert!(
            error.kind() == Limit && error.to_string().contains("spelled out: line 2: variable `k`"),
            "{error}"
        );
    }
    bounder.push().and_then(|()| bounder.remove(1, 0)).and_then(|()| bounder.solve()).unwrap();
    assert_eq!(bounder.best().unwrap().0.to_f64(), 857_142_852.0);
    bounder.pop().and_then(|()| bounder.fix(0, 3)).and_then(|()| bounder.solve()).unwrap();
    assert_eq!(bounder.best().unwrap(), (Cost::from(-999_999_992), &[3, 1][..]));
}

#[test]
fn the_tolerance_of_a_row_does_not_grow_with_a_far_lower_bound() {
    let model = split(
        "max\n k\nst\n 0.3333333333333333 k + a <= 1\nbounds\n -1e9 <= k <= 1e9\nbin\n a\ngen\n k\nend",
    );
    assert_eq!(optimum(&model).0, 3.0);
}
