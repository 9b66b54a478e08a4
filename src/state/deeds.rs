//! Copying the deeds of a depth-first search into a journal.

use crate::certify::{Journal, Step};
use crate::exact::Deed;
use crate::node::Node;

/// Whether two deeds go into one step.
fn are_alike(one: &Deed, next: &Deed) -> bool {
    let kind = |deed: &Deed| match *deed {
        Deed::FromTable { variable, other, .. } => Some((0, variable, Some(other))),
        Deed::FromFactor { variable, factor, .. } => Some((1, variable, Some(factor))),
        Deed::Remove { variable, factor, .. } => Some((2, variable, factor)),
        Deed::Propagate => Some((3, 0, None)),
        Deed::Split { .. } | Deed::Close => None,
    };
    kind(one).is_some_and(|own| Some(own) == kind(next))
}

/// The search was on `node`, in this `unit`.
pub(super) fn write(deeds: &[Deed], (node, unit): (&Node, f64), journal: &mut Journal) {
    let name = |variable: u32| node.variables[variable as usize] as usize;
    let label = |variable: u32, place: u32| node.labels(variable as usize)[place as usize] as usize;
    let number = |journal: &Journal, factor: u32| {
        journal.factor_at(node.factors.get(factor as usize).layers[0].origin())
    };
    for run in deeds.chunk_by(are_alike) {
        let (step, variable, source) = match run[0] {
            Deed::FromTable { variable, other, .. } => (Step::FromTable, variable, name(other)),
            Deed::FromFactor { variable, factor, .. } => {
                (Step::FromFactor, variable, number(journal, factor))
            }
            Deed::Remove { variable, factor, .. } => {
                (Step::Remove, variable, factor.map_or(0, |own| 1 + number(journal, own)))
            }
            Deed::Propagate => {
                journal.steps.step(Step::Propagate);
                continue;
            }
            Deed::Split { variable, first, last } => {
                journal.split(name(variable), label(variable, first)..label(variable, last) + 1);
                continue;
            }
            Deed::Close => {
                journal.close();
                continue;
            }
        };
        // A step has no more items than its variable has labels.
        for items in run.chunks(node.values(variable as usize).len()) {
            let steps = journal.steps.step(step).number(name(variable)).number(source).number(items.len());
            for deed in items {
                match *deed {
                    Deed::FromTable { label: place, units, .. }
                    | Deed::FromFactor { label: place, units, .. } => {
                        steps.number(label(variable, place)).units(units, unit);
                    }
                    Deed::Remove { label: place, .. } => _ = steps.number(label(variable, place)),
                    _ => {}
                }
            }
        }
    }
    journal.post_some();
}
