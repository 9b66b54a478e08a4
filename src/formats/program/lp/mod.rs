//! The LP format of CPLEX: an objective, rows, bounds and the lists of whole variables.

mod doubts;
mod keywords;
mod sections;
mod sums;

use super::columns::{Advice, Kind, Uses};
use super::exact::Exact;
use super::tokens::{Class, Dialect, Tokens, word_length};
use super::{Domains, Interval, Program, read_within_limits, row_title, start_again};
use crate::base::{Error, ErrorKind, Grow, Result, ensure};
use crate::formats::draft::Draft;
use crate::formats::words::{Words, is_any, length_until};
use crate::model::Relation;
use doubts::Doubts;
use keywords::{BOUNDS, Section};
use sections::Heading;
use sums::Statement;

/// Writers give 1e30 for infinity.
const INFINITE_EXPONENT: i64 = 30;
pub const MINIMIZE: &[&str] = &["minimize", "minimise", "minimum", "min"];
pub const MAXIMIZE: &[&str] = &["maximize", "maximise", "maximum", "max"];
const INFINITY: [&str; 2] = ["inf", "infinity"];
/// The longest name that CPLEX and Gurobi write, and its colon. It limits the search for an odd label.
const LONGEST_LABEL: usize = 256;
const ADVICE: Advice = Advice {
    to_be_whole: "list it under `Binaries` or `Generals`",
    to_be_bounded: "give one under `Bounds`",
};

struct Parser<'r, 'a> {
    tokens: Tokens<'r, 'a>,
    program: Program<'r, 'a>,
    heading: Heading,
    doubts: Doubts,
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
    let read_as = |dialect, words: &mut Words<'_>, draft: &mut Draft| {
        read_within_limits(words, draft, |words, draft, domains| read_with(words, draft, domains, dialect))
    };
    let refusal = match read_as(Dialect::Lp, words, draft) {
        Err(error) if error.kind() == ErrorKind::Parse => error,
        result => return result,
    };
    let refused_at = words.clone();
    start_again(words, draft)?;
    match read_as(Dialect::DashedLp, words, draft) {
        Err(error) if error.kind() == ErrorKind::Parse => {
            *words = refused_at;
            Err(refusal)
        }
        result => result,
    }
}

fn read_with(words: &mut Words<'_>, draft: &mut Draft, domains: Domains, dialect: Dialect) -> Result<()> {
    let (program, tokens) = (Program::new(draft, words.text())?, Tokens::new(words, dialect));
    let mut parser = Parser { heading: Heading::first(&tokens), program, tokens, doubts: Doubts::default() };
    parser.objective()?;
    while parser.heading.section != Section::End {
        match parser.keyword()? {
            Some(keyword) => parser.take_heading(keyword),
            None => parser.entry()?,
        }
    }
    if parser.tokens.next.class != Class::End {
        return Err(parser.tokens.expected("nothing after `End`"));
    }
    parser.settle_doubts()?;
    if dialect == Dialect::DashedLp {
        // Otherwise the difference `x-y` in a row, or the range `x1-x9` in a list, would become a variable.
        for (column, uses) in parser.program.columns.iter().zip(parser.program.uses()?) {
            let is_declared = column.kind != Kind::Continuous || column.stated.contains(&true);
            let is_sure = !column.name.contains(&b'-') || (is_declared && uses != Uses::default());
            ensure!(is_sure, Parse, "a name with a dash is not both used and declared");
        }
    }
    parser.program.finish(domains, &ADVICE, parser.tokens.words)
}

impl<'a> Parser<'_, 'a> {
    fn objective(&mut self) -> Result<()> {
        self.program.maximise = self.tokens.next.is_any(MAXIMIZE);
        if !self.program.maximise && !self.tokens.next.is_any(MINIMIZE) {
            // dimod writes nothing for an objective of 0.
            return match self.keyword()? {
                Some(keyword) if keyword.section != Section::End => Ok(()),
                _ => Err(self.tokens.expected("`Minimize` or `Maximize`")),
            };
        }
        self.tokens.take();
        ensure!(
            !self.second_word_after("multi", &["objective", "objectives"]),
            Unsupported,
            "several objectives (`multi-objectives`) are not supported"
        );
        self.label();
        let read = self.sum(Statement::Objective).and_then(|()| match self.keyword()? {
            None if self.tokens.next.class != Class::End => {
                Err(self.tokens.expected("`+`, `-` or a section"))
            }
            _ => self.program.end_objective(),
        });
        read.map_err(|error| error.at("the objective"))
    }

    fn entry(&mut self) -> Result<()> {
        self.check_unknown_word()?;
        match self.heading.section {
            // Without that word, the file may have been cut short.
            _ if self.tokens.next.class == Class::End => Err(self.tokens.expected("`End`")),
            Section::Objective | Section::End => Err(self.tokens.expected("a section")),
            Section::Rows | Section::LazyRows => {
                let (place, name) = (self.tokens.place(), self.label());
                if self.tokens.next.starts_line && is_any(name, BOUNDS) {
                    self.doubts.labels_like_bounds.note(place);
                }
                self.row(name, place).map_err(|error| error.at(row_title(name, self.program.rows.len())))
            }
            Section::Bounds => self.bounds(),
            Section::Binaries => self.declare(Kind::Binary),
            Section::Generals | Section::Integers => self.declare(Kind::Integer),
            Section::Unsupported(entries) => {
                self.tokens.take();
                Err(Error::new(ErrorKind::Unsupported, format!("{entries} are not supported")))
            }
        }
    }

    /// Whether the next token is all of a label.
    fn at_label(&self) -> bool {
        matches!(self.tokens.next.class, Class::Name | Class::Number) && self.tokens.second().text == b":"
    }

    /// The length of the label that comes next. Gurobi writes any word as one, such as `cap-1` or `1st`.
    fn label_length(&self) -> Option<usize> {
        let onward = self.tokens.onward();
        let word = &onward[..word_length(&onward[..onward.len().min(LONGEST_LABEL)])];
        let word = &word[..length_until(word, |byte| byte == b'\\')];
        let length = match word.iter().position(|&byte| byte == b':') {
            _ if word.ends_with(b":") => word.len() - 1,
            _ if self.at_label() => self.tokens.next.text.len(),
            // A colon can be within the brackets of a variable.
            Some(colon) => Some(colon).filter(|&colon| !word[..colon].contains(&b'['))?,
            None => word.len(),
        };
        (length > 0 && self.tokens.after(length).text == b":").then_some(length)
    }

    /// Takes a name and its colon. The name is empty if there is none.
    fn label(&mut self) -> &'a [u8] {
        self.label_length().map_or(b"", |length| (self.tokens.take_bytes(length), self.tokens.take()).0)
    }

    fn row(&mut self, name: &'a [u8], place: usize) -> Result<()> {
        self.sum(Statement::Row)?;
        let relation = self.relation("`+`, `-`, `<=`, `>=` or `=`")?;
        let bound = self.side()?.bound(relation)?;
        ensure!(!self.tokens.take_if(b"->"), Unsupported, "indicator constraints are not supported");
        // Otherwise a variable on the right would pass for the start of the next row.
        let next = self.tokens.next;
        if !(next.starts_line
            || next.class == Class::End
            || self.at_later_label()
            || self.keyword()?.is_some())
        {
            return Err(self.tokens.expected("the end of the line after one number on the right"));
        }
        self.program.end_row(name, place, Interval::of(relation, bound))
    }

    /// Whether a label follows a row on its line. One that touches the number may be a part of that.
    fn at_later_label(&self) -> bool {
        self.at_label() || (self.tokens.place() > self.tokens.words.taken() && self.label_length().is_some())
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
        if let Some((side, relation)) = left {
            let mirrored = match relation {
                Relation::AtMost => Relation::AtLeast,
                Relation::AtLeast => Relation::AtMost,
                Relation::Equal => Relation::Equal,
            };
            self.program.columns[column].state(mirrored, side.bound(mirrored)?);
        }
        if left.is_none() && self.tokens.next.is_any(&["free"]) {
            self.tokens.take();
            self.program.columns[column].state(Relation::Equal, None);
        } else if left.is_none() || self.tokens.next.is_relation() {
            let relation = self.relation(RELATION)?;
            let agrees = left.is_none_or(|left| left.1 == relation && relation != Relation::Equal);
            ensure!(agrees, Parse, "the two relations of a bound must both be `<=` or both be `>=`");
            let bound = self.side()?.bound(relation)?;
            self.program.columns[column].state(relation, bound);
        }
        Ok(())
    }

    fn declare(&mut self, kind: Kind) -> Result<()> {
        if self.tokens.next.class != Class::Name {
            return Err(self.tokens.expected("a variable, whose name has no sign and starts with no digit"));
        }
        self.heading.note_entry(&self.tokens);
        let place = self.tokens.place();
        let index = self.program.column(self.tokens.take().text, place)?;
        if self.heading.section == Section::Integers {
            self.doubts.under_integers.try_push((index, place))?;
        }
        let column = &mut self.program.columns[index as usize];
        if column.kind != Kind::Binary {
            column.kind = kind;
        }
        Ok(())
    }

    /// Within a statement.
    #[inline(always)]
    fn at_variable(&self) -> bool {
        self.tokens.next.class == Class::Name && !(self.tokens.next.starts_line && self.cuts_statement())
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
