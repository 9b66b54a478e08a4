//! Finishing a model: adding up the costs that fall on the same variables.

use std::sync::Arc;

use super::ModelBuilder;
use crate::base::{Cost, Grow, Result};
use crate::model::addends::{Addends, CONSTANT};
use crate::model::fingerprint::{Fingerprint, Hashed};
use crate::model::{Edge, Function, Model, Pairs, Sense, Sum, permutations};

impl ModelBuilder {
    /// Finishes the model.
    pub fn build(mut self) -> Result<Model> {
        self.take_model()
    }

    /// Finishes the model and leaves the builder empty. On failure the builder describes the same model.
    pub(crate) fn take_model(&mut self) -> Result<Model> {
        self.negate_gains();
        self.finish().inspect_err(|_| self.negate_gains())
    }

    /// Negating is exact, so doing it twice changes nothing.
    pub(super) fn negate_gains(&mut self) {
        if self.holds_gains {
            let losses = self.losses.iter_mut().map(|loss| &mut loss.1);
            let functions = self.functions.iter_mut().flat_map(Function::costs_mut);
            for cost in self.unary.iter_mut().chain([&mut self.constant]).chain(losses).chain(functions) {
                *cost = Sense::Maximize.cost(*cost);
            }
            self.tables.negate();
        }
    }

    fn finish(&mut self) -> Result<Model> {
        self.unary.try_resize(self.shape.total_values(), Cost::ZERO)?;
        self.connect_products()?;
        let running = |value| if value == CONSTANT { self.constant } else { self.unary[value as usize] };
        let (mut addends, exact_costs) = Addends::of_losses(&mut self.losses, running)?;
        let mut merged = self.merge_repeated_pairs(&mut addends)?;
        // A fingerprint covers the running sums, so it is taken before exact ones replace them.
        let mut fingerprint = Fingerprint::default();
        if !(exact_costs.is_empty() && addends.tables.is_empty()) {
            let Self { shape, unary, constant, tables, edges, functions, rows, .. } = &*self;
            let edges = merged.as_ref().unwrap_or(edges);
            fingerprint = Fingerprint::of(Hashed {
                shape,
                unary,
                constant: *constant,
                tables,
                edges,
                functions,
                rows,
            })?;
        }
        if let Some(merged) = &mut merged {
            self.sum_exactly(&addends.tables, merged)?;
        }
        let mut pairs = Pairs::index(self.shape.variables(), merged.as_ref().unwrap_or(&self.edges))?;

        let edges = merged.as_ref().unwrap_or(&self.edges);
        let implied = permutations::find(&self.shape, &pairs, (&self.tables, edges), &self.rows)?;
        let (tolerance, top, source) =
            (self.tolerance.finished(), self.finished_top(), self.finished_source()?);
        let Self {
            shape, mut unary, mut constant, tables, edges, functions, factors, rows, grid, sense, ..
        } = std::mem::take(self);
        (pairs.tables, pairs.edges) = (tables, merged.unwrap_or(edges));
        for (value, cost) in exact_costs {
            *unary.get_mut(value as usize).unwrap_or(&mut constant) = cost;
        }
        Ok(Model {
            shape: Arc::new(shape),
            unary: Arc::new(unary),
            pairs: Arc::new(pairs),
            functions: Arc::new(functions),
            factors: Arc::new(factors),
            rows: Arc::new(rows),
            added: 0,
            implied: Arc::new(implied),
            is_recoded: false,
            is_checked: false,
            split: None,
            constant,
            addends: Arc::new(addends),
            top,
            grid,
            sense,
            as_written: None,
            is_edited: false,
            fingerprint,
            source: Arc::new(source),
            tolerance,
        })
    }

    /// Gives a table of zeros to each pair that has a product in a row, and no table. Pairs of one shape share it.
    fn connect_products(&mut self) -> Result<()> {
        if self.rows.products().is_empty() {
            return Ok(());
        }
        self.edges.sort_unstable();
        let mut bare = Vec::new();
        for alike in self.rows.products().chunk_by(|a, b| a.variables == b.variables) {
            let [first, second] = alike[0].variables;
            if self.edges.binary_search_by_key(&(first, second), |edge| edge.pair()).is_err() {
                let (rows, columns) = self.stored_shape(first as usize, second as usize);
                bare.try_push(((rows as u32, columns as u32), first, second))?;
            }
        }
        bare.sort_unstable();
        bare.dedup();
        for alike in bare.chunk_by(|a, b| a.0 == b.0) {
            let (rows, columns) = alike[0].0;
            let zeros = self.tables.push_potts(rows as usize, columns as usize, Cost::ZERO, Cost::ZERO)?;
            alike
                .iter()
                .try_for_each(|&(_, first, second)| self.connect(first as usize, second as usize, zeros))?;
        }
        Ok(())
    }

    /// How many entries `build` will add up for the pairs that have several tables.
    pub(crate) fn entries_to_sum(&mut self) -> usize {
        self.edges.sort_unstable();
        let is_dense = |edge: &Edge| self.tables.get(edge.table).potts().is_none();
        self.edges
            .chunk_by(|a, b| a.pair() == b.pair())
            .filter(|run| run.len() > 1 && run.iter().any(is_dense))
            .flatten()
            .map(|edge| self.tables.get(edge.table).shape())
            .fold(0, |total, (rows, columns)| total.saturating_add(rows * columns))
    }

    /// One edge for each pair, with the running sum of its tables, or `None` if no pair has several.
    /// The tables of a sum that was rounded go into `addends`.
    fn merge_repeated_pairs(&mut self, addends: &mut Addends) -> Result<Option<Vec<Edge>>> {
        self.edges.sort_unstable();
        let runs = self.edges.chunk_by(|a, b| a.pair() == b.pair());
        if runs.clone().all(|run| run.len() == 1) {
            return Ok(None);
        }
        let mut merged = Vec::new();
        for run in runs {
            let mut is_exact = true;
            let add_up = |costs: &[Cost]| {
                let total = Hashed::running_sum(costs);
                is_exact &= self.grid.absorbs_rounding(costs) || total.is_sum_of(costs);
                total
            };
            let table = if run.len() == 1 {
                run[0].table
            } else {
                self.tables.push_sum(run, &mut self.scratch, add_up)?
            };
            merged.try_push(Edge { table, ..run[0] })?;
            if !is_exact {
                run.iter().try_for_each(|&addend| addends.tables.try_push(addend))?;
            }
        }
        Ok(Some(merged))
    }

    /// Gives each pair in `addends` the exact sum of its tables, rounded only once.
    fn sum_exactly(&mut self, addends: &[Edge], merged: &mut [Edge]) -> Result<()> {
        let add_up = |costs: &[Cost]| costs.iter().copied().collect::<Sum>().cost();
        for run in addends.chunk_by(|a, b| a.pair() == b.pair()) {
            let place = merged.partition_point(|edge| edge.pair() < run[0].pair());
            merged[place].table = self.tables.push_sum(run, &mut self.scratch, add_up)?;
        }
        Ok(())
    }
}
