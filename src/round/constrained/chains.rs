//! Annealing among feasible assignments. A move is a chain: one change, and then the remedies for what it broke.
//!
//! That gives an exchange under a knapsack or a cardinality, and a detour under the equalities of a flow.

use super::allowance::Allowance;
use super::fields::is_below;
use super::walk::{TIES, Walk};
use crate::base::{Grow, Result, Watch};
use crate::node::Node;

/// Long chains are dear and seldom kept. Each may have `SHORTEST` changes, and one in `k` may have `k` times as many,
/// up to `LONGEST`.
const SHORTEST: f32 = 3.0;
const LONGEST: usize = 64;
/// The temperatures come from this many chains that go uphill, or from the second number of tries.
const SAMPLES: usize = 48;
const MOST_TRIES: usize = 4 * SAMPLES;
/// A chain that adds less than this share of the typical price is level.
const LEVEL: f64 = 1e-9;
/// The first temperature is drawn between these shares of what a cheap chain adds. The last is `COLD` times that.
const HEATS: (f64, f64) = (0.15, 1.0);
const COLD: f64 = 0.1;
/// A chain is cheap if only one part in this many of the samples is cheaper.
const CHEAP_PARTS: usize = 4;
/// The chains between two changes of temperature.
const BATCH: usize = 32;
/// Each chain draws its penalty for strain between these multiples of the typical price, so that remedies vary.
const PENALTIES: (f64, f64) = (0.5, 3.5);

#[derive(Debug, Default)]
pub(super) struct Chains {
    /// For each variable, the last chain that changed it.
    changed_in: Vec<u64>,
    chain: u64,
    /// The values that the chain has given up.
    trail: Vec<usize>,
    /// What a change of one variable typically costs.
    typical: f64,
}

impl Chains {
    pub fn load(&mut self, node: &Node) -> Result<()> {
        self.chain = 0;
        self.trail.clear();
        self.trail.make_room(LONGEST)?;
        self.changed_in.refill(node.len(), 0)
    }

    /// Makes every single change that helps, and then, within the allowance, every chain.
    pub fn descend(&mut self, walk: &mut Walk<'_>, allowance: Allowance, watch: &mut Watch<'_>) {
        self.typical = walk.typical_price();
        for chained in [false, true] {
            loop {
                let before = walk.fields.cost;
                for value in 0..walk.fields.fields.len() {
                    if allowance.is_spent(watch) {
                        break;
                    }
                    let old = walk.fields.rival(value);
                    // A chain that helps mostly has a first change that helps.
                    if walk.fields.fields[value] < walk.fields.fields[old]
                        && (chained || walk.breaches.strain(old, value).0 <= 0.0)
                    {
                        self.attempt(walk, value, (0.0, 0.0), watch);
                    }
                    watch.spend(4);
                }
                if !is_below(walk.fields.cost, before) {
                    break;
                }
            }
        }
        walk.record();
    }

    /// Heats a feasible assignment, and cools it over the allowance.
    pub fn anneal(&mut self, walk: &mut Walk<'_>, allowance: Allowance, watch: &mut Watch<'_>) {
        let values = walk.fields.fields.len();
        self.typical = walk.typical_price();
        let cheap = self.cheap_rise(walk, allowance, watch);
        let (hot, cold) =
            (cheap * HEATS.1 * (HEATS.0 / HEATS.1).powf(walk.random.uniform().into()), cheap * COLD);
        while !allowance.is_spent(watch) {
            let temperature = hot * (cold / hot).powf(allowance.share_used(watch));
            for _ in 0..BATCH {
                let value = walk.random.below(values);
                let limit = -temperature * f64::from((1.0 - walk.random.uniform()).ln());
                self.attempt(walk, value, (limit, temperature), watch);
                if watch.spend(20 + walk.record()) {
                    break;
                }
            }
        }
    }

    /// What a cheap chain that goes uphill adds to the cost.
    fn cheap_rise(&mut self, walk: &mut Walk<'_>, allowance: Allowance, watch: &mut Watch<'_>) -> f64 {
        let (mut rises, mut count) = ([0.0; SAMPLES], 0);
        for _ in 0..MOST_TRIES {
            if count == SAMPLES || allowance.is_spent(watch) {
                break;
            }
            let value = walk.random.below(walk.fields.fields.len());
            let rise = self.attempt(walk, value, (f64::NEG_INFINITY, 0.0), watch);
            if let Some(rise) = rise.filter(|&rise| rise > LEVEL * self.typical) {
                (rises[count], count) = (rise, count + 1);
            }
        }
        rises[..count].sort_unstable_by(f64::total_cmp);
        if count > 0 { rises[count / CHEAP_PARTS] } else { self.typical }
    }

    /// Tries the chain that starts with `first`, and keeps it if it adds less than `limit` to the cost. Returns what it
    /// adds, if it ends feasible.
    fn attempt(
        &mut self,
        walk: &mut Walk<'_>,
        first: usize,
        (limit, temperature): (f64, f64),
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        let (old, before) = (walk.fields.rival(first), walk.fields.cost);
        if old == first {
            return None;
        }
        let (price, (strain, work)) =
            (walk.fields.fields[first] - walk.fields.fields[old], walk.breaches.strain(old, first));
        watch.spend(work);
        if strain <= 0.0 && price >= limit {
            return Some(price);
        }
        let penalty =
            self.typical * (PENALTIES.0 + (PENALTIES.1 - PENALTIES.0) * f64::from(walk.random.uniform()));
        let noise = temperature + TIES * self.typical;
        let longest = ((SHORTEST / (1.0 - walk.random.uniform())) as usize).min(LONGEST);
        let mut next = Some(first);
        self.chain += 1;
        self.trail.clear();
        while let Some(value) = next {
            self.trail.push(walk.fields.rival(value));
            self.changed_in[walk.fields.owner(value)] = self.chain;
            if watch.spend(20 + walk.take(value)) || self.trail.len() >= longest {
                break;
            }
            let allowed = |variable: usize, _| self.changed_in[variable] != self.chain;
            next = walk.best_remedy((penalty, noise), allowed, watch);
        }
        let rise = walk.is_feasible().then_some(walk.fields.cost - before);
        if !rise.is_some_and(|rise| rise < limit) {
            self.trail.iter().rev().for_each(|&value| _ = watch.spend(walk.take(value)));
            walk.fields.cost = before;
        }
        rise
    }
}
