//! `auto` and `solve` are anytime. Polls stand in for the clock, since they come at equal amounts of work.

use std::ops::ControlFlow;

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Cause, Cost, Model, ModelBuilder, Monitor, Outcome, Progress, Relaxation};
use rand::{RngExt, SeedableRng};

use crate::{Random, configure};

/// Random tables on the pairs that `linked` accepts.
fn model(variables: usize, size: usize, linked: impl Fn(usize, usize) -> bool) -> Model {
    let (mut random, mut builder) = (Random::seed_from_u64(0), ModelBuilder::new());
    builder.add_variables(&vec![size; variables]).unwrap();
    for (first, second) in (0..variables).flat_map(|second| (0..second).map(move |first| (first, second))) {
        if linked(first, second) {
            let table = Array2::from_shape_simple_fn((size, size), || random.random_range(0..5000));
            builder.add_pairwise(first, second, table.view()).unwrap();
        }
    }
    builder.build().unwrap()
}

/// Keeps each change with the number of polls before it, and stops at `most_polls`.
#[derive(Default)]
struct Log {
    rows: Vec<(u64, Progress)>,
    polls: u64,
    most_polls: Option<u64>,
}

impl Monitor for Log {
    fn poll(&mut self, _: &Progress) -> ControlFlow<()> {
        self.polls += 1;
        if Some(self.polls) == self.most_polls { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn changed(&mut self, progress: &Progress) {
        self.rows.push((self.polls, *progress));
    }
}

fn run(model: &Model, relaxation: Relaxation) -> (Bounder, Log) {
    let (mut bounder, mut log) = (Bounder::new(model).unwrap(), Log::default());
    configure(&mut bounder, |options| options.relaxation = relaxation);
    bounder.run_with(&mut log).unwrap();
    (bounder, log)
}

#[test]
fn auto_soon_has_what_the_better_engine_proves_alone() {
    let dense = model(120, 3, |_, _| true);
    let chain =
        model(150, 12, |first, second| second - first == 1 || (second - first == 5 && first % 3 == 0));
    for (model, winner, loser) in
        [(dense, Relaxation::Orthogonal, Relaxation::Lp), (chain, Relaxation::Lp, Relaxation::Orthogonal)]
    {
        let [(best, alone), (worst, _), (_, auto)] =
            [winner, loser, Relaxation::Auto].map(|name| run(&model, name));
        let (best, worst) = (best.bound().to_f64(), worst.bound().to_f64());
        assert!(best > worst);
        let in_time = auto.rows.iter().rfind(|row| row.0 <= 2 * alone.polls + 2).unwrap();
        assert!(in_time.1.bound.to_f64() >= best - 0.01 * (best - worst), "{winner:?}");
    }
}

#[test]
fn a_search_of_one_node_proves_what_a_run_does() {
    let model = model(45, 10, |_, _| true);
    let mut solver = Bounder::new(&model).unwrap();
    configure(&mut solver, |options| options.nodes = Some(1));
    assert_eq!(solver.solve().unwrap(), Outcome::Limit);
    assert!(solver.bound() >= run(&model, Relaxation::Auto).0.bound());
}

#[test]
fn the_log_has_each_change_and_ends_at_the_result() {
    for (threads, most_polls) in [(1, None), (2, None), (1, Some(8))] {
        let mut bounder = Bounder::new(&model(26, 3, |_, _| true)).unwrap();
        let mut log = Log { most_polls, ..Log::default() };
        configure(&mut bounder, |options| options.threads = threads);
        assert_eq!(bounder.solve_with(&mut log).unwrap() == Outcome::Optimal, most_polls.is_none());
        let cost = |row: &Progress| row.cost.unwrap_or(Cost::FORBIDDEN);
        for [(_, old), (_, new)] in log.rows.windows(2).map(|pair| [pair[0], pair[1]]) {
            assert!(new.bound >= old.bound && cost(&new) <= cost(&old) && new.bound <= cost(&new));
            assert!(new.bound > old.bound || cost(&new) < cost(&old));
            assert!(new.elapsed >= old.elapsed && new.nodes >= old.nodes);
        }
        let last = log.rows.last().unwrap().1;
        assert_eq!((last.bound, last.cost), (bounder.bound(), bounder.best().map(|best| best.0)));
        for cause in [Cause::Sdp, Cause::Rounding].into_iter().filter(|_| most_polls.is_none()) {
            assert!(log.rows.iter().any(|row| row.1.cause == cause), "{cause:?}");
        }
    }
}

#[test]
fn a_prune_counts_for_the_engine_that_proved_it() {
    let model = model(20, 3, |_, _| true);
    for (relaxation, cause) in [(Relaxation::Lp, Cause::Lp), (Relaxation::Orthogonal, Cause::Sdp)] {
        let mut bounder = Bounder::new(&model).unwrap();
        configure(&mut bounder, |options| options.relaxation = relaxation);
        bounder.set_cutoff(0.9 * run(&model, relaxation).0.bound().to_f64()).unwrap();
        assert_eq!(bounder.run().unwrap(), Outcome::Pruned);
        for (name, engine) in bounder.statistics().engines().filter(|engine| engine.0 != Cause::Propagation) {
            let count = u64::from(name == cause);
            assert_eq!((engine.calls, engine.prunes, engine.time.is_zero()), (count, count, count == 0));
        }
    }
}

#[test]
fn a_search_that_is_stopped_at_any_poll_has_an_assignment() {
    let model = model(26, 3, |_, _| true);
    for most_polls in 1..40 {
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.solve_with(&mut Log { most_polls: Some(most_polls), ..Log::default() }).unwrap();
        assert!(bounder.best().is_some_and(|best| bounder.bound() <= best.0), "{most_polls}");
    }
}

#[test]
fn a_search_with_a_limit_on_sweeps_still_gets_the_stronger_relaxation() {
    let mut bounder = Bounder::new(&model(30, 3, |_, _| true)).unwrap();
    configure(&mut bounder, |options| (options.sweeps, options.nodes) = (Some(12), Some(5000)));
    assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
}

#[test]
fn a_tiny_model_under_rows_is_solved_in_little_work() {
    let (mut random, mut builder) = (Random::seed_from_u64(0), ModelBuilder::new());
    builder.add_variables(&[4; 7]).unwrap();
    for (first, second) in (0..7).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let table = Array2::from_shape_simple_fn((4, 4), || random.random_range(0..100));
        builder.add_pairwise(first, second, table.view()).unwrap();
    }
    builder.add_all_different(&[0, 1, 2, 3]).unwrap();
    let (mut bounder, mut log) = (Bounder::new(&builder.build().unwrap()).unwrap(), Log::default());
    assert_eq!(bounder.solve_with(&mut log).unwrap(), Outcome::Optimal);
    assert!(log.polls < 500, "{}", log.polls);
}

#[test]
fn many_easy_components_are_searched_whatever_their_gaps_add_up_to() {
    let model = model(600, 3, |first, second| first / 6 == second / 6);
    for memory_limit in [1 << 20, 1 << 22, 1 << 30] {
        let mut bounder = Bounder::new(&model).unwrap();
        configure(&mut bounder, |options| options.memory_limit = memory_limit);
        let log = &mut Log { most_polls: Some(10_000), ..Log::default() };
        assert_eq!(bounder.solve_with(log).unwrap(), Outcome::Optimal, "{memory_limit}");
    }
}
