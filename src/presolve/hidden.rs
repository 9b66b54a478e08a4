//! A function of three or more variables as one hidden variable.
//!
//! Its values are the function's blocks of tuples, with their costs. A table to each variable of the function forbids
//! what the block lacks. Each allowed tuple lies in just one block, so the assignments still match one to one.

use super::assembly::Assembly;
use super::coding::Coding;
use crate::base::{Cost, Grow, Result, filled};
use crate::model::{Function, Model, ModelBuilder};
use crate::node::STORED_ENTRY_BYTES;

/// Only tables of up to this many entries are kept for comparison. Larger ones seldom repeat, and would be held twice.
const MOST_COMPARED: usize = 1 << 12;
/// What listing a block takes, in memory and for each of its positions in work.
const BLOCK_BYTES: usize = 56;
const POSITION_WORK: usize = 4;
/// The work of finding one entry of a tie.
const TIE_WORK: usize = 8;

/// The last table that tied some position of a function. Functions of one shape share theirs.
#[derive(Clone, Default)]
struct Stored {
    entries: Vec<Cost>,
    columns: usize,
    id: u32,
}

/// Adds the functions of a `model`. Each larger one gets a variable, after those of the `coding`.
pub(super) async fn add(model: &Model, coding: &Coding, assembly: &mut Assembly<'_>) -> Result<()> {
    let mut assignment = filled(model.variables(), 0)?;
    let (mut blocks, mut table) = (Vec::new(), Vec::new());
    let mut recent: Vec<Stored> = Vec::new();
    for function in model.functions.iter() {
        let size = |&variable: &usize| coding.shape.size(coding.home(variable));
        if !function.is_larger() {
            assembly.expect_table(function.variables.iter().map(size).product(), STORED_ENTRY_BYTES).await;
            add_slice(function, coding, (&mut assignment, &mut table), &mut assembly.builder)?;
            continue;
        }
        let (shape, widest) =
            (assembly.builder.shape(), function.variables.iter().map(size).max().unwrap_or(0));
        let (hidden, start) = (shape.variables(), shape.total_values());
        let count = function.checked_size()? / function.sizes.iter().sum::<usize>();
        assembly.expect_scratch(count * (BLOCK_BYTES + widest * size_of::<Cost>())).await;
        blocks.clear();
        blocks.make_room(count)?;
        function.blocks(|block| blocks.try_push(block))?;
        assembly.pauses.spend(POSITION_WORK * function.arity() * function.tuples().len()).await;
        assembly.add_variable(blocks.len()).await?;
        (start..)
            .zip(&blocks)
            .try_for_each(|(value, block)| assembly.builder.add_to_value(value, block.cost))?;
        recent.try_resize(recent.len().max(function.variables.len()), Default::default())?;
        for (position, &variable) in function.variables.iter().enumerate() {
            let home = coding.home(variable);
            table.clear();
            table.make_room(coding.shape.size(home) * blocks.len())?;
            for label in 0..coding.shape.size(home) {
                let value = coding.value(variable, label);
                table.extend(blocks.iter().map(|block| match function.allows(block, position, value) {
                    true => Cost::ZERO,
                    false => Cost::FORBIDDEN,
                }));
                assembly.pauses.spend(TIE_WORK * blocks.len()).await;
            }
            let last = &mut recent[position];
            let is_new = last.columns != blocks.len() || last.entries != table || table.is_empty();
            assembly.expect_table(if is_new { table.len() } else { 0 }, size_of::<f64>()).await;
            if is_new {
                (last.id, last.columns) = (assembly.builder.store_table(home, hidden, &table)?, blocks.len());
                last.entries.assign(if table.len() <= MOST_COMPARED { &table } else { &[] })?;
            }
            assembly.builder.connect(home, hidden, last.id)?;
        }
    }
    Ok(())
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
