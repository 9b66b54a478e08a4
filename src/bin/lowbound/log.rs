//! The log of `--verbose`: a row for each better bound or cost, and then each engine's share. It is plain text.

use std::io::{self, Write};
use std::time::Duration;

use lowbound::{Cause, Progress, Sense, Statistics};

use crate::numbers::{percent, short_bound, short_cost};

/// A search can raise its bound thousands of times a second. Those rows are at least one part in this many of the time
/// so far apart, and the last one is always shown.
const BRANCHING_PARTS: u32 = 20;

pub struct Log {
    sense: Sense,
    /// When the last row was shown, and a later one that is held back.
    shown: Duration,
    held: Option<(Duration, Progress)>,
}

impl Log {
    pub fn start(sense: Sense) -> Self {
        write_row(["seconds", "bound", "cost", "gap", "nodes", "cause"]);
        Self { sense, shown: Duration::ZERO, held: None }
    }

    pub fn add(&mut self, time: Duration, progress: &Progress) {
        if progress.cause != Cause::Branching {
            self.flush();
        }
        self.held = Some((time, *progress));
        self.poll(time);
    }

    /// Shows the row that is held back, if it is due.
    pub fn poll(&mut self, time: Duration) {
        let is_due = time - self.shown >= time / BRANCHING_PARTS;
        if self.held.is_some_and(|held| is_due || held.1.cause != Cause::Branching) {
            self.flush();
            self.shown = time;
        }
    }

    fn flush(&mut self) {
        let Some((time, progress)) = self.held.take() else { return };
        let or_dash = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
        write_row([
            &format!("{:.3}", time.as_secs_f64()),
            &short_bound(progress.bound, self.sense),
            &or_dash(progress.cost.map(short_cost)),
            &or_dash(progress.gap().map(percent)),
            &progress.nodes.to_string(),
            progress.cause.name(),
        ]);
    }

    pub fn finish(mut self, statistics: &Statistics) {
        self.flush();
        write_line(format!("\n{:<12} {:>10} {:>10} {:>9}", "engine", "calls", "prunes", "seconds"));
        for (cause, engine) in statistics.engines() {
            let (name, seconds) = (cause.name(), engine.time.as_secs_f64());
            write_line(format!("{name:<12} {:>10} {:>10} {seconds:>9.3}", engine.calls, engine.prunes));
        }
        write_line(String::new());
    }
}

fn write_row([seconds, bound, cost, gap, nodes, cause]: [&str; 6]) {
    write_line(format!("{seconds:>9} {bound:>16} {cost:>16} {gap:>8} {nodes:>10}  {cause}"));
}

/// In one write, so that lines stay whole in a shared pipe. A closed pipe does not end the work.
fn write_line(line: String) {
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}
