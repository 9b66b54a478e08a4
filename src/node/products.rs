//! What is left of a row's products among the live values.

use crate::base::{Grow, Result};
use crate::model::{Model, Product, Row, Span, Term};

const UNLISTED: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Folder {
    terms: Vec<Term>,
    products: Vec<Product>,
    /// For each of the model's values, its place in `terms` during a fold.
    places: Vec<u32>,
}

impl Folder {
    /// A row with the same sum on every assignment of the live values, whose products are of live values of variables
    /// that are not fixed.
    #[inline]
    pub fn fold<'a>(
        &'a mut self,
        model: &Model,
        live: &[bool],
        is_fixed: impl Fn(usize) -> bool,
        row: Row<'a>,
    ) -> Result<Row<'a>> {
        if row.products.is_empty() {
            return Ok(row);
        }
        let Self { terms, products, places } = self;
        places.try_resize(model.values(), UNLISTED)?;
        terms.assign(row.terms)?;
        terms.make_room(row.products.len().min(model.values()))?;
        products.clear();
        products.make_room(row.products.len())?;
        let value = |variable: u32, label: u32| model.shape.start(variable as usize) + label as usize;
        terms.iter().zip(0..).for_each(|(term, place)| places[value(term.variable, term.label)] = place);
        for &product @ Product { variables, labels, coefficient } in row.products {
            if !(live[value(variables[0], labels[0])] && live[value(variables[1], labels[1])]) {
                continue;
            }
            let Some(fixed) = variables.iter().position(|&variable| is_fixed(variable as usize)) else {
                products.push(product);
                continue;
            };
            let (variable, label) = (variables[1 - fixed], labels[1 - fixed]);
            let place = &mut places[value(variable, label)];
            if *place == UNLISTED {
                *place = terms.len() as u32;
                terms.push(Term { variable, label, coefficient: 0 });
            }
            terms[*place as usize].coefficient += coefficient;
        }
        terms.iter().for_each(|term| places[value(term.variable, term.label)] = UNLISTED);
        terms.retain(|term| term.coefficient != 0);
        terms.sort_unstable();
        Ok(Row { terms, products, span: row.span })
    }
}

/// The products of each pair of variables in turn. An assignment takes at most one of each.
pub(super) fn by_pair(products: &[Product]) -> impl Iterator<Item = &[Product]> {
    products.chunk_by(|a, b| a.variables == b.variables)
}

/// Holds whatever the products of one pair add.
pub(super) fn pair_reach(products: &[Product]) -> Span {
    let ends =
        |(low, high): (i64, i64), next: &Product| (low.min(next.coefficient), high.max(next.coefficient));
    let (low, high) = products.iter().fold((0, 0), ends);
    Span { low: low.into(), high: high.into() }
}
