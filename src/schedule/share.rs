//! The share rule: the next step goes to the subsolver with the least `spent / share`.
//!
//! A share is the square root of the recent gain. So two subsolvers rank alike when their work is in proportion to the
//! gap that each closes for a unit of it.

use super::parameters::{FLOOR_GAIN, LEAST_STEP, STEP_PARTS};
use crate::base::Cost;

/// What a subsolver says of itself before a step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bid {
    /// The work that it needs before it can gain anything.
    pub needs: u64,
    /// The share of the gap that it is expected to close, whatever it has done so far.
    pub expects: f64,
    /// Whether the loop must go on for it. The others run only beside such a one.
    pub is_essential: bool,
    /// The work of proving what it has reached, if that is past the bound.
    pub closing: Option<u64>,
}

/// What a subsolver has done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Share {
    spent: u64,
    /// The share of the gap that it has closed lately. A gain fades to a quarter each time that `spent` doubles.
    gain: f64,
}

impl Share {
    /// The work of its next step.
    pub fn step(self) -> u64 {
        LEAST_STEP.max(self.spent / STEP_PARTS)
    }

    /// A first step counts as a full gain, which buys a real trial.
    pub fn record(&mut self, work: u64, gain: f64) {
        let before = self.spent;
        self.spent += work.max(LEAST_STEP / STEP_PARTS);
        let kept = (before as f64 / self.spent as f64).powi(2);
        self.gain = if before == 0 { 1.0 } else { (kept * self.gain + gain).min(1.0) };
    }

    fn rank(self, bid: Bid) -> f64 {
        (self.spent as f64 + bid.needs as f64) / self.gain.max(bid.expects).clamp(FLOOR_GAIN, 1.0).sqrt()
    }
}

/// Who makes the next step. `None` once no essential subsolver is left. One that has something to prove comes first if
/// the time left `affords` no other step before that.
pub(crate) fn choose(shares: &[Share], bids: &[Option<Bid>], affords: impl Fn(u64) -> bool) -> Option<usize> {
    let bidders = || bids.iter().enumerate().filter_map(|(index, bid)| Some((index, (*bid)?)));
    bidders().find(|(_, bid)| bid.is_essential)?;
    let ranks = bidders().map(|(index, bid)| (index, shares[index].rank(bid)));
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The work that each has had after many steps, if it closes this share of the gap whenever its work doubles.
    fn spent<const N: usize>(gains: [f64; N], bids: [Bid; N]) -> [f64; N] {
        let mut shares = [Share::default(); N];
        while shares.iter().all(|share| share.spent < 10_000_000_000) {
            let next = choose(&shares, &bids.map(Some), |_| true).unwrap();
            let work = shares[next].step();
            shares[next].record(work, gains[next] * work as f64 / shares[next].spent.max(work) as f64);
        }
        shares.map(|share| share.spent as f64)
    }

    const ESSENTIAL: Bid = Bid { needs: 0, expects: 0.0, is_essential: true, closing: None };

    #[test]
    fn work_follows_gain_down_to_a_floor() {
        let [strong, weak, idle] = spent([0.16, 0.01, 0.0], [ESSENTIAL; 3]);
        assert!((3.0..5.5).contains(&(strong / weak)), "{strong} {weak}");
        assert!((20.0..50.0).contains(&(strong / idle)), "{strong} {idle}");
    }

    #[test]
    fn the_loop_ends_with_its_last_essential_subsolver() {
        assert_eq!(choose(&[Share::default(); 2], &[Some(Bid::default()), None], |_| true), None);
    }

    #[test]
    fn a_last_proof_comes_before_any_other_step() {
        let bids = [Some(ESSENTIAL), Some(Bid { needs: 9, closing: Some(1), ..ESSENTIAL })];
        assert_eq!([true, false].map(|time| choose(&[Share::default(); 2], &bids, |_| time)), [Some(0), Some(1)]);
    }
}
