//! A node's costs as a quadratic form with a dense matrix.

use std::ops::Range;

use crate::base::{Grow, Result, Watch};
use crate::kernel::vector::with_shape;
use crate::kernel::{Matrix, Real};
use crate::node::{Entries, Node, Pattern, View, eliminate};

#[derive(Debug, Default)]
pub(super) struct Form {
    /// 1 if each variable's first value is eliminated as 1 less the others, else 0.
    pub dropped: usize,
    pub size: usize,
    pub matrix: Matrix,
    /// The linear cost of each row, and the constant.
    pub linear: Vec<f64>,
    pub offset: f64,
    block: Vec<f64>,
}

impl Form {
    /// The rows of a variable.
    #[inline(always)]
    pub fn rows(&self, variable: usize, values: &Range<usize>) -> Range<usize> {
        values.start - self.dropped * variable..values.end - self.dropped * (variable + 1)
    }

    pub fn entries(&self) -> Entries<'_> {
        Entries { values: &self.matrix, pattern: Pattern::Dense { stride: self.matrix.stride() } }
    }

    /// Makes every cost zero. It is unusable if `watch` stops.
    pub fn clear(&mut self, node: &Node, reduce: bool, watch: &mut Watch<'_>) -> Result<()> {
        (self.dropped, self.offset) = (usize::from(reduce), 0.0);
        self.size = node.labels.len() - self.dropped * node.len();
        self.linear.refill(self.size, 0.0)?;
        self.matrix.reset_watched(self.size, self.size, watch)
    }

    /// Fills the matrix with entries of at most `cap`. It is left unfinished if `watch` stops.
    pub fn build(
        &mut self,
        View { model, node, scaling }: View<'_>,
        reduce: bool,
        cap: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.clear(node, reduce, watch)?;
        if watch.stopped() {
            return Ok(());
        }
        self.block.try_resize(node.largest_block(), 0.0)?;
        self.linear.clear();
        for unary in node.blocks().map(|values| &scaling.unary[values]) {
            let first = if reduce { unary[0] } else { 0.0 };
            self.offset += first;
            self.linear.extend(unary[self.dropped..].iter().map(|cost| cost - first));
        }
        let stride = self.matrix.stride();
        for &link in &node.links {
            let (first, second) = (link.first as usize, link.second as usize);
            let (mine, theirs) = (node.values(first), node.values(second));
            let (top, left) = (self.rows(first, &mine).start, self.rows(second, &theirs).start);
            with_shape!((height, width) = (mine.len(), theirs.len()) => {
                let block = &mut self.block[..height * width];
                scaling.fill(node.table(model, link), cap, block);
                let mut write = |block: &[f64], dropped: usize| {
                    for row in dropped..height {
                        let targets = &mut self.matrix[(top + row - dropped) * stride + left..][..width - dropped];
                        let entries = &block[row * width + dropped..];
                        targets.iter_mut().zip(entries).for_each(|(target, &entry)| *target = entry as f32);
                    }
                };
                if reduce {
                    self.offset += eliminate(block, (height, width), &mut self.linear, (top, left));
                    write(block, 1);
                } else {
                    write(block, 0);
                }
            });
            if watch.spend(10 + mine.len() * theirs.len()) {
                return Ok(());
            }
        }
        for top in
            (0..self.size).step_by(f32::LINE).take_while(|top| !watch.spend(f32::LINE * (self.size - top)))
        {
            self.matrix.mirror(top..self.size.min(top + f32::LINE), self.size);
        }
        Ok(())
    }
}
