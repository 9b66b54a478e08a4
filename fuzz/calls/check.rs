//! Everything that a bounder claims, against brute force.

use lowbound_fuzz::{Entry, Exact};

use crate::{Session, c};

impl Session<'_> {
    pub fn bound(&self) -> f64 {
        let mut bound = f64::NAN;
        call!(lowbound_bounder_bound(self.bounder, &mut bound));
        bound
    }

    pub fn best_cost(&self) -> f64 {
        let mut cost = f64::NAN;
        call!(lowbound_bounder_best_cost(self.bounder, &mut cost));
        cost
    }

    pub fn check_node(&mut self) {
        let (bound, mut whole, len) = (self.bound(), 0, self.domains.len());
        let (mut live, mut weights, mut choice) = (vec![2; len], vec![f64::NAN; len], (-2, -2));
        call!(lowbound_bounder_bound_i64(self.bounder, &mut whole));
        call!(lowbound_bounder_live_values(self.bounder, live.as_mut_ptr(), len));
        call!(lowbound_bounder_probabilities(self.bounder, weights.as_mut_ptr(), len));
        call!(lowbound_bounder_branch(self.bounder, &mut choice.0, &mut choice.1));
        if choice != (-1, -1) {
            assert_eq!(live[self.oracle.start(choice.0 as usize) + choice.1 as usize], 1);
        }
        let (optimum, by_value) = self.oracle.brute_force(&self.domains);
        assert!(Exact::from(bound) <= *optimum, "the bound {bound:e} is wrong");
        assert!(
            whole == i64::MIN || Exact::from(Entry::Whole(whole)) <= *optimum,
            "the bound {whole} is wrong"
        );
        for value in 0..len {
            let is_right =
                if live[value] == 1 { self.domains[value] } else { *by_value[value] >= self.cutoff };
            assert!(is_right && (0.0..=1.0).contains(&weights[value]), "value {value}");
        }
        self.check_best();
    }

    fn check_best(&self) {
        let (cost, mut best) = (self.best_cost(), vec![-1; self.oracle.unary.len()]);
        let status = status!(lowbound_bounder_best_assignment(self.bounder, best.as_mut_ptr(), best.len()));
        assert_eq!(status, if cost.is_finite() { c::OK } else { c::ERROR_STATE });
        if status == c::OK {
            let best: Vec<usize> = best.iter().map(|&value| value as usize).collect();
            assert!(
                (0..self.oracle.free)
                    .all(|variable| self.domains[self.oracle.start(variable) + best[variable]])
            );
            // The total lies between the midpoints to the neighbouring doubles.
            let twice_midpoint = |neighbour: f64| Exact::from(cost).plus(&neighbour.into());
            let (total, nearest) =
                (self.oracle.total(&best), twice_midpoint(cost.next_down())..=twice_midpoint(cost.next_up()));
            assert!(nearest.contains(&total.clone().plus(&total)), "{best:?} does not cost {cost:e}");
        }
    }

    pub fn check_outcome(&mut self, outcome: i32) {
        let cost = self.best_cost();
        let least = match outcome {
            c::PRUNED => self.cutoff.clone(),
            c::OPTIMAL => Exact::from((cost - 1e-12 * cost.abs()).next_down()),
            c::INFEASIBLE => Exact::Forbidden,
            _ => Exact::Lowest,
        };
        assert!(least <= *self.oracle.brute_force(&self.domains).0, "outcome {outcome} is wrong");
    }

    pub fn check_value_bounds(&mut self) {
        let mut bounds = vec![f64::NAN; self.domains.len()];
        call!(lowbound_bounder_value_bounds(self.bounder, bounds.as_mut_ptr(), bounds.len()));
        for (bound, exact) in bounds.into_iter().zip(self.oracle.brute_force(&self.domains).1) {
            assert!(Exact::from(bound) <= *exact, "the value bound {bound:e} is wrong");
        }
    }

    /// Interchangeable values have the same optimum.
    pub fn check_interchangeable(&mut self, variable: usize, value: usize) {
        let (start, mut twins) = (self.oracle.start(variable), vec![2; self.oracle.size(variable)]);
        call!(lowbound_bounder_twins(
            self.bounder,
            variable as i32,
            value as i32,
            twins.as_mut_ptr(),
            twins.len()
        ));
        let by_value = &self.oracle.brute_force(&self.domains).1[start..];
        for (twin, exact) in twins.into_iter().zip(by_value) {
            assert!(twin == 0 || by_value[value] == *exact);
        }
    }
}
