//! The steps of the duals that leave each table a sum of unary costs: squares, and messages that move those costs.

use super::draft::Draft;
use super::steps::{MOST_SQUARES, Member, Step};
use crate::base::{Grow, Result, filled};
use crate::certify::cholesky::Cholesky;
use crate::certify::dual::{ConvexDual, QuadraticDual};
use crate::certify::hypermetric::Hypermetric;
use crate::node::{Link, View};

impl Draft<'_> {
    /// For each of the node's values, the model's; and then the constant.
    pub(super) fn members(&self) -> Result<Vec<Member>> {
        let mut members = Vec::new();
        members.make_room(self.node.labels.len() + 1)?;
        members.extend(
            (0..self.node.len()).flat_map(|variable| self.node.model_values(self.model, variable)).map(Some),
        );
        members.push(None);
        Ok(members)
    }

    /// `factor` is that of its check.
    pub(in crate::certify) fn quadratic(
        &mut self,
        view: View<'_>,
        dual: &QuadraticDual<'_>,
        factor: &Cholesky,
    ) -> Result<()> {
        let (layout, members, unit) = (dual.basis.layout(), self.members()?, view.scaling.unit);
        let mut by_row = filled(layout.size(), None)?;
        for (variable, values) in view.node.blocks().enumerate() {
            by_row[layout.rows(view.node, variable)].copy_from_slice(&members[values][layout.dropped..]);
        }
        for panel in &layout.panels {
            // The constant's own row holds what is left, and is no square.
            let depth = panel.rows.len() - usize::from(panel.rows.end == layout.size());
            let columns = layout.indices[panel.columns.clone()].iter().map(|&column| by_row[column as usize]);
            let entries = &factor.entries[panel.span.clone()];
            let entry = |row: usize, column: usize| {
                if column < row { 0.0 } else { entries[row * panel.stride + column] }
            };
            self.steps.squares((0.5 * unit, depth), columns, entry);
        }
        dual.hypermetrics.triangles.iter().for_each(|own| self.hypermetric(own, &members, unit));
        dual.hypermetrics.others.iter().for_each(|own| self.hypermetric(own, &members, unit));
        if layout.dropped == 1 { self.eliminate_first_values(view, dual) } else { Ok(()) }
    }

    /// As in its check, a variable's first value is 1 less the others.
    fn hypermetric<const N: usize>(
        &mut self,
        (inequality, weight): &(Hypermetric<N>, f32),
        members: &[Member],
        unit: f64,
    ) {
        let (node, literals) = (self.node, inequality.literals());
        if *weight > 0.0 && literals.iter().all(|literal| literal.index() < members.len()) {
            let spelled = literals.iter().map(|literal| {
                let index = literal.index();
                let own = if members[index].is_some() {
                    node.values(node.variable_of(index))
                } else {
                    index..index + 1
                };
                let is_rest = index == own.start;
                (if is_rest { index + 1..own.end } else { index..index + 1 }, is_rest != literal.is_negated())
            });
            let mut terms = [const { (0..0, false) }; N];
            terms.iter_mut().zip(spelled).for_each(|(term, own)| *term = own);
            let constant = i64::from(inequality.constant) + terms.iter().filter(|term| term.1).count() as i64;
            self.steps.step(Step::Integrality).real(4.0 * unit * f64::from(*weight));
            self.steps
                .number(1 + terms.iter().map(|term| term.0.len()).sum::<usize>())
                .member(None)
                .signed(constant);
            for (values, falls) in terms {
                values.for_each(|value| {
                    _ = self.steps.member(members[value]).signed(if falls { -1 } else { 1 })
                });
            }
        }
    }

    /// Moves the first row and column of each table, as the dual has lowered it, to its variables.
    fn eliminate_first_values(
        &mut self,
        View { model, node, scaling }: View<'_>,
        dual: &QuadraticDual<'_>,
    ) -> Result<()> {
        let (mut block, cap) = (Vec::new(), if dual.lowered.is_some() { f64::MAX } else { scaling.cap });
        let mut pass = |link: Link, has_table: bool| {
            let [rows, columns] = [link.first, link.second].map(|variable| node.values(variable as usize));
            block.refill(rows.len() * columns.len(), 0.0)?;
            if has_table {
                scaling.fill(node.table(model, link), cap, &mut block);
            }
            for (row, line) in rows.zip(block.chunks_mut(columns.len())) {
                dual.lowered.iter().for_each(|lowered| lowered.lower(row, columns.start, line));
            }
            self.drain_link(link, |side, place| {
                (block[place * [columns.len(), 1][side]] - block[0]) * scaling.unit
            });
            Ok(())
        };
        node.links.iter().try_for_each(|&link| pass(link, true))?;
        let variables = if dual.lowers_every_pair() { node.len() as u32 } else { 0 };
        let pairs =
            (0..variables).flat_map(|second| (0..second).map(move |first| Link { first, second, edge: 0 }));
        pairs
            .filter(|own| node.link(own.first as usize, own.second as usize).is_none())
            .try_for_each(|own| pass(own, false))
    }

    pub(in crate::certify) fn convex(&mut self, dual: &ConvexDual<'_>) -> Result<()> {
        let (model, node, members, order) = (self.model, self.node, self.members()?, self.node.len());
        let mut owners = filled(node.labels.len(), 0)?;
        node.blocks().enumerate().for_each(|(variable, values)| owners[values].fill(variable));
        let factor = |row: usize, variable: usize| {
            if variable < row { 0.0 } else { dual.factor[row * order + variable] }
        };
        self.multipliers(dual.multipliers);
        for top in (0..order).step_by(MOST_SQUARES) {
            let entry = |row: usize, value: usize| factor(top + row, owners[value]) * dual.offsets[value];
            self.steps.squares(
                (1.0, MOST_SQUARES.min(order - top)),
                members[..owners.len()].iter().copied(),
                entry,
            );
        }
        for &link in &node.links {
            let (first, second) = (link.first as usize, link.second as usize);
            let coupling = 2.0 * (0..=first).map(|row| factor(row, first) * factor(row, second)).sum::<f64>();
            let (table, rows, columns) = node.table(model, link);
            let [down, along] = [first, second].map(|variable| &dual.offsets[node.values(variable)]);
            let left = |row: usize, column: usize| {
                table.get(rows[row] as usize, columns[column] as usize) - coupling * down[row] * along[column]
            };
            self.drain_link(
                link,
                |side, place| if side == 0 { left(place, 0) } else { left(0, place) - left(0, 0) },
            );
        }
        Ok(())
    }
}
