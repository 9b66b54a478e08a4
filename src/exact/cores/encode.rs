//! A network as clauses and weighted literals. Each assignment extends to one of the literals with the same sum.

use std::collections::HashMap;

use super::sat::{Literal, Solver};
use super::{Cores, windows};
use crate::base::{Grow, Result, Watch, exhausted, filled};
use crate::exact::network::{Arc, FORBIDDEN, Network, Units};
use crate::model::{Branch, Diagram};

/// Up to this many literals exclude each other by a clause for each pair.
const MOST_PAIRED: usize = 8;
/// A table with more different costs gets no ladder, whose rungs would be many and light.
const MOST_RUNGS: usize = 16;
/// A state with several ways on gets a literal once the path to it has this many, so that clauses stay linear in all.
const LONGEST_PATH: usize = 12;
const MOST_KEPT_PAYERS: usize = 256;
const ENTRY_WORK: usize = 10;

/// What is known of a state of a factor.
#[derive(Clone, Copy, Default)]
struct State {
    /// Whether every path from it is allowed and free.
    is_safe: bool,
    entries: u32,
    /// The path reaches it if the literal holds, and the path reaches the earlier state. With neither, it always does.
    literal: Option<Literal>,
    earlier: Option<u32>,
    length: usize,
}

struct Encoder<'a, 'w> {
    cores: &'a mut Cores,
    watch: &'a mut Watch<'w>,
    /// For each cost of some cases that exclude each other, the literal that pays it.
    payers: HashMap<Units, Literal>,
    case: Vec<Literal>,
    ladder: Vec<(Units, Option<Literal>)>,
}

impl Cores {
    /// False if the solver passes `most_bytes`, or `watch` stops.
    pub(super) fn encode(
        &mut self,
        network: &Network,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let mut encoder =
            Encoder { cores: self, watch, payers: HashMap::new(), case: Vec::new(), ladder: Vec::new() };
        let blocks = windows::blocks(network, encoder.watch)?;
        for (variable, &block) in blocks.iter().enumerate() {
            encoder.cores.solver.block = block;
            encoder.add_variable(network, variable)?;
            if !encoder.goes_on(10 * ENTRY_WORK * network.size(variable), most_bytes) {
                return Ok(false);
            }
        }
        for (variable, &block) in blocks.iter().enumerate() {
            encoder.cores.solver.block = block;
            for &arc in network.arcs(variable).iter().filter(|arc| arc.other as usize > variable) {
                if !encoder.add_table(network, arc, most_bytes)? {
                    return Ok(false);
                }
            }
        }
        for factor in network.factors.iter() {
            encoder.cores.solver.block = blocks[factor.layers[0].variable as usize];
            if !encoder.add_factor(network, factor, most_bytes)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Encoder<'_, '_> {
    /// Clearing a map takes time for all its room, so one that a large table has used is dropped.
    fn forget_payers(&mut self) {
        if self.payers.capacity() > MOST_KEPT_PAYERS {
            self.payers = HashMap::new()
        } else {
            self.payers.clear()
        }
    }

    fn goes_on(&mut self, work: usize, most_bytes: usize) -> bool {
        !self.watch.spend(work + self.cores.solver.take_work()) && self.cores.solver.bytes() <= most_bytes
    }

    /// A table with few different costs gets a *ladder*: for each, a payer of its rise over the last. Where those costs
    /// are common, a value then pays each unless it has a partner that costs less. Any other entry is a case of its own.
    fn add_table(&mut self, network: &Network, arc: Arc, most_bytes: usize) -> Result<bool> {
        let sides =
            [arc, network.back(arc)].map(|arc| (network.values(network.back(arc).other as usize), arc));
        let entries =
            (0..sides[0].0.len()).flat_map(|label| network.row(arc, label)).filter(|&&cost| cost > 0);
        let mut ladder = std::mem::take(&mut self.ladder);
        ladder.clear();
        for &cost in entries.clone() {
            if ladder.len() <= MOST_RUNGS && ladder.iter().all(|rung| rung.0 != cost) {
                ladder.try_push((cost, None))?;
            }
        }
        let has_ladder = ladder.len() <= MOST_RUNGS
            && entries.count() > ladder.len() * (sides[0].0.len() + sides[1].0.len());
        if has_ladder {
            self.raise(&mut ladder)?;
        }
        self.forget_payers();
        for (values, arc) in sides.into_iter().take(1 + usize::from(has_ladder)) {
            for (label, own) in values.enumerate() {
                let (row, own) = (network.row(arc, label), self.cores.values[own]);
                let partners = || network.values(arc.other as usize).zip(row.iter().copied());
                for &(cost, payer) in ladder.iter().filter(|rung| has_ladder && row.contains(&rung.0)) {
                    self.case.refill(1, own)?;
                    let mut cheaper = partners().filter(|partner| partner.1 < cost);
                    cheaper.try_for_each(|partner| self.case.try_push(!self.cores.values[partner.0]))?;
                    self.imply(payer)?;
                }
                for (partner, cost) in partners().filter(|partner| !has_ladder && partner.1 > 0) {
                    self.case.assign(&[own, self.cores.values[partner]]).and_then(|()| self.charge(cost))?;
                }
                if !self.goes_on(ENTRY_WORK * row.len(), most_bytes) {
                    return Ok(false);
                }
            }
        }
        self.ladder = ladder;
        Ok(true)
    }

    /// Gives each finite cost of a ladder its payer, which implies the one below.
    fn raise(&mut self, ladder: &mut [(Units, Option<Literal>)]) -> Result<()> {
        ladder.sort_unstable();
        let mut below = (0, None);
        for rung in ladder.iter_mut().filter(|rung| rung.0 < FORBIDDEN) {
            let payer = *rung.1.insert(self.cores.solver.add_variable()?);
            self.cores.add_weight(payer, rung.0 - below.0)?;
            below.1.map_or(Ok(()), |lower| self.cores.solver.add_clause([!payer, lower]))?;
            below = *rung;
        }
        Ok(())
    }

    /// At most one of some literals holds. Many stand in a grid, where each implies its row and its column.
    fn exclude(solver: &mut Solver, literals: &[Literal]) -> Result<()> {
        if literals.len() <= MOST_PAIRED {
            let mut pairs = (0..literals.len())
                .flat_map(|place| literals[..place].iter().map(move |&other| [!literals[place], !other]));
            return pairs.try_for_each(|pair| solver.add_clause(pair));
        }
        let (side, mut lines) = (literals.len().isqrt() + 1, Vec::new());
        (0..2 * side).try_for_each(|_| lines.try_push(solver.add_variable()?))?;
        for (place, &own) in literals.iter().enumerate() {
            [place / side, side + place % side]
                .into_iter()
                .try_for_each(|line| solver.add_clause([!own, lines[line]]))?;
        }
        lines.chunks(side).try_for_each(|lines| Self::exclude(solver, lines))
    }

    fn add_variable(&mut self, network: &Network, variable: usize) -> Result<()> {
        let (Cores { solver, values, .. }, own) = (&mut *self.cores, network.values(variable));
        for label in 0..own.len() {
            values.try_push(if own.len() == 2 && label == 1 {
                !values[own.start]
            } else {
                solver.add_variable()?
            })?;
        }
        if own.len() != 2 {
            solver.add_clause(values[own.clone()].iter().copied())?;
            Self::exclude(solver, &values[own.clone()])?;
        }
        self.forget_payers();
        let costs = &network.unary[own.clone()];
        for (value, &cost) in own.clone().zip(costs).filter(|pair| *pair.1 > 0) {
            self.case.refill(1, self.cores.values[value])?;
            if cost < FORBIDDEN
                && own.len() <= MOST_PAIRED
                && costs.iter().filter(|&&other| other == cost).count() == 1
            {
                self.cores.add_weight(self.case[0], cost)?;
            } else {
                self.charge(cost)?;
            }
        }
        Ok(())
    }

    /// Has an assignment pay `cost` if all the literals of the `case` hold.
    fn charge(&mut self, cost: Units) -> Result<()> {
        let mut payer = self.payers.get(&cost).copied();
        if payer.is_none() && cost < FORBIDDEN {
            let new = *payer.insert(self.cores.solver.add_variable()?);
            self.payers.try_reserve(1).map_err(|_| exhausted(size_of::<u128>() * self.payers.len()))?;
            self.payers.insert(cost, new);
            self.cores.add_weight(new, cost)?;
        }
        self.imply(payer)
    }

    fn imply(&mut self, literal: Option<Literal>) -> Result<()> {
        self.cores.solver.add_clause(self.case.iter().map(|&own| !own).chain(literal))
    }

    /// A state that one path reaches is the literals of that path, so a clause stays one. Any other gets a literal.
    fn add_factor(&mut self, network: &Network, factor: Diagram<'_, ()>, most_bytes: usize) -> Result<bool> {
        let mut states = filled(factor.states(), State { is_safe: true, ..State::default() })?;
        // A state whose labels all do the same needs none of them.
        let is_level = |state: usize, size: u32| {
            let mut own = factor.numbered(state).map(|(number, branch)| (network.charges[number], branch.to));
            factor.branches(state).len() == size as usize
                && own.next().is_some_and(|first| own.all(|next| next == first))
        };
        let is_free = |states: &[State], (number, branch): (usize, Branch)| {
            network.charges[number] == 0 && states[branch.to as usize].is_safe
        };
        for layer in factor.layers.iter().rev() {
            for state in layer.states() {
                states[state].is_safe = factor.branches(state).len() == layer.size as usize
                    && factor.numbered(state).all(|own| is_free(&states, own));
                let count = if is_level(state, layer.size) { 1 } else { layer.size as usize };
                factor
                    .branches(state)
                    .iter()
                    .take(count)
                    .for_each(|branch| states[branch.to as usize].entries += 1);
            }
        }
        for layer in factor.layers {
            self.forget_payers();
            for state in layer.states() {
                if states[state].is_safe {
                    continue;
                }
                let (is_level, idle) = (
                    is_level(state, layer.size),
                    factor.numbered(state).filter(|&own| is_free(&states, own)).count(),
                );
                if states[state].length > LONGEST_PATH && layer.size as usize - idle > 1 {
                    let own = self.cores.solver.add_variable()?;
                    self.spell(&states, state, None).and_then(|()| self.imply(Some(own)))?;
                    states[state] = State { literal: Some(own), earlier: None, length: 1, ..states[state] };
                }
                for (label, value) in network.values(layer.variable as usize).enumerate().take(if is_level {
                    1
                } else {
                    usize::MAX
                }) {
                    let literal = (!is_level).then(|| self.cores.values[value]);
                    let step = factor
                        .follow(state, label)
                        .map(|(number, branch)| (network.charges[number], branch.to));
                    self.add_step(&mut states, state, literal, step)?;
                }
                if !self.goes_on(4 * ENTRY_WORK * layer.size as usize, most_bytes) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// `step` is the charge of the branch that a `literal` takes from a state, and where it leads.
    fn add_step(
        &mut self,
        states: &mut [State],
        from: usize,
        literal: Option<Literal>,
        step: Option<(Units, u32)>,
    ) -> Result<()> {
        let (charge, to) = step.map_or((FORBIDDEN, None), |(charge, to)| (charge, Some(to as usize)));
        if charge > 0 {
            self.spell(states, from, literal).and_then(|()| self.charge(charge))?;
        }
        let Some(to) = to.filter(|&to| !states[to].is_safe) else { return Ok(()) };
        if states[to].entries == 1 {
            states[to] =
                State { literal, earlier: Some(from as u32), length: states[from].length + 1, ..states[to] };
            return Ok(());
        }
        let own = states[to].literal.map_or_else(|| self.cores.solver.add_variable(), Ok)?;
        (states[to].literal, states[to].length) = (Some(own), 1);
        self.spell(states, from, literal).and_then(|()| self.imply(Some(own)))
    }

    /// Writes the `case` in which the path reaches a state, and a `literal` holds.
    fn spell(&mut self, states: &[State], state: usize, literal: Option<Literal>) -> Result<()> {
        let path = std::iter::successors(Some(states[state]), |own| Some(states[own.earlier? as usize]));
        self.case.clear();
        path.map(|own| own.literal).chain([literal]).flatten().try_for_each(|own| self.case.try_push(own))
    }
}
