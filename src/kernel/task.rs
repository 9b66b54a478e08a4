//! A long job that can be left after any slice of its work, and taken up again by a later call.
//!
//! It is written as an `async` block, so that the compiler keeps its place. No executor or thread is involved.
#![allow(unsafe_code)]

use std::panic::AssertUnwindSafe;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Waker};

use crate::base::{Claim, Result, boxed};

/// The work between two pauses, about a millisecond.
pub(crate) const SLICE: usize = 1_000_000;

/// Where a slice has left a task.
pub(crate) enum Slice<T> {
    Done(T),
    Unfinished,
    /// It can go on once the memory limit has more room.
    LacksRoom,
}

/// The job's side of a task: its places to pause.
#[derive(Debug, Default)]
pub(crate) struct Pauses {
    work: usize,
    lacks_room: Arc<AtomicBool>,
}

impl Pauses {
    /// Records finished work, and pauses if a slice is full.
    #[inline]
    pub async fn spend(&mut self, work: usize) {
        self.work += work;
        while self.work >= SLICE {
            self.work -= SLICE;
            pause().await;
        }
    }

    /// Waits until `claim` covers `bytes`.
    pub async fn cover(&mut self, claim: &mut Claim, bytes: usize) {
        while !claim.cover(bytes) {
            self.lacks_room.store(true, Ordering::Relaxed);
            pause().await;
        }
    }

    /// Waits until `claim` has grown by `bytes`.
    pub async fn add(&mut self, claim: &mut Claim, bytes: usize) {
        self.cover(claim, claim.bytes().saturating_add(bytes)).await;
    }
}

fn pause() -> impl Future<Output = ()> {
    let mut has_paused = false;
    std::future::poll_fn(move |_| match std::mem::replace(&mut has_paused, true) {
        true => Poll::Ready(()),
        false => Poll::Pending,
    })
}

/// A future in the array that [`boxed`] puts it in.
trait Job<T>: Send + Sync {
    fn resume(self: Pin<&mut Self>) -> Poll<T>;
}

impl<F: Future + Send + Sync> Job<F::Output> for [F; 1] {
    fn resume(self: Pin<&mut Self>) -> Poll<F::Output> {
        // SAFETY: the array is pinned, and nothing moves its item out of it or reaches that in another way.
        let future = unsafe { self.map_unchecked_mut(|[future]| future) };
        future.poll(&mut Context::from_waker(Waker::noop()))
    }
}

pub(crate) struct Task<T> {
    /// It owns all that it changes, so a panic in it breaks nothing else.
    job: AssertUnwindSafe<Pin<Box<dyn Job<T>>>>,
    lacks_room: Arc<AtomicBool>,
}

impl<T> Task<T> {
    /// Does none of the work yet.
    pub fn new<F>(job: impl FnOnce(Pauses) -> F) -> Result<Self>
    where
        F: Future<Output = T> + Send + Sync + 'static,
    {
        let pauses = Pauses::default();
        let lacks_room = Arc::clone(&pauses.lacks_room);
        let job: Box<dyn Job<T>> = boxed(job(pauses))?;
        Ok(Self { job: AssertUnwindSafe(job.into()), lacks_room })
    }

    /// Works for one slice. A task that is done must be dropped.
    pub fn advance(&mut self) -> Slice<T> {
        match self.job.as_mut().resume() {
            Poll::Ready(result) => Slice::Done(result),
            Poll::Pending if self.lacks_room.swap(false, Ordering::Relaxed) => Slice::LacksRoom,
            Poll::Pending => Slice::Unfinished,
        }
    }
}

impl<T> std::fmt::Debug for Task<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Task").finish_non_exhaustive()
    }
}

#[cfg(test)]
impl<T> Task<T> {
    pub fn finish(mut self) -> T {
        loop {
            match self.advance() {
                Slice::Done(result) => return result,
                Slice::Unfinished => {}
                Slice::LacksRoom => panic!("the task lacks room"),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Account;

    #[test]
    fn a_task_pauses_after_each_slice_and_waits_for_room() {
        let account = Account::new(10);
        let mut claim = account.optional();
        let mut task = Task::new(|mut pauses| async move {
            pauses.spend(2 * SLICE).await;
            pauses.add(&mut claim, 11).await;
            claim.bytes()
        })
        .unwrap();
        (0..2).for_each(|_| assert!(matches!(task.advance(), Slice::Unfinished)));
        (0..2).for_each(|_| assert!(matches!(task.advance(), Slice::LacksRoom)));
        account.set_limit(11);
        assert!(matches!(task.advance(), Slice::Done(11)));
    }
}
