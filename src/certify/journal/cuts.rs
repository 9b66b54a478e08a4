//! The steps of a cut. Each is a sum of terms `z (z - 1) / 2` with whole `z`, or lies within one table, where messages do.

use super::draft::Draft;
use super::steps::Step;
use crate::certify::cuts::{Cut, Family, Indicator, Spelling};
use crate::node::SETTLED;

impl Draft<'_> {
    pub(super) fn cut(&mut self, spelling: &Spelling, Cut { family, words }: Cut<'_>, weight: f64) {
        let shape = &self.model.shape;
        let labelled =
            |variable: u32, label| shape.values(variable as usize).nth(label).unwrap_or(usize::MAX);
        let labels = || 0..words.iter().map(|&variable| shape.size(variable as usize)).max().unwrap_or(0);
        match family {
            // With its literals negated along the plan, a cycle is a fan of triangles.
            Family::Cycle => {
                let mut is_negated = false;
                for (place, pair) in words.windows(2).enumerate() {
                    let literals = [
                        (words[0], 1, false),
                        (pair[0], -1, is_negated),
                        (pair[1], 1, is_negated ^ (pair[0] % 2 == 1)),
                    ];
                    is_negated = literals[2].2;
                    let constant = literals.iter().filter(|own| own.2).map(|own| own.1).sum();
                    let terms = literals.map(|(word, sign, is_negated)| {
                        (word as usize / 2, if is_negated { -sign } else { sign })
                    });
                    if place > 0 {
                        self.integrality(spelling, 2.0 * weight, constant, terms.into_iter());
                    }
                }
            }
            Family::Partition => {
                for (pair, label) in
                    words.windows(2).skip(1).flat_map(|pair| labels().map(move |label| (pair, label)))
                {
                    let terms = [(words[0], 1), (pair[0], -1), (pair[1], 1)]
                        .map(|own| (labelled(own.0, label), own.1));
                    self.integrality(spelling, weight, 0, terms.into_iter());
                }
            }
            Family::Clique => {
                for label in labels() {
                    let terms = words.iter().map(|&member| (labelled(member, label), 1));
                    self.integrality(spelling, weight, -((words.len() / labels().len()) as i64), terms);
                }
            }
            Family::Conflict => {
                self.integrality(spelling, weight, -1, words.iter().map(|&value| (value as usize, 1)))
            }
            Family::Label => {
                let [one, other] = [0, 1].map(|end| shape.locate(words[end] as usize).unwrap_or_default());
                self.within_table([one.0, other.0], &[one.1 as u32], [weight; 2]);
            }
            Family::Split => {
                self.within_table([words[0] as usize, words[1] as usize], &words[2..], [weight, -weight])
            }
        }
    }

    /// `z` is a `constant` plus some of the model's values, each with its sign.
    fn integrality(
        &mut self,
        spelling: &Spelling,
        weight: f64,
        constant: i64,
        terms: impl Iterator<Item = (usize, i64)> + Clone,
    ) {
        let taken = terms.clone().filter(|term| matches!(spelling.indicator(term.0), Indicator::Fixed(true)));
        let free = terms.filter(|term| matches!(spelling.indicator(term.0), Indicator::Free { .. }));
        self.steps.step(Step::Integrality).real(weight).number(1 + free.clone().count());
        self.steps.member(None).signed(constant + taken.map(|term| term.1).sum::<i64>());
        free.for_each(|(value, sign)| _ = self.steps.member(Some(value)).signed(sign));
    }

    /// Moves a cost to some `labels` of each of two variables. If one is settled, the cut has only lowered unary costs.
    fn within_table(&mut self, ends: [usize; 2], labels: &[u32], costs: [f64; 2]) {
        for side in (0..2).filter(|_| ends.iter().all(|&end| self.node.places[end] != SETTLED)) {
            let own = labels.iter().filter(|&&label| (label as usize) < self.model.shape.size(ends[side]));
            self.steps.messages(
                (Step::FromTable, ends[side], ends[1 - side]),
                own.map(|&label| (label, costs[side])),
            );
        }
    }
}
