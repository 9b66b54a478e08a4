//! Why a call ended.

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

/// How the work of a call ended. It says nothing about the node: only a ledger turns it into an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// A run did all that it meant to.
    Finished,
    /// A limit or the monitor cut a run short.
    Limited,
    /// A search is over, for whatever reason.
    Searched,
}
