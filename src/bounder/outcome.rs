//! What a call reports: why it ended, and what it has cost so far.

/// Why a call ended. Whatever the outcome, the bound is proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// No assignment of the node is better than the cutoff.
    Pruned,
    /// The cutoff is out of reach, or branching looks cheaper than proving it.
    Branch,
    /// The best assignment is optimal at the node.
    Optimal,
    /// The node has no feasible assignment. With a cutoff set, this is reported as `Pruned`.
    Infeasible,
    /// More sweeps would gain less than the tolerance.
    Converged,
    /// The bound reached the option `target`.
    Target,
    /// A limit on sweeps, nodes or time was reached, or the monitor asked to stop.
    Limit,
}

/// Counts over the life of a bounder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Calls that ran a relaxation.
    pub runs: u64,
    /// Sweeps of a semidefinite relaxation.
    pub sweeps: u64,
    /// Passes of the LP.
    pub lp_passes: u64,
    /// Cholesky factorisations tried.
    pub factorizations: u64,
    /// Those that proved nothing.
    pub failed_factorizations: u64,
    /// Times that the memory limit forced a weaker bound.
    pub fallbacks: u64,
    /// The rank last used.
    pub rank: u64,
    /// Nodes explored by `solve`.
    pub nodes: u64,
}

impl Statistics {
    /// Adds the work of a search's worker.
    pub(crate) fn add(&mut self, other: &Self) {
        self.runs += other.runs;
        self.sweeps += other.sweeps;
        self.lp_passes += other.lp_passes;
        self.factorizations += other.factorizations;
        self.failed_factorizations += other.failed_factorizations;
        self.fallbacks += other.fallbacks;
        self.rank = self.rank.max(other.rank);
    }

    /// Every count with the name of its field.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        [
            ("runs", self.runs),
            ("sweeps", self.sweeps),
            ("lp_passes", self.lp_passes),
            ("factorizations", self.factorizations),
            ("failed_factorizations", self.failed_factorizations),
            ("fallbacks", self.fallbacks),
            ("rank", self.rank),
            ("nodes", self.nodes),
        ]
        .into_iter()
    }
}
