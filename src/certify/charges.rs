//! A node's costs less some weighted cuts and the products of some rows, with every rounding directed downward.

use super::cuts::{Cut, Cuts, Spelling, Term};
use super::dual::{Handling, LinearDual};
use super::rows::multiples;
use crate::base::limits::MAX_MAGNITUDE;
use crate::base::{Cost, Grow, Result, Watch, add_down};
use crate::model::{Diagram, Diagrams, Model};
use crate::node::{Node, Residual};

/// From here up, the error of a weight's product with a whole number is a double.
const LEAST_WEIGHT: f64 = 1e-280;

#[derive(Debug, Default)]
pub(super) struct Charges {
    pub costs: Residual,
    spelling: Spelling,
    /// What the cuts charge for each [`Term::Differ`], by its entry, and for each [`Term::Same`].
    differences: Vec<f64>,
    sames: Vec<f64>,
    /// For each link that stays a Potts table, its two costs before the cuts. It has no entries among the `costs`.
    potts: Vec<Option<(f64, f64)>>,
    /// The tuples of the factors that cuts charge. For each factor, where its own start, and its place among the `trees`
    /// that are made of them.
    tuples: Vec<f64>,
    unfolded: Vec<Option<(usize, usize)>>,
    trees: Diagrams<f64>,
    states: Vec<u32>,
    /// For a written proof, the links that were balanced, and what that moved.
    pub balances: Vec<(usize, [f64; 2])>,
}

impl Charges {
    /// Whether a dual changes any table or factor.
    pub fn are_needed(node: &Node, dual: &LinearDual<'_>) -> bool {
        dual.cuts.is_some()
            || multiples(node, dual.multipliers).any(|multiple| !multiple.row.products.is_empty())
    }

    /// Copies the costs, subtracts the cuts and the products, and balances the flagged links. False if `watch` stops.
    pub fn load(
        &mut self,
        (model, node): (&Model, &Node),
        dual: &LinearDual<'_>,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let none = Cuts::default();
        let (cuts, handlings) = dual.cuts.unwrap_or((&none, &[]));
        self.balances.clear();
        self.balances.make_room(if node.is_checked { node.links.len() } else { 0 })?;
        self.potts.refill(node.links.len(), None)?;
        for ((own, link), &handling) in self.potts.iter_mut().zip(&node.links).zip(handlings) {
            *own = model.pairs.table(link.edge).potts().filter(|_| handling == Handling::Potts);
        }
        node.rows
            .iter()
            .flat_map(|row| row.products)
            .for_each(|product| self.potts[product.link as usize] = None);
        let is_balanced = |link: usize| handlings.get(link) == Some(&Handling::Balanced);
        Ok(self.costs.load_some(model, node, |link| self.potts[link].is_none(), watch)?
            && self.subtract_products(node, dual.multipliers, watch)
            && self.subtract(model, node, cuts, watch)?
            && (0..node.links.len()).all(|link| !watch.spend(self.charge(node, link, is_balanced(link))))
            && self.plant(node, watch)?)
    }

    /// The costs of equal and of different labels, less the cuts, if the link stays a Potts table.
    #[inline]
    pub fn potts(&self, link: usize) -> Option<(f64, f64)> {
        self.potts[link].map(|(same, different)| (add_down(same, self.sames[link]), different))
    }

    /// Whether the cut that is spelled charges single entries only of links that have any.
    fn can_charge(&self) -> bool {
        self.spelling.terms.iter().all(|term| match term.0 {
            Term::Differ { link, .. } | Term::Both { link, .. } => self.potts[link].is_none(),
            _ => true,
        })
    }

    /// Spells a cut, if it is one that is subtracted.
    #[inline]
    pub fn subtracted(
        &mut self,
        (model, node): (&Model, &Node),
        cut: Cut<'_>,
        weight: f64,
    ) -> Result<Option<&Spelling>> {
        self.spelling.terms.clear();
        let is_weighed = (LEAST_WEIGHT..=MAX_MAGNITUDE).contains(&weight);
        Ok((is_weighed && self.spelling.spell(model, node, cut)? && self.can_charge())
            .then_some(&self.spelling))
    }

    /// A factor of the node, less the cuts.
    pub fn factor<'a>(&'a self, node: &'a Node, factor: usize) -> Diagram<'a, f64> {
        self.unfolded[factor].map_or(node.factors.get(factor), |(_, tree)| self.trees.get(tree))
    }

    /// Where the tuples of a small factor start.
    fn unfold(&mut self, node: &Node, index: usize) -> Result<usize> {
        if let Some((start, _)) = self.unfolded[index] {
            return Ok(start);
        }
        let (start, factor) = (self.tuples.len(), node.factors.get(index));
        self.unfolded[index] = Some((start, 0));
        (0..factor.entries()).try_for_each(|tuple| self.tuples.try_push(factor.entry(tuple))).map(|()| start)
    }

    fn plant(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<bool> {
        self.trees.clear();
        for (factor, unfolded) in node.factors.iter().zip(&mut self.unfolded) {
            let Some((start, tree)) = unfolded else { continue };
            let costs = self.tuples[*start..][..factor.entries()]
                .iter()
                .map(|&cost| cost.is_finite().then_some(cost));
            *tree = self.trees.len();
            self.trees.add_tree(factor.layers, costs, (&mut self.states, f64::INFINITY))?;
            if watch.spend(50 * factor.entries()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Of any factor.
    pub fn most_states(&self) -> usize {
        self.trees.extent().most_states
    }

    /// The rest of each row is left to the proof, which needs no copy of the tables for it.
    fn subtract_products(&mut self, node: &Node, multipliers: &[f64], watch: &mut Watch<'_>) -> bool {
        multiples(node, multipliers).all(|multiple| {
            for product in multiple.row.products {
                let place =
                    self.costs.place(node, product.link as usize, product.values.map(|value| value as usize));
                multiple.subtract(product.coefficient, &mut self.costs.entries[place]);
            }
            !watch.spend(10 + 10 * multiple.row.products.len())
        })
    }

    /// No term is negative, so rounding down what it is charged is safe.
    fn subtract(&mut self, model: &Model, node: &Node, cuts: &Cuts, watch: &mut Watch<'_>) -> Result<bool> {
        self.spelling.load(model, node)?;
        self.differences.refill(self.costs.entries.len(), 0.0)?;
        self.sames.refill(node.links.len(), 0.0)?;
        self.tuples.clear();
        self.unfolded.refill(node.factors.len(), None)?;
        for (cut, weight) in cuts.iter() {
            if self.subtracted((model, node), cut, weight)?.is_some() {
                let (times, costs) = (-self.spelling.constant as f64, &mut self.costs);
                costs.constant =
                    costs.constant.plus(Cost::sum(weight * times, weight.mul_add(times, -weight * times)));
                for place in 0..self.spelling.terms.len() {
                    let ((term, sign), costs) = (self.spelling.terms[place], &mut self.costs);
                    let lower = |cost: &mut f64| *cost = add_down(*cost, -f64::from(sign) * weight);
                    let charge = match term {
                        Term::Apart(pair) => {
                            let start = self.unfold(node, pair.factor)?;
                            pair.differing(node).for_each(|tuple| lower(&mut self.tuples[start + tuple]));
                            watch.spend(10 * node.factors.get(pair.factor).entries());
                            continue;
                        }
                        Term::Value(value) => &mut costs.unary[value],
                        Term::Differ { link, values } => {
                            &mut self.differences[costs.place(node, link, values)]
                        }
                        Term::Both { link, values } => {
                            let place = costs.place(node, link, values);
                            &mut costs.entries[place]
                        }
                        Term::Same { link } => &mut self.sames[link],
                    };
                    lower(charge);
                }
            }
            if watch.spend(30 + 15 * self.spelling.terms.len()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Adds the charges on a link to the costs. Returns the work.
    fn charge(&mut self, node: &Node, index: usize, balances: bool) -> usize {
        if self.potts[index].is_some() {
            return 2;
        }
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
        if balances && let Some(moved) = costs.balance(node, index).filter(|_| node.is_checked) {
            self.balances.push((index, moved));
        }
        30 + 2 * costs.span(index).len()
    }
}
