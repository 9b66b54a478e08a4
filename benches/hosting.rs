//! What a host pays for a row at each node and for explanations, what learning saves, and the time of the 100 best.
//! `cargo bench --bench hosting [-- WORD]` runs the models whose name has that word.

mod random_models;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use lowbound::{Bounder, Cost, Model, Outcome, Relation, Result, Selection, Snapshot};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// A name, the variables, their values, and the share of pairs with a table.
const MODELS: [(&str, usize, usize, f64); 6] = [
    ("dense 30 x 3", 30, 3, 1.0),
    ("dense 45 x 3", 45, 3, 1.0),
    ("dense 20 x 5", 20, 5, 1.0),
    ("dense 100 x 2", 100, 2, 1.0),
    ("sparse 70 x 3", 70, 3, 0.12),
    ("sparse 150 x 2", 150, 2, 0.07),
];
/// Each model is drawn this many times, and the figures are totals.
const SEEDS: u64 = 3;
/// The variables of the row that a node adds.
const ROW_VARIABLES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Habit {
    Plain,
    /// Each open node forbids one tuple at random, which leaves the tree about as it is.
    AddsRows,
    Explains,
    Learns,
}

#[derive(Default)]
struct Tally {
    nodes: u32,
    time: Duration,
    /// The explanations, their time, and the sum of the shares of decisions that they freed.
    prunes: u32,
    explaining: Duration,
    freed: f64,
}

/// A depth-first search that proves a known optimum.
struct Search<'a> {
    habit: Habit,
    bounder: Bounder,
    size: usize,
    random: Xoshiro256PlusPlus,
    reason: Vec<bool>,
    tally: &'a mut Tally,
}

impl Search<'_> {
    fn explore(&mut self, domains: &[bool]) -> Result<()> {
        self.tally.nodes += 1;
        self.bounder.set_domains(domains)?;
        if self.bounder.run()? == Outcome::Pruned {
            return if matches!(self.habit, Habit::Explains | Habit::Learns) {
                self.explain(domains)
            } else {
                Ok(())
            };
        }
        let (Some((variable, value)), mut warm) = (self.bounder.branch(), Snapshot::new()) else {
            return Ok(());
        };
        self.bounder.save(&mut warm)?;
        if self.habit == Habit::AddsRows {
            self.bounder.push()?;
            let mut variables = Vec::from_iter(0..domains.len() / self.size);
            variables.shuffle(&mut self.random);
            let term = |&own: &usize| (own, self.random.random_range(0..self.size), 1);
            let terms = Vec::from_iter(variables[..ROW_VARIABLES].iter().map(term));
            self.bounder.add_row(&terms, Relation::AtMost, ROW_VARIABLES as i64 - 1)?;
        }
        for takes in [true, false] {
            let mut child = domains.to_vec();
            let flags = child[variable * self.size..][..self.size].iter_mut().enumerate();
            flags.for_each(|(label, allowed)| *allowed &= (label == value) == takes);
            if !(self.habit == Habit::Learns && child.iter().zip(&self.reason).all(|(own, wide)| own <= wide))
            {
                self.bounder.restore(&warm)?;
                self.explore(&child)?;
            }
        }
        if self.habit == Habit::AddsRows { self.bounder.pop() } else { Ok(()) }
    }

    fn explain(&mut self, domains: &[bool]) -> Result<()> {
        let start = Instant::now();
        self.bounder.explain(&mut self.reason)?;
        let decisions =
            |domains: &[bool]| domains.chunks(self.size).filter(|own| own.contains(&false)).count() as f64;
        self.tally.explaining += start.elapsed();
        self.tally.prunes += 1;
        self.tally.freed += 1.0 - decisions(&self.reason) / decisions(domains).max(1.0);
        if self.habit == Habit::Learns && self.reason != domains {
            let outside = (0..domains.len()).filter(|&value| !self.reason[value]);
            let terms = Vec::from_iter(outside.map(|value| (value / self.size, value % self.size, 1)));
            self.bounder.add_row(&terms, Relation::AtLeast, 1)?;
        }
        Ok(())
    }
}

fn prove(model: &Model, optimum: Cost, habit: Habit, tally: &mut Tally) -> Result<()> {
    let (start, mut bounder, values) = (Instant::now(), Bounder::new(model)?, model.values());
    bounder.set_cutoff(optimum)?;
    let (size, random) = (values / model.variables(), Xoshiro256PlusPlus::seed_from_u64(0));
    Search { habit, bounder, size, random, reason: vec![false; values], tally }
        .explore(&vec![true; values])?;
    tally.time += start.elapsed();
    Ok(())
}

fn main() -> Result<()> {
    let word = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    println!(
        "| Model | Nodes | With rows | Freed | Explaining | Nodes with learning | Time with learning | 100 best |"
    );
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (name, variables, values, density) in MODELS.into_iter().filter(|model| model.0.contains(&word)) {
        let (mut tallies, mut solving, mut listing) =
            (<[Tally; 4]>::default(), Duration::ZERO, Duration::ZERO);
        for seed in 0..SEEDS {
            let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let model = random_models::tables(random, (variables, values), density, false)?;
            let (start, mut solver, mut selection) =
                (Instant::now(), Bounder::new(&model)?, Selection::default());
            assert_eq!(solver.solve()?, Outcome::Optimal);
            solving += start.elapsed();
            selection.best = 100;
            let start = Instant::now();
            assert_eq!(
                Bounder::new(&model)?.enumerate(selection, |_| ControlFlow::Continue(()))?,
                Outcome::Optimal
            );
            listing += start.elapsed();
            let habits = [Habit::Plain, Habit::AddsRows, Habit::Explains, Habit::Learns];
            for (habit, tally) in habits.into_iter().zip(&mut tallies) {
                prove(&model, solver.bound(), habit, tally)?;
            }
        }
        let [plain, rows, explains, learns] = tallies;
        let (prunes, node) = (explains.prunes.max(1), plain.time / plain.nodes);
        println!(
            "| {name} | {} | {:.2} | {:.0}% | {:.1} | {} | {:.1} | {:.1} |",
            plain.nodes,
            rows.time.div_duration_f64(plain.time),
            100.0 * explains.freed / f64::from(prunes),
            (explains.explaining / prunes).div_duration_f64(node),
            learns.nodes,
            learns.time.div_duration_f64(plain.time),
            listing.div_duration_f64(solving)
        );
    }
    Ok(())
}
