//! A square matrix as a table of text, and the QUBO that it stands for.

use super::frame::Frame;
use super::terms::{Form, Terms, Weight, most_in};
use crate::base::{Error, Grow, Result, ensure, filled};
use crate::formats::cells::{Cell, Table};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::warnings::{Tally, counted, remarks, warn_of_scale_and_offset};
use crate::formats::words::Words;
use crate::kernel::make_ready;

/// A matrix that has been read, with a variable for each column.
pub struct Square {
    pub size: usize,
    pub has_labels: bool,
    /// As yet it has only stored the weights.
    pub terms: Terms,
    /// Row by row, as in the file.
    entries: Vec<Weight>,
    /// For each variable, where its row starts in `entries` and in the text.
    rows: Vec<(usize, usize)>,
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    Table::scan(words, draft, |table, draft| {
        let Square { mut terms, entries, rows, .. } = Square::read(table, draft)?;
        for (first, &(start, place)) in rows.iter().enumerate() {
            terms.push_sum((first, first), [entries[start + first], Weight::ZERO], place)?;
            for (second, &(mirrored, _)) in rows.iter().enumerate().skip(first + 1) {
                terms.push_sum(
                    (first, second),
                    [entries[start + second], entries[mirrored + first]],
                    place,
                )?;
            }
        }
        terms.add_to(draft, Form::Binary, &mut table.words)
    })
}

impl Square {
    pub fn read(table: &mut Table<'_>, draft: &mut Draft) -> Result<Self> {
        let frame = Frame::read(table, draft)?;
        let (size, margin) = (frame.size, usize::from(!frame.rows.is_empty()));
        frame.check_labels(&table.words, draft)?;
        let (variables, mut terms) = (frame.add_variables(draft)?, Terms::new(most_in(table.words.text()))?);
        let (mut entries, mut rows) = (Vec::new(), filled(size, (0, 0))?);
        make_ready(&mut entries, (size * size).min(table.words.text().len() / "0 ".len()))?;
        let (mut cells, mut row, mut gaps) = (Vec::new(), 0, Tally::default());
        table.expect_numbers(margin..margin + size);
        while table.next_row(&mut cells)? {
            cells.try_resize(cells.len().max(table.row_width.min(margin + size)), Cell::EMPTY)?;
            let (found, place) = (cells.len() - margin, table.words.place());
            ensure!(
                row < size,
                Parse,
                "the matrix has {} and more rows, so it is not square",
                counted(size, "column")
            );
            rows[variables[row]] = (entries.len(), place);
            row += 1;
            ensure!(
                found == size,
                Parse,
                "row {row} ends after column {found}, but the matrix has {size} columns"
            );
            for (column, &cell) in (1..).zip(&cells[margin..]) {
                let blame = |error: Error| error.at(format_args!("row {row}, column {column}"));
                entries.try_push(if cell.is_empty() {
                    gaps.note(place);
                    Weight::ZERO
                } else {
                    terms.store(table.number(cell, "a finite number").map_err(blame)?)?
                })?;
            }
        }
        ensure!(
            row == size,
            Parse,
            "the matrix has {} and {size} columns, so it is not square",
            counted(row, "row")
        );
        ensure!(
            gaps.count == 0 || !frame.may_be_entries(),
            Parse,
            "the matrix has empty cells, so its first row and column could be labels or entries; write 0 in them"
        );
        gaps.warn(&table.words, draft, |count| format!("0 is taken for {}", counted(count, "empty cell")));
        warn_of_scale_and_offset(remarks(table.words.text(), b'#'), &table.words, draft);
        Ok(Self { size, has_labels: margin > 0 || !frame.columns.is_empty(), terms, entries, rows })
    }

    pub fn value(&self, row: usize, column: usize) -> Decimal {
        self.terms.value(self.entries[self.rows[row].0 + column])
    }

    /// That of a row in the text.
    pub fn place(&self, row: usize) -> usize {
        self.rows[row].1
    }
}
