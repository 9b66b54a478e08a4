//! Finding violated partition cycles (Chopra and Rao, 1993), and the cuts that tie the links of Potts tables to the values.
//!
//! The length of a link is the probability that its labels differ. No path between its ends may be shorter.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::separator::{MARGIN, Round, Separator};
use super::ties::Ties;
use crate::base::{Grow, Result, Watch, exhausted};
use crate::certify::{Cut, Cuts, Family};
use crate::model::Model;
use crate::node::{Link, Node};
use crate::relaxations::linear::program::{Form, Program, equal_labels};

/// Each step is this much longer, so that short cycles are preferred.
const STEP: f32 = 1.0 / 4096.0;
/// A search settles at most this many variables, so that a round reaches all parts of a large model.
const MOST_SETTLED: usize = 1024;
const UNREACHED: (f32, u32) = (f32::INFINITY, u32::MAX);

#[derive(Debug, Default)]
pub(super) struct Partitions {
    /// The links that a path can use.
    ties: Ties,
    /// For each variable, its distance and the variable before it; and those that have one.
    labels: Vec<(f32, u32)>,
    reached: Vec<u32>,
    /// For each variable, the length of its link with the source, if the search is to beat that.
    targets: Vec<f32>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    words: Vec<u32>,
    /// The link that the next round starts from.
    cursor: usize,
}

impl Separator for Partitions {
    fn separate(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let &mut Round { model, node, program, work, ref mut found, .. } = round;
        if !program.has(Form::Same) {
            return Ok(());
        }
        // Where all labels are as likely, no value can say anything of a link.
        let is_level = |variable: u32| {
            let weights = node.values(variable as usize).map(|value| program.weight(value));
            weights.clone().fold(0.0, f64::max) - weights.fold(1.0, f64::min) < MARGIN / 8.0
        };
        self.targets.refill(node.len(), 0.0)?;
        (0..).zip(&mut self.targets).for_each(|(variable, own)| *own = f32::from(is_level(variable)));
        for (link, same) in program.sames(node) {
            let sizes = [link.first, link.second].map(|end| node.values(end as usize).len());
            if sizes[0] != sizes[1]
                || self.targets[link.first as usize] * self.targets[link.second as usize] == 0.0
            {
                self.tie_to_values((model, node, program), (link, same), found)?;
                watch.spend(8 * (sizes[0] + sizes[1]));
            }
        }
        self.targets.fill(0.0);
        self.ties.load(node, program, MARGIN)?;
        self.labels.refill(node.len(), UNREACHED)?;
        self.reached.clear();
        self.reached.make_room(node.len())?;
        let (end, most) = (watch.work() + work, 2 * node.links.len() + 1);
        self.queue.try_reserve(most).map_err(|_| exhausted(size_of::<u64>() * most))?;
        watch.spend(10 * (node.links.len() + node.labels.len()));
        let mut left = node.links.len();
        while left > 0 && watch.work() <= end && !watch.stopped() {
            // The links of one first variable are side by side.
            self.cursor %= node.links.len();
            let source = node.links[self.cursor].first;
            let count = node.links[self.cursor..].iter().take_while(|link| link.first == source).count();
            self.search((node, program), self.cursor..self.cursor + count, found, watch)?;
            (self.cursor, left) = (self.cursor + count, left.saturating_sub(count));
        }
        Ok(())
    }
}

impl Partitions {
    fn tie_to_values(
        &mut self,
        (model, node, program): (&Model, &Node, &Program),
        (link, same): (Link, f64),
        found: &mut Cuts,
    ) -> Result<()> {
        let mut overlap = 0.0;
        for values in equal_labels(node, link) {
            let [first, second] = values.map(|value| program.weight(value));
            overlap += first.min(second);
            if first + second - 1.0 > same + MARGIN {
                let words = &values.map(|value| node.model_value(model, value) as u32);
                found.push(Cut { family: Family::Label, words }, 0.0)?;
            }
        }
        if same <= overlap + MARGIN {
            return Ok(());
        }
        // Of the two ways round, that from the surer variable has fewer labels.
        let peak =
            |end: u32| node.values(end as usize).map(|value| program.weight(value)).fold(0.0, f64::max);
        let is_turned = peak(link.second) > peak(link.first);
        let [own, other] = if is_turned { [link.second, link.first] } else { [link.first, link.second] };
        self.words.assign(&[own, other].map(|end| node.variables[end as usize]))?;
        for value in node.values(own as usize) {
            let place = node.labels(other as usize).binary_search(&node.labels[value]);
            let theirs = place.map_or(0.0, |place| program.weight(node.values(other as usize).start + place));
            if program.weight(value) > theirs {
                self.words.try_push(node.labels[value])?;
            }
        }
        found.push(Cut { family: Family::Split, words: &self.words }, 0.0)
    }

    /// Dijkstra's method from the first variable of some `links`, for paths that are shorter than those.
    fn search(
        &mut self,
        (node, program): (&Node, &Program),
        links: std::ops::Range<usize>,
        found: &mut Cuts,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (source, mut limit, mut waiting) = (node.links[links.start].first, 0f32, 0);
        for (link, &(form, column)) in node.links[links.clone()].iter().zip(&program.forms[links.clone()]) {
            let length = (1.0 - program.lp.value(column) - MARGIN) as f32;
            if form == Form::Same && length > 0.0 {
                (self.targets[link.second as usize], limit, waiting) =
                    (length, limit.max(length), waiting + 1);
            }
        }
        self.queue.clear();
        self.label(source, (0.0, UNREACHED.1));
        let mut left = MOST_SETTLED;
        while let Some(Reverse((key, variable))) = self.queue.pop().filter(|_| waiting > 0 && left > 0) {
            let (distance, target) = (self.labels[variable as usize].0, self.targets[variable as usize]);
            if key > distance.to_bits() {
                continue;
            }
            (left, waiting) = (left - 1, waiting - usize::from(target > 0.0));
            if distance < target {
                self.close(node, variable, found)?;
            }
            let ties = self.ties.range(variable as usize);
            watch.spend(40 + 4 * ties.len());
            for place in ties {
                let (other, same) = self.ties.all[place];
                let further = distance + (1.0 - same) + STEP;
                if further < limit.min(self.labels[other as usize].0) {
                    self.label(other, (further, variable));
                }
            }
        }
        watch.spend(8 * links.len());
        node.links[links].iter().for_each(|link| self.targets[link.second as usize] = 0.0);
        self.reached.drain(..).for_each(|variable| self.labels[variable as usize] = UNREACHED);
        Ok(())
    }

    fn label(&mut self, variable: u32, label: (f32, u32)) {
        if std::mem::replace(&mut self.labels[variable as usize], label) == UNREACHED {
            self.reached.push(variable);
        }
        self.queue.push(Reverse((label.0.to_bits(), variable)));
    }

    fn close(&mut self, node: &Node, mut variable: u32, found: &mut Cuts) -> Result<()> {
        self.words.clear();
        while variable != UNREACHED.1 {
            self.words.try_push(node.variables[variable as usize])?;
            variable = self.labels[variable as usize].1;
        }
        found.push(Cut { family: Family::Partition, words: &self.words }, 0.0)
    }
}
