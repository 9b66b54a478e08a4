//! The rows of a model, rewritten on the recoded values.

use super::allowance::Allowance;
use super::coding::Coding;
use super::different;
use crate::base::{Cost, Error, ErrorKind, Grow, Result, filled};
use crate::model::{Model, ModelBuilder, Row, Rows, Span, Term};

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
    pub fn new(model: &Model, coding: &Coding, allowance: &mut Allowance) -> Result<Self> {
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
        for (given, _) in model.rows.iter().zip(is_declared).filter(|pair| !pair.1) {
            let row = Row { span: rewrite(given, coding, &mut terms)?, terms: &terms };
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
        for (index, group) in new.rows.groups().iter().enumerate() {
            let values: usize = new.rows.members(group).map(|member| shape.size(member)).sum();
            if group.variables > 1 && allowance.take(values.saturating_mul(values) / 2) {
                new.spelled.try_push(index)?;
            }
        }
        new.are_new |= !(new.pairs.is_empty() && new.spelled.is_empty())
            || new.rows.groups().len() > model.rows.groups().len();
        Ok(new)
    }

    /// Adds all but the barred values.
    pub fn add_to(&self, builder: &mut ModelBuilder) -> Result<()> {
        builder.set_rows(self.rows.try_clone()?);
        let mut table = Vec::new();
        self.pairs.iter().try_for_each(|row| forbid_pairs(row, builder, &mut table))?;
        for members in self.spelled.iter().map(|&index| self.rows.members(&self.rows.groups()[index])) {
            for (place, second) in members.clone().enumerate() {
                for first in members.clone().take(place) {
                    builder.add_potts(first, second, Cost::FORBIDDEN, Cost::ZERO)?;
                }
            }
        }
        Ok(())
    }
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
