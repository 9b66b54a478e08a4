//! What a bounder keeps while it works on the digits of wide integers.

use std::sync::Arc;

use crate::base::{Error, Result, filled};
use crate::model::{Model, Split};

#[derive(Debug)]
pub(super) struct InDigits {
    pub split: Arc<Split>,
    /// The host's values in the best assignment.
    pub best: Vec<usize>,
    /// Why the model cannot be spelled out, once that has been tried.
    pub refusal: Option<Error>,
}

impl InDigits {
    pub fn of(model: &Model) -> Result<Option<Self>> {
        let new = |split| Ok(Self { split, best: filled(model.variables(), 0)?, refusal: None });
        model.split().cloned().map(new).transpose()
    }
}
