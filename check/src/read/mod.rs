//! The readers. Each takes only the plain form of its format, and refuses what it does not know.

mod cfn;
mod opb;
mod qap;
mod quadratic;
mod wcsp;

use crate::Result;
use crate::model::Model;
use crate::number::Decimal;

/// The names of the formats.
pub const FORMATS: &str = "wcsp, maxcut, qpbo, qap, opb and cfn";

/// What a reader holds before any other limit applies grows with its words.
const MOST_WORDS: usize = 1 << 27;

type Reader = fn(&mut Words<'_>) -> Result<Model>;

pub fn read(text: &[u8], format: &str) -> Result<Model> {
    let (read, comment, marks): (Reader, _, &[u8]) = match format {
        "wcsp" => (wcsp::read, None, b""),
        "maxcut" => (quadratic::read_graph, Some(b'#'), b""),
        "qpbo" => (quadratic::read_qpbo, Some(b'#'), b""),
        "qap" => (qap::read, None, b""),
        "opb" => (opb::read, Some(b'*'), b";"),
        "cfn" => (cfn::read, None, b"{}[]:,"),
        _ => return Err(format!("the format `{format}` is none of {FORMATS}; see --help")),
    };
    let text = std::str::from_utf8(text).map_err(|_| "it is not plain text; see --help")?;
    ensure!(text.split('\r').skip(1).all(|rest| rest.starts_with('\n')), "a line ends with CR alone");
    let mut words = Words { text: text.trim_start_matches('\u{feff}'), at: 0, comment, marks };
    ensure!(text.len() <= MOST_WORDS || words.clone().nth(MOST_WORDS).is_none(), "it has too many words");
    let model =
        read(&mut words).and_then(|all| words.next().map_or(Ok(all), |word| unexpected(word, "the end")));
    model.map_err(|error| format!("line {}: {error}", 1 + words.text[..words.at].matches('\n').count()))
}

/// The words of a text. Each of the `marks` is a word alone, and a `comment` starts a line.
#[derive(Clone)]
struct Words<'a> {
    text: &'a str,
    at: usize,
    comment: Option<u8>,
    marks: &'static [u8],
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        let skip = |at: usize, goes_on: &dyn Fn(&u8) -> bool| {
            at + bytes[at..].iter().take_while(|b| goes_on(b)).count()
        };
        let mut start = skip(self.at, &u8::is_ascii_whitespace);
        while Some(*bytes.get(start)?) == self.comment && (start == 0 || bytes[start - 1] == b'\n') {
            start = skip(skip(start, &|&byte| byte != b'\n'), &u8::is_ascii_whitespace);
        }
        self.at =
            skip(start, &|byte| !byte.is_ascii_whitespace() && !self.marks.contains(byte)).max(start + 1);
        Some(&self.text[start..self.at])
    }
}

fn unexpected<T>(word: &str, wanted: &str) -> Result<T> {
    Err(format!(
        "expected {wanted}, found `{}`; see --help for other forms",
        String::from_iter(word.chars().take(40).filter(|own| !own.is_control()))
    ))
}

impl<'a> Words<'a> {
    fn word(&mut self, wanted: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| format!("expected {wanted}, but the file ends"))
    }

    fn parsed<T>(&mut self, wanted: &str, parse: impl FnOnce(&'a str) -> Option<T>) -> Result<T> {
        let word = self.word(wanted)?;
        parse(word).map_or_else(|| unexpected(word, wanted), Ok)
    }

    fn index(&mut self) -> Result<usize> {
        self.parsed("a whole number from 0 up", |word| word.parse().ok())
    }

    /// Whether it has a minus sign, and its magnitude.
    fn flagged(&mut self) -> Result<(bool, usize)> {
        self.parsed("a whole number", |word| word.parse().ok())
            .map(|own: isize| (own < 0, own.unsigned_abs()))
    }

    fn decimal(&mut self) -> Result<Decimal> {
        self.parsed("a number of up to 30 digits and 28 places", Decimal::parse)
    }

    fn whole(&mut self) -> Result<i128> {
        self.parsed("a whole number", |word| Some(Decimal::parse(word).filter(|own| own.places == 0)?.units))
    }

    /// Takes the next word if it is this one.
    fn has(&mut self, word: &str) -> bool {
        let mut ahead = self.clone();
        let is_next = ahead.next() == Some(word);
        self.at = if is_next { ahead.at } else { self.at };
        is_next
    }

    /// Takes each of the words in `phrase`.
    fn expect(&mut self, phrase: &str) -> Result<()> {
        phrase.split(' ').try_for_each(|wanted| self.parsed(wanted, |word| (word == wanted).then_some(())))
    }
}
