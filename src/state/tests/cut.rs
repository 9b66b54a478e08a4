//! Minimum cuts against brute force, in exact arithmetic.

use ndarray::{Array2, Axis, array};

use super::methods::least;
use crate::base::{Account, Random, unwatched};
use crate::certify::tests::duals::ledger_of;
use crate::certify::tests::exact::seeds;
use crate::certify::tests::sample::{Costs, EVERY_KIND, Sample, exactly, holds};
use crate::state::{Ledger, MinimumCut};
use crate::{Bounder, Cost, ModelBuilder, Outcome};

/// Its tables are submodular once the values of the variables in `seed`'s bits are exchanged.
fn submodular(seed: u64, costs: Costs) -> Sample {
    let mut sample = Sample::new(seed, costs, &[2; 6], 1);
    for (&(first, second), table) in &mut sample.tables {
        let own = table.mapv(Cost::to_f64);
        let is_upright = own[(0, 0)] + own[(1, 1)] <= own[(0, 1)] + own[(1, 0)];
        if is_upright != (seed >> first & 1 == seed >> second & 1) {
            table.invert_axis(Axis(0));
        }
    }
    sample
}

fn load(ledger: &Ledger) -> Option<MinimumCut> {
    let (mut cut, mut claim) = (MinimumCut::default(), Account::new(usize::MAX).optional());
    unwatched(|watch| cut.load(ledger, &mut claim, watch)).unwrap().then_some(cut)
}

#[test]
fn a_cut_bounds_the_node_and_each_value_and_is_exact_on_whole_costs() {
    let (mut loaded, mut raised) = (0, 0);
    for seed in seeds(900) {
        let costs = EVERY_KIND[seed as usize % EVERY_KIND.len()];
        let sample = submodular(seed, costs);
        let (mut ledger, totals) = (ledger_of(&sample), sample.totals());
        let (cut, optimum) = (load(&ledger), least(&totals));
        assert!(cut.is_some() || costs != Costs::Whole, "seed {seed}");
        let Some(mut cut) = cut else { continue };
        let is_whole = seed % 4 > 0;
        let assignment = unwatched(|watch| cut.solve(&ledger, if is_whole { u64::MAX } else { 0 }, watch));
        ledger.offer(assignment.unwrap());
        let bound = cut.proved().unwrap().bound();
        assert!(holds(bound, &optimum), "{costs:?}, seed {seed}");
        assert!(
            !(is_whole && costs == Costs::Whole) || (exactly(bound) == optimum && bound == ledger.cost())
        );
        let goal = ledger.cost().plus((0.01 * ledger.node().unary[0]).into());
        let proved = unwatched(|watch| cut.proved_with_values(goal, watch)).unwrap().unwrap();
        for (value, &own) in proved.values().iter().enumerate() {
            let value = ledger.node().model_value(ledger.model(), value);
            let best = least(totals.iter().filter(|total| total.0[value / 2] == value % 2));
            assert!(holds(own, &best), "{costs:?}, seed {seed}");
            raised += usize::from(own > bound);
        }
        loaded += 1;
    }
    assert!(loaded > 600 && raised > 2000, "{loaded}, {raised}");
}

/// The table is within rounding of a sum of unary costs, on the wrong side.
#[test]
fn a_table_that_is_not_quite_submodular_is_lowered() {
    const LARGE: i64 = 1 << 52;
    let mut sample = Sample::new(0, Costs::Whole, &[2; 2], 1);
    sample.unary = vec![vec![0.into(); 2]; 2];
    sample.tables.insert((0, 1), array![[LARGE + 2, LARGE], [LARGE, LARGE + 2]].mapv(Cost::from));
    let ledger = ledger_of(&sample);
    let mut cut = load(&ledger).unwrap();
    unwatched(|watch| cut.solve(&ledger, u64::MAX, watch)).unwrap();
    let proved = unwatched(|watch| cut.proved_with_values(Cost::ZERO, watch)).unwrap().unwrap();
    assert!(proved.values().iter().all(|&bound| bound <= LARGE.into()));
}

#[test]
fn a_frustrated_cycle_or_a_third_value_is_no_network() {
    let mut sample = Sample::new(0, Costs::Whole, &[2; 3], 1);
    let apart = Array2::<i32>::eye(2).mapv(Cost::from);
    sample.tables = [(0, 1), (0, 2), (1, 2)].map(|pair| (pair, apart.clone())).into();
    assert!(load(&ledger_of(&sample)).is_none());
    assert!(load(&ledger_of(&Sample::new(0, Costs::Whole, &[2, 3], 1))).is_none());
}

/// Under strong smoothing every variable takes its first value, and the total is 0, which allows no gap at all.
#[test]
fn grids_of_real_costs_close_with_no_relaxation() {
    const SIDE: usize = 30;
    for (smoothing, solves) in [(0.3, true), (0.3, false), (50.0, true), (50.0, false)] {
        let (mut random, mut builder) = (Random::new(0), ModelBuilder::new());
        builder.add_variables(&[2; SIDE * SIDE]).unwrap();
        for variable in 0..SIDE * SIDE {
            builder.add_unary(variable, &[0.0, (f64::from(random.uniform()) - 0.4) / 3.0]).unwrap();
            for step in [1, SIDE].into_iter().filter(|&step| variable / step % SIDE > 0) {
                builder.add_potts(variable - step, variable, 0.0, smoothing / 3.0).unwrap();
            }
        }
        let mut bounder = Bounder::new(&builder.build().unwrap()).unwrap();
        assert_eq!(if solves { bounder.solve() } else { bounder.run() }.unwrap(), Outcome::Optimal);
        assert_eq!(bounder.statistics().lp_passes, 0);
        assert!(smoothing < 1.0 || bounder.bound() == Cost::ZERO);
    }
}
