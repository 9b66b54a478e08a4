//! The variables of a model and the numbering of their values.

use std::ops::Range;

use crate::base::limits::{MAX_DOMAIN, MAX_VALUES, MAX_VARIABLES};
use crate::base::{Grow, Result, check_length, copied, ensure};

/// Domain sizes. All values are numbered in one run, variable by variable.
#[derive(Debug)]
pub(crate) struct Shape {
    starts: Vec<u32>,
}

impl Default for Shape {
    fn default() -> Self {
        Self { starts: vec![0] }
    }
}

impl Shape {
    #[inline]
    pub fn variables(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn total_values(&self) -> usize {
        self.starts[self.variables()] as usize
    }

    #[inline]
    pub fn start(&self, variable: usize) -> usize {
        self.starts[variable] as usize
    }

    #[inline]
    pub fn values(&self, variable: usize) -> Range<usize> {
        self.start(variable)..self.start(variable + 1)
    }

    #[inline]
    pub fn size(&self, variable: usize) -> usize {
        self.start(variable + 1) - self.start(variable)
    }

    /// The variable and the label of one of the values, if there are that many.
    #[inline]
    pub fn locate(&self, value: usize) -> Option<(usize, usize)> {
        let variable = self.starts.partition_point(|&start| start as usize <= value) - 1;
        (variable < self.variables()).then(|| (variable, value - self.start(variable)))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { starts: copied(&self.starts)? })
    }

    /// Whether no variable has more than two values.
    pub fn is_two_valued(&self) -> bool {
        self.starts.windows(2).all(|pair| pair[1] - pair[0] <= 2)
    }

    /// Adds all the variables or none.
    pub fn extend(&mut self, sizes: impl ExactSizeIterator<Item = usize> + Clone) -> Result<()> {
        let count = self.variables().saturating_add(sizes.len());
        ensure!(count <= MAX_VARIABLES, Limit, "{count} variables pass the limit of {MAX_VARIABLES}");
        let mut total = self.total_values();
        for (variable, size) in (self.variables()..).zip(sizes.clone()) {
            ensure!(
                size <= MAX_DOMAIN,
                Limit,
                "variable {variable} has {size} values; the limit is {MAX_DOMAIN}"
            );
            total += size;
            ensure!(
                total <= MAX_VALUES,
                Limit,
                "variable {variable} takes the model past {MAX_VALUES} values in all"
            );
        }
        self.starts.make_room(sizes.len())?;
        sizes.for_each(|size| self.starts.push((self.total_values() + size) as u32));
        Ok(())
    }

    /// The size of a variable that a caller named.
    #[inline]
    pub fn checked_size(&self, variable: usize) -> Result<usize> {
        check_variable(variable, self.variables()).map(|()| self.size(variable))
    }

    /// The sizes of a pair that a caller named.
    #[inline]
    pub fn checked_pair(&self, first: usize, second: usize) -> Result<(usize, usize)> {
        let sizes = (self.checked_size(first)?, self.checked_size(second)?);
        ensure!(
            first != second,
            Argument,
            "a table needs two different variables, not variable {first} twice"
        );
        Ok(sizes)
    }

    /// Checks that a caller's table has the sizes of its pair.
    pub fn check_table(&self, first: usize, second: usize, shape: (usize, usize)) -> Result<()> {
        let (rows, columns) = self.checked_pair(first, second)?;
        ensure!(
            shape == (rows, columns),
            Argument,
            "the table is {} x {}, but variables {first} and {second} need {rows} x {columns}",
            shape.0,
            shape.1
        );
        Ok(())
    }

    /// The number, among all values, of one that a caller named.
    #[inline]
    pub fn checked_value(&self, variable: usize, value: usize) -> Result<usize> {
        check_value(variable, value, self.checked_size(variable)?).map(|()| self.start(variable) + value)
    }

    /// Checks both `(variable, value)` of a term that a caller gave.
    pub fn check_term(&self, index: usize, one: (usize, usize), other: (usize, usize)) -> Result<()> {
        let checked = self.checked_value(one.0, one.1).and_then(|_| self.checked_value(other.0, other.1));
        checked.map(drop).map_err(|error| error.at(format_args!("term {index}")))
    }

    pub fn check_assignment(&self, assignment: &[usize]) -> Result<()> {
        check_length("the assignment", assignment.len(), self.variables())?;
        assignment
            .iter()
            .enumerate()
            .try_for_each(|(variable, &value)| self.checked_value(variable, value).map(drop))
    }
}

#[inline]
pub(super) fn check_variable(variable: usize, count: usize) -> Result<()> {
    ensure!(
        variable < count,
        Argument,
        "variable {variable} is out of range: the model has {count} variables"
    );
    Ok(())
}

#[inline]
pub(super) fn check_value(variable: usize, value: usize, size: usize) -> Result<()> {
    ensure!(value < size, Argument, "value {value} is out of range: variable {variable} has {size} values");
    Ok(())
}
