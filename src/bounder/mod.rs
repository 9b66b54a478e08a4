//! The public face of one search thread. It checks arguments, and passes the work on to the ledger and the schedule.

mod node;
mod recoded;
mod results;
mod run;
mod snapshot;
mod visit;

use std::time::Instant;

pub use snapshot::Snapshot;

use crate::base::{Cost, Options, Random, Result};
use crate::certify::Ledger;
use crate::engines::{Hints, Warm, Workspace};
use crate::model::Model;
use crate::presolve::Recoding;
use crate::schedule::{Budget, Schedule};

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
    pub(crate) ledger: Ledger,
    pub(crate) shared: Workspace,
    pub(crate) schedule: Schedule,
    budget: Budget,
    /// The zero of the budget's clock.
    born: Instant,
    options: Options,
    /// The model as it was given. Snapshots name this one.
    original: Model,
    /// If there is one, the ledger holds the recoded model. A fork works on that alone, and has none.
    recoding: Option<Recoding>,
    /// One for each page that the ledger has pushed. The rest only keep their memory.
    frames: Vec<Frame>,
    /// Scratch space for edits.
    costs: Vec<Cost>,
}

/// What a pushed node keeps besides its page of the ledger.
#[derive(Debug, Default)]
struct Frame {
    hints: Hints,
    warm: Warm,
    /// Past the memory limit, the warm start is not saved.
    is_warm: bool,
}

impl Bounder {
    /// A bounder at the root of `model`, with default options and no cutoff.
    pub fn new(model: &Model) -> Result<Self> {
        let (recoding, recoded) = Recoding::of(model)?.unzip();
        let ledger = Ledger::new(recoded.as_ref().unwrap_or(model))?;
        Ok(Self { recoding, ..Self::with(ledger, model, Options::default())? })
    }

    /// A bounder for another thread, with the same costs, node and warm start, and no cutoff.
    pub(crate) fn fork(&self, options: Options) -> Result<Self> {
        let mut fork = Self::with(self.ledger.fork()?, &self.original, options)?;
        fork.shared.hints.copy_from(&self.shared.hints)?;
        fork.shared.warm.copy_from(&self.shared.warm)?;
        Ok(fork)
    }

    fn with(mut ledger: Ledger, original: &Model, options: Options) -> Result<Self> {
        ledger.set_goals(&options);
        Ok(Self {
            shared: Workspace::new(ledger.model(), options.seed)?,
            ledger,
            schedule: Schedule::new(options.seed),
            budget: Budget::new(),
            born: Instant::now(),
            options,
            original: original.clone(),
            recoding: None,
            frames: Vec::new(),
            costs: Vec::new(),
        })
    }

    /// The model, with this bounder's changes of cost.
    pub fn model(&self) -> &Model {
        self.recoding.as_ref().map_or(self.ledger.model(), |recoding| &recoding.given)
    }

    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Replaces the settings. The bound and the warm start stay.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        options.check()?;
        if options.seed != self.options.seed {
            self.shared.random = Random::new(options.seed);
            self.schedule.reseed(options.seed);
        }
        let shape = |options: &Options| (options.relaxation, options.rank, options.memory_limit);
        if shape(&options) != shape(&self.options) {
            self.schedule.unload();
        }
        self.ledger.set_goals(&options);
        self.options = options;
        Ok(())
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
