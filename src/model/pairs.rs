//! The graph of a model: which variables share a table.

use super::{Table, Tables};
use crate::base::limits::MAX_PAIRS;
use crate::base::{Cost, Grow, Result, copied, ensure};
use crate::kernel::make_ready;

/// A table on two variables. `first < second`, and `first` indexes the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub first: u32,
    pub second: u32,
    pub table: u32,
}

impl Edge {
    #[inline]
    pub fn pair(self) -> (u32, u32) {
        (self.first, self.second)
    }
}

/// An edge as one of its variables sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Neighbour {
    pub variable: u32,
    pub edge: u32,
}

/// The pairwise part of a model, with at most one edge for each pair.
#[derive(Debug, Default)]
pub(crate) struct Pairs {
    pub tables: Tables,
    pub edges: Vec<Edge>,
    /// Variable by variable, each in rising order.
    neighbours: Vec<Neighbour>,
    starts: Vec<u32>,
}

impl Pairs {
    /// Lists the neighbours for `edges`, which are sorted and distinct. The caller moves edges and tables in.
    pub fn index(variables: usize, edges: &[Edge]) -> Result<Self> {
        let mut pairs = Self::default();
        make_ready(&mut pairs.neighbours, 2 * edges.len())?;
        pairs.neighbours.refill(2 * edges.len(), Neighbour::default())?;
        // Counts sit two places up, so that filling moves each start into its own place.
        pairs.starts.refill(variables + 2, 0)?;
        for edge in edges {
            pairs.starts[edge.first as usize + 2] += 1;
            pairs.starts[edge.second as usize + 2] += 1;
        }
        for variable in 2..pairs.starts.len() {
            pairs.starts[variable] += pairs.starts[variable - 1];
        }
        for (index, edge) in edges.iter().enumerate() {
            for (from, variable) in [(edge.first, edge.second), (edge.second, edge.first)] {
                let next = &mut pairs.starts[from as usize + 1];
                pairs.neighbours[*next as usize] = Neighbour { variable, edge: index as u32 };
                *next += 1;
            }
        }
        Ok(pairs)
    }

    #[inline]
    pub fn neighbours(&self, variable: usize) -> &[Neighbour] {
        &self.neighbours[self.starts[variable] as usize..self.starts[variable + 1] as usize]
    }

    #[inline(always)]
    pub fn table(&self, edge: u32) -> Table<'_> {
        self.tables.get(self.edges[edge as usize].table)
    }

    /// The entry of an edge's table, with no rounding.
    #[inline(always)]
    pub fn exact(&self, edge: u32, row: usize, column: usize) -> Cost {
        self.tables.exact(self.edges[edge as usize].table, row, column)
    }

    /// [`Pairs::exact`] for two `(variable, value)` in either order.
    #[inline(always)]
    pub fn between(&self, edge: u32, one: (usize, usize), other: (usize, usize)) -> Cost {
        let (row, column) = if one.0 < other.0 { (one.1, other.1) } else { (other.1, one.1) };
        self.exact(edge, row, column)
    }

    pub fn find(&self, variable: usize, other: usize) -> Option<u32> {
        let neighbours = self.neighbours(variable);
        let place = neighbours.binary_search_by_key(&(other as u32), |neighbour| neighbour.variable).ok()?;
        Some(neighbours[place].edge)
    }

    /// Refuses one more edge past the limit.
    pub fn check_room(edges: &[Edge]) -> Result<()> {
        ensure!(edges.len() < MAX_PAIRS, Limit, "the model passes the limit of {MAX_PAIRS} tables");
        Ok(())
    }

    /// Adds an edge on a pair that has none. The other edges keep their numbers.
    pub fn insert(&mut self, edge: Edge) -> Result<()> {
        Self::check_room(&self.edges)?;
        self.edges.make_room(1)?;
        self.neighbours.make_room(2)?;
        for (from, variable) in [(edge.first as usize, edge.second), (edge.second as usize, edge.first)] {
            let place = self.neighbours(from).partition_point(|neighbour| neighbour.variable < variable);
            let neighbour = Neighbour { variable, edge: self.edges.len() as u32 };
            self.neighbours.insert(self.starts[from] as usize + place, neighbour);
            self.starts[from + 1..].iter_mut().for_each(|start| *start += 1);
        }
        self.edges.push(edge);
        Ok(())
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            tables: self.tables.try_clone()?,
            edges: copied(&self.edges)?,
            neighbours: copied(&self.neighbours)?,
            starts: copied(&self.starts)?,
        })
    }
}
