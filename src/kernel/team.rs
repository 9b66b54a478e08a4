//! The threads that a caller asked for.

use std::cell::OnceCell;
use std::sync::Mutex;
use std::thread::JoinHandle;

use rayon_core::{ThreadPool, ThreadPoolBuilder};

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
        Self { size, helpers: OnceCell::new() }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Runs `lead` on the calling thread while each helper runs `help`, and waits for them all.
    /// If the system refuses to start the helpers, only `lead` runs.
    pub fn together<T>(&self, lead: impl FnOnce() -> T, help: impl Fn() + Sync) -> T {
        let helpers = (self.size > 1).then(|| self.helpers.get_or_init(|| Helpers::start(self.size - 1)));
        let Some(pool) = helpers.and_then(|helpers| helpers.pool.as_ref()) else { return lead() };
        pool.in_place_scope(|scope| {
            (1..self.size).for_each(|_| scope.spawn(|_| help()));
            lead()
        })
    }

    /// Hands the items out one at a time, in order, to whichever thread is free. The calling thread asks
    /// `abandon` after each of its own, and the remaining items are dropped if that says so.
    pub fn share<I: Iterator + Send>(
        &self,
        items: I,
        task: impl Fn(I::Item) + Sync,
        mut abandon: impl FnMut() -> bool,
    ) {
        let items = Mutex::new(items);
        let queue = || std::iter::from_fn(|| items.lock().ok()?.next());
        let lead = || {
            if queue().map(&task).any(|()| abandon()) {
                queue().for_each(drop);
            }
        };
        self.together(lead, || queue().for_each(&task));
    }
}

#[derive(Debug)]
struct Helpers {
    pool: Option<ThreadPool>,
    threads: Vec<JoinHandle<()>>,
}

impl Helpers {
    fn start(count: usize) -> Self {
        let mut threads = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|helper| {
            threads.push(std::thread::Builder::new().name("lowbound".into()).spawn(|| helper.run())?);
            Ok(())
        });
        Self { pool: builder.build().ok(), threads }
    }
}

impl Drop for Helpers {
    fn drop(&mut self) {
        self.pool = None;
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}
