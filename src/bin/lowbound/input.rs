//! Finding and reading the model and its evidence.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use lowbound::{Format, Model};

use crate::arguments::Common;
use crate::{Result, tell};

/// The library refuses more than this, so an endless stream need not be read further.
const MAX_STREAM_BYTES: u64 = (1 << 32) + 1;

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The evidence named on the command line, or else the file that toulbar2 would take.
pub fn evidence(common: &Common) -> Option<PathBuf> {
    let (file, format) = (&common.file, common.format.or_else(|| Format::from_path(&common.file)));
    if common.evidence.is_some()
        || is_standard_input(file)
        || !matches!(format, Some(Format::Uai | Format::Lg))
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

pub fn read(common: &Common, evidence: Option<&Path>) -> Result<Model> {
    if !is_standard_input(&common.file) {
        return Ok(Model::read_file(&common.file, common.format, evidence)?);
    }
    let format = common
        .format
        .ok_or("standard input needs --format wcsp, cfn, uai, lg, qpbo, maxcut, opb, lp or qap")?;
    let observed = evidence.map(|path| {
        std::fs::File::open(path)
            .and_then(read_stream)
            .map_err(|error| format!("{}: {error}", path.display()))
    });
    let observed = observed.transpose()?;
    let read = || -> Result<Model> {
        Ok(Model::read_bytes(&read_stream(io::stdin())?, format, observed.as_deref())?)
    };
    read().map_err(|error| format!("standard input: {error}").into())
}

fn read_stream(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_STREAM_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}
