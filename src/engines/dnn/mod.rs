//! The doubly non-negative engine: a semidefinite relaxation that also knows the rows, and that no product is negative.

// The projection on the semidefinite matrices.
mod cone;
mod face;
mod reflections;
mod spectrum;
mod tridiagonal;

// The method, and its runs.
mod anderson;
mod splitting;
mod start;

use self::splitting::{Reading, Splitting};
use self::start::Starter;
use crate::base::{Grow, Options, Result};
use crate::certify::{Dual, Ledger, Lifting, Wanted};
use crate::engines::{Budget, Call, Engine, Outlook, Proof, State, Warm};
use crate::node::{Node, View};
use crate::round::Guide;

pub(crate) fn knob(name: &'static str, default: f64) -> f64 {
    use std::cell::RefCell;
    thread_local! { static K: RefCell<Vec<(&'static str, f64)>> = const { RefCell::new(Vec::new()) }; }
    K.with_borrow_mut(|k| {
        if let Some(x) = k.iter().find(|x| x.0 == name) { return x.1; }
        let v = std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default);
        k.push((name, v));
        v
    })
}

const ENTRY_BYTES: usize = Lifting::ENTRY_BYTES + 80;
const LEAST_SLACKS: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Dnn {
    lifting: Lifting,
    splitting: Splitting,
    starter: Starter,
    is_started: bool,
    slacked: Vec<u32>,
    weights: Vec<f32>,
    reading: Reading,
    best: f64,
    steps: u64,
    step_work: u64,
    next_look: u64,
}

impl Dnn {
    fn choose_slacks(&mut self, node: &Node) -> Result<usize> {
        self.slacked.clear();
        self.slacked.make_room(node.rows.len())?;
        let rows = node.rows.iter().zip(0..).filter(|(row, _)| row.slacks() > 0 && row.terms.len() > 2);
        self.slacked.extend(rows.map(|row| row.1));
        self.slacked.sort_unstable_by_key(|&index| (std::cmp::Reverse(node.rows.get(index as usize).terms.len()), index));
        self.slacked.truncate(LEAST_SLACKS.max((node.labels.len() as f64 * knob("SLACKS", 0.5)) as usize));
        self.slacked.sort_unstable();
        Ok(self.slacked.iter().map(|&index| node.rows.get(index as usize).slacks()).sum())
    }

    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        if let Some(dual) = self.splitting.dual(&self.lifting, &mut call.watch)? {
            let bound = call.submit(Dual::Entrywise(dual), Wanted::Values)?;
            if knob("TRACE", 0.0) > 0.0 { eprintln!("  proved {:?} est {}", bound.map(|b| b.to_f64()), self.lifting.total(self.reading.level).to_f64()); }
        }
        Ok(())
    }
}

impl Engine for Dnn {
    fn price(&self, view: View<'_>, _: &Options, _: bool) -> u64 {
        (view.node.labels.len() as u64).pow(3) / 10
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        (self.steps, self.best, self.next_look) = (0, f64::NEG_INFINITY, 8);
        if self.is_loaded(&call.ledger) {
            return Ok(true);
        }
        self.is_started = false;
        let order = call.ledger.node().labels.len() + self.choose_slacks(call.ledger.node())? + 1;
        if order * order * ENTRY_BYTES > call.options.memory_limit {
            call.shared.statistics.fallbacks += 1;
            return Ok(false);
        }
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let cap = 2.0 * call.horizon().min(model.top).above(node.trivial_bound(model));
        if self.lifting.build(&call.ledger, cap, &self.slacked, &mut call.watch)? {
            self.splitting.build(node, &self.lifting, &mut call.watch)?;
        }
        if !call.watch.stopped() {
            self.starter.start(&mut self.splitting, &call.ledger, &self.lifting, &call.shared.warm.lifted)?;
            self.weights.refill(node.labels.len(), 0.0)?;
            self.is_started = true;
        }
        Ok(self.is_started)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.is_started && self.lifting.is_ready(ledger)
    }

    fn unload(&mut self) {
        self.is_started = false;
    }

    fn step(&mut self, call: &mut Call<'_>, _budget: &Budget) -> Result<State> {
        if !self.sweep(call)? {
            return self.submit(call).map(|()| State::Spent);
        }
        if self.steps >= self.next_look {
            self.next_look = self.steps + self.steps / 2;
            let s = &self.splitting;
            let norm = |f: &dyn Fn(usize) -> f32| (0..s.state.len()).map(|i| f64::from(f(i)).powi(2)).sum::<f64>().sqrt();
            let t = |l: f64| self.lifting.base().to_f64() + l * self.lifting.unit();
            if knob("TRACE", 0.0) > 0.0 {
                eprintln!("{:5} level {:.2} best {:.2} value {:.2} res {:.2e} Y {:.2} W {:.2} pen {:.3} rej {} dim {} t {:.3} w {:.3}", self.steps, t(self.reading.level), t(self.best), t(self.reading.value),
                    norm(&|i| s.projection[i] - s.products[i]), norm(&|i| s.products[i]), norm(&|i| s.products[i] - s.state[i]), s.penalty, s.anderson.rejected, s.cone.dimension(), call.watch.own_time().as_secs_f64(), call.watch.work() as f64 * 1e-9);
            }
            self.splitting.adapt();
        }
        Ok(State::Running)
    }

    fn outlook(&self) -> Outlook {
        Outlook { gain: f64::INFINITY, proof: 2 * self.step_work, closing: 4 * self.step_work }
    }

    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        call.limited |= call.sweeps == 0;
        if call.sweeps == 0 {
            return Ok(false);
        }
        let start = call.watch.work();
        let Some(reading) = self.splitting.step(call.ledger.node(), &self.lifting, &mut call.watch)? else { return Ok(false) };
        (self.reading, self.best, self.step_work) = (reading, self.best.max(reading.level), call.watch.work() - start);
        self.steps += 1;
        call.shared.statistics.sweeps += 1;
        call.watch.progress.sweeps += 1;
        call.sweeps -= 1;
        Ok(!call.watch.stopped())
    }

    fn prove(&mut self, call: &mut Call<'_>, _: Proof) -> Result<()> {
        self.submit(call)
    }

    fn guide<'a>(&'a self, _: &Ledger, _: &'a Warm) -> Guide<'a> {
        Guide::Greedy
    }

    fn save(&self, call: &mut Call<'_>) -> Result<()> {
        start::save(&self.splitting, &call.ledger, &self.lifting, &mut call.shared.warm.lifted)
    }
}
