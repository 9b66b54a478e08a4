//! A continuous variable that the objective pushes against rows of whole variables, as a makespan is.
//!
//! It is best at the greatest of their demands, so it loses nothing on a grid that has them all. It becomes an integer
//! that counts the steps of that grid. An integer that lacks a bound gets one in the same way. Below, its sign is such
//! that it is pushed down.

use super::columns::{Column, Kind, Uses};
use super::exact::Exact;
use super::groups::Groups;
use super::substitute::Sums;
use super::{Constraint, Interval, Program, Term, blame};
use crate::base::limits::MAX_INTEGER_DOMAIN;
use crate::base::{Error, ErrorKind, Grow, Result, gcd};
use crate::formats::maps::{new_map, try_insert};
use crate::formats::words::{Words, quoted};
use crate::model::{Origin, Unit};

/// One row says that `scale` times the variable is at least some number from `least` to `most`.
struct Demand {
    scale: Exact,
    least: Exact,
    most: Exact,
    fineness: Fineness,
}

/// What a row asks of the grid, before its scale.
enum Fineness {
    /// Every demand is a multiple of this, and must be on the grid.
    Step(Exact),
    /// Its tolerance lets it be missed by this much, so any grid will do that is no coarser.
    Margin(Exact),
}

fn too_fine() -> Error {
    Error::new(
        ErrorKind::Limit,
        "it is continuous, and a grid for all that its rows demand has too many points; make it an integer in a unit that \
         is fine enough",
    )
}

/// The greatest number of which both are whole multiples.
fn common_step(one: Exact, other: Exact) -> Result<Exact> {
    let exponent =
        [one, other].iter().filter(|number| !number.is_zero()).map(|number| number.exponent()).min();
    let Some(exponent) = exponent else { return Ok(Exact::ZERO) };
    let units = gcd(one.floor(exponent)?.unsigned_abs(), other.floor(exponent)?.unsigned_abs());
    Exact::whole(units as i128)?.times(Exact::written(1, exponent)?)
}

/// The inverse of a positive number, as a decimal over a whole number with no factor 2 or 5.
fn inverse(number: Exact) -> Result<(Exact, u128)> {
    let (mut decimal, mut rest) = (Exact::written(1, -number.exponent())?, number.units().unsigned_abs());
    for (prime, inverse) in [(2, Exact::HALF), (5, Exact::short(2, -1))] {
        while rest.is_multiple_of(prime) {
            (decimal, rest) = (decimal.times(inverse)?, rest / prime);
        }
    }
    Ok((decimal, rest))
}

/// The coarsest unit that suits all `demands`.
fn unit_for(demands: &[Demand]) -> Result<Unit> {
    let (mut size, mut divisor) = (Exact::ZERO, 1);
    for demand in demands {
        let Fineness::Step(step) = demand.fineness else { continue };
        let (decimal, own) = inverse(demand.scale)?;
        let common = own.checked_mul(divisor / gcd(divisor, own)).filter(|&common| common <= u32::MAX.into());
        let common = common.ok_or_else(too_fine)?;
        let share = |divisor: u128| Exact::whole((common / divisor) as i128);
        size = common_step(size.times(share(divisor)?)?, step.times(decimal)?.times(share(own)?)?)?;
        divisor = common;
    }
    let shared = gcd(size.units().unsigned_abs(), divisor);
    size = if size.is_zero() {
        Exact::ONE
    } else {
        Exact::short(size.units() / shared as i128, size.exponent() as i32)
    };
    for demand in demands {
        let step = demand.scale.times_up(size)?;
        if let Fineness::Margin(margin) = demand.fineness
            && let Some((order, needed)) = step.order().zip(margin.order()).filter(|_| step > margin)
        {
            size = size.times(Exact::written(1, needed - order - 1)?)?;
        }
    }
    Ok(Unit { size, divisor: (divisor / shared) as u32 })
}

/// How many units are in `number / scale`, rounded down.
fn count(unit: Unit, number: Exact, scale: Exact) -> Result<i128> {
    let step = scale.times(unit.size)?;
    let number = number.times_down(Exact::whole(unit.divisor.into())?)?;
    Ok(number.floor(step.exponent())?.div_euclid(step.units()))
}

impl Program<'_, '_> {
    /// Makes a bounded integer of each such variable. Any other stays as it is.
    pub fn put_on_grids(&mut self, words: &mut Words<'_>) -> Result<()> {
        let is_open = |column: &u32| self.columns[*column as usize].is_open();
        let mut priced = Vec::new();
        for term in &self.objective {
            if let Some(column) = term.factors[0].filter(is_open) {
                priced.try_push((column, term.coefficient.is_negative() != self.maximise))?;
            }
        }
        if priced.is_empty() {
            return Ok(());
        }
        let uses = self.uses()?;
        let is_free = |term: &&Term| {
            let mut columns = term.factors.iter().flatten();
            columns.any(|column| is_open(column) && !self.is_slack(*column as usize, &uses))
        };
        // The rows in which a variable is the only such term.
        let mut alone = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            let mut free = self.terms[row.terms.clone()].iter().filter(is_free);
            if let (Some(Term { factors: [Some(column), None], .. }), None) = (free.next(), free.next()) {
                alone.try_push((*column as usize, index))?;
            }
        }
        let (rows_of, mut sums) = (Groups::of(self.columns.len(), alone.iter().copied())?, new_map());
        for (column, is_pushed_up) in priced {
            let rows = rows_of.get(column as usize);
            if uses[column as usize] == (Uses { in_objective: 1, in_rows: rows.len(), in_products: 0 }) {
                let Column { name, place, .. } = self.columns[column as usize];
                self.put_on_grid(column, Exact::unit(is_pushed_up), rows, &mut sums)
                    .map_err(|error| blame(words, place, format!("variable {}", quoted(name)), error))?;
            }
        }
        self.substitute(&sums, words)
    }

    /// Does nothing if neither its bound nor one of its `rows` holds it.
    fn put_on_grid(&mut self, column: u32, sign: Exact, rows: &[usize], sums: &mut Sums) -> Result<()> {
        let stated = self.columns[column as usize].bounds.signed(sign.is_negative());
        let mut demands = Vec::new();
        if let Some(low) = stated.low {
            demands.try_push(Demand {
                scale: Exact::ONE,
                least: low,
                most: low,
                fineness: Fineness::Step(low),
            })?;
        }
        for &row in rows {
            self.demand(&self.rows[row], column, sign)?.map(|demand| demands.try_push(demand)).transpose()?;
        }
        if demands.is_empty() {
            return Ok(());
        }
        let is_whole = self.columns[column as usize].kind != Kind::Continuous;
        let unit = unit_for(if is_whole { &[] } else { &demands })?;
        let (mut low, mut high) = (i128::MIN, i128::MIN);
        for Demand { scale, least, most, .. } in demands {
            low = low.max(count(unit, least, scale)?);
            high = high.max(-count(unit, -most, scale)?);
        }
        if is_whole {
            let high = stated.high.or(Some(Exact::whole(high)?));
            self.columns[column as usize].bounds = Interval { high, ..stated }.signed(sign.is_negative());
            return Ok(());
        }
        if let Some(stated) = stated.high {
            high = high.min(count(unit, stated, Exact::ONE)?);
        }
        rows.iter().try_for_each(|&row| self.clear_divisor(row, column, unit.divisor))?;
        let (low, high) = if sign.is_negative() { (-high, -low) } else { (low, high) };
        let sum = self.count_units(column, unit, low, high)?;
        try_insert(sums, column, sum).map(drop)
    }

    /// `None` if the row does not hold the variable against the objective.
    fn demand(&self, row: &Constraint<'_>, column: u32, sign: Exact) -> Result<Option<Demand>> {
        let terms = &self.terms[row.terms.clone()];
        let is_own = |term: &&Term| term.factors[0] == Some(column);
        let scale = terms.iter().find(is_own).map_or(Ok(Exact::ONE), |term| term.coefficient.times(sign))?;
        let Some(side) = row.allowed.signed(scale.is_negative()).low else { return Ok(None) };
        let (mut least, mut most, mut step) = (side, side, Ok(side));
        let (mut origin, mut largest) = (side.origin().max(scale.origin()), Exact::ZERO);
        for term in terms.iter().filter(|term| !is_own(term)) {
            // What the term adds to the demand is `weight` times a whole number from `ends[0]` to `ends[1]`.
            let mut weight = if scale.is_negative() { term.coefficient } else { -term.coefficient };
            let (mut ends, mut is_whole) = ([Exact::ONE; 2], true);
            for factor in term.factors.iter().flatten().map(|&factor| &self.columns[factor as usize]) {
                if factor.kind == Kind::Continuous {
                    // A constant, or a slack at the end that eases the row.
                    let end = if weight.is_negative() { factor.bounds.high } else { factor.bounds.low };
                    let Some(end) = end else { return Ok(None) };
                    (weight, is_whole) = (weight.times(end)?, false);
                } else {
                    let Interval { low, high } = factor.range();
                    ends = products(ends, [low, high].map(|end| end.unwrap_or(Exact::ZERO)))?;
                }
            }
            let [low, high] = products(ends, [weight; 2])?;
            (least, most) = (least.plus_down(low)?, most.plus_up(high)?);
            (step, origin) = (step.and_then(|step| common_step(step, weight)), origin.max(weight.origin()));
            largest = largest.max(if is_whole { weight.abs() } else { Exact::ZERO });
        }
        let tolerance = Exact::of_double(self.draft.builder.row_tolerance())?;
        let margin = tolerance.times_down(side.abs().plus_down(largest.min(Exact::ONE))?)?;
        let is_exact = origin == Origin::Short || margin.is_zero();
        let fineness = if is_exact { Fineness::Step(step?) } else { Fineness::Margin(margin) };
        Ok(Some(Demand { scale: scale.abs(), least, most, fineness }))
    }

    /// Multiplies a row by the divisor of the unit, but for the term of `column`, where the two cancel.
    fn clear_divisor(&mut self, row: usize, column: u32, divisor: u32) -> Result<()> {
        let (row, divisor) = (&mut self.rows[row], Exact::whole(divisor.into())?);
        let others = self.terms[row.terms.clone()].iter_mut().filter(|term| term.factors[0] != Some(column));
        let sides = [&mut row.allowed.low, &mut row.allowed.high].into_iter().flatten();
        for number in others.map(|term| &mut term.coefficient).chain(sides) {
            *number = number.times(divisor)?;
        }
        Ok(())
    }

    /// Makes `column` count from `low` to `high` units, and returns the sum that stands for it. If those are too many
    /// for one variable, it counts in a power of ten of them, and a new column has the rest.
    fn count_units(&mut self, column: u32, unit: Unit, low: i128, high: i128) -> Result<Vec<(Exact, u32)>> {
        let most = MAX_INTEGER_DOMAIN as i128;
        let mut radices =
            std::iter::successors(Some(1), |radix| Some(radix * 10)).take_while(|&radix| radix < most);
        let radix =
            radices.find(|&radix| high.div_euclid(radix).saturating_sub(low.div_euclid(radix)) < most);
        let radix = radix.ok_or_else(too_fine)?;
        let Column { name, place, .. } = self.columns[column as usize];
        let mut parts = vec![(column, radix, low.div_euclid(radix), high.div_euclid(radix))];
        if radix > 1 {
            parts.push((self.add_extra_column(name, place)?, 1, 0, radix - 1));
            let end = |count| Exact::whole(count)?.times(unit.size).map(Some);
            self.add_term(Exact::ONE, [Some(column), None], place)?;
            self.end_row(name, place, Interval { low: end(low)?, high: end(high)? })?;
        }
        let count = |(index, radix, low, high): (u32, i128, i128, i128)| {
            let part = &mut self.columns[index as usize];
            part.kind = Kind::Integer;
            part.bounds = Interval { low: Some(Exact::whole(low)?), high: Some(Exact::whole(high)?) };
            let size = unit.size.times(Exact::whole(radix)?)?;
            try_insert(&mut self.units, index, Unit { size, ..unit }).map(|_| (size, index))
        };
        parts.into_iter().map(count).collect()
    }
}

/// The least and the greatest product of a number from each range, rounded outward.
fn products(one: [Exact; 2], other: [Exact; 2]) -> Result<[Exact; 2]> {
    let mut ends = [one[0].times_down(other[0])?, one[0].times_up(other[0])?];
    for (one, other) in [(one[0], other[1]), (one[1], other[0]), (one[1], other[1])] {
        ends = [ends[0].min(one.times_down(other)?), ends[1].max(one.times_up(other)?)];
    }
    Ok(ends)
}
