//! What the two formats share in the parameters of a global function.

use crate::base::{Error, ErrorKind, Result, ensure};
use crate::formats::words::{natural, quoted, to_index, unexpected};

/// A cost, counted in the file's last decimal place.
pub type Amount = i128;
pub const INFINITE: Amount = Amount::MAX;

/// The parameters come in one order. wcsp counts the items of a list, where cfn has tags and brackets.
pub trait Parameters<'a>: Sized {
    /// Whether toulbar2 skips a `clique` of three variables in this format.
    const SKIPS_TRIPLES: bool;

    /// Moves to the value of a field.
    fn field(&mut self, tag: &str) -> Result<&mut Self>;
    fn word(&mut self, what: &str) -> Result<&'a [u8]>;
    fn cost(&mut self) -> Result<Amount>;
    /// Reads a list whose length the file gives.
    fn list(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()>;
    /// Reads items whose number is known.
    fn group(&mut self, items: impl FnOnce(&mut Self) -> Result<()>) -> Result<()>;
    /// The two lists of variables of `ssame`.
    fn halves(&mut self) -> Result<[Vec<usize>; 2]>;
    fn no_delta_costs(&mut self) -> Result<()>;

    fn index(&mut self, what: &str) -> Result<usize> {
        let word = self.word(what)?;
        natural(word).map(to_index).ok_or_else(|| unexpected(word, what))
    }

    /// The cost of one violation.
    fn price(&mut self) -> Result<Amount> {
        let price = self.cost()?;
        ensure!(price >= 0, Unsupported, "its cost is a reward for a violation, which is not supported");
        Ok(price)
    }

    fn metric(&mut self, known: &[&'static str]) -> Result<&'static str> {
        let word = self.field("metric")?.word("a metric")?;
        known.iter().copied().find(|metric| metric.as_bytes() == word).ok_or_else(|| {
            let (word, known) = (quoted(word), known.join("` or `"));
            Error::new(
                ErrorKind::Unsupported,
                format!("the metric {word} is not supported here; use `{known}`"),
            )
        })
    }
}
