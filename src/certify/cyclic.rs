//! The bound that weighted cuts and messages prove, with every rounding directed downward.

use super::cuts::{Cuts, Spelling, Term};
use crate::base::limits::MAX_MAGNITUDE;
use crate::base::{Cost, Grow, Result, Watch, add_down};
use crate::model::Model;
use crate::node::{Messages, Node, Residual, least};

/// From here up, the error of a weight's product with a whole number is a double.
const LEAST_WEIGHT: f64 = 1e-280;

#[derive(Debug, Default)]
pub(super) struct CyclicProof {
    costs: Residual,
    spelling: Spelling,
    /// What the cuts charge for each [`Term::Differ`], by its entry, and for each [`Term::Same`].
    differences: Vec<f64>,
    sames: Vec<f64>,
    /// For each value, by how much taking it raises the bound.
    pub rises: Vec<f64>,
}

impl CyclicProof {
    /// The sum of the least unary and pairwise costs, once the cuts are subtracted and the messages passed.
    /// `None` if a message is out of range, or `watch` stops.
    pub fn bound(
        &mut self,
        (model, node): (&Model, &Node),
        cuts: &Cuts,
        messages: Option<Messages<'_>>,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        let is_whole = self.costs.load(model, node, watch)?
            && self.subtract(model, node, cuts, watch)?
            && messages.is_none_or(|messages| self.costs.pass(model, node, messages, watch))
            && (0..node.links.len()).all(|link| !watch.spend(self.charge(model, node, link)))
            && self.costs.normalise(node, watch);
        Ok(is_whole.then_some(self.costs.constant))
    }

    /// No term is negative, so rounding down what it is charged is safe.
    fn subtract(&mut self, model: &Model, node: &Node, cuts: &Cuts, watch: &mut Watch<'_>) -> Result<bool> {
        self.spelling.load(model, node)?;
        self.differences.refill(self.costs.entries.len(), 0.0)?;
        self.sames.refill(node.links.len(), 0.0)?;
        for (cut, weight) in cuts.iter().filter(|cut| (LEAST_WEIGHT..=MAX_MAGNITUDE).contains(&cut.1)) {
            if self.spelling.spell(model, node, cut)? {
                let (times, costs) = (-self.spelling.constant as f64, &mut self.costs);
                costs.constant =
                    costs.constant.plus(Cost::sum(weight * times, weight.mul_add(times, -weight * times)));
                for &(term, sign) in &self.spelling.terms {
                    let charge = match term {
                        Term::Value(value) => &mut costs.unary[value],
                        Term::Differ { link, values } => {
                            &mut self.differences[costs.place(node, link, values)]
                        }
                        Term::Same { link } => &mut self.sames[link],
                    };
                    *charge = add_down(*charge, -f64::from(sign) * weight);
                }
            }
            if watch.spend(30 + 15 * self.spelling.terms.len()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds the charges on a link to the costs. Returns the work.
    fn charge(&mut self, model: &Model, node: &Node, index: usize) -> usize {
        let (link, costs) = (node.links[index], &mut self.costs);
        let mut place = costs.span(index).start;
        for row in node.values(link.first as usize) {
            for column in node.values(link.second as usize) {
                // Two indicators differ by their sum less twice their product.
                let difference = self.differences[place];
                if difference != 0.0 {
                    costs.unary[row] = add_down(costs.unary[row], difference);
                    costs.unary[column] = add_down(costs.unary[column], difference);
                    costs.entries[place] = add_down(costs.entries[place], -2.0 * difference);
                }
                if node.labels[row] == node.labels[column] {
                    costs.entries[place] = add_down(costs.entries[place], self.sames[index]);
                }
                place += 1;
            }
        }
        if !model.pairs.table(link.edge).forbids() {
            costs.balance(node, index);
        }
        30 + 2 * costs.span(index).len()
    }

    /// After a finite [`CyclicProof::bound`], fills `rises` from each value's star: its own cost, its tables, and its
    /// neighbours' costs. False if `watch` stops.
    pub fn raise_values(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<bool> {
        self.rises.assign(&self.costs.unary)?;
        let unary = &self.costs.unary;
        Ok(node.links.iter().enumerate().all(|(index, link)| {
            let (rows, columns) = (node.values(link.first as usize), node.values(link.second as usize));
            let table = self.costs.table(index);
            for (own, others, own_step, step) in
                [(&rows, &columns, columns.len(), 1), (&columns, &rows, 1, columns.len())]
            {
                for (place, rise) in self.rises[own.clone()].iter_mut().enumerate() {
                    let line = table[place * own_step..].iter().step_by(step).zip(&unary[others.clone()]);
                    let lowest = line.map(|(&entry, &cost)| add_down(entry, cost)).fold(f64::INFINITY, least);
                    *rise = add_down(*rise, lowest);
                }
            }
            !watch.spend(20 + 5 * table.len())
        }))
    }
}
