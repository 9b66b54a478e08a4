//! The row tolerance of a stored model.

use super::fields::{Reader, Writer};
use crate::base::Result;
use crate::model::Tolerance;

pub fn write(out: &mut Writer<'_>, tolerance: Tolerance) {
    out.flag(tolerance.setting.is_some());
    tolerance.setting.iter().for_each(|setting| out.number(setting.to_bits().into()));
    out.number(tolerance.tolerant_rows.into());
    out.number(tolerance.largest.to_bits().into());
    out.number(tolerance.rounded_rows.into());
}

pub fn read(reader: &mut Reader<'_>) -> Result<Tolerance> {
    let double = |reader: &mut Reader<'_>| Tolerance::checked(f64::from_bits(reader.narrow()?));
    Ok(Tolerance {
        setting: reader.flag()?.then(|| double(reader)).transpose()?,
        tolerant_rows: reader.narrow()?,
        largest: double(reader)?,
        rounded_rows: reader.narrow()?,
    })
}
