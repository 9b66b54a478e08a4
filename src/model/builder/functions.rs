//! Adding a function of any number of variables.

use super::ModelBuilder;
use crate::base::limits::MAX_FUNCTION_ENTRIES;
use crate::base::{Cost, Grow, Result, check_length, ensure, filled};
use crate::model::Function;

impl ModelBuilder {
    /// Adds a table on any number of different variables. In `costs`, the last variable changes fastest.
    ///
    /// ```
    /// // An odd number of ones costs 5.
    /// let mut builder = lowbound::ModelBuilder::new();
    /// builder.add_variables(&[2, 2, 2])?;
    /// builder.add_function(&[0, 1, 2], &[0, 5, 5, 0, 5, 0, 0, 5])?;
    /// assert_eq!(builder.build()?.evaluate(&[1, 1, 1])?.to_f64(), 5.0);
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn add_function<T: Into<Cost> + Copy>(&mut self, variables: &[usize], costs: &[T]) -> Result<()> {
        let mut function = Function::on(&self.shape, variables)?;
        function.check_tuples(function.entries())?;
        check_length("the table", costs.len(), function.entries())?;
        self.scratch.refill(costs.len(), Cost::ZERO)?;
        for (index, (entry, &cost)) in self.scratch.iter_mut().zip(costs).enumerate() {
            *entry = cost.into().checked().map_err(|error| error.at(format_args!("entry {index}")))?;
        }
        function.fill(&std::mem::take(&mut self.scratch))?;
        self.add_sorted(function)
    }

    /// Adds a function of any number of different variables that costs `default` except at the listed tuples.
    /// `values` has a value for each variable, for each of `costs` in turn. Of two equal tuples, the later counts.
    pub fn add_tuples<T: Into<Cost> + Copy>(
        &mut self,
        variables: &[usize],
        default: T,
        values: &[usize],
        costs: &[T],
    ) -> Result<()> {
        let mut function = Function::on(&self.shape, variables)?;
        function.check_tuples(costs.len())?;
        check_length("the array of values", values.len(), costs.len() * variables.len())?;
        function.default = default.into().checked().map_err(|error| error.at("the default"))?;
        let mut values = values.iter().copied();
        for (index, &cost) in costs.iter().enumerate() {
            let listed = function.push(|_| Ok(values.next().unwrap_or(0))).and(cost.into().checked());
            function.set_last_cost(listed.map_err(|error| error.at(format_args!("tuple {index}")))?);
        }
        function.sort()?;
        self.add_sorted(function)
    }

    /// Adds a function whose tuples are in order.
    fn add_sorted(&mut self, function: Function) -> Result<()> {
        let default = function.default;
        match function.variables[..] {
            [] => self.add_constant(function.cost(&[])),
            [variable] => {
                let mut costs = filled(function.sizes[0], default)?;
                (0..function.len())
                    .for_each(|tuple| costs[function.value(tuple, 0)] = function.listed_cost(tuple));
                self.add_unary(variable, &costs)
            }
            [first, second] => {
                let mut entries = Vec::new();
                entries.make_room(function.len())?;
                let entry =
                    |tuple| (function.value(tuple, 0), function.value(tuple, 1), function.listed_cost(tuple));
                entries.extend((0..function.len()).map(entry));
                self.add_sparse(first, second, default, &entries)
            }
            _ => self.keep_function(function),
        }
    }

    /// The same, but it stays apart from the costs that an edit replaces, however few its variables.
    pub(crate) fn keep_function(&mut self, function: Function) -> Result<()> {
        let entries = self.function_entries.saturating_add(function.checked_size()?);
        ensure!(
            entries <= MAX_FUNCTION_ENTRIES,
            Limit,
            "the functions of three or more variables pass the limit of {MAX_FUNCTION_ENTRIES} entries in all"
        );
        self.functions.make_room(1)?;
        function.costs().for_each(|cost| self.grid.include(cost));
        self.functions.push(function);
        self.function_entries = entries;
        Ok(())
    }
}
