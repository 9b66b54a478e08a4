//! The fields of a snapshot, read and written as `docs/snapshots.md` specifies and without the library's code.

use lowbound::{Bounder, Snapshot};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub rank: u32,
    pub fingerprint: u64,
    pub unit: f64,
    pub vectors: Vec<f32>,
    pub messages: Vec<f64>,
    pub lowered: Vec<([u32; 2], f32)>,
    pub triangles: Vec<([u32; 3], f32)>,
}

fn take<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
    bytes.split_off(..N).unwrap().try_into().unwrap()
}

fn take_weighted<const N: usize>(bytes: &mut &[u8]) -> ([u32; N], f32) {
    ([(); N].map(|()| u32::from_le_bytes(take(bytes))), f32::from_le_bytes(take(bytes)))
}

/// Appends the checksum.
pub fn sealed(body: &[u8]) -> Vec<u8> {
    [body, &crc32fast::hash(body).to_le_bytes()].concat()
}

impl Record {
    pub fn of(bounder: &Bounder) -> Self {
        let mut snapshot = Snapshot::new();
        bounder.save(&mut snapshot).unwrap();
        Self::read(&snapshot.to_bytes().unwrap())
    }

    pub fn read(mut bytes: &[u8]) -> Self {
        let bytes = &mut bytes;
        assert_eq!(&take(bytes), b"lowbound\x01\0\0\0");
        let (rank, fingerprint) = (u32::from_le_bytes(take(bytes)), u64::from_le_bytes(take(bytes)));
        let (unit, counts) =
            (f64::from_le_bytes(take(bytes)), [(); 4].map(|()| u64::from_le_bytes(take(bytes))));
        let vectors = (0..counts[0]).map(|_| f32::from_le_bytes(take(bytes))).collect();
        let messages = (0..counts[1]).map(|_| f64::from_le_bytes(take(bytes))).collect();
        let lowered = (0..counts[2]).map(|_| take_weighted(bytes)).collect();
        let triangles = (0..counts[3]).map(|_| take_weighted(bytes)).collect();
        assert_eq!(bytes.len(), 4);
        Self { rank, fingerprint, unit, vectors, messages, lowered, triangles }
    }

    pub fn write(&self) -> Vec<u8> {
        let mut body = b"lowbound\x01\0\0\0".to_vec();
        body.extend(self.rank.to_le_bytes());
        body.extend([self.fingerprint, self.unit.to_bits()].iter().flat_map(|field| field.to_le_bytes()));
        let counts = [self.vectors.len(), self.messages.len(), self.lowered.len(), self.triangles.len()];
        body.extend(counts.iter().flat_map(|&count| (count as u64).to_le_bytes()));
        body.extend(self.vectors.iter().flat_map(|entry| entry.to_le_bytes()));
        body.extend(self.messages.iter().flat_map(|message| message.to_le_bytes()));
        let lowered = self.lowered.iter().map(|(values, cost)| (&values[..], cost));
        for (values, number) in
            lowered.chain(self.triangles.iter().map(|(values, weight)| (&values[..], weight)))
        {
            body.extend(values.iter().chain([&number.to_bits()]).flat_map(|word| word.to_le_bytes()));
        }
        sealed(&body)
    }
}
