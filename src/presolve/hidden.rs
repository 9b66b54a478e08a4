//! A function of three or more variables as one hidden variable.
//!
//! Its values are the function's blocks of tuples, with their costs. A table to each variable of the function forbids
//! what the block lacks. Each allowed tuple lies in just one block, so the assignments still match one to one.

use super::coding::Coding;
use crate::base::{Cost, Grow, Result, filled};
use crate::model::{Function, Model, ModelBuilder};

/// The last table that tied some position of a function. Functions of one shape share theirs.
#[derive(Clone, Default)]
struct Stored {
    entries: Vec<Cost>,
    columns: usize,
    id: u32,
}

/// Adds the functions of a `model`. Each larger one gets a variable, after those of the `coding`.
pub(super) fn add(model: &Model, coding: &Coding, builder: &mut ModelBuilder) -> Result<()> {
    let mut assignment = filled(model.variables(), 0)?;
    let (mut blocks, mut table) = (Vec::new(), Vec::new());
    let mut recent: Vec<Stored> = Vec::new();
    for function in model.functions.iter() {
        if !function.is_larger() {
            add_slice(function, coding, (&mut assignment, &mut table), builder)?;
            continue;
        }
        blocks.clear();
        function.blocks(|block| blocks.try_push(block))?;
        let (hidden, start) = (builder.shape().variables(), builder.shape().total_values());
        builder.add_variables(&[blocks.len()])?;
        (start..).zip(&blocks).try_for_each(|(value, block)| builder.add_to_value(value, block.cost))?;
        recent.try_resize(recent.len().max(function.variables.len()), Default::default())?;
        for (position, &variable) in function.variables.iter().enumerate() {
            let home = coding.home(variable);
            table.clear();
            for value in (0..coding.shape.size(home)).map(|label| coding.value(variable, label)) {
                let tie = |block| {
                    if function.allows(block, position, value) { Cost::ZERO } else { Cost::FORBIDDEN }
                };
                table.make_room(blocks.len())?;
                table.extend(blocks.iter().map(tie));
            }
            let last = &mut recent[position];
            if last.columns != blocks.len() || last.entries != table || table.is_empty() {
                (last.id, last.columns) = (builder.store_table(home, hidden, &table)?, blocks.len());
                std::mem::swap(&mut last.entries, &mut table);
            }
            builder.connect(home, hidden, last.id)?;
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
