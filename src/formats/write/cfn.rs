//! Writing cfn, as JSON.

use std::fmt::Display;

use super::names::{self, Variables};
use super::network::{Network, scope};
use super::units::decimal;
use super::{Open, Out};
use crate::base::{Cost, Result};
use crate::model::{Contents, Sense};

pub fn write(contents: &Contents, open: Open<'_>) -> Result<f64> {
    let (model, network) = (&contents.model, Network::of(contents)?);
    let (variables, mut out) = (Variables::of(model)?, Out::new(open)?);
    let (sign, direction) = if model.sense() == Sense::Maximize { (-1, '>') } else { (1, '<') };
    let text = |cost: Cost| match cost.is_finite() {
        true => decimal(sign * network.units(cost), network.places),
        false => "\"inf\"".to_owned(),
    };
    let quoted = |variable| format!("\"{}\"", variables.name(variable));

    let top = decimal(sign * network.top, network.places);
    write!(
        out,
        "{{\"problem\": {{\"name\": \"model\", \"mustbe\": \"{direction}{top}\"}},\n\"variables\": {{"
    )?;
    for (variable, size) in network.sizes().enumerate() {
        write!(out, "{}\n{}: ", if variable > 0 { "," } else { "" }, quoted(variable))?;
        let values = if variable < model.variables() { names::of_values(model, variable)? } else { None };
        match values.filter(|values| values.len() == size) {
            Some(values) => list(&mut out, values.iter().map(|name| format!("\"{name}\"")))?,
            None => write!(out, "{size}")?,
        }
    }

    write!(out, "}},\n\"functions\": {{")?;
    let mut count = 0;
    let mut begin = |out: &mut Out<'_>, scope: &mut dyn Iterator<Item = usize>| {
        write!(out, "{}\n\"f{count}\": {{\"scope\": ", if count > 0 { "," } else { "" })?;
        count += 1;
        list(out, scope.map(quoted))
    };
    network.functions(|function| {
        begin(&mut out, &mut function.variables.iter().copied())?;
        if function.variables.is_empty() {
            write!(
                out,
                ", \"costs\": [{}]",
                text(function.costs.first().copied().unwrap_or(function.default))
            )?;
        } else if network.is_whole(function) {
            write!(out, ", \"costs\": ")?;
            list(&mut out, function.costs.iter().map(|&cost| text(cost)))?;
        } else {
            write!(out, ", \"defaultcost\": {}, \"costs\": ", text(function.default))?;
            let tuples = function.tuples();
            list(
                &mut out,
                tuples.flat_map(|(values, cost)| values.iter().map(usize::to_string).chain([text(cost)])),
            )?;
        }
        write!(out, "}}")
    })?;
    network.knapsacks(|knapsack| {
        begin(&mut out, &mut scope(knapsack))?;
        write!(
            out,
            ", \"type\": \"knapsackv\", \"params\": {{\"capacity\": {}, \"weightedvalues\": ",
            knapsack.1
        )?;
        let terms = knapsack.0.iter();
        list(
            &mut out,
            terms.map(|&((variable, value), weight)| format!("[{}, {value}, {weight}]", quoted(variable))),
        )?;
        write!(out, ", \"deltacosts\": [], \"lb\": 0, \"assigneddeltas\": 0}}}}")
    })?;
    writeln!(out, "}}}}")?;
    out.close().map(|()| network.error)
}

fn list(out: &mut Out<'_>, items: impl Iterator<Item = impl Display>) -> Result<()> {
    write!(out, "[")?;
    for (place, item) in items.enumerate() {
        write!(out, "{}{item}", if place > 0 { ", " } else { "" })?;
    }
    write!(out, "]")
}
