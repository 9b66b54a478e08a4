//! A model as bytes that any later release reads. `docs/storage.md` specifies the format.
//!
//! Reading fills a builder and checks every field, so no bytes can give a model that breaks its own rules.

mod costs;
mod fields;
mod rows;
mod source;
mod tolerance;

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::fingerprint::Fingerprint;
use super::{Model, ModelBuilder, Sense, Source, Tolerance};
use crate::base::{Error, ErrorKind, Result, check_length, ensure, filled};
use costs::Costs;
use fields::{Reader, Writer};

/// Version 2 adds products in rows, the row tolerance, and open models that extend a file's. A model that needs none of
/// these is written as version 1.
const VERSIONS: RangeInclusive<u32> = 1..=2;
const CHECKSUM_BYTES: usize = 4;

/// A model that calls can still add to, or a finished one.
pub(crate) enum Stored<Open, Frozen> {
    Open(Open),
    Frozen(Frozen),
}

impl Model {
    /// How the bytes of every stored model start.
    #[doc(hidden)]
    pub const MAGIC: [u8; 8] = *b"lowmodel";

    /// Its bytes, names and warnings included, which any later release can read on any platform.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let stored = Stored::Frozen(self);
        let mut bytes = filled(stored.byte_len()?, 0)?;
        stored.write_bytes(&mut bytes).map(|()| bytes)
    }

    /// Reads bytes that [`Model::to_bytes`] wrote. Truncated, altered and foreign bytes are refused.
    /// The model takes the snapshots of the one that was stored.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match Stored::from_bytes(bytes)? {
            Stored::Open(builder) => builder.build(),
            Stored::Frozen(model) => Ok(model),
        }
    }
}

impl Stored<&ModelBuilder, &Model> {
    pub fn byte_len(&self) -> Result<usize> {
        let mut counter = Writer::new(&mut []);
        self.write(&mut counter)?;
        Ok(counter.finish()? + CHECKSUM_BYTES)
    }

    pub fn write_bytes(&self, bytes: &mut [u8]) -> Result<()> {
        let given = bytes.len();
        let (body, checksum) = bytes.split_at_mut(given.saturating_sub(CHECKSUM_BYTES));
        let mut writer = Writer::new(body);
        self.write(&mut writer)?;
        check_length("the buffer", given, writer.finish()? + CHECKSUM_BYTES)?;
        checksum.copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        Ok(())
    }

    fn tolerance(&self) -> Tolerance {
        match self {
            Self::Open(builder) => builder.tolerance,
            Self::Frozen(model) => model.tolerance,
        }
    }

    /// The earliest that can hold it.
    fn version(&self) -> u32 {
        let rows = match self {
            Self::Open(builder) => &builder.rows,
            Self::Frozen(model) => &*model.rows,
        };
        let is_later = self.tolerance() != Tolerance::default() || !rows.products().is_empty();
        VERSIONS.start() + u32::from(is_later || self.origin().is_some())
    }

    fn origin(&self) -> Option<&Source> {
        if let Self::Open(builder) = self { builder.origin.as_deref() } else { None }
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<()> {
        if let Self::Frozen(model) = self
            && let Some(split) = model.split()
        {
            return Stored::Frozen(&split.spelled_out()?).write(out);
        }
        out.bytes(&Model::MAGIC);
        out.bytes(&self.version().to_le_bytes());
        self.write_contents(out)?;
        if self.version() > *VERSIONS.start() {
            tolerance::write(out, self.tolerance());
        }
        self.origin().into_iter().for_each(|origin| source::write(out, origin));
        Ok(())
    }

    fn write_contents(&self, out: &mut Writer<'_>) -> Result<()> {
        let (shape, sense, rows) = match self {
            Self::Open(builder) => (&builder.shape, builder.sense, &builder.rows),
            Self::Frozen(model) => (&*model.shape, model.sense, &*model.rows),
        };
        out.flag(matches!(self, Self::Frozen(_)));
        out.flag(sense == Sense::Maximize);
        out.list(0..shape.variables(), |out, variable| out.index(shape.size(variable)));
        rows::write(out, rows);
        let model = match self {
            Self::Open(builder) => return Costs::of_builder(builder).write(out),
            Self::Frozen(model) => model,
        };
        Costs::of_model(model)?.write(out)?;
        out.flag(model.as_written.is_some());
        if let Some(written) = model.written() {
            out.flag(model.is_edited);
            out.flag(model.is_copy_of(written));
            if !model.is_copy_of(written) {
                Costs::of_model(written)?.write(out)?;
            }
        }
        out.number(model.fingerprint()?.into());
        source::write(out, &model.source);
        Ok(())
    }
}

impl Stored<ModelBuilder, Model> {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (version, body) = checked_body(bytes)?;
        let mut reader = Reader::new(body);
        let stored = Self::read(&mut reader, version).and_then(|stored| {
            let needed = match &stored {
                Self::Open(builder) => Stored::Open(builder).version(),
                Self::Frozen(model) => Stored::Frozen(model).version(),
            };
            ensure!(
                needed == version,
                Parse,
                "its contents belong to format version {needed}, not {version}"
            );
            reader.end().map(|()| stored)
        });
        stored.map_err(|error| match error.kind() {
            ErrorKind::Memory => error,
            _ => {
                let offset = bytes.len() - CHECKSUM_BYTES - reader.left();
                Error::new(
                    ErrorKind::Parse,
                    format!("the stored model is malformed at byte {offset}: {error}"),
                )
            }
        })
    }

    fn read(reader: &mut Reader<'_>, version: u32) -> Result<Self> {
        let tolerance = |reader: &mut Reader<'_>| {
            if version > *VERSIONS.start() { tolerance::read(reader) } else { Ok(Tolerance::default()) }
        };
        let (is_frozen, maximizes) = (reader.flag()?, reader.flag()?);
        let (sizes, mut builder) = (reader.list(Reader::index)?, ModelBuilder::new());
        builder.add_variables(&sizes)?;
        rows::read(reader, &mut builder)?;
        let sense = if maximizes { Sense::Maximize } else { Sense::Minimize };
        if !is_frozen {
            builder.set_sense(sense);
        }
        costs::read(reader, &mut builder)?;
        if !is_frozen {
            builder.tolerance = tolerance(reader)?;
            let origin = (reader.left() > 0).then(|| source::read(reader, &builder.shape)).transpose()?;
            builder.origin = origin.filter(|origin| origin.format.is_some()).map(Arc::new);
            let fits = builder.origin.is_some() || builder.is_built_by_calls();
            ensure!(fits, Parse, "only a file can give a top, decimals or slices");
            return Ok(Self::Open(builder));
        }
        let mut model = Model { sense, ..builder.build()? };
        if reader.flag()? {
            let (is_edited, is_as_written) = (reader.flag()?, reader.flag()?);
            let written = if is_as_written { model.clone() } else { read_written(reader, &sizes, &model)? };
            model = Model { is_edited, ..model.written_as(written) };
        }
        model.fingerprint = Fingerprint::known(reader.narrow()?);
        model.source = Arc::new(source::read(reader, &model.shape)?);
        model.tolerance = tolerance(reader)?;
        Ok(Self::Frozen(model))
    }
}

/// The costs as a file wrote them, on the variables and under the rows of `model`.
fn read_written(reader: &mut Reader<'_>, sizes: &[usize], model: &Model) -> Result<Model> {
    let mut builder = ModelBuilder::new();
    builder.add_variables(sizes)?;
    builder.set_rows(model.rows.try_clone()?);
    costs::read(reader, &mut builder)?;
    Ok(Model { sense: model.sense, ..builder.build()? })
}

/// The version, and what lies between it and the checksum.
fn checked_body(bytes: &[u8]) -> Result<(u32, &[u8])> {
    let refusal = |message| Error::new(ErrorKind::Parse, message);
    let rest = bytes.strip_prefix(&Model::MAGIC);
    let rest =
        rest.ok_or_else(|| refusal("these bytes are not a stored model: the magic number is missing"))?;
    let parts =
        rest.split_first_chunk().and_then(|(version, rest)| Some((version, rest.split_last_chunk()?)));
    let (version, (body, checksum)) =
        parts.ok_or_else(|| refusal("the stored model ends within its header"))?;
    let version = u32::from_le_bytes(*version);
    ensure!(
        VERSIONS.contains(&version),
        Parse,
        "the stored model has format version {version}; this release reads up to {}",
        VERSIONS.end()
    );
    ensure!(
        *checksum == crc32fast::hash(&bytes[..bytes.len() - CHECKSUM_BYTES]).to_le_bytes(),
        Parse,
        "the stored model is damaged or cut short: its checksum differs"
    );
    Ok((version, body))
}
