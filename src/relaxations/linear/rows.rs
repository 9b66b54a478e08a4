//! The rows of a node as a program for the simplex method: with the node's tables if those are few, and else beside the
//! messages that pass through them.

use super::simplex::{End, Simplex};
use crate::base::{Cost, Grow, Result};
use crate::model::Model;
use crate::node::{Link, MAX_MESSAGE, Messages, Node, NodeRow};
use crate::relaxations::Call;
use crate::schedule::parameters::STEP_PARTS;

/// The tables are part of the program only if they add at most this many equalities, and this many columns. Nearly each
/// equality takes a pivot at every node, so messages are faster on more.
const MOST_SUMS: usize = 256;
const MOST_ENTRIES: usize = 32 * MOST_SUMS;
/// A clash is an inequality, and most of those stay loose.
const MOST_CLASHES: usize = 20_000;
/// A step may take this work, or as much as this many walks over the program. Steps grow while they near the optimum.
const STEP_WORK: (u64, u64) = (500_000, 16);
const MOST_GROWTH: u64 = 16;

/// How much of the node the program holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Scope {
    /// The node has no rows, or there is no room.
    #[default]
    Nothing,
    /// The rows with no products. Its costs are what the messages leave to the variables.
    Rows,
    Whole,
}

/// A link in the whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    /// All that it does is to forbid some values of one variable with some of the other. It is one row: at most one of
    /// those values is taken.
    Clash,
    /// A block of entries from this column on. Each value but a variable's first has a row, which sums its entries.
    Entries(usize),
}

#[derive(Debug, Default)]
pub(super) struct RowProgram {
    pub scope: Scope,
    pub simplex: Simplex,
    /// For the node's rows, and then for those of the links.
    pub multipliers: Vec<f64>,
    shapes: Vec<Shape>,
    /// For the values of one link, rows before columns, whether they are in a forbidden pair.
    clashing: Vec<bool>,
    /// The total from which its costs count, and a value that no feasible assignment reaches.
    constant: Cost,
    ceiling: f64,
}

impl RowProgram {
    /// Takes the ledger's node, and the multipliers of the warm start. Its messages are laid out by `starts`.
    pub fn load(&mut self, call: &mut Call<'_>, starts: &[usize]) -> Result<()> {
        let (model, node) = (call.ledger.model(), call.ledger.node());
        self.scope = Scope::Nothing;
        self.multipliers.clear();
        // Messages reach the optimum of a two-valued model that has only pairs left of its rows.
        if node.rows.is_empty() && !(model.is_recoded && node.labels.len() > 2 * node.len()) {
            return Ok(());
        }
        let tables = self.shape_links(model, node)?.filter(|added| !node.rows.is_empty() || added[0] == 0);
        if tables.is_none() && node.rows.is_empty() {
            return Ok(());
        }
        let ([columns, rows, terms], is_whole) = (tables.unwrap_or_default(), tables.is_some());
        let counts = [node.labels.len() + columns, node.rows.len() + rows, node.rows.size() + terms];
        if !self.simplex.reset(counts, &mut call.shared.claims.simplex)? {
            call.shared.statistics.fallbacks += 1;
            return Ok(());
        }
        self.constant = node.constant;
        self.multipliers.make_room(counts[1])?;
        self.multipliers.extend(node.rows.iter().map(|row| call.shared.warm.multipliers.of(row)));
        let program = &mut self.simplex.program;
        node.blocks().try_for_each(|values| program.push_block(node.unary[values].iter().copied()))?;
        for row in node.rows.iter() {
            self.push_row(node, row, is_whole)?;
            call.watch.spend_on_set_up(20 + 4 * (row.terms.len() + row.products.len()))?;
        }
        let messages = Messages { starts, values: &call.shared.warm.messages };
        for index in (0..node.links.len()).filter(|_| is_whole) {
            self.push_link((model, node), index, messages)?;
        }
        self.ceiling = 2.0 * model.ceiling().above(self.constant).abs();
        self.simplex.load(&mut call.watch)?;
        self.simplex.start(&self.multipliers, &mut call.watch)?;
        self.scope = if is_whole { Scope::Whole } else { Scope::Rows };
        Ok(())
    }

    /// The columns, rows and terms that the links would add. `None` if they are too many.
    fn shape_links(&mut self, model: &Model, node: &Node) -> Result<Option<[usize; 3]>> {
        if !node.factors.is_empty() || node.links.len() > MOST_CLASHES {
            return Ok(None);
        }
        self.shapes.refill(node.links.len(), Shape::Clash)?;
        let products = node.rows.iter().flat_map(|row| row.products);
        products.for_each(|product| self.shapes[product.link as usize] = Shape::Entries(0));
        let [mut entries, mut sums, mut clashes, mut terms] = [0; 4];
        for (index, &link) in node.links.iter().enumerate() {
            let (_, rows, columns) = node.table(model, link);
            let (block, values) = (rows.len() * columns.len(), rows.len() + columns.len());
            if block <= MOST_ENTRIES
                && self.shapes[index] == Shape::Clash
                && self.find_clash(model, node, link)?
            {
                (clashes, terms) = (clashes + 1, terms + self.clashing.iter().filter(|&&flag| flag).count());
                continue;
            }
            self.shapes[index] = Shape::Entries(node.labels.len() + entries);
            (entries, sums, terms) = (entries + block, sums + values - 2, terms + 2 * block + values);
            if sums > MOST_SUMS || entries > MOST_ENTRIES {
                return Ok(None);
            }
        }
        Ok(Some([entries, sums + clashes, terms]))
    }

    /// Whether a link can be a [`Shape::Clash`], and of which values.
    fn find_clash(&mut self, model: &Model, node: &Node, link: Link) -> Result<bool> {
        let (table, rows, columns) = node.table(model, link);
        if table.range() > 0.0 {
            return Ok(false);
        }
        self.clashing.refill(rows.len() + columns.len(), false)?;
        let (down, across) = self.clashing.split_at_mut(rows.len());
        let mut forbidden = 0;
        for (down, &row) in down.iter_mut().zip(rows) {
            for (across, &column) in across.iter_mut().zip(columns) {
                if table.get(row as usize, column as usize) == f64::INFINITY {
                    (*down, *across, forbidden) = (true, true, forbidden + 1);
                }
            }
        }
        let count = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count();
        Ok(forbidden == count(down) * count(across))
    }

    fn push_row(&mut self, node: &Node, row: NodeRow<'_>, is_whole: bool) -> Result<()> {
        if !(is_whole || row.products.is_empty()) {
            return self.simplex.program.push_row(std::iter::empty(), [f64::NEG_INFINITY, f64::INFINITY]);
        }
        let terms = row.terms.iter().map(|&(value, coefficient)| (value as usize, coefficient as f64));
        let products = row.products.iter().filter_map(|product| {
            let (link, values) = (product.link as usize, product.values.map(|value| value as usize));
            let Shape::Entries(start) = self.shapes[link] else { return None };
            Some((start + node.offset(node.links[link], values), product.coefficient as f64))
        });
        self.simplex.program.push_row(terms.chain(products), row.sides())
    }

    /// Its rows start from the multipliers that go with the `messages`.
    fn push_link(
        &mut self,
        (model, node): (&Model, &Node),
        index: usize,
        messages: Messages<'_>,
    ) -> Result<()> {
        let (link, (table, rows, columns)) = (node.links[index], node.table(model, node.links[index]));
        let [down, across] = [link.first, link.second].map(|variable| node.values(variable as usize));
        let mut moved = Messages::places(model, node, messages.starts, link).map(|place| messages.get(place));
        self.constant = self.constant.plus(table.min().into());
        let Shape::Entries(start) = self.shapes[index] else {
            self.find_clash(model, node, link)?;
            let members = down.chain(across).zip(&self.clashing).filter(|member| *member.1);
            self.simplex.program.push_row(members.map(|member| (member.0, 1.0)), [f64::NEG_INFINITY, 1.0])?;
            return self
                .multipliers
                .try_push(moved.zip(&self.clashing).find(|own| *own.1).map_or(0.0, |own| -own.0));
        };
        let line = |&row: &u32| {
            columns.iter().map(move |&column| table.get(row as usize, column as usize) - table.min())
        };
        self.simplex.program.push_block(rows.iter().flat_map(line))?;
        let width = across.len();
        for (values, own_step, count, step) in
            [(down.clone(), width, width, 1), (across, 1, down.len(), width)]
        {
            let first = moved.next().unwrap_or(0.0);
            for ((place, value), message) in values.enumerate().skip(1).zip(&mut moved) {
                let entries = (0..count).map(|other| (start + place * own_step + other * step, 1.0));
                self.simplex.program.push_row(entries.chain([(value, -1.0)]), [0.0; 2])?;
                self.multipliers.try_push(message - first)?;
            }
        }
        Ok(())
    }

    /// Pivots for a step of a run that has `spent` this much, and brings the warm start up to date. The program's
    /// costs count from `base` above the node's constant. Returns the unproved bound.
    pub fn pivot(
        &mut self,
        call: &mut Call<'_>,
        starts: &[usize],
        (base, spent): (f64, u64),
    ) -> Result<(End, Cost)> {
        let (constant, ceiling) = (self.constant.plus(base.into()), self.ceiling + base.abs());
        let work = STEP_WORK.0.max(STEP_WORK.1 * self.simplex.program.size() as u64);
        let work = if self.simplex.has_dropped {
            work
        } else {
            (spent / STEP_PARTS).clamp(work, MOST_GROWTH * work)
        };
        let goals = (call.goal().above(constant).min(ceiling), ceiling);
        let end = self.simplex.run(goals, work, &mut call.shared.claims.simplex, &mut call.watch)?;
        let value = self.simplex.conclude(&mut self.multipliers, &mut call.watch)?;
        let (at, warm) = ((call.ledger.model(), call.ledger.node()), &mut call.shared.warm);
        warm.multipliers.save(at, &self.multipliers)?;
        if self.scope == Scope::Whole {
            self.write_messages(at, starts, &mut warm.messages)?;
        }
        Ok((end, constant.plus(value.into())))
    }

    fn write_messages(
        &mut self,
        (model, node): (&Model, &Node),
        starts: &[usize],
        out: &mut [f64],
    ) -> Result<()> {
        let mut row = node.rows.len();
        for (index, &link) in node.links.iter().enumerate() {
            let is_clash = self.shapes[index] == Shape::Clash && self.find_clash(model, node, link)?;
            let height = node.values(link.first as usize).len();
            for (own, place) in Messages::places(model, node, starts, link).enumerate() {
                let message = match is_clash {
                    true if self.clashing[own] => -self.multipliers[row],
                    false if own != 0 && own != height => {
                        row += 1;
                        self.multipliers[row - 1]
                    }
                    _ => 0.0,
                };
                out[place] = if message.abs() <= MAX_MESSAGE { message } else { 0.0 };
            }
            row += usize::from(is_clash);
        }
        Ok(())
    }

    /// Whether any row of the node has a multiplier.
    pub fn binds(&self, node: &Node) -> bool {
        self.multipliers.iter().take(node.rows.len()).any(|&multiplier| multiplier != 0.0)
    }

    /// Writes the node's unary costs less the rows times their multipliers. Infinite costs stay.
    pub fn charge(&self, node: &Node, unary: &mut [f64]) {
        unary
            .iter_mut()
            .zip(&node.unary)
            .filter(|pair| pair.0.is_finite())
            .for_each(|(cost, &own)| *cost = own);
        for (row, &multiplier) in node.rows.iter().zip(&self.multipliers).filter(|pair| *pair.1 != 0.0) {
            row.terms.iter().for_each(|term| unary[term.0 as usize] -= multiplier * term.1 as f64);
        }
    }
}
