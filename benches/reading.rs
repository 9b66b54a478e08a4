//! How fast each format is read: `cargo bench --bench reading`. Arguments after `--` pick rows by a part of their name.

use std::time::Instant;

use lowbound::Model;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

const VARIABLES: usize = 200;
const VALUES: usize = 10;
const ENTRIES: usize = VALUES * VALUES;
const TABLES: usize = VARIABLES * (VARIABLES - 1) / 2;
const VERTICES: usize = 1500;
const EDGES: usize = VERTICES * (VERTICES - 1) / 2;
/// Of the sparse graph, which has as many edges as the complete one, in random order.
const SPARSE_VERTICES: usize = 200_000;
const REPEATS: usize = 7;

type Write = fn(&mut Random) -> String;

/// The first word of each name is the format.
const FILES: &[(&str, Write)] = &[
    ("wcsp", wcsp),
    ("uai", uai),
    ("lg", uai),
    ("cfn", cfn),
    ("qpbo", |random| format!("{VERTICES} {EDGES}\n{}", triples(random, whole))),
    ("qs, 6 decimals", |random| format!("{VERTICES} {EDGES}\n{}", triples(random, real))),
    ("qubo", |random| format!("p qubo 0 {} 0 {EDGES}\n{}", VERTICES + 1, triples(random, whole))),
    ("coo, 6 decimals", |random| triples(random, real)),
    ("matrix, as NumPy writes", |random| matrix(|_, _| format!("{:.18e} ", random.random_range(-9.0..9.0)))),
    ("matrix, symmetric and whole", |_| matrix(|i, j| format!("{},", ((i * j + i + j) % 199) as i64 - 99))),
    ("maxcut", |random| format!("{VERTICES} {EDGES}\n{}", triples(random, whole))),
    ("maxcut, sparse", |random| format!("{SPARSE_VERTICES} {EDGES}\n{}", sparse(random))),
    ("maxcut, DIMACS", |_| {
        format!("p edge {VERTICES} {EDGES}\n{}", pairs(VERTICES, |i, j| format!("e {i} {j}\n")))
    }),
    ("maxcut, Matrix Market", |random| {
        let banner = "%%MatrixMarket matrix coordinate integer symmetric";
        format!("{banner}\n{VERTICES} {VERTICES} {EDGES}\n{}", triples(random, whole))
    }),
    ("edges", |random| triples(random, whole)),
    ("edges, sparse", sparse),
    ("edges, named in CSV", |random| {
        pairs(VERTICES, |i, j| format!("town {i},town {j},{}\n", whole(random)))
    }),
    ("edges, as networkx writes", |random| {
        triples(random, |random| format!("{{'weight': {}}}", whole(random)))
    }),
    ("opb", |random| format!("min: {};", pairs(VERTICES, |i, j| format!("{} x{i} x{j} ", signed(random))))),
    ("opb, rows", |random| rows(|column| format!("{} x{column} ", signed(random)), ">= 1;\n")),
    ("lp", |random| {
        lp(&format!("[ {} ] / 2", pairs(VERTICES, |i, j| format!("{} x{i} * x{j} ", signed(random)))))
    }),
    ("lp, rows", |random| {
        lp(&format!("\nst\n{}", rows(|column| format!("{} x{column} ", signed(random)), ">= 1\n")))
    }),
    ("mps", |random| {
        mps(0, random, |random| pairs(VERTICES, |i, j| format!(" x{i} x{j} {}\n", whole(random))))
    }),
    ("mps, rows", |random| mps(VERTICES, random, |_| String::new())),
];

fn whole(random: &mut Random) -> String {
    random.random_range(-100..100).to_string()
}

fn signed(random: &mut Random) -> String {
    format!("{:+}", random.random_range(-100..100))
}

fn real(random: &mut Random) -> String {
    format!("{:.6}", random.random::<f64>())
}

/// The text of `line` for every pair among `count` variables, which count from 1.
fn pairs(count: usize, mut line: impl FnMut(usize, usize) -> String) -> String {
    let pairs = (1..=count).flat_map(|first| (first + 1..=count).map(move |second| (first, second)));
    pairs.map(|(first, second)| line(first, second)).collect()
}

fn triples(random: &mut Random, weight: Write) -> String {
    pairs(VERTICES, |first, second| format!("{first} {second} {}\n", weight(random)))
}

fn sparse(random: &mut Random) -> String {
    let mut vertex = || random.random_range(1..=SPARSE_VERTICES);
    (0..EDGES).map(|_| format!("{} {} 1\n", vertex(), vertex())).collect()
}

fn rows(mut cell: impl FnMut(usize) -> String, end: &str) -> String {
    (0..VERTICES).map(|_| (1..=VERTICES).map(&mut cell).collect::<String>() + end).collect()
}

fn matrix(mut cell: impl FnMut(usize, usize) -> String) -> String {
    (0..VERTICES)
        .map(|row| (0..VERTICES).map(|column| cell(row, column)).collect::<String>() + "\n")
        .collect()
}

fn lp(body: &str) -> String {
    format!("min {body}\nbin {}\nend", (1..=VERTICES).map(|column| format!("x{column} ")).collect::<String>())
}

/// Binaries that are each in all the `rows`, and the `products` of the objective.
fn mps(rows: usize, random: &mut Random, products: Write) -> String {
    let lines = |count, line: &mut dyn FnMut(usize) -> String| (1..=count).map(line).collect::<String>();
    let columns = lines(VERTICES, &mut |column| {
        format!(" x{column} cost 1\n")
            + &lines(rows, &mut |row| format!(" x{column} r{row} {}\n", whole(random)))
    });
    format!(
        "ROWS\n N cost\n{}COLUMNS\n{columns}BOUNDS\n{}QUADOBJ\n{}ENDATA",
        lines(rows, &mut |row| format!(" G r{row}\n")),
        lines(VERTICES, &mut |column| format!(" BV B x{column}\n")),
        products(random)
    )
}

fn sizes() -> String {
    format!("{VALUES} ").repeat(VARIABLES)
}

fn wcsp(random: &mut Random) -> String {
    let functions = pairs(VARIABLES, |first, second| {
        let tuple = |at| format!("{} {} {}\n", at / VALUES, at % VALUES, random.random_range(0..100));
        format!("2 {} {} 0 {ENTRIES}\n{}", first - 1, second - 1, (0..ENTRIES).map(tuple).collect::<String>())
    });
    format!("dense {VARIABLES} {VALUES} {TABLES} 100000000\n{}\n{functions}", sizes())
}

fn reals(random: &mut Random, separator: &str) -> String {
    (0..ENTRIES).map(|_| real(random)).collect::<Vec<_>>().join(separator)
}

fn uai(random: &mut Random) -> String {
    let scopes = pairs(VARIABLES, |first, second| format!("2 {} {}\n", first - 1, second - 1));
    let tables = pairs(VARIABLES, |_, _| format!("{ENTRIES}\n{}\n", reals(random, " ")));
    format!("MARKOV\n{VARIABLES}\n{}\n{TABLES}\n{scopes}{tables}", sizes())
}

fn cfn(random: &mut Random) -> String {
    let functions = pairs(VARIABLES, |i, j| {
        format!(r#""f{i}_{j}": {{"scope": [{}, {}], "costs": [{}]}},"#, i - 1, j - 1, reals(random, ","))
    });
    let problem = r#""problem": {"name": "dense", "mustbe": "<1000000.000000"}"#;
    format!(r#"{{{problem}, "variables": [{}], "functions": {{{functions}}}}}"#, sizes())
}

fn main() -> lowbound::Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, write) in
        FILES.iter().filter(|file| wanted.is_empty() || wanted.iter().any(|part| file.0.contains(part)))
    {
        let (format, text) =
            (name.split(',').next().unwrap_or(name).parse()?, write(&mut Random::seed_from_u64(0)));
        let mut best = f64::INFINITY;
        for _ in 0..REPEATS {
            let start = Instant::now();
            let _model = Model::read_bytes(text.as_bytes(), format, None)?;
            best = best.min(start.elapsed().as_secs_f64());
        }
        let megabytes = text.len() as f64 / 1e6;
        println!("{name:28}{megabytes:3.0} MB {:5.0} MB/s", megabytes / best);
    }
    Ok(())
}
