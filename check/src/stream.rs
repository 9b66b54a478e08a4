//! The numbers of a proof, read as they come.

use std::io::{ErrorKind, Read};

use crate::Result;
use crate::number::{Cost, bounded};

/// The last bytes of every proof.
pub const TRAILER: &[u8; 8] = b"proofend";
const BUFFER_BYTES: usize = 1 << 16;
/// No exponent, and no count of bits, passes this in magnitude.
const MOST_EXPONENT: i128 = 1 << 12;

/// The number `mantissa * 2^exponent`.
#[derive(Clone, Copy)]
pub struct Real {
    pub mantissa: i128,
    pub exponent: i32,
}

pub struct Stream<'a> {
    source: &'a mut dyn Read,
    buffer: Vec<u8>,
    /// The unread part of the buffer, and the bytes that came before that.
    unread: std::ops::Range<usize>,
    earlier: u64,
}

impl<'a> Stream<'a> {
    pub fn new(source: &'a mut dyn Read) -> Self {
        Self { source, buffer: vec![0; BUFFER_BYTES], unread: 0..0, earlier: 0 }
    }

    pub fn position(&self) -> u64 {
        self.earlier + self.unread.start as u64
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        while self.unread.is_empty() {
            match self.source.read(&mut self.buffer) {
                Ok(0) => return Ok(true),
                Ok(length) => (self.earlier, self.unread) = (self.position(), 0..length),
                Err(error) => ensure!(error.kind() == ErrorKind::Interrupted, "{error}"),
            }
        }
        Ok(false)
    }

    #[inline]
    fn byte(&mut self) -> Result<u8> {
        ensure!(!self.unread.is_empty() || !self.is_at_end()?, "the proof is cut short");
        self.unread.start += 1;
        Ok(self.buffer[self.unread.start - 1])
    }

    pub fn has(&mut self, bytes: &[u8]) -> Result<bool> {
        bytes.iter().try_fold(true, |is_same, &byte| Ok(is_same && self.byte()? == byte))
    }

    #[inline]
    fn unsigned(&mut self) -> Result<u128> {
        let mut number = 0;
        for shift in (0..105).step_by(7) {
            let byte = self.byte()?;
            number |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err("a number has over 15 bytes".into())
    }

    #[inline]
    pub fn below(&mut self, end: usize, what: &str) -> Result<usize> {
        let number = self.unsigned()?;
        ensure!(number < end as u128, "{what} is {number}, but must be below {end}");
        Ok(number as usize)
    }

    pub fn count(&mut self, most: usize) -> Result<usize> {
        self.below(most + 1, "the length of a list")
    }

    /// Up to `end` numbers below that.
    pub fn list(&mut self, end: usize, what: &str) -> Result<Vec<usize>> {
        (0..self.count(end)?).map(|_| self.below(end, what)).collect()
    }

    /// The same, and distinct.
    pub fn set(&mut self, end: usize, what: &str) -> Result<Vec<usize>> {
        let list = self.list(end, what)?;
        let mut sorted = list.clone();
        sorted.sort_unstable();
        ensure!(sorted.windows(2).all(|pair| pair[0] != pair[1]), "{what} is listed twice");
        Ok(list)
    }

    #[inline]
    pub fn signed(&mut self) -> Result<Cost> {
        let number = self.unsigned()? as Cost;
        bounded(Some(if number & 1 == 0 { number >> 1 } else { !(number >> 1) }))
    }

    pub fn optional(&mut self) -> Result<Option<Cost>> {
        (self.below(2, "a flag")? == 1).then(|| self.signed()).transpose()
    }

    pub fn exponent(&mut self) -> Result<i32> {
        let exponent = self.signed()?;
        ensure!(exponent.abs() <= MOST_EXPONENT, "the exponent {exponent} passes {MOST_EXPONENT}");
        Ok(exponent as i32)
    }

    /// With `bits` added to its exponent.
    #[inline]
    pub fn real(&mut self, bits: i32) -> Result<Real> {
        let mantissa = self.signed()?;
        Ok(Real { mantissa, exponent: if mantissa == 0 { 0 } else { self.exponent()? + bits } })
    }
}
