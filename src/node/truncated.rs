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
    let mut lanes = [f64::INFINITY; 4];
    for four in fours {
        lanes = [
            least(four[0], lanes[0]),
            least(four[1], lanes[1]),
            least(four[2], lanes[2]),
            least(four[3], lanes[3]),
        ];
    }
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

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use crate::base::{Random, unwatched};
    use crate::model::{Model, ModelBuilder, Sense};
    use crate::node::{Node, Side};

    /// Some are truncated linear, some are truncated in other ways, and some only nearly.
    fn table(kind: usize, side: usize, random: &mut Random) -> Array2<f64> {
        let (width, odd) = (1 + random.below(side), random.below(side));
        let (slope, offset) = ([1.0, 0.1, 1e-200, 7e200][random.below(4)], random.below(3) as f64 - 1.0);
        Array2::from_shape_fn((side, side), |(row, column)| {
            let (distance, near) = (row.abs_diff(column), row.abs_diff(column).min(width) as f64);
            let rise = match kind {
                0..3 => near,
                3 => near * near,
                4 if distance >= width => f64::INFINITY,
                5 if distance == odd => near * (1.0 - 1e-13),
                6 if distance == side - 1 => 0.5 * near,
                7 if (row, column) == (side - 1, odd) => near - 1.0,
                8 if distance >= width => near + 5.0,
                9 => near.min(1.0),
                _ => near,
            };
            slope * (rise + offset)
        })
    }

    /// A chain with that table. It is stored as a multiple where it can be, and some are negated.
    fn chain(table: &Array2<f64>, random: &mut Random) -> Model {
        let (mut builder, side) = (ModelBuilder::new(), table.nrows());
        builder.add_variables(&vec![side; side + 1]).unwrap();
        builder.set_sense([Sense::Minimize, Sense::Minimize, Sense::Maximize][random.below(3)]);
        let terms = Vec::from_iter((0..side).map(|first| (first, first + 1, [1, 3, -1][first % 3])));
        let shared = builder.share_table(table.view()).unwrap();
        builder.add_terms(shared, &terms).unwrap();
        builder.build().unwrap()
    }

    #[test]
    fn a_band_gives_what_the_plain_loop_does_and_a_slope_never_more() {
        let (mut random, mut counts) = (Random::new(0), [0; 3]);
        for turn in 0..600 {
            let side = [6, 16, 33, 50][random.below(4)];
            let (model, mut node) =
                (chain(&table(turn % 10, side, &mut random), &mut random), Node::default());
            let gaps = random.below(2);
            let mut live =
                Vec::from_iter((0..model.values()).map(|at| at % side < 2 || random.below(3) >= gaps));
            unwatched(|watch| node.build(&model, &mut live, watch)).unwrap();
            for (variable, end) in node.links.iter().take(3).flat_map(|link| link.ends()) {
                let (own, table) =
                    (Side::new(&model, &node, &[], variable, end), model.pairs.table(end.edge));
                let spread = table.range() * [0.1, 3.0, 1e4][random.below(3)];
                let weights = Vec::from_iter(own.theirs.iter().map(|_| match random.below(4) {
                    0 => f64::INFINITY,
                    _ => spread * (f64::from(random.uniform()) - 0.3),
                }));
                let mut sums = vec![0.0; side];
                own.minimise(&weights, &mut sums);
                let width = table.truncated().map(|table| table.width());
                counts[width.map_or(0, |width| 1 + usize::from(width.is_none()))] += 1;
                for (&label, &sum) in own.mine.iter().zip(&sums) {
                    let entry = |other: u32| {
                        model.pairs.between(
                            end.edge,
                            (variable, label as usize),
                            (end.other as usize, other as usize),
                        )
                    };
                    let plain = own
                        .theirs
                        .iter()
                        .zip(&weights)
                        .map(|(&other, weight)| entry(other).floor_f64() + weight);
                    let plain = plain.fold(f64::INFINITY, f64::min);
                    let slack = if width == Some(None) { 2e-14 * (spread + table.range()) } else { 0.0 };
                    assert!(sum <= plain && sum >= plain - slack, "turn {turn}: {sum}, {plain}");
                }
            }
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }

    /// Near 2^53, a sum that rounds to nearest gains a quarter at each step. One entry is a hair below the slope.
    #[test]
    fn a_slope_and_each_of_its_steps_round_down() {
        const SIDE: usize = 40;
        let (mut builder, mut node) = (ModelBuilder::new(), Node::default());
        builder.add_variables(&[SIDE; 2]).unwrap();
        let table = Array2::from_shape_fn((SIDE, SIDE), |(row, column)| match row.abs_diff(column) {
            8 => 6f64.next_down(),
            distance => 0.75 * distance as f64,
        });
        builder.add_pairwise(0, 1, table.view()).unwrap();
        let model = builder.build().unwrap();
        unwatched(|watch| node.build(&model, &mut [true; 2 * SIDE], watch)).unwrap();
        let (mut weights, mut sums) = ([f64::INFINITY; SIDE], [0.0; SIDE]);
        for weight in [0.0, 5e15] {
            weights[0] = weight;
            Side::new(&model, &node, &[], 0, node.ends(0)[0]).minimise(&weights, &mut sums);
            assert!((0..SIDE).all(|label| sums[label] <= table[(label, 0)] + weight));
        }
    }
}
