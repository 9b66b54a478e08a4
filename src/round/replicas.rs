//! Population annealing on spins. Each lane of a vector is one replica, so that all of them together take about as long
//! as one would with branches. A run can be left after any sweep, and ends by crossing each replica with the best.

use super::anneal::{Annealer, descend};
use super::spins::Spins;
use super::walk::Walk;
use crate::base::{Grow, Random, Result};
use crate::node::Node;

/// The floats of one cache line.
const LANES: usize = 16;
/// A spin takes its exponential deviates from a random place in a table with this many bits of index.
const DEVIATE_BITS: u32 = 12;
/// Knuth's linear congruential generator picks that place. It is quicker than `Random`, which seeds it.
const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
/// The first temperature of the long runs, as in [`Annealer::temperatures`]. Spin glasses freeze a little below it.
const HEAT: (f64, f64) = (0.27, 0.0);
/// Those of the runs between them, which polish the best assignment or suit other models. Such a run takes one part in
/// `SHORT_PARTS` of the work so far, and a long one all of it.
const OTHER_HEATS: [(f64, f64); 4] = [(0.14, 0.0), (0.6, 0.0), (0.1, 0.0), (0.2, 0.1)];
const SHORT_PARTS: u64 = 8;
/// In fewer sweeps the crossovers would take most of a run. Past this many for each spin, restarts do better.
const FEWEST_SWEEPS: u64 = 200;
const MOST_SWEEPS: u64 = 64;
/// A run takes at most one part in this many of the time left, so that it ends even if others share that time.
const TIME_PARTS: u64 = 3;
/// This many times in a run, the best replica replaces the worst. Far more would leave them all alike.
const SELECTIONS: u64 = 64;
/// A run ends with this many sweeps at no temperature.
const QUENCHES: u64 = 8;
/// The spins between two reports to the watch.
const BLOCK: usize = 256;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Lanes([f32; LANES]);

#[derive(Clone, Copy, Debug, Default)]
struct Run {
    hot: f64,
    cold: f64,
    sweeps: u64,
    done: u64,
    /// Each replica's energy, up to one constant, and its sum over the sweeps since the last selection.
    energies: [f64; LANES],
    sums: [f64; LANES],
}

#[derive(Debug, Default)]
pub(super) struct Replicas {
    spins: Spins,
    is_loaded: bool,
    states: Vec<Lanes>,
    child: Vec<f32>,
    deviates: Vec<f32>,
    run: Option<Run>,
    runs: usize,
}

/// The work of visiting these spins and their neighbours in all lanes.
fn sweep_work(spins: usize, neighbours: usize) -> usize {
    2 * spins + 2 * neighbours / 3
}

impl Replicas {
    /// The work of the shortest run.
    pub fn least_work(node: &Node) -> u64 {
        FEWEST_SWEEPS * sweep_work(node.len(), 2 * node.links.len()) as u64
    }

    pub fn bytes(node: &Node) -> usize {
        let floats = node.len() + (1 << DEVIATE_BITS) + LANES;
        Spins::bytes(node) + node.len() * size_of::<Lanes>() + floats * size_of::<f32>()
    }

    /// Drops the run that is under way, and the spins too unless the node `is_same`.
    pub fn reset(&mut self, is_same: bool) {
        (self.run, self.runs) = (None, 0);
        self.is_loaded &= is_same;
    }

    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    /// Heats copies of the walk's assignment, for a run of at most `most` work, after others of `searched` in all.
    pub fn start(
        &mut self,
        walk: &mut Walk<'_, '_>,
        annealer: &mut Annealer,
        searched: u64,
        most: u64,
    ) -> Result<()> {
        let node = walk.terrain.node;
        if !self.is_loaded {
            self.spins.load(walk.terrain, walk.watch)?;
            self.states.try_resize_in_steps(node.len(), Lanes([0.0; LANES]), walk.watch)?;
            self.child.try_resize(node.len(), 0.0)?;
            self.deviates.try_resize((1 << DEVIATE_BITS) + LANES, 0.0)?;
            self.deviates.fill_with(|| -(1.0 - walk.random.uniform()).ln());
            self.is_loaded = true;
        }
        let (heat, work) = match self.runs % 2 {
            0 => (HEAT, searched),
            _ => (OTHER_HEATS[self.runs / 2 % OTHER_HEATS.len()], searched / SHORT_PARTS),
        };
        let each = Self::least_work(node) / FEWEST_SWEEPS;
        let mut sweeps = (work.min(most) / each).min(MOST_SWEEPS * node.len() as u64);
        while sweeps > FEWEST_SWEEPS && !walk.watch.affords(TIME_PARTS * sweeps * each) {
            sweeps -= sweeps / SHORT_PARTS;
        }
        let (hot, cold) = annealer.temperatures(walk, heat)?;
        for (state, &variable) in self.states.iter_mut().zip(&self.spins.variables) {
            *state = Lanes([spin_of(walk.moves.choices[variable as usize]); LANES]);
        }
        walk.watch.spend(LANES * node.len());
        let (hot, cold, sweeps) = (hot / self.spins.unit, cold / self.spins.unit, sweeps.max(FEWEST_SWEEPS));
        (self.run, self.runs) = (Some(Run { hot, cold, sweeps, ..Run::default() }), self.runs + 1);
        Ok(())
    }

    /// Goes on with the run, until it ends or the watch has counted `end`.
    pub fn advance(&mut self, walk: &mut Walk<'_, '_>, end: u64) {
        let Some(mut run) = self.run.take() else { return };
        while run.done < run.sweeps + QUENCHES {
            if walk.is_past(end) {
                self.run = Some(run);
                return;
            }
            let share = run.done as f64 / run.sweeps as f64;
            let temperature = if share < 1.0 { run.hot * (run.cold / run.hot).powf(share) } else { 0.0 };
            self.sweep(walk, temperature as f32, &mut run.energies);
            run.sums.iter_mut().zip(run.energies).for_each(|(sum, energy)| *sum += energy);
            run.done += 1;
            if run.done.is_multiple_of(run.sweeps / SELECTIONS) {
                self.select(&mut run);
                walk.watch.spend(self.states.len());
            }
        }
        self.finish(walk);
    }

    fn sweep(&mut self, walk: &mut Walk<'_, '_>, temperature: f32, energies: &mut [f64; LANES]) {
        for start in (0..self.states.len()).step_by(BLOCK) {
            let block = start..self.states.len().min(start + BLOCK);
            let (changes, work) = crate::kernel::arch().dispatch(
                #[inline(always)]
                || {
                    metropolis(
                        &self.spins,
                        &mut self.states,
                        block,
                        (temperature, &self.deviates),
                        walk.random,
                    )
                },
            );
            energies.iter_mut().zip(changes).for_each(|(energy, change)| *energy += f64::from(change));
            if walk.watch.spend(work) {
                return;
            }
        }
    }

    /// Replicas are judged by their mean energy, since that of one sweep is mostly heat.
    fn select(&mut self, run: &mut Run) {
        let sums = std::mem::take(&mut run.sums);
        let best = (1..LANES).fold(0, |best, lane| if sums[lane] < sums[best] { lane } else { best });
        let worst = (1..LANES).fold(0, |worst, lane| if sums[lane] > sums[worst] { lane } else { worst });
        self.states.iter_mut().for_each(|state| state.0[worst] = state.0[best]);
        run.energies[worst] = run.energies[best];
    }

    /// Crosses the best assignment with each replica, and with its mirror image, which in a cut is as good.
    fn finish(&mut self, walk: &mut Walk<'_, '_>) {
        for (spin, &variable) in self.child.iter_mut().zip(&self.spins.variables) {
            *spin = spin_of(walk.best.choices[variable as usize]);
        }
        let is_whole = (0..LANES).flat_map(|lane| [(lane, 1.0), (lane, -1.0)]).all(|(lane, sign)| {
            self.spins.cross(
                &mut self.child,
                self.states.iter().map(|state| sign * state.0[lane]),
                walk.watch,
            )
        });
        let mut values = self.child.iter().zip(&self.spins.variables);
        if is_whole
            && values.all(|(&spin, &variable)| !walk.take(2 * variable as usize + usize::from(spin < 0.0)))
        {
            descend(walk);
        }
    }
}

fn spin_of(value: usize) -> f32 {
    if value.is_multiple_of(2) { 1.0 } else { -1.0 }
}

/// Offers each spin of the block a flip in every lane. Returns the changes of energy, and the work.
#[inline(always)]
fn metropolis(
    spins: &Spins,
    states: &mut [Lanes],
    block: std::ops::Range<usize>,
    (temperature, deviates): (f32, &[f32]),
    random: &mut Random,
) -> ([f32; LANES], usize) {
    let (mut changes, mut draw, mut visits) = ([0.0; LANES], random.next_u64(), 0);
    for spin in block.clone() {
        let mut fields = [spins.fields[spin]; LANES];
        for &(neighbour, weight) in spins.neighbours(spin) {
            let theirs = &states[neighbour as usize].0;
            (0..LANES).for_each(|lane| fields[lane] += weight * theirs[lane]);
        }
        visits += spins.neighbours(spin).len();
        draw = draw.wrapping_mul(MULTIPLIER).wrapping_add(1);
        let (deviates, mut own) =
            (&deviates[(draw >> (u64::BITS - DEVIATE_BITS)) as usize..][..LANES], states[spin].0);
        for lane in 0..LANES {
            let rise = -2.0 * own[lane] * fields[lane];
            let flips = rise <= temperature * deviates[lane];
            changes[lane] += if flips { rise } else { 0.0 };
            own[lane] = if flips { -own[lane] } else { own[lane] };
        }
        states[spin].0 = own;
    }
    (changes, sweep_work(block.len(), visits))
}
