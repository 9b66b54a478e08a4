//! Expansion moves (Boykov, Veksler and Zabih, 2001): each variable keeps its value or takes a proposed one, and a
//! minimum cut makes all those choices at once.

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

#[derive(Debug, Default)]
pub(crate) struct Expansion {
    flow: Flow,
    /// For each variable: its label, and the one that the move proposes.
    labels: Vec<[u32; 2]>,
    /// The place of its label among its live values.
    places: Vec<u32>,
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
        Flow::bytes(node.len(), node.links.len()) + 3 * size_of::<u32>() * (node.len() + widest)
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
        self.move_to(node, &node.choices);
        watch.set_up(4 * node.labels.len())
    }

    /// Takes the values of an assignment of the model, as far as the node has them.
    pub fn move_to(&mut self, node: &Node, assignment: &[usize]) {
        for (variable, &name) in node.variables.iter().enumerate() {
            let label = assignment[name as usize] as u32;
            if let Some(place) = find(node.labels(variable), label) {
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
            labels[1] = if find(node.labels(variable), label).is_some() { label } else { labels[0] };
        }
        let gains = self.make_move(model, node, watch);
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
        let gains = self.make_move(model, node, watch);
        self.idle = if gains { 0 } else { self.idle };
        gains
    }

    /// The variables on the sink's side take their proposals.
    fn make_move(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> bool {
        let scale = self.scale;
        let whole = |cost: f64| least(cost * scale, (1u64 << FORBIDDEN_BITS) as f64) as i64;
        let proposed = |variable: usize, label: u32| find(node.labels(variable), label).unwrap_or(0);
        for (variable, values) in node.blocks().enumerate() {
            let places = [self.places[variable] as usize, proposed(variable, self.labels[variable][1])];
            let [kept, taken] = places.map(|place| whole(node.unary[values.start + place]));
            *self.flow.excess(variable) = taken - kept;
        }
        for (index, link) in node.links.iter().enumerate() {
            let table = model.pairs.table(link.edge);
            let (rows, columns) = (self.labels[link.first as usize], self.labels[link.second as usize]);
            let entry = |row: usize, column: usize| {
                whole(table.get(rows[row] as usize, columns[column] as usize) - table.min())
            };
            let (neither, both) = (entry(0, 0), entry(1, 1));
            let (there, back) = (entry(0, 1) - neither, entry(1, 0) - both);
            // Where the table is not submodular, parting its variables counts for more than it costs. So no move loses.
            let lack = (1 - there - back).max(0) / 2;
            // A symmetric split leaves less to flow than one that charges a single variable.
            let share = (both - neither) / 2;
            *self.flow.excess(link.first as usize) += both - neither;
            self.flow.set_pair(index, [there + lack, back + lack], share);
            if watch.spend(ITEM_WORK) {
                return false;
            }
        }
        watch.spend(ITEM_WORK * node.len());
        let most_work = MOST_ITEM_WORK * (node.len() + node.links.len()) as u64;
        if !self.flow.saturate(most_work, watch) {
            return false;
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

/// The place of a label among rising ones. Most domains are whole.
#[inline(always)]
fn find(labels: &[u32], label: u32) -> Option<usize> {
    if labels.get(label as usize) == Some(&label) {
        Some(label as usize)
    } else {
        labels.binary_search(&label).ok()
    }
}
