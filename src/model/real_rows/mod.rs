//! Rows of real numbers, and the rule that makes rows of integers of them. `docs/models.md` states the rule.
//!
//! A row of short numbers is kept exactly if it can be: in lowest terms, or else once it is clipped. Any other becomes
//! one inequality for each side, with the tolerance in its weights. Those are stored in small integers if that provably
//! changes nothing, and otherwise clipped and rounded outward.

mod cells;
mod clipped;
mod inequality;
mod lowest;
mod small;

use super::decimal::{Exact, Origin};
use super::{Indicator, ModelBuilder, Relation, Shape, Span};
use crate::base::{Error, ErrorKind, Grow, Result, ensure};
use cells::Cells;
use clipped::Clipped;
use inequality::{Inequality, WholeRow};

/// Covers what a number loses when only its first 38 digits are read, also in a product of two such.
const UNREAD_SHARE: Exact = Exact::short(1, -35);

/// What the coefficient of a term is multiplied by.
#[derive(Clone, Copy)]
pub(crate) enum Factor {
    /// 1 if the variable takes this value, and else 0.
    Indicator(usize),
    /// `(first + value)^power`, where the power is 1 or 2.
    Integer { first: i64, power: u32 },
}

#[derive(Clone, Copy)]
pub(crate) struct RealTerm {
    pub variable: usize,
    pub coefficient: Exact,
    pub factor: Factor,
}

/// A term with a factor on each of two variables. It takes memory for each pair of their values where neither is 0.
#[derive(Clone, Copy)]
pub(crate) struct RealProduct {
    pub variables: [usize; 2],
    pub coefficient: Exact,
    pub factors: [Factor; 2],
}

/// A term on no variable of the model: its coefficient times any number in a range. `None` leaves that end open.
#[derive(Clone, Copy)]
pub(crate) struct Offset {
    pub coefficient: Exact,
    pub low: Option<Exact>,
    pub high: Option<Exact>,
}

/// The sum of its terms, products and offsets lies from `low` to `high`. Its variables and values must exist.
#[derive(Default)]
pub(crate) struct RealRow {
    pub terms: Vec<RealTerm>,
    pub products: Vec<RealProduct>,
    pub offsets: Vec<Offset>,
    pub low: Option<Exact>,
    pub high: Option<Exact>,
    /// Whether a row of integers that cannot be kept exactly is refused, in place of getting the tolerance.
    pub keeps_integers_exact: bool,
}

/// One of the two inequalities of a row. The lower one is negated, so that both read `sum <= limit`.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Lower,
    Upper,
}

impl Side {
    fn signed(self, number: Exact) -> Exact {
        if self == Self::Lower { -number } else { number }
    }
}

impl Factor {
    /// The values that it speaks of among `size`, each with the multiple of the coefficient there.
    fn multiples(self, size: usize) -> impl ExactSizeIterator<Item = (usize, i128)> + Clone {
        let values = match self {
            Self::Indicator(value) => value..value + 1,
            Self::Integer { .. } => 0..size,
        };
        values.map(move |value| match self {
            Self::Indicator(_) => (value, 1),
            Self::Integer { first, power } => (value, (i128::from(first) + value as i128).pow(power)),
        })
    }
}

impl Offset {
    /// The end of its range that leaves the most room on `side`.
    fn easiest(self, side: Side) -> Option<Exact> {
        match side.signed(self.coefficient) {
            coefficient if coefficient.is_zero() => Some(Exact::ZERO),
            coefficient if coefficient.is_negative() => self.high,
            _ => self.low,
        }
    }
}

impl RealRow {
    /// The signed bound of a side, unless that side always holds.
    fn bound(&self, side: Side) -> Option<Exact> {
        let bound = if side == Side::Lower { self.low } else { self.high };
        let is_closed = self.offsets.iter().all(|offset| offset.easiest(side).is_some());
        bound.filter(|_| is_closed).map(|bound| side.signed(bound))
    }

    /// Those of its terms and products.
    fn variable_coefficients(&self) -> impl Iterator<Item = Exact> + Clone {
        let of_products = self.products.iter().map(|product| product.coefficient);
        self.terms.iter().map(|term| term.coefficient).chain(of_products)
    }

    fn coefficients(&self) -> impl Iterator<Item = Exact> + Clone {
        self.variable_coefficients().chain(self.offsets.iter().map(|offset| offset.coefficient))
    }

    fn numbers(&self) -> impl Iterator<Item = Exact> {
        let ends = self.offsets.iter().flat_map(|offset| [offset.low, offset.high]);
        self.coefficients().chain(ends.chain([self.low, self.high]).flatten())
    }

    /// Its lower and its upper inequality, where they can fail.
    fn inequalities(
        &self,
        cells: &Cells,
        shape: &Shape,
        tolerance: Exact,
    ) -> Result<[Option<Inequality>; 2]> {
        Ok([
            Inequality::of(self, cells, Side::Lower, shape, tolerance)?,
            Inequality::of(self, cells, Side::Upper, shape, tolerance)?,
        ])
    }
}

/// The result, or `None` if its numbers were too long.
fn if_it_fits<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        result => result.map(Some),
    }
}

fn too_wide() -> Error {
    Error::new(ErrorKind::Limit, "its coefficients pass 64 bits as whole numbers in lowest terms")
}

fn too_heavy() -> Error {
    Error::new(
        ErrorKind::Limit,
        "it has products, and the magnitudes of its coefficients in lowest terms add up past 63 bits",
    )
}

impl ModelBuilder {
    /// The tolerance of rows of real numbers, until a caller sets another.
    pub const DEFAULT_ROW_TOLERANCE: f64 = super::tolerance::DEFAULT;

    /// Sets the tolerance of the [rows of real numbers](ModelBuilder::add_row_f64) that are added from now on. It is at
    /// least 0 and below 1, and 1e-9 at first. With 0, a row is exact where its numbers fit 64 bits in lowest terms.
    pub fn set_row_tolerance(&mut self, tolerance: f64) -> Result<()> {
        super::Tolerance::checked(tolerance).map(|tolerance| self.tolerance.setting = Some(tolerance))
    }

    pub(crate) fn row_tolerance(&self) -> f64 {
        self.tolerance.current()
    }

    /// [`ModelBuilder::add_row`] with finite real coefficients. An infinite bound on the open side always holds.
    ///
    /// A row of integers and decimals of up to nine digits is exact, so 0.1 + 0.2 is 0.3. Any other holds if it is
    /// missed by at most [the tolerance](ModelBuilder::set_row_tolerance) times the sum of these magnitudes: the bound,
    /// the terms that are taken, and the largest coefficient or 1, whichever is less. The model then has a
    /// [warning](super::Model::warnings).
    ///
    /// ```
    /// use lowbound::{ModelBuilder, Relation};
    ///
    /// let mut builder = ModelBuilder::new();
    /// builder.add_variables(&[2, 2, 2])?;
    /// builder.add_row_f64(&[0, 1, 2].map(|variable| (variable, 1, 1.0 / 3.0)), Relation::Equal, 1.0)?;
    /// let model = builder.build()?;
    /// assert!(model.evaluate(&[1, 1, 1])?.is_finite() && !model.evaluate(&[1, 1, 0])?.is_finite());
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn add_row_f64(
        &mut self,
        terms: &[(usize, usize, f64)],
        relation: Relation,
        bound: f64,
    ) -> Result<()> {
        let twice = |&(variable, value, coefficient)| ((variable, value), (variable, value), coefficient);
        self.add_doubles(terms.iter().map(twice), relation, bound)
    }

    /// [`ModelBuilder::add_quadratic_row`] with real coefficients, by the rule of [`ModelBuilder::add_row_f64`]. There a
    /// product is one more term.
    pub fn add_quadratic_row_f64(
        &mut self,
        terms: &[(Indicator, Indicator, f64)],
        relation: Relation,
        bound: f64,
    ) -> Result<()> {
        self.add_doubles(terms.iter().copied(), relation, bound)
    }

    fn add_doubles(
        &mut self,
        terms: impl Iterator<Item = (Indicator, Indicator, f64)>,
        relation: Relation,
        bound: f64,
    ) -> Result<()> {
        let mut row = RealRow::default();
        for (index, (one, other, coefficient)) in terms.enumerate() {
            self.shape.check_term(index, one, other)?;
            ensure!(
                coefficient.is_finite(),
                Argument,
                "term {index}: the coefficient {coefficient} is not finite"
            );
            if coefficient == 0.0 {
                continue;
            }
            let (coefficient, factors) =
                (Exact::of_double(coefficient)?, [one.1, other.1].map(Factor::Indicator));
            if one == other {
                row.terms.try_push(RealTerm { variable: one.0, coefficient, factor: factors[0] })?;
            } else if one.0 != other.0 {
                row.products.try_push(RealProduct { variables: [one.0, other.0], coefficient, factors })?;
            }
        }
        let open_side = if bound < 0.0 { Relation::AtLeast } else { Relation::AtMost };
        ensure!(
            bound.is_finite() || (bound.is_infinite() && relation == open_side),
            Argument,
            "no sum meets the bound {bound}"
        );
        let bound = bound.is_finite().then(|| Exact::of_double(bound)).transpose()?;
        row.low = bound.filter(|_| relation != Relation::AtMost);
        row.high = bound.filter(|_| relation != Relation::AtLeast);
        self.add_real_row(&row)
    }

    /// Adds a row by the rule, or changes nothing.
    pub(crate) fn add_real_row(&mut self, row: &RealRow) -> Result<()> {
        let cells = &Cells::of(row, &self.shape)?;
        let origin = row.numbers().map(Exact::origin).max().unwrap_or(Origin::Short);
        let wants_exact = origin == Origin::Short || (origin == Origin::Long && self.row_tolerance() == 0.0);
        let is_open = row.bound(Side::Lower).or(row.bound(Side::Upper)).is_none();
        if (wants_exact || is_open) && self.add_exact_row(row, cells)? {
            return Ok(());
        }
        if row.keeps_integers_exact && row.numbers().all(|number| number.exponent() >= 0) {
            return Err(if cells.is_empty() { too_wide() } else { too_heavy() });
        }
        let unread = if origin == Origin::Rounded { UNREAD_SHARE } else { Exact::ZERO };
        let sides = row.inequalities(cells, &self.shape, self.tolerance.as_decimal()?.plus_up(unread)?)?;
        let whole = match small::rows(row, &sides)? {
            Some(small) => small,
            None => each_side(&sides, |side| Clipped::of(side)?.rounded())?,
        };
        self.add_sides(whole, cells).map(|()| self.tolerance.note_row())
    }

    /// Adds a row that allows the very same assignments, and says whether there is one.
    fn add_exact_row(&mut self, row: &RealRow, cells: &Cells) -> Result<bool> {
        let added = lowest::whole_row(row, cells, &self.shape)
            .and_then(|whole| self.add_if_needed(&whole.terms, whole.span, cells));
        if if_it_fits(added)?.is_some() {
            return Ok(true);
        }
        let sides = row.inequalities(cells, &self.shape, Exact::ZERO)?;
        match if_it_fits(each_side(&sides, |side| Clipped::of(side)?.in_lowest_terms()))? {
            Some(whole) => self.add_sides(whole, cells).map(|()| true),
            None => Ok(false),
        }
    }

    /// Adds both or neither. Sides with the same coefficients make one row.
    fn add_sides(&mut self, [lower, upper]: [Option<WholeRow>; 2], cells: &Cells) -> Result<()> {
        let lower = lower.map(WholeRow::negated);
        if let (Some(lower), Some(upper)) = (&lower, &upper)
            && lower.terms == upper.terms
        {
            return self.add_if_needed(
                &upper.terms,
                Span { low: lower.span.low, high: upper.span.high },
                cells,
            );
        }
        let before = self.rows.len();
        let added =
            lower.iter().chain(&upper).try_for_each(|row| self.add_if_needed(&row.terms, row.span, cells));
        added.inspect_err(|_| self.rows.truncate(before))
    }

    /// Adds a row, unless it is plain without its terms whether it holds.
    fn add_if_needed(&mut self, terms: &[(usize, usize, i64)], span: Span, cells: &Cells) -> Result<()> {
        let real = |&(variable, value, coefficient)| {
            let [one, other] = cells.indicators(variable, value);
            (one, other, coefficient)
        };
        match terms {
            [] if span.contains(0) => Ok(()),
            [_, ..] if span.low <= span.high && cells.is_empty() => self.add_span(terms, span),
            [_, ..] if span.low <= span.high => self.add_quadratic_span(terms.iter().map(real), span),
            _ => self.add_span(&[], Span::new(Relation::AtLeast, 1)),
        }
    }
}

fn each_side(
    [lower, upper]: &[Option<Inequality>; 2],
    convert: impl Fn(&Inequality) -> Result<WholeRow>,
) -> Result<[Option<WholeRow>; 2]> {
    Ok([lower.as_ref().map(&convert).transpose()?, upper.as_ref().map(&convert).transpose()?])
}
