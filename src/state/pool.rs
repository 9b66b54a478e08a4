//! The best assignments that one pass of a listing has met, and what the earlier passes have told.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::gap::Gap;
use crate::base::{Claim, Cost, Grow, Result, copied, exhausted};
use crate::model::{Model, Sum};

/// Assignments are in the order of their costs, and then of their labels.
#[derive(Debug, PartialEq)]
pub(crate) struct Entry {
    pub cost: Cost,
    pub labels: Vec<usize>,
}

impl Entry {
    fn compare(&self, cost: Cost, labels: &[usize]) -> Ordering {
        self.cost.partial_cmp(&cost).unwrap_or(Ordering::Equal).then_with(|| self.labels[..].cmp(labels))
    }
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        self.compare(other.cost, &other.labels)
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Eq for Entry {}

/// Which totals a list is for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// They are below the first, and at most the second.
    cutoff: Cost,
    most: Cost,
    width: f64,
}

impl Window {
    /// For those below `cutoff` that lie within `width` of the best.
    pub fn new(model: &Model, cutoff: Cost, width: f64) -> Self {
        // A width of 0.3 is a double below three tenths.
        let width = if model.grid.is_regular() && width.fract() > 0.0 { width.next_up() } else { width };
        Self { cutoff: cutoff.min(model.ceiling()), most: Cost::FORBIDDEN, width }
    }

    /// Narrows it for an assignment that has this `cost`.
    pub fn meet(&mut self, model: &Model, cost: Cost) {
        if cost.is_finite() && self.width.is_finite() {
            self.most = self.most.min(model.grid.point_at(cost.plus(self.width.into())));
        }
    }

    /// Whether its width limits it.
    pub fn is_narrow(&self) -> bool {
        self.most.is_finite()
    }

    pub fn holds(&self, cost: Cost) -> bool {
        cost < self.cutoff && cost <= self.most
    }

    /// Every total that it holds is below this.
    pub fn cutoff(&self) -> Cost {
        self.cutoff.min(self.most.ceil_f64().next_up().into())
    }
}

/// If a pass offers it every assignment below its [cutoff](Pool::cutoff) once, it ends with the best that are still untold.
#[derive(Debug)]
pub(crate) struct Pool {
    model: Model,
    window: Window,
    /// The worst is on top.
    heap: BinaryHeap<Entry>,
    capacity: usize,
    /// The pass leaves the totals from here up to the next.
    enough: Cost,
    /// Every assignment below `floor` has been told, and so have these, which are sorted.
    floor: Cost,
    told: Vec<Entry>,
    claim: Claim,
    most_bytes: usize,
    /// The last assignment that was offered, and its sum.
    last: Vec<usize>,
    sum: Sum,
}

impl Pool {
    pub fn new(model: &Model, window: Window, claim: Claim, most_bytes: usize) -> Self {
        let (heap, told, last, sum) = Default::default();
        let (model, enough, floor) = (model.clone(), Cost::FORBIDDEN, Cost::LOWEST);
        Self { model, window, heap, capacity: 0, enough, floor, told, claim, most_bytes, last, sum }
    }

    /// Leaves out an assignment that was told before the first pass.
    pub fn skip(&mut self, cost: Cost, labels: &[usize]) -> Result<()> {
        self.told.try_push(Entry { cost, labels: copied(labels)? })
    }

    /// Starts a pass for `count` assignments below `enough`, or as many as fit. False if none does.
    pub fn begin(&mut self, count: u64, enough: Cost) -> bool {
        let entry_bytes = 3 * size_of::<Entry>() + size_of::<usize>() * self.model.variables();
        let wanted = usize::try_from(count).unwrap_or(usize::MAX).saturating_add(self.told.len());
        let bytes = self
            .claim
            .cover_up_to(wanted.saturating_mul(entry_bytes).min(self.most_bytes.max(2 * entry_bytes)));
        (self.capacity, self.enough) = ((bytes / entry_bytes).saturating_sub(self.told.len()), enough);
        self.capacity > 0
    }

    /// Starts the pass again, and keeps only what the assignments so far say of the cutoff.
    pub fn restart(&mut self) {
        if let Some(worst) = self.worst() {
            self.enough = worst.ceil_f64().next_up().into();
        }
        self.heap.clear();
    }

    /// The worst cost, if it is full.
    fn worst(&self) -> Option<Cost> {
        self.heap.peek().filter(|_| self.heap.len() == self.capacity).map(|worst| worst.cost)
    }

    /// Whether its cutoff rests on more than the model's ceiling.
    pub fn is_bounded(&self) -> bool {
        self.enough.min(self.window.most).is_finite()
    }

    pub fn is_full(&self) -> bool {
        self.worst().is_some()
    }

    /// Assignments from this cost up are of no use to the pass. It never rises during one.
    pub fn cutoff(&self) -> Cost {
        // No bound on real costs reaches a tie exactly.
        let worst = self.worst().map_or(self.enough, |worst| Gap::new(None, &self.model).enough(worst));
        self.window.cutoff().min(worst)
    }

    /// Evaluates an assignment that is in range. True if it is kept.
    pub fn offer(&mut self, labels: &[usize]) -> Result<bool> {
        if self.last.len() == labels.len() && !labels.is_empty() {
            for (variable, &label) in labels.iter().enumerate() {
                self.model.change_value((&mut self.last, &mut self.sum), variable, label);
            }
        } else {
            self.last.assign(labels)?;
            self.sum = self.model.sum(labels);
        }
        let cost = self.model.total_from(&self.sum, labels);
        self.window.meet(&self.model, cost);
        let is_told =
            || cost < self.floor || self.told.binary_search_by(|told| told.compare(cost, labels)).is_ok();
        // Past `enough`, the pass may have pruned better ones.
        let is_due = self.window.holds(cost) && cost < self.worst().unwrap_or(self.enough);
        if !is_due || is_told() {
            return Ok(false);
        }
        self.heap.try_reserve(1).map_err(|_| exhausted(size_of::<Entry>() * self.heap.len()))?;
        let worst = if self.is_full() { self.heap.pop() } else { None };
        let mut entry = Entry { cost, labels: worst.map_or_else(Vec::new, |worst| worst.labels) };
        entry.labels.assign(labels)?;
        self.heap.push(entry);
        Ok(true)
    }

    /// Ends the pass. Returns its assignments in order, and whether more may follow them.
    pub fn end(&mut self) -> (Vec<Entry>, bool) {
        let has_more =
            self.worst().map_or(self.enough < self.window.cutoff(), |worst| self.window.holds(worst));
        self.floor = self.floor.max(self.cutoff());
        let mut entries = std::mem::take(&mut self.heap).into_vec();
        entries.retain(|entry| self.window.holds(entry.cost));
        entries.sort_unstable();
        (entries, has_more)
    }

    /// Takes back the assignments of a whole pass, so that the next can tell their ties from new ones.
    pub fn remember(&mut self, mut entries: Vec<Entry>) -> Result<()> {
        entries.retain(|entry| entry.cost >= self.floor);
        self.told.retain(|entry| entry.cost >= self.floor);
        self.told.make_room(entries.len())?;
        self.told.append(&mut entries);
        self.told.sort_unstable();
        Ok(())
    }
}
