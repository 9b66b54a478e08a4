//! The formats on two-valued variables. They spell two models: a quadratic form, and a graph to cut.
//!
//! Each reader only collects [`Terms`](terms::Terms), says what repeated ones mean, and names the form.

mod adjacency;
mod attributes;
mod counted;
mod frame;
mod headings;
mod labels;
mod lists;
mod market;
mod matrix;
mod repeats;
mod tagged;
mod terms;

pub use counted::{read_qpbo, read_qs};
pub use lists::read_coo;
pub use market::may_be_qubo;
pub use tagged::read_qbsolv;
pub use terms::{Form, Terms};

use super::draft::Draft;
use super::looks::{self, Header};
use super::words::Words;
use crate::base::Result;

pub fn read_max_cut(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    read_graph(words, draft, |words, draft| adjacency::read_or_counted(words, draft, counted::read_graph))
}

pub fn read_edges(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    read_graph(words, draft, |words, draft| adjacency::read_or_list(words, draft, lists::read_edges))
}

pub fn read_matrix(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    match looks::header_of(words.text()) {
        Some(Header::MatrixMarket) => market::read_qubo(words, draft),
        _ => matrix::read(words, draft),
    }
}

/// A header that names its own spelling of a graph is believed.
fn read_graph(
    words: &mut Words<'_>,
    draft: &mut Draft,
    otherwise: fn(&mut Words<'_>, &mut Draft) -> Result<()>,
) -> Result<()> {
    match looks::header_of(words.text()) {
        Some(Header::Dimacs) => tagged::read_dimacs(words, draft),
        Some(Header::MatrixMarket) => market::read_graph(words, draft),
        _ => otherwise(words, draft),
    }
}
