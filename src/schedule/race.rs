//! `auto` with no cutoff: the engines take turns, so that at any moment each contender has had an equal share.

use super::crew::Crew;
use super::effort::Effort;
use super::exact::{self, Offers};
use super::need::{Need, is_dense, suits_cycles};
use super::rows::{LANES, LP, Past, Row};
use super::run::{Run, Turn};
use crate::base::{Cause, Cost, Result};
use crate::engines::{Call, Outlook, State};

/// A run is rising while the later half of its steps has closed this share of the gap.
const RISING: f64 = 0.02;
/// A run that is not rising trails if another figure is this share of the gap ahead of its value. If that figure is
/// an estimate, the run's work counts `TRAILING` times. If it is proved, the run ends.
const LEAD: f64 = 0.1;
const TRAILING: u64 = 8;
/// Behind an estimate by the first of these shares of the gap, its work counts the second number of times.
const HOPELESS: (f64, u64) = (0.75, 64);
/// The SDP never says whether it is rising, so it trails whenever another bound has that lead. Its lane ends when the
/// cycles are this share of its gap ahead, which tightening would not make up.
const ROUT: f64 = 0.3;
/// A turn takes a lane past the next one by one part in this many of its work, and by at least `LEAST_TURN`. Shorter
/// turns would spend their time refilling the cache.
const TURN_PARTS: u64 = 8;
const LEAST_TURN: u64 = 200_000;
/// Head starts end once this share of the time limit is gone, so that the others can still have their half.
const LAST_START: f64 = 0.25;
/// On a dense node with narrow domains and no forbidden pair the LP seldom wins, and its head start is at most this long.
const DENSE_PASSES: u64 = 8;
/// Narrowing the node sets back the other runs, so they must lose one part in this many of their values.
const NARROWING_PARTS: usize = 4;
/// Before cuts, this many roundings give them a gap to measure against.
const ROUNDINGS: usize = 3;
/// At the end, elimination is offered at least this work, about a second.
const LAST_ELIMINATION: u64 = 1_000_000_000;

/// One engine's way through its rows.
#[derive(Clone, Copy)]
struct Lane {
    /// Those that are not over, and the run of the first.
    rows: &'static [&'static Row],
    run: Option<Run>,
    past: Past,
    /// Its work so far, and what it has to wait for before it starts.
    spent: u64,
    wait: u64,
    /// Its last unproved value.
    value: Option<Cost>,
}

pub(super) fn race(crew: &mut Crew, effort: &mut Effort, call: &mut Call<'_>) -> Result<()> {
    let mut idle = match Need::at(&call.ledger) {
        Need::None | Need::Pruning => Some(Cause::Dnn),
        Need::Tables | Need::Inequalities => None,
        Need::Equalities => Some(Cause::Sdp),
    };
    let mut lanes =
        LANES.map(|rows| Lane { rows, run: None, past: Past::default(), spent: 0, wait: 0, value: None });
    for lane in &mut lanes {
        match lane.rows[0] {
            row if Some(row.engine) == idle => lane.rows = &[],
            row if row.engine == Cause::Cycles && !suits_cycles(&call.ledger) => lane.rows = &[],
            row if row.engine == Cause::Lp => lane.wait = if is_hurried(call) { u64::MAX } else { 0 },
            row => lane.wait = head_start(row, crew, call)?,
        }
    }
    let mut offers = Offers::default();
    while !call.is_over() && call.ledger.has_choices() {
        if let Some(work) = offers.next(call.watch.work()).filter(|_| call.options.sweeps.is_none())
            && exact::settle(crew, call, work)?
        {
            break;
        }
        let Some((next, turn)) = next_turn(&lanes, crew, call) else { break };
        let start = call.watch.work();
        lanes[next].take_turn(crew, call, turn)?;
        lanes[next].spent += call.watch.work() - start;
        // A lane that could not start is over the memory limit, and the idle one takes its place.
        if lanes[next].rows.is_empty()
            && lanes[next].value.is_none()
            && idle.take_if(|idle| *idle == Cause::Sdp).is_some()
        {
            lanes
                .iter_mut()
                .zip(LANES)
                .filter(|lane| lane.1[0].engine == Cause::Sdp)
                .for_each(|(lane, rows)| lane.rows = rows);
        }
    }
    if !call.limited && call.ledger.has_choices() {
        exact::settle(crew, call, call.watch.work().max(LAST_ELIMINATION))?;
    }
    if let [_, Lane { value: Some(sdp), spent: sdp_work, .. }, _, Lane { value: Some(cycles), spent, .. }] =
        lanes
    {
        crew.engines.sdp_leads = sdp > cycles && call.shared.prover != Cause::Cycles;
        effort.rival.has_run(if crew.engines.sdp_leads { spent } else { sdp_work });
    }
    call.shared.hints.estimate = lanes.iter().filter_map(|lane| lane.value).reduce(Cost::max);
    Ok(())
}

/// The work that the LP gets before a row starts.
fn head_start(row: &Row, crew: &mut Crew, call: &mut Call<'_>) -> Result<u64> {
    if row.engine == Cause::Sdp && is_hurried(call) {
        return Ok(0);
    }
    let work = row.first_steps.saturating_mul(crew.price(row, call, f64::INFINITY)?.step);
    if is_soft_and_dense(call) && !call.ledger.node().is_wide() {
        return Ok(work.min(DENSE_PASSES * crew.price(&LP, call, f64::INFINITY)?.step));
    }
    Ok(work)
}

/// Whether there is a target on a dense node. A few sweeps then cost no more than the LP's first passes, which would be
/// far behind.
fn is_hurried(call: &Call<'_>) -> bool {
    call.options.target.is_some() && is_soft_and_dense(call)
}

fn is_soft_and_dense(call: &Call<'_>) -> bool {
    is_dense(call.ledger.node()) && !call.ledger.model().pairs.tables.forbids()
}

/// The lane whose work counts for least, with a turn that takes it a little past the next.
fn next_turn(lanes: &[Lane; LANES.len()], crew: &Crew, call: &Call<'_>) -> Option<(usize, Turn)> {
    let others = |index: usize| (0..lanes.len()).filter(move |&other| other != index);
    let weights: [Option<u64>; LANES.len()] = std::array::from_fn(|index| {
        let hope = others(index).map(|other| lanes[other].hope()).fold(Cost::LOWEST, Cost::max);
        lanes[index].weight(crew, call, hope)
    });
    let count = |index: usize| Some(lanes[index].commitment(crew, call).saturating_mul(weights[index]?));
    let (own, next) = (0..lanes.len()).filter_map(|index| Some((count(index)?, index))).min()?;
    let (lane, weight) = (&lanes[next], weights[next]?);
    let behind = others(next).filter_map(count).min().map_or(u64::MAX, |rival| (rival - own) / weight);
    // A lane's weight can change with any proof, so its turn is short even if it is far behind.
    let length = behind.min(lane.spent).saturating_add(LEAST_TURN.max(lane.spent / TURN_PARTS));
    let running = || others(next).filter(|&other| weights[other].is_some() && lanes[other].is_running());
    // A rival's last proof is worth keeping time for as far as its share covers it.
    let reserve = |other: usize| {
        let share = (lane.spent * weight).saturating_sub(lanes[other].spent);
        lanes[other].outlook(crew).map_or(0, |outlook| outlook.closing.min(share))
    };
    let least_removed =
        running().next().map_or(0, |_| call.ledger.node().labels.len() / NARROWING_PARTS).max(1);
    Some((next, Turn { end: length, reserved: running().map(reserve).sum(), least_removed }))
}

impl Lane {
    fn is_running(&self) -> bool {
        self.run.is_some_and(|run| run.state == State::Running)
    }

    /// What it may yet prove, as far as its value tells.
    fn hope(&self) -> Cost {
        if self.rows.is_empty() { Cost::LOWEST } else { self.value.unwrap_or(Cost::FORBIDDEN) }
    }

    fn outlook(&self, crew: &Crew) -> Option<Outlook> {
        self.run.map(|run| crew.engines.get(run.row.engine).outlook())
    }

    /// The work that it will have had when it has proved what it has now.
    fn commitment(&self, crew: &Crew, call: &Call<'_>) -> u64 {
        let is_waiting = self.spent == 0 && call.watch.share_used() < LAST_START;
        // A time limit can force the last proof, which costs more than one in passing.
        let proof = |outlook: Outlook| {
            if call.options.time_limit.is_some() { outlook.closing } else { outlook.proof }
        };
        // Until it has a value, the others cannot tell how far behind they are.
        let outlook = self.outlook(crew).filter(|_| self.value.is_some());
        if is_waiting { self.wait } else { self.spent.saturating_add(outlook.map_or(0, proof)) }
    }

    /// How many times its work counts, when the others `hope` for this much. `None` if it is out of the race.
    fn weight(&self, crew: &Crew, call: &Call<'_>, hope: Cost) -> Option<u64> {
        let (ledger, row) = (&*call.ledger, self.rows.first()?);
        let (Some(run), Some(value)) = (self.run, self.value) else { return Some(1) };
        let engine = crew.engines.get(row.engine);
        if run.state != State::Running && engine.is_loaded(ledger) && ledger.removable(call.horizon()) == 0 {
            return None;
        }
        let gap = call.goal().above(value);
        // On wide domains the LP stays far from any assignment, and is judged by its own size.
        let room = if gap.is_finite() && !ledger.node().is_wide() { gap } else { call.size(value) };
        let (lead, is_sdp, prover) =
            (ledger.bound().above(value), row.engine == Cause::Sdp, call.shared.prover);
        match engine.outlook().gain > RISING * room {
            _ if is_sdp && prover == Cause::Cycles && lead >= ROUT * gap => None,
            _ if is_sdp && matches!(prover, Cause::Lp | Cause::Cycles) && lead >= LEAD * gap => {
                Some(TRAILING)
            }
            false if lead >= LEAD * gap => None,
            false if hope.is_finite() && hope.above(value) >= HOPELESS.0 * gap => Some(HOPELESS.1),
            false if hope.above(value) >= LEAD * gap => Some(TRAILING),
            _ => Some(1),
        }
    }

    /// Starts the next row, or advances the run by `turn.end`.
    fn take_turn(&mut self, crew: &mut Crew, call: &mut Call<'_>, turn: Turn) -> Result<()> {
        let row = self.rows[0];
        let is_current = row.narrows || crew.engines.get(row.engine).is_loaded(&call.ledger);
        let Some(run) = self.run.as_mut().filter(|_| is_current) else { return self.start(crew, call) };
        if run.state == State::Converged {
            // It waits for the others to finish, or else would set them back.
            if turn.least_removed > 1 && crew.engines.get(row.engine).is_loaded(&call.ledger) {
                self.spent += turn.end;
                return Ok(());
            }
            if !crew.narrow(call)? {
                return Ok(());
            }
            run.state = State::Running;
        }
        run.advance(crew, call, Turn { end: run.spent.saturating_add(turn.end), ..turn })?;
        self.value = call.shared.hints.estimate;
        if run.state == State::Spent && !row.tightened {
            self.past.unproved = self.value;
        }
        // A run that narrows is kept, in case the node has more to lose.
        if run.state == State::Spent || (run.state == State::Converged && !row.narrows) {
            (self.rows, self.run) = (&self.rows[1..], None);
        }
        Ok(())
    }

    fn start(&mut self, crew: &mut Crew, call: &mut Call<'_>) -> Result<()> {
        let row = self.rows[0];
        self.run = None;
        if (row.applies)(call, &self.past) {
            if row.tightened {
                crew.engines.save(call)?;
                crew.round(call, None, ROUNDINGS)?;
            }
            if crew.narrow(call)? {
                self.run = Run::start(row, crew, call)?;
            }
            // An engine that cannot take the node as it is cannot take it with cuts.
            if self.run.is_none() && !row.tightened {
                self.rows = &[];
                return Ok(());
            }
        }
        if self.run.is_none() {
            self.rows = &self.rows[1..];
        }
        Ok(())
    }
}
