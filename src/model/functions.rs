//! Costs on three or more variables, kept as a default and the tuples that differ from it.

use std::cmp::Ordering;

use super::Shape;
use crate::base::limits::{MAX_ARITY, MAX_TABLE_ENTRIES};
use crate::base::{Cost, Error, ErrorKind, Grow, Result, copied, ensure, filled};

#[derive(Debug, Default)]
pub(crate) struct Function {
    /// Distinct, and in the caller's order.
    pub variables: Vec<usize>,
    pub sizes: Vec<usize>,
    pub default: Cost,
    /// Tuple after tuple, each in whole words from their high bits down. After [`Function::sort`] they are distinct and
    /// rising.
    words: Vec<u64>,
    /// Of each value there: a power of two.
    bits: usize,
    costs: Vec<Cost>,
    /// The variables that it has lost by [slicing](Function::slice), each with the one value for which it holds.
    pub premises: Vec<(usize, usize)>,
}

const WORD_BITS: usize = u64::BITS as usize;

impl Function {
    /// The function that costs nothing.
    pub fn on(shape: &Shape, variables: &[usize]) -> Result<Self> {
        Self::check_arity(variables.len())?;
        let mut sizes = Vec::new();
        for (place, &variable) in variables.iter().enumerate() {
            sizes.try_push(shape.checked_size(variable)?)?;
            ensure!(!variables[..place].contains(&variable), Argument, "it has variable {variable} twice");
        }
        let widest = sizes.iter().copied().fold(2, usize::max);
        let bits = (widest.next_power_of_two().ilog2() as usize).next_power_of_two();
        Ok(Self { variables: copied(variables)?, sizes, bits, ..Self::default() })
    }

    pub fn check_arity(arity: usize) -> Result<()> {
        ensure!(arity <= MAX_ARITY, Limit, "a function of {arity} variables passes the limit of {MAX_ARITY}");
        Ok(())
    }

    pub fn arity(&self) -> usize {
        self.variables.len()
    }

    /// Whether it becomes a diagram. Only a slice does not.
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

    /// The number of listed tuples.
    pub fn len(&self) -> usize {
        self.costs.len()
    }

    /// What those take.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.words) + size_of_val(&*self.costs)
    }

    #[inline(always)]
    pub fn value(&self, tuple: usize, position: usize) -> usize {
        let offset = position * self.bits;
        let word = self.words[tuple * self.stride() + offset / WORD_BITS];
        (word << (offset % WORD_BITS) >> (WORD_BITS - self.bits)) as usize
    }

    pub fn listed_cost(&self, tuple: usize) -> Cost {
        self.costs[tuple]
    }

    /// The values of each listed tuple, and its cost.
    pub fn tuples(&self) -> impl Iterator<Item = (impl Iterator<Item = usize> + Clone, Cost)> {
        let values = move |tuple| (0..self.arity()).map(move |position| self.value(tuple, position));
        self.costs.iter().enumerate().map(move |(tuple, &cost)| (values(tuple), cost))
    }

    /// Those of the listed tuples, and the default.
    pub fn costs(&self) -> impl Iterator<Item = Cost> {
        self.costs.iter().copied().chain([self.default])
    }

    pub fn costs_mut(&mut self) -> impl Iterator<Item = &mut Cost> {
        self.costs.iter_mut().chain([&mut self.default])
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        (self.arity() * self.bits).div_ceil(WORD_BITS)
    }

    fn key(&self, tuple: usize) -> &[u64] {
        &self.words[tuple * self.stride()..][..self.stride()]
    }

    /// Adds a value to the `key` of a tuple.
    #[inline(always)]
    fn pack(bits: usize, key: &mut [u64], position: usize, value: usize) {
        let offset = position * bits;
        key[offset / WORD_BITS] |= (value as u64) << (WORD_BITS - bits - offset % WORD_BITS);
    }

    /// Lists a tuple at the default cost. `value_of` gives the value of each variable in turn.
    pub fn push(&mut self, mut value_of: impl FnMut(usize) -> Result<usize>) -> Result<()> {
        self.check_tuples(self.len() + 1)?;
        let start = self.words.len();
        self.words.try_resize(start + self.stride(), 0)?;
        for (position, (&variable, &size)) in self.variables.iter().zip(&self.sizes).enumerate() {
            let value = value_of(variable)?;
            ensure!(
                value < size,
                Argument,
                "value {value} is out of range: variable {variable} has {size} values"
            );
            Self::pack(self.bits, &mut self.words[start..], position, value);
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
        let count = table.iter().filter(|&&cost| cost != self.default).count();
        self.words.make_room(count * self.stride()).and(self.costs.make_room(count))?;
        let mut tuple = filled(self.arity(), 0)?;
        for &cost in table {
            if cost != self.default {
                self.list(tuple.iter().copied(), cost)?;
            }
            for (value, &size) in tuple.iter_mut().zip(&self.sizes).rev() {
                *value = if *value + 1 < size { *value + 1 } else { 0 };
                if *value > 0 {
                    break;
                }
            }
        }
        Ok(())
    }

    fn list(&mut self, values: impl Iterator<Item = usize>, cost: Cost) -> Result<()> {
        let start = self.words.len();
        self.words.try_resize(start + self.stride(), 0)?;
        values
            .enumerate()
            .for_each(|(position, value)| Self::pack(self.bits, &mut self.words[start..], position, value));
        self.costs.try_push(cost)
    }

    /// Puts the tuples in order, and keeps the last cost of each. True if that replaced one that is not the default.
    pub fn sort(&mut self) -> Result<bool> {
        if (1..self.len()).all(|next| self.key(next - 1) < self.key(next)) {
            return Ok(false);
        }
        let (mut order, mut words, mut costs, mut replaces) = (Vec::new(), Vec::new(), Vec::new(), false);
        order
            .make_room(self.len())
            .and(words.make_room(self.words.len()))
            .and(costs.make_room(self.len()))?;
        order.extend(0..self.len());
        order.sort_unstable_by_key(|&index| (self.key(index), index));
        for alike in order.chunk_by(|&a, &b| self.key(a) == self.key(b)) {
            let (earlier, last) = (&alike[..alike.len() - 1], alike[alike.len() - 1]);
            replaces |= earlier.iter().any(|&index| self.costs[index] != self.default);
            words.extend_from_slice(self.key(last));
            costs.push(self.costs[last]);
        }
        (self.words, self.costs) = (words, costs);
        Ok(replaces)
    }

    /// Takes the default and the tuples of a function on domains of the same sizes.
    pub fn copy_table(&mut self, owner: &Self) -> Result<()> {
        if self.sizes != owner.sizes {
            return Err(other_sizes(&owner.sizes, &self.sizes));
        }
        self.default = owner.default;
        self.words.assign(&owner.words)?;
        self.costs.assign(&owner.costs)
    }

    /// The function of the other variables, when some are `fixed` to a value.
    pub fn slice(&self, fixed: impl Fn(usize) -> Option<usize>) -> Result<Self> {
        let mut slice = Self { default: self.default, bits: self.bits, ..Self::default() };
        for (&variable, &size) in self.variables.iter().zip(&self.sizes) {
            match fixed(variable) {
                Some(value) => slice.premises.try_push((variable, value))?,
                None => slice.variables.try_push(variable).and(slice.sizes.try_push(size))?,
            }
        }
        for (tuple, cost) in self.tuples() {
            let pairs = self.variables.iter().map(|&variable| fixed(variable)).zip(tuple);
            if pairs.clone().all(|(fixed, value)| fixed.is_none_or(|fixed| fixed == value)) {
                slice.list(pairs.filter(|pair| pair.0.is_none()).map(|pair| pair.1), cost)?;
            }
        }
        Ok(slice)
    }

    /// What an assignment of all the model's variables pays.
    pub fn cost(&self, assignment: &[usize]) -> Cost {
        let mut range = 0..self.len();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            let listed = (0..self.arity()).map(|position| self.value(middle, position));
            match listed.cmp(self.variables.iter().map(|&variable| assignment[variable])) {
                Ordering::Less => range.start = middle + 1,
                Ordering::Equal => return self.costs[middle],
                Ordering::Greater => range.end = middle,
            }
        }
        self.default
    }

    /// The most entries that a bounder needs for it. For a larger one, they are the branches of its diagram.
    pub fn checked_size(&self) -> Result<usize> {
        if !self.is_larger() {
            return self.check_tuples(self.entries()).map(|()| self.entries());
        }
        let mut layers = filled(self.arity(), (0, 0))?;
        layers.iter_mut().enumerate().for_each(|(at, layer)| *layer = (self.variables[at], self.sizes[at]));
        layers.sort_unstable();
        let (mut prefixes, mut branches) = (1usize, 0usize);
        for (_, size) in layers {
            prefixes = prefixes.saturating_mul(size);
            let listed =
                if self.default.is_finite() { (self.len() + 1).saturating_mul(size) } else { self.len() };
            branches = branches.saturating_add(prefixes.min(listed).max(size));
        }
        Ok(branches)
    }
}

/// The refusal of a shared table.
pub(crate) fn other_sizes(written: &[usize], needed: &[usize]) -> Error {
    Error::new(ErrorKind::Parse, format!("the shared table is for domain sizes {written:?}, not {needed:?}"))
}
