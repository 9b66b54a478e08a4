//! The counts that show at a glance how a model was read.

use super::{Digits, Model, Table};
use crate::base::{Result, Sets, filled};

macro_rules! summary {
    ($(#[doc = $help:literal] $name:ident,)*) => {
        /// The sizes of a model.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Summary {
            $(#[doc = $help] pub $name: u64,)*
        }

        impl Summary {
            /// Every count with the name of its field.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name),)*].into_iter()
            }
        }
    };
}

summary! {
    /// Variables.
    variables,
    /// Values, over all variables.
    values,
    /// Values of the variable that has the most.
    largest_domain,
    /// Pairs of variables that have a table, or a product in a row.
    pairs,
    /// Functions of three or more variables.
    larger_functions,
    /// Rows, with or without products.
    rows,
    /// All-different constraints.
    all_different,
    /// Sets of variables that no table, function or constraint joins to another.
    components,
    /// Values whose unary cost forbids.
    forbidden_values,
    /// Pairs of values that the table of their variables forbids.
    forbidden_pairs,
    /// Rows of real numbers that hold within a tolerance, counted as they were given.
    tolerant_rows,
}

impl Model {
    /// Counts its parts, in time that is linear in its size.
    pub fn summary(&self) -> Result<Summary> {
        if let Some(split) = self.split() {
            return split.summary();
        }
        let groups = self.rows.groups();
        let grouped: usize = groups.iter().map(|group| group.rows.len()).sum();
        Ok(Summary {
            variables: self.variables() as u64,
            values: self.values() as u64,
            largest_domain: self.domain_sizes().max().unwrap_or(0) as u64,
            pairs: self.pairs.edges.len() as u64,
            larger_functions: self.functions.iter().filter(|function| function.is_larger()).count() as u64,
            rows: (self.rows.len() - grouped) as u64,
            all_different: groups.len() as u64,
            components: self.components(&[])?,
            forbidden_values: self.unary.iter().filter(|cost| !cost.is_finite()).count() as u64,
            forbidden_pairs: self.forbidden_pairs()?,
            tolerant_rows: self.tolerance.tolerant_rows,
        })
    }

    /// The connected components of its variables, if only tables join them.
    pub(crate) fn joined_by_tables(&self) -> Result<Sets> {
        let mut sets = Sets::new(self.variables())?;
        for edge in &self.pairs.edges {
            sets.join(edge.first as usize, edge.second as usize);
        }
        Ok(sets)
    }

    /// The digits of each of the `integers` count as joined.
    pub(super) fn components(&self, integers: &[Digits]) -> Result<u64> {
        let mut sets = self.joined_by_tables()?;
        integers.iter().for_each(|integer| sets.join_all(integer.variables()));
        self.functions.iter().for_each(|function| sets.join_all(function.variables.iter().copied()));
        self.rows.iter().for_each(|row| sets.join_all(row.variables()));
        Ok((0..self.variables()).filter(|&variable| sets.root(variable) == variable).count() as u64)
    }

    fn forbidden_pairs(&self) -> Result<u64> {
        let tables = &self.pairs.tables;
        // A shared table is counted through only once.
        let mut counts = filled(tables.len(), None)?;
        let of_table = |id: u32| *counts[id as usize].get_or_insert_with(|| forbidden_in(tables.get(id)));
        Ok(self.pairs.edges.iter().map(|edge| edge.table).map(of_table).fold(0, u64::saturating_add))
    }
}

fn forbidden_in(table: Table<'_>) -> u64 {
    let forbidden = |cost: f64| u64::from(cost == f64::INFINITY);
    let (rows, columns) = (table.shape().0 as u64, table.shape().1 as u64);
    let equal = rows.min(columns);
    match table.potts() {
        Some((same, different)) => forbidden(same) * equal + forbidden(different) * (rows * columns - equal),
        None => table.whole().into_iter().flatten().copied().map(forbidden).sum(),
    }
}
