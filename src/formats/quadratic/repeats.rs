//! Pairs that a file lists more than once, and loops. The terms are sorted.

use super::terms::{Term, Terms};
use crate::formats::draft::Draft;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::Words;

/// The pairs of two variables that have several terms.
#[derive(Default)]
pub struct Repeats {
    pub both_ways: Tally,
    pub one_way: Tally,
}

impl Terms {
    pub fn repeats(&self) -> Repeats {
        let mut repeats = Repeats::default();
        for run in self.runs().filter(|run| run.len() > 1 && run[0].first != run[0].second) {
            match run.iter().find(|term| term.first != run[0].first) {
                Some(mirrored) => repeats.both_ways.note(mirrored.place()),
                None => repeats.one_way.note(run[1].place()),
            }
        }
        repeats
    }

    /// Whether some edge is listed twice in one direction.
    pub fn has_parallel_edges(&self) -> bool {
        let is_repeated = |run: &[Term]| run.len() > 2 || (run.len() == 2 && run[0].first == run[1].first);
        self.runs().any(is_repeated)
    }

    /// Without weights, an edge counts once however often it is listed. With them, the listings add up.
    pub fn settle_repeated_edges(&mut self, has_weights: bool, words: &Words<'_>, draft: &mut Draft) {
        let Repeats { both_ways, one_way } = self.repeats();
        let effect = if has_weights { "the weights add up" } else { "each counts once" };
        for (tally, how) in [(both_ways, "both ways"), (one_way, "more than once")] {
            tally.warn(words, draft, |count| {
                format!("the file lists {} {how}, and {effect}", counted(count, "edge"))
            });
        }
        if !has_weights {
            self.list.dedup_by_key(|term| term.pair());
        }
    }

    /// `advice` says what else the file may be.
    pub fn warn_of_loops(&self, advice: &str, words: &Words<'_>, draft: &mut Draft) {
        let (mut loops, is_loop) = (Tally::default(), |term: &&Term| term.first == term.second);
        let weighty = self.list.iter().filter(is_loop).filter(|term| !self.weight(term).is_zero());
        weighty.for_each(|term| loops.note(term.place()));
        loops.warn(words, draft, |count| {
            format!("the graph has {}, and loops count for nothing in a cut{advice}", counted(count, "loop"))
        });
    }
}
