//! Truncated costs: tables whose entries depend only on the distance between two labels, and are greatest from some
//! distance on. A message through one reads only a band around the diagonal.

use super::{Form, Table};
use crate::base::add_down;

/// Narrower tables are as quick to read in full.
const LEAST_SIDE: usize = 6;
/// A band is read several entries at a time, and a slope one by one. So up to this width, the band is quicker.
const WIDEST_BAND: usize = 24;
/// Entries count as linear if they are within this share of that, which allows for the rounding of real costs.
const DRIFT: f64 = 4.0 * f64::EPSILON;
/// Products of a slope from here up are normal numbers.
const LEAST_SLOPE: f64 = 1e-280;

/// How many distances, from 0 up, cost less than the greatest; or one of two special values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Band(u8);

impl Band {
    pub const NONE: Self = Self(0);
    const LINEAR: Self = Self(u8::MAX);

    /// Of a table that is given row by row.
    #[inline]
    pub fn of(entries: &[f64], rows: usize, columns: usize) -> Self {
        if rows == columns && rows >= LEAST_SIDE { Self::of_square(entries, rows) } else { Self::NONE }
    }

    fn of_square(entries: &[f64], side: usize) -> Self {
        let (line, far) = (&entries[..side], entries[side - 1]);
        let follows_line = |(row, own): (usize, &[f64])| {
            own.iter().enumerate().all(|(column, &entry)| entry == line[row.abs_diff(column)])
        };
        if !(line.iter().all(|&entry| entry <= far) && entries.chunks(side).enumerate().all(follows_line)) {
            return Self::NONE;
        }
        let width = line.iter().rposition(|&entry| entry < far).map_or(0, |last| last + 1);
        let slope = line[1] - line[0];
        let is_on_slope = |(distance, &entry): (usize, &f64)| {
            let (rise, linear) = (add_down(entry, -line[0]), distance as f64 * slope);
            rise <= linear * (1.0 + DRIFT) && (distance == width || rise >= linear * (1.0 - DRIFT))
        };
        if width > WIDEST_BAND
            && (LEAST_SLOPE..f64::INFINITY).contains(&slope)
            && line[..=width].iter().enumerate().all(is_on_slope)
        {
            return Self::LINEAR;
        }
        u8::try_from(width).ok().map(Self).filter(|&band| band != Self::LINEAR).unwrap_or(Self::NONE)
    }
}

/// A square table with such costs.
#[derive(Clone, Copy)]
pub(crate) struct Truncated<'a> {
    /// Its first row is the product of these two, which is exact.
    line: &'a [f64],
    weight: f64,
    band: Band,
}

impl Truncated<'_> {
    pub fn side(self) -> usize {
        self.line.len()
    }

    #[inline(always)]
    pub fn at(self, distance: usize) -> f64 {
        self.weight * self.line[distance]
    }

    /// No entry is greater.
    #[inline(always)]
    pub fn far(self) -> f64 {
        self.at(self.side() - 1)
    }

    /// The distance from which every entry is [`Truncated::far`]. `None` if it has a slope instead.
    #[inline(always)]
    pub fn width(self) -> Option<usize> {
        (self.band != Band::LINEAR).then_some(self.band.0.into())
    }

    /// With no width, each entry that is not far exceeds the first by at least its distance times this, even if the
    /// product rounds up.
    #[inline(always)]
    pub fn slope(self) -> f64 {
        self.weight * (self.line[1] - self.line[0]) * (1.0 - 4.0 * DRIFT)
    }

    /// The entries that a message reads for each label, or as many as take the same time.
    #[inline(always)]
    pub fn reads(self) -> usize {
        self.side().min(2 * self.width().unwrap_or(WIDEST_BAND))
    }
}

impl<'a> Table<'a> {
    /// The table as a truncated cost, if it is one and is no Potts table.
    #[inline(always)]
    pub fn truncated(self) -> Option<Truncated<'a>> {
        let (line, weight, band) = match self.header.form {
            Form::Potts | Form::Whole(Band::NONE) => return None,
            Form::Whole(band) => (self.row(0), 1.0, band),
            Form::Multiple(number) => {
                let multiple = self.multiple_of(number);
                (multiple.matrix.lines(0)[0], multiple.weights[0] + multiple.weights[1], multiple.matrix.band)
            }
        };
        (band != Band::NONE && weight > 0.0).then_some(Truncated { line, weight, band })
    }
}
