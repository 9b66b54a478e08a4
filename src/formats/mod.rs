//! Reading models from files.

mod cfn;
mod decimal;
mod decode;
mod draft;
mod evidence;
mod formula;
mod global;
mod logarithm;
mod maps;
mod program;
mod qap;
mod quadratic;
mod uai;
mod wcsp;
mod words;

use std::path::Path;
use std::str::FromStr;

use crate::base::{Error, ErrorKind, Result};
use crate::model::Model;
use draft::{Draft, Written};
use words::Words;

/// A file format. Its name, for [`str::parse`], is the variant's name in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// toulbar2's weighted CSP format.
    Wcsp,
    /// toulbar2's JSON-like cost function network format.
    Cfn,
    /// The format of the UAI competitions. The cost of a weight `p` is `-ln p`.
    Uai,
    /// The layout of `Uai`, with the natural logarithms of the weights.
    Lg,
    /// A quadratic form on 0/1 or +1/-1 variables.
    Qpbo,
    /// The edge list of a graph whose cut is to be maximised.
    MaxCut,
    /// The format of the pseudo-Boolean competitions: a quadratic objective and linear rows on 0/1 variables.
    Opb,
    /// CPLEX's LP format, with a quadratic objective and linear rows on binary and bounded integer variables.
    Lp,
    /// QAPLIB's two matrices of a quadratic assignment problem.
    Qap,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "wcsp" => Ok(Self::Wcsp),
            "cfn" => Ok(Self::Cfn),
            "uai" => Ok(Self::Uai),
            "lg" => Ok(Self::Lg),
            "qpbo" => Ok(Self::Qpbo),
            "maxcut" => Ok(Self::MaxCut),
            "opb" => Ok(Self::Opb),
            "lp" => Ok(Self::Lp),
            "qap" => Ok(Self::Qap),
            _ => Err(Error::new(
                ErrorKind::Argument,
                format!(
                    "there is no format `{name}`; the formats are wcsp, cfn, uai, lg, qpbo, maxcut, opb, lp and qap"
                ),
            )),
        }
    }
}

impl Format {
    /// The format that a file's suffix names, in any case and before any `.gz`, `.xz` or `.bz2`.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        let plain = [".gz", ".xz", ".bz2"].iter().find_map(|suffix| name.strip_suffix(suffix));
        plain.unwrap_or(&name).rsplit_once('.')?.1.parse().ok()
    }

    fn read(self, words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
        match self {
            Self::Wcsp => wcsp::read(words, draft),
            Self::Cfn => cfn::read(words, draft),
            Self::Uai => uai::read(words, draft, uai::energy_of_weight),
            Self::Lg => uai::read(words, draft, uai::energy_of_logarithm),
            Self::Qpbo => quadratic::read_qpbo(words, draft),
            Self::MaxCut => quadratic::read_max_cut(words, draft),
            Self::Opb => program::opb::read(words, draft),
            Self::Lp => program::lp::read(words, draft),
            Self::Qap => qap::read(words, draft),
        }
    }
}

const UNKNOWN_SUFFIX: &str = "the suffix does not tell the format: pass --format maxcut for a Max-Cut edge list, \
                              --format qpbo for a quadratic form, --format qap for a QAPLIB file, or else wcsp, cfn, \
                              uai, lg, opb or lp";

impl Model {
    /// Reads a file, plain or compressed. Without `format`, its suffix decides.
    ///
    /// `evidence` is a file of observed values, which forbids the other values of those variables.
    /// No file is opened but these two.
    pub fn read_file(path: &Path, format: Option<Format>, evidence: Option<&Path>) -> Result<Self> {
        let named = |error: Error| error.at(path.display());
        let bytes = decode::load(path).map_err(named)?;
        let format = format.or_else(|| Format::from_path(path));
        let format = format.ok_or_else(|| named(Error::new(ErrorKind::Argument, UNKNOWN_SUFFIX)))?;
        let mut draft = read_draft(&bytes, format).map_err(named)?;
        drop(bytes);
        if let Some(path) = evidence {
            let observed = decode::load(path).and_then(|bytes| observe(&bytes, &mut draft));
            observed.map_err(|error| error.at(path.display()))?;
        }
        draft.finish().map_err(named)
    }

    /// Reads the bytes of a file, plain or compressed, and those of its evidence.
    pub fn read_bytes(bytes: &[u8], format: Format, evidence: Option<&[u8]>) -> Result<Self> {
        let mut draft = read_draft(bytes, format)?;
        if let Some(bytes) = evidence {
            observe(bytes, &mut draft).map_err(|error| error.at("evidence"))?;
        }
        draft.finish()
    }
}

fn read_draft(bytes: &[u8], format: Format) -> Result<Draft> {
    let text = decode::text(bytes)?;
    let mut draft = Draft::new(bytes.len(), text.len());
    Words::scan(&text, |words| format.read(words, &mut draft))?;
    Ok(draft)
}

fn observe(bytes: &[u8], draft: &mut Draft) -> Result<()> {
    if let Written::Apart(written) = &mut draft.written {
        observe(bytes, written)?;
    }
    Words::scan(&decode::text(bytes)?, |words| evidence::read(words, draft))
}
