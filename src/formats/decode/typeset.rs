//! The blanks and minus signs of typeset text, as it is copied from a web page or a word processor.

use std::borrow::Cow;

use crate::base::{Grow, Result};

/// Each character with its bytes. A byte that is not UTF-8 is taken for Latin-1, as in names.
pub fn characters(text: &[u8]) -> impl Iterator<Item = (char, &[u8])> {
    text.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid();
        let decoded =
            valid.char_indices().map(|(at, sign)| (sign, &valid.as_bytes()[at..][..sign.len_utf8()]));
        decoded.chain(chunk.invalid().chunks(1).map(|byte| (char::from(byte[0]), byte)))
    })
}

/// A no-break space, or one of another width.
pub fn is_odd_blank(sign: char) -> bool {
    matches!(sign, '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}')
}

fn is_dash(sign: char) -> bool {
    matches!(sign, '\u{2212}' | '\u{2010}'..='\u{2013}' | '\u{fe63}' | '\u{ff0d}')
}

fn is_invisible(sign: char) -> bool {
    matches!(sign, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// What a message should say of a word that looks right on a screen.
pub fn unusual_sign_in(word: &[u8]) -> Option<&'static str> {
    characters(word).find_map(|(sign, _)| match sign {
        _ if is_odd_blank(sign) => Some("a no-break space or another unusual blank"),
        _ if is_dash(sign) => Some("a dash or a minus sign that is not the hyphen `-`"),
        _ => None,
    })
}

/// The text with plain blanks and hyphens, wherever those cannot be part of a name or set off thousands.
pub fn plain(text: Cow<'_, [u8]>) -> Result<Cow<'_, [u8]>> {
    // Each of the signs has one of these bytes.
    let may_have_signs =
        || memchr::memchr3(0xa0, 0xe2, 0xef, &text).or(memchr::memchr(0xe3, &text)).is_some();
    if text.is_ascii() || !may_have_signs() {
        return Ok(text);
    }
    let mut plain = Vec::new();
    plain.make_room(text.len())?;
    for line in text.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        if line.is_ascii() { plain.extend(line) } else { push_line(line, &mut plain) }
    }
    Ok(plain.into())
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b",;:\"[]{}".contains(&byte)
}

/// It never grows longer, so `plain` has the room.
fn push_line(line: &[u8], plain: &mut Vec<u8>) {
    let has_no_other_blanks = !line.trim_ascii().iter().copied().any(ends_word);
    let has_only_numbers =
        characters(line).all(|(sign, _)| !(sign.is_alphabetic() || ",;\t\"".contains(sign)));
    let mut rest = line;
    for (sign, bytes) in characters(line) {
        rest = &rest[bytes.len()..];
        let starts_word = plain.last().is_none_or(|&byte| ends_word(byte));
        if is_odd_blank(sign) {
            let is_at_edge =
                starts_word || rest.first().is_none_or(|&byte| ends_word(byte) || is_run(byte, rest));
            let may_group = rest.iter().take(4).take_while(|byte| byte.is_ascii_digit()).count() == 3;
            let is_blank = is_at_edge || has_no_other_blanks || (has_only_numbers && !may_group);
            plain.extend(if is_blank { b" " } else { bytes });
        } else if is_dash(sign) {
            let is_power = matches!(plain[..], [.., b'0'..=b'9' | b'.', b'e' | b'E']);
            let is_sign = matches!(rest, [b'0'..=b'9' | b'.', ..] | [b'i', b'n', b'f', ..]);
            plain.extend(if is_sign && (starts_word || is_power) { b"-" } else { bytes });
        } else if !is_invisible(sign) {
            plain.extend(bytes);
        }
    }
}

/// Whether `rest`, which starts with `byte`, goes on with another odd blank. No name has two in a row.
fn is_run(byte: u8, rest: &[u8]) -> bool {
    const LONGEST: usize = '\u{3000}'.len_utf8();
    !byte.is_ascii()
        && characters(&rest[..rest.len().min(LONGEST)]).next().is_some_and(|next| is_odd_blank(next.0))
}
