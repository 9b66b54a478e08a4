//! The inequalities that have multipliers.

use crate::base::{Grow, Result, SPLIT_MIX_STEP};
use crate::certify::{Hypermetric, Literal, MOST_LITERALS};

/// Bits of the hashed set for each inequality, which keeps false positives rare.
const SEEN_BITS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cut<const N: usize> {
    /// On rising spins, of which the first is not negated. Only a triangle can have `v0` among them.
    pub inequality: Hypermetric<N>,
    pub multiplier: f32,
    /// The multiplier one step ahead, which the couplings hold.
    pub weight: f32,
    pub step: f32,
}

impl<const N: usize> Cut<N> {
    /// From rising spins. Negating them all turns `z` into `1 - z`, which is the same inequality.
    #[inline(always)]
    pub fn new(mut inequality: Hypermetric<N>, multiplier: f32) -> Self {
        let negates = inequality.literals[0].is_negated();
        inequality.literals.iter_mut().for_each(|literal| *literal = literal.negated_if(negates));
        if negates {
            inequality.constant = (1 - inequality.len as i8).wrapping_sub(inequality.constant);
        }
        Self { inequality, multiplier, weight: multiplier, step: 0.0 }
    }
}

#[derive(Debug, Default)]
pub(super) struct Pools {
    pub triangles: Pool<3>,
    pub others: Pool<MOST_LITERALS>,
    pub seen: Seen,
    /// Counts the separations.
    pub round: u64,
}

impl Pools {
    /// Starts a separation that may add about `extra` inequalities, by dropping those that carry no weight.
    pub fn age(&mut self, extra: usize) -> Result<()> {
        self.round += 1;
        self.seen.reset(self.triangles.len() + self.others.len() + extra, self.round)?;
        self.triangles.age(&mut self.seen);
        self.others.age(&mut self.seen);
        Ok(())
    }
}

#[derive(Debug, Default)]
pub(super) struct Pool<const N: usize> {
    pub cuts: Vec<Cut<N>>,
}

impl<const N: usize> Pool<N> {
    pub fn len(&self) -> usize {
        self.cuts.len()
    }

    fn age(&mut self, seen: &mut Seen) {
        // Copying every one is quicker than a branch that cannot be predicted.
        let mut kept = 0;
        for at in 0..self.cuts.len() {
            let cut = self.cuts[at];
            self.cuts[kept] = cut;
            kept += usize::from(cut.weight > 0.0);
        }
        self.cuts.truncate(kept);
        self.cuts.iter().for_each(|cut| _ = seen.insert(&cut.inequality));
    }

    /// Adds an inequality with no weight, if it is new. There must be room.
    #[inline(always)]
    pub fn offer(&mut self, inequality: Hypermetric<N>, seen: &mut Seen) {
        let cut = Cut::new(inequality, 0.0);
        if seen.insert(&cut.inequality) {
            self.cuts.push(cut);
        }
    }

    /// Adds 1 to the load of a spin for each inequality that it is in.
    pub fn count(&self, loads: &mut [f32]) {
        for cut in &self.cuts {
            cut.inequality.literals().iter().for_each(|spin| loads[spin.index()] += 1.0);
        }
    }

    pub fn set_steps(&mut self, loads: &[f32], step: f32) {
        for cut in &mut self.cuts {
            cut.step = step / cut.inequality.literals().iter().map(|spin| loads[spin.index()]).sum::<f32>();
        }
    }

    /// Lists them on the `values` of their spins.
    pub fn write(&self, values: &[u32], list: &mut Vec<(Hypermetric<N>, f32)>) -> Result<()> {
        list.clear();
        list.make_room(self.len())?;
        list.extend(self.cuts.iter().map(|&Cut { mut inequality, weight, .. }| {
            for spin in &mut inequality.literals {
                *spin = Literal::new(values[spin.index()] as usize, spin.is_negated());
            }
            (inequality, weight)
        }));
        Ok(())
    }
}

/// A hashed set of inequalities, with false positives. The hash changes each round, so none is missed for good.
#[derive(Debug, Default)]
pub(super) struct Seen {
    words: Vec<u64>,
    salt: u64,
}

impl Seen {
    fn reset(&mut self, count: usize, round: u64) -> Result<()> {
        self.salt = SPLIT_MIX_STEP.wrapping_mul(2 * round + 1);
        self.words.refill((count * SEEN_BITS / u64::BITS as usize).next_power_of_two(), 0)
    }

    /// False if it seems to be there already.
    #[inline(always)]
    fn insert<const N: usize>(&mut self, inequality: &Hypermetric<N>) -> bool {
        let key = inequality.key();
        let hash = (key ^ key >> 32).wrapping_mul(self.salt) >> 32;
        let (at, bit) = ((hash >> 6) as usize & (self.words.len() - 1), 1 << (hash & 63));
        let is_new = self.words[at] & bit == 0;
        self.words[at] |= bit;
        is_new
    }
}
