//! The search for a cheap tree that fits in memory, in ever longer rounds. A round is one run of annealing, and then a
//! short one after each bit that must be sliced.

use super::cells::Cells;
use super::leaves::Leaves;
use super::pass::Pairs;
use super::slices::Slices;
use super::tree::Tree;
use crate::base::{Grow, Random, Result, Watch, copied};
use crate::exact::Order;
use crate::exact::network::Network;

/// A run cools between these inverse temperatures, by a steady ratio. A hotter start gains nothing.
const COLDNESS: (f32, f32) = (0.8, 8.0);
/// After a bit is sliced it starts from this one, which keeps the shape of the tree.
const SLICING_COLDNESS: f32 = 2.0;
/// The largest tensor may take one part in this many of the memory, since two others lie beside it.
const TENSOR_PARTS: usize = 2;
const FIRST_SWEEPS: u32 = 32;
/// Rounds double in length until they have taken one part in this many of the best tree's work.
const PLANNING_PARTS: f64 = 4.0;
/// The run after a bit is sliced has one part in this many of the sweeps of the first, since little must change.
const SLICING_PARTS: u32 = 8;
/// With more, the slices could never be counted through.
const MOST_SLICED: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Plan {
    tree: Tree,
    sliced: Vec<usize>,
    /// The best tree that fits, with its sliced bits; and its work, or with none the least work of any tree.
    best: Option<(Pairs, Vec<usize>)>,
    work: f64,
    /// The sweeps that this run has made and will make, and those of the round's first.
    run: (u32, u32),
    longest: u32,
    /// The work of all the runs.
    spent: f64,
    /// Whether no slicing makes it fit.
    pub is_hopeless: bool,
}

impl Plan {
    /// It starts from a greedy order. `None` if even that is out of all reach.
    pub fn new(
        network: &Network,
        leaves: &Leaves,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        let (mut greedy, start) = (Order::default(), watch.work());
        if Tree::bytes(leaves) > most_bytes || !greedy.find(network, (u64::MAX, usize::MAX), watch)? {
            return Ok(None);
        }
        let (tree, spent) =
            (Tree::eliminating(leaves, &greedy.variables)?, (watch.work() - start + 1) as f64);
        let work = Cells::bytes(leaves.cap) as f64 * tree.work();
        Ok(Some(Self { tree, work, spent, longest: FIRST_SWEEPS / 2, ..Self::default() }))
    }

    /// Annealing often divides the work by thousands, so that counts only by the cube root of its ratio to the planning.
    #[allow(clippy::disallowed_methods)]
    pub fn needs(&self) -> u64 {
        (self.spent * (self.work / self.spent).cbrt()).min(self.work) as u64
    }

    /// The best tree and its sliced bits, if a better one is not worth a search.
    pub fn finish(&mut self) -> Option<(Pairs, Vec<usize>)> {
        self.best.take_if(|_| self.work <= PLANNING_PARTS * self.spent)
    }

    pub fn into_best(self) -> Option<Pairs> {
        self.best.map(|best| best.0)
    }

    /// Makes one sweep, or decides what follows a run.
    pub fn improve(
        &mut self,
        (leaves, most_bytes): (&Leaves, usize),
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let work = if self.run.0 < self.run.1 {
            self.run.0 += 1;
            let first = if self.sliced.is_empty() { COLDNESS.0 } else { SLICING_COLDNESS };
            self.tree.sweep(first * (COLDNESS.1 / first).powf(self.run.0 as f32 / self.run.1 as f32), random)
        } else {
            let most_cells = Slices::most_cells(leaves, most_bytes);
            self.tree.most_rank = (most_cells / TENSOR_PARTS).max(1).ilog2();
            self.start_run(leaves, most_cells as f64)?;
            2 * self.tree.measure(leaves, &self.sliced)?
        };
        self.spent += work as f64;
        watch.spend(work);
        Ok(())
    }

    fn start_run(&mut self, leaves: &Leaves, most_cells: f64) -> Result<()> {
        let slices = Slices::count(leaves, &self.sliced) as f64;
        let peak = self.tree.peak(leaves, &self.sliced)?;
        // Fresh memory takes about a unit of work for each byte.
        let work = Cells::bytes(leaves.cap) as f64 * (self.tree.work() * slices + peak.min(most_cells));
        let is_better = self.best.is_none() || work < self.work;
        let is_rough = self.sliced.is_empty() && work > PLANNING_PARTS * self.spent;
        if peak <= most_cells {
            if is_better {
                (self.best, self.work) = (Some((self.tree.in_order()?, copied(&self.sliced)?)), work);
            }
        } else if is_rough {
            self.work = if self.best.is_none() { self.work.min(work) } else { self.work };
        } else if is_better {
            self.is_hopeless = self.sliced.len() == MOST_SLICED;
            match self.tree.busiest_bit()? {
                Some(bit) => self.sliced.try_push(bit)?,
                None => self.is_hopeless = true,
            }
            self.run = (0, self.longest / SLICING_PARTS);
            return Ok(());
        }
        self.sliced.clear();
        // A burden on large tensors would freeze a tree that is still far from good.
        self.tree.most_rank = u32::MAX;
        self.longest = self.longest.saturating_mul(2);
        self.run = (0, self.longest);
        Ok(())
    }
}
