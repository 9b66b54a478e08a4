//! Two-valued variables whose costs and coefficients are all in one proportion, as the digits of an integer are.
//!
//! The LP sees only their sum. A vertex spells that in any way, and a branch on a light digit just moves its fraction to
//! another. So the sum is spelled again from the heaviest digit down, and a branch takes the heaviest.

use crate::base::{Grow, Result, split_mix};
use crate::node::Node;

/// Proportions are compared without this many of their last bits, since a row's coefficients may have been rounded.
const BLURRED_BITS: u32 = 40;

#[derive(Clone, Copy, Debug, Default)]
struct Column {
    /// Its first entry that is not 0, and a hash of all entries as multiples of that.
    size: f64,
    key: u64,
}

impl Column {
    fn add(&mut self, line: usize, entry: f64) {
        if entry != 0.0 {
            self.size = if self.size == 0.0 { entry } else { self.size };
            let proportion = ((entry / self.size).to_bits() + (1 << (BLURRED_BITS - 1))) >> BLURRED_BITS;
            self.key = self.key.wrapping_add(split_mix((line as u64) << 32 | proportion));
        }
    }
}

/// Some digits that a vertex has left undecided.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub heaviest: usize,
    pub lightest: usize,
    /// How far their sum is from one that they can spell, from 0 to 1/2.
    pub doubt: f64,
}

#[derive(Debug, Default)]
pub(super) struct Digits {
    pub numbers: Vec<Number>,
    /// For each variable, whether it is a digit of one of those.
    pub is_digit: Vec<bool>,
    columns: Vec<Column>,
    keys: Vec<u64>,
    members: Vec<u32>,
}

impl Digits {
    /// Rewrites the `weights` of each number with an undecided digit. This share of its lightest digit counts as 0.
    pub fn respell(&mut self, node: &Node, weights: &mut [f64], least_doubt: f64) -> Result<()> {
        self.numbers.clear();
        self.is_digit.refill(node.len(), false)?;
        let suits = |&variable: &usize| node.values(variable).len() == 2 && node.ends(variable).is_empty();
        let is_split = |&variable: &usize| weights[node.values(variable)].iter().all(|&own| own > 0.0);
        let mut split = (0..node.len()).filter(suits).filter(is_split).peekable();
        if split.peek().is_none() {
            return Ok(());
        }
        self.read_columns(node)?;
        let Self { numbers, is_digit, columns, keys, members } = self;
        keys.clear();
        split.try_for_each(|variable| keys.try_push(columns[variable].key))?;
        keys.sort_unstable();
        members.clear();
        let is_wanted = |&variable: &usize| keys.binary_search(&columns[variable].key).is_ok();
        (0..node.len()).filter(suits).filter(is_wanted).try_for_each(|own| members.try_push(own as u32))?;
        let column = |&member: &u32| columns[member as usize];
        members.sort_unstable_by_key(|own| (column(own).key, !column(own).size.abs().to_bits(), *own));
        for digits in members.chunk_by(|one, next| column(one).key == column(next).key) {
            let (heaviest, lightest) = (digits[0] as usize, digits[digits.len() - 1] as usize);
            let step = columns[lightest].size.abs();
            // Among equals, the undecided one is as good a branch as any.
            if columns[heaviest].size.abs() == step {
                continue;
            }
            // Its value that adds nothing to the sum, the other, and what that adds.
            let parts = |digit: &u32| {
                let (start, size) = (node.values(*digit as usize).start, column(digit).size);
                (start + usize::from(size < 0.0), start + usize::from(size > 0.0), size.abs())
            };
            let mut rest: f64 = digits.iter().map(parts).map(|(_, on, size)| size * weights[on]).sum();
            let (noise, mut spare) = (least_doubt * step, None);
            for (off, on, size) in digits.iter().map(parts) {
                let is_on = rest + noise >= size;
                (weights[off], weights[on]) = (f64::from(!is_on), f64::from(is_on));
                (rest, spare) = if is_on { (rest - size, spare) } else { (rest, Some((off, on, size))) };
            }
            let mut doubt = 0.0;
            if let Some((off, on, size)) = spare.filter(|_| rest > noise) {
                // Less than a step would make a heavy digit look decided.
                let share = rest / if rest < step { step } else { size };
                (weights[off], weights[on], doubt) = (1.0 - share, share, share.min(1.0 - share));
            }
            digits.iter().for_each(|&digit| is_digit[digit as usize] = true);
            numbers.try_push(Number { heaviest, lightest, doubt })?;
        }
        Ok(())
    }

    /// An entry is what a variable's second value adds to the cost or to a row, beyond its first.
    fn read_columns(&mut self, node: &Node) -> Result<()> {
        self.columns.refill(node.len(), Column::default())?;
        for (column, values) in self.columns.iter_mut().zip(node.blocks()) {
            column.add(0, node.unary[values.start + 1] - node.unary[values.start]);
        }
        for (index, row) in node.rows.iter().enumerate() {
            for (variable, terms) in node.by_variable(row.terms) {
                let start = node.values(variable).start as u32;
                let signed = |term: &(u32, i64)| term.1 as f64 * if term.0 == start { -1.0 } else { 1.0 };
                self.columns[variable].add(index + 1, terms.iter().map(signed).sum());
            }
        }
        Ok(())
    }
}
