//! The dual simplex method, for a program of [`Choices`].
//!
//! Any multipliers are a start, since each block can take its cheapest column. A row that has one is pivoted in like a
//! row that is broken. So a warm start needs no basis, and a basis that is full or has lost its accuracy is dropped.

mod basis;
mod choices;
mod inverse;
mod parts;
mod ratio;

use self::basis::{Basis, Entering, OUT};
pub(in crate::relaxations) use self::choices::Choices;
use self::parts::Parts;
use self::ratio::Ratio;
use crate::base::{Claim, Grow, Result, Watch, split_mix};

/// A weight or a scaled row that is out of its range by less counts as within it.
const TOLERANCE: f64 = 1e-9;
/// A tight row that is missed by more shows that the inverse has lost its accuracy.
const MOST_DRIFT: f64 = 1e-6;
/// Each cost rises at random by up to this share of itself and of a typical one. That breaks the ties on which the
/// method could circle.
const PERTURBATION: f64 = 1e-7;
/// The steepest edge is looked for among this many of the most broken rows, and as many of the most negative columns.
const CANDIDATES: usize = 4;
/// With more tight rows, a pivot can take milliseconds.
const MOST_TIGHT: usize = 2048;
/// What it keeps for each column, row and term, with the multipliers of its caller.
const BYTES: [usize; 3] = [112, 176, 32];

/// Why the pivots have ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::relaxations) enum End {
    Optimal,
    /// The bound has passed its target.
    Target,
    /// The work is used up.
    Paused,
    /// The call must stop, and only the multipliers are of any further use.
    Stopped,
}

/// What is out of its range.
#[derive(Clone, Copy, Debug)]
enum Leaving {
    Basic(usize),
    Row { row: usize, side: f64 },
}

#[derive(Debug, Default)]
pub(in crate::relaxations) struct Simplex {
    pub program: Choices,
    /// Of the scaled rows.
    multipliers: Vec<f64>,
    /// Under the perturbed costs: each column's reduced cost, the bound, and how much of that they can account for.
    reduced: Vec<f64>,
    value: f64,
    noise: f64,
    typical_cost: f64,
    parts: Parts,
    basis: Basis,
    ratio: Ratio,
    /// What it claims apart from the inverse.
    bytes: usize,
    /// Whether a basis has been dropped since the program was loaded. It may then never reach the optimum.
    pub has_dropped: bool,
    /// The multipliers that the bases give under the true costs.
    polished: Vec<f64>,
    scratch: Vec<f64>,
}

impl Simplex {
    /// Readies the program for this many columns, rows and terms. False if there is no room.
    pub fn reset(&mut self, counts: [usize; 3], claim: &mut Claim) -> Result<bool> {
        self.bytes = counts.iter().zip(BYTES).map(|(count, bytes)| count * bytes).sum();
        self.basis.inverse.order = 0;
        let fits = claim.cover(self.bytes + self.basis.inverse.next_bytes());
        if fits { self.program.reset(counts[0], counts[2]).map(|()| true) } else { Ok(false) }
    }

    /// Comes after the program's last row.
    pub fn load(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        self.has_dropped = false;
        self.program.transpose(watch).and_then(|()| self.parts.find(&self.program))
    }

    /// For each column, its weight in the last basis. The rows hold only if that is optimal.
    pub fn weights(&self) -> &[f64] {
        &self.basis.weights
    }

    /// Starts on the present costs, from a multiplier for each row as it was pushed.
    pub fn start(&mut self, multipliers: &[f64], watch: &mut Watch<'_>) -> Result<()> {
        let program = &self.program;
        self.multipliers.assign(multipliers)?;
        for (row, multiplier) in self.multipliers.iter_mut().enumerate() {
            *multiplier = program.admitted(row, *multiplier * program.scales[row]);
        }
        // The geometric mean is not thrown by a few huge penalties. The mean of the bits is near enough to it.
        let sizes = program.costs.iter().map(|cost| cost.abs()).filter(|size| size.is_normal());
        let (count, sum) = sizes.fold((0, 0), |(count, sum), size| (count + 1, sum + (size.to_bits() >> 32)));
        self.typical_cost = sum.checked_div(count).map_or(1.0, |mean| f64::from_bits(mean << 32));
        self.drop_basis(watch)
    }

    fn perturbation(&self, column: usize) -> f64 {
        let share = (split_mix(column as u64) >> 11) as f64 / (1u64 << 53) as f64;
        PERTURBATION * share * (self.program.costs[column].abs().min(f64::MAX) + self.typical_cost)
    }

    fn drop_basis(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        self.reduced.assign(&self.program.costs)?;
        (0..self.reduced.len()).for_each(|column| self.reduced[column] += self.perturbation(column));
        watch.spend_on_set_up(4 * self.program.size())?;
        self.value = self.program.reduce(&self.multipliers, &mut self.reduced);
        self.basis.reset(&self.program, &self.reduced)?;
        let size = |&key: &u32| self.program.costs[key as usize].abs() + self.typical_cost;
        self.noise = PERTURBATION * self.basis.keys.iter().map(size).sum::<f64>();
        self.parts.rewind();
        self.polished.assign(&self.multipliers).and(self.ratio.reset(&self.program))
    }

    /// Pivots for about `work`, or until the bound passes `target`. If the rows cannot hold, it goes to the `ceiling`.
    pub fn run(
        &mut self,
        (target, ceiling): (f64, f64),
        work: u64,
        claim: &mut Claim,
        watch: &mut Watch<'_>,
    ) -> Result<End> {
        let end = watch.work().saturating_add(work);
        loop {
            if !self.value.is_finite()
                || self.value * (1.0 - PERTURBATION.copysign(self.value)) - self.noise >= target
            {
                return Ok(End::Target);
            }
            if watch.work() >= end {
                return Ok(End::Paused);
            }
            self.basis.settle(&self.program)?;
            let Basis { tight, sums, inverse, .. } = &self.basis;
            let has_drifted =
                tight.iter().any(|&(row, side)| !(..MOST_DRIFT).contains(&(sums[row as usize] - side).abs()));
            if has_drifted || tight.len() == MOST_TIGHT || !claim.cover(self.bytes + inverse.next_bytes()) {
                self.has_dropped = true;
                self.drop_basis(watch)?;
            }
            let Some(leaving) = self.next_leaving()? else { return Ok(End::Optimal) };
            if let Some(end) = self.pivot(leaving, ceiling, watch)? {
                return Ok(end);
            }
        }
    }

    /// Whether the start needs no pivot.
    pub fn is_optimal(&mut self) -> Result<bool> {
        self.next_leaving().map(|leaving| leaving.is_none())
    }

    /// Goes on to the first part that is not optimal.
    fn next_leaving(&mut self) -> Result<Option<Leaving>> {
        loop {
            if let Some(leaving) = self.price() {
                return Ok(Some(leaving));
            }
            self.polish()?;
            if !self.parts.advance() {
                return Ok(None);
            }
            self.basis.retire();
        }
    }

    /// What leaves next in the present part: the one that is furthest out for the length of its line.
    fn price(&mut self) -> Option<Leaving> {
        let (program, basis) = (&self.program, &mut self.basis);
        let [mut rows, mut columns] = [[(TOLERANCE, None); CANDIDATES]; 2];
        for row in self.parts.present() {
            let (sum, multiplier, [low, high]) = (basis.sums[row], self.multipliers[row], program.spans[row]);
            let side = if multiplier == 0.0 { sum.max(low).min(high) } else { program.side(row, multiplier) };
            if (side - sum).abs() > rows[0].0 && basis.row_places[row] == OUT {
                admit(&mut rows, ((side - sum).abs(), Some(Leaving::Row { row, side })));
            }
        }
        for (place, &column) in basis.basics.iter().enumerate() {
            if -basis.weights[column as usize] > columns[0].0 {
                admit(&mut columns, (-basis.weights[column as usize], Some(Leaving::Basic(place))));
            }
        }
        basis.inverse.visits += 6 * (self.parts.present().len() + basis.basics.len());
        let scored = rows.into_iter().chain(columns).filter_map(|(distance, leaving)| {
            let square = match leaving? {
                Leaving::Row { row, .. } => basis.slack_line(program, row),
                Leaving::Basic(place) => basis.inverse.line(place).iter().map(|entry| entry * entry).sum(),
            };
            Some((distance * distance / square, leaving?))
        });
        scored.max_by(|one, other| one.0.total_cmp(&other.0)).map(|best| best.1)
    }

    fn pivot(&mut self, leaving: Leaving, ceiling: f64, watch: &mut Watch<'_>) -> Result<Option<End>> {
        let (program, basis) = (&self.program, &mut self.basis);
        let (place, miss) = match leaving {
            Leaving::Basic(place) => {
                let weight = basis.weights[basis.basics[place] as usize];
                basis.release(program, place);
                (place, weight)
            }
            Leaving::Row { row, side } => {
                basis.tighten(program, row, side)?;
                (basis.basics.len() - 1, side - basis.sums[row])
            }
        };
        watch.spend(self.ratio.aim(program, basis, place, miss.signum())?);
        let goal = (miss.abs(), ceiling + self.noise - self.value);
        let step = self.ratio.walk((program, basis), (&self.reduced, &self.multipliers), goal, watch)?;
        let Some(step) = step else { return Ok(Some(End::Stopped)) };
        for (&(row, _), speed) in basis.tight.iter().zip(&self.ratio.direction) {
            let multiplier = &mut self.multipliers[row as usize];
            *multiplier = program.admitted(row as usize, *multiplier + step.length * speed);
        }
        let work = self.ratio.advance(program, step.length, &mut self.reduced);
        self.value += step.gain;
        let Some(entering) = step.entering else {
            // The basis lacks a column.
            return self.drop_basis(watch).map(|()| Some(End::Target));
        };
        if let Entering::Slack(row) = entering {
            self.multipliers[basis.tight[row].0 as usize] = 0.0;
        }
        basis.enter(program, place, entering)?;
        Ok(watch.spend(work + std::mem::take(&mut basis.inverse.visits) / 3).then_some(End::Stopped))
    }

    /// Takes the perturbation out of the present part's multipliers.
    fn polish(&mut self) -> Result<()> {
        self.scratch.refill(self.basis.tight.len(), 0.0)?;
        for place in 0..self.basis.basics.len() {
            let Some(column) = Some(self.basis.basics[place]).filter(|&column| column != OUT) else {
                continue;
            };
            let (column, key) = (column as usize, self.basis.key_of(&self.program, column as usize));
            let excess = self.reduced[column]
                - self.reduced[key]
                - (self.perturbation(column) - self.perturbation(key));
            let line = self.basis.inverse.line(place);
            self.scratch.iter_mut().zip(line).for_each(|(change, entry)| *change += excess * entry);
        }
        self.parts.present().for_each(|row| self.polished[row] = self.multipliers[row]);
        for (&(row, _), change) in self.basis.tight.iter().zip(&self.scratch) {
            let multiplier = &mut self.polished[row as usize];
            *multiplier = self.program.admitted(row as usize, *multiplier + change);
        }
        self.basis.inverse.visits += self.scratch.len().pow(2);
        Ok(())
    }

    /// Writes a multiplier for each row as it was pushed, and returns the unproved bound that they give. They are the
    /// polished ones, unless the perturbed do better.
    pub fn conclude(&mut self, multipliers: &mut [f64], watch: &mut Watch<'_>) -> Result<f64> {
        self.polish()?;
        let mut best = (f64::NEG_INFINITY, &self.polished);
        for candidate in [&self.polished, &self.multipliers] {
            self.scratch.assign(&self.program.costs)?;
            let value = self.program.reduce(candidate, &mut self.scratch);
            best = if value > best.0 { (value, candidate) } else { best };
        }
        let unscaled = best.1.iter().zip(&self.program.scales).map(|(multiplier, scale)| multiplier / scale);
        multipliers.iter_mut().zip(unscaled).for_each(|(out, multiplier)| *out = multiplier);
        watch.spend(2 * self.program.size() + std::mem::take(&mut self.basis.inverse.visits) / 3);
        Ok(best.0)
    }
}

/// Puts an item in the place of the least, which comes first.
fn admit<T: Copy>(best: &mut [(f64, T); CANDIDATES], item: (f64, T)) {
    best[0] = item;
    best.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
}
