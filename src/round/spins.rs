//! A node whose variables have two values each, as an Ising model in single precision.

use super::moves::{Terrain, entry, penalty_for};
use crate::base::{Grow, Result, Watch, unit_for};
use crate::node::{End, Node};

/// A weight below this share of the largest counts as 0, so that no sum is subnormal, which would be slow.
const NEGLIGIBLE: f64 = 1e-20;
/// The work of reading one end of a table, and of visiting a spin or a neighbour in a crossover.
const TABLE_WORK: usize = 20;
const VISIT_WORK: usize = 3;
/// Spins are ordered in blocks of this many, which keeps the locality of a large model and lets the call stop.
const SORTED_TOGETHER: usize = 1 << 14;
const SORT_WORK: usize = 50;

/// The energy is the sum of `field * spin` and of `weight * spin * spin`, where the spin +1 is a variable's first value.
#[derive(Debug, Default)]
pub(super) struct Spins {
    /// For each spin, its variable.
    pub variables: Vec<u32>,
    pub fields: Vec<f32>,
    /// The cost that one unit of energy stands for.
    pub unit: f64,
    starts: Vec<u32>,
    neighbours: Vec<(u32, f32)>,
    /// For each variable, first its colour and then its spin.
    places: Vec<u32>,
    marks: Vec<Mark>,
    cluster: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mark {
    Agrees,
    Differs,
    Reached,
}

impl Spins {
    pub fn suits(node: &Node) -> bool {
        node.labels.len() == 2 * node.len() && node.factors.is_empty() && !node.links.is_empty()
    }

    pub fn bytes(node: &Node) -> usize {
        let per_spin = 5 * size_of::<u32>() + size_of::<Mark>();
        (node.len() + 1) * per_spin + 2 * node.links.len() * size_of::<(u32, f32)>()
    }

    pub fn load(&mut self, terrain: Terrain<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let Terrain { model, node, .. } = terrain;
        self.order(node, watch)?;
        let penalty = penalty_for(terrain);
        // Dividing by a power of two keeps whole weights exact, so that level moves stay level.
        let unit = unit_for(penalty, 1);
        self.unit = unit;
        let narrow = |cost: f64| if cost.abs() > NEGLIGIBLE * unit { (cost / unit) as f32 } else { 0.0 };
        self.fields.try_resize(node.len(), 0.0)?;
        self.starts.refill(node.len() + 1, 0)?;
        self.neighbours.clear();
        self.neighbours.make_room(2 * node.links.len())?;
        for (spin, variable) in self.variables.iter().map(|&variable| variable as usize).enumerate() {
            let (mine, mut field) =
                (node.labels(variable), node.unary[2 * variable] - node.unary[2 * variable + 1]);
            for &End { other, edge } in node.ends(variable) {
                let (table, theirs) = (model.pairs.table(edge), node.labels(other as usize));
                let cost = |own: usize, their: usize| match variable < other as usize {
                    true => entry(table, mine[own], theirs[their], penalty),
                    false => entry(table, theirs[their], mine[own], penalty),
                };
                let (if_up, if_down) = (cost(0, 0) - cost(1, 0), cost(0, 1) - cost(1, 1));
                field += 0.5 * (if_up + if_down);
                self.neighbours.push((self.places[other as usize], narrow(0.25 * (if_up - if_down))));
            }
            (self.fields[spin], self.starts[spin + 1]) = (narrow(0.5 * field), self.neighbours.len() as u32);
            watch.spend_on_set_up(TABLE_WORK * (1 + node.ends(variable).len()))?;
        }
        self.marks.try_resize(node.len(), Mark::Agrees)?;
        self.cluster.clear();
        self.cluster.make_room(node.len())
    }

    /// By degree, so that the processor foresees each loop's length. Then by a greedy colouring, so that a spin seldom
    /// waits for the one before it.
    fn order(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.places.refill(node.len(), 0)?;
        for variable in 0..node.len() {
            let earlier = node.ends(variable).iter().take_while(|end| (end.other as usize) < variable);
            let taken =
                earlier.fold(0u64, |taken, end| taken | 1 << (self.places[end.other as usize] % u64::BITS));
            self.places[variable] = taken.trailing_ones();
            watch.spend_on_set_up(TABLE_WORK + node.ends(variable).len())?;
        }
        self.variables.clear();
        self.variables.make_room(node.len())?;
        self.variables.extend(0..node.len() as u32);
        let key =
            |&variable: &u32| (node.ends(variable as usize).len(), self.places[variable as usize], variable);
        self.variables.chunks_mut(SORTED_TOGETHER).try_for_each(|chunk| {
            chunk.sort_unstable_by_key(key);
            watch.spend_on_set_up(SORT_WORK * chunk.len())
        })?;
        (0..).zip(&self.variables).for_each(|(spin, &variable)| self.places[variable as usize] = spin);
        Ok(())
    }

    #[inline(always)]
    pub fn neighbours(&self, spin: usize) -> &[(u32, f32)] {
        &self.neighbours[self.starts[spin] as usize..self.starts[spin + 1] as usize]
    }

    /// Partition crossover: flips each connected cluster in which `state` differs from `other`, unless that raises the
    /// energy. The clusters do not interact, so the result is no worse than either. False if the call must stop.
    pub fn cross(
        &mut self,
        state: &mut [f32],
        other: impl Iterator<Item = f32>,
        watch: &mut Watch<'_>,
    ) -> bool {
        for ((mark, &own), theirs) in self.marks.iter_mut().zip(&*state).zip(other) {
            *mark = if own == theirs { Mark::Agrees } else { Mark::Differs };
        }
        for root in 0..state.len() {
            if self.marks[root] != Mark::Differs {
                continue;
            }
            self.marks[root] = Mark::Reached;
            self.cluster.clear();
            self.cluster.push(root as u32);
            // The terms that a flip of the cluster negates.
            let (mut boundary, mut next) = (0.0, 0);
            while let Some(spin) = self.cluster.get(next).map(|&spin| spin as usize) {
                let neighbours = &self.neighbours[self.starts[spin] as usize..self.starts[spin + 1] as usize];
                let mut field = self.fields[spin];
                for &(neighbour, weight) in neighbours {
                    match self.marks[neighbour as usize] {
                        Mark::Agrees => field += weight * state[neighbour as usize],
                        Mark::Differs => {
                            self.marks[neighbour as usize] = Mark::Reached;
                            self.cluster.push(neighbour);
                        }
                        Mark::Reached => {}
                    }
                }
                (boundary, next) = (boundary + f64::from(field * state[spin]), next + 1);
                if watch.spend(VISIT_WORK * (1 + neighbours.len())) {
                    return false;
                }
            }
            if boundary >= 0.0 {
                self.cluster.iter().for_each(|&spin| state[spin as usize] *= -1.0);
            }
        }
        !watch.spend(VISIT_WORK * state.len())
    }
}
