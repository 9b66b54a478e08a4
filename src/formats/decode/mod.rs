//! From stored bytes to text: reading, decompression and character encodings.

mod typeset;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

pub use typeset::{characters, is_odd_blank, unusual_sign_in};

use super::looks::refuse_binary;
use crate::base::limits::{BASE_TEXT_BYTES, MAX_DICTIONARY_KIB, MAX_TEXT_BYTES, TEXT_PER_STORED_BYTE};
use crate::base::{Error, ErrorKind, Grow, Result, ensure};

/// The bytes of a file, which may be a pipe.
pub fn load(path: &Path) -> Result<Vec<u8>> {
    let failed = |error: io::Error| Error::new(kind_of(&error, ErrorKind::Io), error.to_string());
    let file = File::open(path).map_err(failed)?;
    let length = file.metadata().map_err(failed)?.len();
    check_length(length)?;
    let mut bytes = Vec::new();
    bytes.make_room(length as usize)?;
    file.take(MAX_TEXT_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    Ok(bytes)
}

/// The text that `bytes` hold, with ASCII characters as single bytes and no byte-order mark.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    check_length(bytes.len() as u64)?;
    let plain = Compression::of(bytes)
        .map_or(Ok(Cow::Borrowed(bytes)), |packing| packing.expand(bytes).map(Cow::Owned))?;
    ensure!(Compression::of(&plain).is_none(), Limit, "the file is compressed twice; unpack it once");
    refuse_binary(&plain)?;
    typeset::plain(narrow(plain)?)
}

fn check_length(length: u64) -> Result<()> {
    ensure!(length <= MAX_TEXT_BYTES, Limit, "the file passes the limit of {MAX_TEXT_BYTES} bytes");
    Ok(())
}

fn kind_of(error: &io::Error, otherwise: ErrorKind) -> ErrorKind {
    if error.kind() == io::ErrorKind::OutOfMemory { ErrorKind::Memory } else { otherwise }
}

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Xz,
    Bzip2,
}

impl Compression {
    fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // A wcsp name can start with `BZh`, so the mark of a block or of the end must follow.
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', b'&', ..] | [b'B', b'Z', b'h', _, 0x17, ..] => {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    fn expand(self, bytes: &[u8]) -> Result<Vec<u8>> {
        let (name, decoder): (_, &mut dyn Read) = match self {
            Self::Gzip => ("gzip", &mut GzipMembers(GzDecoder::new(bytes))),
            Self::Xz => ("xz", &mut lzma_rust2::XzReader::new_mem_limit(bytes, true, MAX_DICTIONARY_KIB)),
            Self::Bzip2 => ("bzip2", &mut Bzip2Streams { rest: bytes, stream: None }),
        };
        let limit = (BASE_TEXT_BYTES + TEXT_PER_STORED_BYTE * bytes.len() as u64).min(MAX_TEXT_BYTES);
        let mut plain = Vec::new();
        // `read_to_end` reports a failed allocation as an error.
        decoder.take(limit + 1).read_to_end(&mut plain).map_err(|error| {
            // The xz decoder tells its own limit from a failed allocation only in words.
            if error.to_string().contains("mem_limit") {
                return Error::new(ErrorKind::Limit, "the xz dictionary passes the limit of 256 MiB");
            }
            Error::new(kind_of(&error, ErrorKind::Parse), format!("cannot unpack the {name} data: {error}"))
        })?;
        ensure!(
            plain.len() as u64 <= limit,
            Limit,
            "the {name} data unpacks to more than {limit} bytes, the limit for a file of its size"
        );
        Ok(plain)
    }
}

/// Whether `rest` is only what tapes, block devices and editors add to a file. Anything else after an archive may
/// be a damaged member, so it is not skipped.
fn is_padding(rest: &[u8]) -> bool {
    const CONTROL_Z: u8 = 0x1a;
    rest.iter().all(|&byte| byte == 0 || byte == CONTROL_Z || byte.is_ascii_whitespace())
}

/// Unpacks one gzip member after another. The crate's own reader refuses padding.
struct GzipMembers<'a>(GzDecoder<&'a [u8]>);

impl Read for GzipMembers<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let (written, rest) = (self.0.read(out)?, *self.0.get_ref());
            if written > 0 || out.is_empty() || is_padding(rest) {
                return Ok(written);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

/// Unpacks one bzip2 stream after another. The crate's own reader takes a failed allocation for damaged data.
struct Bzip2Streams<'a> {
    rest: &'a [u8],
    stream: Option<bzip2::Decompress>,
}

impl Read for Bzip2Streams<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut written = 0;
        while written == 0 && !out.is_empty() && (self.stream.is_some() || !is_padding(self.rest)) {
            let stream = self.stream.get_or_insert_with(|| bzip2::Decompress::new(false));
            let before = (stream.total_in(), stream.total_out());
            let status = stream.decompress(self.rest, out).map_err(io::Error::other)?;
            self.rest = &self.rest[(stream.total_in() - before.0) as usize..];
            written = (stream.total_out() - before.1) as usize;
            match status {
                bzip2::Status::StreamEnd => self.stream = None,
                bzip2::Status::MemNeeded => return Err(io::ErrorKind::OutOfMemory.into()),
                _ if written == 0 && self.rest.is_empty() => return Err(io::ErrorKind::UnexpectedEof.into()),
                _ => {}
            }
        }
        Ok(written)
    }
}

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Other encodings agree on all but names.
fn narrow(text: Cow<'_, [u8]>) -> Result<Cow<'_, [u8]>> {
    match *text {
        [0xef, 0xbb, 0xbf, ..] => Ok(match text {
            Cow::Borrowed(bytes) => Cow::Borrowed(&bytes[3..]),
            Cow::Owned(mut bytes) => {
                bytes.drain(..3);
                Cow::Owned(bytes)
            }
        }),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(Error::new(ErrorKind::Parse, "the text is UTF-32; save it as UTF-8"))
        }
        [0xff, 0xfe, ..] => from_utf16(&text[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => from_utf16(&text[2..], u16::from_be_bytes),
        [1..=255, 0, ..] => from_utf16(&text, u16::from_le_bytes),
        [0, 1..=255, ..] => from_utf16(&text, u16::from_be_bytes),
        _ => Ok(text),
    }
}

fn from_utf16(bytes: &[u8], unit: impl Fn([u8; 2]) -> u16) -> Result<Cow<'static, [u8]>> {
    let damaged = || Error::new(ErrorKind::Parse, "the text starts as UTF-16 but is not valid UTF-16");
    let (units, []) = bytes.as_chunks() else { return Err(damaged()) };
    let mut text = Vec::new();
    for character in char::decode_utf16(units.iter().map(|&pair| unit(pair))) {
        text.make_room(4)?;
        text.extend(character.map_err(|_| damaged())?.encode_utf8(&mut [0; 4]).bytes());
    }
    Ok(text.into())
}
