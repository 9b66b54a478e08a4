//! Whatever the checker accepts is true, however the proof or the model has been changed.

use rand::RngExt;

use crate::honest::{RELAXATIONS, proof_of};
use crate::script::{assemble, numbers, push};
use crate::specimen::{KINDS, Kind, ONE, Specimen};
use crate::{Random, seeds};

fn proof_for(specimen: &Specimen, seed: u64) -> Vec<u8> {
    let mut bounder = specimen.bounder(RELAXATIONS[seed as usize % 7]);
    bounder.solve().unwrap();
    proof_of(&mut bounder).1
}

fn mutate(numbers: &mut Vec<u128>, random: &mut Random) {
    // The goal and the names are near the start.
    let end = if random.random_bool(0.3) { numbers.len().min(40) } else { numbers.len() };
    let at = random.random_range(0..end);
    let span = at..numbers.len().min(at + random.random_range(1..12));
    match random.random_range(0..7) {
        0 => numbers[at] = random.random_range(0..19),
        1 => numbers[at] ^= 1 << random.random_range(0..8),
        2 => numbers[at] += 2,
        3 => numbers[at] = numbers[at].saturating_sub(2),
        4 => drop(numbers.drain(span)),
        5 => drop(numbers.splice(at..at, numbers[span].to_vec())),
        _ => numbers.insert(at, random.random_range(0..19)),
    }
    numbers.extend(numbers.is_empty().then_some(0));
}

#[test]
fn a_damaged_proof_shows_nothing_false() {
    let (mut accepted, mut refused) = (0, 0);
    for (seed, mut random) in seeds(140) {
        let specimen = Specimen::draw(KINDS[seed as usize % 10], 7, &mut random);
        let honest = numbers(&proof_for(&specimen, seed));
        for round in 0..150 {
            let (mut damaged, mut proof) = (honest.clone(), b"lowproof".to_vec());
            (0..=round % 3).for_each(|_| mutate(&mut damaged, &mut random));
            damaged.into_iter().for_each(|number| push(&mut proof, number));
            let verdict = specimen.check(&[&proof[..], b"proofend"].concat());
            assert!(verdict.iter().all(|verdict| specimen.bears_out(verdict)), "{seed} {round}");
            *if verdict.is_ok() { &mut accepted } else { &mut refused } += 1;
        }
    }
    assert!(accepted > 500 && refused > 5000, "{accepted} were accepted, and {refused} refused");
}

#[test]
fn a_proof_for_another_model_shows_nothing_false() {
    let (mut accepted, mut refused) = (0, 0);
    for (seed, mut random) in seeds(168) {
        let specimen = Specimen::draw(KINDS[seed as usize % 6], 8, &mut random);
        let proof = proof_for(&specimen, seed);
        for round in (0..40).filter(|_| !specimen.functions.is_empty()) {
            let mut other = specimen.clone();
            for _ in 0..=round % 8 {
                let costs = &mut other.functions[random.random_range(0..specimen.functions.len())].1;
                let at = random.random_range(0..costs.len());
                costs[at] = Some(costs[at].map_or(0, |cost| (cost - ONE * random.random_range(0..4)).max(0)));
            }
            other.write_wcsp();
            let verdict = other.check(&proof);
            assert!(verdict.iter().all(|verdict| other.bears_out(verdict)), "{seed} {round}");
            *if verdict.is_ok() { &mut accepted } else { &mut refused } += 1;
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} were accepted, and {refused} refused");
}

#[test]
fn no_cut_proof_is_accepted() {
    let specimen = Specimen::draw(Kind::Rows, 6, &mut seeds(1).next().unwrap().1);
    let proof = proof_for(&specimen, 1);
    assert!(specimen.check(&proof).is_ok());
    assert!((0..proof.len()).all(|length| specimen.check(&proof[..length]).is_err()));
}

/// A step that is well formed, and has no reason behind it.
fn any_step(specimen: &Specimen, random: &mut Random) -> String {
    let (variables, values) = (specimen.sizes.len(), specimen.sizes.iter().sum::<usize>());
    let mut below = |end: usize| random.random_range(0..end);
    let (variable, other) = (below(variables), below(variables));
    let (label, last) = (below(specimen.sizes[variable]), below(specimen.sizes[variable]));
    let [first, second, third] = [(); 3].map(|()| below(values + 1));
    let [a, b, c] = [(); 3].map(|()| format!("{:+}", below(7) as i64 - 3));
    let order = String::from_iter((0..variables).map(|own| format!("{} ", (own + other) % variables)));
    let scope = &specimen.functions[below(specimen.functions.len())].0;
    let scope = String::from_iter([scope.len()].iter().chain(scope).map(|own| format!("{own} ")));
    match below(22) {
        0 => format!("Row 2 {0} {0} {a} {1} {1} {b} 1 {c} 0", first % values, second % values),
        1 => format!("Group {variables} {order}"),
        2 => format!("Factor {scope}"),
        3 => format!(
            "Assignment {}",
            String::from_iter(specimen.sizes.iter().map(|&own| format!("{} ", below(own))))
        ),
        4 | 5 => format!("Split {variable} {label} {last}"),
        6 => format!("Part 1 {variable}"),
        7 => "Propagate".into(),
        8 | 9 => format!("Remove {variable} {} 1 {label}", below(2)),
        10 => format!("Eliminate {variables} {order} 2 {variable} {other} 0 1  0 0"),
        11 => "Dual".into(),
        12 => format!("FromTable {variable} {other} 1 {label} -1 {a}"),
        13 => format!("FromFactor {variable} 0 1 {label} +1 {a}"),
        14 => format!("Dual Multiples {} 1 {first} {:+} {a}", below(3), 2 * below(2) as i64 - 1),
        15 => format!("Integrality +1 {a} 3 {first} {a} {second} {b} {third} {c}"),
        16 => format!("Squares {c} 1 2 {first} {a} {second} {b}"),
        17 => format!("Conflicts {}", below(3)),
        _ => "Close".into(),
    }
}

#[test]
fn no_run_of_accepted_steps_reaches_a_false_goal() {
    let mut closed = 0;
    for (seed, mut random) in seeds(400) {
        let specimen = Specimen::draw(KINDS[seed as usize % 10], 4, &mut random);
        let Some(best) = specimen.totals(&[]).first().copied().filter(|_| !specimen.functions.is_empty())
        else {
            continue;
        };
        let (variables, values) = (specimen.sizes.len(), specimen.sizes.iter().sum::<usize>());
        let mut script =
            format!("1 {variables} {values} +{} 0 Goal {:+} 2", seed % 12, specimen.sign() * best + 1);
        for _ in 0..120 {
            let step = any_step(&specimen, &mut random);
            match specimen.check(&assemble(&format!("{script} {step} End"))) {
                Ok(verdict) => assert!(specimen.bears_out(&verdict), "{seed}: {script} {step}"),
                Err(error) if error.contains("(End)") => {}
                Err(_) => continue,
            }
            closed += usize::from(step == "Close");
            script = format!("{script} {step}");
        }
    }
    assert!(closed > 1000, "only {closed} cases were closed");
}
