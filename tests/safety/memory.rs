//! Every large allocation of a piece of work fails in turn. One that cannot fail would abort the tests.

use std::io::Write;

use lowbound::{
    Bounder, Cost, ErrorKind, Format, Model, ModelBuilder, Relation, Relaxation, Result, Snapshot,
};

use crate::allocator::{PLENTY, Shortage, watched};
use crate::models::{Band, RELAXATIONS, bounder, least, optimum_by_value, try_bounder};

/// Below this are the allocations of a fixed size: messages, handles and the like.
const LARGE: usize = 512;

/// Runs `work` on a fresh `start` for each allocation of at least `bytes`, and gives what it leaves to `after`.
fn fail_each<S>(bytes: usize, start: impl Fn() -> S, work: impl Fn(&mut S) -> Result<()>, after: impl Fn(S)) {
    let mut errors = 0;
    for first in 0.. {
        let mut state = start();
        // A vector that cannot double asks again for the exact size.
        let (result, usage) = watched(Shortage { bytes, first, count: 2 }, || work(&mut state));
        if let Err(error) = result {
            assert!(usage.refused > 0 && error.kind() == ErrorKind::Memory, "{error}");
            errors += 1;
        }
        after(state);
        if usage.refused == 0 {
            break;
        }
    }
    assert!(errors > 0);
}

/// The calls of a host at a few nodes. It is at the root again if they all succeed.
fn visit(bounder: &mut Bounder, bounds: &mut [Cost]) -> Result<()> {
    let mut snapshot = Snapshot::new();
    bounder.run()?;
    bounder.value_bounds(bounds)?;
    bounder.round()?;
    bounder.save(&mut snapshot)?;
    bounder.push()?;
    bounder.fix(0, 0)?;
    bounder.sweep(2)?;
    bounder.pop()?;
    bounder.restore(&Snapshot::from_bytes(&snapshot.to_bytes()?)?)?;
    bounder.solve().map(drop)
}

#[test]
fn a_bounder_that_ran_out_of_memory_still_finds_the_optimum() {
    let bands = RELAXATIONS.map(|relaxation| (Band::complete(8, 3), relaxation));
    for (band, relaxation) in bands.into_iter().chain([(Band::complete(12, 2), Relaxation::Auto)]) {
        let model = band.model();
        let optimum = least(&optimum_by_value(&model));
        let start = || {
            let bounder = bounder(&model, |options| {
                (options.relaxation, options.sweeps, options.roundings) = (relaxation, Some(12), Some(2));
            });
            (bounder, vec![Cost::FORBIDDEN; model.values()])
        };
        fail_each(
            LARGE,
            start,
            |(bounder, bounds)| visit(bounder, bounds),
            |(mut bounder, _)| {
                while bounder.pop().is_ok() {}
                bounder.run().unwrap();
                assert!(bounder.bound() <= optimum);
                bounder.solve().unwrap();
                assert_eq!((bounder.bound(), bounder.best().unwrap().0), (optimum, optimum));
            },
        );
    }
}

/// These have enough variables for an array of one byte for each to be large.
#[test]
fn every_allocation_that_grows_with_a_sparse_model_can_fail() {
    for (cluster, memory_limit, threads) in [(LARGE, 1 << 30, 1), (LARGE / 2, 1_400_000, 2)] {
        let model = Band { variables: LARGE, size: 2 + threads % 2, reach: 2, cluster }.model();
        let work = |bounds: &mut Vec<Cost>| {
            let mut bounder = try_bounder(&model, |options| {
                (options.sweeps, options.roundings, options.nodes) = (Some(2), Some(2), Some(3));
                (options.memory_limit, options.relaxation) =
                    (memory_limit, [Relaxation::Auto, Relaxation::Orthogonal][threads - 1]);
            })?;
            visit(&mut bounder, bounds)
        };
        fail_each(LARGE, || vec![Cost::FORBIDDEN; model.values()], work, drop);
    }
}

/// With no limit on nodes, a search has presolve, depth-first search, neighbourhoods and elimination.
#[test]
fn every_allocation_of_the_exact_methods_and_of_larger_functions_can_fail() {
    for band in [
        Band { variables: 80, size: 2, reach: 3, cluster: 80 },
        Band { variables: 40, size: 3, reach: 2, cluster: 40 },
    ] {
        let build = || {
            let mut builder = band.try_builder()?;
            let table: [i64; 81] = std::array::from_fn(|entry| (entry * entry % 17) as i64);
            builder.add_function(&[0, 2, 3, 5], &table[..band.size.pow(4)])?;
            builder.build()
        };
        let solve =
            || Bounder::new(&build()?).and_then(|mut bounder| bounder.solve().map(|_| bounder.bound()));
        let optimum = solve().unwrap();
        fail_each(LARGE, || (), |()| solve().map(|bound| assert_eq!(bound, optimum)), drop);
    }
}

/// An assignment problem in binary variables, which a bounder recodes.
fn matching(size: usize) -> Model {
    let (band, mut builder) = (Band { reach: 3, ..Band::complete(size * size, 2) }, ModelBuilder::new());
    builder.add_variables(&vec![2; band.variables]).unwrap();
    band.pairs().for_each(|(a, b)| builder.add_pairwise(a, b, band.table(a, b).view()).unwrap());
    for (line, (across, along)) in (0..size).flat_map(|line| [(line, (size, 1)), (line, (1, size))]) {
        let terms: Vec<_> = (0..size).map(|at| (line * across + at * along, 1, 1)).collect();
        builder.add_row(&terms, Relation::Equal, 1).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn every_allocation_of_a_recoding_can_fail() {
    let (model, table) = (matching(6), Band::complete(2, 2).table(0, 1));
    fail_each(LARGE, || (), |()| Bounder::new(&model).map(drop), drop);
    let edited = || {
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.set_pairwise(0, 35, table.mapv(|cost| -cost).view()).unwrap();
        bounder
    };
    let optimum = |mut bounder: Bounder| bounder.solve().map(|_| bounder.bound()).unwrap();
    let expected = optimum(edited());
    fail_each(
        LARGE,
        edited,
        |bounder| bounder.sweep(0).map(drop),
        |bounder| assert_eq!(optimum(bounder), expected),
    );
}

#[test]
fn a_recoded_model_takes_new_unary_costs_with_no_allocation() {
    let mut bounder = bounder(&matching(6), |options| options.relaxation = Relaxation::Lp);
    let mut visit = |variable: usize| {
        bounder.set_unary(variable, &[0, variable as i64]).unwrap();
        bounder.set_constant(variable as i64).unwrap();
        bounder.sweep(2).unwrap();
    };
    (0..3).for_each(&mut visit);
    assert_eq!(watched(PLENTY, || (3..36).for_each(&mut visit)).1.allocations, 0);
}

#[test]
fn a_change_of_costs_that_fails_changes_nothing() {
    let band = Band { variables: 70, size: 9, reach: 1, cluster: 70 };
    let (model, table, zeros) = (band.model(), band.table(0, 9).mapv(|cost| cost + (1 << 60)), vec![0; 70]);
    let before = model.evaluate(&zeros).unwrap().to_integer().unwrap();
    let gains =
        [table[(0, 0)] - band.table(0, 1)[(0, 0)], table[(0, 0)], 7 - band.unary(3)[0]].map(i128::from);
    let work = |(bounder, expected): &mut (Bounder, i128)| {
        bounder.set_pairwise(0, 1, table.view()).map(|()| *expected += gains[0])?;
        bounder.set_pairwise(9, 0, table.view()).map(|()| *expected += gains[1])?;
        bounder.set_unary(3, &[7; 9]).map(|()| *expected += gains[2])
    };
    fail_each(
        LARGE,
        || (Bounder::new(&model).unwrap(), before),
        work,
        |(bounder, expected)| {
            assert_eq!(bounder.model().evaluate(&zeros).unwrap().to_integer(), Some(expected));
        },
    );
}

#[test]
fn every_allocation_of_storing_and_opening_a_model_can_fail() {
    let named: String =
        (0..200).map(|node| format!("node-{node} node-{} 0.{node}\n", node / 2 + 200)).collect();
    for model in [matching(12), Model::read_bytes(named.as_bytes(), Format::Edges, None).unwrap()] {
        fail_each(LARGE, || (), |()| Model::from_bytes(&model.to_bytes()?).map(drop), drop);
    }
}

#[test]
fn a_builder_keeps_exactly_the_calls_that_succeeded() {
    let table = Band::complete(2, 9).table(0, 1).mapv(|cost| cost + (1 << 60));
    let corner = i128::from(table[(0, 0)]);
    let work = |(builder, count, total): &mut (ModelBuilder, usize, i128)| {
        builder.add_variables(&[9; 200]).map(|()| *count = 200)?;
        builder.add_unary(199, &[5; 9]).map(|()| *total += 5)?;
        let shared = builder.share_table(table.view())?;
        for second in 1..50 {
            builder.add_shared(second, 0, shared).map(|()| *total += corner)?;
            builder.add_pairwise(0, second, table.view()).map(|()| *total += corner)?;
            builder.add_sparse(second - 1, second, 2, &[(1, 2, 3)]).map(|()| *total += 2)?;
            builder.add_potts(second, 199, 1, 0).map(|()| *total += 1)?;
        }
        let terms: Vec<_> = (0..20).map(|at| (at, at * at % 7, 1 + at as i64 % 3)).collect();
        builder.add_terms(shared, &terms).map(|()| *total += 39 * corner)
    };
    fail_each(LARGE, Default::default, work, |(builder, count, total)| {
        assert_eq!(builder.build().unwrap().evaluate(&vec![0; count]).unwrap().to_integer(), Some(total));
    });
    let start = || {
        let mut filled = Default::default();
        work(&mut filled).map(|()| filled.0).unwrap()
    };
    fail_each(LARGE, start, |builder| std::mem::take(builder).build().map(drop), drop);
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn every_reader_can_run_out_of_memory() {
    let (sizes, entries) = ("7 ".repeat(201), lines(49, |at| format!("{} ", at + 1)));
    let wcsp =
        format!("m 201 7 200 99 {sizes} {}", lines(200, |at| format!("-2 {at} {} 0 1 1 2 3\n", at + 1)));
    let scopes = lines(200, |at| format!("2 {at} {}\n", at + 1));
    let uai = format!("MARKOV 201 {sizes} 200 {scopes} {}", format!("49 {entries}\n").repeat(200));
    let variables = lines(201, |at| format!("v{at}: [a b c d e f g] "));
    let functions = lines(100, |at| {
        format!(
            "f{at}: {{scope: [v{at} v200] costs: g{at}}} g{at}: {{scope: [{at} 199] costs: [{entries}]}} "
        )
    });
    let cfn = format!(
        "{{problem: {{name: m mustbe: <9999}} variables: {{{variables}}} functions: {{{functions}}}}}"
    );
    // Its top forbids some entries, so the model is built twice.
    let tight = cfn.replace("<9999", "<240");
    // Sums of decimals are rounded, so their terms are kept.
    let terms = |at| format!("{0} {1} 0.3\n{1} {0} 0.004\n{0} {0} 0.3\n{0} {0} 70.1\n", at + 1, at + 2);
    let edges = format!("201 800\n{}", lines(200, terms));
    let wide: Vec<u8> = edges.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (sum, names) = (lines(70, |at| format!("+{at} x{at} ")), lines(70, |at| format!("x{at} ")));
    let opb = format!("min: {sum} +1 x1 ~x2;\n{}", format!("{sum} >= 3;\n").repeat(9));
    let lp =
        format!("min z\nst\nz {sum} >= 0\n{sum} + k <= 90\nbounds\nz free k <= 70\ngen k\nbin {names}\nend");
    let qap = format!("9\n{}", lines(162, |at| format!("{at} ")));
    let scope = lines(70, |at| format!("{at} "));
    let globals = format!(
        "m 201 7 3 9 {sizes}\n70 {scope} -1 alldiff\n70 {scope} -1 alldiff 1 0\n70 {scope} -1 knapsack 5 {scope}"
    );
    let json = format!(
        r#"{{"variables": {{{variables} "{}": 1}}, "functions": {{{functions} {}}}, "problem": {{"mustbe": "<9999"}}}}"#,
        r"\u00e9".repeat(200),
        "{type: salldiff, scope: [0 1 2], params: {cost: 1, metric: var}} ".repeat(20),
    );
    let list =
        format!("from,to,weight\n{}", lines(300, |at| format!("\"{}\"\"\",{},0.1\n", at % 70, 299 - at)));
    let matrix = format!("{names}\n{}", lines(70, |at| format!("x{} {scope}\n", 69 - at)));
    let market = format!("%%MatrixMarket matrix coordinate real symmetric\n201 {edges}");
    let qubo = format!("p qubo 0 201 0 200\n{}", lines(200, |at| format!("{} 200 {at}\n", 199 - at)));
    for (format, bytes) in [
        (Format::Cfn, json.as_bytes()),
        (Format::Edges, list.as_bytes()),
        (Format::Coo, list.as_bytes()),
        (Format::Matrix, matrix.as_bytes()),
        (Format::MaxCut, market.as_bytes()),
        (Format::Qubo, qubo.as_bytes()),
        (Format::Opb, opb.as_bytes()),
        (Format::Lp, lp.as_bytes()),
        (Format::Qap, qap.as_bytes()),
        (Format::Wcsp, globals.as_bytes()),
        (Format::Wcsp, wcsp.as_bytes()),
        (Format::Uai, uai.as_bytes()),
        (Format::Cfn, cfn.as_bytes()),
        (Format::Cfn, tight.as_bytes()),
        (Format::Qpbo, edges.as_bytes()),
        (Format::MaxCut, &wide),
    ] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        fail_each(LARGE, || (), |()| Model::read_file(file.path(), Some(format), None).map(drop), drop);
    }
}

#[test]
fn every_decompressor_can_run_out_of_memory() {
    /// The decoders' fixed buffers are smaller, and come from crates that abort without them.
    const DECODER_BYTES: usize = 1 << 17;
    let text = format!("m 0 0 0 1{}", " ".repeat(4 * DECODER_BYTES));
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::best());
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(1)).unwrap();
    for packer in [&mut gzip as &mut dyn Write, &mut bzip2, &mut xz] {
        packer.write_all(text.as_bytes()).unwrap();
    }
    for bytes in [gzip.finish().unwrap(), xz.finish().unwrap(), bzip2.finish().unwrap()] {
        fail_each(DECODER_BYTES, || (), |()| Model::read_bytes(&bytes, Format::Wcsp, None).map(drop), drop);
    }
}

#[test]
fn every_allocation_for_rows_reasons_and_lists_can_fail() {
    for model in [Band { variables: 70, size: 2, reach: 2, cluster: 70 }.model(), matching(4)] {
        let mut solver = Bounder::new(&model).unwrap();
        let optimum = solver.solve().map(|_| solver.bound()).unwrap();
        let (values, terms) = (model.values(), Vec::from_iter((0..model.variables()).map(|at| (at, 1, 1))));
        let start = || {
            let arrays = (vec![false; values], vec![0.0; values], vec![Cost::FORBIDDEN; values]);
            (bounder(&model, |options| (options.sweeps, options.roundings) = (Some(2), Some(1))), arrays)
        };
        let work = |(bounder, (flags, reals, totals)): &mut (Bounder, (Vec<_>, Vec<_>, Vec<_>))| {
            let mut selection = lowbound::Selection::default();
            bounder.push()?;
            let row = bounder.add_row(&terms, Relation::AtLeast, 1)?;
            bounder.switch_row(row, false).and_then(|()| bounder.switch_row(row, true))?;
            bounder.underestimate(reals).and_then(|_| bounder.multipliers(&mut reals[..=row]))?;
            bounder.pop()?;
            (selection.best, selection.distance) = (2, if row > 0 { 2 } else { 1 });
            bounder.enumerate(selection, |_| std::ops::ControlFlow::Continue(()))?;
            bounder.push()?;
            (3..model.variables()).try_for_each(|variable| bounder.fix(variable, 0))?;
            bounder.min_marginals(totals).and_then(|_| bounder.set_cutoff(optimum))?;
            bounder.explain(flags)
        };
        fail_each(LARGE, start, work, |(mut bounder, _)| {
            while bounder.pop().is_ok() {}
            bounder.set_cutoff(f64::INFINITY).and_then(|()| bounder.solve()).unwrap();
            assert_eq!(bounder.bound(), optimum);
        });
    }
}

#[test]
fn every_allocation_to_extend_a_model_can_fail() {
    let model = matching(9);
    fail_each(LARGE, || (), |()| model.to_builder()?.build().map(drop), drop);
}
