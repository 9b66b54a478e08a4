//! The result, for people and as JSON.

use std::path::PathBuf;
use std::time::Duration;

use lowbound::{Bounder, Cost, Outcome, Sense};
use serde_json::{Value, json};

/// The significant digits of a real number that people are shown.
const DIGITS: usize = 10;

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
            "gap": best.and_then(|(cost, _)| gap(bound, cost)),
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
                rows.extend(gap(bound, cost).filter(|&gap| gap > 1e-9).map(|gap| ("gap", percent(gap))));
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

/// The distance from `bound` to `cost`, as a share of the larger of the two.
pub fn gap(bound: Cost, cost: Cost) -> Option<f64> {
    let distance = match (bound.to_integer(), cost.to_integer()) {
        (Some(bound), Some(cost)) => bound.abs_diff(cost) as f64,
        _ => (cost.to_f64() - bound.to_f64()).abs(),
    };
    let scale = bound.to_f64().abs().max(cost.to_f64().abs());
    bound.is_finite().then(|| if distance == 0.0 { 0.0 } else { distance / scale })
}

/// A gap that is not zero never shows as zero.
pub fn percent(gap: f64) -> String {
    if gap > 0.0 && gap < 1e-4 { format!("{:.0e}%", 100.0 * gap) } else { format!("{:.2}%", 100.0 * gap) }
}

pub fn short_cost(cost: Cost) -> String {
    cost.to_integer().map_or_else(|| written(shortened(cost.to_f64())), |integer| integer.to_string())
}

/// Like [`short_cost`], but dropping digits never strengthens the bound.
pub fn short_bound(bound: Cost, sense: Sense) -> String {
    let (value, weaker) = (bound.to_f64(), if sense == Sense::Maximize { 1.0 } else { -1.0 });
    let short = shortened(value);
    if bound.to_integer().is_some() || (short - value) * weaker >= 0.0 {
        return short_cost(bound);
    }
    written(shortened(short + weaker * last_place(value)))
}

/// What a 1 in the last digit shown is worth.
fn last_place(value: f64) -> f64 {
    let exponent =
        format!("{value:e}").split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok());
    format!("1e{}", exponent.unwrap_or(0) + 1 - DIGITS as i32).parse().unwrap_or(f64::INFINITY)
}

fn shortened(value: f64) -> f64 {
    format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value)
}

/// Unlike `Display`, `Debug` turns to an exponent for very large and very small numbers.
fn written(value: f64) -> String {
    format!("{value:?}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortened_bound_stays_on_its_safe_side() {
        let shown = |value: f64, sense| short_bound(value.into(), sense);
        assert_eq!(shown(2.0 / 3.0, Sense::Minimize), "0.6666666666");
        assert_eq!(shown(2.0 / 3.0, Sense::Maximize), "0.6666666667");
        assert_eq!(shown(-1.0 / 3.0, Sense::Minimize), "-0.3333333334");
        assert_eq!(shown(0.999_999_999_99, Sense::Minimize), "0.9999999999");
        assert_eq!(shown(-12.25, Sense::Minimize), "-12.25");
        assert_eq!(shown(123_456_789_012.0, Sense::Maximize), "123456789012");
    }
}
