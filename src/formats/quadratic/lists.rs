//! The formats that are a bare list of two labels and a weight: edge lists, and dimod's coo.

use super::attributes::weight_among;
use super::headings::Columns;
use super::labels::{Labels, whole_number};
use super::terms::{Form, Terms, most_in};
use crate::base::{Error, Result, ensure};
use crate::formats::cells::{Cell, Table};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::warnings::{Tally, VARTYPE, counted, remarks, warn_of_scale_and_offset};
use crate::formats::words::{Words, is_any, line_length, unexpected};
use crate::model::Values;

struct List<'a> {
    labels: Labels<'a>,
    terms: Terms,
    /// The rows with no weight, and those of them that have other attributes.
    bare: Tally,
    unread: Tally,
    /// Whether a header has a column for weights.
    promises_weights: bool,
    /// Whether a column numbers parallel edges, and whether networkx wrote the rows.
    has_keys: bool,
    has_attributes: bool,
}

impl<'a> List<'a> {
    fn read(table: &mut Table<'a>, draft: &mut Draft, needs_weights: bool) -> Result<Self> {
        let header = Columns::of_header(table, draft)?;
        let Columns { labels: [source, target], weight, width, has_keys } = header.unwrap_or(Columns::PLAIN);
        let heading = if header.is_some() { table.words.last_word() } else { &[] };
        table.expect_numbers(weight.map_or(0..0, |column| column..column + 1));
        let promises_weights = header.is_some() && weight.is_some();
        let (bare, unread) = Default::default();
        let (mut list, mut row) = (
            Self {
                labels: Labels::new(table.words.text()),
                terms: Terms::new(most_in(table.words.text()))?,
                bare,
                unread,
                promises_weights,
                has_keys,
                has_attributes: false,
            },
            Vec::new(),
        );
        while table.next_row(&mut row)? {
            let (place, cells) = (table.words.place(), row.len());
            if cells <= source.max(target) || cells > width {
                return Err(misfit(table, &row, width, (needs_weights, list.terms.list.is_empty())));
            }
            // Files that were joined each bring their header.
            if table.words.last_word() == heading {
                continue;
            }
            let cell = weight.and_then(|column| row.get(column).copied()).unwrap_or(Cell::EMPTY);
            let weight = match cell.text() {
                [] => None,
                [b'{', ..] => {
                    list.has_attributes = true;
                    weight_among(cell.text())?
                }
                _ => Some(table.number(cell, "a weight").map_err(|error| blame_blanks(error, table, cell))?),
            };
            if weight.is_none() {
                ensure!(!needs_weights, Parse, "the row has no weight");
                list.bare.note(place);
                if cell.text().contains(&b':') {
                    list.unread.note(place);
                }
            }
            let (first, second) = (list.labels.number(row[source])?, list.labels.number(row[target])?);
            list.terms.push(first, second, weight.unwrap_or(Decimal::ONE), place)?;
        }
        list.labels.check_for_arrows(&list.terms, &mut table.words)?;
        table.doubtful_comments.warn(&table.words, draft, |count| {
            format!(
                "the list has {} that could be rows; quote a label that starts with `#` or `%`",
                counted(count, "comment")
            )
        });
        warn_of_scale_and_offset(remarks(table.words.text(), b'#'), &table.words, draft);
        Ok(list)
    }
}

/// The refusal of a `row` with too few cells, or more than `width`.
#[cold]
fn misfit(
    table: &Table<'_>,
    row: &[Cell<'_>],
    width: usize,
    (needs_weights, is_first): (bool, bool),
) -> Error {
    let (weight, last) = (if needs_weights { "a weight" } else { "perhaps a weight" }, row[row.len() - 1]);
    let title = if is_first && last.is_word() { " (a title needs a `#` in front)" } else { "" };
    let error = unexpected(
        table.words.last_word(),
        &format!("two labels and {weight}, in at most {width} columns{title}"),
    );
    let has_words_to_spare = row.len() > width && row.iter().any(|cell| cell.is_word());
    Error::new(
        error.kind(),
        format!("{error}{}", if has_words_to_spare { table.advice_on_blanks() } else { "" }),
    )
}

/// A word in the place of a weight may be the rest of a label.
#[cold]
fn blame_blanks(error: Error, table: &Table<'_>, cell: Cell<'_>) -> Error {
    let is_name = cell.is_word() && cell.text()[0].is_ascii_alphabetic();
    if is_name { Error::new(error.kind(), format!("{error}{}", table.advice_on_blanks())) } else { error }
}

pub fn read_edges(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    Table::scan(words, draft, |table, draft| {
        let List { labels, mut terms, bare, unread, promises_weights, has_keys, has_attributes } =
            List::read(table, draft, false)?;
        let (words, has_weights) = (&mut table.words, bare.count < terms.list.len());
        ensure!(!terms.list.is_empty(), Parse, "the list is empty");
        check_for_counts(&terms, bare, words, draft)?;
        if unread.count > 0 {
            unread.warn(words, draft, |count| {
                format!("the attributes of {} have no `weight`, so 1 is taken", counted(count, "edge"))
            });
        } else if has_weights || promises_weights {
            bare.warn(words, draft, |count| {
                format!("the list has weights, but none for {}, so 1 is taken", counted(count, "edge"))
            });
        }
        labels.add_to(draft, &mut terms, (Values::Indices, false), words)?;
        // networkx lists an edge twice in one direction only if the graph has parallel edges.
        let is_multigraph = has_attributes && !has_weights && terms.has_parallel_edges();
        if !has_keys || terms.repeats().both_ways.count > 0 {
            terms.settle_repeated_edges(has_weights || has_keys || is_multigraph, words, draft);
        }
        terms.warn_of_loops("; if it is a quadratic form, use --format coo", words, draft);
        terms.add_to(draft, Form::Cut, words)
    })
}

/// A first row `n m` with `m` rows below it is hardly an edge.
fn check_for_counts(terms: &Terms, bare: Tally, words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let (place, edges) = (terms.list[0].place(), terms.list.len() as i64 - 1);
    words.return_to(place);
    let line = &words.rest()[..line_length(words.rest())];
    let mut cells = line.split(|byte| b" \t,;".contains(byte)).filter(|cell| !cell.is_empty());
    let [Some(vertices), Some(count)] = [(); 2].map(|()| cells.next().and_then(whole_number)) else {
        return Ok(());
    };
    // With a third word it is one, unless `m` is too large for a vertex.
    let has_weight = cells.next().is_some();
    if count == edges && vertices > 1 && edges > 0 && (!has_weight || count > vertices) {
        ensure!(has_weight || bare.count > 1, Parse, "this is a header `n m`, not an edge");
        let advice = "if it counts the vertices and the edges, delete it";
        draft.warn(words, place, format_args!("`{vertices} {count}` is taken for an edge; {advice}"));
    }
    Ok(())
}

pub fn read_coo(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let declared = vartype(words)?;
    let (form, values) = match declared {
        Some(Form::Spin) => (Form::Spin, Values::Spins),
        Some(form) => (form, Values::Indices),
        None => {
            let advice = "for spins, start the file with `# vartype=SPIN`";
            draft.warn(
                words,
                0,
                format_args!("there is no vartype line, so the variables are taken to be 0/1; {advice}"),
            );
            (Form::Binary, Values::Indices)
        }
    };
    Table::scan(words, draft, |table, draft| {
        let List { labels, mut terms, .. } = List::read(table, draft, true)?;
        // An empty file is more likely a failed download than a model.
        ensure!(declared.is_some() || !terms.list.is_empty(), Parse, "the list is empty");
        labels.add_to(draft, &mut terms, (values, true), &table.words)?;
        terms.add_to(draft, form, &mut table.words)
    })
}

fn vartype(words: &mut Words<'_>) -> Result<Option<Form>> {
    let mut found = None;
    for remark in remarks(words.text(), b'#').filter(|remark| is_any(remark.key, &[VARTYPE])) {
        words.return_to(remark.place);
        let form = match remark.value {
            value if is_any(value, &["SPIN"]) => Form::Spin,
            value if is_any(value, &["BINARY"]) => Form::Binary,
            value => return Err(unexpected(value, "the vartype `BINARY` or `SPIN`")),
        };
        ensure!(*found.get_or_insert(form) == form, Parse, "an earlier line gives another vartype");
    }
    Ok(found)
}
