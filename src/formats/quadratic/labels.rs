//! The variables of a list that has no count: any text that stands for one.

use super::terms::Terms;
use crate::base::limits::MAX_VARIABLES;
use crate::base::{Grow, Result, ensure, filled};
use crate::formats::cells::Cell;
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::maps::{Map, new_map, try_insert};
use crate::formats::words::{Words, quoted};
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
        ensure!(number < MAX_VARIABLES, Limit, "the labels pass the limit of {MAX_VARIABLES} variables");
        self.texts.try_push(label)?;
        let Some(value) = value else {
            return try_insert(&mut self.by_text, label, number as u32).map(|_| number);
        };
        self.by_value.try_resize(self.by_value.len().max(value + 1), UNSEEN)?;
        self.by_value[value] = number as u32;
        Ok(number)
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
        let twins = |a: &(Option<i64>, usize), b: &(Option<i64>, usize)| a.0.is_some() && a.0 == b.0;
        let are_numbers = order.iter().all(|label| label.0.is_some());
        if are_numbers {
            order.sort_unstable();
        }
        let merges = are_numbers && by_value;
        if let Some(pair) = order.windows(2).find(|pair| are_numbers && !merges && twins(&pair[0], &pair[1]))
        {
            let [one, other] = [pair[0].1, pair[1].1].map(|number| quoted(self.texts[number]));
            let later = terms.list.iter().find(|term| term.pair().1 as usize >= pair[1].1);
            let message = format!("the labels {one} and {other} are one number, but two vertices");
            draft.warn(words, later.map_or(0, |term| term.place()), message);
        }
        let (mut places, mut count) = (filled(order.len(), 0)?, 0);
        for spellings in order.chunk_by(|a, b| merges && twins(a, b)) {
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
}

pub fn whole_number(text: &[u8]) -> Option<i64> {
    Decimal::parse(text).filter(|number| number.fits_places(0))?.units(0)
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
