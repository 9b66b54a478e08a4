//! The exact forms that a global function can take: rows, a table, or a chain of extra variables.

use super::parameters::Amount;
use crate::base::{Cost, Grow, Result, filled};
use crate::formats::draft::{Draft, PAIR};
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::Words;
use crate::model::{Function, Span};

/// Past this a chain is the smaller form, and a file of many such tables would use up its allowance.
const MOST_TABLE_ENTRIES: usize = 1 << 10;
/// Only variables with one value let a small table have more.
const MOST_TABLE_VARIABLES: usize = MOST_TABLE_ENTRIES.ilog2() as usize;
/// So many steps of pricing an entry count as one entry of the allowance, which thus bounds the time too.
const STEPS_PER_ENTRY: usize = 16;

/// A state, the value that it reads, and the next state.
pub type Move = [usize; 3];

/// An automaton unrolled over some variables. A word costs the least of its paths.
/// The states of layer `i` come before the variable at position `i`.
pub trait Layers {
    fn states(&self, layer: usize) -> usize;
    fn first_cost(&self, state: usize) -> Amount;
    fn last_cost(&self, state: usize) -> Amount;
    /// At least the number of moves from a layer whose variable has `size` values.
    fn most_moves(&self, layer: usize, size: usize) -> usize;
    /// Of two visits of one move, the later counts.
    fn moves(&self, layer: usize, size: usize, visit: impl FnMut(Move, Amount) -> Result<()>) -> Result<()>;
}

pub struct Rewriter<'r> {
    pub draft: &'r mut Draft,
    /// A price from here up forbids.
    pub room: Amount,
    cost: &'r dyn Fn(Amount) -> Cost,
    /// The second draft of a cfn file starts with the rows and the extra variables of the first.
    pub has_rows: bool,
    first_extra: usize,
    next_extra: usize,
    /// Where the function being added is in the file.
    pub place: usize,
    chains: Tally,
    /// The automata with a transition to a state past their last.
    pub carries: Tally,
}

impl<'r> Rewriter<'r> {
    /// The file has `variables` of its own.
    pub fn new(
        draft: &'r mut Draft,
        variables: usize,
        room: Amount,
        cost: &'r dyn Fn(Amount) -> Cost,
    ) -> Self {
        let (has_rows, place, chains, carries) = Default::default();
        Self {
            draft,
            room,
            cost,
            has_rows,
            first_extra: variables,
            next_extra: variables,
            place,
            chains,
            carries,
        }
    }

    pub fn size(&self, variable: usize) -> usize {
        self.draft.builder.shape().size(variable)
    }

    pub fn add_row(&mut self, terms: &[(usize, usize, i64)], span: Span) -> Result<()> {
        if self.has_rows { Ok(()) } else { self.draft.add_row(terms, span) }
    }

    /// The entries of a table on `members`, if that is small.
    pub fn small_table(&self, members: &[usize]) -> Option<usize> {
        let entries = members.iter().try_fold(1usize, |entries, &next| entries.checked_mul(self.size(next)));
        entries.filter(|&entries| entries <= MOST_TABLE_ENTRIES && members.len() <= MOST_TABLE_VARIABLES)
    }

    /// Adds a table of so many `entries`. `price` takes about `steps` on the values of the members.
    pub fn add_table(
        &mut self,
        members: &[usize],
        (entries, steps): (usize, usize),
        mut price: impl FnMut(&[usize]) -> Amount,
    ) -> Result<()> {
        self.draft.hold::<f64>(entries.saturating_mul(1 + steps / STEPS_PER_ENTRY))?;
        let mut function = Function::on(self.draft.builder.shape(), members)?;
        let mut values = filled(members.len(), 0)?;
        self.draft.table.clear();
        for mut rest in 0..entries {
            for (value, size) in values.iter_mut().zip(&function.sizes).rev() {
                (*value, rest) = (rest % size, rest / size);
            }
            self.draft.table.try_push((self.cost)(price(&values)))?;
        }
        if members.len() > PAIR {
            return function.fill(&self.draft.table).and_then(|()| self.draft.add_function(function));
        }
        let mut rest = members.iter().copied();
        let scope = self.draft.scope(members.len(), || Ok(rest.next().unwrap_or(0)))?;
        self.draft.commit(&scope)
    }

    /// Adds a variable for each layer, whose values are its states, and returns the last.
    pub fn add_chain(&mut self, members: &[usize], layers: &impl Layers) -> Result<usize> {
        // All is charged first, so that a chain past the limit is refused at once.
        for (layer, &member) in members.iter().enumerate() {
            self.draft.hold::<Move>(layers.most_moves(layer, self.size(member)))?;
        }
        let (first, last) = (self.next_extra, self.next_extra + members.len());
        let present = self.draft.variables() - first;
        for layer in present..=members.len() {
            self.draft.add_variables(1, layers.states(layer))?;
        }
        self.next_extra = last + 1;
        self.chains.note(self.place);
        self.add_unary(first, |state| layers.first_cost(state))?;
        self.add_unary(last, |state| layers.last_cost(state))?;
        for (layer, &member) in members.iter().enumerate() {
            let variables = [first + layer, member, first + layer + 1];
            let mut function = Function::on(self.draft.builder.shape(), &variables)?;
            function.default = Cost::FORBIDDEN;
            layers.moves(layer, self.size(member), |tuple, amount| {
                let (mut values, cost) = (tuple.into_iter(), (self.cost)(amount));
                if cost.is_finite() {
                    function.push(|_| Ok(values.next().unwrap_or(0)))?;
                    function.set_last_cost(cost);
                }
                Ok(())
            })?;
            function.sort()?;
            self.draft.add_function(function)?;
        }
        Ok(last)
    }

    fn add_unary(&mut self, variable: usize, amount: impl Fn(usize) -> Amount) -> Result<()> {
        self.draft.table.clear();
        for state in 0..self.size(variable) {
            self.draft.table.try_push((self.cost)(amount(state)))?;
        }
        self.draft.builder.add_unary(variable, &self.draft.table)
    }

    pub fn warn(self, words: &Words<'_>) {
        self.carries.warn(words, self.draft, |count| {
            format!(
                "the file has {} with a transition to a state past the last; as in toulbar2, the states wrap \
                 round, and the value rises by 1 for each turn",
                counted(count, "`wregular` function")
            )
        });
        self.chains.warn(words, self.draft, |_| {
            format!(
                "a global function is too large for a table, so the model has {}, from number {} on; an assignment \
                 of the others costs its least total over those",
                counted(self.next_extra - self.first_extra, "extra variable"),
                self.first_extra
            )
        });
    }
}
