//! Integer programs, as opb, lp and mps files write them: a quadratic objective and rows, on named variables.
//!
//! A file is held whole before it becomes a model, since an lp file gives its domains last.

mod columns;
mod exact;
mod groups;
mod held;
mod implied;
pub mod lp;
pub mod mps;
mod objective;
pub mod opb;
mod rows;
mod stand_in;
mod substitute;
mod tokens;
mod wide;

use std::ops::{Neg, Range};

use super::draft::Draft;
use super::maps::{Map, new_map, try_insert};
use super::words::{Words, quoted};
use crate::base::{Error, ErrorKind, Grow, Result, copied};
use crate::kernel::make_ready;
use crate::model::{Relation, Unit};
use columns::{Advice, Column, Role};
use exact::Exact;

/// From this power of ten up, a bound is infinite for CPLEX, SCIP, HiGHS and Xpress.
const HUGE_EXPONENT: i64 = 20;

/// The numbers from `low` to `high`. `None` leaves that side open.
#[derive(Clone, Copy, Default, PartialEq)]
struct Interval {
    low: Option<Exact>,
    high: Option<Exact>,
}

impl Interval {
    fn of(relation: Relation, bound: Option<Exact>) -> Self {
        let mut interval = Self::default();
        interval.set(relation, bound);
        interval
    }

    /// Replaces the sides that `relation` speaks of.
    fn set(&mut self, relation: Relation, bound: Option<Exact>) {
        if relation != Relation::AtMost {
            self.low = bound;
        }
        if relation != Relation::AtLeast {
            self.high = bound;
        }
    }

    /// The negatives of its numbers if it `is_negated`, and else itself.
    fn signed(self, is_negated: bool) -> Self {
        if is_negated { Self { low: self.high.map(Neg::neg), high: self.low.map(Neg::neg) } } else { self }
    }

    /// Without the sides that stand for infinity.
    fn opened(self) -> Self {
        let kept = |side: Option<Exact>, is_low| {
            side.filter(|side| {
                self.low == self.high || side.is_negative() != is_low || !side.reaches(HUGE_EXPONENT)
            })
        };
        Self { low: kept(self.low, true), high: kept(self.high, false) }
    }
}

/// The columns of a product. A missing one counts as 1, and comes last.
type Factors = [Option<u32>; 2];

#[derive(Clone, Copy)]
struct Term {
    coefficient: Exact,
    factors: Factors,
    place: usize,
}

/// A column, and whether it is negated.
type Literal = (u32, bool);

/// A term of the objective on three or more 0/1 variables.
struct LongProduct {
    coefficient: Exact,
    literals: Vec<Literal>,
    place: usize,
}

struct Constraint<'a> {
    /// Empty if it has none.
    name: &'a [u8],
    place: usize,
    terms: Range<usize>,
    allowed: Interval,
}

/// What messages call a row.
fn row_title(name: &[u8], index: usize) -> String {
    if name.is_empty() { format!("row {}", index + 1) } else { format!("row {}", quoted(name)) }
}

struct Program<'r, 'a> {
    draft: &'r mut Draft,
    maximise: bool,
    /// In the order of their first mention. Those that the reader has added are not in `names`.
    columns: Vec<Column<'a>>,
    names: Map<&'a [u8], u32>,
    /// What 1 stands for in each column that counts a continuous variable. The objective still lacks the divisor.
    units: Map<u32, Unit>,
    objective: Vec<Term>,
    long_products: Vec<LongProduct>,
    rows: Vec<Constraint<'a>>,
    /// Those of the rows, then those of the statement being read.
    terms: Vec<Term>,
}

impl<'r, 'a> Program<'r, 'a> {
    fn new(draft: &'r mut Draft, text: &[u8]) -> Result<Self> {
        let (columns, objective, long_products, rows, mut terms) = Default::default();
        make_ready(&mut terms, text.len() / "+12 x345 ".len())?;
        let (names, units) = (new_map(), new_map());
        Ok(Self { draft, maximise: false, columns, names, units, objective, long_products, rows, terms })
    }

    /// The column called `name`, which is added if it is new.
    #[inline(always)]
    fn column(&mut self, name: &'a [u8], place: usize) -> Result<u32> {
        self.names.get(name).copied().map_or_else(|| self.add_column(name, place), Ok)
    }

    fn add_column(&mut self, name: &'a [u8], place: usize) -> Result<u32> {
        let index = self.add_extra_column(name, place)?;
        try_insert(&mut self.names, name, index).map(|_| index)
    }

    /// Adds one that the file cannot name.
    fn add_extra_column(&mut self, name: &'a [u8], place: usize) -> Result<u32> {
        self.draft.hold::<Column<'_>>(1)?;
        self.columns.try_push(Column::new(name, place)).map(|()| self.columns.len() as u32 - 1)
    }

    #[inline(always)]
    fn add_term(&mut self, coefficient: Exact, factors: Factors, place: usize) -> Result<()> {
        let factors = match factors {
            [Some(one), Some(other)] => [Some(one.min(other)), Some(one.max(other))],
            [one, other] => [one.or(other), None],
        };
        self.draft.hold::<Term>(1)?;
        self.terms.try_push(Term { coefficient, factors, place })
    }

    fn add_long_product(&mut self, coefficient: Exact, literals: &[Literal], place: usize) -> Result<()> {
        self.draft.hold::<LongProduct>(1).and(self.draft.hold::<Literal>(literals.len()))?;
        self.long_products.try_push(LongProduct { coefficient, literals: copied(literals)?, place })
    }

    /// Makes the terms so far the objective.
    fn end_objective(&mut self) -> Result<()> {
        self.merge_terms(0);
        // The rows keep the room that is ready, unless the objective has taken much of it.
        if self.terms.len() > self.terms.capacity() / 4 {
            self.objective = std::mem::take(&mut self.terms);
        } else {
            self.objective = copied(&self.terms)?;
            self.terms.clear();
        }
        Ok(())
    }

    /// Makes a row of the terms since the last one.
    fn end_row(&mut self, name: &'a [u8], place: usize, allowed: Interval) -> Result<()> {
        let start = self.rows.last().map_or(0, |row| row.terms.end);
        self.merge_terms(start);
        self.draft.hold::<Constraint<'_>>(1)?;
        self.rows.try_push(Constraint { name, place, terms: start..self.terms.len(), allowed })
    }

    /// From `start` on, adds up the terms with the same factors, and drops those that come to 0.
    fn merge_terms(&mut self, start: usize) {
        self.terms[start..].sort_unstable_by_key(|term| (term.factors, term.place));
        let (mut read, mut kept) = (start, start);
        while let Some(&first) = self.terms.get(read) {
            let mut coefficient = first.coefficient;
            read += 1;
            while let Some(alike) = self.terms.get(read).filter(|term| term.factors == first.factors) {
                // Terms whose sum would be too long stay apart.
                let Ok(sum) = coefficient.plus(alike.coefficient) else { break };
                (coefficient, read) = (sum, read + 1);
            }
            self.terms[kept] = Term { coefficient, ..first };
            kept += usize::from(!coefficient.is_zero());
        }
        self.terms.truncate(kept);
    }

    /// Adds all to the draft, for a format whose columns have kinds and bounds.
    fn finish(mut self, domains: Domains, advice: &Advice, words: &mut Words<'_>) -> Result<()> {
        self.columns.iter_mut().for_each(|column| column.bounds = column.bounds.opened());
        self.round_long_bounds(words)?;
        self.replace_stand_in()?;
        self.fix_continuous()?;
        if domains == Domains::Implied || self.has_too_wide_integer() || self.is_too_large_to_spell()? {
            self.narrow_integers()?;
        }
        self.put_on_grids(words)?;
        let roles = self.add_variables(advice, words)?;
        self.add_to_draft(&roles, words)
    }

    /// Adds the costs and the rows to the draft, which has the variables that `roles` name.
    fn add_to_draft(mut self, roles: &[Role], words: &mut Words<'_>) -> Result<()> {
        if self.maximise {
            self.draft.builder.set_maximised();
        }
        self.add_objective(roles, words)?;
        self.add_rows(roles, words)
    }
}

/// Where the integers of a program get their domains.
#[derive(Clone, Copy, PartialEq)]
enum Domains {
    /// From their bounds, unless their values are then too many to spell out.
    Stated,
    Implied,
}

/// Reads a file with its stated domains, which give its indices their meaning. If the model then passes a limit, reads
/// it again with those that the rows imply.
fn read_within_limits<'a>(
    words: &mut Words<'a>,
    draft: &mut Draft,
    read: impl Fn(&mut Words<'a>, &mut Draft, Domains) -> Result<()>,
) -> Result<()> {
    match read(words, draft, Domains::Stated) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            start_again(words, draft)?;
            read(words, draft, Domains::Implied)
        }
        result => result,
    }
}

fn start_again(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let (tolerance, format) = (draft.builder.row_tolerance(), draft.source.format);
    words.return_to(0);
    *draft = draft.afresh();
    draft.source.format = format;
    draft.builder.set_row_tolerance(tolerance)
}

/// Makes `error` name the line of `place`, and what stands there.
fn blame(words: &mut Words<'_>, place: usize, title: impl std::fmt::Display, error: Error) -> Error {
    words.return_to(place);
    error.at(title)
}
