//! What a text looks like: its format if that is beyond doubt, and otherwise advice for the user.

use super::cells::{Cell, Table};
use super::quadratic::{has_diagonal, names_an_edge};
use super::warnings::{QS_OFFSET, VARTYPE, remarks};
use super::words::{Words, flagged, is_any, line_length, natural};
use crate::base::Format::{
    self, Cfn, Coo, Edges, Lg, Lp, Matrix, MaxCut, Opb, Qap, Qpbo, Qs, Qubo, Uai, Wcsp,
};
use crate::base::{Error, ErrorKind, Result};

/// The shape of a table is judged by this many rows.
const SAMPLED_ROWS: usize = 1000;

/// A line that names the spelling of the file.
#[derive(Clone, Copy)]
pub enum Header {
    Qbsolv,
    Dimacs,
    MatrixMarket,
}

struct Look {
    what: &'static str,
    /// The formats that can read it, each with the meaning that it gives.
    readings: &'static [(Format, &'static str)],
    is_sure: bool,
}

macro_rules! sure {
    ($what:literal, $format:ident) => {
        Look { what: $what, readings: &[($format, "")], is_sure: true }
    };
}

const DIMOD: Look = sure!("dimod's list of terms", Coo);
const AS_GRAPH: &str = " for a graph to cut";
const AS_FORM: &str = " for a quadratic form";

fn doubtful(what: &'static str, readings: &'static [(Format, &'static str)]) -> Look {
    Look { what, readings, is_sure: false }
}

impl std::fmt::Display for Look {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let flag = |(format, meaning): &(Format, &str)| format!("--format {}{meaning}", format.name());
        let flags: Vec<_> = self.readings.iter().map(flag).collect();
        write!(formatter, "this looks like {}: use {}", self.what, flags.join(", or "))
    }
}

pub fn format_of(text: &[u8]) -> Result<Format> {
    let advice = match look_of(text)? {
        Some(look) if look.is_sure => return Ok(look.readings[0].0),
        Some(look) => look.to_string(),
        None => format!("use --format with one of {}", Format::all_names()),
    };
    Err(Error::new(
        ErrorKind::Argument,
        format!("the format is unclear, so the file needs --format; {advice}"),
    ))
}

/// Adds advice to the refusal of a text that looks like another format than the one it was read in.
pub fn advise(error: Error, text: &[u8], format: Format) -> Error {
    let is_other = |look: &Look| look.readings.iter().all(|reading| reading.0 != format);
    match look_of(text) {
        Ok(Some(look)) if error.kind() != ErrorKind::Memory && is_other(&look) => {
            Error::new(error.kind(), format!("{error}; {look}"))
        }
        _ => error,
    }
}

/// A bare table can be read in several formats, even if a comment says that it is dimod's. This is the warning then.
pub fn doubt(text: &[u8], format: Format) -> Option<String> {
    (matches!(format, Matrix | Edges) && has_remark(text, VARTYPE)).then(|| DIMOD.to_string())
}

pub fn header_of(text: &[u8]) -> Option<Header> {
    let mut words = Words::new(text);
    if is_any(words.clone().next()?, &["%%MatrixMarket", "%MatrixMarket"]) {
        return Some(Header::MatrixMarket);
    }
    words.skip_lines(b"cC#");
    words.next().filter(|word| is_any(word, &["p"]))?;
    let mut line = words.rest_of_line();
    match (line.next()?, line.take(2).count()) {
        (kind, 2) if is_any(kind, &["qubo"]) => Some(Header::Qbsolv),
        (kind, 2) if is_any(kind, &["edge", "edges", "col"]) => Some(Header::Dimacs),
        _ => None,
    }
}

fn look_of(text: &[u8]) -> Result<Option<Look>> {
    by_marks(text).map_or_else(|| by_shape(text), |look| Ok(Some(look)))
}

/// By a keyword that only one format has.
fn by_marks(text: &[u8]) -> Option<Look> {
    let first_after = |marks: &[u8]| {
        let mut words = Words::new(text);
        words.skip_lines(marks);
        (words.next().unwrap_or_default(), words.next().unwrap_or_default())
    };
    let (first, second) = first_after(b"#/");
    let goal = first_after(b"*").0;
    let ends_in = |end: &str| {
        text.trim_ascii_end().rsplit(u8::is_ascii_whitespace).next().is_some_and(|last| is_any(last, &[end]))
    };
    Some(match header_of(text) {
        Some(Header::Qbsolv) => sure!("a qbsolv file", Qubo),
        Some(Header::Dimacs) => sure!("a DIMACS graph", MaxCut),
        Some(Header::MatrixMarket) => Look {
            what: "a Matrix Market file",
            readings: &[(MaxCut, AS_GRAPH), (Matrix, AS_FORM)],
            is_sure: !has_diagonal(text),
        },
        None if matches!(first, [b'{' | b'[', ..]) && memchr::memchr2(b'<', b'>', text).is_some() => {
            sure!("a cfn file", Cfn)
        }
        None if first.starts_with(b"{") && contains(text, b"mustbe") => sure!("a cfn file", Cfn),
        None if is_any(first, &["MARKOV", "BAYES"]) && natural(second).is_some() => {
            doubtful("a uai file", &[(Uai, " if its entries are weights"), (Lg, " if they are logarithms")])
        }
        None if is_any(first_after(b"\\").0, GOALS) && ends_in("end") => sure!("a CPLEX LP file", Lp),
        None if goal.starts_with(b"min:") || goal.starts_with(b"max:") => sure!("an opb file", Opb),
        None if first.starts_with(b"*") && contains(&text[..line_length(text)], b"#variable=") => {
            sure!("an opb file", Opb)
        }
        None if has_remark(text, QS_OFFSET) => sure!("a QOBLIB file", Qs),
        None if has_remark(text, VARTYPE) => DIMOD,
        None => return None,
    })
}

const GOALS: &[&str] = &["minimize", "minimise", "minimum", "min", "maximize", "maximise", "maximum", "max"];

fn has_remark(text: &[u8], key: &str) -> bool {
    remarks(text, b'#').any(|remark| is_any(remark.key, &[key]))
}

fn contains(text: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(text, part).is_some()
}

/// By the first rows of a table.
fn by_shape(text: &[u8]) -> Result<Option<Look>> {
    let (mut table, mut top, mut row) = (Table::new(text), Vec::new(), Vec::new());
    if !table.peek_row(&mut top)? {
        return Ok(None);
    }
    let height = 1 + table.clone().first_cells()?.len();
    let is_whole = |cell: &Cell<'_>| flagged(cell.text()).is_some();
    let (mut widths, mut are_whole, mut are_indexed, mut has_loop) = ((usize::MAX, 0), true, true, false);
    let mut has_attributes = top.last().is_some_and(|cell| cell.text().starts_with(b"{"));
    for number in 0..SAMPLED_ROWS {
        if !table.peek_row(&mut row)? {
            break;
        }
        widths = (widths.0.min(row.len()), widths.1.max(row.len()));
        are_whole &= number > 0 || row.iter().all(is_whole);
        are_indexed &= row.iter().take(2).all(is_whole);
        has_loop |= row.len() > 2 && row[0].text() == row[1].text();
        has_attributes |= row[row.len() - 1].text().starts_with(b"{");
    }
    let all_have = |cells: usize| height == 1 || widths == (cells, cells);
    let is_square = (height > 1 || top[0].is_numeric())
        && top.len().abs_diff(height) <= 1
        && widths.0.abs_diff(height) <= 1;
    let is_indexed = are_indexed && top.iter().take(2).all(is_whole);
    let counts_rows = |count: Cell<'_>| flagged(count.text()).is_some_and(|count| count.1 == height - 1);
    let is_negative = |cell: Cell<'_>| cell.text().starts_with(b"-");
    let counted = match has_loop {
        true => doubtful(COUNTED, &[(Qpbo, AS_FORM), (Qs, " for one from QOBLIB"), (MaxCut, AS_GRAPH)]),
        false => doubtful(COUNTED, &[(MaxCut, AS_GRAPH), (Qpbo, AS_FORM), (Qs, " for one from QOBLIB")]),
    };
    Ok(Some(match top[..] {
        [_, _, _] if has_attributes => sure!("an edge list of networkx", Edges),
        _ if names_an_edge(&top) => sure!("an edge list", Edges),
        [name, ..]
            if top.len() == 5
                && !name.is_numeric()
                && !name.is_empty()
                && top[1..].iter().all(is_whole)
                && are_whole =>
        {
            Look { is_sure: height > 1 && widths != (5, 5), ..sure!("a wcsp file", Wcsp) }
        }
        [size, count]
            if is_indexed
                && all_have(3)
                && counts_rows(count)
                && (is_negative(size) || is_negative(count)) =>
        {
            sure!("a qpbo file", Qpbo)
        }
        [_, count] if is_indexed && all_have(3) && counts_rows(count) => counted,
        // Some copies of graphs have a third word there.
        [size, count, _]
            if is_indexed
                && all_have(3)
                && counts_rows(count)
                && natural(size.text()) < natural(count.text()) =>
        {
            counted
        }
        [size] | [size, _] if is_qap(size, text) => doubtful("a QAPLIB file", &[(Qap, "")]),
        [_, _] if is_indexed && all_have(3) => counted,
        _ if is_square && (top[0].is_empty() || widths.0 > 3 || (top[0].is_numeric() && !is_indexed)) => {
            doubtful("a square matrix", &[(Matrix, AS_FORM)])
        }
        [_, _, _] if height == 3 && all_have(3) => {
            doubtful("a matrix, or a list with no header", &[(Matrix, ""), (Edges, AS_GRAPH), (Coo, AS_FORM)])
        }
        [_, _, _] if all_have(3) && has_loop => doubtful(UNCOUNTED, &[(Coo, AS_FORM), (Edges, AS_GRAPH)]),
        [_, _, _] if all_have(3) => doubtful(UNCOUNTED, &[(Edges, AS_GRAPH), (Coo, AS_FORM)]),
        [_, _] if all_have(2) => doubtful("a list of edges with no weights", &[(Edges, "")]),
        _ => return Ok(None),
    }))
}

const COUNTED: &str = "a header `n m` and lines `i j weight`";
const UNCOUNTED: &str = "lines `i j weight` with no header that counts them";

/// Whether two square matrices of this `size` fill the text.
fn is_qap(size: Cell<'_>, text: &[u8]) -> bool {
    let entries =
        natural(size.text()).filter(|&size| size > 1).and_then(|size| size.checked_mul(size)?.checked_mul(2));
    entries
        .is_some_and(|entries| matches!((Words::new(text).count() as u64).checked_sub(entries), Some(1 | 2)))
}
