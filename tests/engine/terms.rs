//! `add_terms` against sums of products in exact rationals.

use lowbound::ndarray::{Array2, Dimension, arr2, array, indices};
use lowbound::{Bounder, Cost, ErrorKind, ModelBuilder, Sense};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rand::{RngExt, SeedableRng};

use crate::number::Number;
use crate::{Random, pick, seeds};

fn draw_number(kind: u64, random: &mut Random) -> Number {
    match kind % 5 {
        0 => Number::whole(random.random_range(-1..=1)),
        1 => Number::whole(random.random_range(-9..=9)),
        2 => Number::whole(random.random::<i64>() / 2),
        3 => Number::Real(random.random_range(-1.0..1.0)),
        // Large terms that cancel leave the small ones.
        _ => Number::Real(pick(&[1e100, -1e100, 1e50, -1e50, 0.1, 3.0, 1e-50], random)),
    }
}

fn draw_table(seed: u64, shape: (usize, usize), random: &mut Random) -> Array2<Number> {
    let drawn = Array2::from_shape_fn((3, 3), |_| match random.random_bool(0.05) {
        true => Number::Forbidden,
        false => draw_number(seed / 5, random),
    });
    let structure = random.random_range(0..4);
    Array2::from_shape_fn(shape, |(row, column)| match structure {
        0 => drawn[(0, usize::from(row == column))],
        1 => drawn[(row.min(column), row.max(column))],
        _ => drawn[(row, column)],
    })
}

#[test]
fn every_total_is_the_exact_sum_of_the_products() {
    for seed in seeds(400) {
        println!("seed {seed}");
        let mut random = Random::seed_from_u64(seed);
        let shape = pick(&[(2, 2), (2, 2), (3, 3), (2, 3), (1, 1)], &mut random);
        let (sizes, table) = ([shape.0, shape.1, shape.0, shape.1], draw_table(seed, shape, &mut random));
        let scopes =
            (0..random.random_range(0..16)).map(|_| (random.random_range(0..4), random.random_range(0..4)));
        let scopes: Vec<_> =
            scopes.filter(|&(first, second)| (sizes[first], sizes[second]) == shape).collect();
        let terms: Vec<_> =
            scopes.iter().map(|scope| (scope.0, scope.1, draw_number(seed, &mut random))).collect();

        let (mut builder, sense) =
            (ModelBuilder::new(), pick(&[Sense::Minimize, Sense::Maximize], &mut random));
        builder.add_variables(&sizes).unwrap();
        let shared = builder.share_table(table.mapv(Number::cost).view()).unwrap();
        let given: Vec<_> = terms.iter().map(|term| (term.0, term.1, term.2.cost())).collect();
        builder.add_terms(shared, &given).unwrap();
        builder.set_sense(sense);
        let model = builder.build().unwrap();

        let sign = if sense == Sense::Maximize { -1.0 } else { 1.0 };
        let mut optimum = f64::INFINITY;
        for assignment in indices(&sizes[..]) {
            let products = terms.iter().map(|&(first, second, weight)| {
                let entry = table[(assignment[first], assignment[second])].exact().rational()?;
                Some(entry.reduced() * weight.exact().rational()?.reduced())
            });
            let total = products.sum::<Option<BigRational>>();
            let total = total.map_or(sign * f64::INFINITY, |total| total.to_f64().unwrap());
            assert_eq!(model.evaluate(assignment.slice()).unwrap().to_f64(), total);
            optimum = optimum.min(sign * total);
        }
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.solve().unwrap();
        let bound = sign * bounder.bound().to_f64();
        assert!(bound == optimum || (bound < optimum && seed % 25 > 1), "{bound} for {optimum}");
    }
}

/// These have more pairs than there are slots for shared weights.
#[test]
fn a_full_matrix_adds_up_exactly() {
    const SIDE: usize = 110;
    for (kind, table) in
        [1, 2, 3, 4, 3].into_iter().zip([[[0, 0], [0, 1]], [[1, -1], [-1, 1]]].into_iter().cycle())
    {
        let mut random = Random::seed_from_u64(kind);
        let matrix = Array2::from_shape_fn((SIDE, SIDE), |_| draw_number(kind, &mut random));
        let terms: Vec<_> =
            matrix.indexed_iter().map(|((row, column), weight)| (row, column, weight.cost())).collect();
        let mut builder = ModelBuilder::new();
        builder.add_variables(&[2; SIDE]).unwrap();
        let shared = builder.share_table(arr2(&table).view()).unwrap();
        builder.add_terms(shared, &terms).unwrap();
        let assignment = [(); SIDE].map(|()| random.random_range(0..2));
        let products = matrix.indexed_iter().map(|((row, column), weight)| {
            weight.exact().rational().unwrap().reduced()
                * BigInt::from(table[assignment[row]][assignment[column]])
        });
        let total = products.sum::<BigRational>().to_f64().unwrap();
        assert_eq!(builder.build().unwrap().evaluate(&assignment).unwrap().to_f64(), total);
    }
}

#[test]
fn a_refused_call_names_its_term_and_changes_nothing() {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2, 2, 2, 3]).unwrap();
    let table = builder.share_table(array![[0.0, 1e-200], [3.0, 1e200]].view()).unwrap();
    let refusals = [
        ((1, 4, 1.0), ErrorKind::Argument, "term 2: variable 4 is out of range"),
        ((3, 3, 1.0), ErrorKind::Argument, "term 2: the table is 2 x 2, but variables 3 and 3 need 3 x 3"),
        ((1, 2, f64::NAN), ErrorKind::Argument, "term 2: the weight is not finite"),
        ((1, 2, f64::INFINITY), ErrorKind::Argument, "term 2: the weight is not finite"),
        ((1, 2, 1e200), ErrorKind::Limit, "term 2: 1e200 times 1e200 is not from"),
        ((2, 2, 1e200), ErrorKind::Limit, "term 2: 1e200 times 1e200 is not from"),
        ((1, 2, 1e-200), ErrorKind::Limit, "term 2: 1e-200 times 1e-200 is not from"),
    ];
    for (term, kind, cause) in refusals {
        let error = builder.add_terms(table, &[(0, 0, 0.5), (0, 1, 0.5), term]).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
    let model = builder.build().unwrap();
    assert_eq!((model.evaluate(&[1, 1, 1, 1]).unwrap(), model.summary().unwrap().pairs), (Cost::from(0), 0));
}

#[test]
fn unary_costs_in_bulk_add_up_exactly_or_not_at_all() {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2, 3]).unwrap();
    for large in [1e100, 1e50, -1e100, -1e50] {
        builder.add_unaries(&[large, 1.0, 0.5, 2.0, f64::INFINITY]).unwrap();
    }
    for (costs, cause) in
        [(&[1.0; 4][..], "length"), (&[1.0, 1.0, 1.0, f64::NAN, 1.0], "variable 1, value 1")]
    {
        let error = builder.add_unaries(costs).unwrap_err();
        assert!(error.kind() == ErrorKind::Argument && error.to_string().contains(cause), "{error}");
    }
    let model = builder.build().unwrap();
    let totals = [[0, 0], [1, 1], [0, 2]].map(|values| model.evaluate(&values).unwrap().to_f64());
    assert_eq!(totals, [2.0, 12.0, f64::INFINITY]);
}
