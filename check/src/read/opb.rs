//! OPB, on the variables `x1`, `x2` and so on. Rows have whole numbers, and no product of over two literals.

use super::Words;
use crate::Result;
use crate::domains::distinct;
use crate::model::{MOST_TERMS, Model};
use crate::number::{Cost, Decimal, bounded};

/// A coefficient, and distinct variables with the label that each must have.
type Product = (Decimal, Vec<(usize, usize)>);

pub fn read(words: &mut Words<'_>) -> Result<Model> {
    let header = words.text.lines().next().unwrap_or_default();
    let declared = |key: &str| header.split_once(key)?.1.split_whitespace().next()?.parse().ok();
    let named = words.clone().filter_map(literal).map(|(variable, _)| variable + 1);
    let variables = named.fold(declared("#variable=").unwrap_or(0), usize::max);
    let (maximises, mut objective) = (words.has("max:"), Vec::new());
    if maximises || words.has("min:") {
        objective = sum(words);
        words.expect(";")?;
    }
    let places = objective.iter().map(|term| term.0.places).max().unwrap_or(0);
    let mut model = Model::new(std::iter::repeat_n(2, variables), places, maximises)?;
    for (coefficient, literals) in objective {
        let cost = model.cost(coefficient)?;
        if literals.len() > 2 {
            let (scope, labels): (Vec<_>, Vec<_>) = literals.into_iter().unzip();
            model.add(&scope, 0, &labels, &[cost])?;
            continue;
        }
        for (scope, sign) in multiplied_out(&literals) {
            model.add(&scope, 0, &[1, 1][..scope.len()], &[sign * cost])?;
        }
    }
    while words.clone().next().is_some() {
        read_row(words, &mut model)?;
    }
    ensure!(
        declared("#constraint=").is_none_or(|rows| rows == model.rows.len()),
        "the count of rows is wrong"
    );
    Ok(model)
}

fn read_row(words: &mut Words<'_>, model: &mut Model) -> Result<()> {
    let (products, is_relation) = (sum(words), |word: &&str| matches!(*word, ">=" | "<=" | "="));
    let relation = words.parsed("a term or a relation", |word| Some(word).filter(is_relation))?;
    let (mut side, mut terms) = (words.whole()?, Vec::new());
    for (Decimal { units, places }, literals) in products {
        ensure!(places == 0 && literals.len() <= 2, "a row has a fraction or a long product; see --help");
        for (scope, sign) in multiplied_out(&literals) {
            match scope.first().zip(scope.last()) {
                Some((one, other)) => terms.push(([2 * one + 1, 2 * other + 1], sign * units)),
                None => side = bounded(side - sign * units)?,
            }
        }
    }
    model.add_row(terms, [(relation != "<=").then_some(side), (relation != ">=").then_some(side)])?;
    words.expect(";")
}

fn literal(word: &str) -> Option<(usize, usize)> {
    let (name, label) = word.strip_prefix('~').map_or((word, 1), |name| (name, 0));
    let digits = name.strip_prefix('x').filter(|digits| !digits.starts_with(['0', '+']))?;
    Some((digits.parse::<u32>().ok()? as usize - 1, label))
}

/// Takes terms up to the first word that starts none, or up to the limit. It leaves out those that are never 1.
fn sum(words: &mut Words<'_>) -> Vec<Product> {
    let mut products = Vec::new();
    loop {
        let mut ahead = words.clone();
        let (coefficient, literals) = (ahead.next().and_then(Decimal::parse), ahead.map_while(literal));
        let count = literals.clone().count();
        let Some(coefficient) = coefficient.filter(|_| count > 0 && products.len() < MOST_TERMS) else {
            return products;
        };
        words.nth(count);
        let literals = distinct(literals);
        if literals.windows(2).all(|pair| pair[0].0 != pair[1].0) {
            products.push((coefficient, literals));
        }
    }
}

/// The products of variables, with their signs, that `1 - x` for each `~x` gives.
fn multiplied_out(literals: &[(usize, usize)]) -> Vec<(Vec<usize>, Cost)> {
    literals.iter().fold(vec![(Vec::new(), 1)], |mut products, &(variable, label)| {
        let longer = |(scope, sign): &(Vec<usize>, Cost)| {
            ([&scope[..], &[variable]].concat(), if label == 1 { *sign } else { -sign })
        };
        let with = Vec::from_iter(products.iter().map(longer));
        products.retain(|_| label == 0);
        products.extend(with);
        products
    })
}
