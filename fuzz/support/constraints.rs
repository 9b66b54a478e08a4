//! Rows and all-different constraints.

use lowbound::Relation;

use crate::Source;

/// A variable and one of its values.
type Indicator = (usize, usize);

#[derive(Clone, Debug)]
pub enum Constraint {
    /// Each term is a variable, a value and a coefficient.
    Row(Vec<(usize, usize, i64)>, Relation, i64),
    Quadratic(Vec<(Indicator, Indicator, i64)>, Relation, i64),
    AllDifferent(Vec<usize>),
}

fn meets(taken: impl Iterator<Item = i64>, relation: Relation, bound: i64) -> bool {
    let excess = taken.map(i128::from).sum::<i128>() - i128::from(bound);
    excess == 0 || relation == if excess < 0 { Relation::AtMost } else { Relation::AtLeast }
}

impl Constraint {
    pub fn holds(&self, assignment: &[usize]) -> bool {
        match self {
            Self::Row(terms, relation, bound) => {
                let taken = terms.iter().filter(|term| assignment[term.0] == term.1);
                meets(taken.map(|term| term.2), *relation, *bound)
            }
            Self::Quadratic(terms, relation, bound) => {
                let takes = |(variable, value): Indicator| assignment[variable] == value;
                let taken = terms.iter().filter(|term| takes(term.0) && takes(term.1));
                meets(taken.map(|term| term.2), *relation, *bound)
            }
            Self::AllDifferent(scope) => (0..scope.len())
                .all(|at| scope[..at].iter().all(|&other| assignment[other] != assignment[scope[at]])),
        }
    }
}

impl Source<'_> {
    /// Constraints on up to eight variables of these sizes.
    pub fn constraints(&mut self, sizes: &[usize]) -> Vec<Constraint> {
        (0..self.pick(&[0, 0, 0, 1, 1, 2, 3, 6])).map(|_| self.constraint(sizes)).collect()
    }

    fn constraint(&mut self, sizes: &[usize]) -> Constraint {
        const NUMBERS: [i64; 10] = [1, 0, -1, 2, 3, -2, 7, i64::MAX, i64::MIN, -i64::MAX];
        let members = self.byte();
        let scope = (0..sizes.len()).filter(|variable| members >> variable & 1 == 1);
        let relation = self.pick(&[Relation::Equal, Relation::AtMost, Relation::AtLeast]);
        match self.below(5) {
            0 => Constraint::AllDifferent(scope.collect()),
            1 => {
                let values =
                    scope.flat_map(|variable| (0..sizes[variable]).map(move |value| (variable, value)));
                let terms = values.map(|(variable, value)| (variable, value, self.pick(&NUMBERS))).collect();
                Constraint::Row(terms, relation, self.pick(&NUMBERS))
            }
            2 => {
                // Sixteen of the largest just fit.
                const FACTORS: [i64; 8] = [1, -1, 2, 3, -2, 7, i64::MAX / 16, -i64::MAX / 16];
                let count = if sizes.is_empty() { 0 } else { self.below(17) };
                let term = |_| {
                    let [one, other] = [(); 2].map(|()| {
                        let variable = self.below(sizes.len());
                        (variable, self.below(sizes[variable]))
                    });
                    (one, other, self.pick(&FACTORS))
                };
                Constraint::Quadratic((0..count).map(term).collect(), relation, self.pick(&NUMBERS))
            }
            // On binary variables, these are one-hot rows.
            _ => Constraint::Row(
                scope.map(|variable| (variable, sizes[variable] - 1, 1)).collect(),
                relation,
                1,
            ),
        }
    }
}
