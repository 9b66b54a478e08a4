//! Passing multipliers from node to node, in terms of the model's values.

use super::Spins;
use super::pool::{Cut, Pool};
use crate::base::{Grow, Result};
use crate::certify::{Hypermetric, Literal, MOST_LITERALS, Triangle};
use crate::node::{SETTLED, View};
use crate::relaxations::low_rank::lowering::HIGHEST;
use crate::relaxations::warm::{ALWAYS, NEVER, NOT};
use crate::relaxations::{SavedHypermetric, Warm};

impl Spins {
    /// Takes the inequalities of `warm` that still say something.
    pub fn inherit(&mut self, view: View<'_>, warm: &Warm) -> Result<()> {
        self.name_values(view)?;
        let (always, rescale) = (Literal::new(self.base.size, false), (warm.unit / view.scaling.unit) as f32);
        let spin = |saved: u32| {
            let taken =
                self.literals.get((saved & !NOT) as usize).copied().unwrap_or(always.negated_if(true));
            taken.negated_if(saved >= NOT && saved != NEVER)
        };
        self.pools.triangles.read(&warm.triangles, rescale, |saved| {
            let [a, b, c] = saved.literals;
            let (a, b, c) = (spin(a), spin(b), spin(c));
            let (a, b, c) = (a.min(b).min(c), a.min(b).max(a.max(b).min(c)), a.max(b).max(c));
            (a.index() < b.index() && b.index() < c.index()).then_some(Triangle::new([a, b, c]))
        })?;
        self.pools.triangles.merge(always.index());
        self.pools.others.read(&warm.hypermetrics, rescale, |saved| {
            let (mut literals, mut len, mut constant) =
                ([always; MOST_LITERALS], 0, i64::from(saved.constant));
            for spin in saved.literals.into_iter().map(spin) {
                literals[len] = spin;
                len += usize::from(spin.index() < always.index());
                constant += i64::from(spin == always);
            }
            literals[..len].sort_unstable();
            // With another constant the sum is never 0, or never 1, and the inequality follows from narrower ones.
            let can_bind = len >= 2 && (1 - len as i64..=0).contains(&constant);
            (can_bind && literals[..len].is_sorted_by(|a, b| a.index() < b.index())).then_some(Hypermetric {
                literals,
                len: len as u8,
                constant: constant as i8,
            })
        })?;
        self.pools.others.cuts.sort_unstable_by_key(|cut| cut.inequality.len);
        Ok(())
    }

    /// Finds the signed spin of each of the model's values.
    fn name_values(&mut self, View { model, node, .. }: View<'_>) -> Result<()> {
        let always = Literal::new(self.base.size, false);
        self.literals.refill(model.values(), always.negated_if(true))?;
        for (variable, _) in node.places.iter().enumerate().filter(|place| *place.1 == SETTLED) {
            self.literals[model.shape.start(variable) + node.choices[variable]] = always;
        }
        for (variable, values) in node.blocks().enumerate() {
            let spins = self.base.rows(variable, &values);
            for (at, value) in node.model_values(model, variable).enumerate() {
                self.literals[value] = match values.len() {
                    2 => Literal::new(spins.end - 1, at == 0),
                    _ => Literal::new(spins.start + at, false),
                };
            }
        }
        Ok(())
    }

    /// `origins` has the model's value for each of the node's.
    pub fn store(&self, origins: &[u32], warm: &mut Warm) -> Result<()> {
        let literal = |spin: Literal| match origins.get(self.values[spin.index()] as usize) {
            Some(&value) => value | (NOT * u32::from(spin.is_negated())),
            None if spin.is_negated() => NEVER,
            None => ALWAYS,
        };
        self.pools.triangles.store(&mut warm.triangles, literal)?;
        self.pools.others.store(&mut warm.hypermetrics, literal)
    }
}

impl<const N: usize> Pool<N> {
    fn read(
        &mut self,
        saved: &[SavedHypermetric<N>],
        rescale: f32,
        spell: impl Fn(&SavedHypermetric<N>) -> Option<Hypermetric<N>>,
    ) -> Result<()> {
        self.cuts.clear();
        self.cuts.make_room(saved.len())?;
        for saved in saved.iter().filter(|saved| (0.0..HIGHEST as f32).contains(&(saved.weight * rescale))) {
            self.cuts.extend(spell(saved).map(|inequality| Cut::new(inequality, saved.weight * rescale)));
        }
        Ok(())
    }

    fn store(&self, saved: &mut Vec<SavedHypermetric<N>>, literal: impl Fn(Literal) -> u32) -> Result<()> {
        let empty = SavedHypermetric { literals: [NEVER; N], constant: 0, weight: 0.0 };
        saved.try_resize(self.len(), empty)?;
        let mut len = 0;
        for Cut { inequality, multiplier, .. } in &self.cuts {
            saved[len] =
                SavedHypermetric { constant: inequality.constant.into(), weight: *multiplier, ..empty };
            saved[len]
                .literals
                .iter_mut()
                .zip(inequality.literals())
                .for_each(|(saved, &spin)| *saved = literal(spin));
            len += usize::from(*multiplier > 0.0);
        }
        saved.truncate(len);
        Ok(())
    }
}

impl Pool<3> {
    /// Joins the triangles that settled variables have made the same. They all end on the spin `last`.
    fn merge(&mut self, last: usize) {
        let mut others = self.len();
        for at in (0..self.len()).rev() {
            if self.cuts[at].inequality.literals[2].index() == last {
                others -= 1;
                self.cuts.swap(at, others);
            }
        }
        self.cuts[others..].sort_unstable_by_key(|cut| cut.inequality.key());
        self.cuts.dedup_by(|repeat, kept| {
            let same = repeat.inequality == kept.inequality;
            if same {
                *kept = Cut::new(kept.inequality, kept.multiplier + repeat.multiplier);
            }
            same
        });
    }
}
