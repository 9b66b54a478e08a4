//! Reads the header and each step, and does what it says.

use std::rc::Rc;

use crate::Result;
use crate::cases::{Cases, Sequel, Verdict};
use crate::domains::distinct;
use crate::eliminate::{Plan, eliminate};
use crate::model::{MOST_TERMS, Model};
use crate::number::{Decimal, MOST_PLACES, shift_up};
use crate::residual::Function;
use crate::row::Row;
use crate::stream::{Stream, TRAILER};

const VERSION: usize = 1;
/// In the order of their codes. The last four are the terms of a dual.
const STEPS: &str = "End Goal Row Group Factor Assignment Split Part Close Propagate Remove Eliminate \
    Dual FromTable FromFactor Multiples Integrality Squares Conflicts";

pub fn verify(model: Rc<Model>, stream: &mut Stream<'_>) -> Result<Verdict> {
    let mut cases = header(model, stream).map_err(|error| format!("the proof's header: {error}"))?;
    let (domains, steps) = (&cases.domains, Vec::from_iter(STEPS.split(' ')));
    let assumed = domains.trail.iter().map(|&own| (domains.owner(own), domains.label(own))).collect();
    for number in 1.. {
        let position = stream.position;
        let at = |name, error| format!("step {number} ({name}), at byte {position}: {error}");
        let step = steps[stream.below(steps.len(), "its code").map_err(|error| at("unknown", error))?];
        cases.take(step, number, stream).map_err(|error| at(step, error))?;
        if step == "End" {
            return cases.verdict(assumed).map_err(|error| at(step, error));
        }
    }
    Err("the proof has too many steps".into())
}

fn header(model: Rc<Model>, stream: &mut Stream<'_>) -> Result<Cases> {
    ensure!(stream.has(b"lowproof")?, "this is no proof");
    let (version, values) = (stream.below(usize::MAX, "the version")?, model.domains.total_values());
    ensure!(version == VERSION, "it has version {version}, and this checker knows only {VERSION}");
    for (count, what) in [(model.domains.variables(), "variables"), (values, "values")] {
        let stated = stream.below(usize::MAX, what)?;
        ensure!(stated == count, "it is for a model of {stated} {what}, and this one has {count}");
    }
    let mut cases = Cases::new(model, stream.exponent()?)?;
    stream.list(values, "a value")?.into_iter().for_each(|value| cases.domains.remove(value));
    Ok(cases)
}

impl Cases {
    fn take(&mut self, step: &str, number: u64, stream: &mut Stream<'_>) -> Result<()> {
        let is_term = matches!(step, "Multiples" | "Integrality" | "Squares" | "Conflicts");
        let is_message = matches!(step, "FromTable" | "FromFactor");
        let needs_dual = is_message || matches!(step, "Remove" | "Eliminate");
        ensure!(!self.is_finished || matches!(step, "End" | "Goal" | "Assignment"), "every case is closed");
        ensure!(self.dual.is_some() || !needs_dual, "no dual holds in this case");
        ensure!(self.takes_terms || !is_term, "a term must follow a dual, its messages or other terms");
        self.takes_terms &= is_term || is_message;
        let (variables, values) = (self.domains.variables(), self.domains.total_values());
        match step {
            "End" => ensure!(stream.has(TRAILER)? && stream.bytes.next().is_none(), "the trailer is wrong"),
            "Goal" => {
                let (units, places) = (stream.signed()?, stream.count(MOST_PLACES as usize)? as u32);
                self.set_goal(Decimal { units, places }.at(self.model.places)?.min(self.goal))?;
            }
            "Row" => {
                let (count, value) =
                    (stream.count(MOST_TERMS)?, |own: &mut Stream| own.below(values, "a value"));
                let terms = (0..count).map(|_| Ok(([value(stream)?, value(stream)?], stream.signed()?)));
                let (terms, sides) =
                    (terms.collect::<Result<_>>()?, [stream.optional()?, stream.optional()?]);
                self.constraints.name_row(Row::new(&self.domains, terms, sides)?)?;
            }
            "Group" => self.constraints.name_group(stream.list(variables, "a variable")?)?,
            "Factor" => {
                let factor = self.model.scopes.get(&distinct(stream.list(variables, "a variable")?));
                ensure!(self.factors.len() < MOST_TERMS, "over {MOST_TERMS} factors are named");
                self.factors.push(*factor.ok_or("the model has no function on these variables")?);
            }
            "Assignment" => {
                let labels = (0..variables).map(|own| stream.below(self.domains.size(own), "a label"));
                let labels: Vec<usize> = labels.collect::<Result<_>>()?;
                self.assignment =
                    Some((labels.clone(), self.model.total(&labels).ok_or("it is infeasible")?));
            }
            "Split" => {
                let variable = stream.below(variables, "the variable")?;
                let size = self.domains.size(variable);
                let labels = stream.below(size, "a label")?..=stream.below(size, "a label")?;
                self.leave_open(Sequel::Split(variable, labels.clone()))?;
                self.domains.keep(variable, |label| labels.contains(&label));
            }
            "Part" => self.part(stream.list(variables, "a variable")?)?,
            "Close" => self.close()?,
            "Propagate" => self.constraints.propagate(&mut self.domains),
            "Remove" => self.remove(stream)?,
            "Eliminate" => self.eliminate(stream)?,
            "Dual" => {
                self.raise()?;
                self.constraints.propagate(&mut self.domains);
                (self.dual, self.takes_terms) = (Some(number), true);
                self.residual.reset(&self.domains)?;
            }
            "FromTable" | "FromFactor" => self.pass_messages(step == "FromTable", stream)?,
            "Multiples" => self.multiples(stream)?,
            "Integrality" => self.integrality(stream)?,
            "Squares" => self.squares(stream)?,
            _ => self.conflicts(stream)?,
        }
        Ok(())
    }

    fn pass_messages(&mut self, is_table: bool, stream: &mut Stream<'_>) -> Result<()> {
        let Self { domains, residual, factors, .. } = self;
        let variable = stream.below(domains.variables(), "the variable")?;
        let source =
            stream.below(if is_table { domains.variables() } else { factors.len() }, "the source")?;
        let function = if is_table {
            // A table that a later case had made would outlast it.
            ensure!(self.takes_terms || residual.tables.find(variable, source).is_some(), "no such table");
            Function::Table(residual.open(domains, variable, source)?)
        } else {
            Function::Factor(factors[source])
        };
        for _ in 0..stream.count(2 * domains.size(variable))? {
            let (label, cost) =
                (stream.below(domains.size(variable), "a label")?, stream.real(residual.bits)?);
            residual.shift(function, domains.values(variable).start + label, shift_up(cost.0, cost.1)?)?;
        }
        residual.touch(function, variable);
        Ok(())
    }

    fn remove(&mut self, stream: &mut Stream<'_>) -> Result<()> {
        let (variable, model) = (stream.below(self.domains.variables(), "the variable")?, self.model.clone());
        let factor = stream.count(self.factors.len())?.checked_sub(1).map(|number| self.factors[number]);
        let (values, around) = (self.domains.values(variable), &model.factors_around[variable]);
        ensure!(factor.is_none_or(|factor| around.contains(&factor)), "the factor lacks the variable");
        let (labels, bound, mut rises) = (stream.list(values.len(), "a label")?, self.raise()?, None);
        for (label, value) in labels.iter().map(|&label| (label, values.start + label)) {
            let Self { domains, residual, needed, .. } = self;
            let is_in_doubt =
                |bound: &i128| domains.is_live(value) && bound + residual.excess(value) < *needed;
            let Some(bound) = bound.filter(is_in_doubt) else { continue };
            let factors = factor.as_ref().map_or(&around[..], std::slice::from_ref);
            let rises =
                rises.get_or_insert_with(|| residual.rises(domains, variable, factors, factor.is_some()));
            let own = bound + rises[label] + if factor.is_some() { 0 } else { residual.rise(domains, value) };
            self.reaches_goal(Some(own), format_args!("the bound on label {label} of variable {variable}"))?;
        }
        labels.into_iter().for_each(|label| self.domains.remove(values.start + label));
        Ok(())
    }

    fn eliminate(&mut self, stream: &mut Stream<'_>) -> Result<()> {
        let (variables, rows) = (self.domains.variables(), &self.constraints.rows);
        let mut plan = Plan { order: stream.list(variables, "a variable")?, ..Plan::default() };
        for _ in 0..stream.count(usize::MAX - 1)? {
            let (one, other) =
                (stream.below(variables, "a variable")?, stream.below(variables, "a variable")?);
            plan.tables.extend(self.residual.tables.find(one, other));
        }
        let kept = |scope: &[usize], stream: &mut Stream<'_>| {
            let kept = (0..stream.count(scope.len())?).map(|_| stream.below(variables, "a variable"));
            let kept: Vec<usize> = kept.collect::<Result<_>>()?;
            ensure!(kept.iter().all(|own| scope.binary_search(own).is_ok()), "it keeps a foreign variable");
            Result::Ok(kept)
        };
        for _ in 0..stream.count(self.factors.len())? {
            let factor = self.factors[stream.below(self.factors.len(), "a factor")?];
            plan.factors.insert(factor, kept(&self.model.factors[factor].variables, stream)?);
        }
        for _ in 0..stream.count(rows.len())? {
            let number = stream.below(rows.len(), "a row")?;
            ensure!(rows[number].is_linear(), "row {number} has products");
            plan.rows.insert(number, kept(&rows[number].variables, stream)?);
        }
        if let Some(bound) = self.raise()? {
            self.bound = self.bound.max(Some(bound + eliminate(&plan, self, self.needed - bound)?));
        }
        Ok(())
    }
}
