//! Relaxed Douglas-Rachford splitting between the cone and the matrices with no negative entry.
//!
//! One matrix `T = Y - W` holds the state. Its positive entries are the products `Y`, and the others are their reduced
//! costs `W`. A step projects `B = Y + W - C` on the cone, and moves `T` by the difference between the result and `Y`.
//!
//! It works on scaled coordinates. An unlikely value has small products and large reduced costs, so it gets a greater
//! scale, which evens them out.

use std::mem::replace;

use pulp::Simd;

use super::cone::Cone;
use super::desk::Desk;
use crate::base::{Grow, Result, Watch, unwatched};
use crate::certify::{EntrywiseDual, Lifting};
use crate::kernel::vector::{lanes, lanes_mut};
use crate::kernel::{Matrix, Team};
use crate::node::Node;

/// A step moves this many times as far as the plain method's. It converges below 2.
const RELAXATION: f32 = 1.8;
/// The constant's square, as a multiple of the squared length of the values' mean.
const CONSTANT_WEIGHT: f32 = 1.5;
/// A value's scale goes with `probability * domain size + LEAST_SHARE` to this power.
const SCALE_POWER: f32 = -0.35;
const LEAST_SHARE: f32 = 0.2;
/// New scales disturb the steps, so they wait until one is off by this factor.
const SCALE_CHANGE: f32 = 1.3;
/// Costs with less spread are constant on the face, but for rounding errors.
const LEAST_SPREAD: f64 = 1e-3;
/// The penalty is first balanced after this many steps, and then each time that they have grown by one part in the second
/// number.
const FIRST_BALANCE: u64 = 13;
const BALANCE_PARTS: u64 = 4;
/// At the best penalty, the products move about this share as far as the reduced costs.
const BALANCE: f64 = 0.6;
/// The penalty follows the imbalance to this power, by factors within `CHANGES`. Small changes only disturb the steps.
const DAMPING: f64 = 0.3;
const CHANGES: (f64, f64) = (1.2, 2.0);
/// It stays within these multiples of the usual one. A relaxation that is exact needs a far lower one at the end.
const PENALTIES: (f64, f64) = (3e-3, 1e2);

#[derive(Debug, Default)]
pub(super) struct Splitting {
    pub order: usize,
    /// What each coordinate is multiplied by. The one entry that holds the size of `Y` needs the weight of all the others,
    /// so the constant's is large.
    pub scales: Vec<f32>,
    /// Scratch space for their changes.
    ratios: Vec<f32>,
    pub cone: Cone,
    /// Whether the cone is whole, and that of these scales.
    is_shaped: bool,
    /// Costs count in this many of the lifting's units. The higher it is, the more a step seeks feasibility.
    pub penalty: f64,
    /// One that suits most nodes of this shape and with costs of this size.
    pub usual_penalty: f64,
    /// `C`; and the most that each product may be, which is 0 or infinite.
    pub costs: Matrix,
    pub ceilings: Matrix,
    /// `T` and `Y`.
    pub state: Matrix,
    pub products: Matrix,
    /// `T` as it was when the penalty was last balanced.
    anchor: Matrix,
    /// `B`, and its projection if that has been made.
    pub target: Matrix,
    pub projection: Matrix,
    is_projected: bool,
    steps: u64,
    next_balance: u64,
}

impl Splitting {
    /// Takes the costs, with a penalty and scales of 1. It is unusable if `watch` stops, and needs [`Splitting::adopt`].
    pub fn build(&mut self, lifting: &Lifting, threads: usize, watch: &mut Watch<'_>) -> Result<()> {
        let order = lifting.order();
        (self.order, self.penalty, self.is_projected) = (order, 1.0, false);
        (self.steps, self.next_balance) = (0, FIRST_BALANCE);
        self.scales.refill(order, 1.0)?;
        self.ratios.refill(order, 1.0)?;
        Desk::prepare(&mut self.cone.desks, order, threads)?;
        let Self { costs, ceilings, state, products, anchor, target, projection, .. } = self;
        for matrix in [costs, ceilings, state, products, anchor, target, projection] {
            matrix.reset_watched(order, order, watch)?;
        }
        if watch.stopped() {
            return Ok(());
        }
        for row in 0..order {
            let entries = self.costs.row_mut(row).iter_mut().zip(self.ceilings.row_mut(row));
            for ((cost, ceiling), (&own, &forbidden)) in
                entries.zip(lifting.costs(row).iter().zip(lifting.forbidden(row)))
            {
                (*cost, *ceiling) = if forbidden { (0.0, 0.0) } else { (own as f32, f32::INFINITY) };
            }
        }
        watch.spend(order * order);
        Ok(())
    }

    /// Takes up the `products` and the `state` that have been written, scales them, and finds the usual penalty. It is
    /// unusable if `watch` stops.
    pub fn adopt(&mut self, lifted: (&Node, &Lifting), team: &Team, watch: &mut Watch<'_>) -> Result<()> {
        self.choose_scales(lifted.0);
        self.rescale(1.0, 1.0);
        self.is_shaped =
            !watch.spend(self.order * self.order) && self.cone.build(lifted, &self.scales, watch)?;
        if self.is_shaped {
            // The squared length of the values' mean, if each variable is uniform.
            let centre: f64 = lifted.0.blocks().map(|values| 1.0 / values.len() as f64).sum();
            self.usual_penalty = self.cone.spread(&self.costs, team, watch).max(LEAST_SPREAD) / centre.sqrt();
        }
        Ok(())
    }

    /// Sets `ratios` to what the scales should be multiplied by, and returns the greatest change.
    fn choose_scales(&mut self, node: &Node) -> f32 {
        let (one, mut square) = (self.order - 1, 0.0);
        let (products, constant) = (self.products.row(one), self.scales[one]);
        for (value, size) in
            node.blocks().flat_map(|values| values.clone().zip(std::iter::repeat(values.len())))
        {
            // Even a number that is lost must give a scale.
            let weight = 1f32.min(0f32.max(products[value] / (constant * self.scales[value])));
            let scale = ((weight * size as f32 + LEAST_SHARE) / (1.0 + LEAST_SHARE)).powf(SCALE_POWER);
            (self.ratios[value], square) = (scale / self.scales[value], square + (scale * weight).powi(2));
        }
        self.ratios[one] = (CONSTANT_WEIGHT * square).sqrt().max(1.0) / constant;
        self.ratios.iter().fold(1.0, |most, &ratio| most.max(ratio).max(1.0 / ratio))
    }

    /// Multiplies the penalty by `change`, and the scales by the `ratios` that have been chosen. The reduced costs count
    /// in this `unit` of the old penalty.
    pub fn rescale(&mut self, change: f64, unit: f64) {
        let factors = [(1.0 / change) as f32, (unit / change) as f32];
        self.penalty /= f64::from(factors[0]);
        rescale(self, factors);
        self.anchor.copy_from_slice(&self.state);
        self.scales.iter_mut().zip(&mut self.ratios).for_each(|(scale, ratio)| *scale *= replace(ratio, 1.0));
    }

    /// Changes the penalty so that the products and the reduced costs will move about equally, judging by how they have
    /// moved since the last call, and brings the scales up to date. It keeps what both stand for.
    fn balance(&mut self, node: &Node, watch: &mut Watch<'_>) {
        let (mut products, mut costs) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        for row in 0..self.order - 1 {
            let (mut own_products, mut own_costs) = (0.0, 0.0);
            let entries =
                self.state.row(row)[..=row].iter().zip(self.anchor.row(row)).zip(self.ceilings.row(row));
            for ((now, then), &ceiling) in entries {
                let moved = now.max(0.0).min(ceiling) - then.max(0.0).min(ceiling);
                own_products += moved * moved;
                own_costs += (moved - (now - then)) * (moved - (now - then));
            }
            (products, costs) = (products + f64::from(own_products), costs + f64::from(own_costs));
        }
        let change = (BALANCE * (costs / products).sqrt()).powf(DAMPING).clamp(1.0 / CHANGES.1, CHANGES.1);
        let (least, most) = (PENALTIES.0 * self.usual_penalty, PENALTIES.1 * self.usual_penalty);
        let wanted = if change.max(1.0 / change) > CHANGES.0 { change } else { 1.0 };
        let has_new_scales = self.choose_scales(node) > SCALE_CHANGE;
        if !has_new_scales {
            self.ratios.fill(1.0);
        }
        self.rescale((self.penalty * wanted).max(least).min(most) / self.penalty, 1.0);
        self.is_shaped &= !has_new_scales;
        watch.spend(2 * self.order * self.order);
    }

    /// Makes the move that the last projection calls for, and the next projection. False if the numbers are not finite,
    /// or `watch` stops.
    pub fn step(&mut self, lifted: (&Node, &Lifting), team: &Team, watch: &mut Watch<'_>) -> Result<bool> {
        if replace(&mut self.is_projected, false) {
            self.advance(team, watch);
            self.steps += 1;
        }
        if self.steps >= self.next_balance {
            self.next_balance = self.steps + self.steps / BALANCE_PARTS;
            self.balance(lifted.0, watch);
        }
        self.is_shaped = self.is_shaped || self.cone.build(lifted, &self.scales, watch)?;
        self.is_projected =
            !watch.stopped() && self.cone.project(&self.target, &mut self.projection, team, watch)?;
        Ok(self.is_projected)
    }

    /// It makes the whole move even if `watch` stops, since the state is saved.
    fn advance(&mut self, team: &Team, watch: &mut Watch<'_>) {
        let Self { costs, ceilings, state, products, target, projection, order, scales, cone, .. } = self;
        let len = order.div_ceil(cone.desks.len()) * costs.stride();
        let parts = state.chunks_mut(len).zip(products.chunks_mut(len)).zip(target.chunks_mut(len));
        let task = |_: &mut Desk, (((state, products), target), start): (((_, _), _), usize)| {
            advance([&costs[start..], &ceilings[start..], &projection[start..]], [state, products, target]);
            0
        };
        unwatched(|watch| team.share_among(&mut cone.desks, parts.zip((0..).step_by(len)), task, watch));
        let last = (*order - 1) * (costs.stride() + 1);
        products[last] = scales[*order - 1].powi(2);
        target[last] = 2.0 * products[last] - state[last];
        watch.spend(*order * *order / 2);
    }

    /// Writes each value's product with 1.
    pub fn write_weights(&self, weights: &mut [f64]) {
        let (products, constant) = (self.products.row(self.order - 1), self.scales[self.order - 1]);
        for (weight, (product, scale)) in weights.iter_mut().zip(products.iter().zip(&self.scales)) {
            *weight = (product / (scale * constant)).into();
        }
    }

    /// A row of `T` up to the diagonal, as it would be with no scales.
    pub fn plain_row(&self, row: usize) -> impl Iterator<Item = f32> {
        let entries = self.state.row(row).iter().zip(self.products.row(row)).zip(&self.scales[..=row]);
        let own = self.scales[row];
        entries
            .map(move |((state, product), scale)| product / (own * scale) - (product - state) * own * scale)
    }

    /// That of the last step. `None` if there is none, or `watch` stops.
    pub fn dual<'a>(
        &'a mut self,
        lifting: &'a Lifting,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<EntrywiseDual<'a>>> {
        if self.is_projected {
            self.cone.dual(lifting, (&self.target, self.penalty), team, watch)
        } else {
            Ok(None)
        }
    }
}

/// Applies the `ratios`, multiplies the costs and the reduced costs by the `factors`, and writes the target.
#[pulp::with_simd(rescale = crate::kernel::arch())]
#[inline(always)]
fn rescale_with<S: Simd>(_simd: S, splitting: &mut Splitting, factors: [f32; 2]) {
    let Splitting { costs, state, products, target, ratios, .. } = splitting;
    for (row, own) in ratios.iter().enumerate() {
        let moved = state.row_mut(row).iter_mut().zip(products.row_mut(row)).zip(target.row_mut(row));
        for (((state, product), target), (cost, ratio)) in
            moved.zip(costs.row_mut(row).iter_mut().zip(&*ratios))
        {
            let (ratio, inverse) = (own * ratio, 1.0 / (own * ratio));
            let reduced = (*product - *state) * factors[1] * inverse;
            (*product, *cost) = (*product * ratio, *cost * factors[0] * inverse);
            (*state, *target) = (*product - reduced, *product + reduced - *cost);
        }
    }
}

/// From the costs, the ceilings and the projection to the state, the products and the target.
#[pulp::with_simd(advance = crate::kernel::arch())]
#[inline(always)]
fn advance_with<'a, S: Simd>(simd: S, given: [&'a [f32]; 3], moved: [&'a mut [f32]; 3]) {
    let ([costs, ceilings, projection], [state, products, target]) = (given, moved);
    let (zero, relaxation) = (simd.splat_f32s(0.0), simd.splat_f32s(RELAXATION));
    let given = lanes::<S>(costs).iter().zip(lanes::<S>(ceilings)).zip(lanes::<S>(projection));
    let moved = lanes_mut::<S>(state).iter_mut().zip(lanes_mut::<S>(products)).zip(lanes_mut::<S>(target));
    for (((&cost, &ceiling), &projection), ((state, product), target)) in given.zip(moved) {
        *state = simd.mul_add_e_f32s(relaxation, simd.sub_f32s(projection, *product), *state);
        *product = simd.min_f32s(simd.max_f32s(*state, zero), ceiling);
        *target = simd.sub_f32s(simd.add_f32s(*product, *product), simd.add_f32s(*state, cost));
    }
}
