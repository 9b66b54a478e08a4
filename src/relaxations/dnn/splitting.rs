//! Relaxed Douglas-Rachford splitting between the cone and the matrices with no negative entry.
//!
//! One matrix `T = Y - W` holds the state. Its positive entries are the products `Y`, and the others are their reduced
//! costs `W`. A step projects `B = Y + W - C` on the cone, and moves `T` by the difference between the result and `Y`.

use pulp::Simd;

use super::cone::Cone;
use crate::base::{Result, Watch};
use crate::certify::{EntrywiseDual, Lifting};
use crate::kernel::Matrix;
use crate::kernel::vector::{lanes, lanes_mut};
use crate::node::Node;

/// A step moves this many times as far as the plain method's. It converges below 2.
const RELAXATION: f32 = 1.8;
/// The constant's square, as a multiple of the squared length of the values' mean.
const CONSTANT_WEIGHT: f32 = 1.5;
/// Costs with less spread are constant on the face, but for rounding errors.
const LEAST_SPREAD: f64 = 1e-3;
/// The penalty is first balanced after this many steps, and then each time that they have grown by one part in the second
/// number.
const FIRST_BALANCE: u64 = 13;
const BALANCE_PARTS: u64 = 4;
/// At the best penalty, the products move about this share as far as the reduced costs.
const BALANCE: f64 = 0.55;
/// The penalty follows the imbalance to this power, by factors within `CHANGES`. Small changes only disturb the steps.
const DAMPING: f64 = 0.3;
const CHANGES: (f64, f64) = (1.2, 2.0);
/// It stays within these multiples of the usual one. A relaxation that is exact needs a far lower one at the end.
const PENALTIES: (f64, f64) = (3e-3, 1e2);

#[derive(Debug, Default)]
pub(super) struct Splitting {
    pub order: usize,
    /// Stands for the constant 1. The one entry that holds the scale of `Y` needs the weight of all the others.
    pub constant: f32,
    pub cone: Cone,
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
    /// Takes the costs, with a penalty of 1. It is unusable if `watch` stops, and needs [`Splitting::start`].
    pub fn build(&mut self, node: &Node, lifting: &Lifting, watch: &mut Watch<'_>) -> Result<()> {
        let order = lifting.order();
        (self.order, self.penalty, self.is_projected) = (order, 1.0, false);
        (self.steps, self.next_balance) = (0, FIRST_BALANCE);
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
        // The squared length of the values' mean, if each variable is uniform.
        let centre: f32 = node.blocks().map(|values| 1.0 / values.len() as f32).sum();
        self.constant = (CONSTANT_WEIGHT * centre).sqrt().max(1.0);
        scale_border(&mut self.costs, order, 1.0 / self.constant);
        if self.cone.build(node, lifting, self.constant, watch)? {
            self.usual_penalty =
                self.cone.spread(&self.costs, watch).max(LEAST_SPREAD) / f64::from(centre.sqrt());
        }
        Ok(())
    }

    /// Starts from `products` and from the reduced costs that `state` holds for now, in this `unit`. Both are for the
    /// constant 1.
    pub fn start(&mut self, penalty: f64, unit: f64) {
        self.scale_costs(penalty);
        scale_border(&mut self.products, self.order, self.constant);
        scale_border(&mut self.state, self.order, 1.0 / self.constant);
        let factor = (unit / self.penalty) as f32;
        self.state
            .iter_mut()
            .zip(&self.products[..])
            .for_each(|(entry, product)| *entry = product - factor * *entry);
        self.anchor.copy_from_slice(&self.state);
        self.aim();
    }

    /// Changes the penalty so that the products and the reduced costs will move about equally, judging by how they have
    /// moved since the last call. It keeps both as they are.
    fn balance(&mut self) {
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
        if change.max(1.0 / change) > CHANGES.0 {
            let (least, most) = (PENALTIES.0 * self.usual_penalty, PENALTIES.1 * self.usual_penalty);
            let factor = self.scale_costs((self.penalty * change).max(least).min(most));
            let entries = self.state.iter_mut().zip(&self.products[..]);
            entries.for_each(|(entry, product)| *entry = product - factor * (product - *entry));
            self.aim();
        }
        self.anchor.copy_from_slice(&self.state);
    }

    fn scale_costs(&mut self, penalty: f64) -> f32 {
        let factor = (self.penalty / penalty) as f32;
        self.costs.iter_mut().for_each(|cost| *cost *= factor);
        self.penalty /= f64::from(factor);
        factor
    }

    fn aim(&mut self) {
        let entries =
            self.target.iter_mut().zip(&self.products[..]).zip(self.state.iter().zip(&self.costs[..]));
        entries.for_each(|((target, product), (state, cost))| *target = 2.0 * product - state - cost);
    }

    /// Makes the move that the last projection calls for, and the next projection. False if the numbers are not finite,
    /// or `watch` stops.
    pub fn step(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        if self.is_projected {
            advance(self);
            self.steps += 1;
        }
        if self.steps >= self.next_balance {
            self.next_balance = self.steps + self.steps / BALANCE_PARTS;
            self.balance();
        }
        self.is_projected = false;
        if !watch.spend(self.order * self.order) {
            self.is_projected = self.cone.project(&self.target, &mut self.projection, watch)?;
        }
        Ok(self.is_projected)
    }

    /// Writes each value's product with 1.
    pub fn write_weights(&self, weights: &mut [f64]) {
        let products = self.products.row(self.order - 1);
        weights
            .iter_mut()
            .zip(products)
            .for_each(|(weight, product)| *weight = (product / self.constant).into());
    }

    /// The last row of `T`, as it would be if the constant were 1.
    pub fn last_row(&self) -> impl Iterator<Item = f32> {
        let one = self.order - 1;
        self.state.row(one).iter().zip(&self.products.row(one)[..=one]).enumerate().map(
            move |(column, (state, product))| {
                let scale = if column == one { self.constant * self.constant } else { self.constant };
                product / scale - (product - state) * scale
            },
        )
    }

    /// That of the last step. `None` if there is none, or `watch` stops.
    pub fn dual<'a>(
        &'a mut self,
        lifting: &'a Lifting,
        watch: &mut Watch<'_>,
    ) -> Result<Option<EntrywiseDual<'a>>> {
        if self.is_projected {
            self.cone.dual(lifting, (&self.target, self.penalty), watch)
        } else {
            Ok(None)
        }
    }
}

/// Multiplies the constant's row, and then its column.
fn scale_border(matrix: &mut Matrix, order: usize, factor: f32) {
    matrix.row_mut(order - 1).iter_mut().for_each(|entry| *entry *= factor);
    (0..order).for_each(|row| matrix.row_mut(row)[order - 1] *= factor);
}

#[pulp::with_simd(advance = crate::kernel::arch())]
#[inline(always)]
fn advance_with<S: Simd>(simd: S, splitting: &mut Splitting) {
    let Splitting { costs, ceilings, state, products, target, projection, order, constant, .. } = splitting;
    let last = (*order - 1) * (costs.stride() + 1);
    let (zero, relaxation) = (simd.splat_f32s(0.0), simd.splat_f32s(RELAXATION));
    let given = lanes::<S>(costs).iter().zip(lanes::<S>(ceilings)).zip(lanes::<S>(projection));
    let moved = lanes_mut::<S>(state).iter_mut().zip(lanes_mut::<S>(products)).zip(lanes_mut::<S>(target));
    for (((&cost, &ceiling), &projection), ((state, product), target)) in given.zip(moved) {
        *state = simd.mul_add_e_f32s(relaxation, simd.sub_f32s(projection, *product), *state);
        *product = simd.min_f32s(simd.max_f32s(*state, zero), ceiling);
        *target = simd.sub_f32s(simd.add_f32s(*product, *product), simd.add_f32s(*state, cost));
    }
    products[last] = *constant * *constant;
    target[last] = 2.0 * products[last] - state[last];
}
