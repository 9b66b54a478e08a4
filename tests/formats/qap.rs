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
        let (flows, distances) = (matrix(1), matrix(9));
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
