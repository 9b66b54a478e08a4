//! A proof names the model's rows and factors at its start. A checker knows them by what they are, and not by their order.

use super::steps::{Step, Steps};
use crate::base::{Cost, Grow, Result};
use crate::model::{Model, Row};

#[derive(Debug)]
pub(super) struct Names {
    /// For each factor of the model, where its slots end, and its number in the proof.
    factors: Vec<(usize, usize)>,
}

impl Names {
    /// A row's number in the proof is then its [name](Model::row_name).
    pub fn write(given: &Model, recoded: &Model, steps: &mut Steps) -> Result<Self> {
        for rows in [&recoded.rows, &recoded.implied] {
            let (mut groups, mut next) = (rows.groups().iter().peekable(), 0);
            while next < rows.len() {
                if let Some(group) = groups.next_if(|group| group.rows.start == next) {
                    if !group.rows.is_empty() {
                        steps.step(Step::Group).list(rows.members(group));
                    }
                    next = group.rows.end;
                } else {
                    write_row(recoded, rows.get(next), steps);
                    next += 1;
                }
            }
        }
        let (mut factors, mut end, mut count) = (Vec::new(), 0, 0);
        let has_choice = |variable: &usize| given.shape.size(*variable) > 1;
        let larger =
            given.functions.iter().filter(|own| own.variables.iter().copied().filter(has_choice).count() > 2);
        for (function, factor) in larger.zip(recoded.factors.iter()) {
            end = factor.layers.last().map_or(end, |layer| layer.slots().end);
            end = factor.layers.first().map_or(end, |layer| layer.slots().end.max(end));
            factors.try_push((end, count))?;
            // A written model lacks one that costs nothing, and so does every node.
            if function.costs().any(|cost| cost != Cost::ZERO) {
                steps.step(Step::Factor).list(function.variables.iter().copied().filter(has_choice));
                count += 1;
            }
        }
        Ok(Self { factors })
    }

    pub fn factor(&self, index: usize) -> usize {
        self.factors[index].1
    }

    /// The model's factor that has a slot.
    pub fn owner(&self, slot: usize) -> usize {
        self.factors.partition_point(|own| own.0 <= slot)
    }

    pub fn factor_at(&self, slot: usize) -> usize {
        self.factor(self.owner(slot))
    }
}

fn write_row(model: &Model, row: Row<'_>, steps: &mut Steps) {
    let value = |variable: u32, label: u32| model.shape.start(variable as usize) + label as usize;
    steps.step(Step::Row).number(row.terms.len() + row.products.len());
    for term in row.terms {
        steps
            .number(value(term.variable, term.label))
            .number(value(term.variable, term.label))
            .signed(term.coefficient);
    }
    for product in row.products {
        let [one, other] = [0, 1].map(|side| value(product.variables[side], product.labels[side]));
        steps.number(one).number(other).signed(product.coefficient);
    }
    for (is_lower, side) in [(true, row.span.low), (false, row.span.high)] {
        if row.span.has_side(is_lower) {
            steps.number(1).signed(side)
        } else {
            steps.number(0)
        };
    }
}
