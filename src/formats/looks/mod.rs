//! What a text looks like: its format if that is beyond doubt, and otherwise advice for the user.

mod foreign;

pub use foreign::{refuse_binary, refuse_text};

use super::cells::{Cell, names_an_edge};
use super::outline::{Outline, SAMPLED_ROWS};
use super::program::lp::{MAXIMIZE, MINIMIZE};
use super::quadratic::may_be_qubo;
use super::warnings::{QS_OFFSET, VARTYPE, remarks};
use super::wcnf;
use super::words::{Words, flagged, is_any, line_length, natural};
use crate::base::Format::{
    self, Cfn, Coo, Edges, Lg, Lp, Matrix, MaxCut, Mps, Opb, Qap, Qpbo, Qs, Qubo, Uai, Wcnf, Wcsp,
};
use crate::base::{Error, ErrorKind, Result};

/// A line that names the spelling of the file.
#[derive(Clone, Copy)]
pub enum Header {
    Qbsolv,
    Dimacs,
    Clauses,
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
    refuse_text(text)?;
    let advice = match look_of(text)? {
        Some(look) if look.is_sure => return Ok(look.readings[0].0),
        Some(look) => look.to_string(),
        None => format!("use --format with one of {}", Format::all_names()),
    };
    foreign::refuse_lp_solve(text)?;
    Err(Error::new(
        ErrorKind::Argument,
        format!("the format is unclear, so the file needs --format; {advice}"),
    ))
}

/// Adds advice to the refusal of a text that looks like another format than the one it was read in.
pub fn advise(error: Error, text: &[u8], format: Format) -> Error {
    if error.kind() == ErrorKind::Memory {
        return error;
    }
    if let Err(foreign) = refuse_text(text).and_then(|()| foreign::refuse_lp_solve(text)) {
        return foreign;
    }
    let is_other = |look: &Look| look.readings.iter().all(|reading| reading.0 != format);
    match look_of(text) {
        Ok(Some(look)) if is_other(&look) => Error::new(error.kind(), format!("{error}; {look}")),
        _ => error,
    }
}

/// The warning for dimod's mark in a file that another format has read.
pub fn doubt(text: &[u8], format: Format) -> Option<&'static str> {
    let is_ignored =
        matches!(format, Matrix | Edges | MaxCut | Qpbo | Qs | Qubo) && has_remark(text, VARTYPE);
    is_ignored.then_some("the comment `vartype` is ignored; only --format coo applies it")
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
        (kind, 2) if is_any(kind, &["wcnf", "cnf"]) => Some(Header::Clauses),
        _ => None,
    }
}

fn look_of(text: &[u8]) -> Result<Option<Look>> {
    match by_marks(text) {
        None => Ok(Outline::of(text)?.and_then(|table| by_outline(&table, text))),
        marked => Ok(marked),
    }
}

/// By a keyword that only one format has.
fn by_marks(text: &[u8]) -> Option<Look> {
    /// A program with no objective starts with its rows.
    const ROWS: &[&str] = &["subject", "such", "st", "s.t.", "st."];
    let (first, second) = first_words(text, b"#/");
    let (goal, lp_goal) = (first_words(text, b"*").0, first_words(text, b"\\").0);
    let has_section = |name| has_line(text, |line| is_any(line, &[name]));
    let ends_in = |end: &str| {
        text.trim_ascii_end().rsplit(u8::is_ascii_whitespace).next().is_some_and(|last| is_any(last, &[end]))
    };
    Some(match header_of(text) {
        Some(Header::Qbsolv) => sure!("a qbsolv file", Qubo),
        Some(Header::Dimacs) => sure!("a DIMACS graph", MaxCut),
        Some(Header::Clauses) => sure!("a wcnf file", Wcnf),
        Some(Header::MatrixMarket) => Look {
            what: "a Matrix Market file",
            readings: &[(MaxCut, AS_GRAPH), (Matrix, AS_FORM)],
            is_sure: !may_be_qubo(text),
        },
        None if matches!(first, [b'{' | b'[', ..]) && memchr::memchr2(b'<', b'>', text).is_some() => {
            sure!("a cfn file", Cfn)
        }
        None if first.starts_with(b"{") && contains(text, b"mustbe") => sure!("a cfn file", Cfn),
        None if is_any(first, &["MARKOV", "BAYES"]) && natural(second).is_some() => {
            doubtful("a uai file", &[(Uai, " if its entries are weights"), (Lg, " if they are logarithms")])
        }
        None if [MINIMIZE, MAXIMIZE, ROWS].iter().any(|goals| is_any(lp_goal, goals)) && ends_in("end") => {
            sure!("a CPLEX LP file", Lp)
        }
        None if is_any(goal, &["NAME", "ROWS", "OBJSENSE", "OBJNAME"])
            && has_section("ROWS")
            && has_section("COLUMNS") =>
        {
            sure!("an MPS file", Mps)
        }
        None if [&b"min:"[..], b"max:", b"soft:"].iter().any(|word| goal.starts_with(word)) => {
            sure!("an opb file", Opb)
        }
        None if first.starts_with(b"*") && contains(&text[..line_length(text)], b"#variable=") => {
            sure!("an opb file", Opb)
        }
        None if has_remark(text, QS_OFFSET) => sure!("a QOBLIB file", Qs),
        None if has_remark(text, VARTYPE) => sure!("dimod's list of terms", Coo),
        None if is_list_of_clauses(text) => sure!("a wcnf file", Wcnf),
        None => return None,
    })
}

/// The first two words after the lines that start with one of `marks`.
fn first_words<'a>(text: &'a [u8], marks: &[u8]) -> (&'a [u8], &'a [u8]) {
    let mut words = Words::new(text);
    words.skip_lines(marks);
    (words.next().unwrap_or_default(), words.next().unwrap_or_default())
}

/// The lines are judged without their outer blanks.
fn has_line(text: &[u8], fits: impl Fn(&[u8]) -> bool) -> bool {
    text.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii).any(fits)
}

/// Whether each line is a weight or `h`, literals and a 0, in a way that no list of edges and no matrix would be.
fn is_list_of_clauses(text: &[u8]) -> bool {
    let (mut words, mut height, mut widths) = (Words::new(text), 0, (usize::MAX, 0));
    let (mut has_hard, mut has_negation) = (false, false);
    while height < SAMPLED_ROWS && words.skip_lines(wcnf::COMMENTS).is_some() {
        let weight = words.next().unwrap_or_default();
        let (mut line, mut literals) = (words.rest_of_line(), 0);
        words.advance(0, line.text().len());
        while let Some((is_negated, 1..)) = line.next().and_then(flagged) {
            (has_negation, literals) = (has_negation || is_negated, literals + 1);
        }
        if !(weight == b"h" || natural(weight).is_some()) || line.last_word() != b"0" || !line.ends_line() {
            return false;
        }
        (has_hard, height) = (has_hard || weight == b"h", height + 1);
        widths = (widths.0.min(literals + 2), widths.1.max(literals + 2));
    }
    has_hard || widths.0 < widths.1 || (has_negation && height != widths.0)
}

fn has_remark(text: &[u8], key: &str) -> bool {
    remarks(text, b'#').any(|remark| is_any(remark.key, &[key]))
}

fn contains(text: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(text, part).is_some()
}

/// By the outline of a table.
fn by_outline(table: &Outline<'_>, text: &[u8]) -> Option<Look> {
    const COUNTED: &str = "a header `n m` and lines `i j weight`";
    const UNCOUNTED: &str = "lines `i j weight` with no header that counts them";
    const QOBLIB: (Format, &str) = (Qs, " for one from QOBLIB");
    let counted = match table.has_loop {
        true => doubtful(COUNTED, &[(Qpbo, AS_FORM), QOBLIB, (MaxCut, AS_GRAPH)]),
        false => doubtful(COUNTED, &[(MaxCut, AS_GRAPH), (Qpbo, AS_FORM), QOBLIB]),
    };
    let (has_triples, has_signs) =
        (table.has_rows_of(3), table.top.iter().any(|cell| cell.text().starts_with(b"-")));
    Some(match table.top[..] {
        [_, _, _] if table.has_attributes => sure!("an edge list of networkx", Edges),
        _ if names_an_edge(&table.top) => sure!("an edge list", Edges),
        // Rows of one length may be those of a matrix with labels.
        _ if table.starts_like_wcsp() => {
            Look { is_sure: !table.has_rows_of(5), ..sure!("a wcsp file", Wcsp) }
        }
        [_, _] if table.is_counted() && has_signs => sure!("a qpbo file", Qpbo),
        _ if table.is_counted() => counted,
        [size] | [size, _] if is_qap(size, text) => doubtful("a QAPLIB file", &[(Qap, "")]),
        [_, _] if table.is_indexed && has_triples => counted,
        _ if table.is_matrix() => doubtful("a square matrix", &[(Matrix, AS_FORM), (MaxCut, AS_GRAPH)]),
        [_, _, _] if has_triples && table.height == 3 => doubtful(
            "a matrix, or a list with no header",
            &[
                (Matrix, " for the matrix of a quadratic form"),
                (MaxCut, " for that of a graph to cut"),
                (Edges, " for a list of edges"),
                (Coo, " for one of terms"),
            ],
        ),
        [_, _, _] if has_triples && table.has_loop => {
            doubtful(UNCOUNTED, &[(Coo, AS_FORM), (Edges, AS_GRAPH)])
        }
        [_, _, _] if has_triples => doubtful(UNCOUNTED, &[(Edges, AS_GRAPH), (Coo, AS_FORM)]),
        [_, _] if table.has_rows_of(2) => doubtful("a list of edges with no weights", &[(Edges, "")]),
        _ => return None,
    })
}

/// Whether two square matrices of this `size` fill the text.
fn is_qap(size: Cell<'_>, text: &[u8]) -> bool {
    let entries =
        natural(size.text()).filter(|&size| size > 1).and_then(|size| size.checked_mul(size)?.checked_mul(2));
    entries
        .is_some_and(|entries| matches!((Words::new(text).count() as u64).checked_sub(entries), Some(1 | 2)))
}
