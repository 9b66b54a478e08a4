//! The solver's proofs are accepted, and show just what it reports.

use std::ops::ControlFlow;

use lowbound::{Bounder, Format, ModelBuilder, Outcome, Progress, Relation};
use lowbound_check::{Verdict, check};
use rand::RngExt;

use crate::seeds;
use crate::specimen::{KINDS, Kind, ONE, Specimen, hundredths};

pub const RELAXATIONS: [&str; 7] = ["auto", "lp", "cycles", "bcd", "lasserre", "orthogonal", "dnn"];

pub fn proof_of(bounder: &mut Bounder) -> (Outcome, Vec<u8>) {
    let mut proof = Vec::new();
    (bounder.prove(&mut proof).unwrap(), proof)
}

fn cfn(bounder: &mut Bounder) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    bounder.model().write(Format::Cfn, &mut text).ok().map(|_| text)
}

/// The verdict's bound is at least the reported one, and its cost is the same.
fn assert_reported(
    verdict: lowbound_check::Result<Verdict>,
    bounder: &Bounder,
    sign: i64,
    case: &str,
) -> Verdict {
    let verdict = verdict.unwrap_or_else(|error| panic!("{case}: {error}"));
    let (reported, bound) = (bounder.bound().to_f64() * ONE as f64, verdict.bound.map(hundredths));
    let lead = |bound| (bound as f64 - reported) * sign as f64;
    assert!(bound.is_none_or(|bound| lead(bound) > -1e-6), "{case}: {verdict}, but {reported} is reported");
    let cost = bounder.best().map(|best| (best.0.to_f64() * ONE as f64).round() as i64);
    assert_eq!(verdict.cost.map(hundredths), cost, "{case}");
    verdict
}

#[test]
fn every_relaxation_proves_the_optimum_of_brute_force() {
    for (seed, mut random) in seeds(420) {
        let (kind, relaxation) = (KINDS[seed as usize % 10], RELAXATIONS[seed as usize % 7]);
        let specimen = Specimen::draw(kind, random.random_range(3..=12), &mut random);
        let (mut bounder, case) = (specimen.bounder(relaxation), format!("{seed} {kind:?} {relaxation}"));
        let solved = bounder.solve().unwrap();
        let (outcome, proof) = proof_of(&mut bounder);
        assert_eq!(outcome, solved, "{case}");
        let verdict = assert_reported(specimen.check(&proof), &bounder, specimen.sign(), &case);
        assert_eq!(verdict.bound.map(hundredths), specimen.totals(&[]).first().copied(), "{case}");
        if let Some(text) = cfn(&mut bounder).filter(|_| !specimen.has_products()) {
            let converted =
                assert_reported(check(&text, "cfn", &proof[..]), &bounder, specimen.sign(), &case);
            assert_eq!(converted.bound.map(hundredths), verdict.bound.map(hundredths), "{case}");
        }
    }
}

#[test]
fn larger_searches_are_accepted() {
    for (seed, mut random) in seeds(40) {
        let kind = KINDS[seed as usize % 10];
        let bits = match kind {
            Kind::Permutation | Kind::Potts => 22,
            Kind::Components => 70,
            Kind::Conflicts | Kind::Cut | Kind::Qubo => 44,
            _ => 30,
        };
        let specimen = Specimen::draw(kind, bits, &mut random);
        let (mut bounder, case) = (specimen.bounder("auto"), format!("{seed} {kind:?}"));
        let (solved, (outcome, proof)) = (bounder.solve().unwrap(), proof_of(&mut bounder));
        assert_eq!(solved, outcome, "{case}");
        let verdict = assert_reported(specimen.check(&proof), &bounder, specimen.sign(), &case);
        assert_eq!(verdict.bound, verdict.cost, "{case}");
    }
}

#[test]
fn a_root_bound_is_proved_with_no_branch() {
    let mut kept = 0;
    for (seed, mut random) in seeds(140) {
        let (kind, relaxation) = (KINDS[seed as usize % 10], RELAXATIONS[seed as usize % 7]);
        let specimen = Specimen::draw(kind, random.random_range(12..=36), &mut random);
        let (mut bounder, case) = (specimen.bounder(relaxation), format!("{seed} {kind:?} {relaxation}"));
        let mut options = bounder.options().clone();
        (options.sweeps, options.nodes) = (Some(60), Some(0));
        bounder.set_options(options).unwrap();
        bounder.run().unwrap();
        let (before, proof) = (bounder.bound(), proof_of(&mut bounder).1);
        assert_reported(specimen.check(&proof), &bounder, specimen.sign(), &case);
        kept += usize::from(bounder.bound() == before);
    }
    assert!(kept > 100, "only {kept} bounds were proved in full");
}

#[test]
fn a_stop_leaves_a_proof_of_the_lowered_bound() {
    let mut stops = 0;
    for (seed, mut random) in seeds(140) {
        let (kind, relaxation) = (KINDS[seed as usize % 10], RELAXATIONS[seed as usize % 7]);
        let specimen = Specimen::draw(kind, 12, &mut random);
        let (mut bounder, case) = (specimen.bounder(relaxation), format!("{seed} {kind:?} {relaxation}"));
        bounder.solve().unwrap();
        let (mut polls, mut proof) = (0..random.random_range(0..30), Vec::new());
        let mut monitor =
            |_: &Progress| polls.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
        stops += usize::from(bounder.prove_with(&mut proof, &mut monitor).unwrap() == Outcome::Limit);
        let verdict = assert_reported(specimen.check(&proof), &bounder, specimen.sign(), &case);
        assert!(specimen.bears_out(&verdict), "{case}: {verdict}");
    }
    assert!(stops > 20, "only {stops} proofs were stopped");
}

#[test]
fn a_node_is_proved_for_its_domains_and_no_further_than_its_cutoff() {
    for (seed, mut random) in seeds(210) {
        let (kind, relaxation) = (KINDS[seed as usize % 10], RELAXATIONS[seed as usize % 7]);
        let specimen = Specimen::draw(kind, 11, &mut random);
        let (mut bounder, case) = (specimen.bounder(relaxation), format!("{seed} {kind:?} {relaxation}"));
        let variables = (0..specimen.sizes.len()).filter(|own| (own + seed as usize).is_multiple_of(3));
        let without = Vec::from_iter(variables.map(|own| (own, random.random_range(0..specimen.sizes[own]))));
        without.iter().for_each(|&(variable, label)| bounder.remove(variable, label).unwrap());
        let best = specimen.totals(&without).first().copied().unwrap_or(0);
        let cutoff = best.div_euclid(ONE) + random.random_range(-2..3);
        bounder.set_cutoff(cutoff).unwrap();
        let is_pruned = bounder.run().unwrap() == Outcome::Pruned;
        let (outcome, proof) = proof_of(&mut bounder);
        let verdict = specimen.check(&proof).unwrap_or_else(|error| panic!("{case}: {error}"));
        assert_eq!(verdict.assumed, without, "{case}");
        assert!(specimen.bears_out(&verdict), "{case}: {verdict}");
        let reaches = verdict.bound.is_none_or(|own| specimen.sign() * (hundredths(own) - ONE * cutoff) >= 0);
        assert!(!is_pruned || (reaches && outcome != Outcome::Limit), "{case}: {verdict}, {outcome:?}");
    }
}

#[test]
fn a_proof_is_about_the_model_with_its_edits_and_rows() {
    for (seed, mut random) in seeds(70) {
        let mut specimen = Specimen::draw(Kind::Tables, 11, &mut random);
        let (mut bounder, size) = (specimen.bounder(RELAXATIONS[seed as usize % 7]), specimen.sizes[1]);
        bounder.solve().unwrap();
        let costs = Vec::from_iter((0..size).map(|_| random.random_range(0..9)));
        bounder.set_unary(1, &costs).unwrap();
        specimen.functions[1].1 = costs.iter().map(|cost| Some(ONE * cost)).collect();
        let everyone = Vec::from_iter(0..specimen.sizes.len());
        let terms = Vec::from_iter(everyone.iter().map(|&variable| (variable, 0, 1)));
        bounder.add_row(&terms, Relation::AtLeast, 3).unwrap();
        specimen.add(&everyone, |x| (x.iter().filter(|&&label| label == 0).count() >= 3).then_some(0));
        bounder.solve().unwrap();
        let (proof, text) = (proof_of(&mut bounder).1, cfn(&mut bounder).unwrap());
        let verdict = assert_reported(check(&text, "cfn", &proof[..]), &bounder, 1, &seed.to_string());
        assert_eq!(verdict.bound.map(hundredths), specimen.totals(&[]).first().copied(), "{seed}");
    }
}

#[test]
fn a_built_model_is_proved_against_the_file_that_it_writes() {
    for (seed, mut random) in seeds(70) {
        let (specimen, mut builder) = (Specimen::draw(Kind::Factors, 11, &mut random), ModelBuilder::new());
        builder.add_variables(&specimen.sizes).unwrap();
        for (scope, costs) in &specimen.functions {
            let costs = Vec::from_iter(costs.iter().map(|cost| cost.map_or(i64::MAX, |cost| cost / ONE)));
            builder.add_function(scope, &costs).unwrap();
        }
        builder.add_all_different(&[0, 1]).unwrap();
        let mut bounder = Bounder::new(&builder.build().unwrap()).unwrap();
        bounder.set_options(specimen.bounder(RELAXATIONS[seed as usize % 7]).options().clone()).unwrap();
        let (solved, (outcome, proof)) = (bounder.solve().unwrap(), proof_of(&mut bounder));
        assert_eq!(solved, outcome, "{seed}");
        let verdict = check(&cfn(&mut bounder).unwrap(), "cfn", &proof[..]);
        let verdict = assert_reported(verdict, &bounder, 1, &seed.to_string());
        assert_eq!(verdict.bound, verdict.cost, "{seed}");
    }
}

#[test]
fn logarithms_are_proved_to_within_the_rounding_of_their_file() {
    for (seed, mut random) in seeds(70) {
        let specimen = Specimen::draw(Kind::Factors, 14, &mut random);
        let list = |all: &[usize]| String::from_iter([all.len()].iter().chain(all).map(|n| format!("{n} ")));
        let mut text = format!("MARKOV\n{}\n{}\n", list(&specimen.sizes), specimen.functions.len());
        text.extend(specimen.functions.iter().map(|own| list(&own.0) + "\n"));
        for (_, costs) in &specimen.functions {
            text += &format!("{}\n", costs.len());
            text.extend(
                costs.iter().map(|own| format!("{} ", own.map_or(0.0, |own| 300.0 / (own + 77) as f64))),
            );
        }
        let model = lowbound::Model::read_bytes(text.as_bytes(), Format::Uai, None).unwrap();
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.set_options(specimen.bounder(RELAXATIONS[seed as usize % 7]).options().clone()).unwrap();
        let (solved, (outcome, proof)) = (bounder.solve().unwrap(), proof_of(&mut bounder));
        assert_eq!(solved, outcome, "{seed}");
        let verdict =
            check(&cfn(&mut bounder).unwrap(), "cfn", &proof[..]).unwrap_or_else(|e| panic!("{seed}: {e}"));
        let bound = verdict.bound.map_or(f64::INFINITY, |bound| bound.to_string().parse().unwrap());
        assert!(
            bound == bounder.bound().to_f64() || (bound - bounder.bound().to_f64()).abs() < 1e-9,
            "{seed}"
        );
    }
}

/// What `solve` and then a proof give: the outcome, the bound, and the verdict on the file or on its cfn.
fn solved_and_checked(text: &str, format: &str, is_converted: bool) -> (Outcome, f64, String) {
    let model = lowbound::Model::read_bytes(text.as_bytes(), format.parse().unwrap(), None).unwrap();
    let mut bounder = Bounder::new(&model).unwrap();
    let (outcome, proof) = bounder.solve().map(|_| proof_of(&mut bounder)).unwrap();
    let verdict = match is_converted {
        true => check(&cfn(&mut bounder).unwrap(), "cfn", &proof[..]),
        false => check(text.as_bytes(), format, &proof[..]),
    };
    (outcome, bounder.bound().to_f64(), verdict.unwrap().to_string())
}

#[test]
fn a_variable_that_adds_a_constant_to_a_row_is_not_in_it() {
    let text = "m 4 2 3 100\n2 2 2 2\n3 0 1 3 3 0\n2 1 2 6 1\n0 0 4\n3 0 1 2 -1 knapsackv 2 4 0 0 1 0 1 1 1 1 1 2 1 1";
    assert_eq!(solved_and_checked(text, "wcsp", true).2, "bound 9 (verified)\ncost 9 (verified)");
}

#[test]
fn a_model_in_digits_keeps_its_bound() {
    let text = |rest: &str| {
        format!("min\n x + 2 y\nst\n 2 x + 4 y {rest}\nbounds\n x <= 400\n y <= 400\ngen\n x y\nend")
    };
    let (outcome, bound, verdict) = solved_and_checked(&text(">= 1001"), "lp", true);
    assert_eq!(
        (outcome, bound, verdict.lines().next()),
        (Outcome::Optimal, 501.0, Some("bound 501 (verified)"))
    );
    let (outcome, _, verdict) = solved_and_checked(&text("= 1000\n x - y = 3"), "lp", true);
    assert_eq!((outcome, &*verdict), (Outcome::Infeasible, "infeasible (verified)"));
}

#[test]
fn whole_costs_past_64_bits_are_proved_exactly() {
    let huge = 10i128.pow(22);
    let text = format!("min: +{huge} x1 x2 -{} x1 -2 x2 +{huge} x1 ~x2 +1 x2 x3 +1 x3 ;", huge - 1);
    let (outcome, _, verdict) = solved_and_checked(&text, "opb", false);
    assert_eq!((outcome, &*verdict), (Outcome::Optimal, "bound -2 (verified)\ncost -2 (verified)"));
}

#[test]
fn a_bound_falls_to_its_proof_where_real_costs_are_too_wide() {
    let (outcome, bound, verdict) =
        solved_and_checked("MARKOV 2 2 2 1 2 0 1 4 -1e15 -0.1234567890123 -3 -4", "lg", true);
    let verified: f64 = verdict.split(' ').nth(1).unwrap().parse().unwrap();
    assert!(outcome == Outcome::Limit && bound <= verified, "{outcome:?} {bound} {verdict}");
}

#[test]
fn long_decimals_are_read_exactly() {
    let (outcome, _, verdict) = solved_and_checked("3 2\n1 2 1.2345678901234567e-05\n2 3 1", "maxcut", false);
    assert!(
        outcome == Outcome::Optimal && verdict.ends_with("cost 1.000012345678901234567 (verified)"),
        "{verdict}"
    );
}

#[test]
fn a_lattice_is_left_to_the_checkers_elimination() {
    let (side, mut random) = (13, seeds(1).next().unwrap().1);
    let edges = (0..side * side)
        .flat_map(|at| [[at, at - at % side + (at + 1) % side], [at, (at + side) % (side * side)]]);
    let lines = edges
        .map(|[one, other]| format!("{} {} {}\n", one + 1, other + 1, [-1, 1][random.random_range(0..2)]));
    let text = format!("{} {}\n{}", side * side, 2 * side * side, String::from_iter(lines));
    let mut bounder =
        Bounder::new(&lowbound::Model::read_bytes(text.as_bytes(), Format::MaxCut, None).unwrap()).unwrap();
    assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
    let proof = proof_of(&mut bounder).1;
    let verdict = assert_reported(check(text.as_bytes(), "maxcut", &proof[..]), &bounder, -1, "the lattice");
    assert_eq!(verdict.bound, verdict.cost);
}
