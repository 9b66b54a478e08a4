//! Writing down what has been proved, for another program to check. Nothing here can make a bound wrong.
//!
//! A search makes many duals at a node, and needs few. The journal writes one that removes values or closes the case, and at
//! the root it holds the best back for a stop.

mod assignment;
mod cuts;
mod draft;
mod entrywise;
mod linear;
mod names;
mod squares;
mod steps;

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use self::draft::Draft;
use self::names::Names;
use self::steps::exponent_of;
pub(crate) use self::steps::{Step, Steps};
use super::subject::Subject;
use crate::base::{Cost, Result, exhausted, power_of_ten, power_of_two, unit_for};
use crate::model::{Grid, Model};

const VERSION: usize = 1;
/// A checker's unit is the model's magnitude over 2 to the first, and a dual's costs stay within the second times that.
const PRECISION_BITS: i32 = 80;
const RANGE: f64 = power_of_two(12);
/// Whole costs are counted exactly up to this magnitude, past which they leave a dual too little range.
const MOST_WHOLE: f64 = power_of_two(92);
const MOST_RANGE: f64 = power_of_two(96);
/// `lowbound convert` rounds a real cost by at most the first, plus the second times the model's magnitude.
const CONVERSION_ERROR: (f64, f64) = (5e-13, 1e-16);
/// Our own bounds read each cost as one double, and so lose this share of the magnitude even on a single assignment.
const TABLE_ERROR: f64 = 4.0 * f64::EPSILON;
/// A proof stands for a bound that it misses by no more than this, or this share of it.
const NEGLIGIBLE: f64 = 1e-6;
/// A checker's elimination loses less than this share of the magnitude on each function.
const ELIMINATION_ERROR: f64 = power_of_two(-58);
/// A goal off the grid is written with this many places, or fewer if it would pass the second number of units.
const GOAL_DIGITS: (u32, f64) = (18, 1e28);
/// Bytes are handed on once there are this many.
const POST_BYTES: usize = 1 << 16;

/// Where bytes wait for whoever writes them out, since a journal lives in a bounder and cannot borrow the host's stream.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outbox(Arc<Mutex<Steps>>);

impl Outbox {
    pub fn empty(&self, write: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
        let mut steps = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let result = if steps.lacks_memory { Err(exhausted(steps.bytes.len())) } else { write(&steps.bytes) };
        steps.clear();
        result
    }
}

#[derive(Debug)]
pub(crate) struct Journal {
    /// What is written for good.
    pub steps: Steps,
    outbox: Outbox,
    /// The dual that is being made, and the best of the case if that is not yet written.
    draft: Steps,
    held: Steps,
    names: Names,
    /// At least the sum of the magnitudes of the model's functions.
    magnitude: f64,
    /// A checker's, and whether the model's costs are multiples of that.
    unit: f64,
    is_whole: bool,
    /// Real costs can differ by this much in all from those that a checker reads.
    pub tolerance: f64,
    parts: u32,
    /// A case is closed at this bound, and a value removed.
    pub goal: Cost,
    /// What the written and the held duals prove about the present case.
    pub bound: Cost,
    /// Whether bounds below the goal are worth holding, and whether values may be removed.
    pub holds_bounds: bool,
    pub removes_values: bool,
}

fn has_whole_costs(model: &Model) -> Result<bool> {
    if let Grid::Regular { places, .. } = model.grid {
        return Ok(places == 0);
    }
    let (contents, is_whole) =
        (model.contents()?, |cost: &Cost| !cost.is_finite() || cost.to_integer().is_some());
    for index in 0..contents.functions() {
        let function = contents.minimised(index)?;
        if !function.costs.iter().chain([&function.default]).all(is_whole) {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Journal {
    /// Starts a proof for some `domains` of a `given` model. The duals are on its `recoded` form, with the same values.
    pub fn new((given, recoded): (&Model, &Model), domains: &[bool], outbox: Outbox) -> Result<Self> {
        let larger = given.functions.iter().map(|own| own.costs().filter(|cost| cost.is_finite()));
        let larger: f64 =
            larger.map(|costs| costs.fold(0.0, |most, cost| cost.to_f64().abs().max(most))).sum();
        let magnitude = 1.0 + given.magnitude() + larger;
        let functions = 1 + given.variables() + given.pairs.edges.len() + given.functions.len();
        let conversion = (CONVERSION_ERROR.0 + CONVERSION_ERROR.1 * magnitude).min(0.5);
        let error = functions as f64 * conversion + TABLE_ERROR * magnitude;
        let is_whole = magnitude < MOST_WHOLE && has_whole_costs(given)?;
        let unit = unit_for(magnitude, PRECISION_BITS).min(if is_whole { 1.0 } else { f64::INFINITY });
        let [mut steps, draft, held] =
            [(); 3].map(|()| Steps { range: (RANGE * magnitude).min(MOST_RANGE * unit), ..Steps::default() });
        steps.extend(b"lowproof");
        steps.number(VERSION).number(given.variables()).number(given.values());
        steps.signed(-exponent_of(unit));
        steps.list((0..domains.len()).filter(|&value| !domains[value]));
        Ok(Self {
            names: Names::write(given, recoded, &mut steps)?,
            steps,
            outbox,
            draft,
            held,
            magnitude,
            unit,
            is_whole,
            tolerance: if is_whole || given.grid.is_regular() { 0.0 } else { error },
            parts: 0,
            goal: Cost::FORBIDDEN,
            bound: Cost::LOWEST,
            holds_bounds: true,
            removes_values: true,
        })
    }

    /// No total is below it.
    pub fn floor(&self) -> Cost {
        (-1.001 * self.magnitude).floor().into()
    }

    /// Lowers the goal, which on a grid is one of its points.
    pub fn set_goal(&mut self, model: &Model, goal: Cost) {
        self.goal = goal.min(model.ceiling());
        let (units, places) = match model.grid {
            _ if goal >= model.ceiling() => return,
            Grid::Regular { places, .. } => (goal.scaled_ceiling(power_of_ten(places), 0.5), places),
            Grid::None if self.is_whole => (goal.to_integer().unwrap_or(goal.scaled_ceiling(1.0, 0.5)), 0),
            Grid::None => {
                let fits = |&places: &u32| self.magnitude * power_of_ten(places) < GOAL_DIGITS.1;
                let places = (0..=GOAL_DIGITS.0).rfind(fits).unwrap_or(0);
                (goal.plus((-self.tolerance).into()).scaled_ceiling(power_of_ten(places), 0.0) - 1, places)
            }
        };
        self.steps.step(Step::Goal).signed(units).number(places as usize);
    }

    /// What may be reported of a `bound` whose goal, less the tolerance, a checker has reached.
    pub fn shown(&self, bound: Cost) -> Cost {
        // Each part loses the distance from the goal to the assignment.
        let lack = f64::from(2 + 4 * self.parts) * self.tolerance;
        if lack > NEGLIGIBLE * (1.0 + bound.to_f64().abs()) { bound.plus((-lack).into()) } else { bound }
    }

    /// Whether a checker's elimination of this many `functions` rounds too little to miss a goal that holds.
    pub fn can_eliminate(&self, model: &Model, functions: usize) -> bool {
        let slack = match model.grid {
            Grid::Regular { places, .. } => 1.0 / power_of_ten(places),
            Grid::None => self.tolerance.max(self.is_whole.into()),
        };
        functions as f64 * self.magnitude * ELIMINATION_ERROR < slack
    }

    /// What a checker may lose by rounding this many numbers to its unit.
    pub fn rounding(&self, numbers: usize) -> f64 {
        numbers as f64 * self.unit
    }

    pub fn is_closed(&self) -> bool {
        self.bound >= self.goal
    }

    /// Whether a `bound` that has been settled is worth a dual.
    pub fn wants(&self, bound: Cost) -> bool {
        self.bound < self.goal && (bound >= self.goal || (self.holds_bounds && bound > self.bound))
    }

    /// Starts a dual on the subject's node.
    pub fn draft<'a>(&'a mut self, subject: &'a Subject) -> Draft<'a> {
        self.draft.clear();
        Draft::start(&mut self.draft, &self.names, subject)
    }

    /// Takes the draft, which proves `bound`. It is written now if later steps `rest_on_it`. False if it is out of range.
    pub fn accept(&mut self, bound: Cost, rest_on_it: bool) -> bool {
        if self.draft.is_out_of_range {
            return false;
        }
        self.steps.lacks_memory |= self.draft.lacks_memory;
        if bound > self.bound {
            self.held.clear();
            self.bound = bound;
            if !rest_on_it {
                std::mem::swap(&mut self.held, &mut self.draft);
            }
        }
        if rest_on_it {
            // A held dual must not come between this one and what rests on it.
            self.release();
            self.steps.extend(&self.draft.bytes);
        }
        true
    }

    /// Writes the held dual.
    fn release(&mut self) {
        self.steps.extend(&self.held.bytes);
        self.held.clear();
    }

    /// Moves to a case that has no bound yet.
    fn leave(&mut self, step: Step) -> &mut Steps {
        self.release();
        (self.bound, self.holds_bounds) = (Cost::LOWEST, false);
        self.post_some();
        self.steps.step(step)
    }

    pub fn split(&mut self, variable: usize, labels: Range<usize>) {
        self.leave(Step::Split).number(variable).number(labels.start).number(labels.end - 1);
    }

    pub fn part(&mut self, variables: impl Iterator<Item = usize> + Clone) {
        self.parts += 1;
        self.leave(Step::Part).list(variables);
    }

    pub fn close(&mut self) {
        self.leave(Step::Close);
    }

    pub fn assign(&mut self, labels: &[usize]) {
        labels.iter().fold(self.steps.step(Step::Assignment), |steps, &label| steps.number(label));
    }

    /// The proof's number for the factor that has this slot of the model.
    pub fn factor_at(&self, slot: usize) -> usize {
        self.names.factor_at(slot)
    }

    pub fn end(&mut self) {
        self.leave(Step::End).extend(b"proofend");
        self.post();
    }

    pub fn post_some(&mut self) {
        if self.steps.bytes.len() >= POST_BYTES {
            self.post();
        }
    }

    fn post(&mut self) {
        let mut outbox = self.outbox.0.lock().unwrap_or_else(PoisonError::into_inner);
        outbox.extend(&self.steps.bytes);
        outbox.lacks_memory |= self.steps.lacks_memory;
        self.steps.clear();
    }
}
