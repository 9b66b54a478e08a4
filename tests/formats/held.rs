//! Continuous variables that rows hold against the objective.

use lowbound::ErrorKind::{Limit, Unsupported};
use lowbound::Format::Lp;
use lowbound::{Bounder, Model, Outcome};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::{INF, assert_refused, optimum, read, totals, value_names, variable_names};

fn makespan(rows: &str, bounds: &str) -> String {
    format!("Minimize\n z\nSubject To\n{rows}\nBounds\n{bounds}\nBinaries\n a b\nEnd")
}

#[test]
fn a_makespan_takes_the_numbers_that_its_rows_can_demand() {
    for (rows, bounds, names) in [
        ("2 a + 3 b - z <= 0\n z + a + b >= 3", "", "1 2 3 4 5"),
        ("z - 0.5 a - 0.25 b >= 0", "", "0 0.25 0.5 0.75"),
        ("3 z - a - 2 b >= 0", "", "0 0.3333333333333333 0.6666666666666666 1"),
        ("z - 10 a - 20 b >= -10\n z >= -20", "z free", "-10 0 10 20"),
        ("z - 10 a - 20 b >= 0", "15 <= z <= 27", "15 20 25"),
        ("z - a - b + s >= 1", "s <= 0.5", "0.5 1 1.5 2 2.5"),
        ("z - [4 a * b] = 0", "", "0 4"),
    ] {
        let model = read(Lp, makespan(rows, bounds));
        assert_eq!(variable_names(&model), ["z", "a", "b"]);
        assert_eq!(value_names(&model, 0).join(" "), names, "{rows}");
    }
    let thirds = read(Lp, makespan("3 z - a - 2 b >= 0", ""));
    assert_eq!(totals(&thirds)[4..8], [1.0 / 3.0, INF, 1.0 / 3.0, INF]);
}

#[test]
fn an_integer_that_rows_hold_needs_no_bound() {
    let text =
        |sense, rows, bounds| format!("{sense}\n z\nst\n{rows}\nbounds\n x <= 5\n{bounds}\ngen\n x z\nend");
    let least = read(Lp, text("min", "2 z - 7 x >= 0\n z + 2 x >= 10", ""));
    assert_eq!((optimum(&least).0, value_names(&least, 0).pop().unwrap().as_str()), (7.0, "18"));
    assert_eq!(optimum(&read(Lp, text("max", "2 z - 7 x <= 0\n z + 2 x <= 10", "z free"))).0, 6.0);
    // Neither of two such integers bounds the other.
    assert_refused(
        Lp,
        "min\n y + z\nst\n z - y >= 3\n y >= 4\ngen\n y z\nend",
        Unsupported,
        "no upper bound",
    );
}

#[test]
fn a_fine_grid_takes_few_nodes() {
    const MACHINES: usize = 3;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    for places in [1, 2, 6, 13] {
        let jobs: [f64; 8] =
            std::array::from_fn(|_| format!("{:.places$}", random.random_range(10.0..90.0)).parse().unwrap());
        let (mut rows, mut binaries) = (String::new(), String::new());
        for job in 0..jobs.len() {
            rows += &format!("x{job}_0 + x{job}_1 + x{job}_2 = 1\n");
            binaries += &format!("x{job}_0 x{job}_1 x{job}_2\n");
        }
        for machine in 0..MACHINES {
            let loads = jobs.iter().enumerate().map(|(job, time)| format!(" - {time} x{job}_{machine}"));
            rows += &format!("z{} >= 0\n", String::from_iter(loads));
        }
        let span = |mut schedule: usize| {
            let mut loads = [0.0; MACHINES];
            for time in jobs {
                loads[schedule % MACHINES] += time;
                schedule /= MACHINES;
            }
            loads.into_iter().fold(0.0, f64::max)
        };
        let best = (0..MACHINES.pow(8)).map(span).fold(INF, f64::min);

        let text = format!("min\n z\nst\n{rows}bin\n{binaries}end");
        let mut bounder = Bounder::new(&Model::read_bytes(text.as_bytes(), Lp, None).unwrap()).unwrap();
        let mut options = bounder.options().clone();
        options.nodes = Some(2000);
        bounder.set_options(options).unwrap();
        assert_eq!(bounder.solve().unwrap(), Outcome::Optimal, "{places} places");
        assert!((bounder.bound().to_f64() - best).abs() < 1e-6, "{places} places");
    }
}

/// A row `scale z + weights . (a, b, k, a k) + relation + side`.
struct Row {
    scale: f64,
    weights: [f64; 4],
    relation: &'static str,
    side: f64,
}

/// The numbers of `z` that the bounds and the rows allow, where `terms` are the rest.
fn allowed(bounds: [f64; 2], rows: &[Row], terms: [f64; 4]) -> [f64; 2] {
    rows.iter().fold(bounds, |[low, high], row| {
        let rest: f64 = row.weights.iter().zip(terms).map(|(weight, term)| weight * term).sum();
        let (end, is_lower) = ((row.side - rest) / row.scale, (row.relation == ">=") == (row.scale > 0.0));
        let is_equal = row.relation == "=";
        [
            if is_equal || is_lower { low.max(end) } else { low },
            if is_equal || !is_lower { high.min(end) } else { high },
        ]
    })
}

#[test]
fn random_programs_keep_their_optima() {
    let (mut random, mut feasible) = (Xoshiro256PlusPlus::seed_from_u64(3), 0);
    for _ in 0..300 {
        let mut text = [String::new(), String::new(), String::new()];
        let sign = *[1.0, -1.0].choose(&mut random).unwrap();
        let own = [0; 3].map(|_| f64::from(random.random_range(-3..=3)));
        let mut variables = Vec::new();
        for name in ["y", "z"].iter().take(random.random_range(1..=2)) {
            let price = *[1.0, -1.0, 2.5, -3.0].choose(&mut random).unwrap();
            let bounds = *[[-INF, INF], [0.0, INF], [-INF, 2.25], [-1.5, 7.1]].choose(&mut random).unwrap();
            let mut rows = Vec::new();
            for index in 0..random.random_range(2..=3) {
                let scale: f64 = *[1.0, -1.0, 2.0, -3.0, 0.7, 6.0].choose(&mut random).unwrap();
                let [holding, other] = if scale * price * sign > 0.0 { [">=", "<="] } else { ["<=", ">="] };
                let choices = [holding, holding, holding, other, "="];
                let relation = if index == 0 { holding } else { choices.choose(&mut random).unwrap() };
                let [a, b, k, product, side] = [0; 5].map(|_| f64::from(random.random_range(-6..=6)) / 2.0);
                text[1] += &format!(
                    " {scale:+} {name} {a:+} a {b:+} b {k:+} k + [{product:+} a * k] {relation} {side}\n"
                );
                rows.push(Row { scale, weights: [a, b, k, product], relation, side });
            }
            text[0] += &format!(" {price:+} {name}");
            text[2] += &format!(" {:+} <= {name} <= {:+}\n", bounds[0], bounds[1]);
            variables.push((price * sign, bounds, rows));
        }
        let least = (0..16).map(|bits| {
            let [a, b, k] = [bits & 1, bits >> 1 & 1, (bits >> 2) - 1].map(f64::from);
            let costs = variables.iter().map(|(price, bounds, rows)| {
                match allowed(*bounds, rows, [a, b, k, a * k]) {
                    [low, high] if low > high + 1e-9 => INF,
                    [low, high] => (price * low).min(price * high),
                }
            });
            sign * (own[0] * a + own[1] * b + own[2] * k) + costs.sum::<f64>()
        });
        let (expected, [prices, rows, bounds]) = (sign * least.fold(INF, f64::min), text);
        let text = format!(
            "{}\n {:+} a {:+} b {:+} k{prices}\nst\n{rows}bounds\n{bounds} -1 <= k <= 2\nbin\n a b\ngen\n k\nend",
            if sign > 0.0 { "min" } else { "max" },
            own[0],
            own[1],
            own[2]
        );
        let found = optimum(&read(Lp, &text)).0;
        assert!(found == expected || (found - expected).abs() < 1e-9, "{found} for {expected} in\n{text}");
        feasible += usize::from(expected.is_finite());
    }
    assert!(feasible > 150);
}

#[test]
fn long_numbers_get_a_grid_within_the_tolerance() {
    let times = [31.41592653589793, 27.18281828459045];
    let rows =
        format!("z - {0} a - {1} b >= 0\n z + {0} a + {1} b >= {2}", times[0], times[1], times[0] + times[1]);
    let model = Model::read_bytes(makespan(&rows, "").as_bytes(), Lp, None).unwrap();
    assert_eq!(variable_names(&model), ["z", "a", "b", "z+"]);
    let (cost, best) = optimum(&model);
    assert!(cost <= times[0] && cost > times[0] - 1e-6, "{cost}");
    let parts = [0, 3].map(|part| model.value_name(part, best[part]).unwrap().parse::<f64>().unwrap());
    assert!((parts[0] + parts[1] - cost).abs() < 1e-12);
}

#[test]
fn other_continuous_variables_are_refused() {
    for (rows, bounds) in [("z - a <= 1", "z free"), ("[z * a] >= 1", "")] {
        assert_refused(Lp, makespan(rows, bounds), Unsupported, "line 2: variable `z`: it is continuous");
    }
    assert_refused(
        Lp,
        makespan("z - y >= 0\n y - a >= 0", ""),
        Unsupported,
        "line 4: variable `y`: it is continuous",
    );
    let fine = makespan("z - 1e-15 a - 1e15 b >= 0", "");
    assert_refused(Lp, fine, Limit, "line 2: variable `z`: it is continuous, and a grid");
}
