//! What `bound` and `solve` report beyond the optimum: lists of assignments, min-marginals and duals.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::ControlFlow;

use lowbound::{Bounder, Cost, Model, Monitor, Outcome, Selection, Sense, Solution};
use serde_json::{Value, json};

use crate::names;
use crate::numbers::{number, safe_number, short_bound, short_cost};

#[derive(Default)]
pub struct Extras {
    /// For the JSON: its keys, and the members of `solutions` as text, which takes far less memory.
    pub keys: Vec<(&'static str, Value)>,
    pub solutions: Option<String>,
    /// For people.
    pub rows: Vec<(&'static str, String)>,
    /// Whether a limit has left them unfinished.
    pub are_partial: bool,
}

impl Extras {
    /// Unless they are for JSON, the solutions are printed as they come.
    pub fn enumerate(
        &mut self,
        bounder: &mut Bounder,
        (selection, is_json): (Selection, bool),
        monitor: &mut dyn Monitor,
    ) -> lowbound::Result<Outcome> {
        let (mut text, mut count, mut proved) = (String::new(), 0u64, 0u64);
        let listener = |Solution { cost, assignment, is_proved, .. }: Solution<'_>| {
            (count, proved) = (count + 1, proved + u64::from(is_proved));
            if is_json {
                let (comma, cost) = (if count > 1 { "," } else { "" }, number(cost, cost.to_f64()));
                let _ = write!(text, "{comma}{{\"cost\":{cost},\"assignment\":{}}}", json!(assignment));
                return ControlFlow::Continue(());
            }
            text = short_cost(cost) + ":";
            assignment.iter().for_each(|value| _ = write!(text, " {value}"));
            text += if is_proved { "\n" } else { " (not proved)\n" };
            io::stdout().write_all(text.as_bytes()).map_or(ControlFlow::Break(()), ControlFlow::Continue)
        };
        let outcome = bounder.enumerate_with(selection, listener, monitor)?;
        self.are_partial = outcome == Outcome::Limit;
        self.solutions = is_json.then_some(text);
        self.keys.push(("solutions_proved", proved.into()));
        let ending = if self.are_partial {
            format!("of which the first {proved} are proved")
        } else {
            "the whole list".into()
        };
        self.rows.push(("solutions", format!("{count}, {ending}")));
        Ok(outcome)
    }

    pub fn min_marginals(
        &mut self,
        bounder: &mut Bounder,
        monitor: &mut dyn Monitor,
    ) -> lowbound::Result<Outcome> {
        let mut totals = per_value(bounder.model(), Cost::FORBIDDEN)?;
        let outcome = bounder.min_marginals_with(&mut totals, monitor)?;
        self.are_partial = outcome == Outcome::Limit;
        let listed = self.by_variable(
            bounder.model(),
            if self.are_partial { "bounds" } else { "marginals" },
            &totals,
        )?;
        self.keys.push(("min_marginals", listed));
        Ok(outcome)
    }

    pub fn duals(&mut self, bounder: &mut Bounder, monitor: &mut dyn Monitor) -> lowbound::Result<()> {
        let (mut terms, mut multipliers) = (per_value(bounder.model(), 0.0)?, vec![0.0; bounder.rows()?]);
        let (constant, sense) = (bounder.underestimate_with(&mut terms, monitor)?, bounder.model().sense());
        bounder.multipliers_with(&mut multipliers, monitor)?;
        self.rows.push((
            "constant",
            format!("{} (proved, with the terms of the values taken)", short_bound(constant, sense)),
        ));
        let terms =
            self.by_variable(bounder.model(), "terms", &Vec::from_iter(terms.into_iter().map(Cost::from)))?;
        if !multipliers.is_empty() {
            let texts: Vec<_> = multipliers.iter().map(|&multiplier| short_cost(multiplier.into())).collect();
            self.rows.push(("multipliers", texts.join(" ")));
        }
        self.keys
            .push(("underestimate", json!({ "constant": safe_number(constant, sense), "terms": terms })));
        self.keys.push(("multipliers", multipliers.into()));
        Ok(())
    }

    /// Adds a row for each variable with the `bounds` of its values, and returns the same as JSON.
    fn by_variable(
        &mut self,
        model: &Model,
        label: &'static str,
        mut bounds: &[Cost],
    ) -> lowbound::Result<Value> {
        let (sense, mut lists): (Sense, Vec<Value>) = (model.sense(), Vec::new());
        for (variable, size) in model.domain_sizes().enumerate() {
            let own = bounds.split_off(..size).unwrap_or_default();
            let text =
                |&bound: &Cost| if bound.is_finite() { short_bound(bound, sense) } else { bound.to_string() };
            let (name, texts) = (model.variable_name(variable)?, Vec::from_iter(own.iter().map(text)));
            self.rows.push((
                if variable == 0 { label } else { "" },
                format!("{}: {}", names::word(&name), texts.join(" ")),
            ));
            lists.push(own.iter().map(|&bound| safe_number(bound, sense)).collect());
        }
        Ok(lists.into())
    }
}

/// An array with an entry for each value. Integers that are too wide for one are refused first.
fn per_value<T: Clone>(model: &Model, entry: T) -> lowbound::Result<Vec<T>> {
    model.contents().map(|_| vec![entry; model.values()])
}
