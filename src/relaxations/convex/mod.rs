//! The convex relaxation. Where the cost is a convex quadratic function of the labels, as in integer least squares or a
//! portfolio, they may be any real numbers. It works in doubles, and its size follows the variables and not their values.

mod dense;
mod form;
mod interior;

use self::dense::factorise;
use self::form::Form;
use self::interior::Interior;
use super::{Call, Engine, Hints, Outlook, Proof, State, Warm};
use crate::base::{Cost, Grow, Options, Result, Watch};
use crate::certify::{ConvexDual, Dual, Proved, Stamp, Wanted};
use crate::node::{Node, View};
use crate::round::Guide;
use crate::schedule::{Patience, Reading};
use crate::state::Ledger;

/// With more variables, its factorisations take over a second.
const MOST_VARIABLES: usize = 600;
/// A matrix that rounding has left short of convex is shifted by a share of its largest diagonal entry. The share grows by
/// `SHIFT_GROWTH` from the first of these, and past the second the cost is not convex.
const SHIFTS: (f64, f64) = (1e-13, 1e-6);
const SHIFT_GROWTH: f64 = 4.0;
/// The usual number of factorisations.
const STEPS: usize = 20;
/// What it and its proof keep for each pair of variables, for each value or row, and for each term.
const BYTES: [usize; 3] = [24, 160, 32];

#[derive(Debug, Default)]
pub(crate) struct Convex {
    /// Each label runs from 0 to 1 there, and costs are in `unit`s.
    program: Interior,
    unit: f64,
    /// The last share that was needed.
    shift: f64,
    /// For each inequality after the box, the node's row of which it is a side, and what that was divided by.
    sides: Vec<(usize, f64)>,
    /// The dual.
    factor: Vec<f64>,
    offsets: Vec<f64>,
    multipliers: Vec<f64>,
    /// For each value, its weight and how far it raises the bound.
    weights: Vec<f64>,
    rises: Vec<f64>,
    loaded: Stamp,
    reading: Reading,
}

impl Convex {
    /// Whether the ledger's node is worth a closer look.
    pub fn may_apply(ledger: &Ledger) -> bool {
        let (model, node) = (ledger.model(), ledger.node());
        !node.links.is_empty()
            && node.factors.is_empty()
            && node.len() <= MOST_VARIABLES
            && Form { model, node }.looks_convex()
    }

    /// Takes the ledger's node, and solves its program. False if that is not convex or has no room, or the call must stop.
    fn attach(&mut self, call: &mut Call<'_>) -> Result<bool> {
        if self.is_loaded(&call.ledger) {
            return Ok(true);
        }
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let counts = [node.len().pow(2), node.labels.len() + node.rows.len(), node.rows.size()];
        if !call
            .shared
            .claims
            .convex
            .cover(counts.iter().zip(BYTES).map(|(count, bytes)| count * bytes).sum())
        {
            call.shared.statistics.fallbacks += 1;
            return Ok(false);
        }
        let form = Form { model, node };
        self.loaded = Stamp::NONE;
        if !(self.read_costs(form, &mut call.watch)? && self.make_convex(&mut call.watch)?) {
            return Ok(false);
        }
        self.read_rows(form, &mut call.watch)?;
        self.program.minimise(&mut call.watch)?;
        self.write_dual(form)?;
        (self.loaded, self.reading.bound) = (call.ledger.node_stamp(), Cost::LOWEST);
        Ok(true)
    }

    /// False if they are not quadratic.
    fn read_costs(&mut self, form: Form<'_>, watch: &mut Watch<'_>) -> Result<bool> {
        let (program, order) = (&mut self.program, form.node.len());
        program.reset(order)?;
        for &link in &form.node.links {
            let (Some(coupling), first, second) =
                (form.coupling(link), link.first as usize, link.second as usize)
            else {
                return Ok(false);
            };
            program.hessian[first * order + second] = coupling * form.width(first) * form.width(second);
            watch.spend_on_set_up(100)?;
        }
        self.unit = 0.0;
        for variable in 0..order {
            let curvature = form.curvature(variable) * form.width(variable).powi(2);
            program.hessian[variable * (order + 1)] = curvature;
            program.gradient[variable] = form.rise(variable) - 0.5 * curvature;
            self.unit = self.unit.max(curvature);
        }
        program.hessian.iter_mut().chain(&mut program.gradient).for_each(|entry| *entry /= self.unit);
        Ok(self.unit.is_normal())
    }

    /// Factorises the matrix with the least shift that allows it. The linear terms pay for that at the ends of the box.
    fn make_convex(&mut self, watch: &mut Watch<'_>) -> Result<bool> {
        let (program, mut shift) = (&mut self.program, (self.shift / SHIFT_GROWTH).max(SHIFTS.0));
        let order = program.point.len();
        while shift <= SHIFTS.1 && !watch.spend(order * order) {
            self.factor.assign(&program.hessian)?;
            self.factor.iter_mut().step_by(order + 1).for_each(|entry| *entry += shift);
            self.shift = shift;
            if factorise(&mut self.factor, order, watch) {
                program.hessian.iter_mut().step_by(order + 1).for_each(|entry| *entry += shift);
                program.gradient.iter_mut().for_each(|entry| *entry -= 0.5 * shift);
                return Ok(true);
            }
            shift *= SHIFT_GROWTH;
        }
        Ok(false)
    }

    /// Takes those that are linear in the labels.
    fn read_rows(&mut self, form: Form<'_>, watch: &mut Watch<'_>) -> Result<()> {
        self.sides.clear();
        for (index, row) in form.node.rows.iter().enumerate().filter(|row| row.1.products.is_empty()) {
            watch.spend_on_set_up(40 + 20 * row.terms.len())?;
            let measure = |(base, largest): (f64, f64), (_, first, rise): (_, f64, Option<f64>)| {
                Some((base + first, largest.max(rise?.abs())))
            };
            let Some((base, largest)) = form.slopes(row).try_fold((0.0, 1.0), measure) else { continue };
            for (side, scale) in
                row.sides().into_iter().zip([largest, -largest]).filter(|own| own.0.is_finite())
            {
                let terms =
                    form.slopes(row).filter_map(|(variable, _, rise)| Some((variable, rise? / scale)));
                self.program.push(terms, (side - base) / scale).and(self.sides.try_push((index, scale)))?;
            }
        }
        Ok(())
    }

    /// The squares are centred on the program's solution, and so touch the cost there.
    fn write_dual(&mut self, form: Form<'_>) -> Result<()> {
        let (node, root) = (form.node, (0.5 * self.unit).sqrt());
        self.factor.iter_mut().for_each(|entry| *entry *= root);
        self.offsets.refill(node.labels.len(), 0.0).and(self.weights.refill(node.labels.len(), 0.0))?;
        for (variable, &point) in self.program.point.iter().enumerate() {
            let (labels, width) = (node.labels(variable), form.width(variable));
            let mean = f64::from(labels[0]) + point.clamp(0.0, 1.0) * width;
            let offsets = self.offsets[node.values(variable)].iter_mut().zip(labels);
            offsets.for_each(|(offset, &label)| *offset = (f64::from(label) - mean) / width);
            Hints::straddle(labels, mean, &mut self.weights[node.values(variable)]);
        }
        self.multipliers.refill(node.rows.len(), 0.0)?;
        for (&(row, scale), side) in self.sides.iter().zip(&self.program.inequalities[2 * node.len()..]) {
            self.multipliers[row] += side.multiplier * self.unit / scale;
        }
        self.rises.clear();
        Ok(())
    }

    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        let dual =
            ConvexDual { offsets: &self.offsets, factor: &self.factor, multipliers: &self.multipliers };
        let read = |proved: Proved<'_>, watch: &mut Watch<'_>| {
            self.rises.map_in_steps(proved.values(), |value| value.above(proved.bound()), watch)
        };
        if let Some(bound) = call.submit_and_read(Dual::Convex(dual), Wanted::Values, read)? {
            self.reading = Reading { bound, primal: None, size: call.size(bound) };
            call.estimate(bound);
        }
        Ok(())
    }

    /// The mean rise of a variable's two values around the solution, which is what a branch between them gains.
    fn promise(&self, node: &Node, variable: usize) -> f64 {
        let rises = self.rises.get(node.values(variable)).unwrap_or_default();
        rises.iter().zip(&self.weights[node.values(variable)]).map(|(rise, weight)| rise * weight).sum()
    }
}

impl Engine for Convex {
    /// A step is a whole run.
    fn price(&self, View { node, .. }: View<'_>, _: &Options, _: bool) -> u64 {
        let order = node.len().min(MOST_VARIABLES);
        (STEPS * (order + 30) * order * order / 12 + 2 * node.entries()) as u64
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        self.attach(call)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.loaded == ledger.node_stamp()
    }

    fn unload(&mut self) {
        self.loaded = Stamp::NONE;
    }

    /// A run goes on even if the node has been narrowed.
    fn step(&mut self, call: &mut Call<'_>, _: &Patience, _: u64) -> Result<State> {
        if self.attach(call)? { self.submit(call).map(|()| State::Converged) } else { Ok(State::Spent) }
    }

    fn outlook(&self) -> Outlook {
        Outlook { reading: self.reading, proof_interval: 0, closing: 0 }
    }

    fn sweep(&mut self, _: &mut Call<'_>) -> Result<bool> {
        Ok(false)
    }

    fn prove(&mut self, call: &mut Call<'_>, _: Proof) -> Result<()> {
        if self.reading.bound == Cost::LOWEST { self.submit(call) } else { Ok(()) }
    }

    fn guide<'a>(&'a self, _: &Ledger, _: &'a Warm) -> Guide<'a> {
        Guide::Weights(&self.weights)
    }

    /// It has no warm start.
    fn save(&self, call: &mut Call<'_>) -> Result<()> {
        let (model, node, hints) = (call.ledger.model(), call.ledger.node(), &mut call.shared.hints);
        hints.reset(model, node);
        for (variable, values) in node.blocks().enumerate() {
            let name = node.variables[variable] as usize;
            (hints.scores[name], hints.is_ordered[name]) =
                ((self.promise(node, variable) / self.unit) as f32, true);
            for (name, value) in node.model_values(model, variable).zip(values) {
                hints.weights[name] = self.weights[value] as f32;
            }
        }
        Ok(())
    }
}
