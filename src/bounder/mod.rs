//! The public face of one search thread. It checks arguments, and passes the work on to the ledger and the subsolvers.

mod added;
mod aside;
mod digits;
mod duals;
mod explain;
mod explainer;
mod memory;
mod node;
mod recoded;
mod recoder;
mod results;
mod rows;
mod run;
mod snapshot;
mod split;
mod understudy;
mod visit;

use std::time::Instant;

pub use snapshot::Snapshot;

use self::added::AddedRows;
use self::digits::InDigits;
use self::explainer::Explainer;
use self::recoder::Recoder;
use crate::base::{Account, Cost, Options, Random, Result};
use crate::model::Model;
use crate::presolve::Recoding;
use crate::relaxations::{Hints, Warm, Workspace};
use crate::schedule::Budget;
use crate::state::Ledger;
use crate::subsolvers::Tools;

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
    pub(crate) tools: Tools,
    budget: Budget,
    /// The zero of the budget's clock.
    born: Instant,
    options: Options,
    /// The model as it was given. Snapshots name this one.
    original: Model,
    /// If there is one, the ledger holds the recoded model. A worker works on that alone, and has none.
    recoding: Option<Recoding>,
    recoder: Recoder,
    /// If there is one, the model that is given to the recoding and the ledger has the digits of the original.
    in_digits: Option<InDigits>,
    /// What a call on the ledger's model needs of the memory account, once that has been reckoned.
    work_bytes: Option<usize>,
    /// One for each page that the ledger has pushed. The rest only keep their memory.
    frames: Vec<Frame>,
    /// The domains as the host gave them, which a recoding does not keep. They are empty at the root, and with digits.
    domains: Vec<bool>,
    added: AddedRows,
    explainer: Explainer,
    /// The effort at which a call stops.
    most_work: u64,
    /// Scratch space for edits, and for duals.
    costs: Vec<Cost>,
    reals: Vec<f64>,
}

/// What a pushed node keeps besides its page of the ledger.
#[derive(Debug, Default)]
struct Frame {
    hints: Hints,
    warm: Warm,
    /// Past the memory limit, the warm start is not saved.
    is_warm: bool,
    domains: Vec<bool>,
    /// How many had been added.
    rows: usize,
}

impl Bounder {
    /// A bounder at the root of `model`, with default options and no cutoff.
    ///
    /// It is quick on any model: a recoding that takes long or much memory is left to the first call that does work.
    pub fn new(model: &Model) -> Result<Self> {
        // The host's limit is still to come, so only what any limit allows may be taken.
        let account = Account::new(0);
        // Rows that another bounder has added are this one's own.
        let model = &model.under(&model.rows, 0);
        let (original, in_digits) = (model.clone(), InDigits::of(model)?);
        let model = model.split().map_or(model, |split| &split.model);
        let plain = Self::on(Ledger::new(model)?, Options::default(), &account);
        let mut bounder = Self { recoder: Recoder::of(model), original, in_digits, ..plain };
        bounder.start_recoding()?;
        account.set_limit(bounder.options.memory_limit);
        Ok(bounder)
    }

    /// One that leaves all its recoding to the first call, as that of a huge model does.
    #[cfg(test)]
    pub(crate) fn postponed(model: &Model) -> Self {
        let (ledger, account) = (Ledger::new(model).unwrap(), Account::new(usize::MAX));
        Self { recoder: Recoder::of(model), ..Self::on(ledger, Options::default(), &account) }
    }

    /// A bounder on a `ledger`. Unless it is given a recoder, it works on that model as it is.
    pub(crate) fn on(mut ledger: Ledger, options: Options, account: &Account) -> Self {
        ledger.set_goals(&options);
        let mut shared = Workspace::new(account, options.seed);
        shared.claims.work.settle(ledger.bytes());
        Self {
            shared,
            original: ledger.model().clone(),
            ledger,
            tools: Tools::new(options.seed),
            budget: Budget::new(),
            born: Instant::now(),
            options,
            recoding: None,
            recoder: Recoder::default(),
            in_digits: None,
            work_bytes: None,
            frames: Vec::new(),
            domains: Vec::new(),
            added: AddedRows::default(),
            explainer: Explainer::default(),
            most_work: u64::MAX,
            costs: Vec::new(),
            reals: Vec::new(),
        }
    }

    /// The model, with this bounder's changes of cost and the added rows that are on.
    pub fn model(&self) -> &Model {
        let given = self.recoding.as_ref().map_or(self.ledger.model(), |recoding| &recoding.given);
        if self.in_digits.is_some() { &self.original } else { given }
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
            self.tools.reseed(options.seed);
        }
        let shape = |options: &Options| (options.relaxation, options.rank, options.memory_limit);
        if shape(&options) != shape(&self.options) {
            self.tools.unload();
        }
        self.ledger.set_goals(&options);
        self.account().set_limit(options.memory_limit);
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
