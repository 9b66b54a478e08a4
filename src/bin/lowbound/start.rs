//! Reading the assignment of `--start`.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::path::Path;

use lowbound::Model;
use serde_json::Value;

use crate::Result;
use crate::input::{is_standard_input, read_all, read_stream};
use crate::names::word;

/// No domain is larger but that of a wide integer, whose names are rising numbers.
const MOST_LISTED: usize = 1 << 20;

/// A value, and the variable that the file gives it to, if it names one.
type Entry = (Option<String>, String);

pub fn read(path: &Path, model: &Model, has_parts: bool) -> Result<Vec<usize>> {
    let read = || -> Result<_> {
        let text =
            decode(&if is_standard_input(path) { read_stream(std::io::stdin())? } else { read_all(path)? });
        let entries =
            if text.trim_start().starts_with('{') { entries_of_json(&text)? } else { entries(&text)? };
        let mut assignment = if entries.iter().any(|entry| entry.0.is_some()) {
            by_name(&entries, model)?
        } else {
            in_order(&entries, model)?
        };
        if has_parts {
            fit_parts(&mut assignment, model);
        }
        Ok(model.evaluate(&assignment).map(|_| assignment)?)
    };
    read().map_err(|error| format!("--start {}: {error}", path.display()).into())
}

/// PowerShell redirects output as UTF-16.
fn decode(bytes: &[u8]) -> String {
    let units = |unit: fn([u8; 2]) -> u16| bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>();
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => String::from_utf16_lossy(&units(u16::from_le_bytes)),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => String::from_utf16_lossy(&units(u16::from_be_bytes)),
        _ => str::from_utf8(bytes)
            .map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned),
    };
    text.trim_start_matches('\u{feff}').to_owned()
}

/// Words and `NAME=VALUE` pairs between blanks, commas or semicolons, perhaps in one pair of square brackets.
fn entries(text: &str) -> Result<Vec<Entry>> {
    let is_separator = |letter: char| letter.is_whitespace() || matches!(letter, ',' | ';');
    let mut rest = text.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(text);
    let (mut entries, mut name) = (Vec::new(), None);
    loop {
        rest = rest.trim_start_matches(is_separator);
        let (token, length) = match rest.chars().next() {
            None if name.is_none() => return Ok(entries),
            None | Some('=') => {
                return Err(format!("entry {} lacks a name or a value", entries.len() + 1).into());
            }
            Some('#') if name.is_none() => {
                rest = rest.trim_start_matches(|letter| !matches!(letter, '\n' | '\r'));
                continue;
            }
            Some('"') => {
                let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
                (strings.next().transpose()?.unwrap_or_default(), strings.byte_offset())
            }
            Some(_) => {
                let length = rest.find(|letter| is_separator(letter) || letter == '=').unwrap_or(rest.len());
                (rest[..length].to_owned(), length)
            }
        };
        rest = &rest[length..];
        match rest.trim_start().strip_prefix('=').filter(|_| name.is_none()) {
            Some(after) => (rest, name) = (after, Some(token)),
            None => entries.push((name.take(), token)),
        }
    }
}

/// The report of an earlier run, or an object with a value for each variable's name.
fn entries_of_json(text: &str) -> Result<Vec<Entry>> {
    let object: serde_json::Map<String, Value> = serde_json::from_str(text)?;
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let pairs = match (object.get("named_assignment"), object.get("assignment")) {
        (Some(Value::Object(pairs)), _) => pairs,
        (_, Some(Value::Array(values))) => {
            return Ok(values.iter().map(|value| (None, plain(value))).collect());
        }
        (_, Some(Value::Null)) => return Err("that run found no assignment".into()),
        _ => &object,
    };
    Ok(pairs.iter().map(|(name, value)| (Some(name.clone()), plain(value))).collect())
}

/// A list of whole numbers from 0 up has indices, and any other has names.
fn in_order(entries: &[Entry], model: &Model) -> Result<Vec<usize>> {
    let (found, needed) = (entries.len(), model.variables());
    if found != needed {
        let hint = if found < needed { "; --evidence takes the values of only some" } else { "" };
        return Err(format!("it has {found} values, but the model has {needed} variables{hint}").into());
    }
    let indices: Option<Vec<_>> = entries.iter().map(|entry| index(&entry.1)).collect();
    let named = entries.iter().zip(model.domain_sizes()).enumerate();
    indices
        .map_or_else(|| named.map(|(at, (entry, size))| value_named(&entry.1, at, size, model)).collect(), Ok)
}

/// The model of a partition can have fewer values than `--parts`, so parts past those are numbered again from 0.
fn fit_parts(parts: &mut [usize], model: &Model) {
    if parts.iter().zip(model.domain_sizes()).any(|(&part, size)| part >= size) {
        let mut numbers = HashMap::new();
        for part in parts {
            let next = numbers.len();
            *part = *numbers.entry(*part).or_insert(next);
        }
    }
}

fn by_name(entries: &[Entry], model: &Model) -> Result<Vec<usize>> {
    let names = (0..model.variables()).map(|variable| Ok((model.variable_name(variable)?, variable)));
    let variables: HashMap<Cow<'_, str>, usize> = names.collect::<Result<_>>()?;
    let (sizes, mut values): (Vec<_>, _) = (model.domain_sizes().collect(), vec![None; model.variables()]);
    for (name, value) in entries {
        let name =
            name.as_deref().ok_or_else(|| format!("{} is no NAME=VALUE pair, as others are", word(value)))?;
        // toulbar2 calls a variable with no name `x0`, `x1` and so on.
        let unnamed =
            || Some(*variables.get(name.strip_prefix('x')?)?).filter(|&at| name[1..] == at.to_string());
        let variable = variables.get(name).copied().or_else(unnamed);
        let variable = variable.ok_or_else(|| format!("there is no variable {}", word(name)))?;
        if values[variable].replace(value_named(value, variable, sizes[variable], model)?).is_some() {
            return Err(format!("variable {} is there twice", word(name)).into());
        }
    }
    let missing =
        |variable| Err(format!("variable {} has no value", word(&model.variable_name(variable)?)).into());
    values.iter().enumerate().map(|(variable, value)| value.map_or_else(|| missing(variable), Ok)).collect()
}

fn index(text: &str) -> Option<usize> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

/// The value that has this name, or stands for this number. An index serves for a value whose name is no number.
fn value_named(text: &str, variable: usize, size: usize, model: &Model) -> Result<usize> {
    let names = || (0..size).filter_map(|value| model.value_name(variable, value).ok());
    let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite());
    let by_number = || names().position(|name| number(text).is_some() && number(&name) == number(text));
    let by_index = || match text.strip_prefix('v') {
        Some(digits) => index(digits),
        None => index(text).filter(|_| names().all(|name| number(&name).is_none())),
    };
    let value = if size > MOST_LISTED {
        by_bisection(text, variable, size, model).or_else(by_index)
    } else {
        names().position(|name| name == text).or_else(by_number).or_else(by_index)
    };
    let name = model.variable_name(variable)?;
    Ok(value
        .filter(|&value| value < size)
        .ok_or_else(|| format!("variable {} has no value {}", word(&name), word(text)))?)
}

/// The value whose name is this number, where the names rise.
fn by_bisection(text: &str, variable: usize, size: usize, model: &Model) -> Option<usize> {
    let (mut low, mut high) = (0, size);
    while low < high {
        let middle = low.midpoint(high);
        let name = model.value_name(variable, middle).ok()?;
        let order = match (name.parse::<i64>(), text.parse::<i64>()) {
            (Ok(name), Ok(wanted)) => name.cmp(&wanted),
            _ => name.parse::<f64>().ok()?.partial_cmp(&text.parse().ok()?)?,
        };
        match order {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Some(middle),
            Ordering::Greater => high = middle,
        }
    }
    None
}
