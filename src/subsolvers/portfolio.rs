//! The one loop over subsolvers.

use super::tools::Tools;
use crate::base::Result;
use crate::relaxations::Call;
use crate::schedule::parameters::NARROWING_PARTS;
use crate::schedule::{Bid, Share, Threads, choose, gain};

/// A step that is ready to be made.
pub(crate) type Step<'s> = &'s mut dyn FnMut(&mut Call<'_>) -> Result<f64>;

/// A method that can be left after any step and taken up again. All that it proves or finds goes to the call's ledger.
pub(crate) trait Subsolver {
    /// `None` if it is done, or cannot run on the node as that is now.
    fn bid(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>>;

    /// Goes on for about `work`. Returns the share of the gap that it has closed on a figure of its own, which the ledger
    /// may not show yet.
    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64>;

    /// Makes the `step` of another subsolver on the calling thread, while the other threads go on with this one.
    fn meanwhile(&mut self, call: &mut Call<'_>, step: Step<'_>) -> Result<f64> {
        step(call)
    }
}

/// Has the subsolvers take steps until the call is over, or no essential one is left. Returns the place of the last
/// that raised the bound.
pub(crate) fn share_work<const N: usize>(
    mut subsolvers: [&mut dyn Subsolver; N],
    tools: &mut Tools,
    call: &mut Call<'_>,
) -> Result<Option<usize>> {
    let (mut shares, mut bids, mut raiser) = ([Share::default(); N], [None; N], None);
    while !call.is_over() {
        tools.narrow(call, call.ledger.node().labels.len() / NARROWING_PARTS)?;
        for (bid, subsolver) in bids.iter_mut().zip(&mut subsolvers) {
            *bid = subsolver.bid(tools, call)?;
        }
        let next = choose(&shares, &bids, tools.root.closed(call.ledger.bound(), call), |work| {
            call.watch.affords(work)
        });
        let Some((next, bid)) = next.and_then(|next| Some((next, bids[next]?))).filter(|_| !call.is_over())
        else {
            break;
        };
        let (work, start) = (shares[next].step(), call.watch.effort());
        let (bound, cost) = (call.ledger.bound(), call.ceiling());
        let sharers = bids
            .iter()
            .enumerate()
            .filter_map(|(index, bid)| Some((index, bid.filter(|bid| bid.threads == Threads::Any)?)));
        let other =
            sharers.max_by(|one, other| one.1.expects.total_cmp(&other.1.expects)).map(|other| other.0);
        let other = other.filter(|_| bid.threads == Threads::One);
        let own_gain = match other.and_then(|other| subsolvers.get_disjoint_mut([other, next]).ok()) {
            Some([other, next]) => other.meanwhile(call, &mut |call| next.step(tools, call, work))?,
            None => subsolvers[next].step(tools, call, work)?,
        };
        let closed = gain(bound, call.ledger.bound(), cost) + gain(cost, call.ceiling(), bound);
        shares[next].record(bid, call.watch.effort() - start, own_gain.max(closed));
        raiser = if call.ledger.bound() > bound { Some(next) } else { raiser };
    }
    Ok(raiser)
}

/// Has one subsolver take steps until the call is over, or it is done or would pass `most_work`.
pub(crate) fn work_alone(
    subsolver: &mut dyn Subsolver,
    most_work: u64,
    tools: &mut Tools,
    call: &mut Call<'_>,
) -> Result<()> {
    let mut share = Share::default();
    while !call.is_over()
        && let Some(bid) = subsolver.bid(tools, call)?.filter(|bid| share.spent().max(bid.needs) < most_work)
    {
        let start = call.watch.effort();
        subsolver.step(tools, call, share.step())?;
        share.record(bid, call.watch.effort() - start, 0.0);
        tools.narrow(call, call.ledger.node().labels.len() / NARROWING_PARTS)?;
    }
    Ok(())
}
