//! Reductions that keep the least total of a node, though not every assignment that has it. Only `solve` uses them.
//!
//! Each sum rounds down, and nothing is subtracted. So a cost is never above what it stands for, and is on the model's
//! grid or a hair below.

mod dominance;
mod elimination;
mod roof;
mod rows;

use std::collections::HashMap;
use std::ops::Range;

use self::rows::Loads;
use super::postsolve::Postsolve;
use crate::base::{Cost, Grow, Result, Watch, add_down, exhausted, filled};
use crate::model::{Diagram, Model, ModelBuilder, Reach, RowDraft};
use crate::node::{Fate, Footprint, Node, SETTLED};

/// Each round visits the variables near a change. Few models gain anything after this many.
const MOST_ROUNDS: usize = 32;

/// A factor that is left with two variables becomes a table, if that has at most this many entries for each branch.
const ENTRIES_PER_BRANCH: usize = 64;

fn is_table(factor: Diagram<'_, f64>) -> bool {
    factor.layers.len() == 2 && factor.entries() <= ENTRIES_PER_BRANCH * factor.extent().branches
}

/// A table as one of its variables sees it.
#[derive(Clone, Copy, Debug)]
struct Side {
    other: usize,
    /// Where the entry of two labels is.
    start: usize,
    own_step: usize,
    other_step: usize,
}

impl Side {
    #[inline(always)]
    fn place(self, own: usize, other: usize) -> usize {
        self.start + own * self.own_step + other * self.other_step
    }
}

#[derive(Debug, Default)]
struct Variable {
    /// Its labels are places in this range of the node's values.
    values: Range<usize>,
    live: Vec<usize>,
    /// They may include some with a variable that has gone since. Once it has gone itself, they no longer change.
    sides: Vec<Side>,
    /// Whether it is in a factor. It then keeps all its values.
    is_kept: bool,
    /// Whether it is in a row. It then goes only once it has one value.
    is_bound: bool,
    is_gone: bool,
    is_touched: bool,
}

/// A node's costs as they are being reduced.
#[derive(Debug)]
pub(crate) struct Reduction {
    constant: Cost,
    variables: Vec<Variable>,
    unary: Vec<f64>,
    entries: Vec<f64>,
    /// Where the entries of each link start, and those of each new pair, with the lower variable on the rows.
    link_starts: Vec<usize>,
    new_starts: HashMap<(usize, usize), usize>,
    /// The variables that have gone, in order.
    gone: Vec<usize>,
    loads: Loads,
}

impl Reduction {
    /// What reducing a node takes at most, without the model that is left.
    pub fn bytes(node: &Node) -> usize {
        /// The entries are copied, and eliminations add tables up to as many again.
        const ENTRY_BYTES: usize = 2 * size_of::<f64>();
        /// Two sides, and the arcs of a flow.
        const LINK_BYTES: usize = 168;
        const VALUE_BYTES: usize = 16;
        const VARIABLE_BYTES: usize = 240;
        let tables = node.factors.iter().filter(|&factor| is_table(factor));
        tables.map(|factor| LINK_BYTES + ENTRY_BYTES * factor.entries()).sum::<usize>()
            + ENTRY_BYTES * node.entries()
            + LINK_BYTES * node.links.len()
            + Loads::bytes(node)
            + VALUE_BYTES * node.labels.len()
            + VARIABLE_BYTES * node.len()
    }

    /// `None` if `watch` stops.
    pub fn of(model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<Option<Self>> {
        let mut reduction = Self::copy(model, node, watch)?;
        reduction.make_rounds(node, watch)?;
        if !watch.stopped() && reduction.fix_by_roof_duality(watch)? {
            reduction.make_rounds(node, watch)?;
        }
        Ok((!watch.stopped()).then_some(reduction))
    }

    /// The variables that are left.
    pub fn len(&self) -> usize {
        self.variables.len() - self.gone.len()
    }

    /// It is not whole if `watch` stops.
    fn copy(model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<Self> {
        let (variables, entries, link_starts, new_starts, gone) = Default::default();
        let mut copy = Self {
            constant: node.constant,
            variables,
            unary: Vec::new(),
            entries,
            link_starts,
            new_starts,
            gone,
            loads: Loads::new(model, node, watch)?,
        };
        copy.unary.assign(&node.unary)?;
        for (variable, values) in node.blocks().enumerate() {
            let mut own = Variable {
                values: values.clone(),
                is_touched: true,
                is_bound: values.clone().any(|value| copy.loads.count(value) > 0),
                is_kept: node
                    .factors
                    .of(variable)
                    .iter()
                    .any(|own| !is_table(node.factors.get(own.factor as usize))),
                ..Variable::default()
            };
            own.live.make_room(values.len()).and(own.sides.make_room(node.ends(variable).len()))?;
            own.live.extend(0..values.len());
            copy.variables.try_push(own)?;
            watch.spend(100);
        }
        copy.entries.make_room(node.entries())?;
        for &link in &node.links {
            let (table, rows, columns) = node.table(model, link);
            copy.link_starts.try_push(copy.entries.len())?;
            copy.join(link.first as usize, link.second as usize)?;
            for &row in rows {
                copy.entries.extend(columns.iter().map(|&column| table.get(row as usize, column as usize)));
            }
            if watch.spend(20 + 2 * rows.len() * columns.len()) {
                return Ok(copy);
            }
        }
        for factor in node.factors.iter().filter(|&factor| is_table(factor)) {
            let [first, second] = [0, 1].map(|index| factor.layers[index].variable as usize);
            let (start, columns) = (copy.table_of(node, first, second)?, node.values(second).len());
            for (place, entry) in copy.entries[start..][..factor.entries()].iter_mut().enumerate() {
                let label = |variable| if variable == first { place / columns } else { place % columns };
                *entry = add_down(*entry, factor.cost(label).unwrap_or(f64::INFINITY));
            }
            watch.set_up(100 + 10 * factor.entries())?;
        }
        Ok(copy)
    }

    /// Gives two variables the table that comes next among the entries.
    fn join(&mut self, first: usize, second: usize) -> Result<()> {
        let (start, columns) = (self.entries.len(), self.variables[second].values.len());
        self.variables[first].sides.try_push(Side {
            other: second,
            start,
            own_step: columns,
            other_step: 1,
        })?;
        self.variables[second].sides.try_push(Side { other: first, start, own_step: 1, other_step: columns })
    }

    /// Where the table of two variables starts, if they have one.
    fn find_table(&self, node: &Node, first: usize, second: usize) -> Option<usize> {
        let known = node.link(first, second).map(|link| self.link_starts[link]);
        known.or_else(|| self.new_starts.get(&(first, second)).copied())
    }

    /// The same, but it makes one of zeros if they have none.
    fn table_of(&mut self, node: &Node, first: usize, second: usize) -> Result<usize> {
        if let Some(start) = self.find_table(node, first, second) {
            return Ok(start);
        }
        let start = self.entries.len();
        self.join(first, second)?;
        self.entries.try_resize(start + node.values(first).len() * node.values(second).len(), 0.0)?;
        self.new_starts
            .try_reserve(1)
            .map_err(|_| exhausted(3 * size_of::<usize>() * self.new_starts.len()))?;
        self.new_starts.insert((first, second), start);
        Ok(start)
    }

    fn make_rounds(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        for _ in 0..MOST_ROUNDS {
            for variable in 0..self.variables.len() {
                if watch.stopped() || !std::mem::take(&mut self.variables[variable].is_touched) {
                    continue;
                }
                let mut sides = std::mem::take(&mut self.variables[variable].sides);
                sides.retain(|side| !self.variables[side.other].is_gone);
                self.variables[variable].sides = sides;
                let is_free = !self.variables[variable].is_kept;
                if is_free
                    && self.remove_dominated(variable, watch) | self.eliminate(node, variable, watch)?
                {
                    self.touch_neighbours(variable);
                }
            }
        }
        Ok(())
    }

    fn touch_neighbours(&mut self, variable: usize) {
        for index in 0..self.variables[variable].sides.len() {
            let other = self.variables[variable].sides[index].other;
            self.variables[other].is_touched = !self.variables[other].is_gone;
        }
    }

    /// The variables that are left, with their numbers in the node.
    fn left(&self) -> impl Iterator<Item = (usize, &Variable)> {
        self.variables.iter().enumerate().filter(|variable| !variable.1.is_gone)
    }

    /// A variable's tables with the later ones that are left.
    fn later_sides(&self, variable: usize) -> impl Iterator<Item = Side> {
        let sides = self.variables[variable].sides.iter().copied();
        sides.filter(move |side| side.other > variable && !self.variables[side.other].is_gone)
    }

    /// What [`Reduction::to_model`] takes.
    pub fn model_bytes(&self, node: &Node) -> usize {
        let factors = node.factors.extent();
        let (mut counts, mut entries) =
            (Footprint { variables: self.len(), factors, ..Footprint::of_restated(node.rows.iter()) }, 0);
        for (variable, own) in self.left() {
            counts.values += own.live.len();
            for side in self.later_sides(variable) {
                counts.edges += 1;
                entries += own.live.len() * self.variables[side.other].live.len();
            }
        }
        counts.model_bytes() + entries * size_of::<f64>()
    }

    /// What is left, as a model to minimise with the grid and the top of the node's `model`. `None` if `watch` stops.
    pub fn to_model(&self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<Option<Model>> {
        let (mut builder, mut places, mut table) =
            (ModelBuilder::new(), filled(self.variables.len(), 0)?, Vec::new());
        builder.add_to_constant(self.constant)?;
        for (variable, own) in self.left() {
            places[variable] = builder.shape().variables();
            builder.add_variables(&[own.live.len()])?;
        }
        for (variable, own) in self.left() {
            for (value, label) in builder.shape().values(places[variable]).zip(&own.live) {
                builder.add_to_value(value, self.unary[own.values.start + label].into())?;
            }
            for side in self.later_sides(variable) {
                let columns = &self.variables[side.other].live;
                table.clear();
                table.make_room(own.live.len() * columns.len())?;
                for &row in &own.live {
                    table.extend(
                        columns.iter().map(|&column| Cost::from(self.entries[side.place(row, column)])),
                    );
                }
                builder.add_table(places[variable], places[side.other], &table)?;
                if watch.spend(100 + 8 * table.len()) {
                    return Ok(None);
                }
            }
        }
        let (mut reach, labels) =
            (Reach::default(), (|variable| node.values(variable).len(), |_, label| Some(label)));
        for factor in node.factors.iter().filter(|&factor| !is_table(factor)) {
            let looks = reach.find(factor, |_, _| true)?;
            builder.factors.add_part((factor, &mut reach), labels, (Cost::from, Cost::FORBIDDEN))?;
            if watch.spend(100 + 12 * looks) {
                return Ok(None);
            }
        }
        builder.factors.index(self.len(), |variable| places[variable])?;
        let mut draft = RowDraft::default();
        for row in node.declared_rows(model) {
            let span = row.restate(|value| self.fate(node, &places, value), &mut draft)?;
            builder.rows.push_row(draft.row(span))?;
            if watch.spend(100 * row.values().count()) {
                return Ok(None);
            }
        }
        builder.set_grid(model.grid);
        builder.set_top(model.top);
        builder.build().map(Some)
    }

    /// Of a value in a row, where the variables that are left have these `places`.
    fn fate(&self, node: &Node, places: &[usize], value: usize) -> Fate {
        let variable = node.variable_of(value);
        let own = &self.variables[variable];
        match own.live.binary_search(&(value - own.values.start)) {
            Ok(_) if own.is_gone => Fate::Taken,
            Ok(label) => Fate::Kept((places[variable], label)),
            Err(_) => Fate::Dropped,
        }
    }

    /// What [`Reduction::postsolve`] takes.
    pub fn postsolve_bytes(&self, node: &Node) -> usize {
        let eliminated = self.gone.iter().map(|&variable| &self.variables[variable]);
        let costs = eliminated.map(|own| self.stored_costs(own));
        let count = costs.clone().filter(|&costs| costs > 0).count();
        Postsolve::bytes(node.places.len() + node.len() + count, 2 * node.labels.len(), count, costs.sum())
    }

    /// How many costs it takes to find the label of a variable that has gone. None if no neighbour has a say.
    fn stored_costs(&self, own: &Variable) -> usize {
        let rows: usize = own.sides.iter().map(|side| self.variables[side.other].values.len()).sum();
        if own.live.len() > 1 && rows > 0 { own.live.len() * (1 + rows) } else { 0 }
    }

    /// The way from what is left back to the node's model. `None` if `watch` stops.
    pub fn postsolve(&self, node: &Node, watch: &mut Watch<'_>) -> Result<Option<Postsolve>> {
        let (mut stack, name) = (Postsolve::default(), |variable: usize| node.variables[variable] as usize);
        for (variable, &place) in node.places.iter().enumerate() {
            match place {
                SETTLED => stack.fix(variable, node.choices[variable])?,
                _ => stack.restrict(variable, node.labels(place as usize).iter().copied())?,
            }
        }
        for (variable, own) in self.gone.iter().map(|&variable| (variable, &self.variables[variable])) {
            if watch.spend(20 + 2 * self.stored_costs(own)) {
                return Ok(None);
            }
            if self.stored_costs(own) == 0 {
                stack.fix(name(variable), self.best_label(variable, |_| 0).0)?;
                continue;
            }
            let tables = own.sides.iter().map(|&side| {
                let row =
                    move |other| own.live.iter().map(move |&label| self.entries[side.place(label, other)]);
                (name(side.other), (0..self.variables[side.other].values.len()).flat_map(row))
            });
            let unary = own.live.iter().map(|&label| self.unary[own.values.start + label]);
            stack.restrict(name(variable), own.live.iter().map(|&label| label as u32))?;
            stack.eliminate(name(variable), unary, tables)?;
        }
        for (variable, own) in self.left() {
            stack.restrict(name(variable), own.live.iter().map(|&label| label as u32))?;
            stack.keep(name(variable))?;
        }
        Ok(Some(stack))
    }
}
