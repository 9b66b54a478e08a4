//! Expansion moves (Boykov, Veksler and Zabih, 2001): each variable keeps its value or takes a proposed one, and a
//! minimum cut makes all those choices at once.

use super::moves::place_of;
use crate::base::{Grow, Result, Watch, unit_for};
use crate::kernel::{Flow, Tree};
use crate::model::Model;
use crate::node::{Messages, Node, Side, least};

/// In whole units, every finite cost is under 2 to this power, and a forbidden pair costs 2 to the second. The excess
/// of a variable with every possible neighbour then fits.
const UNIT_BITS: i32 = 30;
const FORBIDDEN_BITS: i32 = 36;
/// Moves suit a node in which at most one table in this many does not favour equal labels.
const ROUGH_PARTS: usize = 4;
/// A flow that takes more work than this for each variable and table is given up, which loses only its move.
const MOST_ITEM_WORK: u64 = 5_000;
/// The work of writing a variable or a table into the network.
const ITEM_WORK: usize = 20;

/// In place of the room that a flow has left.
const UNKNOWN: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Expansion {
    flow: Flow,
    /// For each variable: its label, and the one that the move proposes.
    labels: Vec<[u32; 2]>,
    /// The place of its label among its live values.
    places: Vec<u32>,
    /// For each turn and link, the room that the last flow left. Few variables change between two turns of a label.
    flows: Vec<u32>,
    scores: Vec<f64>,
    /// The units in a cost of 1.
    scale: f64,
    /// The labels that some variable has, the turn of the next, and how many in a row have gained nothing.
    turns: Vec<u32>,
    turn: usize,
    idle: usize,
}

impl Expansion {
    /// Whether the node has only tables, and most of those are least where their labels are equal.
    pub fn suits(model: &Model, node: &Node) -> bool {
        let is_rough = |edge: u32| {
            let table = model.pairs.table(edge);
            let last = table.shape().0.min(table.shape().1) - 1;
            table.get(0, 0).max(table.get(last, last)) >= table.get(0, last).min(table.get(last, 0))
        };
        let mut rough = node.links.iter().filter(|link| is_rough(link.edge));
        node.rows.is_empty() && node.factors.is_empty() && rough.nth(node.links.len() / ROUGH_PARTS).is_none()
    }

    pub fn bytes(model: &Model, node: &Node) -> usize {
        let widest = model.domain_sizes().max().unwrap_or(0);
        let numbers = 3 * (node.len() + widest) + kept_flows(node, widest);
        Flow::bytes(node.len(), node.links.len()) + size_of::<u32>() * numbers
    }

    /// The least work of one move.
    pub fn move_work(node: &Node) -> u64 {
        (2 * ITEM_WORK * (node.len() + node.links.len())) as u64
    }

    /// Each variable starts at its cheapest value.
    pub fn load(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.flow.connect(node.len(), node.links.iter().map(|link| [link.first, link.second]), watch)?;
        self.labels.refill(node.len(), [0; 2])?;
        self.places.refill(node.len(), 0)?;
        self.scores.try_resize(node.largest_domain(), 0.0)?;
        let ranges = node.links.iter().map(|link| model.pairs.table(link.edge).range());
        self.scale = 1.0 / unit_for(ranges.chain(node.unary.iter().copied()).fold(0.0, f64::max), UNIT_BITS);
        self.turns.refill(node.labels.iter().max().map_or(0, |&last| last as usize + 1), u32::MAX)?;
        node.labels.iter().for_each(|&label| self.turns[label as usize] = label);
        self.turns.retain(|&label| label != u32::MAX);
        self.flows.clear();
        self.flows.try_resize_in_steps(kept_flows(node, self.turns.len()), UNKNOWN, watch)?;
        self.move_to(node, &node.choices);
        watch.set_up(4 * node.labels.len())
    }

    /// Takes the values of an assignment of the model, as far as the node has them.
    pub fn move_to(&mut self, node: &Node, assignment: &[usize]) {
        for (variable, &name) in node.variables.iter().enumerate() {
            let label = assignment[name as usize] as u32;
            if let Some(place) = place_of(node.labels(variable), label) {
                (self.labels[variable][0], self.places[variable]) = (label, place as u32);
            }
        }
        self.idle = 0;
    }

    pub fn write(&self, node: &Node, assignment: &mut Vec<usize>) -> Result<()> {
        assignment.assign(&node.choices)?;
        for (&name, labels) in node.variables.iter().zip(&self.labels) {
            assignment[name as usize] = labels[0] as usize;
        }
        Ok(())
    }

    /// The moves that give every label a turn.
    pub fn cycle(&self) -> usize {
        self.turns.len()
    }

    /// Whether no label's move gains.
    pub fn is_settled(&self) -> bool {
        self.idle >= self.turns.len()
    }

    /// Proposes the next label to all the variables that have it. True if that gains.
    pub fn expand(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> bool {
        self.turn = (self.turn + 1) % self.turns.len();
        let label = self.turns[self.turn];
        for (variable, labels) in self.labels.iter_mut().enumerate() {
            labels[1] = if place_of(node.labels(variable), label).is_some() { label } else { labels[0] };
        }
        let gains = self.make_move((model, node), Some(self.turn), watch);
        self.idle = if gains { 1 } else { self.idle + 1 };
        gains
    }

    /// A *fusion move*: it proposes to each variable its best value, given the proposals before it and the `messages`
    /// from the variables after it. True if that gains.
    pub fn fuse(
        &mut self,
        model: &Model,
        node: &Node,
        messages: Messages<'_>,
        watch: &mut Watch<'_>,
    ) -> bool {
        for (variable, values) in node.blocks().enumerate() {
            let (scores, own) = (&mut self.scores[..values.len()], node.labels(variable));
            scores.copy_from_slice(&node.unary[values]);
            for &end in node.ends(variable) {
                let pairs = scores.iter_mut().zip(own);
                if (end.other as usize) < variable {
                    let (table, row) = (model.pairs.table(end.edge), self.labels[end.other as usize][1]);
                    pairs.for_each(|(score, &label)| *score += table.get(row as usize, label as usize));
                } else {
                    let start = Side::new(model, node, messages.starts, variable, end).my_messages;
                    pairs.for_each(|(score, &label)| *score += messages.get(start + label as usize));
                }
            }
            let lesser = |best, place| if scores[place] < scores[best] { place } else { best };
            self.labels[variable][1] = own[(1..own.len()).fold(0, lesser)];
            if watch.spend(node.ends(variable).len() * (ITEM_WORK + own.len())) {
                return false;
            }
        }
        let gains = self.make_move((model, node), None, watch);
        self.idle = if gains { 0 } else { self.idle };
        gains
    }

    /// The variables on the sink's side take their proposals. An expansion starts from the flow of its last `turn`.
    fn make_move(
        &mut self,
        (model, node): (&Model, &Node),
        turn: Option<usize>,
        watch: &mut Watch<'_>,
    ) -> bool {
        let (scale, links) = (self.scale, node.links.len());
        let whole = |cost: f64| least(cost * scale, (1u64 << FORBIDDEN_BITS) as f64) as i64;
        let proposed = |variable: usize, label: u32| place_of(node.labels(variable), label).unwrap_or(0);
        for (variable, values) in node.blocks().enumerate() {
            let (kept, taken) =
                (self.places[variable] as usize, proposed(variable, self.labels[variable][1]));
            let costs = &node.unary[values];
            *self.flow.excess(variable) = whole(costs[taken]) - whole(costs[kept]);
        }
        let known =
            turn.and_then(|turn| self.flows.get_mut(turn * links..(turn + 1) * links)).unwrap_or_default();
        for (index, link) in node.links.iter().enumerate() {
            let (table, [row, new_row]) = (model.pairs.table(link.edge), self.labels[link.first as usize]);
            let [column, new_column] = self.labels[link.second as usize];
            let neither = whole(table.get(row as usize, column as usize) - table.min());
            let second = whole(table.get(row as usize, new_column as usize) - table.min());
            let first = whole(table.get(new_row as usize, column as usize) - table.min());
            let both = whole(table.get(new_row as usize, new_column as usize) - table.min());
            // Where the table is not submodular, parting its variables counts for more than it costs. So no move loses.
            let lack = (1 + neither + both - first - second).max(0) / 2;
            let (there, back) = (second - neither + lack, first - both + lack);
            // With no flow to start from, each variable pays half of what both do together.
            let room = known.get(index).filter(|&&room| room != UNKNOWN);
            let guess = room.map_or((both - neither) / 2, |&room| there - i64::from(room));
            *self.flow.excess(link.first as usize) += both - neither;
            self.flow.set_pair(index, [there, back], guess);
            if watch.spend(ITEM_WORK) {
                return false;
            }
        }
        watch.spend(ITEM_WORK * node.len());
        if !self.flow.saturate(MOST_ITEM_WORK * (node.len() + links) as u64, watch) {
            return false;
        }
        for (index, room) in known.iter_mut().enumerate() {
            *room = self.flow.room(index).try_into().unwrap_or(UNKNOWN);
        }
        let mut gains = false;
        for variable in (0..node.len()).filter(|&variable| self.flow.tree(variable) == Tree::Sink) {
            let label = self.labels[variable][1];
            (self.labels[variable][0], self.places[variable]) = (label, proposed(variable, label) as u32);
            gains = true;
        }
        gains
    }
}

/// Where a few variables have most of the labels, the later turns keep no flow.
fn kept_flows(node: &Node, turns: usize) -> usize {
    node.links.len() * turns.min(2 * node.labels.len() / node.len())
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, Dimension};

    use super::*;
    use crate::base::{Cost, Random, unwatched};
    use crate::model::ModelBuilder;

    const VARIABLES: usize = 7;
    const LABELS: usize = 4;

    /// A random graph whose tables are multiples of a `cost` of the distance, and a node that lacks some values.
    fn sample(seed: u64, cost: fn(usize) -> f64) -> (Model, Node) {
        let (mut random, mut builder) = (Random::new(seed), ModelBuilder::new());
        builder.add_variables(&[LABELS; VARIABLES]).unwrap();
        for second in 0..VARIABLES {
            builder.add_unary(second, &[(); LABELS].map(|()| random.below(30) as f64)).unwrap();
            for first in 0..second {
                let weight = random.below(6) as f64;
                let table = Array2::from_shape_fn((LABELS, LABELS), |(a, b)| weight * cost(a.abs_diff(b)));
                if weight > 0.0 {
                    builder.add_pairwise(first, second, table.view()).unwrap();
                }
            }
        }
        let (model, mut node) = (builder.build().unwrap(), Node::default());
        let mut live =
            Vec::from_iter((0..model.values()).map(|value| !(value + seed as usize).is_multiple_of(5)));
        unwatched(|watch| node.build(&model, &mut live, watch)).unwrap();
        (model, node)
    }

    fn total(moves: &Expansion, model: &Model, node: &Node) -> Cost {
        let mut assignment = Vec::new();
        moves.write(node, &mut assignment).unwrap();
        model.total(&assignment)
    }

    /// The best that the variables can do by keeping their `old` labels or taking the proposed ones.
    fn best_move(moves: &Expansion, old: &[[u32; 2]], model: &Model, node: &Node) -> Cost {
        let totals = ndarray::indices(vec![2; node.len()]).into_iter().map(|takes| {
            let mut assignment = node.choices.clone();
            for (variable, &take) in takes.slice().iter().enumerate() {
                let label = [old[variable][0], moves.labels[variable][1]][take];
                assignment[node.variables[variable] as usize] = label as usize;
            }
            model.total(&assignment)
        });
        totals.fold(Cost::FORBIDDEN, Cost::min)
    }

    #[test]
    fn an_expansion_under_a_metric_is_the_best_of_its_kind() {
        for seed in 0..60 {
            let ((model, node), mut moves) =
                (sample(seed, |distance| distance.min(2) as f64), Expansion::default());
            assert!(Expansion::suits(&model, &node));
            unwatched(|watch| moves.load(&model, &node, watch)).unwrap();
            while !moves.is_settled() {
                let (old, before) = (moves.labels.clone(), total(&moves, &model, &node));
                let gains = unwatched(|watch| moves.expand(&model, &node, watch));
                let best = best_move(&moves, &old, &model, &node);
                assert_eq!((total(&moves, &model, &node), gains), (best, best < before), "seed {seed}");
            }
        }
    }

    #[test]
    fn no_move_loses_under_other_costs() {
        let costs: [fn(usize) -> f64; 2] =
            [|distance| (distance * distance) as f64, |distance| [0.0, 1.0, 9.0, f64::INFINITY][distance]];
        let mut gains = 0;
        for seed in 0..100 {
            let ((model, node), mut moves) = (sample(seed, costs[seed as usize % 2]), Expansion::default());
            unwatched(|watch| moves.load(&model, &node, watch)).unwrap();
            for turn in 0..3 * LABELS {
                let before = total(&moves, &model, &node);
                let has_gained = unwatched(|watch| match turn % 3 {
                    1 => moves.fuse(&model, &node, Messages::NONE, watch),
                    _ => moves.expand(&model, &node, watch),
                });
                let after = total(&moves, &model, &node);
                assert!(
                    !before.is_finite() || (after <= before && has_gained == (after < before)),
                    "seed {seed}"
                );
                gains += usize::from(after < before);
            }
        }
        assert!(gains > 100, "{gains}");
    }
}
