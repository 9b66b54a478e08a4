//! The doubly non-negative engine: a semidefinite relaxation that also knows the rows, and that no product is negative.

// The projection on the semidefinite matrices.
mod cone;
mod face;
mod reflections;
mod spectrum;
mod tridiagonal;

// The method, and its runs.
mod anderson;
mod course;
mod hints;
mod slacks;
mod splitting;
mod start;

use self::course::Course;
use self::splitting::{Reading, Splitting};
use self::start::Starter;
use crate::base::{Cost, Grow, Options, Result};
use crate::certify::{Dual, EntrywiseDual, Ledger, Lifting, Wanted};
use crate::engines::{Budget, Call, Engine, Outlook, Proof, State, Warm};
use crate::node::View;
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

/// The memory for each entry of the matrix: the lifting's, 14 matrices in single precision, and 2 in double.
const ENTRY_BYTES: usize = Lifting::ENTRY_BYTES + 14 * size_of::<f32>() + 2 * size_of::<f64>();
/// The work of a dual and its check, in steps.
const PROOF_STEPS: u64 = 2;
/// After a dual that fell short of the goal, the next waits for one part in this many of the run.
const RETRY_PARTS: u64 = 8;

#[derive(Debug, Default)]
pub(crate) struct Dnn {
    lifting: Lifting,
    splitting: Splitting,
    starter: Starter,
    is_started: bool,
    /// The rows that have slacks.
    slacked: Vec<u32>,
    /// For each value: its probability, and the diagonal entry of the last dual's semidefinite part.
    weights: Vec<f64>,
    curvatures: Vec<f32>,
    /// Whether the last step's dual has been submitted.
    is_proved: bool,
    course: Course,
    next_attempt: u64,
    step_work: u64,
}

impl Dnn {
    /// Takes the ledger's node. False if the memory limit does not allow it, or the call must stop.
    fn attach(&mut self, call: &mut Call<'_>) -> Result<bool> {
        if self.is_loaded(&call.ledger) {
            return Ok(true);
        }
        self.is_started = false;
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let order = node.labels.len() + slacks::choose(node, &mut self.slacked)? + 1;
        if order.saturating_mul(order).saturating_mul(ENTRY_BYTES) > call.options.memory_limit {
            call.shared.statistics.fallbacks += 1;
            return Ok(false);
        }
        // No assignment of interest pays half of this above the tables' least entries.
        let cap = 2.0 * call.horizon().min(model.top).above(node.trivial_bound(model));
        if self.lifting.build(&call.ledger, cap, &self.slacked, &mut call.watch)? {
            self.splitting.build(node, &self.lifting, &mut call.watch)?;
        }
        if !call.watch.stopped() {
            self.starter.start(&mut self.splitting, &call.ledger, &self.lifting, &call.shared.warm.lifted)?;
            self.curvatures.refill(node.labels.len(), 1.0)?;
            self.weights.try_resize(node.labels.len(), 0.0)?;
            self.splitting.write_weights(&mut self.weights);
            self.is_started = !call.watch.spend(4 * order * order);
        }
        Ok(self.is_started)
    }

    /// Makes one step. Returns what it could prove and its value, unless the call must stop or its numbers are lost.
    fn advance(&mut self, call: &mut Call<'_>) -> Result<Option<(Cost, Cost)>> {
        call.limited |= call.sweeps == 0;
        if call.sweeps == 0 {
            return Ok(None);
        }
        let start = call.watch.work();
        let reading = self.splitting.step(call.ledger.node(), &self.lifting, &mut call.watch)?;
        // Lost numbers must not be saved.
        self.is_started = reading.is_some() || call.watch.stopped();
        let Some(Reading { level, value }) = reading else { return Ok(None) };
        (self.step_work, self.is_proved) = (call.watch.work() - start, false);
        self.splitting.write_weights(&mut self.weights);
        call.shared.statistics.sweeps += 1;
        call.watch.progress.sweeps += 1;
        call.sweeps -= 1;
        let total = |level: f64| self.lifting.base().plus((level * self.lifting.unit()).into());
        call.estimate(total(value.max(level)));
        let provable = if level < self.lifting.ceiling() { total(level) } else { Cost::FORBIDDEN };
        Ok(Some((provable, total(value))))
    }

    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        if !self.is_proved && let Some(dual) = self.splitting.dual(&self.lifting, &mut call.watch)? {
            self.curvatures.fill(0.0);
            for row in dual.factor.chunks_exact(EntrywiseDual::stride_of(&self.lifting)) {
                self.curvatures.iter_mut().zip(row).for_each(|(sum, entry)| *sum += (entry * entry) as f32);
            }
            self.is_proved = call.submit(Dual::Entrywise(dual), Wanted::Values)?.is_some();
        }
        Ok(())
    }
}

impl Engine for Dnn {
    fn price(&self, view: View<'_>, _: &Options, _: bool) -> u64 {
        let (values, dimension) = (view.node.labels.len() as u64, (view.node.labels.len() - view.node.len()) as u64);
        (dimension * dimension).saturating_mul(dimension + 400) / 20 + 3 * values * values
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        (self.course, self.next_attempt) = (Course::new(), 0);
        self.attach(call)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.is_started && self.lifting.is_ready(ledger)
    }

    fn unload(&mut self) {
        self.is_started = false;
    }

    /// A run goes on even if the node has been narrowed.
    fn step(&mut self, call: &mut Call<'_>, budget: &Budget) -> Result<State> {
        if !self.attach(call)? {
            return Ok(State::Spent);
        }
        let Some((provable, value)) = self.advance(call)? else { return self.submit(call).map(|()| State::Spent) };
        let size = value.to_f64().abs().min(value.above(self.lifting.base()).abs()).max(1e-3 * self.lifting.unit());
        let looks = self.course.record(provable, value);
        let mut state = if looks { self.course.look(call, budget, size) } else { State::Running };
        let steps = self.course.steps;
        if looks && knob("TRACE", 0.0) > 0.0 && (knob("TRACE", 0.0) > 1.0 || !call.decisive) {
            let s = &self.splitting;
            let norm = |f: &dyn Fn(usize) -> f32| (0..s.state.len()).map(|i| f64::from(f(i)).powi(2)).sum::<f64>().sqrt();
            eprintln!("{:5} level {:.2} best {:.2} value {:.2} res {:.2e} Y {:.2} W {:.2} pen {:.3} rej {} dim {} t {:.3} w {:.3}", steps, provable.to_f64(), provable.to_f64(), value.to_f64(),
                norm(&|i| s.projection[i] - s.products[i]), norm(&|i| s.products[i]), norm(&|i| s.products[i] - s.state[i]), s.penalty * self.lifting.unit(), s.anderson.rejected, s.cone.dimension(), call.watch.own_time().as_secs_f64(), call.watch.work() as f64 * 1e-9);
        }
        if knob("GO", 0.0) > 0.0 { state = State::Running; }
        if state != State::Running || (provable >= call.goal() && steps >= self.next_attempt) {
            self.next_attempt = steps + PROOF_STEPS + steps / RETRY_PARTS;
            self.submit(call)?;
            if knob("TRACE", 0.0) > 1.0 { eprintln!("end steps {} dim {} goal {:.2} bound {:.2} removable {}", steps, self.splitting.cone.dimension(), call.goal().to_f64(), call.ledger.bound().to_f64(), call.ledger.removable(call.horizon())); }
        } else if looks && steps >= knob("ADFROM", 12.0) as u64 {
            self.splitting.adapt();
        }
        Ok(state)
    }

    fn outlook(&self) -> Outlook {
        let proof = PROOF_STEPS * self.step_work;
        Outlook { gain: self.course.gain, proof, closing: 2 * (proof + self.step_work) }
    }

    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        Ok(self.advance(call)?.is_some() && !call.watch.stopped())
    }

    fn prove(&mut self, call: &mut Call<'_>, _: Proof) -> Result<()> {
        self.submit(call)
    }

    fn guide<'a>(&'a self, _: &Ledger, _: &'a Warm) -> Guide<'a> {
        Guide::Weights(&self.weights)
    }

    fn save(&self, call: &mut Call<'_>) -> Result<()> {
        hints::write(&mut call.shared.hints, &call.ledger, &self.splitting, &self.curvatures);
        start::save(&self.splitting, &call.ledger, &self.lifting, &mut call.shared.warm.lifted)
    }
}
