//! Messages through [truncated costs](Truncated), in time that is linear in the labels.

use super::least;
use crate::base::add_down;
use crate::model::Truncated;

/// For each of `mine`, the least sum of an entry and the weight of one of `theirs`. Both lists of labels rise.
///
/// With a band, that is exactly what a loop over all pairs gives. With a slope, it can be a few roundings less.
#[inline]
pub(super) fn minimise(table: Truncated<'_>, [mine, theirs]: [&[u32]; 2], weights: &[f64], out: &mut [f64]) {
    // No entry is above the far one, so this is too high only for a partner within the band.
    out.fill(table.far() + least_of(weights));
    match table.width() {
        Some(width) if mine.len() == table.side() && theirs.len() == table.side() => {
            lower(out, weights, table.at(0));
            for distance in 1..width {
                lower(&mut out[distance..], weights, table.at(distance));
                lower(out, &weights[distance..], table.at(distance));
            }
        }
        Some(width) => {
            let mut start = 0;
            for (out, &label) in out.iter_mut().zip(mine) {
                start += theirs[start..].iter().take_while(|&&other| other + width as u32 <= label).count();
                let near = theirs[start..].iter().take_while(|&&other| other < label + width as u32);
                for (&other, weight) in near.zip(&weights[start..]) {
                    *out = least(table.at(label.abs_diff(other) as usize) + weight, *out);
                }
            }
        }
        None => {
            let partners = theirs.iter().zip(weights);
            climb(table, mine.iter().zip(out.iter_mut()), partners.clone(), |other, own| other <= own);
            climb(table, mine.iter().zip(out).rev(), partners.rev(), |other, own| other >= own);
        }
    }
}

/// Four running minima do not wait for each other.
#[inline(always)]
pub(crate) fn least_of(numbers: &[f64]) -> f64 {
    let (fours, rest) = numbers.as_chunks::<4>();
    let lanes = fours
        .iter()
        .fold([f64::INFINITY; 4], |lanes, four| [0, 1, 2, 3].map(|at| least(four[at], lanes[at])));
    rest.iter().copied().fold(least(least(lanes[0], lanes[2]), least(lanes[1], lanes[3])), least)
}

#[inline(always)]
fn lower(out: &mut [f64], weights: &[f64], entry: f64) {
    out.iter_mut().zip(weights).for_each(|(out, weight)| *out = least(entry + weight, *out));
}

/// One direction of the distance transform of Felzenszwalb and Huttenlocher (2006), with each sum rounded down.
#[inline(always)]
fn climb<'a>(
    table: Truncated<'_>,
    mine: impl Iterator<Item = (&'a u32, &'a mut f64)>,
    theirs: impl Iterator<Item = (&'a u32, &'a f64)>,
    is_behind: impl Fn(u32, u32) -> bool,
) {
    let (nearest, slope, mut theirs) = (table.at(0), table.slope(), theirs.peekable());
    let carry = |(place, level): (u32, f64), to: u32| match place.abs_diff(to) {
        0 => level,
        distance => add_down(level, f64::from(distance) * slope),
    };
    let mut last = (0, f64::INFINITY);
    for (&label, out) in mine {
        while let Some((&other, &weight)) = theirs.next_if(|partner| is_behind(*partner.0, label)) {
            last = (other, least(weight, carry(last, other)));
        }
        *out = least(nearest + carry(last, label), *out);
    }
}
