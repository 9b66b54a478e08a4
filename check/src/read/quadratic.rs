//! Max-Cut and qpbo: a header `n m`, and then `m` times `i j weight`.

use super::Words;
use crate::Result;
use crate::model::Model;
use crate::number::{Cost, bounded};

pub fn read_graph(words: &mut Words<'_>) -> Result<Model> {
    let (vertices, edges) = (words.index()?, words.index()?);
    read_terms(words, (vertices, edges), true, |model, [one, other], weight| match one == other {
        true => Ok(()),
        false => model.add(&[one, other], weight, &[0, 0, 1, 1], &[0, 0]),
    })
}

/// A term on two variables counts twice. The first value of a spin is +1.
pub fn read_qpbo(words: &mut Words<'_>) -> Result<Model> {
    let ((are_spins, variables), (maximises, terms)) = (words.flagged()?, words.flagged()?);
    read_terms(words, (variables, terms), maximises, |model, [one, other], weight| {
        let twice = bounded(2 * weight)?;
        match (one == other, are_spins) {
            (true, false) => model.add(&[one], 0, &[1], &[weight]),
            (true, true) => model.add(&[one], weight, &[1], &[-weight]),
            (false, false) => model.add(&[one, other], 0, &[1, 1], &[twice]),
            (false, true) => model.add(&[one, other], -twice, &[0, 0, 1, 1], &[twice; 2]),
        }
    })
}

fn read_terms(
    words: &mut Words<'_>,
    (variables, count): (usize, usize),
    maximises: bool,
    add: impl Fn(&mut Model, [usize; 2], Cost) -> Result<()>,
) -> Result<Model> {
    let index = |word: &str| word.parse::<usize>().ok()?.checked_sub(1).filter(|&own| own < variables);
    let variable = |words: &mut Words<'_>| words.parsed("a variable", index);
    let term = |words: &mut Words<'_>| Result::Ok(([variable(words)?, variable(words)?], words.decimal()?));
    let start = words.at;
    let places = (0..count).try_fold(0, |places, _| term(words).map(|own| own.1.places.max(places)))?;
    let mut model = Model::new(std::iter::repeat_n(2, variables), places, maximises)?;
    words.at = start;
    for _ in 0..count {
        let (pair, weight) = term(words)?;
        let weight = model.cost(weight)?;
        add(&mut model, pair, weight)?;
    }
    Ok(model)
}
