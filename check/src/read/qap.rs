//! QAPLIB: a size, perhaps a best known value, the flows and the distances.

use super::Words;
use crate::Result;
use crate::model::Model;
use crate::number::{Cost, FORBIDDEN};

pub fn read(words: &mut Words<'_>) -> Result<Model> {
    let size = words.index()?;
    let mut model = Model::new(std::iter::repeat_n(size, size), 0, false)?;
    let is_value_given =
        words.text[words.at..].lines().next().is_some_and(|rest| rest.split_whitespace().count() == 1);
    if is_value_given && words.clone().count() == 2 * size * size + 1 {
        words.decimal()?;
    }
    let entry =
        |word: &str| word.parse::<i64>().ok().filter(|own| own.unsigned_abs() < 1 << 48).map(Cost::from);
    let mut matrix = || {
        (0..size * size).map(|_| words.parsed("a whole number below 2^48", entry)).collect::<Result<Vec<_>>>()
    };
    let (flows, distances) = (matrix()?, matrix()?);
    let cost = |(from, to): (usize, usize), (here, there): (usize, usize)| {
        flows[from * size + to] * distances[here * size + there]
    };
    let (locations, pairs) =
        (Vec::from_iter(0..size), Vec::from_iter((0..size * size).flat_map(|at| [at / size, at % size])));
    for one in 0..size {
        model.add(
            &[one],
            0,
            &locations,
            &Vec::from_iter((0..size).map(|here| cost((one, one), (here, here)))),
        )?;
        for other in 0..one {
            let both_ways = |pair: &[usize]| match (pair[0], pair[1]) {
                (here, there) if here == there => FORBIDDEN,
                (here, there) => cost((one, other), (here, there)) + cost((other, one), (there, here)),
            };
            model.add(&[one, other], 0, &pairs, &Vec::from_iter(pairs.chunks(2).map(both_ways)))?;
        }
    }
    Ok(model)
}
