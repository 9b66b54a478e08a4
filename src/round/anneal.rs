//! Simulated annealing. A value that all but forces a neighbour's value is tried together with it.

use super::landscape::{LEAST_SCALE, Landscape, Terrain};
use crate::base::{Grow, Random, Result, Watch};
use crate::model::Model;
use crate::node::Node;

/// The number of exponential deviates that stand in for fresh ones.
const DEVIATES: usize = 1024;
/// The first temperature of successive restarts, as a share of the mean cost of a move.
const HEATS: [f64; 3] = [0.5, 0.2, 0.08];
/// The last temperature, as a share of the cost of a cheap move.
const COLD: f64 = 0.1;
/// A move is cheap if only one part in this many of the variables has a cheaper one.
const CHEAP_PARTS: usize = 4;
/// Both temperatures when every uphill move is forbidden, as shares of the largest field.
const WALLED_IN: (f64, f64) = (0.2, 0.02);
/// A move that costs less than this share of the largest field is level, up to rounding.
const LEVEL: f64 = 1e-12;
/// A table ties values if it has this share of the range of all a variable's tables. A partner is then reasonable
/// within the share `REASONABLE` of that table's range.
const DOMINANT: f64 = 0.7;
const REASONABLE: f64 = 0.3;
/// Finding ties takes work for each pair of values, which a Potts table with more values does not otherwise need.
const WIDEST_TIED_POTTS: usize = 64;

/// The value of a neighbour that goes with a value.
#[derive(Clone, Copy, Debug)]
struct Tie {
    other: u32,
    edge: u32,
    value: u32,
}

#[derive(Debug, Default)]
pub(super) struct Annealer {
    ties: Vec<Option<Tie>>,
    deviates: Vec<f32>,
    gaps: Vec<f64>,
}

impl Annealer {
    pub fn load(&mut self, Terrain { model, node, .. }: Terrain<'_>, random: &mut Random) -> Result<()> {
        if self.deviates.is_empty() {
            self.deviates.try_resize(DEVIATES, 0.0)?;
            self.deviates.fill_with(|| -(1.0 - random.uniform()).ln());
        }
        self.gaps.clear();
        self.gaps.make_room(node.len())?;
        self.ties.refill(node.labels.len(), None)?;
        (0..node.len()).for_each(|variable| self.find_ties(model, node, variable));
        Ok(())
    }

    /// Ties each value to its only reasonable partner in a table that forbids, or that outweighs all the others.
    fn find_ties(&mut self, model: &Model, node: &Node, variable: usize) {
        let total: f64 = node.ends(variable).iter().map(|end| model.pairs.table(end.edge).range()).sum();
        for end in node.ends(variable) {
            let (table, other) = (model.pairs.table(end.edge), end.other as usize);
            if !(table.forbids() || table.range() > DOMINANT * total)
                || (table.potts().is_some() && table.shape().0 > WIDEST_TIED_POTTS)
            {
                continue;
            }
            let limit = if table.forbids() { f64::MAX } else { table.min() + REASONABLE * table.range() };
            for value in node.values(variable) {
                let mut partners = node.values(other).filter(|&partner| {
                    let (mine, theirs) = (node.labels[value] as usize, node.labels[partner] as usize);
                    limit > if variable < other { table.get(mine, theirs) } else { table.get(theirs, mine) }
                });
                if let (Some(partner), None) = (partners.next(), partners.next()) {
                    self.ties[value] = Some(Tie { other: end.other, edge: end.edge, value: partner as u32 });
                }
            }
        }
    }

    /// What a change of `variable` to `value` costs, and the tie to follow if that is cheaper.
    #[inline(always)]
    fn price(
        &self,
        landscape: &Landscape,
        (model, node): (&Model, &Node),
        variable: usize,
        value: usize,
    ) -> (f64, Option<Tie>) {
        let current = landscape.choices[variable];
        let alone = landscape.field(value) - landscape.field(current);
        let Some(tie) = self.ties[value] else { return (alone, None) };
        let (table, partner, left) =
            (model.pairs.table(tie.edge), tie.value as usize, landscape.choices[tie.other as usize]);
        let entry = |mine: usize, theirs: usize| match variable < tie.other as usize {
            true => landscape.entry(table, node.labels[mine], node.labels[theirs]),
            false => landscape.entry(table, node.labels[theirs], node.labels[mine]),
        };
        let between =
            entry(value, partner) - entry(value, left) - entry(current, partner) + entry(current, left);
        let extra = landscape.field(partner) - landscape.field(left) + between;
        if extra < 0.0 { (alone + extra, Some(tie)) } else { (alone, None) }
    }

    /// The first and last temperatures, from what the cheapest uphill move of each variable costs.
    fn temperatures(&mut self, landscape: &Landscape, view: (&Model, &Node), restart: usize) -> (f64, f64) {
        let largest =
            (0..view.1.labels.len()).map(|value| landscape.field(value).abs()).fold(LEAST_SCALE, f64::max);
        let (mut mean, floor) = (0.0, LEVEL * largest);
        self.gaps.clear();
        for (variable, values) in view.1.blocks().enumerate() {
            let prices = values.map(|value| self.price(landscape, view, variable, value).0);
            let gap = prices.filter(|&price| price > floor).fold(f64::INFINITY, f64::min);
            if gap < 0.5 * landscape.penalty {
                self.gaps.push(gap);
                mean += (gap - mean) / self.gaps.len() as f64;
            }
        }
        if self.gaps.is_empty() {
            return (WALLED_IN.0 * largest, WALLED_IN.1 * largest);
        }
        let cheap = self.gaps.len() / CHEAP_PARTS;
        let cold = COLD * *self.gaps.select_nth_unstable_by(cheap, f64::total_cmp).1;
        ((HEATS[restart % HEATS.len()] * mean).max(cold), cold)
    }

    /// The mean cost of all uphill moves, those onto forbidden pairs included.
    fn mean_price(&self, landscape: &Landscape, view: (&Model, &Node)) -> f64 {
        let prices = view.1.blocks().enumerate().flat_map(|(variable, values)| {
            values.map(move |value| self.price(landscape, view, variable, value).0.max(0.0))
        });
        prices.sum::<f64>() / view.1.labels.len() as f64
    }

    /// Heats the assignment, far more if it `melts`, and cools it over `sweeps` passes.
    pub fn cool(
        &mut self,
        landscape: &mut Landscape,
        terrain: Terrain<'_>,
        (sweeps, restart, melts): (u64, usize, bool),
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) {
        let Terrain { model, node, .. } = terrain;
        let (mut temperature, cold) = self.temperatures(landscape, (model, node), restart);
        if melts {
            let share = 0.5 * HEATS[restart % HEATS.len()];
            temperature = temperature.max(share * self.mean_price(landscape, (model, node)));
        }
        let cooling = (cold / temperature).powf(1.0 / sweeps as f64);
        for _ in 0..sweeps {
            for (variable, values) in node.blocks().enumerate() {
                let (current, draw) = (landscape.choices[variable], random.next_u32() as usize);
                let (mut best, mut work) = ((0.0, current, None), 3 * values.len());
                for value in values.filter(|&value| value != current) {
                    let (price, tie) = self.price(landscape, (model, node), variable, value);
                    let felt =
                        price - temperature * f64::from(self.deviates[draw.wrapping_add(value) % DEVIATES]);
                    if felt < best.0 {
                        best = (felt, value, tie);
                    }
                }
                if best.1 != current {
                    work += 20 + landscape.assign(terrain, variable, best.1);
                    work += best
                        .2
                        .map_or(0, |tie| landscape.assign(terrain, tie.other as usize, tie.value as usize));
                }
                if watch.spend(work) {
                    return;
                }
            }
            temperature *= cooling;
        }
    }
}
