//! Which columns of a list hold its two labels and its weight, and whether its first row says so.

use super::labels::count_from;
use crate::base::{Grow, Result, ensure};
use crate::formats::cells::{Cell, Role, Table, heads_a_list, label_columns, names_an_edge, weight_column};
use crate::formats::draft::Draft;
use crate::formats::words::quoted;

#[derive(Clone, Copy)]
pub struct Columns {
    pub labels: [usize; 2],
    pub weight: Option<usize>,
    /// The most cells of a row.
    pub width: usize,
    /// Whether a column numbers parallel edges.
    pub has_keys: bool,
}

impl Columns {
    pub const PLAIN: Self = Self { labels: [0, 1], weight: Some(2), width: 3, has_keys: false };

    /// Takes the first row of the `table` if it is a header.
    pub fn of_header(table: &mut Table<'_>, draft: &mut Draft) -> Result<Option<Self>> {
        let (mut body, mut first, mut second) = (table.clone(), Vec::new(), Vec::new());
        if !body.peek_row(&mut first)? {
            return Ok(None);
        }
        let mut next = body.clone();
        next.peek_row(&mut second)?;
        // R's `write.table` has no heading over the quoted numbers of its rows.
        if second.len() == first.len() + 1
            && next.words.last_word().starts_with(b"\"1\"")
            && !first[0].is_empty()
        {
            first.make_room(1)?;
            first.insert(0, Cell::EMPTY);
        }
        if !is_header(&first, &second, &body, draft)? {
            warn_of_row_numbers(table, draft)?;
            return Self::of_comment(&first, &body, draft);
        }
        *table = body;
        Self::named_by(&first, &second, table, draft).map(Some)
    }

    /// Those that the comment above the first `row` names, if they are not the plain ones. NumPy writes its header so.
    /// That row is the last one taken from `body`.
    fn of_comment(row: &[Cell<'_>], body: &Table<'_>, draft: &mut Draft) -> Result<Option<Self>> {
        let above = body.words.text()[..body.words.place()].trim_ascii_end();
        let line = above.rsplit(|byte| b"\n\r".contains(byte)).next().unwrap_or_default();
        let (Some(comment), mut header) = (line.strip_prefix(b"#"), Vec::new()) else { return Ok(None) };
        Table::new(comment)?.peek_row(&mut header)?;
        let is_reordered = label_columns(&header).is_some_and(|labels| labels[0].max(labels[1]) > 1);
        if !(is_reordered && header.len() == row.len() && heads_a_list(&header)) {
            return Ok(None);
        }
        draft.warn(
            &body.words,
            above.len(),
            format_args!("the comment {} is taken for a header", quoted(line)),
        );
        Self::named_by(&header, row, body, draft).map(Some)
    }

    /// `row` is the first one below the `header`.
    fn named_by(header: &[Cell<'_>], row: &[Cell<'_>], table: &Table<'_>, draft: &mut Draft) -> Result<Self> {
        let (width, mut weight, named) = (header.len(), weight_column(header), label_columns(header));
        let name = |column: usize| quoted(header[column].text());
        let mut warn = |message: String| draft.warn(&table.words, table.words.place(), message);
        let labels = named.or_else(|| labels_in_order(header, weight));
        ensure!(
            labels.is_some(),
            Parse,
            "the header has {width} columns; call two of them `source` and `target`"
        );
        let labels = labels.unwrap_or_default();
        let others = (0..width).filter(|column| !labels.contains(column));
        if named.is_none()
            && others.clone().any(|column| column < labels[0] && header[column].mentions(["id"].into_iter()))
        {
            warn(format!("the columns {} and {} are taken for the labels", name(labels[0]), name(labels[1])));
        }
        let has_keys = others.clone().any(|column| header[column].role() == Role::Key);
        let spare = others.filter(|&column| !only_numbers(header[column]));
        if weight.is_none() {
            let is_measure = |&column: &usize| header[column].role() == Role::Measure;
            let is_called_weight =
                |&column: &usize| header[column].mentions(["weight", "weights"].into_iter());
            let only = spare.clone().next().filter(|_| spare.clone().count() == 1);
            let cell = |column: usize| row.get(column).map_or(&[][..], |cell| cell.text());
            let is_plain = |&column: &usize| {
                (header[column].is_short_weight() && column > labels[1]) || cell(column).starts_with(b"{")
            };
            let guess = only.filter(is_measure).or(spare.clone().filter(is_measure).find(is_called_weight));
            weight = only.filter(is_plain).or_else(|| {
                guess.inspect(|&column| warn(format!("the column {} is taken for the weights", name(column))))
            });
            // Taking it and leaving it out could each solve another problem than was meant.
            if let Some(only) = only.filter(|&only| weight.is_none() && header[only].role() == Role::Unknown)
            {
                ensure!(
                    named.is_some() && !cell(only).iter().any(u8::is_ascii_digit),
                    Parse,
                    "the column {} is not known to hold weights; call it `weight` if it does, and delete it if not{}",
                    name(only),
                    if named.is_some() { "" } else { table.advice_on_blanks() }
                );
            }
        }
        let mut ignored = spare.filter(|&column| Some(column) != weight);
        if let (Some(first), more) = (ignored.next(), ignored.count()) {
            let more = if more > 0 { format!(" and {more} more") } else { String::new() };
            let effect = if weight.is_none() { ", and none is called `weight`" } else { "" };
            warn(format!("the header has columns that are ignored, {}{more}{effect}", name(first)));
        }
        Ok(Self { labels, weight, width, has_keys })
    }
}

/// With no header, pandas' numbers of the rows would pass for the first labels, and the second labels for weights.
fn warn_of_row_numbers(table: &Table<'_>, draft: &mut Draft) -> Result<()> {
    /// Fewer rows count up by chance.
    const LEAST_ROWS: usize = 3;
    let (mut body, mut row, mut count, mut is_path) = (table.clone(), Vec::new(), 0, true);
    while body.peek_row(&mut row)? {
        let [number, first, second] = row[..] else { return Ok(()) };
        let is_label = second.plain_number().is_some() && body.words.last_word().contains(&b',');
        if number.plain_number() != Some(count) || !is_label {
            return Ok(());
        }
        count += 1;
        is_path &= first.plain_number().is_some_and(|next| next == count || next == 0);
    }
    if count >= LEAST_ROWS && !is_path {
        let advice = "if it only numbers the rows, delete it or add the header `index,source,target`";
        draft.warn(
            &table.words,
            0,
            format_args!("the first column counts from 0, and is taken for labels; {advice}"),
        );
    }
    Ok(())
}

fn only_numbers(heading: Cell<'_>) -> bool {
    matches!(heading.role(), Role::Numbering | Role::Key)
}

/// The first two of at most three columns. One such as `index` or `id` counts only if no others can hold labels.
fn labels_in_order(header: &[Cell<'_>], weight: Option<usize>) -> Option<[usize; 2]> {
    // One empty heading in front is over the numbers of the rows. pandas has two over a series of pairs.
    let start = usize::from(header[0].is_empty() && !header[1].is_empty());
    let all = (start..header.len()).filter(|&column| Some(column) != weight);
    let first_two = |columns: &mut dyn Iterator<Item = usize>| {
        let labels = [columns.next()?, columns.next()?];
        (columns.count() + usize::from(weight.is_some()) <= 1).then_some(labels)
    };
    let is_label = |column: usize| {
        header[column].role() == Role::Unknown || header[column].mentions(["id", "name"].into_iter())
    };
    let unnumbered = first_two(&mut all.clone().filter(|&column| !only_numbers(header[column])));
    unnumbered
        .filter(|labels| labels.iter().all(|&column| is_label(column)))
        .or_else(|| first_two(&mut all.clone()))
}

/// Judges the `first` row, which is the last one taken from `body`. Where that is a guess, it says so.
fn is_header(first: &[Cell<'_>], second: &[Cell<'_>], body: &Table<'_>, draft: &mut Draft) -> Result<bool> {
    let (line, are_words) =
        (body.words.last_word(), |cells: &[Cell<'_>]| cells.iter().all(|cell| cell.is_word()));
    let goes_on_in = |words: bool| second.len() > 1 && second[..2].iter().all(|cell| cell.is_word() == words);
    // pandas heads columns that have no names with their numbers. Bare lists often start with such an edge.
    let is_like_pandas =
        line.iter().any(|byte| b",;".contains(byte)) || (first.len() == 3 && line.contains(&b'\t'));
    let guess = match *first {
        [] | [_] => return Ok(false),
        [corner, ref rest @ ..] if corner.is_empty() => {
            let series = rest
                .split_last()
                .is_some_and(|(last, names)| names.len() > 1 && are_words(names) && last.text() == b"0");
            return Ok(are_words(rest) || count_from(rest, 0) || rest[0].is_empty() || series);
        }
        [corner, _, _, ..] if is_like_pandas && only_numbers(corner) && count_from(&first[1..], 0) => {
            return Ok(!recurs([corner; 2], body.clone())?);
        }
        [_, _] | [_, _, _] if count_from(first, 0) && (is_like_pandas || goes_on_in(true)) => {
            goes_on_in(true)
        }
        // pandas heads the values of a stacked frame with `0`. As an edge, it would add two lone vertices.
        [one, other, .., last] if !last.is_word() && are_words(&first[..first.len() - 1]) => {
            let is_series = last.text() == b"0" && (is_like_pandas || label_columns(first).is_some());
            if !(is_series || (is_like_pandas && names_an_edge(first))) || recurs([one, other], body.clone())?
            {
                return Ok(false);
            } else if label_columns(first).is_some() || only_numbers(one) || first.len() > 3 {
                return Ok(true);
            }
            goes_on_in(false)
        }
        _ if !are_words(first) => return Ok(false),
        // Otherwise it is a first edge with a bad weight.
        [one, other, _, ..] => {
            let is_usual = names_an_edge(first) || weight_column(first).is_some();
            return Ok(is_usual || !recurs([one, other], body.clone())?);
        }
        _ if names_an_edge(first) => true,
        [one, other] if recurs([one, other], body.clone())? => return Ok(false),
        // A column of labels is missing, so the weights would stand in for it.
        _ if weight_column(first).is_some() && second.iter().any(|cell| cell.is_numeric()) => {
            return Ok(true);
        }
        _ => heads_a_list(first) || goes_on_in(false),
    };
    let taken = if guess { "a header, not for data" } else { "data, not for a header" };
    draft.warn(
        &body.words,
        body.words.place(),
        format_args!("the first row, {}, is taken for {taken}", quoted(line)),
    );
    Ok(guess)
}

/// Whether a row of the `body` has one of these `labels`.
fn recurs(labels: [Cell<'_>; 2], mut body: Table<'_>) -> Result<bool> {
    let mut row = Vec::new();
    while body.peek_row(&mut row)? {
        let has_label = row.iter().take(2).any(|cell| labels.iter().any(|label| label.text() == cell.text()));
        if has_label {
            return Ok(true);
        }
    }
    Ok(false)
}
