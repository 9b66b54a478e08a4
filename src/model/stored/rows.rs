//! The constraints of a stored model, in the order in which they were added.

use super::fields::{Reader, Writer};
use crate::base::{Result, ensure};
use crate::model::{Indicator, ModelBuilder, Rows, Span};

/// The kinds of constraint.
const LINEAR: usize = 0;
const ALL_DIFFERENT: usize = 1;
const QUADRATIC: usize = 2;

pub fn write(out: &mut Writer<'_>, rows: &Rows) {
    let grouped: usize = rows.groups().iter().map(|group| group.rows.len()).sum();
    out.index(rows.len() - grouped + rows.groups().len());
    let (mut groups, mut next) = (rows.groups().iter().peekable(), 0);
    while next < rows.len() || groups.peek().is_some() {
        if let Some(group) = groups.next_if(|group| group.rows.start == next) {
            out.index(ALL_DIFFERENT);
            out.list(rows.members(group), Writer::index);
            next = group.rows.end;
            continue;
        }
        let row = rows.get(next);
        out.index(if row.products.is_empty() { LINEAR } else { QUADRATIC });
        out.signed(row.span.low);
        out.signed(row.span.high);
        out.list(row.terms.iter(), |out, term| {
            out.index(term.variable as usize);
            out.index(term.label as usize);
            out.signed(term.coefficient.into());
        });
        if !row.products.is_empty() {
            out.list(row.products.iter(), |out, product| {
                for (variable, label) in product.variables.into_iter().zip(product.labels) {
                    out.index(variable as usize);
                    out.index(label as usize);
                }
                out.signed(product.coefficient.into());
            });
        }
        next += 1;
    }
}

pub fn read(reader: &mut Reader<'_>, builder: &mut ModelBuilder) -> Result<()> {
    for _ in 0..reader.count()? {
        let kind = reader.below(QUADRATIC + 1)?;
        if kind == ALL_DIFFERENT {
            builder.add_all_different(&reader.list(Reader::index)?)?;
            continue;
        }
        let (low, high) = (reader.signed()?, reader.signed()?);
        ensure!(
            -Span::OPEN <= low && low <= high && high <= Span::OPEN,
            Parse,
            "a row runs from {low} to {high}"
        );
        let terms = reader.list(|reader| Ok((indicator(reader)?, reader.signed()?)))?;
        let products = match kind {
            QUADRATIC => {
                reader.list(|reader| Ok((indicator(reader)?, indicator(reader)?, reader.signed()?)))?
            }
            _ => Vec::new(),
        };
        let terms = terms.into_iter().map(|(only, coefficient)| (only, only, coefficient));
        builder.add_quadratic_span(terms.chain(products), Span { low, high })?;
    }
    Ok(())
}

fn indicator(reader: &mut Reader<'_>) -> Result<Indicator> {
    Ok((reader.index()?, reader.index()?))
}
