//! The fields of a snapshot, read and written as `docs/storage.md` specifies and without the library's code.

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
    /// From version 2.
    pub state: Option<State>,
    /// From version 3.
    pub cyclic: Option<Cyclic>,
    /// From version 4. Each has seven literals and then its constant.
    pub hypermetrics: Vec<([u32; 8], f32)>,
    /// From version 5: those of the LP, and those of `cycles`.
    pub multipliers: [Vec<f64>; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cyclic {
    pub probabilities: Vec<f32>,
    pub differences: Vec<f32>,
    pub messages: Vec<f64>,
    pub words: Vec<u32>,
    pub weights: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub unit: f64,
    pub base: f64,
    pub names: Vec<u32>,
    pub entries: Vec<f32>,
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
        assert_eq!(&take(bytes), b"lowbound");
        let version = u32::from_le_bytes(take(bytes));
        let (rank, fingerprint) = (u32::from_le_bytes(take(bytes)), u64::from_le_bytes(take(bytes)));
        let (unit, counts) =
            (f64::from_le_bytes(take(bytes)), [(); 4].map(|()| u64::from_le_bytes(take(bytes))));
        let more = (version >= 2).then(|| [(); 4].map(|()| u64::from_le_bytes(take(bytes))));
        let last = (version >= 3).then(|| [(); 5].map(|()| u64::from_le_bytes(take(bytes))));
        let hypermetrics = if version >= 4 { u64::from_le_bytes(take(bytes)) } else { 0 };
        let rows = [(); 2].map(|()| if version == 5 { u64::from_le_bytes(take(bytes)) } else { 0 });
        let vectors = (0..counts[0]).map(|_| f32::from_le_bytes(take(bytes))).collect();
        let messages = (0..counts[1]).map(|_| f64::from_le_bytes(take(bytes))).collect();
        let lowered = (0..counts[2]).map(|_| take_weighted(bytes)).collect();
        let triangles = (0..counts[3]).map(|_| take_weighted(bytes)).collect();
        let state = more.map(|[names, entries, unit, base]| State {
            unit: f64::from_bits(unit),
            base: f64::from_bits(base),
            names: (0..names).map(|_| u32::from_le_bytes(take(bytes))).collect(),
            entries: (0..entries).map(|_| f32::from_le_bytes(take(bytes))).collect(),
        });
        let cyclic = last.map(|[probabilities, differences, messages, words, weights]| Cyclic {
            probabilities: (0..probabilities).map(|_| f32::from_le_bytes(take(bytes))).collect(),
            differences: (0..differences).map(|_| f32::from_le_bytes(take(bytes))).collect(),
            messages: (0..messages).map(|_| f64::from_le_bytes(take(bytes))).collect(),
            words: (0..words).map(|_| u32::from_le_bytes(take(bytes))).collect(),
            weights: (0..weights).map(|_| f64::from_le_bytes(take(bytes))).collect(),
        });
        let hypermetrics = (0..hypermetrics).map(|_| take_weighted(bytes)).collect();
        let multipliers = rows.map(|count| (0..count).map(|_| f64::from_le_bytes(take(bytes))).collect());
        assert_eq!(bytes.len(), 4);
        Self {
            rank,
            fingerprint,
            unit,
            vectors,
            messages,
            lowered,
            triangles,
            state,
            cyclic,
            hypermetrics,
            multipliers,
        }
    }

    pub fn write(&self) -> Vec<u8> {
        let mut body = b"lowbound".to_vec();
        let has_rows = self.multipliers.iter().any(|own| !own.is_empty());
        let has_hypermetrics = has_rows || !self.hypermetrics.is_empty();
        let additions = [self.state.is_some(), self.cyclic.is_some(), has_hypermetrics, has_rows];
        body.extend((1 + additions.map(u32::from).iter().sum::<u32>()).to_le_bytes());
        body.extend(self.rank.to_le_bytes());
        body.extend([self.fingerprint, self.unit.to_bits()].iter().flat_map(|field| field.to_le_bytes()));
        let counts = [self.vectors.len(), self.messages.len(), self.lowered.len(), self.triangles.len()];
        body.extend(counts.iter().flat_map(|&count| (count as u64).to_le_bytes()));
        if let Some(State { unit, base, names, entries }) = &self.state {
            let fields = [names.len() as u64, entries.len() as u64, unit.to_bits(), base.to_bits()];
            body.extend(fields.iter().flat_map(|field| field.to_le_bytes()));
        }
        if let Some(Cyclic { probabilities, differences, messages, words, weights }) = &self.cyclic {
            let counts = [probabilities.len(), differences.len(), messages.len(), words.len(), weights.len()];
            body.extend(counts.iter().flat_map(|&count| (count as u64).to_le_bytes()));
        }
        if has_hypermetrics {
            body.extend((self.hypermetrics.len() as u64).to_le_bytes());
        }
        if has_rows {
            body.extend(self.multipliers.iter().flat_map(|own| (own.len() as u64).to_le_bytes()));
        }
        body.extend(self.vectors.iter().flat_map(|entry| entry.to_le_bytes()));
        body.extend(self.messages.iter().flat_map(|message| message.to_le_bytes()));
        let lowered = self.lowered.iter().map(|(values, cost)| (&values[..], cost));
        for (values, number) in
            lowered.chain(self.triangles.iter().map(|(values, weight)| (&values[..], weight)))
        {
            body.extend(values.iter().chain([&number.to_bits()]).flat_map(|word| word.to_le_bytes()));
        }
        if let Some(State { names, entries, .. }) = &self.state {
            body.extend(
                names
                    .iter()
                    .copied()
                    .chain(entries.iter().map(|entry| entry.to_bits()))
                    .flat_map(u32::to_le_bytes),
            );
        }
        if let Some(Cyclic { probabilities, differences, messages, words, weights }) = &self.cyclic {
            body.extend(probabilities.iter().chain(differences).flat_map(|entry| entry.to_le_bytes()));
            body.extend(messages.iter().flat_map(|message| message.to_le_bytes()));
            body.extend(words.iter().flat_map(|word| word.to_le_bytes()));
            body.extend(weights.iter().flat_map(|weight| weight.to_le_bytes()));
        }
        for (words, weight) in &self.hypermetrics {
            body.extend(words.iter().chain([&weight.to_bits()]).flat_map(|word| word.to_le_bytes()));
        }
        body.extend(self.multipliers.iter().flatten().flat_map(|multiplier| multiplier.to_le_bytes()));
        sealed(&body)
    }
}
