//! Annealing among feasible assignments. A move is an ejection chain: one change, and then repairs of what it violates.
//!
//! That gives an exchange under a knapsack or a cardinality, and a detour under the equalities of a flow.

use super::walk::Walk;

/// Long chains are dear and seldom kept. Each may have `SHORTEST` changes, and one in `k` may have `k` times as many,
/// up to `LONGEST`.
const SHORTEST: f32 = 3.0;
const LONGEST: usize = 64;
/// The temperatures come from this many chains that go uphill, out of at most four times as many.
const SAMPLES: usize = 48;
/// A chain that adds less than this share of the typical price is level.
const LEVEL: f64 = 1e-9;
/// The first temperature is drawn between this share of a cheap rise and all of it. The last is `COLD` times that rise.
const LEAST_HEAT: f64 = 0.15;
const COLD: f64 = 0.1;
/// The chains between two changes of temperature.
const BATCH: usize = 32;
/// Each chain draws its penalty between these multiples of the typical price, so that repairs vary.
const PENALTIES: (f64, f64) = (0.5, 3.5);

/// Makes the chains that help, until `end`. Such a chain mostly has a first change that helps.
pub(super) fn descend(walk: &mut Walk<'_, '_>, end: u64) {
    let (typical, values, mut idle) = (walk.typical_price(), walk.moves.owners.len(), 0);
    for value in (0..values).cycle() {
        if idle == values || walk.is_past(end) {
            break;
        }
        let rise = if walk.moves.price(value) < 0.0 { attempt(walk, value, typical, 0.0, 0.0) } else { None };
        idle = if rise.is_some_and(|rise| rise < -LEVEL * typical) { 0 } else { idle + 1 };
        walk.watch.spend(4);
    }
    walk.record();
}

/// Heats a feasible assignment, and cools it until `end`.
pub(super) fn anneal(walk: &mut Walk<'_, '_>, end: u64) {
    let (values, typical, start) = (walk.moves.owners.len(), walk.typical_price(), walk.watch.work());
    let (mut rises, mut count) = ([typical; SAMPLES], 0);
    for _ in 0..4 * SAMPLES {
        if count == SAMPLES || walk.is_past(end) {
            break;
        }
        let value = walk.random.below(values);
        let rise = attempt(walk, value, typical, f64::NEG_INFINITY, 0.0);
        if let Some(rise) = rise.filter(|&rise| rise > LEVEL * typical) {
            (rises[count], count) = (rise, count + 1);
        }
    }
    rises[..count].sort_unstable_by(f64::total_cmp);
    let cheap = rises[count / 4];
    let (hot, cold) = (cheap * LEAST_HEAT.powf(walk.random.uniform().into()), cheap * COLD);
    while !walk.is_past(end) {
        let temperature = hot * (cold / hot).powf((walk.watch.work() - start) as f64 / (end - start) as f64);
        for _ in 0..BATCH {
            let value = walk.random.below(values);
            let limit = -temperature * f64::from((1.0 - walk.random.uniform()).ln());
            attempt(walk, value, typical, limit, temperature);
            walk.record();
            if walk.watch.spend(20) {
                break;
            }
        }
    }
}

/// Tries the chain that starts with `first`, and keeps it if it adds less than `limit` to the cost. Returns what it
/// adds, if it ends feasible. Its repairs are priced with some `noise`.
fn attempt(walk: &mut Walk<'_, '_>, first: usize, typical: f64, limit: f64, noise: f64) -> Option<f64> {
    let (old, before) = (Some(walk.moves.rival(first)).filter(|&old| old != first)?, walk.moves.cost);
    let (price, (change, work)) = (walk.moves.price(first), walk.violations.change(old, first));
    walk.watch.spend(work);
    if change <= 0.0 && price >= limit {
        return Some(price);
    }
    let penalty = typical * (PENALTIES.0 + (PENALTIES.1 - PENALTIES.0) * f64::from(walk.random.uniform()));
    let longest = ((SHORTEST / (1.0 - walk.random.uniform())) as usize).min(LONGEST);
    // The variables that the chain has changed, and the values that they gave up.
    let (mut changed, mut trail, mut length, mut next) = ([0; LONGEST], [0; LONGEST], 0, Some(first));
    while let Some(value) = next {
        (changed[length], trail[length]) = (walk.moves.owners[value], walk.moves.rival(value) as u32);
        length += 1;
        walk.take(value);
        if walk.watch.spend(20) || length >= longest {
            break;
        }
        let allowed = |variable: usize, _| !changed[..length].contains(&(variable as u32));
        next = walk.best_repair(penalty, noise.max(LEVEL * typical), allowed);
    }
    let rise = walk.is_feasible().then_some(walk.moves.cost - before);
    if !rise.is_some_and(|rise| rise < limit) {
        trail[..length].iter().rev().for_each(|&value| _ = walk.take(value as usize));
        walk.moves.cost = before;
    }
    rise
}
