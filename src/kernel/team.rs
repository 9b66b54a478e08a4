//! The threads that a caller asked for.

use std::sync::Mutex;
use std::thread::JoinHandle;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::model::{Error, ErrorKind, Result};

/// The calling thread and its helpers. A team of one starts no thread, and dropping a team joins them all.
#[derive(Debug, Default)]
pub(crate) struct Team {
    pool: Option<ThreadPool>,
    helpers: Vec<JoinHandle<()>>,
}

impl Team {
    pub fn size(&self) -> usize {
        1 + self.helpers.len()
    }

    pub fn resize(&mut self, size: usize) -> Result<()> {
        if size == self.size() {
            return Ok(());
        }
        let mut team = Self::default();
        if size > 1 {
            let builder = ThreadPoolBuilder::new().num_threads(size - 1).spawn_handler(|helper| {
                team.helpers
                    .push(std::thread::Builder::new().name("lowbound".into()).spawn(|| helper.run())?);
                Ok(())
            });
            let failed =
                |error| Error::new(ErrorKind::Memory, format!("could not start {size} threads: {error}"));
            team.pool = Some(builder.build().map_err(failed)?);
        }
        *self = team;
        Ok(())
    }

    /// Runs `lead` on the calling thread while each helper runs `help`, and waits for them all.
    pub fn together<T>(&self, lead: impl FnOnce() -> T, help: impl Fn() + Sync) -> T {
        let Some(pool) = &self.pool else { return lead() };
        pool.in_place_scope(|scope| {
            self.helpers.iter().for_each(|_| scope.spawn(|_| help()));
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

impl Drop for Team {
    fn drop(&mut self) {
        self.pool = None;
        self.helpers.drain(..).for_each(|helper| drop(helper.join()));
    }
}
