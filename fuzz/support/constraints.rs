//! Linear rows and all-different constraints.

use lowbound::Relation;

use crate::Source;

#[derive(Clone, Debug)]
pub enum Constraint {
    /// Each term is a variable, a value and a coefficient.
    Row(Vec<(usize, usize, i64)>, Relation, i64),
    AllDifferent(Vec<usize>),
}

impl Constraint {
    pub fn holds(&self, assignment: &[usize]) -> bool {
        match self {
            Self::Row(terms, relation, bound) => {
                let taken = terms.iter().filter(|term| assignment[term.0] == term.1);
                let excess = taken.map(|term| i128::from(term.2)).sum::<i128>() - i128::from(*bound);
                excess == 0 || *relation == if excess < 0 { Relation::AtMost } else { Relation::AtLeast }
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
        match self.below(4) {
            0 => Constraint::AllDifferent(scope.collect()),
            1 => {
                let values =
                    scope.flat_map(|variable| (0..sizes[variable]).map(move |value| (variable, value)));
                let terms = values.map(|(variable, value)| (variable, value, self.pick(&NUMBERS))).collect();
                Constraint::Row(terms, relation, self.pick(&NUMBERS))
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
