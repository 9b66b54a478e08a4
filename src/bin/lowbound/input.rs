//! Finding and reading the model and its evidence.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use lowbound::{Format, Model, ModelBuilder, Sense};
use serde_json::{Value, json};

use crate::arguments::Common;
use crate::{Result, tell};

/// The library refuses more than this, so an endless stream need not be read further.
const MAX_STREAM_BYTES: u64 = (1 << 32) + 1;

/// A model, and what every report says of how it was read.
pub struct Reading {
    pub model: Model,
    pub evidence: Option<PathBuf>,
    pub warnings: Vec<String>,
}

impl Reading {
    pub fn of(common: &Common) -> Result<Self> {
        let evidence = evidence(common);
        let mut model = read(common, evidence.as_deref())?;
        if let Some(parts) = common.parts {
            model = model.with_parts(parts).map_err(|error| format!("--parts: {error}"))?;
        }
        let mut reading = Self { model: model.clone(), evidence, warnings: Vec::new() };
        model.warnings().iter().for_each(|warning| reading.warn(warning));
        Ok(reading)
    }

    pub fn warn(&mut self, warning: &str) {
        tell("warning", warning);
        self.warnings.push(warning.to_owned());
    }

    pub fn sense(&self) -> &'static str {
        if self.model.sense() == Sense::Maximize { "max" } else { "min" }
    }

    /// What the totals are, unless they are the file's own numbers.
    pub fn unit(&self) -> Option<&'static str> {
        match self.model.format()? {
            Format::Uai => Some("energy, which is -ln of the product of the weights"),
            Format::Lg => {
                Some("energy, which is minus the sum of the entries: -ln of the product of the weights")
            }
            _ => None,
        }
    }

    pub fn add_to(&self, object: &mut Value) {
        object["format"] = json!(self.model.format().map(Format::name));
        object["evidence"] = json!(self.evidence.as_ref().map(|path| path.to_string_lossy()));
        object["warnings"] = json!(self.warnings);
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The evidence named on the command line, or else the file that toulbar2 would take.
fn evidence(common: &Common) -> Option<PathBuf> {
    let (file, format) = (&common.file, common.format.or_else(|| Format::from_path(&common.file)));
    if common.evidence.is_some()
        || is_standard_input(file)
        || !matches!(format, Some(Format::Uai | Format::Lg))
        || is_stored(file)
    {
        return common.evidence.clone();
    }
    let compressed = ["gz", "xz", "bz2"]
        .iter()
        .any(|suffix| file.extension().is_some_and(|last| last.eq_ignore_ascii_case(suffix)));
    let with_suffix = |stem: &Path| {
        let mut name = stem.as_os_str().to_owned();
        name.push(".evid");
        PathBuf::from(name)
    };
    let candidates = [compressed.then(|| with_suffix(&file.with_extension(""))), Some(with_suffix(file))];
    let found = candidates.into_iter().flatten().find(|path| path.is_file())?;
    tell(
        "note",
        format_args!("using the evidence in {}; `--evidence /dev/null` ignores it", found.display()),
    );
    Some(found)
}

fn read(common: &Common, evidence: Option<&Path>) -> Result<Model> {
    if is_stored(&common.file) {
        let read = || read_stored(&read_all(&common.file)?, common);
        return read().map_err(|error| format!("{}: {error}", common.file.display()).into());
    }
    let tolerance = common.row_tolerance.unwrap_or(ModelBuilder::DEFAULT_ROW_TOLERANCE);
    if !is_standard_input(&common.file) {
        return Ok(Model::read_file_with_tolerance(&common.file, common.format, evidence, tolerance)?);
    }
    let observed =
        evidence.map(|path| read_all(path).map_err(|error| format!("{}: {error}", path.display())));
    let observed = observed.transpose()?;
    let read = || -> Result<Model> {
        let bytes = read_stream(io::stdin())?;
        if bytes.starts_with(&Model::MAGIC) {
            return read_stored(&bytes, common);
        }
        let format = common.format.map_or_else(|| Format::from_content(&bytes), Ok)?;
        Ok(Model::read_bytes_with_tolerance(&bytes, format, observed.as_deref(), tolerance)?)
    };
    read().map_err(|error| format!("standard input: {error}").into())
}

/// Whether a program saved the model with the library's own call. A pipe cannot be looked at without using it up.
fn is_stored(path: &Path) -> bool {
    let mut start = [0; Model::MAGIC.len()];
    let is_file = !is_standard_input(path) && path.is_file();
    is_file
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == Model::MAGIC
}

fn read_stored(bytes: &[u8], common: &Common) -> Result<Model> {
    if common.format.is_some() || common.evidence.is_some() {
        return Err("a stored model takes neither --format nor --evidence".into());
    }
    if common.row_tolerance.is_some() {
        return Err("a stored model keeps its rows as they were added, so it takes no --row-tolerance".into());
    }
    Ok(Model::from_bytes(bytes)?)
}

pub fn read_all(path: &Path) -> io::Result<Vec<u8>> {
    File::open(path).and_then(read_stream)
}

pub fn read_stream(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_STREAM_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}
