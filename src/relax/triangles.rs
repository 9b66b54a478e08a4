//! Tightening of two-valued models by triangle inequalities.
//!
//! Each variable is a spin, `+1` on its second value; one more spin, the last, is always `+1`. Of any three
//! spins, each perhaps negated, two agree, so `1 + ab + ac + bc ≥ 0`, and any multiple of that may be subtracted.

use pulp::Simd;

use super::dense::Dense;
use super::{Node, SETTLED, SavedTriangle, Scaling, Warm, tune};
use crate::kernel::{Matrix, Mode, Product, Strided, TILE};
use crate::model::{Grow, Model, Result, Watch};

const INDEX_BITS: u32 = 10;
/// The most variables whose spins fit an index.
pub(super) const MAX_VARIABLES: usize = (1 << INDEX_BITS) - 1;
const INDEX_MASK: u32 = MAX_VARIABLES as u32;

/// One inequality and its multiplier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Triangle {
    /// Three rising indices, then whether the second and the third spin are negated.
    key: u32,
    multiplier: f32,
    /// The multiplier one step ahead, which the couplings hold.
    pub weight: f32,
    step: f32,
}

impl Triangle {
    /// From three `(index, negated)`. `None` unless the indices differ.
    fn new(mut spins: [(u32, bool); 3], multiplier: f32) -> Option<Self> {
        spins.sort_unstable();
        let [(a, flip), (b, second), (c, third)] = spins;
        let key = ((a << INDEX_BITS | b) << INDEX_BITS | c) << 2
            | u32::from(second != flip) << 1
            | u32::from(third != flip);
        (a != b && b != c).then_some(Self { key, multiplier, weight: multiplier, step: 0.0 })
    }

    #[inline(always)]
    fn indices(self) -> [usize; 3] {
        [2, 1, 0].map(|place| (self.key >> (2 + place * INDEX_BITS) & INDEX_MASK) as usize)
    }

    /// The three products, as two rising indices and a sign.
    #[inline(always)]
    pub fn sides(self) -> [(usize, usize, f32); 3] {
        let ([a, b, c], sign) = (self.indices(), |bit: u32| f32::from_bits(1f32.to_bits() | bit << 31));
        [
            (a, b, sign(self.key >> 1 & 1)),
            (a, c, sign(self.key & 1)),
            (b, c, sign((self.key ^ self.key >> 1) & 1)),
        ]
    }
}

#[derive(Debug, Default)]
pub(super) struct Triangles {
    pub list: Vec<Triangle>,
    /// The couplings with no inequality.
    base: Matrix,
    base_offset: f64,
    spins: Matrix,
    transposed: Matrix,
    gram: Matrix,
    /// The weight on each product of two spins.
    weights: Matrix,
    /// The violation and the key of each new inequality.
    found: Vec<(u32, Triangle)>,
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
        let (last, rescale) = (node.len() as u32, (warm.unit / scaling.unit) as f32);
        let spin = |value: u32| match model.shape.locate(value as usize) {
            None => (last, value != SavedTriangle::ALWAYS),
            Some((variable, label)) if node.places[variable] == SETTLED => {
                (last, node.choices[variable] != label)
            }
            Some((variable, label)) => (node.places[variable], label == 0),
        };
        let usable = warm.triangles.iter().filter(|saved| (0.0..1e6).contains(&(saved.weight * rescale)));
        self.list
            .extend(usable.filter_map(|saved| Triangle::new(saved.values.map(spin), saved.weight * rescale)));
        self.tidy(scaling)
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

    /// Merges repeated inequalities, and gives each a step that is smaller where its spins are in many.
    fn tidy(&mut self, scaling: &Scaling) -> Result<()> {
        self.list.sort_unstable_by_key(|triangle| triangle.key);
        self.list.dedup_by(|repeat, kept| {
            let same = repeat.key == kept.key;
            if same {
                (kept.multiplier, kept.weight) =
                    (kept.multiplier + repeat.multiplier, kept.weight + repeat.weight);
            }
            same
        });
        self.loads.refill(self.size, 0.0)?;
        self.list.iter().flat_map(|triangle| triangle.indices()).for_each(|index| self.loads[index] += 1.0);
        self.loads.iter_mut().zip(&scaling.strengths).for_each(|(load, strength)| {
            *load = (*load + tune("TLOAD", 4.0) as f32).powf(tune("TRHOP", 1.0) as f32) / strength
        });
        self.loads[self.size - 1] = 0.0;
        let step = tune("TRHO", 2.0) as f32;
        for triangle in &mut self.list {
            triangle.step = step / triangle.indices().iter().map(|&index| self.loads[index]).sum::<f32>();
        }
        Ok(())
    }

    /// Forgets the inequalities that carry no weight, and adds the most violated ones.
    pub fn separate(&mut self, scaling: &Scaling, vectors: &Matrix, watch: &mut Watch<'_>) -> Result<()> {
        self.list.retain(|triangle| triangle.weight > 0.0);
        self.found.clear();
        self.found.make_room(self.size * self.size / 2)?;
        find_violated(self, vectors);
        let wanted = (tune("TADD", 10.0) * self.size as f64) as usize;
        if self.found.len() > wanted {
            self.found.select_nth_unstable_by_key(wanted, |found| std::cmp::Reverse(found.0));
            self.found.truncate(wanted);
        }
        self.list.make_room(self.found.len())?;
        self.list.extend(self.found.iter().map(|found| found.1));
        watch.spend(self.size.pow(3) / 40 + 5 * self.size.pow(2) + 30 * self.list.len());
        self.tidy(scaling)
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

/// For each two spins, finds the later third that makes the most violated inequality.
#[pulp::with_simd(find_violated = crate::kernel::arch())]
#[inline(always)]
fn find_violated_with<'a, S: Simd>(simd: S, triangles: &'a mut Triangles, vectors: &'a Matrix) {
    triangles.measure(simd, vectors);
    let least = (1.0 + tune("TMIN", 0.02) as f32).to_bits() as i32;
    for a in 0..triangles.size {
        for b in a + 1..triangles.size - 1 {
            let (first, second, from) = (triangles.gram.row(a), triangles.gram.row(b), (b + 1) / 16 * 16);
            let both = first[b];
            // Positive floats order like integers, so the third index can ride in the lowest bits.
            let mut worst = 0;
            for (c, (x, y)) in (from as i32..).zip(first[from..].iter().zip(&second[from..])) {
                let (kept, negated) = ((x + y).abs() - both, (x - y).abs() + both);
                worst = worst
                    .max((kept.to_bits() as i32).max(negated.to_bits() as i32) & !(INDEX_MASK as i32) | c);
            }
            if worst > least {
                let c = (worst as u32 & INDEX_MASK) as usize;
                let negated = (first[c] - second[c]).abs() + both > (first[c] + second[c]).abs() - both;
                let third = if negated { first[c] > second[c] } else { first[c] + second[c] > 0.0 };
                let spins = [(a as u32, false), (b as u32, negated), (c as u32, third)];
                triangles.found.extend(
                    Triangle::new(spins, 0.0).filter(|_| c < triangles.size).map(|new| (worst as u32, new)),
                );
            }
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
    let ahead = tune("TAHEAD", 1.0) as f32;
    for triangle in &mut triangles.list {
        let sides = triangle.sides();
        let slack = sides.iter().fold(1.0, |slack, &(a, b, sign)| slack + sign * gram[a * stride + b]);
        let rise = -pace * triangle.step * slack;
        triangle.multiplier = (triangle.multiplier + rise).max(0.0);
        triangle.weight = (triangle.multiplier + ahead * rise).max(0.0);
        constant += f64::from(triangle.weight);
        for (a, b, sign) in sides {
            weights[a * stride + b] += sign * triangle.weight;
            weights[b * stride + a] += sign * triangle.weight;
        }
    }
    // With `s = 2y - 1`, a product of two spins is `4 y y' - 2y - 2y' + 1`.
    let last = triangles.size - 1;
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
