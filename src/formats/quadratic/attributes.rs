//! The attributes of an edge, which networkx writes as a Python dictionary.

use crate::base::{Result, ensure};
use crate::formats::decimal::Decimal;
use crate::formats::words::{length_until, quoted, unexpected};

/// The value of the key `weight`, if there is one. `text` starts with a brace.
pub fn weight_among(text: &[u8]) -> Result<Option<Decimal>> {
    ensure!(text.ends_with(b"}"), Parse, "the attributes {} do not end in `}}`", quoted(text));
    let (mut rest, mut weight) = (&text[1..text.len() - 1], None);
    while !rest.is_empty() {
        let (item, after) = rest.split_at(item_length(rest));
        if let Some(value) =
            ["'weight'", "\"weight\""].iter().find_map(|key| item.trim_ascii().strip_prefix(key.as_bytes()))
        {
            let value = value.trim_ascii().strip_prefix(b":").unwrap_or(value).trim_ascii();
            weight = Some(Decimal::parse(unwrapped(value)).ok_or_else(|| unexpected(value, "a weight"))?);
        } else if !item.contains(&b':') && !item.trim_ascii().is_empty() {
            // It would be the rest of a number such as `1,200`.
            return Err(unexpected(item.trim_ascii(), "an attribute `'name': value`"));
        }
        rest = after.get(1..).unwrap_or_default();
    }
    Ok(weight)
}

/// Up to the first comma outside quotes and brackets.
fn item_length(text: &[u8]) -> usize {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    let ends = |&byte: &u8| {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = Some(open).filter(|&open| open != byte),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => return byte == b',' && depth == 0,
        }
        false
    };
    text.iter().position(ends).unwrap_or(text.len())
}

/// The number in `'2.5'`, in `'"-2"'` from a DOT file, or in NumPy's `np.float64(2.5)`.
fn unwrapped(value: &[u8]) -> &[u8] {
    const TYPES: [&[u8]; 5] = [b"float", b"int", b"uint", b"long", b"double"];
    match value {
        [b'\'', b'"', number @ .., b'"', b'\''] | [b'\'', number @ .., b'\''] => number,
        [b'n', b'p', b'.', call @ .., b')'] if TYPES.iter().any(|name| call.starts_with(name)) => {
            call.get(length_until(call, |byte| byte == b'(') + 1..).unwrap_or(value)
        }
        _ => value,
    }
}
