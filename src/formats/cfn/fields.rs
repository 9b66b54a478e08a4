//! The fields of one object of a cfn file, which the reader asks for in toulbar2's order.

use super::tokens::{Syntax, Tokens, closes, opens};
use crate::base::{Error, ErrorKind, Result, ensure};
use crate::formats::words::{quoted, unexpected};

/// A warning names each field that is ignored, up to this many different ones.
const MOST_IGNORED: usize = 8;

pub struct Fields<const N: usize> {
    tags: [&'static str; N],
    /// In JSON, the place after each tag that is there and has not been entered, and that after the closing bracket.
    places: [Option<usize>; N],
    end: usize,
}

impl<const N: usize> Fields<N> {
    /// Starts an object whose opening bracket has been taken. In JSON it finds the `tags`, and skips other fields.
    pub fn find(tokens: &mut Tokens<'_, '_>, tags: [&'static str; N]) -> Result<Self> {
        let mut places = [None; N];
        while tokens.syntax == Syntax::Json
            && let Some(key) = tokens.item()?
        {
            if opens(key) {
                return Err(unexpected(key, "the name of a field"));
            }
            if let Some(known) = tags.iter().position(|tag| tag.as_bytes() == key) {
                let earlier = places[known].replace(tokens.words.taken());
                ensure!(earlier.is_none(), Parse, "the field {} is there twice", quoted(key));
            } else if tokens.ignored.len() < MOST_IGNORED && tokens.ignored.iter().all(|seen| seen.0 != key) {
                tokens.ignored.push((key, tokens.words.place()));
            }
            tokens.skip_value()?;
        }
        Ok(Self { tags, places, end: tokens.words.taken() })
    }

    pub fn open(tokens: &mut Tokens<'_, '_>, tags: [&'static str; N]) -> Result<Self> {
        tokens.open().and_then(|()| Self::find(tokens, tags))
    }

    fn slot(&self, tag: &str) -> usize {
        self.tags.iter().position(|known| *known == tag).expect("a tag of this object")
    }

    /// Whether the field can be entered now. With no tags, that is whether any field is left.
    pub fn has(&self, tokens: &Tokens<'_, '_>, tag: &str) -> bool {
        match tokens.syntax {
            Syntax::Bare => !closes(tokens.peek(0)),
            Syntax::Tagged => tokens.peek(0) == tag.as_bytes(),
            Syntax::Json => self.places[self.slot(tag)].is_some(),
        }
    }

    pub fn comes_before(&self, tag: &str, other: &str) -> bool {
        self.places[self.slot(tag)] < self.places[self.slot(other)]
    }

    /// Moves to the value of a field.
    pub fn enter(&mut self, tokens: &mut Tokens<'_, '_>, tag: &str) -> Result<()> {
        match tokens.syntax {
            Syntax::Bare => Ok(()),
            Syntax::Tagged if tokens.peek(0) == tag.as_bytes() => tokens.token(tag).map(drop),
            Syntax::Tagged => tokens.expect(|_| false, &format!("`{tag}`")),
            Syntax::Json => {
                let place = self.places[self.slot(tag)].take();
                tokens.words.return_to(place.unwrap_or(self.end));
                ensure!(place.is_some(), Parse, "the field `{tag}` is missing");
                Ok(())
            }
        }
    }

    /// Moves past the object. A known field that was not entered would have changed its meaning.
    pub fn close(self, tokens: &mut Tokens<'_, '_>) -> Result<()> {
        if tokens.syntax != Syntax::Json {
            return tokens.close();
        }
        let unread = self.tags.iter().zip(self.places).find_map(|(tag, place)| Some((tag, place?)));
        tokens.words.return_to(unread.map_or(self.end, |unread| unread.1));
        unread.map_or(Ok(()), |(tag, _)| {
            Err(Error::new(ErrorKind::Parse, format!("the field `{tag}` does not go with the others")))
        })
    }
}
