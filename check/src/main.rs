//! `lowbound-check MODEL PROOF`: prints what a proof shows, or its first bad step.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::ExitCode;

use lowbound_check::{FORMATS, Result, TRAILER, check};

const MOST_MODEL_BYTES: u64 = 1 << 30;

fn main() -> ExitCode {
    let usage = format!(
        "usage: lowbound-check MODEL PROOF [--format NAME]\n\n\
         It reads {FORMATS} as plain text, and by default goes by the suffix.\n\
         For any other model, give it the output of `lowbound convert MODEL OUTPUT.cfn`."
    );
    let result = match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [flag] if flag == "--help" || flag == "-h" => Ok(usage),
        [model, proof] => run(model, proof, Path::new(model).extension().unwrap_or_default()),
        [flag, name, model, proof] | [model, proof, flag, name] if flag == "--format" => {
            run(model, proof, name)
        }
        _ => Err(usage),
    };
    let result = result.and_then(|text| writeln!(io::stdout(), "{text}").map_err(|error| error.to_string()));
    result.map_err(|message| writeln!(io::stderr(), "{message}")).map_or(ExitCode::FAILURE, |()| 0.into())
}

fn run(model: &OsStr, proof: &OsStr, format: &OsStr) -> Result<String> {
    let at = |path: &OsStr, error: io::Error| format!("refused: {}: {error}", path.display());
    let proof = open_proof(proof).map_err(|error| at(proof, error))?;
    let text = read_model(model).map_err(|error| at(model, error))?;
    let verdict = check(&text, &format.to_string_lossy().to_lowercase(), proof);
    verdict.map(|verdict| verdict.to_string()).map_err(|error| format!("refused: {error}"))
}

fn read_model(path: &OsStr) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    let length = File::open(path)?.take(MOST_MODEL_BYTES).read_to_end(&mut text)? as u64;
    if length < MOST_MODEL_BYTES { Ok(text) } else { Err(io::Error::other("it has 1 GiB or more")) }
}

/// A file that was cut short is refused before any work. A pipe shows that only at its end.
fn open_proof(path: &OsStr) -> io::Result<File> {
    let (mut file, mut last) = (File::open(path)?, [0; TRAILER.len()]);
    if file.metadata()?.is_file() {
        let read = file.seek(SeekFrom::End(-(last.len() as i64))).and_then(|_| file.read_exact(&mut last));
        if read.is_err() || last != *TRAILER {
            return Err(io::Error::other("it is cut short, or is no proof"));
        }
        file.rewind()?;
    }
    Ok(file)
}
