//! What every block update works on: one variable's vectors, their gradients, and scratch space.

use crate::base::{Grow, Result};
use crate::kernel::Aligned;

/// Multiply-adds in one unit of work, in a dense product and over listed entries.
pub(super) const DENSE_RATE: usize = 64;
pub(super) const LISTED_RATE: usize = 24;

/// The constraints on a variable's vectors, and the update that keeps them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Method {
    #[default]
    Orthogonal,
    Bcd,
    Lasserre,
}

/// How far an update goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// From 1, the exact minimum, to below 2.
    pub over_relaxation: f32,
    /// The pull toward the old vectors, as a share of the variable's strength.
    pub damping: f32,
}

impl Step {
    pub const EXACT: Self = Self { over_relaxation: 1.0, damping: 0.0 };
}

/// One variable's rows of `width` numbers.
pub(super) struct Block<'a> {
    pub vectors: &'a mut [f32],
    /// The same vector can be added to every row: no update sees it, save `bcd`'s and `lasserre`'s.
    pub gradient: &'a [f32],
    pub size: usize,
    pub width: usize,
    pub strength: f32,
}

impl Block<'_> {
    #[inline(always)]
    pub fn vector(&self, value: usize) -> &[f32] {
        &self.vectors[value * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn vector_mut(&mut self, value: usize) -> &mut [f32] {
        &mut self.vectors[value * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn gradient(&self, value: usize) -> &[f32] {
        &self.gradient[value * self.width..][..self.width]
    }
}

/// The settings and scratch space of the updates.
#[derive(Debug, Default)]
pub(super) struct Updater {
    pub method: Method,
    /// `lasserre`'s weight on the squared distance of a variable's sum from `v0`.
    pub penalty: f32,
    /// Counts sweeps, so that each visits other pairs of a large domain.
    pub turn: usize,
    /// Three rows.
    pub rows: Aligned<f32>,
    /// These three have room for the largest domain.
    pub norms: Vec<f32>,
    pub shares: Vec<f32>,
    pub active: Vec<usize>,
}

impl Updater {
    pub fn prepare(&mut self, largest_domain: usize, width: usize) -> Result<()> {
        self.rows.reset(3 * width)?;
        self.norms.refill(largest_domain, 0.0)?;
        self.shares.refill(largest_domain, 0.0)?;
        self.active.refill(largest_domain, 0)
    }
}
