//! What the relaxations say beyond a bound: a linear underestimate of the cost, and the multipliers of the rows.

use std::sync::Arc;

use super::Bounder;
use super::recoder::Recoder;
use crate::base::{Cost, Grow, Monitor, Options, Relaxation, Result, Unwatched, check_length};
use crate::model::Sense;
use crate::state::Slopes;

/// The work that an underestimate may take before any node has had a run.
const FIRST_WORK: u64 = 100_000_000;

impl Bounder {
    /// Writes a term for each value, and returns a constant. It is proved that each assignment of the node that beats the
    /// cutoff totals at least the constant plus the terms of its values, or at most that if the model maximises.
    ///
    /// The constant is the [bound](Bounder::bound) or better, and no term improves on it. A value that is not
    /// [live](Bounder::live_values) gets the worst infinity. It does the work of [`Bounder::value_bounds`], and about that
    /// of one more node.
    ///
    /// ```
    /// let mut builder = lowbound::ModelBuilder::new();
    /// builder.add_variables(&[2, 2])?;
    /// builder.add_unaries(&[1, 4, 7, 5])?;
    /// let (mut bounder, mut terms) = (lowbound::Bounder::new(&builder.build()?)?, [0.0; 4]);
    /// assert_eq!((bounder.underestimate(&mut terms)?, terms), (6.into(), [0.0, 3.0, 2.0, 0.0]));
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn underestimate(&mut self, terms: &mut [f64]) -> Result<Cost> {
        self.underestimate_with(terms, &mut Unwatched)
    }

    /// [`Bounder::underestimate`] under a monitor. After a stop the terms are smaller, and still proved.
    pub fn underestimate_with(&mut self, terms: &mut [f64], monitor: &mut dyn Monitor) -> Result<Cost> {
        check_length("the array of terms", terms.len(), self.model().values())?;
        self.spell_out()?;
        let monitor = &mut self.monitor_aside(monitor);
        self.bound_values(monitor)?;
        let is_open = self.ledger.bound() < self.ledger.cutoff() && !monitor.is_stopped;
        let slopes = if is_open { self.aside(|this| this.find_slopes(monitor))? } else { Slopes::default() };
        self.reals.try_resize(self.ledger.model().values(), 0.0)?;
        let constant = self.ledger.underestimate(&slopes, &mut self.reals);
        match &self.recoding {
            Some(recoding) => recoding.spread_terms(&self.reals, terms),
            None => terms.copy_from_slice(&self.reals),
        }
        let sense = self.model().sense();
        terms.iter_mut().for_each(|term| *term = sense.signed((*term).into()).to_f64());
        Ok(sense.signed(constant))
    }

    /// Runs the leading relaxation on the live values, with no bound or assignment that could end it early.
    fn find_slopes(&mut self, monitor: &mut dyn Monitor) -> Result<Slopes> {
        let leader = self.tools.leader(self.options.relaxation);
        let work =
            Some(self.explainer.freeing.node_work as u64).filter(|&work| work > 0).unwrap_or(FIRST_WORK);
        self.call(monitor, |tools, call| tools.save(call))?;
        // `auto` would leave out the values that its own assignments rule out.
        self.options.relaxation = Relaxation::Lp;
        self.ledger.ask_for_slopes();
        let result = self.call(monitor, |tools, call| tools.run_for_slopes(leader, work, call));
        let slopes = self.ledger.take_slopes();
        result.map(|_| slopes)
    }

    /// Writes the multiplier of each [row](Bounder::rows) in the linear relaxation of the node: about how fast its value
    /// grows with the row's bound. A row that is off, or that propagation has settled, gets 0. **They are not proved.**
    ///
    /// It solves that relaxation, and changes nothing in the bounder.
    pub fn multipliers(&mut self, out: &mut [f64]) -> Result<()> {
        self.multipliers_with(out, &mut Unwatched)
    }

    /// [`Bounder::multipliers`] under a monitor.
    pub fn multipliers_with(&mut self, out: &mut [f64], monitor: &mut dyn Monitor) -> Result<()> {
        self.spell_out()?;
        check_length("the array of multipliers", out.len(), self.rows()?)?;
        let mut linear = self.linear_relaxation()?;
        linear.run_with(&mut self.monitor_aside(monitor))?;
        let (model, node) = (linear.ledger.model(), linear.ledger.node());
        self.reals.refill(model.rows.len(), 0.0)?;
        for row in node.rows.iter().filter(|_| linear.ledger.is_narrowed) {
            let Some(index) = model.row_named(row.name as usize) else { continue };
            let multiplier = linear.shared.warm.multipliers.of(row);
            let has_side = model.rows.get(index).span.has_side(multiplier > 0.0);
            let sign = if model.sense() == Sense::Maximize { -1.0 } else { 1.0 };
            self.reals[index] = if has_side { sign * multiplier + 0.0 } else { 0.0 };
        }
        let first = self.original.rows.len();
        out.fill(0.0);
        out.iter_mut().zip(&self.reals).take(first).for_each(|(out, &multiplier)| *out = multiplier);
        for ((row, scale), multiplier) in self.added.scales().zip(self.reals.iter().skip(first)) {
            out[first + row] += scale * multiplier;
        }
        Ok(())
    }

    /// Another bounder on the node, whose rows stay as they are. A recoding would turn some into variables or tables.
    fn linear_relaxation(&self) -> Result<Self> {
        let (given, is_recoded) = (self.model(), self.recoding.is_some() || self.recoder.is_due);
        let model = if is_recoded { given.under(&given.rows, given.rows.len()) } else { given.clone() };
        let options =
            Options { relaxation: Relaxation::Lp, roundings: Some(0), target: None, ..self.options.clone() };
        let mut linear = Self::on(self.ledger.beside(&model)?, options, self.account());
        if is_recoded {
            linear.original = model.under(&Arc::default(), 0);
            linear.recoder = Recoder::of(&linear.original);
        } else {
            linear.shared.warm.messages.assign(&self.shared.warm.messages)?;
            linear.shared.warm.multipliers.rows.assign(&self.shared.warm.multipliers.rows)?;
        }
        if !self.domains.is_empty() {
            linear.set_domains(&self.domains)?;
        }
        Ok(linear)
    }
}
