//! The linear assignment problem in whole numbers, by shortest augmenting paths.

use crate::base::{Grow, Result, Watch};
use crate::certify::{BENCH, MOST_PRICE, TOP};
use crate::node::Node;

const NOBODY: u32 = u32::MAX;
const UNREACHED: i64 = i64::MAX;
/// What a variable pays for having no seat. It is more than any assignment of interest costs, and it limits the prices.
const STANDING: i64 = MOST_PRICE / 2;

#[derive(Clone, Copy, Debug)]
struct Seat {
    price: i64,
    /// In the search for one path: how far it is, and the variable and the value that lead to it.
    distance: i64,
    from: (u32, u32),
    holder: u32,
    is_used: bool,
}

const EMPTY: Seat = Seat { price: 0, distance: UNREACHED, from: (NOBODY, 0), holder: NOBODY, is_used: false };

/// The variables of a node, and the seat and the cost of each of its values.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub node: &'a Node,
    pub seats: &'a [u32],
    pub costs: &'a [i64],
}

#[derive(Debug, Default)]
pub(super) struct Paths {
    /// The seats of the last problem, with their prices.
    pub prices: Vec<(u32, i64)>,
    /// For each of its variables, the value that it takes.
    pub choices: Vec<usize>,
    seats: Vec<Seat>,
    /// The seats that the search for a path has reached. The settled ones come first.
    reached: Vec<u32>,
}

impl Paths {
    /// For each seat.
    pub const BYTES: usize = size_of::<Seat>() + 20;

    pub fn load(&mut self, variables: usize, seats: usize) -> Result<()> {
        self.prices.clear();
        self.reached.clear();
        self.prices.make_room(seats)?;
        self.reached.make_room(seats)?;
        self.seats.refill(seats, EMPTY)?;
        self.choices.try_resize(variables, 0)
    }

    pub fn price(&self, seat: u32) -> i64 {
        self.seats[seat as usize].price
    }

    /// Seats some `variables` at the least cost. False if the call must stop.
    pub fn solve(
        &mut self,
        problem: Problem<'_>,
        variables: impl Iterator<Item = usize> + Clone,
        watch: &mut Watch<'_>,
    ) -> bool {
        let Problem { node, seats, costs } = problem;
        self.prices.drain(..).for_each(|(seat, _)| self.seats[seat as usize] = EMPTY);
        let is_seated = |&variable: &usize| seats[node.values(variable).start] != BENCH;
        for variable in variables.clone() {
            let values = node.values(variable);
            let best = values.clone().min_by_key(|&value| costs[value]).unwrap_or(values.start);
            self.choices[variable] = best;
            for value in values.clone().filter(|&value| seats[value] != BENCH) {
                let seat = &mut self.seats[seats[value] as usize];
                seat.distance =
                    seat.distance.min(if costs[value] < TOP { costs[value] - costs[best] } else { TOP });
                if !std::mem::replace(&mut seat.is_used, true) {
                    self.prices.push((seats[value], 0));
                }
            }
            watch.spend(3 * values.len());
        }
        self.even_out(variables.clone().filter(is_seated).count());
        let is_solved = variables.filter(is_seated).all(|variable| self.seat(problem, variable, watch));
        self.prices.iter_mut().for_each(|(seat, price)| *price = self.seats[*seat as usize].price);
        is_solved
    }

    /// If every seat will be taken, any prices are a start, and paths are shortest if each seat is some variable's best.
    /// The distances hold the least that a variable gives up for each.
    fn even_out(&mut self, variables: usize) {
        let losses =
            self.prices.iter().map(|own| self.seats[own.0 as usize].distance).filter(|&loss| loss < TOP);
        let (count, most) = losses.fold((0, 0), |(count, most), loss| (count + 1, loss.max(most)));
        for &(seat, _) in &self.prices {
            let seat = &mut self.seats[seat as usize];
            seat.price = if count == variables { (most - seat.distance).max(0) } else { 0 };
            seat.distance = UNREACHED;
        }
    }

    /// Seats one more variable, and moves others to make room. False if the call must stop.
    fn seat(
        &mut self,
        Problem { node, seats, costs }: Problem<'_>,
        newcomer: usize,
        watch: &mut Watch<'_>,
    ) -> bool {
        let (mut variable, mut offset, mut settled) = (newcomer, 0, 0);
        // The cheapest way to leave a variable standing: its length, and the seat that is given up.
        let mut exit = (STANDING, None);
        self.reached.clear();
        let (length, mut last) = loop {
            let values = node.values(variable);
            for ((&place, cost), value) in
                seats[values.clone()].iter().zip(&costs[values.clone()]).zip(values.clone())
            {
                let seat = &mut self.seats[place as usize];
                // A settled seat is never nearer by a later variable.
                let distance = offset + cost + seat.price;
                if distance < seat.distance {
                    self.reached.extend((seat.distance == UNREACHED).then_some(place));
                    (seat.distance, seat.from) = (distance, (variable as u32, value as u32));
                }
            }
            if watch.spend(10 + 2 * values.len() + self.reached.len() - settled) {
                return false;
            }
            // Among equals an empty seat ends the search soonest.
            let rank = |&at: &usize| {
                let seat = &self.seats[self.reached[at] as usize];
                2 * seat.distance + i64::from(seat.holder != NOBODY)
            };
            let nearest = (settled..self.reached.len()).min_by_key(rank).filter(|at| rank(at) <= 2 * exit.0);
            let Some(nearest) = nearest else { break exit };
            self.reached.swap(settled, nearest);
            let (place, seat) = (self.reached[settled], self.seats[self.reached[settled] as usize]);
            if seat.holder == NOBODY {
                break (seat.distance, Some(place));
            }
            (variable, settled) = (seat.holder as usize, settled + 1);
            offset = seat.distance - costs[self.choices[variable]] - seat.price;
            exit = exit.min((offset + STANDING, Some(place)));
        };
        while let Some(place) = last {
            let (variable, value) = self.seats[place as usize].from;
            self.seats[place as usize].holder = variable;
            let left = std::mem::replace(&mut self.choices[variable as usize], value as usize);
            last = (variable as usize != newcomer).then(|| seats[left]);
        }
        for (at, &place) in self.reached.iter().enumerate() {
            let seat = &mut self.seats[place as usize];
            seat.price += if at < settled { length - seat.distance } else { 0 };
            seat.distance = UNREACHED;
        }
        true
    }
}
