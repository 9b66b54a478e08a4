//! QAPLIB: a size, perhaps a best known value, the flows and the distances.

use super::Words;
use crate::Result;
use crate::model::Model;
use crate::number::{Cost, FORBIDDEN};

pub fn read(words: &mut Words<'_>) -> Result<Model> {
    let size = words.index()?;
    let mut model = Model::new(std::iter::repeat_n(size, size), 0, false)?;
    let rest = words.text[words.at..].lines().next().unwrap_or_default();
    if rest.split_whitespace().count() == 1 && words.clone().count() == 2 * size * size + 1 {
        words.decimal()?;
    }
    let entry = |word: &str| word.parse().ok().filter(|own: &Cost| own.unsigned_abs() < 1 << 48);
    let entries = (0..2 * size * size).map(|_| words.parsed("a whole number below 2^48", entry));
    let entries: Vec<Cost> = entries.collect::<Result<_>>()?;
    let (flows, distances) = entries.split_at(size * size);
    let cost = |[from, to, here, there]: [usize; 4]| flows[from * size + to] * distances[here * size + there];
    let pairs = Vec::from_iter((0..size * size).flat_map(|at| [at / size, at % size]));
    for one in 0..size {
        let own = Vec::from_iter((0..size).map(|here| cost([one, one, here, here])));
        model.add(&[one], 0, &Vec::from_iter(0..size), &own)?;
        for other in 0..one {
            let both_ways = |pair: &[usize]| match (pair[0], pair[1]) {
                (here, there) if here == there => FORBIDDEN,
                (here, there) => cost([one, other, here, there]) + cost([other, one, there, here]),
            };
            model.add(&[one, other], 0, &pairs, &Vec::from_iter(pairs.chunks(2).map(both_ways)))?;
        }
    }
    Ok(model)
}
