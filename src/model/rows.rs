//! Constraints on the indicators of values and on products of two, in exact integers.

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

    /// What is left for the rest of a row, once a part of it has this sum. An open end stays so.
    pub fn less(self, sum: i128) -> Self {
        let rest = |end: i128| if end.abs() >= Self::OPEN { end } else { end - sum };
        Self { low: rest(self.low), high: rest(self.high) }
    }

    /// Whether its lower end, or else its upper, is closed.
    pub fn has_side(self, is_lower: bool) -> bool {
        if is_lower { self.low > -Self::OPEN } else { self.high < Self::OPEN }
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

/// What two values of different variables add to the sum of a row, if both are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Product {
    /// In rising order. A finished model has a table on them, if only of zeros.
    pub variables: [u32; 2],
    pub labels: [u32; 2],
    pub coefficient: i64,
}

/// One row. Its terms are sorted and distinct, as are its products, and no coefficient is 0.
///
/// If it has products, the magnitudes of all its coefficients add up within 63 bits. So a product can become part of
/// a term once one of its variables is fixed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    pub terms: &'a [Term],
    pub products: &'a [Product],
    pub span: Span,
}

impl<'a> Row<'a> {
    /// The terms of each of its variables in turn.
    pub fn by_variable(self) -> impl Iterator<Item = &'a [Term]> + Clone {
        self.terms.chunk_by(|a, b| a.variable == b.variable)
    }

    /// The variables of its terms and then those of its products, with repeats.
    pub fn variables(self) -> impl Iterator<Item = usize> + Clone {
        let of_products = self.products.iter().flat_map(|product| product.variables);
        self.terms.iter().map(|term| term.variable).chain(of_products).map(|variable| variable as usize)
    }

    pub fn holds(self, assignment: &[usize]) -> bool {
        let takes = |variable: u32, label: u32| assignment[variable as usize] == label as usize;
        let terms = self.terms.iter().filter(|term| takes(term.variable, term.label));
        let products = self.products.iter().filter(|product| {
            takes(product.variables[0], product.labels[0]) && takes(product.variables[1], product.labels[1])
        });
        let taken = terms.map(|term| term.coefficient).chain(products.map(|product| product.coefficient));
        self.span.contains(taken.map(i128::from).sum())
    }
}

/// An all-different constraint: one row for each label, which at most one of its variables takes.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub rows: Range<usize>,
    pub variables: usize,
}

/// A row's span, and where its terms and its products end.
#[derive(Clone, Copy, Debug)]
struct Header {
    span: Span,
    ends: [usize; 2],
}

#[derive(Debug, Default)]
pub(crate) struct Rows {
    terms: Vec<Term>,
    products: Vec<Product>,
    headers: Vec<Header>,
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
        let (starts, Header { span, ends }) = (self.starts(index), self.headers[index]);
        Row { terms: &self.terms[starts[0]..ends[0]], products: &self.products[starts[1]..ends[1]], span }
    }

    /// Of the terms and the products of a row.
    fn starts(&self, index: usize) -> [usize; 2] {
        index.checked_sub(1).map_or([0; 2], |before| self.headers[before].ends)
    }

    /// Makes a row of what has come since the last one. There is room for it.
    fn end_row(&mut self, span: Span) {
        self.headers.push(Header { span, ends: [self.terms.len(), self.products.len()] });
    }

    /// Every row, those of the groups included.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Those of every row.
    pub fn products(&self) -> &[Product] {
        &self.products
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
        merged.map(|_| self.end_row(span))
    }

    /// Adds a row that is already in order.
    pub fn push_row(&mut self, row: Row<'_>) -> Result<()> {
        self.check_room(row.terms.len() + row.products.len(), 1)?;
        self.make_room(row.terms.len(), 1)?;
        self.products.make_room(row.products.len())?;
        self.terms.extend_from_slice(row.terms);
        self.products.extend_from_slice(row.products);
        self.end_row(row.span);
        Ok(())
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
            self.end_row(Span::new(Relation::AtMost, 1));
        }
        Ok(())
    }

    /// Keeps the first `len` rows. None of the others belongs to a group.
    pub fn truncate(&mut self, len: usize) {
        self.headers.truncate(len);
        let [terms, products] = self.starts(self.len());
        self.terms.truncate(terms);
        self.products.truncate(products);
    }

    /// Takes out a row that comes after every group, and has no products.
    pub fn remove(&mut self, index: usize) {
        let count = self.terms.drain(self.starts(index)[0]..self.headers[index].ends[0]).count();
        self.headers.remove(index);
        self.headers[index..].iter_mut().for_each(|header| header.ends[0] -= count);
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            terms: copied(&self.terms)?,
            products: copied(&self.products)?,
            headers: copied(&self.headers)?,
            groups: copied(&self.groups)?,
        })
    }

    /// A product counts as a term.
    fn check_room(&self, terms: usize, rows: usize) -> Result<()> {
        let terms = terms.saturating_add(self.terms.len() + self.products.len());
        let fits = terms.max(self.len() + rows) <= MAX_ROW_TERMS;
        ensure!(fits, Limit, "the rows pass the limit of {MAX_ROW_TERMS} terms in all");
        Ok(())
    }

    fn make_room(&mut self, terms: usize, rows: usize) -> Result<()> {
        self.check_room(terms, rows)?;
        self.terms.make_room(terms)?;
        self.headers.make_room(rows)
    }
}

/// Sorts the terms, adds up those on one value, and moves the sums that are not 0 to the front. Returns their number.
pub(super) fn merge(terms: &mut [Term]) -> Result<usize> {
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
