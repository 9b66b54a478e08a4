//! Relaxed Douglas-Rachford splitting between the cone and the matrices with no negative entry.
//!
//! One matrix `T = Y - W` holds the state. Its positive entries are the products `Y`, and the others are their reduced
//! costs `W`. A step projects `B = Y + W - C` on the cone, and moves `T` by the difference between the result and `Y`.

use pulp::Simd;

use super::cone::Cone;
use super::knob;
use crate::base::{Grow, Result, Watch};
use crate::certify::{EntrywiseDual, Lifting};
use crate::kernel::Matrix;
use crate::kernel::vector::{lanes, lanes_mut};
use crate::node::Node;

/// What a step has found, as levels of the lifting. Neither is proved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    /// What a dual would prove.
    pub level: f64,
    /// The reduced costs on the products, which tends to the relaxation's value sooner.
    pub value: f64,
}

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
    target: Matrix,
    pub projection: Matrix,
    pub is_projected: bool,
    /// Two rows of scratch space for a reading.
    minima: Vec<f32>,
    charges: Vec<f32>,
}

impl Splitting {
    /// Takes the costs, with a penalty of 1. It is unusable if `watch` stops, and needs [`Splitting::start`].
    pub fn build(&mut self, node: &Node, lifting: &Lifting, watch: &mut Watch<'_>) -> Result<()> {
        let order = lifting.order();
        (self.order, self.penalty, self.is_projected) = (order, 1.0, false);
        let Self { costs, ceilings, state, products, anchor, target, projection, .. } = self;
        for matrix in [costs, ceilings, state, products, anchor, target, projection] {
            matrix.reset_watched(order, order, watch)?;
        }
        if watch.stopped() {
            return Ok(());
        }
        for row in 0..order {
            let entries = self.costs.row_mut(row).iter_mut().zip(self.ceilings.row_mut(row));
            for ((cost, ceiling), (&own, &forbidden)) in entries.zip(lifting.costs(row).iter().zip(lifting.forbidden(row))) {
                (*cost, *ceiling) = if forbidden { (0.0, 0.0) } else { (own as f32, f32::INFINITY) };
            }
        }
        self.minima.try_resize(self.costs.stride(), 0.0)?;
        self.charges.try_resize(self.costs.stride(), 0.0)?;
        watch.spend(order * order);
        self.constant = (knob("ALPHA", 1.5) as f32 * centre_square(node)).sqrt().max(1.0);
        self.cone.build(node, lifting, self.constant, watch)?;
        if !watch.stopped() {
            self.usual_penalty = knob("BETA", 1.0) * self.cone.spread(&self.costs).max(1e-6) / f64::from(centre_square(node)).powf(knob("BPOW", 0.5));
        }
        Ok(())
    }

    /// Starts from the products, and from reduced costs that `state` holds for now in units of the new `penalty`.
    pub fn start(&mut self, penalty: f64) {
        self.scale_costs(penalty);
        let one = self.order - 1;
        for (matrix, factor) in [(&mut self.products, self.constant), (&mut self.state, 1.0 / self.constant)] {
            (0..=one).for_each(|row| matrix.row_mut(row)[one] *= factor);
            matrix.row_mut(one).iter_mut().for_each(|entry| *entry *= factor);
        }
        self.state.iter_mut().zip(&self.products[..]).for_each(|(entry, product)| *entry = product - *entry);
        self.anchor.copy_from_slice(&self.state);
        self.aim();
    }

    /// Changes the penalty so that the products and the reduced costs will move about equally, judging by how they have
    /// moved since the last call. It makes the pending move first, and keeps both as they are.
    pub fn balance(&mut self) {
        self.advance();
        let (mut products, mut costs) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
        for row in 0..self.order - 1 {
            let (mut own_products, mut own_costs) = (0.0, 0.0);
            let entries = self.state.row(row)[..=row].iter().zip(self.anchor.row(row)).zip(self.ceilings.row(row));
            for ((now, then), &ceiling) in entries {
                let moved = now.max(0.0).min(ceiling) - then.max(0.0).min(ceiling);
                own_products += moved * moved;
                own_costs += (moved - (now - then)) * (moved - (now - then));
            }
            (products, costs) = (products + f64::from(own_products), costs + f64::from(own_costs));
        }
        let change = (knob("KAPPA", 0.55) * (costs / products).sqrt()).powf(knob("POWER", 0.3)).clamp(0.5, 2.0);
        if change.ln().abs() > knob("DEAD", 0.2) {
            let factor = self.scale_costs((self.penalty * change).clamp(knob("LOW", 3e-3) * self.usual_penalty, 1e2 * self.usual_penalty));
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
        let entries = self.target.iter_mut().zip(&self.products[..]).zip(self.state.iter().zip(&self.costs[..]));
        entries.for_each(|((target, product), (state, cost))| *target = 2.0 * product - state - cost);
    }

    /// Makes the move that the last projection calls for.
    pub fn advance(&mut self) {
        if std::mem::take(&mut self.is_projected) {
            advance(self);
        }
    }

    /// `None` if the numbers are not finite, or `watch` stops.
    pub fn step(&mut self, node: &Node, lifting: &Lifting, watch: &mut Watch<'_>) -> Result<Option<Reading>> {
        self.advance();
        self.is_projected = self.cone.project(&self.target, &mut self.projection, watch)?;
        watch.spend(self.order * self.order);
        let reading = self.is_projected.then(|| read(self, node, lifting));
        Ok(reading.filter(|reading| (reading.level + reading.value).is_finite()))
    }

    /// Writes each value's product with 1.
    pub fn write_weights(&self, weights: &mut [f64]) {
        let products = self.products.row(self.order - 1);
        weights.iter_mut().zip(products).for_each(|(weight, product)| *weight = (product / self.constant).into());
    }

    /// The last row of `T`, as it would be if the constant were 1.
    pub fn last_row(&self) -> impl Iterator<Item = f32> {
        let one = self.order - 1;
        self.state.row(one).iter().zip(&self.products.row(one)[..=one]).enumerate().map(move |(column, (state, product))| {
            let scale = if column == one { self.constant * self.constant } else { self.constant };
            product / scale - (product - state) * scale
        })
    }

    /// That of the last step. `None` if there is none, or `watch` stops.
    pub fn dual<'a>(&'a mut self, lifting: &'a Lifting, watch: &mut Watch<'_>) -> Result<Option<EntrywiseDual<'a>>> {
        if self.is_projected { self.cone.dual(lifting, (&self.target, self.penalty), watch) } else { Ok(None) }
    }
}

/// The squared length of the values' mean, if each variable is uniform.
fn centre_square(node: &Node) -> f32 {
    node.blocks().map(|values| 1.0 / values.len() as f32).sum()
}

#[pulp::with_simd(advance = crate::kernel::arch())]
#[inline(always)]
fn advance_with<S: Simd>(simd: S, splitting: &mut Splitting) {
    let Splitting { costs, ceilings, state, products, target, projection, order, constant, .. } = splitting;
    let last = (*order - 1) * (costs.stride() + 1);
    let (zero, relaxation) = (simd.splat_f32s(0.0), simd.splat_f32s(knob("RELAX", 1.8) as f32));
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

/// The checker's sum, in single precision and with no dual: the reduced costs are `C + B` less the projection.
#[pulp::with_simd(read = crate::kernel::arch())]
#[inline(always)]
fn read_with<'a, S: Simd>(simd: S, splitting: &'a mut Splitting, node: &'a Node, lifting: &'a Lifting) -> Reading {
    let Splitting { costs, ceilings, products, target, projection, minima, charges, order, constant, .. } = splitting;
    let (values, one) = (node.labels.len(), *order - 1);
    let reduced = |row: usize, column: usize| costs.row(row)[column] + target.row(row)[column] - projection.row(row)[column];
    let (zero, infinity) = (simd.splat_f32s(0.0), simd.splat_f32s(f32::INFINITY));
    charges.iter_mut().zip(0..values).for_each(|(charge, value)| *charge = 2.0 * *constant * reduced(one, value));
    let mut value = 0.0;
    for block in node.blocks().chain(std::iter::once(values..one + 1)) {
        let mut sum = zero;
        minima.fill(f32::INFINITY);
        for row in block.clone() {
            let terms = lanes::<S>(costs.row(row)).iter().zip(lanes::<S>(target.row(row))).zip(lanes::<S>(projection.row(row)));
            let others = lanes::<S>(ceilings.row(row)).iter().zip(lanes::<S>(products.row(row))).zip(lanes_mut::<S>(minima));
            for (((&cost, &target), &projection), ((&ceiling, &product), least)) in terms.zip(others) {
                let entry = simd.add_f32s(cost, simd.sub_f32s(target, projection));
                sum = simd.mul_add_e_f32s(entry, product, sum);
                *least = simd.min_f32s(*least, simd.select_f32s(simd.equal_f32s(ceiling, zero), infinity, entry));
            }
        }
        value += f64::from(simd.reduce_sum_f32s(sum));
        if block.start < values {
            charges.iter_mut().zip(&*minima).for_each(|(charge, least)| *charge += least);
        }
    }
    let mut level = f64::from(*constant * *constant * reduced(one, one));
    for (row, slack) in (values..).zip(lifting.slacks()) {
        let worst = |column: usize| reduced(row, column).min(0.0) * slack.most as f32;
        charges.iter_mut().zip(0..values).for_each(|(charge, value)| *charge += 2.0 * worst(value));
        let others = (values..).zip(lifting.slacks()).map(|(column, other)| f64::from(worst(column)) * other.most);
        level += 2.0 * f64::from(*constant * worst(one)) + others.sum::<f64>();
    }
    level += node.blocks().map(|block| f64::from(charges[block].iter().copied().fold(f32::MAX, f32::min))).sum::<f64>();
    Reading { level: level * splitting.penalty, value: value * splitting.penalty }
}
