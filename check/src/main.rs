//! `lowbound-check MODEL PROOF`: prints what a proof shows, or its first bad step.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::ExitCode;

use lowbound_check::{FORMATS, Model, Result, TRAILER, Verdict, verify};

const MOST_MODEL_BYTES: u64 = 1 << 30;

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os().skip(1));
    let result = match &arguments[..] {
        [flag] if flag == "--help" || flag == "-h" => Ok(usage()),
        [model, proof] => check(model.as_ref(), proof.as_ref(), Path::new(model).extension()),
        [flag, format, model, proof] | [model, proof, flag, format] if flag == "--format" => {
            check(model.as_ref(), proof.as_ref(), Some(format))
        }
        _ => Err(usage()),
    };
    match result.and_then(|text| writeln!(io::stdout(), "{text}").map_err(|error| error.to_string())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            _ = writeln!(io::stderr(), "{message}");
            ExitCode::FAILURE
        }
    }
}

fn usage() -> String {
    format!(
        "usage: lowbound-check MODEL PROOF [--format NAME]\n\n\
         It reads {}, without compression, and by default goes by the suffix.\n\
         For any other model, give it the output of `lowbound convert MODEL OUTPUT.cfn`.",
        FORMATS.join(", ")
    )
}

fn check(model: &Path, proof: &Path, format: Option<&std::ffi::OsStr>) -> Result<String> {
    let at = |path: &Path, error: String| format!("refused: {}: {error}", path.display());
    let stream = open_proof(proof).map_err(|error| at(proof, error.to_string()))?;
    let format = format.unwrap_or_default().to_string_lossy().to_lowercase();
    let model = read_model(model, &format).map_err(|error| at(model, error))?;
    let Verdict { bound, cost, assumed } = verify(&model, stream).map_err(|error| at(proof, error))?;
    let side = if model.maximises() { "more" } else { "less" };
    let mut text = match bound {
        Some(bound) => format!("bound {bound} (verified: no assignment gives {side})"),
        None => "infeasible (verified)".into(),
    };
    text.extend(cost.map(|cost| format!("\ncost {cost} (verified)")));
    if !assumed.is_empty() {
        let values = assumed.iter().map(|(variable, label)| format!(" {variable}={label}"));
        text += &format!("\nonly for the assignments with none of{}", String::from_iter(values));
    }
    Ok(text)
}

fn read_model(path: &Path, format: &str) -> Result<Model> {
    let mut text = Vec::new();
    let file = File::open(path).map(|file| file.take(MOST_MODEL_BYTES + 1));
    file.and_then(|mut file| file.read_to_end(&mut text)).map_err(|error| error.to_string())?;
    if text.len() as u64 > MOST_MODEL_BYTES {
        return Err(format!("it passes the limit of {MOST_MODEL_BYTES} bytes"));
    }
    Model::read(&text, format)
}

/// A file that was cut short is refused before any work. A pipe shows that only at its end.
fn open_proof(path: &Path) -> io::Result<File> {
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
