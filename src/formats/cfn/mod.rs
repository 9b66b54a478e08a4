//! The cfn format: named variables, and decimal costs of either sign under a strict bound.

mod fields;
mod functions;
mod globals;
mod goal;
mod network;
mod tokens;
mod variables;

use super::draft::{Draft, Written};
use super::words::{Words, quoted, unexpected};
use crate::base::{ErrorKind, Result, boxed, ensure};
use fields::Fields;
use goal::Goal;
use network::Large;
use tokens::{Syntax, Tokens};
use variables::Names;

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let mut start = words.clone();
    let mut tokens = Tokens::new(&mut start, Syntax::Bare);
    tokens.open()?;
    let plain = if tokens::opens(tokens.peek(0)) { Syntax::Bare } else { Syntax::Tagged };
    if !tokens.words.rest().trim_ascii_start().starts_with(b"\"") {
        return read_as(plain, words, draft);
    }
    let mut again = words.clone();
    read_as(Syntax::Json, words, draft).or_else(|error| {
        // toulbar2 also takes files that only start like JSON.
        if error.kind() != ErrorKind::Parse {
            return Err(error);
        }
        *draft = draft.afresh();
        read_as(plain, &mut again, draft)
            .map_err(|other| if other.kind() == ErrorKind::Memory { other } else { error })
    })
}

fn read_as(syntax: Syntax, words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let tokens = &mut Tokens::new(words, syntax);
    let mut fields = Fields::open(tokens, ["problem", "variables", "functions"])?;
    if syntax == Syntax::Json {
        tokens.next().map_or(Ok(()), |token| Err(unexpected(token, "nothing after the last bracket")))?;
    }
    let is_sorted = fields.comes_before("functions", "variables");
    let mut goal = fields.enter(tokens, "problem").and_then(|()| Goal::read(tokens))?;
    let mut names = fields.enter(tokens, "variables").and_then(|()| Names::read(tokens, draft))?;
    fields.enter(tokens, "functions")?;
    let network = functions::read(tokens, draft, &mut goal, &mut names)?;
    // Other fields may follow, but a bracket too many must not hide the remaining functions.
    while let Some(token) = tokens.next().filter(|_| syntax != Syntax::Json) {
        let hidden = if syntax == Syntax::Tagged { token == b"scope" } else { tokens::opens(token) };
        ensure!(!hidden, Parse, "a function follows the bracket that closes the list of functions");
    }
    for &(key, place) in &tokens.ignored {
        draft.warn(tokens.words, place, format_args!("the field {} is ignored", quoted(key)));
    }
    if is_sorted {
        names.warn_of_indices(tokens.words, draft);
    }
    goal.warn_of_cut_digits(tokens.words, draft);
    let forbade = network.add_to(draft, &goal, Large::Forbidden, tokens)?;
    goal.apply_to(draft);
    draft.written = if forbade {
        let mut written = draft.without_costs()?;
        network.add_to(&mut written, &goal, Large::Kept, tokens)?;
        goal.apply_to(&mut written);
        Written::Apart(boxed(written)?)
    } else {
        Written::Same
    };
    Ok(())
}
