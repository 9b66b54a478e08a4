//! A Lagrangian bound from the rows and the unary costs, which propagation keeps apart.
//!
//! Each side of a row that is not spent gets a multiplier. A value's *price* is its unary cost plus its weights times
//! those. No other cost is negative, so the least prices, less the multipliers times the limits, bound what is still to
//! pay. A few subgradient steps start from the multipliers of the node above. They work in doubles, with a margin.

use super::Consistency;
use super::multipliers::{Entry, Prices, Side};
use crate::base::{Grow, Result, Watch};
use crate::exact::network::{Network, Units};

/// The steps at the first node of a search, and at any other. More save nodes but no time.
const STEPS: (usize, usize) = (100, 6);
/// A step aims at this many times the room below the top, so that a bound that can reach the top does.
const AIM: f64 = 1.05;
/// The pace changes by the first factor after a step that gains, by the second after any other, and stays in this range.
const PACE_CHANGES: (f64, f64) = (1.3, 0.6);
const PACES: (f64, f64) = (1e-3, 2.0);

impl Consistency {
    /// Removes the values of a consistent state whose prices reach the top. Returns a bound on the sums below the top,
    /// and whether it has removed any. `None` if no row binds.
    pub fn price(
        &mut self,
        network: &Network,
        is_first: bool,
        watch: &mut Watch<'_>,
    ) -> Result<Option<(Units, bool)>> {
        self.list_sides(network)?;
        if self.prices.sides.is_empty() {
            return Ok(None);
        }
        let bound = self.ascend(network, is_first, watch);
        let Prices { multipliers, sides, .. } = &mut self.prices;
        multipliers.trail.make_room(sides.len())?;
        for side in sides {
            if side.multiplier != multipliers.values[side.name] {
                multipliers.set(side.name, side.multiplier);
            }
        }
        Ok(Some(self.remove_dear_values(network, bound - self.margin())))
    }

    /// Leaves the best multipliers that it finds and their prices, and returns their bound.
    fn ascend(&mut self, network: &Network, is_first: bool, watch: &mut Watch<'_>) -> f64 {
        let room = (self.top - self.bound) as f64;
        let mut bound = self.evaluate(network);
        let (mut best, mut is_best) = (bound, true);
        for _ in 0..if is_first { STEPS.0 } else { STEPS.1 } {
            if best >= room
                || watch.spend(std::mem::take(&mut self.work))
                || !self.prices.step(AIM * (room - bound))
            {
                break;
            }
            bound = self.evaluate(network);
            is_best = bound > best;
            let change = if is_best { PACE_CHANGES.0 } else { PACE_CHANGES.1 };
            self.prices.pace = (self.prices.pace * change).clamp(PACES.0, PACES.1);
            if is_best {
                best = bound;
                self.prices.sides.iter_mut().for_each(|side| side.best = side.multiplier);
            }
        }
        // No multipliers at all give 0.
        if best < 0.0 {
            self.prices.sides.iter_mut().for_each(|side| side.best = 0.0);
        }
        if !is_best || best < 0.0 {
            self.prices.sides.iter_mut().for_each(|side| side.multiplier = side.best);
            bound = self.evaluate(network);
        }
        bound
    }

    /// Writes the sides that an assignment of the scope could break.
    fn list_sides(&mut self, network: &Network) -> Result<()> {
        let Prices { multipliers, sides, entries, seen, .. } = &mut self.prices;
        sides.clear();
        entries.clear();
        for row in self.free.scope.clone().flat_map(|place| network.rows.of(self.free.at(place))) {
            self.work += 2;
            if self.sums.is_spent[row] || !seen.insert(row) {
                continue;
            }
            for name in [2 * row, 2 * row + 1] {
                let (mut size, mut norm, side) = (0.0, 0.0, sides.len() as u32);
                let limit =
                    self.sums.linear_side(&network.rows, name, &self.free, |variable, label, weight| {
                        let value = (network.values(variable).start + label as usize) as u32;
                        if weight == 0.0 || !self.domains.has(variable, label) {
                            return Ok(());
                        }
                        (size, norm) = (size + weight.abs(), norm + weight * weight);
                        entries.try_push(Entry { value, side, weight })
                    })?;
                if let Some(limit) = limit.filter(|_| norm > 0.0) {
                    let multiplier = multipliers.values[name];
                    sides.try_push(Side {
                        name,
                        limit,
                        size,
                        norm,
                        multiplier,
                        best: multiplier,
                        excess: 0.0,
                    })?;
                }
            }
        }
        seen.clear();
        self.work += 30 * sides.len() + 6 * entries.len();
        Ok(())
    }

    /// Prices the live values of the scope, and returns the bound that this gives, but for rounding.
    fn evaluate(&mut self, network: &Network) -> f64 {
        let Prices { sides, entries, values, is_cheapest, .. } = &mut self.prices;
        let scope = self.free.scope.clone().map(|place| self.free.at(place));
        let own = |variable: usize| {
            let start = network.values(variable).start;
            self.domains.live(variable).iter().map(move |&label| start + label as usize)
        };
        for value in scope.clone().flat_map(own) {
            (values[value], is_cheapest[value]) = (self.cells.values[value] as f64, false);
            self.work += 4;
        }
        for entry in entries.iter() {
            values[entry.value as usize] += sides[entry.side as usize].multiplier * entry.weight;
        }
        self.work += 20 + 3 * entries.len() + 6 * sides.len();
        let mut bound = -sides.iter().map(|side| side.multiplier * side.limit).sum::<f64>();
        for variable in scope {
            let cheapest =
                own(variable).reduce(|best, next| if values[next] < values[best] { next } else { best });
            if let Some(value) = cheapest {
                (is_cheapest[value], bound) = (true, bound + values[value]);
            }
        }
        bound
    }

    /// More than rounding can add to the bound, or to that with one price in place of another.
    fn margin(&self) -> f64 {
        let (Prices { sides, entries, .. }, scope) = (&self.prices, self.free.scope.clone());
        let costs = scope.clone().map(|place| self.cells.values[self.greatest + self.free.at(place)] as f64);
        let weights = sides.iter().map(|side| side.multiplier * (side.size + side.limit.abs()));
        let roundings = entries.len() + sides.len() + scope.len() + 8;
        2.0 * roundings as f64 * f64::EPSILON * costs.chain(weights).sum::<f64>() + 1.0
    }

    fn remove_dear_values(&mut self, network: &Network, bound: f64) -> (Units, bool) {
        // A conversion rounds toward 0, and makes 0 of NaN.
        let (room, prices, mut has_shrunk) = (self.top - self.bound, &self.prices.values, false);
        if bound as Units >= room {
            self.fail_by_row();
            return (self.top, true);
        }
        for variable in self.free.scope.clone().map(|place| self.free.at(place)) {
            let own = &prices[network.values(variable)];
            let least = self
                .domains
                .live(variable)
                .iter()
                .fold(f64::INFINITY, |least, &label| least.min(own[label as usize]));
            self.work += 4 * self.domains.size(variable);
            if self
                .domains
                .retain(variable, |label| ((bound + (own[label as usize] - least)) as Units) < room)
            {
                self.shrunk.push(variable);
                has_shrunk = true;
            }
        }
        (self.bound + (bound as Units).max(0), has_shrunk)
    }
}
