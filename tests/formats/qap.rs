use lowbound::ErrorKind::{Limit, Parse};
use lowbound::Format::Qap;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{INF, assert_refused, read, totals};

#[test]
fn a_permutation_costs_the_sum_of_flows_times_distances() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for size in (1..=4usize).cycle().take(40) {
        let mut matrix =
            |most: i32| (0..size * size).map(|_| random.random_range(-1..=most)).collect::<Vec<_>>();
        let (flows, mut distances) = (matrix(1), matrix(9));
        if random.random() {
            (0..size * size).for_each(|at| distances[at] = distances[at % size * size + at / size]);
        }
        let entries: String = flows.iter().chain(&distances).map(|entry| format!(" {entry}")).collect();
        let expected = (0..size.pow(size as u32)).map(|code| {
            let place = |facility| code / size.pow((size - 1 - facility) as u32) % size;
            let pairs = (0..size).flat_map(|i| (0..size).map(move |j| (i, j)));
            let cost = |(i, j)| match i != j && place(i) == place(j) {
                true => INF,
                false => f64::from(flows[i * size + j] * distances[place(i) * size + place(j)]),
            };
            pairs.map(cost).sum()
        });
        let expected: Vec<f64> = expected.collect();
        for header in
            [format!("{size}"), format!("{size}\n"), format!("{size} 578\n"), format!("{size}\n578\n")]
        {
            assert_eq!(totals(&read(Qap, header + &entries)), expected);
        }
    }
}

#[test]
fn products_are_exact() {
    let most = 999_999_999_999_999i128;
    let model = read(Qap, format!("2\n0 {most} {most} 0\n0 {most} {} 0", 2 - most));
    assert_eq!(model.evaluate(&[0, 1]).unwrap().to_integer(), Some(2 * most));
    assert_refused(Qap, format!("1\n{} 1", most + 1), Limit, "more than 15 digits");
}

#[test]
fn faults_are_named() {
    for (text, cause) in [
        ("2 17\n0 1\n1 0\n0 2\n2", "have 8 entries, but the file has 7"),
        ("2\n0 1\n1 0\n0 2\n2 0 5", "have 8 entries, but the file has 9"),
        ("2\n0 1\n1 0\n0 2.5\n2 0", "line 4: the second matrix: expected a whole number, found `2.5`"),
        ("2 best\n0 1\n1 0\n0 2\n2 0", "expected the best known value"),
        ("99999999999999999999 1 2", "but the file has"),
    ] {
        assert_refused(Qap, text, Parse, cause);
    }
}

fn text(size: usize, matrices: [&dyn Fn(usize, usize) -> usize; 2]) -> String {
    let entries =
        matrices.iter().flat_map(|entry| (0..size * size).map(move |at| entry(at / size, at % size)));
    entries.fold(format!("{size}\n"), |text, entry| text + &entry.to_string() + " ")
}

/// Its tables would pass what a file of its length is allowed in any other format.
#[test]
fn a_dense_problem_of_qaplibs_largest_size_is_read() {
    let (flow, distance) = (|i: usize, j: usize| (i * i + 7 * j) % 499, |i: usize, j: usize| i.abs_diff(j));
    let packed = crate::encodings::gzip(text(256, [&flow, &distance]).as_bytes());
    let model = lowbound::Model::read_bytes(&packed, Qap, None).unwrap();
    let places: Vec<usize> = (0..256).map(|facility| facility * 5 % 256).collect();
    let costs =
        (0..256 * 256).map(|at| flow(at / 256, at % 256) * distance(places[at / 256], places[at % 256]));
    assert_eq!(model.evaluate(&places).unwrap().to_integer(), Some(costs.sum::<usize>() as i128));
}

#[test]
fn too_many_tables_are_refused_before_any_is_made() {
    let (distinct, distance) = (|i: usize, j: usize| 300 * i + j, |i: usize, j: usize| i % 9 + j % 2);
    assert_refused(Qap, text(256, [&distinct, &distance]), Limit, "with 32640 different flows");
    assert_refused(Qap, text(257, [&|i, j| (i + j * j) % 90, &distance]), Limit, "above size 256");
    assert_eq!(
        lowbound::Model::read_bytes(text(257, [&|i, j| (i + j) % 2, &distance]).as_bytes(), Qap, None)
            .unwrap()
            .variables(),
        257
    );
}
