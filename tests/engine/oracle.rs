//! Exact optima by dynamic programming along a specimen's order. A state holds the values that later tables need.
//! A specimen with constraints is small, and takes brute force.

use std::collections::HashMap;

use crate::draw::Shape;
use crate::number::Exact;
use crate::specimen::Specimen;

#[derive(Debug, PartialEq)]
pub struct Optima {
    pub best: Exact,
    /// For each value, over the assignments that take it.
    pub by_value: Vec<Exact>,
}

/// One value of the next variable, and the states that it leads from and to.
struct Move {
    from: usize,
    to: usize,
    value: usize,
    cost: Exact,
}

fn lower(best: &mut Exact, total: Exact) {
    if total < *best {
        *best = total;
    }
}

impl Specimen {
    fn step_of(&self, variable: usize) -> usize {
        self.order.iter().position(|&other| other == variable).unwrap()
    }

    fn last_step(&self, scope: &[usize]) -> Option<usize> {
        scope.iter().map(|&variable| self.step_of(variable)).max()
    }

    /// After each step, the variables that share a table with a later one.
    fn waiting(&self) -> Vec<Vec<usize>> {
        let mut needed = vec![0; self.sizes.len()];
        for term in &self.terms {
            let last = self.last_step(&term.scope).unwrap_or(0);
            term.scope.iter().for_each(|&variable| needed[variable] = needed[variable].max(last));
        }
        let after =
            |step| self.order[..=step].iter().copied().filter(|&variable| needed[variable] > step).collect();
        (0..self.order.len()).map(after).collect()
    }

    pub fn most_states(&self) -> usize {
        let states = |waiting: &Vec<usize>| waiting.iter().map(|&variable| self.sizes[variable]).product();
        self.waiting().iter().map(states).max().unwrap_or(1)
    }

    fn brute_force(&self, domains: &[bool]) -> Optima {
        let mut optima = Optima { best: Exact::Forbidden, by_value: vec![Exact::Forbidden; domains.len()] };
        for assignment in self.assignments(domains) {
            let total = self.total(&assignment);
            for (variable, label) in assignment.iter().enumerate() {
                let least = &mut optima.by_value[self.values(variable).start + label];
                if total < *least {
                    least.clone_from(&total);
                }
            }
            lower(&mut optima.best, total);
        }
        optima
    }

    pub fn optima(&self, domains: &[bool]) -> Optima {
        if !self.constraints.is_empty() {
            return self.brute_force(domains);
        }
        let mut due = vec![Vec::new(); self.order.len() + 1];
        for term in &self.terms {
            due[self.last_step(&term.scope).map_or(0, |step| step + 1)].push(term);
        }
        let cost = |step: usize, assignment: &[usize]| {
            due[step].iter().fold(Exact::ZERO, |sum, term| sum + term.at(&self.sizes, assignment))
        };
        // A state is kept as one assignment that leads to it.
        let (mut states, mut steps) = (vec![vec![0; self.sizes.len()]], Vec::new());
        let mut reached = vec![cost(0, &[])];
        for (step, (&variable, waiting)) in self.order.iter().zip(self.waiting()).enumerate() {
            let (mut places, mut next, mut least, mut moves) =
                (HashMap::new(), Vec::new(), Vec::new(), Vec::new());
            for (from, assignment) in states.iter_mut().enumerate() {
                for (label, value) in self.values(variable).enumerate().filter(|&(_, value)| domains[value]) {
                    assignment[variable] = label;
                    let key = waiting.iter().fold(0, |key, &kept| key * self.sizes[kept] + assignment[kept]);
                    let to = *places.entry(key).or_insert_with(|| {
                        next.push(assignment.clone());
                        least.push(Exact::Forbidden);
                        next.len() - 1
                    });
                    let cost = cost(step + 1, assignment);
                    lower(&mut least[to], cost.clone() + &reached[from]);
                    moves.push(Move { from, to, value, cost });
                }
            }
            steps.push((std::mem::replace(&mut reached, least), moves));
            states = next;
        }
        let (mut rest, mut by_value) =
            (vec![Exact::ZERO; states.len()], vec![Exact::Forbidden; domains.len()]);
        for (before, moves) in steps.into_iter().rev() {
            let after = std::mem::replace(&mut rest, vec![Exact::Forbidden; before.len()]);
            for Move { from, to, value, cost } in moves {
                let onward = cost + &after[to];
                lower(&mut by_value[value], onward.clone() + &before[from]);
                lower(&mut rest[from], onward);
            }
        }
        Optima {
            best: self.feasible(reached.pop().unwrap_or(Exact::Forbidden)),
            by_value: by_value.into_iter().map(|total| self.feasible(total)).collect(),
        }
    }
}

#[test]
fn the_oracle_agrees_with_brute_force() {
    for seed in 0..100 {
        let specimen = Specimen::draw(seed, Shape::Small).0;
        let mut domains = specimen.root();
        domains.iter_mut().skip(seed as usize % 7).step_by(7).for_each(|allowed| *allowed = false);
        assert_eq!(specimen.optima(&domains), specimen.brute_force(&domains), "seed {seed}");
    }
}
