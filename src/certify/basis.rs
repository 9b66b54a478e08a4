//! The terms in which a quadratic dual is written: which links count, their scale, and the rows of the matrix.
//!
//! An engine chooses them in three steps, and can only read the result: [`Basis::cut`] or [`Basis::uncut`], then
//! [`Basis::scale`], then [`Basis::lay_out`]. Each step undoes the later ones.

use super::layout::{Layout, assembly_work};
use super::ordering::Ordering;
use super::proved::Stamp;
use super::split::Split;
use super::subject::Subject;
use crate::base::{Result, Watch};
use crate::node::{Node, Scaling, View};

#[derive(Debug, Default)]
pub(crate) struct Basis {
    /// The node less some links.
    clusters: Node,
    scaling: Scaling,
    layout: Layout,
    /// The node for which each of those three was made.
    cut_for: Stamp,
    scaled_for: Stamp,
    laid_out_for: Stamp,
    dense: bool,
    assembly_work: usize,
    square_bytes: usize,
    split: Split,
    ordering: Ordering,
}

impl Basis {
    /// Keeps every link.
    pub fn uncut(&mut self) {
        (self.cut_for, self.scaled_for, self.laid_out_for) = (Stamp::NONE, Stamp::NONE, Stamp::NONE);
    }

    /// Keeps only the links within clusters of at most `limit` values; the others cost their least entry. If they
    /// hold more than the share `most_loss` of all the tables' ranges, it changes nothing and returns false.
    pub fn cut(
        &mut self,
        subject: &Subject,
        limit: usize,
        most_loss: f64,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        if self.split.group(subject.model(), subject.node(), limit, watch)? > most_loss {
            return Ok(false);
        }
        self.uncut();
        self.clusters.thin(subject.model(), subject.node(), self.split.keeps(), watch)?;
        self.cut_for = subject.node_stamp();
        Ok(true)
    }

    /// Takes the arguments of [`Scaling::build`].
    pub fn scale(
        &mut self,
        subject: &Subject,
        shifts: bool,
        reach: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        (self.scaled_for, self.laid_out_for) = (Stamp::NONE, Stamp::NONE);
        let node = if self.is_cut(subject) { &self.clusters } else { subject.node() };
        self.scaling.build(subject.model(), node, shifts, reach, watch)?;
        self.scaled_for = subject.node_stamp();
        Ok(())
    }

    /// Gives a row to each value, or with `eliminates` to all but the first of each variable.
    /// False if the factor and a dual's squares would pass `bytes`, or `watch` stops.
    pub fn lay_out(
        &mut self,
        subject: &Subject,
        (dense, eliminates): (bool, bool),
        bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let node = if self.is_cut(subject) { &self.clusters } else { subject.node() };
        let dropped = usize::from(eliminates);
        (self.laid_out_for, self.dense) = (Stamp::NONE, dense);
        self.assembly_work = assembly_work(node.links.len(), node.entries()) + 40 * node.labels.len();
        let squares: usize = node.blocks().map(|values| (values.len() - dropped).pow(2)).sum();
        self.square_bytes = squares.saturating_mul(size_of::<f64>());
        let Some(bytes) = bytes.checked_sub(self.square_bytes) else { return Ok(false) };
        let fits = if dense {
            self.layout.make_dense(node, dropped)?;
            self.layout.bytes() <= bytes
        } else {
            self.ordering.lay_out(node, dropped, bytes, &mut self.layout, watch)?
        };
        self.laid_out_for = if fits { subject.node_stamp() } else { Stamp::NONE };
        Ok(fits)
    }

    /// Whether every step has been made for the subject's node.
    pub fn is_ready(&self, subject: &Subject) -> bool {
        [self.scaled_for, self.laid_out_for] == [subject.node_stamp(); 2]
    }

    pub fn is_cut(&self, subject: &Subject) -> bool {
        self.cut_for == subject.node_stamp()
    }

    /// The node as it is cut and scaled.
    #[inline]
    pub fn view<'a>(&'a self, subject: &'a Subject) -> View<'a> {
        let node = if self.is_cut(subject) { &self.clusters } else { subject.node() };
        View { model: subject.model(), node, scaling: &self.scaling }
    }

    pub fn scaling(&self) -> &Scaling {
        &self.scaling
    }

    /// The memory of the factor and of a dual's squares.
    pub fn bytes(&self) -> usize {
        self.layout.bytes() + self.square_bytes
    }

    /// The work of checking one dual.
    pub fn work(&self) -> u64 {
        self.layout.work.saturating_add(self.assembly_work) as u64
    }

    /// The further work of drawing a bound for each value from it.
    pub fn value_work(&self) -> u64 {
        self.layout.len().saturating_mul(self.scaling.unary.len()) as u64 / 32
    }

    pub(super) fn is_dense(&self) -> bool {
        self.dense
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.layout
    }
}
