//! A model that is read back, extended or written out has the same totals.

use lowbound::{Bounder, Cost, ErrorKind, Format, Model, ModelBuilder, Relation};
use rand::RngExt;

use crate::claims::Truth;
use crate::draw::{Kind, Shape};
use crate::number::{Exact, Number};
use crate::specimen::{Specimen, Term};
use crate::{Random, seeds};

const SHAPES: [Shape; 6] =
    [Shape::Small, Shape::Small, Shape::Functions, Shape::Rows, Shape::OneHot, Shape::Permutation];

fn specimens(count: u64) -> impl Iterator<Item = (Specimen, Random)> {
    seeds(count).map(|seed| {
        println!("seed {seed}");
        Specimen::draw(seed, SHAPES[seed as usize % SHAPES.len()])
    })
}

/// By the calls that take what is read back.
fn rebuilt(model: &Model) -> Model {
    let (contents, mut builder) = (model.contents().unwrap(), ModelBuilder::new());
    builder.add_variables(&Vec::from_iter(model.domain_sizes())).unwrap();
    builder.add_constant(contents.function(0).unwrap().default).unwrap();
    for own in (1..contents.functions()).map(|index| contents.function(index).unwrap()) {
        builder.add_tuples(&own.variables, own.default, &own.values, &own.costs).unwrap();
    }
    builder.set_sense(model.sense());
    builder.build().unwrap()
}

fn meets_rows(model: &Model, assignment: &[usize]) -> bool {
    let contents = model.contents().unwrap();
    (0..contents.rows()).map(|index| contents.row(index).unwrap()).all(|row| {
        let taken = row.terms.iter().filter(|term| crate::constraints::is_taken(term, assignment));
        let sum: i128 = taken.map(|term| i128::from(term.2)).sum();
        row.low.is_none_or(|low| low <= sum) && row.high.is_none_or(|high| sum <= high)
    })
}

#[test]
fn the_functions_and_rows_add_up_to_each_total() {
    // Costs that cancel across terms need more digits than one number has.
    for (specimen, _) in
        specimens(400).filter(|own| !matches!(own.0.costs.kind, Kind::Cancelling | Kind::Wild))
    {
        let model = specimen.model();
        let (copy, top) = (rebuilt(&model), model.contents().unwrap().top().unwrap_or(specimen.worst()));
        for assignment in specimen.assignments(&specimen.root()) {
            let (sum, total) = (copy.evaluate(&assignment).unwrap(), model.evaluate(&assignment).unwrap());
            let is_near = |other: Cost| {
                sum == other || (sum.to_f64() - other.to_f64()).abs() <= 1e-14 * sum.to_f64().abs() + 1e-14
            };
            if total.is_finite() {
                assert!(meets_rows(&model, &assignment) && is_near(total), "{sum} for {total}");
            } else {
                assert!(!meets_rows(&model, &assignment) || !specimen.is_better(sum, top) || is_near(top));
            }
        }
    }
}

#[test]
fn an_extended_model_has_what_it_had_and_what_is_added() {
    for (mut specimen, mut random) in specimens(600) {
        let mut builder = specimen.model().to_builder().unwrap();
        let size = random.random_range(1..4);
        let numbers = Vec::from_iter((0..size).map(|_| Number::whole(random.random_range(-50..50))));
        let term = Term::new(&[specimen.sizes.len()], numbers);
        builder.add_variables(&[size]).unwrap();
        builder.add_unary(specimen.sizes.len(), &specimen.given(&term)).unwrap();
        specimen.order.push(specimen.sizes.len());
        specimen.sizes.push(size);
        specimen.terms.push(term);
        if random.random() {
            let row = specimen.row(&vec![0; specimen.sizes.len()], &mut random);
            row.add_to(&mut builder);
            specimen.constraints.push(row);
        }
        let (model, domains, cutoff) = (builder.build().unwrap(), &specimen.root(), specimen.worst());
        let truth = Truth { specimen: &specimen, domains, optima: &specimen.optima(domains), cutoff };
        for assignment in specimen.assignments(domains) {
            match model.evaluate(&assignment).unwrap() {
                total if total.is_finite() => truth.check_assignment(total, &assignment),
                _ => assert_eq!(specimen.total(&assignment), Exact::Forbidden),
            }
        }
        truth.solve(&mut Bounder::new(&model).unwrap(), u64::MAX);
    }
}

#[test]
fn a_written_file_has_the_same_optimum() {
    let mut written = [0; 3];
    for (specimen, _) in specimens(500) {
        let (model, optimum) = (specimen.model(), specimen.optima(&specimen.root()).best);
        for (format, written) in [Format::Cfn, Format::Wcsp, Format::Lp].into_iter().zip(&mut written) {
            let mut text = Vec::new();
            let rounding = match model.write(format, &mut text) {
                Ok(rounding) => rounding,
                Err(error) => {
                    assert!(matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Limit), "{error}");
                    continue;
                }
            };
            let shown = String::from_utf8_lossy(&text);
            let copy =
                Model::read_bytes(&text, format, None).unwrap_or_else(|error| panic!("{error}\n{shown}"));
            // Our own lp reader rounds such long decimals, and gives a top's row of them a tolerance.
            if format == Format::Lp
                && matches!(specimen.costs.penalty, Number::Decimal(1_000_000_000_000.., 1..))
            {
                continue;
            }
            let mut bounder = Bounder::new(&copy).unwrap();
            bounder.solve().unwrap();
            let found = specimen.signed(bounder.best().map_or(specimen.worst(), |best| best.0).to_f64());
            // The reader can lose two more steps of a double.
            let slack = 3.0 * rounding + if specimen.is_on_grid { 0.0 } else { 4e-12 * found.abs() };
            assert!(
                found == optimum.nearest() || (found - optimum.nearest()).abs() <= slack,
                "{found} for {optimum:?}\n{shown}"
            );
            *written += usize::from(optimum != Exact::Forbidden);
        }
    }
    assert!(written.iter().all(|&count| count >= seeds(500).count() / 20), "{written:?}");
}

#[test]
fn a_bounder_writes_and_stores_its_model_with_the_rows_that_are_on() {
    let mut bounder =
        Bounder::new(&Model::read_bytes(b"min: -1 x1 -2 x2 ;", Format::Opb, None).unwrap()).unwrap();
    bounder.add_row(&[(0, 1, 1), (1, 1, 1)], Relation::AtMost, 1).unwrap();
    let off = bounder.add_row(&[(1, 1, 1)], Relation::AtMost, 0).unwrap();
    bounder.switch_row(off, false).unwrap();
    let mut text = Vec::new();
    bounder.model().write(Format::Lp, &mut text).unwrap();
    let copies =
        [Model::read_bytes(&text, Format::Lp, None), Model::from_bytes(&bounder.model().to_bytes().unwrap())];
    for copy in copies {
        let mut other = Bounder::new(&copy.unwrap()).unwrap();
        other.solve().unwrap();
        assert_eq!(other.bound(), (-2).into());
    }
}

#[test]
fn a_total_that_the_other_solver_would_take_for_infinite_is_refused() {
    for (format, fits, passes) in
        [(Format::Wcsp, 5e17, 5.2e17), (Format::Cfn, 5e17, 5.2e17), (Format::Lp, 1e19, 1e20)]
    {
        let write = |cost: f64| {
            let model =
                Model::read_bytes(format!("min: +{cost} x1 ;").as_bytes(), Format::Opb, None).unwrap();
            model.write(format, Vec::new()).map(drop).map_err(|error| error.kind())
        };
        assert_eq!((write(fits), write(passes)), (Ok(()), Err(ErrorKind::Limit)));
    }
}
