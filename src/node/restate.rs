//! A node's rows as those of a smaller model.

use super::{Node, NodeRow};
use crate::base::Result;
use crate::model::{Indicator, Model, RowDraft, Span};

/// What becomes of one of a node's values.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    Kept(Indicator),
    Taken,
    Dropped,
}

impl Node {
    /// Its rows without those that follow from the forbidden pairs.
    pub fn declared_rows(&self, model: &Model) -> impl Iterator<Item = NodeRow<'_>> + Clone + use<'_> {
        let first = model.added_rows().start;
        let implied = first..first + model.implied.len();
        self.rows.iter().take_while(move |row| !implied.contains(&(row.name as usize)))
    }
}

impl NodeRow<'_> {
    /// Its span, with no end on a side that no assignment can break.
    pub fn open_span(&self) -> Span {
        Span {
            low: if self.span.low > self.reach.low { self.span.low } else { -Span::OPEN },
            high: if self.span.high < self.reach.high { self.span.high } else { Span::OPEN },
        }
    }

    /// The values of its terms and its products, some more than once.
    pub fn values(&self) -> impl Iterator<Item = usize> + Clone {
        let products = self.products.iter().flat_map(|product| product.values);
        self.terms.iter().map(|term| term.0).chain(products).map(|value| value as usize)
    }

    /// Writes what is left of it after the `fate` of each value, and returns the span of that.
    pub fn restate(&self, fate: impl Fn(usize) -> Fate, draft: &mut RowDraft) -> Result<Span> {
        let terms = self.terms.iter().map(|&(value, coefficient)| ([value; 2], coefficient));
        let products = self.products.iter().map(|product| (product.values, product.coefficient));
        let mut settled = 0;
        draft.clear();
        for (values, coefficient) in terms.chain(products) {
            match values.map(|value| fate(value as usize)) {
                [Fate::Dropped, _] | [_, Fate::Dropped] => {}
                [Fate::Taken, Fate::Taken] => settled += i128::from(coefficient),
                [Fate::Kept(own), Fate::Taken] | [Fate::Taken, Fate::Kept(own)] => {
                    draft.add(own, own, coefficient)?;
                }
                [Fate::Kept(one), Fate::Kept(other)] => draft.add(one, other, coefficient)?,
            }
        }
        draft.add_up().map(|()| self.open_span().less(settled))
    }
}
