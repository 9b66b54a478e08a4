//! How fast each format is read: `cargo bench --bench reading`.

use std::time::Instant;

use lowbound::{Format, Model};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const VARIABLES: usize = 200;
const VALUES: usize = 10;
const ENTRIES: usize = VALUES * VALUES;
const VERTICES: usize = 2000;
const REPEATS: usize = 7;

/// The text of `line` for every pair among `count` variables.
fn complete_graph(count: usize, mut line: impl FnMut(usize, usize) -> String) -> String {
    let pairs = (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second)));
    pairs.map(|(first, second)| line(first, second)).collect()
}

fn main() -> lowbound::Result<()> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let (sizes, pairs) = (format!("{VALUES} ").repeat(VARIABLES), VARIABLES * (VARIABLES - 1) / 2);

    let functions = complete_graph(VARIABLES, |first, second| {
        let tuple = |at| format!("{} {} {}\n", at / VALUES, at % VALUES, random.random_range(0..100));
        format!("2 {first} {second} 0 {ENTRIES}\n{}", (0..ENTRIES).map(tuple).collect::<String>())
    });
    let wcsp = format!("dense {VARIABLES} {VALUES} {pairs} 100000000\n{sizes}\n{functions}");

    let mut reals = || (0..ENTRIES).map(|_| format!("{:.6} ", random.random::<f64>())).collect::<String>();
    let scopes = complete_graph(VARIABLES, |first, second| format!("2 {first} {second}\n"));
    let tables = complete_graph(VARIABLES, |_, _| format!("{ENTRIES}\n{}\n", reals()));
    let uai = format!("MARKOV\n{VARIABLES}\n{sizes}\n{pairs}\n{scopes}{tables}");

    let functions = complete_graph(VARIABLES, |first, second| {
        format!("f{first}_{second}: {{scope: [{first}, {second}], costs: [{}]}}\n", reals())
    });
    let cfn = format!(
        "{{problem: {{name: dense, mustbe: <1000000.000000}} variables: [{sizes}] functions: {{{functions}}}}}"
    );

    let lines = complete_graph(VERTICES, |first, second| {
        format!("{} {} {}\n", first + 1, second + 1, random.random_range(-100..100))
    });
    let edges = format!("{VERTICES} {}\n{lines}", VERTICES * (VERTICES - 1) / 2);

    for (name, text) in
        [("wcsp", &wcsp), ("uai", &uai), ("lg", &uai), ("cfn", &cfn), ("maxcut", &edges), ("qpbo", &edges)]
    {
        let (format, mut best): (Format, _) = (name.parse()?, f64::INFINITY);
        for _ in 0..REPEATS {
            let start = Instant::now();
            let _model = Model::read_bytes(text.as_bytes(), format, None)?;
            best = best.min(start.elapsed().as_secs_f64());
        }
        let megabytes = text.len() as f64 / 1e6;
        println!("{name:7}{megabytes:3.0} MB {:5.0} MB/s", megabytes / best);
    }
    Ok(())
}
