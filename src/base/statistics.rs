//! What a bounder counts. The two tables give the fields, the names in C and JSON, and `docs/options.md`.

use std::ffi::CStr;
use std::time::Duration;

use super::c_text;

/// A row is the help, the variant and its name.
macro_rules! causes {
    ($(#[doc = $help:literal] $variant:ident = $name:literal,)*) => {
        /// What improved a bound or a cost, or took some time. Later versions may add engines.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Cause {
            $(#[doc = $help] $variant,)*
        }

        impl Cause {
            /// Every cause, and what it stands for.
            pub const LIST: &'static [(Self, &'static str)] = &[$((Self::$variant, $help.trim_ascii_start()),)*];

            /// Its name in the log, in JSON and in C.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub(crate) fn c_name(self) -> &'static CStr {
                (const { [$(c_text(concat!($name, "\0"))),*] })[self as usize]
            }
        }
    };
}

causes! {
    /// Setting a node up: forbidden pairs, the least entry of each table, and nodes with no choice left.
    Propagation = "propagation",
    /// The local polytope with the rows, and its proofs.
    Lp = "lp",
    /// The low-rank semidefinite relaxations, and their proofs.
    Sdp = "sdp",
    /// Rounding and local search.
    Rounding = "rounding",
    /// The tree of a search. Its work counts under the other causes.
    Branching = "branching",
    /// The doubly non-negative relaxation, and its proofs.
    Dnn = "dnn",
    /// The local polytope with cycle and clique inequalities, and its proofs.
    Cycles = "cycles",
    /// Exact methods: variable elimination, presolve, and depth-first branch and bound.
    Exact = "exact",
    /// Assignment bounds on all-different constraints, and their proofs.
    Assignment = "assignment",
    /// The convex relaxation of costs that are quadratic in the labels, and its proofs.
    Convex = "convex",
}

/// A row is the help, the field, and how the counts of two threads combine.
macro_rules! statistics {
    ($(#[doc = $help:literal] $name:ident: $combine:ident,)*) => {
        /// Counts over the life of a bounder. Times take no part in comparisons, so equal runs compare equal.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Statistics {
            $(#[doc = $help] pub $name: u64,)*
            engines: [EngineStatistics; Cause::LIST.len()],
            /// What the calls' watches have counted.
            pub(crate) work: u64,
            /// The part of that in the contractions that have come to an end.
            pub(crate) contraction_work: u64,
        }

        impl Statistics {
            /// The name of every count, and what it stands for.
            pub const LIST: &'static [(&'static str, &'static str)] =
                &[$((stringify!($name), $help.trim_ascii_start()),)*];

            /// Every count with the name of its field.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name),)*].into_iter()
            }

            /// Adds the work of a search's worker.
            pub(crate) fn add(&mut self, other: &Self) {
                $(self.$name = self.$name.$combine(other.$name);)*
                self.work += other.work;
                self.contraction_work += other.contraction_work;
                for (mine, theirs) in self.engines.iter_mut().zip(other.engines) {
                    (mine.calls, mine.prunes) = (mine.calls + theirs.calls, mine.prunes + theirs.prunes);
                    mine.time += theirs.time;
                }
            }
        }
    };
}

statistics! {
    /// Calls that ran a relaxation.
    runs: saturating_add,
    /// Sweeps of a semidefinite relaxation, and steps of `dnn`.
    sweeps: saturating_add,
    /// Passes of the LP, with or without cycles.
    lp_passes: saturating_add,
    /// Cholesky factorisations tried.
    factorizations: saturating_add,
    /// Factorisations that proved nothing.
    failed_factorizations: saturating_add,
    /// Times that the memory limit forced a weaker bound.
    fallbacks: saturating_add,
    /// The rank last used.
    rank: max,
    /// Nodes explored by searches.
    nodes: saturating_add,
}

impl Statistics {
    /// What each engine has done.
    pub fn engines(&self) -> impl Iterator<Item = (Cause, EngineStatistics)> + use<> {
        let causes = Cause::LIST.iter().map(|known| known.0);
        causes.zip(self.engines).filter(|engine| engine.0 != Cause::Branching)
    }

    pub(crate) fn engine_mut(&mut self, cause: Cause) -> &mut EngineStatistics {
        &mut self.engines[cause as usize]
    }
}

/// What one engine has done over the life of a bounder.
#[derive(Clone, Copy, Debug, Default, Eq)]
#[non_exhaustive]
pub struct EngineStatistics {
    /// The bounder's calls in which it worked.
    pub calls: u64,
    /// Those that it decided, by making the node pruned, infeasible or optimal.
    pub prunes: u64,
    /// Its wall time, without the monitor's. The threads of a search each add their own.
    pub time: Duration,
}

impl PartialEq for EngineStatistics {
    fn eq(&self, other: &Self) -> bool {
        (self.calls, self.prunes) == (other.calls, other.prunes)
    }
}
