//! The wcnf reader.
