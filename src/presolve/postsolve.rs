//! The way back from a presolved model: a stack of typed reductions, undone in reverse.
//!
//! Every step names variables of the given model, so one assignment is rewritten in place, with no allocation.

use crate::base::{Grow, Result, add_down};

/// What a reduction did to one variable.
#[derive(Clone, Copy, Debug)]
enum Step {
    Fixed {
        label: u32,
    },
    /// It kept only the `labels` from `start` on, and numbered them from 0.
    Restricted {
        start: usize,
    },
    /// It is binary and was recoded: it takes `hot` if `carrier` has the label `place`, and else its other value.
    Merged {
        carrier: u32,
        place: u32,
        hot: u8,
    },
    /// It takes its cheapest label, given those of its neighbours. This indexes `eliminations`.
    Eliminated {
        index: u32,
    },
}

/// The costs of an eliminated variable: `size` of its own from `start`, and then a table with each neighbour.
#[derive(Clone, Copy, Debug)]
struct Elimination {
    size: usize,
    start: usize,
    /// The neighbour, and where the table starts. It has a row of `size` for each of the neighbour's labels.
    tables: [Option<(usize, usize)>; 2],
}

#[derive(Debug, Default)]
pub(crate) struct Postsolve {
    /// For each variable of the presolved model, the given one that takes its label.
    kept: Vec<u32>,
    steps: Vec<(u32, Step)>,
    labels: Vec<u32>,
    eliminations: Vec<Elimination>,
    costs: Vec<f64>,
}

impl Postsolve {
    /// What it takes for at most this many of each. A vector that grows can hold twice its length.
    pub(super) fn bytes(steps: usize, labels: usize, eliminations: usize, costs: usize) -> usize {
        2 * (steps * (size_of::<(u32, Step)>() + size_of::<u32>())
            + labels * size_of::<u32>()
            + eliminations * size_of::<Elimination>()
            + costs * size_of::<f64>())
    }

    /// Makes `variable` the next of the presolved model.
    pub(super) fn keep(&mut self, variable: usize) -> Result<()> {
        self.kept.try_push(variable as u32)
    }

    pub(super) fn fix(&mut self, variable: usize, label: usize) -> Result<()> {
        self.push(variable, Step::Fixed { label: label as u32 })
    }

    pub(super) fn restrict(&mut self, variable: usize, mut labels: impl Iterator<Item = u32>) -> Result<()> {
        self.push(variable, Step::Restricted { start: self.labels.len() })?;
        labels.try_for_each(|label| self.labels.try_push(label))
    }

    /// The `carrier` is merged first, since undoing that overwrites the label which the others read.
    pub(super) fn merge(&mut self, variable: usize, hot: usize, carrier: usize, place: usize) -> Result<()> {
        self.push(variable, Step::Merged { carrier: carrier as u32, place: place as u32, hot: hot as u8 })
    }

    /// Takes the variable's `own` costs, and the table with each of at most two neighbours.
    pub(super) fn eliminate(
        &mut self,
        variable: usize,
        mut own: impl ExactSizeIterator<Item = f64>,
        tables: impl Iterator<Item = (usize, impl Iterator<Item = f64>)>,
    ) -> Result<()> {
        let mut elimination = Elimination { size: own.len(), start: self.costs.len(), tables: [None; 2] };
        own.try_for_each(|cost| self.costs.try_push(cost))?;
        for (slot, (neighbour, mut entries)) in elimination.tables.iter_mut().zip(tables) {
            *slot = Some((neighbour, self.costs.len()));
            entries.try_for_each(|cost| self.costs.try_push(cost))?;
        }
        self.push(variable, Step::Eliminated { index: self.eliminations.len() as u32 })?;
        self.eliminations.try_push(elimination)
    }

    fn push(&mut self, variable: usize, step: Step) -> Result<()> {
        self.steps.try_push((variable as u32, step))
    }

    /// Writes the `assignment` of the given model that goes with the `labels` of the presolved one.
    pub fn undo(&self, labels: &[usize], assignment: &mut [usize]) {
        self.kept.iter().zip(labels).for_each(|(&variable, &label)| assignment[variable as usize] = label);
        for &(variable, step) in self.steps.iter().rev() {
            assignment[variable as usize] = match step {
                Step::Fixed { label } => label as usize,
                Step::Restricted { start } => self.labels[start + assignment[variable as usize]] as usize,
                Step::Merged { carrier, place, hot } => {
                    usize::from(hot) ^ usize::from(assignment[carrier as usize] != place as usize)
                }
                Step::Eliminated { index } => self.cheapest(&self.eliminations[index as usize], assignment),
            };
        }
    }

    /// It adds in the order that the elimination did, so that it finds the same least cost.
    fn cheapest(&self, &Elimination { size, start, tables }: &Elimination, assignment: &[usize]) -> usize {
        let cost = |label: usize| {
            let rows =
                tables.iter().flatten().map(|&(neighbour, table)| table + assignment[neighbour] * size);
            rows.map(|row| self.costs[row + label]).fold(self.costs[start + label], add_down)
        };
        let costs = (0..size).map(|label| (label, cost(label)));
        costs.fold((0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best }).0
    }
}
