//! Costs on three or more variables, kept as a default and the tuples that differ from it.

use std::cmp::Ordering;
use std::ops::Range;

use super::Shape;
use crate::base::limits::{MAX_ARITY, MAX_DOMAIN, MAX_TABLE_ENTRIES};
use crate::base::{Cost, Error, ErrorKind, Grow, Result, copied, ensure, filled};

#[derive(Debug, Default)]
pub(crate) struct Function {
    /// Distinct, and in the caller's order.
    pub variables: Vec<usize>,
    pub sizes: Vec<usize>,
    pub default: Cost,
    /// A value for each variable, tuple after tuple. After [`Function::sort`] they are distinct and rising.
    values: Vec<u32>,
    costs: Vec<Cost>,
    /// The variables that it has lost by [slicing](Function::slice), each with the one value for which it holds.
    pub premises: Vec<(usize, usize)>,
}

/// Tuples of one cost. They start as the `listed` ones do, leave them all at `position`, and go on in any way.
/// If `position` is past the last, the block is its one listed tuple.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    listed: Range<usize>,
    position: usize,
    pub cost: Cost,
}

impl Function {
    /// The function that costs nothing.
    pub fn on(shape: &Shape, variables: &[usize]) -> Result<Self> {
        Self::check_arity(variables.len())?;
        let mut sizes = Vec::new();
        for (place, &variable) in variables.iter().enumerate() {
            sizes.try_push(shape.checked_size(variable)?)?;
            ensure!(!variables[..place].contains(&variable), Argument, "it has variable {variable} twice");
        }
        Ok(Self { variables: copied(variables)?, sizes, ..Self::default() })
    }

    pub fn check_arity(arity: usize) -> Result<()> {
        ensure!(arity <= MAX_ARITY, Limit, "a function of {arity} variables passes the limit of {MAX_ARITY}");
        Ok(())
    }

    pub fn arity(&self) -> usize {
        self.variables.len()
    }

    /// Whether it needs a hidden variable. Only a slice does not.
    pub fn is_larger(&self) -> bool {
        self.arity() > 2
    }

    /// The length of its whole table, or `usize::MAX`.
    pub fn entries(&self) -> usize {
        self.sizes.iter().fold(1, |entries, &size| entries.saturating_mul(size))
    }

    /// Refuses a list of more than the limit allows.
    pub fn check_tuples(&self, count: usize) -> Result<()> {
        let arity = self.arity();
        ensure!(
            count.saturating_mul(arity.max(1)) <= MAX_TABLE_ENTRIES,
            Limit,
            "{count} tuples of {arity} values pass the limit of {MAX_TABLE_ENTRIES} values"
        );
        Ok(())
    }

    /// The listed tuples and their costs.
    pub fn tuples(&self) -> impl ExactSizeIterator<Item = (&[u32], Cost)> {
        self.costs.iter().enumerate().map(|(index, &cost)| (self.tuple(index), cost))
    }

    /// Those of the listed tuples, and the default.
    pub fn costs(&self) -> impl Iterator<Item = Cost> {
        self.costs.iter().copied().chain([self.default])
    }

    pub fn costs_mut(&mut self) -> impl Iterator<Item = &mut Cost> {
        self.costs.iter_mut().chain([&mut self.default])
    }

    fn tuple(&self, index: usize) -> &[u32] {
        &self.values[index * self.arity()..][..self.arity()]
    }

    /// Lists a tuple at the default cost. `value_of` gives the value of each variable in turn.
    pub fn push(&mut self, mut value_of: impl FnMut(usize) -> Result<usize>) -> Result<()> {
        self.check_tuples(self.costs.len() + 1)?;
        for (&variable, &size) in self.variables.iter().zip(&self.sizes) {
            let value = value_of(variable)?;
            ensure!(
                value < size,
                Argument,
                "value {value} is out of range: variable {variable} has {size} values"
            );
            self.values.try_push(value as u32)?;
        }
        self.costs.try_push(self.default)
    }

    pub fn set_last_cost(&mut self, cost: Cost) {
        self.costs.last_mut().into_iter().for_each(|last| *last = cost);
    }

    /// Takes a whole table, in which the last variable changes fastest.
    pub fn fill(&mut self, table: &[Cost]) -> Result<()> {
        self.check_tuples(table.len())?;
        // If most entries have one cost, this vote finds it.
        let vote = |(leader, lead): (Cost, usize), &cost: &Cost| match lead {
            0 => (cost, 1),
            _ => (leader, if cost == leader { lead + 1 } else { lead - 1 }),
        };
        self.default = table.iter().fold((Cost::ZERO, 0), vote).0;
        let mut tuple = filled(self.arity(), 0)?;
        for &cost in table {
            if cost != self.default {
                self.list(&tuple, cost)?;
            }
            for (value, &size) in tuple.iter_mut().zip(&self.sizes).rev() {
                *value = (*value + 1) % size as u32;
                if *value > 0 {
                    break;
                }
            }
        }
        Ok(())
    }

    fn list(&mut self, tuple: &[u32], cost: Cost) -> Result<()> {
        self.values.make_room(tuple.len())?;
        self.values.extend_from_slice(tuple);
        self.costs.try_push(cost)
    }

    /// Puts the tuples in order, and keeps the last cost of each. True if that replaced one that is not the default.
    pub fn sort(&mut self) -> Result<bool> {
        let mut order = Vec::new();
        order.make_room(self.costs.len())?;
        order.extend(0..self.costs.len());
        order.sort_unstable_by_key(|&index| (self.tuple(index), index));
        let (mut sorted, mut replaces) = (Self::default(), false);
        for alike in order.chunk_by(|&a, &b| self.tuple(a) == self.tuple(b)) {
            let (earlier, last) = (&alike[..alike.len() - 1], alike[alike.len() - 1]);
            replaces |= earlier.iter().any(|&index| self.costs[index] != self.default);
            sorted.list(self.tuple(last), self.costs[last])?;
        }
        (self.values, self.costs) = (sorted.values, sorted.costs);
        Ok(replaces)
    }

    /// Takes the default and the tuples of a function on domains of the same sizes.
    pub fn copy_table(&mut self, owner: &Self) -> Result<()> {
        if self.sizes != owner.sizes {
            return Err(other_sizes(&owner.sizes, &self.sizes));
        }
        self.default = owner.default;
        self.values.assign(&owner.values)?;
        self.costs.assign(&owner.costs)
    }

    /// The function of the other variables, when some are `fixed` to a value.
    pub fn slice(&self, fixed: impl Fn(usize) -> Option<usize>) -> Result<Self> {
        let mut slice = Self { default: self.default, ..Self::default() };
        for (&variable, &size) in self.variables.iter().zip(&self.sizes) {
            match fixed(variable) {
                Some(value) => slice.premises.try_push((variable, value))?,
                None => slice.variables.try_push(variable).and(slice.sizes.try_push(size))?,
            }
        }
        for (tuple, cost) in self.tuples() {
            let pairs = self.variables.iter().map(|&variable| fixed(variable)).zip(tuple);
            if pairs.clone().all(|(fixed, &value)| fixed.is_none_or(|fixed| fixed == value as usize)) {
                pairs.filter(|pair| pair.0.is_none()).try_for_each(|pair| slice.values.try_push(*pair.1))?;
                slice.costs.try_push(cost)?;
            }
        }
        Ok(slice)
    }

    /// What an assignment of all the model's variables pays.
    pub fn cost(&self, assignment: &[usize]) -> Cost {
        let taken = || self.variables.iter().map(|&variable| assignment[variable] as u32);
        let found = search(0..self.costs.len(), |index| self.tuple(index).iter().copied().cmp(taken()));
        found.map_or(self.default, |index| self.costs[index])
    }

    /// Visits blocks that hold each allowed tuple once.
    pub fn blocks(&self, mut visit: impl FnMut(Block) -> Result<()>) -> Result<()> {
        let (count, arity) = (self.costs.len(), self.arity());
        for (index, &cost) in self.costs.iter().enumerate().filter(|pair| pair.1.is_finite()) {
            visit(Block { listed: index..index + 1, position: arity, cost })?;
        }
        if !self.default.is_finite() {
            return Ok(());
        }
        // For each tuple, how many of its first values the next one has too.
        let mut shared = Vec::new();
        shared.make_room(count)?;
        shared.extend((1..count).map(|next| {
            self.tuple(next - 1).iter().zip(self.tuple(next)).take_while(|pair| pair.0 == pair.1).count()
        }));
        for position in 0..if count == 0 { 1 } else { arity } {
            let mut start = 0;
            for run in shared.split(|&length| length < position) {
                let listed = start..count.min(start + run.len() + 1);
                let branches = listed.len() - run.iter().filter(|&&length| length > position).count();
                start = listed.end;
                if branches < self.sizes[position] {
                    visit(Block { listed, position, cost: self.default })?;
                }
            }
        }
        Ok(())
    }

    /// Whether some tuple of `block` has `value` at `position`.
    pub fn allows(&self, block: &Block, position: usize, value: usize) -> bool {
        let compare = |index| (self.tuple(index)[position] as usize).cmp(&value);
        match position.cmp(&block.position) {
            Ordering::Less => compare(block.listed.start).is_eq(),
            Ordering::Equal => search(block.listed.clone(), compare).is_none(),
            Ordering::Greater => true,
        }
    }

    /// The entries that a bounder needs for it. For a larger one, they are its blocks times the values of its variables.
    pub fn checked_size(&self) -> Result<usize> {
        if !self.is_larger() {
            return self.check_tuples(self.entries()).map(|()| self.entries());
        }
        let mut blocks = 0usize;
        self.blocks(|_| {
            blocks += 1;
            Ok(())
        })?;
        let values: usize = self.sizes.iter().sum();
        ensure!(
            blocks <= MAX_DOMAIN && blocks.saturating_mul(values) <= MAX_TABLE_ENTRIES,
            Limit,
            "the function has {blocks} blocks of tuples on {values} values; the limits are {MAX_DOMAIN} blocks, \
             and {MAX_TABLE_ENTRIES} for the product"
        );
        Ok(blocks * values)
    }
}

/// The refusal of a shared table.
pub(crate) fn other_sizes(written: &[usize], needed: &[usize]) -> Error {
    Error::new(ErrorKind::Parse, format!("the shared table is for domain sizes {written:?}, not {needed:?}"))
}

/// Binary search on indices.
fn search(mut range: Range<usize>, compare: impl Fn(usize) -> Ordering) -> Option<usize> {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        match compare(middle) {
            Ordering::Less => range.start = middle + 1,
            Ordering::Equal => return Some(middle),
            Ordering::Greater => range.end = middle,
        }
    }
    None
}
