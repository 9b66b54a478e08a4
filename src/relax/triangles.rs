//! Tightening of two-valued models by triangle inequalities.
//!
//! Each variable is a spin, `+1` on its second value; one more spin, the last, is always `+1`. Of any three
//! spins, each perhaps negated, two agree, so `1 + ab + ac + bc ≥ 0`, and any multiple of that may be subtracted.

use pulp::Simd;

use super::dense::Dense;
use super::lowering::LOOK_AHEAD;
use super::{Node, SETTLED, SavedTriangle, Scaling, Warm};
use crate::base::{Grow, Result, Watch};
use crate::kernel::{Matrix, Mode, Product, Strided, TILE};
use crate::model::Model;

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
pub(crate) struct Triangle {
    /// Rising.
    spins: [u16; 3],
    /// Whether the second and the third spin are negated.
    negated: [bool; 2],
    multiplier: f32,
    /// The multiplier one step ahead, which the couplings hold.
    pub weight: f32,
    step: f32,
}

impl Triangle {
    /// From three `(index, negated)`. `None` unless the indices differ.
    #[inline(always)]
    fn new([a, b, c]: [(u16, bool); 3], multiplier: f32) -> Option<Self> {
        let order = |x: (u16, bool), y: (u16, bool)| if x.0 < y.0 { (x, y) } else { (y, x) };
        let (a, b) = order(a, b);
        let (b, c) = order(b, c);
        let (a, b) = order(a, b);
        let (spins, negated) = ([a.0, b.0, c.0], [b.1 != a.1, c.1 != a.1]);
        (a.0 != b.0 && b.0 != c.0).then_some(Self {
            spins,
            negated,
            multiplier,
            weight: multiplier,
            step: 0.0,
        })
    }

    #[inline(always)]
    fn indices(self) -> [usize; 3] {
        [self.spins[0].into(), self.spins[1].into(), self.spins[2].into()]
    }

    /// The three products, as two rising indices and a sign.
    #[inline(always)]
    pub fn sides(self) -> [(usize, usize, f32); 3] {
        let ([a, b, c], [second, third]) = (self.indices(), self.negated);
        let sign = |negated: bool| f32::from_bits(1f32.to_bits() | u32::from(negated) << 31);
        [(a, b, sign(second)), (a, c, sign(third)), (b, c, sign(second != third))]
    }
}

#[derive(Debug, Default)]
pub(super) struct Triangles {
    pub list: Vec<Triangle>,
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
        model: &Model,
        node: &Node,
        scaling: &Scaling,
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
        for saved in warm.triangles.iter().filter(|saved| (0.0..1e6).contains(&(saved.weight * rescale))) {
            let [a, b, c] = saved.values;
            let Some(triangle) = Triangle::new([spin(a), spin(b), spin(c)], saved.weight * rescale) else {
                continue;
            };
            self.list.push(triangle);
            if triangle.spins[2] == last {
                let end = self.list.len() - 1;
                self.list.swap(merged, end);
                merged += 1;
            }
        }
        self.list[..merged].sort_unstable_by_key(|triangle| (triangle.spins, triangle.negated));
        self.list.dedup_by(|repeat, kept| {
            let same = (repeat.spins, repeat.negated) == (kept.spins, kept.negated);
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
        saved.extend(self.list.iter().filter(|triangle| triangle.multiplier > 0.0).map(|triangle| {
            let [(a, b, second), (_, c, third), _] = triangle.sides();
            let values = [value(a, false), value(b, second < 0.0), value(c, third < 0.0)];
            SavedTriangle { values, weight: triangle.multiplier }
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
        for triangle in &self.list {
            triangle.indices().into_iter().for_each(|index| loads[index] += 1.0);
        }
        loads.iter_mut().zip(&scaling.strengths).for_each(|(load, strength)| *load /= strength);
        loads[self.size - 1] = 0.0;
        for triangle in &mut self.list {
            let [a, b, c] = triangle.indices();
            triangle.step = STEP / (loads[a] + loads[b] + loads[c]);
        }
        Ok(())
    }

    /// Forgets the inequalities that carry no weight, and adds the most violated ones.
    pub fn separate(&mut self, scaling: &Scaling, vectors: &Matrix, watch: &mut Watch<'_>) -> Result<()> {
        let size = self.size;
        self.list.retain(|triangle| triangle.weight > 0.0);
        self.worst.try_resize(size * size, 0)?;
        find_violated(self, vectors);
        for [a, b, c] in self.list.iter().map(|triangle| triangle.indices()) {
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
            self.list.extend(Triangle::new([(a, false), (b, negated), (c as u16, third)], 0.0));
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
    triangles.measure(simd, vectors);
    let Triangles { gram, worst, size, .. } = triangles;
    for a in 0..*size {
        for b in a + 1..*size - 1 {
            let (first, second, from) = (gram.row(a), gram.row(b), (b + 1) / 8);
            let (both, mut best) = (first[b], [0; 8]);
            let chunks = first.as_chunks::<8>().0[from..].iter().zip(&second.as_chunks::<8>().0[from..]);
            for (start, (xs, ys)) in (8 * from as i32..).step_by(8).zip(chunks) {
                for lane in 0..8 {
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
    for triangle in &mut triangles.list {
        let [(a, b, first), (_, c, second), (.., third)] = triangle.sides();
        let (ab, ac, bc) = (a * stride + b, a * stride + c, b * stride + c);
        let rise = -pace * triangle.step * (1.0 + first * gram[ab] + second * gram[ac] + third * gram[bc]);
        triangle.multiplier = positive(triangle.multiplier + rise);
        triangle.weight = positive(triangle.multiplier + LOOK_AHEAD * rise);
        constant += f64::from(triangle.weight);
        weights[ab] += first * triangle.weight;
        weights[ac] += second * triangle.weight;
        weights[bc] += third * triangle.weight;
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
    watch.spend(4 * triangles.list.len() + triangles.size * stride * (vectors.stride() + 16) / 64);
}
