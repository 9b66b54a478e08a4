//! Assignments by name. A name comes from a file, so none of its characters may act on a terminal.

use std::borrow::Cow;

use lowbound::Model;
use serde_json::Value;

/// The most characters of an assignment that the plain report shows.
const SHORT: usize = 240;

/// The name of each variable, and that of its value.
pub fn pairs<'a>(model: &'a Model, assignment: &[usize]) -> lowbound::Result<Vec<[Cow<'a, str>; 2]>> {
    let name = |(variable, &value)| Ok([model.variable_name(variable)?, model.value_name(variable, value)?]);
    assignment.iter().enumerate().map(name).collect()
}

/// An assignment on one line, as `--start` reads it, or `None` if that would be long.
pub fn short(model: &Model, assignment: &[usize]) -> lowbound::Result<Option<String>> {
    if assignment.len() > SHORT {
        return Ok(None);
    }
    let pairs = pairs(model, assignment)?;
    let counts =
        |from| pairs.iter().zip(from..).all(|(pair, number): (_, usize)| pair[0] == number.to_string());
    let are_indices = pairs.iter().zip(assignment).all(|(pair, value)| pair[1] == value.to_string());
    let words: Vec<_> = if are_indices && (counts(0) || counts(1)) {
        assignment.iter().map(usize::to_string).collect()
    } else {
        pairs.iter().map(|[variable, value]| format!("{}={}", word(variable), word(value))).collect()
    };
    Ok(Some(words.join(" ")).filter(|line| line.chars().count() <= SHORT))
}

/// A name, as a JSON string unless it is one plain word.
pub fn word(name: &str) -> Cow<'_, str> {
    let is_plain =
        |letter: char| is_printable(letter) && !letter.is_whitespace() && !"\"=,;".contains(letter);
    if !name.is_empty() && name.chars().all(is_plain) { name.into() } else { safe_json(&name.into()).into() }
}

/// JSON that also escapes what JSON allows, but a terminal would obey or hide.
pub fn safe_json(value: &Value) -> String {
    let mut text = String::new();
    for letter in value.to_string().chars() {
        if is_printable(letter) {
            text.push(letter);
        } else {
            text.extend(letter.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    text
}

/// Rust's `Debug` knows the controls and the marks that turn or hide text. It lets an accent follow a letter.
fn is_printable(letter: char) -> bool {
    matches!(letter, ' '..='~') || format!("a{letter}").escape_debug().count() == 2
}
