//! Tightening of two-valued models by triangle inequalities.

use pulp::Simd;

use super::block::{DENSE_RATE, LOOK_AHEAD};
use super::dense::Dense;
use super::lowering::HIGHEST;
use crate::base::{Grow, Result, Watch};
use crate::certify::Triangle;
use crate::engines::{SavedTriangle, Warm};
use crate::kernel::{Matrix, Mode, Product, Real, Strided, TILE};
use crate::model::Model;
use crate::node::{Node, SETTLED, Scaling, View};

const INDEX_BITS: u32 = 10;
/// The most variables whose spins fit an index.
pub(super) const MAX_VARIABLES: usize = (1 << INDEX_BITS) - 1;
const INDEX_MASK: u32 = MAX_VARIABLES as u32;
/// A multiplier's step, in strengths for each inequality that its spins are in, and what that count starts at.
const STEP: f32 = 3.0;
const LEAST_LOAD: f32 = 4.0;
/// Which inequalities one separation adds.
const ADDED_PER_SPIN: usize = 7;
const LEAST_VIOLATION: f32 = 0.02;

/// One inequality and its multiplier.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub triangle: Triangle,
    multiplier: f32,
    /// The multiplier one step ahead, which the couplings hold.
    pub weight: f32,
    step: f32,
}

impl Cut {
    /// From three `(spin, negated)`. `None` unless the spins differ.
    #[inline(always)]
    fn new(spins: [(u16, bool); 3], multiplier: f32) -> Option<Self> {
        Some(Self { triangle: Triangle::new(spins)?, multiplier, weight: multiplier, step: 0.0 })
    }
}

#[derive(Debug, Default)]
pub(super) struct Triangles {
    pub list: Vec<Cut>,
    /// The couplings with no inequality.
    pub base: Matrix,
    base_offset: f64,
    spins: Matrix,
    transposed: Matrix,
    gram: Matrix,
    /// The weight on each product of two spins.
    weights: Matrix,
    /// For each two spins, their most violated inequality. See [`find_violated_with`].
    worst: Vec<u32>,
    /// New inequalities: an entry of `worst`, and its two spins.
    found: Vec<(u32, u16, u16)>,
    loads: Vec<f32>,
    size: usize,
}

impl Triangles {
    /// Starts from the inequalities of `warm` that still have two free variables.
    pub fn build(
        &mut self,
        View { model, node, scaling }: View<'_>,
        dense: &Dense,
        warm: &Warm,
    ) -> Result<()> {
        self.size = node.len() + 1;
        self.base.copy_from(&dense.matrix)?;
        self.base_offset = dense.offset;
        self.gram.reset(self.size, self.size)?;
        self.weights.reset(self.size, self.size)?;
        self.list.clear();
        self.list.make_room(warm.triangles.len())?;
        let (last, rescale) = (node.len() as u16, (warm.unit / scaling.unit) as f32);
        let spin = |value: u32| match model.shape.locate(value as usize) {
            None => (last, value != SavedTriangle::ALWAYS),
            Some((variable, label)) if node.places[variable] == SETTLED => {
                (last, node.choices[variable] != label)
            }
            Some((variable, label)) => (node.places[variable] as u16, label == 0),
        };
        // Fixing variables can make two inequalities the same, but only if they then hold the last spin.
        let mut merged = 0;
        for saved in
            warm.triangles.iter().filter(|saved| (0.0..HIGHEST as f32).contains(&(saved.weight * rescale)))
        {
            let [a, b, c] = saved.values;
            let Some(cut) = Cut::new([spin(a), spin(b), spin(c)], saved.weight * rescale) else {
                continue;
            };
            self.list.push(cut);
            if cut.triangle.spins()[2] == node.len() {
                let end = self.list.len() - 1;
                self.list.swap(merged, end);
                merged += 1;
            }
        }
        self.list[..merged].sort_unstable_by_key(|cut| cut.triangle);
        self.list.dedup_by(|repeat, kept| {
            let same = repeat.triangle == kept.triangle;
            if same {
                (kept.multiplier, kept.weight) =
                    (kept.multiplier + repeat.multiplier, kept.weight + repeat.weight);
            }
            same
        });
        self.share_steps(scaling)
    }

    pub fn store(&self, model: &Model, node: &Node, saved: &mut Vec<SavedTriangle>) -> Result<()> {
        let value = |index: usize, negated: bool| match node.variables.get(index) {
            Some(&variable) => model.shape.start(variable as usize) as u32 + u32::from(!negated),
            None if negated => SavedTriangle::NEVER,
            None => SavedTriangle::ALWAYS,
        };
        saved.make_room(self.list.len())?;
        saved.extend(self.list.iter().filter(|cut| cut.multiplier > 0.0).map(|cut| {
            let [(a, b, second), (_, c, third), _] = cut.triangle.sides();
            let values = [value(a, false), value(b, second < 0.0), value(c, third < 0.0)];
            SavedTriangle { values, weight: cut.multiplier }
        }));
        Ok(())
    }

    pub fn attach(&mut self, vectors: &Matrix) -> Result<()> {
        self.spins.reset(self.size, vectors.stride())?;
        self.spins.row_mut(self.size - 1)[0] = 1.0;
        self.transposed.reset(vectors.stride(), self.size)
    }

    /// Gives each inequality a step that is smaller where its spins are in many.
    fn share_steps(&mut self, scaling: &Scaling) -> Result<()> {
        self.loads.refill(self.size, LEAST_LOAD)?;
        let loads = &mut self.loads[..];
        for cut in &self.list {
            cut.triangle.spins().into_iter().for_each(|index| loads[index] += 1.0);
        }
        loads.iter_mut().zip(&scaling.strengths).for_each(|(load, strength)| *load /= strength);
        loads[self.size - 1] = 0.0;
        for cut in &mut self.list {
            let [a, b, c] = cut.triangle.spins();
            cut.step = STEP / (loads[a] + loads[b] + loads[c]);
        }
        Ok(())
    }

    /// Forgets the inequalities that carry no weight, and adds the most violated ones.
    pub fn separate(&mut self, scaling: &Scaling, vectors: &Matrix, watch: &mut Watch<'_>) -> Result<()> {
        let size = self.size;
        self.list.retain(|cut| cut.weight > 0.0);
        self.worst.try_resize(size * size, 0)?;
        find_violated(self, vectors);
        for [a, b, c] in self.list.iter().map(|cut| cut.triangle.spins()) {
            let worst = &mut self.worst[a * size + b];
            *worst = if (*worst & INDEX_MASK) as usize == c { 0 } else { *worst };
        }
        let (least, mut count) = ((1.0 + LEAST_VIOLATION).to_bits(), 0);
        self.found.try_resize(size * size / 2, (0, 0, 0))?;
        for a in 0..size {
            for b in a + 1..size - 1 {
                let worst = self.worst[a * size + b];
                self.found[count] = (worst, a as u16, b as u16);
                count += usize::from(worst > least && ((worst & INDEX_MASK) as usize) < size);
            }
        }
        let wanted = count.min(ADDED_PER_SPIN * size);
        if wanted < count {
            self.found[..count].select_nth_unstable_by_key(wanted, |found| std::cmp::Reverse(found.0));
        }
        self.list.make_room(wanted)?;
        for &(worst, a, b) in &self.found[..wanted] {
            let (c, first) = ((worst & INDEX_MASK) as usize, self.gram.row(a.into()));
            let (both, x, y) = (first[usize::from(b)], first[c], self.gram.row(b.into())[c]);
            let negated = (x - y).abs() + both > (x + y).abs() - both;
            let third = if negated { x > y } else { x + y > 0.0 };
            self.list.extend(Cut::new([(a, false), (b, negated), (c as u16, third)], 0.0));
        }
        watch.spend(size.pow(3) / 40 + 3 * size.pow(2) + 10 * self.list.len());
        self.share_steps(scaling)
    }

    /// Computes the product of every two spins' vectors.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, vectors: &Matrix) {
        let (width, stride) = (vectors.stride(), self.gram.stride());
        for variable in 0..self.size - 1 {
            let pair = vectors.row(2 * variable + 1).iter().zip(vectors.row(2 * variable));
            self.spins
                .row_mut(variable)
                .iter_mut()
                .zip(pair)
                .for_each(|(spin, (up, down))| *spin = up - down);
        }
        self.transposed.transpose_from(&self.spins, self.size);
        let (left, rows) =
            (Strided { items: &self.spins, down: width, across: 1 }, self.size.next_multiple_of(TILE));
        let gram = Product {
            left,
            right: &self.transposed,
            right_stride: stride,
            rows,
            columns: stride,
            depth: width,
        };
        gram.write_with(simd, Mode::Replace, &mut self.gram, stride);
    }
}

/// For each two spins, finds the third that makes the most violated inequality, if it is a later one.
/// It stores the bits of one plus the violation, which order like integers, with that index in the lowest of them.
#[pulp::with_simd(find_violated = crate::kernel::arch())]
#[inline(always)]
fn find_violated_with<'a, S: Simd>(simd: S, triangles: &'a mut Triangles, vectors: &'a Matrix) {
    /// Third spins that are tried at once: one AVX2 register.
    const LANES: usize = 8;

    triangles.measure(simd, vectors);
    let Triangles { gram, worst, size, .. } = triangles;
    for a in 0..*size {
        for b in a + 1..*size - 1 {
            let (first, second, from) = (gram.row(a), gram.row(b), (b + 1) / LANES);
            let (both, mut best) = (first[b], [0; LANES]);
            let chunks =
                first.as_chunks::<LANES>().0[from..].iter().zip(&second.as_chunks::<LANES>().0[from..]);
            for (start, (xs, ys)) in ((LANES * from) as i32..).step_by(LANES).zip(chunks) {
                for lane in 0..LANES {
                    let (kept, negated) =
                        ((xs[lane] + ys[lane]).abs() - both, (xs[lane] - ys[lane]).abs() + both);
                    let bits = (kept.to_bits() as i32).max(negated.to_bits() as i32);
                    best[lane] = best[lane].max(bits & !(INDEX_MASK as i32) | (start + lane as i32));
                }
            }
            let best = best.into_iter().fold(0, i32::max) as u32;
            worst[a * *size + b] = if (best & INDEX_MASK) as usize > b { best } else { 0 };
        }
    }
}

/// Moves every multiplier by `pace` times its step, and rewrites the couplings.
#[pulp::with_simd(ascend = crate::kernel::arch())]
#[inline(always)]
pub(super) fn ascend_with<'a, 'w, S: Simd>(
    simd: S,
    triangles: &'a mut Triangles,
    dense: &'a mut Dense,
    vectors: &'a Matrix,
    pace: f32,
    watch: &'a mut Watch<'w>,
) {
    triangles.measure(simd, vectors);
    let (stride, gram, weights) = (triangles.gram.stride(), &*triangles.gram, &mut *triangles.weights);
    weights.fill(0.0);
    let mut constant = 0.0;
    let positive = |number: f32| if number > 0.0 { number } else { 0.0 };
    let weights = &mut weights[..gram.len()];
    for cut in &mut triangles.list {
        let [(a, b, first), (_, c, second), (.., third)] = cut.triangle.sides();
        let (ab, ac, bc) = (a * stride + b, a * stride + c, b * stride + c);
        let rise = -pace * cut.step * (1.0 + first * gram[ab] + second * gram[ac] + third * gram[bc]);
        cut.multiplier = positive(cut.multiplier + rise);
        cut.weight = positive(cut.multiplier + LOOK_AHEAD * rise);
        constant += f64::from(cut.weight);
        weights[ab] += first * cut.weight;
        weights[ac] += second * cut.weight;
        weights[bc] += third * cut.weight;
    }
    let last = triangles.size - 1;
    triangles.weights.mirror(0..last, last);
    // With `s = 2y - 1`, a product of two spins is `4 y y' - 2y - 2y' + 1`.
    for row in 0..last {
        let weights = triangles.weights.row_mut(row);
        let alone = std::mem::take(&mut weights[last]);
        let entries = dense.matrix.row_mut(row).iter_mut().zip(triangles.base.row(row));
        entries.zip(&*weights).for_each(|((entry, base), weight)| *entry = base - 4.0 * weight);
        let paired = f64::from(crate::kernel::vector::sum(simd, weights));
        dense.bias.row_mut(row)[0] = (dense.linear[row] + 2.0 * (paired - f64::from(alone))) as f32;
        constant += 0.5 * paired - f64::from(alone);
    }
    dense.offset = triangles.base_offset - constant;
    watch.spend(
        4 * triangles.list.len() + triangles.size * stride * (vectors.stride() + f32::LINE) / DENSE_RATE,
    );
}
