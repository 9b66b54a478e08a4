//! How CPLEX, Gurobi, HiGHS, SCIP, GLPK and Xpress spell the sections.

use crate::formats::words::is_any;

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Objective,
    Rows,
    LazyRows,
    Bounds,
    Binaries,
    Generals,
    /// As `Generals`, but solvers differ on the default bounds.
    Integers,
    /// It must be empty. This says what its entries are.
    Unsupported(&'static str),
    End,
}

impl Section {
    /// Whether its entries are bare names.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Binaries | Self::Generals | Self::Integers | Self::Unsupported(_))
    }
}

pub struct Keyword {
    pub first: &'static [&'static str],
    /// The spellings of the word that must follow, if any.
    pub second: &'static [&'static str],
    pub section: Section,
    /// Whether nearly all solvers know it. The others are legal names in most files, so a doubt goes to the variable.
    pub is_common: bool,
}

const fn pair(first: &'static [&'static str], second: &'static [&'static str], section: Section) -> Keyword {
    Keyword { first, second, section, is_common: true }
}

const fn common(first: &'static [&'static str], section: Section) -> Keyword {
    pair(first, &[], section)
}

const fn rare(first: &'static [&'static str], section: Section) -> Keyword {
    Keyword { is_common: false, ..common(first, section) }
}

const CUTS: Section = Section::Unsupported("user cuts");
const GENERAL_CONSTRAINTS: Section = Section::Unsupported("general constraints");
const PARTIAL_INTEGERS: Section = Section::Unsupported("partial integers");
const SEMI_CONTINUOUS: Section = Section::Unsupported("semi-continuous variables");
const SEMI_INTEGERS: Section = Section::Unsupported("semi-integer variables");
pub const BOUNDS: &[&str] = &["bounds", "bound"];
/// The only first word that a hyphen may join to its second.
pub const SEMI: &str = "semi";

/// The first that fits counts.
pub static KEYWORDS: [Keyword; 30] = [
    pair(&["subject", "subj"], &["to"], Section::Rows),
    pair(&["such"], &["that"], Section::Rows),
    pair(&["lazy"], &["constraints", "constraint"], Section::LazyRows),
    pair(&["delayed"], &["rows"], Section::Rows),
    pair(&["user", "model"], &["cuts"], CUTS),
    pair(&["general"], &["constraints", "constraint", "constrs"], GENERAL_CONSTRAINTS),
    pair(&[SEMI], &["continuous"], SEMI_CONTINUOUS),
    pair(&[SEMI], &["integers", "integer"], SEMI_INTEGERS),
    pair(&["partial"], &["integers", "integer"], PARTIAL_INTEGERS),
    common(&["st", "s.t.", "st."], Section::Rows),
    common(BOUNDS, Section::Bounds),
    common(&["binaries", "binary", "bin"], Section::Binaries),
    common(&["generals", "general", "gen"], Section::Generals),
    common(&["integers", "integer", "int"], Section::Integers),
    common(&[SEMI, "semis"], SEMI_CONTINUOUS),
    common(&["sos"], Section::Unsupported("special ordered sets (`SOS`)")),
    common(&["pwlobj"], Section::Unsupported("piecewise-linear objectives (`PWLObj`)")),
    common(&["end"], Section::End),
    rare(&["s.t", "subjectto", "suchthat", "subject", "such"], Section::Rows),
    rare(&["bins"], Section::Binaries),
    rare(&["gens"], Section::Generals),
    rare(&["ints"], Section::Integers),
    rare(&["semicontinuous", "s.c."], SEMI_CONTINUOUS),
    rare(&["semiintegers", "semiinteger", "s.i."], SEMI_INTEGERS),
    rare(&["p.i."], PARTIAL_INTEGERS),
    rare(&["gencons", "g.c."], GENERAL_CONSTRAINTS),
    rare(&["pwl"], Section::Unsupported("piecewise-linear constraints (`PWL`)")),
    rare(&["scenario"], Section::Unsupported("scenarios")),
    rare(&["indicators"], Section::Unsupported("indicator constraints")),
    rare(&["minimize", "minimise", "maximize", "maximise"], Section::Unsupported("several objectives")),
];

/// Whether `word` has only letters, stops and underscores. Most names fail this at once, by their last digit.
#[inline(always)]
pub fn is_wordlike(word: &[u8]) -> bool {
    word.iter().rev().all(|byte| byte.is_ascii_alphabetic() || matches!(byte, b'.' | b'_'))
}

pub fn starts_keyword(word: &[u8]) -> bool {
    KEYWORDS.iter().any(|keyword| is_any(word, keyword.first))
}

/// Whether `word` is the keyword of a list cut short, as GLPK allows, or with one slip of the hand.
pub fn nearly_starts_list(word: &[u8]) -> bool {
    /// Shorter words are too often names.
    const SHORTEST: usize = 5;
    let is_near = |keyword: &str| {
        let keyword = keyword.as_bytes();
        let same =
            word.iter().zip(keyword).take_while(|(one, other)| one.eq_ignore_ascii_case(other)).count();
        let agree = |from: usize, other_from: usize| {
            let rests = word.get(same + from..).zip(keyword.get(same + other_from..));
            rests.is_some_and(|(one, other)| one.eq_ignore_ascii_case(other))
        };
        let is_at =
            |at: usize, other_at: usize| word[same + at].eq_ignore_ascii_case(&keyword[same + other_at]);
        same == word.len()
            || agree(1, 0)
            || agree(0, 1)
            || agree(1, 1)
            || (agree(2, 2) && is_at(0, 1) && is_at(1, 0))
    };
    word.len() >= SHORTEST
        && ["binaries", "binary", "generals", "general", "integers", "integer"].into_iter().any(is_near)
}
