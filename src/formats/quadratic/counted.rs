//! The formats that have a header `n m` and then `m` times `i j weight`: qpbo, qs and rudy's graphs.

use super::terms::{Form, Terms, most_in};
use crate::base::{Error, ErrorKind, Result, ensure};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::warnings::{QS_OFFSET, Remark, counted, remarks, warn_of_scale_and_offset};
use crate::formats::words::{Words, is_any, quoted, unexpected};

const COMMENT: u8 = b'#';

pub fn read_qpbo(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    read_form(words, draft)?;
    warn_of_scale_and_offset(remarks(words.text(), COMMENT), words, draft);
    Ok(())
}

pub fn read_qs(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let (text, is_offset) = (words.text(), |remark: &Remark<'_>| is_any(remark.key, &[QS_OFFSET]));
    let maximises = read_form(words, draft)?;
    for (earlier, remark) in remarks(text, COMMENT).filter(is_offset).enumerate() {
        words.return_to(remark.place);
        ensure!(earlier == 0, Parse, "`{QS_OFFSET}` is given twice");
        let offset = Decimal::parse(remark.value).ok_or_else(|| unexpected(remark.value, "the offset"))?;
        let cost = draft.cost(if maximises { -offset } else { offset })?;
        draft.builder.add_constant(cost)?;
    }
    warn_of_scale_and_offset(remarks(text, COMMENT).filter(|remark| !is_offset(remark)), words, draft);
    Ok(())
}

/// True if it maximises.
fn read_form(words: &mut Words<'_>, draft: &mut Draft) -> Result<bool> {
    words.allow_comments(COMMENT);
    let (spins, variables) = words.flagged("the number of variables")?;
    let ((maximises, count), header) = (words.flagged("the number of terms")?, words.clone());
    draft.add_variables(variables, 2)?;
    // The terms may start on the header's line, so a third word is wrong only if they do not fit.
    let mut terms =
        read_terms::<false>(words, draft, count, "term").map_err(|error| match third_word(&header) {
            Some(word) if error.kind() == ErrorKind::Parse => {
                *words = header;
                let message =
                    format!("the header has a third word, {}, and the format has no constant", quoted(word));
                Error::new(ErrorKind::Parse, message)
            }
            _ => error,
        })?;
    terms.repeats().both_ways.warn(words, draft, |count| {
        format!(
            "both triangles are listed for {}, and each line is doubled, as the format holds half of a symmetric \
             matrix; if each should count once, drop the header and use --format coo",
            counted(count, "pair")
        )
    });
    (terms.are_halves, terms.are_gains) = (true, maximises);
    terms.add_to(draft, if spins { Form::Spin } else { Form::Binary }, words).map(|()| maximises)
}

pub fn read_graph(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    words.allow_comments(COMMENT);
    let vertices = words.index("the number of vertices")?;
    let edges = words.index("the number of edges")?;
    // Some published copies have one.
    if let Some(word) = third_word(words) {
        words.next();
        let advice = "if this line is an edge, use --format edges";
        draft.warn(
            words,
            words.place(),
            format_args!("the header's third word, {}, is ignored; {advice}", quoted(word)),
        );
    }
    draft.add_variables(vertices, 2)?;
    let mut terms = read_terms::<true>(words, draft, edges, "edge")?;
    terms.settle_repeated_edges(true, words, draft);
    terms.warn_of_loops("; if it is a quadratic form, use --format qpbo", words, draft);
    warn_of_scale_and_offset(remarks(words.text(), COMMENT), words, draft);
    terms.add_to(draft, Form::Cut, words)
}

/// The one word that is left on the line of a header.
fn third_word<'a>(header: &Words<'a>) -> Option<&'a [u8]> {
    let mut line = header.rest_of_line();
    line.next().filter(|_| line.next().is_none())
}

/// Reads the `count` items that end the file, and sorts them.
fn read_terms<const BY_LINES: bool>(
    words: &mut Words<'_>,
    draft: &mut Draft,
    count: usize,
    item: &str,
) -> Result<Terms> {
    let (mut terms, variables) = (Terms::new(most_in(words.text()))?, draft.variables());
    (terms.keeps_addends, draft.source.names.first) = (true, 1);
    // A local cursor stays in registers.
    let mut cursor = words.clone();
    let read = (1..=count).try_for_each(|number| {
        let mut read = || {
            let (first, mut is_cut) = (variable(&mut cursor, 1, variables)?, BY_LINES && cursor.ends_line());
            let second = variable(&mut cursor, 1, variables)?;
            is_cut |= BY_LINES && cursor.ends_line();
            let weight = cursor.decimal("a weight")?;
            ensure!(!is_cut, Parse, "an edge is two vertices and a weight, on one line");
            terms.push(first, second, weight, cursor.place())
        };
        read().map_err(|error| error.at(format_args!("{item} {number} of {count}")))
    });
    *words = cursor;
    read.and_then(|()| words.finish(count, &format!("{item}s")))?;
    terms.sort(variables).map(|()| terms)
}

/// Reads the index of one of `count` variables, which the file counts from `first`.
#[inline(always)]
pub fn variable(words: &mut Words<'_>, first: usize, count: usize) -> Result<usize> {
    let index = words.index("an index")?;
    let variable = index.wrapping_sub(first);
    ensure!(variable < count, Parse, "index {index} is not from {first} to {}", (first + count) as isize - 1);
    Ok(variable)
}

/// Reads the two variables that start an entry, which must go on on the same line unless `may_end`.
#[inline(always)]
pub fn pair(words: &mut Words<'_>, first: usize, count: usize, may_end: bool) -> Result<(usize, usize)> {
    let one = variable(words, first, count)?;
    ensure!(!words.ends_line(), Parse, "the line ends after one index");
    let other = variable(words, first, count)?;
    ensure!(may_end || !words.ends_line(), Parse, "the line ends before its weight");
    Ok((one, other))
}
