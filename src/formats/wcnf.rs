//! The weighted clauses of MaxSAT. An assignment pays for each soft clause that it makes false.

use super::decimal::Decimal;
use super::draft::Draft;
use super::warnings::{Tally, counted};
use super::words::{Words, flagged, is_any, natural, quoted, unexpected};
use crate::base::limits::MAX_ARITY;
use crate::base::{Cost, Grow, Result, copied, ensure};
use crate::model::{Function, Relation, Span};

pub const COMMENTS: &[u8] = b"cC";

/// What the line `p wcnf` or `p cnf` declares.
#[derive(Clone, Copy)]
struct Header {
    place: usize,
    clauses: usize,
    has_weights: bool,
    /// A clause of this weight or more is hard.
    top: Cost,
}

/// A variable, and the value that makes the literal false.
type Literal = (usize, usize);

struct Reader<'r, 'a> {
    words: &'r mut Words<'a>,
    draft: &'r mut Draft,
    header: Option<Header>,
    /// Those of the last clause, in rising order.
    literals: Vec<Literal>,
    /// For each false corner of a clause on two variables, the last cost that it had, and the table of that.
    recent: [Option<(Cost, u32)>; 4],
    /// The soft clauses that are too long for a function. Their own variables must follow all of the file's.
    long: Vec<(Cost, Vec<Literal>)>,
    long_places: Tally,
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    ensure!(words.clone().next().is_some(), Parse, "the file is empty");
    draft.source.names.first = 1;
    let header = matches!(words.skip_lines(COMMENTS), Some(b'p' | b'P'));
    let header = header.then(|| Header::read(words, draft)).transpose()?;
    let (literals, recent, long, long_places) = Default::default();
    let mut reader = Reader { words, draft, header, literals, recent, long, long_places };
    let mut found = 0;
    while reader.has_clause()? {
        found += 1;
        reader.clause().map_err(|error| error.at(format_args!("clause {found}")))?;
    }
    reader.add_long_clauses()?;
    if let Some(Header { place, clauses, .. }) = header {
        words.return_to(place);
        let declared = counted(clauses, "clause");
        ensure!(found == clauses, Parse, "the header declares {declared}, but the file has {found}");
    } else if found == 0 {
        draft.warn(words, 0, "the file has only comments, so the model is empty");
    }
    Ok(())
}

impl Header {
    fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<Self> {
        const HEADER: &str = "the header `p wcnf VARIABLES CLAUSES [TOP]` or `p cnf VARIABLES CLAUSES`";
        words.keyword(&["p"], HEADER)?;
        let has_weights = is_any(words.keyword(&["wcnf", "cnf"], HEADER)?, &["wcnf"]);
        ensure!(words.rest_of_line().nth(1).is_some(), Parse, "expected {HEADER}");
        draft.add_variables(words.index("the number of variables")?, 2)?;
        let (clauses, place) = (words.index("the number of clauses")?, words.place());
        let has_top = has_weights && !words.ends_line();
        let top = if has_top { weight(words.word("the top")?, draft)? } else { Cost::FORBIDDEN };
        words.finish_line().map(|()| Self { place, clauses, has_weights, top })
    }
}

/// Whole weights are exact up to 30 digits, which a [`Decimal`] would cut to 19.
fn weight(word: &[u8], draft: &mut Draft) -> Result<Cost> {
    const MOST_DIGITS: usize = 30;
    if word.len() <= MOST_DIGITS && word.iter().all(u8::is_ascii_digit) {
        return Ok(Cost::integer(word.iter().fold(0, |value, digit| 10 * value + i128::from(digit - b'0'))));
    }
    let number = Decimal::parse(word).filter(|number| !number.negative);
    draft.cost(number.ok_or_else(|| unexpected(word, "a weight from 0 up, or `h` for a hard clause"))?)
}

impl Reader<'_, '_> {
    fn has_clause(&mut self) -> Result<bool> {
        match self.words.skip_lines(COMMENTS) {
            // SATLIB's files end in `%` and `0`.
            Some(b'%') if self.words.clone().nth(2).is_none() => {
                self.words.keyword(&["%"], "a clause")?;
                let stray = self.words.next().filter(|&word| natural(word) != Some(0));
                stray.map_or(Ok(false), |word| Err(unexpected(word, "the end of the file")))
            }
            first => Ok(first.is_some()),
        }
    }

    fn clause(&mut self) -> Result<()> {
        let cost = self.cost()?;
        self.read_literals()?;
        let is_always_true = self.literals.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if is_always_true || cost == Cost::ZERO {
            return Ok(());
        }
        match self.literals[..] {
            [] if cost.is_finite() => self.draft.builder.add_constant(cost),
            // A host can replace the costs of one or two variables, so those hard clauses are rows.
            [] | [_] | [_, _] if !cost.is_finite() => add_row(self.draft, &self.literals),
            [(variable, value)] => self.draft.builder.add_unary(variable, &only_at::<2>(value, cost)),
            [first, second] => self.add_pair(first, second, cost),
            _ if self.literals.len() <= MAX_ARITY => self.add_function(cost),
            _ if !cost.is_finite() => add_row(self.draft, &self.literals),
            _ => {
                self.long_places.note(self.words.place());
                self.long.try_push((cost, copied(&self.literals)?))
            }
        }
    }

    /// What it costs to make the next clause false.
    fn cost(&mut self) -> Result<Cost> {
        if self.header.is_some_and(|header| !header.has_weights) {
            return Ok(1.into());
        }
        let word = self.words.word("a weight")?;
        let cost = if is_any(word, &["h"]) { Cost::FORBIDDEN } else { weight(word, self.draft)? };
        Ok(if self.header.is_some_and(|header| cost >= header.top) { Cost::FORBIDDEN } else { cost })
    }

    fn read_literals(&mut self) -> Result<()> {
        const LITERAL: &str = "a literal, or the 0 that ends the clause";
        // With no count of the clauses, only the lines show that a 0 is missing, or is one too many.
        let by_lines = self.header.is_none();
        self.literals.clear();
        loop {
            ensure!(!(by_lines && self.words.ends_line()), Parse, "the line does not end in 0");
            let word = self.words.word(LITERAL)?;
            let (is_negated, number) = flagged(word).ok_or_else(|| unexpected(word, LITERAL))?;
            let known = self.draft.variables();
            if number == 0 {
                break;
            } else if number > known {
                let declared = counted(known, "variable");
                ensure!(by_lines, Parse, "the literal {} passes the header's {declared}", quoted(word));
                self.draft.add_variables(number - known, 2)?;
            }
            self.literals.try_push((number - 1, is_negated.into()))?;
        }
        self.literals.sort_unstable();
        self.literals.dedup();
        if by_lines { self.words.finish_line() } else { Ok(()) }
    }

    fn add_pair(&mut self, first: Literal, second: Literal, cost: Cost) -> Result<()> {
        let corner = 2 * first.1 + second.1;
        let table = match self.recent[corner] {
            Some((last, table)) if last == cost => table,
            _ => self.draft.builder.store_binary(only_at(corner, cost))?,
        };
        self.recent[corner] = Some((cost, table));
        self.draft.builder.connect(first.0, second.0, table)
    }

    fn add_function(&mut self, cost: Cost) -> Result<()> {
        let variables: Vec<_> = self.literals.iter().map(|literal| literal.0).collect();
        let mut function = Function::on(self.draft.builder.shape(), &variables)?;
        let mut values = self.literals.iter().map(|literal| literal.1);
        function.push(|_| Ok(values.next().unwrap_or(0)))?;
        function.set_last_cost(cost);
        self.draft.add_function(function)
    }

    /// Each becomes a hard clause with one more variable, whose value 1 pays the weight.
    fn add_long_clauses(self) -> Result<()> {
        let first = self.draft.variables() + 1;
        for (cost, mut literals) in self.long {
            let excuse = self.draft.variables();
            self.draft.add_variables(1, 2)?;
            self.draft.builder.add_unary(excuse, &[Cost::ZERO, cost])?;
            literals.try_push((excuse, 0))?;
            add_row(self.draft, &literals)?;
        }
        self.long_places.warn(self.words, self.draft, |count| {
            format!(
                "the file has {} of over {MAX_ARITY} literals; each gets a variable, from {first} on, whose \
                 value 1 pays its weight",
                counted(count, "soft clause")
            )
        });
        Ok(())
    }
}

fn only_at<const N: usize>(place: usize, cost: Cost) -> [Cost; N] {
    std::array::from_fn(|at| if at == place { cost } else { Cost::ZERO })
}

/// At least one of the `literals` is true.
fn add_row(draft: &mut Draft, literals: &[Literal]) -> Result<()> {
    let mut terms = Vec::new();
    terms.make_room(literals.len())?;
    terms.extend(literals.iter().map(|&(variable, value)| (variable, 1 - value, 1)));
    draft.hold_row(terms.len())?;
    draft.add_row(&terms, Span::new(Relation::AtLeast, 1))
}
