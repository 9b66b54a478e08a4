//! The warnings of an mps file, where its writer may have meant another model.

use crate::formats::draft::Draft;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::Words;

#[derive(Default)]
pub struct Doubts {
    pub sense_in_comment: Tally,
    pub repeats: Tally,
    pub other_sets: Tally,
    pub late_columns: Tally,
    pub halved_rows: Tally,
    /// Of the objective. It matters only if GLPK wrote the file.
    pub constant: Tally,
}

impl Doubts {
    pub fn warn(&self, is_by_glpk: bool, words: &Words<'_>, draft: &mut Draft) {
        self.sense_in_comment.warn(words, draft, |_| {
            "the file is read as a maximisation, which only PuLP's comment `*SENSE:Maximize` says; other solvers minimise it".to_owned()
        });
        self.repeats.warn(words, draft, |count| {
            format!(
                "the file repeats {} of a column in a row, and the numbers add up",
                counted(count, "coefficient")
            )
        });
        self.other_sets.warn(words, draft, |count| {
            format!("only the first set of a section counts, which leaves out {}", counted(count, "line"))
        });
        self.late_columns.warn(words, draft, |count| {
            format!("the file has {} that `COLUMNS` does not list", counted(count, "column"))
        });
        self.halved_rows.warn(words, draft, |count| {
            format!(
                "the matrix of {} is read as one triangle of `Q` in `x'Qx / 2`, unlike a `QCMATRIX`",
                counted(count, "row")
            )
        });
        if is_by_glpk {
            self.constant.warn(words, draft, |_| {
                "the right side of the objective is read as minus its constant, but GLPK means the constant itself".to_owned()
            });
        }
    }
}
