//! Keeping the digits of wide integers out of the host's sight. A bounder works on them until a call changes single
//! values. It then goes over to the spelled-out model for good, or stays with the digits if that is too large.

use std::ops::ControlFlow;

use super::Bounder;
use super::digits::InDigits;
use super::recoder::Recoder;
use crate::base::{Cost, ErrorKind, Monitor, Progress, Result, filled};
use crate::model::{Model, Split};
use crate::presolve::for_given_values;

impl Bounder {
    pub(super) fn split(&self) -> Option<&Split> {
        self.in_digits.as_ref().map(|in_digits| &*in_digits.split)
    }

    /// Leaves the digits, if the bounder has any. Whatever moves it off the root tries this first, so it is still there.
    pub(crate) fn spell_out(&mut self) -> Result<()> {
        let Some(InDigits { split, refusal, .. }) = &mut self.in_digits else { return Ok(()) };
        let model = refusal.clone().map_or_else(|| split.spelled_out(), Err).inspect_err(|error| {
            *refusal = Some(error.clone()).filter(|error| error.kind() == ErrorKind::Limit);
        })?;
        let mut ledger = self.ledger.spelled_out(&self.original, &model)?;
        if let Some((_, best)) = self.best() {
            ledger.offer(best);
        }
        (self.ledger, self.recoder, self.original) = (ledger, Recoder::of(&model), model);
        (self.in_digits, self.recoding, self.work_bytes) = (None, None, None);
        (self.shared.hints, self.shared.warm) = Default::default();
        self.release();
        Ok(())
    }

    /// [`Bounder::spell_out`] for a call that can also do with the digits.
    pub(super) fn spell_out_if_it_fits(&mut self) -> Result<()> {
        self.spell_out().or_else(|error| if error.kind() == ErrorKind::Limit { Ok(()) } else { Err(error) })
    }

    /// [`for_given_values`] for the host's values. One that is split gets `all` of the answers for its digits.
    pub(super) fn for_host_values<T: Copy>(
        &self,
        answer: impl Fn(usize) -> T,
        any: (T, impl Fn(T, T) -> T),
        all: impl Fn(T, T) -> T,
        out: &mut [T],
    ) -> Result<()> {
        let Some(split) = self.split() else {
            for_given_values(self.recoding.as_ref(), answer, any, out);
            return Ok(());
        };
        let mut answers = filled(split.model.values(), any.0)?;
        for_given_values(self.recoding.as_ref(), answer, any, &mut answers);
        split.spread(&answers, all, out);
        Ok(())
    }

    /// The host's variable and value for a branch on a digit.
    pub(super) fn split_branch(&self, split: &Split, (digit, label): (usize, usize)) -> (usize, usize) {
        let heavier = |other| usize::from(self.given_weight(other, 1) > self.given_weight(other, 0));
        let variable = split.owner(digit);
        (
            variable,
            split.integers[variable].decode(|other| if other == digit { label } else { heavier(other) }),
        )
    }

    fn given_weight(&self, variable: usize, value: usize) -> f64 {
        let coding = self.coding();
        let labels = self.weights(coding.map_or(variable, |coding| coding.home(variable))).enumerate();
        let own = labels
            .filter(|&(label, _)| coding.map_or(label, |coding| coding.value(variable, label)) == value);
        own.map(|(_, weight)| weight).sum()
    }
}

/// A monitor that is told the host's values in place of any digits.
pub(super) struct Joining<'a> {
    monitor: &'a mut dyn Monitor,
    in_digits: Option<InDigits>,
}

impl<'a> Joining<'a> {
    pub fn new(monitor: &'a mut dyn Monitor, model: &Model) -> Result<Self> {
        Ok(Self { monitor, in_digits: InDigits::of(model)? })
    }
}

impl Monitor for Joining<'_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.monitor.poll(progress)
    }

    fn changed(&mut self, progress: &Progress) {
        self.monitor.changed(progress);
    }

    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        let Some(InDigits { split, best, .. }) = &mut self.in_digits else {
            return self.monitor.improved(cost, assignment);
        };
        split.decode(assignment, best);
        self.monitor.improved(cost, best);
    }
}
