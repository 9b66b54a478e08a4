//! The share rule: the next step goes to the subsolver with the least `spent / share`.
//!
//! A share is the square root of the recent gain. So two subsolvers rank alike when their work is in proportion to the
//! gap that each closes for a unit of it.

use super::parameters::{BRISK_GAIN, FLOOR_GAIN, LEAST_STEP, STEP_PARTS};
use crate::base::Cost;

/// What a subsolver says of itself before a step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bid {
    /// The work that it needs before it can gain anything.
    pub needs: u64,
    /// The share of the gap that it is expected to close, whatever it has done so far.
    pub expects: f64,
    /// If it is untried, the share of what is left of the LP's gap that it counts as closing during its trial.
    pub prior: f64,
    /// The share of its own gap that others have already closed. Its gains count for that much less.
    pub lag: f64,
    /// Whether its bound is of no use until it has passed the others. A slow gain then counts for still less.
    pub must_catch_up: bool,
    /// The share of the gap by which its unproved value is ahead. It counts as a gain.
    pub lead: f64,
    /// Whether the loop must go on for it. The others run only beside such a one.
    pub is_essential: bool,
    /// The work of proving what it has reached, if that is past the bound.
    pub closing: Option<u64>,
    pub threads: Threads,
}

/// The threads that a subsolver can use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Threads {
    #[default]
    One,
    All,
    /// All in its own steps, and the idle ones in those of others.
    Any,
}

/// What a subsolver has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    spent: u64,
    /// The work of its trial and its prior, which fades after that as a gain does.
    trial: u64,
    prior: f64,
    /// The share of the gap that it has closed lately. A gain fades to a quarter each time that `spent` doubles.
    gain: f64,
}

impl Share {
    pub fn spent(self) -> u64 {
        self.spent
    }

    /// The work of its next step.
    pub fn step(self) -> u64 {
        LEAST_STEP.max(self.spent / STEP_PARTS)
    }

    pub fn record(&mut self, bid: Bid, work: u64, gain: f64) {
        let before = self.spent;
        // A step that did nothing must still give way, and soon, since nothing looks at the clock between such steps.
        self.spent += work.max(self.step() / STEP_PARTS);
        if before == 0 {
            (self.trial, self.prior) =
                (if bid.prior > 0.0 { bid.needs.max(self.spent) } else { 0 }, bid.prior);
        }
        self.gain = ((before as f64 / self.spent as f64).powi(2) * self.gain + gain).min(1.0);
    }

    /// Once a share of the LP's gap is `closed`, a gain on the rest is small in itself. It then counts by its square, which
    /// stands for the chance of closing the gap.
    fn rank(self, bid: Bid, closed: f64) -> f64 {
        let gain = self.gain.max(bid.lead);
        let doublings = if bid.must_catch_up { (BRISK_GAIN / gain).max(1.0) } else { 1.0 };
        let worth = (1.0 - bid.lag).powf(doublings) * gain * (1.0 - closed + closed * gain);
        let spent = self.spent.max(self.trial).max(1) as f64;
        let prior = (1.0 - closed) * bid.prior.max(self.prior * (self.trial as f64 / spent).powi(2));
        (spent + bid.needs as f64) / worth.max(bid.expects).max(prior).max(FLOOR_GAIN).sqrt()
    }
}

/// Who makes the next step. `None` once no essential subsolver is left. One that has something to prove comes first if
/// the time left `affords` no other step before that.
pub(crate) fn choose(
    shares: &[Share],
    bids: &[Option<Bid>],
    closed: f64,
    affords: impl Fn(u64) -> bool,
) -> Option<usize> {
    let bidders = || bids.iter().enumerate().filter_map(|(index, bid)| Some((index, (*bid)?)));
    bidders().find(|(_, bid)| bid.is_essential)?;
    let ranks = bidders().map(|(index, bid)| (index, shares[index].rank(bid, closed)));
    let (next, _) = ranks.min_by(|one, other| one.1.total_cmp(&other.1))?;
    let is_late = |closing: u64| !affords(closing.saturating_add(2 * shares[next].step()));
    Some(bidders().find(|(_, bid)| bid.closing.is_some_and(is_late)).map_or(next, |(index, _)| index))
}

/// The share of the way to `goal` that a total has made. With no goal, its own size stands in for the way.
pub(crate) fn gain(before: Cost, after: Cost, goal: Cost) -> f64 {
    let way = if goal.is_finite() { goal.above(before) } else { after.to_f64() };
    let share = (after.above(before) / way).abs();
    if share.is_nan() { f64::from(after != before) } else { share.min(1.0) }
}

/// The share of the way from `value` to `goal` that lies below `bound`.
pub(crate) fn lag(value: Cost, bound: Cost, goal: Cost) -> f64 {
    if value < bound { gain(value, bound, goal) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work that each has had after many steps, if it closes this share of the gap whenever its work doubles.
    fn spent<const N: usize>(gains: [f64; N], bids: [Bid; N]) -> [f64; N] {
        let mut shares = [Share::default(); N];
        while shares.iter().all(|share| share.spent < 10_000_000_000) {
            let next = choose(&shares, &bids.map(Some), 0.0, |_| true).unwrap();
            let work = shares[next].step();
            shares[next].record(
                bids[next],
                work,
                gains[next] * work as f64 / shares[next].spent.max(work) as f64,
            );
        }
        shares.map(|share| share.spent as f64)
    }

    const ESSENTIAL: Bid = Bid {
        needs: 0,
        expects: 0.0,
        prior: 0.0,
        lag: 0.0,
        must_catch_up: false,
        lead: 0.0,
        is_essential: true,
        closing: None,
        threads: Threads::One,
    };

    #[test]
    fn work_follows_gain_down_to_a_floor() {
        let [strong, weak, idle] = spent([0.16, 0.01, 0.0], [ESSENTIAL; 3]);
        assert!((3.0..5.5).contains(&(strong / weak)), "{strong} {weak}");
        assert!((70.0..140.0).contains(&(strong / idle)), "{strong} {idle}");
    }

    #[test]
    fn a_trial_outlasts_first_steps_that_gain_nothing() {
        let (tree, mut shares) = (Some(Bid { expects: 0.1, ..ESSENTIAL }), [Share::default(); 2]);
        shares[0].record(ESSENTIAL, 1_000_000_000, 0.0);
        shares[1].record(Bid { needs: 1_000_000_000, prior: 1.0, ..ESSENTIAL }, 1_000_000, 0.0);
        while choose(&shares, &[tree, Some(ESSENTIAL)], 0.0, |_| true) == Some(1) {
            shares[1].record(ESSENTIAL, shares[1].step(), 0.0);
        }
        assert!(shares[1].spent > 1_000_000_000);
    }

    #[test]
    fn steps_that_do_nothing_soon_give_way() {
        let mut shares = [Share::default(); 2];
        shares[0].record(ESSENTIAL, 10_000_000_000, 0.0);
        (0..200).for_each(|_| shares[1].record(ESSENTIAL, 0, 0.0));
        assert_eq!(choose(&shares, &[Some(ESSENTIAL); 2], 0.0, |_| true), Some(0));
    }

    #[test]
    fn the_loop_ends_with_its_last_essential_subsolver() {
        assert_eq!(choose(&[Share::default(); 2], &[Some(Bid::default()), None], 0.0, |_| true), None);
    }

    #[test]
    fn a_last_proof_comes_before_any_other_step() {
        let bids = [Some(ESSENTIAL), Some(Bid { needs: 9, closing: Some(1), ..ESSENTIAL })];
        assert_eq!(
            [true, false].map(|time| choose(&[Share::default(); 2], &bids, 0.0, |_| time)),
            [Some(0), Some(1)]
        );
    }
}
