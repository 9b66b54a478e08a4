//! The square matrix of a QUBO as a table of text, perhaps with labels above it and to its left.

use super::labels::{count_from, push_name, whole_number};
use super::terms::{Form, Terms, Weight, most_in};
use crate::base::{Error, Grow, Result, ensure, filled};
use crate::formats::cells::{Cell, Table};
use crate::formats::draft::Draft;
use crate::formats::maps::{new_map, try_insert};
use crate::formats::warnings::{counted, remarks, warn_of_scale_and_offset};
use crate::formats::words::{Words, quoted};
use crate::kernel::make_ready;
use crate::model::Values;

/// The labels that surround the numbers. Either list can be empty.
struct Frame<'a> {
    size: usize,
    columns: Vec<Cell<'a>>,
    rows: Vec<Cell<'a>>,
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    Table::scan(words, draft, |table, draft| {
        let frame = Frame::read(table, draft)?;
        let (size, margin) = (frame.size, usize::from(!frame.rows.is_empty()));
        let (variables, mut terms) = (frame.add_variables(draft)?, Terms::new(most_in(table.words.text()))?);
        // The stored weights, row by row, and for each variable where its row starts there and in the text.
        let (mut entries, mut rows) = (Vec::new(), filled(size, (0, 0))?);
        make_ready(&mut entries, (size * size).min(table.words.text().len() / "0 ".len()))?;
        let (mut cells, mut row) = (Vec::new(), 0);
        while table.next_row(&mut cells)? {
            let found = cells.len() - margin;
            ensure!(
                row < size,
                Parse,
                "the matrix has {} and more rows, so it is not square",
                counted(size, "column")
            );
            rows[variables[row]] = (entries.len(), table.words.place());
            row += 1;
            ensure!(
                found == size,
                Parse,
                "row {row} ends after column {found}, but the matrix has {size} columns"
            );
            for (column, &cell) in (1..).zip(&cells[margin..]) {
                let blame = |error: Error| error.at(format_args!("row {row}, column {column}"));
                entries.try_push(terms.store(table.number(cell, "a finite number").map_err(blame)?)?)?;
            }
        }
        ensure!(
            row == size,
            Parse,
            "the matrix has {} and {size} columns, so it is not square",
            counted(row, "row")
        );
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
        warn_of_scale_and_offset(remarks(table.words.text(), b'#'), &table.words, draft);
        terms.add_to(draft, Form::Binary, &mut table.words)
    })
}

impl<'a> Frame<'a> {
    /// Goes by the corner and the shape, since labels can be numbers. It takes a header from the `table`.
    fn read(table: &mut Table<'a>, draft: &mut Draft) -> Result<Self> {
        let (mut body, mut top, mut second) = (table.clone(), Vec::new(), Vec::new());
        if !body.peek_row(&mut top)? {
            table.next_row(&mut top)?;
        }
        ensure!(!top.is_empty(), Parse, "the matrix is empty");
        body.clone().peek_row(&mut second)?;
        let (mut left, width) = (body.clone().first_cells()?, second.len());
        let (below, place) = (left.len(), body.words.place());
        let are_words = |cells: &[Cell<'_>]| cells.iter().all(|cell| !cell.is_numeric() && !cell.is_empty());
        let same = |one: &[Cell<'_>], other: &[Cell<'_>]| {
            one.iter().map(|cell| cell.text()).eq(other.iter().map(|cell| cell.text()))
        };
        let may_label = |left: &[Cell<'_>], top: &[Cell<'_>]| {
            same(left, top)
                || (are_words(top) && (are_words(left) || count_from(left, 0) || count_from(left, 1)))
        };
        let has_corner = top[0].is_empty()
            || (are_words(&top[..1]) && below + 1 == top.len() && may_label(&left, &top[1..]));
        // R, and pandas with blanks, write no corner.
        let lacks_corner = below == top.len() && width == below + 1 && may_label(&left, &top);
        let mut warn = |line: &str| {
            draft.warn(
                &body.words,
                place,
                format_args!("the first {line} counts from 0, and is taken for labels"),
            );
        };
        if has_corner && top.len() > 1 && below > 0 {
            top.remove(0);
        } else if lacks_corner {
        } else if are_words(&top) {
            left.clear();
        } else if below == top.len() && below > 1 && count_from(&top, 0) {
            warn("row");
            left.clear();
        } else {
            left.make_room(1)?;
            left.insert(0, top[0]);
            let is_wide = left.len() + 1 == top.len();
            if is_wide && below > 0 && count_from(&left, 0) {
                warn("column");
            } else if !(is_wide && are_words(&left)) {
                left.clear();
            }
            return Ok(Self {
                size: top.len() - usize::from(!left.is_empty()),
                columns: Vec::new(),
                rows: left,
            });
        }
        *table = body;
        Ok(Self { size: top.len(), columns: top, rows: left })
    }

    /// Adds a variable for each column, and returns that of each row. Rows with the columns' labels can come in any order.
    fn add_variables(&self, draft: &mut Draft) -> Result<Vec<usize>> {
        draft.add_variables(self.size, 2)?;
        let names = if self.columns.is_empty() { &self.rows } else { &self.columns };
        let mut columns = new_map();
        for (column, &cell) in names.iter().enumerate() {
            let is_new = try_insert(&mut columns, key(cell), column)?.is_none();
            ensure!(is_new, Parse, "the label {} is there twice", quoted(cell.text()));
            push_name(draft, cell.text(), Values::Indices)?;
        }
        let mut variables = filled(self.size, 0)?;
        variables.iter_mut().zip(0..).for_each(|(variable, row)| *variable = row);
        if self.rows.iter().any(|&label| columns.contains_key(&key(label))) {
            for (variable, label) in variables.iter_mut().zip(&self.rows) {
                let column = columns.remove(&key(*label));
                let label = quoted(label.text());
                ensure!(
                    column.is_some(),
                    Parse,
                    "the rows and the columns must have the same labels, but no column is left for row {label}"
                );
                *variable = column.unwrap_or(0);
            }
        }
        Ok(variables)
    }
}

/// A label that is a whole number goes by its value.
fn key(label: Cell<'_>) -> (Option<i64>, &[u8]) {
    whole_number(label.text()).map_or((None, label.text()), |number| (Some(number), &[]))
}
