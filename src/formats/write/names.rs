//! Names that every reader takes.

use std::borrow::Cow;

use crate::base::{Grow, Result};
use crate::model::Model;

/// The words that a reader of lp or cfn files could take for its own.
const KEYWORDS: &str = "bin binaries binary bound bounds end free gen general generals inf infinity int integer \
    integers lazy max maximise maximize maximum min minimise minimize minimum nan semi semis sos st subject such user";
const LONGEST: usize = 200;

/// All the `names`, if they are plain words and differ.
fn plain<'a>(names: impl Iterator<Item = Result<Cow<'a, str>>>) -> Result<Option<Vec<Cow<'a, str>>>> {
    let (mut kept, mut sorted) = (Vec::new(), Vec::new());
    for name in names {
        let name = name?;
        let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.len() <= LONGEST
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if !is_word || KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(&name)) {
            return Ok(None);
        }
        kept.try_push(name)?;
    }
    kept.iter().try_for_each(|name| sorted.try_push(&**name))?;
    sorted.sort_unstable();
    Ok(sorted.windows(2).all(|pair| pair[0] != pair[1]).then_some(kept))
}

pub fn of_values(model: &Model, variable: usize) -> Result<Option<Vec<Cow<'_, str>>>> {
    plain((0..model.size(variable)).map(|value| model.value_name(variable, value)))
}

/// The model's own names of its variables, or else `x` and the index. Extra variables start with `_`.
pub struct Variables<'a> {
    own: Option<Vec<Cow<'a, str>>>,
    count: usize,
}

impl<'a> Variables<'a> {
    pub fn of(model: &'a Model) -> Result<Self> {
        let count = model.variables();
        Ok(Self { own: plain((0..count).map(|variable| model.variable_name(variable)))?, count })
    }

    pub fn name(&self, variable: usize) -> Cow<'_, str> {
        match &self.own {
            _ if variable >= self.count => format!("_{variable}").into(),
            Some(own) => Cow::Borrowed(&own[variable]),
            None => format!("x{variable}").into(),
        }
    }
}
