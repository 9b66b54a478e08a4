//! The quadratic sections of an mps file.

use super::lines::{Line, number};
use super::{Entry, OBJECTIVE, Parser};
use crate::base::{Error, ErrorKind, Grow, Result, ensure};
use crate::formats::program::exact::Exact;
use crate::formats::words::unexpected;

/// How a section lists a symmetric matrix `Q`.
#[derive(Clone, Copy, PartialEq)]
pub enum Matrix {
    /// One triangle, for `x'Qx / 2` in the objective or a row.
    Triangle,
    /// All of it, for `x'Qx / 2` in the objective.
    Full,
    /// All of it, for `x'Qx` in a row.
    OfRow,
}

/// The section being read.
#[derive(Default)]
pub struct OpenMatrix {
    row: u32,
    place: usize,
    /// The first of its entries.
    start: usize,
}

impl<'a> Parser<'_, 'a> {
    pub fn start_matrix(&mut self, matrix: Matrix, line: &Line<'a>) -> Result<()> {
        let row = match line.name_after(1) {
            [] if matrix != Matrix::OfRow => OBJECTIVE,
            name => self.row_index(name)?,
        };
        let is_free = self.rows.get(row as usize).is_none_or(|row| row.relation.is_none());
        ensure!(
            matrix == Matrix::Triangle || is_free != (matrix == Matrix::OfRow),
            Unsupported,
            "`QCMATRIX` is read only for a row, and `QMATRIX` only for the objective, since readers differ on a factor of 2"
        );
        if matrix == Matrix::Triangle && !is_free {
            self.doubts.halved_rows.note(line.place);
        }
        self.matrix = OpenMatrix { row, place: line.place, start: self.entries.len() };
        Ok(())
    }

    pub fn matrix_entry(&mut self, line: &Line<'a>) -> Result<()> {
        let (first, pairs) = (line.fields()[0], &line.fields()[1..]);
        if !matches!(pairs.len(), 2 | 4) {
            return Err(unexpected(line.text.trim_ascii(), "two columns and a number"));
        }
        let first = self.late_column(first, line.place)?;
        for pair in pairs.chunks(2) {
            let (coefficient, second) = (number(pair[1])?, self.late_column(pair[0], line.place)?);
            if !coefficient.is_zero() {
                self.program.draft.hold::<Entry>(1)?;
                let factors = [first, second];
                self.entries.try_push(Entry {
                    row: self.matrix.row,
                    factors,
                    coefficient,
                    place: line.place,
                })?;
            }
        }
        Ok(())
    }

    /// Makes its entries the coefficients of their products.
    pub fn end_matrix(&mut self, matrix: Matrix) -> Result<()> {
        let entries = &mut self.entries[self.matrix.start..];
        let pair =
            |entry: &Entry| (entry.factors[0].min(entry.factors[1]), entry.factors[0].max(entry.factors[1]));
        entries.sort_unstable_by_key(|entry| (pair(entry), entry.factors));
        let (mut has_both_triangles, mut is_symmetric) = (false, true);
        for alike in entries.chunk_by(|one, other| pair(one) == pair(other)) {
            let (one, other) = (&alike[0], &alike[alike.len() - 1]);
            if one.factors[0] != one.factors[1] {
                has_both_triangles |= one.factors != other.factors;
                let (upper, lower) =
                    alike.split_at(alike.partition_point(|entry| entry.factors == one.factors));
                let sum = |side: &[Entry]| {
                    side.iter().try_fold(Exact::ZERO, |sum, entry| sum.plus(entry.coefficient))
                };
                is_symmetric &= sum(upper)? == sum(lower)?;
            }
        }
        let fault = match matrix {
            Matrix::Triangle if has_both_triangles => Some(
                "the section is for one triangle but has both, on which readers differ; a whole matrix is a `QMATRIX`",
            ),
            Matrix::Full | Matrix::OfRow if !is_symmetric => {
                Some("the section is for a whole symmetric matrix, but an entry lacks an equal mirror")
            }
            _ => None,
        };
        if let Some(cause) = fault {
            self.words.return_to(self.matrix.place);
            return Err(Error::new(ErrorKind::Parse, cause));
        }
        for entry in entries {
            if matrix == Matrix::Full || (matrix == Matrix::Triangle && entry.factors[0] == entry.factors[1])
            {
                entry.coefficient = entry.coefficient.times(Exact::HALF)?;
            }
        }
        Ok(())
    }
}
