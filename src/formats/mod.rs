//! Reading models from files, and writing them.

mod cells;
mod cfn;
mod decimal;
mod decode;
mod draft;
mod eights;
mod evidence;
mod formula;
mod global;
mod logarithm;
mod looks;
mod maps;
mod outline;
mod program;
mod qap;
mod quadratic;
mod separator;
mod uai;
mod warnings;
mod wcnf;
mod wcsp;
mod words;
mod write;

use std::path::Path;

use crate::base::{Error, Format, Result, copied};
use crate::model::{File, Model, ModelBuilder};
use draft::{Draft, Written};
use words::Words;

impl Format {
    /// The format of a file's bytes, plain or compressed, if they leave no doubt. The error says what they look like.
    pub fn from_content(bytes: &[u8]) -> Result<Self> {
        looks::format_of(&decode::text(bytes)?)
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
            Self::Qubo => quadratic::read_qbsolv(words, draft),
            Self::Qs => quadratic::read_qs(words, draft),
            Self::Coo => quadratic::read_coo(words, draft),
            Self::Matrix => quadratic::read_matrix(words, draft),
            Self::Edges => quadratic::read_edges(words, draft),
            Self::Mps => program::mps::read(words, draft),
            Self::Wcnf => wcnf::read(words, draft),
        }
    }
}

impl Model {
    /// Reads a file, plain or compressed. Without `format`, its suffix decides, or else
    /// [its content](Format::from_content). Show the user its [warnings](Model::warnings).
    ///
    /// `evidence` is a file of observed values, which forbids the other values of those variables.
    /// No file is opened but these two.
    pub fn read_file(path: &Path, format: Option<Format>, evidence: Option<&Path>) -> Result<Self> {
        Self::read_file_with_tolerance(path, format, evidence, ModelBuilder::DEFAULT_ROW_TOLERANCE)
    }

    /// [`Model::read_file`] with another [tolerance](ModelBuilder::set_row_tolerance) for rows of real numbers.
    pub fn read_file_with_tolerance(
        path: &Path,
        format: Option<Format>,
        evidence: Option<&Path>,
        row_tolerance: f64,
    ) -> Result<Self> {
        let builder = builder_with(row_tolerance)?;
        let named = |error: Error| error.at(path.display());
        let bytes = decode::load(path).map_err(named)?;
        let format = format.or_else(|| Format::from_path(path));
        let mut draft = read_draft(&bytes, format, builder, evidence.is_none()).map_err(named)?;
        if !draft.integers.is_empty() {
            return finish_split(draft, bytes).map_err(named);
        }
        drop(bytes);
        if let Some(path) = evidence {
            let observed = decode::load(path).and_then(|bytes| observe(&bytes, &mut draft));
            observed.map_err(|error| error.at(path.display()))?;
        }
        draft.finish().map_err(named)
    }

    /// Reads the bytes of a file, plain or compressed, and those of its evidence.
    pub fn read_bytes(bytes: &[u8], format: Format, evidence: Option<&[u8]>) -> Result<Self> {
        Self::read_bytes_with_tolerance(bytes, format, evidence, ModelBuilder::DEFAULT_ROW_TOLERANCE)
    }

    /// [`Model::read_bytes`] with another [tolerance](ModelBuilder::set_row_tolerance) for rows of real numbers.
    pub fn read_bytes_with_tolerance(
        bytes: &[u8],
        format: Format,
        evidence: Option<&[u8]>,
        row_tolerance: f64,
    ) -> Result<Self> {
        let mut draft = read_draft(bytes, Some(format), builder_with(row_tolerance)?, evidence.is_none())?;
        if !draft.integers.is_empty() {
            return finish_split(draft, copied(bytes)?);
        }
        if let Some(bytes) = evidence {
            observe(bytes, &mut draft).map_err(|error| error.at("evidence"))?;
        }
        draft.finish()
    }
}

fn builder_with(row_tolerance: f64) -> Result<ModelBuilder> {
    let mut builder = ModelBuilder::new();
    builder.set_row_tolerance(row_tolerance).map(|()| builder)
}

/// The model of a draft with digits, which keeps the `bytes` of its file.
fn finish_split(mut draft: Draft, bytes: Vec<u8>) -> Result<Model> {
    let read: fn(&[u8], _, _) -> _ =
        |bytes, format, tolerance| read_draft(bytes, format, builder_with(tolerance)?, false)?.finish();
    let file =
        File { bytes, format: draft.source.format, row_tolerance: draft.builder.row_tolerance(), read };
    let integers = std::mem::take(&mut draft.integers);
    Ok(draft.finish()?.joined(integers, file))
}

fn read_draft(bytes: &[u8], format: Option<Format>, builder: ModelBuilder, may_split: bool) -> Result<Draft> {
    let text = decode::text(bytes)?;
    let format = format.map_or_else(|| looks::format_of(&text), Ok)?;
    let mut draft = Draft::new(bytes.len(), text.len());
    (draft.builder, draft.source.format, draft.may_split) = (builder, Some(format), may_split);
    Words::scan(&text, |words| format.read(words, &mut draft))
        .map_err(|error| looks::advise(error, &text, format))?;
    draft.source.warnings.extend(looks::doubt(&text, format).map(str::to_owned));
    // A reader may have started afresh.
    draft.source.format = Some(format);
    Ok(draft)
}

fn observe(bytes: &[u8], draft: &mut Draft) -> Result<()> {
    if let Written::Apart(written) = &mut draft.written {
        observe(bytes, &mut written[0])?;
    }
    Words::scan(&decode::text(bytes)?, |words| evidence::read(words, draft))
}
