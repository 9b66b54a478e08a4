//! The LP format of CPLEX: an objective, rows, bounds and the lists of whole variables.

mod sections;
mod sums;

use super::columns::Kind;
use super::exact::Exact;
use super::tokens::{Class, Dialect, Tokens};
use super::{Program, row_title};
use crate::base::{Error, ErrorKind, Result, ensure};
use crate::formats::draft::Draft;
use crate::formats::words::Words;
use crate::model::Relation;
use sections::Section;
use sums::Statement;

/// Writers give 1e30 for infinity.
const INFINITE_EXPONENT: i64 = 30;
pub const MINIMIZE: &[&str] = &["minimize", "minimise", "minimum", "min"];
pub const MAXIMIZE: &[&str] = &["maximize", "maximise", "maximum", "max"];
const INFINITY: [&str; 2] = ["inf", "infinity"];

struct Parser<'r, 'a> {
    tokens: Tokens<'r, 'a>,
    program: Program<'r, 'a>,
}

/// The number on one side of a relation.
#[derive(Clone, Copy)]
enum Side {
    Finite(Exact),
    Infinite { negative: bool },
}

impl Side {
    /// The bound that it sets when it stands to the right of `relation`.
    fn bound(self, relation: Relation) -> Result<Option<Exact>> {
        match self {
            Self::Finite(number) => Ok(Some(number)),
            Self::Infinite { negative } => {
                let open = if negative { Relation::AtLeast } else { Relation::AtMost };
                ensure!(relation == open, Parse, "no number meets this infinite bound");
                Ok(None)
            }
        }
    }
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let mut parser =
        Parser { program: Program::new(draft, words.text())?, tokens: Tokens::new(words, Dialect::Lp) };
    parser.objective()?;
    while let Some(section) = parser.take_section()? {
        while !parser.at_section_end() {
            parser.entry(section)?;
        }
    }
    if parser.tokens.next.class != Class::End {
        return Err(parser.tokens.expected("nothing after `End`"));
    }
    let Parser { tokens, mut program } = parser;
    program.replace_stand_in()?;
    let roles = program.add_variables(tokens.words)?;
    program.add_to_draft(&roles, tokens.words)
}

impl<'a> Parser<'_, 'a> {
    fn objective(&mut self) -> Result<()> {
        self.program.maximise = self.tokens.next.is_any(MAXIMIZE);
        if !self.program.maximise && !self.tokens.next.is_any(MINIMIZE) {
            return Err(self.tokens.expected("`Minimize` or `Maximize`"));
        }
        self.tokens.take();
        self.label();
        let read = self.sum(Statement::Objective).and_then(|()| match self.at_section_end() {
            true => self.program.end_objective(),
            false => Err(self.tokens.expected("`+`, `-` or a section on a new line")),
        });
        read.map_err(|error| error.at("the objective"))
    }

    fn entry(&mut self, section: Section) -> Result<()> {
        match section {
            Section::Rows => {
                let (place, name) = (self.tokens.place(), self.label());
                self.row(name, place).map_err(|error| error.at(row_title(name, self.program.rows.len())))
            }
            Section::Bounds => self.bounds(),
            Section::Whole(kind) => self.declare(kind),
            Section::Unsupported(entries) => {
                self.tokens.take();
                Err(Error::new(ErrorKind::Unsupported, format!("{entries} are not supported")))
            }
        }
    }

    fn at_label(&self) -> bool {
        matches!(self.tokens.next.class, Class::Name | Class::Number) && self.tokens.second().text == b":"
    }

    /// Takes a name and its colon. The name is empty if there is none.
    fn label(&mut self) -> &'a [u8] {
        if self.at_label() { (self.tokens.take().text, self.tokens.take()).0 } else { b"" }
    }

    fn row(&mut self, name: &'a [u8], place: usize) -> Result<()> {
        self.sum(Statement::Row)?;
        let relation = self.relation("`+`, `-`, `<=`, `>=` or `=`")?;
        let bound = self.side()?.bound(relation)?;
        ensure!(!self.tokens.take_if(b"->"), Unsupported, "indicator constraints are not supported");
        // Otherwise a variable on the right would pass for the start of the next row.
        if !(self.tokens.next.starts_line || self.at_label() || self.at_section_end()) {
            return Err(self.tokens.expected("the end of the line after one number on the right"));
        }
        self.program.end_row(name, place, relation, bound)
    }

    fn relation(&mut self, expected: &str) -> Result<Relation> {
        let relation = self.tokens.next.relation().ok_or_else(|| self.tokens.expected(expected))?;
        self.tokens.take();
        Ok(relation)
    }

    fn side(&mut self) -> Result<Side> {
        let sign = self.tokens.sign();
        match self.tokens.number()? {
            Some(number) if !number.reaches(INFINITE_EXPONENT) => {
                return sign.times(number).map(Side::Finite);
            }
            Some(_) => {}
            None if self.tokens.next.is_any(&INFINITY) => drop(self.tokens.take()),
            None => return Err(self.tokens.expected("a number")),
        }
        Ok(Side::Infinite { negative: sign.is_negative() })
    }

    /// One entry of the section `Bounds`.
    fn bounds(&mut self) -> Result<()> {
        const RELATION: &str = "`<=`, `>=` or `=` in a bound";
        let starts_with_number = self.tokens.next.class != Class::Name || self.tokens.next.is_any(&INFINITY);
        let left = if starts_with_number { Some((self.side()?, self.relation(RELATION)?)) } else { None };
        let column = self.variable()? as usize;
        let mut bounds = self.program.columns[column].bounds;
        if let Some((side, relation)) = left {
            let mirrored = match relation {
                Relation::AtMost => Relation::AtLeast,
                Relation::AtLeast => Relation::AtMost,
                Relation::Equal => Relation::Equal,
            };
            bounds.set(mirrored, side.bound(mirrored)?);
        }
        if left.is_none() && self.tokens.next.is_any(&["free"]) {
            self.tokens.take();
            bounds = Default::default();
        } else if left.is_none() || self.tokens.next.is_relation() {
            let relation = self.relation(RELATION)?;
            let agrees = left.is_none_or(|left| left.1 == relation && relation != Relation::Equal);
            ensure!(agrees, Parse, "the two relations of a bound must both be `<=` or both be `>=`");
            bounds.set(relation, self.side()?.bound(relation)?);
        }
        self.program.columns[column].bounds = bounds;
        Ok(())
    }

    fn declare(&mut self, kind: Kind) -> Result<()> {
        let index = self.variable()? as usize;
        let column = &mut self.program.columns[index];
        if column.kind != Kind::Binary {
            column.kind = kind;
        }
        Ok(())
    }

    #[inline(always)]
    fn at_variable(&self) -> bool {
        self.tokens.next.class == Class::Name && !self.at_section_end()
    }

    #[inline(always)]
    fn variable(&mut self) -> Result<u32> {
        if !self.at_variable() {
            return Err(self.tokens.expected("a variable"));
        }
        let place = self.tokens.place();
        self.program.column(self.tokens.take().text, place)
    }
}
