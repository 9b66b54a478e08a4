//! Tables that are whole multiples of one matrix and of its transpose. A QAP has one for each pair, and in full they would
//! grow with the fourth power of its size.

use std::sync::Arc;

use super::{Band, Form, Header, Table, Tables};
use crate::base::{Cost, Grow, Result, gcd};
use crate::model::{Grid, ModelBuilder};

/// Narrower tables take little room in full, and are quicker to read so.
const LEAST_SIDE: usize = 32;
/// Doubles hold every whole number up to this.
const MOST_WHOLE: i128 = 1 << f64::MANTISSA_DIGITS;

/// A square matrix of whole numbers.
#[derive(Debug)]
pub(crate) struct Square {
    side: usize,
    /// Row by row, and then column by column unless it is symmetric.
    entries: Vec<f64>,
    /// The corners of the convex hull of the pairs of an entry and its mirror image. A multiple has its extremes there.
    corners: Vec<[i64; 2]>,
    /// The greatest that its entries have in common.
    divisor: u64,
    pub(super) band: Band,
}

impl Square {
    /// `None` if its multiples are better stored in full, or doubles do not hold its `entries`.
    pub fn new(side: usize, entries: impl Iterator<Item = Cost>) -> Result<Option<Arc<Self>>> {
        let (mut all, mut pairs) = (Vec::new(), Vec::new());
        if side < LEAST_SIDE {
            return Ok(None);
        }
        all.make_room(side * side)?;
        all.extend(entries.map_while(whole).map(|entry| entry as f64));
        if all.len() != side * side {
            return Ok(None);
        }
        let mirror = |at: usize| at % side * side + at / side;
        pairs.make_room(all.len())?;
        pairs.extend((0..all.len()).map(|at| [all[at] as i64, all[mirror(at)] as i64]));
        if pairs.iter().any(|pair| pair[0] != pair[1]) {
            all.make_room(pairs.len())?;
            all.extend(pairs.iter().map(|pair| pair[1] as f64));
        }
        let divisor = pairs.iter().fold(0, |divisor, pair| gcd(pair[0].unsigned_abs(), divisor));
        let band = Band::of(&all[..side * side], side, side);
        Ok(Some(Arc::new(Self { side, entries: all, corners: hull(&mut pairs)?, divisor, band })))
    }

    pub fn side(&self) -> usize {
        self.side
    }

    pub fn is_symmetric(&self) -> bool {
        self.entries.len() == self.side * self.side
    }

    /// A row, and the column of the same number.
    #[inline(always)]
    pub fn lines(&self, index: usize) -> [&[f64]; 2] {
        let columns = self.entries.len() - self.side * self.side;
        [0, columns].map(|start| &self.entries[start + index * self.side..][..self.side])
    }
}

fn whole(cost: Cost) -> Option<i64> {
    cost.to_integer().filter(|number| number.abs() <= MOST_WHOLE).map(|number| number as i64)
}

/// The corners of a convex hull, by Andrew's monotone chains.
fn hull(points: &mut [[i64; 2]]) -> Result<Vec<[i64; 2]>> {
    let mut corners: Vec<[i64; 2]> = Vec::new();
    points.sort_unstable();
    for _ in 0..2 {
        let start = corners.len();
        for &point in points.iter() {
            let step = |from: [i64; 2], axis: usize| i128::from(point[axis] - from[axis]);
            while let [.., before, last] = corners[start..]
                && step(before, 0) * step(last, 1) <= step(before, 1) * step(last, 0)
            {
                corners.pop();
            }
            corners.try_push(point)?;
        }
        points.reverse();
    }
    Ok(corners)
}

/// The first weight times a matrix, plus the second times its transpose. No product and no sum rounds.
#[derive(Clone, Copy)]
pub(crate) struct Multiple<'a> {
    pub weights: [f64; 2],
    pub matrix: &'a Square,
}

impl<'a> Multiple<'a> {
    /// Its transpose.
    #[inline(always)]
    pub fn turned(self) -> Self {
        Self { weights: [self.weights[1], self.weights[0]], ..self }
    }

    #[inline(always)]
    pub fn get(self, row: usize, column: usize) -> f64 {
        let [there, home] = self.matrix.lines(row);
        self.weights[0] * there[column] + self.weights[1] * home[column]
    }

    #[inline(always)]
    pub fn row(self, row: usize) -> impl Iterator<Item = f64> + use<'a> {
        let ([there, home], [out, back]) = (self.matrix.lines(row), self.weights);
        there.iter().zip(home).map(move |(there, home)| out * there + back * home)
    }

    /// Row by row.
    pub fn entries(self) -> impl Iterator<Item = f64> + use<'a> {
        (0..self.matrix.side).flat_map(move |row| self.row(row))
    }

    fn is_potts(self) -> bool {
        let (side, same, different) = (self.matrix.side, self.get(0, 0), self.get(0, 1));
        self.entries()
            .enumerate()
            .all(|(at, entry)| entry == if at % (side + 1) == 0 { same } else { different })
    }
}

impl<'a> Table<'a> {
    /// The table as a multiple, if it is stored as one.
    #[inline(always)]
    pub fn multiple(self) -> Option<Multiple<'a>> {
        let Form::Multiple(number) = self.header.form else { return None };
        Some(self.multiple_of(number))
    }

    #[inline(always)]
    pub(super) fn multiple_of(self, number: u8) -> Multiple<'a> {
        Multiple { weights: [self.floors[0], self.floors[1]], matrix: &self.matrices[usize::from(number)] }
    }
}

impl ModelBuilder {
    /// Stores a multiple for [`ModelBuilder::connect`]. `None` if it must be stored in full.
    pub(crate) fn store_as_multiple(
        &mut self,
        matrix: &Arc<Square>,
        weights: [Cost; 2],
    ) -> Result<Option<u32>> {
        let id = self.tables.push_as_multiple(matrix, weights)?;
        if let Some(table) = id.map(|id| self.tables.get(id))
            && let Grid::Regular { step, places: 0 } = &mut self.grid
        {
            let mut entries =
                (0..matrix.side).flat_map(|row| (0..matrix.side).map(move |at| table.get(row, at)));
            // This divides every entry, so a step that divides it holds them all.
            let [out, back] = weights.map(|weight| weight.to_f64().abs() as u64);
            let common = gcd(out, back) * matrix.divisor;
            while !common.is_multiple_of(*step)
                && let Some(entry) = entries.next()
            {
                *step = gcd(entry.abs() as u64, *step);
            }
        }
        Ok(id)
    }
}

impl Tables {
    /// Stores a multiple of another model. `None` if the table is none, or must be stored in full.
    pub fn copy_multiple(&mut self, other: &Self, id: u32) -> Result<Option<u32>> {
        let Table { header, floors, matrices } = other.get(id);
        let Form::Multiple(number) = header.form else { return Ok(None) };
        self.push_as_multiple(&matrices[usize::from(number)], [floors[0].into(), floors[1].into()])
    }

    /// Every reader sees what [`Tables::push`] would have stored.
    fn push_as_multiple(&mut self, matrix: &Arc<Square>, weights: [Cost; 2]) -> Result<Option<u32>> {
        let [Some(out), Some(back)] = weights.map(|weight| whole(weight).map(i128::from)) else {
            return Ok(None);
        };
        let terms =
            matrix.corners.iter().map(|&[there, home]| (out * i128::from(there), back * i128::from(home)));
        let known = self.matrices.iter().position(|own| Arc::ptr_eq(own, matrix));
        let number = u8::try_from(known.unwrap_or(self.matrices.len())).ok();
        let is_exact = terms.clone().all(|terms| terms.0.abs() + terms.1.abs() <= MOST_WHOLE);
        let is_zero = terms.clone().all(|terms| terms.0 + terms.1 == 0);
        let Some(number) = number.filter(|_| is_exact && !is_zero) else { return Ok(None) };
        let (multiple, side) = (Multiple { weights: [out as f64, back as f64], matrix }, matrix.side);
        if multiple.is_potts() {
            return self
                .push_potts(side, side, multiple.get(0, 0).into(), multiple.get(0, 1).into())
                .map(Some);
        }
        let (id, start) = (self.headers.len() as u32, self.floors.len());
        self.check_room(start + side * side)?;
        self.headers.make_room(1)?;
        self.floors.make_room(2)?;
        if known.is_none() {
            self.matrices.try_push(Arc::clone(matrix))?;
        }
        self.floors.extend(multiple.weights);
        let extremes = terms.map(|terms| (terms.0 + terms.1) as i64 as f64);
        let (min, max) = (extremes.clone().fold(f64::MAX, f64::min), extremes.fold(f64::MIN, f64::max));
        self.headers.push(Header { min, max, ..Header::new(start, side, side, Form::Multiple(number)) });
        self.implied += self.headers[id as usize].implied();
        Ok(Some(id))
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::base::Random;
    use crate::model::Sense;
    use crate::node::{End, Node, Side};

    const SIDE: usize = LEAST_SIDE;

    /// A chain of multiples, or of the same tables in full. Some matrices are symmetric, even, too long, or give Potts tables.
    fn chain(seed: u64, is_full: bool) -> crate::Model {
        let (mut random, mut builder) = (Random::new(seed), ModelBuilder::new());
        builder.set_sense(if seed.is_multiple_of(2) { Sense::Minimize } else { Sense::Maximize });
        let noise = Array2::from_shape_simple_fn((SIDE, SIDE), || random.below(99) as i64 - 40);
        let matrix = match seed % 5 {
            0 => &noise + &noise.t(),
            1 => noise * 6,
            2 => noise * ((1 << 46) + 1),
            3 => &noise - &noise.t() + Array2::<i64>::eye(SIDE),
            _ => noise,
        };
        let weights = Vec::from_iter((0..2 * SIDE).map(|_| random.below(7) as i64 - 3));
        builder.add_variables(&[SIDE; SIDE + 1]).unwrap();
        if is_full {
            for (first, own) in weights.chunks(2).enumerate() {
                let table = &matrix * own[0] + &matrix.t() * own[1];
                if table.iter().any(|&entry| entry != 0) {
                    builder.add_pairwise(first, first + 1, table.view()).unwrap();
                }
            }
        } else {
            let (table, scope) =
                (builder.share_table(matrix.view()).unwrap(), |at| (at / 2 + at % 2, at / 2 + 1 - at % 2));
            builder.add_weighted(table, weights.len(), scope, |at| weights[at].into()).unwrap();
        }
        builder.build().unwrap()
    }

    /// All that a reader can see of each table, and what the LP makes of it both ways, with some values gone.
    fn seen(model: &crate::Model) -> Vec<(Vec<Cost>, Vec<f64>)> {
        let (mut node, mut live) =
            (Node::default(), Vec::from_iter((0..model.values()).map(|at| at % 83 > 0)));
        crate::base::unwatched(|watch| node.build(model, &mut live, watch)).unwrap();
        let weights = Vec::from_iter((0..SIDE).map(|at| (at * at % 17) as f64));
        let side = |(variable, end): (usize, End)| {
            let (table, mut sums) = (model.pairs.table(end.edge), vec![0.0; SIDE]);
            Side::new(model, &node, &[], variable, end).minimise(&weights, &mut sums);
            sums.extend([table.min(), table.max(), table.get(3, 1)]);
            let stored = model.pairs.tables.entries(model.pairs.edges[end.edge as usize].table);
            (stored.chain([model.pairs.exact(end.edge, 2, 7)]).collect(), sums)
        };
        node.links.iter().flat_map(|link| link.ends()).map(side).collect()
    }

    #[test]
    fn a_multiple_reads_as_its_entries_would() {
        for seed in 0..20 {
            let (kept, full) = (chain(seed, false), chain(seed, true));
            assert!(kept.pairs.tables.implied > 0 && full.pairs.tables.implied == 0);
            assert!(seen(&kept) == seen(&full), "{seed}");
            assert_eq!((kept.grid, kept.fingerprint().unwrap()), (full.grid, full.fingerprint().unwrap()));
        }
    }
}
