//! The bytes of a model: the committed samples still open, and damaged bytes do not.

use lowbound::ndarray::{Dimension, array, indices};
use lowbound::{Bounder, ErrorKind, Format, Model, ModelBuilder, Relation, Sense, Snapshot};

const BUILT: &[u8] = include_bytes!("samples/built-v1.model");
const TIGHT_TOP: &[u8] = include_bytes!("samples/tight-top-v1.model");

/// It has every part that calls can give. The committed sample holds it, so it must never change.
fn built() -> ModelBuilder {
    let mut builder = ModelBuilder::new();
    builder.set_sense(Sense::Maximize);
    builder.add_variables(&[2, 3, 3, 2]).unwrap();
    for cost in [1e100, 1e50, 0.25, -1e100] {
        builder.add_constant(cost).and_then(|()| builder.add_potts(1, 2, cost, 1.0)).unwrap();
    }
    builder.add_constant(-1e50).unwrap();
    builder.add_unary(0, &[3, (1i64 << 60) + 1]).unwrap();
    let table = builder.share_table(array![[1.0, 2.0, f64::INFINITY], [4.0, 0.0, 6.5]].view()).unwrap();
    builder.add_shared(0, 1, table).and_then(|()| builder.add_shared(3, 2, table)).unwrap();
    builder.add_tuples(&[3, 0, 2], 1, &[1, 1, 0, 0, 1, 1], &[20, 30]).unwrap();
    builder.add_row(&[(0, 1, -2), (3, 1, 5)], Relation::AtMost, 3).unwrap();
    builder.add_all_different(&[0, 3]).unwrap();
    builder
}

fn tight_top() -> Model {
    Model::read_bytes(include_bytes!("samples/tight-top.cfn"), Format::Cfn, None).unwrap()
}

fn assert_same(stored: &Model, made: &Model) {
    assert_eq!(
        (stored.summary(), stored.sense(), stored.format()),
        (made.summary(), made.sense(), made.format())
    );
    for assignment in indices(made.domain_sizes().collect::<Vec<_>>()) {
        assert_eq!(stored.evaluate(assignment.slice()), made.evaluate(assignment.slice()));
    }
    for variable in 0..made.variables() {
        assert_eq!(stored.variable_name(variable), made.variable_name(variable));
        assert_eq!(stored.value_name(variable, 1), made.value_name(variable, 1));
    }
}

#[test]
fn the_samples_of_version_1_open_whole() {
    let stored = Model::from_bytes(BUILT).unwrap();
    assert_same(&stored, &built().build().unwrap());
    assert_eq!(stored.evaluate(&[0, 1, 2, 1]).unwrap().to_f64(), f64::NEG_INFINITY);
    assert_eq!(stored.evaluate(&[1, 0, 1, 0]).unwrap().to_f64(), (1u64 << 60) as f64);

    let (mut stored, mut read) =
        (Bounder::new(&Model::from_bytes(TIGHT_TOP).unwrap()).unwrap(), Bounder::new(&tight_top()).unwrap());
    assert_same(stored.model(), read.model());
    stored.restore(&Snapshot::from_bytes(include_bytes!("samples/tight-top-v1.snapshot")).unwrap()).unwrap();
    stored.set_constant(-50).and_then(|()| read.set_constant(-50)).unwrap();
    assert_same(stored.model(), read.model());
}

#[test]
fn the_sample_of_version_2_opens_whole() {
    const SAMPLE: &[u8] = include_bytes!("samples/tolerant-v2.model");
    // It was read from `min: a + 2 b` under `0.3333333333333333 (a + b) >= 0.33333334`, with a tolerance of 1e-6.
    let model = Model::from_bytes(SAMPLE).unwrap();
    let totals = [[0, 0], [0, 1], [1, 0], [1, 1]].map(|labels| model.evaluate(&labels).unwrap().to_f64());
    assert_eq!((SAMPLE[8], totals), (2, [f64::INFINITY, 2.0, 1.0, 3.0]));
    assert!(matches!(model.warnings(), [warning] if warning.contains("1e-6")), "{:?}", model.warnings());
    assert!(model.to_bytes().unwrap() == SAMPLE);
}

#[test]
fn the_sample_with_products_opens_whole() {
    const SAMPLE: &[u8] = include_bytes!("samples/products-v2.model");
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2, 3, 4]).and_then(|()| builder.add_potts(0, 1, 1, 2)).unwrap();
    let terms = [((2, 3), (0, 1), 5), ((0, 1), (1, 2), -2), ((1, 0), (1, 0), 4)];
    builder.add_quadratic_row(&terms, Relation::AtMost, 3).unwrap();
    let made = builder.build().unwrap();
    assert_same(&Model::from_bytes(SAMPLE).unwrap(), &made);
    assert!(SAMPLE[8] == 2 && made.to_bytes().unwrap() == SAMPLE);
}

#[test]
fn every_cut_and_every_changed_bit_is_refused() {
    let refusal = |bytes: &[u8]| Model::from_bytes(bytes).map(drop).unwrap_err();
    for place in 0..BUILT.len() {
        let mut changed = BUILT.to_vec();
        changed[place] ^= 1 << (place % 8);
        assert_eq!([refusal(&BUILT[..place]).kind(), refusal(&changed).kind()], [ErrorKind::Parse; 2]);
    }
    let later = [&BUILT[..8], &[3], &BUILT[9..]].concat();
    assert!(refusal(&later).to_string().contains("format version 3"));
    assert!(refusal(&Snapshot::new().to_bytes().unwrap()).to_string().contains("not a stored model"));
}

#[test]
fn a_sum_that_could_not_be_read_is_not_written() {
    let stored = |scope: (usize, usize), terms| {
        let mut builder = ModelBuilder::new();
        builder.add_variables(&[2, 2]).unwrap();
        let both = builder.share_table(array![[0, 0], [0, 1]].view()).unwrap();
        builder.add_terms(both, &vec![(scope.0, scope.1, -2f64.powi(963)); terms]).unwrap();
        builder.build().unwrap().to_bytes()
    };
    for scope in [(0, 1), (1, 1)] {
        let model = Model::from_bytes(&stored(scope, 1 << 20).unwrap()).unwrap();
        assert_eq!(model.evaluate(&[1, 1]).unwrap().to_f64(), -2f64.powi(983));
        assert_eq!(stored(scope, 1 << 21).unwrap_err().kind(), ErrorKind::Limit);
    }
}
