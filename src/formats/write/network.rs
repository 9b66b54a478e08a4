//! A model as toulbar2 takes it: tables in whole numbers, and linear rows that sum to at least a capacity.
//!
//! Each product in a row gets an extra variable, and an all-different constraint becomes forbidden pairs.

use super::units::{Units, units};
use crate::base::{Cost, Grow, Result, ensure, power_of_ten};
use crate::model::{Contents, CostFunction, Grid, Indicator};

/// Real costs get as many decimal places as keep every total within the first number, which toulbar2 can add up, and
/// at most the second.
const MOST_UNITS: f64 = 5e16;
const MOST_PLACES: u32 = 12;
/// toulbar2 takes a total past this for infeasible, and says nothing.
const GREATEST_TOP: Units = 512_409_557_603_043_100;

/// The terms of each variable in turn, and the capacity.
pub type Knapsack = (Vec<(Indicator, i128)>, i128);

pub struct Network<'a> {
    pub contents: &'a Contents,
    /// Sorted and distinct.
    products: Vec<[Indicator; 2]>,
    pub places: u32,
    /// The most by which those places change a total.
    pub error: f64,
    /// The sum of the tables' least costs that are negative, and a total from which all is infeasible.
    pub rewards: Units,
    pub top: Units,
}

/// The finite costs of a function.
pub fn finite_costs(function: &CostFunction) -> impl Iterator<Item = Cost> + Clone {
    function.costs.iter().copied().chain([function.default]).filter(|cost| cost.is_finite())
}

impl<'a> Network<'a> {
    pub fn of(contents: &'a Contents) -> Result<Self> {
        let mut products = Vec::new();
        for product in contents.model.rows.products() {
            products.try_push(
                [0, 1].map(|side| (product.variables[side] as usize, product.labels[side] as usize)),
            )?;
        }
        products.sort_unstable();
        products.dedup();
        let mut network = Self { contents, products, places: 0, error: 0.0, rewards: 0, top: 1 };
        network.choose_places()?;
        network.knapsacks(|(terms, capacity)| {
            let mut numbers = terms.iter().map(|term| term.1).chain([*capacity]);
            let fits = numbers.all(|number| i64::try_from(number).is_ok());
            ensure!(fits, Limit, "a row passes the 64 bits of this format");
            Ok(())
        })?;
        network.measure()?;
        let span = network.top - network.rewards;
        ensure!(
            span <= GREATEST_TOP,
            Limit,
            "the totals span {span} units, and toulbar2 takes {GREATEST_TOP}"
        );
        Ok(network)
    }

    /// Those of the model's grid, or else the fewest that give every double back.
    fn choose_places(&mut self) -> Result<()> {
        let (mut magnitude, mut largest, mut needed) = (0.0, 0.0f64, 0);
        let gives_back = |cost: Cost, places| {
            (cost.to_f64() * power_of_ten(places)).round() / power_of_ten(places) == cost.to_f64()
        };
        for index in 0..self.contents.functions() {
            let mut own = 0.0f64;
            for cost in finite_costs(&self.contents.minimised(index)?) {
                own = own.max(cost.to_f64().abs());
                needed =
                    (needed..MOST_PLACES).find(|&places| gives_back(cost, places)).unwrap_or(MOST_PLACES);
            }
            (magnitude, largest) = (magnitude + own, largest.max(own));
        }
        let fits = |&places: &u32| magnitude * power_of_ten(places) <= MOST_UNITS;
        self.places = match self.contents.model.grid {
            Grid::Regular { places, .. } => places,
            Grid::None => (0..=needed).rfind(fits).unwrap_or(0),
        };
        let is_short = largest * power_of_ten(self.places) <= i64::MAX as f64;
        ensure!(is_short, Limit, "a cost of {largest:e} passes the 64 bits of this format");
        Ok(())
    }

    fn measure(&mut self) -> Result<()> {
        let model = &self.contents.model;
        for index in 0..self.contents.functions() {
            let function = self.contents.minimised(index)?;
            let own = finite_costs(&function).map(|cost| self.units(cost));
            let (least, most) = own.fold((0, 0), |(least, most), cost| (cost.min(least), cost.max(most)));
            (self.rewards, self.top) = (self.rewards + least, self.top + most);
            if !model.grid.is_regular() {
                let error = |cost| Cost::decimal(self.units(cost), self.places).above(cost).abs();
                self.error += finite_costs(&function).map(error).fold(0.0, f64::max);
            }
        }
        if model.top < Cost::decimal(self.top, self.places) {
            self.top = model.top.scaled_ceiling(power_of_ten(self.places), 1e-6);
        }
        Ok(())
    }

    pub fn units(&self, cost: Cost) -> Units {
        units(cost, self.places)
    }

    /// A variable with no value gets one, which is forbidden.
    pub fn sizes(&self) -> impl Iterator<Item = usize> + '_ {
        self.contents.model.domain_sizes().map(|size| size.max(1)).chain(self.products.iter().map(|_| 2))
    }

    /// Whether a function lists every tuple.
    pub fn is_whole(&self, function: &CostFunction) -> bool {
        let model = &self.contents.model;
        let size =
            |&variable: &usize| if variable < model.variables() { model.size(variable).max(1) } else { 2 };
        function.costs.len() == function.variables.iter().map(size).fold(1, usize::saturating_mul)
    }

    /// Visits the functions that cost anything, and always the constant, which comes first.
    pub fn functions(&self, mut visit: impl FnMut(&CostFunction) -> Result<()>) -> Result<()> {
        let model = &self.contents.model;
        let is_infeasible = model.domain_sizes().any(|size| size == 0)
            || model.rows.iter().any(|row| row.variables().next().is_none() && !row.span.contains(0));
        for index in 0..self.contents.functions() {
            let mut function = self.contents.minimised(index)?;
            if index == 0 && is_infeasible {
                function.default = Cost::FORBIDDEN;
            }
            if index == 0 || function.costs.iter().chain([&function.default]).any(|&cost| cost != Cost::ZERO)
            {
                visit(&function)?;
            }
        }
        let mut forbid = |variables: &[usize], tuples: &mut dyn Iterator<Item = [usize; 3]>| {
            let mut function = CostFunction::on(variables)?;
            for tuple in tuples {
                function.list(tuple.into_iter().take(variables.len()), Cost::FORBIDDEN)?;
            }
            visit(&function)
        };
        for group in model.rows.groups() {
            let members = model.rows.members(group);
            for (place, second) in members.clone().enumerate() {
                for first in members.clone().take(place) {
                    let labels = 0..model.size(first).min(model.size(second));
                    forbid(&[first, second], &mut labels.map(|label| [label; 3]))?;
                }
            }
        }
        for (extra, &[one, other]) in (model.variables()..).zip(&self.products) {
            for (variable, value) in [one, other] {
                let others = (0..model.size(variable)).filter(|&label| label != value);
                forbid(&[variable, extra], &mut others.map(|label| [label, 1, 0]))?;
            }
            forbid(&[one.0, other.0, extra], &mut [[one.1, other.1, 0]].into_iter())?;
        }
        Ok(())
    }

    /// Visits each side of the rows that have terms and belong to no all-different constraint.
    pub fn knapsacks(&self, mut visit: impl FnMut(&Knapsack) -> Result<()>) -> Result<()> {
        let model = &self.contents.model;
        let mut groups = model.rows.groups().iter().peekable();
        for index in 0..self.contents.rows() {
            while groups.next_if(|group| group.rows.end <= index).is_some() {}
            let row = self.contents.row(index)?;
            if row.terms.is_empty() || groups.peek().is_some_and(|group| group.rows.contains(&index)) {
                continue;
            }
            let extra =
                |product| (model.variables() + self.products.partition_point(|&own| own < product), 1);
            for (sign, side) in [(1, row.low), (-1, row.high)] {
                let (Some(side), mut terms) = (side, Vec::new()) else { continue };
                for &(one, other, coefficient) in &row.terms {
                    terms.try_push((
                        if one == other { one } else { extra([one, other]) },
                        sign * i128::from(coefficient),
                    ))?;
                }
                visit(&(terms, sign * side))?;
            }
        }
        Ok(())
    }
}

/// The variables of a knapsack.
pub fn scope(knapsack: &Knapsack) -> impl Iterator<Item = usize> + Clone {
    knapsack.0.chunk_by(|one, next| one.0.0 == next.0.0).map(|own| own[0].0.0)
}
