//! Stored models: a copy is the same model, and forged bytes give some other model whose claims still hold.

use lowbound::{Bounder, Cost, ErrorKind, Model, Outcome, Snapshot};
use rand::RngExt;

use crate::claims::Truth;
use crate::draw::Shape;
use crate::specimen::Specimen;
use crate::{pick, seeds};

const SHAPES: [Shape; 6] =
    [Shape::Small, Shape::Small, Shape::Functions, Shape::Rows, Shape::OneHot, Shape::Permutation];

fn copy_of(model: &Model) -> Model {
    let bytes = model.to_bytes().unwrap();
    let copy = Model::from_bytes(&bytes).unwrap();
    assert!(copy.to_bytes().unwrap() == bytes);
    copy
}

fn totals(model: &Model) -> Vec<Cost> {
    let all = lowbound::ndarray::indices(model.domain_sizes().collect::<Vec<_>>()).into_iter();
    all.map(|assignment| model.evaluate(lowbound::ndarray::Dimension::slice(&assignment)).unwrap()).collect()
}

#[test]
fn a_copy_has_the_same_totals_optimum_and_snapshots() {
    for seed in seeds(900) {
        println!("seed {seed}");
        let (specimen, _) = Specimen::draw(seed, SHAPES[seed as usize % SHAPES.len()]);
        let (model, mut snapshot) = (specimen.model(), Snapshot::new());
        let copy = copy_of(&model);
        assert_eq!(totals(&copy), totals(&model));

        let (mut first, mut second) = (Bounder::new(&model).unwrap(), Bounder::new(&copy).unwrap());
        first.sweep(1).and_then(|_| first.save(&mut snapshot)).unwrap();
        second.restore(&snapshot).unwrap();
        let (domains, cutoff) = (&specimen.root(), specimen.worst());
        Truth { specimen: &specimen, domains, optima: &specimen.optima(domains), cutoff }
            .solve(&mut second, u64::MAX);

        // An edit starts from a file's costs as they were written, and an edited model can be stored too.
        let constant = [-7.0, 0.3][seed as usize / SHAPES.len() % 2];
        first.set_constant(constant).and_then(|()| second.set_constant(constant)).unwrap();
        assert_eq!(totals(second.model()), totals(first.model()));
        assert_eq!(
            totals(&Model::from_bytes(&first.model().to_bytes().unwrap()).unwrap()),
            totals(first.model())
        );
    }
}

#[test]
fn no_forged_bytes_give_a_false_claim() {
    let mut accepted = 0;
    for seed in seeds(6000) {
        println!("seed {seed}");
        let (specimen, mut random) = Specimen::draw(seed / 4, SHAPES[seed as usize / 4 % SHAPES.len()]);
        let mut bytes = specimen.model().to_bytes().unwrap();
        bytes.truncate(bytes.len() - 4);
        for _ in 0..=seed % 4 {
            // The top, the grid and the flags come last.
            let from = if random.random() { 12 } else { bytes.len().saturating_sub(45).max(12) };
            let place = random.random_range(from..bytes.len());
            bytes[place] =
                pick(&[0, 1, 2, 3, 9, bytes[place] ^ 1, bytes[place] ^ 0x80, random.random()], &mut random);
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        match Model::from_bytes(&bytes) {
            Ok(model) => {
                let mut bounder = Bounder::new(&model).unwrap();
                assert_claims_hold(&mut bounder);
                bounder.set_constant(2).unwrap();
                assert_claims_hold(&mut bounder);
                accepted += 1;
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::Parse),
        }
    }
    assert!(accepted > 600, "{accepted}");
}

fn assert_claims_hold(bounder: &mut Bounder) {
    let maximises = bounder.model().sense() == lowbound::Sense::Maximize;
    let (totals, outcome) = (totals(bounder.model()), bounder.solve().unwrap());
    let is_past = |total: Cost| if maximises { bounder.bound() < total } else { bounder.bound() > total };
    assert!(!totals.iter().copied().any(is_past));
    assert_eq!(outcome == Outcome::Infeasible, !totals.iter().any(|total| total.is_finite()));
}
