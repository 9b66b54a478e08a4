//! Writing a model as a file that other solvers read.

mod cfn;
mod lp;
mod names;
mod network;
mod polynomial;
mod units;
mod wcsp;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::base::{Error, ErrorKind, Format, Result, ensure};
use crate::model::Model;

/// Opens the output. It is called once the model is known to fit the format.
type Open<'a> = Box<dyn FnOnce() -> io::Result<Box<dyn Write + 'a>> + 'a>;

/// Text on its way out, whose errors are ours.
struct Out<'a>(BufWriter<Box<dyn Write + 'a>>);

impl<'a> Out<'a> {
    fn new(open: Open<'a>) -> Result<Self> {
        open().map(|out| Self(BufWriter::new(out))).map_err(failure)
    }

    /// What `write!` calls.
    fn write_fmt(&mut self, text: std::fmt::Arguments<'_>) -> Result<()> {
        self.0.write_fmt(text).map_err(failure)
    }

    fn close(mut self) -> Result<()> {
        self.0.flush().map_err(failure)
    }
}

fn failure(error: io::Error) -> Error {
    Error::new(ErrorKind::Io, error.to_string())
}

impl Model {
    /// Writes it as `cfn` or `wcsp`, which toulbar2 reads, or as `lp`, which SCIP reads. Totals stay as they are, so
    /// `wcsp` takes only a minimisation in whole numbers from 0 up.
    ///
    /// Returns the most by which rounding can have changed a total. That is 0 for integers and a file's short decimals.
    pub fn write(&self, format: Format, out: impl Write) -> Result<f64> {
        self.write_to(format, Box::new(|| Ok(Box::new(out))))
    }

    /// [`Model::write`] to a file, which is not compressed. Without `format`, its suffix decides. A model that the
    /// format cannot hold leaves the file untouched.
    pub fn write_file(&self, path: &Path, format: Option<Format>) -> Result<f64> {
        let write = || {
            let suffix = path.extension().map(|suffix| suffix.to_string_lossy().to_ascii_lowercase());
            let is_packed = matches!(suffix.as_deref(), Some("gz" | "xz" | "bz2"));
            ensure!(!is_packed, Argument, "files are written without compression");
            let unnamed =
                || Error::new(ErrorKind::Argument, "the suffix names no format; use cfn, wcsp or lp");
            let format = format.or_else(|| Format::from_path(path)).ok_or_else(unnamed)?;
            self.write_to(format, Box::new(|| Ok(Box::new(File::create(path)?))))
        };
        write().map_err(|error| error.at(path.display()))
    }

    fn write_to(&self, format: Format, open: Open<'_>) -> Result<f64> {
        let write = match format {
            Format::Cfn => cfn::write,
            Format::Wcsp => wcsp::write,
            Format::Lp => lp::write,
            other => {
                let message = format!("{} is read, but not written; use cfn, wcsp or lp", other.name());
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
        };
        write(&self.contents()?, open)
    }
}
