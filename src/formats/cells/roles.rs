//! What the heading of a column says that it holds.

use super::Cell;
use crate::formats::words::is_any;

/// The usual headings of the two labels. Only a graph has the first two pairs.
const ENDS: [[&str; 2]; 11] = [
    ["source", "target"],
    ["from", "to"],
    ["source", "destination"],
    ["src", "dst"],
    ["node1", "node2"],
    ["fromnodeid", "tonodeid"],
    ["level_0", "level_1"],
    ["row", "col"],
    ["row", "column"],
    ["i", "j"],
    ["u", "v"],
];
/// Of several, the first counts.
const WEIGHTS: &[&str] = &["weight", "value", "bias", "cost", "coefficient"];
/// These can also head labels. pandas gives a column that has no name its number.
const SHORT_WEIGHTS: &[&str] = &["w", "v", "x", "data", "0", "2"];
/// A heading with one of these words is likely to be over weights.
const MEASURES: &str = "weights wt wgt values val biases costs coef coeff coefficients q qij j jij coupling \
    interaction energy strength length len distance dist km miles minutes hours duration capacity flow traffic volume \
    amount quantity price profit gain penalty count counts n freq frequency score similarity affinity correlation corr \
    covariance cov poids valeur gewicht wert kosten peso valor valore costo waga vikt";
/// And one with one of these is not.
const ATTRIBUTES: &str =
    "id key index type kind label name color colour group class category relation year date timestamp";
const NUMBERINGS: &[&str] = &[
    "", "index", "idx", "id", "nr", "...1", "edge", "eid", "edgeid", "edge_id", "edge id", "rowid", "row_id",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It numbers the rows.
    Numbering,
    /// It numbers the parallel edges of a multigraph, as networkx does.
    Key,
    /// Something else that is no weight.
    Attribute,
    Measure,
    Unknown,
}

impl Cell<'_> {
    /// Whether it is text: no number, and no attributes in braces.
    pub fn is_word(self) -> bool {
        !self.is_numeric() && !self.text().starts_with(b"{")
    }

    pub fn role(self) -> Role {
        match self.text() {
            text if is_any(text, &["key", "ekey", "edge_key"]) => Role::Key,
            text if is_any(text, NUMBERINGS) || text.starts_with(b"Unnamed: ") => Role::Numbering,
            _ if self.mentions(ATTRIBUTES.split(' ')) => Role::Attribute,
            _ if self.mentions(MEASURES.split(' ').chain(WEIGHTS.iter().copied())) => Role::Measure,
            _ => Role::Unknown,
        }
    }

    /// Whether one of its words is among `names`, as in `Weight (kg)` or `edge_cost`.
    pub fn mentions<'n>(self, mut names: impl Iterator<Item = &'n str>) -> bool {
        let words = self.text().split(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric());
        names.any(|name| words.clone().any(|word| is_any(word, &[name])))
    }

    pub fn is_short_weight(self) -> bool {
        is_any(self.text(), SHORT_WEIGHTS)
    }
}

/// Whether a row has the usual headings of a graph, which a quadratic form would not have.
pub fn names_an_edge(row: &[Cell<'_>]) -> bool {
    ends_among(row, &ENDS[..2]).is_some()
}

/// Whether a row is all words, and has the usual headings of labels or of weights.
pub fn heads_a_list(row: &[Cell<'_>]) -> bool {
    let is_usual = label_columns(row).is_some() || (row.len() > 2 && weight_column(row).is_some());
    is_usual && row.iter().all(|cell| cell.is_word())
}

pub fn label_columns(header: &[Cell<'_>]) -> Option<[usize; 2]> {
    ends_among(header, &ENDS)
}

pub fn weight_column(header: &[Cell<'_>]) -> Option<usize> {
    WEIGHTS.iter().find_map(|name| column(header, name))
}

fn column(header: &[Cell<'_>], name: &str) -> Option<usize> {
    header.iter().position(|cell| is_any(cell.text().trim_ascii(), &[name]))
}

/// The columns of the first pair of `names` that the header has.
fn ends_among(header: &[Cell<'_>], names: &[[&str; 2]]) -> Option<[usize; 2]> {
    names.iter().find_map(|[one, other]| Some([column(header, one)?, column(header, other)?]))
}
