//! Linear constraints on the indicators of values, in exact integers.

use std::ops::Range;

use super::Shape;
use crate::base::limits::MAX_ROW_TERMS;
use crate::base::{Error, ErrorKind, Grow, Result, copied, ensure};

/// How the sum of a row compares with its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// The sum is the bound or less.
    AtMost,
    /// The sum is the bound or more.
    AtLeast,
    /// The sum is the bound.
    Equal,
}

/// The sums that a row allows, ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub low: i128,
    pub high: i128,
}

impl Span {
    /// No sum comes near this, since 2^24 variables with 64-bit coefficients stay below 2^88.
    pub const OPEN: i128 = 1 << 100;

    pub fn new(relation: Relation, bound: i128) -> Self {
        let bound = bound.clamp(-Self::OPEN, Self::OPEN);
        Self {
            low: if relation == Relation::AtMost { -Self::OPEN } else { bound },
            high: if relation == Relation::AtLeast { Self::OPEN } else { bound },
        }
    }

    pub fn contains(self, sum: i128) -> bool {
        self.low <= sum && sum <= self.high
    }
}

/// What one value adds to the sum of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term {
    pub variable: u32,
    pub label: u32,
    pub coefficient: i64,
}

/// One row. Its terms are sorted and distinct, and no coefficient is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    pub terms: &'a [Term],
    pub span: Span,
}

impl<'a> Row<'a> {
    /// The terms of each of its variables in turn.
    pub fn by_variable(self) -> impl Iterator<Item = &'a [Term]> + Clone {
        self.terms.chunk_by(|a, b| a.variable == b.variable)
    }

    fn holds(self, assignment: &[usize]) -> bool {
        let taken =
            self.terms.iter().filter(|term| assignment[term.variable as usize] == term.label as usize);
        self.span.contains(taken.map(|term| i128::from(term.coefficient)).sum())
    }
}

/// An all-different constraint: one row for each label, which at most one of its variables takes.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub rows: Range<usize>,
    pub variables: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Rows {
    terms: Vec<Term>,
    /// For each row, where its terms end, and its span.
    headers: Vec<(usize, Span)>,
    /// In the order of their rows.
    groups: Vec<Group>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.headers.len()
    }

    pub fn is_empty(&self) -> bool {
        self.headers.is_empty() && self.groups.is_empty()
    }

    pub fn get(&self, index: usize) -> Row<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.headers[before].0);
        Row { terms: &self.terms[start..self.headers[index].0], span: self.headers[index].1 }
    }

    /// Every row, those of the groups included.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The variables of a group that have any value, in rising order.
    pub fn members(&self, group: &Group) -> impl Iterator<Item = usize> + Clone {
        let first_row = group.rows.clone().next().map_or(&[][..], |index| self.get(index).terms);
        first_row.iter().map(|term| term.variable as usize)
    }

    /// Whether every row belongs to a group.
    pub fn are_all_different(&self) -> bool {
        self.groups.iter().map(|group| group.rows.len()).sum::<usize>() == self.len()
    }

    /// Whether some group has both variables.
    pub fn joins(&self, first: usize, second: usize) -> bool {
        let has = |group, variable| self.members(group).any(|member| member == variable);
        self.groups.iter().any(|group| has(group, first) && has(group, second))
    }

    pub fn allow(&self, assignment: &[usize]) -> bool {
        self.iter().all(|row| row.holds(assignment))
    }

    /// Adds a row of `(variable, value, coefficient)`, or changes nothing. Terms on the same value add up.
    pub fn push(&mut self, shape: &Shape, terms: &[(usize, usize, i64)], span: Span) -> Result<()> {
        self.make_room(terms.len(), 1)?;
        for (index, &(variable, label, _)) in terms.iter().enumerate() {
            shape.checked_value(variable, label).map_err(|error| error.at(format_args!("term {index}")))?;
        }
        let start = self.terms.len();
        self.terms.extend(terms.iter().map(|&(variable, label, coefficient)| Term {
            variable: variable as u32,
            label: label as u32,
            coefficient,
        }));
        let merged = merge(&mut self.terms[start..]);
        self.terms.truncate(start + *merged.as_ref().unwrap_or(&0));
        merged.map(|_| self.headers.push((self.terms.len(), span)))
    }

    /// Adds a row that is already in order.
    pub fn push_row(&mut self, row: Row<'_>) -> Result<()> {
        self.make_room(row.terms.len(), 1)?;
        self.terms.extend_from_slice(row.terms);
        self.headers.try_push((self.terms.len(), row.span))
    }

    /// Adds the constraint that no two of `variables` have the same label, or changes nothing.
    pub fn push_group(&mut self, shape: &Shape, variables: &[usize]) -> Result<()> {
        let mut members = Vec::new();
        members.make_room(variables.len().min(shape.variables() + 1))?;
        for (index, &variable) in variables.iter().enumerate().take(shape.variables() + 1) {
            let size =
                shape.checked_size(variable).map_err(|error| error.at(format_args!("entry {index}")))?;
            members.push((std::cmp::Reverse(size), variable));
        }
        members.sort_unstable();
        if let Some(pair) = members.windows(2).find(|pair| pair[0] == pair[1]) {
            let message = format!("all-different has variable {} twice", pair[0].1);
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let labels = members.first().map_or(0, |widest| widest.0.0);
        self.make_room(members.iter().map(|member| member.0.0).sum(), labels)?;
        self.groups.try_push(Group { rows: self.len()..self.len() + labels, variables: members.len() })?;
        for label in 0..labels {
            let (start, holders) = (self.terms.len(), members.iter().take_while(|member| label < member.0.0));
            let term =
                |variable: usize| Term { variable: variable as u32, label: label as u32, coefficient: 1 };
            self.terms.extend(holders.map(|member| term(member.1)));
            self.terms[start..].sort_unstable();
            self.headers.push((self.terms.len(), Span::new(Relation::AtMost, 1)));
        }
        Ok(())
    }

    /// Keeps the first `len` rows. None of the others belongs to a group.
    pub fn truncate(&mut self, len: usize) {
        self.headers.truncate(len);
        self.terms.truncate(self.headers.last().map_or(0, |last| last.0));
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            terms: copied(&self.terms)?,
            headers: copied(&self.headers)?,
            groups: copied(&self.groups)?,
        })
    }

    fn make_room(&mut self, terms: usize, rows: usize) -> Result<()> {
        let fits = terms.saturating_add(self.terms.len()).max(self.len() + rows) <= MAX_ROW_TERMS;
        ensure!(fits, Limit, "the rows pass the limit of {MAX_ROW_TERMS} terms in all");
        self.terms.make_room(terms)?;
        self.headers.make_room(rows)
    }
}

/// Sorts the terms, adds up those on one value, and moves the sums that are not 0 to the front. Returns their number.
fn merge(terms: &mut [Term]) -> Result<usize> {
    terms.sort_unstable();
    let (mut read, mut kept) = (0, 0);
    while let Some(&Term { variable, label, .. }) = terms.get(read) {
        let alike = terms[read..].iter().take_while(|term| (term.variable, term.label) == (variable, label));
        let (count, sum) =
            alike.fold((0, 0), |(count, sum), term| (count + 1, sum + i128::from(term.coefficient)));
        let Ok(coefficient) = i64::try_from(sum) else {
            let message =
                format!("the coefficients of variable {variable}, value {label} add up past 64 bits");
            return Err(Error::new(ErrorKind::Limit, message));
        };
        terms[kept] = Term { variable, label, coefficient };
        (read, kept) = (read + count, kept + usize::from(coefficient != 0));
    }
    Ok(kept)
}
