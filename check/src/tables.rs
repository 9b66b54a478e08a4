//! Costs on pairs of variables.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Result;
use crate::domains::Domains;
use crate::number::Cost;

const MOST_ENTRIES: usize = 1 << 25;
const MOST_TABLES: usize = 1 << 22;

/// The lower variable is on the rows.
#[derive(Clone)]
pub struct Table {
    pub variables: [usize; 2],
    pub entries: Range<usize>,
}

#[derive(Clone, Default)]
pub struct Tables {
    pub list: Vec<Table>,
    pub entries: Vec<Cost>,
    /// For each variable, the table that it has with each other one.
    pub around: Vec<BTreeMap<usize, usize>>,
}

impl Tables {
    pub fn find(&self, one: usize, other: usize) -> Option<usize> {
        self.around[one].get(&other).copied()
    }

    /// The table of two variables, which starts as zeros.
    pub fn open(&mut self, domains: &Domains, one: usize, other: usize) -> Result<usize> {
        if let Some(table) = self.find(one, other) {
            return Ok(table);
        }
        ensure!(one != other, "a table has variable {one} twice");
        let (table, start) = (self.list.len(), self.entries.len());
        let end = start.saturating_add(domains.size(one).saturating_mul(domains.size(other)));
        ensure!(end <= MOST_ENTRIES && table < MOST_TABLES, "the tables pass the limit");
        self.entries.resize(end, 0);
        self.list.push(Table { variables: [one.min(other), one.max(other)], entries: start..end });
        self.around[one].insert(other, table);
        self.around[other].insert(one, table);
        Ok(table)
    }

    pub fn of(&self, table: usize) -> &[Cost] {
        &self.entries[self.list[table].entries.clone()]
    }

    /// Where a table has the entry of two values.
    pub fn place(&self, domains: &Domains, table: usize, one: usize, other: usize) -> usize {
        let (row, column) = (one.min(other), one.max(other));
        let width = domains.size(domains.owner(column));
        self.list[table].entries.start + domains.label(row) * width + domains.label(column)
    }

    /// Drops all but the first `kept`.
    pub fn truncate(&mut self, kept: usize) {
        for Table { variables: [first, second], entries } in self.list.drain(kept..).rev() {
            self.around[first].remove(&second);
            self.around[second].remove(&first);
            self.entries.truncate(entries.start);
        }
    }
}
