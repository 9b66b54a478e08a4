//! A model whose wide integers are split into digits. A host sees one variable for each, and the engines the digits.
//!
//! It keeps its file, and reads that again to spell out every value for a call that needs them.

use std::sync::Arc;

use super::shape::{check_value, check_variable};
use super::{Digits, Fingerprint, Model, Summary};
use crate::base::{ErrorKind, Format, Grow, Result, check_length, ensure};

/// A file as it was given, and how to read it with no integer split.
#[derive(Debug)]
pub(crate) struct File {
    pub bytes: Vec<u8>,
    pub format: Option<Format>,
    pub row_tolerance: f64,
    pub read: fn(&[u8], Option<Format>, f64) -> Result<Model>,
}

#[derive(Debug)]
pub(crate) struct Split {
    /// On the digits.
    pub model: Model,
    /// One for each of the host's variables.
    pub integers: Vec<Digits>,
    file: File,
}

impl Split {
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.integers.iter().map(|integer| integer.size)
    }

    /// The host's variable that has one of the engines'.
    pub fn owner(&self, digit: usize) -> usize {
        self.integers.partition_point(|integer| integer.start <= digit) - 1
    }

    /// The digits of an assignment that is in range.
    pub fn encode(&self, assignment: &[usize]) -> Result<Vec<usize>> {
        let mut labels = Vec::new();
        labels.make_room(self.model.variables())?;
        labels
            .extend(self.integers.iter().zip(assignment).flat_map(|(integer, &value)| integer.encode(value)));
        Ok(labels)
    }

    pub fn decode(&self, labels: &[usize], assignment: &mut [usize]) {
        let values = self.integers.iter().map(|integer| integer.decode(|digit| labels[digit]));
        assignment.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
    }

    /// Gives each of the host's values the `join` of the `answers` for its digits.
    pub fn spread<T: Copy>(&self, answers: &[T], join: impl Fn(T, T) -> T, out: &mut [T]) {
        let values =
            self.integers.iter().flat_map(|integer| (0..integer.size).map(move |value| (integer, value)));
        for (slot, (integer, value)) in out.iter_mut().zip(values) {
            let digits = integer.variables().zip(integer.encode(value));
            let own = digits.map(|(digit, label)| answers[self.model.shape.start(digit) + label]);
            *slot = own.reduce(&join).unwrap_or(*slot);
        }
    }

    /// The same model with a table entry for each value, or a `Limit` error.
    pub fn spelled_out(&self) -> Result<Model> {
        let File { bytes, format, row_tolerance, read } = &self.file;
        let checked = read(bytes, *format, *row_tolerance).and_then(|model| {
            ensure!(model.domain_sizes().eq(self.sizes()), Limit, "the stated bounds pass a limit");
            Ok(model)
        });
        checked.map_err(|error| error.at("this call needs every value of the wide integers spelled out"))
    }

    /// That of the spelled-out model if there is one, which is also the one that gets stored.
    pub(super) fn fingerprint(&self) -> Result<u64> {
        match self.spelled_out() {
            Err(error) if error.kind() == ErrorKind::Limit => self.model.fingerprint(),
            spelled => spelled?.fingerprint(),
        }
    }

    /// With the counts of the host's variables. No table of a program forbids a pair of those.
    pub(super) fn summary(&self) -> Result<Summary> {
        let mut pairs = Vec::new();
        for edge in &self.model.pairs.edges {
            let pair = [edge.first, edge.second].map(|digit| self.owner(digit as usize));
            if pair[0] != pair[1] && pairs.last() != Some(&pair) {
                pairs.try_push(pair)?;
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        Ok(Summary {
            variables: self.integers.len() as u64,
            values: self.sizes().map(|size| size as u64).sum(),
            largest_domain: self.sizes().max().unwrap_or(0) as u64,
            pairs: pairs.len() as u64,
            components: self.model.components(&self.integers)?,
            forbidden_pairs: 0,
            ..self.model.summary()?
        })
    }
}

// These speak of the host's variables, which in a split model are not those of its shape.
impl Model {
    /// The model on `integers`, of which this one has the digits.
    pub(crate) fn joined(self, integers: Vec<Digits>, file: File) -> Self {
        let split = Some(Arc::new(Split { model: self.clone(), integers, file }));
        Self { split, fingerprint: Fingerprint::default(), ..self }
    }

    pub(crate) fn split(&self) -> Option<&Arc<Split>> {
        self.split.as_ref()
    }

    #[inline]
    pub(crate) fn size(&self, variable: usize) -> usize {
        self.split().map_or_else(|| self.shape.size(variable), |split| split.integers[variable].size)
    }

    /// Whether no cost and no row is known to have been rounded.
    pub(crate) fn is_exact(&self) -> bool {
        self.grid.is_regular() && self.tolerance.warnings().next().is_none()
    }

    pub(crate) fn checked_size(&self, variable: usize) -> Result<usize> {
        check_variable(variable, self.variables()).map(|()| self.size(variable))
    }

    pub(crate) fn check_value(&self, variable: usize, value: usize) -> Result<()> {
        check_value(variable, value, self.checked_size(variable)?)
    }

    pub(crate) fn check_assignment(&self, assignment: &[usize]) -> Result<()> {
        check_length("the assignment", assignment.len(), self.variables())?;
        assignment.iter().enumerate().try_for_each(|(variable, &value)| self.check_value(variable, value))
    }
}
