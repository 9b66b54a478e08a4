//! Rows that make a node an assignment problem, and its least matching by shortest augmenting paths.
//!
//! Each value takes a *seat*, and no seat has room for two. The seats of an all-different constraint are its labels.

use super::walk::Walk;
use crate::base::{Grow, Result, Watch};
use crate::node::Node;

pub(super) const NOBODY: u32 = u32::MAX;
/// The set-up of giving one term its seat.
const TERM_WORK: usize = 10;
/// Once the call must stop, a variable gives up after looking at this many taken seats.
const HURRIED_STEPS: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Seat {
    holder: u32,
    potential: f64,
    /// In the search for one path: how far it is, and the variable and the value that lead to it.
    distance: f64,
    from: (u32, u32),
    is_settled: bool,
}

const EMPTY: Seat =
    Seat { holder: NOBODY, potential: 0.0, distance: f64::INFINITY, from: (NOBODY, 0), is_settled: false };

#[derive(Debug, Default)]
pub(super) struct Matching {
    /// For each value, its seat. The first seats are the node's rows, and a value that is in none has its own.
    pub seat_of: Vec<u32>,
    /// For each seat, whether it must be taken.
    pub required: Vec<bool>,
    /// For each value, set by the caller. The least is the best.
    pub scores: Vec<f64>,
    /// For each variable, its value in the matching.
    pub choices: Vec<usize>,
    seats: Vec<Seat>,
    /// The seats that the search for a path has reached. The settled ones come first.
    reached: Vec<u32>,
}

impl Matching {
    /// False if the node's rows are of another kind. `owners` has the variable of each value.
    pub fn load(&mut self, node: &Node, owners: &[u32], watch: &mut Watch<'_>) -> Result<bool> {
        self.seat_of.clear();
        self.seat_of.try_resize_in_steps(node.labels.len(), NOBODY, watch)?;
        self.required.clear();
        for (row, seat) in node.rows.iter().zip(0..) {
            let Some(&(_, each)) = row.terms.first().filter(|_| row.products.is_empty()) else {
                return Ok(false);
            };
            let allows = |count: i128| row.span.contains(count * i128::from(each));
            let mut claim = |value: u32| std::mem::replace(&mut self.seat_of[value as usize], seat) == NOBODY;
            let repeats =
                row.terms.windows(2).any(|pair| owners[pair[0].0 as usize] == owners[pair[1].0 as usize]);
            if repeats
                || !allows(1)
                || allows(2)
                || !row.terms.iter().all(|term| term.1 == each && claim(term.0))
            {
                return Ok(false);
            }
            self.required.try_push(!allows(0))?;
            watch.set_up(TERM_WORK * row.terms.len())?;
        }
        // A variable that leaves a seat of its own has none to offer in a swap, so most must have no such seat.
        if 2 * node.blocks().filter(|values| !self.seat_of[values.clone()].contains(&NOBODY)).count()
            <= node.len()
        {
            return Ok(false);
        }
        for seat in self.seat_of.iter_mut().filter(|seat| **seat == NOBODY) {
            *seat = self.required.len() as u32;
            self.required.try_push(false)?;
        }
        self.scores.try_resize_in_steps(node.labels.len(), 0.0, watch)?;
        self.choices.try_resize(node.len(), 0)?;
        self.seats.try_resize(self.required.len(), EMPTY)?;
        self.reached.try_resize(self.required.len(), 0).map(|()| true)
    }

    /// Uses up the scores. False if the rows cannot hold. Once the call must stop, any matching will do.
    pub fn run(&mut self, walk: &mut Walk<'_, '_>) -> bool {
        // Scores go between 0 and 1, and a seat that may stay empty is dearer than all of them together.
        let least = self.scores.iter().copied().fold(f64::INFINITY, f64::min);
        let range = self.scores.iter().copied().fold(least, f64::max) - least;
        for (score, &seat) in self.scores.iter_mut().zip(&self.seat_of) {
            let share = (*score - least) / range;
            *score = if share.is_finite() { share } else { 0.0 };
            *score += if self.required[seat as usize] { 0.0 } else { self.choices.len() as f64 + 1.0 };
        }
        self.seats.fill(EMPTY);
        walk.watch.spend(3 * self.scores.len());
        (0..self.choices.len()).all(|variable| self.seat(walk, variable))
            && self
                .seats
                .iter()
                .zip(&self.required)
                .all(|(seat, required)| !required || seat.holder != NOBODY)
    }

    /// Seats one more variable, and moves others to make room.
    fn seat(&mut self, walk: &mut Walk<'_, '_>, newcomer: usize) -> bool {
        let (node, mut variable, mut offset, mut settled) = (walk.terrain.node, newcomer, 0.0, 0);
        self.reached.clear();
        let (last, length) = loop {
            for value in node.values(variable) {
                let seat = &mut self.seats[self.seat_of[value] as usize];
                let distance = offset + self.scores[value] - seat.potential;
                if !seat.is_settled && distance < seat.distance {
                    self.reached.extend((seat.from.0 == NOBODY).then_some(self.seat_of[value]));
                    (seat.distance, seat.from) = (distance, (variable as u32, value as u32));
                }
            }
            walk.watch.spend(3 * (node.values(variable).len() + self.reached.len() - settled));
            let is_hurried = walk.is_past(u64::MAX);
            // Among equals an empty seat ends the search soonest.
            let rank = |place: usize| {
                let seat = &self.seats[self.reached[place] as usize];
                (is_hurried && seat.holder != NOBODY, seat.distance, seat.holder != NOBODY)
            };
            let nearer = |best, place| if rank(place) < rank(best) { place } else { best };
            let Some(nearest) = (settled..self.reached.len()).reduce(nearer) else { return false };
            self.reached.swap(settled, nearest);
            let seat = &mut self.seats[self.reached[settled] as usize];
            if seat.holder == NOBODY {
                break (self.reached[settled], seat.distance);
            }
            if is_hurried && settled > HURRIED_STEPS {
                return false;
            }
            (variable, seat.is_settled, settled) = (seat.holder as usize, true, settled + 1);
            offset = seat.distance - (self.scores[self.choices[variable]] - seat.potential);
        };
        let mut seat = last as usize;
        loop {
            let (variable, value) = self.seats[seat].from;
            self.seats[seat].holder = variable;
            let left = std::mem::replace(&mut self.choices[variable as usize], value as usize);
            if variable as usize == newcomer {
                break;
            }
            seat = self.seat_of[left] as usize;
        }
        for &seat in &self.reached {
            let seat = &mut self.seats[seat as usize];
            let potential = seat.potential + if seat.is_settled { seat.distance - length } else { 0.0 };
            *seat = Seat { holder: seat.holder, potential, ..EMPTY };
        }
        true
    }
}
