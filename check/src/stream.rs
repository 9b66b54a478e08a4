//! The numbers of a proof, read as they come.

use std::io::{BufReader, Bytes, Read};

use crate::Result;
use crate::number::{Cost, bounded};

/// The last bytes of every proof.
pub const TRAILER: &[u8; 8] = b"proofend";
/// No exponent, and no count of bits, passes this in magnitude.
const MOST_EXPONENT: i128 = 1 << 12;

pub struct Stream<'a> {
    pub bytes: Bytes<BufReader<&'a mut dyn Read>>,
    pub position: u64,
}

impl<'a> Stream<'a> {
    pub fn new(source: &'a mut dyn Read) -> Self {
        Self { bytes: BufReader::new(source).bytes(), position: 0 }
    }

    fn byte(&mut self) -> Result<u8> {
        self.position += 1;
        self.bytes.next().ok_or("the proof is cut short")?.map_err(|error| error.to_string())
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

    pub fn signed(&mut self) -> Result<Cost> {
        let number = self.unsigned()? as Cost;
        bounded(if number & 1 == 0 { number >> 1 } else { !(number >> 1) })
    }

    pub fn optional(&mut self) -> Result<Option<Cost>> {
        (self.below(2, "a flag")? == 1).then(|| self.signed()).transpose()
    }

    pub fn exponent(&mut self) -> Result<i32> {
        let exponent = self.signed()?;
        ensure!(exponent.abs() <= MOST_EXPONENT, "the exponent {exponent} passes {MOST_EXPONENT}");
        Ok(exponent as i32)
    }

    /// A mantissa, and its exponent in units of `2^-bits`.
    pub fn real(&mut self, bits: i32) -> Result<(Cost, i32)> {
        let mantissa = self.signed()?;
        Ok((mantissa, if mantissa == 0 { 0 } else { self.exponent()? + bits }))
    }
}
