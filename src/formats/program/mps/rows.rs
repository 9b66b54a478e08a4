//! The rows of an mps file, whose coefficients come by columns.

use super::lines::{Line, number, side};
use super::sections::Section;
use super::{Entry, NO_FACTOR, OBJECTIVE, Parser};
use crate::base::{Error, ErrorKind, Grow, Result, ensure};
use crate::formats::maps::try_insert;
use crate::formats::program::columns::Kind;
use crate::formats::program::exact::Exact;
use crate::formats::program::groups::Groups;
use crate::formats::program::{HUGE_EXPONENT, Interval, blame, row_title};
use crate::formats::words::{is_any, quoted, unexpected};
use crate::model::Relation;

pub struct Row<'a> {
    name: &'a [u8],
    place: usize,
    /// `None` for the type `N`.
    pub relation: Option<Relation>,
    right_side: Option<Exact>,
    range: Option<Exact>,
    /// That of its latest coefficient.
    last_column: Option<u32>,
}

impl Row<'_> {
    fn allowed(&self, relation: Relation) -> Result<Interval> {
        let side = self.right_side.unwrap_or(Exact::ZERO);
        let mut allowed = Interval::of(relation, Some(side));
        if let Some(range) = self.range {
            let goes_down =
                relation == Relation::AtMost || (relation == Relation::Equal && range.is_negative());
            let step = if range.is_negative() == goes_down { range } else { -range };
            let outward = if goes_down { Exact::plus_down } else { Exact::plus_up };
            let other = if range.reaches(HUGE_EXPONENT) { None } else { Some(outward(side, step)?) };
            allowed.set(if goes_down { Relation::AtLeast } else { Relation::AtMost }, other);
        }
        Ok(allowed.opened())
    }
}

impl<'a> Parser<'_, 'a> {
    /// An entry of `ROWS`.
    pub fn row(&mut self, line: &Line<'a>) -> Result<()> {
        const TYPES: [(&str, Option<Relation>); 4] = [
            ("N", None),
            ("L", Some(Relation::AtMost)),
            ("G", Some(Relation::AtLeast)),
            ("E", Some(Relation::Equal)),
        ];
        let code = line.fields()[0];
        let found = TYPES.iter().find(|known| is_any(code, &[known.0]));
        let relation = found.ok_or_else(|| unexpected(code, "a type of row: `N`, `L`, `G` or `E`"))?.1;
        let name = match line.fields()[1..] {
            [name] => name,
            [_, priority, _, _, _] if relation.is_none() && number(priority).is_ok() => {
                return Err(Error::new(ErrorKind::Unsupported, "several objectives are not supported"));
            }
            _ => return Err(unexpected(line.text.trim_ascii(), "a type of row and one name")),
        };
        self.program.draft.hold::<Row<'_>>(1)?;
        let is_new = try_insert(&mut self.row_names, name, self.rows.len() as u32)?.is_none();
        ensure!(is_new, Parse, "two rows are called {}", quoted(name));
        self.rows.try_push(Row {
            name,
            place: line.place,
            relation,
            right_side: None,
            range: None,
            last_column: None,
        })
    }

    #[inline]
    pub fn row_index(&self, name: &[u8]) -> Result<u32> {
        self.row_names.get(name).copied().ok_or_else(|| unexpected(name, "a row that `ROWS` lists"))
    }

    /// An entry of `COLUMNS`.
    #[inline]
    pub fn coefficients(&mut self, line: &Line<'a>) -> Result<()> {
        let (name, pairs) = match *line.fields() {
            // The marker of a set has its type in front.
            [.., marker, kind] if is_any(marker, &["'MARKER'"]) => return self.marker(kind),
            [name, ref pairs @ ..] if matches!(pairs.len(), 2 | 4) => (name, pairs),
            _ => {
                return Err(unexpected(
                    line.text.trim_ascii(),
                    "a column, and one or two rows with a number each",
                ));
            }
        };
        let column = match self.program.columns.last() {
            Some(last) if last.name == name => self.program.columns.len() as u32 - 1,
            _ => self.program.column(name, line.place)?,
        };
        if self.is_within_markers {
            self.program.columns[column as usize].kind = Kind::Integer;
        }
        for pair in pairs.chunks(2) {
            let (row, coefficient) = (self.row_index(pair[0])?, number(pair[1])?);
            if coefficient.is_zero() {
                continue;
            }
            if self.rows[row as usize].last_column.replace(column) == Some(column) {
                self.doubts.repeats.note(line.place);
            }
            self.program.draft.hold::<Entry>(1)?;
            self.entries.try_push(Entry {
                row,
                factors: [column, NO_FACTOR],
                coefficient,
                place: line.place,
            })?;
        }
        Ok(())
    }

    fn marker(&mut self, kind: &[u8]) -> Result<()> {
        ensure!(
            !is_any(kind, &["'SOSORG'"]),
            Unsupported,
            "special ordered sets (`SOSORG`) are not supported"
        );
        self.is_within_markers = is_any(kind, &["'INTORG'"]);
        let is_known = self.is_within_markers || is_any(kind, &["'INTEND'"]);
        if is_known { Ok(()) } else { Err(unexpected(kind, "`'INTORG'` or `'INTEND'`")) }
    }

    /// An entry of `RHS` or `RANGES`.
    pub fn sides(&mut self, line: &Line<'a>) -> Result<()> {
        let (set, pairs) = match line.fields() {
            [set, pairs @ ..] if matches!(pairs.len(), 2 | 4) => (*set, pairs),
            pairs if matches!(pairs.len(), 2 | 4) => (&b""[..], pairs),
            _ => {
                return Err(unexpected(
                    line.text.trim_ascii(),
                    "a set, and one or two rows with a number each",
                ));
            }
        };
        let counts = self.is_first_set(set, line.place);
        for pair in pairs.chunks(2) {
            let index = self.row_index(pair[0])?;
            let row = &mut self.rows[index as usize];
            let number = side(pair[1])?;
            let slot = if self.section == Section::Ranges { &mut row.range } else { &mut row.right_side };
            let is_only = !counts || slot.replace(number).is_none_or(|old| old == number);
            ensure!(is_only, Parse, "row {} has two different numbers in this section", quoted(row.name));
        }
        Ok(())
    }

    /// The row that `OBJNAME` names, or else the first of type `N`.
    fn objective_row(&mut self) -> Result<Option<usize>> {
        let Some((name, place)) = self.objective_name else {
            return Ok(self.rows.iter().position(|row| row.relation.is_none()));
        };
        let index = self.row_names.get(name).map(|&index| index as usize);
        let free = index.filter(|&index| self.rows[index].relation.is_none());
        free.map(Some)
            .ok_or_else(|| blame(self.words, place, "`OBJNAME`", unexpected(name, "a row of type `N`")))
    }

    /// The indices of the entries. Those of the `objective` are the first group, and each row has one after it.
    fn entries_by_row(&self, objective: Option<usize>) -> Result<Groups> {
        let group = |entry: &Entry| match entry.row as usize {
            row if entry.row == OBJECTIVE || Some(row) == objective => 0,
            row => row + 1,
        };
        Groups::of(self.rows.len() + 1, self.entries.iter().map(group).zip(0..))
    }

    /// Gives the program its objective and its rows. The other rows of type `N` constrain nothing.
    pub fn add_rows(&mut self) -> Result<()> {
        let objective = self.objective_row()?;
        let groups = self.entries_by_row(objective)?;
        let (entries, rows) = (std::mem::take(&mut self.entries), std::mem::take(&mut self.rows));
        let program = &mut self.program;
        groups.get(0).iter().try_for_each(|&index| entries[index].add_to(program))?;
        if let Some(&Row { right_side: Some(side), place, .. }) = objective.map(|index| &rows[index])
            && !side.is_zero()
        {
            self.doubts.constant.note(place);
            program.add_term(-side, [None; 2], place)?;
        }
        program.end_objective()?;
        for (index, row) in rows.iter().enumerate() {
            let Some(relation) = row.relation else { continue };
            let mut add = || {
                groups.get(index + 1).iter().try_for_each(|&index| entries[index].add_to(program))?;
                program.end_row(row.name, row.place, row.allowed(relation)?)
            };
            add().map_err(|error| blame(self.words, row.place, row_title(row.name, index), error))?;
        }
        Ok(())
    }
}
