//! The mps format, free and fixed: the rows, then the coefficients by columns, the right sides and the bounds.

mod bounds;
mod doubts;
mod lines;
mod matrices;
mod rows;
mod sections;

use super::columns::Advice;
use super::exact::Exact;
use super::lp::{MAXIMIZE, MINIMIZE};
use super::{Domains, Program, read_within_limits, start_again};
use crate::base::{Error, ErrorKind, Result};
use crate::formats::draft::Draft;
use crate::formats::maps::{Map, new_map};
use crate::formats::warnings::remarks;
use crate::formats::words::{Words, ended_before, is_any, unexpected};
use doubts::Doubts;
use lines::{Form, Line};
use matrices::OpenMatrix;
use rows::Row;
use sections::Section;

const ADVICE: Advice = Advice {
    to_be_whole: "put it between the markers `'INTORG'` and `'INTEND'`",
    to_be_bounded: "give one under `BOUNDS`",
};
/// The row of an entry that is for the objective, whichever row that is.
const OBJECTIVE: u32 = u32::MAX;
/// The second factor of a linear entry.
const NO_FACTOR: u32 = u32::MAX;

/// A term, and its row.
struct Entry {
    row: u32,
    factors: [u32; 2],
    coefficient: Exact,
    place: usize,
}

impl Entry {
    #[inline]
    fn add_to(&self, program: &mut Program<'_, '_>) -> Result<()> {
        let factors = self.factors.map(|column| (column != NO_FACTOR).then_some(column));
        program.add_term(self.coefficient, factors, self.place)
    }
}

struct Parser<'r, 'a> {
    words: &'r mut Words<'a>,
    program: Program<'r, 'a>,
    rows: Vec<Row<'a>>,
    row_names: Map<&'a [u8], u32>,
    entries: Vec<Entry>,
    /// What `OBJSENSE` and `OBJNAME` say, and where.
    maximise: Option<bool>,
    objective_name: Option<(&'a [u8], usize)>,
    section: Section,
    /// Of the section: whether it has had an entry, and the name of its first set.
    has_entry: bool,
    set: Option<&'a [u8]>,
    matrix: OpenMatrix,
    is_within_markers: bool,
    keywords_are_indented: bool,
    /// As the first row shows.
    entries_are_indented: Option<bool>,
    doubts: Doubts,
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    read_within_limits(words, draft, read_either_form)
}

/// No line says which form a file has. One with blanks in its names fails as a free file, by its counts of fields.
fn read_either_form(words: &mut Words<'_>, draft: &mut Draft, domains: Domains) -> Result<()> {
    let free_error = match Parser::read(words, draft, Form::Free) {
        Ok(parser) => return parser.finish(domains),
        Err(error) if error.kind() == ErrorKind::Parse => error,
        Err(error) => return Err(error),
    };
    let free_place = words.place();
    start_again(words, draft)?;
    let fixed_error = match Parser::read(words, draft, Form::Fixed) {
        Ok(parser) => return parser.finish(domains),
        Err(error) => error,
    };
    // The form that got further is the likelier one.
    if words.place() > free_place {
        return Err(fixed_error);
    }
    words.return_to(free_place);
    Err(free_error)
}

fn is_maximum(word: &[u8]) -> Option<bool> {
    (is_any(word, MAXIMIZE) || is_any(word, MINIMIZE)).then(|| is_any(word, MAXIMIZE))
}

impl<'r, 'a> Parser<'r, 'a> {
    fn read(words: &'r mut Words<'a>, draft: &'r mut Draft, form: Form) -> Result<Self> {
        let mut parser = Self {
            program: Program::new(draft, words.text())?,
            words,
            rows: Vec::new(),
            row_names: new_map(),
            entries: Vec::new(),
            maximise: None,
            objective_name: None,
            section: Section::Name,
            has_entry: false,
            set: None,
            matrix: OpenMatrix::default(),
            is_within_markers: false,
            keywords_are_indented: false,
            entries_are_indented: None,
            doubts: Doubts::default(),
        };
        while parser.section != Section::End {
            // Without that word, the file may have been cut short.
            let line = Line::take(parser.words).ok_or_else(|| ended_before("`ENDATA`"))?;
            match parser.heading(&line)? {
                Some(section) => {
                    if let Section::Matrix(matrix) = parser.section {
                        parser.end_matrix(matrix)?;
                    }
                    parser.start_section(section, &line)?;
                }
                None => parser.entry(line, form)?,
            }
        }
        match Line::take(parser.words) {
            Some(line) => Err(unexpected(line.fields()[0], "nothing after `ENDATA`")),
            None => Ok(parser),
        }
    }

    #[inline]
    fn entry(&mut self, mut line: Line<'a>, form: Form) -> Result<()> {
        match self.section {
            Section::Sense | Section::ObjectiveName => {
                return self.setting(line.name_after(0), line.place);
            }
            Section::Unsupported(entries) => {
                return Err(Error::new(ErrorKind::Unsupported, format!("{entries} are not supported")));
            }
            _ if form == Form::Fixed => line.split_fixed()?,
            _ => {}
        }
        let is_name = |field| self.row_names.contains_key(field) || self.program.names.contains_key(field);
        line.cut(|field| field[0] == b'$' && !is_name(field));
        self.entries_are_indented.get_or_insert_with(|| line.is_indented());
        match self.section {
            Section::Columns => self.coefficients(&line),
            Section::RightSides | Section::Ranges => self.sides(&line),
            Section::Bounds => self.bound(&line),
            Section::Matrix(_) => self.matrix_entry(&line),
            _ => self.row(&line),
        }
    }

    /// Whether a line of this `set` counts. A file can hold several sets, and solvers read the first.
    fn is_first_set(&mut self, set: &'a [u8], place: usize) -> bool {
        let is_first = set.is_empty() || *self.set.get_or_insert(set) == set;
        if !is_first {
            self.doubts.other_sets.note(place);
        }
        is_first
    }

    /// A column that is named after `COLUMNS`. Some writers leave out there the ones with no coefficient.
    fn late_column(&mut self, name: &'a [u8], place: usize) -> Result<u32> {
        let count = self.program.columns.len();
        let index = self.program.column(name, place)?;
        if index as usize == count {
            self.doubts.late_columns.note(place);
        }
        Ok(index)
    }

    fn finish(mut self, domains: Domains) -> Result<()> {
        // PuLP and GLPK write their comments in front of the first section.
        let mut start = Words::new(self.words.text());
        let head = &self.words.text()[..Line::take(&mut start).map_or(0, |line| line.place)];
        let sense = remarks(head, b'*').find(|remark| is_any(remark.key, &["SENSE"]));
        if let Some(remark) =
            sense.filter(|remark| self.maximise.is_none() && is_maximum(remark.value) == Some(true))
        {
            self.maximise = Some(true);
            self.doubts.sense_in_comment.note(remark.place);
        }
        self.program.maximise = self.maximise == Some(true);
        self.add_rows()?;
        let is_by_glpk = ["Class", "Non-zeros", "Format"]
            .iter()
            .all(|key| remarks(head, b'*').any(|remark| remark.key == key.as_bytes()));
        self.doubts.warn(is_by_glpk, self.words, self.program.draft);
        self.set_default_bounds();
        self.program.finish(domains, &ADVICE, self.words)
    }
}
