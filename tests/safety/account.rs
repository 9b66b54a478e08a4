//! The memory limit on whole calls, and calls that a stop or that limit cuts short during their set-up.

use std::ops::ControlFlow;
use std::time::Duration;

use lowbound::ndarray::aview2;
use lowbound::{Bounder, Cost, Model, Outcome, Progress, Relaxation};

use crate::allocator::{PLENTY, watched};
use crate::large;
use crate::models::{bounder, least, optimum_by_value};

const MIB: usize = 1 << 20;
/// What `docs/limits.md` allows beside the limit and the model.
const MARGIN: usize = 20_000_000;

fn stop_after(mut polls: usize) -> impl FnMut(&Progress) -> ControlFlow<()> {
    move |_| {
        polls.checked_sub(1).map_or(ControlFlow::Break(()), |left| {
            polls = left;
            ControlFlow::Continue(())
        })
    }
}

/// Returns the bounder after a search of this many `polls`, and its peak from its making on.
fn search(model: &Model, limit: usize, polls: usize) -> (Bounder, usize) {
    let (bounder, usage) = watched(PLENTY, || {
        let mut bounder = bounder(model, |options| options.memory_limit = limit);
        bounder.solve_with(&mut stop_after(polls)).unwrap();
        bounder
    });
    (bounder, usage.peak as usize)
}

/// Each limit holds, though an ample one shows that the search would take more than the first.
fn check(model: &Model, limits: &[usize], polls: usize) {
    let (ample, most) = search(model, usize::MAX, polls);
    assert!(most > limits[0] * MIB + MARGIN, "only {most} bytes with no limit");
    for limit in limits.iter().map(|limit| limit * MIB) {
        let (bounder, peak) = search(model, limit, polls);
        assert!(peak <= limit + MARGIN, "{peak} bytes under a limit of {limit}");
        assert!(bounder.bound().is_finite() && ample.best().is_none_or(|best| bounder.bound() <= best.0));
    }
}

#[test]
fn a_search_on_shared_tables_stays_within_the_limit() {
    check(&large::shared_tables(2500, 2500), &[0, 24, 64], 6000);
}

#[test]
fn a_search_by_parts_stays_within_the_limit() {
    check(&large::shared_tables(4000, 2000), &[4, 32], 3000);
}

#[test]
fn a_search_on_a_grid_stays_within_the_limit() {
    check(&large::grid(250), &[0, 24, 48, 96], 2000);
}

#[test]
fn a_search_under_rows_stays_within_the_limit() {
    check(&large::clauses(80_000), &[0, 24, 64], 1000);
    check(&large::all_different(500), &[0, 32], 300);
}

#[test]
fn recoding_counts_toward_the_limit() {
    check(&large::function(19), &[0, 16, 32, 48, 64], 300);
}

/// A host closes a leaf for which `round` gives nothing.
#[test]
fn a_leaf_is_evaluated_after_an_edit_even_with_no_room_or_no_time() {
    let model = large::function(17);
    for (option, value) in [("memory_limit", "0"), ("time_limit", "0")] {
        let (mut bounder, leaf) = (Bounder::new(&model).unwrap(), [1; 17]);
        bounder.sweep(0).unwrap();
        bounder.push().unwrap();
        (0..17).for_each(|variable| bounder.fix(variable, 1).unwrap());
        bounder.set_pairwise(0, 1, aview2(&[[0, 0], [0, 77]])).unwrap();
        let mut options = bounder.options().clone();
        options.set(option, value).and(bounder.set_options(options.clone())).unwrap();
        let total = model.evaluate(&leaf).unwrap().to_f64() + 77.0;
        assert_eq!((bounder.run(), bounder.branch()), (Ok(Outcome::Optimal), None));
        assert_eq!(bounder.round().unwrap().map(Cost::to_f64), Some(total));
        bounder.pop().unwrap();
        assert!(bounder.offer(&[0; 17]).unwrap() && bounder.branch().is_some());
    }
}

#[test]
fn a_new_bounder_leaves_a_long_recoding_to_calls_that_can_each_be_stopped() {
    let model = large::function(17);
    let optimum = least(&optimum_by_value(&model));
    let (mut bounder, usage) = watched(PLENTY, || bounder(&model, |options| options.memory_limit = 0));
    assert!(usage.peak as usize <= MARGIN, "{} bytes", usage.peak);

    // With no room, it still has a bound and an assignment.
    assert_eq!((bounder.run(), bounder.solve()), (Ok(Outcome::Limit), Ok(Outcome::Limit)));
    assert!(Cost::from(0) < bounder.bound() && bounder.bound() <= optimum && bounder.best().is_some());
    assert_eq!((bounder.statistics().fallbacks, bounder.statistics().lp_passes), (2, 0));

    // Stopped calls get on with the recoding, until one reaches the node.
    let mut options = bounder.options().clone();
    options.memory_limit = usize::MAX;
    bounder.set_options(options).unwrap();
    assert!((0..100).any(|_| bounder.run_with(&mut stop_after(0)).is_ok() && bounder.statistics().runs > 0));
    assert_eq!((bounder.solve(), bounder.bound()), (Ok(Outcome::Optimal), optimum));
}

#[test]
fn a_bounder_goes_on_after_a_stop_in_any_step_of_its_set_up() {
    /// Longer than set-up may go on after a stop.
    const PAUSE: Duration = Duration::from_millis(130);
    let model = large::all_different(1000);
    let start =
        || bounder(&model, |options| (options.relaxation, options.roundings) = (Relaxation::Lp, Some(1)));
    let value_bounds = |bounder: &mut Bounder| {
        let mut bounds = vec![Cost::from(0); model.values()];
        bounder.run().and_then(|_| bounder.value_bounds(&mut bounds)).map(|()| bounds).unwrap()
    };
    let expected = value_bounds(&mut start());
    for polls in (0..200).step_by(20) {
        let (mut bounder, mut stop) = (start(), stop_after(polls));
        let late = &mut |progress: &Progress| stop(progress).map_break(|()| std::thread::sleep(PAUSE));
        bounder.run_with(late).and_then(|_| bounder.round_with(late)).unwrap();
        assert!(value_bounds(&mut bounder) == expected, "after {polls} polls");
        let cost = bounder.round().unwrap();
        assert!(cost.is_some() && model.evaluate(bounder.best().unwrap().1).ok() == cost);
    }
}
