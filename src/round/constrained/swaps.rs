//! Tabu search among matchings. A variable moves to an empty seat, or swaps seats with another.
//!
//! Each move is priced from four fields and one stored interaction. A move changes only the interactions of the
//! variables and the seats that it touches. Two values stand for each swap, and only one of them need be up to date:
//! the other is then barred.

use std::ops::Range;

use super::allowance::Allowance;
use super::best::Best;
use super::fields::{Fields, is_below};
use super::matching::Matcher;
use super::seats::{NOBODY, Seats};
use crate::base::{Grow, Random, Result, Watch};
use crate::round::landscape::Terrain;

/// The work of finding a move's partner and interaction.
const REFRESH_WORK: usize = 25;
/// A descent ends after this many passes. The later ones gain little.
const DESCENT_PASSES: usize = 16;
/// A step of tabu search looks at about this many values, so that it stays cheap in a large model.
const WINDOW: usize = 16_384;
/// A value that is given up is tabu for a random number of moves, up to this many for each variable.
const LONGEST_BAN: usize = 2;
/// A kick moves a share of the variables between these two. Smaller kicks mostly fall back where they came from.
const KICKED: (f32, f32) = (0.3, 0.65);
/// In a model with more variables than this, a kick moves no more than it would in one of this size.
const WIDEST_KICK: f32 = 64.0;
/// After this many runs for each variable with no gain, the search starts again from a random matching.
const STALE_RUNS: usize = 3;

/// What taking a value involves.
#[derive(Clone, Copy, Debug)]
struct Swap {
    /// The holder of its seat takes the value `partner` and gives up `left`. With no holder, the two are equal.
    partner: u32,
    left: u32,
    /// Infinite if the move cannot be made.
    interaction: f64,
}

const BARRED: Swap = Swap { partner: 0, left: 0, interaction: f64::INFINITY };

#[derive(Debug, Default)]
pub(super) struct Swapper {
    /// For each seat, the value that is taken there.
    taken: Vec<u32>,
    /// For each value.
    swaps: Vec<Swap>,
    tabu_until: Vec<u64>,
    clock: u64,
    /// The best of one run, and the assignment that the next run is kicked from.
    found: Best,
    anchor: Best,
    /// The runs since the anchor last improved.
    stale: usize,
}

/// What a search among matchings works on.
pub(super) struct Hall<'a> {
    pub terrain: Terrain<'a>,
    pub seats: &'a Seats,
    pub fields: &'a mut Fields,
}

impl Swapper {
    pub fn load(&mut self, terrain: Terrain<'_>, seats: &Seats, watch: &mut Watch<'_>) -> Result<()> {
        (self.clock, self.stale) = (0, 0);
        self.taken.try_resize(seats.len(), NOBODY)?;
        self.swaps.try_resize_in_steps(terrain.node.labels.len(), BARRED, watch)?;
        self.tabu_until.clear();
        self.tabu_until.try_resize_in_steps(terrain.node.labels.len(), 0, watch)?;
        self.found.reset(terrain.node.len())?;
        self.anchor.reset(terrain.node.len())
    }

    /// Moves to a matching. False if the call must stop, and then no move can be made from there.
    pub fn start(&mut self, hall: &mut Hall<'_>, choices: &[usize], watch: &mut Watch<'_>) -> bool {
        self.taken.fill(NOBODY);
        for &value in choices {
            self.taken[hall.seats.of_value[value] as usize] = value as u32;
            watch.spend(hall.fields.take(hall.terrain, value));
        }
        for values in hall.terrain.node.blocks() {
            if watch.spend(REFRESH_WORK * values.len()) {
                return false;
            }
            values.for_each(|value| self.refresh(hall, value));
        }
        self.tabu_until.fill(0);
        true
    }

    /// Makes each variable's best move, for as long as that helps.
    pub fn descend(&mut self, hall: &mut Hall<'_>, watch: &mut Watch<'_>) {
        for _ in 0..DESCENT_PASSES {
            let before = self.clock;
            for variable in 0..hall.fields.choices.len() {
                let (cost, best) = (hall.fields.cost, self.best_move(hall, variable..variable + 1, watch));
                let gain = best.filter(|&(_, price)| is_below(cost + price, cost));
                if watch.spend(gain.map_or(0, |(value, _)| self.make(hall, value))) {
                    return;
                }
            }
            if self.clock == before {
                return;
            }
        }
    }

    /// Makes short runs of tabu search, each from a kick to the best of the recent ones.
    pub fn search(
        &mut self,
        hall: &mut Hall<'_>,
        (matcher, best): (&mut Matcher, &mut Best),
        allowance: Allowance,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) {
        let node = hall.terrain.node;
        hall.fields.clear(hall.terrain);
        while !allowance.is_spent(watch) {
            let share = KICKED.0 + (KICKED.1 - KICKED.0) * random.uniform();
            let mut kicked = share * (WIDEST_KICK / node.len() as f32).min(1.0);
            if !self.anchor.exists() {
                self.anchor.choices.copy_from_slice(&best.choices);
                kicked = 0.0;
            } else if self.stale > STALE_RUNS * node.len() {
                (self.anchor.cost, kicked) = (f64::INFINITY, 1.0);
            }
            // A matching makes the kick, since removed values can leave no way out by swaps.
            matcher.scores.fill_with(|| random.uniform().into());
            for &value in &self.anchor.choices {
                matcher.scores[value] = if random.uniform() < kicked { 2.0 } else { -2.0 };
            }
            if !(matcher.run(node, hall.seats, watch) && self.start(hall, &matcher.choices, watch)) {
                return;
            }
            self.run(hall, allowance, random, watch);
            self.stale = if is_below(self.found.cost, self.anchor.cost) { 0 } else { self.stale + 1 };
            best.adopt(&self.found);
            if self.found.cost <= self.anchor.cost {
                std::mem::swap(&mut self.anchor, &mut self.found);
            }
        }
    }

    /// Makes the best move that is not tabu, until as many in a row as there are variables have gained nothing.
    fn run(&mut self, hall: &mut Hall<'_>, allowance: Allowance, random: &mut Random, watch: &mut Watch<'_>) {
        let (variables, mut idle) = (hall.fields.choices.len(), 0);
        self.found.cost = f64::INFINITY;
        self.found.consider(hall.fields);
        let window = (variables.saturating_mul(WINDOW) / self.swaps.len()).clamp(1, variables);
        while idle < variables && !allowance.is_spent(watch) {
            let first = random.below(variables + window).saturating_sub(window).min(variables - window);
            let Some((value, _)) = self.best_move(hall, first..first + window, watch) else { return };
            let Swap { partner, left, .. } = self.swaps[value];
            for left in [Some(hall.fields.rival(value)), (partner != left).then_some(left as usize)] {
                let ban = 2 + random.below(LONGEST_BAN * window);
                left.into_iter().for_each(|left| self.tabu_until[left] = self.clock + ban as u64);
            }
            let work = self.make(hall, value);
            idle = if is_below(hall.fields.cost, self.found.cost) { 0 } else { idle + 1 };
            watch.spend(work + self.found.consider(hall.fields));
        }
    }

    /// The cheapest move of some `variables`, and its price. One that only brings back values that are tabu must
    /// improve on the run's best.
    pub fn best_move(
        &self,
        hall: &Hall<'_>,
        variables: Range<usize>,
        watch: &mut Watch<'_>,
    ) -> Option<(usize, f64)> {
        let (fields, mut best, mut work) = (&hall.fields.fields[..], (None, f64::INFINITY), 0);
        let is_tabu = |value: usize| self.tabu_until[value] > self.clock;
        for variable in variables {
            let (values, own) = (hall.terrain.node.values(variable), fields[hall.fields.choices[variable]]);
            let moves = self.swaps[values.clone()].iter().zip(&fields[values.clone()]);
            work += 10 + 2 * values.len();
            for (value, (swap, field)) in values.zip(moves) {
                let (partner, left) = (swap.partner as usize, swap.left as usize);
                let price = (field - own) + (fields[partner] - fields[left]) + swap.interaction;
                if price < best.1
                    && (!is_tabu(value)
                        || (partner != left && !is_tabu(partner))
                        || is_below(hall.fields.cost + price, self.found.cost))
                {
                    best = (Some(value), price);
                }
            }
        }
        watch.spend(work);
        Some((best.0?, best.1))
    }

    /// Makes the move that takes `value`, and returns the work.
    pub fn make(&mut self, hall: &mut Hall<'_>, value: usize) -> usize {
        let (node, Swap { partner, left, .. }) = (hall.terrain.node, self.swaps[value]);
        let seats = [value, hall.fields.rival(value)].map(|value| hall.seats.of_value[value] as usize);
        let (movers, is_swap) = ([value, partner as usize], partner != left);
        let (movers, mut work) = (&movers[..1 + usize::from(is_swap)], 50);
        self.taken[seats[0]] = value as u32;
        self.taken[seats[1]] = if is_swap { partner } else { NOBODY };
        self.clock += 1;
        movers.iter().for_each(|&value| work += hall.fields.take(hall.terrain, value));
        let own = movers.iter().flat_map(|&value| node.values(hall.fields.owner(value)));
        let shared = seats.into_iter().filter(|&seat| seat < node.rows.len());
        let others = shared.flat_map(|seat| node.rows.get(seat).terms).map(|term| term.0 as usize);
        others.for_each(|value| {
            work += 2;
            self.swaps[value] = BARRED;
            if self.taken[hall.seats.of_value[value] as usize] == NOBODY {
                self.refresh(hall, value);
            }
        });
        own.for_each(|value| {
            work += REFRESH_WORK;
            self.refresh(hall, value);
        });
        work
    }

    /// Works out the move that takes `value`.
    #[inline]
    fn refresh(&mut self, hall: &Hall<'_>, value: usize) {
        let (node, current) = (hall.terrain.node, hall.fields.rival(value));
        let from = hall.seats.of_value[current] as usize;
        let left = self.taken[hall.seats.of_value[value] as usize];
        self.swaps[value] = BARRED;
        if left == NOBODY {
            if !hall.seats.required[from] {
                self.swaps[value].interaction = 0.0;
            }
        } else if value != current && from < node.rows.len() {
            let (terms, holder) = (node.rows.get(from).terms, hall.fields.owner(left as usize));
            let values = node.values(holder);
            // In a whole permutation, each variable has the place in a row that it has in the node.
            let is_holders = |term: &&(u32, i64)| values.contains(&(term.0 as usize));
            let search = || terms.get(terms.partition_point(|term| (term.0 as usize) < values.start));
            if let Some(&(partner, _)) =
                terms.get(holder).filter(is_holders).or_else(|| search().filter(is_holders))
            {
                let interaction = hall.fields.interaction(hall.terrain, value, partner as usize);
                self.swaps[value] = Swap { partner, left, interaction };
            }
        }
    }
}
