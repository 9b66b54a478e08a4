//! Core-guided search (OLL: Morgado, Dodaro and Marques-Silva, CP 2014), which learns from its conflicts.
//!
//! Costs are weights on literals, called *payers*. A *core* is a set of payers of which one must hold. Its least weight
//! moves to the bound, and each further one that holds pays that again through a counter. So an assignment below the top
//! always sums to at least the bound, plus the weights of its payers.

mod activity;
mod cliques;
mod counters;
mod encode;
mod sat;
mod windows;

use std::cmp::Reverse;
use std::ops::Range;

use self::counters::Counters;
use self::sat::{Answer, Literal, Patience, Solver};
use self::windows::Window;
use super::backtrack::Event;
use super::method::Method;
use super::network::{Network, Units};
use crate::base::{Grow, Result, Watch};

/// The payers that are assumed to fail weigh at least one part in this many of the heaviest that were left out before.
const STRATUM_PARTS: Units = 2;
/// A search for a smaller core, or for more of a counter that must hold, gets one part in this many of the work so far,
/// within these limits. Easy networks need no small cores, and hard ones need them most.
const TRIAL_PARTS: u64 = 30;
const TRIAL_WORK: (u64, u64) = (20_000, 1_000_000);
/// It gives up after this many decisions with no conflict, since it would only find an assignment.
const CALM_DECISIONS: u64 = 30;
/// A core is taken to be as small as it gets once this many of its members in a row are needed.
const MOST_FAILURES: usize = 20;
/// The solver names a clause in 32 bits.
const MOST_BYTES: usize = u32::MAX as usize;

/// An output of a counter. The later ones carry the same weight, but are made only once this one is in a core.
#[derive(Clone, Copy, Debug)]
struct Output {
    counter: usize,
    count: usize,
    weight: Units,
    /// The first and the last block of its core.
    span: [u32; 2],
}

#[derive(Debug, Default)]
pub(crate) struct Cores {
    solver: Solver,
    counters: Counters,
    /// For each of the network's values, its literal.
    values: Vec<Literal>,
    /// For each literal, its weight, and the output after it if that is still to be made.
    weights: Vec<Units>,
    sequels: Vec<Option<Output>>,
    payers: Vec<Literal>,
    /// The least weight that is assumed to fail; the payers that had as much when this sweep began, block by block; and
    /// the assumptions of the present window.
    stratum: Units,
    heavy: Vec<Literal>,
    window: Window,
    assumptions: Vec<Literal>,
    /// They wait until no core is left without them, which gives more and smaller cores.
    waiting: Vec<Output>,
    core: Vec<Literal>,
    bound: Units,
    top: Units,
    labels: Vec<u32>,
}

impl Method for Cores {
    const SET_UP_COPIES: u64 = 4;
    const READS_FACTORS: bool = true;

    fn new(
        network: &Network,
        labels: Vec<u32>,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        let mut cores = Self { top: network.top, stratum: Units::MAX, labels, ..Self::default() };
        if !cores.encode(network, most_bytes.min(MOST_BYTES), watch)? {
            return Ok(None);
        }
        cores.pay_cliques(watch)?;
        cores.next_stratum()?;
        for (variable, &label) in cores.labels.iter().enumerate() {
            network
                .values(variable)
                .nth(label as usize)
                .into_iter()
                .for_each(|value| cores.solver.prefer(cores.values[value]));
        }
        Ok(Some(cores))
    }

    fn bytes(&self) -> usize {
        self.solver.bytes()
    }

    fn bound(&self) -> Units {
        self.bound.min(self.top)
    }

    fn lower_top(&mut self, top: Units) {
        self.top = self.top.min(top);
    }

    fn labels(&self) -> &[u32] {
        &self.labels
    }

    fn search(
        &mut self,
        network: &Network,
        (end, most_bytes): (u64, usize),
        watch: &mut Watch<'_>,
    ) -> Result<Event> {
        while self.bound < self.top {
            if watch.stopped() || self.bytes() > most_bytes.min(MOST_BYTES) {
                return Ok(Event::Interrupted);
            } else if watch.work() >= end {
                return Ok(Event::Paused);
            }
            self.solver.focus(self.window.range());
            match self.solver.solve(&self.assumptions, Patience { end, decisions: u64::MAX }, watch)? {
                Answer::Unknown => {}
                Answer::Refuted => self.shrink_core(watch).and_then(|()| self.pay_core(watch))?,
                Answer::Satisfied => {
                    if let Some(window) = self.window.next() {
                        self.enter(window)?;
                        continue;
                    }
                    let sum = self.read_assignment(network, watch);
                    let is_better = sum < self.top;
                    self.lower_top(sum);
                    self.make_outputs(watch).and_then(|()| self.next_stratum())?;
                    if is_better {
                        return Ok(Event::Found);
                    }
                }
            }
        }
        Ok(Event::Exhausted)
    }
}

impl Cores {
    fn add_weight(&mut self, payer: Literal, weight: Units) -> Result<()> {
        self.weights
            .try_resize(self.solver.literals(), 0)
            .and(self.sequels.try_resize(self.solver.literals(), None))?;
        self.weights[payer.index()] = weight;
        self.payers.try_push(payer)
    }

    fn trial(&self, watch: &Watch<'_>) -> Patience {
        let work = (self.solver.spent / TRIAL_PARTS).clamp(TRIAL_WORK.0, TRIAL_WORK.1);
        Patience { end: watch.work() + work, decisions: CALM_DECISIONS }
    }

    fn span(&self, literals: &[Literal]) -> [u32; 2] {
        let blocks = literals.iter().map(|&literal| self.solver.block_of(literal));
        blocks.fold([u32::MAX, 0], |[first, last], block| [first.min(block), last.max(block)])
    }

    fn take_least_weight(&mut self, payers: &[Literal]) -> Units {
        let least = payers.iter().map(|payer| self.weights[payer.index()]).min().unwrap_or(0);
        payers.iter().for_each(|payer| self.weights[payer.index()] -= least);
        least
    }

    /// Takes the solver's core, less each assumption that it soon finds to be spare. It tries the lightest first.
    fn shrink_core(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        self.core.assign(&self.solver.core)?;
        self.core.sort_unstable_by_key(|own| (Reverse(self.weights[(!*own).index()]), *own));
        let (mut untried, mut failures) = (self.core.len(), 0);
        if untried > 2 {
            self.solver.focus(around(self.span(&self.core)));
        }
        while untried > 0 && self.core.len() > 2 && !watch.stopped() && failures < MOST_FAILURES {
            untried -= 1;
            let tried = self.core.remove(untried);
            if self.solver.solve(&self.core, self.trial(watch), watch)? == Answer::Refuted {
                self.solver.core.sort_unstable();
                let is_needed = |own: &Literal| self.solver.core.binary_search(own).is_ok();
                untried = self.core[..untried].iter().filter(|own| is_needed(own)).count();
                self.core.retain(is_needed);
                failures = 0;
            } else {
                self.core.insert(untried, tried);
                failures += 1;
            }
        }
        Ok(())
    }

    fn pay_core(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        let mut payers = std::mem::take(&mut self.core);
        payers.iter_mut().for_each(|own| *own = !*own);
        if payers.is_empty() {
            self.bound = self.top;
            return Ok(());
        }
        let weight = self.take_least_weight(&payers);
        self.bound += weight;
        for payer in &payers {
            self.sequels[payer.index()].take().map_or(Ok(()), |sequel| self.waiting.try_push(sequel))?;
        }
        if payers.len() > 1 {
            self.waiting.try_push(Output {
                counter: self.counters.add(&payers)?,
                count: 1,
                weight,
                span: self.span(&payers),
            })?;
        }
        self.assumptions.retain(|own| self.weights[(!*own).index()] >= self.stratum);
        watch.spend(2 * self.assumptions.len() + 100 * payers.len());
        self.core = payers;
        Ok(())
    }

    /// Makes payers of the outputs that wait. One that is soon seen to hold pays at once, and the next takes its place.
    fn make_outputs(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        while let Some(output) = self.waiting.pop() {
            self.solver.block = output.span[0];
            self.solver.focus(around(output.span));
            let Some(payer) = self.counters.more_than(output.counter, output.count, &mut self.solver)? else {
                continue;
            };
            let sequel = Output { count: output.count + 1, ..output };
            if !watch.stopped() && self.solver.solve(&[!payer], self.trial(watch), watch)? == Answer::Refuted
            {
                self.bound = self.bound.saturating_add(output.weight);
                self.solver.add_clause([payer]).and(self.waiting.try_push(sequel))?;
            } else {
                self.add_weight(payer, output.weight)?;
                self.sequels[payer.index()] = Some(sequel);
            }
        }
        Ok(())
    }

    /// Rules out the payers that would reach the top, and assumes that the heavy ones fail. If that adds no assumption, it
    /// takes in lighter ones.
    fn next_stratum(&mut self) -> Result<()> {
        let room = self.top - self.bound.min(self.top);
        for &payer in self.payers.iter().filter(|payer| self.weights[payer.index()] >= room.max(1)) {
            self.solver.add_clause([!payer])?;
        }
        self.payers.retain(|payer| (1..room).contains(&self.weights[payer.index()]));
        let (weight, stratum) = (|payer: &Literal| self.weights[payer.index()], self.stratum);
        let assumed = self.heavy.iter().filter(|payer| (stratum..room).contains(&weight(payer))).count();
        if self.payers.iter().filter(|payer| weight(payer) >= stratum).count() == assumed {
            let lighter = self.payers.iter().map(weight).filter(|&weight| weight < stratum);
            self.stratum = lighter.max().map_or(stratum, |heaviest| heaviest / STRATUM_PARTS + 1);
        }
        self.heavy.assign(&self.payers)?;
        self.heavy.retain(|payer| weight(payer) >= self.stratum);
        self.heavy
            .sort_unstable_by_key(|&payer| (self.solver.block_of(payer), Reverse(weight(&payer)), payer));
        self.enter(Window::first(self.solver.blocks()))
    }

    fn enter(&mut self, window: Window) -> Result<()> {
        let place = |block| self.heavy.partition_point(|&payer| self.solver.block_of(payer) < block);
        let own = self.heavy[place(window.range().start)..place(window.range().end)].iter();
        self.window = window;
        self.assumptions.clear();
        own.filter(|payer| self.weights[payer.index()] >= self.stratum)
            .try_for_each(|&payer| self.assumptions.try_push(!payer))
    }

    /// Returns its sum.
    fn read_assignment(&mut self, network: &Network, watch: &mut Watch<'_>) -> Units {
        for (variable, label) in self.labels.iter_mut().enumerate() {
            let taken =
                self.values[network.values(variable)].iter().position(|&value| self.solver.holds(value));
            *label = taken.unwrap_or(0) as u32;
        }
        watch.spend(
            10 * (self.values.len() + network.arcs.len() + network.factors.extent().layers)
                + 50 * self.payers.len(),
        );
        network.sum(&self.labels).min(network.top.into()) as Units
    }
}

/// The blocks of a span, and those beside it.
fn around([first, last]: [u32; 2]) -> Range<u32> {
    first.saturating_sub(1)..last + 2
}
