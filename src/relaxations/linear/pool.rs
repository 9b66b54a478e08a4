//! The cuts that are rows of the program, by name.

use super::program::Program;
use crate::base::{Grow, Result, split_mix};
use crate::certify::{Cut, Cuts, Family, Spelling};
use crate::model::Model;
use crate::node::{MAX_MESSAGE, Node};

#[derive(Debug, Default)]
pub(super) struct Pool {
    /// In the order of their rows, which are the program's last. The weights are as of [`Pool::weigh`].
    pub cuts: Cuts,
    /// What the separators have found, to be [admitted](Pool::admit).
    pub candidates: Cuts,
    first_row: usize,
    /// The program takes no cut once it has this many terms.
    pub most_terms: usize,
    spelling: Spelling,
    /// For each cut, a hash that is the same for each way to write it; and those in an open-addressed table.
    keys: Vec<u64>,
    slots: Vec<u64>,
    kept: Cuts,
}

impl Pool {
    /// Starts from the `saved` cuts that the program's node has a use for, with their weights. Returns the work.
    pub fn load(
        &mut self,
        at: (&Model, &Node),
        program: &mut Program,
        saved: &Cuts,
        most_terms: usize,
    ) -> Result<usize> {
        (self.first_row, self.most_terms) = (program.lp.rows.len(), most_terms);
        self.spelling.load(at.0, at.1)?;
        self.cuts.clear();
        self.candidates.clear();
        self.keys.clear();
        for (cut, weight) in saved.iter() {
            if weight > 0.0 && self.push(at, program, cut)? {
                program.lp.raise(program.lp.rows.len() - 1, weight / program.unit);
            }
        }
        Ok(25 * saved.words.len())
    }

    fn push(&mut self, (model, node): (&Model, &Node), program: &mut Program, cut: Cut<'_>) -> Result<bool> {
        let is_taken = program.lp.terms() < self.most_terms
            && self.spelling.spell(model, node, cut)?
            && program.push_cut(node, &self.spelling)?;
        if is_taken {
            self.cuts.push(cut, 0.0)?;
            self.keys.try_push(key(cut))?;
        }
        Ok(is_taken)
    }

    /// Drops the cuts that were idle at this call and the last.
    pub fn prune(&mut self, program: &mut Program) -> Result<()> {
        self.kept.clear();
        self.kept.words.make_room(self.cuts.words.len()).and(self.kept.weights.make_room(self.keys.len()))?;
        let mut cuts = self.cuts.iter().enumerate();
        program.lp.retain(self.first_row, |row| {
            let (is_idle, Some((index, (cut, _)))) = (row.multiplier == 0.0, cuts.next()) else {
                return false;
            };
            self.keys[self.kept.weights.len()] = self.keys[index];
            !(std::mem::replace(&mut row.was_idle, is_idle) && is_idle) && self.kept.push(cut, 0.0).is_ok()
        });
        drop(cuts);
        std::mem::swap(&mut self.cuts, &mut self.kept);
        self.keys.truncate(self.cuts.weights.len());
        Ok(())
    }

    /// Adds the candidates that are new. Returns the work.
    pub fn admit(&mut self, at: (&Model, &Node), program: &mut Program) -> Result<usize> {
        let (mut candidates, before) = (std::mem::take(&mut self.candidates), self.cuts.words.len());
        self.slots.refill((2 * (self.keys.len() + candidates.weights.len()) + 1).next_power_of_two(), 0)?;
        self.keys.iter().for_each(|&key| _ = insert(&mut self.slots, key));
        for (cut, _) in candidates.iter() {
            if insert(&mut self.slots, key(cut)) {
                self.push(at, program, cut)?;
            }
        }
        let work = 20 * self.keys.len() + 3 * candidates.words.len() + 25 * (self.cuts.words.len() - before);
        candidates.clear();
        self.candidates = candidates;
        Ok(work)
    }

    /// Gives the cuts their rows' multipliers.
    pub fn weigh(&mut self, program: &Program) {
        let rows = program.lp.rows[self.first_row..].iter();
        self.cuts
            .weights
            .iter_mut()
            .zip(rows)
            .for_each(|(weight, row)| *weight = row.multiplier * program.unit);
    }

    /// Writes the cuts that have a weight.
    pub fn save(&self, program: &Program, saved: &mut Cuts) -> Result<()> {
        saved.clear();
        let weights = program.lp.rows[self.first_row..].iter().map(|row| row.multiplier * program.unit);
        let mut weighed = self.cuts.iter().zip(weights).filter(|pair| pair.1 > 0.0 && pair.1 <= MAX_MESSAGE);
        weighed.try_for_each(|((cut, _), weight)| saved.push(cut, weight))
    }
}

/// Never 0.
fn key(cut: Cut<'_>) -> u64 {
    let nexts = cut.words.iter().skip(1).chain(cut.words.first());
    let parts = cut.words.iter().zip(nexts).map(|(&word, &next)| match cut.family {
        Family::Cycle => {
            u64::from((word / 2).min(next / 2)) << 32 | u64::from((word / 2).max(next / 2) * 2 + word % 2)
        }
        Family::Partition | Family::Split => u64::from(word) << 32 | u64::from(next),
        _ => word.into(),
    });
    // The order of these matters, and so does the word that they start from.
    let first = cut.words.first().filter(|_| matches!(cut.family, Family::Partition | Family::Split));
    parts.chain(first.map(|&word| !u64::from(word))).map(split_mix).fold(cut.family as u64, u64::wrapping_add)
        | 1 << 63
}

/// False if the table has it already.
fn insert(slots: &mut [u64], key: u64) -> bool {
    let mut place = key as usize & (slots.len() - 1);
    while slots[place] != 0 && slots[place] != key {
        place = (place + 1) & (slots.len() - 1);
    }
    std::mem::replace(&mut slots[place], key) == 0
}
