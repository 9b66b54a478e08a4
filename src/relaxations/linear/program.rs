//! The linear program of a node: its columns, the rows of the local polytope and of the node, and each cut as a row.

mod factors;
mod rows;

use super::proximal::Proximal;
use crate::base::{Cost, Grow, Result, Watch};
use crate::certify::{Handling, Spelling, Term};
use crate::model::Model;
use crate::node::{Link, Messages, Node};
use crate::relaxations::{Hints, Warm};

/// A smaller unary cost, in units, is taken for the rounding error of a symmetric model.
const LEAST_FIELD: f64 = 1e-9;
/// A slower column would lose its reduced cost in the rounding of its point.
const LEAST_PACE: f64 = 1e-9;
/// The unit grows after a round with at most the first number of falls, and shrinks after one with the second or more.
const STEADY_FALLS: u32 = 1;
const SWINGING_FALLS: u32 = 4;
const UNIT_GROWTH: f64 = 1.25;
const UNIT_SHRINKAGE: f64 = 0.7;
/// A value that has converged falls at random or never, which must not take the unit past these multiples of the median.
const TUNINGS: (f64, f64) = (1.0 / 256.0, 64.0);
/// Small steps keep the bound of the LP's messages while the columns settle.
const TUNING_AFTER_LP: f64 = 1.0 / 16.0;

/// The columns of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// For a table of 2 x 2 with no conflict, whether the positions of the two values differ.
    Differ,
    /// For a Potts table that keeps labels apart, or any at a node with one of those, whether they are the same.
    Same,
    /// For any other, the products, row by row. Each row and each column of them sums to its value.
    Entries,
}

impl Form {
    /// With it goes the least entry that is a *conflict*, if the table has any: one that forbids or is `heavy`.
    pub fn of(
        model: &Model,
        node: &Node,
        link: Link,
        Setting { heavy, repels }: Setting,
    ) -> (Self, Option<f64>) {
        let (table, rows, columns) = node.table(model, link);
        let level = table.min() + heavy;
        let is_light = |row: &u32, column: &u32| table.get(*row as usize, *column as usize) < level;
        // Otherwise any strong coupling would count, where unary costs are small.
        let is_avoidable = || {
            rows.iter().any(|row| columns.iter().all(|column| is_light(row, column)))
                && columns.iter().any(|column| rows.iter().all(|row| is_light(row, column)))
        };
        let conflict = match table.range() >= heavy && is_avoidable() {
            true => Some(level),
            false => table.forbids().then_some(f64::INFINITY),
        };
        let form = match (rows, columns) {
            ([_, _], [_, _]) if conflict.is_none() => Self::Differ,
            _ if table.repels() || (table.potts().is_some() && repels && conflict.is_none()) => Self::Same,
            _ => Self::Entries,
        };
        (form, conflict)
    }

    /// Cliques of conflicts charge single entries.
    pub fn handling(self, conflict: Option<f64>) -> Handling {
        match self {
            Self::Differ => Handling::Balanced,
            Self::Same if conflict.is_none() => Handling::Potts,
            _ => Handling::Entries,
        }
    }
}

/// What the form of a link depends on in the rest of its node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting {
    /// Files often write a conflict as a cost that passes all the unary costs together.
    heavy: f64,
    /// Whether a Potts table keeps over two labels apart. Without one, the local polytope implies the partition cycles.
    repels: bool,
}

impl Setting {
    pub fn of(model: &Model, node: &Node) -> Self {
        let dearest = node.blocks().map(|values| node.unary[values].iter().copied().fold(0.0, f64::max));
        let heavy = Some(dearest.sum()).filter(|&sum| sum > 0.0).unwrap_or(f64::INFINITY);
        let repels = model.pairs.tables.has_potts()
            && node.links.iter().any(|&link| {
                let (table, rows, columns) = node.table(model, link);
                rows.len() * columns.len() > 4 && table.repels()
            });
        Self { heavy, repels }
    }
}

/// The first columns are the node's values. Of a variable that has two, only the second is used.
#[derive(Debug, Default)]
pub(super) struct Program {
    pub lp: Proximal,
    /// A total is `constant` plus the program's value in `unit`s.
    constant: Cost,
    pub unit: f64,
    /// What [`Program::tune`] has multiplied the unit by. The next node starts from it.
    tuning: f64,
    /// For each link, its form and its first column.
    pub forms: Vec<(Form, usize)>,
    /// For each link, what the proof does with it, and the least entry that is a conflict.
    pub handlings: Vec<Handling>,
    pub conflicts: Vec<Option<f64>>,
    /// For each factor, its first column; and the first row of all.
    factor_columns: Vec<usize>,
    first_factor_row: usize,
    /// For each of the program's rows from `first_side` on, the node's row of which it is a side, and its scale.
    sides: Vec<(u32, f64)>,
    first_side: usize,
    /// For each link, how much its table can change a total, as a multiple of the median.
    pub strengths: Vec<f64>,
    /// For each variable, whether its values matter apart from its links of the form [`Form::Differ`].
    pub anchors: Vec<bool>,
    /// For each value, whether it is the first of two.
    is_complement: Vec<bool>,
    /// The row that is being written: its coefficients, the columns that may have one, and its constant.
    coefficients: Vec<f32>,
    touched: Vec<u32>,
    offset: f64,
    scratch: Vec<f64>,
    sorted: Vec<(u32, u32)>,
}

impl Program {
    pub fn total(&self, value: f64) -> Cost {
        self.constant.plus((value * self.unit).into())
    }

    /// Follows a round of sweeps in which the value fell this many times. Too large a unit makes it swing, and too small
    /// a one makes it creep. The median suits a program with no equalities.
    pub fn tune(&mut self, falls: u32) {
        let wanted = match falls {
            _ if !self.has_messages() && self.sides.is_empty() => return,
            ..=STEADY_FALLS => UNIT_GROWTH,
            SWINGING_FALLS.. => UNIT_SHRINKAGE,
            _ => return,
        };
        let tuning = (self.tuning * wanted).clamp(TUNINGS.0, TUNINGS.1);
        let factor = tuning / std::mem::replace(&mut self.tuning, tuning);
        self.unit *= factor;
        self.lp.rescale(1.0 / factor);
    }

    /// The probability of one of the node's values.
    #[inline]
    pub fn weight(&self, value: usize) -> f64 {
        if self.is_complement[value] { 1.0 - self.lp.value(value + 1) } else { self.lp.value(value) }
    }

    /// Only factors and links of entries have any.
    pub fn has_messages(&self) -> bool {
        self.has(Form::Entries) || !self.factor_columns.is_empty()
    }

    pub fn has(&self, form: Form) -> bool {
        self.forms.iter().any(|own| own.0 == form)
    }

    /// The links of the form [`Form::Same`], each with the probability of that.
    pub fn sames<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = (Link, f64)> + 'a {
        let links = node.links.iter().zip(&self.forms).filter(|pair| pair.1.0 == Form::Same);
        links.map(|(&link, &(_, column))| (link, self.lp.value(column)))
    }

    /// Writes the columns and the rows that are no cuts, from where `warm` stood. If it has only the LP's messages, it
    /// takes the `hints` that go with them. False if `watch` stops.
    pub fn load(
        &mut self,
        (model, node): (&Model, &Node),
        (warm, hints): (&Warm, &Hints),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.measure(model, node)?;
        self.lp.clear();
        let is_tuned = self.has(Form::Entries) || !(node.factors.is_empty() && node.rows.is_empty());
        let is_cold = warm.cyclic.weights.is_empty();
        let follows_lp =
            is_tuned && is_cold && !(warm.messages.is_empty() && warm.multipliers.rows.is_empty());
        if is_cold || !is_tuned || self.tuning == 0.0 {
            self.tuning = if follows_lp { TUNING_AFTER_LP } else { 1.0 };
        }
        self.unit *= self.tuning;
        let multipliers = if is_cold { &warm.multipliers } else { &warm.cyclic.multipliers };
        let (weights, warm) = (if follows_lp { &hints.weights } else { &warm.cyclic.weights }, &warm.cyclic);
        self.is_complement.refill(node.labels.len(), false)?;
        self.anchors.refill(node.len(), false)?;
        self.constant = node.constant;
        for (variable, values) in node.blocks().enumerate() {
            let saved = |name: usize| {
                weights.get(name).map_or(0.0, |&weight| f64::from(weight).clamp(0.0, 1.0)) + 1e-9
            };
            let total: f64 = node.model_values(model, variable).map(saved).sum();
            watch.set_up(40 * values.len())?;
            let base = if values.len() == 2 { node.unary[values.start] } else { 0.0 };
            self.constant = self.constant.plus(base.into());
            self.is_complement[values.start] = values.len() == 2;
            for (value, name) in values.zip(node.model_values(model, variable)) {
                self.lp.push_column((node.unary[value] - base) / self.unit, saved(name) / total)?;
            }
        }
        for (index, &link) in node.links.iter().enumerate() {
            self.forms[index].1 = self.lp.columns();
            let saved = warm.differences.get(link.edge as usize).map(|&difference| f64::from(difference));
            self.push_columns((model, node), link, self.forms[index].0, saved)?;
            if watch.spend(40 + 4 * (self.lp.columns() - self.forms[index].1)) {
                return Ok(false);
            }
        }
        self.push_factor_columns(node, watch)?;
        for (anchor, values) in self.anchors.iter_mut().zip(node.blocks()) {
            *anchor |= self.lp.reduced_cost(values.end - 1).abs() > LEAST_FIELD;
        }
        if !is_tuned {
            self.set_paces(node);
        }
        self.coefficients.refill(self.lp.columns(), 0.0)?;
        self.touched.clear();
        self.offset = 0.0;
        Ok(self.push_equalities(node, watch)? && self.push_rows(node, multipliers, watch)?)
    }

    /// Finds the forms, the strengths and the unit, by which a sweep moves a column across the box. That is the median
    /// strength, which is not thrown by a few huge penalties.
    fn measure(&mut self, model: &Model, node: &Node) -> Result<()> {
        self.forms.clear();
        self.strengths.clear();
        self.handlings.clear();
        self.conflicts.clear();
        let setting = Setting::of(model, node);
        for &link in &node.links {
            let ((form, conflict), table) =
                (Form::of(model, node, link, setting), model.pairs.table(link.edge));
            self.forms.try_push((form, 0))?;
            self.handlings.try_push(form.handling(conflict)).and(self.conflicts.try_push(conflict))?;
            self.strengths.try_push(match form {
                Form::Differ => corners(model, node, link).1.abs(),
                _ if conflict.is_some_and(f64::is_finite) => 0.0,
                _ => table.range(),
            })?;
        }
        for product in node.rows.iter().flat_map(|row| row.products) {
            let link = product.link as usize;
            if self.forms[link].0 == Form::Same {
                (self.forms[link].0, self.handlings[link]) = (Form::Entries, Handling::Entries);
            }
        }
        self.scratch.assign(&self.strengths)?;
        node.factor_ranges.iter().try_for_each(|&range| self.scratch.try_push(range))?;
        self.scratch.retain(|&strength| strength > 0.0);
        if self.scratch.is_empty() {
            self.scratch.assign(&node.unary)?;
            self.scratch.retain(|&cost| cost > 0.0 && cost.is_finite());
        }
        let middle = self.scratch.len() / 2;
        let median = if self.scratch.is_empty() {
            1.0
        } else {
            *self.scratch.select_nth_unstable_by(middle, f64::total_cmp).1
        };
        self.strengths.iter_mut().for_each(|strength| *strength /= median);
        self.unit = median;
        Ok(())
    }

    /// Slows each column that costs over a unit, so that a sweep moves none by more than the box. A cut on strong and weak
    /// links then gains as fast as one on links that are alike.
    fn set_paces(&mut self, node: &Node) {
        let seconds = node.blocks().filter(|values| values.len() == 2).map(|values| values.end - 1);
        for column in self.forms.iter().map(|form| form.1).chain(seconds) {
            let cost = self.lp.reduced_cost(column).abs();
            if cost.is_finite() {
                self.lp.set_pace(column, (1.0 / cost).clamp(LEAST_PACE, 1.0) as f32);
            }
        }
    }

    /// `saved` is the probability that the two variables differed.
    fn push_columns(
        &mut self,
        (model, node): (&Model, &Node),
        link: Link,
        form: Form,
        saved: Option<f64>,
    ) -> Result<()> {
        let (table, rows, columns) = (
            model.pairs.table(link.edge),
            node.values(link.first as usize),
            node.values(link.second as usize),
        );
        if form == Form::Differ {
            let (base, difference, rises) = corners(model, node, link);
            self.constant = self.constant.plus(base.into());
            self.lp.add_cost(rows.end - 1, rises[0] / self.unit);
            self.lp.add_cost(columns.end - 1, rises[1] / self.unit);
            return self.lp.push_column(difference / self.unit, saved.unwrap_or(0.5));
        }
        (self.anchors[link.first as usize], self.anchors[link.second as usize]) = (true, true);
        if let (Form::Same, Some((same, different))) = (form, table.potts()) {
            self.constant = self.constant.plus(different.into());
            return self.lp.push_column((same - different) / self.unit, 1.0 - saved.unwrap_or(1.0));
        }
        self.constant = self.constant.plus(table.min().into());
        for row in rows {
            for column in columns.clone() {
                let cost = table.get(node.labels[row] as usize, node.labels[column] as usize) - table.min();
                self.lp.push_column(cost / self.unit, self.weight(row) * self.weight(column))?;
            }
        }
        Ok(())
    }

    /// The sums of each link of entries, rows before columns; the rows of the factors; and the sum of each variable with over two values.
    fn push_equalities(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<bool> {
        for (index, link) in node.links.iter().enumerate() {
            let (Form::Entries, start) = self.forms[index] else { continue };
            let (rows, columns) = (node.values(link.first as usize), node.values(link.second as usize));
            for (own, own_step, count, step) in [
                (rows.clone(), columns.len(), columns.len(), 1),
                (columns.clone(), 1, rows.len(), columns.len()),
            ] {
                for (place, value) in own.enumerate() {
                    (0..count).try_for_each(|other| {
                        self.lp.push_term(start + place * own_step + other * step, 1.0)
                    })?;
                    self.add_value(value, -1.0)?;
                    self.end_row(true)?;
                }
            }
            if watch.spend(40 + 6 * rows.len() * columns.len()) {
                return Ok(false);
            }
        }
        self.push_factor_rows(node, watch)?;
        for mut values in node.blocks().filter(|values| values.len() > 2) {
            watch.set_up(20 * values.len())?;
            values.try_for_each(|value| self.lp.push_term(value, 1.0))?;
            self.lp.end_row(1.0, true)?;
        }
        Ok(true)
    }

    /// For each link of entries, its number and its first row.
    fn summed_links<'a>(
        forms: &'a [(Form, usize)],
        node: &'a Node,
    ) -> impl Iterator<Item = (usize, usize)> + 'a {
        let links = node.links.iter().enumerate().filter(|link| forms[link.0].0 == Form::Entries);
        links.scan(0, |row, (index, link)| {
            let count = node.values(link.first as usize).len() + node.values(link.second as usize).len();
            Some((index, std::mem::replace(row, *row + count)))
        })
    }

    /// Gives the equalities the multipliers that go with some messages and the cuts.
    pub fn read_messages(&mut self, model: &Model, node: &Node, messages: Option<Messages<'_>>) {
        let lp = &mut self.lp;
        for (index, first) in Self::summed_links(&self.forms, node) {
            let link = node.links[index];
            let (rows, columns) =
                (node.values(link.first as usize).len(), node.values(link.second as usize).len());
            if let Some(Messages { starts, values }) = messages {
                (first..)
                    .zip(Messages::places(model, node, starts, link))
                    .for_each(|(row, place)| lp.raise(row, values[place] / self.unit));
            }
            let change = lp.least_reduced_cost(self.forms[index].1..self.forms[index].1 + rows * columns);
            (first..first + rows).for_each(|row| lp.raise(row, change));
        }
        let next = self.read_factor_messages(node, messages.unwrap_or(Messages::NONE));
        for (row, values) in (next..).zip(node.blocks().filter(|values| values.len() > 2)) {
            self.lp.raise(row, self.lp.least_reduced_cost(values));
        }
    }

    /// Writes the multipliers of the sums for each value of a link or a factor. `messages` are all 0 so far.
    pub fn write_messages(&self, model: &Model, node: &Node, starts: &[usize], messages: &mut [f64]) {
        for (index, first) in Self::summed_links(&self.forms, node) {
            for (row, place) in
                self.lp.rows[first..].iter().zip(Messages::places(model, node, starts, node.links[index]))
            {
                messages[place] = row.multiplier * self.unit;
            }
        }
        self.write_factor_messages(node, messages);
    }

    /// Adds a cut as a row. False if the columns cannot express it, or it always holds.
    pub fn push_cut(&mut self, node: &Node, cut: &Spelling) -> Result<bool> {
        let is_lost = |term: &(Term, i8)| matches!(term.0, Term::Differ { link, .. } if self.forms[link].0 == Form::Same);
        let lowest = cut.constant + cut.terms.iter().map(|term| i64::from(term.1.min(0))).sum::<i64>();
        if lowest >= 0 || cut.terms.iter().any(is_lost) {
            return Ok(false);
        }
        self.offset = cut.constant as f64;
        for &(term, sign) in &cut.terms {
            match term {
                Term::Value(value) => self.add_value(value, sign.into())?,
                Term::Differ { link, values } => self.add_difference(node, link, values, sign.into())?,
                Term::Apart(pair) => {
                    self.differing(node, pair).try_for_each(|column| self.add(column, sign.into()))?
                }
                // Only conflicts are named, and those have cost to spare.
                Term::Both { .. } => {}
                Term::Same { link } => self.add_same(node, link, sign.into())?,
            }
        }
        self.end_row(false).map(|()| true)
    }

    /// The probability that just one of two values of a link is taken. Its form is not [`Form::Same`].
    #[inline]
    pub fn difference(&self, node: &Node, link: usize, values: [usize; 2]) -> f64 {
        match self.forms[link] {
            (Form::Differ, column) if self.are_opposite(values) => 1.0 - self.lp.value(column),
            (Form::Differ, column) => self.lp.value(column),
            (_, start) => {
                let product = self.lp.value(start + node.offset(node.links[link], values));
                (self.weight(values[0]) + self.weight(values[1]) - 2.0 * product).clamp(0.0, 1.0)
            }
        }
    }

    fn are_opposite(&self, [row, column]: [usize; 2]) -> bool {
        self.is_complement[row] != self.is_complement[column]
    }

    fn add(&mut self, column: usize, coefficient: f32) -> Result<()> {
        self.coefficients[column] += coefficient;
        self.touched.try_push(column as u32)
    }

    /// Adds a column, or 1 less that.
    fn add_either(&mut self, column: usize, is_complement: bool, coefficient: f32) -> Result<()> {
        self.offset += if is_complement { coefficient.into() } else { 0.0 };
        self.add(column, if is_complement { -coefficient } else { coefficient })
    }

    fn add_value(&mut self, value: usize, coefficient: f32) -> Result<()> {
        self.add_either(
            value + usize::from(self.is_complement[value]),
            self.is_complement[value],
            coefficient,
        )
    }

    fn add_difference(
        &mut self,
        node: &Node,
        link: usize,
        values: [usize; 2],
        coefficient: f32,
    ) -> Result<()> {
        let (form, start) = self.forms[link];
        if form == Form::Differ {
            return self.add_either(start, self.are_opposite(values), coefficient);
        }
        values.into_iter().try_for_each(|value| self.add_value(value, coefficient))?;
        self.add(start + node.offset(node.links[link], values), -2.0 * coefficient)
    }

    fn add_same(&mut self, node: &Node, link: usize, coefficient: f32) -> Result<()> {
        if let (Form::Same, column) = self.forms[link] {
            return self.add(column, coefficient);
        }
        equal_labels(node, node.links[link])
            .try_for_each(|values| self.add_product(node, link, values, coefficient))
    }

    /// A product is half of what the sum of its two indicators has over their difference.
    fn add_product(&mut self, node: &Node, link: usize, values: [usize; 2], coefficient: f32) -> Result<()> {
        values.into_iter().try_for_each(|value| self.add_value(value, 0.5 * coefficient))?;
        self.add_difference(node, link, values, -0.5 * coefficient)
    }

    fn end_row(&mut self, is_equality: bool) -> Result<()> {
        for column in self.touched.drain(..).map(|column| column as usize) {
            match std::mem::take(&mut self.coefficients[column]) {
                0.0 => {}
                coefficient => self.lp.push_term(column, coefficient)?,
            }
        }
        self.lp.end_row(-std::mem::take(&mut self.offset), is_equality)
    }
}

/// A table of 2 x 2 as its first entry, what it charges if the positions differ, and what for each second value.
fn corners(model: &Model, node: &Node, link: Link) -> (f64, f64, [f64; 2]) {
    let (table, rows, columns) = node.table(model, link);
    let [[base, across], [down, both]] =
        [0, 1].map(|row| [0, 1].map(|column| table.get(rows[row] as usize, columns[column] as usize)));
    let difference = 0.5 * ((across - base) + (down - both));
    (base, difference, [down - base - difference, across - base - difference])
}

/// The pairs of a link's values that have the same label.
pub(super) fn equal_labels(node: &Node, link: Link) -> impl Iterator<Item = [usize; 2]> {
    let (start, labels) = (node.values(link.second as usize).start, node.labels(link.second as usize));
    node.values(link.first as usize)
        .filter_map(move |row| Some([row, start + labels.binary_search(&node.labels[row]).ok()?]))
}
