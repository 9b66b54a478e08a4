//! The way to seat all variables that has the least score, by shortest augmenting paths.

use super::allowance::Allowance;
use super::seats::{NOBODY, Seats};
use crate::base::{Grow, Result, Watch};
use crate::node::Node;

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
pub(super) struct Matcher {
    /// For each value, set by the caller. The least is the best.
    pub scores: Vec<f64>,
    /// For each variable, its value in the matching.
    pub choices: Vec<usize>,
    seats: Vec<Seat>,
    /// The seats that the search for a path has reached. The settled ones come first.
    reached: Vec<u32>,
}

impl Matcher {
    pub fn load(&mut self, node: &Node, seats: &Seats, watch: &mut Watch<'_>) -> Result<()> {
        self.scores.try_resize_in_steps(node.labels.len(), 0.0, watch)?;
        self.choices.try_resize(node.len(), 0)?;
        self.seats.try_resize(seats.len(), EMPTY)?;
        self.reached.clear();
        self.reached.make_room(seats.len())
    }

    /// Uses up the scores. False if the rows cannot hold. Once the call must stop, any matching will do.
    pub fn run(&mut self, node: &Node, seats: &Seats, watch: &mut Watch<'_>) -> bool {
        let allowance = Allowance::new(u64::MAX, watch).with_grace();
        self.normalise(node, seats);
        self.seats.fill(EMPTY);
        watch.spend(3 * self.scores.len());
        (0..node.len()).all(|variable| self.seat(node, seats, variable, allowance, watch))
            && self
                .seats
                .iter()
                .zip(&seats.required)
                .all(|(seat, required)| !required || seat.holder != NOBODY)
    }

    /// Brings the scores between 0 and 1, and makes a seat that may stay empty dearer than all of them together.
    fn normalise(&mut self, node: &Node, seats: &Seats) {
        let least = self.scores.iter().copied().fold(f64::INFINITY, f64::min);
        let range = self.scores.iter().copied().fold(least, f64::max) - least;
        for (score, &seat) in self.scores.iter_mut().zip(&seats.of_value) {
            let share = (*score - least) / range;
            *score = if share.is_finite() { share } else { 0.0 };
            *score += if seats.required[seat as usize] { 0.0 } else { node.len() as f64 + 1.0 };
        }
    }

    /// Seats one more variable, and moves others to make room.
    fn seat(
        &mut self,
        node: &Node,
        seats: &Seats,
        newcomer: usize,
        allowance: Allowance,
        watch: &mut Watch<'_>,
    ) -> bool {
        let (mut variable, mut offset, mut settled) = (newcomer, 0.0, 0);
        self.reached.clear();
        let (last, length) = loop {
            for value in node.values(variable) {
                let seat = &mut self.seats[seats.of_value[value] as usize];
                let distance = offset + self.scores[value] - seat.potential;
                if !seat.is_settled && distance < seat.distance {
                    self.reached.extend((seat.from.0 == NOBODY).then_some(seats.of_value[value]));
                    (seat.distance, seat.from) = (distance, (variable as u32, value as u32));
                }
            }
            watch.spend(3 * (node.values(variable).len() + self.reached.len() - settled));
            let is_hurried = allowance.is_spent(watch);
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
            seat = seats.of_value[left] as usize;
        }
        for &seat in &self.reached {
            let seat = &mut self.seats[seat as usize];
            let potential = seat.potential + if seat.is_settled { seat.distance - length } else { 0.0 };
            *seat = Seat { holder: seat.holder, potential, ..EMPTY };
        }
        true
    }
}
