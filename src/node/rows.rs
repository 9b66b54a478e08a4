//! The rows of a node: those that some assignment of its live values could still break.

use super::Node;
use super::products::{Folder, by_pair};
use super::propagate::{ONE, Propagator, is_used, row_work, used_labels};
use crate::base::{Error, ErrorKind, Grow, Result, Watch};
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
    /// [`Model::row_name`], or for an implied row one of the names that this leaves out.
    pub name: u32,
}

impl NodeRow<'_> {
    /// Its lower and its upper side as doubles. Of an inequality, a side that no assignment can pass is infinite.
    pub fn sides(&self) -> [f64; 2] {
        let (Self { span, reach, .. }, is_equality) = (self, self.span.low == self.span.high);
        [
            if is_equality || span.low > reach.low { span.low as f64 } else { f64::NEG_INFINITY },
            if is_equality || span.high < reach.high { span.high as f64 } else { f64::INFINITY },
        ]
    }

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
    products: Vec<NodeProduct>,
    /// For each row, where its terms and its products end, its span, its reach and its name.
    headers: Vec<([usize; 2], Span, Span, u32)>,
    folder: Folder,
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

    /// The number of terms, with two for each product.
    pub fn size(&self) -> usize {
        self.terms.len() + 2 * self.products.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> NodeRow<'_> {
        let starts = index.checked_sub(1).map_or([0; 2], |before| self.headers[before].0);
        let (ends, span, reach, name) = self.headers[index];
        let (terms, products) = (&self.terms[starts[0]..ends[0]], &self.products[starts[1]..ends[1]]);
        NodeRow { terms, products, span, reach, name }
    }

    pub fn iter(&self) -> impl Iterator<Item = NodeRow<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(super) fn binds(&self, variable: usize) -> bool {
        self.binds.get(variable) == Some(&true)
    }

    pub(super) fn clear(&mut self) {
        self.terms.clear();
        self.products.clear();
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
            let rows = model.rows.iter().chain(model.implied.iter());
            let most_terms = |row: Row<'_>| model.values().min(row.terms.len() + row.products.len());
            self.terms.make_room(rows.clone().map(most_terms).sum())?;
            self.products.make_room(rows.map(|row| row.products.len()).sum())?;
            self.headers.make_room(model.rows.len() + model.implied.len())?;
        }
        let mut folder = std::mem::take(&mut self.folder);
        let holds = self.add_all(model, live, (propagator, &mut folder), watch);
        self.folder = folder;
        holds
    }

    fn add_all(
        &mut self,
        model: &Model,
        live: &[bool],
        (propagator, folder): (&Propagator, &mut Folder),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        for (rows, first) in [(&model.rows, None), (&model.implied, Some(model.added_rows().start))] {
            let (mut groups, mut tight) = (rows.groups().iter().peekable(), 0..0);
            for (index, row) in rows.iter().enumerate() {
                watch.set_up(row_work(row))?;
                while let Some(group) = groups.next_if(|group| group.rows.start == index) {
                    if used_labels(model, live, rows, group.rows.clone()) == group.variables {
                        tight = group.rows.clone();
                    }
                }
                let span = if tight.contains(&index) && is_used(model, live, row) { ONE } else { row.span };
                let row = folder.fold(
                    model,
                    live,
                    |variable| propagator.is_fixed(variable),
                    Row { span, ..row },
                )?;
                let name = first.map_or_else(|| model.row_name(index), |first| first + index);
                if !self.add(model, live, propagator, row, name as u32)? {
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
        self.products.make_room(row.products.len())?;
        for products in by_pair(row.products) {
            let variables = products[0].variables.map(|variable| variable as usize);
            let link = model.pairs.find(variables[0], variables[1]).ok_or_else(no_table)?;
            variables.into_iter().for_each(|variable| self.binds[variable] = true);
            self.products.extend(products.iter().map(|product| {
                let values =
                    [0, 1].map(|side| model.shape.start(variables[side]) as u32 + product.labels[side]);
                NodeProduct { values, link, coefficient: product.coefficient }
            }));
        }
        let ends = [self.terms.len(), self.products.len()];
        let rest = |span: Span| Span { low: span.low - settled, high: span.high - settled };
        self.headers.try_push((ends, rest(span), rest(reach), name)).map(|()| true)
    }

    /// Moves the terms and the products from the model's values and edges to the values and links of `node`.
    pub(super) fn renumber(&mut self, model: &Model, node: &Node) -> Result<()> {
        if !self.is_empty() {
            self.numbers.try_resize(model.values(), 0)?;
            let values = (0..node.len()).flat_map(|variable| node.model_values(model, variable));
            values.zip(0..).for_each(|(value, number)| self.numbers[value] = number);
            self.terms.iter_mut().for_each(|term| term.0 = self.numbers[term.0 as usize]);
            for product in &mut self.products {
                let (first, second) = model.pairs.edges[product.link as usize].pair();
                let [first, second] = [first, second].map(|variable| node.places[variable as usize] as usize);
                product.link = node.link(first, second).ok_or_else(no_table)? as u32;
                product.values = product.values.map(|value| self.numbers[value as usize]);
            }
        }
        Ok(())
    }
}

fn no_table() -> Error {
    Error::new(ErrorKind::State, "the variables of a product in a row have no table")
}
