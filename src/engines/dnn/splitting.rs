//! Relaxed Douglas-Rachford splitting between the cone and the matrices with no negative entry.
//!
//! One matrix `T = Y - W` holds the state. Its positive entries are the products `Y`, and the others are their reduced
//! costs `W`. A step projects `B = Y + W - C` on the cone, and moves `T` by the difference between the result and `Y`.

use pulp::Simd;

use super::anderson::Anderson;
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
    pub cone: Cone,
    pub anderson: Anderson,
    anchor: Vec<(f32, f32)>,
    /// Costs count in this many of the lifting's units. The higher it is, the more a step seeks feasibility.
    pub penalty: f64,
    /// `C`; and the most that each product may be, which is 0 or infinite.
    pub costs: Matrix,
    pub ceilings: Matrix,
    /// `T` and `Y`.
    pub state: Matrix,
    pub products: Matrix,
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
        let Self { costs, ceilings, state, products, target, projection, .. } = self;
        for matrix in [costs, ceilings, state, products, target, projection] {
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
        self.anderson.reset(self.costs.len())?;
        self.anchor.clear();
        watch.spend(order * order);
        self.cone.build(node, lifting, watch)
    }

    /// Starts from the products, and from reduced costs that `state` holds for now in units of the new `penalty`.
    pub fn start(&mut self, penalty: f64) {
        self.scale_costs(penalty);
        self.state.iter_mut().zip(&self.products[..]).for_each(|(entry, product)| *entry = product - *entry);
        self.aim();
    }

    /// Keeps the products and the reduced costs as they are. It makes the pending move first.
    pub fn set_penalty(&mut self, penalty: f64) {
        self.advance();
        self.anderson.forget();
        let factor = self.scale_costs(penalty);
        let entries = self.state.iter_mut().zip(&self.products[..]);
        entries.for_each(|(entry, product)| *entry = product - factor * (product - *entry));
        self.aim();
    }

    pub fn adapt(&mut self) {
        let mode = knob("ADAPT", 0.0);
        if mode == 0.0 { return; }
        self.advance();
        self.anchor.resize(self.state.len(), (0.0, 0.0));
        let (mut y, mut w) = (1e-30, 1e-30);
        let last = (self.order - 1) * (self.costs.stride() + 1);
        for i in 0..last {
            let (p, r) = (self.products[i], self.products[i] - self.state[i]);
            let r = if mode == 3.0 && self.ceilings[i] == 0.0 { 0.0 } else { r };
            y += f64::from(p - self.anchor[i].0).powi(2);
            w += f64::from(r - self.anchor[i].1 / self.penalty as f32).powi(2);
            if mode == 2.0 { self.anchor[i] = (p, r * self.penalty as f32); }
        }
        let factor = ((w / y).sqrt() * knob("KAPPA", 1.0)).powf(knob("POWER", 0.5)).clamp(0.25, 4.0);
        if factor.ln().abs() > knob("DEAD", 0.2) { self.set_penalty(self.penalty * factor); }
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

    /// For each coordinate, its product with the constant.
    pub fn weights(&self) -> &[f32] {
        self.products.row(self.order - 1)
    }

    pub fn write_weights(&self, weights: &mut [f64]) {
        weights.iter_mut().zip(self.weights()).for_each(|(weight, &own)| *weight = own.into());
    }

    /// That of the last step. `None` if there is none, or `watch` stops.
    pub fn dual<'a>(&'a mut self, lifting: &'a Lifting, watch: &mut Watch<'_>) -> Result<Option<EntrywiseDual<'a>>> {
        if self.is_projected { self.cone.dual(lifting, (&self.target, self.penalty), watch) } else { Ok(None) }
    }
}

#[pulp::with_simd(advance = crate::kernel::arch())]
#[inline(always)]
fn advance_with<S: Simd>(simd: S, splitting: &mut Splitting) {
    let Splitting { costs, ceilings, state, products, target, projection, order, anderson, .. } = splitting;
    let relax = knob("RELAX", 1.8) as f32;
    let last = (*order - 1) * (costs.stride() + 1);
    let (zero, stride) = (simd.splat_f32s(0.0), simd.splat_f32s(relax));
    for ((state, &product), &projection) in lanes_mut::<S>(state).iter_mut().zip(lanes::<S>(products)).zip(lanes::<S>(projection)) {
        *state = simd.mul_add_e_f32s(stride, simd.sub_f32s(projection, product), *state);
    }
    if knob("MEM", 0.0) > 0.0 {
        anderson.accelerate(simd, state, (products, projection));
    }
    let corner = state[last];
    let given = lanes::<S>(costs).iter().zip(lanes::<S>(ceilings)).zip(lanes::<S>(state));
    let moved = lanes_mut::<S>(products).iter_mut().zip(lanes_mut::<S>(target));
    for (((&cost, &ceiling), &state), (product, target)) in given.zip(moved) {
        *product = simd.min_f32s(simd.max_f32s(state, zero), ceiling);
        *target = simd.sub_f32s(simd.add_f32s(*product, *product), simd.add_f32s(state, cost));
    }
    (state[last], products[last], target[last]) = (corner, 1.0, 2.0 - corner);
}

/// The checker's sum, in single precision and with no dual: the reduced costs are `C + B` less the projection.
#[pulp::with_simd(read = crate::kernel::arch())]
#[inline(always)]
fn read_with<'a, S: Simd>(simd: S, splitting: &'a mut Splitting, node: &'a Node, lifting: &'a Lifting) -> Reading {
    let Splitting { costs, ceilings, products, target, projection, minima, charges, order, .. } = splitting;
    let (values, one) = (node.labels.len(), *order - 1);
    let reduced = |row: usize, column: usize| costs.row(row)[column] + target.row(row)[column] - projection.row(row)[column];
    let (zero, infinity) = (simd.splat_f32s(0.0), simd.splat_f32s(f32::INFINITY));
    charges.iter_mut().zip(0..values).for_each(|(charge, value)| *charge = 2.0 * reduced(one, value));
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
    let mut level = f64::from(reduced(one, one));
    for (row, slack) in (values..).zip(lifting.slacks()) {
        let worst = |column: usize| reduced(row, column).min(0.0) * slack.most as f32;
        charges.iter_mut().zip(0..values).for_each(|(charge, value)| *charge += 2.0 * worst(value));
        let others = (values..).zip(lifting.slacks()).map(|(column, other)| f64::from(worst(column)) * other.most);
        level += 2.0 * f64::from(worst(one)) + others.sum::<f64>();
    }
    level += node.blocks().map(|block| f64::from(charges[block].iter().copied().fold(f32::MAX, f32::min))).sum::<f64>();
    Reading { level: level * splitting.penalty, value: value * splitting.penalty }
}
