//! Iterated tabu search among matchings. A variable moves to an empty seat, or swaps seats with another.

use std::ops::Range;

use super::matching::{Matching, NOBODY};
use super::tabu::Tabu;
use super::walk::{Best, Walk, is_below};
use crate::base::{Grow, Result, Watch};
use crate::node::Node;

/// A step looks at about this many values, so that it stays cheap in a large model.
const WINDOW: usize = 16_384;
/// The longest tenure, for each variable that a step looks at.
const TENURE: usize = 2;
/// A kick moves a share of the variables between these two. Smaller kicks mostly fall back where they came from.
const KICKED: (f32, f32) = (0.3, 0.65);
/// In a model with more variables than this, a kick moves no more than it would in one of this size.
const WIDEST_KICK: f32 = 64.0;
/// After this many kicks for each variable with no gain, the search starts again from a random matching.
const STALE_KICKS: usize = 3;

/// What taking a value involves, for as long as its variable and its seat's holder have the values `left`.
#[derive(Clone, Copy, Debug, Default)]
struct Swap {
    left: [u32; 2],
    /// What the holder takes. If it cannot take the seat that comes free, the interaction is infinite.
    partner: u32,
    interaction: f64,
}

#[derive(Debug, Default)]
pub(super) struct Swapper {
    pub matching: Matching,
    /// For each seat, the value that is taken there.
    taken: Vec<u32>,
    /// For each value.
    swaps: Vec<Swap>,
    /// The best since the last random matching, which kicks start from, and the kicks since it improved.
    anchor: Best,
    stale: usize,
}

impl Swapper {
    pub fn load(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        (self.anchor.cost, self.stale) = (f64::INFINITY, 0);
        self.anchor.choices.refill(node.len(), 0)?;
        self.taken.try_resize(self.matching.required.len(), NOBODY)?;
        self.swaps.clear();
        self.swaps.try_resize_in_steps(node.labels.len(), Swap::default(), watch)
    }

    /// Moves to the matching with the least scores. False if there is none.
    pub fn start(&mut self, walk: &mut Walk<'_, '_>) -> bool {
        let exists = self.matching.run(walk);
        self.taken.fill(NOBODY);
        for &value in self.matching.choices.iter().filter(|_| exists) {
            self.taken[self.matching.seat_of[value] as usize] = value as u32;
            walk.take(value);
        }
        exists
    }

    /// Makes short runs of tabu search until `end`, each from a kick to the anchor. False if there is no matching.
    pub fn search(&mut self, walk: &mut Walk<'_, '_>, tabu: &mut Tabu, end: u64) -> bool {
        let variables = walk.moves.choices.len();
        while !walk.is_past(end) {
            let share = KICKED.0 + (KICKED.1 - KICKED.0) * walk.random.uniform();
            let mut kicked = share * (WIDEST_KICK / variables as f32).min(1.0);
            if self.stale > STALE_KICKS * variables {
                (self.anchor.cost, kicked) = (f64::INFINITY, 1.0);
            }
            // A matching makes the kick, since removed values can leave no way out by swaps.
            self.matching.scores.fill_with(|| walk.random.uniform().into());
            for &value in &self.anchor.choices {
                self.matching.scores[value] = if walk.random.uniform() < kicked { 2.0 } else { -2.0 };
            }
            if !self.start(walk) {
                return false;
            }
            self.stale += 1;
            self.run(walk, tabu, variables, u64::MAX);
        }
        true
    }

    /// Makes the best move that is not tabu, until `end`, or until `patience` moves in a row gain nothing.
    pub fn run(&mut self, walk: &mut Walk<'_, '_>, tabu: &mut Tabu, patience: usize, end: u64) {
        let (variables, mut least, mut idle) = (walk.moves.choices.len(), f64::INFINITY, 0);
        let window = (variables.saturating_mul(WINDOW) / self.swaps.len()).clamp(1, variables);
        tabu.until.fill(0);
        loop {
            (least, idle) =
                if is_below(walk.moves.cost, least) { (walk.moves.cost, 0) } else { (least, idle + 1) };
            self.stale = if self.anchor.consider(walk.moves) { 0 } else { self.stale };
            walk.record();
            if idle >= patience.max(variables / window) || walk.is_past(end) {
                return;
            }
            let first = walk.random.below(variables + window).saturating_sub(window).min(variables - window);
            let Some((value, _)) = self.best_move(walk, tabu, first..first + window, least) else { return };
            self.make(walk, tabu, value, TENURE * window);
        }
    }

    /// The cheapest move of some `variables`, and its price. One that only brings back values that are tabu must
    /// lead below the cost `aspiration`.
    pub fn best_move(
        &mut self,
        walk: &mut Walk<'_, '_>,
        tabu: &Tabu,
        variables: Range<usize>,
        aspiration: f64,
    ) -> Option<(usize, f64)> {
        let (moves, seat_of, mut best, mut work) =
            (&*walk.moves, &self.matching.seat_of, (None, f64::INFINITY), 0);
        for variable in variables.clone() {
            let (values, current) = (walk.terrain.node.values(variable), moves.choices[variable]);
            let (from, own) = (seat_of[current] as usize, moves.field(current));
            // The swaps with these values' variables have been priced from the other side.
            let priced = walk.terrain.node.values(variables.start).start as u32..values.end as u32;
            work += 10 + 3 * values.len();
            for value in values {
                let (left, swap) = (self.taken[seat_of[value] as usize], &mut self.swaps[value]);
                let (mut price, mut partner) = (moves.field(value) - own, value);
                if priced.contains(&left) || (left == NOBODY && self.matching.required[from]) {
                    continue;
                }
                if left != NOBODY {
                    if swap.left != [current as u32, left] {
                        (*swap, work) = (find_swap(walk, value, from, left), work + 25);
                    }
                    partner = swap.partner as usize;
                    price += moves.field(partner) - moves.field(left as usize) + swap.interaction;
                }
                if price < best.1
                    && (tabu.allows(value)
                        || tabu.allows(partner)
                        || is_below(moves.cost + price, aspiration))
                {
                    best = (Some(value), price);
                }
            }
        }
        walk.watch.spend(work);
        Some((best.0?, best.1))
    }

    /// Makes a move that [`Swapper::best_move`] has just priced.
    pub fn make(&mut self, walk: &mut Walk<'_, '_>, tabu: &mut Tabu, value: usize, tenure: usize) {
        let [to, from] = [value, walk.moves.rival(value)].map(|value| self.matching.seat_of[value] as usize);
        self.taken[from] = if self.taken[to] == NOBODY { NOBODY } else { self.swaps[value].partner };
        self.taken[to] = value as u32;
        for mover in [self.taken[to], self.taken[from]].into_iter().filter(|&mover| mover != NOBODY) {
            tabu.take(walk, mover as usize, tenure);
        }
        tabu.clock += 1;
    }
}

/// The swap in which the variable of `value` leaves the seat `from` to the one that gives up `left`.
#[inline]
fn find_swap(walk: &Walk<'_, '_>, value: usize, from: usize, left: u32) -> Swap {
    let (node, moves, holder) = (walk.terrain.node, &*walk.moves, walk.moves.owner(left as usize));
    let (terms, values) =
        (if from < node.rows.len() { node.rows.get(from).terms } else { &[] }, node.values(holder));
    // In a whole permutation, each variable has the place in a row that it has in the node.
    let is_holders = |term: &&(u32, i64)| values.contains(&(term.0 as usize));
    let search = || terms.get(terms.partition_point(|term| (term.0 as usize) < values.start));
    let partner =
        terms.get(holder).filter(is_holders).or_else(|| search().filter(is_holders)).map(|term| term.0);
    let price = |partner| moves.interaction(walk.terrain, value, partner as usize);
    let interaction = partner.map_or(f64::INFINITY, price);
    Swap { left: [moves.rival(value) as u32, left], partner: partner.unwrap_or(left), interaction }
}
