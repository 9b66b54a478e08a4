//! The cfn format: named variables, and decimal costs of either sign under a strict bound.

mod functions;
mod globals;
mod network;
mod tokens;
mod variables;

use super::decimal::{Decimal, cost_of_units};
use super::draft::{Draft, Written};
use super::words::{Words, quoted, unexpected};
use crate::base::{Cost, Error, ErrorKind, Result, ensure};
use network::Large;
use tokens::Tokens;
use variables::Names;

/// Past this, even a cost of 10 would not fit in 64 bits.
const MAX_PLACES: usize = 18;

/// A cost to minimise, counted in the file's last decimal place.
type Units = i64;
const FORBIDDEN: Units = Units::MAX;

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let mut tokens = Tokens { words, tagged: false };
    tokens.open()?;
    tokens.tagged = tokens.peek(0) == b"problem";
    if !tokens.tagged && !tokens::opens(tokens.peek(0)) {
        return Err(unexpected(tokens.token("`problem`")?, "`problem` as the first field"));
    }
    let goal = Goal::read(&mut tokens)?;
    let names = Names::read(&mut tokens, draft)?;
    let network = functions::read(&mut tokens, draft, &goal, &names)?;
    // Other fields may follow, but a bracket too many must not hide the remaining functions.
    while let Some(token) = tokens.next() {
        let hidden = if tokens.tagged { token == b"scope" } else { tokens::opens(token) };
        ensure!(!hidden, Parse, "a function follows the bracket that closes the list of functions");
    }
    let forbade = network.add_to(draft, &goal, Large::Forbidden, words)?;
    goal.apply_to(draft);
    draft.written = if forbade {
        let mut written = draft.without_costs()?;
        network.add_to(&mut written, &goal, Large::Kept, words)?;
        goal.apply_to(&mut written);
        Written::Apart(Box::new(written))
    } else {
        Written::Same
    };
    Ok(())
}

/// What the field `mustbe` says.
struct Goal {
    maximise: bool,
    places: u32,
    /// In [`Units`], but wider: files write huge bounds to mean none.
    top: i128,
}

impl Goal {
    fn read(tokens: &mut Tokens<'_, '_>) -> Result<Self> {
        const BOUND: &str = "a bound such as `<100.0` or `>-5`";
        tokens.tag("`problem`")?;
        tokens.open()?;
        tokens.tag("`name`")?;
        // Nothing uses the name, so it can have any number of words.
        while !matches!(tokens.peek(0), b"mustbe" | [b'<' | b'>' | b'}' | b']', ..] | []) {
            tokens.next();
        }
        tokens.tag("`mustbe`")?;
        let bound = tokens.token(BOUND)?;
        let goal = Self::parse(bound).ok_or_else(|| unexpected(bound, BOUND))?;
        let fits = goal.places as usize <= MAX_PLACES && goal.top.abs() < 1 << 100;
        ensure!(fits, Limit, "the bound passes the limit of 30 digits, {MAX_PLACES} of them after the point");
        tokens.close()?;
        Ok(goal)
    }

    fn parse(bound: &[u8]) -> Option<Self> {
        let (direction @ (b'<' | b'>'), number) = bound.split_first()? else { return None };
        let (maximise, negative) = (*direction == b'>', Decimal::parse(number)?.negative);
        let (mut units, mut places) = (0i128, None::<u32>);
        for byte in number {
            match byte {
                b'0'..=b'9' => {
                    units = units.saturating_mul(10).saturating_add((byte - b'0').into());
                    places = places.map(|places| places.saturating_add(1));
                }
                b'.' => places = Some(0),
                // An exponent would leave the precision of the file unclear.
                b'e' | b'E' => return None,
                _ => {}
            }
        }
        Some(Self {
            maximise,
            places: places.unwrap_or(0),
            top: if maximise == negative { units } else { -units },
        })
    }

    fn apply_to(&self, draft: &mut Draft) {
        draft.places = Some(self.places);
        draft.builder.set_top(Cost::decimal(self.top, self.places));
        if self.maximise {
            draft.builder.set_maximised();
        }
    }

    /// Reads a cost. The format drops the digits past the bound's precision.
    #[inline]
    fn units(&self, token: &[u8]) -> Result<Units> {
        let Some(number) = Decimal::parse(token) else {
            return if token == b"inf" { Ok(FORBIDDEN) } else { Err(unexpected(token, "a cost or `inf`")) };
        };
        let units = if self.maximise { -number } else { number }.units(self.places);
        units.filter(|&units| units != FORBIDDEN).ok_or_else(|| self.too_large(token))
    }

    #[inline]
    fn cost(&self, units: Units) -> Cost {
        if units == FORBIDDEN { Cost::FORBIDDEN } else { cost_of_units(units, self.places) }
    }

    #[cold]
    fn too_large(&self, token: &[u8]) -> Error {
        let (cost, places) = (quoted(token), self.places);
        let message =
            format!("the cost {cost} passes 64 bits at {places} decimal places; use `inf` to forbid");
        Error::new(ErrorKind::Limit, message)
    }
}
