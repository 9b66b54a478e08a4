//! The functions of a model on the recoded variables. Those of three or more variables become diagrams.
//!
//! Sorted tuples form a tree of prefixes. Its states are made from the last variable up, and equal ones are made once.

use super::assembly::Assembly;
use super::coding::Coding;
use crate::base::{Cost, Grow, Result, filled, split_mix};
use crate::model::{Diagrams, Function, Model, ModelBuilder, NOWHERE};
use crate::node::STORED_ENTRY_BYTES;

/// The lists below for each tuple, and the work of one visit to a tuple or a branch.
const TUPLE_BYTES: usize = 40;
const VISIT_WORK: usize = 12;
/// Long loops can pause after this many tuples.
const STRETCH: usize = 1 << 14;

/// Adds the functions of a `model`.
pub(super) async fn add(model: &Model, coding: &Coding, assembly: &mut Assembly<'_>) -> Result<()> {
    let (mut assignment, mut table) = (filled(model.variables(), 0)?, Vec::new());
    let mut weaver = Weaver::default();
    for function in model.functions.iter() {
        // A checker leaves out the variables with one value, as our readers do.
        let is_single = |variable: usize| model.is_checked && model.shape.size(variable) == 1;
        let slice = function.variables.iter().any(|&variable| is_single(variable));
        let slice = slice.then(|| function.slice(|variable| is_single(variable).then_some(0))).transpose()?;
        let function = slice.as_ref().unwrap_or(function);
        if function.is_larger() {
            assembly.expect_scratch(TUPLE_BYTES * function.len()).await;
            weaver.add(function, coding, assembly).await?;
        } else {
            let size = |&variable: &usize| coding.shape.size(coding.home(variable));
            assembly.expect_table(function.variables.iter().map(size).product(), STORED_ENTRY_BYTES).await;
            add_slice(function, coding, (&mut assignment, &mut table), &mut assembly.builder)?;
        }
    }
    assembly.builder.factors.index(coding.shape.variables(), |variable| variable)
}

/// One recoded variable of a function, and the positions of the given ones that it stands for.
#[derive(Clone, Copy)]
struct Column<'a> {
    function: &'a Function,
    coding: &'a Coding,
    members: &'a [(usize, usize)],
}

impl Column<'_> {
    fn variable(self) -> usize {
        self.members[0].0
    }

    fn size(self) -> usize {
        self.coding.shape.size(self.variable())
    }

    /// The label that a tuple asks for. The size stands for every label that leaves all its members cold, and one more
    /// for a tuple with two hot ones, which no label gives.
    #[inline]
    fn class(self, tuple: u32) -> usize {
        if !self.coding.is_merged(self.variable()) {
            return self.function.value(tuple as usize, self.members[0].1);
        }
        let given = self.members.iter().map(|member| (self.function.variables[member.1], member.1));
        let mut hot = given.filter(|&(variable, position)| {
            self.function.value(tuple as usize, position) != self.coding.base(variable)
        });
        match [hot.next(), hot.next()] {
            [None, _] => self.size(),
            [Some((variable, _)), None] => self.coding.departures(variable).start,
            _ => self.size() + 1,
        }
    }

    /// Writes the class of the tuples that each label gives.
    fn list_classes(self, classes: &mut Vec<usize>) -> Result<()> {
        classes.refill(self.size(), self.size())?;
        for variable in self.members.iter().map(|member| self.function.variables[member.1]) {
            let own = if self.coding.is_merged(self.variable()) {
                self.coding.departures(variable)
            } else {
                0..self.size()
            };
            own.for_each(|label| classes[label] = label);
        }
        Ok(())
    }
}

/// Tuples that agree on the variables so far.
#[derive(Clone, Copy, Default)]
struct Run {
    tuple: u32,
    /// How many variables it has in common with the run before it, and the state that it leads to.
    shared: u32,
    state: u32,
}

#[derive(Default)]
struct Weaver {
    runs: Vec<Run>,
    /// For each class, a count or a state; and for each label, its class.
    by_class: Vec<u32>,
    classes: Vec<usize>,
    /// The states of one layer, in an open-addressed table.
    known: Vec<u32>,
}

impl Weaver {
    async fn add(&mut self, function: &Function, coding: &Coding, assembly: &mut Assembly<'_>) -> Result<()> {
        let (mut scope, mut columns) = (Vec::new(), Vec::new());
        scope.make_room(function.arity()).and(columns.make_room(function.arity()))?;
        scope.extend(function.variables.iter().map(|&variable| coding.home(variable)).zip(0..));
        scope.sort_unstable();
        columns.extend(scope.chunk_by(|a, b| a.0 == b.0).map(|members| Column { function, coding, members }));
        self.sort(function.len(), &columns, assembly).await?;
        assembly.builder.factors.begin()?;
        let mut default = self.add_leaves(function, assembly).await?;
        for (depth, &column) in columns.iter().enumerate().rev() {
            default = self.add_layer((column, depth as u32), default, assembly).await?;
        }
        let root = self.runs.first().map_or(default, |run| run.state);
        assembly.builder.factors.end(root, Cost::FORBIDDEN)
    }

    /// Makes a run of each tuple, in the order of the `columns`.
    async fn sort(
        &mut self,
        count: usize,
        columns: &[Column<'_>],
        assembly: &mut Assembly<'_>,
    ) -> Result<()> {
        self.runs.clear();
        self.runs.make_room(count)?;
        self.runs.extend((0..count as u32).map(|tuple| Run { tuple, ..Run::default() }));
        let is_kept = |(position, column): (usize, &Column<'_>)| {
            column.members[0].1 == position && !column.coding.is_merged(column.variable())
        };
        // A counting sort by each column from the last, through the runs' states. Given tuples are in order.
        let is_sorted = count < 2 || columns.iter().enumerate().all(is_kept);
        for column in columns.iter().rev().take_while(|_| !is_sorted) {
            self.by_class.refill(column.size() + 2, 0)?;
            (0..count as u32).for_each(|tuple| self.by_class[column.class(tuple)] += 1);
            self.by_class.iter_mut().fold(0, |start, own| start + std::mem::replace(own, start));
            for place in 0..count {
                let tuple = self.runs[place].tuple;
                let next = &mut self.by_class[column.class(tuple)];
                self.runs[*next as usize].state = tuple;
                *next += 1;
                if place.is_multiple_of(STRETCH) {
                    assembly.pauses.spend(VISIT_WORK * count.min(STRETCH) + column.size()).await;
                }
            }
            self.runs.iter_mut().for_each(|run| run.tuple = run.state);
        }
        for place in 1..count {
            let [one, other] = [place - 1, place].map(|place| self.runs[place].tuple);
            let shared = columns.iter().take_while(|column| column.class(one) == column.class(other)).count();
            self.runs[place].shared = shared as u32;
            assembly.pauses.spend(VISIT_WORK + 2 * shared).await;
        }
        // Only tuples that no labels give can be alike.
        self.runs.retain(|run| (run.shared as usize) < columns.len());
        Ok(())
    }

    /// Returns the default's.
    async fn add_leaves(&mut self, function: &Function, assembly: &mut Assembly<'_>) -> Result<u32> {
        self.forget_states()?;
        let default = add_leaf(&mut assembly.builder.factors, &mut self.known, function.default)?;
        for runs in self.runs.chunks_mut(STRETCH) {
            let factors = &mut assembly.builder.factors;
            for run in runs.iter_mut() {
                run.state = add_leaf(factors, &mut self.known, function.listed_cost(run.tuple as usize))?;
            }
            assembly.claim_factors(VISIT_WORK * runs.len()).await;
        }
        Ok(default)
    }

    /// Merges the runs that agree above a column. Returns the state of the tuples that none of them starts.
    async fn add_layer(
        &mut self,
        (column, depth): (Column<'_>, u32),
        default: u32,
        assembly: &mut Assembly<'_>,
    ) -> Result<u32> {
        self.forget_states()?;
        column.list_classes(&mut self.classes)?;
        self.by_class.refill(column.size() + 2, default)?;
        let Self { runs, by_class, classes, known } = self;
        let unlisted = (0..column.size() as u32).map(|label| (label, default));
        let mut above = add_state(&mut assembly.builder.factors, known, unlisted)?;
        let is_sparse = default == NOWHERE && !column.coding.is_merged(column.variable());
        let (mut start, mut kept, mut work) = (0, 0, column.size());
        while start < runs.len() {
            let own =
                &runs[start..=start + runs[start + 1..].iter().take_while(|run| run.shared >= depth).count()];
            let factors = &mut assembly.builder.factors;
            let state = if is_sparse {
                add_state(factors, known, own.iter().map(|run| (column.class(run.tuple) as u32, run.state)))?
            } else {
                own.iter().for_each(|run| by_class[column.class(run.tuple)] = run.state);
                let state =
                    add_state(factors, known, (0..).zip(classes.iter().map(|&class| by_class[class])))?;
                own.iter().for_each(|run| by_class[column.class(run.tuple)] = default);
                state
            };
            work += if is_sparse { own.len() } else { column.size() };
            let (first, next) = (own[0], start + own.len());
            (runs[kept], start, kept) = (Run { state, ..first }, next, kept + 1);
            if work >= STRETCH {
                assembly.claim_factors(VISIT_WORK * std::mem::take(&mut work)).await;
            }
        }
        runs.truncate(kept);
        assembly.builder.factors.end_layer((column.variable(), column.size(), 0), |rename| {
            runs.iter_mut()
                .map(|run| &mut run.state)
                .chain([&mut above])
                .for_each(|state| *state = rename(*state));
        })?;
        assembly.claim_factors(VISIT_WORK * work).await;
        Ok(above)
    }

    /// Leaves room for a state for each run and the default.
    fn forget_states(&mut self) -> Result<()> {
        self.known.refill((3 * self.runs.len() / 2 + 2).next_power_of_two(), NOWHERE)
    }
}

/// The slot of the state that `is_equal` accepts, or else the free one for it.
#[inline]
fn slot(known: &mut [u32], hash: u64, is_equal: impl Fn(usize) -> bool) -> &mut u32 {
    let mut place = hash as usize & (known.len() - 1);
    while known[place] != NOWHERE && !is_equal(known[place] as usize) {
        place = (place + 1) & (known.len() - 1);
    }
    &mut known[place]
}

fn add_leaf(factors: &mut Diagrams<Cost>, known: &mut [u32], cost: Cost) -> Result<u32> {
    if !cost.is_finite() {
        return Ok(NOWHERE);
    }
    let (costs, (high, low)) = (factors.last().costs, cost.parts());
    let slot = slot(known, split_mix(split_mix(high.to_bits()) ^ low.to_bits()), |leaf| costs[leaf] == cost);
    if *slot == NOWHERE {
        *slot = factors.add_leaf(cost)?;
    }
    Ok(*slot)
}

fn add_state(
    factors: &mut Diagrams<Cost>,
    known: &mut [u32],
    branches: impl Iterator<Item = (u32, u32)>,
) -> Result<u32> {
    let state = factors.add_state(branches)?;
    if state == NOWHERE {
        return Ok(state);
    }
    let (diagram, mix) = (factors.last(), |hash: u64, word: u64| split_mix(hash ^ word));
    let own = diagram.branches(state as usize);
    let hash = own.iter().map(|branch| u64::from(branch.label) << 32 | u64::from(branch.to)).fold(0, mix);
    let slot = slot(known, hash, |other| diagram.branches(other) == own);
    if *slot == NOWHERE {
        *slot = state;
    } else {
        factors.drop_states(1);
    }
    Ok(*slot)
}

/// Adds a function of at most two variables as plain costs.
fn add_slice(
    function: &Function,
    coding: &Coding,
    (assignment, table): (&mut [usize], &mut Vec<Cost>),
    builder: &mut ModelBuilder,
) -> Result<()> {
    let homes = function.variables.iter().map(|&variable| coding.home(variable));
    let Some((first, second)) = homes.clone().min().zip(homes.max()) else {
        return builder.add_to_constant(function.cost(assignment));
    };
    let columns = if first == second { 1 } else { coding.shape.size(second) };
    table.refill(coding.shape.size(first) * columns, Cost::ZERO)?;
    for (place, entry) in table.iter_mut().enumerate() {
        for &variable in &function.variables {
            let label = if coding.home(variable) == first { place / columns } else { place % columns };
            assignment[variable] = coding.value(variable, label);
        }
        *entry = function.cost(assignment);
    }
    if first == second {
        coding
            .shape
            .values(first)
            .zip(&*table)
            .try_for_each(|(value, &cost)| builder.add_to_value(value, cost))
    } else {
        builder.add_table(first, second, table)
    }
}
