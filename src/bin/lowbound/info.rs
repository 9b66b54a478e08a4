//! How a file was read, for people and as JSON.

use lowbound::{Format, Summary};
use serde_json::json;

use crate::input::Reading;
use crate::names::safe_json;
use crate::numbers::percent;
use crate::report::aligned;

pub struct Info {
    pub reading: Reading,
    pub summary: Summary,
}

impl Info {
    /// The share of all pairs of variables that have a table.
    fn density(&self) -> f64 {
        let variables = self.summary.variables;
        self.summary.pairs as f64 / (variables * variables.saturating_sub(1) / 2).max(1) as f64
    }

    pub fn json(&self) -> String {
        let mut object = json!({ "sense": self.reading.sense() });
        self.summary.iter().for_each(|(name, count)| object[name] = count.into());
        object["density"] = self.density().into();
        self.reading.add_to(&mut object);
        safe_json(&object)
    }

    pub fn text(&self) -> String {
        let Reading { model, warnings, .. } = &self.reading;
        let mut rows = vec![
            ("format".to_owned(), model.format().map_or("none: calls built it", Format::name).to_owned()),
            ("sense".to_owned(), self.reading.sense().to_owned()),
        ];
        rows.extend(self.reading.unit().map(|unit| ("unit".to_owned(), unit.to_owned())));
        for (name, count) in self.summary.iter() {
            rows.push((name.replace('_', " "), count.to_string()));
            rows.extend((name == "pairs").then(|| ("density".to_owned(), percent(self.density()))));
        }
        rows.push(("warnings".to_owned(), warnings.len().to_string()));
        aligned(&rows)
    }
}
