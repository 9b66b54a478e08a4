//! Writing a model in another format.

use std::io;

use serde_json::json;

use crate::arguments::Conversion;
use crate::input::{Reading, is_standard_input};
use crate::solution::overwrites_an_input;
use crate::{Result, names};

/// Returns what to print.
pub fn convert(conversion: &Conversion, mut reading: Reading) -> Result<Option<String>> {
    let Conversion { common, output, to } = conversion;
    let rounding = if is_standard_input(output) {
        if common.json {
            return Err("--json needs an output file, since both would go to standard output".into());
        }
        reading.model.write(to.ok_or("standard output needs --to cfn, wcsp or lp")?, io::stdout().lock())?
    } else if overwrites_an_input(output, &[Some(&common.file), reading.evidence.as_deref()]) {
        return Err(format!("{}: this would overwrite an input", output.display()).into());
    } else {
        reading.model.write_file(output, *to)?
    };
    if rounding > 0.0 {
        reading.warn(&format!("real costs were rounded, which can change a total by {rounding:.1e}"));
    }
    let mut object = json!({ "rounding": rounding });
    reading.add_to(&mut object);
    Ok(common.json.then(|| names::safe_json(&object)))
}
