//! Finding cliques of values that conflict, of which at most one can be taken. Two values of one variable conflict too.

use super::separator::{MARGIN, Round, Separator};
use crate::base::{Grow, Result, Watch};
use crate::certify::{Cut, Family, MOST_CONFLICTS};

/// Each undecided value starts this many cliques. Noise of up to `NOISE` on the weights makes them differ.
const STARTS: usize = 2;
const NOISE: f32 = 0.2;

#[derive(Debug, Default)]
pub(super) struct Conflicts {
    /// Value by value, those of other variables that it conflicts with. `starts` is empty until they are listed.
    rivals: Vec<u32>,
    starts: Vec<usize>,
    /// For each value, its variable, and the last step at which it was a rival.
    owners: Vec<u32>,
    marks: Vec<u64>,
    step: u64,
    /// The values that conflict with all the members, the most wanted last.
    candidates: Vec<(f32, u32)>,
    members: Vec<u32>,
    /// The value that the next round starts from.
    cursor: usize,
}

impl Separator for Conflicts {
    fn restart(&mut self) {
        self.starts.clear();
    }

    fn separate(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()> {
        if !round.program.conflicts.iter().any(|level| level.is_some()) {
            return Ok(());
        }
        if self.starts.is_empty() {
            self.load(round, watch).inspect_err(|_| self.starts.clear())?;
        }
        let (end, count) = (watch.work() + round.work, self.owners.len());
        for _ in 0..count {
            self.cursor = (self.cursor + 1) % count;
            let is_open = (MARGIN..1.0 - MARGIN).contains(&round.program.weight(self.cursor));
            for _ in (0..STARTS).take_while(|_| is_open) {
                self.grow(round, watch)?;
            }
            if watch.spend(2) || watch.work() > end {
                break;
            }
        }
        Ok(())
    }
}

impl Conflicts {
    fn load(
        &mut self,
        &mut Round { model, node, program, .. }: &mut Round<'_>,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.rivals.clear();
        self.owners.refill(node.labels.len(), 0).and(self.marks.try_resize(node.labels.len(), 0))?;
        self.starts.try_push(0)?;
        for (variable, value) in
            node.blocks().enumerate().flat_map(|(at, values)| values.map(move |value| (at, value)))
        {
            self.owners[value] = variable as u32;
            for end in node.ends(variable) {
                let (other, table) = (end.other as usize, model.pairs.table(end.edge));
                let Some(level) = node.link(variable, other).and_then(|link| program.conflicts[link]) else {
                    continue;
                };
                let entry = |theirs: usize| {
                    table
                        .get(node.labels[value.min(theirs)] as usize, node.labels[value.max(theirs)] as usize)
                };
                let mut rivals = node.values(other).filter(|&theirs| entry(theirs) >= level);
                rivals.try_for_each(|theirs| self.rivals.try_push(theirs as u32))?;
                watch.spend_on_set_up(10 + 2 * node.values(other).len())?;
            }
            self.starts.try_push(self.rivals.len())?;
        }
        Ok(())
    }

    /// Grows a clique from the cursor by the heaviest candidates. If it is violated, those of no weight make it stronger.
    fn grow(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let (first, weight) = (self.cursor, |value: u32| round.program.weight(value as usize));
        let siblings = round.node.values(self.owners[first] as usize).filter(|&value| value != first);
        let rivals = &self.rivals[self.starts[first]..self.starts[first + 1]];
        self.candidates.clear();
        self.candidates.make_room(rivals.len() + round.node.values(self.owners[first] as usize).len())?;
        for value in rivals.iter().copied().chain(siblings.map(|value| value as u32)) {
            self.candidates
                .push(((weight(value) + MARGIN) as f32 * (1.0 + NOISE * round.random.uniform()), value));
        }
        self.candidates.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        watch.spend(20 + 25 * self.candidates.len());
        self.members.refill(1, first as u32)?;
        let mut sum = weight(first as u32);
        while let Some((_, next)) = self.candidates.pop().filter(|_| self.members.len() < MOST_CONFLICTS) {
            if weight(next) == 0.0 && sum <= 1.0 + MARGIN {
                return Ok(());
            }
            sum += weight(next);
            self.members.try_push(next)?;
            self.step += 1;
            let rivals = &self.rivals[self.starts[next as usize]..self.starts[next as usize + 1]];
            rivals.iter().for_each(|&rival| self.marks[rival as usize] = self.step);
            watch.spend(10 + rivals.len() + 2 * self.candidates.len());
            self.candidates.retain(|&(_, value)| {
                self.marks[value as usize] == self.step
                    || self.owners[value as usize] == self.owners[next as usize]
            });
        }
        if sum <= 1.0 + MARGIN {
            return Ok(());
        }
        self.members.sort_unstable();
        self.members
            .iter_mut()
            .for_each(|value| *value = round.node.model_value(round.model, *value as usize) as u32);
        round.found.push(Cut { family: Family::Conflict, words: &self.members }, 0.0)
    }
}
