//! The way back from a finished model to a builder.

use std::sync::Arc;

use super::ModelBuilder;
use crate::base::{Cost, Grow, Result, copied};
use crate::model::{Model, Source};

impl Model {
    /// A builder that starts with this model's variables, costs, rows and names. A file's top stays too, unless the
    /// builder is given the other sense.
    ///
    /// ```
    /// use lowbound::{Format, Model, Relation};
    ///
    /// let model = Model::read_bytes(b"min: -1 x1 -1 x2 ;", Format::Opb, None)?;
    /// let mut builder = model.to_builder()?;
    /// builder.add_row(&[(0, 1, 1), (1, 1, 1)], Relation::AtMost, 1)?;
    /// assert!(!builder.build()?.evaluate(&[1, 1])?.is_finite());
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn to_builder(&self) -> Result<ModelBuilder> {
        let (model, mut builder) = (self.contents()?.model, ModelBuilder::new());
        builder.shape = model.shape.try_clone()?;
        (builder.unary, builder.constant) = (copied(&model.unary)?, model.constant);
        builder.losses = copied(&model.addends.rests)?;
        builder.tables = model.pairs.tables.try_clone()?;
        let addends = (0..model.pairs.edges.len() as u32).flat_map(|edge| model.summed_tables(edge));
        addends.copied().try_for_each(|edge| builder.edges.try_push(edge))?;
        for function in model.functions.iter() {
            let mut copy = function.slice(|_| None)?;
            copy.premises = copied(&function.premises)?;
            builder.keep_function(copy)?;
        }
        (builder.rows, builder.tolerance, builder.grid) =
            (model.rows.try_clone()?, model.tolerance, model.grid);
        builder.set_sense(model.sense);
        builder.negate_gains();
        // A decimal top is stored a hair low, where a total can lie once other numbers are added.
        builder.top = model.top.is_finite().then(|| model.grid.finest().negate(model.top).negated());
        builder.origin = model.source.to_extend(model.variables(), model.tolerance)?.map(Arc::new);
        Ok(builder)
    }
}

impl ModelBuilder {
    /// The top of the finished model. On a grid, it is that point in the form that totals have.
    pub(super) fn finished_top(&self) -> Cost {
        match (self.top, &self.origin) {
            (Some(top), Some(_)) => self.grid.finest().point_at(top),
            (top, _) => top.unwrap_or(Cost::FORBIDDEN),
        }
    }

    /// The names and the warnings of the finished model.
    pub(super) fn finished_source(&self) -> Result<Source> {
        let kept = self.origin.as_ref().map(|origin| origin.to_extend(0, Default::default())).transpose()?;
        let mut source = kept.flatten().unwrap_or_default();
        source.warnings.extend(self.tolerance.warnings());
        Ok(source)
    }
}
