//! The names of the file formats.

use std::path::Path;
use std::str::FromStr;

use super::{Error, ErrorKind, Result};

macro_rules! formats {
    ($($(#[doc = $help:literal])+ $variant:ident: $name:literal,)*) => {
        /// A file format. Its name, for [`str::parse`], is the variant's name in any case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[doc = $help])+ $variant,)*
        }

        impl Format {
            /// Every format.
            pub const LIST: &'static [Self] = &[$(Self::$variant,)*];

            /// Its name, in lower case.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

formats! {
    /// toulbar2's weighted CSP format.
    Wcsp: "wcsp",
    /// toulbar2's JSON-like cost function network format.
    Cfn: "cfn",
    /// The format of the UAI competitions. The cost of a weight `p` is `-ln p`.
    Uai: "uai",
    /// The layout of `Uai`, with the natural logarithms of the weights.
    Lg: "lg",
    /// A quadratic form on 0/1 or +1/-1 variables.
    Qpbo: "qpbo",
    /// A graph whose cut is to be maximised, under a rudy, DIMACS or Matrix Market header.
    MaxCut: "maxcut",
    /// The format of the pseudo-Boolean competitions: products of 0/1 variables in an objective and in rows, and WBO's soft rows.
    Opb: "opb",
    /// CPLEX's LP format, with a quadratic objective and quadratic rows on binary and bounded integer variables.
    Lp: "lp",
    /// QAPLIB's two matrices of a quadratic assignment problem.
    Qap: "qap",
    /// qbsolv's QUBO format.
    Qubo: "qubo",
    /// QOBLIB's QUBO format, which is `Qpbo` with an offset.
    Qs: "qs",
    /// dimod's list of the terms of a QUBO or an Ising model.
    Coo: "coo",
    /// The square matrix of a QUBO, as a table of text or in Matrix Market form.
    Matrix: "matrix",
    /// The edges of a graph whose cut is to be maximised, with no count in front.
    Edges: "edges",
    /// The MPS format, free or fixed, for the same programs as `Lp`.
    Mps: "mps",
    /// The weighted clauses of MaxSAT, under `p wcnf` or `p cnf`, or with no header.
    Wcnf: "wcnf",
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::LIST.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let message = format!("there is no format `{name}`; the formats are {}", Self::all_names());
            Error::new(ErrorKind::Argument, message)
        })
    }
}

impl Format {
    /// The format that a file's suffix names, in any case and before any `.gz`, `.xz` or `.bz2`.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let plain = [".gz", ".xz", ".bz2"].iter().find_map(|suffix| name.strip_suffix(suffix));
        match plain.unwrap_or(&name).rsplit_once('.')?.1 {
            "edgelist" => Some(Self::Edges),
            "wbo" => Some(Self::Opb),
            "cnf" => Some(Self::Wcnf),
            suffix => suffix.parse().ok(),
        }
    }

    pub(crate) fn all_names() -> String {
        Self::LIST.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
    }
}
