//! The mps format.

use crate::base::{Error, ErrorKind, Result};
use crate::formats::draft::Draft;
use crate::formats::words::Words;

pub fn read(_: &mut Words<'_>, _: &mut Draft) -> Result<()> {
    Err(Error::new(ErrorKind::Unsupported, "mps files are not read yet"))
}
