//! Finding violated cliques of Potts tables that keep labels apart. No cycle is violated while every label is as likely.

use super::separator::{MARGIN, Round, Separator};
use super::ties::Ties;
use crate::base::{Grow, Random, Result, Watch};
use crate::certify::{Cut, Family, MOST_MEMBERS};
use crate::model::Model;
use crate::node::Node;
use crate::relaxations::linear::program::Form;

/// Each variable starts this many cliques, each with a neighbour drawn at random.
const STARTS: usize = 4;
/// Cliques of more members are dear rows, and seldom the most violated.
const LARGEST: usize = 15;
/// Breaks ties between candidates.
const NOISE: f32 = 0.01;
/// The low bits that hold a neighbour's place.
const PLACE_MASK: u32 = MOST_MEMBERS.next_power_of_two() as u32 - 1;

/// The most neighbours of a neighbour that are looked at.
const MOST_READ: usize = 4 * MOST_MEMBERS;
const NO_PLACE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Cliques {
    ties: Ties,
    /// For each variable, its place among the `neighbours`.
    places: Vec<u32>,
    /// The ties of one variable.
    neighbours: Vec<(u32, f32)>,
    /// The same between those neighbours, and infinite where they have no such table.
    matrix: Vec<f32>,
    /// For each neighbour, what it would add to the clique.
    sums: Vec<f32>,
    members: Vec<u32>,
    /// The variable that the next round starts from.
    cursor: usize,
}

impl Separator for Cliques {
    fn separate(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let &mut Round { model, node, program, work, ref mut found, ref mut random, .. } = round;
        if !program.has(Form::Same) || node.blocks().all(|values| values.len() >= LARGEST) {
            return Ok(());
        }
        self.ties.load(node, program, 0.0)?;
        let end = watch.work() + work;
        for _ in 0..node.len() {
            self.cursor = (self.cursor + 1) % node.len();
            let reading = self.surround(node)?;
            for _ in 0..STARTS {
                if self.grow((model, node), random)? {
                    found.push(Cut { family: Family::Clique, words: &self.members }, 0.0)?;
                }
            }
            if watch.spend(reading + STARTS * LARGEST * (10 + self.neighbours.len())) || watch.work() > end {
                break;
            }
        }
        Ok(())
    }
}

impl Cliques {
    /// Returns the work.
    fn surround(&mut self, node: &Node) -> Result<usize> {
        self.places.try_resize(node.len(), NO_PLACE)?;
        self.neighbours.clear();
        self.neighbours.make_room(MOST_MEMBERS)?;
        self.neighbours.extend(self.ties.of(self.cursor).iter().take(MOST_MEMBERS));
        let count = self.neighbours.len();
        self.matrix.refill(count * count, f32::INFINITY)?;
        (0..).zip(&self.neighbours).for_each(|(place, next)| self.places[next.0 as usize] = place);
        let mut work = 20;
        for (line, neighbour) in self.matrix.chunks_mut(count.max(1)).zip(&self.neighbours) {
            // A hub's list is too long to read for each of its neighbours.
            for &(other, probability) in self.ties.of(neighbour.0 as usize).iter().take(MOST_READ) {
                if let Some(entry) = line.get_mut(self.places[other as usize] as usize) {
                    *entry = probability;
                }
                work += 2;
            }
        }
        self.neighbours.iter().for_each(|next| self.places[next.0 as usize] = NO_PLACE);
        Ok(work)
    }

    /// Grows a clique by the neighbours that add least, and keeps as many members as make it most violated for its size.
    fn grow(&mut self, (model, node): (&Model, &Node), random: &mut Random) -> Result<bool> {
        let count = self.neighbours.len();
        self.sums.clear();
        self.sums.make_room(count).and(self.members.refill(1, node.variables[self.cursor]))?;
        self.sums.extend(self.neighbours.iter().map(|neighbour| neighbour.1 + NOISE * random.uniform()));
        let (mut next, mut sum, mut best) = (random.below(count), 0.0, (MARGIN as f32, 0));
        let mut labels = model.shape.size(self.members[0] as usize);
        while self.members.len() < LARGEST && self.sums.get(next).is_some_and(|added| added.is_finite()) {
            let member = node.variables[self.neighbours[next].0 as usize];
            self.members.try_push(member)?;
            (sum, labels) = (sum + self.sums[next], labels.max(model.shape.size(member as usize)));
            // With a whole number for each label, the cliques of one member fewer imply the cut.
            let size = self.members.len();
            let violation = (Cut::least_pairs(size, labels) as f32 - sum) * labels as f32 / size as f32;
            if violation > best.0 && !size.is_multiple_of(labels) {
                best = (violation, size);
            }
            // Numbers from 0 up are in the order of their bits, so the least is found with no branch.
            let sums = self.sums.iter_mut().zip(&self.matrix[next * count..]).zip(0..);
            let keys = sums.map(|((sum, added), place)| {
                *sum += added;
                (sum.to_bits() & !PLACE_MASK | place) as i32
            });
            next = (keys.min().unwrap_or(0) as u32 & PLACE_MASK) as usize;
        }
        self.members.truncate(best.1);
        Ok(best.1 > 0)
    }
}
