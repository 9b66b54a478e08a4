//! What a leader pays if its tables are flows times one matrix of distances: at least what it would with the greatest
//! flow on the shortest distance, the next on the next, and so on.

use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Square};
use crate::node::Node;

/// The work of sorting one number.
const SORT_WORK: usize = 20;

/// How a table is split between its variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Split {
    /// Each pays half.
    #[default]
    Even,
    /// Each pays for the flow that leaves it.
    Outward,
}

impl Split {
    /// Two flows from those out and back, or two distances from those there and home. The products of the firsts and of
    /// the seconds add up to four times the leader's share. For an even split, one of them is 0 if either matrix is symmetric.
    fn terms(self, [one, other]: [f64; 2]) -> [i64; 2] {
        let (one, other) = (one as i64, other as i64);
        match self {
            Self::Even => [one + other, one - other],
            Self::Outward => [2 * one, 0],
        }
    }
}

/// That of the first of the node's tables that is a multiple of one. A written proof has no step for sorting.
pub(crate) fn shared_matrix<'a>(model: &'a Model, node: &Node) -> Option<&'a Square> {
    node.links
        .iter()
        .take_while(|_| !node.is_checked)
        .find_map(|link| Some(model.pairs.table(link.edge).multiple()?.matrix))
}

#[derive(Debug, Default)]
pub(super) struct Sorter {
    /// For each seat, whether a value of the node has it.
    is_open: Vec<bool>,
    /// The first seat of one all-different constraint, and its open labels.
    origin: Option<u32>,
    labels: Vec<usize>,
    /// For each term and each of those labels, the distances to the others in rising order. A term of zeros has none.
    distances: [Vec<i64>; 2],
    flows: [Vec<i64>; 2],
    quarters: Vec<i128>,
}

impl Sorter {
    pub fn start(&mut self, seats: &[u32], count: usize) -> Result<()> {
        self.is_open.refill(count, false)?;
        seats.iter().for_each(|&seat| self.is_open[seat as usize] = true);
        self.origin = None;
        Ok(())
    }

    /// For each value of a variable that has seats, four times what it pays beyond half of each table's least entry.
    /// Only the multiples of `matrix` within its constraint count.
    pub fn quarters(
        &mut self,
        (model, node): (&Model, &Node),
        (matrix, split): (&Square, Split),
        origins: &[u32],
        variable: usize,
        watch: &mut Watch<'_>,
    ) -> Result<&[i128]> {
        let (ends, mut baseline) = (node.ends(variable), 0);
        self.flows.iter_mut().for_each(Vec::clear);
        for end in ends.iter().filter(|end| origins[end.other as usize] == origins[variable]) {
            let table = model.pairs.table(end.edge);
            let Some(own) = table.multiple().filter(|own| std::ptr::eq(own.matrix, matrix)) else { continue };
            let weights = if variable < end.other as usize { own.weights } else { own.turned().weights };
            for (flows, flow) in self.flows.iter_mut().zip(split.terms(weights)).filter(|term| term.1 != 0) {
                flows.try_push(flow)?;
            }
            baseline += 2 * i128::from(table.min() as i64);
        }
        self.quarters.refill(node.values(variable).len(), -baseline)?;
        if self.flows.iter().all(Vec::is_empty) {
            return Ok(&self.quarters);
        }
        if self.origin != Some(origins[variable]) {
            self.sort_distances((matrix, split), origins[variable], watch)?;
        }
        let others = self.labels.len() - 1;
        for (flows, distances) in self.flows.iter_mut().zip(&self.distances).filter(|term| !term.1.is_empty())
        {
            watch.spend_on_set_up(flows.len() * (SORT_WORK + self.quarters.len()))?;
            flows.sort_unstable();
            let (gains, losses) = flows.split_at(flows.partition_point(|&flow| flow < 0));
            let mut row = 0;
            for (sum, &label) in self.quarters.iter_mut().zip(node.labels(variable)) {
                row += self.labels[row..].iter().take_while(|&&open| open < label as usize).count();
                let own = &distances[row * others..][..others];
                *sum += dot(losses.iter().rev(), own.iter()) + dot(gains.iter(), own.iter().rev());
            }
        }
        Ok(&self.quarters)
    }

    fn sort_distances(
        &mut self,
        (matrix, split): (&Square, Split),
        origin: u32,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.origin = None;
        self.labels.clear();
        self.labels.make_room(matrix.side())?;
        self.labels.extend((0..matrix.side()).filter(|label| self.is_open[origin as usize + label]));
        let terms = if split == Split::Even && !matrix.is_symmetric() { 2 } else { 1 };
        self.distances.iter_mut().for_each(Vec::clear);
        for (term, distances) in self.distances.iter_mut().enumerate().take(terms) {
            distances.make_room(self.labels.len().pow(2))?;
            for &label in &self.labels {
                watch.spend_on_set_up(SORT_WORK * self.labels.len())?;
                let (start, [there, home]) = (distances.len(), matrix.lines(label));
                let others = self.labels.iter().filter(|&&other| other != label);
                distances.extend(others.map(|&other| split.terms([there[other], home[other]])[term]));
                distances[start..].sort_unstable();
            }
        }
        self.origin = Some(origin);
        Ok(())
    }
}

#[inline(always)]
fn dot<'a>(flows: impl Iterator<Item = &'a i64>, distances: impl Iterator<Item = &'a i64>) -> i128 {
    flows.zip(distances).map(|(&flow, &distance)| i128::from(flow) * i128::from(distance)).sum()
}
