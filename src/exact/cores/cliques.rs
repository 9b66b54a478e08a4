//! Weighted literals of which all but one must hold. Cores would find that out one pair at a time.

use super::Cores;
use super::sat::Literal;
use crate::base::{Grow, Result, Watch, filled};

/// The search for conflicts ends after this work for each payer, or once it has more than are quick to sort.
const PAYER_WORK: u64 = 20_000;
const MOST_CONFLICTS: usize = 1 << 19;
/// Their list takes less memory than the solver.
const BYTES_PER_CONFLICT: usize = 32;

impl Cores {
    /// Moves the cost of each clique to the bound, and what is left of it to the literal that holds if all its members do.
    pub(super) fn pay_cliques(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        let conflicts = self.find_conflicts(watch)?;
        let mut starts = filled(self.solver.literals() + 1, 0)?;
        conflicts.iter().for_each(|pair| starts[pair.0.index() + 1] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let rivals = |literal: Literal| {
            conflicts[starts[literal.index()]..starts[literal.index() + 1]].iter().map(|pair| pair.1)
        };
        let (mut seeds, mut marks) = (Vec::new(), filled(self.solver.literals(), 0u64)?);
        conflicts.chunk_by(|a, b| a.0 == b.0).try_for_each(|own| seeds.try_push((own.len(), own[0].0)))?;
        seeds.sort_unstable();
        let (mut candidates, mut members, mut mark) = (Vec::new(), Vec::new(), 0);
        for (_, seed) in seeds {
            while self.weights[seed.index()] > 0 && !watch.stopped() {
                candidates.clear();
                let mut weighted = rivals(seed).filter(|rival| self.weights[rival.index()] > 0);
                weighted.try_for_each(|rival| candidates.try_push(rival))?;
                members.refill(1, seed)?;
                while !candidates.is_empty() {
                    // The one that keeps most of the others.
                    mark += 1;
                    candidates.iter().for_each(|own: &Literal| marks[own.index()] = mark);
                    let kept =
                        |own: Literal| rivals(own).filter(|rival| marks[rival.index()] == mark).count();
                    let next = candidates.iter().copied().max_by_key(|&own| kept(own)).unwrap_or(seed);
                    watch.spend(candidates.iter().map(|&own| 10 + 2 * rivals(own).len()).sum());
                    members.try_push(next)?;
                    mark += 1;
                    rivals(next).for_each(|rival| marks[rival.index()] = mark);
                    candidates.retain(|own| marks[own.index()] == mark && !watch.stopped());
                }
                if members.len() < 2 {
                    break;
                }
                self.pay_clique(&members)?;
            }
        }
        Ok(())
    }

    /// The pairs of weighted literals that propagation does not let fail together, both ways round and sorted.
    fn find_conflicts(&mut self, watch: &mut Watch<'_>) -> Result<Vec<(Literal, Literal)>> {
        let (mut conflicts, end) = (Vec::new(), watch.work() + PAYER_WORK * self.payers.len() as u64);
        let most = MOST_CONFLICTS.min(self.solver.bytes() / BYTES_PER_CONFLICT);
        for &payer in &self.payers {
            for &other in self.solver.consequences(!payer)? {
                if other != !payer && self.weights.get(other.index()).is_some_and(|&weight| weight > 0) {
                    conflicts.try_push((payer, other)).and(conflicts.try_push((other, payer)))?;
                }
            }
            if watch.spend(self.solver.take_work()) || watch.work() > end || conflicts.len() > most {
                break;
            }
        }
        conflicts.sort_unstable();
        watch.spend(30 * conflicts.len());
        conflicts.dedup();
        Ok(conflicts)
    }

    fn pay_clique(&mut self, members: &[Literal]) -> Result<()> {
        let weight = self.take_least_weight(members);
        self.bound = self.bound.saturating_add(weight.saturating_mul(members.len() as i64 - 1));
        self.solver.block = self.solver.block_of(members[0]);
        let all = self.solver.add_variable()?;
        self.solver.add_clause(members.iter().map(|&member| !member).chain([all]))?;
        self.add_weight(all, weight)
    }
}
