//! Reading models from files.

use std::path::Path;

use crate::model::{Error, ErrorKind, Model, Result};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// toulbar2's weighted CSP format.
    Wcsp,
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "wcsp" => Ok(Self::Wcsp),
            _ => Err(Error::new(ErrorKind::Argument, format!("there is no format `{name}`"))),
        }
    }
}

impl Model {
    /// Reads a file. Without `format`, its suffix decides. `evidence` is a file of observed values.
    pub fn read_file(_path: &Path, _format: Option<Format>, _evidence: Option<&Path>) -> Result<Self> {
        Err(Error::new(ErrorKind::Unsupported, "no reader"))
    }

    /// Reads a file's bytes, plain or compressed.
    pub fn read_bytes(_bytes: &[u8], _format: Format, _evidence: Option<&[u8]>) -> Result<Self> {
        Err(Error::new(ErrorKind::Unsupported, "no reader"))
    }
}
