//! Writing an assignment in toulbar2's format: one line of value indices.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::Result;
use crate::input::is_standard_input;

pub struct SolutionFile<'a> {
    path: &'a Path,
    file: File,
}

impl<'a> SolutionFile<'a> {
    /// Opens the file before the long work, so that a bad path fails at once. Its contents stay until `write`.
    pub fn open(path: &'a Path, inputs: &[Option<&Path>]) -> Result<Self> {
        if overwrites_an_input(path, inputs) {
            return Err(format!("--solution {}: this would overwrite an input", path.display()).into());
        }
        let file = File::options().append(true).create(true).open(path);
        Ok(Self { path, file: file.map_err(|error| failure(path, &error))? })
    }

    /// Without an assignment the file ends up empty, so that an older one cannot pass for the result.
    pub fn write(self, assignment: Option<&[usize]>) -> Result<()> {
        let write = || {
            if self.file.metadata()?.is_file() {
                self.file.set_len(0)?;
            }
            let Some(assignment) = assignment else { return Ok(()) };
            let mut line = BufWriter::new(&self.file);
            for (variable, value) in assignment.iter().enumerate() {
                write!(line, "{}{value}", if variable == 0 { "" } else { " " })?;
            }
            writeln!(line)?;
            line.flush()
        };
        Ok(write().map_err(|error| failure(self.path, &error))?)
    }
}

pub fn overwrites_an_input(path: &Path, inputs: &[Option<&Path>]) -> bool {
    let overwrites = |input: &&Path| {
        same_file(path, if is_standard_input(input) { Path::new("/dev/stdin") } else { input })
    };
    path.is_file() && inputs.iter().flatten().any(overwrites)
}

fn failure(path: &Path, error: &io::Error) -> String {
    format!("--solution {}: {error}", path.display())
}

fn same_file(first: &Path, second: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path| fs::canonicalize(path).ok();
    identity(first).is_some_and(|first| Some(first) == identity(second))
}
