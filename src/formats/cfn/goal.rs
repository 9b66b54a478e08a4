//! What the field `mustbe` says, and the costs as it makes them read.

use super::fields::Fields;
use super::tokens::{Syntax, Tokens};
use crate::base::{Cost, Error, ErrorKind, Result, ensure};
use crate::formats::decimal::Decimal;
use crate::formats::draft::Draft;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::{Words, is_any, quoted, unexpected};

/// Past this, even a cost of 10 would not fit in 64 bits.
const MAX_PLACES: usize = 18;
const INFINITY: &[&str] = &["inf", "infinity"];

/// A cost to minimise, counted in the file's last decimal place.
pub type Units = i64;
pub const FORBIDDEN: Units = Units::MAX;

pub struct Goal {
    pub maximise: bool,
    pub places: u32,
    /// In [`Units`], but wider: files write huge bounds to mean none.
    pub top: i128,
    /// The costs that lost digits.
    cut: Tally,
    /// Of the costs that pass 64 bits on the worse side, the least, and its place.
    least_huge: Option<(i128, usize)>,
}

impl Goal {
    pub fn read(tokens: &mut Tokens<'_, '_>) -> Result<Self> {
        const BOUND: &str = "a bound such as `<100.0` or `>-5`";
        let mut fields = Fields::open(tokens, ["name", "mustbe"])?;
        if fields.has(tokens, "name") {
            fields.enter(tokens, "name")?;
            // Nothing uses the name, so it can have any number of words.
            while tokens.syntax != Syntax::Json
                && !matches!(tokens.peek(0), b"mustbe" | [b'<' | b'>' | b'}' | b']', ..] | [])
            {
                tokens.next();
            }
        }
        fields.enter(tokens, "mustbe")?;
        let (token, mut buffer) = (tokens.token(BOUND)?, Vec::new());
        let goal =
            Self::parse(tokens.meaning(token, &mut buffer)?).ok_or_else(|| unexpected(token, BOUND))?;
        let fits = goal.places as usize <= MAX_PLACES && goal.top.abs() < 1 << 100;
        ensure!(fits, Limit, "the bound passes the limit of 30 digits, {MAX_PLACES} of them after the point");
        fields.close(tokens).map(|()| goal)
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
        let top = if maximise == negative { units } else { -units };
        Some(Self { maximise, places: places.unwrap_or(0), top, cut: Tally::default(), least_huge: None })
    }

    pub fn apply_to(&self, draft: &mut Draft) {
        draft.places = Some(self.places);
        draft.builder.set_top(Cost::decimal(self.top, self.places));
        if self.maximise {
            draft.builder.set_maximised();
        }
    }

    /// Reads the cost in `token`, which is the last one taken from `words`.
    #[inline]
    pub fn units(&mut self, token: &[u8], words: &Words<'_>) -> Result<Units> {
        match (Decimal::parse(token), token) {
            (Some(number), _) => self.units_of(number, words),
            (_, [b'-', unsigned @ ..]) if self.maximise && is_any(unsigned, INFINITY) => Ok(FORBIDDEN),
            _ if is_any(token, INFINITY) => Ok(FORBIDDEN),
            _ => Err(unexpected(token, "a cost or `inf`")),
        }
    }

    /// The format drops the digits past the bound's precision.
    #[inline(always)]
    pub fn units_of(&mut self, number: Decimal, words: &Words<'_>) -> Result<Units> {
        let number = if self.maximise { -number } else { number };
        let Some(units) = number.units(self.places).filter(|&units| units != FORBIDDEN) else {
            return self.huge(number, words);
        };
        if !number.fits_places(self.places) {
            self.cut.note(words.place());
        }
        Ok(units)
    }

    /// A cost past 64 bits forbids, provided that [`Goal::check_huge_costs`] agrees.
    #[cold]
    fn huge(&mut self, number: Decimal, words: &Words<'_>) -> Result<Units> {
        if number.negative {
            return Err(self.too_large(words.last_word()));
        }
        let scale = 10i128.saturating_pow((number.exponent + i64::from(self.places)).clamp(0, 64) as u32);
        let found = (scale.saturating_mul(number.digits.into()), words.place());
        self.least_huge = Some(self.least_huge.map_or(found, |least| least.min(found)));
        Ok(FORBIDDEN)
    }

    /// Checks that no huge cost fits under the bound, where the other tables can take off at most `relief`.
    pub fn check_huge_costs(&self, relief: i128, tokens: &mut Tokens<'_, '_>) -> Result<()> {
        let Some((_, place)) = self.least_huge.filter(|least| least.0 < self.top + relief) else {
            return Ok(());
        };
        tokens.words.return_to(place);
        Err(self.too_large(tokens.next().unwrap_or_default()))
    }

    pub fn warn_of_cut_digits(&self, words: &Words<'_>, draft: &mut Draft) {
        self.cut.warn(words, draft, |count| {
            let (costs, places) = (counted(count, "cost"), counted(self.places as usize, "decimal place"));
            format!("digits are cut from {costs}, because `mustbe` has {places}; give it more to keep them")
        });
    }

    #[inline(always)]
    pub fn cost(&self, units: Units) -> Cost {
        if units == FORBIDDEN { Cost::FORBIDDEN } else { Cost::decimal_entry(units.into(), self.places) }
    }

    fn too_large(&self, token: &[u8]) -> Error {
        let (cost, places) = (quoted(token), self.places);
        let message =
            format!("the cost {cost} passes 64 bits at {places} decimal places; use `inf` to forbid");
        Error::new(ErrorKind::Limit, message)
    }
}
