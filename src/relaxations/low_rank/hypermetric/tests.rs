//! The separators against the definition of their inequalities, on every instruction set.

use super::correlations::Correlations;
use super::gram::Gram;
use super::pool::Pools;
use super::triangles::Triangles;
use super::walk::{Reach, Walk};
use crate::base::{Random, unwatched};
use crate::certify::{Hypermetric, Literal, Triangle};
use crate::kernel::{Matrix, Team, on_every_arch};

const RANK: usize = 6;
/// What rounding three products to bytes can do to a slack.
const ROUNDING: f32 = 0.025;

/// Random unit spins, each of its own variable, and then `v0`.
struct Scene {
    spins: Vec<[f32; RANK]>,
    gram: Gram,
    correlations: Correlations,
}

impl Scene {
    fn new(size: usize) -> Self {
        let (mut random, mut vectors) = (Random::new(size as u64), Matrix::default());
        let mut spins = vec![std::array::from_fn(|at| f32::from(at == 0)); size];
        vectors.reset(size, RANK).unwrap();
        for (row, spin) in spins[..size - 1].iter_mut().enumerate() {
            let direction = [(); RANK].map(|()| random.uniform() - 0.5);
            *spin = direction.map(|entry| entry / direction.iter().map(|x| x * x).sum::<f32>().sqrt());
            (0..RANK).for_each(|at| vectors.row_mut(row)[at] = 0.5 * (spin[at] + f32::from(at == 0)));
        }
        let (mut gram, mut correlations) = (Gram::default(), Correlations::default());
        let indices: Vec<u32> = (0..size as u32).collect();
        gram.reset(size, RANK).unwrap();
        unwatched(|watch| gram.measure(&vectors, &indices, &Team::new(1), watch));
        correlations.read(&gram, &indices, f32::INFINITY).unwrap();
        Self { spins, gram, correlations }
    }

    /// The mean of `2 z (z - 1)`, from the vector of `2z - 1`.
    fn slack<const N: usize>(&self, inequality: &Hypermetric<N>) -> f32 {
        let mut sum = [0.0; RANK];
        sum[0] = f32::from(inequality.len) + 2.0 * f32::from(inequality.constant) - 1.0;
        for literal in inequality.literals() {
            (0..RANK).for_each(|at| sum[at] += literal.sign() * self.spins[literal.index()][at]);
        }
        0.5 * (sum.iter().map(|entry| entry * entry).sum::<f32>() - 1.0)
    }

    /// The least slack of a triangle on two spins and an earlier one.
    fn worst(&self, second: usize, third: usize) -> f32 {
        let triangle = |first, signs: usize| {
            let [b, c] = [Literal::new(second, signs & 1 == 1), Literal::new(third, signs > 1)];
            Triangle::new([Literal::new(first, false), b, c])
        };
        (0..4 * second).map(|at| self.slack(&triangle(at / 4, at % 4))).fold(f32::INFINITY, f32::min)
    }
}

fn empty_pools() -> Pools {
    let mut pools = Pools::default();
    pools.age(1 << 20).unwrap();
    pools
}

/// One separation of at most this many triangles.
fn separate(scene: &Scene, wanted: usize) -> Vec<Triangle> {
    let (mut separator, mut pools) = (Triangles::default(), empty_pools());
    unwatched(|watch| separator.separate(&scene.correlations, wanted, &mut pools, &Team::new(1), watch))
        .unwrap();
    pools.triangles.cuts.iter().map(|cut| cut.inequality).collect()
}

#[test]
fn the_most_violated_triangles_are_found() {
    for (size, wanted) in [(20, 1000), (33, 40), (64, 10_000), (70, 300)] {
        let scene = Scene::new(size);
        let all = on_every_arch(|| separate(&scene, wanted));
        let found = &all[0];
        assert!(all.iter().all(|own| own == found));
        assert!((10..=wanted).contains(&found.len()));
        let weakest = found.iter().map(|triangle| scene.slack(triangle)).fold(-1.0, f32::max);
        assert!(weakest < 0.0);
        for (second, third) in (1..size).flat_map(|third| (1..third).map(move |second| (second, third))) {
            let is_theirs =
                |triangle: &&Triangle| triangle.literals.map(Literal::index)[1..] == [second, third];
            let slack = found.iter().find(is_theirs).map_or(weakest, |triangle| scene.slack(triangle));
            assert!(slack < scene.worst(second, third) + 2.0 * ROUNDING, "{size}: {second}, {third}");
        }
    }
}

#[test]
fn walks_find_only_violated_inequalities_and_none_twice() {
    on_every_arch(check_walks);
}

fn check_walks() {
    for (size, reach) in [(12, Reach::FAR), (40, Reach::FAR), (40, Reach::NEAR)] {
        let (scene, mut pools, mut walk) = (Scene::new(size), empty_pools(), Walk::default());
        for _ in 0..4 {
            unwatched(|watch| walk.separate(&scene.gram, &scene.correlations, reach, &mut pools, watch))
                .unwrap();
        }
        let mut found: Vec<_> =
            pools.others.cuts.iter().map(|cut| cut.inequality.literals().to_vec()).collect();
        assert!(pools.others.cuts.iter().all(|cut| scene.slack(&cut.inequality) < 0.0));
        assert!(
            found
                .iter()
                .all(|literals| literals.len() > 3 && literals.is_sorted_by(|a, b| a.index() < b.index()))
        );
        found.sort();
        assert!(
            found.len() > 10 && found.windows(2).all(|pair| pair[0] != pair[1]),
            "{size}: {}",
            found.len()
        );
    }
}
