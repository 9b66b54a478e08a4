//! From the model of a cut to that of a partition: the same Potts tables, on more labels.

use std::sync::Arc;

use super::{Fingerprint, Model, Shape, Sum};
use crate::base::{Cost, Format, Result, Sets, ensure, filled};

impl Model {
    /// From the model of a graph's cut, that of its partition into at most `parts` parts. A value is a part, and an
    /// edge counts where its ends differ. Weights can have either sign, and `usize::MAX` allows any number of parts.
    ///
    /// The variables get fewer than `parts` values where it is proved that some optimum needs no more. That proof is
    /// for these costs alone, and for no node or edit of them.
    ///
    /// The model must be read from a graph file, or built like one: two values for each variable, and no costs but a
    /// constant and finite Potts tables.
    ///
    /// ```
    /// use lowbound::{Format, Model};
    ///
    /// let triangle = Model::read_bytes(b"3 3\n1 2 1\n2 3 1\n1 3 1\n", Format::MaxCut, None)?;
    /// assert_eq!(triangle.with_parts(3)?.evaluate(&[0, 1, 2])?.to_f64(), 3.0);
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn with_parts(&self, parts: usize) -> Result<Self> {
        ensure!(parts > 0, Argument, "the number of parts must be at least 1");
        self.check_cut()?;
        let labels = if parts > 2 { parts.min(self.parts_needed()?) } else { parts };
        if labels == 2 {
            return Ok(self.clone());
        }
        let (mut shape, mut pairs) = (Shape::default(), self.pairs.try_clone()?);
        shape.extend(std::iter::repeat_n(labels, self.variables()))?;
        // Tables keep their numbers, by which edges and addends know them. One that is not Potts has no user.
        let narrow = std::mem::take(&mut pairs.tables);
        for table in 0..narrow.len() as u32 {
            let (same, different) = narrow.exact_potts(table).unwrap_or((Cost::ZERO, Cost::ZERO));
            pairs.tables.push_potts(labels, labels, same, different)?;
        }
        Ok(Self {
            unary: Arc::new(filled(shape.total_values(), Cost::ZERO)?),
            shape: Arc::new(shape),
            pairs: Arc::new(pairs),
            fingerprint: Fingerprint::default(),
            ..self.clone()
        })
    }

    fn check_cut(&self) -> Result<()> {
        if let Some(format) = self.format() {
            let (is_graph, name) = (matches!(format, Format::MaxCut | Format::Edges), format.name());
            ensure!(
                is_graph,
                Argument,
                "only a graph has parts: the format must be maxcut or edges, not {name}"
            );
        }
        let is_plain = !self.has_rows() && self.functions.is_empty() && self.top == Cost::FORBIDDEN;
        ensure!(
            is_plain,
            Argument,
            "only a graph has parts, but the model has constraints or larger functions"
        );
        for (variable, size) in self.domain_sizes().enumerate() {
            ensure!(
                size == 2,
                Argument,
                "only a cut has parts, but variable {variable} has {size} values, not 2"
            );
            let mut costs = self.shape.values(variable).flat_map(|value| self.unary_terms(value));
            let is_free = costs.all(|cost| cost == Cost::ZERO);
            ensure!(
                is_free,
                Argument,
                "only a graph has parts, but variable {variable} has unary costs or evidence"
            );
        }
        for addend in (0..self.pairs.edges.len() as u32).flat_map(|edge| self.summed_tables(edge)) {
            let (table, (first, second)) = (self.pairs.tables.get(addend.table), addend.pair());
            ensure!(
                table.potts().is_some() && !table.forbids(),
                Argument,
                "only a graph has parts, but variables {first} and {second} have no finite Potts table"
            );
        }
        Ok(())
    }

    /// What cutting some edges gains, exactly.
    fn gain_of(&self, edges: impl Iterator<Item = u32>) -> Cost {
        let gain = |sum: Sum, edge| {
            let first = self.pairs.edges[edge as usize].first as usize;
            let apart = self.pair_terms(edge, |variable| usize::from(variable != first));
            sum.plus(self.pair_terms(edge, |_| 0)).minus(apart)
        };
        edges.fold(Sum::default(), gain).cost()
    }

    /// At least 2, and at least the fewest parts of any optimal partition.
    fn parts_needed(&self) -> Result<usize> {
        // In an optimum with the fewest parts, merging any two loses. So a vertex that is alone gains from its edges.
        let edges_of = |vertex| self.pairs.neighbours(vertex).iter().map(|neighbour| neighbour.edge);
        let vertices = self.variables();
        let alone = (0..vertices).filter(|&vertex| self.gain_of(edges_of(vertex)) > Cost::ZERO).count();
        self.colours_needed(alone + (vertices - alone) / 2)
    }

    /// The same by another argument, up to `most`.
    ///
    /// Call an edge repulsive if it gains from being cut, and attractive if it loses. Split the parts of an optimum into
    /// clusters that attractive edges connect. Any colouring of the clusters that keeps the repulsive edges between them
    /// cut is optimal too. If that needs `k` colours, then `k` clusters each have `k - 1` repulsive edges.
    fn colours_needed(&self, most: usize) -> Result<usize> {
        let vertices = self.variables();
        let (mut degrees, mut attracted) = (filled(vertices, 0)?, Sets::new(vertices)?);
        for (number, edge) in (0..).zip(&self.pairs.edges) {
            let (ends, gain) =
                ([edge.first as usize, edge.second as usize], self.gain_of([number].into_iter()));
            if gain > Cost::ZERO {
                ends.into_iter().for_each(|end| degrees[end] += 1);
            } else if gain < Cost::ZERO {
                attracted.join(ends[0], ends[1]);
            }
        }
        // A cluster lies within one attractive component, and no vertex serves two. The count falls as `k` grows.
        let (components, mut ends) = (attracted.roots(), filled(vertices, 0)?);
        let mut may_need = |k: usize| {
            ends.fill(0);
            components
                .iter()
                .zip(&degrees)
                .for_each(|(&root, &degree)| ends[root as usize] += (k - 1).min(degree));
            ends.iter().map(|ends| ends / (k - 1)).sum::<usize>() >= k
        };
        let (mut low, mut high) = (2, most);
        while low < high {
            let middle = (low + high).div_ceil(2);
            (low, high) = if may_need(middle) { (middle, high) } else { (low, middle - 1) };
        }
        Ok(low)
    }
}
