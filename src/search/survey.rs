//! A look at the whole node before any branching.

use std::ops::ControlFlow;

use super::Search;
use super::tree::Host;
use crate::base::{Progress, Result};
use crate::bounder::{Bounder, Options};

/// Bounds and rounds the whole node, so that a search that is stopped has both a bound and an assignment.
pub(super) fn survey(
    lead: &mut Bounder,
    threads: usize,
    search: &mut Search<'_>,
    thorough: bool,
) -> Result<()> {
    let (sense, own) = (search.sense, lead.options().clone());
    let sweeps = if thorough { own.sweeps } else { Some(20) };
    for (rounding, last) in [(true, false), (false, false), (true, true)] {
        // The first rounding is a quick one, and the bound leaves time for the second.
        let roundings = if last && thorough { own.roundings } else { Some(2) };
        let time_limit = search.watch.time_left().map(|left| left.mul_f64(0.5));
        let tolerance = own.tolerance.max(1e-3);
        lead.set_options(Options { time_limit, roundings, sweeps, tolerance, threads, ..own.clone() })?;
        let mut monitor = |progress: &Progress| {
            if search.poll(sense.signed(progress.bound), 0) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        if rounding {
            lead.round_with(&mut monitor).map(drop)
        } else {
            lead.run_with(&mut monitor).map(drop)
        }?;
        if let Some((cost, assignment)) = lead.best() {
            search.improved(sense.signed(cost), assignment);
        }
        if search.poll(sense.signed(lead.bound()), u64::from(!rounding)) {
            break;
        }
    }
    lead.set_options(own)
}
