//! Signs that a writer ordered its tables in another way than the format does. They are still read by the format's rule.

use crate::base::Cost;
use crate::formats::draft::Draft;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::{Words, natural, to_index};

/// pgmpy accepts probabilities whose sum is this far from 1.
const SUM_TOLERANCE: f64 = 0.01;
/// Sums that are this close to 1 differ only by the rounding of six decimals.
const SUM_NOISE: f64 = 1e-5;
const RULE: &str = "the tables are read by the uai rule, with the last variable changing fastest";

/// The tables that show each sign.
#[derive(Default)]
pub struct Orders {
    is_bayesian: bool,
    named_parents: Tally,
    commented: Tally,
    child_slowest: Tally,
}

impl Orders {
    pub fn new(is_bayesian: bool) -> Self {
        Self { is_bayesian, ..Self::default() }
    }

    /// `words` has just taken a scope of three or more variables.
    pub fn see_larger_scope(&mut self, words: &Words<'_>) {
        if self.is_bayesian && words.comment_ahead().is_some() {
            self.named_parents.note(words.place());
        }
    }

    /// `words` has just taken the length of a table. pyAgrum lists the variables there, with the fastest first.
    pub fn see_length(&mut self, words: &Words<'_>, variables: &dyn Fn() -> Vec<usize>) {
        let listed = words.comment_ahead().and_then(|comment| comment.strip_prefix(b"{")?.strip_suffix(b"}"));
        let Some(listed) = listed else { return };
        let indices =
            listed.rsplit(|&byte| byte == b',').map(|name| natural(name.trim_ascii()).map(to_index));
        let variables = variables();
        if variables.len() > 1 && !indices.eq(variables.into_iter().map(Some)) {
            self.commented.note(words.place());
        }
    }

    /// The last variable of the `table` has `size` values. pgmpy writes it as the slowest.
    pub fn see_table(&mut self, table: &[Cost], size: usize, place: usize) {
        if !self.is_bayesian || table.len() <= size {
            return;
        }
        let cases = table.len() / size;
        let mut worst = 0.0f64;
        for case in 0..cases {
            worst = worst.max(distance_from_one(table[case..].iter().step_by(cases)));
            if worst > SUM_TOLERANCE {
                return;
            }
        }
        if table.chunks(size).any(|case| distance_from_one(case.iter()) > 2.0 * worst + SUM_NOISE) {
            self.child_slowest.note(place);
        }
    }

    pub fn warn(self, words: &Words<'_>, draft: &mut Draft) {
        self.named_parents.warn(words, draft, |_| {
            format!(
                "the comments suggest that pyAgrum wrote this network, and it orders two or more parents the other \
                 way; {RULE}"
            )
        });
        self.commented.warn(words, draft, |count| {
            format!(
                "pyAgrum orders a table by its `# {{...}}` comment, first variable fastest, and that differs from \
                 the scope for {}; {RULE}",
                counted(count, "table")
            )
        });
        self.child_slowest.warn(words, draft, |count| {
            format!(
                "the probabilities of {} do not sum to 1 over the last variable, but do in pgmpy's order; {RULE}, \
                 so have pgmpy write `model.to_markov_model()`",
                counted(count, "table")
            )
        });
    }
}

/// Of the sum of the weights that have these `energies`.
#[expect(clippy::disallowed_methods, reason = "only a warning rests on it")]
fn distance_from_one<'a>(energies: impl Iterator<Item = &'a Cost>) -> f64 {
    (energies.map(|energy| (-energy.to_f64()).exp()).sum::<f64>() - 1.0).abs()
}
