//! The labels above a matrix and to its left.

use super::labels::{count_from, push_name, whole_number};
use crate::base::{Grow, Result, ensure, filled};
use crate::formats::cells::{Cell, Role, Table, names_an_edge};
use crate::formats::draft::Draft;
use crate::formats::maps::{new_map, try_insert};
use crate::formats::words::{Words, is_any, quoted};
use crate::model::Values;

/// The labels that surround the numbers. Either list can be empty.
pub struct Frame<'a> {
    pub size: usize,
    pub columns: Vec<Cell<'a>>,
    pub rows: Vec<Cell<'a>>,
}

impl<'a> Frame<'a> {
    /// Goes by the corner and the shape, since labels can be numbers. It takes a header from the `table`.
    pub fn read(table: &mut Table<'a>, draft: &mut Draft) -> Result<Self> {
        let (mut body, mut top, mut second) = (table.clone(), Vec::new(), Vec::new());
        if !body.peek_row(&mut top)? {
            table.next_row(&mut top)?;
        }
        ensure!(!top.is_empty(), Parse, "the matrix is empty");
        body.clone().peek_row(&mut second)?;
        let (mut left, width) = (body.clone().first_cells()?, second.len());
        if top.len() < body.row_width && !top[0].is_empty() && top[top.len() - 1].is_numeric() {
            // Empty cells at its end are entries if another row has numbers there.
            top.try_resize(widest_row(body.clone())?.clamp(top.len(), body.row_width), Cell::EMPTY)?;
        }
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

    /// Points out labels that are not those of variables. `words` has taken any header.
    pub fn check_labels(&self, words: &Words<'_>, draft: &mut Draft) -> Result<()> {
        let (Some(&first), Some(last)) = (self.columns.first(), self.columns.last()) else { return Ok(()) };
        if self.rows.is_empty() {
            ensure!(!names_an_edge(&self.columns), Parse, "this is the header of a list, not of a matrix");
            ensure!(
                first.role() != Role::Numbering,
                Parse,
                "the column {} numbers the rows, and without it the matrix is not square",
                quoted(first.text())
            );
        }
        ensure!(
            self.rows.iter().all(|label| !label.is_empty()),
            Parse,
            "the corner is empty, so the first column must have labels, but it has an empty cell; write 0 for an entry"
        );
        if is_any(last.text(), &["total", "grand total", "sum", "all"]) {
            let message =
                format_args!("{} is taken for a variable; delete it if it holds totals", quoted(last.text()));
            draft.warn(words, words.place(), message);
        }
        let is_alike = self.rows.first().is_some_and(|row| row.is_numeric() == first.is_numeric());
        if is_alike && !self.rows.iter().any(|&row| key(row) == key(first)) {
            draft.warn(
                words,
                words.place(),
                "the rows have other labels than the columns, and are matched by position",
            );
        }
        Ok(())
    }

    /// Whether the labels are numbers that do not rise in whole steps, as those of a frame would.
    pub fn may_be_entries(&self) -> bool {
        let numbers = self.columns.iter().map(|label| whole_number(label.text()));
        let rise = numbers.clone().all(|number| number.is_some()) && numbers.is_sorted();
        self.columns.iter().all(|label| label.is_numeric() || label.is_empty()) && !rise
    }

    /// Adds a variable for each column, and returns that of each row. Rows with the columns' labels can come in any order.
    pub fn add_variables(&self, draft: &mut Draft) -> Result<Vec<usize>> {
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

fn widest_row(mut table: Table<'_>) -> Result<usize> {
    let (mut row, mut widest) = (Vec::new(), 0);
    while table.peek_row(&mut row)? {
        widest = widest.max(row.len());
    }
    Ok(widest)
}

/// A label that is a whole number goes by its value.
fn key(label: Cell<'_>) -> (Option<i64>, &[u8]) {
    whole_number(label.text()).map_or((None, label.text()), |number| (Some(number), &[]))
}
