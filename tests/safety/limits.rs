//! Each limit of `docs/limits.md` that is not about a file's contents: one step past it is an error.

use std::ops::ControlFlow;

use lowbound::ErrorKind::{Argument, Limit};
use lowbound::ndarray::{arr2, aview2};
use lowbound::{Bounder, ErrorKind, Format, Model, ModelBuilder, Options, Progress, Relaxation, Result};

use crate::allocator::{PLENTY, watched};
use crate::models::{Band, bounder, least, optimum_by_value};

#[track_caller]
fn assert_refused<T>(result: Result<T>, kind: ErrorKind, cause: &str) {
    let error = result.map(drop).expect_err(cause);
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
}

#[test]
fn variables_and_values_are_limited() {
    let mut builder = ModelBuilder::new();
    assert_refused(builder.add_variables(&[(1 << 20) + 1]), Limit, "1048576");
    assert_refused(builder.add_variables(&[usize::MAX, usize::MAX]), Limit, "1048576");
    builder.add_variables(&[1 << 20; 64]).unwrap();
    assert_refused(builder.add_variables(&[1]), Limit, "67108864");

    let mut builder = ModelBuilder::new();
    (0..1 << 12).for_each(|_| builder.add_variables(&[0; 1 << 12]).unwrap());
    assert_refused(builder.add_variables(&[1]), Limit, "16777216");
}

#[test]
fn a_full_table_is_limited_but_a_potts_table_is_not() {
    let (mut builder, entry) = (ModelBuilder::new(), arr2(&[[1]]));
    let table = entry.broadcast((8192, 8193)).unwrap();
    builder.add_variables(&[8192, 8193]).unwrap();
    assert_refused(builder.add_pairwise(0, 1, table), Limit, "67108864");
    assert_refused(builder.add_sparse(0, 1, 0, &[(1, 2, 5)]), Limit, "67108864");
    assert_refused(builder.share_table(table), Limit, "67108864");
    assert_refused(builder.share_table(entry.broadcast((1, (1 << 20) + 1)).unwrap()), Limit, "1048576");
    builder.add_potts(0, 1, 3, 7).unwrap();
    let mut bounder = Bounder::new(&builder.build().unwrap()).unwrap();
    assert_refused(bounder.set_pairwise(0, 1, table), Limit, "67108864");
    assert_eq!(bounder.model().evaluate(&[1, 2]).unwrap(), 7.into());
}

#[test]
#[ignore = "takes 9 GiB"]
fn tables_in_all_are_limited() {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[1024, 1024]).unwrap();
    let table = builder.share_table(arr2(&[[1]]).broadcast((1024, 1024)).unwrap()).unwrap();
    (0..1 << 28).for_each(|_| builder.add_shared(0, 1, table).unwrap());
    assert_refused(builder.add_shared(0, 1, table), Limit, "268435456");

    builder = ModelBuilder::new();
    builder.add_variables(&[1024, 1024]).unwrap();
    (0..1024).for_each(|_| builder.add_sparse(0, 1, 0, &[(0, 2, 5)]).unwrap());
    assert_refused(builder.add_potts(0, 1, 1, 0), Limit, "1073741824");
}

#[test]
fn costs_are_limited_in_magnitude() {
    let (mut builder, past) = (ModelBuilder::new(), 1e290f64.next_up());
    builder.add_variables(&[1, 1]).unwrap();
    builder.add_constant(-1e290).unwrap();
    assert_refused(builder.add_constant(-past), Limit, "1e290");
    assert_refused(builder.add_unary(0, &[past]), Limit, "1e290");
    assert_refused(builder.add_potts(0, 1, 0.0, past), Limit, "1e290");
    assert_refused(builder.add_sparse(0, 1, 0.0, &[(0, 0, past)]), Limit, "1e290");
    let mut bounder = Bounder::new(&builder.build().unwrap()).unwrap();
    assert_refused(bounder.set_constant(past), Limit, "1e290");
    assert_refused(bounder.set_pairwise(0, 1, aview2(&[[past]])), Limit, "1e290");
    bounder.run().unwrap();
    assert_eq!(bounder.bound(), (-1e290).into());
}

#[test]
fn rank_and_threads_are_limited() {
    let model = Band::complete(4, 3).model();
    for (name, most) in [("rank", 4096), ("threads", 256)] {
        for past in [0, most + 1] {
            assert_refused(Options::default().set(name, &past.to_string()), Argument, &most.to_string());
        }
        let mut bounder = bounder(&model, |options| {
            options.set(name, &most.to_string()).and(options.set("relaxation", "orthogonal")).unwrap();
        });
        bounder.sweep(2).unwrap();
        assert!(bounder.bound().is_finite() && bounder.bound() <= least(&optimum_by_value(&model)));
    }
}

#[test]
fn the_memory_limit_weakens_a_bound_and_holds() {
    const LIMIT: usize = 3 << 20;
    let model = Band { variables: 600, size: 4, reach: 20, cluster: 600 }.model();
    let run = |limit: usize| {
        let mut bounder = bounder(&model, |options| {
            (options.relaxation, options.memory_limit, options.sweeps) =
                (Relaxation::Orthogonal, limit, Some(10));
        });
        let usage = watched(PLENTY, || bounder.run().unwrap()).1;
        (bounder.bound(), bounder.statistics().fallbacks, usage.peak as usize)
    };
    // With no memory at all, the peak is that of the node and the LP, which the limit does not count.
    let (none, some, ample) = (run(0), run(LIMIT), run(1 << 30));
    println!("{none:?}, {some:?}, {ample:?}");
    assert!(none.0.is_finite() && none.0 < ample.0 && some.0.is_finite() && some.0 < ample.0);
    assert!(none.1 > 0 && some.1 > 0 && ample.1 == 0);
    assert!(some.2 <= none.2 + LIMIT && ample.2 > none.2 + LIMIT);
}

#[test]
fn the_splitting_stays_within_any_memory_limit_that_it_accepts() {
    let model = Band::complete(20, 10).model();
    let run = |limit: usize| {
        let mut bounder = bounder(&model, |options| {
            (options.relaxation, options.memory_limit, options.sweeps) = (Relaxation::Dnn, limit, Some(3));
        });
        let usage = watched(PLENTY, || bounder.run().unwrap()).1;
        (bounder.statistics().fallbacks == 0, usage.peak as usize)
    };
    let least = (1..40).map(|quarters| quarters << 18).find(|&limit| run(limit).0).unwrap();
    assert!(least / 2 < run(least).1 && run(least).1 <= least, "{} bytes under {least}", run(least).1);
}

#[test]
fn a_tiny_file_that_declares_two_billion_variables_takes_no_memory() {
    for (format, text) in [
        (Format::Wcsp, "big 2000000000 2 0 9\n2 2 2 2 2"),
        (Format::Uai, "MARKOV\n2000000000\n2 2 2 2 2 2\n"),
        (Format::Lg, "MARKOV\n2000000000\n2 2 2 2 2 2\n"),
        (Format::Qpbo, "2000000000 2\n1 2 3\n4 5 6\n"),
        (Format::MaxCut, "2000000000 2\n1 2 3\n4 5 6\n"),
        (Format::Opb, "* #variable= 2000000000\nmin: 1 x1;"),
        (Format::Qap, "2000000000\n1 2 3\n4 5 6\n"),
        (Format::Cfn, "[[big <9] [2000000000] []]"),
    ] {
        let (result, usage) = watched(PLENTY, || Model::read_bytes(text.as_bytes(), format, None));
        assert!(result.is_err() && usage.peak < 4096 && usage.allocations < 50, "{format:?}: {usage:?}");
    }
}

#[test]
fn a_file_past_the_limit_is_not_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((1 << 32) + 1).unwrap();
    let (result, usage) = watched(PLENTY, || Model::read_file(file.path(), Some(Format::Wcsp), None));
    assert_refused(result, Limit, "4294967296");
    assert!(usage.peak < 4096);
}

#[test]
fn the_largest_number_of_roundings_overflows_nothing() {
    let model = Band::complete(6, 3).model();
    let (mut bounder, mut polls) = (bounder(&model, |options| options.roundings = Some(usize::MAX)), 0..5);
    let mut monitor =
        |_: &Progress| polls.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
    assert!(bounder.round_with(&mut monitor).unwrap().is_some());
}
