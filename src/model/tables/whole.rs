//! Tables of whole numbers that doubles hold. A dense QAP has thousands of large ones, so they skip the general path.

use super::{Band, Form, Header, Tables, as_potts};
use crate::base::{Cost, Grow, Result, gcd};
use crate::model::{Grid, ModelBuilder};

impl ModelBuilder {
    /// Stores a square table for [`ModelBuilder::connect`]. No entry passes 2^53 in magnitude.
    pub(crate) fn store_whole(&mut self, size: usize, entries: &[i64]) -> Result<u32> {
        if let Grid::Regular { step, places: 0 } = &mut self.grid {
            for entry in entries {
                if *step == 1 {
                    break;
                }
                *step = gcd(entry.unsigned_abs(), *step);
            }
        }
        self.tables.push_whole(size, entries)
    }

    /// The same for checked costs of any size.
    pub(crate) fn store_square(&mut self, size: usize, costs: &[Cost]) -> Result<u32> {
        costs.iter().for_each(|&cost| self.grid.include(cost));
        self.tables.push(size, size, costs)
    }
}

impl Tables {
    /// Stores what [`Tables::push`] would.
    fn push_whole(&mut self, size: usize, entries: &[i64]) -> Result<u32> {
        if let Some((same, different)) = as_potts(size, entries) {
            return self.push_potts(size, size, same.into(), different.into());
        }
        let (id, start) = (self.headers.len() as u32, self.floors.len());
        self.check_room(start + entries.len())?;
        self.headers.make_room(1)?;
        self.floors.make_room(entries.len())?;
        self.floors.extend(entries.iter().map(|&entry| entry as f64));
        let widen = |(min, max): (i64, i64), &entry: &i64| (min.min(entry), max.max(entry));
        let (min, max) = entries.iter().fold((i64::MAX, i64::MIN), widen);
        self.headers.push(Header {
            min: min as f64,
            max: max as f64,
            ..Header::new(start, size, size, Form::Whole(Band::of(&self.floors[start..], size, size)))
        });
        Ok(id)
    }
}
