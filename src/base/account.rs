//! The memory of one bounder and of all that works for it, held to the option `memory_limit`.
//!
//! Whatever grows with the model makes a [`Claim`] before it allocates. Buffers are reused and never shrink, so a
//! claim stays at the most that its owner has needed, until both are dropped.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What any call needs may pass the limit by this much, so that no limit keeps a small model from its LP bound.
const ALLOWANCE: usize = 16 << 20;

/// Whether there is a way to do without the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Needed,
    Optional,
}

#[derive(Debug)]
struct Balance {
    limit: usize,
    /// The sum of the claims of each kind.
    claimed: [usize; 2],
}

impl Balance {
    /// The most that a claim could hold, if it holds `own` now.
    fn room(&self, kind: Kind, own: usize) -> usize {
        let mut others = self.claimed;
        others[kind as usize] -= own;
        let [needed, optional] = others;
        let left = self.limit.saturating_sub(optional);
        match kind {
            Kind::Needed => left.saturating_add(ALLOWANCE).saturating_sub(needed),
            Kind::Optional => left.saturating_sub(needed.saturating_sub(ALLOWANCE)),
        }
    }

    fn replace(&mut self, kind: Kind, own: &mut usize, bytes: usize) {
        self.claimed[kind as usize] = self.claimed[kind as usize] - std::mem::replace(own, bytes) + bytes;
    }
}

/// Its clones are the same account.
#[derive(Clone, Debug)]
pub(crate) struct Account(Arc<Mutex<Balance>>);

impl Account {
    pub fn new(limit: usize) -> Self {
        Self(Arc::new(Mutex::new(Balance { limit, claimed: [0; 2] })))
    }

    /// Claims that are already made stay.
    pub fn set_limit(&self, limit: usize) {
        self.balance().limit = limit;
    }

    /// The sum of all claims.
    pub fn claimed(&self) -> usize {
        self.balance().claimed.iter().sum()
    }

    /// An empty claim for memory without which a call can do nothing.
    pub fn needed(&self) -> Claim {
        Claim { account: self.clone(), kind: Kind::Needed, bytes: 0 }
    }

    /// An empty claim for memory that buys tightness or speed.
    pub fn optional(&self) -> Claim {
        Claim { account: self.clone(), kind: Kind::Optional, bytes: 0 }
    }

    fn balance(&self) -> MutexGuard<'_, Balance> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Bytes of an account. They return to it when the claim is dropped.
#[derive(Debug)]
pub(crate) struct Claim {
    account: Account,
    kind: Kind,
    bytes: usize,
}

impl Claim {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The most that it could hold now.
    pub fn room(&self) -> usize {
        self.account.balance().room(self.kind, self.bytes)
    }

    /// Makes sure that it holds at least `bytes`. False, with no change, if the limit has no room for that.
    pub fn cover(&mut self, bytes: usize) -> bool {
        // Memory that is needed and already there stays in use under a lowered limit.
        if self.kind == Kind::Needed && bytes <= self.bytes {
            return true;
        }
        let (mut balance, most) = (self.account.balance(), self.bytes.max(bytes));
        let fits = bytes <= balance.room(self.kind, self.bytes);
        if fits {
            balance.replace(self.kind, &mut self.bytes, most);
        }
        fits
    }

    /// [`Claim::cover`] for as much of `bytes` as there is room for, which it returns.
    pub fn cover_up_to(&mut self, bytes: usize) -> usize {
        let mut balance = self.account.balance();
        let granted = bytes.min(balance.room(self.kind, self.bytes));
        let most = self.bytes.max(granted);
        balance.replace(self.kind, &mut self.bytes, most);
        granted
    }

    /// Records what its owner turns out to hold, whatever the limit.
    pub fn settle(&mut self, bytes: usize) {
        self.account.balance().replace(self.kind, &mut self.bytes, bytes);
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.settle(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn claims_share_the_limit_and_return_to_it() {
        let account = Account::new(1000);
        let (mut first, mut second) = (account.optional(), account.optional());
        assert!(first.cover(600) && first.cover(10) && !second.cover(401));
        assert_eq!((second.cover_up_to(500), first.room(), account.claimed()), (400, 600, 1000));
        drop(first);
        assert_eq!((second.room(), account.claimed()), (1000, 400));
    }

    #[test]
    fn only_needed_memory_draws_on_the_allowance() {
        let account = Account::new(1000);
        let (mut needed, mut optional) = (account.needed(), account.optional());
        assert!(needed.cover(ALLOWANCE + 300) && optional.cover(700) && !optional.cover(701));
        assert!(!needed.cover(ALLOWANCE + 301));
        account.set_limit(0);
        assert!(needed.cover(ALLOWANCE + 300) && !optional.cover(1));
    }
}
