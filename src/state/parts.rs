//! The independent parts of a ledger's domains, whose bounds and costs add up to those of the whole.
//!
//! The sums are exact, so one part's terms can be replaced whatever the size of the others.

use std::ops::Range;

use super::ledger::Ledger;
use super::lent::Lent;
use crate::base::{Cost, Grow, Result, Sets, Watch, copied, filled};
use crate::certify::Seal;
use crate::model::{Model, Part, RowDraft, Rows, Sum};
use crate::node::{Fate, Footprint, Node, NodeRow, SETTLED, STORED_ENTRY_BYTES};

/// The connected components of the free variables.
pub(crate) struct Parts {
    model: Model,
    seal: Seal,
    node: Node,
    live: Vec<bool>,
    /// The model's variables, part by part, and where each part is. The smallest come first.
    variables: Vec<usize>,
    spans: Vec<Range<usize>>,
    /// For each of the node's declared rows, where its part starts among those variables, and its number; in order.
    rows: Vec<(usize, usize)>,
    stored_entries: usize,
}

impl Parts {
    pub fn of(whole: &Ledger, watch: &mut Watch<'_>) -> Result<Self> {
        let (model, mut node, mut live) = (whole.model().clone(), Node::default(), copied(whole.domains())?);
        node.build(&model, &mut live, watch)?;
        let (mut variables, mut spans) = (Vec::new(), Vec::new());
        variables.make_room(node.len())?;
        let mut homes = filled(node.len(), 0)?;
        for members in group(&model, &node)?.chunk_by(|a, b| a.0 == b.0).filter(|_| node.constant.is_finite())
        {
            members.iter().for_each(|member| homes[member.1 as usize] = variables.len());
            spans.try_push(variables.len()..variables.len() + members.len())?;
            variables.extend(members.iter().map(|member| node.variables[member.1 as usize] as usize));
        }
        spans.sort_unstable_by_key(|span| (span.len(), span.start));
        let mut rows = Vec::new();
        for (number, row) in node.declared_rows(&model).enumerate() {
            rows.try_push((row.values().next().map_or(0, |value| homes[node.variable_of(value)]), number))?;
        }
        rows.sort_unstable();
        let tables = (0..model.pairs.tables.len() as u32).filter_map(|id| model.pairs.tables.get(id).whole());
        let stored_entries = tables.map(<[f64]>::len).sum();
        Ok(Self { model, seal: whole.page_seal, node, live, variables, spans, rows, stored_entries })
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// What the model of one part's [`Piece`] takes.
    pub fn piece_bytes(&self, index: usize) -> usize {
        let (model, variables) = (&self.model, self.part(index).variables);
        let ends = variables.iter().flat_map(|&variable| model.pairs.neighbours(variable));
        let entries = ends.clone().filter_map(|end| model.pairs.table(end.edge).whole()).map(<[f64]>::len);
        let counts = Footprint {
            variables: variables.len(),
            values: variables.iter().map(|&variable| model.shape.size(variable)).sum(),
            edges: ends.count() / 2,
            factors: self.part(index).factors().map(|factor| model.factors.get(factor).extent()).sum(),
            ..Footprint::of_restated(self.rows_of(index))
        };
        // A shared table is copied only once.
        counts.model_bytes() + STORED_ENTRY_BYTES * (entries.sum::<usize>() / 2).min(self.stored_entries)
    }

    /// Starts to add up the parts, each from its trivial bound. `None` unless there are several.
    pub fn sums(&self, Lent(whole): &mut Lent<'_>) -> Result<Option<Sums<'_>>> {
        if self.len() < 2 || whole.page_seal != self.seal {
            return Ok(None);
        }
        let cost = self.complete(whole);
        let (mut bound, mut part_bounds) = (cost.clone(), filled(self.len(), Vec::new())?);
        for (index, terms) in part_bounds.iter_mut().enumerate() {
            let (part, best) = (self.part(index), &whole.page.best);
            store(part.trivial_bound(best), terms)?;
            bound = bound.minus(part.terms(best)).plus(terms.iter().copied());
        }
        whole.record(self.seal.prove(bound.cost()));
        Ok(Some(Sums { parts: self, bound, part_bounds, cost, total: whole.cost() }))
    }

    fn part(&self, index: usize) -> Part<'_> {
        let variables = &self.variables[self.spans[index].clone()];
        Part { model: &self.model, live: &self.live, owners: self.node.owners(), variables }
    }

    fn rows_of(&self, index: usize) -> impl Iterator<Item = NodeRow<'_>> {
        let start = self.spans[index].start;
        let later = self.rows[self.rows.partition_point(|row| row.0 < start)..].iter();
        later.take_while(move |row| row.0 == start).map(|row| self.node.rows.get(row.1))
    }

    /// The rows of a part, on its own variables.
    fn restated_rows(&self, index: usize) -> Result<Rows> {
        let (mut rows, mut draft, members) =
            (Rows::default(), RowDraft::default(), self.part(index).variables);
        let fate = |value: usize| {
            let variable = self.node.variables[self.node.variable_of(value)] as usize;
            Fate::Kept((
                members.partition_point(|&member| member < variable),
                self.node.labels[value] as usize,
            ))
        };
        for row in self.rows_of(index) {
            let span = row.restate(fate, &mut draft)?;
            rows.push_row(draft.row(span))?;
        }
        Ok(rows)
    }

    /// Gives the variables outside every part their best values, which the ledger's assignment may lack.
    /// Returns the sum of that assignment, which may be infeasible.
    fn complete(&self, whole: &mut Ledger) -> Sum {
        let page = &mut whole.page;
        if !page.cost.is_finite() {
            page.best.copy_from_slice(&self.node.choices);
        }
        for variable in (0..self.model.variables()).filter(|&variable| self.node.places[variable] == SETTLED)
        {
            self.model.choose_alone(variable, (&self.live, self.node.owners()), &mut page.best);
        }
        let cost = self.model.sum(&page.best);
        page.cost = self.model.total_from(&cost, &page.best);
        cost
    }
}

/// The running totals over the parts. Each method takes the ledger of the whole, with its domains unchanged.
pub(crate) struct Sums<'a> {
    parts: &'a Parts,
    /// The bound of the whole, and the terms of each part's bound.
    bound: Sum,
    part_bounds: Vec<Vec<Cost>>,
    /// The sum of the whole's assignment while its total is `total`.
    cost: Sum,
    total: Cost,
}

/// One part as a problem of its own.
pub(crate) struct Piece {
    pub ledger: Ledger,
    index: usize,
    seal: Seal,
    /// Subtracted from all its totals, so that a large common part does not use up the precision of a [`Cost`].
    offset: Sum,
    /// The bound and the cost that the whole has taken from `ledger`.
    taken: (Cost, Cost),
}

impl Sums<'_> {
    /// How far a part's cost lies above its bound.
    pub fn left_open(&mut self, index: usize, Lent(whole): &mut Lent<'_>) -> Result<Cost> {
        self.follow(whole);
        let labels = restricted(&whole.page.best, self.parts.part(index).variables)?;
        if !(self.total.is_finite() || self.parts.restated_rows(index)?.allow(&labels)) {
            return Ok(Cost::FORBIDDEN);
        }
        let cost = Sum::from_iter(self.parts.part(index).terms(&whole.page.best));
        Ok(cost.minus(self.part_bounds[index].iter().copied()).cost())
    }

    /// A part with what is known of it. With `is_near`, its assignment is taken to be close to the best.
    pub fn piece(&mut self, index: usize, is_near: bool, Lent(whole): &mut Lent<'_>) -> Result<Piece> {
        self.follow(whole);
        let (part, best) = (self.parts.part(index), &whole.page.best);
        let offset = match is_near {
            // Totals on a grid lose nothing.
            _ if part.model.grid.is_regular() => Sum::default(),
            true if Sum::from_iter(part.terms(best)).cost().is_finite() => part.terms(best).collect(),
            _ => part.least_own_costs(best),
        };
        let mut ledger =
            whole.beside(&part.to_model(best, offset.clone(), self.parts.restated_rows(index)?)?)?;
        ledger.offer(&restricted(best, part.variables)?);
        let (seal, bound) = (ledger.page_seal, Sum::from_iter(self.part_bounds[index].iter().copied()));
        ledger.record(seal.prove(bound.minus(offset.clone().terms()).cost()));
        Ok(Piece { taken: (Cost::LOWEST, ledger.cost()), ledger, index, seal, offset })
    }

    /// Offers the piece its part of the whole's assignment.
    pub fn update(&self, piece: &mut Piece, whole: &Ledger) -> Result<()> {
        if let Some(best) = whole.best() {
            piece.ledger.offer(&restricted(best, self.parts.part(piece.index).variables)?);
        }
        Ok(())
    }

    /// Passes on to the whole what the piece's ledger has gained. True if that includes a better assignment.
    pub fn take(&mut self, piece: &mut Piece, Lent(whole): &mut Lent<'_>) -> Result<bool> {
        assert!((piece.ledger.page_seal, whole.page_seal) == (piece.seal, self.parts.seal));
        let (bound, cost) = (piece.ledger.bound(), piece.ledger.cost());
        if bound > piece.taken.0 {
            let mut terms = Vec::new();
            store(piece.offset.clone().plus([bound]), &mut terms)?;
            terms.iter().for_each(|&term| self.bound.add(term));
            let old = std::mem::replace(&mut self.part_bounds[piece.index], terms);
            old.into_iter().for_each(|term| self.bound.subtract(term));
            whole.record(self.parts.seal.prove(self.bound.cost()));
        }
        let is_better = cost < std::mem::replace(&mut piece.taken, (bound, cost)).1;
        if is_better {
            self.take_assignment(piece, whole)?;
        }
        Ok(is_better)
    }

    fn take_assignment(&mut self, piece: &Piece, whole: &mut Ledger) -> Result<()> {
        self.follow(whole);
        let (part, page) = (self.parts.part(piece.index), &mut whole.page);
        // The whole may have been offered a better one since the piece was made.
        if piece.ledger.model().total(&restricted(&page.best, part.variables)?) <= piece.ledger.cost() {
            return Ok(());
        }
        part.terms(&page.best).for_each(|term| self.cost.subtract(term));
        part.variables
            .iter()
            .zip(&piece.ledger.page.best)
            .for_each(|(&variable, &value)| page.best[variable] = value);
        part.terms(&page.best).for_each(|term| self.cost.add(term));
        // The piece has checked its own rows, and no other row has changed.
        page.cost = match self.total.is_finite() {
            true => part.model.total_within_rows(&self.cost, &page.best),
            false => part.model.total_from(&self.cost, &page.best),
        };
        self.total = page.cost;
        Ok(())
    }

    /// Catches up with an assignment that the whole has had from elsewhere.
    fn follow(&mut self, whole: &mut Ledger) {
        assert!(whole.page_seal == self.parts.seal);
        if whole.cost() != self.total {
            self.cost = self.parts.complete(whole);
            self.total = whole.cost();
        }
    }
}

fn restricted(assignment: &[usize], variables: &[usize]) -> Result<Vec<usize>> {
    let mut values = filled(variables.len(), 0)?;
    values.iter_mut().zip(variables).for_each(|(value, &variable)| *value = assignment[variable]);
    Ok(values)
}

fn store(sum: Sum, terms: &mut Vec<Cost>) -> Result<()> {
    sum.terms().try_for_each(|term| terms.try_push(term))
}

/// Each free variable, after the least variable of its connected component, in sorted order.
fn group(model: &Model, node: &Node) -> Result<Vec<(u32, u32)>> {
    let mut sets = Sets::new(node.len())?;
    node.links.iter().for_each(|link| _ = sets.join(link.first as usize, link.second as usize));
    node.factors.iter().for_each(|factor| sets.join_all(factor.variables()));
    for row in node.declared_rows(model) {
        sets.join_all(row.values().map(|value| node.variable_of(value)));
    }
    let mut members = Vec::new();
    members.make_room(node.len())?;
    members.extend(sets.roots().iter().copied().zip(0..));
    members.sort_unstable();
    Ok(members)
}
