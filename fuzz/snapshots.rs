//! Snapshot bytes that pass the checksum but hold anything. No bound from them passes brute force.
#![no_main]

use std::ops::ControlFlow;

use lowbound::{Bounder, Cost, ErrorKind, Progress, Relaxation, Snapshot};
use lowbound_fuzz::{Exact, Oracle, Source};

const RELAXATIONS: [Relaxation; 7] = [
    Relaxation::Auto,
    Relaxation::Orthogonal,
    Relaxation::Bcd,
    Relaxation::Lasserre,
    Relaxation::Lp,
    Relaxation::Dnn,
    Relaxation::Cycles,
];
/// Of each version; and where each section's count is, and the bytes of its records.
const HEADER_BYTES: [usize; 5] = [64, 96, 136, 144, 160];
const SECTIONS: usize = 14;
const COUNT_OFFSETS: [usize; SECTIONS] = [32, 40, 48, 56, 64, 72, 96, 104, 112, 120, 128, 136, 144, 152];
const RECORD_BYTES: [usize; SECTIONS] = [4, 8, 12, 16, 4, 4, 4, 4, 8, 4, 8, 36, 8, 8];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    decode(bytes);
    decode(&sealed(bytes.to_vec()));
    let mut source = Source(bytes);
    let mut oracle = source.model().0;
    let model = oracle.model();
    let mut saver = bounder_for(&model, &mut source);
    let mut snapshot = Snapshot::new();
    saver.run_with(&mut stop_after(2)).unwrap();
    saver.save(&mut snapshot).unwrap();

    let mut bounder = bounder_for(&model, &mut source);
    let mut domains = vec![true; model.values()];
    if let Some(flag) = domains[..oracle.start(oracle.free)].get_mut(usize::from(source.byte())) {
        *flag = false;
    }
    bounder.set_domains(&domains).unwrap();
    if let Some(cost) = saver.round_with(&mut stop_after(0)).unwrap().filter(|_| source.below(2) == 1) {
        bounder.set_cutoff(cost).unwrap();
    }
    let sweeps = source.below(4) as u64;
    let Some(forged) = decode(&forge(&snapshot.to_bytes().unwrap(), model.values(), &mut source)) else {
        return;
    };
    if let Err(error) = bounder.restore(&forged) {
        return assert_eq!(error.kind(), ErrorKind::Snapshot);
    }
    bounder.sweep_with(sweeps, &mut stop_after(5)).unwrap();
    check(&mut bounder, &mut oracle, &domains);
    bounder.run_with(&mut stop_after(5)).unwrap();
    bounder.round_with(&mut stop_after(0)).unwrap();
    check(&mut bounder, &mut oracle, &domains);
    bounder.save(&mut snapshot).unwrap();
    assert!(decode(&snapshot.to_bytes().unwrap()).is_some(), "what was saved cannot be read");
});

fn bounder_for(model: &lowbound::Model, source: &mut Source<'_>) -> Bounder {
    let mut bounder = Bounder::new(model).unwrap();
    let mut options = bounder.options().clone();
    (options.relaxation, options.rank) =
        (source.pick(&RELAXATIONS), source.pick(&[None, Some(1), Some(3), Some(17)]));
    (options.sweeps, options.roundings) = (Some(source.pick(&[30, 3, 0])), Some(1));
    bounder.set_options(options).unwrap();
    bounder
}

fn stop_after(polls: usize) -> impl FnMut(&Progress) -> ControlFlow<()> {
    let mut left = 0..polls;
    move |_| left.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
}

/// Whatever is accepted must encode to the same bytes.
fn decode(bytes: &[u8]) -> Option<Snapshot> {
    let decoded =
        Snapshot::from_bytes(bytes).inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Snapshot));
    decoded.inspect(|snapshot| assert_eq!(snapshot.to_bytes().unwrap(), bytes)).ok()
}

fn sealed(mut body: Vec<u8>) -> Vec<u8> {
    body.extend(crc32fast::hash(&body).to_le_bytes());
    body
}

/// Changes the fields and the lengths of a true snapshot, and then repairs its counts and its checksum.
fn forge(bytes: &[u8], values: usize, source: &mut Source<'_>) -> Vec<u8> {
    let (header, mut rest) = bytes.split_at(HEADER_BYTES[usize::from(bytes[8]) - 1]);
    let mut header = header.to_vec();
    let mut sections: [_; SECTIONS] = std::array::from_fn(|section| {
        let field = header.get(COUNT_OFFSETS[section]..COUNT_OFFSETS[section] + 8);
        let count = field.map_or(0, |field| u64::from_le_bytes(field.try_into().unwrap()));
        rest.split_off(..count as usize * RECORD_BYTES[section]).unwrap().to_vec()
    });
    while !source.0.is_empty() {
        let word = [(); 4].map(|()| source.byte());
        let place = usize::from(source.byte()) << 8 | usize::from(source.byte());
        let index = |byte: u8| (i32::from(byte as i8) % (values as i32 + 2)).to_le_bytes();
        match source.below(12) {
            0 => {
                let at = [12, 24, 28, 16, 84, 92][place % 6];
                header.get_mut(at..at + 4).into_iter().for_each(|field| field.copy_from_slice(&word));
            }
            1 => {
                header[12..16].copy_from_slice(&(place as u32 % 40).to_le_bytes());
                sections[0] = word.repeat(place % 40 * values);
            }
            2 => sections[2].extend([index(place as u8), index((place >> 8) as u8), word].concat()),
            3 => sections[3]
                .extend([index(place as u8), index((place >> 8) as u8), index(word[0]), word].concat()),
            4 => sections[1] = word.repeat(place % 1024 * 2),
            5 => sections[place % SECTIONS].truncate(place / SECTIONS % 64 * RECORD_BYTES[place % SECTIONS]),
            choice => {
                let (words, step) = (
                    sections[(choice + place) % SECTIONS].chunks_exact_mut(4),
                    if choice < 10 { 1 + place / 256 } else { 1 << 20 },
                );
                words.skip(place % 256).step_by(step).for_each(|target| target.copy_from_slice(&word));
            }
        }
    }
    for (section, bytes) in sections.iter().enumerate() {
        let count = (bytes.len() / RECORD_BYTES[section]) as u64;
        let field = header.get_mut(COUNT_OFFSETS[section]..COUNT_OFFSETS[section] + 8);
        field.into_iter().for_each(|field| field.copy_from_slice(&count.to_le_bytes()));
    }
    sealed([header, sections.concat()].concat())
}

fn check(bounder: &mut Bounder, oracle: &mut Oracle, domains: &[bool]) {
    let (mut bounds, mut weights) = (vec![Cost::FORBIDDEN; domains.len()], vec![0.0; domains.len()]);
    bounder.value_bounds(&mut bounds).unwrap();
    bounder.probabilities(&mut weights).unwrap();
    assert!(weights.iter().all(|weight| (0.0..=1.0).contains(weight)), "{weights:?}");
    let (optimum, by_value) = oracle.brute_force(domains);
    assert!(Exact::from(bounder.bound()) <= *optimum, "the bound {} is wrong", bounder.bound());
    for (bound, exact) in bounds.into_iter().zip(by_value) {
        assert!(Exact::from(bound) <= *exact, "the value bound {bound} is wrong");
    }
}
