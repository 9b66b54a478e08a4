//! The variables of a cfn file, and the names of them and of their values.

use super::tokens::{Tokens, opens};
use crate::base::{Error, ErrorKind, Grow, Result, ensure};
use crate::formats::draft::Draft;
use crate::formats::maps::{Map, new_map, try_insert};
use crate::formats::warnings::Tally;
use crate::formats::words::{Words, flagged, natural, quoted, to_index, unexpected};
use crate::model::Values;

pub struct Names<'a> {
    variables: Map<&'a [u8], usize>,
    values: Map<(usize, &'a [u8]), usize>,
    /// The names of values, in the file's order.
    value_names: Vec<&'a [u8]>,
    /// For each variable, whether it has a name, and where those of its values start if they have any.
    named: Vec<(bool, Option<usize>)>,
    /// The variables that have a name, but that a function gives by their index.
    indexed: Tally,
}

fn is_index(token: &[u8]) -> bool {
    token.first().is_some_and(u8::is_ascii_digit)
}

/// The number after `prefix`, which is how what has no name is called.
fn numbered(token: &[u8], prefix: &[u8]) -> Option<usize> {
    token.strip_prefix(prefix).filter(|digits| is_index(digits)).and_then(natural).map(to_index)
}

impl<'a> Names<'a> {
    pub fn read(tokens: &mut Tokens<'_, 'a>, draft: &mut Draft) -> Result<Self> {
        const DOMAIN: &str = "a domain size or a list of values";
        let (value_names, named, indexed, mut buffer) = Default::default();
        let mut names = Self { variables: new_map(), values: new_map(), value_names, named, indexed };
        tokens.open()?;
        while let Some(mut token) = tokens.item()? {
            let (variable, named) = (draft.variables(), !opens(token) && !is_index(token));
            let name = token;
            if named {
                let fresh = try_insert(&mut names.variables, token, variable)?.is_none();
                ensure!(fresh, Parse, "two variables are called {}", quoted(token));
                token = tokens.token(DOMAIN)?;
            }
            let first_name = opens(token).then_some(names.value_names.len());
            let size = if opens(token) {
                names.read_values(tokens, variable)?
            } else {
                ensure!(named || !tokens.was_key(), Parse, "the name {} starts with a digit", quoted(token));
                flagged(token).ok_or_else(|| unexpected(token, DOMAIN))?.1
            };
            draft.add_variables(1, size)?;
            names.named.try_push((named, first_name))?;
            let kept = &mut draft.source.names;
            let values = first_name.map_or(Values::Indices, |_| Values::Listed(kept.stored()));
            for value in first_name.map_or(&[][..], |first| &names.value_names[first..]) {
                kept.store(tokens.meaning(value, &mut buffer)?)?;
            }
            kept.push(Some(tokens.meaning(name, &mut buffer)?).filter(|_| named), values)?;
        }
        Ok(names)
    }

    fn read_values(&mut self, tokens: &mut Tokens<'_, 'a>, variable: usize) -> Result<usize> {
        let mut size = 0;
        while let Some(name) = tokens.item()? {
            if opens(name) || is_index(name) {
                return Err(unexpected(name, "the name of a value, which cannot start with a digit"));
            }
            ensure!(!tokens.was_cut(), Parse, "the name that starts with {} is not one word", quoted(name));
            let fresh = try_insert(&mut self.values, (variable, name), size)?.is_none();
            ensure!(fresh, Parse, "variable {variable} has two values called {}", quoted(name));
            self.value_names.try_push(name)?;
            size += 1;
        }
        Ok(size)
    }

    /// Takes the variable that a token at `place` stands for. An index is not checked here.
    pub fn variable(&mut self, token: &[u8], place: usize) -> Result<usize> {
        let is_named = |variable: usize| self.named.get(variable).map(|named| named.0);
        let (unnamed, index) = (|&variable: &usize| is_named(variable) == Some(false), numbered(token, b""));
        if index.and_then(is_named) == Some(true) {
            self.indexed.note(place);
        }
        index
            .or_else(|| self.variables.get(token).copied())
            .or_else(|| numbered(token, b"x").filter(unnamed))
            .ok_or_else(|| Error::new(ErrorKind::Parse, format!("there is no variable {}", quoted(token))))
    }

    /// For a file whose keys seem to have been sorted.
    pub fn warn_of_indices(&self, words: &Words<'_>, draft: &mut Draft) {
        const MESSAGE: &str = "a variable is given by its index, but the keys look sorted, which reorders the \
                               variables; indices follow the order in the file, so use names";
        self.indexed.warn(words, draft, |_| MESSAGE.to_owned());
    }

    /// Checks that an index has one name throughout `scope`, so that comparing names and comparing indices agree.
    pub fn check_values_agree(&self, keyword: &str, scope: &[usize], draft: &Draft) -> Result<()> {
        let shape = draft.builder.shape();
        let Some(&widest) = scope.iter().max_by_key(|&&variable| shape.size(variable)) else { return Ok(()) };
        let name = |variable: usize, value: usize| {
            self.named[variable].1.map(|first| self.value_names[first + value])
        };
        for &variable in scope.iter().filter(|&&variable| variable != widest) {
            let agrees = |value| match (name(variable, value), name(widest, value)) {
                (Some(name), None) | (None, Some(name)) => numbered(name, b"v") == Some(value),
                (name, other) => name == other,
            };
            ensure!(
                (0..shape.size(variable)).all(agrees),
                Unsupported,
                "`{keyword}` needs the same names of values in the same order, but variables {variable} \
                 and {widest} differ"
            );
        }
        Ok(())
    }

    /// The value of `variable` that a token of a tuple stands for. An index is not checked here.
    #[inline]
    pub fn value(&self, variable: usize, token: &[u8]) -> Result<usize> {
        numbered(token, b"")
            .or_else(|| match self.named[variable] {
                (_, Some(_)) => self.values.get(&(variable, token)).copied(),
                (_, None) => numbered(token, b"v"),
            })
            .ok_or_else(|| unexpected(token, &format!("a value of variable {variable}")))
    }
}
