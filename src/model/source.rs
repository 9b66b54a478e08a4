//! What a file says beside its costs: the names of variables and values, and the doubts that it raised.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Model, Tolerance, Unit};
use crate::base::{Format, Grow, Result, copied, copied_text};

/// A model that calls have built has only the warnings about its rows.
#[derive(Debug, Default)]
pub(crate) struct Source {
    pub format: Option<Format>,
    pub names: Names,
    pub warnings: Vec<String>,
}

impl Source {
    /// A copy for a model with more than these `variables`, which are called by their indices. It leaves out the warnings of
    /// the `tolerance`. `None` if there is no file.
    pub(super) fn to_extend(&self, variables: usize, tolerance: Tolerance) -> Result<Option<Self>> {
        let (Some(format), own, mut warnings) = (self.format, &self.names, Vec::new()) else {
            return Ok(None);
        };
        for warning in self.warnings.iter().filter(|&warning| tolerance.warnings().all(|own| own != *warning))
        {
            warnings.try_push(copied_text(warning)?)?;
        }
        let mut listed = copied(&own.listed)?;
        listed.try_resize(listed.len().max(variables), (None, own.values))?;
        let (prefix, texts) = (copied_text(&own.prefix)?, copied_text(&own.texts)?);
        let (units, ends) = (copied(&own.units)?, copied(&own.ends)?);
        let names = Names { prefix, first: own.first, values: Values::Indices, listed, units, texts, ends };
        Ok(Some(Self { format: Some(format), names, warnings }))
    }
}

/// What the values of one variable are called.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Values {
    #[default]
    Indices,
    /// Whole numbers, from this one up.
    From(i64),
    /// `+1` and `-1`.
    Spins,
    /// The stored texts, from this one on.
    Listed(usize),
}

#[derive(Debug, Default)]
pub(crate) struct Names {
    /// A variable with no name of its own is called by this prefix and its number, counted from `first`.
    pub prefix: String,
    pub first: usize,
    /// Those of the variables that are not listed.
    pub values: Values,
    /// For the first variables, the stored text that is their name, and their values.
    pub(super) listed: Vec<(Option<usize>, Values)>,
    /// In rising order, the split variables whose whole numbers count some other unit than 1.
    units: Vec<(usize, Unit)>,
    texts: String,
    ends: Vec<usize>,
}

impl Names {
    /// Lists the next variable.
    pub fn push(&mut self, name: Option<&[u8]>, values: Values) -> Result<()> {
        let text = name.map(|name| self.store(name)).transpose()?;
        self.listed.try_push((text, values))
    }

    /// Gives the next variable a unit.
    pub fn count_in(&mut self, unit: Unit) -> Result<()> {
        self.units.try_push((self.listed.len(), unit))
    }

    /// Keeps a text, and returns its number. What is not UTF-8 is taken for Latin-1.
    pub fn store(&mut self, name: &[u8]) -> Result<usize> {
        let most = 2 * name.len();
        self.texts.try_reserve(most).map_err(|_| crate::base::exhausted(self.texts.len() + most))?;
        match str::from_utf8(name) {
            Ok(text) => self.texts.push_str(text),
            Err(_) => self.texts.extend(name.iter().map(|&byte| char::from(byte))),
        }
        self.ends.try_push(self.texts.len()).map(|()| self.ends.len() - 1)
    }

    /// The number that the next text will get.
    pub fn stored(&self) -> usize {
        self.ends.len()
    }

    pub fn of_variable(&self, variable: usize) -> Cow<'_, str> {
        match self.listed.get(variable) {
            Some(&(Some(text), _)) => self.text(text),
            _ => format!("{}{}", self.prefix, self.first + variable).into(),
        }
    }

    /// The value is in range.
    pub fn of_value(&self, variable: usize, value: usize) -> Result<Cow<'_, str>> {
        Ok(match self.values_of(variable) {
            Values::Indices => value.to_string().into(),
            Values::From(first) => match self.units.binary_search_by_key(&variable, |unit| unit.0) {
                Ok(place) => self.units[place].1.name(first + value as i64)?.into(),
                Err(_) => (first + value as i64).to_string().into(),
            },
            Values::Spins => ["+1", "-1"][value].into(),
            Values::Listed(first) => self.text(first + value),
        })
    }

    pub(super) fn values_of(&self, variable: usize) -> Values {
        self.listed.get(variable).map_or(self.values, |listed| listed.1)
    }

    pub(super) fn text(&self, number: usize) -> Cow<'_, str> {
        self.texts[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]].into()
    }
}

impl Model {
    /// The format that it was read in, unless calls built it.
    pub fn format(&self) -> Option<Format> {
        self.source.format
    }

    /// What is legal in its file, but probably not what the author meant, and whether rows hold within a tolerance.
    /// Each is one line of printable text.
    pub fn warnings(&self) -> &[String] {
        &self.source.warnings
    }

    /// What the file calls a variable: its name, or else its number as the format counts. It can hold any character.
    pub fn variable_name(&self, variable: usize) -> Result<Cow<'_, str>> {
        self.checked_size(variable)?;
        Ok(self.source.names.of_variable(variable))
    }

    /// What the file calls a value: its name, the spin or the number that it stands for, or else its index.
    pub fn value_name(&self, variable: usize, value: usize) -> Result<Cow<'_, str>> {
        self.check_value(variable, value)?;
        self.source.names.of_value(variable, value)
    }

    pub(crate) fn read_from(self, mut source: Source) -> Self {
        source.warnings.extend_from_slice(self.warnings());
        Self { source: Arc::new(source), ..self }
    }
}
