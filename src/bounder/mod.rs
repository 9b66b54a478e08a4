//! One search thread's workspace: the current node, the relaxations, and what is proved so far.

mod assignments;
mod costs;
mod domains;
mod effort;
mod gap;
mod hints;
mod linear;
mod outcome;
mod run;
mod semidefinite;
mod snapshot;
mod state;
mod symmetry;
mod tighten;

pub use crate::base::{Options, Relaxation};
pub use outcome::{Outcome, Statistics};
pub use snapshot::Snapshot;

use self::effort::Effort;
pub(crate) use self::effort::Pause;
pub(crate) use self::gap::Gap;
use self::semidefinite::Semidefinite;
use self::state::{Frame, State};
use crate::base::Random;
use crate::base::{Cost, Result};
use crate::certify::LinearProof;
use crate::model::Model;
use crate::node::Node;
use crate::relax::Lp;
use crate::round::Rounder;

/// Bounds the nodes of one search, each warm-started from the last.
///
/// Every total that goes in or out is in the model's own sign: for a model that maximises, bounds are upper bounds
/// and "better" means greater. A call that refuses its arguments changes nothing. After any other error the bound
/// still holds, and the bounder can be used again.
///
/// ```
/// use lowbound::{Bounder, ModelBuilder, Outcome};
///
/// // Three variables with two values cannot all differ.
/// let mut builder = ModelBuilder::new();
/// builder.add_variables(&[2, 2, 2])?;
/// for (first, second) in [(0, 1), (0, 2), (1, 2)] {
///     builder.add_potts(first, second, 1, 0)?;
/// }
/// let mut bounder = Bounder::new(&builder.build()?)?;
/// bounder.set_cutoff(1)?;
/// assert_eq!(bounder.run()?, Outcome::Pruned);
/// assert_eq!(bounder.bound().to_f64(), 1.0);
/// # Ok::<(), lowbound::Error>(())
/// ```
pub struct Bounder {
    // Inside, every total is one to minimise.
    model: Model,
    /// The model as it was given. Snapshots name this one.
    original: Model,
    options: Options,
    cutoff: Cost,
    state: State,
    /// The pushed nodes are the first `depth`; the rest only keep their memory.
    frames: Vec<Frame>,
    depth: usize,
    /// The values that the relaxations see, and the least bound of those that were left out for their bound.
    live: Vec<bool>,
    excluded: Cost,
    node: Node,
    ready: Ready,
    lp: Lp,
    linear_proof: LinearProof,
    semidefinite: Semidefinite,
    rounder: Rounder,
    effort: Effort,
    /// The relaxations and the roundings draw apart, so that neither changes the other's result.
    starts: Random,
    draws: Random,
    pub(crate) statistics: Statistics,
    costs: Vec<Cost>,
    candidate: Vec<usize>,
}

/// Which parts are built for the current live values and costs.
#[derive(Clone, Copy, Debug, Default)]
struct Ready {
    node: bool,
    lp: bool,
    sdp: bool,
}

impl Bounder {
    /// A bounder at the root of `model`, with default options and no cutoff.
    pub fn new(model: &Model) -> Result<Self> {
        let options = Options::default();
        let (starts, draws) = generators(options.seed);
        Ok(Self {
            model: model.clone(),
            original: model.clone(),
            options,
            cutoff: Cost::FORBIDDEN,
            state: State::root(model)?,
            frames: Vec::new(),
            depth: 0,
            live: crate::base::filled(model.values(), true)?,
            excluded: Cost::FORBIDDEN,
            node: Node::default(),
            ready: Ready::default(),
            lp: Lp::default(),
            linear_proof: LinearProof::default(),
            semidefinite: Semidefinite::default(),
            rounder: Rounder::default(),
            effort: Effort::default(),
            starts,
            draws,
            statistics: Statistics::default(),
            costs: Vec::new(),
            candidate: Vec::new(),
        })
    }

    /// The model, with this bounder's changes of cost.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Replaces the settings. The bound and the warm start stay.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        options.check()?;
        if options.seed != self.options.seed {
            (self.starts, self.draws) = generators(options.seed);
        }
        let shape = |options: &Options| (options.relaxation, options.rank, options.memory_limit);
        self.ready.sdp &= shape(&options) == shape(&self.options);
        self.options = options;
        Ok(())
    }

    /// The proved bound: no assignment of the node is better. It is the best infinity before any work, and the
    /// worst if the node is infeasible. It never weakens while the costs stay and the domains only shrink.
    pub fn bound(&self) -> Cost {
        self.model.sense().signed(self.state.bound)
    }

    /// The relaxation's value after the last call. **It is not a bound**: it can lie past the optimum.
    pub fn estimate(&self) -> f64 {
        self.model.sense().signed(self.state.estimate.unwrap_or(self.state.bound)).to_f64()
    }

    /// Counts over the life of this bounder.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }
}

impl std::fmt::Debug for Bounder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Bounder")
            .field("bound", &self.bound())
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

fn generators(seed: u64) -> (Random, Random) {
    (Random::new(seed), Random::new(!seed))
}
