//! The keywords that start the sections after the objective.

use super::Parser;
use crate::base::{Result, ensure};
use crate::formats::program::columns::Kind;
use crate::formats::program::tokens::Class;
use crate::formats::words::quoted;

#[derive(Clone, Copy)]
pub enum Section {
    Rows,
    Bounds,
    Whole(Kind),
    /// It must be empty. This says what its entries are.
    Unsupported(&'static str),
}

/// The spellings of a first word, the word that must follow if any, and the section. `End` starts none.
const KEYWORDS: [(&[&str], Option<&str>, Option<Section>); 13] = [
    (&["subject"], Some("to"), Some(Section::Rows)),
    (&["such"], Some("that"), Some(Section::Rows)),
    (&["st", "s.t.", "st."], None, Some(Section::Rows)),
    (&["lazy"], Some("constraints"), Some(Section::Rows)),
    (&["user"], Some("cuts"), Some(Section::Unsupported("user cuts"))),
    (&["general"], Some("constraints"), Some(Section::Unsupported("general constraints"))),
    (&["bounds", "bound"], None, Some(Section::Bounds)),
    (&["binaries", "binary", "bin"], None, Some(Section::Whole(Kind::Binary))),
    (
        &["generals", "general", "gen", "integers", "integer", "int"],
        None,
        Some(Section::Whole(Kind::Integer)),
    ),
    (&["semi", "semis"], None, Some(Section::Unsupported("semi-continuous variables"))),
    (&["sos"], None, Some(Section::Unsupported("special ordered sets (`SOS`)"))),
    (&["pwlobj"], None, Some(Section::Unsupported("piecewise-linear objectives (`PWLObj`)"))),
    (&["end"], None, None),
];

impl Parser<'_, '_> {
    /// The keyword that comes next, as a row of `KEYWORDS`. It must start a line, and not be a label.
    fn keyword(&self) -> Option<usize> {
        let next = self.tokens.next;
        if next.class != Class::Name || !next.starts_line {
            return None;
        }
        let fits = |second: Option<&str>| second.is_none_or(|second| self.tokens.second().is_any(&[second]));
        KEYWORDS.iter().position(|&(first, second, _)| next.is_any(first) && fits(second) && !self.at_label())
    }

    #[inline(always)]
    pub fn at_section_end(&self) -> bool {
        self.tokens.next.class == Class::End || (self.tokens.next.starts_line && self.keyword().is_some())
    }

    /// Takes a keyword, and returns `None` for `End`. Without that word, the file may have been cut short.
    pub fn take_section(&mut self) -> Result<Option<Section>> {
        let (_, second, section) = KEYWORDS[self.keyword().ok_or_else(|| self.tokens.expected("`End`"))?];
        let first = self.tokens.take();
        ensure!(
            second.is_some() || !self.program.names.contains_key(first.text),
            Parse,
            "{} is both a variable and the keyword of a section; rename the variable",
            quoted(first.text)
        );
        let hyphenated = first.is_any(&["semi"]) && self.tokens.second().is_any(&["continuous"]);
        if second.is_some() || (hyphenated && self.tokens.take_if(b"-")) {
            self.tokens.take();
        }
        Ok(section)
    }
}
