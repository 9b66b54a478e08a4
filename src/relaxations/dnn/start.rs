//! Where the splitting starts: from the state of a larger node, or else from the centre.

use std::ops::Range;

use super::splitting::Splitting;
use crate::base::{Grow, Result};
use crate::certify::Lifting;
use crate::node::{Node, SETTLED};
use crate::relaxations::{Call, Lifted};
use crate::state::Ledger;

/// The place of a coordinate that the saved state lacks.
const MISSING: u32 = u32::MAX;
/// A saved penalty that is further from the usual one was for costs of another size.
const PENALTY_RATIOS: Range<f64> = 1e-5..1e5;
/// A cold start has this many times the usual penalty. With less, its first projections have too low a rank.
const COLD_PENALTY: f64 = 3.0;

#[derive(Debug, Default)]
pub(super) struct Starter {
    /// For each coordinate, its place in the saved state.
    places: Vec<u32>,
    /// The saved coordinates that are now 1, the constant among them.
    taken: Vec<u32>,
}

/// The name of each coordinate but the constant, in rising order.
fn names<'a>(ledger: &'a Ledger, lifting: &'a Lifting) -> impl Iterator<Item = u32> + 'a {
    let (model, node) = (ledger.model(), ledger.node());
    let values =
        (0..node.len()).flat_map(|variable| node.model_values(model, variable)).map(|value| value as u32);
    values.chain(lifting.slacks().iter().map(|slack| model.values() as u32 + slack.name))
}

pub(super) fn save(
    splitting: &Splitting,
    ledger: &Ledger,
    lifting: &Lifting,
    saved: &mut Lifted,
) -> Result<()> {
    let order = splitting.order;
    saved.entries.make_room((order * (order + 1) / 2).saturating_sub(saved.entries.len()))?;
    saved.names.make_room(order.saturating_sub(saved.names.len()))?;
    saved.names.clear();
    saved.names.extend(names(ledger, lifting));
    saved.entries.clear();
    (0..order).for_each(|row| saved.entries.extend(splitting.plain_row(row)));
    (saved.unit, saved.base) = (splitting.penalty * lifting.unit(), lifting.base().to_f64());
    Ok(())
}

impl Starter {
    /// Builds the splitting of the call's node. It is unusable if the call must stop.
    pub fn start(&mut self, splitting: &mut Splitting, lifting: &Lifting, call: &mut Call<'_>) -> Result<()> {
        let (saved, node) = (&call.shared.warm.lifted, call.ledger.node());
        let inherited = saved.unit / lifting.unit();
        let mut is_warm = inherited > 0.0 && self.find_places(&call.ledger, lifting, saved)?;
        loop {
            splitting.build(lifting, call.options.threads, &mut call.watch)?;
            match is_warm {
                _ if call.watch.stopped() => return Ok(()),
                true => {
                    self.write_saved(splitting, saved, (saved.base - lifting.base().to_f64()) / saved.unit)
                }
                false => write_centre(splitting, node),
            }
            splitting.adopt((node, lifting), &call.team, &mut call.watch)?;
            let usual = splitting.usual_penalty;
            if !is_warm {
                splitting.rescale(COLD_PENALTY * usual, 1.0);
            } else if PENALTY_RATIOS.contains(&(inherited / usual)) {
                // The saved penalty suits the end of a run, and the usual one its start.
                splitting.rescale((inherited * usual).sqrt(), inherited);
            } else {
                is_warm = false;
                continue;
            }
            return Ok(());
        }
    }

    /// False unless the saved state has every value of the node.
    fn find_places(&mut self, ledger: &Ledger, lifting: &Lifting, saved: &Lifted) -> Result<bool> {
        let (model, node, count) = (ledger.model(), ledger.node(), saved.names.len());
        let place = |name: u32| saved.names.binary_search(&name).map_or(MISSING, |place| place as u32);
        self.places.clear();
        self.places.make_room(lifting.order())?;
        self.places.extend(names(ledger, lifting).map(place).chain([count as u32]));
        let settled = (0..model.variables()).filter(|&variable| node.places[variable] == SETTLED);
        let taken =
            settled.map(|variable| place((model.shape.start(variable) + node.choices[variable]) as u32));
        self.taken.clear();
        self.taken.make_room(model.variables() + 1)?;
        self.taken.extend(taken.filter(|&place| place != MISSING).chain([count as u32]));
        Ok(saved.is_whole() && !self.places[..node.labels.len()].contains(&MISSING))
    }

    /// The products carry over as they are. The reduced costs of the taken values join the constant's, so that every
    /// assignment keeps its sum. `shift` is how far the saved levels start above the new ones.
    fn write_saved(&self, splitting: &mut Splitting, saved: &Lifted, shift: f64) {
        let Splitting { ceilings, state, products, order, .. } = splitting;
        let (one, constant) = (*order - 1, saved.names.len() as u32);
        for (row, &mine) in self.places.iter().enumerate().filter(|place| *place.1 != MISSING) {
            let entries = state.row_mut(row).iter_mut().zip(products.row_mut(row)).zip(ceilings.row(row));
            for (((state, product), &ceiling), &theirs) in entries.zip(&self.places[..=row]) {
                let entry = if theirs == MISSING { 0.0 } else { saved.entry(mine, theirs) };
                (*state, *product) = (entry, entry.max(0.0).min(ceiling));
            }
        }
        let reduced = |first: u32, second: u32| match saved.entry(first, second) {
            entry if first.min(second) == constant => 1.0 - entry,
            entry => (-entry).max(0.0),
        };
        let with_taken = |place: u32| self.taken.iter().map(|&taken| reduced(place, taken)).sum::<f32>();
        products.row_mut(one)[one] = 1.0;
        for ((state, product), &place) in
            state.row_mut(one).iter_mut().zip(products.row(one)).zip(&self.places)
        {
            *state = product
                - match place {
                    MISSING => 0.0,
                    _ if place < constant => with_taken(place),
                    _ => self.taken.iter().map(|&place| with_taken(place)).sum::<f32>() + shift as f32,
                };
        }
        state.mirror_lower(one + 1);
        products.mirror_lower(one + 1);
    }
}

/// Each variable is uniform and independent of the others, and there are no reduced costs.
fn write_centre(splitting: &mut Splitting, node: &Node) {
    let (one, stride, products) = (splitting.order - 1, splitting.products.stride(), &mut splitting.products);
    let (rows, means) = products.rows_mut(0..one + 1).split_at_mut(one * stride);
    node.blocks().for_each(|values| means[values.clone()].fill(1.0 / values.len() as f32));
    means[one] = 1.0;
    for (row, (entries, &mean)) in rows.chunks_exact_mut(stride).zip(&*means).enumerate() {
        let others = means.iter().zip(splitting.ceilings.row(row));
        entries
            .iter_mut()
            .zip(others)
            .for_each(|(entry, (other, &ceiling))| *entry = (mean * other).min(ceiling));
        entries[row] = mean;
    }
    splitting.state.copy_from_slice(&splitting.products);
}
