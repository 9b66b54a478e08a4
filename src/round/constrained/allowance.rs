//! The work that one piece of a search may take.

use crate::base::Watch;

/// A call that must stop still looks for a feasible assignment until it has done this much more, about a millisecond.
const GRACE: u64 = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    start: u64,
    work: u64,
    grace: u64,
}

impl Allowance {
    pub fn new(work: u64, watch: &Watch<'_>) -> Self {
        Self { start: watch.work(), work: work.max(1), grace: 0 }
    }

    /// The same, but it outlasts a stop by a moment.
    pub fn with_grace(self) -> Self {
        Self { grace: GRACE, ..self }
    }

    #[inline]
    pub fn is_spent(self, watch: &Watch<'_>) -> bool {
        let spent = watch.work() - self.start;
        spent >= self.work || (watch.stopped() && spent >= self.grace)
    }

    pub fn share_used(self, watch: &Watch<'_>) -> f64 {
        (watch.work() - self.start) as f64 / self.work as f64
    }
}
