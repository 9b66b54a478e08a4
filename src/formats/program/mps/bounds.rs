//! The section `BOUNDS`, and the bounds of the columns that it leaves out.

use super::Parser;
use super::lines::{Line, number, side};
use crate::base::{Error, ErrorKind, Result, ensure};
use crate::formats::program::Interval;
use crate::formats::program::columns::{Column, Kind};
use crate::formats::program::exact::Exact;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::{is_any, quoted, unexpected};
use crate::model::Relation::{self, AtLeast, AtMost, Equal};

/// A type, the sides that it sets, whether to a number or to infinity, and what it makes of the column.
const TYPES: [(&str, Option<Relation>, bool, Option<Kind>); 9] = [
    ("UP", Some(AtMost), true, None),
    ("LO", Some(AtLeast), true, None),
    ("FX", Some(Equal), true, None),
    ("UI", Some(AtMost), true, Some(Kind::Integer)),
    ("LI", Some(AtLeast), true, Some(Kind::Integer)),
    ("PL", Some(AtMost), false, None),
    ("MI", Some(AtLeast), false, None),
    ("FR", Some(Equal), false, None),
    ("BV", None, false, Some(Kind::Binary)),
];

impl<'a> Parser<'_, 'a> {
    pub fn bound(&mut self, line: &Line<'a>) -> Result<()> {
        let code = line.fields()[0];
        ensure!(
            !is_any(code, &["SC", "SI"]),
            Unsupported,
            "semi-continuous variables ({}) are not supported",
            quoted(code)
        );
        let found = TYPES.iter().find(|known| is_any(code, &[known.0]));
        let &(_, relation, has_number, kind) =
            found.ok_or_else(|| unexpected(code, "a type of bound, such as `UP`"))?;
        let is_column = |name| self.program.names.contains_key(name);
        let (set, name, value) = match line.fields()[1..] {
            [set, name, value] => (set, name, Some(value)),
            // Some writers give a number to the types that need none.
            [name, value]
                if has_number || (is_column(name) && !is_column(value) && number(value).is_ok()) =>
            {
                (&b""[..], name, Some(value))
            }
            [set, name] => (set, name, None),
            [name] if !has_number => (&b""[..], name, None),
            _ => {
                return Err(unexpected(
                    line.text.trim_ascii(),
                    "a type of bound, a set, a column and a number",
                ));
            }
        };
        let bound = value.map(side).transpose()?.filter(|_| has_number);
        if !self.is_first_set(set, line.place) {
            return Ok(());
        }
        let index = self.late_column(name, line.place)?;
        let column = &mut self.program.columns[index as usize];
        if column.kind != Kind::Binary {
            column.kind = kind.unwrap_or(column.kind);
        }
        relation.map_or(Ok(()), |relation| state_once(column, relation, bound))
    }

    pub fn set_default_bounds(&mut self) {
        let (mut binaries, mut negatives) = (Tally::default(), Tally::default());
        for column in &mut self.program.columns {
            if column.kind == Kind::Integer && column.stated == [false; 2] {
                column.kind = Kind::Binary;
                binaries.note(column.place);
            } else if !column.stated[0] && column.bounds.high.is_some_and(Exact::is_negative) {
                column.bounds.low = None;
                negatives.note(column.place);
            }
        }
        binaries.warn(self.words, self.program.draft, |count| {
            format!(
                "the file has {} with no bounds, read as 0 or 1; `PL` under `BOUNDS` lifts the upper bound",
                counted(count, "marked integer")
            )
        });
        negatives.warn(self.words, self.program.draft, |count| {
            format!(
                "the file has {} with only a negative upper bound, read with no lower bound; HiGHS and GLPK keep 0",
                counted(count, "column")
            )
        });
    }
}

/// Of two numbers for one side, some readers take the first, and some the last.
fn state_once(column: &mut Column<'_>, relation: Relation, bound: Option<Exact>) -> Result<()> {
    let Interval { low, high } = column.bounds.opened();
    let sides =
        [(column.stated[0] && relation != AtMost, low), (column.stated[1] && relation != AtLeast, high)];
    if sides.iter().any(|&(is_restated, old)| is_restated && old.is_some() && old != bound) {
        let cause = format!("column {} has two different bounds on one side", quoted(column.name));
        return Err(Error::new(ErrorKind::Parse, cause));
    }
    column.state(relation, bound);
    Ok(())
}
