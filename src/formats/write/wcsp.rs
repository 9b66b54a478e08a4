//! Writing wcsp. It has no negative cost, so each table gives its least to the constant.

use super::network::{Network, finite_costs, scope};
use super::units::Units;
use super::{Open, Out};
use crate::base::{Cost, Result, ensure};
use crate::model::{Contents, Sense};

pub fn write(contents: &Contents, open: Open<'_>) -> Result<f64> {
    let network = Network::of(contents)?;
    let (mut count, mut constant) = (0usize, 0);
    let least = |function: &_| finite_costs(function).map(|cost| network.units(cost)).fold(0, Units::min);
    network.functions(|function| {
        if count == 0 && function.default.is_finite() {
            constant = network.units(function.default) - least(function) + network.rewards;
        }
        count += 1;
        Ok(())
    })?;
    network.knapsacks(|_| {
        count += 1;
        Ok(())
    })?;
    let faults = [
        (contents.model.sense() == Sense::Maximize, "maximises"),
        (network.places > 0 || network.error > 0.0, "has costs that are not whole"),
        (constant < 0 || network.top <= 0, "has negative costs"),
    ];
    for (has_fault, fault) in faults {
        ensure!(!has_fault, Unsupported, "wcsp cannot hold this model, which {fault}; use cfn");
    }
    let top = network.top;

    let mut out = Out::new(open)?;
    let (variables, widest) = (network.sizes().count(), network.sizes().max().unwrap_or(1));
    writeln!(out, "model {variables} {widest} {count} {top}")?;
    words(&mut out, network.sizes())?;
    writeln!(out)?;
    let mut constant = Some(constant);
    network.functions(|function| {
        let (least, constant) = (least(function), constant.take());
        let entry = |cost: Cost| match cost.is_finite() {
            true => constant.unwrap_or_else(|| network.units(cost) - least).min(top),
            false => top,
        };
        if function.variables.is_empty() {
            return writeln!(
                out,
                "0 {} 0",
                entry(function.costs.first().copied().unwrap_or(function.default))
            );
        }
        words(&mut out, [function.variables.len()].into_iter().chain(function.variables.iter().copied()))?;
        writeln!(out, "{} {}", entry(function.default), function.costs.len())?;
        function.tuples().try_for_each(|(values, cost)| {
            words(&mut out, values.iter().copied())?;
            writeln!(out, "{}", entry(cost))
        })
    })?;
    network.knapsacks(|knapsack| {
        words(&mut out, [scope(knapsack).count()].into_iter().chain(scope(knapsack)))?;
        write!(out, "-1 knapsackv {} {}", knapsack.1, knapsack.0.len())?;
        knapsack
            .0
            .iter()
            .try_for_each(|((variable, value), weight)| write!(out, " {variable} {value} {weight}"))?;
        writeln!(out)
    })?;
    out.close().map(|()| 0.0)
}

/// Each is followed by a space.
fn words(out: &mut Out<'_>, mut numbers: impl Iterator<Item = usize>) -> Result<()> {
    numbers.try_for_each(|number| write!(out, "{number} "))
}
