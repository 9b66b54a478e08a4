//! Paths that share their steps, against domains that are written out.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::certify::tests::exact::seeds;
use crate::state::trail::{Path, Trail};

const VALUES: usize = 60;

#[test]
fn a_path_removes_its_own_values_whatever_happens_to_the_others() {
    for seed in seeds(20) {
        let (random, mut trail) = (&mut Random::seed_from_u64(seed), Trail::new());
        let mut paths = vec![(Path::ROOT, [true; VALUES])];
        for _ in 0..300 {
            let (index, start) = (random.random_range(0..paths.len()), random.random_range(0..VALUES - 2));
            let (path, domains) = &mut paths[index];
            match random.random_range(0..4) {
                0 => {
                    let copy = (trail.share(path), *domains);
                    paths.push(copy);
                }
                1 if index > 0 => trail.release(paths.swap_remove(index).0),
                _ => {
                    let removed = start..start + random.random_range(0..3);
                    trail.extend(path, removed.clone()).unwrap();
                    domains[removed].fill(false);
                }
            }
            for (path, expected) in &paths {
                let mut domains = [true; VALUES];
                trail.apply(path, &mut domains);
                assert_eq!(&domains, expected, "seed {seed}");
            }
        }
    }
}
