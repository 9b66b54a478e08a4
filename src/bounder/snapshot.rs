//! Saved warm starts, and their bytes. `docs/storage.md` specifies the format.

use super::Bounder;
use crate::base::{Error, ErrorKind, Grow, Result, check_length, ensure, filled};
use crate::certify::Cuts;
use crate::node::MAX_MESSAGE;
use crate::relaxations::{Cyclic, Lifted, Lowered, Multipliers, SavedHypermetric, Warm};

const MAGIC: [u8; 8] = *b"lowbound";
/// For each version, the bytes of its header and the number of its sections. Version 1 has the magic number, version,
/// rank, fingerprint, unit and counts. Version 2 adds counts, a unit and a base, and later ones add counts.
const VERSIONS: [(usize, usize); 5] = [(64, 4), (96, 6), (136, 11), (144, 12), (160, Warm::LISTS)];
/// Of a record in each section.
const RECORD_BYTES: [usize; Warm::LISTS] = [4, 8, 12, 16, 4, 4, 4, 4, 8, 4, 8, 36, 8, 8];
const CHECKSUM_BYTES: usize = 4;

/// A saved warm start. It holds no domains and no bound, so whatever it holds, it cannot make a bound wrong.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// Of the model, or 0 if nothing was ever saved.
    fingerprint: u64,
    warm: Warm,
}

impl Snapshot {
    /// An empty snapshot. It fits any model, and restoring it gives a cold start.
    pub fn new() -> Self {
        Self::default()
    }

    /// The length of its bytes.
    pub fn byte_len(&self) -> usize {
        let payload: usize = self.counts().iter().zip(RECORD_BYTES).map(|(count, size)| count * size).sum();
        VERSIONS[self.version() - 1].0 + payload + CHECKSUM_BYTES
    }

    /// The earliest format that can hold it.
    fn version(&self) -> usize {
        earliest_version(&self.counts().map(|count| count as u64))
    }

    fn counts(&self) -> [usize; Warm::LISTS] {
        self.warm.sizes().map(|size| size.0)
    }

    /// Its bytes, which any later release can read on any platform.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = filled(self.byte_len(), 0)?;
        self.write_bytes(&mut bytes)?;
        Ok(bytes)
    }

    /// Writes its bytes to a buffer of exactly [`Snapshot::byte_len`].
    pub fn write_bytes(&self, bytes: &mut [u8]) -> Result<()> {
        check_length("the buffer", bytes.len(), self.byte_len())?;
        let (body, checksum) = bytes.split_at_mut(bytes.len() - CHECKSUM_BYTES);
        let Warm {
            rank,
            vectors,
            messages,
            multipliers,
            lowered,
            triangles,
            hypermetrics,
            unit,
            lifted,
            cyclic,
        } = &self.warm;
        let mut at = 0;
        let mut put = |field: &[u8]| {
            body[at..at + field.len()].copy_from_slice(field);
            at += field.len();
        };
        put(&MAGIC);
        put(&(self.version() as u32).to_le_bytes());
        put(&(*rank as u32).to_le_bytes());
        put(&self.fingerprint.to_le_bytes());
        put(&unit.to_le_bytes());
        let counts = self.counts().map(|count| (count as u64).to_le_bytes());
        counts[..4].iter().for_each(|count| put(count));
        if self.version() > 1 {
            [counts[4], counts[5], lifted.unit.to_le_bytes(), lifted.base.to_le_bytes()]
                .iter()
                .for_each(|field| put(field));
        }
        counts.iter().take(VERSIONS[self.version() - 1].1).skip(VERSIONS[1].1).for_each(|count| put(count));
        // Whatever is saved can be read back.
        let finite = |number: f32| if number.is_finite() { number.to_bits() } else { 0 };
        vectors.iter().for_each(|&entry| put(&finite(entry).to_le_bytes()));
        messages.iter().for_each(|message| put(&message.to_le_bytes()));
        let lowered = lowered.iter().flat_map(|entry| [entry.first, entry.second, finite(entry.cost)]);
        let triangles = triangles
            .iter()
            .flat_map(|triangle| triangle.literals.into_iter().chain([finite(triangle.weight)]));
        let state = lifted.names.iter().copied().chain(lifted.entries.iter().map(|&entry| finite(entry)));
        lowered.chain(triangles).chain(state).for_each(|word| put(&word.to_le_bytes()));
        cyclic.weights.iter().chain(&cyclic.differences).for_each(|&entry| put(&finite(entry).to_le_bytes()));
        cyclic.messages.iter().for_each(|message| put(&message.to_le_bytes()));
        cyclic.cuts.words.iter().for_each(|word| put(&word.to_le_bytes()));
        cyclic.cuts.weights.iter().for_each(|weight| put(&weight.to_le_bytes()));
        for SavedHypermetric { literals, constant, weight } in hypermetrics {
            literals
                .iter()
                .chain(&[constant.cast_unsigned(), finite(*weight)])
                .for_each(|word| put(&word.to_le_bytes()));
        }
        multipliers
            .rows
            .iter()
            .chain(&cyclic.multipliers.rows)
            .for_each(|multiplier| put(&multiplier.to_le_bytes()));
        checksum.copy_from_slice(&crc32fast::hash(body).to_le_bytes());
        Ok(())
    }

    /// Reads bytes that [`Snapshot::to_bytes`] wrote. Truncated, altered and foreign bytes are refused.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        ensure!(
            bytes.starts_with(&MAGIC),
            Snapshot,
            "these bytes are not a snapshot: the magic number is missing"
        );
        let mut reader = Reader(&bytes[MAGIC.len()..]);
        let version = reader.word()? as usize;
        ensure!(
            (1..=VERSIONS.len()).contains(&version),
            Snapshot,
            "the snapshot has format version {version}; this release reads 1 to 5"
        );
        let (rank, fingerprint, unit) =
            (reader.word()? as usize, reader.long()?, f64::from_bits(reader.long()?));
        let (mut counts, mut lifted) = ([0; Warm::LISTS], Lifted::default());
        for (section, count) in counts[..VERSIONS[version - 1].1].iter_mut().enumerate() {
            *count = reader.long()?;
            if section + 1 == VERSIONS[1].1 {
                (lifted.unit, lifted.base) = (f64::from_bits(reader.long()?), f64::from_bits(reader.long()?));
            }
        }
        ensure!(
            version == earliest_version(&counts),
            Snapshot,
            "the snapshot has format version {version}, but none of the sections that this adds"
        );
        let payload: u128 =
            counts.iter().zip(RECORD_BYTES).map(|(&count, size)| u128::from(count) * size as u128).sum();
        let (declared, given) = (payload + (VERSIONS[version - 1].0 + CHECKSUM_BYTES) as u128, bytes.len());
        ensure!(
            declared == given as u128,
            Snapshot,
            "the snapshot has {given} bytes, but its header declares {declared}"
        );
        let (body, checksum) = bytes.split_at(given - CHECKSUM_BYTES);
        ensure!(
            checksum == crc32fast::hash(body).to_le_bytes(),
            Snapshot,
            "the snapshot is damaged: its checksum differs"
        );
        let mut warm = Warm {
            rank,
            unit,
            vectors: reader.list(counts[0], |reader| reader.real())?,
            messages: reader.list(counts[1], |reader| reader.message())?,
            lowered: reader.list(counts[2], |reader| {
                Ok(Lowered { first: reader.word()?, second: reader.word()?, cost: reader.real()? })
            })?,
            triangles: reader.list(counts[3], |reader| {
                Ok(SavedHypermetric { literals: reader.words()?, constant: -1, weight: reader.real()? })
            })?,
            lifted: Lifted {
                names: reader.list(counts[4], |reader| reader.word())?,
                entries: reader.list(counts[5], |reader| reader.real())?,
                ..lifted
            },
            cyclic: Cyclic {
                weights: reader.list(counts[6], |reader| reader.real())?,
                differences: reader.list(counts[7], |reader| reader.real())?,
                messages: reader.list(counts[8], |reader| reader.message())?,
                cuts: Cuts {
                    words: reader.list(counts[9], |reader| reader.word())?,
                    weights: reader.list(counts[10], |reader| reader.message())?,
                },
                multipliers: Multipliers::default(),
            },
            hypermetrics: reader.list(counts[11], |reader| {
                let (literals, constant) = (reader.words()?, reader.word()?.cast_signed());
                Ok(SavedHypermetric { literals, constant, weight: reader.real()? })
            })?,
            multipliers: Multipliers { rows: reader.list(counts[12], |reader| reader.message())? },
        };
        warm.cyclic.multipliers.rows = reader.list(counts[13], |reader| reader.message())?;
        Ok(Self { fingerprint, warm })
    }
}

fn earliest_version(counts: &[u64; Warm::LISTS]) -> usize {
    1 + VERSIONS.iter().take_while(|version| counts[version.1..].iter().any(|&count| count > 0)).count()
}

/// The bytes that are still to be read.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (field, rest) = self
            .0
            .split_first_chunk()
            .ok_or_else(|| Error::new(ErrorKind::Snapshot, "the snapshot ends within its header"))?;
        self.0 = rest;
        Ok(*field)
    }

    fn word(&mut self) -> Result<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn long(&mut self) -> Result<u64> {
        self.take().map(u64::from_le_bytes)
    }

    fn real(&mut self) -> Result<f32> {
        let number = f32::from_bits(self.word()?);
        ensure!(number.is_finite(), Snapshot, "the snapshot holds {number} where a finite number belongs");
        Ok(number)
    }

    fn message(&mut self) -> Result<f64> {
        let message = f64::from_bits(self.long()?);
        ensure!(
            message.abs() <= MAX_MESSAGE,
            Snapshot,
            "the snapshot holds the message {message:e}, which is out of range"
        );
        Ok(message)
    }

    fn words<const N: usize>(&mut self) -> Result<[u32; N]> {
        let mut words = [0; N];
        words.iter_mut().try_for_each(|slot| self.word().map(|word| *slot = word))?;
        Ok(words)
    }

    fn list<T>(&mut self, count: u64, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        items.make_room(count as usize)?;
        (0..count).try_for_each(|_| item(self).map(|item| items.push(item)))?;
        Ok(items)
    }
}

impl Bounder {
    /// Overwrites `snapshot` with the warm start, reusing its memory.
    pub fn save(&self, snapshot: &mut Snapshot) -> Result<()> {
        let fingerprint = self.original.fingerprint()?;
        snapshot.warm.copy_from(&self.shared.warm)?;
        snapshot.fingerprint = fingerprint;
        Ok(())
    }

    /// Takes the warm start from a snapshot that any bounder of the same model saved, at any node.
    /// The domains and the bound stay as they are.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let fits = *snapshot == Snapshot::new() || snapshot.fingerprint == self.original.fingerprint()?;
        ensure!(fits, Snapshot, "the snapshot was saved from another model");
        self.shared.warm.copy_from(&snapshot.warm)?;
        self.tools.unload();
        Ok(())
    }
}
