//! The methods that work on one bounder's node, and the loop that shares work between them.

mod attempts;
mod blend;
mod calls;
mod communities;
mod cut;
mod exact;
mod expanding;
mod expansions;
mod heuristics;
mod node;
mod portfolio;
mod precedent;
mod room;
mod root;
mod rounding;
mod run;
mod tools;

#[cfg(test)]
mod tests;

pub(crate) use self::attempts::Attempts;
pub(crate) use self::communities::find_communities;
pub(crate) use self::exact::{Elimination, delegate, eliminate, search_depth_first, start_depth_first};
pub(crate) use self::expansions::Expansions;
pub(crate) use self::heuristics::{LocalSearch, Neighbourhoods};
pub(crate) use self::portfolio::{Step, Subsolver, share_work, work_alone};
pub(crate) use self::precedent::{Closer, Outline, Precedent, Saved, Spot};
pub(crate) use self::room::{claim_buckets, claim_lister, claim_trail, copy_work, is_too_spread};
pub(crate) use self::root::RootBounding;
pub(crate) use self::run::has_assignment_bound;
pub(crate) use self::tools::Tools;
