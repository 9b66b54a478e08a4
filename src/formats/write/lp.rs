//! Writing lp, as a quadratic program in binary columns.
//!
//! A variable with two values is one column. Any other has a column for each value, of which one is taken. Each tuple of a
//! larger function that has a cost of its own gets an extra column.

use std::borrow::Cow;

use super::names::Variables;
use super::polynomial::{Literal, ONE, Polynomial};
use super::units::{decimal, units};
use super::{Open, Out};
use crate::base::{Cost, Grow, Result, ensure, filled};
use crate::model::{Contents, CostFunction, Grid, Indicator, Model, Sense};

/// Readers limit the length of a line.
const TERMS_IN_A_LINE: usize = 8;
/// SCIP takes a number from here up for infinite. A product's is written doubled.
const INFINITE: f64 = 1e20;

struct Program<'a> {
    model: &'a Model,
    variables: Variables<'a>,
    /// For each variable its first column, and then the first extra one.
    starts: Vec<usize>,
    columns: usize,
    /// To minimise, and without its `constant`.
    objective: Polynomial,
    constant: Cost,
    /// In whole numbers.
    rows: Vec<(Polynomial, &'static str, Cost)>,
    /// No feasible total is above it.
    greatest: Cost,
}

pub fn write(contents: &Contents, open: Open<'_>) -> Result<f64> {
    let mut program = Program::on(&contents.model)?;
    (0..contents.functions()).try_for_each(|index| program.add_function(&contents.minimised(index)?))?;
    program.constant = program.objective.add_up();
    let costs = program.objective.0.iter().map(|term| term.1).chain([program.constant]);
    let largest = costs.fold(0.0, |largest, cost| cost.to_f64().abs().max(largest));
    ensure!(
        2.0 * largest < INFINITE,
        Limit,
        "a coefficient of {largest:e} is too near what SCIP takes for infinite"
    );
    for index in 0..contents.rows() {
        let row = contents.row(index)?;
        let sides = if row.low == row.high {
            [("=", row.low), ("", None)]
        } else {
            [(">=", row.low), ("<=", row.high)]
        };
        for (relation, side) in sides {
            let (Some(side), mut sum) = (side, Polynomial::default()) else { continue };
            for &(one, other, coefficient) in &row.terms {
                let other = if one == other { Literal::TRUE } else { program.literal(other) };
                sum.add_product([program.literal(one), other], Cost::integer(coefficient.into()))?;
            }
            program.add_row(sum, relation, side)?;
        }
    }
    let mut out = Out::new(open)?;
    program.write(&mut out)?;
    out.close().map(|()| program.error())
}

impl<'a> Program<'a> {
    /// With the rows that give each variable one value.
    fn on(model: &'a Model) -> Result<Self> {
        let mut starts = filled(1, 0)?;
        for (variable, size) in model.domain_sizes().enumerate() {
            starts.try_push(starts[variable] + if size == 2 { 1 } else { size })?;
        }
        let (variables, columns, zero) = (Variables::of(model)?, starts[model.variables()], Cost::ZERO);
        let (objective, rows) = Default::default();
        let mut program =
            Self { model, variables, starts, columns, objective, constant: zero, rows, greatest: zero };
        for variable in (0..model.variables()).filter(|&variable| model.size(variable) != 2) {
            let columns = program.starts[variable]..program.starts[variable + 1];
            program.add_count(columns.map(|column| (Literal::of(column), 1)), "=", 1)?;
        }
        Ok(program)
    }

    fn literal(&self, (variable, value): Indicator) -> Literal {
        match self.model.size(variable) {
            2 => Literal { column: self.starts[variable], is_negated: value == 0 },
            _ => Literal::of(self.starts[variable] + value),
        }
    }

    fn add_row(&mut self, mut sum: Polynomial, relation: &'static str, side: i128) -> Result<()> {
        let side = Cost::integer(side).plus(sum.add_up().negated());
        let mut numbers = sum.0.iter().map(|term| term.1).chain([side]);
        let fits =
            numbers.all(|number| number.to_integer().is_some_and(|whole| i64::try_from(whole).is_ok()));
        ensure!(fits, Limit, "a row passes 64 bits in binary columns, and would not be read exactly");
        self.rows.try_push((sum, relation, side))
    }

    fn add_count(
        &mut self,
        mut terms: impl Iterator<Item = (Literal, i32)>,
        relation: &'static str,
        side: i128,
    ) -> Result<()> {
        let mut sum = Polynomial::default();
        terms.try_for_each(|(literal, times)| sum.add(literal, times.into()))?;
        self.add_row(sum, relation, side)
    }

    /// Every assignment pays the default, and a tuple what it costs beyond that. If the default forbids, one of the
    /// allowed tuples must be taken.
    fn add_function(&mut self, function: &CostFunction) -> Result<()> {
        let is_closed = !function.default.is_finite();
        let base = if is_closed { Cost::ZERO } else { function.default };
        let (mut allowed, mut literals, mut most) = (Polynomial::default(), Vec::new(), base);
        self.objective.add(Literal::TRUE, base)?;
        for (values, cost) in function.tuples().filter(|tuple| tuple.1 != function.default) {
            literals.clear();
            literals.make_room(values.len())?;
            literals.extend(
                function
                    .variables
                    .iter()
                    .zip(values)
                    .map(|(&variable, &value)| self.literal((variable, value))),
            );
            if !cost.is_finite() {
                self.add_count(literals.iter().map(|&literal| (literal, 1)), "<=", values.len() as i128 - 1)?;
                continue;
            }
            let product = match literals[..] {
                [] => [Literal::TRUE; 2],
                [only] => [only, Literal::TRUE],
                [one, other] if !is_closed => [one, other],
                _ => [self.add_conjunction(&literals)?, Literal::TRUE],
            };
            self.objective.add_product(product, cost)?;
            self.objective.add_product(product, base.negated())?;
            allowed.add_product(product, i32::from(is_closed).into())?;
            most = most.max(cost);
        }
        self.greatest = self.greatest.plus(most);
        if is_closed { self.add_row(allowed, "=", 1) } else { Ok(()) }
    }

    /// A new column that is 1 exactly where all the `literals` are.
    fn add_conjunction(&mut self, literals: &[Literal]) -> Result<Literal> {
        let all = Literal::of(self.columns);
        self.columns += 1;
        for &literal in literals {
            self.add_count([(all, 1), (literal, -1)].into_iter(), "<=", 0)?;
        }
        let terms = literals.iter().map(|&literal| (literal, 1)).chain([(all, -1)]);
        self.add_count(terms, "<=", literals.len() as i128 - 1).map(|()| all)
    }

    fn name(&self, column: usize) -> Cow<'_, str> {
        let variable = self.starts.partition_point(|&start| start <= column) - 1;
        if variable == self.model.variables() {
            format!("_{column}").into()
        } else if self.model.size(variable) == 2 {
            self.variables.name(variable)
        } else {
            format!("{}#{}", self.variables.name(variable), column - self.starts[variable]).into()
        }
    }

    /// A cost with its sign, exactly if it is on the model's grid.
    fn cost_text(&self, cost: Cost) -> String {
        match self.model.grid {
            Grid::Regular { places, .. } => {
                let units = units(cost, places);
                format!("{}{}", if units < 0 { "" } else { "+" }, decimal(units, places))
            }
            Grid::None => format!("{:+?}", cost.to_f64()),
        }
    }

    /// Off the grid, a sum keeps the digits of two doubles, and is written as the shortest decimal of the first.
    fn error(&self) -> f64 {
        let costs = self.objective.0.iter().map(|term| term.1).chain([self.constant]);
        let sum = costs.fold(f64::EPSILON * self.model.magnitude(), |sum, cost| sum + cost.to_f64().abs());
        if self.model.grid.is_regular() { 0.0 } else { f64::EPSILON * sum }
    }

    fn write(&self, out: &mut Out<'_>) -> Result<()> {
        // A row needs a column, if only with the coefficient 0.
        let (sense, columns) = (self.model.sense(), self.columns.max(1));
        let signed = |cost| self.cost_text(sense.signed(cost));
        write!(out, "{}\n total:", if sense == Sense::Maximize { "Maximize" } else { "Minimize" })?;
        // Every column is listed here, since readers number them as they come.
        let mut linear = self.objective.0.iter().filter(|term| term.0[1] == ONE).peekable();
        let all = (0..columns).map(|column| {
            linear.next_if(|term| term.0[0] == column).map_or(([column, ONE], Cost::ZERO), |&term| term)
        });
        self.write_terms(out, all, signed)?;
        if self.write_products(out, &self.objective, |cost| signed(cost.doubled()))? {
            write!(out, " / 2")?;
        }

        // SCIP takes a constant only at the end.
        writeln!(out, " {}\nSubject To", signed(self.constant))?;
        for (number, (sum, relation, side)) in self.rows.iter().enumerate() {
            write!(out, " row{number}:")?;
            self.write_sum(out, sum, |whole| format!("{whole:+}"))?;
            writeln!(out, " {relation} {side}")?;
        }
        if self.model.settle(self.greatest) == Cost::FORBIDDEN {
            let room = self.model.grid.point_before(self.model.top).plus(self.constant.negated());
            write!(out, " top:")?;
            self.write_sum(out, &self.objective, |cost| self.cost_text(cost))?;
            writeln!(out, " <= {}", self.cost_text(room))?;
        }
        writeln!(out, "Binaries")?;
        (0..columns).try_for_each(|column| writeln!(out, " {}", self.name(column)))?;
        writeln!(out, "End")
    }

    fn write_sum(&self, out: &mut Out<'_>, sum: &Polynomial, text: impl Fn(Cost) -> String) -> Result<()> {
        let mut linear = sum.0.iter().copied().filter(|term| term.0[1] == ONE).peekable();
        let zero = linear.peek().is_none().then_some(([0, ONE], Cost::ZERO));
        self.write_terms(out, linear.chain(zero), &text)?;
        self.write_products(out, sum, text).map(drop)
    }

    /// False if there are none.
    fn write_products(
        &self,
        out: &mut Out<'_>,
        sum: &Polynomial,
        text: impl Fn(Cost) -> String,
    ) -> Result<bool> {
        let mut products = sum.0.iter().copied().filter(|term| term.0[1] != ONE).peekable();
        if products.peek().is_none() {
            return Ok(false);
        }
        write!(out, " + [")?;
        self.write_terms(out, products, text)?;
        write!(out, " ]").map(|()| true)
    }

    fn write_terms(
        &self,
        out: &mut Out<'_>,
        terms: impl Iterator<Item = ([usize; 2], Cost)>,
        text: impl Fn(Cost) -> String,
    ) -> Result<()> {
        for (place, ([first, second], coefficient)) in terms.enumerate() {
            let gap = if place > 0 && place.is_multiple_of(TERMS_IN_A_LINE) { "\n  " } else { " " };
            write!(out, "{gap}{} {}", text(coefficient), self.name(first))?;
            if second != ONE {
                write!(out, " * {}", self.name(second))?;
            }
        }
        Ok(())
    }
}
