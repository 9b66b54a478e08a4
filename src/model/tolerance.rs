//! The tolerance of rows of real numbers, and the record of its use.

use super::decimal::Exact;
use crate::base::{Result, ensure};

/// Well above the error of a writer that keeps 12 digits, and at the step of the longest short decimal.
pub(super) const DEFAULT: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tolerance {
    /// What a caller has set for the rows to come.
    pub setting: Option<f64>,
    /// How many rows hold within a tolerance, and the largest of those tolerances.
    pub tolerant_rows: u64,
    pub largest: f64,
    /// How many rows had the tolerance 0, but were too long to keep.
    pub rounded_rows: u64,
}

impl Tolerance {
    /// From 1 up, a term would help its row the more, the larger it is.
    pub fn checked(tolerance: f64) -> Result<f64> {
        ensure!(
            (0.0..1.0).contains(&tolerance),
            Argument,
            "the row tolerance must be at least 0 and below 1, not {tolerance:?}"
        );
        Ok(tolerance.abs())
    }

    pub fn current(self) -> f64 {
        self.setting.unwrap_or(DEFAULT)
    }

    /// What a finished model keeps. The default is left out, so that stating it changes no stored model.
    pub fn finished(self) -> Self {
        Self { setting: self.setting.filter(|&setting| setting != DEFAULT), ..self }
    }

    pub fn as_decimal(self) -> Result<Exact> {
        Exact::of_double(self.current())
    }

    /// Records a row that is not exact.
    pub fn note_row(&mut self) {
        if self.current() == 0.0 {
            self.rounded_rows = self.rounded_rows.saturating_add(1);
        } else {
            self.tolerant_rows = self.tolerant_rows.saturating_add(1);
            self.largest = self.largest.max(self.current());
        }
    }

    pub fn warnings(self) -> impl Iterator<Item = String> {
        let rows = |count| if count == 1 { "1 row has".to_owned() } else { format!("{count} rows have") };
        let tolerant = (self.tolerant_rows > 0).then(|| {
            format!(
                "{} long numbers and may be missed by a relative tolerance of {:e}; to change that, set the row \
                 tolerance (--row-tolerance, row_tolerance or set_row_tolerance), where 0 means exact",
                rows(self.tolerant_rows),
                self.largest
            )
        });
        let rounded = (self.rounded_rows > 0).then(|| {
            format!(
                "{} numbers that pass 64 bits in lowest terms, and had to be rounded outward despite the row \
                 tolerance of 0; bounds hold, but an assignment can miss such a row in its last digits",
                rows(self.rounded_rows)
            )
        });
        tolerant.into_iter().chain(rounded)
    }
}
