//! Costs on pairs of variables.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

use crate::Result;
use crate::domains::Domains;
use crate::number::Cost;

const MOST_ENTRIES: usize = 1 << 25;
const MOST_TABLES: usize = 1 << 22;

/// One multiplication, since a dual can look up millions of pairs.
#[derive(Default)]
struct PairHasher(u64);

impl Hasher for PairHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    fn write_usize(&mut self, variable: usize) {
        self.0 = (self.0 ^ variable as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// The lower variable is on the rows.
#[derive(Clone)]
pub struct Table {
    pub variables: [usize; 2],
    pub entries: Range<usize>,
}

#[derive(Clone)]
pub struct Tables {
    pub list: Vec<Table>,
    pub entries: Vec<Cost>,
    /// For each variable, its tables.
    pub around: Vec<Vec<usize>>,
    numbers: HashMap<(usize, usize), usize, BuildHasherDefault<PairHasher>>,
}

impl Tables {
    pub fn new(variables: usize) -> Self {
        let (list, entries, numbers) = Default::default();
        Self { list, entries, around: vec![Vec::new(); variables], numbers }
    }

    pub fn find(&self, one: usize, other: usize) -> Option<usize> {
        self.numbers.get(&(one.min(other), one.max(other))).copied()
    }

    /// The table of two variables, which starts as zeros.
    pub fn open(&mut self, domains: &Domains, one: usize, other: usize) -> Result<usize> {
        if let Some(table) = self.find(one, other) {
            return Ok(table);
        }
        ensure!(one != other, "a table has variable {one} twice");
        let (table, start) = (self.list.len(), self.entries.len());
        let end = start.saturating_add(domains.size(one).saturating_mul(domains.size(other)));
        ensure!(
            end <= MOST_ENTRIES && table < MOST_TABLES,
            "over {MOST_TABLES} tables or {MOST_ENTRIES} entries"
        );
        self.entries.resize(end, 0);
        self.list.push(Table { variables: [one.min(other), one.max(other)], entries: start..end });
        self.numbers.insert((one.min(other), one.max(other)), table);
        self.around[one].push(table);
        self.around[other].push(table);
        Ok(table)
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
            self.numbers.remove(&(first, second));
            self.around[first].pop();
            self.around[second].pop();
            self.entries.truncate(entries.start);
        }
    }
}
