//! The steps of an entrywise dual. Its lifting has no slacks.
//!
//! That a variable takes one value is no row of a proof. Its multiples, like the least entries, are messages.

use super::draft::Draft;
use super::steps::{MOST_SQUARES, Step};
use crate::base::{Grow, Result};
use crate::certify::dual::EntrywiseDual;
use crate::node::SETTLED;

impl Draft<'_> {
    /// The `minima` are those of its check.
    pub(in crate::certify) fn entrywise(&mut self, dual: &EntrywiseDual<'_>, minima: &[f64]) -> Result<()> {
        let (node, members, stride, unit) = (self.node, self.members()?, dual.stride(), dual.lifting.unit());
        for row in node.rows.iter() {
            if self.row(row.name).products.is_empty() {
                self.steps.step(Step::Conflicts).number(row.name as usize);
            }
        }
        for rows in dual.factor.chunks(MOST_SQUARES * stride) {
            self.steps.squares((unit, rows.len() / stride), members.iter().copied(), |row, at| {
                rows[row * stride + at]
            });
        }
        let (of_variables, of_rows) = dual.multipliers.split_at(node.len() * stride);
        for (&(name, norm), multipliers) in dual.lifting.origins().iter().zip(of_rows.chunks(stride)) {
            self.equality(name, &members, |place| 2.0 * unit * multipliers[place] / norm)?;
        }
        // In place of an infinite minimum.
        let most = 0.25 * self.steps.range;
        for (other, (multipliers, minima)) in
            of_variables.chunks(stride).zip(minima.chunks(node.labels.len())).enumerate()
        {
            for variable in (0..node.len()).filter(|&variable| variable != other) {
                let cost = |value: usize| most.min(unit * (2.0 * multipliers[value] + minima[value]));
                self.drain_table(variable, self.name(other), cost);
            }
        }
        Ok(())
    }

    /// The lifting counts each coefficient from its variable's least, which messages make up for.
    fn equality(
        &mut self,
        name: u32,
        members: &[Option<usize>],
        multiplier: impl Fn(usize) -> f64 + Copy,
    ) -> Result<()> {
        let (node, mut coefficients) = (self.node, Vec::new());
        self.check_multiple(
            name,
            (0..members.len()).fold(0.0, |most, place| multiplier(place).abs().max(most)),
        );
        self.steps.step(Step::Multiples).number(name as usize).number(members.len());
        members
            .iter()
            .enumerate()
            .for_each(|(place, &member)| _ = self.steps.member(member).real(multiplier(place)));
        for terms in self.row(name).by_variable() {
            let other = terms[0].variable as usize;
            coefficients.refill(self.model.shape.size(other), 0)?;
            terms.iter().for_each(|term| coefficients[term.label as usize] = term.coefficient);
            let least = match node.places[other] {
                SETTLED => coefficients[node.choices[other]],
                place => node
                    .labels(place as usize)
                    .iter()
                    .map(|&label| coefficients[label as usize])
                    .min()
                    .unwrap_or(0),
            };
            for variable in
                (0..node.len()).filter(|&variable| least != 0 && node.variables[variable] as usize != other)
            {
                self.drain_table(variable, other, |value| -(least as f64) * multiplier(value));
            }
        }
        Ok(())
    }
}
