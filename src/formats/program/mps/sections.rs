//! The lines that start the sections of an mps file.

use super::Parser;
use super::lines::Line;
use super::matrices::Matrix;
use crate::base::{Error, ErrorKind, Result, ensure};
use crate::formats::words::{is_any, quoted, unexpected};

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    Matrix(Matrix),
    /// It must be empty. This says what its entries are.
    Unsupported(&'static str),
    End,
}

const KEYWORDS: [(&[&str], Section); 21] = [
    (&["NAME"], Section::Name),
    (&["OBJSENSE", "OBJSENS"], Section::Sense),
    (&["OBJNAME"], Section::ObjectiveName),
    (&["ROWS", "LAZYCONS", "DELAYEDROWS"], Section::Rows),
    (&["COLUMNS"], Section::Columns),
    (&["RHS"], Section::RightSides),
    (&["RANGES"], Section::Ranges),
    (&["BOUNDS"], Section::Bounds),
    (&["QUADOBJ", "QSECTION"], Section::Matrix(Matrix::Triangle)),
    (&["QMATRIX"], Section::Matrix(Matrix::Full)),
    (&["QCMATRIX"], Section::Matrix(Matrix::OfRow)),
    (&["SOS"], Section::Unsupported("special ordered sets (`SOS`)")),
    (&["SETS"], Section::Unsupported("special ordered sets (`SETS`)")),
    (&["INDICATORS"], Section::Unsupported("indicator constraints (`INDICATORS`)")),
    (&["USERCUTS"], Section::Unsupported("user cuts (`USERCUTS`)")),
    (&["MODELCUTS"], Section::Unsupported("user cuts (`MODELCUTS`)")),
    (&["GENCONS"], Section::Unsupported("general constraints (`GENCONS`)")),
    (&["PWLOBJ"], Section::Unsupported("piecewise-linear objectives (`PWLOBJ`)")),
    (&["CSECTION"], Section::Unsupported("cones (`CSECTION`)")),
    (&["SCENARIOS"], Section::Unsupported("scenarios (`SCENARIOS`)")),
    (&["ENDATA"], Section::End),
];

impl<'a> Parser<'_, 'a> {
    /// The section that `line` starts. Keywords are in the first column, and entries are not, but free files may
    /// indent all lines or none.
    #[inline]
    pub fn heading(&self, line: &Line<'a>) -> Result<Option<Section>> {
        let (first, count) = (line.fields()[0], line.fields().len());
        let is_entry = match self.entries_are_indented {
            Some(true) if !self.keywords_are_indented => line.is_indented(),
            Some(_) => count > 2,
            None => false,
        };
        if is_entry && count > 1 {
            return Ok(None);
        }
        let known = KEYWORDS.iter().find(|keyword| is_any(first, keyword.0)).map(|keyword| keyword.1);
        let is_unknown = match self.section {
            Section::Sense | Section::ObjectiveName | Section::Unsupported(_) if line.is_indented() => false,
            Section::Sense | Section::ObjectiveName => self.has_entry,
            Section::Name => true,
            _ => count == 1 || self.entries_are_indented == Some(true) && !line.is_indented(),
        };
        if known.is_none() && is_unknown {
            let cause = format!("{} is not a known section of an mps file", quoted(first));
            return Err(Error::new(ErrorKind::Parse, cause));
        }
        Ok(known)
    }

    pub fn start_section(&mut self, section: Section, line: &Line<'a>) -> Result<()> {
        ensure!(
            self.section != Section::Sense || self.has_entry,
            Parse,
            "`OBJSENSE` lacks its `MAX` or `MIN`"
        );
        (self.section, self.has_entry, self.set) = (section, false, None);
        self.keywords_are_indented = line.is_indented();
        match (section, &line.fields()[1..]) {
            (Section::Matrix(matrix), _) => self.start_matrix(matrix, line),
            (_, []) | (Section::Name | Section::Unsupported(_), _) => Ok(()),
            (Section::Sense | Section::ObjectiveName, _) => self.setting(line.name_after(1), line.place),
            // Gurobi writes how lazy the rows are.
            (Section::Rows, [[b'0'..=b'9']]) => Ok(()),
            _ => Err(unexpected(line.name_after(1), "the end of the line after the keyword")),
        }
    }

    /// The one entry of `OBJSENSE` or `OBJNAME`.
    pub fn setting(&mut self, word: &'a [u8], place: usize) -> Result<()> {
        if std::mem::replace(&mut self.has_entry, true) {
            return Err(unexpected(word, "a section"));
        }
        if self.section == Section::ObjectiveName {
            self.objective_name = Some((word, place));
        } else {
            self.maximise = Some(super::is_maximum(word).ok_or_else(|| unexpected(word, "`MAX` or `MIN`"))?);
        }
        Ok(())
    }
}
