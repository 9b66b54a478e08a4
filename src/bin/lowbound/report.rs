//! The result, for people and as JSON.

use std::time::Duration;

use lowbound::{Bounder, Cost, Outcome, Sense};
use serde_json::{Value, json};

use crate::Result;
use crate::extras::Extras;
use crate::input::Reading;
use crate::names;
use crate::numbers::{number, percent, product, safe_number, short_bound, short_cost};

pub struct Report<'a> {
    pub bounder: &'a Bounder,
    pub outcome: Outcome,
    /// Whether this is the result of `solve`.
    pub searched: bool,
    pub elapsed: Duration,
    pub reading: Reading,
    /// The total of the assignment that `--start` gave.
    pub start_cost: Option<Cost>,
    pub extras: Extras,
}

impl Report<'_> {
    fn status(&self) -> &'static str {
        match self.outcome {
            _ if self.extras.are_partial => "limit",
            Outcome::Target => "target",
            Outcome::Optimal => "optimal",
            _ if self.bounder.is_optimal() => "optimal",
            Outcome::Infeasible => "infeasible",
            Outcome::Converged => "converged",
            _ => "limit",
        }
    }

    pub fn json(&self) -> Result<String> {
        let (sense, bound, best) = (self.bounder.model().sense(), self.bounder.bound(), self.bounder.best());
        let mut object = json!({
            "sense": self.reading.sense(),
            "status": self.status(),
            "bound": safe_number(bound, sense),
            "cost": best.map(|(cost, _)| number(cost, cost.to_f64())),
            "gap": best.and_then(|(cost, _)| bound.gap_to(cost)),
            "seconds": self.elapsed.as_secs_f64(),
            "variables": self.bounder.model().variables(),
            "start_cost": self.start_cost.map(|cost| number(cost, cost.to_f64())),
        });
        self.reading.add_to(&mut object);
        if !self.searched {
            object["estimate"] = self.bounder.estimate().into();
        }
        for (name, count) in self.bounder.statistics().iter() {
            if self.searched || name != "nodes" {
                object[name] = count.into();
            }
        }
        for (cause, engine) in self.bounder.statistics().engines() {
            object["engines"][cause.name()] = json!({ "calls": engine.calls, "prunes": engine.prunes, "seconds": engine.time.as_secs_f64() });
        }
        object["options"] = self.bounder.options().iter().map(|(name, text)| (name, setting(text))).collect();
        object["assignment"] = json!(best.map(|(_, assignment)| assignment));
        let pairs = best.map(|(_, assignment)| names::pairs(self.bounder.model(), assignment)).transpose()?;
        object["named_assignment"] =
            pairs.map_or(Value::Null, |pairs| pairs.into_iter().map(<(_, _)>::from).collect());
        self.extras.keys.iter().for_each(|(key, value)| object[key] = value.clone());
        let mut text = names::safe_json(&object);
        if let Some(solutions) = &self.extras.solutions {
            text.pop();
            text.extend([",\"solutions\":[", solutions, "]}"]);
        }
        Ok(text)
    }

    pub fn text(&self) -> Result<String> {
        let (sense, bound) = (self.bounder.model().sense(), self.bounder.bound());
        let statistics = self.bounder.statistics();
        let mut rows = vec![("status", self.status().to_owned())];
        if bound.is_finite() {
            let side = if sense == Sense::Maximize { "more" } else { "less" };
            rows.push((
                "bound",
                format!("{} (proved: no assignment gives {side})", short_bound(bound, sense)),
            ));
        }
        match self.bounder.best() {
            Some((cost, assignment)) => {
                rows.push(("cost", format!("{} (the best assignment found)", short_cost(cost))));
                rows.extend(bound.gap_to(cost).filter(|&gap| gap > 1e-9).map(|gap| ("gap", percent(gap))));
                let long = || {
                    format!(
                        "{} of them; --solution FILE writes them, and --json names them",
                        assignment.len()
                    )
                };
                rows.push(("values", names::short(self.bounder.model(), assignment)?.unwrap_or_else(long)));
            }
            None if self.outcome == Outcome::Infeasible || self.bounder.options().roundings == Some(0) => {}
            None => rows.push(("cost", "none (no feasible assignment was found)".to_owned())),
        }
        if let Some(unit) = self.reading.unit() {
            let best = self.bounder.best().map(|best| format!("; the best product is {}", product(best.0)));
            rows.push(("unit", unit.to_owned() + &best.unwrap_or_default()));
        }
        rows.extend(
            self.start_cost.map(|cost| ("start", format!("{} (the assignment given)", short_cost(cost)))),
        );
        rows.extend_from_slice(&self.extras.rows);
        if self.searched {
            rows.push(("nodes", statistics.nodes.to_string()));
        }
        rows.push(("time", format!("{:.3} s", self.elapsed.as_secs_f64())));
        if statistics.fallbacks > 0 {
            rows.push(("note", "the memory limit forced a weaker bound; raise --memory-limit".to_owned()));
        }
        Ok(aligned(&rows))
    }
}

/// Two columns, two spaces apart.
pub fn aligned(rows: &[(impl AsRef<str>, String)]) -> String {
    let width = rows.iter().map(|row| row.0.as_ref().len()).max().unwrap_or(0);
    rows.iter()
        .map(|(name, value)| format!("{:width$}  {value}", name.as_ref()))
        .collect::<Vec<_>>()
        .join("\n")
}

/// An option's value: null for none, and else a number if it is one.
fn setting(text: String) -> Value {
    match text.parse() {
        Ok(number) => Value::Number(number),
        Err(_) if text == "none" => Value::Null,
        Err(_) => text.into(),
    }
}
