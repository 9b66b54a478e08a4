//! The low-rank semidefinite engine: block coordinate descent on a Burer-Monteiro factor, with Lagrangian cuts.
//!
//! | Term | Meaning |
//! |---|---|
//! | `u_a`, `v0` | The vector of the value `a`, and the unit vector for 1. `u_a·v0` is the value's probability. |
//! | light, heavy | Of a value: with a small or a large probability. |
//! | couplings | The cost matrix that a sweep reads, either dense or *listed* as sparse rows. |
//! | sweep | One update of every variable's vectors. Its *gain* is the fall in the objective. |
//! | level | A total in scaled units, above the node's constant. |
//! | strength | The typical size of a variable's gradient, which sets the scale of steps and tolerances. |
//! | loss | How far below the relaxation's value a dual aims, so that its matrix is definite. |
//! | smoothing | A fixed random linear term, which acts as a barrier on the dual. |
//! | lowering | Enforcing `u_a·u_b ≥ 0` by multipliers, which lower the entries of the tables. |

// One variable's update.
mod bcd;
mod block;
mod factor;
mod lasserre;
mod orthogonal;

// The couplings, the cuts, and the relaxation that they make up.
mod dense;
mod form;
mod hypermetric;
mod lowering;
mod noise;
mod plan;
mod sdp;
mod sparse;

// From the vectors to a dual.
mod margin;
mod multipliers;
mod solver;

// Runs.
mod converge;
mod load;
mod tighten;

use self::block::Method;
use self::converge::Convergence;
use self::plan::Plan;
use self::solver::Solver;
use self::tighten::Tightening;
use crate::base::{Options, Result};
use crate::node::View;
use crate::relaxations::{Call, Engine, Outlook, Proof, State, Warm};
use crate::round::Guide;
use crate::schedule::{Patience, Reading};
use crate::state::Ledger;

/// The search for the best provable level seldom takes more duals than this.
const CLOSING_PROOFS: u64 = 4;
/// Early vectors prove little, so a proof in passing waits for the work of this many proofs, and for the second number.
const PROOF_INTERVAL: (u64, u64) = (10, 50_000_000);
/// The work of one step and its checks, in sweeps: without cuts, and the least with them.
const STEP_SWEEPS: u64 = 4;
const LEAST_BATCH_SWEEPS: u64 = 12;

#[derive(Debug, Default)]
pub(crate) struct LowRank {
    solver: Solver,
    /// The state of the run, which is one or the other by the solver's plan.
    convergence: Convergence,
    tightening: Tightening,
}

impl Engine for LowRank {
    fn price(&self, view: View<'_>, options: &Options, tightened: bool) -> u64 {
        let plan = Plan::new(view, Method::Orthogonal, tightened);
        plan.work(self.solver.rank(options, plan))
    }

    fn load(&mut self, call: &mut Call<'_>, tightened: bool) -> Result<bool> {
        if self.is_loaded(&call.ledger) && self.solver.sdp.plan.tightens() == tightened {
            self.solver.restore_penalty(call);
        } else if !load::load(&mut self.solver, call, tightened)? {
            return Ok(false);
        }
        if tightened {
            self.tightening.restart();
        } else {
            self.convergence = Convergence::new(&self.solver, call);
        }
        Ok(true)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.solver.is_loaded(ledger)
    }

    fn unload(&mut self) {
        self.solver.is_started = false;
    }

    fn step(&mut self, call: &mut Call<'_>, patience: &Patience, spent: u64) -> Result<State> {
        if self.solver.sdp.plan.tightens() {
            self.tightening.step(&mut self.solver, call, patience, spent)
        } else {
            self.convergence.step(&mut self.solver, call, patience, spent)
        }
    }

    fn outlook(&self) -> Outlook {
        let (proof, sweep) = (self.solver.basis.work(), self.solver.sweep_work());
        let step = match self.solver.sdp.plan.tightens() {
            true => self.tightening.batch_work.max(LEAST_BATCH_SWEEPS * sweep) + tighten::REST * sweep,
            false => STEP_SWEEPS * sweep,
        };
        let closing = proof.saturating_mul(CLOSING_PROOFS).saturating_add(step);
        let bound = self.solver.basis.scaling().total(self.solver.sdp.value);
        let proof_interval = proof.saturating_mul(PROOF_INTERVAL.0).max(PROOF_INTERVAL.1);
        Outlook { reading: Reading { bound, ..Reading::default() }, proof_interval, closing }
    }

    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        self.solver.restore_penalty(call);
        let step = self.solver.momentum(self.solver.sweeps);
        Ok(self.solver.sweep(call, step))
    }

    fn prove(&mut self, call: &mut Call<'_>, proof: Proof) -> Result<()> {
        match proof {
            Proof::Quick if self.solver.sdp.plan.tightens() => self.solver.prove_quickly(call).map(drop),
            Proof::Quick => self.convergence.prove_quickly(&mut self.solver, call),
            Proof::Last if self.solver.sdp.plan.tightens() => tighten::finish(&mut self.solver, call),
            Proof::Best | Proof::Last => self.solver.prove_best(call, self.solver.allowance(call)),
            Proof::Values(most) if self.solver.basis.value_work() <= most => self.solver.prove_values(call),
            Proof::Values(_) => Ok(()),
        }
    }

    fn guide<'a>(&'a self, ledger: &Ledger, _: &'a Warm) -> Guide<'a> {
        let Solver { sdp, basis, .. } = &self.solver;
        // The stand-in for a forbidden pair is too cheap to keep a local search off it.
        let usable = !basis.is_cut(ledger) && !ledger.model().pairs.tables.forbids();
        Guide::Vectors(&sdp.factor.vectors, usable.then(|| sdp.costs(basis.scaling())))
    }

    fn save(&self, call: &mut Call<'_>) -> Result<()> {
        self.solver.save(call)
    }
}
