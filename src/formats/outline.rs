//! The rough shape of a table of text whose format is not known.

use super::cells::{Cell, Table};
use super::words::{flagged, natural};
use crate::base::Result;

/// All but the height is judged by this many rows.
pub const SAMPLED_ROWS: usize = 1000;

#[derive(Default)]
pub struct Outline<'a> {
    /// The first row, which is not empty, and the number of all rows.
    pub top: Vec<Cell<'a>>,
    pub height: usize,
    /// The fewest and the most cells of the later rows.
    widths: Option<(usize, usize)>,
    /// Whether each row starts with two whole numbers, and the largest of those in the later rows.
    pub is_indexed: bool,
    most_index: Option<u64>,
    second_is_whole: bool,
    /// Whether some row starts with one label twice, and whether some row ends in braces.
    pub has_loop: bool,
    pub has_attributes: bool,
}

fn are_whole(cells: &[Cell<'_>]) -> bool {
    cells.iter().all(|cell| flagged(cell.text()).is_some())
}

impl<'a> Outline<'a> {
    /// `None` if the text has no row.
    pub fn of(text: &'a [u8]) -> Result<Option<Self>> {
        let (mut table, mut row) = (Table::new(text)?, Vec::new());
        let mut outline =
            Self { height: table.clone().first_cells()?.len(), is_indexed: true, ..Self::default() };
        for number in 0..SAMPLED_ROWS {
            if !table.peek_row(&mut row)? {
                break;
            }
            let (width, ends) = (row.len(), &row[..row.len().min(2)]);
            outline.is_indexed &= are_whole(ends);
            outline.has_attributes |= row[width - 1].text().starts_with(b"{");
            if number == 0 {
                outline.top = std::mem::take(&mut row);
                continue;
            }
            outline.second_is_whole |= number == 1 && are_whole(&row);
            outline.has_loop |= width > 2 && row[0].text() == row[1].text();
            outline.most_index =
                ends.iter().map(|cell| natural(cell.text())).fold(outline.most_index, Option::max);
            let (fewest, most) = outline.widths.unwrap_or((width, width));
            outline.widths = Some((fewest.min(width), most.max(width)));
        }
        Ok(Some(outline).filter(|outline| !outline.top.is_empty()))
    }

    /// Whether each row below the first has this many cells.
    pub fn has_rows_of(&self, cells: usize) -> bool {
        self.widths.is_none_or(|widths| widths == (cells, cells))
    }

    /// A name and four numbers, and then domain sizes.
    pub fn starts_like_wcsp(&self) -> bool {
        let is_name = !self.top[0].is_numeric() && !self.top[0].is_empty();
        self.top.len() == 5 && is_name && are_whole(&self.top[1..]) && self.second_is_whole
    }

    /// A header `n m` over `m` triples. With a third word, as some graphs have, `m` must be too large for a vertex.
    pub fn is_counted(&self) -> bool {
        let is_header = match self.top[..] {
            [_, _] => true,
            [size, count, _] => (self.most_index..natural(count.text())).contains(&natural(size.text())),
            _ => false,
        };
        let counts_rows = || flagged(self.top[1].text()).is_some_and(|count| count.1 == self.height - 1);
        is_header && self.is_indexed && self.has_rows_of(3) && counts_rows()
    }

    /// Square but for any labels, and not also a list of triples.
    pub fn is_matrix(&self) -> bool {
        let (corner, width) = (self.top[0], self.widths.map_or(self.top.len(), |widths| widths.1));
        let is_square = self.top.len().abs_diff(self.height) <= 1 && width.abs_diff(self.height) <= 1;
        is_square && (corner.is_empty() || width > 3 || (corner.is_numeric() && !self.is_indexed))
    }
}
