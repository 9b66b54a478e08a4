//! Reading a model back, in the form of the calls that could build it.

use super::{Function, Grid, Indicator, Model, Sum};
use crate::base::{Cost, Grow, Result, copied, ensure};

/// The costs and the rows of a [`Model`].
///
/// ```
/// let mut builder = lowbound::ModelBuilder::new();
/// builder.add_variables(&[2, 2])?;
/// builder.add_potts(0, 1, 5, 0)?;
/// // The constant and the two variables come first.
/// let pair = builder.build()?.contents()?.function(3)?;
/// assert_eq!((pair.variables, pair.values, pair.costs), (vec![0, 1], vec![0, 0, 1, 1], vec![5.into(); 2]));
/// # Ok::<(), lowbound::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Contents {
    /// With every value spelled out, and a file's costs as it wrote them.
    pub(crate) model: Model,
}

/// The arguments of [`ModelBuilder::add_tuples`](super::ModelBuilder::add_tuples). Plus infinity forbids.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CostFunction {
    /// Its scope.
    pub variables: Vec<usize>,
    /// The cost of every tuple that is not listed.
    pub default: Cost,
    /// A value for each variable, for each listed tuple in turn. The tuples are distinct, and in rising order.
    pub values: Vec<usize>,
    /// One for each listed tuple.
    pub costs: Vec<Cost>,
}

/// A row in whole numbers: the sum of its terms lies from `low` to `high`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// As for [`ModelBuilder::add_quadratic_row`](super::ModelBuilder::add_quadratic_row). A linear term names its value
    /// twice.
    pub terms: Vec<(Indicator, Indicator, i64)>,
    /// `None` leaves the side open.
    pub low: Option<i128>,
    /// The same for the upper side.
    pub high: Option<i128>,
}

impl CostFunction {
    pub(crate) fn list(&mut self, values: impl IntoIterator<Item = usize>, cost: Cost) -> Result<()> {
        self.values.make_room(self.variables.len())?;
        self.values.extend(values);
        self.costs.try_push(cost)
    }

    pub(crate) fn on(variables: &[usize]) -> Result<Self> {
        Ok(Self { variables: copied(variables)?, ..Self::default() })
    }

    pub(crate) fn tuples(&self) -> impl Iterator<Item = (&[usize], Cost)> {
        let arity = self.variables.len();
        self.costs
            .iter()
            .enumerate()
            .map(move |(tuple, &cost)| (&self.values[tuple * arity..][..arity], cost))
    }

    fn change_costs(mut self, change: impl Fn(Cost) -> Cost) -> Self {
        self.costs.iter_mut().chain([&mut self.default]).for_each(|cost| *cost = change(*cost));
        self
    }
}

impl Model {
    /// Its costs and its rows. It fails if a file has integers that are too wide to spell out.
    pub fn contents(&self) -> Result<Contents> {
        let model = match (self.split(), self.written()) {
            (Some(split), _) => split.spelled_out()?,
            (_, Some(file)) if !self.is_edited => {
                Self { source: self.source.clone(), ..file.under(&self.rows, 0) }
            }
            _ => self.clone(),
        };
        Ok(Contents { model })
    }
}

impl Contents {
    /// The number of cost functions, which add up to the total.
    pub fn functions(&self) -> usize {
        1 + self.model.variables() + self.model.pairs.edges.len() + self.model.functions.len()
    }

    /// Function 0 is the constant, and function `1 + i` lists every value of variable `i`. One for each pair with a table
    /// follows, and then the larger ones. The costs are in the model's own sign.
    pub fn function(&self, index: usize) -> Result<CostFunction> {
        Ok(self.minimised(index)?.change_costs(|cost| self.model.sense.cost(cost)))
    }

    /// The same with costs to minimise.
    pub(crate) fn minimised(&self, index: usize) -> Result<CostFunction> {
        let (model, count) = (&self.model, self.functions());
        ensure!(index < count, Argument, "function {index} is out of range: the model has {count}");
        let first_pair = 1 + model.variables();
        let function = if index == 0 {
            CostFunction { default: Sum::from_iter(model.constant_terms()).cost(), ..CostFunction::default() }
        } else if index < first_pair {
            self.unary(index - 1)?
        } else if index < first_pair + model.pairs.edges.len() {
            self.pair((index - first_pair) as u32)?
        } else {
            larger(&model.functions[index - first_pair - model.pairs.edges.len()])?
        };
        // A sum of decimals is stored a hair low.
        let has_decimals = matches!(model.grid, Grid::Regular { places: 1.., .. });
        Ok(function.change_costs(|cost| if has_decimals { model.grid.round_up(cost) } else { cost }))
    }

    fn unary(&self, variable: usize) -> Result<CostFunction> {
        let mut function = CostFunction::on(&[variable])?;
        for (label, value) in self.model.shape.values(variable).enumerate() {
            function.list([label], Sum::from_iter(self.model.unary_terms(value)).cost())?;
        }
        Ok(function)
    }

    fn pair(&self, edge: u32) -> Result<CostFunction> {
        let (pairs, own) = (&self.model.pairs, self.model.pairs.edges[edge as usize]);
        let mut function = CostFunction::on(&[own.first as usize, own.second as usize])?;
        let (rows, columns) = pairs.table(edge).shape();
        if let Some((same, different)) = pairs.tables.exact_potts(own.table) {
            function.default = different;
            (0..rows.min(columns)).try_for_each(|label| function.list([label; 2], same))?;
        } else {
            let places = (0..rows).flat_map(|row| (0..columns).map(move |column| [row, column]));
            places
                .zip(pairs.tables.entries(own.table))
                .try_for_each(|(place, cost)| function.list(place, cost))?;
        }
        Ok(function)
    }

    /// A file's top: a total that is this or worse is infeasible.
    pub fn top(&self) -> Option<Cost> {
        self.model.top.is_finite().then(|| self.model.sense.signed(self.model.top))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.model.rows.len()
    }

    /// The rows come in the order in which they were added. An all-different constraint has one for each value. A row of
    /// real numbers has become up to two rows of whole ones.
    pub fn row(&self, index: usize) -> Result<Constraint> {
        ensure!(index < self.rows(), Argument, "row {index} is out of range: the model has {}", self.rows());
        let (row, mut terms) = (self.model.rows.get(index), Vec::new());
        let value = |variable: u32, label: u32| (variable as usize, label as usize);
        terms.make_room(row.terms.len() + row.products.len())?;
        terms.extend(row.terms.iter().map(|term| {
            let only = value(term.variable, term.label);
            (only, only, term.coefficient)
        }));
        terms.extend(row.products.iter().map(|product| {
            let [one, other] = [0, 1].map(|side| value(product.variables[side], product.labels[side]));
            (one, other, product.coefficient)
        }));
        let span = row.span;
        Ok(Constraint {
            terms,
            low: span.has_side(true).then_some(span.low),
            high: span.has_side(false).then_some(span.high),
        })
    }
}

fn larger(stored: &Function) -> Result<CostFunction> {
    let mut function = CostFunction { default: stored.default, ..CostFunction::on(&stored.variables)? };
    stored.tuples().try_for_each(|(tuple, cost)| function.list(tuple, cost)).map(|()| function)
}
