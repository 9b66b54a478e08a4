//! The threads that a caller asked for.
//!
//! A step of a sweep or of a reduction lasts a few microseconds, and a library's pool takes longer than that to wake a
//! thread and to hear back from it. So these helpers stay awake for a moment after each job.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::base::Watch;

/// A waiting thread spins this many times, and then yields this many, which takes some hundred microseconds. Then it
/// sleeps: a helper until it is woken, and the calling thread for a `NAP` at a time.
const SPINS: u32 = 256;
const YIELDS: u32 = 512;
const NAP: Duration = Duration::from_micros(100);

/// The parts of [`Board::state`]: the helpers that are in the job, whether more may join, and the job's number.
const JOINED: u64 = OPEN - 1;
const OPEN: u64 = 1 << 16;
const JOB: u64 = OPEN << 1;

type Job<'a> = &'a (dyn Fn() + Sync);

/// The calling thread and its helpers, which start when they first get work and are joined when the team is dropped.
///
/// A team lasts for one call at most. `fork` copies only the calling thread, so a child would wait for ever for
/// helpers that a bounder had kept.
#[derive(Debug)]
pub(crate) struct Team {
    size: usize,
    helpers: OnceCell<Helpers>,
}

impl Team {
    pub fn new(size: usize) -> Self {
        Self { size: size.min(JOINED as usize), helpers: OnceCell::new() }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Runs `lead` on the calling thread, while each helper that turns up before that ends runs `help`. It waits for
    /// those alone, so a helper that the system holds back or refuses delays nothing. None turns up within another job.
    pub fn together<T>(&self, lead: impl FnOnce() -> T, help: impl Fn() + Sync) -> T {
        let helpers = (self.size > 1).then(|| self.helpers.get_or_init(|| Helpers::start(self.size - 1)));
        let Some(Helpers { board, threads }) = helpers.filter(|helpers| helpers.board.is_free()) else {
            return lead();
        };
        let job: Job<'_> = &help;
        board.job.store((&raw const job).cast_mut().cast(), Ordering::Relaxed);
        board.state.fetch_add(JOB + OPEN, Ordering::Release);
        let closing = Closing(board);
        threads.iter().for_each(|thread| thread.thread().unpark());
        let result = lead();
        drop(closing);
        board
            .panic
            .lock()
            .ok()
            .and_then(|mut panic| panic.take())
            .map_or(result, |panic| resume_unwind(panic))
    }

    /// Hands the items out one at a time, in order, to whichever thread is free. A task returns its work. False if
    /// `watch` stops, and some items may then have been dropped.
    pub fn share<I: Iterator + Send>(
        &self,
        items: I,
        task: impl Fn(I::Item) -> usize + Sync,
        watch: &mut Watch<'_>,
    ) -> bool {
        self.share_among(&mut [(); JOINED as usize][..self.size], items, |(), item| task(item), watch)
    }

    /// [`Team::share`] for tasks that need scratch space. Each thread that takes part has one of the `desks`.
    pub fn share_among<D: Send, I: Iterator + Send>(
        &self,
        desks: &mut [D],
        mut items: I,
        task: impl Fn(&mut D, I::Item) -> usize + Sync,
        watch: &mut Watch<'_>,
    ) -> bool {
        // The calling thread takes the first item, so that jobs alike find their data in the same caches.
        let first = items.next();
        self.deal(desks, |desk| first.map_or(0, |item| task(desk, item)), items, &task, watch)
    }

    /// [`Team::share`], in which the calling thread has something else to do `first`.
    pub fn share_after<I: Iterator + Send>(
        &self,
        first: impl FnOnce() -> usize,
        items: I,
        task: impl Fn(I::Item) -> usize + Sync,
        watch: &mut Watch<'_>,
    ) -> bool {
        self.deal(&mut [(); JOINED as usize][..self.size], |()| first(), items, |(), item| task(item), watch)
    }

    fn deal<D: Send, I: Iterator + Send>(
        &self,
        desks: &mut [D],
        first: impl FnOnce(&mut D) -> usize,
        mut items: I,
        task: impl Fn(&mut D, I::Item) -> usize + Sync,
        watch: &mut Watch<'_>,
    ) -> bool {
        let [own, others @ ..] = desks else { unreachable!("the calling thread has a desk") };
        if self.size == 1 || others.is_empty() {
            return !watch.spend(first(own)) && items.all(|item| !watch.spend(task(own, item)));
        }
        let (left, others_work) = (Mutex::new((items, others.iter_mut())), AtomicUsize::new(0));
        let queue = || std::iter::from_fn(|| left.lock().ok()?.0.next());
        let lead = || {
            if watch.spend(first(own)) || queue().any(|item| watch.spend(task(own, item))) {
                queue().for_each(drop);
            }
        };
        self.together(lead, || {
            if let Some(desk) = left.lock().ok().and_then(|mut left| left.1.next()) {
                others_work.fetch_add(queue().map(|item| task(desk, item)).sum(), Ordering::Relaxed);
            }
        });
        !watch.spend(others_work.into_inner())
    }
}

/// Where the calling thread posts a job.
#[derive(Debug, Default)]
struct Board {
    state: AtomicU64,
    /// Points to a [`Job`] while that is open or has a helper in it.
    job: AtomicPtr<()>,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
    is_dismissed: AtomicBool,
}

impl Board {
    fn is_free(&self) -> bool {
        self.state.load(Ordering::Acquire) & (OPEN | JOINED) == 0
    }

    /// What a helper does for life. It joins each job at most once.
    fn serve(&self) {
        let (mut last, mut waits) = (0, 0);
        while !self.is_dismissed.load(Ordering::Acquire) {
            let join = |state: u64| (state & OPEN != 0 && state / JOB != last).then_some(state + 1);
            let Ok(state) = self.state.fetch_update(Ordering::Acquire, Ordering::Relaxed, join) else {
                wait(&mut waits, std::thread::park);
                continue;
            };
            // SAFETY: the pointer was stored before the job was opened. The job is `Sync`, and outlives this use, since
            // `together` cannot end before its `Closing` has seen this helper leave.
            let job = unsafe { *self.job.load(Ordering::Relaxed).cast::<Job<'_>>() };
            if let Err(panic) = catch_unwind(AssertUnwindSafe(job))
                && let Ok(mut kept) = self.panic.lock()
            {
                *kept = Some(panic);
            }
            self.state.fetch_sub(1, Ordering::Release);
            (last, waits) = (state / JOB, 0);
        }
    }
}

/// Closes a job and waits for its helpers, also while the calling thread unwinds.
struct Closing<'a>(&'a Board);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        let mut waits = 0;
        self.0.state.fetch_sub(OPEN, Ordering::Relaxed);
        while !self.0.is_free() {
            wait(&mut waits, || std::thread::sleep(NAP));
        }
    }
}

fn wait(waits: &mut u32, sleep: impl FnOnce()) {
    match *waits {
        ..SPINS => std::hint::spin_loop(),
        waits if waits < SPINS + YIELDS => std::thread::yield_now(),
        _ => sleep(),
    }
    *waits = waits.saturating_add(1);
}

#[derive(Debug)]
struct Helpers {
    board: Arc<Board>,
    threads: Vec<JoinHandle<()>>,
}

impl Helpers {
    fn start(count: usize) -> Self {
        let board = Arc::new(Board::default());
        let spawn = |board: Arc<Board>| {
            std::thread::Builder::new().name("lowbound".into()).spawn(move || board.serve()).ok()
        };
        Self { threads: std::iter::repeat_n(board.clone(), count).map_while(spawn).collect(), board }
    }
}

impl Drop for Helpers {
    fn drop(&mut self) {
        self.board.is_dismissed.store(true, Ordering::Release);
        self.threads.iter().for_each(|thread| thread.thread().unpark());
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;
    use crate::base::unwatched;

    #[test]
    fn every_item_is_done_once_and_its_work_is_counted() {
        for size in [1, 2, 5] {
            let (team, mut counts, mut desks) = (Team::new(size), [0; 7], [0; 3]);
            let work = unwatched(|watch| {
                for _ in 0..3000 {
                    let task = |desk: &mut usize, count: &mut usize| {
                        (*desk, *count) = (*desk + 1, *count + 1);
                        2
                    };
                    assert!(team.share_among(&mut desks, counts.iter_mut(), task, watch));
                }
                watch.work()
            });
            assert_eq!((counts, desks.iter().sum(), work), ([3000; 7], 21_000, 42_000));
        }
    }

    #[test]
    fn helpers_wake_for_a_job_and_stay_out_of_one_within_it() {
        let (team, barrier) = (Team::new(3), Barrier::new(3));
        for _ in 0..3 {
            let lead = || {
                barrier.wait();
                team.together(|| std::thread::sleep(NAP), || unreachable!());
            };
            team.together(lead, || _ = barrier.wait());
            std::thread::sleep(100 * NAP);
        }
    }

    #[test]
    fn a_panic_on_either_side_reaches_the_caller_after_the_job_has_ended() {
        let (team, barrier) = (Team::new(2), Barrier::new(2));
        for helper_fails in [false, true, false] {
            let has_ended = AtomicBool::new(false);
            let fail_if = |fails: bool| fails.then(|| resume_unwind(Box::new(helper_fails)));
            let help = || {
                barrier.wait();
                std::thread::sleep(10 * NAP);
                has_ended.store(true, Ordering::Relaxed);
                fail_if(helper_fails);
            };
            let lead = || (barrier.wait(), fail_if(!helper_fails));
            let panic = catch_unwind(AssertUnwindSafe(|| _ = team.together(lead, help))).unwrap_err();
            assert_eq!((panic.downcast_ref(), has_ended.into_inner()), (Some(&helper_fails), true));
        }
    }
}
