//! Formats that we know but do not read, and how to get one that we do.

use super::{contains, first_words, has_line};
use crate::base::{Error, ErrorKind, Result};
use crate::formats::words::{Words, is_any, natural};

/// The marks of a text are looked for in this many of its first bytes.
const HEAD: usize = 1 << 12;

const BY_PANDAS: &str = "load it with pandas and write `frame.to_csv('table.csv')`";
const BY_DIMOD: &str = "load it with dimod, and write a .lp file with `dimod.lp.dump(cqm, file)`; a `bqm` first needs \
                        `cqm = dimod.CQM.from_bqm(bqm.change_vartype('BINARY', False))`, and labels that are numbers \
                        need `cqm.relabel_variables({v: f'x{v}' for v in cqm.variables})`";
const BY_SCIP: &str = "load it in SCIP with `read FILE`, and `write problem model.lp`";
const UNPACK: &str = "unpack it; only gzip, xz and bzip2 are read as they are";

fn refusal(what: &str, advice: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("this is {what}, which is not read; {advice}"))
}

fn by_networkx(load: &str) -> String {
    format!("in Python, write `networkx.write_edgelist(networkx.{load}, 'graph.edgelist', delimiter='\\t')`")
}

/// pgmpy's Bayesian networks, and all that pyAgrum writes, have their tables in another order than uai's.
fn by_pgmpy(reader: &str) -> String {
    format!(
        "with pgmpy.readwrite, write `UAIWriter({reader}.get_model().to_markov_model()).write('model.uai')`"
    )
}

/// pgmpy's own readers of these formats misread some files.
fn by_pyagrum() -> String {
    format!(
        "call `pyagrum.saveBN(pyagrum.loadBN(FILE), 'model.bif')`, and then {}",
        by_pgmpy("BIFReader('model.bif')")
    )
}

/// Refuses the bytes of a known binary format. They are already unpacked.
pub fn refuse_binary(bytes: &[u8]) -> Result<()> {
    const BY_NUMPY: &str = "write its matrix with `numpy.savetxt('matrix.txt', numpy.load(FILE))`";
    const BY_SCIPY: &str =
        "write its matrix with `scipy.io.mmwrite('matrix.mtx', scipy.sparse.load_npz(FILE))`";
    const AS_CSV: &str = "save the sheet as CSV";
    const TAR_MARK: usize = 257;
    let starts = |marks: &[&[u8]]| marks.iter().any(|mark| bytes.starts_with(mark));
    let is_zip = starts(&[b"PK\x03\x04"]);
    let holds = |name: &[u8]| is_zip && contains(bytes, name);
    let (what, advice) = match bytes {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => ("NumPy's npy format", BY_NUMPY),
        _ if holds(b"format.npy") => ("SciPy's sparse npz format", BY_SCIPY),
        _ if holds(b".npy") => (
            "NumPy's npz format",
            "write its matrix with `numpy.savetxt('matrix.txt', numpy.load(FILE)[NAME])`",
        ),
        _ if holds(b"xl/workbook") => ("an Excel workbook (xlsx)", AS_CSV),
        _ if holds(b"opendocument.spreadsheet") => ("an OpenDocument spreadsheet", AS_CSV),
        _ if is_zip => ("a zip archive", UNPACK),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook (xls) or another Office file", AS_CSV),
        [0x80, 2..=5, ..] => (
            "a Python pickle",
            "if you trust it, load it, and write a graph with `networkx.write_edgelist`, a matrix with \
             `numpy.savetxt`, or a frame with `to_csv`",
        ),
        _ if starts(&[b"DIMOD"]) && bytes.iter().take(16).any(|&byte| byte == 0) => {
            ("dimod's binary format", BY_DIMOD)
        }
        _ if starts(&[b"PAR1\x15"]) => ("a Parquet file", BY_PANDAS),
        _ if starts(&[b"ARROW1\0"]) => ("an Arrow or Feather file", BY_PANDAS),
        _ if starts(&[b"SQLite format 3\0"]) => ("an SQLite database", "export its table as CSV"),
        _ if starts(&[b"\x89HDF"]) => ("an HDF5 file", "export its matrix or its table as CSV"),
        _ if starts(&[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"]) => (
            "a MATLAB file",
            "write its matrix with `scipy.io.mmwrite('matrix.mtx', scipy.io.loadmat(FILE)[NAME])`",
        ),
        _ if starts(&[b"X\n\0\0\0", b"RDX2\nX\n", b"RDX3\nX\n"]) => {
            ("R's rds or RData format", "load it in R and call `write.csv`")
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("a zstd archive", UNPACK),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7z archive", UNPACK),
        _ if bytes
            .get(TAR_MARK..)
            .is_some_and(|rest| rest.starts_with(b"ustar") && bytes[TAR_MARK - 1] == 0) =>
        {
            ("a tar archive", UNPACK)
        }
        _ => return Ok(()),
    };
    Err(refusal(what, advice))
}

/// Refuses a text that has the marks of a known format.
pub fn refuse_text(text: &[u8]) -> Result<()> {
    let head = text[..text.len().min(HEAD)].trim_ascii_start();
    let found = match head {
        [b'<', ..] => xml(head),
        [b'{', ..] | [b'[', b'{' | b'[' | b'\n' | b'\r', ..] => json(text),
        _ => by_keywords(head),
    };
    found.map_or(Ok(()), |(what, advice)| Err(refusal(what, &advice)))
}

/// The same for lp_solve's format. A file of ours can have its marks, so this is only for one that was refused.
pub fn refuse_lp_solve(text: &[u8]) -> Result<()> {
    const GOALS: &[&str] = &["max", "min", "maximize", "minimize", "maximise", "minimise"];
    let text = text.trim_ascii_start();
    let has_comment = text.starts_with(b"/*") || text.starts_with(b"//");
    let is_goal = |line: &[u8]| {
        line.split(|&byte| byte == b':')
            .next()
            .is_some_and(|word| word.len() < line.len() && is_any(word.trim_ascii(), GOALS))
    };
    // An opb file has no such declaration, and no such name in front of a row.
    let is_statement = |line: &[u8]| {
        let first = Words::new(line).next().unwrap_or_default();
        let is_named_row =
            first.ends_with(b":") && line.iter().any(|byte| b"<=>".contains(byte)) && !is_goal(line);
        line.ends_with(b";") && (is_named_row || is_any(first, &["int", "bin", "sec"]))
    };
    let is_lp_solve = (has_comment && has_line(text, is_goal) && text.contains(&b';'))
        || (is_goal(first_words(text, b"").0) && has_line(text, is_statement));
    let advice = "convert it with `lp_solve -S1 FILE -wfmps model.mps`";
    if is_lp_solve { Err(refusal("lp_solve's LP format and not CPLEX's", advice)) } else { Ok(()) }
}

type Found = Option<(&'static str, String)>;

fn xml(head: &[u8]) -> Found {
    let has = |tag: &[u8]| contains(head, tag);
    Some(match () {
        () if has(b"<graphml") => ("GraphML", by_networkx("read_graphml(FILE)")),
        () if has(b"<gexf") => ("GEXF", by_networkx("read_gexf(FILE)")),
        () if has(b"<BIF") || has(b"DOCTYPE BIF") => ("XMLBIF", by_pgmpy("XMLBIFReader(FILE)")),
        () if has(b"<smile") => ("GeNIe's XDSL", by_pyagrum()),
        () if has(b"<html") || has(b"<!DOCTYPE html") || has(b"<!doctype html") => {
            ("a web page in HTML", "if it was a download, fetch the raw file".into())
        }
        () if head.starts_with(b"<?xml") => ("XML", "export its graph or its matrix as CSV".into()),
        () => return None,
    })
}

fn json(text: &[u8]) -> Found {
    let has = |key: &str| contains(text, format!("\"{key}\"").as_bytes());
    let node_link = |key| by_networkx(&format!("node_link_graph(json.load(open(FILE)), edges='{key}')"));
    Some(match () {
        () if contains(text, b"mustbe") || has("functions") => return None,
        () if has("BinaryQuadraticModel") || has("linear_biases") => ("dimod's JSON", BY_DIMOD.into()),
        () if has("elements") && has("nodes") => {
            ("Cytoscape's JSON", by_networkx("cytoscape_graph(json.load(open(FILE)))"))
        }
        () if has("nodes") && has("adjacency") => {
            ("networkx's adjacency JSON", by_networkx("adjacency_graph(json.load(open(FILE)))"))
        }
        () if has("nodes") && has("links") => ("node-link JSON", node_link("links")),
        () if has("nodes") && has("edges") => ("node-link JSON", node_link("edges")),
        () if has("source") && has("target") => ("a table in JSON", BY_PANDAS.into()),
        () => return None,
    })
}

fn by_keywords(head: &[u8]) -> Found {
    let (first, second) = first_words(head, b"#%/");
    let starts = |keywords: &[&str]| is_any(first, keywords);
    let opens = |keyword: &str, bracket: u8| {
        has_line(head, |line| {
            let rest = line.strip_prefix(keyword.as_bytes());
            rest.is_some_and(|rest| rest.is_empty() || rest.trim_ascii() == [bracket])
        }) && head.contains(&bracket)
    };
    let has_brace = has_line(head, |line| line.ends_with(b"{"));
    let is_nl = matches!(first, [b'g' | b'b', b'0'..=b'9', ..]) && contains(head, b"# vars, ");
    Some(match () {
        () if (starts(&["Creator", "Version"]) || first.starts_with(b"graph")) && opens("graph", b'[') => {
            ("GML", by_networkx("read_gml(FILE, label='id')"))
        }
        () if starts(&["*network"]) || (starts(&["*vertices"]) && natural(second).is_some()) => {
            ("Pajek's net format", by_networkx("read_pajek(FILE)"))
        }
        () if starts(&["graph", "digraph", "strict"]) && has_brace => (
            "Graphviz's DOT",
            "load it with `networkx.nx_pydot.read_dot`, and call `networkx.write_edgelist`".into(),
        ),
        () if starts(&["network"]) && has_brace => ("BIF", by_pgmpy("BIFReader(FILE)")),
        () if first.starts_with(b"net") && opens("net", b'{') && has_brace => {
            ("Hugin's net format", by_pyagrum())
        }
        () if first.starts_with(b">>graph6<<") => ("graph6", by_networkx("read_graph6(FILE)")),
        () if first.starts_with(b">>sparse6<<") => ("sparse6", by_networkx("read_sparse6(FILE)")),
        () if is_adjacency_list(head) => (
            "networkx's adjacency list",
            by_networkx("read_adjlist(FILE)") + ", or use `read_multiline_adjlist` there",
        ),
        () if is_nl => ("AMPL's nl format", BY_SCIP.into()),
        () if contains(head, b"git-lfs.github.com/spec") && starts(&["version"]) => {
            ("a pointer of Git LFS", "fetch the file itself with `git lfs pull`".into())
        }
        () => return None,
    })
}

/// networkx heads it with three comments, of which the second is the time.
fn is_adjacency_list(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n');
    lines.nth(1).is_some_and(|line| line.starts_with(b"# GMT "))
        && lines.next().is_some_and(|line| line.starts_with(b"#"))
}
