//! Recoding across calls, since it can take longer than one of them may.

use crate::base::{Claim, Result, Watch};
use crate::kernel::{SLICE, Slice, Task};
use crate::model::Model;
use crate::presolve::{Found, Recoding};

/// The recoding that is still to be done. A call that is stopped leaves its task for the next, and an edit drops it.
#[derive(Debug, Default)]
pub(super) struct Recoder {
    /// Whether the ledger holds the given model only until that has been recoded.
    pub is_due: bool,
    pub task: Option<Task<Found>>,
    /// For the recoded model in the ledger.
    pub claim: Option<Claim>,
}

impl Recoder {
    pub fn of(model: &Model) -> Self {
        Self { is_due: Recoding::applies(model), ..Self::default() }
    }
}

/// Takes up the task in `slot`, or else a `new` one. `None` if it lacks room. Until it is done it stays in the slot.
pub(super) fn finish<T>(
    slot: &mut Option<Task<Result<T>>>,
    new: impl FnOnce() -> Result<Task<Result<T>>>,
    watch: &mut Watch<'_>,
) -> Result<Option<T>> {
    let mut task = slot.take().map_or_else(new, Ok)?;
    let unfinished = loop {
        match task.advance() {
            Slice::Done(result) => return result.map(Some),
            Slice::LacksRoom => break Ok(None),
            Slice::Unfinished => match watch.set_up(SLICE) {
                Ok(()) => {}
                Err(halt) => break Err(halt),
            },
        }
    };
    *slot = Some(task);
    unfinished
}
