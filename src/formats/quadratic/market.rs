//! Matrix Market files: a square matrix, as the weights of a graph or as a QUBO.

use super::adjacency::unequal_mirror_images;
use super::counted::pair;
use super::terms::{Form, Term, Terms, most_in};
use crate::base::{Result, ensure};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::warnings::{counted, remarks, warn_of_scale_and_offset};
use crate::formats::words::{Words, is_any, quoted};

const COMMENT: u8 = b'%';

struct Matrix {
    size: usize,
    /// `None` if every entry is stored, column by column.
    listed: Option<usize>,
    /// Whether each entry is 1, and has only its place written.
    is_pattern: bool,
    /// Whether an entry also stands for its mirror image.
    is_symmetric: bool,
}

impl Matrix {
    /// Reads the banner, which is known to be there, and the sizes.
    fn start(words: &mut Words<'_>) -> Result<Self> {
        words.next();
        let mut banner = words.rest_of_line();
        words.advance(0, banner.text().len());
        let mut choice = |usual: &[&str], other: &str| {
            let word = banner.word(&format!("`{}` in the banner", usual[0]))?;
            ensure!(
                is_any(word, usual) || is_any(word, &[other]),
                Unsupported,
                "the banner has {} where only {usual:?} or {other:?} is supported",
                quoted(word)
            );
            Ok(!is_any(word, usual))
        };
        choice(&["matrix"], "graph")?;
        let is_array = choice(&["coordinate"], "array")?;
        let is_pattern = choice(&["real", "integer", "double", "unsigned-integer"], "pattern")?;
        let is_symmetric = choice(&["general"], "symmetric")?;
        ensure!(!(is_array && is_pattern), Parse, "an `array` cannot be a `pattern`");
        words.allow_comments(COMMENT);
        let (size, columns) = (words.index("the number of rows")?, words.index("the number of columns")?);
        ensure!(size == columns, Unsupported, "the matrix is {size} x {columns}, and not square");
        let listed = (!is_array).then(|| words.index("the number of entries")).transpose()?;
        words.finish_line().map(|()| Self { size, listed, is_pattern, is_symmetric })
    }

    /// Calls `take` with the row, the column, the value and the place of each entry, but not for the zeros of an array.
    #[inline(always)]
    fn for_each(
        &self,
        words: &mut Words<'_>,
        mut take: impl FnMut(usize, usize, Decimal, usize) -> Result<()>,
    ) -> Result<()> {
        let mut read_value = |words: &mut Words<'_>, row, column| {
            let value =
                if self.is_pattern { Decimal::ONE } else { words.decimal("the value of an entry")? };
            if value.is_zero() && self.listed.is_none() {
                Ok(())
            } else {
                take(row, column, value, words.place())
            }
        };
        let Some(count) = self.listed else {
            for column in 0..self.size {
                let top = if self.is_symmetric { column } else { 0 };
                (top..self.size).try_for_each(|row| read_value(words, row, column))?;
            }
            return words.finish(self.size, "rows");
        };
        for number in 1..=count {
            let read = pair(words, 1, self.size, self.is_pattern)
                .and_then(|(row, column)| read_value(words, row, column))
                .and_then(|()| words.finish_line());
            read.map_err(|error| error.at(format_args!("entry {number} of {count}")))?;
        }
        words.finish(count, "entries")
    }

    /// The entries, sorted.
    fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<(Self, Terms)> {
        let (matrix, mut terms) = (Self::start(words)?, Terms::new(most_in(words.text()))?);
        draft.add_variables(matrix.size, 2)?;
        draft.source.names.first = 1;
        matrix.for_each(words, |row, column, value, place| terms.push(row, column, value, place))?;
        warn_of_scale_and_offset(remarks(words.text(), COMMENT), words, draft);
        terms.sort(matrix.size).map(|()| (matrix, terms))
    }
}

/// Whether a Matrix Market file has a diagonal, or is `general` with unequal triangles, as a QUBO often is.
pub fn may_be_qubo(text: &[u8]) -> bool {
    let (mut words, mut has_diagonal, mut surplus) = (Words::new(text), false, 0i64);
    let look = |row: usize, column, value: Decimal, _| {
        has_diagonal |= row == column && !value.is_zero();
        surplus += row.cmp(&column) as i64;
        Ok(())
    };
    let read =
        Matrix::start(&mut words).and_then(|matrix| matrix.for_each(&mut words, look).map(|()| matrix));
    read.is_ok_and(|matrix| has_diagonal || (surplus != 0 && !matrix.is_symmetric && !matrix.is_pattern))
}

pub fn read_qubo(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let (matrix, mut terms) = Matrix::read(words, draft)?;
    if matrix.is_symmetric {
        terms.repeats().both_ways.warn(words, draft, |count| {
            format!(
                "the matrix is `symmetric`, but has both triangles for {}, and they add up",
                counted(count, "pair")
            )
        });
    }
    terms.are_halves = matrix.is_symmetric;
    terms.add_to(draft, Form::Binary, words)
}

pub fn read_graph(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let (matrix, mut terms) = Matrix::read(words, draft)?;
    if !matrix.is_symmetric {
        drop_mirror_images(&mut terms, matrix.is_pattern, words)?;
    }
    terms.settle_repeated_edges(!matrix.is_pattern, words, draft);
    terms.warn_of_loops("; if the matrix is a QUBO, use --format matrix", words, draft);
    terms.add_to(draft, Form::Cut, words)
}

/// An entry and its mirror image are one edge, so they must agree.
fn drop_mirror_images(terms: &mut Terms, is_pattern: bool, words: &mut Words<'_>) -> Result<()> {
    for run in terms.runs().filter(|_| !is_pattern) {
        let Some(image) = run.iter().find(|term| term.first != run[0].first) else { continue };
        // An entry that is listed several times is the sum of those.
        let entry = |row: u32| {
            let mut parts = run.iter().filter(|term| term.first == row).map(|term| terms.weight(term));
            parts.next().and_then(|first| parts.try_fold(first, Decimal::plus))
        };
        if entry(image.first).is_none_or(|value| Some(value) != entry(image.second)) {
            words.return_to(image.place());
            return Err(unequal_mirror_images(image.first as usize, image.second as usize));
        }
    }
    terms.list.dedup_by(|later: &mut Term, kept| later.pair() == kept.pair() && later.first != kept.first);
    Ok(())
}
