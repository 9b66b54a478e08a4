//! The C interface. It validates and translates, and holds no mathematics.
//!
//! The doc comments of the exported items become `include/lowbound.h`, whose opening rules are in
//! `cbindgen.toml`. Those on pointers are what every `unsafe` block here relies on.

// The boundary's machinery.
mod arguments;
mod float_mode;
mod functions;
mod guard;
mod handle;
mod totals;
mod visit;

// The exported items.
mod bounder;
mod codes;
mod contents;
mod many;
mod model;
mod node;
mod options;
mod proof;
mod reasons;
mod results;
mod rows;
mod run;
mod snapshot;
mod source;
mod stored;
mod tables;
mod terms;
