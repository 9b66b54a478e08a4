//! The mps reader.
