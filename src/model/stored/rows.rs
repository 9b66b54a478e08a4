//! The constraints of a stored model, in the order in which they were added.

use super::fields::{Reader, Writer};
use crate::base::{Result, ensure};
use crate::model::{ModelBuilder, Rows, Span};

pub fn write(out: &mut Writer<'_>, rows: &Rows) {
    let grouped: usize = rows.groups().iter().map(|group| group.rows.len()).sum();
    out.index(rows.len() - grouped + rows.groups().len());
    let (mut groups, mut next) = (rows.groups().iter().peekable(), 0);
    while next < rows.len() || groups.peek().is_some() {
        let group = groups.next_if(|group| group.rows.start == next);
        out.flag(group.is_some());
        if let Some(group) = group {
            out.list(rows.members(group), Writer::index);
            next = group.rows.end;
            continue;
        }
        let row = rows.get(next);
        out.signed(row.span.low);
        out.signed(row.span.high);
        out.list(row.terms.iter(), |out, term| {
            out.index(term.variable as usize);
            out.index(term.label as usize);
            out.signed(term.coefficient.into());
        });
        next += 1;
    }
}

pub fn read(reader: &mut Reader<'_>, builder: &mut ModelBuilder) -> Result<()> {
    for _ in 0..reader.count()? {
        if reader.flag()? {
            builder.add_all_different(&reader.list(Reader::index)?)?;
            continue;
        }
        let (low, high) = (reader.signed()?, reader.signed()?);
        ensure!(
            -Span::OPEN <= low && low <= high && high <= Span::OPEN,
            Parse,
            "a row runs from {low} to {high}"
        );
        let terms = reader.list(|reader| Ok((reader.index()?, reader.index()?, reader.signed()?)))?;
        builder.add_span(&terms, Span { low, high })?;
    }
    Ok(())
}
