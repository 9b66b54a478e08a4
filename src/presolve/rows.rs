//! The rows of a model, rewritten on the recoded values.

use super::allowance::Allowance;
use super::assembly::Assembly;
use super::coding::Coding;
use super::different;
use crate::base::{Claim, Cost, Error, ErrorKind, Grow, Result, filled};
use crate::kernel::Pauses;
use crate::model::{Indicator, Model, ModelBuilder, Row, RowDraft, Rows, Shape, Span, Term};
use crate::node::{Footprint, row_work};

/// Rewriting and storing a row takes as long as this many visits to it.
const REWRITE_VISITS: usize = 3;

/// A row on two integers with more terms for each stays a row. The LP needs one inequality for it, and not a table.
const MOST_TABLED_TERMS: usize = 8;

/// A recoded assignment meets these exactly if the one that it stands for meets the given rows.
#[derive(Debug, Default)]
pub(super) struct Constraints {
    /// Those that stay rows.
    rows: Rows,
    /// For each recoded value, whether a row on its variable alone rules it out.
    pub barred: Vec<bool>,
    /// Rows on two variables, which become forbidden pairs.
    pairs: Rows,
    /// The all-different constraints that are also spelled out as forbidden pairs, which every engine sees.
    spelled: Vec<usize>,
    /// Whether they differ from the given rows in more than their order.
    pub are_new: bool,
}

impl Constraints {
    /// False if they would be the given rows when nothing is merged. It takes no memory to tell.
    pub async fn may_be_new(model: &Model, allowance: &Allowance, pauses: &mut Pauses) -> bool {
        let (rows, mut start) = (&*model.rows, 0);
        for group in 0..=rows.groups().len() {
            let own = rows.groups().get(group).map_or(rows.len()..rows.len(), |group| group.rows.clone());
            for index in std::mem::replace(&mut start, own.end)..own.start {
                pauses.spend(row_work(rows.get(index))).await;
                if first_variables(rows.get(index))[2].is_none() || different::limits_a_label(rows.get(index))
                {
                    return true;
                }
            }
        }
        (0..rows.groups().len())
            .filter_map(|index| spelled_entries(&model.shape, rows, index))
            .any(|entries| allowance.has(entries))
    }

    pub async fn new(
        model: &Model,
        coding: &Coding,
        allowance: &mut Allowance,
        (claim, pauses): (&mut Claim, &mut Pauses),
    ) -> Result<Self> {
        // The long rows are held twice until the groups among them are found.
        let (bytes, before) = (Footprint::of_rows(&model.rows).model_bytes(), claim.bytes());
        pauses.add(claim, 2 * bytes + coding.shape.total_values()).await;
        let (shape, mut long) = (&coding.shape, Rows::default());
        let mut new = Self { barred: filled(shape.total_values(), false)?, ..Self::default() };
        let (mut is_declared, mut members) = (filled(model.rows.len(), false)?, Vec::new());
        for group in model.rows.groups() {
            is_declared[group.rows.clone()].fill(true);
            members.clear();
            model.rows.members(group).try_for_each(|variable| members.try_push(coding.home(variable)))?;
            new.rows.push_group(shape, &members)?;
        }
        let mut draft = RowDraft::default();
        for index in (0..model.rows.len()).filter(|&index| !is_declared[index]) {
            let given = model.rows.get(index);
            pauses.spend(REWRITE_VISITS * row_work(given)).await;
            let row = rewrite(given, coding, &mut draft)?;
            match first_variables(row) {
                [None, ..] if row.span.contains(0) => {}
                [Some(only), None, _] if allowance.take(shape.size(only)) => {
                    let (flags, sums) = (&mut new.barred[shape.values(only)], coefficients(row.terms));
                    flags.iter_mut().zip(sums).for_each(|(barred, sum)| *barred |= !row.span.contains(sum));
                    new.are_new = true;
                }
                [Some(first), Some(second), None]
                    if !is_wide(row)
                        && allowance.take(shape.size(first).saturating_mul(shape.size(second))) =>
                {
                    new.pairs.push_row(row)?;
                }
                _ => long.push_row(row)?,
            }
        }
        match model.is_checked {
            true => long.iter().try_for_each(|row| new.rows.push_row(row))?,
            false => different::gather(shape, &long, &mut new.rows)?,
        }
        claim.settle(before + bytes + shape.total_values());
        for index in 0..new.rows.groups().len() {
            if spelled_entries(shape, &new.rows, index).is_some_and(|entries| allowance.take(entries)) {
                new.spelled.try_push(index)?;
            }
        }
        new.are_new |= !(new.pairs.is_empty() && new.spelled.is_empty())
            || new.rows.groups().len() > model.rows.groups().len();
        Ok(new)
    }

    /// Adds all but the barred values.
    pub async fn add_to(&self, assembly: &mut Assembly<'_>) -> Result<()> {
        assembly.expect(Footprint::of_rows(&self.rows), 0).await;
        assembly.builder.set_rows(self.rows.try_clone()?);
        let mut table = Vec::new();
        for index in 0..self.pairs.len() {
            let (row, shape) = (self.pairs.get(index), assembly.builder.shape());
            let [Some(one), Some(other), _] = first_variables(row) else { continue };
            assembly.expect_table(shape.size(one) * shape.size(other), size_of::<f64>()).await;
            forbid_pairs(row, (one.min(other), one.max(other)), &mut assembly.builder, &mut table)?;
        }
        for &index in &self.spelled {
            let group = &self.rows.groups()[index];
            assembly.expect(Footprint { edges: group.variables.pow(2) / 2, ..Footprint::default() }, 0).await;
            let members = self.rows.members(group);
            for (place, second) in members.clone().enumerate() {
                for first in members.clone().take(place) {
                    assembly.builder.add_potts(first, second, Cost::FORBIDDEN, Cost::ZERO)?;
                }
            }
        }
        Ok(())
    }
}

fn is_wide(row: Row<'_>) -> bool {
    row.by_variable().filter(|terms| terms.len() > MOST_TABLED_TERMS).count() > 1
}

/// The entries of the forbidden pairs of a group, if it has any.
fn spelled_entries(shape: &Shape, rows: &Rows, index: usize) -> Option<usize> {
    let group = &rows.groups()[index];
    let values: usize = rows.members(group).map(|member| shape.size(member)).sum();
    (group.variables > 1).then_some(values.saturating_mul(values) / 2)
}

/// Up to three different variables of a row.
fn first_variables(row: Row<'_>) -> [Option<usize>; 3] {
    let mut variables = row.variables();
    let first = variables.next();
    let second = variables.find(|&variable| Some(variable) != first);
    [first, second, variables.find(|&variable| ![first, second].contains(&Some(variable)))]
}

/// A given value as a sum of recoded ones with signs, where `None` stands for 1. A cold value is 1 less the hot one.
fn spelling(
    coding: &Coding,
    variable: u32,
    label: u32,
) -> impl Iterator<Item = (i64, Option<Indicator>)> + Clone {
    let (variable, label) = (variable as usize, label as usize);
    let recoded = coding.home(variable);
    let is_merged = coding.is_merged(recoded);
    let own = Some((recoded, if is_merged { coding.departures(variable).start } else { label }));
    let is_cold = is_merged && label == coding.base(variable);
    [(if is_cold { -1 } else { 1 }, own)].into_iter().chain(is_cold.then_some((1, None)))
}

/// A row on the recoded values. Coefficients that grow too large give a `Limit` error.
pub(super) fn rewrite<'a>(row: Row<'_>, coding: &Coding, draft: &'a mut RowDraft) -> Result<Row<'a>> {
    // What every assignment adds to the sum, beside the terms.
    let mut shift = 0;
    draft.clear();
    let mut add = |one: Option<Indicator>, other: Option<Indicator>, sign: i64, coefficient: i64| {
        let coefficient = coefficient
            .checked_mul(sign)
            .ok_or_else(|| Error::new(ErrorKind::Limit, "a recoded coefficient passes 64 bits"))?;
        match one.or(other).zip(other.or(one)) {
            Some((one, other)) => draft.add(one, other, coefficient)?,
            None => shift += i128::from(coefficient),
        }
        Result::Ok(())
    };
    for term in row.terms {
        spelling(coding, term.variable, term.label)
            .try_for_each(|(sign, only)| add(only, None, sign, term.coefficient))?;
    }
    for product in row.products {
        let [ones, others] = [0, 1].map(|at| spelling(coding, product.variables[at], product.labels[at]));
        for (sign, one) in ones {
            others.clone().try_for_each(|other| add(one, other.1, sign * other.0, product.coefficient))?;
        }
    }
    draft.add_up()?;
    let terms = &mut draft.terms;
    for own in terms.chunk_by_mut(|a, b| a.variable == b.variable) {
        let is_whole = own.len() == coding.shape.size(own[0].variable as usize);
        if is_whole && own.iter().all(|term| term.coefficient == own[0].coefficient) {
            shift += i128::from(own[0].coefficient);
            own.iter_mut().for_each(|term| term.coefficient = 0);
        }
    }
    terms.retain(|term| term.coefficient != 0);
    let moved =
        |end: i128| if end.abs() == Span::OPEN { end } else { (end - shift).clamp(-Span::OPEN, Span::OPEN) };
    Ok(draft.row(Span { low: moved(row.span.low), high: moved(row.span.high) }))
}

/// The coefficient of each label in turn, from the `terms` of one variable.
fn coefficients(terms: &[Term]) -> impl Iterator<Item = i128> {
    let mut listed = terms.iter().peekable();
    (0..).map(move |label| {
        listed.next_if(|term| term.label == label).map_or(0, |term| term.coefficient.into())
    })
}

/// Adds the table of a row on two variables, unless it forbids nothing.
fn forbid_pairs(
    row: Row<'_>,
    (first, second): (usize, usize),
    builder: &mut ModelBuilder,
    table: &mut Vec<Cost>,
) -> Result<()> {
    let (down, across) =
        row.terms.split_at(row.terms.partition_point(|term| term.variable as usize == first));
    let (rows, columns) = (builder.shape().size(first), builder.shape().size(second));
    table.refill(rows * columns, Cost::ZERO)?;
    let mut products = row.products.iter().peekable();
    for (label, (line, own)) in (0..).zip(table.chunks_mut(columns).zip(coefficients(down))) {
        for (other_label, (entry, other)) in (0..).zip(line.iter_mut().zip(coefficients(across))) {
            let both = products.next_if(|product| product.labels == [label, other_label]);
            if !row.span.contains(own + other + both.map_or(0, |product| product.coefficient.into())) {
                *entry = Cost::FORBIDDEN;
            }
        }
    }
    if table.contains(&Cost::FORBIDDEN) { builder.add_table(first, second, table) } else { Ok(()) }
}
