//! What happens while the solver runs: a progress line or the log, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use lowbound::{Monitor, Progress, Sense, Statistics};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::log::Log;
use crate::numbers::{percent, short_bound, short_cost};

/// Shorter runs show nothing.
const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// The shell's code for a process ended by Ctrl-C.
const INTERRUPTED_EXIT: i32 = 130;

pub struct Console {
    start: Instant,
    sense: Sense,
    /// `None` unless standard error is a terminal, and there is no log.
    next_draw: Option<Instant>,
    line: Option<ProgressBar>,
    log: Option<Log>,
    interrupted: Arc<AtomicBool>,
}

impl Console {
    /// From here on, the first Ctrl-C asks the solver to stop, and a second ends the process.
    pub fn new(start: Instant, sense: Sense, verbose: bool) -> Self {
        let interrupted = Arc::new(AtomicBool::new(false));
        // Without the handlers, Ctrl-C ends the process at once: no reason to refuse the work.
        let _ = flag::register_conditional_shutdown(SIGINT, INTERRUPTED_EXIT, interrupted.clone());
        let _ = flag::register(SIGINT, interrupted.clone());
        let next_draw = (!verbose && io::stderr().is_terminal()).then(|| start + QUIET);
        Self { start, sense, next_draw, line: None, log: verbose.then(|| Log::start(sense)), interrupted }
    }

    pub fn finish(mut self, statistics: &Statistics) {
        self.log.take().into_iter().for_each(|log| log.finish(statistics));
    }

    fn draw(&mut self, progress: &Progress) {
        let mut parts = vec![format!("{:.1} s", self.start.elapsed().as_secs_f64())];
        if progress.bound.is_finite() {
            parts.push(format!("bound {}", short_bound(progress.bound, self.sense)));
        }
        if let Some(cost) = progress.cost {
            parts.push(format!("cost {}", short_cost(cost)));
            parts.extend(progress.gap().map(|gap| format!("gap {}", percent(gap))));
        } else if progress.estimate.is_finite() {
            parts.push(format!("estimate {}", short_cost(progress.estimate.into())));
        }
        parts.push(match progress.nodes {
            0 => format!("sweeps {}", progress.sweeps),
            nodes => format!("nodes {nodes}"),
        });
        let line = self.line.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{wide_msg}");
            ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        });
        line.set_message(parts.join("  "));
    }
}

impl Monitor for Console {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        if self.next_draw.is_some_and(|due| Instant::now() >= due) {
            self.draw(progress);
            self.next_draw = Some(Instant::now() + REDRAW);
        }
        if let Some(log) = &mut self.log {
            log.poll(self.start.elapsed());
        }
        if self.interrupted.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn changed(&mut self, progress: &Progress) {
        if let Some(log) = &mut self.log {
            log.add(self.start.elapsed(), progress);
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.line.iter().for_each(ProgressBar::finish_and_clear);
    }
}
