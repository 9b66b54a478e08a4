//! The rows of a model, rewritten on the recoded values.

use super::allowance::Allowance;
use super::assembly::Assembly;
use super::coding::Coding;
use super::different;
use crate::base::{Claim, Cost, Error, ErrorKind, Grow, Result, filled};
use crate::kernel::Pauses;
use crate::model::{Model, ModelBuilder, Row, Rows, Shape, Span, Term};
use crate::node::{Footprint, row_work};

/// Rewriting and storing a row takes as long as this many visits to it.
const REWRITE_VISITS: usize = 3;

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
                if rows.get(index).by_variable().nth(2).is_none()
                    || different::limits_a_label(rows.get(index))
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
        let mut terms = Vec::new();
        for index in (0..model.rows.len()).filter(|&index| !is_declared[index]) {
            let given = model.rows.get(index);
            pauses.spend(REWRITE_VISITS * row_work(given)).await;
            let row = Row { span: rewrite(given, coding, &mut terms)?, terms: &terms, products: &[] };
            let mut scope = row.by_variable().map(|terms| terms[0].variable as usize);
            match [scope.next(), scope.next(), scope.next()] {
                [None, ..] if row.span.contains(0) => {}
                [Some(only), None, _] if allowance.take(shape.size(only)) => {
                    let (flags, sums) = (&mut new.barred[shape.values(only)], coefficients(row.terms));
                    flags.iter_mut().zip(sums).for_each(|(barred, sum)| *barred |= !row.span.contains(sum));
                    new.are_new = true;
                }
                [Some(first), Some(second), None]
                    if allowance.take(shape.size(first).saturating_mul(shape.size(second))) =>
                {
                    new.pairs.push_row(row)?;
                }
                _ => long.push_row(row)?,
            }
        }
        different::gather(shape, &long, &mut new.rows)?;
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
            let entries = row.by_variable().map(|terms| shape.size(terms[0].variable as usize)).product();
            assembly.expect_table(entries, size_of::<f64>()).await;
            forbid_pairs(row, &mut assembly.builder, &mut table)?;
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

/// The entries of the forbidden pairs of a group, if it has any.
fn spelled_entries(shape: &Shape, rows: &Rows, index: usize) -> Option<usize> {
    let group = &rows.groups()[index];
    let values: usize = rows.members(group).map(|member| shape.size(member)).sum();
    (group.variables > 1).then_some(values.saturating_mul(values) / 2)
}

/// Writes the recoded terms of a row, and returns their span. A coefficient past 64 bits gives a `Limit` error.
fn rewrite(row: Row<'_>, coding: &Coding, terms: &mut Vec<Term>) -> Result<Span> {
    // What every assignment adds to the sum, beside the terms.
    let mut shift = 0;
    terms.clear();
    terms.make_room(row.terms.len())?;
    for own in row.by_variable() {
        let variable = own[0].variable as usize;
        let recoded = coding.home(variable) as u32;
        if !coding.is_merged(recoded as usize) {
            terms.extend(own.iter().map(|&term| Term { variable: recoded, ..term }));
            continue;
        }
        let at =
            |value| own.iter().find(|term| term.label as usize == value).map_or(0, |term| term.coefficient);
        let (cold, hot) = (at(coding.base(variable)), at(1 - coding.base(variable)));
        let coefficient = hot
            .checked_sub(cold)
            .ok_or_else(|| Error::new(ErrorKind::Limit, "a recoded coefficient passes 64 bits"))?;
        let label = coding.departures(variable).start as u32;
        terms.extend((coefficient != 0).then_some(Term { variable: recoded, label, coefficient }));
        shift += i128::from(cold);
    }
    terms.sort_unstable();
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
    Ok(Span { low: moved(row.span.low), high: moved(row.span.high) })
}

/// The coefficient of each label in turn, from the `terms` of one variable.
fn coefficients(terms: &[Term]) -> impl Iterator<Item = i128> {
    let mut listed = terms.iter().peekable();
    (0..).map(move |label| {
        listed.next_if(|term| term.label == label).map_or(0, |term| term.coefficient.into())
    })
}

/// Adds the table of a row on two variables, unless it forbids nothing.
fn forbid_pairs(row: Row<'_>, builder: &mut ModelBuilder, table: &mut Vec<Cost>) -> Result<()> {
    let (down, across) = row.terms.split_at(row.by_variable().next().map_or(0, <[Term]>::len));
    let (first, second) = (down[0].variable as usize, across[0].variable as usize);
    let (rows, columns) = (builder.shape().size(first), builder.shape().size(second));
    table.refill(rows * columns, Cost::ZERO)?;
    for (line, own) in table.chunks_mut(columns).zip(coefficients(down)) {
        let broken =
            line.iter_mut().zip(coefficients(across)).filter(|pair| !row.span.contains(own + pair.1));
        broken.for_each(|pair| *pair.0 = Cost::FORBIDDEN);
    }
    if table.contains(&Cost::FORBIDDEN) { builder.add_table(first, second, table) } else { Ok(()) }
}
