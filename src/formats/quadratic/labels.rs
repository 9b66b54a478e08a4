//! The variables of a list that has no count: any text that stands for one.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use super::terms::{Term, Terms};
use crate::base::limits::MAX_VARIABLES;
use crate::base::{Grow, Result, ensure, filled};
use crate::formats::cells::Cell;
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::maps::{Map, new_map, try_insert};
use crate::formats::words::{Words, is_any, quoted, unexpected};
use crate::model::Values;

const UNSEEN: u32 = u32::MAX;

pub struct Labels<'a> {
    /// The number of each label. Most lists have small whole numbers, which need no hashing.
    by_value: Vec<u32>,
    by_text: Map<&'a [u8], u32>,
    /// Those up to here are small.
    most_value: usize,
    /// In the order of their first mention.
    texts: Vec<&'a [u8]>,
}

impl<'a> Labels<'a> {
    pub fn new(text: &[u8]) -> Self {
        let most_value = text.len() / size_of::<u32>();
        Self { by_value: Vec::new(), by_text: new_map(), most_value, texts: Vec::new() }
    }

    #[inline(always)]
    pub fn number(&mut self, label: Cell<'a>) -> Result<usize> {
        let value = label.plain_number().filter(|&value| value <= self.most_value);
        match value.map_or_else(|| self.by_text.get(label.text()), |value| self.by_value.get(value)) {
            None | Some(&UNSEEN) => self.add(label.text(), value),
            Some(&known) => Ok(known as usize),
        }
    }

    fn add(&mut self, label: &'a [u8], value: Option<usize>) -> Result<usize> {
        let number = self.texts.len();
        ensure!(!label.is_empty(), Parse, "expected a label, found an empty cell");
        let is_attributes = label == b"{}" || label.starts_with(b"{'");
        ensure!(!is_attributes, Parse, "expected a label, found the attributes {}", quoted(label));
        ensure!(label != b"//", Parse, "expected a label, found `//`; a comment starts with `#` or `%`");
        ensure!(number < MAX_VARIABLES, Limit, "the labels pass the limit of {MAX_VARIABLES} variables");
        self.texts.try_push(label)?;
        let Some(value) = value else {
            return try_insert(&mut self.by_text, label, number as u32).map(|_| number);
        };
        self.by_value.try_resize(self.by_value.len().max(value + 1), UNSEEN)?;
        self.by_value[value] = number as u32;
        Ok(number)
    }

    /// Refuses rows such as `1 -> 2`, whose sign would be a label and whose second label a weight.
    pub fn check_for_arrows(&self, terms: &Terms, words: &mut Words<'_>) -> Result<()> {
        const ARROWS: &[&str] = &[
            "-", "--", "->", "-->", "<-", "<->", "=>", "=", ":", "|", "~", "\u{2192}", "\u{2013}", "\u{2014}",
        ];
        let Some(first) = terms.list.first() else { return Ok(()) };
        let sign = self.texts[first.second as usize];
        if is_any(sign, ARROWS) && terms.list.iter().all(|term| term.second == first.second) {
            words.return_to(first.place());
            return Err(unexpected(sign, "a second label, with no sign between the two"));
        }
        Ok(())
    }

    /// Adds the variables, and renumbers and sorts the `terms`. If all labels are whole numbers, they come in rising
    /// order, and with `by_value` two spellings of a number are one variable.
    pub fn add_to(
        self,
        draft: &mut Draft,
        terms: &mut Terms,
        (values, by_value): (Values, bool),
        words: &Words<'_>,
    ) -> Result<()> {
        let mut order = Vec::new();
        order.make_room(self.texts.len())?;
        order.extend(self.texts.iter().map(|text| whole_number(text)).zip(0..));
        let are_numbers = order.iter().all(|label| label.0.is_some());
        if are_numbers {
            order.sort_unstable();
        }
        let merges = are_numbers && by_value;
        // Plain numbers cannot be alike.
        if !(merges || self.by_text.is_empty()) {
            self.warn_of_lookalikes(terms, words, draft)?;
        }
        let (mut places, mut count) = (filled(order.len(), 0)?, 0);
        for spellings in order.chunk_by(|a, b| merges && a.0 == b.0) {
            spellings.iter().for_each(|label| places[label.1] = count);
            push_name(draft, self.texts[spellings[0].1], values)?;
            count += 1;
        }
        for term in &mut terms.list {
            (term.first, term.second) = (places[term.first as usize], places[term.second as usize]);
        }
        draft.add_variables(count as usize, 2)?;
        terms.sort(count as usize)
    }

    /// One slip of the hand makes another variable, so it points out a pair of labels that are nearly the same.
    fn warn_of_lookalikes(&self, terms: &Terms, words: &Words<'_>, draft: &mut Draft) -> Result<()> {
        let mut hashes = Vec::new();
        hashes.make_room(self.texts.len())?;
        hashes.extend(self.texts.iter().map(|text| likeness(text, self.by_text.hasher())).zip(0u32..));
        hashes.sort_unstable();
        let lookalikes =
            hashes.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| (pair[1].1, pair[0].1));
        if let Some((later, earlier)) = lookalikes.min() {
            let [one, other] = [earlier, later].map(|number| quoted(self.texts[number as usize]));
            let place = terms.list.iter().find(|term| term.pair().1 >= later).map_or(0, Term::place);
            draft.warn(
                words,
                place,
                format_args!("the labels {one} and {other} are alike, but stand for two variables"),
            );
        }
        Ok(())
    }
}

pub fn whole_number(text: &[u8]) -> Option<i64> {
    Decimal::parse(text).filter(|number| number.fits_places(0))?.units(0)
}

/// Whether the cells are the whole numbers from `first` up.
pub fn count_from(cells: &[Cell<'_>], first: i64) -> bool {
    cells.iter().zip(first..).all(|(cell, number)| whole_number(cell.text()) == Some(number))
}

/// A hash of what is left of a label without its case, blanks, last full stop, or way of writing a letter or a number.
fn likeness(label: &[u8], hasher: &impl BuildHasher) -> u64 {
    /// One or two letters in two cases are surely meant to differ. Normalising a longer label could take much memory.
    const LENGTHS: RangeInclusive<usize> = 3..=100;
    if let Some(number) = whole_number(label) {
        return hasher.hash_one(number);
    }
    let Some(text) = str::from_utf8(label).ok().filter(|_| LENGTHS.contains(&label.len())) else {
        return hasher.hash_one(label);
    };
    let letters =
        text.trim_end_matches('.').nfkd().filter(|letter| !(letter.is_whitespace() || letter.is_control()));
    letters.flat_map(char::to_lowercase).fold(0, |hash, letter| hasher.hash_one((hash, letter)))
}

/// Names the next variable by the text of a cell.
pub fn push_name(draft: &mut Draft, text: &[u8], values: Values) -> Result<()> {
    if !text.contains(&b'"') {
        return draft.source.names.push(Some(text), values);
    }
    let mut name = Vec::new();
    name.make_room(text.len())?;
    for run in text.chunk_by(|a, b| (a, b) == (&b'"', &b'"')) {
        name.extend(&run[..run.len().div_ceil(2)]);
    }
    draft.source.names.push(Some(&name), values)
}
