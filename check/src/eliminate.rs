//! Variable elimination on some functions of a residual. The others count at their least.

use std::collections::{BTreeMap, BTreeSet};

use crate::Result;
use crate::cases::Cases;
use crate::domains::Domains;
use crate::number::{Cost, FORBIDDEN};
use crate::residual::Function;

/// Of all the tables that are held at one time.
const MOST_CELLS: usize = 1 << 27;
/// The room below the goal takes at most this many bits, so that two cells add up in 64.
const TOP_BITS: u32 = 61;
/// The last variables of a bucket are taken as one, with up to this many tuples.
const BLOCK_TUPLES: usize = 64;

/// What a step lists. A factor or a row keeps only some of its variables, and takes its best with the others.
#[derive(Default)]
pub struct Plan {
    pub order: Vec<usize>,
    pub tables: BTreeSet<usize>,
    pub factors: BTreeMap<usize, Vec<usize>>,
    pub rows: BTreeMap<usize, Vec<usize>>,
}

/// Some free variables in the plan's order, and costs from 0 to the top on their live values. The last changes fastest.
type Piece = (Vec<usize>, Vec<i64>);

struct Buckets<'a> {
    domains: &'a Domains,
    turns: Vec<Option<usize>>,
    /// For each turn, the pieces whose first variable has it. Those with none come last.
    pieces: Vec<Vec<Piece>>,
    held: usize,
    shift: u32,
    top: i64,
}

/// Returns how much the functions add to the last bound, as far as that is below the positive `room`.
pub fn eliminate(plan: &Plan, cases: &mut Cases, room: Cost) -> Result<Cost> {
    let Cases { domains, residual, constraints, .. } = cases;
    let (mut turns, mut ranks) = (vec![None; domains.variables()], vec![0; domains.total_values()]);
    plan.order.iter().enumerate().for_each(|(turn, &variable)| turns[variable] = Some(turn));
    let shift = (room.ilog2() + 1).saturating_sub(TOP_BITS);
    let (pieces, top) = (vec![Vec::new(); plan.order.len() + 1], -(-room >> shift) as i64);
    let mut buckets = Buckets { domains, turns, pieces, held: 0, shift, top };
    for variable in buckets.scope(&plan.order)? {
        domains.live_values(variable).enumerate().for_each(|(rank, value)| ranks[value] = rank);
        let excesses = domains.live_values(variable).map(|value| residual.excess(value));
        buckets.add(&[variable], 0, |_, out| out.iter_mut().zip(excesses).for_each(|own| *own.0 = own.1))?;
    }
    let offset = |scope: &[usize], value: usize| stride(domains, scope, domains.owner(value)) * ranks[value];
    for &table in &plan.tables {
        let [first, second] = residual.tables.list[table].variables;
        buckets.add(&[first, second], residual.counted(Function::Table(table)), |scope, out| {
            for one in domains.live_values(first) {
                let (line, start) = (residual.line(table, first, domains.label(one)), offset(scope, one));
                domains
                    .live_values(second)
                    .for_each(|b| out[start + offset(scope, b)] = line(domains.label(b)));
            }
        })?;
    }
    for (&factor, kept) in &plan.factors {
        buckets.add(kept, residual.counted(Function::Factor(factor)), |scope, out| {
            residual.project(domains, factor, false, |value| offset(scope, value), out);
        })?;
    }
    for (&row, kept) in &plan.rows {
        for side in [1, -1].map(|sign| constraints.side(domains, row, sign)).into_iter().flatten() {
            let room = constraints.rows[row].room(domains, side, &mut constraints.losses);
            buckets.add(kept, 0, |scope, out| {
                let sums = sums(domains, scope, |_, _, value| constraints.losses[value]);
                out.iter_mut().zip(sums).filter(|own| own.1 <= room).for_each(|own| *own.0 = 0);
            })?;
        }
    }
    (0..plan.order.len()).try_for_each(|turn| buckets.empty(turn))?;
    let total: Cost = buckets.pieces[plan.order.len()].iter().map(|piece| Cost::from(piece.1[0])).sum();
    Ok(total.min(top.into()) << shift)
}

fn size(domains: &Domains, scope: &[usize]) -> usize {
    scope.iter().fold(1, |size, &variable| size.saturating_mul(domains.count(variable)))
}

/// How far one live value of a variable moves the place in a piece.
fn stride(domains: &Domains, scope: &[usize], variable: usize) -> usize {
    scope.iter().position(|&own| own == variable).map_or(0, |position| size(domains, &scope[position + 1..]))
}

/// For each tuple in turn, the sum of the `term` of each variable, its rank among the live values, and that value.
fn sums(domains: &Domains, scope: &[usize], term: impl Fn(usize, usize, usize) -> Cost) -> Vec<Cost> {
    scope.iter().fold(vec![0], |sums, &variable| {
        let terms = domains.live_values(variable).enumerate().map(|(rank, own)| term(variable, rank, own));
        sums.iter().flat_map(|sum| terms.clone().map(move |term| sum + term)).collect()
    })
}

impl Buckets<'_> {
    /// The free ones among some variables, in the plan's order.
    fn scope<'v>(&self, variables: impl IntoIterator<Item = &'v usize>) -> Result<Vec<usize>> {
        let mut scope =
            Vec::from_iter(variables.into_iter().copied().filter(|&own| self.domains.is_free(own)));
        ensure!(scope.iter().all(|&own| self.turns[own].is_some()), "a variable is not in the order");
        scope.sort_unstable_by_key(|&variable| self.turns[variable]);
        scope.dedup();
        Ok(scope)
    }

    /// Counts the cells of a new piece, whose making takes some `times` as many.
    fn hold(&mut self, scope: &[usize], times: usize) -> Result<usize> {
        let size = size(self.domains, scope);
        ensure!(size <= (MOST_CELLS - self.held) / times, "its tables pass {MOST_CELLS} cells");
        self.held += size;
        Ok(size)
    }

    fn push(&mut self, piece: Piece) {
        let turn = piece.0.first().and_then(|&first| self.turns[first]).unwrap_or(self.pieces.len() - 1);
        self.pieces[turn].push(piece);
    }

    /// Adds a piece whose costs `write` lowers from the forbidden. None of them is below `counted`.
    fn add(&mut self, own: &[usize], counted: Cost, write: impl FnOnce(&[usize], &mut [Cost])) -> Result<()> {
        let scope = self.scope(own)?;
        let mut costs = vec![FORBIDDEN; self.hold(&scope, 5)?];
        write(&scope, &mut costs);
        let cells = costs.iter().map(|cost| ((cost - counted) >> self.shift).min(self.top.into()) as i64);
        self.push((scope, cells.collect()));
        Ok(())
    }

    /// Replaces the pieces of a variable by their least sum over its values.
    fn empty(&mut self, turn: usize) -> Result<()> {
        let (pieces, domains) = (std::mem::take(&mut self.pieces[turn]), self.domains);
        let scope = self.scope(pieces.iter().flat_map(|piece| &piece.0))?;
        let Some((_, rest)) = scope.split_first() else { return Ok(()) };
        let mut cells = vec![self.top; self.hold(rest, 1)?];
        let split = (1..scope.len()).find(|&at| size(domains, &scope[at..]) <= BLOCK_TUPLES);
        let (singles, block) = scope.split_at(split.unwrap_or(scope.len()));
        let level = |own: &[usize]| {
            let offsets = |(number, piece): (usize, &Piece)| {
                let offsets =
                    sums(domains, own, |own, rank, _| (rank * stride(domains, &piece.0, own)) as Cost);
                let is_last = piece.0.last().is_some_and(|last| own.contains(last));
                Move { number, is_last, offsets: offsets.into_iter().map(|offset| offset as usize).collect() }
            };
            let moved = pieces.iter().enumerate().filter(|piece| piece.1.0.iter().any(|v| own.contains(v)));
            let stride = own.last().map_or(0, |&last| stride(domains, rest, last));
            (size(domains, own), stride, moved.map(offsets).collect())
        };
        let levels = Vec::from_iter(singles.chunks(1).chain([block]).map(level));
        visit((&levels, &pieces), &mut vec![0; pieces.len()], (0, self.top), &mut cells);
        self.held -= pieces.iter().map(|piece| piece.1.len()).sum::<usize>();
        self.push((rest.to_vec(), cells));
        Ok(())
    }
}

/// How the tuples of a level move the place in a piece, and whether no later level does.
struct Move {
    number: usize,
    offsets: Vec<usize>,
    is_last: bool,
}

/// A variable or the block: its tuples, its stride in the result, and its moves.
type Level = (usize, usize, Vec<Move>);

/// Lowers `out` to the sums of the tuples that stay below `top`. The earlier levels have given `sum` and the `places`.
fn visit(of: (&[Level], &[Piece]), places: &mut [usize], (sum, top): (i64, i64), out: &mut [i64]) {
    let ([(size, stride, moves), later @ ..], pieces) = of else { return };
    let cell = |own: &Move, place: usize| if own.is_last { pieces[own.number].1[place] } else { 0 };
    if later.is_empty() {
        let sums = &mut [sum; BLOCK_TUPLES][..*size];
        for own in moves {
            let cells = own.offsets.iter().map(|offset| cell(own, places[own.number] + offset));
            sums.iter_mut().zip(cells).for_each(|(sum, cell)| *sum = top.min(*sum + cell));
        }
        return out.iter_mut().zip(sums).for_each(|(least, sum)| *least = *sum.min(least));
    }
    for rank in 0..*size {
        moves.iter().for_each(|own| places[own.number] += own.offsets[rank]);
        let sum = moves.iter().fold(sum, |sum, own| top.min(sum + cell(own, places[own.number])));
        if sum < top {
            visit((later, pieces), places, (sum, top), &mut out[rank * stride..]);
        }
        moves.iter().for_each(|own| places[own.number] -= own.offsets[rank]);
    }
}
