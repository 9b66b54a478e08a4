//! Rows with real coefficients.
