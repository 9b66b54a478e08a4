//! What the fuzz targets share: small models drawn from bytes, and their exact optima.

mod constraints;
mod draw;
mod oracle;

pub use constraints::Constraint;
pub use draw::{Costs, Source};
pub use oracle::{Entry, Exact, Oracle, Table};
