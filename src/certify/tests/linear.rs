//! On a single table the LP is tight, so only its directed rounding keeps it below the optimum.

use super::exact::seeds;
use super::sample::{EVERY_KIND, Sample, exactly};
use crate::{Bounder, Cost, Options, Relaxation};

#[test]
fn a_tight_lp_never_passes_the_exact_optimum() {
    for (costs, seed) in EVERY_KIND.into_iter().flat_map(|costs| seeds(150).map(move |seed| (costs, seed))) {
        let sample = Sample::new(seed, costs, &[3, 2], 1);
        let (mut bounder, mut bounds) = (Bounder::new(&sample.model()).unwrap(), [Cost::FORBIDDEN; 5]);
        bounder.set_options(Options { relaxation: Relaxation::Lp, ..Options::default() }).unwrap();
        bounder.sweep(1 + seed % 3).unwrap();
        bounder.value_bounds(&mut bounds).unwrap();
        for ((row, column), &entry) in sample.tables[&(0, 1)].indexed_iter() {
            let terms = [sample.constant, sample.unary[0][row], sample.unary[1][column], entry];
            let Some(total) = terms.into_iter().map(exactly).sum() else { continue };
            for bound in [bounder.bound(), bounds[row], bounds[3 + column]] {
                assert!(exactly(bound).unwrap() <= total, "{costs:?}, seed {seed}");
            }
        }
    }
}
