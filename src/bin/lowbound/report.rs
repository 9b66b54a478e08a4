//! The result, for people and as JSON.

use std::path::PathBuf;
use std::time::Duration;

use lowbound::{Bounder, Cost, Outcome, Sense};
use serde_json::{Value, json};

use crate::numbers::{percent, short_bound, short_cost};

pub struct Report<'a> {
    pub bounder: &'a Bounder,
    pub outcome: Outcome,
    /// Whether this is the result of `solve`.
    pub searched: bool,
    pub elapsed: Duration,
    pub evidence: Option<PathBuf>,
}

impl Report<'_> {
    fn status(&self) -> &'static str {
        match self.outcome {
            Outcome::Target => "target",
            Outcome::Optimal => "optimal",
            _ if self.bounder.is_optimal() => "optimal",
            Outcome::Infeasible => "infeasible",
            Outcome::Converged => "converged",
            _ => "limit",
        }
    }

    pub fn json(&self) -> String {
        let (sense, bound, best) = (self.bounder.model().sense(), self.bounder.bound(), self.bounder.best());
        let safe_bound = if sense == Sense::Maximize { bound.ceil_f64() } else { bound.floor_f64() };
        let mut object = json!({
            "sense": if sense == Sense::Maximize { "max" } else { "min" },
            "status": self.status(),
            "bound": number(bound, safe_bound),
            "cost": best.map(|(cost, _)| number(cost, cost.to_f64())),
            "gap": best.and_then(|(cost, _)| bound.gap_to(cost)),
            "seconds": self.elapsed.as_secs_f64(),
            "variables": self.bounder.model().variables(),
            "evidence": self.evidence.as_ref().map(|path| path.to_string_lossy()),
        });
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
        object.to_string()
    }

    pub fn text(&self) -> String {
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
            Some((cost, _)) => {
                rows.push(("cost", format!("{} (the best assignment found)", short_cost(cost))));
                rows.extend(bound.gap_to(cost).filter(|&gap| gap > 1e-9).map(|gap| ("gap", percent(gap))));
            }
            None if self.outcome == Outcome::Infeasible || self.bounder.options().roundings == Some(0) => {}
            None => rows.push(("cost", "none (no feasible assignment was found)".to_owned())),
        }
        if self.searched {
            rows.push(("nodes", statistics.nodes.to_string()));
        }
        rows.push(("time", format!("{:.3} s", self.elapsed.as_secs_f64())));
        if statistics.fallbacks > 0 {
            rows.push(("note", "the memory limit forced a weaker bound; raise --memory-limit".to_owned()));
        }
        rows.iter().map(|(name, value)| format!("{name:7} {value}")).collect::<Vec<_>>().join("\n")
    }
}

/// An integer in full, or else `rounded`, which becomes null if it is infinite.
fn number(cost: Cost, rounded: f64) -> Value {
    cost.to_integer().map_or_else(|| rounded.into(), |integer| json!(integer))
}

/// An option's value: null for none, and else a number if it is one.
fn setting(text: String) -> Value {
    match text.parse() {
        Ok(number) => Value::Number(number),
        Err(_) if text == "none" => Value::Null,
        Err(_) => text.into(),
    }
}
