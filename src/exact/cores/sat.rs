//! Satisfiability under assumptions, by conflict-driven clause learning.
//!
//! It is our own, since it must stop on request and return an error when memory runs out.

use std::ops::{Not, Range};

use super::activity::Activity;
use crate::base::{Grow, Result, Watch};

/// The work of a look at a watch, at a literal of a clause, and of a decision.
const WATCH_WORK: usize = 6;
const LITERAL_WORK: usize = 3;
const DECISION_WORK: usize = 80;
/// It restarts when the glue of recent clauses is this many times that of all, with this many conflicts between.
const RESTART_MARGIN: f32 = 1.15;
const LEAST_RUN: u32 = 30;
/// The weights of a new clause in those two means.
const MEAN_WEIGHTS: [f32; 2] = [1.0 / 32.0, 1.0 / 4096.0];
/// Half of the learned clauses go once there are this many, which then grows by the second number.
const MOST_LEARNED: (usize, usize) = (4000, 300);
/// Those whose literals span at most this many levels stay.
const KEPT_GLUE: u32 = 3;
/// A long clause of assumptions is dear to keep however few its levels, so this many literals count as one.
const LITERALS_PER_GLUE: usize = 8;
/// What a variable and a clause take, beside the clause's literals.
const VARIABLE_BYTES: usize = 200;
const CLAUSE_BYTES: usize = 48;
/// A clause starts with its length and its glue, which is 0 for a given one.
const HEADER: usize = 2;
const NO_REASON: u32 = u32::MAX;

/// Twice a variable, plus 1 for its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal(u32);

impl Literal {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    fn variable(self) -> usize {
        self.index() / 2
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    /// The assumptions hold, every variable in focus has a value, and no clause fails.
    Satisfied,
    /// The assumptions in the `core` cannot all hold. If there are none, the clauses cannot.
    Refuted,
    Unknown,
}

/// A search gives up once the watch has counted `end`, or after this many decisions in a row with no conflict.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patience {
    pub end: u64,
    pub decisions: u64,
}

#[derive(Clone, Copy, Debug)]
struct Watcher {
    clause: u32,
    /// While it holds, the clause needs no look. In a clause of two, it is the other literal.
    blocker: Literal,
    is_binary: bool,
}

#[derive(Debug, Default)]
pub(super) struct Solver {
    clauses: Vec<Literal>,
    count: usize,
    learned: Vec<u32>,
    reductions: usize,
    /// For each literal, whether it holds, and the clauses to look at once it fails.
    holds: Vec<bool>,
    watchers: Vec<Vec<Watcher>>,
    /// For each variable, the level and the clause that gave it its value, and the literal to try.
    levels: Vec<u32>,
    reasons: Vec<u32>,
    phases: Vec<Literal>,
    activity: Activity,
    /// Where new variables go.
    pub block: u32,
    /// The literals that hold, and how many of them have been propagated.
    pub trail: Vec<Literal>,
    propagated: usize,
    /// For each level from 1, where it starts on the trail and its decision. An assumption that holds gets an empty one.
    decisions: Vec<(usize, Literal)>,
    is_refuted: bool,
    pub core: Vec<Literal>,
    mean_glues: [f32; 2],
    run: u32,
    /// Its work: since a watch was last told, and before.
    work: usize,
    pub spent: u64,
    /// The clause that is being learned, the variables that have been seen for it, and scratch space.
    lesson: Vec<Literal>,
    is_seen: Vec<bool>,
    seen: Vec<Literal>,
    stack: Vec<Literal>,
}

impl Solver {
    pub fn bytes(&self) -> usize {
        2 * size_of_val(&*self.clauses) + CLAUSE_BYTES * self.count + VARIABLE_BYTES * self.levels.len()
    }

    pub fn literals(&self) -> usize {
        self.holds.len()
    }

    /// A new variable, which is tried as false first.
    pub fn add_variable(&mut self) -> Result<Literal> {
        let literal = Literal(self.holds.len() as u32);
        self.holds.try_resize(literal.index() + 2, false)?;
        self.watchers.try_resize(literal.index() + 2, Vec::new())?;
        self.levels.try_push(0).and(self.reasons.try_push(NO_REASON)).and(self.phases.try_push(!literal))?;
        self.is_seen.try_push(false).and(self.activity.add(self.block))?;
        self.trail.make_room(self.levels.len() - self.trail.len()).map(|()| literal)
    }

    #[inline(always)]
    pub fn holds(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    pub fn blocks(&self) -> u32 {
        self.activity.members.len() as u32
    }

    pub fn block_of(&self, literal: Literal) -> u32 {
        self.activity.blocks[literal.variable()]
    }

    /// From now on it decides only the variables of these blocks.
    pub fn focus(&mut self, blocks: Range<u32>) {
        self.work += 2 * WATCH_WORK * self.activity.focus(blocks.start..blocks.end.min(self.blocks()));
    }

    pub fn prefer(&mut self, literal: Literal) {
        self.phases[literal.variable()] = literal;
    }

    /// Adds a clause on distinct variables, and takes back every decision.
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = Literal>) -> Result<()> {
        self.retreat(0);
        self.lesson.clear();
        for literal in literals {
            if self.holds(literal) {
                return Ok(());
            } else if !self.holds(!literal) {
                self.lesson.try_push(literal)?;
            }
        }
        self.work += DECISION_WORK + LITERAL_WORK * self.lesson.len();
        match self.lesson[..] {
            [] => self.is_refuted = true,
            [only] => self.assign(only, NO_REASON),
            _ => _ = self.store(0)?,
        }
        Ok(())
    }

    /// The work since the last time that a watch was told of it.
    pub fn take_work(&mut self) -> usize {
        self.spent += self.work as u64;
        std::mem::take(&mut self.work)
    }

    /// Decisions of the last call stay, as far as the assumptions are the same.
    pub fn solve(
        &mut self,
        assumptions: &[Literal],
        Patience { end, decisions }: Patience,
        watch: &mut Watch<'_>,
    ) -> Result<Answer> {
        let same =
            self.decisions.iter().zip(assumptions).take_while(|(own, wanted)| own.1 == **wanted).count();
        self.work += same;
        if same < assumptions.len() {
            self.retreat(same);
        }
        self.core.clear();
        let mut calm = 0;
        while !self.is_refuted {
            if let Some(conflict) = self.propagate()? {
                self.learn(conflict, assumptions.len())?;
                calm = 0;
                if watch.work() >= end && !self.is_refuted {
                    return Ok(Answer::Unknown);
                }
            } else if let Some(&next) = assumptions.get(self.decisions.len()) {
                if self.holds(!next) {
                    return self.explain(next).map(|()| Answer::Refuted);
                }
                self.decide(next)?;
            } else if watch.work() >= end || calm >= decisions {
                return Ok(Answer::Unknown);
            } else if self.run >= LEAST_RUN && self.mean_glues[0] > RESTART_MARGIN * self.mean_glues[1] {
                self.run = 0;
                self.retreat(assumptions.len());
            } else if self.learned.len() > MOST_LEARNED.0 + MOST_LEARNED.1 * self.reductions {
                self.reduce()?;
            } else {
                let Some(variable) =
                    self.activity.pop(|variable| !(self.holds[2 * variable] || self.holds[2 * variable + 1]))
                else {
                    return Ok(Answer::Satisfied);
                };
                (self.work, calm) = (self.work + DECISION_WORK, calm + 1);
                self.decide(self.phases[variable])?;
            }
            if watch.spend(self.take_work()) {
                return Ok(Answer::Unknown);
            }
        }
        Ok(Answer::Refuted)
    }

    /// What propagation alone makes of one literal, which is nothing if that fails.
    pub fn consequences(&mut self, literal: Literal) -> Result<&[Literal]> {
        self.retreat(0);
        self.is_refuted |= self.propagate()?.is_some();
        let start = self.trail.len();
        if !(self.is_refuted || self.holds(!literal)) {
            self.decide(literal)?;
            if self.propagate()?.is_some() {
                self.add_clause([!literal])?;
                return Ok(&[]);
            }
        }
        Ok(&self.trail[start..])
    }

    #[inline(always)]
    fn assign(&mut self, literal: Literal, reason: u32) {
        self.holds[literal.index()] = true;
        (self.levels[literal.variable()], self.reasons[literal.variable()]) =
            (self.decisions.len() as u32, reason);
        self.trail.push(literal);
    }

    fn decide(&mut self, literal: Literal) -> Result<()> {
        self.decisions.try_push((self.trail.len(), literal))?;
        self.work += WATCH_WORK;
        if !self.holds(literal) {
            self.assign(literal, NO_REASON);
        }
        Ok(())
    }

    fn retreat(&mut self, level: usize) {
        let Some(&(start, _)) = self.decisions.get(level) else { return };
        self.work += 2 * WATCH_WORK * (self.trail.len() - start);
        for literal in self.trail.drain(start..) {
            (self.holds[literal.index()], self.phases[literal.variable()]) = (false, literal);
            self.activity.offer(literal.variable());
        }
        self.decisions.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    #[inline(always)]
    fn span(&self, clause: u32) -> Range<usize> {
        let start = clause as usize + HEADER;
        start..start + self.clauses[clause as usize].index()
    }

    /// Keeps the `lesson`, and watches its first two literals.
    fn store(&mut self, glue: u32) -> Result<u32> {
        let clause = self.clauses.len() as u32;
        self.clauses.make_room(HEADER + self.lesson.len())?;
        self.clauses.extend([Literal(self.lesson.len() as u32), Literal(glue)]);
        self.clauses.extend_from_slice(&self.lesson);
        self.watch(clause).map(|()| clause)
    }

    fn watch(&mut self, clause: u32) -> Result<()> {
        let (span, glue) = (self.span(clause), self.clauses[clause as usize + 1].0);
        let (first, second, is_binary) =
            (self.clauses[span.start], self.clauses[span.start + 1], span.len() == 2);
        self.watchers[first.index()].try_push(Watcher { clause, blocker: second, is_binary })?;
        self.watchers[second.index()].try_push(Watcher { clause, blocker: first, is_binary })?;
        self.count += 1;
        if glue > KEPT_GLUE { self.learned.try_push(clause) } else { Ok(()) }
    }

    /// Returns a clause that fails, if there is one.
    fn propagate(&mut self) -> Result<Option<u32>> {
        let mut conflict = None;
        while let Some(failed) =
            self.trail.get(self.propagated).map(|&literal| !literal).filter(|_| conflict.is_none())
        {
            self.propagated += 1;
            let (mut watchers, mut kept) = (std::mem::take(&mut self.watchers[failed.index()]), 0);
            self.work += WATCH_WORK * (2 + watchers.len());
            for place in 0..watchers.len() {
                let mut watcher = watchers[place];
                if conflict.is_none() && !self.holds(watcher.blocker) {
                    if !watcher.is_binary && self.move_watch(&mut watcher, failed)? {
                        continue;
                    } else if self.holds(!watcher.blocker) {
                        conflict = Some(watcher.clause);
                    } else if !self.holds(watcher.blocker) {
                        self.assign(watcher.blocker, watcher.clause);
                    }
                }
                (watchers[kept], kept) = (watcher, kept + 1);
            }
            watchers.truncate(kept);
            self.watchers[failed.index()] = watchers;
        }
        Ok(conflict)
    }

    /// Makes the other watched literal the blocker. Unless that holds, it looks for a new one to watch. True if it did.
    #[inline(always)]
    fn move_watch(&mut self, watcher: &mut Watcher, failed: Literal) -> Result<bool> {
        let span = self.span(watcher.clause);
        let literals = &mut self.clauses[span];
        watcher.blocker = Literal(literals[0].0 ^ literals[1].0 ^ failed.0);
        self.work += WATCH_WORK;
        if self.holds[watcher.blocker.index()] {
            return Ok(false);
        }
        let next = (2..literals.len()).find(|&place| !self.holds[(!literals[place]).index()]);
        self.work += next.unwrap_or(literals.len());
        let Some(next) = next else { return Ok(false) };
        (literals[0], literals[1], literals[next]) = (watcher.blocker, literals[next], failed);
        self.watchers[literals[1].index()].try_push(*watcher).map(|()| true)
    }

    /// Marks a literal's variable. False if it was marked, or has its value for good.
    #[inline(always)]
    fn see(&mut self, literal: Literal) -> Result<bool> {
        let is_new = self.levels[literal.variable()] > 0
            && !std::mem::replace(&mut self.is_seen[literal.variable()], true);
        self.work += LITERAL_WORK;
        if is_new { self.seen.try_push(literal).map(|()| true) } else { Ok(false) }
    }

    fn unsee(&mut self, from: usize) {
        self.seen.drain(from..).for_each(|literal| self.is_seen[literal.variable()] = false);
    }

    /// Resolves a conflict back to its first unique implication point, and goes to the level where that clause propagates.
    /// The first `assumed` levels count as one in its glue.
    fn learn(&mut self, mut clause: u32, assumed: usize) -> Result<()> {
        let (level, mut place, mut open) = (self.decisions.len() as u32, self.trail.len(), 0);
        if level == 0 {
            self.is_refuted = true;
            return Ok(());
        }
        self.lesson.refill(1, Literal(0))?;
        loop {
            for at in self.span(clause) {
                let literal = self.clauses[at];
                if self.see(literal)? {
                    self.activity.bump(literal.variable());
                    self.work += 4 * LITERAL_WORK;
                    if self.levels[literal.variable()] == level {
                        open += 1
                    } else {
                        self.lesson.try_push(literal)?
                    }
                }
            }
            place =
                self.trail[..place].iter().rposition(|literal| self.is_seen[literal.variable()]).unwrap_or(0);
            (open, clause) = (open - 1, self.reasons[self.trail[place].variable()]);
            if open == 0 {
                break;
            }
        }
        self.lesson[0] = !self.trail[place];
        let mut lesson = std::mem::take(&mut self.lesson);
        for place in (1..lesson.len()).rev() {
            if self.is_implied(lesson[place])? {
                lesson.swap_remove(place);
            }
        }
        self.unsee(0);
        let level_of = |literal: &Literal| self.levels[literal.variable()];
        lesson[1..].sort_unstable_by_key(|literal| std::cmp::Reverse(level_of(literal)));
        let glue = lesson
            .chunk_by(|a, b| level_of(a).max(assumed as u32) == level_of(b).max(assumed as u32))
            .count();
        let (back, first) = (lesson.get(1).map_or(0, level_of), lesson[0]);
        self.work += 4 * DECISION_WORK + 4 * LITERAL_WORK * lesson.len();
        self.lesson = lesson;
        self.retreat(back as usize);
        let glue = glue.max(self.lesson.len() / LITERALS_PER_GLUE);
        let reason = if self.lesson.len() > 1 { self.store(glue as u32)? } else { NO_REASON };
        self.assign(first, reason);
        self.mean_glues
            .iter_mut()
            .zip(MEAN_WEIGHTS)
            .for_each(|(mean, weight)| *mean += weight * (glue as f32 - *mean));
        self.run += 1;
        self.activity.decay();
        Ok(())
    }

    /// Whether a literal of the lesson fails whenever the others do. Those that it passes on the way then stay marked.
    fn is_implied(&mut self, literal: Literal) -> Result<bool> {
        let first = self.seen.len();
        self.stack.refill(1, literal)?;
        while let Some(next) = self.stack.pop() {
            let reason = self.reasons[next.variable()];
            if reason == NO_REASON {
                self.unsee(first);
                return Ok(false);
            }
            for at in self.span(reason) {
                let cause = self.clauses[at];
                if self.see(cause)? {
                    self.stack.try_push(cause)?;
                }
            }
        }
        Ok(true)
    }

    /// Writes the `core`: an assumption that has `failed`, and those that made it fail.
    fn explain(&mut self, failed: Literal) -> Result<()> {
        self.core.refill(1, failed)?;
        self.see(failed)?;
        let mut next = 0;
        while let Some(&literal) = self.seen.get(next) {
            match self.reasons[literal.variable()] {
                NO_REASON => self.core.try_push(!literal)?,
                reason => self.span(reason).try_for_each(|at| self.see(self.clauses[at]).map(drop))?,
            }
            next += 1;
        }
        self.unsee(0);
        Ok(())
    }

    /// Drops the worse half of the learned clauses that may go, and every clause that holds for good.
    fn reduce(&mut self) -> Result<()> {
        self.retreat(0);
        self.learned
            .sort_unstable_by_key(|&clause| (self.clauses[clause as usize + 1], std::cmp::Reverse(clause)));
        self.learned[self.learned.len() / 2..]
            .iter()
            .for_each(|&clause| self.clauses[clause as usize + 1] = Literal(NO_REASON));
        self.learned.clear();
        self.watchers.iter_mut().for_each(Vec::clear);
        self.work += LITERAL_WORK * self.clauses.len() + DECISION_WORK * self.count;
        let (mut read, mut written) = (0, 0);
        (self.count, self.reductions) = (0, self.reductions + 1);
        while read < self.clauses.len() {
            let span = self.span(read as u32);
            if self.clauses[read + 1].0 != NO_REASON
                && !self.clauses[span.clone()].iter().any(|&literal| self.holds(literal))
            {
                self.clauses.copy_within(read..span.end, written);
                self.watch(written as u32)?;
                written += span.end - read;
            }
            read = span.end;
        }
        self.clauses.truncate(written);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Random, unwatched};

    fn solver_of(variables: usize) -> (Solver, Vec<Literal>) {
        let mut solver = Solver::default();
        let literals = (0..variables).map(|_| solver.add_variable().unwrap()).collect();
        solver.focus(0..1);
        (solver, literals)
    }

    fn solve(solver: &mut Solver, assumptions: &[Literal]) -> Answer {
        unwatched(|watch| solver.solve(assumptions, Patience { end: u64::MAX, decisions: u64::MAX }, watch))
            .unwrap()
    }

    #[test]
    fn answers_and_cores_match_enumeration() {
        const VARIABLES: usize = 12;
        let mut answers = [0; 2];
        for seed in 0..150 {
            let ((mut solver, _), mut random) = (solver_of(VARIABLES), Random::new(seed));
            let mut draw = |count: usize| {
                let mut literals: Vec<_> =
                    (0..count).map(|_| Literal(random.below(2 * VARIABLES) as u32)).collect();
                literals.sort_unstable();
                literals.dedup_by_key(|literal| literal.variable());
                literals
            };
            let holds =
                |bits: usize, literal: &Literal| (bits >> literal.variable()) % 2 != literal.index() % 2;
            let mut models: Vec<usize> = (0..1 << VARIABLES).collect();
            for _ in 0..60 {
                let (clause, assumptions) = (draw(4), draw(4));
                models.retain(|&bits| clause.iter().any(|literal| holds(bits, literal)));
                solver.add_clause(clause).unwrap();
                let allows =
                    |some: &[Literal]| models.iter().any(|&bits| some.iter().all(|own| holds(bits, own)));
                let is_satisfied = solve(&mut solver, &assumptions) == Answer::Satisfied;
                let bits =
                    (0..VARIABLES).map(|at| usize::from(solver.holds(Literal(2 * at as u32))) << at).sum();
                assert!(
                    match is_satisfied {
                        true => models.contains(&bits) && assumptions.iter().all(|own| holds(bits, own)),
                        false =>
                            !allows(&solver.core) && solver.core.iter().all(|own| assumptions.contains(own)),
                    },
                    "seed {seed}"
                );
                answers[usize::from(is_satisfied)] += 1;
            }
        }
        assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
    }

    /// It learns enough to drop clauses.
    #[test]
    fn pigeons_fit_only_with_a_hole_each() {
        const PIGEONS: usize = 9;
        let (mut solver, seats) = solver_of(PIGEONS * PIGEONS);
        for (pigeon, own) in seats.chunks(PIGEONS).enumerate() {
            solver.add_clause(own.iter().copied()).unwrap();
            let rivals = seats[..pigeon * PIGEONS].iter().zip(own.iter().cycle());
            rivals.for_each(|(&one, &other)| solver.add_clause([!one, !other]).unwrap());
        }
        let closed: Vec<Literal> = seats.iter().step_by(PIGEONS).map(|&seat| !seat).collect();
        assert_eq!((solve(&mut solver, &closed), solver.core.len()), (Answer::Refuted, PIGEONS));
        assert!(solver.reductions > 0);
        assert_eq!(solve(&mut solver, &closed[1..]), Answer::Satisfied);
        assert!(seats.chunks(PIGEONS).all(|own| own.iter().any(|&seat| solver.holds(seat))));
    }
}
