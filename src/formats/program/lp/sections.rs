//! Telling the keyword of a section from a variable of the same spelling.

use super::Parser;
use super::keywords::{KEYWORDS, Keyword, SEMI, Section, is_wordlike, starts_keyword};
use crate::base::{Error, ErrorKind, Result};
use crate::formats::program::columns::{Column, Kind};
use crate::formats::program::tokens::{Class, Token, Tokens};
use crate::formats::words::quoted;

/// The keyword of the section being read, and how its entries are laid out.
pub struct Heading {
    pub section: Section,
    /// Of the last keyword that started a line.
    pub indent: usize,
    is_capitalised: bool,
    /// Whether no entry of its list has started a line yet.
    is_on_its_line: bool,
    pub has_indented_entry: bool,
}

fn is_capitalised(token: Token<'_>) -> bool {
    token.text.first().is_some_and(u8::is_ascii_uppercase)
}

impl Heading {
    pub fn first(tokens: &Tokens<'_, '_>) -> Self {
        Self::at(tokens, Section::Objective, 0)
    }

    fn at(tokens: &Tokens<'_, '_>, section: Section, last_indent: usize) -> Self {
        let (indent, is_capitalised) =
            (tokens.indents()[0].unwrap_or(last_indent), is_capitalised(tokens.next));
        Self { section, indent, is_capitalised, is_on_its_line: true, has_indented_entry: false }
    }

    /// Notes where the next token stands, which is an entry of its list.
    pub fn note_entry(&mut self, tokens: &Tokens<'_, '_>) {
        if tokens.next.starts_line && std::mem::take(&mut self.is_on_its_line) {
            self.has_indented_entry = tokens.indents()[0] > Some(self.indent);
        }
    }
}

impl Parser<'_, '_> {
    /// Whether the next tokens are `first`, a hyphen and one of `second`, with no blank.
    pub fn second_word_after(&self, first: &str, second: &[&str]) -> bool {
        self.tokens.next.is_any(&[first])
            && matches!(self.tokens.onward()[first.len()..], [b'-', letter, ..] if letter.is_ascii_alphabetic())
            && self.tokens.after(first.len() + 1).is_any(second)
    }

    /// The keyword that the next tokens spell, unless they are a label.
    #[inline(always)]
    fn spelled(&self) -> Option<&'static Keyword> {
        let next = self.tokens.next;
        if next.class != Class::Name || !is_wordlike(next.text) {
            return None;
        }
        let has_second =
            |second: &[&str]| self.tokens.second().is_any(second) || self.second_word_after(SEMI, second);
        let fits = |keyword: &&Keyword| {
            next.is_any(keyword.first) && (keyword.second.is_empty() || has_second(keyword.second))
        };
        KEYWORDS.iter().find(fits).filter(|_| self.label_length().is_none())
    }

    /// The variable of this spelling that the file has mentioned.
    pub fn known(&self, token: Token<'_>) -> Option<&Column<'_>> {
        self.program.names.get(token.text).map(|&index| &self.program.columns[index as usize])
    }

    /// The keyword that comes next, where a statement or an entry has ended.
    pub fn keyword(&mut self) -> Result<Option<&'static Keyword>> {
        let Some(keyword) = self.spelled() else { return Ok(None) };
        let (next, second, section) = (self.tokens.next, self.tokens.second(), self.heading.section);
        let is_known = self.known(next).is_some();
        let is_variable = match keyword.section {
            _ if !keyword.second.is_empty() => section.is_list() && is_known && self.known(second).is_some(),
            Section::End => self.is_end_a_variable(),
            _ if is_known && !next.starts_line => true,
            _ if section == Section::Objective => false,
            _ if !section.is_list() => self.is_operand(keyword),
            _ if is_known => self.is_listed_variable(keyword)?,
            _ => self.is_unused_variable(keyword),
        };
        Ok((!is_variable).then_some(keyword))
    }

    /// Whether the name that starts a line within a statement is a keyword.
    #[inline(never)]
    pub fn cuts_statement(&self) -> bool {
        self.spelled().is_some_and(|keyword| match keyword.section {
            _ if !keyword.second.is_empty() => true,
            Section::End => !self.is_end_a_variable(),
            _ if keyword.is_common => !self.is_operand(keyword),
            // Only an objective can end with a number, and no name or number can follow its last variable.
            _ => {
                let second = self.tokens.second();
                self.heading.section == Section::Objective
                    && matches!(second.class, Class::Name | Class::Number)
                    && !starts_keyword(second.text)
            }
        })
    }

    /// The keyword is the last word of a file.
    fn is_end_a_variable(&self) -> bool {
        let (next, second) = (self.tokens.next, self.tokens.second());
        second.class != Class::End
            && (self.known(next).is_some() || !next.starts_line || second.is_operator())
    }

    /// Whether what follows shows that the next word is a variable of a sum or a bound.
    fn is_operand(&self, keyword: &Keyword) -> bool {
        let (second, is_known) = (self.tokens.second(), self.known(self.tokens.next).is_some());
        let may_start_entry = match keyword.section {
            Section::Rows => second.starts_line || self.heading.section == Section::Objective,
            Section::Bounds => second.is_sign() && (second.starts_line || !is_known),
            _ => false,
        };
        let is_free =
            self.heading.section == Section::Bounds && second.is_any(&["free"]) && !second.starts_line;
        if keyword.is_common {
            (second.is_operator() && !may_start_entry) || (is_free && is_known)
        } else {
            second.is_operator() || is_free
        }
    }

    /// For a known variable that starts a line of a list. Only the layout can tell.
    fn is_listed_variable(&mut self, keyword: &Keyword) -> Result<bool> {
        let (next, [indent, next_indent]) = (self.tokens.next, self.tokens.indents());
        if indent > Some(self.heading.indent) {
            return Ok(true);
        }
        let is_declared = self.known(next).is_some_and(|column| column.kind != Kind::Continuous);
        if is_declared || next_indent > indent {
            return Ok(false);
        }
        if !keyword.is_common || is_capitalised(next) != self.heading.is_capitalised {
            return Ok(true);
        }
        let name = quoted(self.tokens.take().text);
        let cause = format!("{name} is both a variable and the keyword of a section; rename the variable");
        Err(Error::new(ErrorKind::Parse, cause))
    }

    /// For a word of a list that the file has not mentioned. As a keyword, it would change the names after it.
    fn is_unused_variable(&mut self, keyword: &Keyword) -> bool {
        let stands_as_keyword = match self.tokens.indents()[0] {
            Some(indent) => keyword.is_common || indent <= self.heading.indent,
            None => self.heading.is_on_its_line,
        };
        if stands_as_keyword {
            return false;
        }
        let second = self.tokens.second();
        if second.starts_line && starts_keyword(second.text) && self.known(second).is_none() {
            // An integer that is only declared would have no bounds.
            return self.heading.section == Section::Binaries;
        }
        self.doubts.keywords_among_names.note(self.tokens.place());
        false
    }

    pub fn take_heading(&mut self, keyword: &Keyword) {
        self.heading = Heading::at(&self.tokens, keyword.section, self.heading.indent);
        self.tokens.take();
        if !keyword.second.is_empty() {
            self.tokens.take_if(b"-");
            self.tokens.take();
            self.tokens.take_if(b":");
        }
        if keyword.section == Section::LazyRows {
            self.skip_laziness();
        }
    }

    /// Gurobi writes how lazy the rows are after their keyword.
    fn skip_laziness(&mut self) {
        let (level, second) = (self.tokens.next, self.tokens.second());
        if level.starts_line || !level.is_any(&["1", "2", "3"]) || self.label_length().is_some() {
            return;
        }
        if second.starts_line {
            self.tokens.take();
        } else {
            self.doubts.levels_as_coefficients.note(self.tokens.place());
        }
    }
}
