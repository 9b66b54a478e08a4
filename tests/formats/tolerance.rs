//! Rows of real numbers in files: what writers round, and what must stay exact.

use lowbound::{Bounder, ErrorKind, Format, Model, Outcome};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{assert_refused, totals, warned};

const TOLERANT: &str = "1 row has long numbers and may be missed by a relative tolerance of 1e-9";

/// An lp file that maximises `5 a + 6 b + 3 c` under one row.
fn with_row(row: &str) -> String {
    with_bounds(row, "")
}

fn with_bounds(row: &str, bounds: &str) -> String {
    format!("max\n obj: 5 a + 6 b + 3 c\nst\n r: {row}\nbounds\n {bounds}\nbin\n a b c\nend\n")
}

fn best(model: &Model) -> f64 {
    totals(model).into_iter().filter(|total| total.is_finite()).fold(f64::NEG_INFINITY, f64::max)
}

fn read_within(tolerance: f64, text: &str) -> Model {
    Model::read_bytes_with_tolerance(text.as_bytes(), Format::Lp, None, tolerance).unwrap()
}

#[test]
fn numbers_far_apart_are_not_refused_where_a_reader_combines_them() {
    let slack = with_bounds("a + b + c + s <= 2", "1e-300 <= s <= 1e10");
    assert_eq!(best(&read_within(1e-9, &slack)), 11.0);
    assert_eq!(best(&read_within(1e-9, &with_row("1e25 a + 1e-300 a + b + c <= 2"))), 9.0);
    let range = "NAME\nOBJSENSE\n MAX\nROWS\n N o\n G r\nCOLUMNS\n a o 5 r 1\n b o 6 r 1\nRHS\n R r 1e-300\n\
                 RANGES\n R r 1.5\nBOUNDS\n BV B a\n BV B b\nENDATA\n";
    assert_eq!(best(&Model::read_bytes(range.as_bytes(), Format::Mps, None).unwrap()), 6.0);
}

#[test]
fn a_bound_of_an_integer_holds_within_the_tolerance_as_a_row_would() {
    let file = |bounds: &str| format!("max\n x\nst\nbounds\n {bounds}\ngenerals\n x\nend\n");
    for bounds in
        ["x <= 2.9999999999999996", "3.0000000000000004 <= x <= 3", "2.99999999999 <= x <= 2.99999999999"]
    {
        assert_eq!(best(&warned(Format::Lp, file(bounds), &["a whole number is taken for 1 bound"])), 3.0);
    }
    for bounds in ["x <= 2.99999999", "x <= 2.999999000000001", "x <= 2.0000000000000004"] {
        assert_eq!(best(&warned(Format::Lp, file(bounds), &[])), 2.0);
    }
    assert_eq!(best(&read_within(0.0, &file("x <= 2.9999999999999996"))), 2.0);
}

#[test]
fn rows_that_a_writer_rounded_keep_their_optimum() {
    for (row, optimum, stored_rows) in [
        ("+0.10000000000000001 a +0.20000000000000001 b +0.25 c <= +0.29999999999999999", 11.0, 1),
        ("+0.10000000000000001 a +0.69999999999999996 b +0.25 c = +0.80000000000000004", 11.0, 1),
        ("0.333333333333 a + 0.333333333333 b + 0.333333333333 c = 1", 14.0, 1),
        ("0.037037037037 a + 0.037037037037 b + 0.037037037037 c = 0.0740740740741", 11.0, 1),
        ("0.333333333333 a + 0.142857142857 b + 0.0909090909091 c = 0.424242424242", 8.0, 1),
        ("0.1 a + 0.1 b + 0.1 c <= 0.19999999999999998", 11.0, 1),
        ("0.1 a + 0.1 b <= -5.5511151231257827e-17", 3.0, 1),
        ("+0.0012345678901234567 a +731.2345678901233 b +412.9876543210988 c <= 1000", 11.0, 1),
        ("14.534992677922597 a + 0.030088834269180691 b <= 14.55", 9.0, 1),
        ("3.141592653589793 a + 2.718281828459045 b + 1.4142135623730951 c = 4.132495390832140", 9.0, 2),
        ("0.1000000000000000055511151231257827021181583404541015625 a + 0.2 b + 0.25 c <= 0.3", 11.0, 1),
    ] {
        let model = warned(Format::Lp, with_row(row), &[TOLERANT]);
        let summary = model.summary().unwrap();
        assert_eq!((best(&model), summary.tolerant_rows), (optimum, 1), "{row}");
        assert!(summary.rows <= stored_rows, "{row}");
    }
}

#[test]
fn short_numbers_stay_exact() {
    for (row, optimum) in [
        ("0.1 a + 0.2 b + 0.25 c = 0.3", 11.0),
        ("0.333333333 a + 0.333333333 b + 0.333333333 c = 1", f64::NEG_INFINITY),
        ("123456789.01 a + 123456789.02 b + 0.01 c <= 246913578.02", 9.0),
        ("1000000000001 a + 1000000000000 b + c <= 2000000000000", 9.0),
        // The sum of two short numbers is long, but was not written.
        ("1000 a + 0.000000001 a + 1000 b <= 2000", 9.0),
        ("1e300 a + 1e-300 b + 2e-300 c <= 2e-300", 6.0),
        ("-1e300 a + 1e-323 b + 5e-324 c <= 0", 14.0),
    ] {
        assert_eq!(best(&warned(Format::Lp, with_row(row), &[])), optimum, "{row}");
    }
    let scaled =
        "max\n k\nst\n 0.123456789 k + 0.987654321 f <= 124.320986\nbounds\n k <= 999\n f = 1\ngen\n k\nend";
    assert_eq!(best(&warned(Format::Lp, scaled, &[])), 998.0);
}

#[test]
fn a_huge_coefficient_does_not_loosen_the_row_where_its_variable_is_0() {
    for big in ["1e9", "1e18", "1e300"] {
        let row = format!("{big} c + 0.333333333333 a + 0.666666666667 b <= 0.999999");
        assert_eq!(best(&warned(Format::Lp, with_row(&row), &[TOLERANT])), 6.0, "{row}");
        let row = format!("-{big} c + 0.333333333333 a + 0.666666666667 b <= 0.999999");
        let allowed: Vec<_> = totals(&warned(Format::Lp, with_row(&row), &[TOLERANT]));
        assert!(!allowed.contains(&11.0) && allowed.contains(&14.0) && allowed.contains(&6.0), "{row}");
    }
}

#[test]
fn constants_slacks_and_ranges_move_across_at_any_magnitude() {
    for (row, bounds, optimum) in [
        ("1e300 a + 1e-300 f + b <= 1.5", "f = 0.30000000000000004", 9.0),
        ("0.30000000000000004 f + a + b + c <= 2.09", "f = 0.30000000000000004", 11.0),
        ("1.2345678901234567e-200 s + a + b + c = 2", "s <= 1.2345678901234567e+19", 11.0),
        (
            "0.333333333333 a + 0.333333333333 b + 0.333333333333 c + s = 0.766666666666",
            "0.1 <= s <= 0.2",
            11.0,
        ),
        ("0.333333333333 a + 0.333333333333 b + 0.333333333333 c - s = 0.5", "", 14.0),
    ] {
        assert_eq!(best(&warned(Format::Lp, with_bounds(row, bounds), &[TOLERANT])), optimum, "{row}");
    }
    let shifted = "max\n k\nst\n 0.33333333333333331 k + 1e-300 a <= 333333.66666666663\n\
                   bounds\n 999999 <= k <= 1000005\ngen\n k\nbin\n a\nend";
    assert_eq!(best(&warned(Format::Lp, shifted, &[TOLERANT])), 1_000_001.0);
}

#[test]
fn the_tolerance_can_be_changed() {
    let thirds = with_row("0.333333333333 a + 0.333333333333 b + 0.333333333333 c = 1");
    let exact = read_within(0.0, &thirds);
    assert_eq!((best(&exact), exact.warnings()), (f64::NEG_INFINITY, &[][..]));
    assert_eq!(best(&read_within(1e-13, &thirds)), f64::NEG_INFINITY);

    let near = with_row("0.333333333333 a + 0.333333333333 b + 0.333333333333 c <= 0.6666");
    assert_eq!((best(&read_within(1e-9, &near)), best(&read_within(1e-3, &near))), (6.0, 11.0));
    assert!(read_within(1e-3, &near).warnings()[0].contains("tolerance of 1e-3"));

    let wide = read_within(
        0.0,
        &with_row("1.2345678901234567e-9 a + 731.2345678901233 b + 731.2345678901234 c <= 731.234567891"),
    );
    assert!(wide.warnings()[0].contains("rounded outward"), "{:?}", wide.warnings());
    assert_eq!((best(&wide), wide.summary().unwrap().tolerant_rows), (6.0, 0));
    for bad in [-1e-9, 1.0, f64::NAN] {
        let refusal = Model::read_bytes_with_tolerance(thirds.as_bytes(), Format::Lp, None, bad).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::Argument);
    }
}

#[test]
fn long_integers_in_opb_are_exact_or_refused() {
    let saturated = "min: +1 x1 +1 x2 +1 x3 ;\n\
                     +36893488147419103232 x1 +18446744073709551617 x2 +1 x3 >= 36893488147419103233 ;\n";
    let finite: Vec<_> =
        totals(&warned(Format::Opb, saturated, &[])).iter().map(|total| total.is_finite()).collect();
    assert_eq!(finite, [false, false, false, false, false, true, true, true]);
    let wide = "+36893488147419103232 x1 +36893488147419103231 x2 +3 x3 +36893488147419103229 x4 \
                >= 36893488147419103233 ;\n";
    assert_refused(Format::Opb, wide, ErrorKind::Limit, "line 1: row 1: its coefficients pass 64 bits");
    let thirds = "max: +1 x1 +1 x2 ;\n+0.333333333333 x1 +0.666666666666 x2 = 1 ;\n";
    assert_eq!(best(&warned(Format::Opb, thirds, &[TOLERANT])), 2.0);
}

/// Each weight is a whole number over a divisor, and some items fill the knapsack to the brim.
#[test]
fn knapsacks_have_their_optimum_from_every_writer() {
    // HiGHS, PuLP and Pyomo.
    let writers: [fn(f64) -> String; 3] =
        [|x| format!("{x:.16e}"), |x| format!("{x:.11e}"), |x| format!("{x:?}")];
    for seed in 0..120 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let divisor = [10.0, 100.0, 3.0, 7.0, std::f64::consts::PI][seed as usize % 5];
        let most = [30, 1_000_000][seed as usize % 2];
        let items: Vec<(u32, u32)> =
            (0..12).map(|_| (random.random_range(1..most), random.random_range(1..50))).collect();
        let (weights, packed) = (items.iter().map(|item| f64::from(item.0) / divisor), items.len() / 2);
        let capacity: u32 = items[..packed].iter().map(|item| item.0).sum();
        let sums = (0..1 << items.len()).map(|set: usize| {
            let taken = items.iter().enumerate().filter(|item| set >> item.0 & 1 == 1);
            taken.fold((0, 0), |sum, (_, item)| (sum.0 + item.0, sum.1 + item.1))
        });
        let is_equality = seed % 3 == 0;
        let fits = |sum: &(u32, u32)| sum.0 == capacity || (sum.0 < capacity && !is_equality);
        let optimum = sums.filter(fits).map(|sum| sum.1).max().unwrap();
        for write in writers {
            let gains: String =
                items.iter().enumerate().map(|(at, item)| format!(" + {} x{at}", item.1)).collect();
            let row: String =
                weights.clone().enumerate().map(|(at, w)| format!(" + {} x{at}", write(w))).collect();
            let names: String = (0..items.len()).map(|at| format!(" x{at}")).collect();
            let (relation, bound) =
                (if is_equality { "=" } else { "<=" }, write(weights.clone().take(packed).sum()));
            let text = format!("max\n{gains}\nst\n{row} {relation} {bound}\nbin\n{names}\nend\n");
            let mut bounder = Bounder::new(&super::read(Format::Lp, &text)).unwrap();
            assert_eq!(bounder.solve().unwrap(), Outcome::Optimal, "{text}");
            assert_eq!(bounder.best().unwrap().0.to_f64(), f64::from(optimum), "{text}");
        }
    }
}
