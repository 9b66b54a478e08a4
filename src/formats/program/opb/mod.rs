//! The opb format: products of literals on 0/1 variables, in an objective and in rows. WBO adds soft rows.

mod extras;
mod names;

use super::columns::{Role, Variable};
use super::exact::Exact;
use super::tokens::{Class, Dialect, Tokens, word_length};
use super::{Interval, Literal, Program, row_title};
use crate::base::{Grow, Result, ensure, filled};
use crate::formats::draft::{Draft, PAIR};
use crate::formats::warnings::{counted, remarks, warn_of_scale_and_offset};
use crate::formats::words::{Words, length_until, natural, to_index};
use crate::model::Values;
use extras::Extras;
use names::Doubts;

struct Parser<'r, 'a> {
    tokens: Tokens<'r, 'a>,
    program: Program<'r, 'a>,
    literals: Vec<Literal>,
    is_in_row: bool,
    doubts: Doubts,
    extras: Extras<'a>,
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let (variables, rows) = (declared(words, b"#variable="), declared(words, b"#constraint="));
    let mut parser = Parser {
        program: Program::new(draft, words.text())?,
        tokens: Tokens::new(words, Dialect::Opb),
        literals: Vec::new(),
        is_in_row: false,
        doubts: Doubts::default(),
        extras: Extras::new(),
    };
    // An empty file is more likely a failed download than a model.
    if variables.is_none() && parser.tokens.next.class == Class::End {
        return Err(parser.tokens.expected("`min:`, `max:` or a row"));
    }
    parser.skip_preserved()?;
    parser.objective().map_err(|error| error.at("the objective"))?;
    parser.skip_preserved()?;
    parser.is_in_row = true;
    while parser.tokens.next.class != Class::End {
        let (place, name) = (parser.tokens.place(), parser.label());
        parser.row(name, place).map_err(|error| error.at(row_title(name, parser.program.rows.len())))?;
    }
    parser.warn_of_names(variables)?;
    let (found, rows) = (parser.program.rows.len(), rows.unwrap_or(parser.program.rows.len()));
    ensure!(found == rows, Parse, "the first line declares {rows} rows, but the file has {found}");
    parser.add_extra_rows()?;
    let Parser { tokens, mut program, .. } = parser;
    let roles = add_variables(&mut program, variables.unwrap_or(0))?;
    warn_of_scale_and_offset(remarks(tokens.words.text(), b'*'), tokens.words, program.draft);
    program.add_to_draft(&roles, tokens.words)
}

/// The count after `field` in the comment on the first line.
fn declared(words: &Words<'_>, field: &[u8]) -> Option<usize> {
    let mut words = words.clone();
    words.next().filter(|word| word.starts_with(b"*"))?;
    let mut line = words.rest_of_line();
    let attached = line.find_map(|word| word.strip_prefix(field))?;
    natural(if attached.is_empty() { line.next()? } else { attached }).map(to_index)
}

/// The `K` of a name `xK`.
fn number_in(name: &[u8]) -> Option<usize> {
    match name {
        b"x0" | [b'x', b'1'..=b'9', ..] => natural(&name[1..]).map(to_index),
        _ => None,
    }
}

/// Orders the variables by the numbers in their names if all have one, and otherwise as they first appear. The extra
/// ones, which have no name, come last.
fn add_variables(program: &mut Program<'_, '_>, declared: usize) -> Result<Vec<Role>> {
    let named = program.columns.iter().enumerate().filter(|(_, column)| !column.name.is_empty());
    let numbers = named.clone().map(|(_, column)| number_in(column.name));
    let numbered = numbers.clone().all(|number| number.is_some());
    let first = usize::from(!numbers.clone().any(|number| number == Some(0)));
    let role = |index| Role::Variable(Variable { index, first: 0 });
    let (mut roles, mut count) = (filled(program.columns.len(), role(0))?, declared);
    for (position, ((column, _), number)) in named.clone().zip(numbers).enumerate() {
        let index = number.filter(|_| numbered).map_or(position, |number| number - first);
        count = count.max(index.saturating_add(1));
        roles[column] = role(index);
    }
    let names = &mut program.draft.source.names;
    if numbered {
        (names.prefix, names.first) = ("x".to_owned(), first);
    } else {
        named.into_iter().try_for_each(|(_, column)| names.push(Some(column.name), Values::Indices))?;
    }
    let extras = program.columns.len() - program.names.len();
    program.draft.add_variables(count.saturating_add(extras), 2)?;
    let unnamed = roles.iter_mut().zip(&program.columns).filter(|(_, column)| column.name.is_empty());
    unnamed.zip(count..).for_each(|((slot, _), index)| *slot = role(index));
    program.draft.source.warnings.extend((extras > 0).then(|| {
        format!(
            "for soft rows and long products in rows, the model has {} after the file's {count}; an assignment of \
             the others costs its least total over those",
            counted(extras, "extra variable")
        )
    }));
    Ok(roles)
}

impl<'a> Parser<'_, 'a> {
    /// The list `preserved:` only concerns proofs.
    fn skip_preserved(&mut self) -> Result<()> {
        if !self.tokens.next.is_any(&["preserved"]) || self.tokens.second().text != b":" {
            return Ok(());
        }
        self.tokens.take();
        self.tokens.take();
        while self.tokens.next.class == Class::Name {
            self.tokens.take_bytes(self.word(usize::MAX).len());
        }
        self.semicolon("a variable or `;` after `preserved:`")
    }

    /// The text from the next token up to a blank or a `;`, or its first `most` bytes.
    fn word(&self, most: usize) -> &'a [u8] {
        let onward = self.tokens.onward();
        let onward = &onward[..onward.len().min(most).max(self.tokens.next.text.len())];
        let word = &onward[..word_length(onward)];
        &word[..length_until(word, |byte| byte == b';').max(self.tokens.next.text.len())]
    }

    /// Takes the `@name` in front of a row. It is empty if there is none.
    fn label(&mut self) -> &'a [u8] {
        let name = self.tokens.next.text;
        let is_label = name.starts_with(b"@") && !self.program.names.contains_key(name);
        if is_label { self.tokens.take_bytes(self.word(usize::MAX).len()) } else { b"" }
    }

    fn objective(&mut self) -> Result<()> {
        let goal = self.tokens.next;
        if self.tokens.second().text != b":" || goal.text.starts_with(b"@") {
            return Ok(());
        }
        if !goal.is_any(&["min", "max", "soft"]) {
            return Err(self.tokens.expected("`min:` or `max:`"));
        }
        self.tokens.take();
        self.tokens.take();
        if goal.is_any(&["soft"]) {
            return self.top();
        }
        self.program.maximise = goal.is_any(&["max"]);
        self.terms()?;
        self.semicolon("a term or `;`")?;
        self.program.end_objective()
    }

    fn row(&mut self, name: &'a [u8], place: usize) -> Result<()> {
        self.weight()?;
        self.terms()?;
        // Other readers disagree on whether `<` is strict.
        let next = self.tokens.next;
        let Some(relation) = next.relation().filter(|_| !next.is_any(&["<", ">"])) else {
            return Err(self.tokens.expected("a term, `>=`, `<=` or `=`"));
        };
        self.tokens.take();
        let sign = self.tokens.sign();
        let bound = self.tokens.number()?.ok_or_else(|| self.tokens.expected("a number"))?;
        // The number ends a row, so the end of its line can stand for the `;`.
        if !self.tokens.take_if(b";") && !self.tokens.next.starts_line {
            return Err(self.tokens.expected("`;`"));
        }
        self.program.end_row(name, place, Interval::of(relation, Some(sign.times(bound)?)))
    }

    fn semicolon(&mut self, expected: &str) -> Result<()> {
        if self.tokens.take_if(b";") { Ok(()) } else { Err(self.tokens.expected(expected)) }
    }

    #[inline(always)]
    fn at_literal(&self) -> bool {
        self.tokens.next.class == Class::Name || self.tokens.next.text == b"~"
    }

    fn terms(&mut self) -> Result<()> {
        while self.tokens.next.is_sign() || self.tokens.next.class == Class::Number || self.at_literal() {
            let (place, sign) = (self.tokens.place(), self.tokens.sign());
            let is_signed = self.tokens.place() > place;
            let number = self.tokens.number()?;
            let is_apart = self.tokens.place() > self.tokens.words.taken();
            if number.is_none() || !is_apart {
                self.check_bare_name(is_signed, number.is_some())?;
            }
            let coefficient = sign.times(number.unwrap_or(Exact::ONE))?;
            self.literals.clear();
            while self.literals.is_empty() || self.at_literal() {
                let literal = self.literal(number.is_some() && is_apart)?;
                self.literals.try_push(literal)?;
            }
            self.add_product(coefficient, place)?;
        }
        Ok(())
    }

    /// A term `is_spaced` if it has a coefficient, and a blank after that.
    #[inline(always)]
    fn literal(&mut self, is_spaced: bool) -> Result<Literal> {
        let negated = self.tokens.take_if(b"~");
        if self.tokens.next.class != Class::Name {
            return Err(self.tokens.expected("a variable"));
        }
        let place = self.tokens.place();
        let has_hyphen = self.tokens.onward().get(self.tokens.next.text.len()) == Some(&b'-');
        let name = if has_hyphen { self.take_hyphenated(is_spaced)? } else { self.tokens.take().text };
        Ok((self.program.column(name, place)?, negated))
    }

    /// Multiplies out the literals, with `1 - x` for `~x`.
    fn add_product(&mut self, coefficient: Exact, place: usize) -> Result<()> {
        match self.literals[..] {
            [(only, false)] if !coefficient.is_zero() => {
                return self.program.add_term(coefficient, [Some(only), None], place);
            }
            [(one, false), (other, false)] if one != other && !coefficient.is_zero() => {
                return self.program.add_term(coefficient, [Some(one), Some(other)], place);
            }
            _ => self.literals.sort_unstable(),
        }
        self.literals.dedup();
        if coefficient.is_zero() || self.literals.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Ok(());
        }
        if self.literals.len() > PAIR && self.is_in_row {
            let column = self.product_column(place)?;
            return self.program.add_term(coefficient, [Some(column), None], place);
        }
        if self.literals.len() > PAIR {
            return self.program.add_long_product(coefficient, &self.literals, place);
        }
        // Each part is a factor, and whether it is subtracted.
        let parts = |literal: Option<&Literal>| match literal {
            Some(&(column, negated)) => [Some((Some(column), negated)), negated.then_some((None, false))],
            None => [Some((None, false)), None],
        };
        for (first, minus) in parts(self.literals.first()).into_iter().flatten() {
            for (second, also_minus) in parts(self.literals.get(1)).into_iter().flatten() {
                let signed = if minus == also_minus { coefficient } else { -coefficient };
                self.program.add_term(signed, [first, second], place)?;
            }
        }
        Ok(())
    }
}
