//! Hypermetric inequalities, of which triangle inequalities are the smallest. A dual lists only their literals.
//!
//! A *literal* is 1 where a value is taken and else 0, or the other way round. A sum `z` of literals and a whole number
//! is whole, so `z (z - 1) ≥ 0`. Three literals less 1 make a triangle inequality, and five less 2 a pentagon.

/// The most literals in a sum. Snapshots have room for just this many.
pub(crate) const MOST_LITERALS: usize = 7;

/// An index, perhaps negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal(u16);

impl Literal {
    /// Indices lie below this.
    pub const INDICES: usize = 1 << 15;

    #[inline(always)]
    pub fn new(index: usize, negated: bool) -> Self {
        debug_assert!(index < Self::INDICES);
        Self((index as u16) << 1 | u16::from(negated))
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0 >> 1)
    }

    #[inline(always)]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn negated_if(self, negates: bool) -> Self {
        Self(self.0 ^ u16::from(negates))
    }

    #[inline(always)]
    pub fn sign(self) -> f32 {
        [1.0, -1.0][usize::from(self.0 & 1)]
    }
}

/// The sum of `constant` and the first `len` literals. In a dual, an index is a value of the node, and the one past
/// the last is always taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hypermetric<const N: usize = MOST_LITERALS> {
    pub literals: [Literal; N],
    pub len: u8,
    pub constant: i8,
}

pub(crate) type Triangle = Hypermetric<3>;

impl<const N: usize> Hypermetric<N> {
    #[inline(always)]
    pub fn literals(&self) -> &[Literal] {
        &self.literals[..usize::from(self.len).min(N)]
    }

    /// A hash of the literals. No two triangles share one.
    #[inline(always)]
    pub fn key(&self) -> u64 {
        self.literals().iter().fold(0, |key, literal| key.rotate_left(19) ^ u64::from(literal.0))
    }
}

impl Triangle {
    #[inline(always)]
    pub fn new(literals: [Literal; 3]) -> Self {
        Self { literals, len: 3, constant: -1 }
    }
}

/// Inequalities and their weights. A weight multiplies `2 z (z - 1)`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hypermetrics {
    pub triangles: Vec<(Triangle, f32)>,
    pub others: Vec<(Hypermetric, f32)>,
}

impl Hypermetrics {
    pub fn len(&self) -> usize {
        self.triangles.len() + self.others.len()
    }
}
