//! The rows of a node: those that some assignment of its live values could still break.

use super::Node;
use super::propagate::{ONE, Propagator, is_used, row_work, used_labels};
use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Row, Span};

/// What two values of a node add to the sum of a row, if both are taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeProduct {
    /// In rising order, and of the two variables of `link`.
    pub values: [u32; 2],
    pub link: u32,
    pub coefficient: i64,
}

/// A row on the values of a node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeRow<'a> {
    /// Each value and its coefficient, in rising order of value. Values that are not listed count 0.
    pub terms: &'a [(u32, i64)],
    /// In rising order of link.
    pub products: &'a [NodeProduct],
    /// The sums that are allowed, within `reach`.
    pub span: Span,
    /// It holds the sum of every assignment. With no products, its ends are such sums.
    pub reach: Span,
    /// Its number among the model's rows.
    pub name: u32,
}

impl NodeRow<'_> {
    /// How many of its sides are inequalities that an assignment could break.
    pub fn slacks(&self) -> usize {
        let Self { span, reach, .. } = self;
        let sides = usize::from(span.low > reach.low) + usize::from(span.high < reach.high);
        if span.low < span.high { sides } else { 0 }
    }
}

#[derive(Debug, Default)]
pub(crate) struct NodeRows {
    terms: Vec<(u32, i64)>,
    /// For each row, where its terms end, its span, its reach and its name.
    headers: Vec<(usize, Span, Span, u32)>,
    /// For each of the model's variables, whether some row depends on it. It is empty if the model has no rows.
    binds: Vec<bool>,
    /// For each of the model's values that the node has, its number there.
    numbers: Vec<u32>,
}

impl NodeRows {
    pub fn len(&self) -> usize {
        self.headers.len()
    }

    pub fn is_empty(&self) -> bool {
        self.headers.is_empty()
    }

    #[inline]
    pub fn get(&self, index: usize) -> NodeRow<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.headers[before].0);
        let (end, span, reach, name) = self.headers[index];
        NodeRow { terms: &self.terms[start..end], products: &[], span, reach, name }
    }

    pub fn iter(&self) -> impl Iterator<Item = NodeRow<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(super) fn binds(&self, variable: usize) -> bool {
        self.binds.get(variable) == Some(&true)
    }

    pub(super) fn clear(&mut self) {
        self.terms.clear();
        self.headers.clear();
        self.binds.clear();
    }

    /// Takes the model's rows, for now on the model's values. False if one cannot hold.
    pub(super) fn gather(
        &mut self,
        model: &Model,
        live: &[bool],
        propagator: &Propagator,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.binds.refill(if model.has_rows() { model.variables() } else { 0 }, false)?;
        if model.has_rows() && self.headers.capacity() == 0 {
            // Lists that grew by doubling would pass their claim on the memory account.
            let terms = model.rows.iter().chain(model.implied.iter()).map(|row| row.terms.len());
            self.terms.make_room(terms.sum())?;
            self.headers.make_room(model.rows.len() + model.implied.len())?;
        }
        for (rows, first) in [(&model.rows, 0), (&model.implied, model.rows.len())] {
            let (mut groups, mut tight) = (rows.groups().iter().peekable(), 0..0);
            for (index, row) in rows.iter().enumerate() {
                watch.set_up(row_work(row))?;
                while let Some(group) = groups.next_if(|group| group.rows.start == index) {
                    if used_labels(model, live, rows, group.rows.clone()) == group.variables {
                        tight = group.rows.clone();
                    }
                }
                let span = if tight.contains(&index) && is_used(model, live, row) { ONE } else { row.span };
                if !self.add(model, live, propagator, Row { span, ..row }, (first + index) as u32)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn add(
        &mut self,
        model: &Model,
        live: &[bool],
        propagator: &Propagator,
        row: Row<'_>,
        name: u32,
    ) -> Result<bool> {
        let reach = propagator.reach(model, live, row);
        let span = Span { low: row.span.low.max(reach.low), high: row.span.high.min(reach.high) };
        if span == reach || span.low > span.high {
            return Ok(span == reach);
        }
        self.terms.make_room(row.terms.len())?;
        let mut settled = 0;
        for terms in row.by_variable() {
            let (own, variable) = (propagator.own_reach(model, live, terms), terms[0].variable as usize);
            if own.low == own.high {
                settled += own.low;
                continue;
            }
            self.binds[variable] = true;
            let values =
                terms.iter().map(|term| (model.shape.start(variable) as u32 + term.label, term.coefficient));
            self.terms.extend(values.filter(|term| live[term.0 as usize]));
        }
        let rest = |span: Span| Span { low: span.low - settled, high: span.high - settled };
        self.headers.try_push((self.terms.len(), rest(span), rest(reach), name)).map(|()| true)
    }

    /// Moves the terms from the model's values to those of `node`.
    pub(super) fn renumber(&mut self, model: &Model, node: &Node) -> Result<()> {
        if !self.is_empty() {
            self.numbers.try_resize(model.values(), 0)?;
            let values = (0..node.len()).flat_map(|variable| node.model_values(model, variable));
            values.zip(0..).for_each(|(value, number)| self.numbers[value] = number);
            self.terms.iter_mut().for_each(|term| term.0 = self.numbers[term.0 as usize]);
        }
        Ok(())
    }
}
