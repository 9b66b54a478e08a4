//! The frozen format of snapshots, and bytes that are damaged or forged.

use lowbound::{Bounder, Cost, ErrorKind, Format, Model, Relaxation, Snapshot};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::models::{Band, RELAXATIONS, bounder, least, optimum_by_value};
use crate::record::{Record, sealed};

/// Written by release 1.0. Between them they use every section. Never write them again.
const SAMPLES: [(Band, &[u8]); 2] = [
    (Band::complete(10, 3), include_bytes!("samples/lowered-v1.snapshot")),
    (Band::complete(9, 2), include_bytes!("samples/triangles-v1.snapshot")),
];

/// Of version 2, after a run of `dnn`. Never write it again either.
const STATE_SAMPLE: (Band, &[u8]) = (Band::complete(7, 4), include_bytes!("samples/state-v2.snapshot"));

/// Of version 3, after a run of `cycles`.
const CYCLES_SAMPLE: (Band, &[u8]) = (Band::complete(8, 3), include_bytes!("samples/cycles-v3.snapshot"));

/// Of version 4, after a run of `auto`.
const HYPERMETRIC_SAMPLE: (Band, &[u8]) =
    (Band::complete(8, 5), include_bytes!("samples/polygons-v4.snapshot"));

/// Written by release 1.0, for files whose costs it rounded or reduced in ways that the fingerprint covers.
const FILE_SAMPLES: [(Format, &str, &[u8]); 3] = [
    (Format::Cfn, include_str!("samples/tight-top.cfn"), include_bytes!("samples/tight-top-v1.snapshot")),
    (Format::Uai, include_str!("samples/logarithms.uai"), include_bytes!("samples/logarithms-v1.snapshot")),
    (
        Format::Qpbo,
        include_str!("samples/rounded-sums.qpbo"),
        include_bytes!("samples/rounded-sums-v1.snapshot"),
    ),
];

#[track_caller]
fn assert_refused(bytes: &[u8], cause: &str) {
    let error = Snapshot::from_bytes(bytes).unwrap_err();
    assert!(error.kind() == ErrorKind::Snapshot && error.to_string().contains(cause), "{error}");
}

fn documented_fingerprint(band: Band) -> u64 {
    let mix = |state: u64, word: u64| {
        let sum = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
        let once = (sum ^ sum >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let twice = (once ^ once >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        twice ^ twice >> 31
    };
    let bits = |cost: i64| (cost as f64).to_bits();
    let mut words = vec![band.variables as u64];
    words.extend(vec![band.size as u64; band.variables]);
    words.extend((0..band.variables).flat_map(|variable| band.unary(variable)).chain([0]).map(bits));
    for (first, second) in band.pairs() {
        let entries = band.table(first, second).into_iter().map(bits);
        let hash =
            if band.is_potts(first, second) { entries.take(2).fold(1, mix) } else { entries.fold(2, mix) };
        words.extend([(first as u64) << 32 | second as u64, hash]);
    }
    words.into_iter().fold(0, mix)
}

#[test]
fn the_samples_of_version_1_follow_the_specification() {
    for (band, bytes) in SAMPLES {
        let record = Record::read(bytes);
        assert_eq!(record.write(), bytes);
        assert_eq!(record.fingerprint, documented_fingerprint(band));
        assert_eq!(record.vectors.len(), record.rank as usize * band.variables * band.size);
        assert_eq!(record.messages.len(), band.pairs().count() * 2 * band.size);
        assert!(record.rank > 0 && record.lowered.is_empty() == (band.size == 2));
        assert_eq!(record.triangles.is_empty(), band.size > 2);
    }
}

#[test]
fn the_samples_of_version_1_are_still_warm_starts() {
    for (band, bytes) in SAMPLES {
        let (model, snapshot) = (band.model(), Snapshot::from_bytes(bytes).unwrap());
        let optimum = least(&optimum_by_value(&model));
        for relaxation in [Relaxation::Lp, Relaxation::Auto] {
            let [mut cold, mut warm] =
                [(); 2].map(|()| bounder(&model, |options| options.relaxation = relaxation));
            warm.restore(&snapshot).unwrap();
            assert_eq!(Record::of(&warm), Record::read(bytes));
            cold.sweep(0).unwrap();
            warm.sweep(0).unwrap();
            assert!(cold.bound() < warm.bound() && warm.bound() <= optimum, "{band:?}, {relaxation:?}");
        }
    }
}

#[test]
fn the_sample_of_version_2_follows_the_specification_and_is_a_warm_start() {
    let ((band, bytes), record) = (STATE_SAMPLE, Record::read(STATE_SAMPLE.1));
    let (model, state) = (band.model(), record.state.as_ref().unwrap());
    assert_eq!((record.write(), record.fingerprint), (bytes.to_vec(), documented_fingerprint(band)));
    assert!(state.names.iter().copied().eq(0..28) && state.entries.len() == 29 * 30 / 2);
    let [mut cold, mut warm] =
        [(); 2].map(|()| bounder(&model, |options| options.relaxation = Relaxation::Dnn));
    warm.restore(&Snapshot::from_bytes(bytes).unwrap()).unwrap();
    assert_eq!(Record::of(&warm), record);
    cold.sweep(1).unwrap();
    warm.sweep(1).unwrap();
    let gap = |bounder: &Bounder| least(&optimum_by_value(&model)).to_f64() - bounder.bound().to_f64();
    assert!(0.0 <= gap(&warm) && gap(&warm) < 0.1 * gap(&cold));
}

#[test]
fn the_sample_of_version_3_follows_the_specification_and_is_a_warm_start() {
    let ((band, bytes), record) = (CYCLES_SAMPLE, Record::read(CYCLES_SAMPLE.1));
    let (model, cyclic) = (band.model(), record.cyclic.as_ref().unwrap());
    assert_eq!((record.write(), record.fingerprint), (bytes.to_vec(), documented_fingerprint(band)));
    assert_eq!(
        (cyclic.probabilities.len(), cyclic.differences.len(), cyclic.messages.len()),
        (24, 28, 28 * 6)
    );
    let after = |&start: &usize| cyclic.words.get(start).map(|first| start + 1 + *first as usize / 4);
    let starts: Vec<_> = std::iter::successors(Some(0), after).collect();
    assert!(starts.len() > 1 && starts[cyclic.weights.len()..] == [cyclic.words.len()]);
    let [mut cold, mut warm] =
        [(); 2].map(|()| bounder(&model, |options| options.relaxation = Relaxation::Cycles));
    warm.restore(&Snapshot::from_bytes(bytes).unwrap()).unwrap();
    assert_eq!(Record::of(&warm), record);
    cold.sweep(1).unwrap();
    warm.sweep(1).unwrap();
    let gap = |bounder: &Bounder| least(&optimum_by_value(&model)).to_f64() - bounder.bound().to_f64();
    assert!(0.0 <= gap(&warm) && gap(&warm) < 0.2 * gap(&cold));
}

#[test]
fn the_sample_of_version_4_follows_the_specification_and_its_cuts_are_a_warm_start() {
    let ((band, bytes), record) = (HYPERMETRIC_SAMPLE, Record::read(HYPERMETRIC_SAMPLE.1));
    let model = band.model();
    assert_eq!((record.write(), record.fingerprint), (bytes.to_vec(), documented_fingerprint(band)));
    assert!(record.triangles.iter().any(|triangle| triangle.0.iter().any(|&literal| literal >> 31 == 1)));
    let bound_from = |record: &Record| {
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.restore(&Snapshot::from_bytes(&record.write()).unwrap()).unwrap();
        assert_eq!(&Record::of(&bounder), record);
        bounder.sweep(0).unwrap();
        bounder.bound()
    };
    let whole = bound_from(&record);
    assert!(whole <= least(&optimum_by_value(&model)));
    assert!(bound_from(&Record { triangles: Vec::new(), ..record.clone() }) < whole);
    assert!(bound_from(&Record { hypermetrics: Vec::new(), state: None, cyclic: None, ..record }) < whole);
}

/// It was saved after `lp` and `cycles`. The file's optimum is 13, its LP's is 12.25, and its trivial bound is 0.
#[test]
fn the_sample_of_version_5_follows_the_specification_and_any_multipliers_are_safe() {
    let model = Model::read_bytes(include_bytes!("samples/rows.opb"), Format::Opb, None).unwrap();
    let bytes = include_bytes!("samples/rows-v5.snapshot");
    let record = Record::read(bytes);
    assert_eq!(record.write(), bytes);
    let restored = |record: &Record, relaxation| {
        let mut bounder = bounder(&model, |options| options.relaxation = relaxation);
        bounder.restore(&Snapshot::from_bytes(&record.write()).unwrap()).unwrap();
        assert_eq!(&Record::of(&bounder), record);
        bounder.sweep(0).unwrap();
        bounder
    };
    for (own, relaxation) in [Relaxation::Lp, Relaxation::Cycles].into_iter().enumerate() {
        assert_eq!(restored(&record, relaxation).bound(), 13.into());
        for (wild, count) in [(0.0, 1), (-3.0, 9), (5e-324, 3), (1e200, 3), (-1e295, 2), (1e295, 3)] {
            let mut spoilt = record.clone();
            spoilt.multipliers[own] = vec![wild; count];
            let mut bounder = restored(&spoilt, relaxation);
            assert!(bounder.run().is_ok() && bounder.bound() <= 13.into());
            assert_eq!(bounder.solve().map(|_| bounder.bound()).unwrap(), 13.into());
        }
    }
}

#[test]
fn the_samples_for_files_restore_before_and_after_an_edit() {
    for (format, text, bytes) in FILE_SAMPLES {
        let mut bounder = Bounder::new(&Model::read_bytes(text.as_bytes(), format, None).unwrap()).unwrap();
        for _ in 0..2 {
            bounder.restore(&Snapshot::from_bytes(bytes).unwrap()).unwrap();
            assert_eq!(Record::of(&bounder), Record::read(bytes), "{format:?}");
            bounder.set_constant(-5).unwrap();
        }
    }
}

/// It was saved after `lp`, `cycles`, `orthogonal` and `dnn`, when each larger function had a variable of its own.
#[test]
fn a_sample_with_hidden_variables_still_restores() {
    let model = Model::read_bytes(include_bytes!("samples/functions.wcsp"), Format::Wcsp, None).unwrap();
    let snapshot = Snapshot::from_bytes(include_bytes!("samples/functions-v3.snapshot")).unwrap();
    let labels = |bits: usize| [0, 1, 2, 3].map(|place| bits >> place & 1);
    let optimum =
        (0..16).map(|bits| model.evaluate(&labels(bits)).unwrap().to_f64()).fold(f64::MAX, f64::min);
    for relaxation in RELAXATIONS {
        let mut bounder = bounder(&model, |options| options.relaxation = relaxation);
        bounder.restore(&snapshot).unwrap();
        assert!(bounder.run().is_ok() && bounder.bound().to_f64() <= optimum);
        assert_eq!(bounder.solve().map(|_| bounder.bound().to_f64()).unwrap(), optimum);
    }
}

#[test]
fn truncated_extended_and_altered_bytes_are_refused() {
    for (_, bytes) in SAMPLES.into_iter().chain([STATE_SAMPLE, CYCLES_SAMPLE, HYPERMETRIC_SAMPLE]) {
        (0..bytes.len()).for_each(|len| assert_refused(&bytes[..len], "snapshot"));
        assert_refused(&[bytes, &[0]].concat(), "its header declares");
        for bit in 0..8 * bytes.len() {
            let mut altered = bytes.to_vec();
            altered[bit / 8] ^= 1 << (bit % 8);
            assert_refused(&altered, "snapshot");
        }
    }
}

#[test]
fn a_true_checksum_does_not_excuse_a_false_field() {
    let bytes = SAMPLES[0].1;
    let messages = 64 + 4 * Record::read(bytes).vectors.len();
    for (at, field, cause) in [
        (0, &b"LOWBOUND"[..], "magic number"),
        (8, &4u32.to_le_bytes(), "snapshot"),
        (8, &6u32.to_le_bytes(), "format version 6"),
        (32, &u64::MAX.to_le_bytes(), "its header declares"),
        // In 64 bits, the length of this many triangles wraps around to 0.
        (56, &(1u64 << 60).to_le_bytes(), "its header declares"),
        (64, &f32::NAN.to_le_bytes(), "finite number"),
        (bytes.len() - 8, &f32::INFINITY.to_le_bytes(), "finite number"),
        (messages, &f64::NAN.to_le_bytes(), "out of range"),
        (messages, &(-1e296f64).to_le_bytes(), "out of range"),
    ] {
        let mut body = bytes[..bytes.len() - 4].to_vec();
        body[at..][..field.len()].copy_from_slice(field);
        assert_refused(&sealed(&body), cause);
    }
}

#[test]
fn a_snapshot_fits_only_the_model_that_its_bounder_was_made_from() {
    let (band, bytes) = SAMPLES[0];
    let (model, snapshot) = (band.model(), Snapshot::from_bytes(bytes).unwrap());
    let mut changed = Bounder::new(&model).unwrap();
    changed.set_constant(1).unwrap();
    // The changed copy is asked first, so that it cannot pass its fingerprint on to the original.
    for other in [changed.model(), &SAMPLES[1].0.model()] {
        assert_eq!(Bounder::new(other).unwrap().restore(&snapshot).unwrap_err().kind(), ErrorKind::Snapshot);
    }
    changed.restore(&snapshot).unwrap();
    changed.restore(&Snapshot::from_bytes(&Snapshot::new().to_bytes().unwrap()).unwrap()).unwrap();
}

/// Spoils some of the sections, and leaves the others to make the relaxations trust them.
fn spoil(record: &mut Record, values: u32, random: &mut Xoshiro256PlusPlus) {
    let sizes = [0.0, 1e-44, 1e-7, 0.3, 1.0, 1e3, 9e5, 1e19, f32::MAX];
    let (size, share) = (*sizes.choose(random).unwrap(), *[0.02, 0.3, 1.0].choose(random).unwrap());
    let number =
        |random: &mut Xoshiro256PlusPlus| size * *[1.0, -1.0, random.random()].choose(random).unwrap();
    let index = |random: &mut Xoshiro256PlusPlus| match random.random_range(0..12) {
        0 => *[values, 1 << 31, u32::MAX - 1, u32::MAX].choose(random).unwrap(),
        _ => random.random_range(0..values),
    };
    if !record.hypermetrics.is_empty() && random.random() {
        for (words, weight) in &mut record.hypermetrics {
            match random.random_range(0..4) {
                _ if !random.random_bool(share) => {}
                0 => *weight = number(random),
                1 => words[7] = *[0, 1, -1, -3, -7, 127, i32::MIN, i32::MAX].choose(random).unwrap() as u32,
                _ => {
                    words[random.random_range(0..7)] =
                        index(random) ^ (u32::from(random.random::<bool>()) << 31)
                }
            }
        }
        return;
    }
    if let Some(cyclic) = record.cyclic.as_mut().filter(|_| record.hypermetrics.is_empty()) {
        let scale = *[1e-280, 1.0, 2e256].choose(random).unwrap();
        let places = |len: usize, random: &mut Xoshiro256PlusPlus| -> Vec<usize> {
            (0..len).filter(|_| random.random_bool(share)).collect()
        };
        return match random.random_range(0..7) {
            0 => places(cyclic.probabilities.len(), random)
                .into_iter()
                .for_each(|at| cyclic.probabilities[at] = number(random)),
            1 => cyclic.differences = (0..random.random_range(1..60)).map(|_| number(random)).collect(),
            2 => cyclic.messages.resize(random.random_range(0..200), f64::from(number(random))),
            3 => places(cyclic.messages.len(), random)
                .into_iter()
                .for_each(|at| cyclic.messages[at] = scale * f64::from(number(random))),
            4 => places(cyclic.weights.len(), random)
                .into_iter()
                .for_each(|at| cyclic.weights[at] = scale * f64::from(number(random))),
            _ => {
                places(cyclic.words.len(), random).into_iter().for_each(|at| cyclic.words[at] = index(random))
            }
        };
    }
    if let Some(state) = record.state.as_mut().filter(|_| record.hypermetrics.is_empty()) {
        let wild = *[0.0, -128.0, 5e-324, 3.0, 1e300, f64::INFINITY, f64::NAN].choose(random).unwrap();
        return match random.random_range(0..6) {
            0 => state.unit = wild,
            1 => state.base = wild,
            2 => state
                .names
                .iter_mut()
                .for_each(|name| *name = if random.random_bool(share) { index(random) } else { *name }),
            3 => state.entries.resize(random.random_range(1..500), number(random)),
            _ => state
                .entries
                .iter_mut()
                .for_each(|entry| *entry = if random.random_bool(share) { number(random) } else { *entry }),
        };
    }
    match random.random_range(0..8) {
        0 => record.rank = *[0, 1, record.rank ^ 1, u32::MAX].choose(random).unwrap(),
        1 => {
            record.unit = *[0.0, -128.0, 5e-324, 3.0, 1e300, f64::INFINITY, f64::NAN].choose(random).unwrap()
        }
        2 => {
            record.rank = *[1, 2, 17, 200].choose(random).unwrap();
            record.vectors = (0..record.rank * values).map(|_| number(random)).collect();
        }
        3 => record.vectors.iter_mut().for_each(|entry| {
            *entry = if random.random_bool(share) { number(random) } else { *entry };
        }),
        4 => {
            let scale = *[1e-280, 1.0, 2e256].choose(random).unwrap();
            record.messages.iter_mut().for_each(|message| {
                *message =
                    if random.random_bool(share) { scale * f64::from(number(random)) } else { *message };
            });
        }
        5 => record.messages.resize(random.random_range(0..500), f64::from(number(random))),
        6 => record.lowered.extend((0..40).map(|_| ([(); 2].map(|()| index(random)), number(random)))),
        _ => record.triangles.extend((0..40).map(|_| ([(); 3].map(|()| index(random)), number(random)))),
    }
}

#[test]
fn nonsense_with_a_true_checksum_gives_no_wrong_bound() {
    for (band, bytes) in SAMPLES.into_iter().chain([STATE_SAMPLE, CYCLES_SAMPLE, HYPERMETRIC_SAMPLE]) {
        let model = band.model();
        let by_value = optimum_by_value(&model);
        for seed in 0..400 {
            println!("{band:?}, seed {seed}");
            let (mut random, mut record) = (Xoshiro256PlusPlus::seed_from_u64(seed), Record::read(bytes));
            (0..=seed % 3).for_each(|_| spoil(&mut record, model.values() as u32, &mut random));
            let mut bounder = bounder(&model, |options| {
                let reader = match (&record.cyclic, &record.state) {
                    _ if !record.hypermetrics.is_empty() => Relaxation::Auto,
                    (Some(_), _) => Relaxation::Cycles,
                    (None, Some(_)) => Relaxation::Dnn,
                    (None, None) => Relaxation::Auto,
                };
                options.relaxation =
                    if seed % 2 == 0 { *RELAXATIONS.choose(&mut random).unwrap() } else { reader };
                (options.sweeps, options.roundings) = ((seed % 20 > 0).then_some(30), Some(1));
            });
            if random.random() {
                bounder.set_cutoff(least(&by_value).to_f64() + 1.0).unwrap();
            }
            bounder.restore(&Snapshot::from_bytes(&record.write()).unwrap()).unwrap();
            let mut bounds = vec![Cost::FORBIDDEN; model.values()];
            bounder.sweep(random.random_range(0..3)).unwrap();
            bounder.value_bounds(&mut bounds).unwrap();
            bounder.run().unwrap();
            bounder.value_bounds(&mut bounds).unwrap();
            assert!(bounds.iter().zip(&by_value).all(|(bound, exact)| bound <= exact));
            bounder.solve().unwrap();
            assert_eq!((bounder.bound(), bounder.best().unwrap().0), (least(&by_value), least(&by_value)));
            Snapshot::from_bytes(&Record::of(&bounder).write()).unwrap();
        }
    }
}
