//! How much of a host's time its visits to a bounder may take. `docs/embedding.md` gives the rule.
//!
//! Times are seconds on any one clock. Totals are those of a model that minimises.

/// Enough to close a small model, and too little for anyone to notice.
const OPENING_BALANCE: f64 = 0.03;
/// A visit earns up to this many times its own length, so one that closes 40% of the gap is free.
const MOST_RETURN: f64 = 2.5;
/// The return rises from 1 over these first seconds, since the host may be about to finish by itself.
const PROBATION: f64 = 1.0;
/// A visit that ran out of time was wasted, so the next waits until it can afford this many times as much.
const RETRY_FACTOR: f64 = 2.0;

/// An account of seconds. It earns a share of the host's own time, and visits spend it.
#[derive(Debug)]
pub(crate) struct Budget {
    balance: f64,
    /// What the next visit is expected to cost.
    price: f64,
    /// When the host's own time last started.
    mark: f64,
    /// The lowest finite bound that the host has had.
    floor: f64,
    visit: Option<Visit>,
}

/// A visit that has been granted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    start: f64,
    host_bound: f64,
    floor: f64,
    /// Infinite if the visit is outside the account.
    allowance: f64,
}

/// Where a visit has got to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standing {
    /// The relaxation's value, proved or not.
    pub value: f64,
    /// The cutoff, or the best total if that is lower.
    pub goal: f64,
}

impl Budget {
    pub fn new() -> Self {
        Self { balance: OPENING_BALANCE, price: 0.0, mark: 0.0, floor: f64::INFINITY, visit: None }
    }

    pub fn visit(&self) -> Option<Visit> {
        self.visit
    }

    /// Books the host's time since the last visit, and starts another if the account can pay for it.
    pub fn begin(&mut self, now: f64, share: f64, host_bound: f64) -> bool {
        let host_time = now - std::mem::replace(&mut self.mark, now);
        if host_bound.is_finite() {
            self.floor = self.floor.min(host_bound);
        }
        let allowance = if share.is_finite() {
            self.balance += share * host_time;
            self.balance
        } else {
            share
        };
        let visit = Visit { start: now, host_bound, floor: self.floor, allowance };
        self.visit = (allowance > self.price).then_some(visit);
        self.visit.is_some()
    }

    pub fn end(&mut self, now: f64, standing: Standing) {
        let Some(visit) = self.visit.take() else { return };
        self.mark = now;
        if visit.allowance.is_finite() {
            let charge = visit.charge(now, standing);
            self.price = if charge > self.balance { RETRY_FACTOR * charge } else { charge.max(0.0) };
            self.balance -= charge;
        }
    }
}

impl Visit {
    pub fn is_overdrawn(self, now: f64, standing: Standing) -> bool {
        self.charge(now, standing) > self.allowance
    }

    /// Its length, less what it has earned.
    fn charge(self, now: f64, standing: Standing) -> f64 {
        let rate = 1.0 + (MOST_RETURN - 1.0) * (now / PROBATION).min(1.0);
        (now - self.start) * (1.0 - rate * self.closed(standing))
    }

    /// The share of the host's widest gap by which the visit beats the host. A tree grows exponentially with its gap,
    /// so a prune counts for little where the host has little left to close.
    fn closed(self, Standing { value, goal }: Standing) -> f64 {
        if !goal.is_finite() || value <= self.host_bound || goal <= self.host_bound {
            0.0
        } else if self.host_bound.is_finite() {
            (value.min(goal) - self.host_bound) / (goal - self.floor)
        } else {
            1.0
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHARE: f64 = 0.1;
    const TICK: f64 = 0.001;

    /// A host whose root bound is 0 and whose cutoff is 100 asks after each tick of its own, for 100 seconds in all.
    /// A visit takes `length` to reach `value`, unless it is stopped. Gives the visits' time, and those that finished.
    fn simulate(share: f64, host_bound: f64, length: f64, value: f64) -> (f64, usize) {
        let (mut budget, mut now, mut spent, mut finished) = (Budget::new(), 0.0, 0.0, 0);
        let standing = Standing { value, goal: 100.0 };
        budget.begin(now, share, 0.0);
        budget.end(now, standing);
        while now < 100.0 {
            now += TICK;
            if budget.begin(now, share, host_bound) {
                let (start, visit) = (now, budget.visit().unwrap());
                while now - start < length && !visit.is_overdrawn(now, standing) {
                    now += TICK;
                }
                budget.end(now, standing);
                spent += now - start;
                finished += usize::from(now - start >= length);
            }
        }
        (spent, finished)
    }

    #[test]
    fn visits_that_gain_nothing_get_their_share_and_no_more() {
        for length in [0.002, 0.1, 1.0] {
            let (spent, finished) = simulate(SHARE, 0.0, length, 0.0);
            let due = OPENING_BALANCE + SHARE * (100.0 - spent);
            assert!(spent <= due + TICK && spent >= due - 2.0 * length - TICK, "{spent} of {due}");
            assert!(finished > 0);
        }
    }

    #[test]
    fn visits_that_close_half_the_gap_take_over() {
        assert!(simulate(SHARE, 0.0, 5.0, 50.0).0 > 95.0);
    }

    #[test]
    fn prunes_of_nodes_that_the_host_has_nearly_closed_do_not_take_over() {
        assert!(simulate(SHARE, 95.0, 0.01, f64::INFINITY).0 < 12.0);
    }

    #[test]
    fn a_host_with_no_bound_gains_from_any() {
        assert!(simulate(SHARE, f64::NEG_INFINITY, 5.0, -1e9).0 > 95.0);
        assert!(simulate(SHARE, f64::NEG_INFINITY, 5.0, f64::NEG_INFINITY).0 < 10.0);
    }

    #[test]
    fn the_ends_of_the_range_of_shares() {
        assert!(simulate(0.0, 0.0, 1.0, 0.0).0 <= OPENING_BALANCE + 2.0 * TICK);
        assert!(simulate(f64::INFINITY, 0.0, 1.0, 0.0).0 > 99.0);
    }
}
