//! The certificate of a semidefinite relaxation.
//!
//! On every assignment, the node's cost is at least `k + bᵀy + ½ yᵀAy`, where `y` are indicators and `A` has the
//! multipliers in its diagonal blocks. If `A = RᵀR`, that is at least `k - ½ |R⁻ᵀb|²`. `docs/certificate.md` has
//! the notation.
//!
//! A product that underflows is off by at most 2^-1075. A pivot below 1e-100 counts as a failure, and the root of a finite
//! pivot is below 2^512, so reciprocals stay normal and no entry of `FᵀF` is off by more than about 2^-563 on this account.
//! There are about 2^52 entries at most, which the term 1e-150 covers.
//!
//! An infinity or NaN anywhere in the factor reaches a later pivot. One in `k` or `M` reaches the level. Both are refused.

use super::cholesky::Cholesky;
use super::dual::QuadraticDual;
use super::hypermetric::{Hypermetric, MOST_LITERALS};
use super::layout::{Layout, assembly_work};
use crate::base::{Grow, Result, Watch};
use crate::kernel::Team;
use crate::kernel::vector::with_shape;
use crate::node::{Link, Node, View, eliminate};

/// Values whose bounds are solved for at once.
pub(super) const BATCH: usize = 16;

#[derive(Debug, Default)]
pub(super) struct QuadraticProof {
    /// `[A b; bᵀ 0]`, and then its factor.
    pub matrix: Cholesky,
    /// The level that the factor proves, while it is whole.
    pub level: Option<f64>,
    /// The sum over the variables of their longest column of `R`, and the length of the last column.
    pub reach: f64,
    pub solutions: Vec<[f64; BATCH]>,
    linear: Vec<f64>,
    constant: f64,
    /// At least the sum of the magnitudes of all terms that count on any one assignment.
    magnitude: f64,
    block: Vec<f64>,
    indicators: Vec<Indicator>,
    /// For each row of a dense matrix, where its column 0 would be stored.
    origins: Vec<usize>,
}

/// The sum of the rows from `start` to `end`, or 1 less that sum if it `is_rest`.
#[derive(Clone, Copy, Debug, Default)]
struct Indicator {
    variable: usize,
    start: usize,
    end: usize,
    is_rest: bool,
}

impl QuadraticProof {
    /// The level that `dual` proves, if its matrix is positive definite and `watch` does not stop.
    /// `view` is that of its basis.
    pub fn level(
        &mut self,
        view: View<'_>,
        dual: &QuadraticDual<'_>,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<f64>> {
        let layout = dual.basis.layout();
        self.level = None;
        self.assemble(view, dual, watch)?;
        if watch.stopped() {
            return Ok(None);
        }
        let Some(rest) = self.matrix.factor(layout, team, watch) else { return Ok(None) };
        let level = self.constant + 0.5 * rest * (1.0 + 2.0 * factor_margin(layout))
            - self.assembly_margin(view.node, dual);
        self.reach += rest.abs().sqrt();
        self.level = Some(level - 4.0 * f64::EPSILON * (self.constant.abs() + rest.abs()))
            .filter(|level| level.is_finite());
        #[cfg(test)]
        super::tests::observe(self, view, dual);
        Ok(self.level)
    }

    /// Pays for the rounding errors in the entries.
    ///
    /// The entries of `k`, `b` and `A` are sums, rounded to nearest. On an assignment, only one row of each variable
    /// counts, so only some terms do. `M` bounds the sum of their magnitudes:
    ///
    /// | Source | Share of `M` |
    /// |---|---|
    /// | a table | 9 times its largest magnitude: four terms in `A`, four in `b` and one in `k` |
    /// | a variable | its largest unary cost, twice what it moves to `k`, and its largest `S_aa` in magnitude |
    /// | a hypermetric inequality of `L` literals, with the constant `c` in terms of `y` | twice its weight, times `(abs(c) + L + 1)²` |
    ///
    /// No term meets more than `t` roundings, where `t` is the number of tables, plus 2 for each variable, 49 for each
    /// hypermetric inequality and 16. Such an inequality's terms are exact products of a single-precision weight and small
    /// integers. When pairs without a table are lowered too, they count as tables. The error is thus at most `γ(t) M`,
    /// about half of `t ε M`. The other half covers the rounding of `M` itself.
    ///
    /// Evaluating the level takes four more roundings, which cost at most `3u|k| + 2u|p|` and a sliver of the assembly
    /// margin. The last term covers that. The level is then multiplied by the unit, stepped down by one double, and added
    /// to the constant with rounding down.
    fn assembly_margin(&self, node: &Node, dual: &QuadraticDual<'_>) -> f64 {
        let blocks = if dual.lowers_every_pair() { node.len() * node.len() / 2 } else { node.links.len() };
        let terms = blocks + 2 * node.len() + MOST_LITERALS.pow(2) * dual.hypermetrics.len() + 16;
        terms as f64 * f64::EPSILON * self.magnitude + 1e-150
    }

    fn assemble(&mut self, view: View<'_>, dual: &QuadraticDual<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let (node, layout) = (view.node, dual.basis.layout());
        self.matrix.reset(layout, watch)?;
        self.linear.refill(layout.size() - 1, 0.0)?;
        let largest =
            if dual.lowers_every_pair() { node.largest_domain().pow(2) } else { node.largest_block() };
        self.block.try_resize(largest, 0.0)?;
        (self.constant, self.magnitude, self.reach) = (0.0, 0.0, 0.0);
        if !watch.stopped() {
            self.add_variables(view, dual);
            self.add_links(view, dual, watch);
        }
        if !watch.stopped() {
            if dual.hypermetrics.len() > 0 {
                self.list_indicators(node, layout)?;
                self.subtract(&dual.hypermetrics.triangles);
                self.subtract(&dual.hypermetrics.others);
                watch.spend(20 * dual.hypermetrics.triangles.len() + 80 * dual.hypermetrics.others.len());
            }
            for (row, &linear) in self.linear.iter().enumerate() {
                self.matrix.entries[layout.place(row, self.linear.len())] = linear;
            }
        }
        Ok(())
    }

    /// Adds the unary costs, and each variable's multipliers.
    fn add_variables(&mut self, View { node, scaling, .. }: View<'_>, dual: &QuadraticDual<'_>) {
        let (layout, mut squares) = (dual.basis.layout(), dual.squares);
        let (dropped, shrink) = (layout.dropped, 1.0 - factor_margin(layout));
        for (variable, values) in node.blocks().enumerate() {
            let (rows, unary) = (layout.rows(node, variable), &scaling.unary[values]);
            let base = if dropped == 1 { unary[0] } else { -dual.sums[variable] };
            let (mut largest, mut widest) = (0.0f64, 0.0f64);
            for (index, row) in rows.clone().enumerate() {
                let square = &squares[index * rows.len()..][index..rows.len()];
                let entries = &mut self.matrix.entries[layout.place(row, row)..][..square.len()];
                entries.copy_from_slice(square);
                entries[0] *= shrink;
                self.linear[row] = unary[index + dropped] - base - 0.5 * square[0];
                (largest, widest) = (largest.max(unary[index + dropped]), widest.max(square[0].abs()));
            }
            squares = &squares[rows.len().pow(2)..];
            self.constant += base;
            self.magnitude += largest + 2.0 * base.abs() + widest;
            self.reach += widest.sqrt();
        }
    }

    /// Adds the tables, each entry being the lesser of its cost and what the dual proposes.
    fn add_links(
        &mut self,
        View { model, node, scaling }: View<'_>,
        dual: &QuadraticDual<'_>,
        watch: &mut Watch<'_>,
    ) {
        let (layout, entries) = (dual.basis.layout(), &mut *self.matrix.entries);
        let cap = if dual.lowered.is_some() { f64::MAX } else { scaling.cap };
        let mut add = |first: usize, second: usize, table: Option<Link>| {
            let (mine, theirs) = (node.values(first), node.values(second));
            let (top, left) = (layout.firsts[first] as usize, layout.firsts[second] as usize);
            with_shape!((height, width) = (mine.len(), theirs.len()) => {
                let block = &mut self.block[..height * width];
                match table {
                    Some(link) => scaling.fill(node.table(model, link), cap, block),
                    None => block.fill(0.0),
                }
                if let Some(lowered) = &dual.lowered {
                    for row in 0..height {
                        lowered.lower(mine.start + row, theirs.start, &mut block[row * width..][..width]);
                    }
                }
                // An entry appears in up to four quadratic terms, four linear ones and the constant.
                self.magnitude += 9.0 * largest_magnitude(block);
                if layout.dropped == 1 {
                    self.constant += eliminate(block, (height, width), &mut self.linear, (top, left));
                    layout.write(entries, (top, left), (height - 1, width - 1), &block[width + 1..], width);
                } else {
                    layout.write(entries, (top, left), (height, width), block, width);
                }
            });
            watch.spend(assembly_work(1, mine.len() * theirs.len()))
        };
        if dual.lowers_every_pair() {
            let mut links = node.links.iter().copied().peekable();
            let mut pairs =
                (0..node.len()).flat_map(|first| (first + 1..node.len()).map(move |second| (first, second)));
            pairs.any(|(first, second)| {
                let link = links.next_if(|link| (link.first, link.second) == (first as u32, second as u32));
                add(first, second, link)
            });
        } else {
            node.links.iter().any(|&link| add(link.first as usize, link.second as usize, Some(link)));
        }
    }

    /// Writes down each value's indicator in terms of the rows, and after them that of the value that is always taken.
    fn list_indicators(&mut self, node: &Node, layout: &Layout) -> Result<()> {
        self.indicators.clear();
        self.indicators.make_room(node.labels.len() + 1)?;
        for variable in 0..node.len() {
            let rows = layout.rows(node, variable);
            self.indicators.push(Indicator { variable, start: rows.start, end: rows.end, is_rest: true });
            self.indicators.extend(rows.map(|row| Indicator {
                variable,
                start: row,
                end: row + 1,
                is_rest: false,
            }));
        }
        self.indicators.push(Indicator { variable: node.len(), start: 0, end: 0, is_rest: true });
        self.origins.clear();
        self.origins.make_room(layout.size())?;
        self.origins.extend((0..layout.size()).map(|row| layout.place(row, row) - row));
        Ok(())
    }

    /// Subtracts each `2 z (z - 1)` times its weight, unless it names a value that the node lacks.
    ///
    /// `z = c + Σ k_r y_r` over rows, which may repeat, and each `k_r` is ±1. On assignments, a row times itself is
    /// that row, and times another of its variable is 0.
    fn subtract<const N: usize>(&mut self, hypermetrics: &[(Hypermetric<N>, f32)]) {
        let (indicators, entries, linear) =
            (&self.indicators[..], &mut *self.matrix.entries, &mut self.linear[..]);
        for (inequality, weight) in hypermetrics.iter().filter(|inequality| inequality.1 > 0.0) {
            let literals = inequality.literals();
            if literals.iter().any(|literal| literal.index() >= indicators.len()) {
                continue;
            }
            let (weight, mut c) = (2.0 * f64::from(*weight), f64::from(inequality.constant));
            let mut terms = [(Indicator::default(), 0.0); N];
            for (term, literal) in terms.iter_mut().zip(literals) {
                let indicator = indicators[literal.index()];
                let falls = f64::from(u8::from(indicator.is_rest != literal.is_negated()));
                (*term, c) = ((indicator, 1.0 - 2.0 * falls), c + falls);
            }
            let (terms, span) = (&terms[..literals.len()], c.abs() + literals.len() as f64 + 1.0);
            self.constant -= weight * c * (c - 1.0);
            self.magnitude += weight * span * span;
            for (at, &(own, k)) in terms.iter().enumerate() {
                for row in own.start..own.end {
                    let mut factor = 1.0 + k * (2.0 * c - 1.0);
                    for &(other, sign) in &terms[at + 1..] {
                        if other.variable == own.variable {
                            factor +=
                                if (other.start..other.end).contains(&row) { 2.0 * k * sign } else { 0.0 };
                            continue;
                        }
                        for column in other.start..other.end {
                            entries[self.origins[row.min(column)] + row.max(column)] -=
                                2.0 * weight * k * sign;
                        }
                    }
                    linear[row] -= weight * factor;
                }
            }
        }
    }
}

#[inline(always)]
fn largest_magnitude(entries: &[f64]) -> f64 {
    let larger = |most: f64, entry: f64| if entry.abs() > most { entry.abs() } else { most };
    // With one running maximum, each entry would wait for the last.
    let (groups, rest) = entries.as_chunks::<4>();
    let most =
        groups.iter().fold([0.0; 4], |most, group| std::array::from_fn(|at| larger(most[at], group[at])));
    most.into_iter().chain(rest.iter().copied()).fold(0.0, larger)
}

/// The share of each diagonal entry that pays for the rounding errors of the factorisation.
///
/// Let the matrix have `N` rows, and let no row of the factor have more than `w` entries. The margin is `μ = (N + 4)(w + 4)
/// ε`, and each diagonal entry is multiplied by `1 - μ` before the factorisation.
///
/// Each entry of the factor starts from an entry of the matrix, less fewer than `N` products, and is then multiplied by a
/// rounded reciprocal or has its root taken. Panels, SIMD lanes and threads only change the order of that sum, and a fused
/// multiply-add only removes a rounding. In any order, no term meets more than `N + 1` roundings. So with `F = [R r]` as
/// computed and `g = γ(N + 1)`, each entry of `FᵀF` is within `g (|F|ᵀ|F|)` of the matrix that was factored, with `-p` in
/// the corner.
///
/// For `z = [y; 1]`, apply the Cauchy-Schwarz inequality to each row of `|F| |z|`. The error in the quadratic form is at
/// most
///
/// ```text
/// g w Σ z_a² |F_a|²,    where column a has |F_a|² ≤ A_aa / (1 - g), and |r|² ≤ |p| / (1 - g).
/// ```
///
/// The shrinking leaves `(μ - u) A_aa` to spare on each diagonal entry, and the level leaves `2μ|p|`. Both cover their
/// term, since `μ` is more than twice `gw`. A factorisation that succeeds has a positive diagonal, so shrinking did lower
/// it. The limits keep `N` within 2^26 + 1, so `μ` is below 0.02 for any factor under 4 TB. For 10,000 dense rows it is
/// 2e-8.
pub(super) fn factor_margin(layout: &Layout) -> f64 {
    (layout.size() as f64 + 4.0) * (layout.widest as f64 + 4.0) * f64::EPSILON
}
