//! The formats with `c` for a comment and `p` for the header: qbsolv's QUBO, and the graphs of DIMACS.

use super::counted::pair;
use super::terms::{Form, Terms, most_in};
use crate::base::{Error, ErrorKind, Result, ensure};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::warnings::{remarks, warn_of_scale_and_offset};
use crate::formats::words::Words;

const COMMENTS: &[u8] = b"cC#";

pub fn read_qbsolv(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    const HEADER: &str = "the header `p qubo TOPOLOGY VARIABLES NODES COUPLERS`";
    words.skip_lines(COMMENTS);
    words.keyword(&["p"], HEADER)?;
    words.keyword(&["qubo"], HEADER)?;
    let header = words.place();
    ensure!(words.rest_of_line().count() == 4, Parse, "expected {HEADER}");
    words.next();
    let variables = words.index("the number of variables")?;
    let declared = [words.index("the number of nodes")?, words.index("the number of couplers")?];
    draft.add_variables(variables, 2)?;
    let (mut terms, mut found) = (Terms::new(most_in(words.text()))?, [0; 2]);
    while words.skip_lines(COMMENTS).is_some() {
        let (first, second) = pair(words, 0, variables, false)?;
        terms.push(first, second, words.decimal("a weight")?, words.place())?;
        found[usize::from(first != second)] += 1;
        words.finish_line()?;
    }
    words.return_to(header);
    let ([nodes, couplers], [node_lines, coupler_lines]) = (declared, found);
    ensure!(
        found == declared,
        Parse,
        "the header declares {nodes} nodes and {couplers} couplers, but the file has {node_lines} and {coupler_lines}"
    );
    terms.sort(variables)?;
    if let Some(run) = terms.runs().find(|run| run.len() > 1) {
        words.return_to(run[1].place());
        let (first, second) = run[0].pair();
        let message =
            format!("`{first} {second}` is listed twice, which the format forbids; add up the weights");
        return Err(Error::new(ErrorKind::Parse, message));
    }
    for mark in COMMENTS {
        warn_of_scale_and_offset(remarks(words.text(), *mark), words, draft);
    }
    terms.add_to(draft, Form::Binary, words)
}

/// The header is known to be there.
pub fn read_dimacs(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    /// The weights of vertices mean nothing to a cut.
    const SKIPPED: &[u8] = b"cC#n";
    words.skip_lines(COMMENTS);
    words.nth(1);
    let (vertices, header) = (words.index("the number of vertices")?, words.place());
    let edges = words.index("the number of edges")?;
    words.finish_line()?;
    draft.add_variables(vertices, 2)?;
    let (mut terms, mut has_weights) = (Terms::new(most_in(words.text()))?, false);
    while words.skip_lines(SKIPPED).is_some() {
        words.keyword(&["e"], "an edge, which starts with `e`")?;
        let (first, second) = pair(words, 1, vertices, true)?;
        has_weights |= !words.ends_line();
        let weight = if words.ends_line() { Decimal::ONE } else { words.decimal("a weight")? };
        terms.push(first, second, weight, words.place())?;
        words.finish_line()?;
    }
    words.return_to(header);
    let found = terms.list.len();
    ensure!(found == edges, Parse, "the header declares {edges} edges, but the file has {found}");
    draft.source.names.first = 1;
    terms.sort(vertices)?;
    terms.settle_repeated_edges(has_weights, words, draft);
    terms.warn_of_loops("", words, draft);
    terms.add_to(draft, Form::Cut, words)
}
