//! Variable elimination on some functions of a residual. The others count at their least.

use std::collections::{BTreeMap, BTreeSet};

use crate::Result;
use crate::constraints::Constraints;
use crate::domains::Domains;
use crate::number::{Cost, FORBIDDEN};
use crate::residual::{Function, Residual};

/// Of all the tables that are held at one time, and of the tuples of all buckets.
const MOST_CELLS: usize = 1 << 27;
const MOST_TUPLES: u128 = 1 << 38;
/// The room below the goal takes at most this many bits, so that two cells add up in 64.
const TOP_BITS: u32 = 61;

/// What a step lists. A factor or a row keeps only some of its variables, and takes its best with the others.
#[derive(Default)]
pub struct Plan {
    pub order: Vec<usize>,
    pub tables: BTreeSet<usize>,
    pub factors: BTreeMap<usize, BTreeSet<usize>>,
    pub rows: BTreeMap<usize, BTreeSet<usize>>,
}

/// Costs from 0 to the top on the live values of some free variables, which are in the plan's order. The last changes fastest.
struct Piece {
    scope: Vec<usize>,
    cells: Vec<i64>,
}

struct Elimination<'e> {
    domains: &'e Domains,
    turns: Vec<Option<usize>>,
    /// For each live value, how many come before it in its variable.
    ranks: Vec<usize>,
    /// For each turn, the pieces whose first variable has it. Those with none come last.
    buckets: Vec<Vec<Piece>>,
    held: usize,
    shift: u32,
    top: i64,
}

/// Returns how much the functions add to the last bound, as far as that is below the positive `room`.
pub fn eliminate(
    plan: &Plan,
    (domains, residual, constraints): (&Domains, &mut Residual<'_>, &mut Constraints<'_>),
    room: Cost,
) -> Result<Cost> {
    let (mut turns, mut ranks) = (vec![None; domains.variables()], vec![0; domains.total_values()]);
    for (turn, &variable) in plan.order.iter().enumerate() {
        turns[variable] = Some(turn);
        domains.live_values(variable).enumerate().for_each(|(rank, value)| ranks[value] = rank);
    }
    let shift = (room.ilog2() + 1).saturating_sub(TOP_BITS);
    let (buckets, top) = ((0..=plan.order.len()).map(|_| Vec::new()).collect(), -(-room >> shift) as i64);
    let mut elimination = Elimination { domains, turns, ranks, buckets, held: 0, shift, top };
    elimination.fill(plan, residual, constraints)?;
    elimination.weigh()?;
    for turn in 0..plan.order.len() {
        elimination.empty_bucket(turn)?;
    }
    let sums = elimination.buckets[plan.order.len()].iter().map(|piece| Cost::from(piece.cells[0]));
    Ok(sums.sum::<Cost>().min(top.into()) << shift)
}

impl Elimination<'_> {
    /// The free ones among some variables, in the plan's order.
    fn scope(&self, variables: impl IntoIterator<Item = usize>) -> Result<Vec<usize>> {
        let mut scope =
            Vec::from_iter(variables.into_iter().filter(|&variable| self.domains.is_free(variable)));
        ensure!(
            scope.iter().all(|&variable| self.turns[variable].is_some()),
            "a variable is not in the order"
        );
        scope.sort_unstable_by_key(|&variable| self.turns[variable]);
        scope.dedup();
        Ok(scope)
    }

    fn size(&self, scope: &[usize]) -> usize {
        scope.iter().fold(1, |size, &variable| size.saturating_mul(self.domains.count(variable)))
    }

    /// Counts the cells of a new piece.
    fn hold(&mut self, scope: &[usize], times: usize) -> Result<usize> {
        ensure!(
            self.size(scope).saturating_mul(times) <= MOST_CELLS - self.held,
            "its tables pass {MOST_CELLS} cells"
        );
        self.held += self.size(scope);
        Ok(self.size(scope))
    }

    /// How far one label of a variable moves the place in a piece.
    fn stride(&self, scope: &[usize], variable: usize) -> usize {
        scope.iter().position(|&own| own == variable).map_or(0, |position| self.size(&scope[position + 1..]))
    }

    fn bucket(&self, scope: &[usize]) -> usize {
        scope.first().and_then(|&first| self.turns[first]).unwrap_or(self.buckets.len() - 1)
    }

    /// Adds a piece whose costs `write` lowers from the forbidden. None of them is below `counted`.
    fn add(
        &mut self,
        scope: Vec<usize>,
        counted: Cost,
        write: impl FnOnce(&Self, &[usize], &mut [Cost]),
    ) -> Result<()> {
        let mut costs = vec![FORBIDDEN; self.hold(&scope, 3)?];
        write(self, &scope, &mut costs);
        let cells =
            costs.iter().map(|cost| ((cost - counted) >> self.shift).min(self.top.into()) as i64).collect();
        let bucket = self.bucket(&scope);
        self.buckets[bucket].push(Piece { scope, cells });
        Ok(())
    }

    fn fill(
        &mut self,
        plan: &Plan,
        residual: &mut Residual<'_>,
        constraints: &mut Constraints<'_>,
    ) -> Result<()> {
        let domains = self.domains;
        let offset = |this: &Self, scope: &[usize], value: usize| {
            this.stride(scope, domains.owner(value)) * this.ranks[value]
        };
        for &variable in plan.order.iter().filter(|&&variable| domains.is_free(variable)) {
            self.add(vec![variable], 0, |_, _, costs| {
                costs
                    .iter_mut()
                    .zip(domains.live_values(variable))
                    .for_each(|(cost, value)| *cost = residual.excess(value));
            })?;
        }
        for &table in &plan.tables {
            let [first, second] = residual.tables.list[table].variables;
            self.add(
                self.scope([first, second])?,
                residual.counted(Function::Table(table)),
                |this, scope, costs| {
                    for one in domains.live_values(first) {
                        let (line, start) =
                            (residual.line(table, first, domains.label(one)), offset(this, scope, one));
                        let stride = this.stride(scope, second);
                        domains
                            .live_labels(second)
                            .enumerate()
                            .for_each(|(rank, label)| costs[start + rank * stride] = line(label));
                    }
                },
            )?;
        }
        for (&factor, kept) in &plan.factors {
            self.add(
                self.scope(kept.iter().copied())?,
                residual.counted(Function::Factor(factor)),
                |this, scope, costs| {
                    residual.project(domains, factor, false, |value| offset(this, scope, value), costs);
                },
            )?;
        }
        for (&row, kept) in &plan.rows {
            for sign in [1, -1] {
                let Some(side) = constraints.side(domains, row, sign) else { continue };
                let room = constraints.rows[row].room(domains, side, &mut constraints.losses);
                self.add(self.scope(kept.iter().copied())?, 0, |_, scope, costs| {
                    let sums = scope.iter().fold(vec![0], |sums: Vec<Cost>, &variable| {
                        let own = |sum: Cost| domains.live_values(variable).map(move |value| (sum, value));
                        sums.into_iter()
                            .flat_map(own)
                            .map(|(sum, value)| sum + constraints.losses[value])
                            .collect()
                    });
                    costs.iter_mut().zip(sums).filter(|own| own.1 <= room).for_each(|own| *own.0 = 0);
                })?;
            }
        }
        Ok(())
    }

    /// Refuses an order that is too wide or too long, before any work on it.
    fn weigh(&self) -> Result<()> {
        let (mut passed, mut tuples) = (vec![Vec::new(); self.buckets.len()], 0);
        for (turn, pieces) in self.buckets.iter().enumerate() {
            let own = pieces.iter().flat_map(|piece| piece.scope.iter().copied());
            let scope = self.scope(own.chain(std::mem::take(&mut passed[turn])))?;
            let rest = scope.get(1..).unwrap_or_default();
            tuples += self.size(&scope) as u128;
            ensure!(self.size(rest) <= MOST_CELLS && tuples <= MOST_TUPLES, "the order passes the limits");
            passed[self.bucket(rest)].extend(rest);
        }
        Ok(())
    }

    /// Replaces the pieces of a variable by their least sum over its values.
    fn empty_bucket(&mut self, turn: usize) -> Result<()> {
        let pieces = std::mem::take(&mut self.buckets[turn]);
        let scope = self.scope(pieces.iter().flat_map(|piece| piece.scope.iter().copied()))?;
        let Some((_, rest)) = scope.split_first() else { return Ok(()) };
        let mut cells = vec![self.top; self.hold(rest, 1)?];
        let levels = Vec::from_iter(scope.iter().map(|&variable| {
            let moves = pieces.iter().enumerate().filter(|piece| piece.1.scope.contains(&variable));
            let (ending, going_on): (Vec<_>, Vec<_>) =
                moves.partition(|piece| piece.1.scope.last() == Some(&variable));
            Level {
                size: self.domains.count(variable),
                stride: self.stride(rest, variable),
                ending: ending.into_iter().map(|(number, piece)| (number, &piece.cells[..])).collect(),
                going_on: going_on
                    .into_iter()
                    .map(|(number, own)| (number, self.stride(&own.scope, variable)))
                    .collect(),
            }
        }));
        visit(&levels, &mut vec![0; pieces.len()], (0, self.top), &mut cells);
        self.held -= pieces.iter().map(|piece| piece.cells.len()).sum::<usize>();
        let bucket = self.bucket(rest);
        self.buckets[bucket].push(Piece { scope: rest.to_vec(), cells });
        Ok(())
    }
}

/// One variable of a bucket: its values, its stride in the result, the pieces that end with it, and its strides in the others.
struct Level<'p> {
    size: usize,
    stride: usize,
    ending: Vec<(usize, &'p [i64])>,
    going_on: Vec<(usize, usize)>,
}

/// Lowers `result` to the sums of the tuples that stay below `top`. The earlier variables have given `sum`, and led to these
/// `places` in the pieces.
fn visit(levels: &[Level<'_>], places: &mut [usize], (sum, top): (i64, i64), result: &mut [i64]) {
    let Some((level, later)) = levels.split_first() else { return };
    for rank in 0..level.size {
        let sum =
            level.ending.iter().fold(sum, |sum, &(piece, cells)| top.min(sum + cells[places[piece] + rank]));
        if later.is_empty() {
            result[rank * level.stride] = result[rank * level.stride].min(sum);
        } else if sum < top {
            visit(later, places, (sum, top), &mut result[rank * level.stride..]);
        }
        level.going_on.iter().for_each(|&(piece, stride)| places[piece] += stride);
    }
    level.going_on.iter().for_each(|&(piece, stride)| places[piece] -= stride * level.size);
}
