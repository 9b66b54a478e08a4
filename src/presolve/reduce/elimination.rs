//! Eliminating a variable that leaves no function of three variables behind.

use super::{Reduction, Side};
use crate::base::{Grow, Result, Watch, add_down};
use crate::node::Node;

/// The most triples of labels to visit for one variable.
const MOST_TRIPLES: usize = 1 << 20;

impl Reduction {
    /// A variable's best label and its cost, when `label` gives that of each neighbour.
    pub(super) fn best_label(&self, variable: usize, label: impl Fn(&Side) -> usize) -> (usize, f64) {
        let own = &self.variables[variable];
        let cost = |mine: usize| {
            let entries = own.sides.iter().map(|side| self.entries[side.place(mine, label(side))]);
            entries.fold(self.unary[own.values.start + mine], add_down)
        };
        let costs = own.live.iter().map(|&mine| (mine, cost(mine)));
        costs.fold((own.live[0], f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
    }

    /// Takes a variable out if it has one value, or no row and at most two neighbours. Its sides are up to date.
    pub(super) fn eliminate(&mut self, node: &Node, variable: usize, watch: &mut Watch<'_>) -> Result<bool> {
        let own = &self.variables[variable];
        match (&own.live[..], &own.sides[..]) {
            ([_, _, ..], _) if own.is_bound => return Ok(false),
            (_, []) => self.constant = self.constant.plus(self.best_label(variable, |_| 0).1.into()),
            (&[label], sides) => {
                self.constant = self.constant.plus(self.unary[own.values.start + label].into());
                for (side, other) in sides.iter().map(|side| (side, &self.variables[side.other])) {
                    for &theirs in &other.live {
                        let cost = &mut self.unary[other.values.start + theirs];
                        *cost = add_down(*cost, self.entries[side.place(label, theirs)]);
                    }
                }
            }
            (_, &[side]) => {
                let other = &self.variables[side.other];
                for &theirs in &other.live {
                    let (least, value) =
                        (self.best_label(variable, |_| theirs).1, other.values.start + theirs);
                    self.unary[value] = add_down(self.unary[value], least);
                }
            }
            (_, &[one, other]) => {
                if !self.bridge(
                    node,
                    variable,
                    (one.other.min(other.other), one.other.max(other.other)),
                    watch,
                )? {
                    return Ok(false);
                }
            }
            _ => return Ok(false),
        }
        self.variables[variable].is_gone = true;
        self.gone.try_push(variable).map(|()| true)
    }

    /// Adds a variable's least costs to the table of its two neighbours, unless that would take more memory than its own.
    fn bridge(
        &mut self,
        node: &Node,
        variable: usize,
        (first, second): (usize, usize),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let [own, rows, columns] = [variable, first, second].map(|at| self.variables[at].values.len());
        let known = self.find_table(node, first, second);
        let triples: usize =
            [variable, first, second].iter().map(|&at| self.variables[at].live.len()).product();
        if triples > MOST_TRIPLES || (known.is_none() && rows * columns > own * (rows + columns)) {
            return Ok(false);
        }
        let start = self.table_of(node, first, second)?;
        for &row in &self.variables[first].live {
            for &column in &self.variables[second].live {
                let least =
                    self.best_label(variable, |side| if side.other == first { row } else { column }).1;
                let entry = &mut self.entries[start + row * columns + column];
                *entry = add_down(*entry, least);
            }
        }
        watch.spend(100 + 6 * triples);
        Ok(true)
    }
}
