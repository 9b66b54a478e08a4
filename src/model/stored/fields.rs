//! The fields of a stored model: numbers, costs, texts and lists.

use crate::base::limits::MAX_SUM;
use crate::base::{Cost, Error, ErrorKind, Grow, Result, ensure};

/// A number takes seven bits of each byte. The eighth says that more follow.
const MORE: u8 = 0x80;

/// Writes what fits its room, and counts all.
pub struct Writer<'a> {
    room: &'a mut [u8],
    len: usize,
    /// The largest magnitude of a finite cost.
    largest: f64,
}

impl<'a> Writer<'a> {
    pub fn new(room: &'a mut [u8]) -> Self {
        Self { room, len: 0, largest: 0.0 }
    }

    /// The number of bytes, unless a reader would refuse them.
    pub fn finish(self) -> Result<usize> {
        let Self { largest, len, .. } = self;
        ensure!(
            largest <= MAX_SUM,
            Limit,
            "a sum of costs reaches {largest:e}; up to {MAX_SUM:e} can be stored"
        );
        Ok(len)
    }

    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) {
        if let Some(room) = self.room.get_mut(self.len..self.len + bytes.len()) {
            room.copy_from_slice(bytes);
        }
        self.len += bytes.len();
    }

    pub fn number(&mut self, mut number: u128) {
        while number >= MORE.into() {
            self.bytes(&[number as u8 | MORE]);
            number >>= 7;
        }
        self.bytes(&[number as u8]);
    }

    pub fn index(&mut self, index: usize) {
        self.number(index as u128);
    }

    pub fn flag(&mut self, flag: bool) {
        self.number(flag.into());
    }

    pub fn signed(&mut self, number: i128) {
        self.number((number << 1 ^ number >> 127).cast_unsigned());
    }

    pub fn cost(&mut self, cost: Cost) {
        let (high, low) = cost.parts();
        if cost.is_finite() {
            self.largest = self.largest.max(high.abs());
        }
        let parts = if low == 0.0 { usize::from(high != 0.0) } else { 2 };
        self.index(parts);
        [high, low].iter().take(parts).for_each(|part| self.bytes(&part.to_le_bytes()));
    }

    pub fn text(&mut self, text: &str) {
        self.index(text.len());
        self.bytes(text.as_bytes());
    }

    pub fn list<I: Iterator + Clone>(&mut self, items: I, mut write: impl FnMut(&mut Self, I::Item)) {
        self.index(items.clone().count());
        items.for_each(|item| write(self, item));
    }
}

/// The bytes that are still to be read.
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub fn left(&self) -> usize {
        self.0.len()
    }

    pub fn end(&self) -> Result<()> {
        ensure!(self.0.is_empty(), Parse, "{} bytes follow its end", self.left());
        Ok(())
    }

    #[inline]
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (field, rest) = self.0.split_first_chunk().ok_or_else(|| malformed("it ends early"))?;
        self.0 = rest;
        Ok(*field)
    }

    fn number(&mut self) -> Result<u128> {
        let mut number = 0;
        for shift in (0..u128::BITS - 7).step_by(7) {
            let [byte] = self.take()?;
            number |= u128::from(byte & !MORE) << shift;
            if byte < MORE {
                return Ok(number);
            }
        }
        Err(malformed("a number is too long"))
    }

    pub fn narrow<T: TryFrom<u128>>(&mut self) -> Result<T> {
        T::try_from(self.number()?).map_err(|_| malformed("a number is too large"))
    }

    pub fn index(&mut self) -> Result<usize> {
        self.narrow()
    }

    /// An index into a list of this length.
    pub fn below(&mut self, end: usize) -> Result<usize> {
        let index = self.index()?;
        ensure!(index < end, Parse, "{index} stands where a number below {end} belongs");
        Ok(index)
    }

    pub fn flag(&mut self) -> Result<bool> {
        self.below(2).map(|flag| flag == 1)
    }

    pub fn signed<T: TryFrom<i128>>(&mut self) -> Result<T> {
        let folded = self.number()?.cast_signed();
        T::try_from(folded >> 1 ^ -(folded & 1)).map_err(|_| malformed("a number is too large"))
    }

    pub fn cost(&mut self) -> Result<Cost> {
        let mut parts = [0.0; 2];
        for part in parts.iter_mut().take(self.below(3)?) {
            *part = f64::from_le_bytes(self.take()?) + 0.0;
        }
        let [high, low] = parts;
        let neighbour = if low < 0.0 { high.next_down() } else { high.next_up() };
        let is_finite_cost = high.abs() <= MAX_SUM && 2.0 * low.abs() <= (neighbour - high).abs();
        ensure!(is_finite_cost || parts == [f64::INFINITY, 0.0], Parse, "{high:e} and {low:e} make no cost");
        Ok(Cost::from_parts(high, low))
    }

    pub fn text(&mut self) -> Result<&'a str> {
        let len = self.count()?;
        let (text, rest) = self.0.split_at(len);
        self.0 = rest;
        str::from_utf8(text).map_err(|_| malformed("a text is not UTF-8"))
    }

    /// The length of a list. Each item has a byte at least, so a false length takes no memory.
    pub fn count(&mut self) -> Result<usize> {
        let count = self.index()?;
        ensure!(count <= self.left(), Parse, "a list of {count} items is longer than the rest");
        Ok(count)
    }

    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        (0..self.count()?).try_for_each(|_| items.try_push(read(self)?))?;
        Ok(items)
    }

    /// Overwrites `into` with this many costs.
    pub fn costs(&mut self, count: usize, into: &mut Vec<Cost>) -> Result<()> {
        into.clear();
        (0..count).try_for_each(|_| into.try_push(self.cost()?))
    }
}

fn malformed(message: &str) -> Error {
    Error::new(ErrorKind::Parse, message)
}
